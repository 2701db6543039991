//! The feature templates of fluency ranking (de Kok, Plank and van Noord 2011).
//!
//! Those of lexical types, rules, fronting, the middle field and conjuncts have the keys that parse selection gives
//! them, so one set of weights can serve both directions. The others say what is the same in all parses of a sentence.

use super::forest::{Edge, Forest, Item, Source};
use super::target::{Choice, Precedence, Target, Token, only};
use super::trigrams::Trigrams;
use crate::engine::grammar::{Grammar, RuleId, name_key};
use crate::engine::recovery::{Model, Template};

/// The templates that only generation has. Stored models depend on these numbers: never reuse one.
#[derive(Clone, Copy)]
pub(crate) enum Fluency {
    /// The log probability of the words by their trigram model.
    Words = 1,
    /// The same for their tags.
    Tags = 2,
    /// The log probability of the order of two words by the model of precedence, with a weight for each kind of pair.
    Precedence = 3,
    /// A rule with the category of the phrase that it builds.
    RuleAndCategory = 4,
    /// A rule with the relation and the category of the dependent that it attaches.
    RuleAndDependent = 5,
    /// A rule with the lemma of that dependent.
    RuleAndLemma = 6,
    /// A rule with the rough length of its first or last daughter.
    RuleAndLength = 7,
    /// A rule with the lemma of the phrase that it builds.
    RuleAndHead = 8,
    /// A punctuation mark between a head and its dependent.
    SetOff = 9,
    /// A rule with the place in the input of the phrase that it builds.
    RuleAndPlace = 10,
    /// The log probability of the orders within phrases by the sequence model, with a weight for each category.
    Sequence = 11,
}

/// The share of the sequence model's weight that precedence has in its place.
const FORESIGHT: f32 = 0.6;
/// Set in the keys of those templates, and in none of a [`Template`].
const GENERATION_ONLY: u64 = 1 << 63;

/// The templates of parse selection that generation has too.
const SHARED: [Template; 9] = [
    Template::LexicalType,
    Template::WordAndType,
    Template::TypeAndFrame,
    Template::Rule,
    Template::RuleAndDaughter,
    Template::RuleAndRelation,
    Template::Order,
    Template::Parallel,
    Template::Note,
];

impl Fluency {
    pub fn key(self, [first, second, third]: [u64; 3]) -> u64 {
        Template::Rule.key(&[self as u64, first, second, third]) | GENERATION_ONLY
    }

    /// Whether a key is of one of these templates, and so means nothing to parse selection.
    pub fn owns(key: u64) -> bool {
        key & GENERATION_ONLY != 0
    }

    /// Whether a key is of a template that both directions have.
    pub fn shares(key: u64) -> bool {
        SHARED.iter().any(|template| template.has(key))
    }

    pub fn general(self) -> u64 {
        self.key([0; 3])
    }
}

/// The weights and the auxiliary distributions that realisations are scored with.
#[derive(Clone, Copy)]
pub(crate) struct Scoring<'a> {
    pub weights: &'a Model,
    pub words: &'a Trigrams,
    pub tags: &'a Trigrams,
}

impl Scoring<'_> {
    /// The two trigram features of a sequence of words.
    pub fn adjacency<'t>(
        &self,
        tokens: impl Iterator<Item = &'t Token> + Clone,
        is_sentence: bool,
        mut emit: impl FnMut(u64, f32),
    ) {
        emit(
            Fluency::Words.general(),
            self.words.of_sequence(tokens.clone().map(|it| it.form_key), is_sentence),
        );
        emit(Fluency::Tags.general(), self.tags.of_sequence(tokens.map(|it| it.tag_key), is_sentence));
    }

    /// The features of one of the two orders of a pair.
    pub fn precedence(pair: &Precedence, is_kept: bool, mut emit: impl FnMut(u64, f32)) {
        let value = pair.log_probability(is_kept);
        emit(Fluency::Precedence.general(), value);
        emit(Fluency::Precedence.key([pair.kind, 0, 0]), value);
    }

    /// The sequence model can rate only whole sentences. While they are sought, precedence takes its place.
    pub fn foresight(&self, pair: &Precedence, is_kept: bool) -> f32 {
        FORESIGHT * self.weights.weight(Fluency::Sequence.general()) * pair.log_probability(is_kept)
    }

    /// The weighted sum of the features that `describe` emits.
    pub fn sum(&self, describe: impl FnOnce(&mut dyn FnMut(u64, f32))) -> f32 {
        let mut score = 0.0;
        describe(&mut |key, value| score += self.weights.weight(key) * value);
        score
    }
}

/// What the top of a derivation looks like to the rule above it.
#[derive(Clone, Copy, Default)]
pub(super) struct Top {
    /// The key of its rule or lexical type.
    pub name: u64,
    /// The relation and the part of speech of the first dependent that it attached.
    pub role: u64,
}

/// The features of one forest's derivations. Each method gives keys and values to `emit`.
pub(super) struct Features<'a> {
    pub grammar: &'a Grammar,
    pub target: &'a Target,
    pub forest: &'a Forest,
}

impl Features<'_> {
    pub fn word(&self, choice: &Choice, lexical_type: u16, mut emit: impl FnMut(u64, f32)) -> Top {
        let kind = self.grammar.lexical_types[usize::from(lexical_type)].key;
        let frame = if choice.frame.is_empty() { 0 } else { name_key(&choice.frame) };
        emit(Template::LexicalType.key(&[kind]), 1.0);
        emit(Template::WordAndType.key(&[choice.tokens[0].form_key, kind]), 1.0);
        emit(Template::TypeAndFrame.key(&[kind, frame]), 1.0);
        Top { name: kind, role: 0 }
    }

    /// Those of a rule application that do not depend on how its daughters were built.
    pub fn rule(&self, rule: RuleId, edge: &Edge, item: &Item, mut emit: impl FnMut(u64, f32)) -> Top {
        let name = self.grammar.rules[usize::from(rule)].key;
        emit(Template::Rule.key(&[name]), 1.0);
        if let Some(note) = edge.note {
            emit(Template::Note.key(&[name, name_key(&self.grammar.names.notes[usize::from(note)])]), 1.0);
        }
        if let Some(root) = item.root {
            let keys = self.target.nodes[usize::from(root)].keys;
            emit(Fluency::RuleAndCategory.key([name, keys.category, 0]), 1.0);
            emit(Fluency::RuleAndPlace.key([name, keys.place, 0]), 1.0);
            emit(Fluency::RuleAndHead.key([name, keys.lemma, 0]), 1.0);
        }
        let [Some(left), Some(right)] = edge.daughters() else { return Top { name, role: 0 } };
        for (side, daughter) in (0..).zip([left, right]) {
            let length = self.forest.item(daughter).state.words.count_ones();
            emit(Fluency::RuleAndLength.key([name, side, (length * length).ilog2().into()]), 1.0);
        }
        let Some(arc) = edge.arc.map(|arc| self.target.arcs[usize::from(arc)]) else {
            return Top { name, role: 0 };
        };
        let (rel, keys) = (
            self.grammar.relation_keys[usize::from(arc.rel)],
            self.target.nodes[usize::from(arc.daughter)].keys,
        );
        let role = rel ^ keys.class;
        if let Source::Rule { mark: Some(_), .. } = edge.source {
            emit(Fluency::SetOff.general(), 1.0);
        }
        emit(Template::RuleAndRelation.key(&[name, role]), 1.0);
        emit(Fluency::RuleAndDependent.key([name, rel, keys.category]), 1.0);
        emit(Fluency::RuleAndLemma.key([name, rel, keys.lemma]), 1.0);
        Top { name, role }
    }

    /// Those of a rule application in the context of its daughters.
    pub fn context(
        &self,
        (rule, edge): (RuleId, &Edge),
        top: Top,
        (first, last): (Top, Option<Top>),
        mut emit: impl FnMut(u64, f32),
    ) {
        emit(Template::RuleAndDaughter.key(&[top.name, 0, first.name]), 1.0);
        let (Some(last), [Some(left), _]) = (last, edge.daughters()) else { return };
        emit(Template::RuleAndDaughter.key(&[top.name, 1, last.name]), 1.0);
        if self.grammar.rules[usize::from(rule)].daughters.len() > 2 {
            emit(Template::Parallel.key(&[top.name, (first.name == last.name).into()]), 1.0);
        }
        if let Some(arc) = edge.arc {
            let head = self.target.nodes[usize::from(self.target.arcs[usize::from(arc)].mother)].head;
            let head_is_first = self.forest.item(left).state.words & only(head) != 0;
            let earlier = if head_is_first { first } else { last };
            emit(Template::Order.key(&[top.role, earlier.role, head_is_first.into()]), 1.0);
        }
    }
}
