//! The left-corner chart parser and its packed forest. It knows no language.

mod budget;
mod categories;
mod forest;
mod guide;
mod left_corner;
mod nodes;
mod pruning;
mod room;
mod steps;
#[cfg(test)]
mod tests;
mod waiting;

pub(crate) use budget::Budget;
pub(crate) use categories::CategoryId;
pub(crate) use forest::{Edge, ItemId, Source};
pub(crate) use guide::{Arc, CERTAIN, Guide, Labels};
pub(crate) use left_corner::{Chart, Search};
pub(crate) use nodes::{Bindings, Dependency, NodeRef};
pub(crate) use pruning::Limits;
pub(crate) use room::Room;
pub(crate) use steps::{StepCache, StepId};
