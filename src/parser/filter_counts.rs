//! Counting the derivation steps of best parses, from which spline filters are made.

use std::path::Path;
use std::time::Instant;

use super::{Analysis, Worker};
use crate::base::choice::Choice;
use crate::base::sentence::Sentence;
use crate::base::store;
use crate::base::tree::Tree;
use crate::engine::filter::{Counts, Kind, Spline};
use crate::{Error, Result};

impl Worker<'_> {
    /// The splines of a sentence's best parse; none if nothing spans it in time.
    pub(crate) fn best_splines(&mut self, sentence: &Sentence) -> Vec<Spline> {
        let Some(mut analysis) = self.analyse(sentence, Instant::now()) else { return Vec::new() };
        let best = self.best_parses(&mut analysis, 1).pop().filter(|_| !analysis.budget.was_spent());
        best.map(|(parse, _)| self.splines(&analysis.lattice, &parse)).unwrap_or_default()
    }

    /// The tree and the splines of the best parse, if one spans the sentence.
    pub(crate) fn best_with_splines(
        &self,
        key: &str,
        analysis: &mut Analysis,
    ) -> Option<(Tree, Vec<Spline>)> {
        let (parse, _) = self.best_parses(analysis, 1).pop()?;
        let splines = self.splines(&analysis.lattice, &parse);
        Some((self.tree(key, analysis, &[parse], true), splines))
    }
}

/// How often the steps of best parses occur: what spline filters are made from.
#[derive(Clone, Default)]
pub struct FilterCounts(pub(crate) Counts);

impl FilterCounts {
    /// Parses a sentence and counts its splines. The worker's parser should have the filter `none`.
    pub fn add(&mut self, worker: &mut Worker, sentence: &Sentence) -> Result<()> {
        let splines = worker.best_splines(sentence);
        self.0.merge("the worker's grammar", &Counts::new(&worker.parser.grammar))?;
        self.0.add(&worker.parser.grammar, &splines, sentence.tokens.len());
        Ok(())
    }

    /// Adds counts that were made with the same grammar, or with another version of it.
    pub fn merge(&mut self, other: &Self) -> Result<()> {
        self.0.merge("counts", &other.0)
    }

    /// The counts as `ontleed filter train --counts` writes them.
    pub fn to_bytes(&self) -> Vec<u8> {
        self.0.to_bytes()
    }

    /// Reads what [`FilterCounts::to_bytes`] gave.
    pub fn from_bytes(bytes: &[u8]) -> Result<Self> {
        Counts::load("counts", bytes).map(Self)
    }

    /// Writes a filter of the steps seen more than `threshold` times. `kind` is `prefix`, `fourgram`,
    /// `trigram` or `bigram`.
    pub fn write_filter(&self, kind: &str, threshold: u64, path: &Path) -> Result<()> {
        let Some(kind) = Kind::named(kind) else {
            return Err(Error::Usage(format!("`{kind}` is not prefix, fourgram, trigram or bigram")));
        };
        store::write_file(path, &self.0.table(kind, threshold).to_bytes())
    }
}
