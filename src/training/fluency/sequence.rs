//! Training the sequence model on the orders that fields had.

use std::borrow::Cow;
use std::cmp::Reverse;

use hashbrown::HashMap;

use crate::dutch::generation::Shape;
use crate::dutch::generation::field::{Lemmas, Member, Style, fields_of};
use crate::dutch::generation::sequence::{
    FEATURE_WIDTH, FEATURES_FROM, LAYERS, Part, SITUATIONS, STEP_WIDTH, SequenceModel, Step, rectify,
    write_input,
};
use crate::network::int8::Layer;
use crate::network::simd::{add_scaled, dot, scale, softmax, vectorized};
use crate::network::table::{Key, Table};
use crate::network::vectors::Vectors;
use crate::training::network::gemm::{Gemm, Packed, Precision};
use crate::training::network::optimizer::{Optimizer, rms_step};
use crate::training::network::parameters::Dense;
use crate::training::network::random::Random;

/// The commonest features have a vector.
const FEATURE_ROWS: usize = 7000;
/// One in this many of the plain noun phrases is learned from.
const PLAIN_EVERY: usize = 5;
const FIELDS_IN_BATCH: usize = 512;
const RATE: f32 = 0.005;
/// The rates of feature vectors and of the other small weights, relative to that of the matrices.
const FEATURE_RATE: f32 = 3.0;
const SMALL_RATE: f32 = 0.5;
const DECAY: f32 = 0.05;
const FIRST_DEVIATION: f32 = 0.1;
const SEED: u64 = 19;

/// The members of a field, and the order that they had.
type Example = (Box<[Member]>, Box<[usize]>);

pub(super) struct Examples<'a> {
    vectors: &'a Vectors,
    lemmas: Lemmas<'a>,
    fields: Vec<Example>,
    random: Random,
}

impl<'a> Examples<'a> {
    pub fn new(vectors: &'a Vectors) -> Self {
        Self { vectors, lemmas: Lemmas::new(vectors), fields: Vec::new(), random: Random::new(SEED, 0) }
    }

    pub fn add(&mut self, shape: &Shape, style: Style) {
        for field in fields_of(shape, style, &mut self.lemmas) {
            if (!field.is_plain(shape) || self.random.below(PLAIN_EVERY) == 0)
                && let Some(order) = field.order(|node| shape.position(node))
            {
                self.fields.push((field.members.into(), order.into()));
            }
        }
    }

    pub fn len(&self) -> usize {
        self.fields.len()
    }

    fn commonest_features(&self) -> Vec<Key> {
        let mut counts: HashMap<Key, u32> = HashMap::new();
        for member in self.fields.iter().flat_map(|(members, _)| members) {
            member.features.as_flattened().iter().for_each(|&key| *counts.entry(key).or_default() += 1);
        }
        let mut counted: Vec<(Key, u32)> = counts.into_iter().filter(|&(key, _)| key != 0).collect();
        counted.sort_unstable_by_key(|&(key, count)| (Reverse(count), key));
        counted.into_iter().take(FEATURE_ROWS).map(|(key, _)| key).collect()
    }

    /// `report` gets the mean loss of a field in each pass.
    pub fn model(&mut self, passes: usize, report: impl Fn(f32)) -> SequenceModel {
        let keys = self.commonest_features();
        let mut learner = Learner::new(&keys, Precision::fastest(), &mut self.random);
        let (batches, mut done) = (passes * self.fields.len().div_ceil(FIELDS_IN_BATCH), 0);
        for _ in 0..passes {
            self.random.shuffle(&mut self.fields);
            let mut total = 0.0;
            for batch in self.fields.chunks(FIELDS_IN_BATCH) {
                total += learner.learn(batch, &self.lemmas);
                learner.update(RATE * (1.0 - done as f32 / batches as f32));
                done += 1;
            }
            report(total / self.fields.len().max(1) as f32);
        }
        let mut rows = Vec::new();
        for (&key, row) in keys.iter().zip(learner.features.values.chunks_exact(FEATURE_WIDTH)) {
            Table::encode_row(&mut rows, key, row);
        }
        SequenceModel {
            vectors: self.vectors.clone(),
            features: Table::new(FEATURE_WIDTH, Cow::Owned(rows)).expect("whole rows were written"),
            layers: learner.layers.iter().map(|[it, ..]| Layer::quantize(&it.matrix, &it.biases)).collect(),
            situations: learner.situations.values,
            verdict: learner.verdict.values,
        }
    }
}

/// Weights that are not those of a layer.
struct Weights {
    values: Vec<f32>,
    gradients: Vec<f32>,
    squares: Vec<f32>,
}

impl Weights {
    fn new(count: usize, random: &mut Random) -> Self {
        let values = random.values(count, FIRST_DEVIATION);
        Self { values, gradients: vec![0.0; count], squares: vec![0.0; count] }
    }

    #[inline(always)]
    fn update(&mut self, rate: f32) {
        scale(&mut self.values, 1.0 - rate * DECAY);
        rms_step(&mut self.values, &mut self.gradients, &mut self.squares, rate);
    }
}

struct Learner {
    /// For each layer its weights, their gradients and their momentum.
    layers: [[Dense; 3]; LAYERS.len()],
    features: Weights,
    /// Where each feature's vector starts.
    starts: HashMap<Key, usize>,
    situations: Weights,
    verdict: Weights,
    gemm: Gemm,
    packed: Packed,
    optimizer: Optimizer,
    /// For each layer, a row for each member or candidate of the batch.
    inputs: [Vec<f32>; LAYERS.len()],
    /// The same for what is not the next layer's input, and for the gradients on the way back.
    outputs: Vec<f32>,
    slopes: Vec<f32>,
}

/// Each step with a choice, and where the vectors of its field's members start. The first candidate is right.
#[inline(always)]
fn steps(batch: &[Example]) -> impl Iterator<Item = (Step<'_>, usize)> {
    let mut next = 0;
    batch.iter().flat_map(move |(members, order)| {
        let start = Part::Candidate.of(next);
        next += members.len();
        (1..order.len() - 1)
            .map(move |at| (Step { members, placed: &order[..at], waiting: &order[at..] }, start))
    })
}

/// Takes slopes back through [`rectify`].
#[inline(always)]
fn pass_active(slopes: &mut [f32], values: &[f32]) {
    slopes.iter_mut().zip(values).for_each(|(slope, &value)| *slope = if value > 0.0 { *slope } else { 0.0 });
}

impl Learner {
    fn new(keys: &[Key], precision: Precision, random: &mut Random) -> Self {
        let layers = LAYERS.map(|layer| {
            // A step adds up many outputs of the second layer.
            let spread = if layer.index == 1 { 0.3 } else { 1.0 } / (layer.inputs as f32).sqrt();
            [spread, 0.0, 0.0].map(|deviation| Dense {
                matrix: random.values(layer.inputs * layer.outputs, deviation),
                biases: vec![0.0; layer.outputs],
            })
        });
        let (packed, inputs, outputs, slopes) = Default::default();
        Self {
            layers,
            features: Weights::new(keys.len() * FEATURE_WIDTH, random),
            starts: keys.iter().copied().zip((0..).step_by(FEATURE_WIDTH)).collect(),
            situations: Weights::new(SITUATIONS * STEP_WIDTH, random),
            verdict: Weights::new(STEP_WIDTH, random),
            gemm: Gemm::new(precision),
            packed,
            optimizer: Optimizer::new(precision),
            inputs,
            outputs,
            slopes,
        }
    }

    /// From a layer's inputs to `outputs`.
    fn forward(&mut self, layer: usize) {
        let ([weights, ..], size) = (&self.layers[layer], LAYERS[layer]);
        self.outputs.resize(self.inputs[layer].len() / size.inputs * size.outputs, 0.0);
        self.gemm.pack(&weights.matrix, size.outputs, &mut self.packed);
        self.gemm.multiply(&self.inputs[layer], &self.packed, Some(&weights.biases), &mut self.outputs);
    }

    /// From the slopes of a layer's outputs, in `outputs`, to `slopes` for its inputs from number `first` on.
    fn backward(&mut self, layer: usize, first: usize) {
        let ([weights, gradients, _], size) = (&mut self.layers[layer], LAYERS[layer]);
        let sides = ((&self.inputs[layer][..], size.inputs), (&self.outputs[..], size.outputs));
        self.gemm.add_transposed(sides.0, sides.1, &mut gradients.matrix);
        vectorized!(for row in self.outputs.chunks_exact(size.outputs) {
            add_scaled(&mut gradients.biases, 1.0, row);
        });
        let zeros = vec![0.0; size.inputs - first];
        self.slopes.resize(self.outputs.len() / size.outputs * zeros.len(), 0.0);
        self.gemm.pack_transposed(&weights.matrix[first * size.outputs..], size.outputs, &mut self.packed);
        self.gemm.multiply(&self.outputs, &self.packed, Some(&zeros), &mut self.slopes);
    }

    /// Adds the gradients of a batch, and gives its loss.
    fn learn(&mut self, batch: &[Example], lemmas: &Lemmas) -> f32 {
        let members = || batch.iter().flat_map(|(members, _)| members);
        self.inputs[0].resize(members().count() * LAYERS[0].inputs, 0.0);
        vectorized!(
            for (member, input) in members().zip(self.inputs[0].chunks_exact_mut(LAYERS[0].inputs)) {
                let add_feature = |key: Key, sum: &mut [f32]| {
                    if let Some(&start) = self.starts.get(&key) {
                        add_scaled(sum, 1.0, &self.features.values[start..][..FEATURE_WIDTH]);
                    }
                };
                write_input(member, lemmas, add_feature, input);
            }
        );
        self.forward(0);
        self.inputs[1].clone_from(&self.outputs);
        vectorized!(rectify(&mut self.inputs[1]));
        self.forward(1);
        let part_count = self.outputs.len();
        self.inputs[2].resize(steps(batch).map(|(step, _)| step.waiting.len() * STEP_WIDTH).sum(), 0.0);
        let mut inputs = &mut self.inputs[2][..];
        vectorized!(for (step, start) in steps(batch) {
            let rows = inputs.split_off_mut(..step.waiting.len() * STEP_WIDTH).unwrap_or_default();
            step.write_inputs(&self.outputs[start..], &self.situations.values, rows);
        });
        self.forward(2);
        let loss = vectorized!(self.judge(batch));
        self.backward(2, 0);
        self.outputs.clear();
        self.outputs.resize(part_count, 0.0);
        vectorized!(self.share_among_members(batch));
        self.backward(1, 0);
        vectorized!(pass_active(&mut self.slopes, &self.inputs[1]));
        self.outputs.clone_from(&self.slopes);
        self.backward(0, FEATURES_FROM);
        let groups = members().flat_map(|member| &member.features);
        vectorized!(for (group, slopes) in groups.zip(self.slopes.chunks_exact(FEATURE_WIDTH)) {
            for &start in group.iter().filter_map(|key| self.starts.get(key)) {
                add_scaled(&mut self.features.gradients[start..][..FEATURE_WIDTH], 1.0, slopes);
            }
        });
        loss
    }

    /// Gives the loss, and replaces the last layer's outputs by their slopes.
    #[inline(always)]
    fn judge(&mut self, batch: &[Example]) -> f32 {
        rectify(&mut self.outputs);
        let (mut loss, mut odds) = (0.0, Vec::new());
        let mut outputs = self.outputs.as_chunks_mut::<STEP_WIDTH>().0;
        for (step, _) in steps(batch) {
            let rows = outputs.split_off_mut(..step.waiting.len()).unwrap_or_default();
            odds.clear();
            for row in rows.iter() {
                odds.push(dot(row, &self.verdict.values));
            }
            softmax(&mut odds);
            loss -= odds[0].ln();
            odds[0] -= 1.0;
            for (row, &error) in rows.iter_mut().zip(&odds) {
                add_scaled(&mut self.verdict.gradients, error, row);
                for (value, weight) in row.iter_mut().zip(&self.verdict.values) {
                    *value = if *value > 0.0 { error * weight } else { 0.0 };
                }
            }
        }
        loss
    }

    /// From the slopes of the last layer's inputs to those of the second layer's outputs.
    #[inline(always)]
    fn share_among_members(&mut self, batch: &[Example]) {
        pass_active(&mut self.slopes, &self.inputs[2]);
        let mut rows = self.slopes.as_chunks::<STEP_WIDTH>().0.iter();
        for (step, start) in steps(batch) {
            let (parts, mut total) = (&mut self.outputs[start..], [0.0; STEP_WIDTH]);
            for (&candidate, row) in step.waiting.iter().zip(&mut rows) {
                add_scaled(&mut parts[Part::Candidate.of(candidate)..][..STEP_WIDTH], 1.0, row);
                add_scaled(
                    &mut self.situations.gradients[step.situation(candidate)..][..STEP_WIDTH],
                    1.0,
                    row,
                );
                add_scaled(&mut total, 1.0, row);
            }
            for at in step.context() {
                add_scaled(&mut parts[at..][..STEP_WIDTH], 1.0, &total);
            }
        }
    }

    fn update(&mut self, rate: f32) {
        for (size, layer) in LAYERS.into_iter().zip(&mut self.layers) {
            self.optimizer.update(size, layer.each_mut(), rate, DECAY);
        }
        vectorized!({
            self.features.update(rate * FEATURE_RATE);
            self.situations.update(rate * SMALL_RATE);
            self.verdict.update(rate * SMALL_RATE);
        });
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::base::tree::Tree;
    use crate::base::tree::outline::Outline;

    fn clause(daughters: &str) -> Shape {
        Shape::new(&Outline::faithful(&Tree::from_brackets(&format!("(top (--/smain {daughters}))"))))
    }

    #[test]
    fn the_gradients_are_the_slopes_of_the_loss() {
        const NUDGE: f32 = 0.003;
        let vectors = Vectors::embedded().unwrap();
        let mut examples = Examples::new(&vectors);
        examples.add(&clause("(mod nu) (hd eet) (su hij) (obj1 kaas)"), Style::NEWS);
        let mut learner =
            Learner::new(&examples.commonest_features(), Precision::Float, &mut Random::new(1, 0));
        type Place = fn(&mut Learner) -> [&mut Vec<f32>; 2];
        let places: [Place; 4] = [
            |it| [&mut it.features.values, &mut it.features.gradients],
            |it| [&mut it.situations.values, &mut it.situations.gradients],
            |it| [&mut it.verdict.values, &mut it.verdict.gradients],
            |it| {
                let [weights, gradients, _] = &mut it.layers[1];
                [&mut weights.matrix, &mut gradients.matrix]
            },
        ];
        for place in places {
            place(&mut learner)[1].fill(0.0);
            let loss = learner.learn(&examples.fields, &examples.lemmas);
            let [values, gradients] = place(&mut learner);
            let slope = dot(gradients, gradients).sqrt();
            add_scaled(values, NUDGE / slope, gradients);
            let measured = (learner.learn(&examples.fields, &examples.lemmas) - loss) / NUDGE;
            assert!((measured / slope - 1.0).abs() < 0.05, "{measured} for {slope}");
        }
    }

    #[test]
    fn the_stored_model_prefers_the_order_that_it_has_seen() {
        let vectors = Vectors::embedded().unwrap();
        let shapes = ["(mod nu) (hd eet) (su hij)", "(su hij) (hd eet) (mod niet)"].map(clause);
        let mut examples = Examples::new(&vectors);
        shapes.iter().for_each(|shape| examples.add(shape, Style::NEWS));
        let model = examples.model(12, |_| ());
        for shape in &shapes {
            let mut seen = f32::MIN;
            model.read(shape).rate(|node| shape.position(node), |_, log_probability| seen = log_probability);
            assert!(seen.exp() > 0.5, "{seen}");
        }
    }
}
