//! Stochastic gradient descent on the likelihood of each sentence's entities.

use std::ops::Range;

use hashbrown::HashMap;

use crate::base::tree::Entity;
use crate::dutch::entities::competition::{ClassScores, probabilities};
use crate::dutch::entities::features::{DENSE_WIDTH, Features};
use crate::dutch::entities::gazetteer::Gazetteer;
use crate::dutch::entities::sentence::ScoredSentence;
use crate::dutch::entities::{CLASSES, HIDDEN_WIDTH, Hidden, Stored, activate_and_score, weighted_sum};
use crate::network::simd::{add_scaled, scale, vectorized};
use crate::network::table::{Key, Table};
use crate::network::vectors::VECTOR_WIDTH;
use crate::training::network::random::Random;

pub(crate) struct Recipe {
    pub seed: u64,
    pub passes: usize,
    /// At the start; it falls to zero.
    pub rate: f32,
    /// A feature gets a row if at least this many sentences have it.
    pub least_sentences: usize,
    pub key_dropout: f32,
    pub dense_dropout: f32,
    /// The share of the word vectors that is left out whole.
    pub vector_dropout: f32,
    pub hidden_dropout: f32,
}

impl Default for Recipe {
    fn default() -> Self {
        Self {
            seed: 1,
            passes: 20,
            rate: 0.01,
            least_sentences: 5,
            key_dropout: 0.3,
            dense_dropout: 0.3,
            vector_dropout: 0.15,
            hidden_dropout: 0.1,
        }
    }
}

/// A span with a smaller error in every class is not worth a step.
const NEGLIGIBLE_ERROR: f32 = 1e-3;

/// The candidate spans of a sentence, with their features and right answers.
#[derive(Default)]
pub(super) struct Example {
    spans: Vec<Range<usize>>,
    keys: Vec<Vec<Key>>,
    dense: Vec<Vec<f32>>,
    /// One for the class of an entity, and otherwise zero.
    targets: Vec<ClassScores>,
}

impl Example {
    pub fn new(sentence: &ScoredSentence, entities: &[Entity]) -> Self {
        // Where an entity is no candidate, no answer is right, and its parts must not be learned as ordinary words.
        let missed: Vec<&Entity> =
            entities.iter().filter(|it| !sentence.candidates.contains(&(it.begin..it.end))).collect();
        let is_clear =
            |span: &&Range<usize>| missed.iter().all(|it| it.end <= span.start || span.end <= it.begin);
        let (mut example, mut features) = (Self::default(), Features::default());
        for span in sentence.candidates.iter().filter(is_clear) {
            features.describe(sentence, span);
            let class = entities.iter().find(|it| (it.begin..it.end) == *span).map(|it| it.class as usize);
            example.targets.push(std::array::from_fn(|number| f32::from(class == Some(number))));
            example.spans.push(span.clone());
            example.keys.push(features.keys.clone());
            example.dense.push(features.dense.clone());
        }
        example
    }
}

/// One span's values in a forward pass, after dropout.
struct Activation {
    rows: Vec<usize>,
    dense: Vec<f32>,
    hidden: Hidden,
}

pub(super) struct Weights {
    /// The row of `sparse` for each feature.
    rows: HashMap<Key, usize>,
    sparse: Vec<Hidden>,
    dense: Vec<Hidden>,
    output: Vec<f32>,
}

/// The sorted keys that enough sentences have.
fn frequent_keys(examples: &[Example], least_sentences: usize) -> Vec<Key> {
    let mut all = Vec::new();
    for example in examples {
        let mut keys = example.keys.concat();
        keys.sort_unstable();
        keys.dedup();
        all.append(&mut keys);
    }
    all.sort_unstable();
    all.chunk_by(Key::eq).filter(|same| same.len() >= least_sentences).map(|same| same[0]).collect()
}

impl Weights {
    pub fn fit(examples: &[Example], recipe: &Recipe) -> Self {
        let mut random = Random::new(recipe.seed, 0);
        let keys = frequent_keys(examples, recipe.least_sentences);
        let mut weights = Self {
            sparse: vec![[0.0; HIDDEN_WIDTH]; keys.len()],
            rows: keys.into_iter().zip(0..).collect(),
            dense: random.values(DENSE_WIDTH * HIDDEN_WIDTH, 0.02).as_chunks().0.to_vec(),
            output: random.values(CLASSES * HIDDEN_WIDTH, 0.1),
        };
        let mut order: Vec<&Example> = examples.iter().collect();
        let steps = recipe.passes * order.len();
        for pass in 0..recipe.passes {
            random.shuffle(&mut order);
            for (example, step) in order.iter().zip(pass * order.len()..) {
                let rate = recipe.rate * (1.0 - step as f32 / steps as f32);
                vectorized!(weights.learn(example, recipe, rate, &mut random));
            }
        }
        weights
    }

    #[inline(always)]
    fn learn(&mut self, example: &Example, recipe: &Recipe, rate: f32, random: &mut Random) {
        let (mut activations, mut scores) = (Vec::new(), Vec::new());
        for (keys, dense) in example.keys.iter().zip(&example.dense) {
            let mut activation = self.forward(keys, dense, recipe, random);
            scores.push(activate_and_score(&mut activation.hidden, &self.output));
            activations.push(activation);
        }
        let found = probabilities(&example.spans, &scores);
        for ((activation, found), target) in activations.iter().zip(found).zip(&example.targets) {
            let errors: ClassScores = std::array::from_fn(|class| target[class] - found[class]);
            if errors.iter().any(|error| error.abs() > NEGLIGIBLE_ERROR) {
                self.backward(activation, errors.map(|error| error * rate));
            }
        }
    }

    #[inline(always)]
    fn forward(&self, keys: &[Key], dense: &[f32], recipe: &Recipe, random: &mut Random) -> Activation {
        let mut dense = dense.to_vec();
        drop_out(&mut dense, recipe.dense_dropout, random);
        for vector in dense.chunks_mut(VECTOR_WIDTH) {
            let is_kept = random.fraction() >= recipe.vector_dropout;
            scale(vector, f32::from(is_kept) / (1.0 - recipe.vector_dropout));
        }
        let mut hidden = weighted_sum(&dense, &self.dense);
        let kept = keys.iter().filter(|_| random.fraction() >= recipe.key_dropout);
        let rows: Vec<usize> = kept.filter_map(|key| self.rows.get(key).copied()).collect();
        for &row in &rows {
            add_scaled(&mut hidden, (1.0 - recipe.key_dropout).recip(), &self.sparse[row]);
        }
        drop_out(&mut hidden, recipe.hidden_dropout, random);
        Activation { rows, dense, hidden }
    }

    /// `steps` says how far each class's score should move.
    #[inline(always)]
    fn backward(&mut self, activation: &Activation, steps: ClassScores) {
        let mut hidden_step = [0.0; HIDDEN_WIDTH];
        for (output, step) in self.output.chunks_exact_mut(HIDDEN_WIDTH).zip(steps) {
            add_scaled(&mut hidden_step, step, output);
            add_scaled(output, step, &activation.hidden);
        }
        for (step, &value) in hidden_step.iter_mut().zip(&activation.hidden) {
            *step *= f32::from(value > 0.0);
        }
        for &row in &activation.rows {
            add_scaled(&mut self.sparse[row], 1.0, &hidden_step);
        }
        for (row, &input) in self.dense.iter_mut().zip(&activation.dense) {
            add_scaled(row, input, &hidden_step);
        }
    }

    /// The model file, for the word vectors with this fingerprint.
    pub fn into_bytes(self, gazetteer: Gazetteer, vectors: u64) -> Vec<u8> {
        let mut rows: Vec<(Key, usize)> = self.rows.into_iter().collect();
        rows.sort_unstable();
        let (mut sparse, mut dense) = (Vec::new(), Vec::new());
        rows.into_iter().for_each(|(key, row)| Table::encode_row(&mut sparse, key, &self.sparse[row]));
        self.dense.iter().zip(0..).for_each(|(row, input)| Table::encode_row(&mut dense, input, row));
        Stored { vectors, gazetteer, sparse: &sparse, dense: &dense, output: self.output }.to_bytes()
    }
}

#[inline(always)]
fn drop_out(values: &mut [f32], share: f32, random: &mut Random) {
    let (threshold, factor) = ((share * 256.0) as u8, (1.0 - share).recip());
    // One random number decides for eight values.
    for values in values.chunks_mut(8) {
        for (value, byte) in values.iter_mut().zip(random.bits().to_le_bytes()) {
            *value *= if byte < threshold { 0.0 } else { factor };
        }
    }
}
