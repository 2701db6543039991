//! Learning the models that need the parser itself: spline filters, the selection model, bilexical
//! preferences, and trees for self-training.

mod filter;
mod maxent;
mod raw_text;
mod selection;

pub use filter::FilterCounts;
pub(crate) use filter::{FilterRun, add_guided_splines};
pub(crate) use raw_text::{Duplicates, RawCorpus};
pub(crate) use selection::{Settings, collect_samples, fit};
