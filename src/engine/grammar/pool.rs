//! Many categories in a few allocations, which can be emptied at no cost.

use super::category::{Category, CategoryParts, Pending};
use super::heap::Cell;

pub(crate) struct CategoryPool {
    cells: Vec<Cell>,
    pending: Vec<Pending>,
    slots: Vec<u16>,
    /// Where each category starts in the three lists, and where the next will.
    starts: Vec<[u32; 3]>,
}

impl CategoryPool {
    /// Sets aside address space for this many bytes of cells, so that growing never has to copy them.
    pub fn with_room(bytes: usize) -> Self {
        let cells = Vec::with_capacity(bytes / size_of::<Cell>());
        Self { cells, pending: Vec::new(), slots: Vec::new(), starts: vec![[0; 3]] }
    }

    pub fn clear(&mut self) {
        self.cells.clear();
        self.pending.clear();
        self.slots.clear();
        self.starts.truncate(1);
    }

    pub fn bytes(&self) -> usize {
        size_of_val(&*self.cells)
            + size_of_val(&*self.pending)
            + size_of_val(&*self.slots)
            + size_of_val(&*self.starts)
    }

    /// Categories are numbered in the order of these calls.
    pub fn push(&mut self, category: &Category) {
        self.cells.extend(&category.cells);
        self.pending.extend(&category.pending);
        self.slots.extend(&category.slots);
        self.starts.push([self.cells.len(), self.pending.len(), self.slots.len()].map(|end| end as u32));
    }

    pub fn get(&self, number: usize) -> CategoryParts<'_> {
        let range = |list: usize| self.starts[number][list] as usize..self.starts[number + 1][list] as usize;
        CategoryParts {
            cells: &self.cells[range(0)],
            pending: &self.pending[range(1)],
            slots: &self.slots[range(2)],
        }
    }
}
