//! Brown clusters of words, over bigrams or over dependencies (Šuster and Van Noord 2014).
//! `docs/word-clusters.md` describes the method.

mod brown;
mod contexts;
mod paths;
mod window;

pub(crate) use brown::cluster;
pub(crate) use contexts::{Context, PairCounts};
pub(crate) use paths::{Entry, is_paths_file, neighbours, read_paths};
