//! Runs rule programs on categories.

use super::category::{Category, Extractor, MAX_SLOTS, Pending};
use super::heap::{Cell, Clash, Heap, Types};
use super::program::{Effect, Need, Op, Program};

/// Within one step, nodes are numbered: the slots of the left input, those of the right input from
/// [`MAX_SLOTS`], and the phrases that the step makes from here.
pub(crate) const FIRST_NEW_NODE: usize = 2 * MAX_SLOTS;
pub(crate) const MAX_NODES: usize = 32;
/// Bounds the alternatives tried in one application, whatever the grammar.
const MAX_CHOICES: usize = 4_000_000;

/// One way in which a rule applies.
pub(crate) struct Outcome<'a> {
    pub category: &'a Category,
    /// The node in each slot of `category`.
    pub sources: &'a [u8],
    /// The phrases made and the dependencies completed, phrases first.
    pub effects: &'a [Effect<u8>],
}

/// The failure that came furthest.
#[derive(Clone, Debug)]
pub(super) struct Failure {
    pub op: usize,
    pub clash: Clash,
}

/// A heap with the scratch space to apply rules on it.
#[derive(Default)]
pub(crate) struct Machine {
    heap: Heap,
    registers: Vec<usize>,
    /// Effects on heap cells, those that the inputs left pending included.
    effects: Vec<Effect<u16>>,
    new_nodes: usize,
    choices: usize,
    /// Whether to keep [`Machine::failure`].
    diagnose: bool,
    failure: Option<Failure>,
    /// Whether `otherwise` is always tried. The inputs then stand for any daughters, some of which would need it.
    tries_fallbacks: bool,
    extractor: Extractor,
    pending: Vec<Pending>,
    completed: Vec<Effect<u8>>,
}

type Solved<'a> = &'a mut dyn FnMut(&mut Machine, usize);

impl Machine {
    /// Applies `programs[0]` to the inputs, each given with the number of its first node, and every
    /// further program to the result of the one before.
    pub fn apply<'a>(
        &mut self,
        programs: &[&Program],
        inputs: impl IntoIterator<Item = (&'a Category, usize)>,
        mut found: impl FnMut(Outcome),
    ) {
        self.load(programs, inputs.into_iter());
        self.start(programs, 0, &mut |machine, mother| {
            if machine.complete() && machine.extractor.extract(&machine.heap, mother, &mut machine.pending) {
                let Extractor { category, sources, .. } = &machine.extractor;
                found(Outcome { category, sources, effects: &machine.completed });
            }
        });
    }

    /// While a solution is shown: the heap, the registers and the effects.
    pub(super) fn state(&self) -> (&[Cell], &[usize], &[Effect<u16>]) {
        (&self.heap.cells, &self.registers, &self.effects)
    }

    pub(super) fn ran_out_of_choices(&self) -> bool {
        self.choices > MAX_CHOICES
    }

    /// Whether the unary rule `second` can apply to a result of the unary rule `first`.
    pub(super) fn feeds(&mut self, first: &Program, second: &Program) -> bool {
        let mut possible = false;
        self.solve(&[first, second], &[(&Category::unconstrained(), 0)], &mut |_, _| possible = true);
        possible
    }

    pub(super) fn diagnose(
        &mut self,
        program: &Program,
        inputs: &[(&Category, usize)],
        solved: Solved,
    ) -> Option<Failure> {
        self.diagnose = true;
        self.solve(&[program], inputs, solved);
        self.diagnose = false;
        self.failure.take()
    }

    fn solve(&mut self, programs: &[&Program], inputs: &[(&Category, usize)], solved: Solved) {
        self.load(programs, inputs.iter().copied());
        self.tries_fallbacks = true;
        self.start(programs, 0, solved);
        self.tries_fallbacks = false;
    }

    /// Copies the inputs to the heap.
    fn load<'a>(&mut self, programs: &[&Program], inputs: impl Iterator<Item = (&'a Category, usize)>) {
        self.heap.clear();
        self.effects.clear();
        (self.new_nodes, self.choices) = (0, 0);
        let registers = programs.iter().map(|program| program.registers).sum();
        self.registers.resize(self.registers.len().max(registers), 0);
        for (index, (category, first_node)) in inputs.enumerate() {
            let root = self.heap.load(&category.cells);
            self.registers[index + 1] = root;
            for (slot, &cell) in category.slots.iter().enumerate() {
                self.heap.cells[root + usize::from(cell)] = Cell::bound(first_node + slot);
            }
            self.effects.extend(category.pending.iter().map(|&Pending { mother, rel, daughter, need }| {
                Effect::Attach { mother: mother + root as u16, rel, daughter: daughter + root as u16, need }
            }));
        }
    }

    fn start(&mut self, programs: &[&Program], base: usize, solved: Solved) {
        for &variable in &programs[0].variables {
            self.registers[base + usize::from(variable)] = self.heap.push(Cell::FREE);
        }
        self.run(programs, base, 0, solved);
    }

    fn run(&mut self, programs: &[&Program], base: usize, mut at: usize, solved: Solved) {
        while let Some(op) = programs[0].ops.get(at) {
            at += 1;
            match *op {
                Op::Jump(to) => at = usize::from(to),
                Op::Choice(otherwise) => {
                    if !self.run_and_undo(programs, base, at, solved) {
                        return;
                    }
                    at = usize::from(otherwise);
                }
                Op::Attempt { held, otherwise } => {
                    let held = base + usize::from(held);
                    self.registers[held] = 0;
                    if !self.run_and_undo(programs, base, at, solved)
                        || (self.registers[held] != 0 && !self.tries_fallbacks)
                    {
                        return;
                    }
                    at = usize::from(otherwise);
                }
                Op::Held(held) => self.registers[base + usize::from(held)] = 1,
                _ if self.execute(op, base) => {}
                _ => {
                    if self.diagnose && self.failure.as_ref().is_none_or(|failure| failure.op < at - 1) {
                        self.failure = Some(Failure { op: at - 1, clash: self.heap.clash.clone() });
                    }
                    return;
                }
            }
        }
        let mother = self.registers[base];
        if programs.len() == 1 {
            solved(self, mother);
        } else {
            let next = base + programs[0].registers;
            self.registers[next + 1] = mother;
            self.start(&programs[1..], next, solved);
        }
    }

    /// Tries one alternative. `false` if too many have been tried.
    #[inline]
    fn run_and_undo(&mut self, programs: &[&Program], base: usize, at: usize, solved: Solved) -> bool {
        self.choices += 1;
        if self.choices > MAX_CHOICES {
            return false;
        }
        let (checkpoint, effects, new_nodes) = (self.heap.checkpoint(), self.effects.len(), self.new_nodes);
        self.run(programs, base, at, solved);
        self.heap.undo(checkpoint);
        self.effects.truncate(effects);
        self.new_nodes = new_nodes;
        true
    }

    #[inline]
    fn execute(&mut self, op: &Op, base: usize) -> bool {
        let cell = |register: u16| self.registers[base + usize::from(register)];
        match *op {
            Op::Feature { to, from, domain, arity, slot } => {
                let Some(first) = self.heap.features(cell(from), domain, arity.into()) else { return false };
                self.registers[base + usize::from(to)] = first + usize::from(slot);
                true
            }
            Op::Restrict(register, types) => self.heap.restrict(cell(register), types),
            Op::Unify(left, right) => self.heap.unify(cell(left), cell(right)),
            Op::Share { left, right, domain, arity, slots } => {
                self.share(cell(left), cell(right), domain, arity, slots)
            }
            Op::Effect(Effect::Phrase { node, cat, rel, head }) => {
                let new = self.heap.push(Cell::bound(FIRST_NEW_NODE + self.new_nodes));
                self.new_nodes += 1;
                self.effects.push(Effect::Phrase { node: new as u16, cat, rel, head: cell(head) as u16 });
                FIRST_NEW_NODE + self.new_nodes <= MAX_NODES && self.heap.unify(cell(node), new)
            }
            Op::Effect(Effect::Attach { mother, rel, daughter, need }) => {
                let (mother, daughter) = (cell(mother) as u16, cell(daughter) as u16);
                self.effects.push(Effect::Attach { mother, rel, daughter, need });
                true
            }
            Op::Effect(Effect::Label { node, cat }) => {
                self.effects.push(Effect::Label { node: cell(node) as u16, cat });
                true
            }
            Op::Effect(Effect::Note(note)) => {
                self.effects.push(Effect::Note(note));
                true
            }
            Op::Effect(Effect::Relax(relaxation)) => {
                self.effects.push(Effect::Relax(relaxation));
                true
            }
            Op::Choice(_) | Op::Attempt { .. } | Op::Held(_) | Op::Jump(_) => true,
        }
    }

    fn share(&mut self, left: usize, right: usize, domain: Types, arity: u8, mut slots: u64) -> bool {
        let Some(left) = self.heap.features(left, domain, arity.into()) else { return false };
        let Some(right) = self.heap.features(right, domain, arity.into()) else { return false };
        while slots != 0 {
            let slot = slots.trailing_zeros() as usize;
            if !self.heap.unify_features(left + slot, right + slot) {
                self.heap.clash.path.push((domain, slot));
                return false;
            }
            slots &= slots - 1;
        }
        true
    }

    /// Divides the effects into completed and pending ones. Fails if a new phrase has no head yet.
    fn complete(&mut self) -> bool {
        let heap = &self.heap;
        let resolve = |cell: u16| heap.resolve(cell.into());
        let number = |cell: u16| heap.cells[resolve(cell)].node_number().map(|number| number as u8);
        self.completed.clear();
        self.pending.clear();
        for effect in &self.effects {
            if let Effect::Phrase { node, cat, rel, head } = *effect {
                match (number(node), number(head)) {
                    (Some(node), Some(head)) if head < node => {
                        self.completed.push(Effect::Phrase { node, cat, rel, head })
                    }
                    _ => return false,
                }
            }
        }
        for effect in &self.effects {
            match *effect {
                Effect::Attach { mother, rel, daughter, need } => match (number(mother), number(daughter)) {
                    (Some(mother), Some(daughter)) => {
                        let attach = Effect::Attach { mother, rel, daughter, need: Need::Required };
                        if !self.completed.contains(&attach) {
                            self.completed.push(attach);
                        }
                    }
                    _ => {
                        let (mother, daughter) = (resolve(mother) as u16, resolve(daughter) as u16);
                        self.pending.push(Pending { mother, rel, daughter, need });
                    }
                },
                Effect::Label { node, cat } => {
                    self.completed.extend(number(node).map(|node| Effect::Label { node, cat }))
                }
                Effect::Note(note) => self.completed.push(Effect::Note(note)),
                Effect::Relax(relaxation) => self.completed.push(Effect::Relax(relaxation)),
                Effect::Phrase { .. } => {}
            }
        }
        true
    }
}
