//! Working with many parses: batch runs, scoring, the grammar writer's workbench, error mining, search, event
//! matching and word clusters.

#[cfg(feature = "cli")]
pub(crate) mod batch;
#[cfg(feature = "cli")]
pub(crate) mod clustering;
#[cfg(feature = "cli")]
pub(crate) mod eval;
#[cfg(feature = "cli")]
pub(crate) mod events;
#[cfg(feature = "cli")]
pub(crate) mod mining;
#[cfg(feature = "xpath")]
pub(crate) mod query;
#[cfg(feature = "cli")]
pub(crate) mod workbench;
