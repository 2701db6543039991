//! Nodes of the dependency structure, reduced to what their triples depend on.

use crate::engine::grammar::{MAX_SLOTS, Symbol};

/// The head word of a node, with the relation of its head daughter. The position is in the lowest
/// [`POSITION_BITS`] and the relation in the six above them, so that a category's nodes compare in a few instructions.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct NodeRef(u16);

/// The nodes in the slots of a category.
pub(crate) type Bindings = [NodeRef; MAX_SLOTS];

const POSITION_BITS: u32 = 10;
// The highest position stands for the top node.
const _: () = assert!(crate::base::sentence::MAX_TOKENS < 1 << POSITION_BITS);

impl NodeRef {
    /// The relation that joins the words of a multi-word unit.
    pub const UNIT: Symbol = 62;
    /// The relation of the top node's daughters.
    pub const ROOT: Symbol = 63;
    pub const TOP: Self = Self(u16::MAX);

    /// A word, or a multi-word unit that starts with it.
    pub fn word(position: usize) -> Self {
        Self(position as u16).heading(Self::UNIT)
    }

    /// The phrase that has this node as its head daughter, with the given relation.
    pub fn heading(self, rel: Symbol) -> Self {
        Self(self.position() as u16 | u16::from(rel) << POSITION_BITS)
    }

    pub fn position(self) -> usize {
        usize::from(self.0) & ((1 << POSITION_BITS) - 1)
    }

    pub fn head_rel(self) -> Symbol {
        (self.0 >> POSITION_BITS) as Symbol
    }

    pub fn bits(self) -> u16 {
        self.0
    }

    /// The input of a lexical step.
    pub fn word_bindings(position: usize) -> Bindings {
        let mut bindings = Bindings::default();
        bindings[0] = Self::word(position);
        bindings
    }
}

/// A dependency triple.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Dependency {
    pub head: NodeRef,
    pub rel: Symbol,
    pub dependent: u16,
}

impl Dependency {
    pub fn new(head: NodeRef, rel: Symbol, dependent: NodeRef) -> Self {
        Self { head, rel, dependent: dependent.position() as u16 }
    }

    pub fn to_top(dependent: NodeRef) -> Self {
        Self::new(NodeRef::TOP, NodeRef::ROOT, dependent)
    }

    /// What ties the words of a unit to its first.
    pub fn within_unit(start: usize, end: usize) -> impl Iterator<Item = Self> {
        (start + 1..end).map(move |part| Self::new(NodeRef::word(start), NodeRef::UNIT, NodeRef::word(part)))
    }

    /// The three fields side by side, to be hashed.
    pub fn bits(self) -> u64 {
        u64::from(self.head.bits()) << 24 | u64::from(self.dependent) << 8 | u64::from(self.rel)
    }
}
