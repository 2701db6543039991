//! Reading a [`Graph`] off a tree.
//!
//! Sentences that say the same should get the same graph. So auxiliaries, copulas, conjunctions and relative pronouns
//! vanish, a preposition becomes the role of its object, and a passive gets the roles of the active clause.

use super::graph::{Class, Concept, ConceptId, Graph, Link, MODIFIER, OBJECT, Polarity, SUBJECT};
use super::likeness::{stem, vector_of};
use super::opposites::opposites_of;
use super::vocabulary::{
    AGENT_PREPOSITION, AUXILIARIES, COPULAS, DENYING_VERBS, DOING_WORDS, MEASURES, NEGATIONS,
    NEGATIVE_PRONOUNS, STRANDED_FORMS, TRUTH_WORDS, WITHOUT, class_of, is_negative, lemma_of,
};
use crate::base::tree::{Daughter, Node, NodeId, Tree, Word, part_of_speech};
use crate::network::vectors::Vectors;

/// What a node contributes to the phrase above it.
#[derive(Clone, Default)]
struct Meaning {
    /// A coordination has several, and a function word none.
    heads: Vec<Head>,
    /// Whether it negates what it modifies, as *niet* and *nog nooit* do.
    negates: bool,
}

#[derive(Clone)]
struct Head {
    concept: ConceptId,
    preposition: Option<String>,
}

#[derive(Clone, Copy, PartialEq)]
enum Participle {
    Past,
    Present,
}

struct Dependency {
    head: ConceptId,
    role: String,
    dependent: ConceptId,
}

struct Reader<'a> {
    tree: &'a Tree,
    vectors: &'a Vectors,
    graph: Graph,
    meanings: Vec<Option<Meaning>>,
    dependencies: Vec<Dependency>,
    /// For each concept, the participle that it is, if it is one.
    participles: Vec<Option<Participle>>,
    /// The nouns with *geen* or *noch*, and *niemand* and *niets*. They negate their verbs.
    absent: Vec<ConceptId>,
}

impl Graph {
    pub fn of(tree: &Tree, vectors: &Vectors) -> Self {
        let (graph, dependencies, participles, absent) = Default::default();
        let meanings = vec![None; tree.nodes.len()];
        let mut reader = Reader { tree, vectors, graph, meanings, dependencies, participles, absent };
        reader.meaning(Tree::TOP);
        reader.finish()
    }
}

impl Meaning {
    fn of(concept: ConceptId) -> Self {
        Self { heads: vec![Head { concept, preposition: None }], negates: false }
    }

    fn after(mut self, preposition: &str) -> Self {
        let changed = STRANDED_FORMS.iter().find(|(stranded, _)| *stranded == preposition);
        let preposition = changed.map_or(preposition, |(_, plain)| plain);
        self.heads.iter_mut().for_each(|head| head.preposition = Some(preposition.to_owned()));
        self
    }

    fn join(&mut self, other: Self) {
        for head in other.heads {
            if !self.heads.iter().any(|own| own.concept == head.concept) {
                self.heads.push(head);
            }
        }
    }
}

impl<'a> Reader<'a> {
    fn word(&self, node: NodeId) -> Option<&'a Word> {
        self.tree.nodes[node].word.map(|position| &self.tree.words[position])
    }

    fn parts(&self, unit: NodeId) -> impl Iterator<Item = &'a Word> {
        self.tree.nodes[unit].daughters.iter().filter_map(|part| self.word(part.node))
    }

    /// The lemma of a word, or the lemmas of a multi-word unit.
    fn lemma(&self, node: NodeId) -> String {
        self.word(node).map_or_else(|| self.parts(node).map(lemma_of).collect::<Vec<_>>().join(" "), lemma_of)
    }

    /// A shared node is read once, so that all its mothers get the same concepts.
    fn meaning(&mut self, node: NodeId) -> Meaning {
        if let Some(known) = &self.meanings[node] {
            return known.clone();
        }
        let meaning = match self.word(node) {
            Some(word) => self.read_word(word),
            None => self.read_phrase(node),
        };
        self.meanings[node] = Some(meaning.clone());
        meaning
    }

    fn read_word(&mut self, word: &Word) -> Meaning {
        let lemma = lemma_of(word);
        if NEGATIONS.contains(&&*lemma) {
            return Meaning { heads: Vec::new(), negates: true };
        }
        if let Some((_, positive)) = NEGATIVE_PRONOUNS.iter().find(|(negative, _)| *negative == lemma) {
            self.absent.push(self.graph.concepts.len());
            return self.add_concept((*positive).to_owned(), Class::Pronoun, word);
        }
        class_of(word, &lemma).map(|class| self.add_concept(lemma, class, word)).unwrap_or_default()
    }

    fn add_concept(&mut self, lemma: String, class: Class, word: &Word) -> Meaning {
        let spelling = lemma.replace('_', "");
        self.participles.push(match word.postag.get(.."WW(vd".len()) {
            Some("WW(vd") => Some(Participle::Past),
            Some("WW(od") => Some(Participle::Present),
            _ => None,
        });
        self.graph.concepts.push(Concept {
            form: if class == Class::Name { lemma.clone() } else { word.form.to_lowercase() },
            stem: stem(&spelling),
            opposites: opposites_of(&spelling),
            vector: vector_of(self.vectors, &spelling, &word.form, class),
            lemma,
            spelling,
            class,
            is_plural: class == Class::Noun && word.postag.contains(",mv"),
            categories: Vec::new(),
            polarity: Polarity::Plain,
            heads: Vec::new(),
            dependents: Vec::new(),
        });
        Meaning::of(self.graph.concepts.len() - 1)
    }

    fn read_phrase(&mut self, id: NodeId) -> Meaning {
        let node = &self.tree.nodes[id];
        let meaning = match node.daughter("hd") {
            _ if node.cat == "mwu" => self.read_unit(id),
            Some(head) if node.cat == "pp" => self.read_prepositional(node, head),
            Some(head) => self.read_headed(node, head),
            None => self.read_headless(node),
        };
        for head in &meaning.heads {
            let categories = &mut self.graph.concepts[head.concept].categories;
            if id != Tree::TOP && !categories.contains(&node.cat) {
                categories.push(node.cat.clone());
            }
        }
        meaning
    }

    /// A name is one concept. Of a date or a fixed phrase each content word counts.
    fn read_unit(&mut self, id: NodeId) -> Meaning {
        let is_name = |word: &&Word| word.postag.contains("eigen");
        if let Some(last) = self.parts(id).last().filter(is_name) {
            return self.add_concept(self.lemma(id), Class::Name, last);
        }
        self.read_headless(&self.tree.nodes[id])
    }

    /// A coordination, a clause with a complementizer or a relative pronoun, or parts side by side.
    fn read_headless(&mut self, node: &Node) -> Meaning {
        let (mut whole, mut is_negated) = (Meaning::default(), false);
        for daughter in &node.daughters {
            if matches!(&*daughter.rel, "cmp" | "crd") {
                is_negated |= [WITHOUT, "noch"].contains(&&*self.lemma(daughter.node));
                continue;
            }
            let meaning = self.meaning(daughter.node);
            if !matches!(&*daughter.rel, "rhd" | "whd") {
                whole.negates |= meaning.negates && node.cat == "mwu";
                whole.join(meaning);
            }
        }
        if is_negated {
            self.negate(&whole);
            let nouns =
                whole.heads.iter().filter(|head| self.graph.concepts[head.concept].class.is_nominal());
            self.absent.extend(nouns.map(|head| head.concept));
        }
        whole
    }

    fn read_prepositional(&mut self, node: &Node, head: NodeId) -> Meaning {
        let (mut objects, mut is_negated) = (Meaning::default(), false);
        let preposition = self.lemma(head);
        for daughter in node.daughters.iter().filter(|daughter| daughter.node != head) {
            let meaning = self.meaning(daughter.node);
            is_negated |= meaning.negates;
            objects.join(meaning);
        }
        if is_negated || preposition == WITHOUT {
            self.negate(&objects);
        }
        objects.after(&preposition)
    }

    /// The daughter that says what a phrase is about, if its head does not.
    fn true_head(&self, node: &Node, head: NodeId) -> Option<NodeId> {
        let lemma = self.lemma(head);
        let is_among = |words: &[&str]| words.contains(&&*lemma);
        let measured = node.daughters.iter().find(|it| it.rel == MODIFIER && self.is_noun_phrase(it.node));
        (node.daughter("vc").filter(|_| is_among(&AUXILIARIES)))
            .or(node.daughter("predc").filter(|_| is_among(&COPULAS)))
            .or(node.daughter(SUBJECT).filter(|_| lemma == "zijn"))
            .or(measured.map(|it| it.node).filter(|_| self.is_measure(head)))
    }

    fn is_noun_phrase(&self, id: NodeId) -> bool {
        let node = &self.tree.nodes[id];
        node.cat == "np"
            || self.word(id).is_some_and(|word| word.postag.starts_with("N("))
            || node.daughter("cnj").is_some_and(|conjunct| self.is_noun_phrase(conjunct))
    }

    fn is_bare_noun(&self, id: NodeId) -> bool {
        let node = &self.tree.nodes[id];
        let head = self.word(node.daughter("hd").unwrap_or(id));
        head.is_some_and(|word| word.postag.starts_with("N(soort")) && node.daughter("det").is_none()
    }

    fn is_measure(&self, id: NodeId) -> bool {
        self.word(id)
            .is_some_and(|word| word.postag.starts_with("TW(hoofd") || MEASURES.contains(&&*lemma_of(word)))
    }

    fn read_headed(&mut self, node: &Node, head: NodeId) -> Meaning {
        let true_head = self.true_head(node, head);
        let core = self.meaning(true_head.unwrap_or(head));
        let (mut whole, lemma) = (core.clone(), self.lemma(head));
        for daughter in node.daughters.iter().filter(|it| it.node != true_head.unwrap_or(head)) {
            let is_particle =
                daughter.rel == "svp" && self.word(daughter.node).is_some() && lemma.contains('_');
            let is_function_verb = daughter.node == head && !self.is_measure(head);
            if is_particle || is_function_verb || matches!(&*daughter.rel, "sup" | "pobj1" | "se") {
                continue;
            }
            self.bind_relative_pronouns(daughter.node, &core);
            let meaning = self.meaning(daughter.node);
            if meaning.negates && daughter.rel == "det" {
                self.absent.extend(core.heads.iter().map(|head| head.concept));
            } else if meaning.negates && core.heads.is_empty() {
                whole.negates = true;
            } else if meaning.negates && !self.is_only(node) {
                self.negate(&core);
            }
            if daughter.rel == "vc" && DENYING_VERBS.contains(&&*lemma) {
                self.negate(&meaning);
            }
            match &*daughter.rel {
                SUBJECT if true_head.is_some() => self.add_raised_subject(&meaning, &core, &lemma),
                "hd" | "det" | "me" | "predm" | "svp" | "ld" | "pc" => self.attach(&core, MODIFIER, &meaning),
                relation => self.attach(&core, relation, &meaning),
            }
            // In *premier Rutte* and in *een glas bier* either word may be asked for.
            let is_content = daughter.rel == MODIFIER && self.is_bare_noun(daughter.node);
            if daughter.rel == "app" || node.cat == "np" && (core.heads.is_empty() || is_content) {
                whole.join(meaning);
            }
        }
        if core.heads.iter().any(|head| self.graph.concepts[head.concept].polarity == Polarity::Negated) {
            self.pass_negation_on(node, true_head);
        }
        whole
    }

    /// Who cannot win does not win, and what is not true does not happen. But who does not know that it rains
    /// gets wet all the same.
    fn pass_negation_on(&mut self, node: &Node, true_head: Option<NodeId>) {
        let is_finite = |id: NodeId| matches!(&*self.tree.nodes[id].cat, "cp" | "whsub");
        let is_about_truth = true_head.is_some_and(|id| TRUTH_WORDS.contains(&&*self.lemma(id)));
        let is_denied = |it: &&Daughter| match is_finite(it.node) {
            true => is_about_truth && matches!(&*it.rel, SUBJECT | "vc"),
            false => it.rel == "vc" && node.cat != "np",
        };
        // In *niet bezig om te koken* the clause is that of the predicate.
        let of_predicate = node.daughter("predc").map(|id| &self.tree.nodes[id]).filter(|it| it.cat == "ap");
        let of_predicate = of_predicate
            .filter(|it| it.daughter("hd").is_some_and(|head| DOING_WORDS.contains(&&*self.lemma(head))));
        if let Some(clause) =
            node.daughters.iter().chain(of_predicate.iter().flat_map(|it| &it.daughters)).find(is_denied)
        {
            let meaning = self.meaning(clause.node);
            self.negate(&meaning);
        }
    }

    /// *Niet alleen* denies nothing.
    fn is_only(&self, node: &Node) -> bool {
        node.daughters.iter().any(|it| self.word(it.node).is_some_and(|word| word.lemma == "alleen"))
            && node.cat == "advp"
    }

    /// Makes the pronoun of a relative clause, which the clause shares, stand for the antecedent.
    fn bind_relative_pronouns(&mut self, clause: NodeId, antecedent: &Meaning) {
        let nodes = &self.tree.nodes;
        let conjuncts = nodes[clause].daughters.iter().filter(|it| it.rel == "cnj").map(|it| it.node);
        for clause in conjuncts.chain([clause]).filter(|&clause| nodes[clause].cat == "rel") {
            let Some(fronted) = nodes[clause].daughter("rhd") else { continue };
            let pronoun = nodes[fronted].daughter(OBJECT).unwrap_or(fronted);
            let Some(word) = self.word(pronoun) else { continue };
            self.meanings[pronoun] = Some(match lemma_of(word).strip_prefix("waar") {
                Some(preposition) if !preposition.is_empty() => antecedent.clone().after(preposition),
                _ => antecedent.clone(),
            });
        }
    }

    /// The subject of an auxiliary or a copula. A verbal complement normally shares it, in the right role.
    fn add_raised_subject(&mut self, subject: &Meaning, predicate: &Meaning, verb: &str) {
        for (subject, predicate) in pairs(subject, predicate) {
            let (argument, head) = (subject.concept, predicate.concept);
            if self.graph.concepts[head].class != Class::Verb {
                self.depend(argument, predicate.preposition.as_deref().unwrap_or(MODIFIER), head);
                if self.graph.concepts[head].class == Class::Adjective && self.absent.contains(&argument) {
                    self.graph.concepts[head].polarity = Polarity::Negated;
                }
            } else if !self.dependencies.iter().any(|it| (it.head, it.dependent) == (head, argument)) {
                let is_passive = self.participles[head] == Some(Participle::Past) && verb != "hebben";
                self.depend(head, if is_passive { OBJECT } else { SUBJECT }, argument);
            }
        }
    }

    /// A verb that modifies a noun becomes its head, as it would be in a main clause.
    fn attach(&mut self, heads: &Meaning, relation: &str, dependents: &Meaning) {
        for (head, dependent) in pairs(heads, dependents) {
            let class = |it: &Head| self.graph.concepts[it.concept].class;
            let is_attributive = class(head).is_nominal() && class(dependent) == Class::Verb;
            let (head, role, dependent) =
                (head.concept, dependent.preposition.as_deref().unwrap_or(relation), dependent.concept);
            let is_linked = |it: &Dependency| (it.head, it.dependent) == (dependent, head);
            if is_attributive && self.dependencies.iter().any(is_linked) {
                continue;
            }
            match self.participles[dependent].filter(|_| is_attributive && role == MODIFIER) {
                Some(Participle::Past) => self.depend(dependent, OBJECT, head),
                Some(Participle::Present) => self.depend(dependent, SUBJECT, head),
                None => self.depend(head, role, dependent),
            }
        }
    }

    fn depend(&mut self, head: ConceptId, role: &str, dependent: ConceptId) {
        if head != dependent {
            self.dependencies.push(Dependency { head, role: role.to_owned(), dependent });
        }
    }

    fn negate(&mut self, meaning: &Meaning) {
        meaning.heads.iter().for_each(|head| self.graph.concepts[head.concept].polarity = Polarity::Negated);
    }

    fn finish(self) -> Graph {
        let Self { tree, mut graph, dependencies, participles, absent, .. } = self;
        let mut has_subject = vec![false; graph.concepts.len()];
        dependencies.iter().filter(|it| it.role == SUBJECT).for_each(|it| has_subject[it.head] = true);
        for Dependency { head, mut role, dependent } in dependencies {
            if role == AGENT_PREPOSITION && participles[head] == Some(Participle::Past) && !has_subject[head]
            {
                role = SUBJECT.to_owned();
            }
            if !graph.concepts[head].dependents.iter().any(|link| link.other == dependent) {
                graph.concepts[head].dependents.push(Link { other: dependent, role: role.clone() });
                graph.concepts[dependent].heads.push(Link { other: head, role });
            }
        }
        spread_negation(&mut graph.concepts, &absent);
        graph.has_negation = tree.words.iter().any(is_negative);
        let is_function_word = |word: &&Word| matches!(part_of_speech(&word.postag), "vz" | "vnw" | "vg");
        graph.function_words = tree.words.iter().filter(is_function_word).map(lemma_of).collect();
        graph.function_words.sort();
        graph.function_words.dedup();
        graph
    }
}

fn pairs<'m>(left: &'m Meaning, right: &'m Meaning) -> impl Iterator<Item = (&'m Head, &'m Head)> {
    left.heads.iter().flat_map(|left| right.heads.iter().map(move |right| (left, right)))
}

/// Negates the verbs of what is `absent`, and marks what depends on negated words alone.
fn spread_negation(concepts: &mut [Concept], absent: &[ConceptId]) {
    for &noun in absent {
        concepts[noun].polarity = Polarity::Negated;
        for link in concepts[noun].heads.clone() {
            if concepts[link.other].class == Class::Verb {
                concepts[link.other].polarity = Polarity::Negated;
            }
        }
    }
    let is_affected = |concept: &Concept| concept.polarity != Polarity::Plain;
    let mut open: Vec<ConceptId> = (0..concepts.len()).filter(|&id| is_affected(&concepts[id])).collect();
    while let Some(head) = open.pop() {
        for Link { other, .. } in concepts[head].dependents.clone() {
            let concept = &concepts[other];
            if !is_affected(concept) && concept.heads.iter().all(|link| is_affected(&concepts[link.other])) {
                concepts[other].polarity = Polarity::Under;
                open.push(other);
            }
        }
    }
}
