//! The packed forest: an item for each category over each span, with every way to build it.

use std::ops::Range;

use super::categories::CategoryId;
use super::steps::StepId;
use crate::base::id::id_type;
use crate::engine::grammar::RuleId;

id_type! {
    /// An item of the [`Forest`] of one search.
    ItemId(u32)
}

/// Stands for the end of a list, in place of the position of a further value.
const END: u32 = u32::MAX;

/// Many short lists that grow independently, in one allocation. A list yields its newest value first.
/// Each value is stored with the position of the one that was pushed before it.
pub(super) struct Lists<T>(Vec<(T, u32)>);

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct List(u32);

impl List {
    pub const EMPTY: Self = Self(END);
}

impl<T> Default for Lists<T> {
    fn default() -> Self {
        Self(Vec::new())
    }
}

impl<T: Copy> Lists<T> {
    pub fn clear(&mut self) {
        self.0.clear();
    }

    pub fn len(&self) -> usize {
        self.0.len()
    }

    pub fn push(&mut self, list: List, value: T) -> List {
        self.0.push((value, list.0));
        List((self.0.len() - 1) as u32)
    }

    pub fn pop(&self, list: &mut List) -> Option<T> {
        let &(value, next) = self.0.get(list.0 as usize)?;
        *list = List(next);
        Some(value)
    }

    pub fn iter(&self, mut list: List) -> impl Iterator<Item = T> + Clone {
        std::iter::from_fn(move || self.pop(&mut list))
    }
}

/// All phrases of one category over one span.
pub(crate) struct Item {
    pub(super) start: u16,
    pub(super) end: u16,
    pub category: CategoryId,
    /// Set if the item is not a phrase, but the first daughters of this rule.
    pub unfinished: Option<RuleId>,
    pub(super) edges: List,
}

impl Item {
    pub fn span(&self) -> Range<usize> {
        self.start.into()..self.end.into()
    }
}

/// One way to build an item.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Edge {
    pub step: StepId,
    pub source: Source,
}

#[derive(Clone, Copy, Debug)]
pub(crate) enum Source {
    Word {
        entry: u32,
        lexical_type: u16,
    },
    /// `left` holds all daughters but the last, or the only one.
    Rule {
        rule: RuleId,
        left: ItemId,
        right: Option<ItemId>,
    },
}

impl Default for Source {
    fn default() -> Self {
        Self::Word { entry: 0, lexical_type: 0 }
    }
}

impl Edge {
    pub fn daughters(&self) -> impl Iterator<Item = ItemId> + use<> {
        match self.source {
            Source::Word { .. } => [None, None],
            Source::Rule { left, right, .. } => [Some(left), right],
        }
        .into_iter()
        .flatten()
    }
}

#[derive(Default)]
pub(crate) struct Forest {
    pub(super) items: Vec<Item>,
    pub(super) edges: Lists<Edge>,
    /// The items that have all their edges, each after its daughters.
    pub order: Vec<ItemId>,
    /// The items of the start type that span the sentence.
    pub roots: Vec<ItemId>,
}

impl Forest {
    pub(super) fn clear(&mut self) {
        self.items.clear();
        self.edges.clear();
        self.order.clear();
        self.roots.clear();
    }

    pub fn item_count(&self) -> usize {
        self.items.len()
    }

    pub fn item(&self, item: ItemId) -> &Item {
        &self.items[item.index()]
    }

    pub fn edges(&self, item: ItemId) -> impl Iterator<Item = Edge> + Clone {
        self.edges.iter(self.item(item).edges)
    }

    /// The items that derivations of `tops` consist of, each after its daughters.
    pub fn below(&self, tops: &[ItemId]) -> Vec<ItemId> {
        let mut is_used = vec![false; self.items.len()];
        tops.iter().for_each(|&top| is_used[top.index()] = true);
        let mut used = Vec::new();
        for &item in self.order.iter().rev() {
            if is_used[item.index()] {
                used.push(item);
                self.edges(item)
                    .flat_map(|edge| edge.daughters())
                    .for_each(|daughter| is_used[daughter.index()] = true);
            }
        }
        used.reverse();
        used
    }

    /// The number of derivations of the sentence, counted without enumerating them.
    pub fn count_derivations(&self) -> u128 {
        let mut counts = vec![0u128; self.items.len()];
        for item in self.below(&self.roots) {
            let of_edge = |edge: Edge| {
                edge.daughters().map(|daughter| counts[daughter.index()]).fold(1, u128::saturating_mul)
            };
            counts[item.index()] = self.edges(item).map(of_edge).fold(0, u128::saturating_add);
        }
        self.roots.iter().map(|&root| counts[root.index()]).fold(0, u128::saturating_add)
    }
}
