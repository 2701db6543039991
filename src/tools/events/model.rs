//! The weights of the event matcher, and their file.

use std::path::Path;

use hashbrown::HashMap;
use serde::{Deserialize, Serialize};

use super::{Evidence, FeatureSet, Graph};
use crate::Result;
use crate::base::store::{ANY_GRAMMAR, Format, read_file};

const FORMAT: Format = Format { kind: *b"EVNT", version: 1, name: "event model" };

pub(crate) const EVENTS_FILE: &str = "events.bin";

/// A product of logistic models with shared weights: the event is mentioned if each group of [`Evidence`] agrees.
/// So no amount of matching words makes up for one that is contradicted.
pub(crate) struct Model {
    pub set: FeatureSet,
    pub weights: HashMap<String, f32>,
}

#[derive(Serialize, Deserialize)]
struct Stored {
    set: FeatureSet,
    /// Sorted by name.
    weights: Vec<(String, f32)>,
}

pub(crate) fn sigmoid(score: f64) -> f64 {
    1.0 / (1.0 + (-score).exp())
}

impl Model {
    pub fn embedded() -> Result<Self> {
        Self::load("the embedded events.bin", include_bytes!("../../../models/events.bin"))
    }

    pub fn open(path: &Path) -> Result<Self> {
        Self::load(&path.display().to_string(), &read_file(path)?)
    }

    pub fn load(file: &str, bytes: &[u8]) -> Result<Self> {
        let (Stored { set, weights }, _) = FORMAT.decode(file, bytes)?;
        if weights.iter().any(|(_, weight)| !weight.is_finite()) {
            return Err(FORMAT.malformed(file));
        }
        Ok(Self { set, weights: weights.into_iter().collect() })
    }

    pub fn to_bytes(&self) -> Vec<u8> {
        let mut weights: Vec<_> = self.weights.iter().map(|(name, &weight)| (name.clone(), weight)).collect();
        weights.sort_by(|left, right| left.0.cmp(&right.0));
        FORMAT.encode(ANY_GRAMMAR, &Stored { set: self.set, weights })
    }

    /// The probability that the sentence mentions the event.
    pub fn probability(&self, event: &Graph, sentence: &Graph) -> f64 {
        if event.is_empty() || sentence.is_empty() {
            return 0.0;
        }
        self.weigh(&Evidence::of(event, sentence, self.set))
    }

    pub fn weight(&self, feature: &str) -> f64 {
        self.weights.get(feature).map_or(0.0, |&weight| f64::from(weight))
    }

    pub fn weigh(&self, evidence: &Evidence) -> f64 {
        evidence.groups().map(|names| sigmoid(names.map(|name| self.weight(name)).sum())).product()
    }
}
