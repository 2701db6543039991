//! The settings that made the shipped network.

use super::fit::Schedule;
use crate::network::layout::BlockKind::{Graph, Recurrent};
use crate::network::layout::Shape;

#[derive(Clone)]
pub(crate) struct Recipe {
    pub seed: u64,
    pub vector_passes: usize,
    /// The three rounds: annotated sentences alone, then with raw text, then with the fold too.
    pub supervised: Schedule,
    pub fold: Schedule,
    pub last: Schedule,
    /// How much raw text a network labels for the next round.
    pub raw_words: usize,
    pub(super) shape: Shape,
    /// A pass takes all news trees, and these shares of the other corrected trees, of Alpino's parses
    /// of novels and of the sentences that have only tags.
    pub(super) other_weight: f32,
    pub(super) novel_weight: f32,
    pub(super) tagged_weight: f32,
    /// The most model-labelled sentences in a pass: from raw text, and from extra tree files.
    pub(super) raw_per_pass: usize,
    pub(super) extra_per_pass: usize,
}

impl Default for Recipe {
    fn default() -> Self {
        Self {
            seed: 1,
            vector_passes: 24,
            supervised: Schedule {
                passes: 16,
                batch_words: 2000,
                rate: 0.008,
                cool_down: 0.8,
                decay: 0.12,
                dropout: 0.25,
            },
            fold: Schedule {
                passes: 18,
                batch_words: 3000,
                rate: 0.006,
                cool_down: 0.9,
                decay: 0.1,
                dropout: 0.25,
            },
            last: Schedule {
                passes: 22,
                batch_words: 3000,
                rate: 0.006,
                cool_down: 0.9,
                decay: 0.1,
                dropout: 0.25,
            },
            raw_words: 2_000_000,
            shape: Shape {
                width: 256,
                state: 128,
                blocks: vec![Recurrent, Recurrent, Graph, Recurrent, Graph, Recurrent],
            },
            other_weight: 0.5,
            novel_weight: 0.4,
            tagged_weight: 0.3,
            raw_per_pass: 9000,
            extra_per_pass: 4000,
        }
    }
}
