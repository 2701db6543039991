//! Learning the models: the lexicon, the network, spline filters, preferences, the selection model and fluency.

mod acquire;
mod adapt;
mod attributes;
pub(crate) mod development;
mod distillation;
pub(crate) mod entities;
pub(crate) mod events;
mod filter;
mod fluency;
pub(crate) mod lexicon;
mod maxent;
pub(crate) mod network;
mod pipeline;
mod preferences;
mod raw_text;
mod selection;
mod similarity;
mod topics;
mod unguided;
mod valency;

pub(crate) use acquire::{Acquisition, CorpusCounts};
pub(crate) use adapt::{Adaptation, Adapted, Method, Trial, extend};
pub(crate) use distillation::{Teaching, distil};
pub(crate) use filter::{FilterRun, add_guided_splines};
pub(crate) use fluency::FluencyTraining;
pub(crate) use pipeline::{Pipeline, Stage};
pub(crate) use preferences::PreferenceCounts;
pub(crate) use selection::{Settings, collect_samples, fit};
pub(crate) use similarity::WordCounts;
pub(crate) use topics::Vocabulary;
pub(crate) use unguided::fit_unguided;
pub(crate) use valency::induce_valency;
