//! What words can be: their tags, lemmas and frames.

mod frames;

pub(crate) use frames::{UNIT_PART, frames_of};
