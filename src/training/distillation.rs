//! The last rounds of the network's training, in which the parser labels raw text.

use std::path::{Path, PathBuf};

use crate::Result;
use crate::base::store::{create_folder, read_file, write_file};
use crate::network::{Network, Size, VECTOR_FILE};
use crate::parser::Parser;
use crate::training::network::Training;

/// Trains the networks of these sizes and all that they learn from, and writes them to `output` with their vectors.
pub(crate) fn distil(
    training: &Training,
    mut parser: Parser,
    (sizes, extra): (&[Size], &[PathBuf]),
    output: &Path,
) -> Result<()> {
    parser.set_network(Network::open(&training.self_trained(extra)?)?);
    let mut worker = parser.worker();
    create_folder(output)?;
    for &size in sizes {
        let student =
            training.student(size, extra, &mut |forms, scores| worker.spanning_tree(forms, scores))?;
        write_file(&output.join(size.file()), &read_file(&student)?)?;
    }
    write_file(&output.join(VECTOR_FILE), &read_file(&training.vectors()?)?)
}
