//! The gradients of the blocks: `forward.rs` in reverse.

use std::ops::Range;

use super::parameters::FloatWeights;
use crate::network::forward::{
    BlockValues, NEGLIGIBLE, Normalized, Pass, Site, Step, Trace, Weights, rows_at, split_gates,
};
use crate::network::layout::{Direction, GUESSED_HEAD, Layout, Mixer};
use crate::network::matrix::Matrix;
use crate::network::pairs::{PairColumns, Route, distance_class};
use crate::network::simd::{add_scaled, dot, multiply, tanh, vectorized};

/// The weight in the loss of a graph block's guess at the heads.
pub(super) const GUESS_WEIGHT: f32 = 0.3;

/// The gradient of the loss for the values of a [`Pass`].
#[derive(Default)]
pub(super) struct Backward {
    pub words: Matrix,
    pub pairs: Matrix,
    pub input: Matrix,
    stream: Matrix,
    normalized: Matrix,
    mixed: Matrix,
    columns: Matrix,
    step: Step,
}

impl Backward {
    /// From `words` and `pairs` back to `input`. `first_heads` has the right row for each row, if known.
    /// This uses up the values of the pass.
    pub fn run(
        &mut self,
        layout: &Layout,
        pass: &mut Pass,
        first_heads: &[Option<usize>],
        weights: &mut FloatWeights,
    ) {
        weights.learn(layout.words, &pass.last.thinned, &self.words);
        weights.learn(layout.pairs, &pass.last.thinned, &self.pairs);
        weights.send_back(layout.words, &self.words, &mut self.normalized);
        weights.add_back(layout.pairs, &self.pairs, &mut self.normalized);
        self.stream.zero(self.normalized.rows, self.normalized.width);
        self.join_stream(&pass.last, layout.blocks.len(), weights);

        for (number, (block, values)) in layout.blocks.iter().zip(&mut pass.blocks).enumerate().rev() {
            weights.learn(block.output, &values.mixed, &self.stream);
            weights.send_back(block.output, &self.stream, &mut self.mixed);
            weights.drop_out(Site::Mixed(number), &mut self.mixed);
            match block.mixer {
                Mixer::Recurrent(directions) => {
                    self.normalized.values.fill(0.0);
                    for (direction, trace) in directions.into_iter().enumerate().zip(&mut values.traces) {
                        self.recur(direction, trace, &pass.sentences, weights);
                        weights.learn(direction.1.recurrent, &trace.earlier_states, &trace.gates);
                        weights.learn(direction.1.input, &values.input.thinned, &trace.gates);
                        weights.add_back(direction.1.input, &trace.gates, &mut self.normalized);
                    }
                }
                Mixer::Graph(layer) => {
                    vectorized!(self.pass_messages(values, &pass.sentences, first_heads));
                    weights.learn(layer, &values.input.thinned, &self.columns);
                    weights.send_back(layer, &self.columns, &mut self.normalized);
                }
                Mixer::FeedForward(layer) => {
                    vectorized!(for (gradient, &value) in
                        self.mixed.values.iter_mut().zip(&*values.mixed.values)
                    {
                        *gradient *= f32::from(value > 0.0);
                    });
                    weights.learn(layer, &values.input.thinned, &self.mixed);
                    weights.send_back(layer, &self.mixed, &mut self.normalized);
                }
            }
            self.join_stream(&values.input, number, weights);
        }

        weights.learn(layout.input, &pass.input, &self.stream);
        weights.send_back(layout.input, &self.stream, &mut self.input);
        weights.drop_out(Site::Input, &mut self.input);
    }

    fn join_stream(&mut self, values: &Normalized, block: usize, weights: &FloatWeights) {
        weights.drop_out(Site::Normalized(block), &mut self.normalized);
        vectorized!(for (row, &factor) in values.factors.iter().enumerate() {
            let (gradient, value) = (self.normalized.row(row), values.whole.row(row));
            let along = dot(gradient, value) / value.len() as f32;
            add_scaled(self.stream.row_mut(row), factor, gradient);
            add_scaled(self.stream.row_mut(row), -factor * along, value);
        });
    }

    /// Replaces the gates in `trace` by their gradients.
    fn recur(
        &mut self,
        (direction, layers): (usize, Direction),
        trace: &mut Trace,
        sentences: &[Range<usize>],
        weights: &mut FloatWeights,
    ) {
        let (step, width) = (&mut self.step, layers.recurrent.inputs);
        let no_cell = vec![0.0; width];
        step.cells.zero(sentences.len(), width);
        step.states.reshape(0, width);
        for time in (0..sentences.first().map_or(0, Range::len)).rev() {
            let rows = rows_at(sentences, direction, time);
            step.gates.reshape(rows.len(), 4 * width);
            vectorized!(for (sentence, row) in rows.enumerate() {
                let state = &mut self.mixed.row_mut(row)[direction * width..][..width];
                if sentence < step.states.rows {
                    add_scaled(state, 1.0, step.states.row(sentence));
                }
                let earlier = if time == 0 { &no_cell } else { trace.cells.row(row + 2 * direction - 1) };
                let (gates, cell) = (trace.gates.row_mut(row), step.cells.row_mut(sentence));
                retreat(split_gates(gates, width), [earlier, trace.cells.row(row)], state, cell);
                step.gates.row_mut(sentence).copy_from_slice(gates);
            });
            if time > 0 {
                weights.send_back(layers.recurrent, &step.gates, &mut step.states);
            }
        }
    }

    #[inline(always)]
    fn pass_messages(
        &mut self,
        values: &BlockValues,
        sentences: &[Range<usize>],
        first_heads: &[Option<usize>],
    ) {
        self.columns.zero(values.columns.rows, values.columns.width);
        let (mut guesses, mut scores) = (&values.guesses[..], Vec::new());
        for sentence in sentences {
            for dependent in sentence.clone() {
                let heads;
                (heads, guesses) = guesses.split_at(sentence.len());
                scores.clear();
                scores.resize(sentence.len(), 0.0);
                for ((head, &probability), score) in sentence.clone().zip(heads).zip(&mut scores) {
                    if head != dependent && probability > NEGLIGIBLE {
                        for route in Route::both(dependent, head) {
                            let received = &self.mixed.row(route.receiver)[route.columns.clone()];
                            *score += dot(received, &values.columns.row(route.sender)[route.sent()]);
                            add_scaled(
                                &mut self.columns.row_mut(route.sender)[route.sent()],
                                probability,
                                received,
                            );
                        }
                    }
                }
                let mean = dot(&scores, heads);
                multiply(&mut scores, heads);
                add_scaled(&mut scores, -mean, heads);
                if let Some(head) = first_heads[dependent] {
                    add_scaled(&mut scores, GUESS_WEIGHT, heads);
                    scores[head - sentence.start] -= GUESS_WEIGHT;
                }
                pair_gradients(
                    GUESSED_HEAD,
                    &values.columns,
                    (dependent, sentence),
                    &scores,
                    &mut self.columns,
                );
            }
        }
    }
}

/// One LSTM step in reverse. `cell` carries the gradient of the cell from step to step.
#[inline(always)]
fn retreat(gates: [&mut [f32]; 4], cells: [&[f32]; 2], state: &[f32], cell: &mut [f32]) {
    const LANES: usize = 16;
    let [inputs, forgets, outputs, candidates] = gates.map(|gate| gate.as_chunks_mut::<LANES>().0);
    let [earlier, later, state] = [cells[0], cells[1], state].map(|values| values.as_chunks::<LANES>().0);
    for (chunk, cell) in cell.as_chunks_mut::<LANES>().0.iter_mut().enumerate() {
        // Copies, so that the compiler need not fear overlap.
        let [mut input, mut forget, mut output, mut candidate, mut carried] =
            [inputs[chunk], forgets[chunk], outputs[chunk], candidates[chunk], *cell];
        let [earlier, later, state] = [earlier[chunk], later[chunk], state[chunk]];
        for at in 0..LANES {
            let squashed = tanh(later[at]);
            let total = carried[at] + state[at] * output[at] * (1.0 - squashed * squashed);
            carried[at] = total * forget[at];
            output[at] *= state[at] * squashed * (1.0 - output[at]);
            forget[at] *= total * earlier[at] * (1.0 - forget[at]);
            (input[at], candidate[at]) = (
                total * candidate[at] * input[at] * (1.0 - input[at]),
                total * input[at] * (1.0 - candidate[at] * candidate[at]),
            );
        }
        [inputs[chunk], forgets[chunk], outputs[chunk], candidates[chunk], *cell] =
            [input, forget, output, candidate, carried];
    }
}

/// The reverse of [`PairColumns::score`].
#[inline(always)]
pub(super) fn pair_gradients(
    columns: PairColumns,
    words: &Matrix,
    (dependent, sentence): (usize, &Range<usize>),
    scores: &[f32],
    gradients: &mut Matrix,
) {
    for (head, &score) in sentence.clone().zip(scores) {
        if score.abs() > NEGLIGIBLE / 10.0 {
            let (class, factor) = (distance_class(dependent, head), score * columns.factor());
            let below = gradients.row_mut(dependent);
            add_scaled(&mut below[columns.query()], factor, &words.row(head)[columns.key()]);
            below[columns.dependent_distances() + class] += score;
            let above = gradients.row_mut(head);
            add_scaled(&mut above[columns.key()], factor, &words.row(dependent)[columns.query()]);
            above[columns.head_distances() + class] += score;
        }
    }
}
