//! Training the selection model of `--guide none`.
//!
//! Its forests hold far more parses than a sample can, and an untrained model picks ones that teach little. So the
//! trees are taken in growing rounds, and each round is sampled with the model of the rounds before it.

use super::network::random::Random;
use super::selection::{Settings, collect_samples, fit};
use crate::Result;
use crate::base::tree::Tree;
use crate::engine::recovery::Model;
use crate::parser::Parser;

/// The trees of each round.
const ROUNDS: [usize; 3] = [600, 3_000, 16_000];
/// The few sentences that need more tokens or steps would take most of the time.
const MOST_TOKENS: usize = 30;
const MOST_STEPS: u64 = 80_000;
/// Only the largest weights are kept. The others change next to no choice.
const MOST_WEIGHTS: usize = 20_000;

/// The parser must have no guide.
pub(crate) fn fit_unguided(
    mut parser: Parser,
    mut trees: Vec<Tree>,
    settings: &Settings,
    jobs: usize,
) -> Result<Model> {
    trees.retain(|tree| tree.words.len() <= MOST_TOKENS);
    Random::new(0, 0).shuffle(&mut trees);
    parser.options.max_steps.get_or_insert(MOST_STEPS);
    parser.model = Model::untrained();
    let (mut samples, mut left) = (Vec::new(), &trees[..]);
    for size in ROUNDS {
        let round;
        (round, left) = left.split_at(size.min(left.len()));
        if !round.is_empty() {
            samples.extend(collect_samples(&parser, round, jobs)?);
            parser.model = fit(&samples, &Model::untrained(), settings)?;
        }
    }
    let mut weights: Vec<(u64, f32)> = parser.model.weights.into_iter().collect();
    weights.sort_unstable_by(|a, b| b.1.abs().total_cmp(&a.1.abs()).then(a.0.cmp(&b.0)));
    Ok(Model { weights: weights.into_iter().take(MOST_WEIGHTS).collect() })
}
