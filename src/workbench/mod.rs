//! The grammar writer's tools: running examples, guided parsing and its coverage, and explaining failures.

mod coverage;
mod examples;
mod guided;
mod why;

pub(crate) use coverage::Coverage;
pub(crate) use examples::check_examples;
pub(crate) use guided::{GuidedParse, parse_guided};
pub(crate) use why::explain;
