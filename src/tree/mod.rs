//! CGN/Lassy dependency structures, and the files that hold them.

mod model;
mod read;
mod triples;

pub(crate) use model::{Daughter, Node, NodeId, ParserInfo, Word};
pub use model::Tree;
pub(crate) use read::read_trees;
pub(crate) use triples::{HEAD_RELATIONS, Triple};
