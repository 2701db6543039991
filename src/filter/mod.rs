//! Spline filters: which derivation steps have led to best parses before.
//!
//! A spline is a goal, the word that is its left corner, the rules that lead from that word up to the
//! goal, and `finish`. See `docs/filters.md`.

mod counts;
mod spline;
mod table;

pub(crate) use counts::Counts;
pub(crate) use spline::{Kind, Spline, StepName};
pub(crate) use table::{Filter, Provenance, State, Table};
