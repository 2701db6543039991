//! From tokens to probabilities.

use std::cmp::Reverse;
use std::ops::Range;
use std::time::Instant;

use super::forward::{Pass, Weights, in_time};
use super::input::{AFFIX_COLUMN, INPUT_WIDTH, WORD_COLUMN, affix_keys, word_key};
use super::int8::Multiplier;
use super::layout::{EXTRA_HEAD, FIRST_HEAD};
use super::matrix::Matrix;
use super::pairs::{LABEL_INPUTS, label_inputs};
use super::simd::{largest, largest_magnitude, sigmoid, softmax, vectorized};
use super::spelling::Spelling;
use super::{Arc, Network, Scores};
use crate::base::sentence::first_word;

const LEAST_CLASS: f32 = 1e-4;
const MOST_CLASSES: usize = 8;
pub(crate) const LEAST_ARC: f32 = 5e-4;
/// Longer sentences are read in pieces, which bounds memory and the time between looks at the deadline.
const WINDOW: usize = 300;
/// For the same reasons, heads are found for this many words at a time.
const DEPENDENTS: usize = 24;
/// The values of more words at a time would not fit in the processor's cache.
const BATCH_WORDS: usize = 96;

/// One thread's buffers.
pub(crate) struct Scorer<'a> {
    network: &'a Network,
    /// Less likely dependencies are left out, unless a word has no other.
    pub least_arc: f32,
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
    pub(crate) fn new(network: &'a Network) -> Self {
        Self {
            network,
            least_arc: LEAST_ARC,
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
            vectorized!(self.read(&[window]));
            self.pass.run(&self.network.layout, &mut self.multiplier, deadline)?;
            self.interpret(window, 0..window.len(), &mut scores, deadline)?;
        }
        Some(scores)
    }

    /// The same scores as for each sentence alone, in less time: sentences of about one length share each pass
    /// over the weights.
    pub fn score_all(&mut self, sentences: &[Vec<&str>]) -> Vec<Scores> {
        let mut all = vec![Scores::default(); sentences.len()];
        let mut order: Vec<usize> = (0..sentences.len()).collect();
        order.sort_by_key(|&number| Reverse(sentences[number].len()));
        let mut left = &order[..];
        while let Some(&longest) = left.first() {
            let batch;
            (batch, left) =
                left.split_at((BATCH_WORDS / sentences[longest].len().max(1)).clamp(1, left.len()));
            if let [only] = *batch {
                all[only] = self.score(&sentences[only]);
                continue;
            }
            let forms: Vec<&[&str]> = batch.iter().map(|&number| &sentences[number][..]).collect();
            vectorized!(self.read(&forms));
            self.pass.run(&self.network.layout, &mut self.multiplier, None);
            for (place, &number) in batch.iter().enumerate() {
                self.interpret(forms[place], self.pass.sentences[place].clone(), &mut all[number], None);
            }
        }
        all
    }

    /// The sentences must come longest first.
    #[inline(always)]
    fn read(&mut self, sentences: &[&[&str]]) {
        let Network { vectors, embeddings, .. } = self.network;
        self.pass.sentences.clear();
        self.pass.input.zero(sentences.iter().map(|forms| forms.len()).sum(), INPUT_WIDTH);
        for forms in sentences {
            let start = self.pass.sentences.last().map_or(0, |rows| rows.end);
            self.pass.sentences.push(start..start + forms.len());
            let opening = first_word(forms.iter().copied()).unwrap_or(0);
            for (position, form) in forms.iter().enumerate() {
                self.spelling.set(form);
                let row = self.pass.input.row_mut(start + position);
                row[..WORD_COLUMN].copy_from_slice(&vectors.vector(&self.spelling, position == opening));
                embeddings.add_row(word_key(&self.spelling), &mut row[WORD_COLUMN..AFFIX_COLUMN]);
                for key in affix_keys(&self.spelling, vectors) {
                    embeddings.add_row(key, &mut row[AFFIX_COLUMN..]);
                }
            }
        }
    }

    /// Adds the scores of the words in these rows of the last pass.
    fn interpret(
        &mut self,
        forms: &[&str],
        rows: Range<usize>,
        scores: &mut Scores,
        deadline: Option<Instant>,
    ) -> Option<()> {
        let offset = scores.tags.len();
        vectorized!(self.classify_words(forms, rows.start, scores));
        for first in rows.clone().step_by(DEPENDENTS) {
            in_time(deadline)?;
            vectorized!({
                self.find_pairs(first..rows.end.min(first + DEPENDENTS), &rows);
                self.label_pairs(|row| row - rows.start + offset, &mut scores.arcs);
            });
        }
        Some(())
    }

    #[inline(always)]
    fn classify_words(&mut self, forms: &[&str], first_row: usize, scores: &mut Scores) {
        let Network { layout, classes, .. } = self.network;
        for (position, &form) in forms.iter().enumerate() {
            let row = self.pass.words.row_mut(first_row + position);
            scores.tags.push(likely_classes(&mut row[layout.tags.clone()]));
            scores.frames.push(likely_classes(&mut row[layout.frames.clone()]));
            let edits = &mut row[layout.edits.clone()];
            let mut lemma = None;
            for _ in 0..MOST_CLASSES.min(edits.len()) {
                let most = largest(edits);
                let edit = edits.iter().position(|&score| score == most).unwrap_or(0);
                edits[edit] = f32::MIN;
                lemma = classes.edits[edit].apply(form);
                if lemma.is_some() {
                    break;
                }
            }
            scores.lemmas.push(lemma.unwrap_or_else(|| form.to_owned()));
        }
    }

    #[inline(always)]
    fn find_pairs(&mut self, dependents: Range<usize>, sentence: &Range<usize>) {
        self.first_heads.resize(sentence.len(), 0.0);
        self.extra_heads.resize(sentence.len(), 0.0);
        self.pairs.clear();
        for dependent in dependents {
            FIRST_HEAD.probabilities(&self.pass.pairs, dependent, sentence, &mut self.first_heads);
            EXTRA_HEAD.score(&self.pass.pairs, dependent, sentence, &mut self.extra_heads);
            for (first, &extra) in self.first_heads.iter_mut().zip(&self.extra_heads) {
                *first += (1.0 - *first) * sigmoid(extra);
            }
            visit_likely(&self.first_heads, self.least_arc, |head, linked| {
                self.pairs.push((dependent, sentence.start + head, linked))
            });
        }
    }

    #[inline(always)]
    fn label_pairs(&mut self, position: impl Fn(usize) -> usize, arcs: &mut Vec<Arc>) {
        let layout = &self.network.layout;
        self.label_inputs.reshape(self.pairs.len(), LABEL_INPUTS);
        for (row, &(dependent, head, _)) in self.pairs.iter().enumerate() {
            label_inputs(&self.pass.pairs, dependent, head, self.label_inputs.row_mut(row));
        }
        self.multiplier.apply(layout.labels, &self.label_inputs, &mut self.labels);
        let start = arcs.len();
        for (row, &(dependent, head, linked)) in self.pairs.iter().enumerate() {
            let (Ok(dependent), Ok(head)) =
                (u16::try_from(position(dependent)), u16::try_from(position(head)))
            else {
                continue;
            };
            let head = Some(head).filter(|&head| head != dependent);
            let labels = &mut self.labels.row_mut(row)[..layout.label_count];
            softmax(labels);
            visit_likely(labels, self.least_arc / linked, |label, share| {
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
