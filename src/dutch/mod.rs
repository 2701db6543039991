//! What is known of Dutch outside the grammar: its tokens, its words, and the readings that they may have.

pub(crate) mod entities;
pub(crate) mod fragments;
pub(crate) mod generation;
pub(crate) mod hints;
pub(crate) mod homographs;
pub(crate) mod lexicon;
pub(crate) mod proposals;
pub(crate) mod respelling;
pub(crate) mod stand_ins;
pub(crate) mod tokenizer;
pub(crate) mod valency;
