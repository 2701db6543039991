//! The settings that made the shipped network.

use super::fit::Schedule;
use crate::network::layout::BlockKind::{FeedForward, Graph, Recurrent};
use crate::network::layout::Shape;

/// How a student of the pretrained teacher is trained.
#[derive(Clone, Copy)]
pub(crate) struct Taught {
    pub schedule: Schedule,
    /// It gets rows for more words and affixes until it has this many.
    pub rows: usize,
}

#[derive(Clone)]
pub(crate) struct Recipe {
    pub seed: u64,
    pub vector_passes: usize,
    /// The rounds, in order; `docs/network.md` tells what each learns from.
    pub supervised: Schedule,
    pub fold: Schedule,
    pub self_trained: Schedule,
    pub independent: Schedule,
    pub student: Schedule,
    pub small: Schedule,
    /// For the students of the pretrained teacher: the full, the small and the large one.
    pub taught: [Taught; 3],
    /// The most words of the teacher's lessons that they learn from.
    pub taught_words: usize,
    /// How much raw text a network labels for the next round.
    pub raw_words: usize,
    /// How much raw text the ensemble labels for the students.
    pub lesson_words: usize,
    pub(super) shape: Shape,
    pub(super) small_shape: Shape,
    /// The blocks of `shape`, with others between them.
    pub(super) large_shape: Shape,
    /// A pass takes all news trees, and these shares of the other corrected trees, of Alpino's parses
    /// of novels and of the sentences that have only tags.
    pub(super) other_weight: f32,
    pub(super) novel_weight: f32,
    pub(super) tagged_weight: f32,
    /// From the independent round on, this replaces `other_weight` for the questions.
    pub(super) question_weight: f32,
    /// The most model-labelled sentences in a pass: from raw text, from extra tree files, from the ensemble, and
    /// from the pretrained teacher.
    pub(super) raw_per_pass: usize,
    pub(super) extra_per_pass: usize,
    pub(super) lessons_per_pass: usize,
    pub(super) taught_per_pass: usize,
}

impl Default for Recipe {
    fn default() -> Self {
        let first = Schedule {
            passes: 16,
            batch_words: 2000,
            rate: 0.008,
            cool_down: 0.8,
            decay: 0.12,
            dropout: 0.25,
        };
        let later = Schedule {
            passes: 18,
            batch_words: 3000,
            rate: 0.006,
            cool_down: 0.9,
            decay: 0.1,
            dropout: 0.25,
        };
        // With so many lessons there is little to overfit.
        let taught = Schedule {
            passes: 12,
            batch_words: 6000,
            rate: 0.005,
            cool_down: 0.9,
            decay: 0.04,
            dropout: 0.1,
        };
        Self {
            seed: 1,
            vector_passes: 24,
            supervised: first,
            fold: later,
            self_trained: Schedule { passes: 22, ..later },
            independent: Schedule { passes: 26, ..first },
            student: Schedule {
                passes: 14,
                batch_words: 4000,
                rate: 0.005,
                decay: 0.08,
                dropout: 0.2,
                ..later
            },
            small: Schedule {
                passes: 14,
                batch_words: 3000,
                rate: 0.008,
                decay: 0.05,
                dropout: 0.1,
                ..first
            },
            taught: [
                Taught { schedule: taught, rows: 28_000 },
                Taught { schedule: Schedule { rate: 0.006, dropout: 0.04, ..taught }, rows: 0 },
                Taught { schedule: Schedule { passes: 10, rate: 0.0035, ..taught }, rows: 0 },
            ],
            taught_words: usize::MAX,
            raw_words: 2_000_000,
            lesson_words: 2_800_000,
            small_shape: Shape {
                width: 128,
                state: 64,
                blocks: vec![Recurrent, Recurrent, Graph, Recurrent],
            },
            shape: Shape {
                width: 256,
                state: 128,
                blocks: vec![Recurrent, Recurrent, Graph, Recurrent, Graph, Recurrent],
            },
            large_shape: Shape {
                width: 256,
                state: 128,
                blocks: [[Recurrent, FeedForward].repeat(2), [Graph, Recurrent, FeedForward].repeat(3)]
                    .concat(),
            },
            other_weight: 0.5,
            novel_weight: 0.4,
            tagged_weight: 0.3,
            question_weight: 1.3,
            raw_per_pass: 9000,
            extra_per_pass: 4000,
            lessons_per_pass: 26_000,
            taught_per_pass: 70_000,
        }
    }
}
