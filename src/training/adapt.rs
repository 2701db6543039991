//! Adapting the selection model to a domain by simple model combination (Plank 2011, chapter 4): a model of
//! the domain's trees and the general model each become one feature, and only their two weights are fitted.

use super::selection::{Sample, Settings, fit};
use crate::Result;
use crate::engine::recovery::Model;

/// The domain model is overconfident on its own trees, so the two weights are fitted on parts it has not seen.
const PARTS: usize = 5;
const GENERAL: u64 = 0;
const DOMAIN: u64 = 1;

/// The combined model, and the weights of the general and the domain model in it.
pub(crate) fn adapt(
    sentences: &[Vec<Sample>],
    general: &Model,
    settings: &Settings,
) -> Result<(Model, [f32; 2])> {
    let mut reduced = Vec::new();
    for part in 0..PARTS {
        let in_part = |is_in: bool| {
            sentences.iter().enumerate().filter(move |(index, _)| (index % PARTS == part) == is_in)
        };
        let others: Vec<Vec<Sample>> = in_part(false).map(|(_, samples)| samples.clone()).collect();
        let domain = fit(&others, &Model::untrained(), settings)?;
        let scored = |sample: &Sample| Sample {
            quality: sample.quality,
            features: [(GENERAL, sample.score(general)), (DOMAIN, sample.score(&domain))].into(),
        };
        reduced.extend(in_part(true).map(|(_, samples)| samples.iter().map(scored).collect()));
    }
    let even = Model { weights: [(GENERAL, 0.5), (DOMAIN, 0.5)].into() };
    let mixture = fit(&reduced, &even, settings)?;
    let shares = [GENERAL, DOMAIN].map(|key| mixture.weight(key));

    let mut combined = Model { weights: Default::default() };
    for (model, share) in [general, &fit(sentences, &Model::untrained(), settings)?].into_iter().zip(shares) {
        model
            .weights
            .iter()
            .for_each(|(&key, weight)| *combined.weights.entry(key).or_default() += share * weight);
    }
    Ok((combined, shares))
}
