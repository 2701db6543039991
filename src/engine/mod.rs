//! The parsing engine, which knows no language: the grammar compiler, the lexical lattice, spline filters,
//! the chart, the recovery of the best parse from its forest, and the chart generator.

pub(crate) mod chart;
pub(crate) mod filter;
pub(crate) mod generation;
pub(crate) mod grammar;
pub(crate) mod lattice;
pub(crate) mod recovery;
