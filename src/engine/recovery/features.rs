//! The feature templates of the selection model.
//!
//! They are those of van Noord and Malouf (2005), with the network's scores and the bilexical preferences as
//! real values. A feature's key is a hash of names, so it means the same with every version of a grammar.

use super::Preferences;
use super::beam::{Application, Top};
use crate::base::choice::choice;
use crate::base::tree::part_of_speech;
use crate::dutch::proposals::Word;
use crate::engine::chart::{Dependency, Guide, NodeRef};
use crate::engine::grammar::{Grammar, Symbol, name_key};
use crate::engine::lattice::Lattice;

/// Stored models depend on these numbers: add new ones, and never reuse one.
#[derive(Clone, Copy)]
pub(crate) enum Template {
    TagScore = 1,
    FrameScore = 2,
    Gain = 3,
    Probability = 4,
    Unlisted = 5,
    LexicalType = 6,
    WordAndType = 7,
    TypeAndFrame = 8,
    Origin = 9,
    KnownFrame = 10,
    Label = 11,
    Tags = 12,
    DependentWord = 13,
    BothWords = 14,
    Distance = 15,
    Preference = 16,
    Rule = 17,
    RuleAndDaughter = 18,
    RuleAndRelation = 19,
    Order = 20,
    Parallel = 21,
    Note = 22,
    Punctuation = 23,
    Reach = 24,
    ProbabilityByLabel = 25,
}

choice! {
    /// Groups of templates that a model can be trained without, to measure what they add.
    #[derive(Clone, Copy, Debug, PartialEq)]
    pub(crate) enum Family {
        /// The network's scores for tags, frames and dependencies
        Network = "network",
        /// Bilexical preferences
        Preferences = "preferences",
        /// Middle-field order, fronting, parallel conjuncts and extraposition distance
        NonLocal = "non-local",
    }
}

impl Family {
    pub fn has(self, key: u64) -> bool {
        use Template::*;
        let templates: &[Template] = match self {
            Self::Network => &[TagScore, FrameScore, Gain, Probability, ProbabilityByLabel, Unlisted],
            Self::Preferences => &[Preference],
            Self::NonLocal => &[Order, Parallel, Note, Reach, RuleAndRelation],
        };
        templates.iter().any(|&template| key >> 56 == template as u64)
    }
}

impl Template {
    /// The template is the highest byte of the key.
    #[inline]
    pub fn key(self, parts: &[u64]) -> u64 {
        let mix = |hash: u64, part: &u64| (hash.rotate_left(27) ^ part).wrapping_mul(0x9e37_79b9_7f4a_7c15);
        (self as u64) << 56 | parts.iter().fold(self as u64, mix) >> 8
    }
}

/// The features of one sentence's derivations. Each method gives keys and values to `emit`.
pub(crate) struct Features<'a> {
    grammar: &'a Grammar,
    lattice: &'a Lattice<'a>,
    words: &'a [Word<'a>],
    guide: &'a Guide,
    preferences: Option<(&'a Preferences, Vec<u64>)>,
    /// For each word, the key of its likeliest part of speech.
    classes: Vec<u64>,
}

fn bucket(distance: usize) -> u64 {
    u64::from((distance.max(1) * 2).ilog2().min(5))
}

impl<'a> Features<'a> {
    pub fn new(grammar: &'a Grammar, lattice: &'a Lattice, words: &'a [Word], guide: &'a Guide) -> Self {
        let classes = words.iter().map(|word| name_key(part_of_speech(word.best_tag()))).collect();
        Self { grammar, lattice, words, guide, preferences: None, classes }
    }

    pub fn with_preferences(self, preferences: &'a Preferences, lemmas: &[String]) -> Self {
        let keys = || lemmas.iter().map(|lemma| Preferences::word_key(lemma)).collect();
        Self { preferences: (!preferences.is_empty()).then(|| (preferences, keys())), ..self }
    }

    fn relation(&self, rel: Symbol) -> u64 {
        self.grammar.relation_keys.get(usize::from(rel)).copied().unwrap_or(rel.into())
    }

    pub fn word(&self, entry: usize, lexical_type: usize, mut emit: impl FnMut(u64, f32)) {
        let entry = &self.lattice.entries[entry];
        let kind = self.grammar.lexical_types[lexical_type].key;
        emit(Template::TagScore.key(&[]), entry.tag_score);
        emit(Template::FrameScore.key(&[]), entry.frame_score);
        emit(Template::LexicalType.key(&[kind]), 1.0);
        emit(Template::WordAndType.key(&[self.words[entry.span.start].key, kind]), 1.0);
        emit(Template::TypeAndFrame.key(&[kind, entry.frame_key]), 1.0);
        if entry.span.len() == 1 {
            emit(Template::Origin.key(&[entry.origin.map_or(0, |origin| name_key(origin.name()))]), 1.0);
            emit(
                Template::KnownFrame.key(&[entry.is_known_frame.into(), self.classes[entry.span.start]]),
                1.0,
            );
        }
    }

    pub fn dependency(&self, dependency: Dependency, mut emit: impl FnMut(u64, f32)) {
        let (head, dependent) = (dependency.head.position(), usize::from(dependency.dependent));
        let rel = self.relation(dependency.rel);
        let label = Template::Label.key(&[self.relation(dependency.head.head_rel()), rel]);
        emit(label, 1.0);
        emit(Template::Gain.key(&[]), self.guide.gain(dependency));
        match self.guide.expectation(dependency) {
            Some(expected) => {
                emit(Template::Probability.key(&[]), expected.probability);
                emit(Template::ProbabilityByLabel.key(&[label]), expected.probability);
            }
            None => emit(Template::Unlisted.key(&[]), 1.0),
        }
        if dependency.head == NodeRef::TOP {
            return emit(Template::Tags.key(&[self.classes[dependent], label]), 1.0);
        }
        let (head_class, class) = (self.classes[head], self.classes[dependent]);
        emit(Template::Tags.key(&[class, label, head_class]), 1.0);
        emit(Template::DependentWord.key(&[self.words[dependent].key, class, label, head_class]), 1.0);
        emit(Template::BothWords.key(&[self.words[dependent].key, label, self.words[head].key]), 1.0);
        emit(
            Template::Distance.key(&[
                label,
                head_class,
                (head < dependent).into(),
                bucket(head.abs_diff(dependent)),
            ]),
            1.0,
        );
        if let Some((preferences, lemmas)) = &self.preferences
            && let Some(strength) = preferences.strength(lemmas[head], rel, lemmas[dependent])
        {
            emit(Template::Preference.key(&[head_class, rel]), strength);
        }
    }

    pub fn rule(&self, application: &Application, mut emit: impl FnMut(u64, f32)) {
        let &Application { top, first, last, seam, notes, rule } = application;
        emit(Template::Rule.key(&[top.name]), 1.0);
        emit(Template::RuleAndDaughter.key(&[top.name, 0, first.name]), 1.0);
        for &note in notes {
            emit(
                Template::Note.key(&[top.name, name_key(&self.grammar.names.notes[usize::from(note)])]),
                1.0,
            );
        }
        let Some(last) = last else { return };
        emit(Template::RuleAndDaughter.key(&[top.name, 1, last.name]), 1.0);
        if self.grammar.rules[usize::from(rule)].daughters.len() > 2 {
            emit(Template::Parallel.key(&[top.name, (first.name == last.name).into()]), 1.0);
        } else if self.lattice.optional[seam - 1] {
            emit(Template::Punctuation.key(&[top.name, self.words[seam - 1].key]), 1.0);
        }
        let Some(dependency) = top.dependency else { return };
        let role = |top: Top| {
            top.dependency.map_or(0, |it| self.relation(it.rel) ^ self.classes[usize::from(it.dependent)])
        };
        emit(Template::RuleAndRelation.key(&[top.name, role(top)]), 1.0);
        // The daughter that holds the head took the dependent before this one.
        let head_is_first = dependency.head.position() < seam;
        emit(
            Template::Order.key(&[
                role(top),
                role(if head_is_first { first } else { last }),
                head_is_first.into(),
            ]),
            1.0,
        );
        if head_is_first {
            emit(Template::Reach.key(&[top.name, bucket(seam - dependency.head.position())]), 1.0);
        }
    }
}
