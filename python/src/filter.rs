//! Training a spline filter in parts.

use std::path::PathBuf;

use pyo3::prelude::*;

use crate::exception;
use crate::parser::{Parser, Sentence};

/// The splines of the best parses of some sentences. Counts from many machines merge into one filter.
#[pyclass(module = "ontleed")]
pub struct FilterCounts(ontleed::FilterCounts);

#[pymethods]
impl FilterCounts {
    #[new]
    fn new() -> Self {
        Self(ontleed::FilterCounts::default())
    }

    /// Parses the sentence and counts its splines. Give a parser with `filter="none"`.
    fn add(&mut self, python: Python, parser: &Parser, sentence: &Sentence) -> PyResult<()> {
        python.detach(|| parser.with_worker(|worker| self.0.add(worker, &sentence.0))).map_err(exception)
    }

    /// Adds the counts of `other`.
    fn merge(&mut self, other: &Self) -> PyResult<()> {
        self.0.merge(&other.0).map_err(exception)
    }

    /// The content of a file that `ontleed filter merge` reads.
    fn to_bytes(&self) -> Vec<u8> {
        self.0.to_bytes()
    }

    #[staticmethod]
    fn from_bytes(data: &[u8]) -> PyResult<Self> {
        ontleed::FilterCounts::from_bytes(data).map(Self).map_err(exception)
    }

    /// Writes a filter of kind `prefix`, `fourgram`, `trigram` or `bigram`, of the steps seen more than
    /// `threshold` times.
    #[pyo3(signature = (kind, path, threshold = 0))]
    fn write_filter(&self, kind: &str, path: PathBuf, threshold: u64) -> PyResult<()> {
        self.0.write_filter(kind, threshold, &path).map_err(exception)
    }
}
