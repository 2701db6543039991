//! The neural network that reads a sentence once and scores tags, frames, lemmas and dependencies.
//! `docs/network.md` describes it.

pub(crate) mod edits;
pub(crate) mod forward;
pub(crate) mod input;
pub(crate) mod int8;
pub(crate) mod layout;
pub(crate) mod matrix;
pub(crate) mod pairs;
pub(crate) mod scorer;
pub(crate) mod scores;
pub(crate) mod simd;
pub(crate) mod spelling;
pub(crate) mod table;
#[cfg(test)]
mod tests;
pub(crate) mod vectors;

use std::borrow::Cow;
use std::path::Path;

use serde::{Deserialize, Serialize};

use self::input::EMBEDDING_WIDTH;
use self::int8::{Layer, StoredLayer};
use self::layout::{Classes, Layout, PANEL, Shape};
pub(crate) use self::scorer::{LEAST_ARC, Scorer};
pub(crate) use self::scores::{Arc, Scores};
use self::table::Table;
use self::vectors::Vectors;
use crate::base::choice::choice;
use crate::base::store::{Format, read_file};
use crate::base::tree::Triple;
use crate::{Error, Result};

pub(crate) const FORMAT: Format = Format { kind: *b"NETW", version: 1, name: "network" };

pub(crate) const NETWORK_FILE: &str = "network.bin";
pub(crate) const VECTOR_FILE: &str = "vectors.bin";

static EMBEDDED_NETWORK: &[u8] = include_bytes!("../../models/network.bin");
static EMBEDDED_SMALL_NETWORK: &[u8] = include_bytes!("../../models/network-small.bin");
static EMBEDDED_LARGE_NETWORK: &[u8] = include_bytes!("../../models/network-large.bin");

choice! {
    /// The shipped networks.
    #[derive(Clone, Copy, Debug, PartialEq)]
    pub(crate) enum Size {
        Full = "full",
        /// For `--preset fast`
        Small = "small",
        /// For `--preset accurate`
        Large = "large",
    }
}

impl Size {
    pub fn file(self) -> &'static str {
        match self {
            Self::Full => NETWORK_FILE,
            Self::Small => "network-small.bin",
            Self::Large => "network-large.bin",
        }
    }
}

pub(crate) const FOLDS: usize = 4;

/// Whether the sentence at `index` in its training file is one that the network of `fold` never saw.
pub(crate) fn in_fold(index: usize, fold: usize) -> bool {
    index % FOLDS == fold
}

#[derive(Serialize, Deserialize)]
pub(crate) struct Stored<'a> {
    /// The fingerprint of the word vectors.
    pub vectors: u64,
    pub shape: Shape,
    pub classes: Classes,
    pub embeddings: &'a [u8],
    #[serde(borrow)]
    pub layers: Vec<StoredLayer<'a>>,
}

impl Stored<'_> {
    fn is_sound(&self) -> bool {
        let Classes { tags, frames, edits, labels } = &self.classes;
        let fits = |size: usize| (1..=usize::from(u16::MAX)).contains(&size);
        [tags.len(), frames.len(), edits.len(), labels.len()].into_iter().all(fits)
            && [self.shape.width, self.shape.state]
                .iter()
                .all(|&size| fits(size) && size.is_multiple_of(PANEL))
    }
}

/// A trained network with its word vectors.
pub(crate) struct Network {
    classes: Classes,
    shape: Shape,
    layout: Layout,
    vectors: Vectors,
    embeddings: Table,
    layers: Vec<Layer>,
}

impl Network {
    pub fn embedded(size: Size) -> Result<Self> {
        let bytes = match size {
            Size::Full => EMBEDDED_NETWORK,
            Size::Small => EMBEDDED_SMALL_NETWORK,
            Size::Large => EMBEDDED_LARGE_NETWORK,
        };
        Self::load(size.file(), bytes)
    }

    /// A network that was trained with the embedded word vectors.
    pub fn load(file: &str, bytes: &[u8]) -> Result<Self> {
        Self::with_vectors(file, bytes, Vectors::embedded()?)
    }

    /// Reads a network file, with the [`VECTOR_FILE`] beside it if there is one.
    pub fn open(path: &Path) -> Result<Self> {
        let (file, bytes) = (path.display().to_string(), read_file(path)?);
        match path.with_file_name(VECTOR_FILE) {
            vectors if vectors.exists() => Self::with_vectors(&file, &bytes, Vectors::open(&vectors)?),
            _ => Self::load(&file, &bytes),
        }
    }

    pub fn with_vectors(file: &str, bytes: &[u8], vectors: Vectors) -> Result<Self> {
        let (stored, _): (Stored, _) = FORMAT.decode(file, bytes)?;
        if stored.vectors != vectors.fingerprint {
            let message = format!("trained with other word vectors; put its own {VECTOR_FILE} beside it");
            return Err(Error::format(file, message));
        }
        let assemble = || {
            let layout = stored.is_sound().then(|| Layout::new(&stored.shape, &stored.classes))?;
            let layer =
                |linear: &layout::Linear| Layer::from_stored(stored.layers.get(linear.index)?, *linear);
            let layers = layout.layers.iter().map(layer).collect::<Option<_>>()?;
            let embeddings = Table::new(EMBEDDING_WIDTH, Cow::Owned(stored.embeddings.to_vec()))?;

            Some(Self { classes: stored.classes, shape: stored.shape, layout, vectors, embeddings, layers })
        };
        assemble().ok_or_else(|| FORMAT.malformed(file))
    }

    pub fn vectors(&self) -> &Vectors {
        &self.vectors
    }

    pub fn shape(&self) -> &Shape {
        &self.shape
    }

    pub fn layers(&self) -> &[Layer] {
        &self.layers
    }

    pub fn embeddings(&self) -> &Table {
        &self.embeddings
    }

    pub fn classes(&self) -> &Classes {
        &self.classes
    }

    pub fn tags(&self) -> &[String] {
        &self.classes.tags
    }

    pub fn frames(&self) -> &[String] {
        &self.classes.frames
    }

    /// Each is `head_rel/rel`, such as `hd/su`.
    pub fn labels(&self) -> &[String] {
        &self.classes.labels
    }

    pub fn triple(&self, arc: &Arc) -> Triple<'_> {
        let (head_rel, rel) = self.labels()[usize::from(arc.label)].split_once('/').unwrap_or_default();
        Triple { head: arc.head.map(usize::from), head_rel, rel, dependent: usize::from(arc.dependent) }
    }

    /// The cosine of two words' vectors, if both have one of their own.
    pub fn likeness(&self, left: &str, right: &str) -> Option<f32> {
        let vector = |word: &str| {
            let mut spelling = spelling::Spelling::default();
            spelling.set(word);
            self.vectors.knows(&spelling).contains(&true).then(|| self.vectors.vector(&spelling, false))
        };
        let (left, right) = (vector(left)?, vector(right)?);
        Some(left.iter().zip(right).map(|(own, other)| own * other).sum::<f32>() / left.len() as f32)
    }

    pub fn scorer(&self) -> Scorer<'_> {
        Scorer::new(self)
    }
}
