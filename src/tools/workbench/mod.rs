//! The grammar writer's tools: running examples, guided parsing and its coverage, and explaining failures.

mod coverage;
mod examples;
#[cfg(test)]
mod generation_tests;
mod guided;
mod losses;
mod pattern;
mod why;

pub(crate) use coverage::{Construction, Coverage, Report};
pub(crate) use examples::{check_examples, rules_without_tree, unknown_properties};
pub(crate) use guided::parse_guided;
pub(crate) use losses::{STAGES, measure_losses};
pub(crate) use why::explain;
