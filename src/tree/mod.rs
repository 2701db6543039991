//! CGN/Lassy dependency structures, and the files that hold them.

#[cfg(test)]
mod brackets;
mod documents;
mod layout;
mod model;
mod postag;
mod read;
mod triples;

pub(crate) use documents::{Document, Documents};
pub(crate) use layout::Place;
pub use model::Tree;
pub(crate) use model::{Daughter, Node, NodeId, ParserInfo, Word};
pub(crate) use postag::{part_of_speech, tag_features};
pub(crate) use read::{CONFIDENCE, read_trees, stream_trees};
pub(crate) use triples::Triple;

#[cfg(test)]
mod tests;
