//! The network's layers and their sizes.

use std::ops::Range;

use serde::{Deserialize, Serialize};

use super::input::INPUT_WIDTH;
use super::pairs::{self, PairColumns};

/// Matrix kernels make this many columns at a time, so every layer's sizes are multiples of it.
pub(crate) const PANEL: usize = 64;

/// The columns of [`Layout::pairs`]: the first head of a word, its further heads, and the two sides of a label.
pub(crate) const FIRST_HEAD: PairColumns = PairColumns { start: 0, width: 96 };
pub(crate) const EXTRA_HEAD: PairColumns = PairColumns { start: FIRST_HEAD.end(), width: 64 };
pub(crate) const LABEL_DEPENDENT: usize = EXTRA_HEAD.end();
pub(crate) const LABEL_HEAD: usize = LABEL_DEPENDENT + pairs::LABEL_SIDE;

/// The columns of a graph block: its guess at each word's head, and what words send along that guess.
pub(crate) const GUESSED_HEAD: PairColumns = PairColumns { start: 0, width: 64 };
pub(crate) const MESSAGES: usize = GUESSED_HEAD.end();
pub(crate) const MESSAGE_WIDTH: usize = 256;

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) enum BlockKind {
    Recurrent,
    Graph,
    FeedForward,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Shape {
    /// Of the vector for each word that every block reads and adds to.
    pub width: usize,
    /// Of an LSTM's state in one direction.
    pub state: usize,
    pub blocks: Vec<BlockKind>,
}

/// What the network chooses from. Tags, frames and labels are stored by name.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub(crate) struct Classes {
    pub tags: Vec<String>,
    pub frames: Vec<String>,
    pub edits: Vec<super::edits::Edit>,
    pub labels: Vec<String>,
}

/// A matrix with a bias.
#[derive(Clone, Copy)]
pub(crate) struct Linear {
    pub index: usize,
    pub inputs: usize,
    pub outputs: usize,
}

#[derive(Clone, Copy)]
pub(crate) struct Direction {
    pub input: Linear,
    pub recurrent: Linear,
}

#[derive(Clone, Copy)]
pub(crate) enum Mixer {
    Recurrent([Direction; 2]),
    Graph(Linear),
    FeedForward(Linear),
}

#[derive(Clone, Copy)]
pub(crate) struct Block {
    pub mixer: Mixer,
    pub output: Linear,
}

#[derive(Clone)]
pub(crate) struct Layout {
    pub layers: Vec<Linear>,
    pub input: Linear,
    pub blocks: Vec<Block>,
    /// Tags, frames and edits, side by side.
    pub words: Linear,
    pub pairs: Linear,
    pub labels: Linear,
    pub tags: Range<usize>,
    pub frames: Range<usize>,
    pub edits: Range<usize>,
    pub label_count: usize,
}

impl Layout {
    pub fn new(shape: &Shape, classes: &Classes) -> Self {
        let mut layers = Vec::new();
        let mut linear = |inputs: usize, outputs: usize| {
            layers.push(Linear { index: layers.len(), inputs, outputs: outputs.next_multiple_of(PANEL) });
            layers[layers.len() - 1]
        };
        let Shape { width, state, .. } = *shape;
        let input = linear(INPUT_WIDTH, width);
        let block = |kind: &BlockKind| {
            let (mixer, mixed) = match kind {
                BlockKind::Recurrent => {
                    let direction = |_| Direction {
                        input: linear(width, 4 * state),
                        recurrent: linear(state, 4 * state),
                    };
                    (Mixer::Recurrent(std::array::from_fn(direction)), 2 * state)
                }
                BlockKind::Graph => (Mixer::Graph(linear(width, MESSAGES + MESSAGE_WIDTH)), MESSAGE_WIDTH),
                BlockKind::FeedForward => (Mixer::FeedForward(linear(width, 2 * width)), 2 * width),
            };
            Block { mixer, output: linear(mixed, width) }
        };
        let blocks = shape.blocks.iter().map(block).collect();
        let tags = 0..classes.tags.len();
        let frames = tags.end..tags.end + classes.frames.len();
        let edits = frames.end..frames.end + classes.edits.len();
        let words = linear(width, edits.end);
        let pairs = linear(width, LABEL_HEAD + pairs::LABEL_SIDE);
        let label_count = classes.labels.len();
        let labels = linear(pairs::LABEL_INPUTS, label_count);
        Self { layers, input, blocks, words, pairs, labels, tags, frames, edits, label_count }
    }
}
