//! Adapting the selection model to a domain by simple model combination (Plank 2011, chapter 4): a model of
//! the domain's trees and the general model each become one feature, and only their two weights are fitted.

use super::selection::{Sample, Settings, fit};
use crate::Result;
use crate::engine::recovery::{Model, Template};

/// The domain model is overconfident on its own trees, so the two weights are fitted on parts it has not seen.
const PARTS: usize = 5;
const GENERAL: u64 = 0;
const DOMAIN: u64 = 1;

/// Keeps the weights of `base`, and learns those of the relaxations, rules and lexical types that it has none for.
///
/// The old score is one feature with a weight of its own. That takes up the network's overconfidence if it has
/// seen these sentences, and the new weights are scaled back by it.
pub(crate) fn extend(sentences: &[Vec<Sample>], base: &Model, settings: &Settings) -> Result<Model> {
    let templates = [Template::Relaxation, Template::Rule, Template::LexicalType];
    let is_new =
        |key: u64| templates.iter().any(|template| template.has(key)) && !base.weights.contains_key(&key);
    let reduce = |sample: &Sample| {
        let new = sample.features.iter().map(|(&key, &value)| (key, value)).filter(|&(key, _)| is_new(key));
        Sample { quality: sample.quality, features: new.chain([(GENERAL, sample.score(base))]).collect() }
    };
    let reduced: Vec<Vec<Sample>> =
        sentences.iter().map(|samples| samples.iter().map(reduce).collect()).collect();
    let mut learned = fit(&reduced, &Model { weights: [(GENERAL, 1.0)].into() }, settings)?.weights;
    let scale = learned.remove(&GENERAL).unwrap_or(1.0).max(1.0);
    let mut extended = base.clone();
    extended.weights.extend(learned.into_iter().map(|(key, weight)| (key, weight / scale)));
    Ok(extended)
}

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
