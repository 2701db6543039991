//! Working with many parses: batch runs, scoring, the grammar writer's workbench, error mining and search.

#[cfg(feature = "cli")]
pub(crate) mod batch;
#[cfg(feature = "cli")]
pub(crate) mod eval;
#[cfg(feature = "cli")]
pub(crate) mod mining;
#[cfg(feature = "xpath")]
pub(crate) mod query;
#[cfg(feature = "cli")]
pub(crate) mod workbench;
