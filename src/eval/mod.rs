//! Scoring trees against a treebank.

mod comparison;
mod scores;

pub(crate) use comparison::{DomainVariation, Significance};
pub(crate) use scores::{Figures, Scores, two_decimals};
