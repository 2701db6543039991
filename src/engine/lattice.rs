//! The lexical lattice: the readings of words and multi-word units that the chart starts from.

use std::borrow::Cow;
use std::ops::Range;

use crate::engine::chart::Dependency;
use crate::engine::grammar::{ListSet, Relaxation, Symbol, Types, name_key};

/// A tag and a frame for a word or unit. Together with the word they select its lexical types.
#[derive(Clone)]
pub(crate) struct Entry<'a> {
    pub span: Range<usize>,
    pub tag: Cow<'a, str>,
    pub frame: &'a str,
    pub tag_key: u64,
    pub frame_key: u64,
    pub lists: ListSet,
    /// Log probabilities, relative to the word's likeliest tag and frame.
    pub tag_score: f32,
    pub frame_score: f32,
    /// The name of the way in which the lexicon knows the word with this tag, if it does.
    pub origin: Option<&'static str>,
    /// Whether the lexicon has this frame for it.
    pub is_known_frame: bool,
    /// What it takes to use the entry, if the lexicon does not license it.
    pub relaxation: Option<&'static Relaxation>,
}

impl<'a> Entry<'a> {
    pub fn new(span: Range<usize>, tag: Cow<'a, str>, frame: &'a str, lists: ListSet) -> Self {
        let (tag_key, frame_key) = (name_key(&tag), if frame.is_empty() { 0 } else { name_key(frame) });
        Self {
            span,
            tag,
            frame,
            tag_key,
            frame_key,
            lists,
            tag_score: 0.0,
            frame_score: 0.0,
            origin: None,
            is_known_frame: false,
            relaxation: None,
        }
    }

    /// A hash of the tag and the frame. One is rotated, so that equal names do not cancel out.
    pub fn key(&self) -> u64 {
        self.tag_key ^ self.frame_key.rotate_left(29)
    }

    pub fn score(&self) -> f32 {
        self.tag_score + self.frame_score
    }
}

/// What the selection model sees of a word, whichever entry a parse takes for it.
pub(crate) struct WordKeys {
    /// Of its form in small letters.
    pub form: u64,
    /// Of its likeliest part of speech.
    pub class: u64,
    /// Of its likeliest tag.
    pub tag: u64,
    /// Whether that makes it a boundary between phrases, as a verb or a comma is.
    pub is_boundary: bool,
}

/// How a search treats relaxations.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) enum Level {
    /// It uses none.
    Strict,
    /// Each has its cost.
    #[default]
    Relaxed,
    /// They only break ties, since a gold tree says what the sentence is.
    Guided,
}

impl Level {
    /// The part of their cost that relaxations have in guided parsing.
    const TIE_BREAKING: f32 = 0.02;

    /// What a search pays for relaxations of this cost. What it forbids costs infinitely much.
    #[inline]
    pub fn price(self, cost: f32) -> f32 {
        match self {
            Self::Strict => f32::INFINITY,
            Self::Relaxed => cost,
            Self::Guided => cost * Self::TIE_BREAKING,
        }
    }
}

/// The words that the lexicon does not license as one kind of dependent of a head. This is checked on head words,
/// as a dependency is completed, since categories that named their words could not be shared.
pub(crate) struct Restriction {
    pub head: usize,
    pub rel: Symbol,
    pub refused: Vec<usize>,
    pub relaxation: &'static Relaxation,
}

pub(crate) type Bracket = (Range<usize>, Option<Types>);

pub(crate) struct Lattice<'a> {
    /// In the order of their ends.
    pub entries: Vec<Entry<'a>>,
    /// For each word, whether rules may pass over it.
    pub optional: Vec<bool>,
    /// Spans that must be phrases, some of a given type.
    pub brackets: Vec<Bracket>,
    /// For each position and the end: see [`Self::class_at`].
    pub classes: Vec<u8>,
    pub level: Level,
    /// A step whose relaxations cost more than this is not taken.
    pub dearest_relaxation: f32,
    /// In the order of their heads.
    pub restrictions: Vec<Restriction>,
}

impl<'a> Lattice<'a> {
    pub fn len(&self) -> usize {
        self.optional.len()
    }

    /// The sentence without the optional words at its ends.
    pub fn content(&self) -> Range<usize> {
        let start = self.optional.iter().position(|optional| !optional).unwrap_or(0);
        start..self.optional.iter().rposition(|optional| !optional).map_or(self.len(), |last| last + 1)
    }

    pub fn ending_at(&self, end: usize) -> impl Iterator<Item = (usize, &Entry<'a>)> {
        let first = self.entries.partition_point(|entry| entry.span.end < end);
        self.entries.iter().enumerate().skip(first).take_while(move |(_, entry)| entry.span.end == end)
    }

    /// The class, below 64, of what comes next at a position.
    pub fn class_at(&self, position: usize) -> u8 {
        self.classes[position]
    }

    /// What it takes to make a dependency, if the lexicon does not license it.
    #[inline]
    pub fn relaxation_for(&self, dependency: Dependency) -> Option<&'static Relaxation> {
        let head = dependency.head.position();
        let from_head = &self.restrictions[self.restrictions.partition_point(|it| it.head < head)..];
        let refuses =
            |it: &&Restriction| it.rel == dependency.rel && it.refused.contains(&dependency.dependent.into());
        from_head.iter().take_while(|it| it.head == head).find(refuses).map(|it| it.relaxation)
    }

    /// Whether a step with relaxations of this cost may not be taken.
    pub fn forbids(&self, cost: f32) -> bool {
        self.level == Level::Strict || cost > self.dearest_relaxation
    }

    /// What the search pays for a relaxation, if there is one.
    #[inline]
    pub fn price(&self, relaxation: Option<&Relaxation>) -> f32 {
        relaxation.map_or(0.0, |relaxation| self.level.price(relaxation.cost))
    }

    pub fn bracket_types(&self, span: &Range<usize>) -> Option<Types> {
        self.brackets
            .iter()
            .filter(|(bracket, _)| bracket == span)
            .filter_map(|&(_, types)| types)
            .next_back()
    }

    pub fn crosses_bracket(&self, span: &Range<usize>) -> bool {
        let crosses =
            |a: &Range<usize>, b: &Range<usize>| a.start < b.start && b.start < a.end && a.end < b.end;
        self.brackets.iter().any(|(bracket, _)| crosses(bracket, span) || crosses(span, bracket))
    }
}
