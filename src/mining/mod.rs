//! Learning from a corpus: what makes parses fail, which data resembles a text, and where a structure occurs.

mod corpus;
mod iterative;
mod page;
mod parsability;
#[cfg(feature = "query")]
mod prefilter;
#[cfg(feature = "query")]
mod query;
mod similarity;

pub(crate) use corpus::{Corpus, Finding, Layer};
pub(crate) use iterative::mine_iteratively;
pub(crate) use page::html_page;
pub(crate) use parsability::parsability_table;
#[cfg(feature = "query")]
pub(crate) use query::Search;
pub(crate) use similarity::WordCounts;
