//! Reading stored trees.

use std::path::PathBuf;
use std::sync::{Mutex, PoisonError};

use pyo3::prelude::*;

use crate::exception;
use crate::tree::Tree;

/// The trees of a file, folder, archive or compact corpus, read as they are needed.
#[pyclass(module = "ontleed", frozen)]
pub struct Treebank(Mutex<Box<dyn Iterator<Item = ontleed::Result<ontleed::Tree>> + Send>>);

#[pymethods]
impl Treebank {
    #[new]
    fn new(path: PathBuf) -> PyResult<Self> {
        Ok(Self(Mutex::new(Box::new(ontleed::Tree::read_all(&path).map_err(exception)?))))
    }

    fn __iter__(this: PyRef<Self>) -> PyRef<Self> {
        this
    }

    fn __next__(&self, python: Python) -> PyResult<Option<Tree>> {
        let next = python.detach(|| self.0.lock().unwrap_or_else(PoisonError::into_inner).next());
        next.transpose().map(|tree| tree.map(Tree::read)).map_err(exception)
    }
}
