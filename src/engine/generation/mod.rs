//! The grammar run backwards: from a dependency structure to the sentences that have it. It knows no language.

mod features;
mod forest;
mod matching;
mod ranking;
mod search;
mod target;
mod trigrams;

pub(crate) use features::{Fluency, Scoring};
pub(crate) use forest::Forest;
pub(crate) use ranking::{Beam, Piece, Ranking, Realisation};
pub(crate) use search::{Breadth, Reach, search};
pub(crate) use target::{Arc, Choice, Mark, Node, NodeKeys, Precedence, Target, Timing, Token};
pub(crate) use trigrams::Trigrams;
