//! The native module of the Python package. `ontleed/_native.pyi` holds its types.

mod filter;
mod generation;
mod parser;
mod tree;
mod treebank;

use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;

/// File errors become the `OSError` that Python would raise, and all others a `ValueError`.
fn exception(error: ontleed::Error) -> PyErr {
    match &error {
        ontleed::Error::Io { source, .. } => std::io::Error::new(source.kind(), error.to_string()).into(),
        _ => PyValueError::new_err(error.to_string()),
    }
}

#[pymodule]
fn _native(module: &Bound<PyModule>) -> PyResult<()> {
    module.add("__version__", env!("CARGO_PKG_VERSION"))?;
    module.add_function(wrap_pyfunction!(parser::tokenize, module)?)?;
    module.add_class::<parser::Parser>()?;
    module.add_class::<parser::Sentence>()?;
    module.add_class::<tree::Tree>()?;
    module.add_class::<treebank::Treebank>()?;
    module.add_class::<tree::Node>()?;
    module.add_class::<tree::Word>()?;
    module.add_class::<tree::Dependency>()?;
    module.add_class::<tree::Entity>()?;
    module.add_class::<tree::Relaxed>()?;
    module.add_class::<generation::Outline>()?;
    module.add_class::<generation::Generation>()?;
    module.add_class::<filter::FilterCounts>()
}
