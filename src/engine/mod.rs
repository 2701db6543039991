//! The parsing engine, which knows no language: the grammar compiler, the lexical lattice, spline filters,
//! the chart, and the recovery of the best parse from its forest.

pub(crate) mod chart;
pub(crate) mod filter;
pub(crate) mod grammar;
pub(crate) mod lattice;
pub(crate) mod recovery;
