//! The loss of a batch of examples, and its gradient.

use std::cmp::Reverse;
use std::ops::Range;

use super::backward::{Backward, GUESS_WEIGHT, pair_gradients};
use super::examples::{Example, Form, Rival};
use super::gemm::Precision;
use super::parameters::{Dropout, FloatWeights, Model, embedding};
use super::random::Random;
use crate::network::forward::{Pass, Weights};
use crate::network::input::{AFFIX_COLUMN, INPUT_WIDTH, WORD_COLUMN};
use crate::network::layout::{EXTRA_HEAD, FIRST_HEAD, LABEL_DEPENDENT, LABEL_HEAD, Layout, Mixer};
use crate::network::matrix::Matrix;
use crate::network::pairs::{LABEL_INPUTS, LABEL_SIDE, LABEL_SUM, label_inputs};
use crate::network::simd::{add_scaled, scale, sigmoid, softmax, vectorized};

#[derive(Clone, Copy)]
pub(super) enum Task {
    Tag,
    Frame,
    Edit,
    FirstHead,
    ExtraHead,
    Label,
    Guess,
}

/// The weighted negative log-likelihood for each [`Task`].
pub(super) type Losses = [f64; Task::Guess as usize + 1];

/// About how many words go through the network at a time.
const PIECE_WORDS: usize = 600;

const TAG_WEIGHT: f32 = 1.0;
const FRAME_WEIGHT: f32 = 0.7;
const EDIT_WEIGHT: f32 = 0.3;

/// Everything that one step needs, kept from step to step.
pub(super) struct Learner {
    pub layout: Layout,
    pub weights: FloatWeights,
    /// The embeddings that the last batch used: row of the batch, column of the input, and embedding.
    used: Vec<(usize, usize, u32)>,
    /// The embeddings that have a gradient, with repeats.
    pub touched: Vec<u32>,
    pass: Pass,
    backward: Backward,
    first_heads: Vec<Option<usize>>,
    label_inputs: Matrix,
    labels: Matrix,
    label_gradients: Matrix,
}

/// Turns scores into the gradient of the loss for `target`, and returns that loss.
#[inline(always)]
fn cross_entropy(scores: &mut [f32], target: Option<usize>, rival: Rival, weight: f32) -> f64 {
    let Some(target) = target else {
        scores.fill(0.0);
        return 0.0;
    };
    softmax(scores);
    let shares = [(target, 1.0 - rival.share), (rival.class.into(), rival.share)];
    let loss: f32 = shares.iter().map(|&(class, share)| -share * scores[class].ln()).sum();
    shares.iter().for_each(|&(class, share)| scores[class] -= share);
    scale(scores, weight);
    f64::from(weight * loss)
}

impl Learner {
    pub fn new(model: &Model, precision: Precision) -> Self {
        let (layout, mut pass) = (model.layout(), Pass::default());
        pass.keeps_values = true;
        Self {
            weights: FloatWeights::new(&layout, model.vocabulary.keys.len(), precision),
            layout,
            used: Vec::new(),
            touched: Vec::new(),
            pass,
            backward: Backward::default(),
            first_heads: Vec::new(),
            label_inputs: Matrix::default(),
            labels: Matrix::default(),
            label_gradients: Matrix::default(),
        }
    }

    /// Runs the network on a batch, which it sorts. [`Self::add_gradients`] may follow.
    pub fn losses(
        &mut self,
        model: &Model,
        forms: &[Form],
        batch: &mut [&Example],
        dropout: Dropout,
    ) -> Losses {
        self.weights.set(&model.parameters);
        self.run(model, forms, batch, dropout)
    }

    /// Adds the gradients for the examples, and gives their loss. They are read a few at a time, so that the values
    /// of a pass stay in the processor's cache.
    pub fn learn(
        &mut self,
        model: &Model,
        forms: &[Form],
        examples: &mut [&Example],
        dropout: Dropout,
    ) -> f64 {
        self.weights.set(&model.parameters);
        examples.sort_by_key(|example| Reverse(example.tokens.len()));
        let (mut left, mut seeds, mut loss) = (examples, Random::new(dropout.seed, 0), 0.0);
        while let Some(longest) = left.first() {
            let count = (PIECE_WORDS / longest.tokens.len().max(1)).clamp(1, left.len());
            let piece;
            (piece, left) = left.split_at_mut(count);
            loss +=
                self.run(model, forms, piece, Dropout { seed: seeds.bits(), ..dropout }).iter().sum::<f64>();
            self.add_gradients();
        }
        loss
    }

    /// Moves the gradients of another learner to this one.
    pub fn take_gradients(&mut self, other: &mut Self) {
        let (ours, theirs) = (&mut self.weights.gradients, &mut other.weights.gradients);
        let take = |sums: &mut [f32], values: &mut [f32]| {
            vectorized!(sums.iter_mut().zip(values).for_each(|(sum, value)| *sum += std::mem::take(value)));
        };
        for (sum, dense) in ours.layers.iter_mut().zip(&mut theirs.layers) {
            take(&mut sum.matrix, &mut dense.matrix);
            take(&mut sum.biases, &mut dense.biases);
        }
        other.touched.sort_unstable();
        other.touched.dedup();
        for &row in &other.touched {
            take(&mut ours.embeddings[embedding(row)], &mut theirs.embeddings[embedding(row)]);
        }
        self.touched.append(&mut other.touched);
    }

    fn run(&mut self, model: &Model, forms: &[Form], batch: &mut [&Example], dropout: Dropout) -> Losses {
        batch.sort_by_key(|example| Reverse(example.tokens.len()));
        self.weights.dropout = dropout;
        vectorized!(self.read(model, forms, batch, dropout));
        self.pass.run(&self.layout, &mut self.weights, None);
        let mut losses = Losses::default();
        vectorized!({
            self.word_losses(batch, &mut losses);
            self.head_losses(batch, &mut losses);
            self.label_losses(batch, &mut losses);
        });
        self.guess_losses(&mut losses);
        losses
    }

    pub fn add_gradients(&mut self) {
        self.backward.run(&self.layout, &mut self.pass, &self.first_heads, &mut self.weights);
        vectorized!(for &(row, column, used) in &self.used {
            let gradient = &mut self.weights.gradients.embeddings[embedding(used)];
            add_scaled(gradient, 1.0, &self.backward.input.row(row)[column..]);
        });
        self.touched.extend(self.used.iter().map(|&(_, _, used)| used));
    }

    /// Fills the input. Each of a word's three parts may be left out, a rare word's own row most often.
    #[inline(always)]
    fn read(&mut self, model: &Model, forms: &[Form], batch: &[&Example], dropout: Dropout) {
        let mut random = Random::new(dropout.seed, u64::MAX);
        let mut keeps = |share: f32| random.fraction() >= share * dropout.rate;
        self.pass.input.zero(batch.iter().map(|example| example.tokens.len()).sum(), INPUT_WIDTH);
        self.pass.sentences.clear();
        self.first_heads.clear();
        self.used.clear();
        for example in batch {
            let start = self.first_heads.len();
            self.pass.sentences.push(start..start + example.tokens.len());
            for (row, token) in (start..).zip(&example.tokens) {
                self.first_heads.push(token.first_head.map(|head| start + usize::from(head)));
                let form = &forms[token.form as usize];
                if keeps(0.3) {
                    self.pass.input.row_mut(row)[..WORD_COLUMN].copy_from_slice(&form.vector);
                }
                if let Some(word) = form.word
                    && keeps(0.8 + 6.0 / model.vocabulary.keys[word as usize].1 as f32)
                {
                    self.used.push((row, WORD_COLUMN, word));
                }
                if keeps(0.6) {
                    self.used.extend(form.affixes.iter().map(|&affix| (row, AFFIX_COLUMN, affix)));
                }
            }
        }
        for &(row, column, used) in &self.used {
            add_scaled(
                &mut self.pass.input.row_mut(row)[column..],
                1.0,
                &model.parameters.embeddings[embedding(used)],
            );
        }
    }

    #[inline(always)]
    fn word_losses(&mut self, batch: &[&Example], losses: &mut Losses) {
        std::mem::swap(&mut self.backward.words, &mut self.pass.words);
        for (row, token) in batch.iter().flat_map(|example| &example.tokens).enumerate() {
            let scores = self.backward.words.row_mut(row);
            for (task, columns, target, rival, weight) in [
                (Task::Tag, &self.layout.tags, token.tag, token.tag_rival, TAG_WEIGHT),
                (Task::Frame, &self.layout.frames, token.frame, token.frame_rival, FRAME_WEIGHT),
                (Task::Edit, &self.layout.edits, token.edit, Rival::default(), EDIT_WEIGHT),
            ] {
                losses[task as usize] +=
                    cross_entropy(&mut scores[columns.clone()], target.map(usize::from), rival, weight);
            }
            scores[self.layout.edits.end..].fill(0.0);
        }
    }

    #[inline(always)]
    fn head_losses(&mut self, batch: &[&Example], losses: &mut Losses) {
        let (pairs, gradients) = (&self.pass.pairs, &mut self.backward.pairs);
        gradients.zero(pairs.rows, pairs.width);
        let mut scores = Vec::new();
        for (example, sentence) in batch.iter().zip(&self.pass.sentences) {
            scores.resize(sentence.len(), 0.0);
            for (position, token) in example.tokens.iter().enumerate() {
                let Some(first_head) = token.first_head.map(usize::from) else { continue };
                let dependent = sentence.start + position;
                FIRST_HEAD.score(pairs, dependent, sentence, &mut scores);
                losses[Task::FirstHead as usize] +=
                    cross_entropy(&mut scores, Some(first_head), token.head_rival, 1.0);
                pair_gradients(FIRST_HEAD, pairs, (dependent, sentence), &scores, gradients);

                EXTRA_HEAD.score(pairs, dependent, sentence, &mut scores);
                for score in &mut scores {
                    *score = sigmoid(*score);
                }
                for link in example.links.iter().filter(|link| usize::from(link.dependent) == position) {
                    // A pair with two labels is a target only once.
                    let score = &mut scores[usize::from(link.head)];
                    *score -= f32::from(*score > 0.0);
                }
                scores[first_head] = 0.0;
                let likelihood: f64 =
                    scores.iter().map(|error| f64::from(1.0 - error.abs()).max(1e-7)).product();
                losses[Task::ExtraHead as usize] -= likelihood.max(f64::MIN_POSITIVE).ln();
                pair_gradients(EXTRA_HEAD, pairs, (dependent, sentence), &scores, gradients);
            }
        }
    }

    /// Also adds the label layer's own gradient.
    #[inline(always)]
    fn label_losses(&mut self, batch: &[&Example], losses: &mut Losses) {
        let mut links = Vec::new();
        for (example, Range { start, .. }) in batch.iter().zip(&self.pass.sentences) {
            let row = |position: u16| start + usize::from(position);
            links.extend(example.links.iter().map(|link| (row(link.dependent), row(link.head), link)));
        }
        self.label_inputs.reshape(links.len(), LABEL_INPUTS);
        for (row, &(dependent, head, _)) in links.iter().enumerate() {
            label_inputs(&self.pass.pairs, dependent, head, self.label_inputs.row_mut(row));
        }
        self.weights.apply(self.layout.labels, &self.label_inputs, &mut self.labels);
        for (row, &(_, _, link)) in links.iter().enumerate() {
            let (scores, padding) = self.labels.row_mut(row).split_at_mut(self.layout.label_count);
            losses[Task::Label as usize] +=
                cross_entropy(scores, link.label.map(usize::from), link.rival, 1.0);
            padding.fill(0.0);
        }
        self.weights.learn(self.layout.labels, &self.label_inputs, &self.labels);
        self.weights.send_back(self.layout.labels, &self.labels, &mut self.label_gradients);
        for (row, &(dependent, head, _)) in links.iter().enumerate() {
            let (inputs, gradient) =
                (&self.label_inputs.row(row)[..LABEL_SIDE], &self.label_gradients.row(row)[..LABEL_SIDE]);
            let sides = [(dependent, LABEL_DEPENDENT), (head, LABEL_HEAD)];
            for ((word, column), (other, other_column)) in [(sides[0], sides[1]), (sides[1], sides[0])] {
                let sum = &mut self.backward.pairs.row_mut(word)[column..][..LABEL_SIDE];
                let other = &self.pass.pairs.row(other)[other_column..][..LABEL_SIDE];
                for at in 0..LABEL_SUM {
                    sum[at] += gradient[at] * f32::from(inputs[at] > 0.0);
                }
                for at in LABEL_SUM..LABEL_SIDE {
                    sum[at] += gradient[at] * other[at];
                }
            }
        }
    }

    /// The backward pass makes these gradients itself.
    fn guess_losses(&self, losses: &mut Losses) {
        let blocks = self.layout.blocks.iter().zip(&self.pass.blocks);
        for (_, values) in blocks.filter(|(block, _)| matches!(block.mixer, Mixer::Graph(_))) {
            let mut at = 0;
            for sentence in &self.pass.sentences {
                for head in &self.first_heads[sentence.clone()] {
                    let guess = head.map_or(1.0, |head| values.guesses[at + head - sentence.start]);
                    losses[Task::Guess as usize] -= f64::from(GUESS_WEIGHT * guess.ln());
                    at += sentence.len();
                }
            }
        }
    }
}
