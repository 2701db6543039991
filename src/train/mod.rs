//! Learning the models that need the parser itself: spline filters, the selection model, bilexical
//! preferences, and trees for self-training.

mod adapt;
mod distillation;
mod filter;
mod maxent;
mod pipeline;
mod raw_text;
mod selection;

pub(crate) use adapt::adapt;
pub(crate) use distillation::distil;
pub use filter::FilterCounts;
pub(crate) use filter::{FilterRun, add_guided_splines};
pub(crate) use pipeline::{Pipeline, Stage};
pub(crate) use selection::{Settings, collect_samples, fit};
