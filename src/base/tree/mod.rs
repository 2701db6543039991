//! Dependency structures, whatever file format holds them.

#[cfg(test)]
mod brackets;
mod confidence;
mod entities;
mod layout;
mod model;
pub(crate) mod names;
pub(crate) mod outline;
pub(crate) mod postag;
mod triples;

pub(crate) use entities::{CLASS_ATTRIBUTE, EntityMark};
pub use entities::{Entity, EntityClass};
pub(crate) use layout::Place;
pub(crate) use model::{Daughter, Node, NodeId, ParserInfo, Word};
pub use model::{Relaxed, Status, Tree};
pub(crate) use postag::{part_of_speech, tag_features};
pub(crate) use triples::Triple;
