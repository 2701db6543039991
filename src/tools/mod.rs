//! Working with many parses: batch runs, scoring, the grammar writer's workbench, error mining and search.

pub(crate) mod batch;
pub(crate) mod eval;
pub(crate) mod mining;
#[cfg(feature = "query")]
pub(crate) mod query;
pub(crate) mod workbench;
