//! The pass from inputs to outputs, shared by parsing (eight-bit weights) and training (floats).

use std::ops::Range;
use std::time::Instant;

use super::layout::{Block, Direction, GUESSED_HEAD, Layout, Linear, MESSAGE_WIDTH, Mixer};
use super::matrix::Matrix;
use super::pairs::Route;
use super::simd::{add_scaled, normalize, sigmoid, tanh, vectorized};

/// Where training drops values out; the number tells blocks apart.
#[derive(Clone, Copy)]
pub(crate) enum Site {
    Input,
    Normalized(usize),
    Mixed(usize),
}

pub(crate) trait Weights {
    fn apply(&mut self, layer: Linear, input: &Matrix, output: &mut Matrix);

    fn drop_out(&self, _site: Site, _values: &mut Matrix) {}
}

/// The words' vectors as a block or the output layers read them.
#[derive(Default)]
pub(crate) struct Normalized {
    pub whole: Matrix,
    pub factors: Vec<f32>,
    pub thinned: Matrix,
}

impl Normalized {
    fn set(&mut self, stream: &Matrix, weights: &impl Weights, block: usize, keeps_values: bool) {
        self.thinned.copy_from(stream);
        self.factors.resize(stream.rows, 0.0);
        vectorized!(for (row, factor) in self.factors.iter_mut().enumerate() {
            *factor = normalize(self.thinned.row_mut(row));
        });
        if keeps_values {
            self.whole.copy_from(&self.thinned);
        }
        weights.drop_out(Site::Normalized(block), &mut self.thinned);
    }
}

/// One direction of an LSTM, a row for each word.
#[derive(Default)]
pub(crate) struct Trace {
    /// The input, forget and output gates and the candidate, after their activation.
    pub gates: Matrix,
    pub cells: Matrix,
    pub earlier_states: Matrix,
}

#[derive(Default)]
pub(crate) struct BlockValues {
    pub input: Normalized,
    pub traces: [Trace; 2],
    /// A graph block's columns, and its head probabilities for one word after another.
    pub columns: Matrix,
    pub guesses: Vec<f32>,
    pub mixed: Matrix,
}

/// An LSTM's values at one step, a row for each sentence that is not over.
#[derive(Default)]
pub(crate) struct Step {
    pub states: Matrix,
    pub cells: Matrix,
    pub gates: Matrix,
}

/// The values of a pass over a batch, a row for each word.
#[derive(Default)]
pub(crate) struct Pass {
    /// The rows of each sentence, longest sentence first.
    pub sentences: Vec<Range<usize>>,
    pub input: Matrix,
    /// Whether every block keeps its values for the backward pass, or all share one set.
    pub keeps_values: bool,
    pub blocks: Vec<BlockValues>,
    pub last: Normalized,
    pub words: Matrix,
    pub pairs: Matrix,
    stream: Matrix,
    change: Matrix,
    step: Step,
}

/// The rows that an LSTM reads at a step; direction 1 goes from right to left.
pub(crate) fn rows_at(
    sentences: &[Range<usize>],
    direction: usize,
    step: usize,
) -> impl ExactSizeIterator<Item = usize> {
    let active = &sentences[..sentences.partition_point(|sentence| sentence.len() > step)];
    active.iter().map(move |rows| if direction == 0 { rows.start + step } else { rows.end - 1 - step })
}

/// A row of gates as its four parts.
#[inline(always)]
pub(crate) fn split_gates(gates: &mut [f32], width: usize) -> [&mut [f32]; 4] {
    let (input, rest) = gates.split_at_mut(width);
    let (forget, rest) = rest.split_at_mut(width);
    let (output, candidate) = rest.split_at_mut(width);
    [input, forget, output, &mut candidate[..width]]
}

/// `None` once the deadline has passed.
pub(crate) fn in_time(deadline: Option<Instant>) -> Option<()> {
    deadline.is_none_or(|deadline| crate::base::clock::now() < deadline).then_some(())
}

impl Pass {
    /// Fills `words` and `pairs` from `input`; `None` if the deadline passes first.
    pub fn run(
        &mut self,
        layout: &Layout,
        weights: &mut impl Weights,
        deadline: Option<Instant>,
    ) -> Option<()> {
        self.blocks.resize_with(if self.keeps_values { layout.blocks.len() } else { 1 }, Default::default);
        weights.drop_out(Site::Input, &mut self.input);
        weights.apply(layout.input, &self.input, &mut self.stream);
        for (number, block) in layout.blocks.iter().enumerate() {
            self.block(number, block, weights, deadline)?;
        }
        in_time(deadline)?;
        self.last.set(&self.stream, weights, layout.blocks.len(), self.keeps_values);
        weights.apply(layout.words, &self.last.thinned, &mut self.words);
        in_time(deadline)?;
        weights.apply(layout.pairs, &self.last.thinned, &mut self.pairs);
        in_time(deadline)
    }

    fn block(
        &mut self,
        number: usize,
        block: &Block,
        weights: &mut impl Weights,
        deadline: Option<Instant>,
    ) -> Option<()> {
        in_time(deadline)?;
        let values = &mut self.blocks[if self.keeps_values { number } else { 0 }];
        values.input.set(&self.stream, weights, number, self.keeps_values);
        match block.mixer {
            Mixer::Recurrent(directions) => {
                values.mixed.reshape(self.stream.rows, block.output.inputs);
                for direction in directions.into_iter().enumerate() {
                    values.recur(
                        direction,
                        &self.sentences,
                        weights,
                        &mut self.step,
                        self.keeps_values,
                        deadline,
                    )?;
                }
            }
            Mixer::Graph(layer) => {
                weights.apply(layer, &values.input.thinned, &mut values.columns);
                vectorized!(values.pass_messages(&self.sentences, deadline))?;
            }
            Mixer::FeedForward(layer) => {
                weights.apply(layer, &values.input.thinned, &mut values.mixed);
                vectorized!(values.mixed.values.iter_mut().for_each(|value| *value = value.max(0.0)));
            }
        }
        weights.drop_out(Site::Mixed(number), &mut values.mixed);
        weights.apply(block.output, &values.mixed, &mut self.change);
        vectorized!(add_scaled(&mut self.stream.values, 1.0, &self.change.values));
        Some(())
    }
}

impl BlockValues {
    fn recur(
        &mut self,
        (direction, layers): (usize, Direction),
        sentences: &[Range<usize>],
        weights: &mut impl Weights,
        step: &mut Step,
        keeps_values: bool,
        deadline: Option<Instant>,
    ) -> Option<()> {
        let (trace, width) = (&mut self.traces[direction], layers.recurrent.inputs);
        weights.apply(layers.input, &self.input.thinned, &mut trace.gates);
        trace.cells.reshape(trace.gates.rows, width);
        trace.earlier_states.reshape(trace.gates.rows, width);
        step.states.zero(sentences.len(), width);
        step.cells.zero(sentences.len(), width);
        for time in 0..sentences.first().map_or(0, Range::len) {
            in_time(deadline)?;
            let rows = rows_at(sentences, direction, time);
            step.states.reshape(rows.len(), width);
            weights.apply(layers.recurrent, &step.states, &mut step.gates);
            vectorized!(for (sentence, row) in rows.enumerate() {
                let (state, cell) = (step.states.row_mut(sentence), step.cells.row_mut(sentence));
                if keeps_values {
                    trace.earlier_states.row_mut(row).copy_from_slice(state);
                }
                advance(trace.gates.row_mut(row), step.gates.row(sentence), cell, state);
                if keeps_values {
                    trace.cells.row_mut(row).copy_from_slice(cell);
                }
                self.mixed.row_mut(row)[direction * width..][..width].copy_from_slice(state);
            });
        }
        Some(())
    }

    /// Guesses each word's head, and tells each word of its likely head and dependents.
    #[inline(always)]
    fn pass_messages(&mut self, sentences: &[Range<usize>], deadline: Option<Instant>) -> Option<()> {
        self.mixed.zero(self.columns.rows, MESSAGE_WIDTH);
        self.guesses.clear();
        for sentence in sentences {
            for dependent in sentence.clone() {
                in_time(deadline)?;
                let start = self.guesses.len();
                self.guesses.resize(start + sentence.len(), 0.0);
                let heads = &mut self.guesses[start..];
                GUESSED_HEAD.probabilities(&self.columns, dependent, sentence, heads);
                for (head, &probability) in sentence.clone().zip(&*heads) {
                    if head != dependent && probability > NEGLIGIBLE {
                        for route in Route::both(dependent, head) {
                            route.deliver(probability, &self.columns, &mut self.mixed);
                        }
                    }
                }
            }
        }
        Some(())
    }
}

/// Pairs with a smaller probability or gradient are skipped; most are.
pub(crate) const NEGLIGIBLE: f32 = 1e-4;

#[inline(always)]
fn advance(gates: &mut [f32], recurrent: &[f32], cell: &mut [f32], state: &mut [f32]) {
    let width = cell.len();
    let (switches, candidates) = gates.split_at_mut(3 * width);
    for (gate, recurrent) in switches.iter_mut().zip(recurrent) {
        *gate = sigmoid(*gate + recurrent);
    }
    for (candidate, recurrent) in candidates.iter_mut().zip(&recurrent[3 * width..]) {
        *candidate = tanh(*candidate + recurrent);
    }
    let ([input, forget, output, candidate], state) = (split_gates(gates, width), &mut state[..width]);
    for at in 0..width {
        cell[at] = forget[at] * cell[at] + input[at] * candidate[at];
        state[at] = output[at] * tanh(cell[at]);
    }
}
