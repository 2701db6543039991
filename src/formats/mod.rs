//! Reading and writing text and trees, and the annotations that follow from a tree: Universal Dependencies
//! and Alpino's own attributes.

pub(crate) mod alpino_attributes;
#[cfg(feature = "cli")]
pub(crate) mod corpus;
mod entities;
#[cfg(test)]
mod examples;
pub(crate) mod output;
mod placement;
mod tag;
pub(crate) mod text;
pub(crate) mod treebank;
pub(crate) mod ud;
