//! A token as the network sees it: its vector from raw text, and learned rows for the word and its affixes.

use super::spelling::{Kind, Spelling, key};
use super::table::Key;
use super::vectors::{VECTOR_WIDTH, Vectors};

pub(crate) const EMBEDDING_WIDTH: usize = 80;
pub(crate) const WORD_COLUMN: usize = VECTOR_WIDTH;
pub(crate) const AFFIX_COLUMN: usize = WORD_COLUMN + EMBEDDING_WIDTH;
pub(crate) const INPUT_WIDTH: usize = AFFIX_COLUMN + EMBEDDING_WIDTH;

pub(crate) fn word_key(spelling: &Spelling) -> Key {
    key(Kind::Word, spelling.lower())
}

/// The affixes and shape, and in which cases raw text has the word, which tells names from other capitals.
pub(crate) fn affix_keys(spelling: &Spelling, vectors: &Vectors) -> impl Iterator<Item = Key> {
    let [cased, lower] = vectors.knows(spelling);
    let familiarity = [cased, lower, spelling.cased == spelling.lower()].map(u8::from);
    spelling.affixes().chain([key(Kind::Familiarity, familiarity)])
}
