//! Turns the statements of one rule into a program, expanding principles and templates.

use hashbrown::HashMap;

use super::heap::{LEAVES, Types};
use super::hierarchy::{EMPTY_LIST, Feature, Hierarchy, NODE, NON_EMPTY_LIST, SortId};
use super::program::{Effect, Op, Origin, Program, Register, Symbol};
use super::syntax::ast::{Block, Place, Statement, Term};
use super::{Fault, Names, fault};

const MAX_OPS: usize = 4_000;
const MAX_SCOPES: usize = 4_000;
const MAX_EXPANSION_DEPTH: usize = 64;

/// The principles, templates and relaxations of a grammar, by name.
#[derive(Default)]
pub(super) struct Macros<'a> {
    pub principles: HashMap<&'a str, (&'a [String], &'a Block)>,
    pub templates: HashMap<&'a str, (&'a [String], &'a Term)>,
    pub relaxations: HashMap<&'a str, Symbol>,
}

/// The variables of one rule, or of one use of a principle or template.
type ScopeId = usize;

/// The scope of the rule itself.
pub(super) const RULE_SCOPE: ScopeId = 0;

#[derive(Clone, Copy)]
enum Binding<'a> {
    Register(Register),
    /// An argument, which is read where it is used, with the variables of the caller.
    Argument(&'a Term, ScopeId),
}

pub(super) struct Emitter<'a> {
    hierarchy: &'a Hierarchy,
    macros: &'a Macros<'a>,
    names: &'a mut Names,
    program: Program,
    /// For each register, its path and its sort once that is known.
    registers: Vec<(String, Option<SortId>)>,
    scopes: Vec<HashMap<&'a str, Binding<'a>>>,
    /// Features already fetched on the way here: the structure, the feature and its register.
    fetched: Vec<(Register, &'a str, Register)>,
    place: Place,
    depth: usize,
}

impl<'a> Emitter<'a> {
    pub fn new(hierarchy: &'a Hierarchy, macros: &'a Macros<'a>, names: &'a mut Names, place: Place) -> Self {
        let (registers, scopes, fetched) = (Vec::new(), vec![HashMap::new()], Vec::new());
        let program = Program { variables: vec![0], ..Program::default() };
        Self { hierarchy, macros, names, program, registers, scopes, fetched, place, depth: 0 }
    }

    /// Names the next register: first the mother, then each daughter.
    pub fn declare(&mut self, variable: &'a str, sort: SortId) -> Result<Register, Fault> {
        let register = self.register(variable.to_owned(), Some(sort));
        if self.scopes[RULE_SCOPE].insert(variable, Binding::Register(register)).is_some() && variable != "_"
        {
            return fault(self.place, format!("`{variable}` names two signs"));
        }
        Ok(register)
    }

    pub fn define(&mut self, variable: &'a str, term: &'a Term) {
        self.scopes[RULE_SCOPE].insert(variable, Binding::Argument(term, RULE_SCOPE));
    }

    pub fn finish(mut self) -> Program {
        self.program.registers = self.registers.len();
        self.program
    }

    fn register(&mut self, path: String, sort: Option<SortId>) -> Register {
        self.registers.push((path, sort));
        (self.registers.len() - 1) as Register
    }

    fn variable(&mut self, name: &str) -> Register {
        let register = self.register(name.to_owned(), None);
        self.program.variables.push(register);
        register
    }

    fn sort(&self, register: Register) -> Option<SortId> {
        self.registers[usize::from(register)].1
    }

    fn require(&mut self, register: Register, sort: SortId) -> Result<(), Fault> {
        let (path, known) = &mut self.registers[usize::from(register)];
        let found = *known.get_or_insert(sort);
        if found == sort {
            return Ok(());
        }
        let name = |sort: SortId| &self.hierarchy.sorts[sort].name;
        fault(self.place, format!("{path} is a `{}`, but is used as a `{}`", name(found), name(sort)))
    }

    fn emit(&mut self, op: Op, about: Register) -> Result<usize, Fault> {
        if self.program.ops.len() == MAX_OPS || self.registers.len() > MAX_OPS {
            return fault(self.place, format!("this rule expands to more than {MAX_OPS} constraints"));
        }
        let (path, sort) = self.registers[usize::from(about)].clone();
        self.program.origins.push(Origin { place: self.place, path, sort: sort.unwrap_or(NODE) });
        self.program.ops.push(op);
        Ok(self.program.ops.len() - 1)
    }

    pub fn block(&mut self, block: &'a Block, scope: ScopeId) -> Result<(), Fault> {
        for statement in block {
            self.place = statement.place;
            self.statement(&statement.value, scope)?;
        }
        Ok(())
    }

    fn statement(&mut self, statement: &'a Statement, scope: ScopeId) -> Result<(), Fault> {
        let effect = match statement {
            Statement::Equation(left, right) => {
                let left = self.value(left, scope)?;
                return self.constrain(left, right, scope);
            }
            Statement::Principle(name, arguments) => {
                let Some(&(parameters, body)) = self.macros.principles.get(name.as_str()) else {
                    return fault(self.place, format!("there is no principle `{name}`"));
                };
                return self
                    .expand(name, parameters, arguments, scope, |emitter, inner| emitter.block(body, inner));
            }
            Statement::Either { alternatives, otherwise: None } => return self.either(alternatives, scope),
            Statement::Either { alternatives, otherwise: Some(fallback) } => {
                return self.either_otherwise(alternatives, fallback, scope);
            }
            Statement::Relax(name) => match self.macros.relaxations.get(name.as_str()) {
                Some(&relaxation) => Effect::Relax(relaxation),
                None => return fault(self.place, format!("no file says `relaxation {name} cost N`")),
            },
            Statement::Share { kind, left, right, except } => {
                let (left, right) = (self.value(left, scope)?, self.value(right, scope)?);
                return self.share(self.name(kind, scope)?, left, right, except);
            }
            Statement::Example { .. } => return Ok(()),
            Statement::Phrase { node, cat, rel, head } => Effect::Phrase {
                node: self.node(node, scope)?,
                cat: self.label(cat, scope)?,
                rel: rel.as_ref().map(|rel| self.relation(rel, scope)).transpose()?,
                head: self.node(head, scope)?,
            },
            Statement::Attach { mother, rel, daughter, need } => Effect::Attach {
                mother: self.node(mother, scope)?,
                rel: self.relation(rel, scope)?,
                daughter: self.node(daughter, scope)?,
                need: *need,
            },
            Statement::Label(node, cat) => {
                Effect::Label { node: self.node(node, scope)?, cat: self.label(cat, scope)? }
            }
            Statement::Note(name) => Effect::Note(intern(&mut self.names.notes, name, 255, self.place)?),
        };
        let about = if let Effect::Phrase { node, .. } = effect { node } else { 0 };
        self.emit(Op::Effect(effect), about).map(drop)
    }

    fn expand(
        &mut self,
        name: &str,
        parameters: &'a [String],
        arguments: &'a [Term],
        caller: ScopeId,
        body: impl FnOnce(&mut Self, ScopeId) -> Result<(), Fault>,
    ) -> Result<(), Fault> {
        if parameters.len() != arguments.len() {
            return fault(
                self.place,
                format!("`{name}` takes {} arguments, not {}", parameters.len(), arguments.len()),
            );
        }
        if self.depth == MAX_EXPANSION_DEPTH || self.scopes.len() == MAX_SCOPES {
            return fault(
                self.place,
                format!("`{name}` expands without end; principles cannot be recursive"),
            );
        }
        let bindings = arguments.iter().map(|argument| Binding::Argument(argument, caller));
        self.scopes.push(parameters.iter().map(String::as_str).zip(bindings).collect());
        let place = self.place;
        self.depth += 1;
        body(self, self.scopes.len() - 1)?;
        self.depth -= 1;
        self.place = place;
        Ok(())
    }

    fn either(&mut self, alternatives: &'a [Block], scope: ScopeId) -> Result<(), Fault> {
        let mut jumps = Vec::new();
        for (index, alternative) in alternatives.iter().enumerate() {
            let is_last = index + 1 == alternatives.len();
            let choice = if is_last { None } else { Some(self.emit(Op::Choice(0), 0)?) };
            let fetched = self.fetched.len();
            self.block(alternative, scope)?;
            self.fetched.truncate(fetched);
            if let Some(choice) = choice {
                jumps.push(self.emit(Op::Jump(0), 0)?);
                self.program.ops[choice] = Op::Choice(self.program.ops.len() as u16);
            }
        }
        for jump in jumps {
            self.program.ops[jump] = Op::Jump(self.program.ops.len() as u16);
        }
        Ok(())
    }

    fn either_otherwise(
        &mut self,
        alternatives: &'a [Block],
        fallback: &'a Block,
        scope: ScopeId,
    ) -> Result<(), Fault> {
        let held = self.register("otherwise".to_owned(), None);
        let attempt = self.emit(Op::Attempt { held, otherwise: 0 }, 0)?;
        self.either(alternatives, scope)?;
        self.emit(Op::Held(held), 0)?;
        let jump = self.emit(Op::Jump(0), 0)?;
        self.program.ops[attempt] = Op::Attempt { held, otherwise: self.program.ops.len() as u16 };
        self.either(std::slice::from_ref(fallback), scope)?;
        self.program.ops[jump] = Op::Jump(self.program.ops.len() as u16);
        Ok(())
    }

    fn share(
        &mut self,
        kind: &String,
        left: Register,
        right: Register,
        except: &[String],
    ) -> Result<(), Fault> {
        let kind = std::slice::from_ref(kind);
        let sort = self.sort_for(left, kind)?;
        self.require(right, sort)?;
        let domain = self.hierarchy.types(self.place, sort, kind, false)?;
        for name in except {
            self.feature_named(name)?;
        }
        let is_shared = |feature: &&Feature| {
            feature.sort == sort && domain & !feature.domain & LEAVES == 0 && !except.contains(&feature.name)
        };
        let slots = self
            .hierarchy
            .features
            .iter()
            .filter(is_shared)
            .fold(0, |slots, feature| slots | 1 << feature.slot);
        let arity = self.hierarchy.sorts[sort].arity as u8;
        self.emit(Op::Share { left, right, domain, arity, slots }, right).map(drop)
    }

    /// The name that a term spells, through parameters.
    fn name(&self, term: &'a Term, scope: ScopeId) -> Result<&'a String, Fault> {
        match term {
            Term::Types { names, negated: false } if names.len() == 1 => Ok(&names[0]),
            Term::Path(variable, path) if path.is_empty() => {
                match self.scopes[scope].get(variable.as_str()) {
                    Some(&Binding::Argument(term, caller)) => self.name(term, caller),
                    _ => fault(self.place, format!("`{variable}` must stand for a name here")),
                }
            }
            _ => fault(self.place, "a name is needed here".into()),
        }
    }

    fn relation(&mut self, term: &'a Term, scope: ScopeId) -> Result<Symbol, Fault> {
        let name = self.name(term, scope)?;
        intern(&mut self.names.relations, name, Names::MAX_RELATIONS, self.place)
    }

    fn label(&mut self, term: &'a Term, scope: ScopeId) -> Result<Symbol, Fault> {
        let name = self.name(term, scope)?;
        intern(&mut self.names.labels, name, 255, self.place)
    }

    fn node(&mut self, term: &'a Term, scope: ScopeId) -> Result<Register, Fault> {
        let register = self.value(term, scope)?;
        self.require(register, NODE)?;
        Ok(register)
    }

    fn feature_named(&self, name: &str) -> Result<&'a Feature, Fault> {
        self.hierarchy
            .feature(name)
            .map_or_else(|| fault(self.place, format!("there is no feature `{name}`")), Ok)
    }

    fn follow(&mut self, mut register: Register, path: &[String]) -> Result<Register, Fault> {
        for name in path {
            register = self.fetch(register, self.feature_named(name)?)?;
        }
        Ok(register)
    }

    fn fetch(&mut self, from: Register, feature: &'a Feature) -> Result<Register, Fault> {
        self.require(from, feature.sort)?;
        if let Some(&(_, _, to)) =
            self.fetched.iter().find(|entry| entry.0 == from && entry.1 == feature.name)
        {
            return Ok(to);
        }
        let path = format!("{}.{}", self.registers[usize::from(from)].0, feature.name);
        let to = self.register(path, Some(feature.value));
        let (arity, slot) = (self.hierarchy.sorts[feature.sort].arity as u8, feature.slot as u8);
        self.emit(Op::Feature { to, from, domain: feature.domain, arity, slot }, from)?;
        self.fetched.push((from, &feature.name, to));
        Ok(to)
    }

    /// A register that holds the value of a term.
    fn value(&mut self, term: &'a Term, scope: ScopeId) -> Result<Register, Fault> {
        let Term::Path(name, path) = term else {
            let register = self.variable("_");
            self.constrain(register, term, scope)?;
            return Ok(register);
        };
        let start = match self.scopes[scope].get(name.as_str()) {
            Some(&Binding::Register(register)) if name != "_" => register,
            Some(&Binding::Argument(term, caller)) => self.value(term, caller)?,
            _ => {
                let register = self.variable(name);
                self.scopes[scope].insert(name, Binding::Register(register));
                register
            }
        };
        self.follow(start, path)
    }

    fn sort_for(&mut self, register: Register, names: &[String]) -> Result<SortId, Fault> {
        let sort = self.sort(register).map_or_else(|| self.hierarchy.sort_with(self.place, names), Ok)?;
        self.require(register, sort)?;
        Ok(sort)
    }

    fn restrict(&mut self, register: Register, types: Types) -> Result<(), Fault> {
        self.emit(Op::Restrict(register, types), register).map(drop)
    }

    pub fn unify(&mut self, left: Register, right: Register) -> Result<(), Fault> {
        if let Some(sort) = self.sort(left).or(self.sort(right)) {
            self.require(left, sort)?;
            self.require(right, sort)?;
        }
        self.emit(Op::Unify(left, right), left).map(drop)
    }

    pub fn constrain(&mut self, register: Register, term: &'a Term, scope: ScopeId) -> Result<(), Fault> {
        match term {
            Term::Types { names, negated: false }
                if names.len() == 1 && self.macros.templates.contains_key(names[0].as_str()) =>
            {
                self.template(register, &names[0], &[], scope)
            }
            Term::Types { names, negated } => {
                let sort = self.sort_for(register, names)?;
                self.restrict(register, self.hierarchy.types(self.place, sort, names, *negated)?)
            }
            Term::Path(name, path) => match self.scopes[scope].get(name.as_str()) {
                _ if name == "_" => Ok(()),
                Some(&Binding::Argument(argument, caller)) if path.is_empty() => {
                    self.constrain(register, argument, caller)
                }
                _ => {
                    let other = self.value(term, scope)?;
                    self.unify(register, other)
                }
            },
            Term::Features(pairs) => pairs.iter().try_for_each(|(path, term)| {
                let value = self.follow(register, path)?;
                self.constrain(value, term, scope)
            }),
            Term::List(items, tail) => self.list(register, items, tail.as_deref(), scope),
            Term::Template(name, arguments) => self.template(register, name, arguments, scope),
            Term::All(terms) => terms.iter().try_for_each(|term| self.constrain(register, term, scope)),
        }
    }

    fn template(
        &mut self,
        register: Register,
        name: &str,
        arguments: &'a [Term],
        scope: ScopeId,
    ) -> Result<(), Fault> {
        let Some(&(parameters, term)) = self.macros.templates.get(name) else {
            return fault(self.place, format!("there is no template `{name}`"));
        };
        self.expand(name, parameters, arguments, scope, |emitter, inner| {
            emitter.constrain(register, term, inner)
        })
    }

    fn list(
        &mut self,
        mut list: Register,
        items: &'a [Term],
        tail: Option<&'a Term>,
        scope: ScopeId,
    ) -> Result<(), Fault> {
        let hierarchy = self.hierarchy;
        let is_list = |sort: &SortId| hierarchy.sorts[*sort].element.is_some();
        let sorts =
            (0..hierarchy.sorts.len()).filter(|sort| self.sort(list).is_none_or(|known| known == *sort));
        let [sort] = sorts.filter(is_list).collect::<Vec<_>>()[..] else {
            return fault(
                self.place,
                format!("{} is not known to be a list", self.registers[usize::from(list)].0),
            );
        };
        self.require(list, sort)?;
        let parts: Vec<&Feature> = hierarchy
            .features
            .iter()
            .filter(|part| part.sort == sort && part.domain == NON_EMPTY_LIST)
            .collect();
        for item in items {
            let first = self.fetch(list, parts[0])?;
            self.constrain(first, item, scope)?;
            list = self.fetch(list, parts[1])?;
        }
        match tail {
            Some(tail) => self.constrain(list, tail, scope),
            None => self.restrict(list, EMPTY_LIST),
        }
    }
}

fn intern(names: &mut Vec<String>, name: &str, limit: usize, place: Place) -> Result<Symbol, Fault> {
    let index = names.iter().position(|known| known == name).unwrap_or(names.len());
    if index == limit {
        return fault(
            place,
            format!("`{name}` is one name too many; a grammar has at most {limit} of its kind"),
        );
    }
    if index == names.len() {
        names.push(name.to_owned());
    }
    Ok(index as Symbol)
}
