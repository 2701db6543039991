//! Adapting the selection model to a domain, with the general model as one feature (Plank 2011, chapter 4).

use crate::Result;
use crate::engine::recovery::{Model, Template};
use crate::training::selection::{Sample, Settings, fit};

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
    let (weight, learned) = fit_beside(sentences, base, &is_new, settings)?;
    let scale = weight.max(1.0);
    let mut extended = base.clone();
    extended.weights.extend(learned.weights.into_iter().map(|(key, weight)| (key, weight / scale)));
    Ok(extended)
}

/// A model of the domain's trees that has the general one as an auxiliary distribution (Plank and Van Noord 2008).
pub(super) fn auxiliary(sentences: &[Vec<Sample>], general: &Model, settings: &Settings) -> Result<Model> {
    let (weight, domain) = fit_beside(sentences, general, &|_| true, settings)?;
    Ok(weighted_sum([(general, weight), (&domain, 1.0)]))
}

/// Fits the features that `is_wanted` together with the score of `general`, and gives the weight of that score too.
/// The score differs from the log probability by the same amount for all parses of a sentence.
fn fit_beside(
    sentences: &[Vec<Sample>],
    general: &Model,
    is_wanted: &dyn Fn(u64) -> bool,
    settings: &Settings,
) -> Result<(f32, Model)> {
    let reduce = |sample: &Sample| {
        let own =
            sample.features.iter().map(|(&key, &value)| (key, value)).filter(|&(key, _)| is_wanted(key));
        Sample { quality: sample.quality, features: own.chain([(GENERAL, sample.score(general))]).collect() }
    };
    let reduced: Vec<Vec<Sample>> =
        sentences.iter().map(|samples| samples.iter().map(reduce).collect()).collect();
    let mut learned = fit(&reduced, &Model { weights: [(GENERAL, 1.0)].into() }, settings)?;
    Ok((learned.weights.remove(&GENERAL).unwrap_or(1.0), learned))
}

/// Simple model combination: a model of the domain's trees and the general model each become one feature, and only
/// their two weights are fitted. Gives the combined model, and the weights of the general and the domain model in it.
pub(super) fn combination(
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
    let domain = fit(sentences, &Model::untrained(), settings)?;
    Ok((weighted_sum([(general, shares[0]), (&domain, shares[1])]), shares))
}

fn weighted_sum(models: [(&Model, f32); 2]) -> Model {
    let mut sum = Model { weights: Default::default() };
    for (model, share) in models {
        model
            .weights
            .iter()
            .for_each(|(&key, weight)| *sum.weights.entry(key).or_default() += share * weight);
    }
    sum
}
