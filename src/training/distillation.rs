//! The last rounds of the network's training, in which the parser labels raw text.

use std::path::{Path, PathBuf};

use crate::Result;
use crate::base::store::{create_folder, read_file, write_file};
use crate::network::{Network, Size, VECTOR_FILE};
use crate::parser::Parser;
use crate::training::network::Training;

/// Trains the networks of these sizes on the scores of the pretrained teacher, and writes them to `output` with
/// their vectors.
pub(crate) fn distil_teacher(
    training: &Training,
    parser: &Parser,
    sizes: &[Size],
    scores: &Path,
    output: &Path,
) -> Result<()> {
    let mut worker = parser.worker();
    let mut parse = |forms: &[&str], scores| worker.spanning_tree(forms, scores);
    publish(training, sizes, output, |size| {
        training.teachers_student(size, scores, &parser.network, &mut parse)
    })
}

/// The same with an ensemble of our own networks as the teacher, which it trains first.
pub(crate) fn distil(
    training: &Training,
    mut parser: Parser,
    (sizes, extra): (&[Size], &[PathBuf]),
    output: &Path,
) -> Result<()> {
    parser.set_network(Network::open(&training.self_trained(extra)?)?);
    let mut worker = parser.worker();
    let mut parse = |forms: &[&str], scores| worker.spanning_tree(forms, scores);
    publish(training, sizes, output, |size| training.student(size, extra, &mut parse))
}

fn publish(
    training: &Training,
    sizes: &[Size],
    output: &Path,
    mut train: impl FnMut(Size) -> Result<PathBuf>,
) -> Result<()> {
    create_folder(output)?;
    for &size in sizes {
        write_file(&output.join(size.file()), &read_file(&train(size)?)?)?;
    }
    write_file(&output.join(VECTOR_FILE), &read_file(&training.vectors()?)?)
}
