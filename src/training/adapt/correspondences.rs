//! Structural correspondence learning for the selection model (Plank 2011, chapter 5).
//!
//! The pivots are the rules that the best parses of both domains often use. A classifier for each predicts it from the
//! other features, and features with like weights in those classifiers correspond. The model gets the projections of a
//! parse on the classifiers' main directions as further features.

use std::collections::BTreeMap;

use crate::Result;
use crate::engine::recovery::{Family, Model, Template};
use crate::network::simd::{add_scaled, dot, scale, sigmoid};
use crate::training::network::random::Random;
use crate::training::selection::{Sample, Settings, fit};

/// As in the thesis.
const DIMENSIONS: usize = 25;
/// A pivot occurs in this many parses of each domain, and another feature in this many of both together.
const RAREST_PIVOT: usize = 10;
const RAREST_FEATURE: usize = 3;
/// For the classifiers, which are logistic regressions.
const PASSES: usize = 3;
const RATE: f32 = 0.02;
const POWER_ITERATIONS: usize = 60;
/// A direction with a smaller share of the first one's squared singular value is rounding noise.
const WEAKEST_DIRECTION: f32 = 1e-5;
/// The templates that say more of a rule, and so give it away.
const ABOUT_A_RULE: [Template; 6] = [
    Template::RuleAndDaughter,
    Template::RuleAndRelation,
    Template::Parallel,
    Template::Note,
    Template::Punctuation,
    Template::Reach,
];

/// The keys of a parse's features, sorted.
pub(super) type Keys = Vec<u64>;
/// A row of numbers for each feature.
type Rows = BTreeMap<u64, Vec<f32>>;

/// Fits a model to `sentences` with the correspondences between the parses of two domains. Projections are linear, so
/// their weights are folded into those of the features, and the result is an ordinary model.
pub(super) fn fit_with_correspondences(
    sentences: &[Vec<Sample>],
    domains: [&[Keys]; 2],
    settings: &Settings,
) -> Result<Model> {
    let projection = main_directions(pivot_predictors(domains));
    // No template has the number 0, so a dimension's own number is free as its key.
    let augment = |sample: &Sample| {
        let mut projected = [0.0; DIMENSIONS];
        for (key, &value) in &sample.features {
            projection.get(key).inspect(|row| add_scaled(&mut projected, value, row));
        }
        let mut sample = sample.clone();
        sample.features.extend((0..).zip(projected));
        sample
    };
    let augmented: Vec<Vec<Sample>> =
        sentences.iter().map(|samples| samples.iter().map(augment).collect()).collect();
    let mut model = fit(&augmented, &Model::untrained(), settings)?;
    let weights: [f32; DIMENSIONS] =
        std::array::from_fn(|at| model.weights.remove(&(at as u64)).unwrap_or(0.0));
    for (key, row) in projection.iter().filter(|(key, _)| !settings.without.iter().any(|it| it.has(**key))) {
        *model.weights.entry(*key).or_default() += dot(row, &weights);
    }
    Ok(model)
}

fn count<'a>(parses: impl Iterator<Item = &'a Keys>) -> BTreeMap<u64, usize> {
    let mut counts = BTreeMap::new();
    parses.flatten().for_each(|&key| *counts.entry(key).or_default() += 1);
    counts
}

/// For each feature that is no pivot, its weight in the classifier of each pivot.
fn pivot_predictors(domains: [&[Keys]; 2]) -> Rows {
    let mut parses: Vec<&Keys> = domains.into_iter().flatten().collect();
    let (counts, in_domains) = (count(parses.iter().copied()), domains.map(|it| count(it.iter())));
    let is_pivot = |key: &u64| {
        Template::Rule.has(*key) && in_domains.iter().all(|it| it.get(key) >= Some(&RAREST_PIVOT))
    };
    let pivots: Vec<u64> = counts.keys().copied().filter(is_pivot).collect();
    let targets = |parse: &Keys| -> Vec<f32> {
        pivots.iter().map(|pivot| f32::from(parse.binary_search(pivot).is_ok())).collect()
    };
    // Scores are not things that a parse has or lacks.
    let is_score = |key: u64| Family::Network.has(key) || Family::Preferences.has(key);
    let others =
        counts.iter().filter(|&(key, &count)| count >= RAREST_FEATURE && !is_pivot(key) && !is_score(*key));
    let mut weights: Rows = others.map(|(&key, _)| (key, vec![0.0; pivots.len()])).collect();

    // 0 where a feature about a rule never occurs without the pivot: that classifier must do without it.
    let mut is_usable: Rows = weights.clone();
    is_usable.retain(|&key, _| ABOUT_A_RULE.iter().any(|template| template.has(key)));
    for parse in &parses {
        let targets = targets(parse);
        for key in *parse {
            let Some(row) = is_usable.get_mut(key) else { continue };
            row.iter_mut().zip(&targets).for_each(|(usable, target)| *usable = usable.max(1.0 - target));
        }
    }

    let (mut biases, mut random) = (vec![0.0; pivots.len()], Random::new(1, 0));
    for _ in 0..PASSES {
        random.shuffle(&mut parses);
        for parse in &parses {
            let mut scores = biases.clone();
            parse.iter().filter_map(|key| weights.get(key)).for_each(|row| add_scaled(&mut scores, 1.0, row));
            let errors: Vec<f32> =
                targets(parse).iter().zip(scores).map(|(target, score)| target - sigmoid(score)).collect();
            add_scaled(&mut biases, RATE, &errors);
            for key in *parse {
                let Some(row) = weights.get_mut(key) else { continue };
                add_scaled(row, RATE, &errors);
                row.iter_mut()
                    .zip(is_usable.get(key).into_iter().flatten())
                    .for_each(|(it, usable)| *it *= usable);
            }
        }
    }
    weights
}

/// The first left singular vectors of a matrix, as columns. They follow from the eigenvectors of its small Gram matrix.
fn main_directions(matrix: Rows) -> Rows {
    let width = matrix.values().next().map_or(0, Vec::len);
    let mut gram = vec![vec![0.0; width]; width];
    for row in matrix.values() {
        gram.iter_mut().zip(row).for_each(|(sums, &value)| add_scaled(sums, value, row));
    }
    let (mut directions, mut random, mut largest) = (Vec::new(), Random::new(1, 1), 0.0f32);
    for _ in 0..DIMENSIONS.min(width) {
        let (mut vector, mut eigenvalue) = (random.values(width, 1.0), 0.0);
        for _ in 0..POWER_ITERATIONS {
            vector = gram.iter().map(|row| dot(row, &vector)).collect();
            eigenvalue = dot(&vector, &vector).sqrt();
            scale(&mut vector, eigenvalue.max(f32::MIN_POSITIVE).recip());
        }
        largest = largest.max(eigenvalue);
        if eigenvalue <= WEAKEST_DIRECTION * largest {
            break;
        }
        gram.iter_mut().zip(&vector).for_each(|(row, value)| add_scaled(row, -eigenvalue * value, &vector));
        scale(&mut vector, eigenvalue.sqrt().recip());
        directions.push(vector);
    }
    let project = |row: Vec<f32>| {
        (0..DIMENSIONS).map(|at| directions.get(at).map_or(0.0, |direction| dot(direction, &row))).collect()
    };
    matrix.into_iter().map(|(key, row)| (key, project(row))).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    fn word(number: u64) -> u64 {
        Template::WordAndType.key(&[number])
    }

    /// Parses in which each of two words goes with a rule of its own, and with a feature that gives that rule away.
    fn domain(words: [u64; 2]) -> Vec<Keys> {
        let parse = |(rule, number): (u64, u64)| {
            vec![word(number), Template::Rule.key(&[rule]), Template::RuleAndDaughter.key(&[rule])]
        };
        (0..).zip(words).cycle().take(200).map(parse).collect()
    }

    #[test]
    fn what_is_learned_of_a_word_carries_over_to_its_like_in_the_other_domain() {
        let sample = |quality, number| Sample { quality, features: [(word(number), 1.0)].into() };
        let sentences = vec![vec![sample(1.0, 1), sample(0.0, 2)]; 50];
        let domains = [&domain([1, 2])[..], &domain([3, 4])];
        let model = fit_with_correspondences(&sentences, domains, &Settings::default()).unwrap();
        assert!(model.weight(word(3)) > 0.05 && model.weight(word(4)) < -0.05);
    }

    #[test]
    fn a_feature_that_gives_a_pivot_away_has_no_weight_for_it() {
        let weights = pivot_predictors([&domain([1, 2]), &domain([3, 4])]);
        let zeros = |key| weights[&key].iter().filter(|&&weight| weight == 0.0).count();
        assert_eq!([zeros(Template::RuleAndDaughter.key(&[0])), zeros(word(1))], [1, 0]);
    }

    #[test]
    fn the_directions_are_the_singular_vectors_in_order() {
        let columns =
            main_directions([(1, vec![1.0, -1.0]), (2, vec![3.0, 3.0]), (3, vec![4.0, 4.0])].into());
        for (row, expected) in columns.values().zip([[0.0, 1.0, 0.0], [0.6, 0.0, 0.0], [0.8, 0.0, 0.0]]) {
            assert!(
                row.iter().zip(expected).all(|(value, size)| (value.abs() - size).abs() < 1e-3),
                "{row:?}"
            );
        }
    }
}
