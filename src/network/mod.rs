//! The neural network that reads a sentence once and scores tags, frames, lemmas and dependencies.

mod scores;

use std::time::Instant;

pub(crate) use scores::{Arc, Scores};

use crate::{Error, Result};

pub(crate) const FOLDS: usize = 4;

/// Whether the sentence at `index` in its training file is one that the network of `fold` never saw.
pub(crate) fn in_fold(index: usize, fold: usize) -> bool {
    index % FOLDS == fold
}

/// A trained network. A stub with the final interface, until there is a model.
pub(crate) struct Network {
    names: Vec<String>,
}

impl Network {
    pub fn load(file: &str, _bytes: &[u8]) -> Result<Self> {
        Err(Error::format(file, "no network can be read yet"))
    }

    pub fn embedded() -> Result<Self> {
        Self::load("network.bin", &[])
    }

    pub fn tags(&self) -> &[String] {
        &self.names
    }

    pub fn frames(&self) -> &[String] {
        &self.names
    }

    pub fn labels(&self) -> &[String] {
        &self.names
    }

    pub fn scorer(&self) -> Scorer<'_> {
        Scorer { _network: self }
    }
}

/// One thread's buffers.
pub(crate) struct Scorer<'a> {
    _network: &'a Network,
}

impl Scorer<'_> {
    pub fn score(&mut self, _forms: &[&str]) -> Scores {
        Scores::default()
    }

    /// `None` if the deadline passes first.
    pub fn score_until(&mut self, forms: &[&str], _deadline: Option<Instant>) -> Option<Scores> {
        Some(self.score(forms))
    }
}
