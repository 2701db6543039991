//! The file with all that fluency ranking has learned.

use std::path::Path;

use super::PrecedenceModel;
use super::sequence::{SequenceModel, StoredSequenceModel};
use crate::base::store::{ANY_GRAMMAR, Format, read_file};
use crate::engine::generation::{Fluency, Scoring, Trigrams};
use crate::engine::recovery::Model;
use crate::network::vectors::Vectors;
use crate::{Error, Result};

pub(crate) const FLUENCY_FILE: &str = "fluency.bin";
/// Version 2 adds the sequence model.
const FORMAT: Format = Format { kind: *b"FLUE", version: 2, name: "fluency model" };
const EMBEDDED: &[u8] = include_bytes!("../../../models/fluency.bin");

/// The weights that training starts from.
const UNTRAINED: [(Fluency, f32); 5] = [
    (Fluency::Words, 0.15),
    (Fluency::Tags, 0.1),
    (Fluency::Precedence, 0.2),
    (Fluency::Sequence, 0.7),
    (Fluency::SetOff, -3.0),
];

/// It is keyed by hashes of names, and so fits every grammar.
pub(crate) struct FluencyModel {
    pub weights: Model,
    pub words: Trigrams,
    pub tags: Trigrams,
    pub precedence: PrecedenceModel,
    /// A file of version 1 has none.
    pub sequence: Option<SequenceModel>,
}

impl FluencyModel {
    /// They rank by the auxiliary models alone.
    pub fn untrained_weights() -> Model {
        Model { weights: UNTRAINED.map(|(feature, weight)| (feature.general(), weight)).into() }
    }

    /// The `fluency.bin` of a folder of models if it has one, or else the embedded one. It must have been trained with
    /// these word vectors, or with the embedded ones.
    pub fn open(models: Option<&Path>, vectors: &Vectors) -> Result<Self> {
        match models.map(|folder| folder.join(FLUENCY_FILE)).filter(|file| file.exists()) {
            Some(file) => Self::load(&file.display().to_string(), &read_file(&file)?, vectors),
            None => Self::load("the embedded fluency.bin", EMBEDDED, vectors),
        }
    }

    fn load(file: &str, bytes: &[u8], vectors: &Vectors) -> Result<Self> {
        let (opened, malformed) = (FORMAT.open(file, bytes)?, || FORMAT.malformed(file));
        let ((weights, words, tags, precedence), rest): ((&[u8], _, _, _), _) =
            postcard::take_from_bytes(opened.payload).map_err(|_| malformed())?;
        let stored: Option<StoredSequenceModel> =
            if opened.version == 1 { None } else { postcard::from_bytes(rest).map_err(|_| malformed())? };
        let assemble = |stored: StoredSequenceModel| {
            let vectors =
                if vectors.fingerprint == stored.vectors { vectors.clone() } else { Vectors::embedded()? };
            if vectors.fingerprint != stored.vectors {
                return Err(Error::format(file, "trained with other word vectors; rebuild it"));
            }
            SequenceModel::from_stored(stored, vectors).ok_or_else(malformed)
        };
        let sequence = stored.map(assemble).transpose()?;
        Ok(Self { weights: Model::load(file, weights)?, words, tags, precedence, sequence })
    }

    pub fn to_bytes(&self) -> Vec<u8> {
        let (weights, sequence) =
            (self.weights.to_bytes(ANY_GRAMMAR), self.sequence.as_ref().map(SequenceModel::stored));
        FORMAT.encode(ANY_GRAMMAR, &(weights, &self.words, &self.tags, &self.precedence, sequence))
    }

    pub(super) fn scoring(&self) -> Scoring<'_> {
        Scoring { weights: &self.weights, words: &self.words, tags: &self.tags }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_file_of_the_first_version_opens_without_a_sequence_model() {
        let (weights, trigrams) =
            (FluencyModel::untrained_weights().to_bytes(ANY_GRAMMAR), Trigrams::default());
        let old = Format { version: 1, ..FORMAT }
            .encode(ANY_GRAMMAR, &(weights, &trigrams, &trigrams, PrecedenceModel { weights: vec![3] }));
        let model = FluencyModel::load("old.bin", &old, &Vectors::embedded().unwrap()).unwrap();
        assert!(model.sequence.is_none() && model.precedence.weights == [3]);
    }
}
