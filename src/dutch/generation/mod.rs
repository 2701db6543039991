//! Generating Dutch: from an outline to the engine's target, and from its strings to sentences.
//!
//! An outline becomes a shape with forms for each word, and that a target. The best strings get their punctuation.
//!
//! The grammar decides which orders exist, and learned models rank them. No order is written here.

mod agreement;
mod choices;
mod completion;
pub(crate) mod field;
mod forms;
mod generator;
mod lemma_index;
mod model;
mod part;
mod precedence;
mod punctuation;
pub(crate) mod sequence;
mod shape;

pub use generator::Coverage;
pub(crate) use generator::{Answer, Generator, Resources};
pub(crate) use lemma_index::LemmaIndex;
pub(crate) use model::{FLUENCY_FILE, FluencyModel};
pub(crate) use precedence::{PrecedenceModel, pairs_of};
pub(crate) use shape::Shape;
