//! Categories: feature structures in a canonical form, so that equal ones compare and hash as equal.
//!
//! A category holds no words or positions. Where it refers to a node of the dependency structure that is
//! tied to a word, it has a numbered slot; what fills the slot belongs to a derivation.

use super::heap::{Cell, Heap, LEAVES, MAX_ARITY, Types, resolve};
use super::program::{Need, Symbol};

/// How many nodes a category can refer to.
pub(crate) const MAX_SLOTS: usize = 12;
/// Bounds categories, and with them the lists of a grammar that forgets to.
const MAX_CELLS: usize = 1024;
const MAX_PENDING: usize = 24;

/// A dependency that still lacks a mother, a daughter or both. The ends are cells.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Pending {
    pub mother: u16,
    pub rel: Symbol,
    pub daughter: u16,
    pub need: Need,
}

/// A pending dependency of which one end is known.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Want {
    pub slot: u8,
    pub rel: Symbol,
    /// Whether the known end is the mother.
    pub governs: bool,
    pub need: Need,
}

/// Four values of 16 bits fit in a word.
const LANES: usize = 4;
const CHECK_WORDS: usize = MAX_ARITY / LANES;

/// The values of a sign's features, each folded to 16 bits. Signs that unify overlap in all.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, serde::Serialize, serde::Deserialize)]
pub(crate) struct QuickCheck {
    pub types: Types,
    values: [u64; CHECK_WORDS],
}

impl QuickCheck {
    pub(super) fn of(cells: &[Cell], root: usize) -> Self {
        let root = resolve(cells, root);
        let mut values = [u16::MAX; MAX_ARITY];
        for (slot, value) in values.iter_mut().enumerate().take(cells[root].arity()) {
            let types = cells[resolve(cells, cells[root].features(root) + slot)].types() & LEAVES;
            *value = (types | types >> 16 | types >> 32) as u16;
        }
        Self { types: cells[root].types() & LEAVES, values: bytemuck::cast(values) }
    }

    #[inline]
    pub(super) fn widen(&mut self, other: &Self) {
        self.types |= other.types;
        self.values.iter_mut().zip(other.values).for_each(|(value, more)| *value |= more);
    }

    #[inline]
    pub fn admits(&self, other: &Self) -> bool {
        let lanes = |check: &Self| bytemuck::cast::<_, [u16; MAX_ARITY]>(check.values);
        // Without an early exit, this is a few vector instructions.
        let clashes =
            || lanes(self).into_iter().zip(lanes(other)).fold(false, |any, (a, b)| any | (a & b == 0));
        self.types & other.types != 0 && !clashes()
    }
}

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Category {
    /// The sign is at cell 0.
    pub(super) cells: Vec<Cell>,
    pub(super) pending: Vec<Pending>,
    /// The cell of each slot.
    pub(super) slots: Vec<u16>,
    /// How many slots, from the first, the sign refers to. The others serve only pending dependencies.
    pub open_slots: usize,
}

impl Category {
    /// Whether the two are the same, whatever they say of their open slots. Those follow from the rest.
    pub fn is_like(&self, other: &Self) -> bool {
        // As bytes, the cells are compared many at a time.
        let bytes = bytemuck::cast_slice::<Cell, u8>;
        bytes(&self.cells) == bytes(&other.cells)
            && self.pending == other.pending
            && self.slots == other.slots
    }

    /// What a lexical type is applied to: the bare node of a word.
    pub fn word() -> Self {
        Self { cells: vec![Cell::bound(0)], pending: Vec::new(), slots: vec![0], open_slots: 1 }
    }

    pub(super) fn unconstrained() -> Self {
        Self { cells: vec![Cell::FREE], ..Self::default() }
    }

    pub fn slot_count(&self) -> usize {
        self.slots.len()
    }

    pub fn hash(&self) -> u64 {
        let mix = |hash: u64, bits: u64| (hash.rotate_left(23) ^ bits).wrapping_mul(0x9e37_79b9_7f4a_7c15);
        let pending = self
            .pending
            .iter()
            .map(|p| u64::from(p.mother) << 32 | u64::from(p.daughter) << 8 | u64::from(p.rel));
        let hash = pending.fold(xxhash_rust::xxh3::xxh3_64(bytemuck::cast_slice(&self.cells)), mix);
        hash ^ hash >> 32
    }

    pub fn quick_check(&self) -> QuickCheck {
        QuickCheck::of(&self.cells, 0)
    }

    /// The slot that is the value of the sign's feature at `feature_slot`.
    pub(super) fn slot_at(&self, feature_slot: usize) -> Option<usize> {
        let root = self.cells[0];
        (feature_slot < root.arity())
            .then(|| self.cells[resolve(&self.cells, root.features(0) + feature_slot)].node_number())?
    }

    pub fn wants(&self) -> impl Iterator<Item = Want> {
        self.pending.iter().filter_map(|pending| self.want(pending))
    }

    fn want(&self, pending: &Pending) -> Option<Want> {
        let slot = |cell: u16| self.cells[usize::from(cell)].node_number();
        let governor = slot(pending.mother);
        let slot = governor.or(slot(pending.daughter))? as u8;
        Some(Want { slot, rel: pending.rel, governs: governor.is_some(), need: pending.need })
    }

    /// For each want, the types of the structure that has the dependent as its feature at `feature_slot`.
    pub(super) fn awaited_types(&self, feature_slot: Option<usize>) -> Vec<Types> {
        let types = |pending: &Pending| {
            let holds_dependent = |(at, cell): &(usize, &Cell)| {
                let slot = feature_slot.filter(|&slot| slot < cell.arity());
                slot.is_some_and(|slot| {
                    resolve(&self.cells, cell.features(*at) + slot) == usize::from(pending.daughter)
                })
            };
            self.cells
                .iter()
                .enumerate()
                .find(holds_dependent)
                .map_or(LEAVES, |(_, cell)| cell.types() & LEAVES)
        };
        self.pending.iter().filter(|pending| self.want(pending).is_some()).map(types).collect()
    }
}

const UNPLACED: u16 = u16::MAX;

/// Copies a structure out of the heap in canonical form.
#[derive(Default)]
pub(super) struct Extractor {
    pub category: Category,
    /// For each slot of `category`, the number that its node has in the heap.
    pub sources: Vec<u8>,
    references: Vec<u8>,
    placed: Vec<u16>,
}

impl Extractor {
    /// Extracts the sign at `root` with those of the `pending` dependencies that can still be completed.
    /// Fails if the result is past the size limits.
    pub fn extract(&mut self, heap: &Heap, root: usize, pending: &mut Vec<Pending>) -> bool {
        let cells = &heap.cells[..];
        self.references.clear();
        self.references.resize(cells.len(), 0);
        self.placed.clear();
        self.placed.resize(cells.len(), UNPLACED);
        self.count(cells, root);
        let is_live = |end: u16| {
            self.references[usize::from(end)] > 0 || cells[usize::from(end)].node_number().is_some()
        };
        pending.retain(|dependency| is_live(dependency.mother) && is_live(dependency.daughter));
        for dependency in pending.iter() {
            self.references[usize::from(dependency.mother)] = 2;
            self.references[usize::from(dependency.daughter)] = 2;
        }

        self.sources.clear();
        self.category.slots.clear();
        self.category.pending.clear();
        self.category.cells.clear();
        self.category.cells.push(Cell::FREE);
        self.copy(cells, root, 0);
        self.category.open_slots = self.sources.len();

        let place = |end: u16| self.placed[usize::from(end)];
        pending.sort_by_key(|p| (place(p.mother), place(p.daughter), p.rel));
        pending.dedup();
        for dependency in pending.iter() {
            let (mother, daughter) =
                (self.place(cells, dependency.mother), self.place(cells, dependency.daughter));
            self.category.pending.push(Pending { mother, daughter, ..*dependency });
        }
        self.sources.len() <= MAX_SLOTS
            && self.category.cells.len() <= MAX_CELLS
            && pending.len() <= MAX_PENDING
    }

    // Only structures recurse, since a call for each of their cells would cost more than the work.
    #[inline(always)]
    fn count(&mut self, cells: &[Cell], at: usize) {
        let at = resolve(cells, at);
        self.references[at] = self.references[at].saturating_add(1);
        if self.references[at] == 1 && cells[at].arity() > 0 {
            self.count_features(cells, at);
        }
    }

    #[inline(never)]
    fn count_features(&mut self, cells: &[Cell], at: usize) {
        let first = cells[at].features(at);
        (0..cells[at].arity()).for_each(|slot| self.count(cells, first + slot));
    }

    fn place(&mut self, cells: &[Cell], end: u16) -> u16 {
        if self.placed[usize::from(end)] == UNPLACED {
            self.category.cells.push(Cell::FREE);
            self.copy(cells, usize::from(end), self.category.cells.len() - 1);
        }
        self.placed[usize::from(end)]
    }

    /// Copies the value at `from` to cell `to`, and tells whether it says anything.
    #[inline(always)]
    fn copy(&mut self, cells: &[Cell], from: usize, to: usize) -> bool {
        let from = resolve(cells, from);
        let cell = cells[from];
        if cell.is_atom() {
            self.category.cells[to] = cell;
            return true;
        }
        if self.placed[from] != UNPLACED {
            self.category.cells[to] = Cell::forward(self.placed[from] as isize - to as isize);
            return true;
        }
        self.placed[from] = to as u16;
        let copy = if let Some(number) = cell.node_number() {
            self.sources.push(number as u8);
            self.category.slots.push(to as u16);
            Cell::bound(self.sources.len() - 1)
        } else if cell.arity() == 0 {
            cell
        } else {
            self.copy_features(cells, from, to)
        };
        self.category.cells[to] = copy;
        copy != Cell::FREE || self.references[from] > 1
    }

    #[inline(never)]
    fn copy_features(&mut self, cells: &[Cell], from: usize, to: usize) -> Cell {
        let (cell, first) = (cells[from], self.category.cells.len());
        self.category.cells.resize(first + cell.arity(), Cell::FREE);
        let mut informative = false;
        for slot in 0..cell.arity() {
            informative |= self.copy(cells, cell.features(from) + slot, first + slot);
        }
        if informative {
            Cell::new(cell.types(), cell.arity(), (first - to) as isize)
        } else {
            self.category.cells.truncate(first);
            Cell::new(cell.types(), 0, 0)
        }
    }
}
