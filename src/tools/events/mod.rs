//! Whether a sentence mentions an event (Bikel and Castelli 2008). `docs/events.md` describes the method.
//!
//! A tree becomes a [`Graph`] of content words. Each word of the event is aligned with one of the sentence, the two
//! graphs are compared through that alignment, and a [`Model`] weighs what they have in common.

mod alignment;
mod features;
mod graph;
mod likeness;
mod model;
mod opposites;
mod pairs;
mod reading;
#[cfg(test)]
mod tests;
mod vocabulary;

pub(crate) use features::{Evidence, FeatureSet, Kind, PRESUMED_WEIGHTS};
pub(crate) use graph::Graph;
pub(crate) use model::{EVENTS_FILE, Model, sigmoid};
pub(crate) use pairs::{DECISION_THRESHOLD, Pair, Tally, parse_pairs, parse_phrase, read_pairs};
