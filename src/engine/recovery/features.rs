//! The feature templates of the selection model.
//!
//! They are those of van Noord and Malouf (2005), with the network's scores and the bilexical preferences as
//! real values. A feature's key is a hash of names, so it means the same with every version of a grammar.

use super::Preferences;
use super::beam::{Application, Top};
use crate::base::choice::choice;
use crate::engine::chart::{Dependency, Guide, NodeRef};
use crate::engine::grammar::{GOLDEN_RATIO, Grammar, Relaxation, Symbol, name_key};
use crate::engine::lattice::{Lattice, Level, WordKeys};

/// Stored models depend on these numbers: add new ones, and never reuse one.
#[derive(Clone, Copy)]
pub(crate) enum Template {
    /// The log probability of a word's tag, relative to its likeliest one.
    TagScore = 1,
    /// The same for its frame.
    FrameScore = 2,
    /// The guide's gain of a dependency.
    Gain = 3,
    /// The network's probability of a dependency.
    Probability = 4,
    /// A dependency that the network does not list.
    Unlisted = 5,
    /// A word's lexical type.
    LexicalType = 6,
    /// A lexical type with the word itself.
    WordAndType = 7,
    /// A lexical type with its frame.
    TypeAndFrame = 8,
    /// How the lexicon knows a word: listed, as a compound, guessed and so on.
    Origin = 9,
    /// Whether the lexicon has the frame for the word, by part of speech.
    KnownFrame = 10,
    /// A dependency's label, such as `hd/su`.
    Label = 11,
    /// A label with the parts of speech of its two words.
    Tags = 12,
    /// The same with the dependent word itself.
    DependentWord = 13,
    /// A label with both words.
    BothWords = 14,
    /// A label with the direction and the rough distance of its head.
    Distance = 15,
    /// How much more often than by chance two lemmas have this relation in raw text.
    Preference = 16,
    /// A rule.
    Rule = 17,
    /// A rule with the rule or lexical type of its first or last daughter.
    RuleAndDaughter = 18,
    /// A rule with the relation and part of speech of the dependent that it attaches.
    RuleAndRelation = 19,
    /// Two dependents that a head takes one after the other.
    Order = 20,
    /// Whether the outer daughters of a long rule, such as two conjuncts, were built by the same rule.
    Parallel = 21,
    /// A rule with a `note` of the alternative that it took.
    Note = 22,
    /// A rule with the punctuation mark between its daughters.
    Punctuation = 23,
    /// A rule with the rough distance from its head to a later dependent.
    Reach = 24,
    /// The network's probability, with a weight for each label.
    ProbabilityByLabel = 25,
    /// A relaxation. Its declared cost counts as a negative gain, so this weight is a correction to that.
    Relaxation = 26,
    /// A label with the head word itself, and the dependent's part of speech.
    HeadWord = 27,
    /// A label with its direction, and the whole tags of its two words.
    WholeTags = 28,
    /// A label with the dependent word itself, the head's part of speech and their rough distance.
    WordAndDistance = 29,
    /// A label with the parts of speech of its two words, and of a neighbour of each.
    Neighbours = 30,
    /// A label with the parts of speech of its two words, and how many boundaries lie between them.
    Boundaries = 31,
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
        templates.iter().any(|template| template.has(key))
    }
}

/// The highest byte of a key is its template, so that a stored weight tells which family it belongs to.
const TEMPLATE_SHIFT: u32 = u64::BITS - u8::BITS;

impl Template {
    pub fn has(self, key: u64) -> bool {
        key >> TEMPLATE_SHIFT == self as u64
    }

    /// Below the template comes a hash of the parts, in which the rotation makes their order count.
    #[inline]
    pub fn key(self, parts: &[u64]) -> u64 {
        let mix = |hash: u64, part: &u64| (hash.rotate_left(27) ^ part).wrapping_mul(GOLDEN_RATIO);
        (self as u64) << TEMPLATE_SHIFT | parts.iter().fold(self as u64, mix) >> u8::BITS
    }
}

/// The features of one sentence's derivations. Each method gives keys and values to `emit`.
pub(crate) struct Features<'a> {
    grammar: &'a Grammar,
    lattice: &'a Lattice<'a>,
    words: Vec<WordKeys>,
    guide: &'a Guide,
    preferences: Option<(&'a Preferences, Vec<u64>)>,
    sees_surroundings: bool,
}

/// More boundaries between two words count as this many.
const MOST_BOUNDARIES: usize = 3;

/// Distances of 1, 2 to 3, 4 to 7, 8 to 15, and more each count as one.
fn bucket(distance: usize) -> u64 {
    u64::from((distance.max(1) * 2).ilog2().min(5))
}

impl<'a> Features<'a> {
    pub fn new(grammar: &'a Grammar, lattice: &'a Lattice, words: Vec<WordKeys>, guide: &'a Guide) -> Self {
        Self { grammar, lattice, words, guide, preferences: None, sees_surroundings: false }
    }

    /// With features for what surrounds a dependency. A guide has taken all of that into account.
    pub fn with_surroundings(self) -> Self {
        Self { sees_surroundings: true, ..self }
    }

    pub fn with_preferences(self, preferences: &'a Preferences, lemmas: &[String]) -> Self {
        let keys = || lemmas.iter().map(|lemma| Preferences::word_key(lemma)).collect();
        Self { preferences: (!preferences.is_empty()).then(|| (preferences, keys())), ..self }
    }

    fn relation(&self, rel: Symbol) -> u64 {
        self.grammar.relation_keys.get(usize::from(rel)).copied().unwrap_or(rel.into())
    }

    pub fn relaxation(relaxation: &Relaxation, mut emit: impl FnMut(u64, f32)) {
        emit(Template::Gain.key(&[]), -relaxation.cost);
        emit(Template::Relaxation.key(&[name_key(&relaxation.name)]), 1.0);
    }

    /// Whether the search could not have made a dependency. Recovery combines head words anew, so it must ask.
    pub fn forbids(&self, dependency: Dependency) -> bool {
        self.lattice.level == Level::Strict && self.lattice.relaxation_for(dependency).is_some()
    }

    pub fn word(&self, entry: usize, lexical_type: usize, mut emit: impl FnMut(u64, f32)) {
        let entry = &self.lattice.entries[entry];
        let kind = self.grammar.lexical_types[lexical_type].key;
        emit(Template::TagScore.key(&[]), entry.tag_score);
        emit(Template::FrameScore.key(&[]), entry.frame_score);
        emit(Template::LexicalType.key(&[kind]), 1.0);
        emit(Template::WordAndType.key(&[self.words[entry.span.start].form, kind]), 1.0);
        emit(Template::TypeAndFrame.key(&[kind, entry.frame_key]), 1.0);
        if let Some(relaxation) = entry.relaxation {
            Self::relaxation(relaxation, &mut emit);
        }
        if entry.span.len() == 1 {
            emit(Template::Origin.key(&[entry.origin.map_or(0, name_key)]), 1.0);
            emit(
                Template::KnownFrame.key(&[entry.is_known_frame.into(), self.words[entry.span.start].class]),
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
        if let Some(relaxation) = self.lattice.relaxation_for(dependency) {
            Self::relaxation(relaxation, &mut emit);
        }
        match self.guide.expectation(dependency) {
            Some(expected) => {
                emit(Template::Probability.key(&[]), expected.probability);
                emit(Template::ProbabilityByLabel.key(&[label]), expected.probability);
            }
            None => emit(Template::Unlisted.key(&[]), 1.0),
        }
        if dependency.head == NodeRef::TOP {
            return emit(Template::Tags.key(&[self.words[dependent].class, label]), 1.0);
        }
        let (head_class, class) = (self.words[head].class, self.words[dependent].class);
        emit(Template::Tags.key(&[class, label, head_class]), 1.0);
        emit(Template::DependentWord.key(&[self.words[dependent].form, class, label, head_class]), 1.0);
        emit(Template::BothWords.key(&[self.words[dependent].form, label, self.words[head].form]), 1.0);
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
        if self.sees_surroundings {
            self.surroundings(head, label, dependent).into_iter().for_each(|key| emit(key, 1.0));
        }
    }

    fn surroundings(&self, head: usize, label: u64, dependent: usize) -> [u64; 7] {
        let (above, below) = (&self.words[head], &self.words[dependent]);
        let beside = |word: usize, step: isize| {
            self.words.get(word.wrapping_add_signed(step)).map_or(0, |it| it.class)
        };
        let (direction, distance) = (u64::from(head < dependent), bucket(head.abs_diff(dependent)));
        let between = self.words[head.min(dependent)..head.max(dependent)].iter().skip(1);
        let boundaries = between.filter(|word| word.is_boundary).take(MOST_BOUNDARIES).count() as u64;
        let pair = Template::Tags.key(&[below.class, label, above.class, direction]);
        [
            Template::HeadWord.key(&[above.form, label, below.class]),
            Template::WholeTags.key(&[label, direction, above.tag, below.tag]),
            Template::WordAndDistance.key(&[below.form, pair, distance]),
            Template::Neighbours.key(&[pair, 0, beside(dependent, -1)]),
            Template::Neighbours.key(&[pair, 1, beside(dependent, 1)]),
            Template::Neighbours.key(&[pair, 2, beside(head, -1), beside(head, 1)]),
            Template::Boundaries.key(&[pair, boundaries]),
        ]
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
            emit(Template::Punctuation.key(&[top.name, self.words[seam - 1].form]), 1.0);
        }
        let Some(dependency) = top.dependency else { return };
        let role = |top: Top| {
            top.dependency.map_or(0, |it| self.relation(it.rel) ^ self.words[usize::from(it.dependent)].class)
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
