//! Reading trees from Alpino's XML.

mod documents;
mod read;
#[cfg(test)]
mod tests;

pub(crate) use documents::{Document, Documents};
pub(crate) use read::{CONFIDENCE, read_trees, stream_trees};
