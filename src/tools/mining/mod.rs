//! Error mining: finding the words and patterns that make parses fail.

mod corpus;
mod iterative;
mod page;
mod parsability;

pub(crate) use corpus::{Corpus, Finding, Layer};
pub(crate) use iterative::mine_iteratively;
pub(crate) use page::html_page;
pub(crate) use parsability::parsability_table;
