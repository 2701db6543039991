//! Fitting the event matcher to labelled pairs.

use std::path::Path;

use hashbrown::HashMap;

use super::development::DevelopmentSentences;
use crate::Result;
use crate::dutch::tokenizer::Tokenizer;
use crate::parser::Parser;
use crate::tools::events::{
    Evidence, FeatureSet, Graph, Kind, Model, PRESUMED_WEIGHTS, Pair, Tally, parse_pairs, read_pairs, sigmoid,
};

/// Adam's settings, for steps on all pairs at once.
const STEPS: i32 = 120;
const LEARNING_RATE: f64 = 0.1;
const MOMENTUM: f64 = 0.8;
const SCALE_MEMORY: f64 = 0.99;
/// Keeps a divisor above zero.
const TINY: f64 = 1e-9;
/// Each condition starts out nearly met. Otherwise their product is so small that nothing is learned from it.
const BIASES: [&str; 3] = ["word", "place", "pair"];
const FIRST_BIAS: f32 = 2.0;
/// A mention counts for more than another pair, so that the threshold of one half suits F rather than accuracy.
const MENTION_WEIGHT: f64 = 1.5;
/// Weights below this are left out of the model.
const LEAST_WEIGHT: f64 = 0.02;
const FOLDS: usize = 5;

pub(crate) struct Example {
    is_mention: bool,
    evidence: Evidence,
}

/// An example whose features are numbered.
struct Numbered {
    is_mention: bool,
    groups: Vec<Vec<usize>>,
}

impl Example {
    pub fn all(pairs: &[Pair], graphs: &HashMap<&str, Graph>, set: FeatureSet) -> Vec<Self> {
        let example = |pair: &Pair| Self {
            is_mention: pair.label == Some(true),
            evidence: Evidence::of(&graphs[&*pair.event], &graphs[&*pair.sentence], set),
        };
        pairs.iter().map(example).collect()
    }
}

/// The built-in classifier. Many training pairs share a sentence with the development set, and are left out.
pub(super) fn train(data: &Path, parser: &Parser, jobs: usize) -> Result<Model> {
    let development = DevelopmentSentences::read(data)?;
    let pairs = read_pairs(&data.join("events/train.tsv.gz"), None, true)?;
    let mut pairs = pairs.into_iter().collect::<Result<Vec<_>>>()?;
    pairs.retain(|pair| !development.contains([&pair.event]) && !development.contains([&pair.sentence]));
    let graphs = parse_pairs(&pairs, (parser, &Tokenizer::default()), jobs)?;
    let set = FeatureSet::Dependencies;
    Ok(fit(&Example::all(&pairs, &graphs, set), &untrained(set)))
}

/// The model that knows only what is presumed.
pub(crate) fn untrained(set: FeatureSet) -> Model {
    let weights = PRESUMED_WEIGHTS.into_iter().chain(BIASES.map(|name| (name, FIRST_BIAS)));
    Model { set, weights: weights.map(|(name, weight)| (name.to_owned(), weight)).collect() }
}

/// How far the data may move a weight: the variance of its prior.
fn variance(kind: Kind) -> f64 {
    match kind {
        Kind::Presumed => 0.01,
        Kind::Closure => 0.03,
        Kind::General => 0.5,
        Kind::Lexical => 0.5,
    }
}

/// The most probable weights under a Gaussian prior around those of `start`.
pub(crate) fn fit<'a>(examples: impl IntoIterator<Item = &'a Example>, start: &Model) -> Model {
    let (mut numbers, mut names) = (HashMap::new(), Vec::new());
    let mut number = |name: &'a str| {
        *numbers.entry(name).or_insert_with(|| {
            names.push(name);
            names.len() - 1
        })
    };
    let numbered = |example: &'a Example| Numbered {
        is_mention: example.is_mention,
        groups: example.evidence.groups().map(|names| names.map(&mut number).collect()).collect(),
    };
    let examples: Vec<Numbered> = examples.into_iter().map(numbered).collect();
    let means: Vec<f64> = names.iter().map(|name| start.weight(name)).collect();
    let variances: Vec<f64> = names.iter().map(|name| variance(Kind::of(name))).collect();
    let mut weights = start.weights.clone();
    for (name, weight) in names.into_iter().zip(descend(&examples, &means, &variances)) {
        if weight.abs() >= LEAST_WEIGHT {
            weights.insert(name.to_owned(), weight as f32);
        } else {
            weights.remove(name);
        }
    }
    Model { set: start.set, weights }
}

/// The loss is not convex, and a fixed number of Adam's steps needs no line search that could fail on it.
fn descend(examples: &[Numbered], means: &[f64], variances: &[f64]) -> Vec<f64> {
    let mut weights = means.to_vec();
    let (mut momenta, mut scales) = (vec![0.0; means.len()], vec![0.0; means.len()]);
    for step in 1..=STEPS {
        let mut gradient: Vec<f64> =
            (0..means.len()).map(|id| (weights[id] - means[id]) / variances[id]).collect();
        examples.iter().for_each(|example| example.add_gradient(&weights, &mut gradient));
        let rate = LEARNING_RATE * f64::from(STEPS + 1 - step) / f64::from(STEPS);
        let corrections = (1.0 - MOMENTUM.powi(step), 1.0 - SCALE_MEMORY.powi(step));
        for (id, slope) in gradient.into_iter().enumerate() {
            momenta[id] = MOMENTUM * momenta[id] + (1.0 - MOMENTUM) * slope;
            scales[id] = SCALE_MEMORY * scales[id] + (1.0 - SCALE_MEMORY) * slope * slope;
            weights[id] -= rate * momenta[id] / corrections.0 / ((scales[id] / corrections.1).sqrt() + TINY);
        }
    }
    weights
}

impl Numbered {
    /// Adds the slope of the example's negative log likelihood.
    fn add_gradient(&self, weights: &[f64], gradient: &mut [f64]) {
        let chance = |group: &Vec<usize>| sigmoid(group.iter().map(|&id| weights[id]).sum());
        let chances: Vec<f64> = self.groups.iter().map(chance).collect();
        let probability: f64 = chances.iter().product();
        let factor =
            if self.is_mention { -MENTION_WEIGHT } else { probability / (1.0 - probability).max(TINY) };
        for (group, chance) in self.groups.iter().zip(chances) {
            group.iter().for_each(|&id| gradient[id] += factor * (1.0 - chance));
        }
    }
}

/// Judges each example by a model that was fitted without it. A fold is a run of examples, since neighbours in a
/// file tend to share their event or their sentence.
pub(crate) fn cross_validate(examples: &[Example], start: &Model) -> Tally {
    let size = examples.len().div_ceil(FOLDS).max(1);
    Tally::of(examples.chunks(size).enumerate().flat_map(|(fold, held_out)| {
        let model =
            fit(examples[..fold * size].iter().chain(&examples[fold * size + held_out.len()..]), start);
        held_out.iter().map(move |example| (example.is_mention, model.weigh(&example.evidence)))
    }))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_gradient_is_the_slope_of_the_loss() {
        let groups = vec![vec![0, 1], vec![0]];
        let probability = |weights: [f64; 2]| sigmoid(weights[0] + weights[1]) * sigmoid(weights[0]);
        for is_mention in [true, false] {
            let loss = |weights| match is_mention {
                true => -MENTION_WEIGHT * probability(weights).ln(),
                false => -(1.0 - probability(weights)).ln(),
            };
            let mut gradient = [0.0; 2];
            Numbered { is_mention, groups: groups.clone() }.add_gradient(&[0.7, -0.2], &mut gradient);
            let slope = (loss([0.7 + 1e-6, -0.2]) - loss([0.7, -0.2])) / 1e-6;
            assert!((slope - gradient[0]).abs() < 1e-4, "{slope} {gradient:?}");
        }
    }
}
