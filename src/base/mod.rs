//! What all layers share: errors, reading and storing files, sentences and trees.

pub(crate) mod choice;
pub(crate) mod clock;
pub(crate) mod error;
pub(crate) mod id;
pub(crate) mod input;
pub(crate) mod metadata;
pub(crate) mod replace;
pub(crate) mod sentence;
pub(crate) mod store;
#[cfg(test)]
pub(crate) mod testing;
pub(crate) mod tree;
