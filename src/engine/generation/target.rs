//! What the generator is to express: a dependency structure in the grammar's symbols, with the words that can stand
//! for each leaf.

use crate::engine::grammar::{ListSet, Relations, Symbol, Types, name_key};

/// A set of a target's nodes, or of its arcs: one bit each.
pub(super) type Set = u128;

pub(super) fn only(member: impl Into<usize>) -> Set {
    1 << member.into()
}

pub(super) fn members(mut set: Set) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let member = (set != 0).then(|| set.trailing_zeros() as usize)?;
        set &= set - 1;
        Some(member)
    })
}

/// A word as it is written, with the keys by which the trigram models know it.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Token {
    pub form: String,
    pub tag: String,
    pub form_key: u64,
    pub tag_key: u64,
}

impl Token {
    pub fn new(form: &str, tag: &str) -> Self {
        let (form_key, tag_key) = (name_key(&form.to_lowercase()), name_key(tag));
        Self { form: form.to_owned(), tag: tag.to_owned(), form_key, tag_key }
    }
}

/// One way to express a leaf.
#[derive(Clone)]
pub(crate) struct Choice {
    pub node: u8,
    /// Several for a multi-word unit.
    pub tokens: Vec<Token>,
    /// These three select its lexical types.
    pub tag: String,
    pub frame: String,
    pub lists: ListSet,
    /// What it takes off the score: a form that the input did not ask for has to earn its place.
    pub penalty: f32,
    /// Whether it departs from the input, to mend agreement.
    pub is_mended: bool,
}

/// A punctuation mark for the rules that ask for one.
pub(crate) struct Mark {
    pub form: &'static str,
    pub tag: &'static str,
    pub lists: ListSet,
}

/// What the fluency model sees of a node.
#[derive(Clone, Copy, Default)]
pub(crate) struct NodeKeys {
    pub category: u64,
    /// Its relation, with the category and the relation of its mother.
    pub place: u64,
    /// Of its head word.
    pub lemma: u64,
    pub class: u64,
}

#[derive(Clone)]
pub(crate) struct Node {
    /// Its head word: itself, if it is a leaf.
    pub head: u8,
    pub keys: NodeKeys,
    /// The labels that it may end up with, one bit for each symbol.
    pub labels: u128,
    /// The labels under which it may take dependents.
    pub growing_labels: u128,
    /// The types of sign that it can be where it stands apart from its head.
    pub distant_types: Types,
    /// The marks that may stand between it and its head, one bit each. Any mark may join parts of equal rank.
    pub marks: u8,
    /// The relations that the grammar may give it although the input does not.
    pub tacit: Relations,
}

/// When a derivation makes an arc. The search drops a phrase that has let the moment pass.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Timing {
    /// It ties a phrase to its head word, from which the phrase starts.
    Head,
    /// Before its mother becomes a dependent, unless a rule has announced it by then.
    Early,
    /// At any time.
    Late,
    /// At any time, and its daughter may join a higher phrase first.
    Floating,
}

#[derive(Clone, Copy)]
pub(crate) struct Arc {
    pub mother: u8,
    pub rel: Symbol,
    pub daughter: u8,
    pub timing: Timing,
    /// Whether a derivation may leave it out.
    pub is_optional: bool,
}

/// What an auxiliary model says of the order of two leaves.
#[derive(Clone, Copy)]
pub(crate) struct Precedence {
    pub first: usize,
    pub second: usize,
    /// Pairs of one kind share a weight in the fluency model.
    pub kind: u64,
    /// The log odds that `first` comes first.
    pub odds: f32,
}

impl Precedence {
    /// The log probability of one of the two orders.
    pub fn log_probability(&self, is_kept: bool) -> f32 {
        let odds = if is_kept { self.odds } else { -self.odds };
        odds.min(0.0) - (-odds.abs()).exp().ln_1p()
    }
}

/// Node 0 is the root.
#[derive(Default)]
pub(crate) struct Target {
    pub nodes: Vec<Node>,
    pub arcs: Vec<Arc>,
    pub choices: Vec<Choice>,
    pub marks: Vec<Mark>,
    pub precedences: Vec<Precedence>,
}

impl Target {
    /// The most nodes, and the most arcs.
    pub const CAPACITY: usize = Set::BITS as usize;
    /// Stands for a relation that the grammar lacks.
    pub const UNKNOWN_RELATION: Symbol = 63;

    pub(super) fn arcs_where(&self, holds: impl Fn(&Arc) -> bool) -> Set {
        self.arcs.iter().enumerate().filter(|(_, arc)| holds(arc)).fold(0, |set, (arc, _)| set | only(arc))
    }

    /// A node with all that lies above it.
    pub(super) fn above(&self, node: usize) -> Set {
        let mut reached = only(node);
        loop {
            let climb = |set: Set, arc: &Arc| {
                if set & only(arc.daughter) != 0 { set | only(arc.mother) } else { set }
            };
            let further = self.arcs.iter().fold(reached, climb);
            if further == std::mem::replace(&mut reached, further) {
                return reached;
            }
        }
    }

    /// The nodes within so many arcs of a node, up or down.
    pub(super) fn around(&self, node: usize, distance: usize) -> Set {
        let widen = |reached: Set, _| {
            let ends = self.arcs.iter().map(|arc| only(arc.mother) | only(arc.daughter));
            ends.filter(|ends| ends & reached != 0).fold(reached, |set, ends| set | ends)
        };
        (0..distance).fold(only(node), widen)
    }

    pub(super) fn leaves(&self) -> Set {
        self.choices.iter().fold(0, |set, choice| set | only(choice.node))
    }
}
