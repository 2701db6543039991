//! From the forest to a dependency structure: the selection model, beam recovery, and fragments.

mod beam;
mod derivation;
mod features;
mod fragments;
mod model;
mod oracle;
mod preferences;
mod structure;

pub(crate) use beam::{Application, Judge, Recovery};
pub(crate) use derivation::Derivation;
pub(crate) use features::{Family, Features, Template};
pub(crate) use fragments::best_fragments;
pub(crate) use model::{Model, ModelJudge};
pub(crate) use oracle::GoldJudge;
pub(crate) use preferences::Preferences;
pub(crate) use structure::Structure;
