//! The dependency structure itself, ignorant of file formats.

use std::fmt;
use std::ops::Range;

use serde::{Deserialize, Serialize};

use crate::base::metadata::Meta;

/// An index into [`Tree::nodes`].
pub(crate) type NodeId = usize;

/// A dependency structure. A co-indexed node is stored once, as the daughter of several mothers.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Tree {
    pub(crate) key: String,
    pub(crate) words: Vec<Word>,
    /// Node 0 is the top node.
    pub(crate) nodes: Vec<Node>,
    pub(crate) parser: Option<ParserInfo>,
    /// Where the parser relaxed a constraint, from left to right.
    pub(crate) relaxed: Vec<Relaxed>,
    pub(crate) metadata: Vec<Meta>,
    pub(crate) opens: crate::base::sentence::Opening,
    pub(crate) comments: Vec<String>,
}

#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Word {
    pub form: String,
    /// Empty if the source gives none; so is `postag`.
    pub lemma: String,
    pub postag: String,
    /// The dictionary form, if that is asked for. Output shows it, while other attributes still follow from `lemma`.
    pub plain_lemma: Option<String>,
    /// Further leaf attributes that do not follow from `postag`, such as `root` and `frame`.
    pub attributes: Vec<(String, String)>,
    pub entity: Option<super::EntityMark>,
    /// For each of its dependencies in a parse, in the order of [`Tree::sorted_triples`].
    pub confidences: Vec<f32>,
}

/// A leaf (with a `word`) or a phrase (with a `cat` and daughters, in the order of [`Tree::sort_daughters`]).
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Node {
    pub cat: String,
    pub word: Option<usize>,
    pub daughters: Vec<Daughter>,
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Daughter {
    pub rel: String,
    pub node: NodeId,
}

/// What the parser says of its own answer. The counts describe the tree as it is written.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct ParserInfo {
    /// The parts that stand side by side at the top.
    pub cats: usize,
    /// The words, other than punctuation, that are in none of those.
    pub skips: usize,
    /// Whether the grammar gave only fragments. They may have been joined into one part since.
    pub is_fragmentary: bool,
    /// The expected share of correct dependencies, from 0 to 1.
    pub confidence: Option<f32>,
}

/// A place where a parse departs from what the grammar and the lexicon license.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Relaxed {
    /// The name of the relaxation, such as `agreement` or `unlisted_frame`.
    pub name: String,
    /// The first token, counted from 0.
    pub begin: usize,
    /// The token after the last.
    pub end: usize,
}

impl Relaxed {
    pub(crate) fn new(name: &str, span: Range<usize>) -> Self {
        Self { name: name.to_owned(), begin: span.start, end: span.end }
    }

    pub(crate) fn span(&self) -> Range<usize> {
        self.begin..self.end
    }

    /// Reads what `Display` writes: the name, the begin and the end.
    pub(crate) fn read(text: &str) -> Option<Self> {
        let [name, begin, end] = text.split(' ').collect::<Vec<_>>()[..] else { return None };
        Some(Self::new(name, begin.parse().ok()?..end.parse().ok()?))
    }
}

impl fmt::Display for Relaxed {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        write!(formatter, "{} {} {}", self.name, self.begin, self.end)
    }
}

/// How the parse of a sentence ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Status {
    /// One analysis spans the sentence.
    Full,
    /// Nothing spans; the tree is the best sequence of fragments.
    Fragments,
    /// Time or steps ran out; the tree holds the best fragments found until then.
    Timeout,
    /// The sentence is past a limit; the tree is flat.
    Refused,
}

impl Tree {
    pub(crate) const TOP: NodeId = 0;

    pub(crate) fn forms(&self) -> impl Iterator<Item = &str> {
        self.words.iter().map(|word| word.form.as_str())
    }

    /// For each node, the sorted positions of the words below it, shared material included.
    pub(crate) fn yields(&self) -> Vec<Vec<usize>> {
        let mut seen_from = vec![usize::MAX; self.nodes.len()];
        let mut below = |start: NodeId| {
            let mut positions = Vec::new();
            let mut open = vec![start];
            while let Some(id) = open.pop() {
                if std::mem::replace(&mut seen_from[id], start) != start {
                    positions.extend(self.nodes[id].word);
                    open.extend(self.nodes[id].daughters.iter().map(|daughter| daughter.node));
                }
            }
            positions.sort_unstable();
            positions
        };
        (0..self.nodes.len()).map(&mut below).collect()
    }

    /// Puts all daughters in Alpino's order: by their last word, then by all their positions.
    pub(crate) fn sort_daughters(&mut self) {
        let yields = self.yields();
        for node in &mut self.nodes {
            node.daughters.sort_by_key(|daughter| (yields[daughter.node].last(), &yields[daughter.node]));
        }
    }
}

impl Word {
    /// The lemma that output shows.
    pub(crate) fn shown_lemma(&self) -> &str {
        self.plain_lemma.as_deref().unwrap_or(&self.lemma)
    }
}

impl ParserInfo {
    pub(crate) fn is_one_piece(&self) -> bool {
        self.cats == 1 && self.skips == 0
    }

    /// Whether one analysis of the grammar covers all words.
    pub(crate) fn is_spanning(&self) -> bool {
        self.is_one_piece() && !self.is_fragmentary
    }
}

impl Node {
    pub(crate) fn daughter(&self, rel: &str) -> Option<NodeId> {
        self.daughters.iter().find(|daughter| daughter.rel == rel).map(|daughter| daughter.node)
    }
}
