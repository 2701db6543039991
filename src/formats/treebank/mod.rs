//! Reading trees from Alpino's XML.

mod documents;
mod outline;
mod read;
mod rewrite;
mod scanner;
#[cfg(test)]
mod tests;

pub(crate) use documents::{Document, Documents, compact_files, with_compact_data};
pub(crate) use read::{CONFIDENCE, FRAGMENTARY, RELAXED, read_trees, stream_trees};
