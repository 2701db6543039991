//! What a sentence says, as content words and the roles that they have for each other.

use std::collections::VecDeque;

use super::likeness::Vector;

/// An index into [`Graph::concepts`].
pub(super) type ConceptId = usize;

pub(super) const SUBJECT: &str = "su";
pub(super) const OBJECT: &str = "obj1";
pub(super) const INDIRECT_OBJECT: &str = "obj2";
pub(super) const MODIFIER: &str = "mod";

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Class {
    Noun,
    Name,
    Pronoun,
    Verb,
    Adjective,
    Adverb,
    Number,
}

impl Class {
    /// Its name in the features of stored models.
    pub fn name(self) -> &'static str {
        match self {
            Self::Noun => "noun",
            Self::Name => "name",
            Self::Pronoun => "pronoun",
            Self::Verb => "verb",
            Self::Adjective => "adjective",
            Self::Adverb => "adverb",
            Self::Number => "number",
        }
    }

    pub fn is_nominal(self) -> bool {
        matches!(self, Self::Noun | Self::Name | Self::Pronoun)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Polarity {
    Plain,
    /// It is not negated itself, but everything that it depends on is: *hoed* in *draagt de hoed niet*.
    Under,
    Negated,
}

impl Polarity {
    pub fn name(self) -> &'static str {
        match self {
            Self::Plain => "plain",
            Self::Under => "under",
            Self::Negated => "negated",
        }
    }
}

/// A content word, or a name of several words.
pub(super) struct Concept {
    /// In lower case. A compound has `_` between its parts, and a name has spaces.
    pub lemma: String,
    /// The lemma without `_`.
    pub spelling: String,
    /// The word as it stands, in lower case.
    pub form: String,
    /// What the lemma shares with the words that are derived from it.
    pub stem: String,
    /// Its own spelling and those that exclude it, if there are any.
    pub opposites: &'static [&'static str],
    pub class: Class,
    pub is_plural: bool,
    /// The categories of the phrases that it heads.
    pub categories: Vec<String>,
    pub polarity: Polarity,
    pub vector: Option<Vector>,
    pub heads: Vec<Link>,
    pub dependents: Vec<Link>,
}

/// One end's view of a dependency.
#[derive(Clone)]
pub(super) struct Link {
    pub other: ConceptId,
    /// A relation of the active clause, such as [`SUBJECT`], or a preposition.
    pub role: String,
}

/// A word can have several heads, as the shared subject of two verbs has.
#[derive(Default)]
pub(crate) struct Graph {
    pub(super) concepts: Vec<Concept>,
    /// The lemmas of prepositions, determiners and the like.
    pub(super) function_words: Vec<String>,
    pub(super) has_negation: bool,
}

/// For each concept, the length of the shortest path to it, if there is one.
pub(super) type Distances = Vec<Option<usize>>;

impl Concept {
    pub fn links(&self) -> impl Iterator<Item = &Link> {
        self.heads.iter().chain(&self.dependents)
    }
}

impl Graph {
    /// Whether it has no content word, so that there is nothing to look for.
    pub fn is_empty(&self) -> bool {
        self.concepts.is_empty()
    }

    /// The transitive closure of the dependencies, from one word up to its ancestors.
    pub(super) fn distances_up(&self, start: ConceptId) -> Distances {
        self.distances(start, |concept| concept.heads.iter())
    }

    /// The same along dependencies in either direction.
    pub(super) fn distances_around(&self, start: ConceptId) -> Distances {
        self.distances(start, Concept::links)
    }

    /// How far a word is below the nearest word that has no head.
    pub(super) fn depth(&self, concept: ConceptId) -> usize {
        let above = self.concepts.iter().zip(self.distances_up(concept));
        above.filter(|(it, _)| it.heads.is_empty()).filter_map(|(_, distance)| distance).min().unwrap_or(0)
    }

    fn distances<'a, Links: Iterator<Item = &'a Link>>(
        &'a self,
        start: ConceptId,
        links_of: impl Fn(&'a Concept) -> Links,
    ) -> Distances {
        let mut distances = vec![None; self.concepts.len()];
        distances[start] = Some(0);
        let mut open = VecDeque::from([(start, 0)]);
        while let Some((concept, distance)) = open.pop_front() {
            for link in links_of(&self.concepts[concept]) {
                if distances[link.other].is_none() {
                    distances[link.other] = Some(distance + 1);
                    open.push_back((link.other, distance + 1));
                }
            }
        }
        distances
    }
}
