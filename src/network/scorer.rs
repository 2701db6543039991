//! From tokens to probabilities.

use std::time::Instant;

use super::forward::{Pass, Weights};
use super::input::{AFFIX_COLUMN, INPUT_WIDTH, WORD_COLUMN, affix_keys, word_key};
use super::int8::Multiplier;
use super::layout::{EXTRA_HEAD, FIRST_HEAD};
use super::matrix::Matrix;
use super::pairs::{LABEL_INPUTS, label_inputs};
use super::simd::{largest_magnitude, sigmoid, softmax, vectorized};
use super::spelling::{Spelling, opening_word};
use super::{Arc, Network, Scores};

const LEAST_CLASS: f32 = 1e-4;
const MOST_CLASSES: usize = 8;
const LEAST_ARC: f32 = 5e-4;
/// Longer sentences are read in pieces, which bounds memory and the time between looks at the deadline.
const WINDOW: usize = 300;

/// One thread's buffers.
pub(crate) struct Scorer<'a> {
    network: &'a Network,
    multiplier: Multiplier<'a>,
    spelling: Spelling,
    pass: Pass,
    first_heads: Vec<f32>,
    extra_heads: Vec<f32>,
    /// Dependent, head and probability of the pairs that need a label.
    pairs: Vec<(usize, usize, f32)>,
    label_inputs: Matrix,
    labels: Matrix,
}

impl<'a> Scorer<'a> {
    pub(super) fn new(network: &'a Network) -> Self {
        Self {
            network,
            multiplier: Multiplier::new(&network.layers),
            spelling: Spelling::default(),
            pass: Pass::default(),
            first_heads: Vec::new(),
            extra_heads: Vec::new(),
            pairs: Vec::new(),
            label_inputs: Matrix::default(),
            labels: Matrix::default(),
        }
    }

    /// Words beyond position 65,535 get no arcs.
    pub fn score(&mut self, forms: &[&str]) -> Scores {
        self.score_until(forms, None).unwrap_or_default()
    }

    /// `None` if the deadline passes first.
    pub fn score_until(&mut self, forms: &[&str], deadline: Option<Instant>) -> Option<Scores> {
        let mut scores = Scores::default();
        for window in forms.chunks(WINDOW) {
            let offset = scores.tags.len();
            vectorized!(self.read(window));
            self.pass.run(&self.network.layout, &mut self.multiplier, deadline)?;
            vectorized!({
                self.classify_words(window, &mut scores);
                self.find_pairs();
                self.label_pairs(offset, &mut scores.arcs);
            });
        }
        Some(scores)
    }

    #[inline(always)]
    fn read(&mut self, forms: &[&str]) {
        let Network { vectors, embeddings, .. } = self.network;
        self.pass.sentences.clear();
        self.pass.sentences.push(0..forms.len());
        self.pass.input.zero(forms.len(), INPUT_WIDTH);
        let opening = opening_word(forms);
        for (position, form) in forms.iter().enumerate() {
            self.spelling.set(form);
            let row = self.pass.input.row_mut(position);
            row[..WORD_COLUMN].copy_from_slice(&vectors.vector(&self.spelling, position == opening));
            embeddings.add_row(word_key(&self.spelling), &mut row[WORD_COLUMN..AFFIX_COLUMN]);
            for key in affix_keys(&self.spelling, vectors) {
                embeddings.add_row(key, &mut row[AFFIX_COLUMN..]);
            }
        }
    }

    #[inline(always)]
    fn classify_words(&mut self, forms: &[&str], scores: &mut Scores) {
        let Network { layout, classes, .. } = self.network;
        for (position, &form) in forms.iter().enumerate() {
            let row = self.pass.words.row_mut(position);
            scores.tags.push(likely_classes(&mut row[layout.tags.clone()]));
            scores.frames.push(likely_classes(&mut row[layout.frames.clone()]));
            let edits = likely_classes(&mut row[layout.edits.clone()]);
            let lemma = edits.iter().find_map(|&(edit, _)| classes.edits[usize::from(edit)].apply(form));
            scores.lemmas.push(lemma.unwrap_or_else(|| form.to_owned()));
        }
    }

    #[inline(always)]
    fn find_pairs(&mut self) {
        let sentence = 0..self.pass.pairs.rows;
        self.first_heads.resize(sentence.len(), 0.0);
        self.extra_heads.resize(sentence.len(), 0.0);
        self.pairs.clear();
        for dependent in sentence.clone() {
            FIRST_HEAD.probabilities(&self.pass.pairs, dependent, &sentence, &mut self.first_heads);
            EXTRA_HEAD.score(&self.pass.pairs, dependent, &sentence, &mut self.extra_heads);
            for (first, &extra) in self.first_heads.iter_mut().zip(&self.extra_heads) {
                *first += (1.0 - *first) * sigmoid(extra);
            }
            visit_likely(&self.first_heads, LEAST_ARC, |head, linked| {
                self.pairs.push((dependent, head, linked))
            });
        }
    }

    #[inline(always)]
    fn label_pairs(&mut self, offset: usize, arcs: &mut Vec<Arc>) {
        let layout = &self.network.layout;
        self.label_inputs.reshape(self.pairs.len(), LABEL_INPUTS);
        for (row, &(dependent, head, _)) in self.pairs.iter().enumerate() {
            label_inputs(&self.pass.pairs, dependent, head, self.label_inputs.row_mut(row));
        }
        self.multiplier.apply(layout.labels, &self.label_inputs, &mut self.labels);
        let start = arcs.len();
        for (row, &(dependent, head, linked)) in self.pairs.iter().enumerate() {
            let (Ok(dependent), Ok(head)) = (u16::try_from(offset + dependent), u16::try_from(offset + head))
            else {
                continue;
            };
            let head = Some(head).filter(|&head| head != dependent);
            let labels = &mut self.labels.row_mut(row)[..layout.label_count];
            softmax(labels);
            visit_likely(labels, LEAST_ARC / linked, |label, share| {
                arcs.push(Arc { head, dependent, label: label as u16, probability: linked * share });
            });
        }
        arcs[start..]
            .sort_by(|a, b| a.dependent.cmp(&b.dependent).then(b.probability.total_cmp(&a.probability)));
    }
}

/// Visits the probabilities from `least` up with their positions, or else the largest one.
#[inline(always)]
fn visit_likely(probabilities: &[f32], least: f32, mut visit: impl FnMut(usize, f32)) {
    const RUN: usize = 16;
    let least = least.min(largest_magnitude(probabilities));
    // Not-a-number, from a malformed model, passes too, so that something is always visited.
    let is_likely = |probability: f32| (probability >= least) | probability.is_nan();
    let (runs, rest) = probabilities.as_chunks::<RUN>();
    let mut visit_run = |number: usize, run: &[f32]| {
        for (at, &probability) in run.iter().enumerate().filter(|&(_, &probability)| is_likely(probability)) {
            visit(number * RUN + at, probability);
        }
    };
    for (number, run) in runs.iter().enumerate() {
        // Most runs have nothing, which one vector comparison shows.
        if run.iter().fold(false, |any, &probability| any | is_likely(probability)) {
            visit_run(number, run);
        }
    }
    visit_run(runs.len(), rest);
}

#[inline(always)]
fn likely_classes(scores: &mut [f32]) -> Vec<(u16, f32)> {
    softmax(scores);
    let mut classes: Vec<(u16, f32)> = Vec::with_capacity(MOST_CLASSES);
    visit_likely(scores, LEAST_CLASS, |class, probability| {
        let place = classes.partition_point(|&(_, better)| better >= probability);
        if place < MOST_CLASSES {
            classes.truncate(MOST_CLASSES - 1);
            classes.insert(place, (class as u16, probability));
        }
    });
    classes
}
