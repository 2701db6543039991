//! Spline filters: which derivation steps have led to best parses before.
//!
//! A spline is a goal, the word that is its left corner, the rules that lead from that word up to the
//! goal, and `finish`. See `docs/filters.md`.

mod counts;
mod judge;
mod spline;
mod table;

pub(crate) use counts::Counts;
pub(crate) use judge::{Ending, Filter, State};
pub(crate) use spline::{Context, Kind, Spline, StepName};
pub(crate) use table::{Provenance, Table};
