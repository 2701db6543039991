//! From declarations to a [`Grammar`].

use std::slice;

use super::emitter::{Emitter, Macros, RULE_SCOPE};
use super::heap::{LEAVES, Types};
use super::hierarchy::{Hierarchy, NODE, SortId};
use super::machine::Machine;
use super::program::{Effect, Op, Program, Symbol};
use super::selection::{ListSet, Selector, WordLists};
use super::survey::{Survey, Ties, survey};
use super::syntax::ast::{self, Block, Declaration, Located, Place, Sign, Statement, Term};
use super::{
    Daughter, Example, Fault, Goal, GoalId, Grammar, Inflection, LexicalType, Names, Relaxation, Rule,
    analysis, fault, name_key,
};

const MAX_DAUGHTERS: usize = 6;

pub(super) fn compile(declarations: &[Located<Declaration>]) -> Result<Grammar, Fault> {
    let hierarchy = Hierarchy::new(declarations)?;
    let (macros, relaxations) = (macros(declarations)?, relaxations(declarations));
    let mut headers = declarations.iter().filter_map(|declaration| match &declaration.value {
        Declaration::Header { name, start, node_feature } => {
            Some((declaration.place, name, start, node_feature))
        }
        _ => None,
    });
    let Some((place, name, start, node_feature)) = headers.next() else {
        return fault(Place { file: 0, line: 1 }, "no file says `grammar NAME start TYPE`".into());
    };
    if let Some((place, ..)) = headers.next() {
        return fault(place, "there is a second `grammar` declaration".into());
    }
    let sign = hierarchy.sort_with(place, slice::from_ref(start))?;
    let node_slot = match node_feature.as_ref().map(|name| hierarchy.feature(name)) {
        None => None,
        Some(Some(feature)) if feature.sort == sign && feature.value == NODE => Some(feature.slot),
        Some(_) => return fault(place, "`via` must name a feature of signs whose value is a node".into()),
    };
    let grammar = Grammar {
        name: name.clone(),
        fingerprint: 0,
        files: Vec::new(),
        hierarchy: hierarchy.clone(),
        sign,
        node_slot,
        names: Names::default(),
        relation_keys: Vec::new(),
        relaxations,
        rules: Vec::new(),
        unary_order: Vec::new(),
        goals: Vec::new(),
        lexical_types: Vec::new(),
        inflections: Vec::new(),
        complements: Vec::new(),
        word_lists: WordLists::default(),
        uses_tags: false,
        examples: Vec::new(),
    };
    let mut compiler = Compiler {
        hierarchy: &hierarchy,
        macros: &macros,
        sign,
        machine: Machine::default(),
        pending: Ties::default(),
        grammar,
    };
    let start = compiler.sign_types(place, start)?;
    compiler.goal(place, start)?;
    for declaration in declarations {
        compiler.declaration(declaration.place, &declaration.value)?;
    }
    let Compiler { mut grammar, mut pending, .. } = compiler;
    // A complement's input is a bare word, so both ends of its dependencies can be missing.
    for op in grammar.complements.iter().flat_map(|(_, program)| &program.ops) {
        if let Op::Effect(Effect::Attach { rel, .. }) = op {
            pending.relations |= 1 << rel;
        }
    }
    for rule in grammar.rules.iter_mut().filter(|rule| rule.ties.completes_pending) {
        rule.ties.relations |= pending.relations;
        rule.ties.distant |= pending.distant;
    }
    grammar.uses_tags = grammar.lexical_types.iter().any(|kind| !kind.selector.tags.is_empty());
    grammar.relation_keys = grammar.names.relations.iter().map(|name| name_key(name)).collect();
    analysis::link_goals(&mut grammar);
    grammar.unary_order = analysis::order_unary_rules(&grammar)?;
    Ok(grammar)
}

fn macros(declarations: &[Located<Declaration>]) -> Result<Macros<'_>, Fault> {
    let mut macros = Macros::default();
    for Located { place, value } in declarations {
        let (name, is_repeated) = match value {
            Declaration::Principle { name, parameters, body } => {
                (name, macros.principles.insert(name, (parameters, body)).is_some())
            }
            Declaration::Template { name, parameters, term } => {
                (name, macros.templates.insert(name, (parameters, term)).is_some())
            }
            Declaration::Relaxation { name, .. } => {
                let Ok(symbol) = Symbol::try_from(macros.relaxations.len()) else {
                    return fault(*place, "a grammar has at most 256 relaxations".into());
                };
                (name, macros.relaxations.insert(name, symbol).is_some())
            }
            _ => continue,
        };
        if is_repeated {
            return fault(*place, format!("`{name}` is declared twice"));
        }
    }
    Ok(macros)
}

/// In the order of their symbols.
fn relaxations(declarations: &[Located<Declaration>]) -> Vec<Relaxation> {
    let relaxation = |declaration: &Located<Declaration>| match &declaration.value {
        Declaration::Relaxation { name, cost } => Some(Relaxation { name: name.clone().into(), cost: *cost }),
        _ => None,
    };
    declarations.iter().filter_map(relaxation).collect()
}

/// What a program is applied to.
enum Input<'a> {
    Signs(&'a [Sign]),
    /// The node of a word, as the variable `Word`.
    Word,
    /// The sign itself, which the program only constrains.
    Itself,
}

struct Definition<'a> {
    place: Place,
    name: &'a str,
    mother: &'a Sign,
    input: Input<'a>,
    body: &'a Block,
}

struct Compiler<'a> {
    hierarchy: &'a Hierarchy,
    macros: &'a Macros<'a>,
    sign: SortId,
    machine: Machine,
    /// The dependencies that any sign can have pending.
    pending: Ties,
    grammar: Grammar,
}

impl Compiler<'_> {
    fn sign_types(&self, place: Place, name: &String) -> Result<Types, Fault> {
        Ok(self.hierarchy.types(place, self.sign, slice::from_ref(name), false)? & LEAVES)
    }

    fn declaration(&mut self, place: Place, declaration: &Declaration) -> Result<(), Fault> {
        match declaration {
            Declaration::Rule(rule) => {
                self.examples(&rule.name, true, &rule.body)?;
                let Some((variable, types)) = &rule.schema else {
                    return self.rule(place, &rule.name, rule, None);
                };
                for name in types {
                    let term = Term::Types { names: vec![name.clone()], negated: false };
                    self.rule(place, &format!("{}({name})", rule.name), rule, Some((variable, &term)))?;
                }
            }
            Declaration::Lexical { name, sign, selector, optional, body } => {
                self.require_new(place, name)?;
                self.examples(name, true, body)?;
                let (program, Survey { checks, .. }) =
                    self.program(&Definition { place, name, mother: sign, input: Input::Word, body }, None)?;
                let (selector, types) = (self.selector(place, selector)?, checks[0].types);
                let (name, optional) = (name.clone(), *optional);
                self.grammar.lexical_types.push(LexicalType {
                    key: name_key(&name),
                    name,
                    optional,
                    types,
                    selector,
                    program,
                });
            }
            Declaration::Inflection { sign, selector, body } => {
                let definition =
                    Definition { place, name: "inflection", mother: sign, input: Input::Itself, body };
                self.examples(definition.name, false, body)?;
                let (program, Survey { checks, .. }) = self.program(&definition, None)?;
                let selector = self.selector(place, selector)?;
                self.grammar.inflections.push(Inflection { types: checks[0].types, selector, program });
            }
            Declaration::Complement { element, mother, head, body } => {
                if self.grammar.complement(element).is_some() {
                    return fault(place, format!("complement \"{element}\" is declared twice"));
                }
                self.examples(element, false, body)?;
                let input = Input::Signs(slice::from_ref(head));
                let (program, _) =
                    self.program(&Definition { place, name: element, mother, input, body }, None)?;
                self.grammar.complements.push((element.clone(), program));
            }
            Declaration::Principle { name, body, .. } | Declaration::Examples { name, body } => {
                self.examples(name, false, body)?
            }
            _ => {}
        }
        Ok(())
    }

    fn require_new(&self, place: Place, name: &str) -> Result<(), Fault> {
        let rules = self.grammar.rules.iter().map(|rule| &rule.name);
        if rules.chain(self.grammar.lexical_types.iter().map(|kind| &kind.name)).any(|known| known == name) {
            return fault(place, format!("`{name}` is declared twice"));
        }
        Ok(())
    }

    fn rule(
        &mut self,
        place: Place,
        name: &str,
        rule: &ast::Rule,
        instance: Option<(&str, &Term)>,
    ) -> Result<(), Fault> {
        self.require_new(place, name)?;
        if rule.daughters.len() > MAX_DAUGHTERS || self.grammar.rules.len() == Grammar::MAX_RULES {
            let most = Grammar::MAX_RULES;
            return fault(
                place,
                format!("a grammar has at most {most} rules, of at most {MAX_DAUGHTERS} daughters"),
            );
        }
        let input = Input::Signs(&rule.daughters);
        let (program, Survey { checks, ties, .. }) = self
            .program(&Definition { place, name, mother: &rule.mother, input, body: &rule.body }, instance)?;
        let mut daughters = vec![Daughter { check: checks[1], goal: GoalId::START }];
        for &check in &checks[2..] {
            daughters.push(Daughter { check, goal: self.goal(place, check.types)? });
        }
        let mother = checks[0].types;
        self.grammar.rules.push(Rule {
            name: name.to_owned(),
            key: name_key(name),
            place,
            mother,
            daughters,
            ties,
            program,
        });
        Ok(())
    }

    /// Goals are weakened to their type.
    fn goal(&mut self, place: Place, types: Types) -> Result<GoalId, Fault> {
        let goals = &mut self.grammar.goals;
        if let Some(known) = goals.iter().position(|goal| goal.types == types) {
            return Ok(GoalId::new(known));
        }
        if goals.len() == Grammar::MAX_GOALS {
            return fault(place, format!("daughters have more than {} different types", Grammar::MAX_GOALS));
        }
        let name = self.hierarchy.type_name(self.sign, types);
        goals.push(Goal { key: name_key(&name), name, types, corners: types });
        Ok(GoalId::new(goals.len() - 1))
    }

    fn program(
        &mut self,
        definition: &Definition,
        instance: Option<(&str, &Term)>,
    ) -> Result<(Program, Survey), Fault> {
        let Definition { place, name, mother, input, body } = definition;
        let mut emitter = Emitter::new(self.hierarchy, self.macros, &mut self.grammar.names, *place);
        if let Some((variable, term)) = instance {
            emitter.define(variable, term);
        }
        let mut signs = vec![(emitter.declare(&mother.variable, self.sign)?, *mother)];
        match input {
            Input::Signs(daughters) => {
                for daughter in *daughters {
                    signs.push((emitter.declare(&daughter.variable, self.sign)?, daughter));
                }
            }
            Input::Word => _ = emitter.declare("Word", NODE)?,
            Input::Itself => {
                let itself = emitter.declare("_", self.sign)?;
                emitter.unify(0, itself)?;
            }
        }
        for &(register, sign) in &signs {
            emitter.constrain(register, &sign.term, RULE_SCOPE)?;
        }
        emitter.block(body, RULE_SCOPE)?;
        let program = emitter.finish();
        match survey(&mut self.machine, &program, (signs.len() - 1).max(1), self.grammar.node_slot) {
            Ok(survey) => {
                self.pending.relations |= survey.leaves_pending.relations;
                self.pending.distant |= survey.leaves_pending.distant;
                Ok((program, survey))
            }
            Err(None) => fault(*place, format!("`{name}` has too many alternatives")),
            Err(Some(failure)) => {
                let origin = &program.origins[failure.op];
                let clash = self.hierarchy.describe(&origin.path, origin.sort, &failure.clash);
                fault(origin.place, format!("`{name}` can never apply: {clash}"))
            }
        }
    }

    fn selector(&mut self, place: Place, selector: &ast::Selector) -> Result<Selector, Fault> {
        let mut list = |text: &Option<String>, add: fn(&mut WordLists, &str) -> Option<ListSet>| match text
            .as_ref()
            .map(|text| add(&mut self.grammar.word_lists, text))
        {
            Some(None) => fault(place, "a grammar has at most 128 word lists".into()),
            bits => Ok(bits.flatten().unwrap_or(0)),
        };
        Ok(Selector {
            tags: selector.tags.clone(),
            required: list(&selector.words, WordLists::add)?
                | list(&selector.lemmas, WordLists::add_lemmas)?
                | list(&selector.having, |lists, properties| lists.add_conditions(properties, true))?
                | list(&selector.lacking, |lists, properties| lists.add_conditions(properties, false))?,
            excluded: list(&selector.except, WordLists::add)?
                | list(&selector.except_lemmas, WordLists::add_lemmas)?,
            framed: selector.framed,
        })
    }

    fn examples(&mut self, owner: &str, must_use_owner: bool, body: &Block) -> Result<(), Fault> {
        for Located { place, value } in body {
            if let Statement::Example { grammatical, kind, text, relaxing, tree } = value {
                let start = self.grammar.goals[0].types;
                self.grammar.examples.push(Example {
                    place: *place,
                    owner: owner.to_owned(),
                    must_use_owner,
                    grammatical: *grammatical,
                    types: kind.as_ref().map_or(Ok(start), |kind| self.sign_types(*place, kind))?,
                    text: text.clone(),
                    relaxing: relaxing.clone(),
                    tree: tree.clone(),
                });
            }
        }
        Ok(())
    }
}
