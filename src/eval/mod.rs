//! Scoring trees against a treebank.

mod comparison;
mod plot;
mod scores;
mod timed;

pub(crate) use comparison::{DomainVariation, Significance};
pub(crate) use scores::{Figures, Scores, two_decimals};
pub(crate) use timed::TimedRun;
