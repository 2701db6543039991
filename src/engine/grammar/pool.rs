//! Many categories in a few allocations, which can be emptied at no cost.
//!
//! Categories are most of a worker's memory, and they are made of a few thousand different cells. So a cell is stored
//! as a 16-bit code, in a quarter of its size.

use hashbrown::HashMap;

use super::category::{Category, Pending};
use super::heap::Cell;

/// Stands for a cell that came after the codes ran out. Such cells are stored whole, in their order.
const UNCODED: u16 = if cfg!(test) { 200 } else { u16::MAX };

#[derive(Default)]
pub(crate) struct CategoryPool {
    /// The cell that each code stands for, and the other way round.
    cells: Vec<Cell>,
    code_of: HashMap<Cell, u16>,
    codes: Vec<u16>,
    uncoded: Vec<Cell>,
    pending: Vec<Pending>,
    slots: Vec<u16>,
    /// Where each category ends in the four lists above.
    ends: Vec<[u32; 4]>,
}

impl CategoryPool {
    /// Sets aside address space for this many bytes of codes, so that growing never has to copy them.
    pub fn with_room(bytes: usize) -> Self {
        Self { codes: Vec::with_capacity(bytes / size_of::<u16>()), ..Self::default() }
    }

    pub fn clear(&mut self) {
        self.cells.clear();
        self.code_of.clear();
        self.codes.clear();
        self.uncoded.clear();
        self.pending.clear();
        self.slots.clear();
        self.ends.clear();
    }

    pub fn bytes(&self) -> usize {
        size_of_val(&*self.codes)
            + size_of_val(&*self.uncoded)
            + size_of_val(&*self.pending)
            + size_of_val(&*self.slots)
            + size_of_val(&*self.ends)
    }

    /// Categories are numbered in the order of these calls.
    pub fn push(&mut self, category: &Category) {
        for &cell in &category.cells {
            let code = self.code_of.get(&cell).copied().unwrap_or_else(|| self.new_code(cell));
            self.codes.push(code);
        }
        self.pending.extend(&category.pending);
        self.slots.extend(&category.slots);
        let ends = [self.codes.len(), self.uncoded.len(), self.pending.len(), self.slots.len()];
        self.ends.push(ends.map(|end| end as u32));
    }

    #[cold]
    fn new_code(&mut self, cell: Cell) -> u16 {
        let code = self.cells.len() as u16;
        if code == UNCODED {
            self.uncoded.push(cell);
        } else {
            self.cells.push(cell);
            self.code_of.insert(cell, code);
        }
        code
    }

    /// Makes `category` a copy of the one with this number, except that it does not tell which slots are open.
    pub fn copy_to(&self, number: usize, category: &mut Category) {
        let (starts, ends) =
            (number.checked_sub(1).map_or([0; 4], |before| self.ends[before]), self.ends[number]);
        let range = |list: usize| starts[list] as usize..ends[list] as usize;
        let (codes, known) = (&self.codes[range(0)], &self.cells[..]);
        category.cells.clear();
        category.cells.extend(codes.iter().map(|&code| *known.get(usize::from(code)).unwrap_or(&Cell::FREE)));
        // Uncoded cells are rare, so they stay out of the loop above.
        if !range(1).is_empty() {
            let places = category.cells.iter_mut().zip(codes).filter(|&(_, &code)| code == UNCODED);
            places.zip(&self.uncoded[range(1)]).for_each(|((place, _), &cell)| *place = cell);
        }
        self.pending[range(2)].clone_into(&mut category.pending);
        self.slots[range(3)].clone_into(&mut category.slots);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn categories_come_back_as_they_went_in_also_when_the_codes_run_out() {
        let category = |first: u64| Category {
            cells: (first..first + 150).map(|types| Cell::new(types, 0, 0)).collect(),
            slots: vec![first as u16],
            ..Category::default()
        };
        let (mut pool, mut copy) = (CategoryPool::default(), Category::default());
        let categories = [1, 100, 190, 1].map(category);
        categories.iter().for_each(|category| pool.push(category));
        assert!(!pool.uncoded.is_empty());
        for (number, category) in categories.iter().enumerate() {
            pool.copy_to(number, &mut copy);
            assert_eq!(&copy, category);
        }
    }
}
