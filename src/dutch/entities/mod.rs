//! Named entities. A small model scores each run of words that could be a name, from the word vectors, the
//! network's tags and dependencies, and a gazetteer. `docs/entities.md` describes it.

pub(crate) mod competition;
pub(crate) mod features;
pub(crate) mod gazetteer;
pub(crate) mod sentence;
mod spans;
#[cfg(test)]
mod tests;

use std::borrow::Cow;
use std::time::Instant;

use serde::{Deserialize, Serialize};

use self::competition::{ClassScores, likely_entities};
use self::features::{DENSE_WIDTH, Features};
use self::gazetteer::Gazetteer;
use self::sentence::ScoredSentence;
use crate::base::store::{ANY_GRAMMAR, Format};
use crate::base::tree::{Entity, EntityClass};
use crate::network::forward::in_time;
use crate::network::simd::{add_scaled, dot, vectorized};
use crate::network::table::{Key, Table};
use crate::network::vectors::Vectors;
use crate::network::{Network, Scores};
use crate::{Error, Result};

const FORMAT: Format = Format { kind: *b"ENTS", version: 1, name: "entity model" };

pub(crate) static EMBEDDED: &[u8] = include_bytes!("../../../models/entities.bin");

/// Few sentences have more, but a long list of names has thousands.
const SPANS_BETWEEN_LOOKS_AT_THE_CLOCK: usize = 16;

pub(crate) const HIDDEN_WIDTH: usize = 64;
pub(crate) const CLASSES: usize = EntityClass::ALL.len();
pub(crate) type Hidden = [f32; HIDDEN_WIDTH];

/// The contents of a model file. Nothing in it depends on a grammar or on one network.
#[derive(Serialize, Deserialize)]
pub(crate) struct Stored<'a> {
    /// The fingerprint of the word vectors.
    pub vectors: u64,
    pub gazetteer: Gazetteer,
    /// Rows of a [`Table`], by the key of a feature.
    pub sparse: &'a [u8],
    /// Rows of a [`Table`], by the number of a dense input.
    pub dense: &'a [u8],
    /// The weights of the hidden layer, for one class after another.
    pub output: Vec<f32>,
}

impl Stored<'_> {
    pub fn to_bytes(&self) -> Vec<u8> {
        FORMAT.encode(ANY_GRAMMAR, self)
    }
}

/// A trained model: one hidden layer over the [`Features`] of a span, and a score for each class.
pub(crate) struct Recogniser {
    /// The vectors that it was trained with, if the network that it was loaded for has others.
    own_vectors: Option<Vectors>,
    gazetteer: Gazetteer,
    sparse: Table,
    dense: Vec<Hidden>,
    output: Vec<f32>,
}

impl Recogniser {
    /// The model must have been trained with the vectors of `network`, or with the embedded ones.
    pub fn load(file: &str, bytes: &[u8], network: &Network) -> Result<Self> {
        let (stored, _): (Stored, _) = FORMAT.decode(file, bytes)?;
        let own_vectors =
            (stored.vectors != network.vectors().fingerprint).then(Vectors::embedded).transpose()?;
        if own_vectors.as_ref().is_some_and(|embedded| embedded.fingerprint != stored.vectors) {
            let message = "trained with other word vectors; put its own network and vectors beside it";
            return Err(Error::format(file, message));
        }
        let table = |rows: &[u8]| Table::new(HIDDEN_WIDTH, Cow::Owned(rows.to_vec()));
        let tables = table(stored.sparse).zip(table(stored.dense));
        let Some((sparse, dense)) = tables.filter(|_| stored.output.len() == CLASSES * HIDDEN_WIDTH) else {
            return Err(FORMAT.malformed(file));
        };
        let dense_row = |input: usize| {
            let mut row = [0.0; HIDDEN_WIDTH];
            dense.add_row(input as Key, &mut row);
            row
        };
        let dense = (0..DENSE_WIDTH).map(dense_row).collect();
        Ok(Self { own_vectors, gazetteer: stored.gazetteer, sparse, dense, output: stored.output })
    }

    /// The entities among `forms`, to which `network` gave these scores; none if the deadline passes first.
    pub fn find(
        &self,
        forms: &[&str],
        network: &Network,
        scores: &Scores,
        deadline: Option<Instant>,
    ) -> Vec<Entity> {
        let vectors = self.own_vectors.as_ref().unwrap_or(network.vectors());
        let Some(sentence) = ScoredSentence::new(forms, network, scores, vectors, &self.gazetteer) else {
            return Vec::new();
        };
        let (mut features, mut scores) = (Features::default(), Vec::with_capacity(sentence.candidates.len()));
        for (span, count) in sentence.candidates.iter().zip(1usize..) {
            if count.is_multiple_of(SPANS_BETWEEN_LOOKS_AT_THE_CLOCK) && in_time(deadline).is_none() {
                return Vec::new();
            }
            features.describe(&sentence, span);
            scores.push(vectorized!(self.class_scores(&features)));
        }
        likely_entities(&sentence.candidates, &scores)
    }

    #[inline(always)]
    fn class_scores(&self, features: &Features) -> ClassScores {
        let mut hidden = weighted_sum(&features.dense, &self.dense);
        for &key in &features.keys {
            self.sparse.add_row(key, &mut hidden);
        }
        activate_and_score(&mut hidden, &self.output)
    }
}

/// What the dense inputs give the hidden layer.
#[inline(always)]
pub(crate) fn weighted_sum(inputs: &[f32], rows: &[Hidden]) -> Hidden {
    let mut sum = [0.0; HIDDEN_WIDTH];
    for (&input, row) in inputs.iter().zip(rows) {
        // The vector of an absent neighbour is all zeros.
        if input != 0.0 {
            add_scaled(&mut sum, input, row);
        }
    }
    sum
}

#[inline(always)]
pub(crate) fn activate_and_score(hidden: &mut Hidden, output: &[f32]) -> ClassScores {
    hidden.iter_mut().for_each(|value| *value = value.max(0.0));
    std::array::from_fn(|class| dot(hidden, &output[class * HIDDEN_WIDTH..][..HIDDEN_WIDTH]))
}
