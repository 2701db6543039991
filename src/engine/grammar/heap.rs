//! Feature structures as flat cells, and their unification.
//!
//! A type is a set of most specific types, one bit each, so the meet of two types is a bitwise and. The
//! features of a cell lie side by side at an offset from it. Offsets are relative, so a stored structure
//! is loaded by copying it.

/// A set of most specific types of one sort.
pub(crate) type Types = u64;

/// How many most specific types a sort can have.
pub(super) const MAX_LEAVES: usize = 41;
pub(crate) const LEAVES: Types = (1 << MAX_LEAVES) - 1;
/// Set beside the leaves if any of them has features. Sharing a value without it says nothing.
pub(super) const STRUCTURED: Types = 1 << MAX_LEAVES;
pub(super) const ANY: Types = LEAVES | STRUCTURED;
/// How many features one type can have.
pub(super) const MAX_ARITY: usize = 48;

const ARITY_SHIFT: u32 = 42;
const LINK_SHIFT: u32 = 48;
const FORWARD: usize = 62;
const BOUND: usize = 63;
/// Keeps every offset within 16 bits.
const MAX_CELLS: usize = 30_000;

/// Types, an arity (or [`FORWARD`] or [`BOUND`]), and an offset (or the number of a bound node).
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, bytemuck::NoUninit)]
#[repr(transparent)]
pub(super) struct Cell(u64);

impl Cell {
    pub const FREE: Self = Self(ANY);

    #[inline]
    pub fn new(types: Types, arity: usize, link: isize) -> Self {
        Self(types | (arity as u64) << ARITY_SHIFT | (link as u64) << LINK_SHIFT)
    }

    #[inline]
    pub fn forward(offset: isize) -> Self {
        Self::new(0, FORWARD, offset)
    }

    /// A node of the dependency structure that is already tied to a word.
    #[inline]
    pub fn bound(number: usize) -> Self {
        Self::new(ANY, BOUND, number as isize)
    }

    #[inline]
    pub fn types(self) -> Types {
        self.0 & ANY
    }

    #[inline]
    fn code(self) -> usize {
        (self.0 >> ARITY_SHIFT) as usize & 63
    }

    /// The number of feature cells; 0 until one of them is used.
    #[inline]
    pub fn arity(self) -> usize {
        if self.code() < FORWARD { self.code() } else { 0 }
    }

    #[inline]
    fn link(self) -> isize {
        (self.0 as i64 >> LINK_SHIFT) as isize
    }

    #[inline]
    pub fn node_number(self) -> Option<usize> {
        (self.code() == BOUND).then(|| self.link() as usize)
    }

    /// Where this cell, lying at `at`, has its first feature.
    #[inline]
    pub fn features(self, at: usize) -> usize {
        at.wrapping_add_signed(self.link())
    }

    /// Whether nothing can be added to this value.
    #[inline]
    pub fn is_atom(self) -> bool {
        self.0 & !LEAVES == 0 && self.0.is_power_of_two()
    }

    #[inline]
    fn with_types(self, types: Types) -> Self {
        Self(self.0 & !ANY | types)
    }
}

#[inline]
pub(super) fn resolve(cells: &[Cell], mut at: usize) -> usize {
    while cells[at].code() == FORWARD {
        at = cells[at].features(at);
    }
    at
}

/// Where the last failure lay, relative to the cells that were unified.
#[derive(Clone, Debug, Default)]
pub(super) struct Clash {
    /// Innermost first: the types of a structure, and the slot in it.
    pub path: Vec<(Types, usize)>,
    pub types: (Types, Types),
}

#[derive(Clone, Copy)]
pub(super) struct Checkpoint {
    cells: usize,
    trail: usize,
}

/// The cells under unification, with a trail to undo it.
#[derive(Default)]
pub(super) struct Heap {
    pub cells: Vec<Cell>,
    trail: Vec<(usize, Cell)>,
    pub clash: Clash,
}

impl Heap {
    pub fn clear(&mut self) {
        self.cells.clear();
        self.trail.clear();
    }

    pub fn push(&mut self, cell: Cell) -> usize {
        self.cells.push(cell);
        self.cells.len() - 1
    }

    pub fn load(&mut self, cells: &[Cell]) -> usize {
        self.cells.extend_from_slice(cells);
        self.cells.len() - cells.len()
    }

    pub fn checkpoint(&self) -> Checkpoint {
        Checkpoint { cells: self.cells.len(), trail: self.trail.len() }
    }

    pub fn undo(&mut self, to: Checkpoint) {
        for (at, cell) in self.trail.drain(to.trail..).rev() {
            self.cells[at] = cell;
        }
        self.cells.truncate(to.cells);
    }

    #[inline]
    pub fn resolve(&self, at: usize) -> usize {
        resolve(&self.cells, at)
    }

    fn set(&mut self, at: usize, cell: Cell) {
        self.trail.push((at, std::mem::replace(&mut self.cells[at], cell)));
    }

    fn fail(&mut self, types: (Types, Types)) -> bool {
        self.clash.path.clear();
        self.clash.types = types;
        false
    }

    #[inline]
    pub fn restrict(&mut self, at: usize, types: Types) -> bool {
        let at = self.resolve(at);
        let cell = self.cells[at];
        let meet = cell.types() & types;
        if meet & LEAVES == 0 {
            return self.fail((cell.types(), types));
        }
        if meet != cell.types() {
            self.set(at, cell.with_types(meet));
        }
        true
    }

    /// Narrows a cell to the types that have some feature, and gives the place of its first feature.
    #[inline]
    pub fn features(&mut self, at: usize, domain: Types, arity: usize) -> Option<usize> {
        let at = self.resolve(at);
        if !self.restrict(at, domain) {
            return None;
        }
        let cell = self.cells[at];
        if cell.code() != 0 {
            return (cell.arity() == arity).then(|| cell.features(at));
        }
        let first = self.cells.len();
        if first > MAX_CELLS {
            return None;
        }
        self.cells.resize(first + arity, Cell::FREE);
        self.set(at, Cell::new(cell.types(), arity, (first - at) as isize));
        Some(first)
    }

    /// As [`Self::unify`], and quicker where `left` is still free, as most features of a new phrase are.
    #[inline]
    pub fn unify_features(&mut self, left: usize, right: usize) -> bool {
        if self.cells[left] != Cell::FREE {
            return self.unify(left, right);
        }
        let right = self.resolve(right);
        let value = self.cells[right];
        if left != right {
            self.set(
                left,
                if value.is_atom() { value } else { Cell::forward(right as isize - left as isize) },
            );
        }
        true
    }

    /// Unifies two structures. After a failure the caller undoes what was done.
    pub fn unify(&mut self, left: usize, right: usize) -> bool {
        let (mut from, mut to) = (self.resolve(left), self.resolve(right));
        if from == to {
            return true;
        }
        let types = (self.cells[from].types(), self.cells[to].types());
        if self.cells[to].code() == 0 {
            std::mem::swap(&mut from, &mut to);
        }
        let (dropped, kept) = (self.cells[from], self.cells[to]);
        let meet = types.0 & types.1;
        if meet & LEAVES == 0
            || (dropped.code() != 0 && (dropped.code() == BOUND || dropped.code() != kept.code()))
        {
            return self.fail(types);
        }
        if meet != kept.types() {
            self.set(to, kept.with_types(meet));
        }
        self.set(from, Cell::forward(to as isize - from as isize));
        for slot in 0..dropped.arity() {
            if !self.unify(dropped.features(from) + slot, kept.features(to) + slot) {
                self.clash.path.push((meet, slot));
                return false;
            }
        }
        true
    }
}
