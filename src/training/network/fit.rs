//! The training loop, with its checkpoints, and the calibration that follows it.

use std::path::Path;
use std::time::Instant;

use rayon::prelude::*;
use serde::{Deserialize, Serialize};

use super::examples::{Example, Form};
use super::gemm::Precision;
use super::loss::{Learner, Losses, Task};
use super::optimizer::{self, History};
use super::parameters::{Dropout, Model};
use super::random::Random;
use crate::Result;
use crate::base::store::{ANY_GRAMMAR, Format, read_file, write_file};
use crate::network::layout::{EXTRA_HEAD, FIRST_HEAD};

const FORMAT: Format = Format { kind: *b"NCKP", version: 1, name: "network checkpoint" };

/// The share of a pass over which the rate first rises.
const WARM_UP: f32 = 0.3;
/// A batch is divided over this many threads. The number is fixed, so that the result does not depend on the cores.
const THREADS: usize = 2;

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Schedule {
    pub passes: usize,
    pub batch_words: usize,
    pub rate: f32,
    /// The last share of the passes, in which the rate falls to zero.
    pub cool_down: f32,
    pub decay: f32,
    pub dropout: f32,
}

/// Examples of one kind. Each pass takes the next `per_pass` of them, going round.
pub(super) struct Source {
    pub examples: Vec<Example>,
    pub per_pass: usize,
}

impl Source {
    pub fn weighted(examples: Vec<Example>, weight: f32) -> Self {
        Self { per_pass: (examples.len() as f32 * weight).ceil() as usize, examples }
    }

    pub fn at_most(examples: Vec<Example>, per_pass: usize) -> Self {
        Self { per_pass: per_pass.min(examples.len()), examples }
    }
}

/// All that is needed to go on exactly as if training had not stopped.
#[derive(Serialize, Deserialize)]
pub(super) struct Checkpoint {
    pub model: Model,
    pub schedule: Schedule,
    pub seed: u64,
    pub passes_done: usize,
    history: History,
}

impl Checkpoint {
    pub fn new(model: Model, schedule: Schedule, seed: u64) -> Self {
        Self { history: History::new(&model), model, schedule, seed, passes_done: 0 }
    }

    pub fn read(path: &Path) -> Result<Self> {
        Ok(FORMAT.decode(&path.display().to_string(), &read_file(path)?)?.0)
    }

    pub fn write(&self, path: &Path) -> Result<()> {
        write_file(path, &FORMAT.encode(ANY_GRAMMAR, self))
    }

    pub fn is_finished(&self) -> bool {
        self.passes_done >= self.schedule.passes
    }

    /// Trains for one pass, and returns a line for the log.
    pub fn train_pass(&mut self, forms: &[Form], sources: &[Source]) -> String {
        let (schedule, pass, start) = (self.schedule, self.passes_done, Instant::now());
        let mut random = Random::new(self.seed, pass as u64);
        let mut examples: Vec<&Example> = Vec::new();
        for source in sources {
            examples
                .extend(source.examples.iter().cycle().skip(pass * source.per_pass).take(source.per_pass));
        }
        random.shuffle(&mut examples);
        let words: usize = examples.iter().map(|example| example.tokens.len()).sum();
        let steps = words.div_ceil(schedule.batch_words).max(1);

        let mut learners: [Learner; THREADS] =
            std::array::from_fn(|_| Learner::new(&self.model, Precision::fastest()));
        let mut loss = 0.0;
        for step in 0..steps {
            let done = pass as f32 + (step as f32 + 0.5) / steps as f32;
            let left = 1.0 - done / schedule.passes as f32;
            let rate = schedule.rate * (done / WARM_UP).min(left / schedule.cool_down).min(1.0);
            let batch = step * examples.len() / steps..(step + 1) * examples.len() / steps;
            loss += self.step(&mut learners, forms, &mut examples[batch], rate, random.bits());
        }
        self.passes_done += 1;
        let (loss, speed) = (loss / words as f64, words as f64 / start.elapsed().as_secs_f64());
        format!(
            "pass {} of {}: {words} words, {speed:.0} a second, loss {loss:.3}",
            self.passes_done, schedule.passes
        )
    }

    /// Learns from one batch, and returns its loss.
    fn step(
        &mut self,
        learners: &mut [Learner; THREADS],
        forms: &[Form],
        batch: &mut [&Example],
        rate: f32,
        seed: u64,
    ) -> f64 {
        // Dealt out by length, the shares take equally long.
        batch.sort_by_key(|example| example.tokens.len());
        let learn = |(thread, learner): (usize, &mut Learner)| {
            let mut share: Vec<&Example> = batch.iter().copied().skip(thread).step_by(THREADS).collect();
            let dropout = Dropout { seed: seed.wrapping_add(thread as u64), rate: self.schedule.dropout };
            learner.learn(&self.model, forms, &mut share, dropout)
        };
        let losses: Vec<f64> = learners.par_iter_mut().enumerate().map(learn).collect();
        let [first, others @ ..] = learners;
        others.iter_mut().for_each(|other| first.take_gradients(other));
        optimizer::step(&mut self.model.parameters, &mut self.history, first, rate, self.schedule.decay);
        losses.iter().sum()
    }
}

/// Scales the output layers so that the probabilities fit examples that training never saw.
pub(super) fn calibrate(model: &Model, forms: &[Form], held_out: &[Example]) -> Model {
    let mut learner = Learner::new(model, Precision::fastest());
    let mut examples: Vec<&Example> = held_out.iter().collect();
    let mut best = [(f64::INFINITY, 1.0); Task::Guess as usize];
    for factor in (0..15).map(|step| 1.0 - 0.05 * step as f32) {
        let (scaled, mut losses) = (scaled(model, |_| factor), Losses::default());
        for batch in examples.chunks_mut(200) {
            let of_batch = learner.losses(&scaled, forms, batch, Dropout::default());
            losses.iter_mut().zip(of_batch).for_each(|(sum, loss)| *sum += loss);
        }
        for (best, loss) in best.iter_mut().zip(losses).filter(|(best, loss)| *loss < best.0) {
            *best = (loss, factor);
        }
    }
    scaled(model, |task| best[task as usize].1)
}

fn scaled(model: &Model, factor: impl Fn(Task) -> f32) -> Model {
    let (layout, mut model) = (model.layout(), model.clone());
    let layers = &mut model.parameters.layers;
    layers[layout.words.index].scale_columns(layout.tags, factor(Task::Tag));
    layers[layout.words.index].scale_columns(layout.frames, factor(Task::Frame));
    layers[layout.words.index].scale_columns(layout.edits, factor(Task::Edit));
    layers[layout.labels.index].scale_columns(0..layout.label_count, factor(Task::Label));
    for (columns, task) in [(FIRST_HEAD, Task::FirstHead), (EXTRA_HEAD, Task::ExtraHead)] {
        layers[layout.pairs.index].scale_columns(columns.query(), factor(task));
        layers[layout.pairs.index].scale_columns(columns.dependent_distances()..columns.end(), factor(task));
    }
    model
}
