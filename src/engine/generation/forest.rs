//! The packed forest of the generator: an item for each category over each part of the input, with every way to
//! build it. The orders of a phrase's words are different edges of one item.

use super::matching::State;
use crate::base::id::id_type;
use crate::engine::chart::StepId;
use crate::engine::grammar::{RuleId, Symbol};

id_type! {
    /// An item of a [`Forest`].
    ItemId(u32)
}

#[derive(Clone, Copy)]
pub(super) enum Source {
    Word {
        choice: u32,
        lexical_type: u16,
    },
    /// `left` holds all daughters but the last, or the only one. A punctuation mark may stand before `right`.
    Rule {
        rule: RuleId,
        left: ItemId,
        mark: Option<u8>,
        right: Option<ItemId>,
    },
}

/// One way to build an item.
#[derive(Clone, Copy)]
pub(super) struct Edge {
    pub source: Source,
    pub step: StepId,
    /// The first arc that it attaches.
    pub arc: Option<u8>,
    pub note: Option<Symbol>,
    /// The cost of its relaxations, if it has any.
    pub relaxed: Option<f32>,
    /// The edge that the item got before this one.
    pub previous: Option<u32>,
}

impl Edge {
    pub fn daughters(&self) -> [Option<ItemId>; 2] {
        match self.source {
            Source::Word { .. } => [None, None],
            Source::Rule { left, right, .. } => [Some(left), right],
        }
    }
}

pub(super) struct Item {
    pub state: State,
    /// The node that stands for it as a whole.
    pub root: Option<u8>,
    /// The fewest relaxations and mended words that it can be built with. It has no edges that take more.
    pub slips: u8,
    /// One more than the rank of the last unary rule that built it, or 0. It sorts items after their daughters.
    pub unary_rank: u16,
    pub last_edge: Option<u32>,
}

#[derive(Default)]
pub(crate) struct Forest {
    pub(super) items: Vec<Item>,
    pub(super) edges: Vec<Edge>,
    /// The items that have all their edges, each after its daughters.
    pub(super) order: Vec<ItemId>,
    /// The items of the start type that express the whole input.
    pub sentences: Vec<ItemId>,
    /// Those of any type.
    pub phrases: Vec<ItemId>,
    /// Whether the search ran out of time or steps.
    pub is_cut_short: bool,
}

impl Forest {
    pub(super) fn item(&self, item: ItemId) -> &Item {
        &self.items[item.index()]
    }

    /// An item's edges, each with its number.
    pub(super) fn edges(&self, item: ItemId) -> impl Iterator<Item = (u32, &Edge)> {
        let numbered = |number: u32| (number, &self.edges[number as usize]);
        let last = self.item(item).last_edge.map(numbered);
        std::iter::successors(last, move |(_, edge)| edge.previous.map(numbered))
    }

    /// The items that derivations of `tops` consist of, each after its daughters.
    pub(super) fn below(&self, tops: &[ItemId]) -> Vec<ItemId> {
        let mut is_used = vec![false; self.items.len()];
        tops.iter().for_each(|top| is_used[top.index()] = true);
        for &item in self.order.iter().rev() {
            if is_used[item.index()] {
                let daughters = self.edges(item).flat_map(|(_, edge)| edge.daughters()).flatten();
                daughters.for_each(|daughter| is_used[daughter.index()] = true);
            }
        }
        self.order.iter().copied().filter(|item| is_used[item.index()]).collect()
    }
}
