//! The file with all that fluency ranking has learned.

use std::path::Path;

use super::PrecedenceModel;
use crate::Result;
use crate::base::store::{ANY_GRAMMAR, Format, read_file};
use crate::engine::generation::{Fluency, Scoring, Trigrams};
use crate::engine::recovery::Model;

pub(crate) const FLUENCY_FILE: &str = "fluency.bin";
const FORMAT: Format = Format { kind: *b"FLUE", version: 1, name: "fluency model" };
const EMBEDDED: &[u8] = include_bytes!("../../../models/fluency.bin");

/// The weights that training starts from.
const UNTRAINED: [(Fluency, f32); 4] =
    [(Fluency::Words, 0.15), (Fluency::Tags, 0.1), (Fluency::Precedence, 0.7), (Fluency::SetOff, -3.0)];

/// It is keyed by hashes of names, and so fits every grammar.
pub(crate) struct FluencyModel {
    pub weights: Model,
    pub words: Trigrams,
    pub tags: Trigrams,
    pub precedence: PrecedenceModel,
}

impl FluencyModel {
    /// Ranks by the three auxiliary models alone.
    pub fn untrained(words: Trigrams, tags: Trigrams, precedence: PrecedenceModel) -> Self {
        let weights =
            Model { weights: UNTRAINED.map(|(feature, weight)| (feature.general(), weight)).into() };
        Self { weights, words, tags, precedence }
    }

    /// The `fluency.bin` of a folder of models if it has one, or else the embedded one.
    pub fn open(models: Option<&Path>) -> Result<Self> {
        match models.map(|folder| folder.join(FLUENCY_FILE)).filter(|file| file.exists()) {
            Some(file) => Self::load(&file.display().to_string(), &read_file(&file)?),
            None => Self::load("the embedded fluency.bin", EMBEDDED),
        }
    }

    fn load(file: &str, bytes: &[u8]) -> Result<Self> {
        let ((weights, words, tags, precedence), _): ((&[u8], _, _, _), _) = FORMAT.decode(file, bytes)?;
        Ok(Self { weights: Model::load(file, weights)?, words, tags, precedence })
    }

    pub fn to_bytes(&self) -> Vec<u8> {
        FORMAT.encode(
            ANY_GRAMMAR,
            &(self.weights.to_bytes(ANY_GRAMMAR), &self.words, &self.tags, &self.precedence),
        )
    }

    pub(super) fn scoring(&self) -> Scoring<'_> {
        Scoring { weights: &self.weights, words: &self.words, tags: &self.tags }
    }
}
