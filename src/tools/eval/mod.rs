//! Scoring trees against a treebank.

mod comparison;
pub(crate) mod lexicon;
mod network;
mod plot;
mod scores;
mod timed;
mod ud;

pub(crate) use comparison::{DomainVariation, Significance};
pub(crate) use network::Accuracy;
pub(crate) use scores::{Figures, Scores, two_decimals};
pub(crate) use timed::TimedRun;
pub(crate) use ud::UdTreebank;
