//! Fits a conditional maximum-entropy model with L-BFGS.

use argmin::core::{CostFunction, Executor, Gradient, State};
use argmin::solver::linesearch::MoreThuenteLineSearch;
use argmin::solver::quasinewton::LBFGS;

use crate::{Error, Result};

const REMEMBERED_STEPS: usize = 10;
const MAX_ITERATIONS: u64 = 150;

/// One of a sentence's parses.
pub(super) struct Event {
    /// The probability that the model should give it; they sum to 1 over a sentence.
    pub target: f64,
    pub features: Vec<(u32, f32)>,
}

/// The Gaussian prior on one weight.
#[derive(Clone, Copy)]
pub(super) struct Prior {
    pub mean: f64,
    pub variance: f64,
}

/// The solver's parameters are weights in standard deviations from their means, which conditions it well.
struct Objective<'a> {
    sentences: &'a [Vec<Event>],
    priors: &'a [Prior],
}

impl Objective<'_> {
    fn weights(&self, parameters: &[f64]) -> Vec<f64> {
        parameters
            .iter()
            .zip(self.priors)
            .map(|(parameter, prior)| prior.mean + parameter * prior.variance.sqrt())
            .collect()
    }

    /// The penalised negative log likelihood, and its gradient.
    fn evaluate(&self, parameters: &[f64]) -> (f64, Vec<f64>) {
        let weights = self.weights(parameters);
        let mut loss: f64 = parameters.iter().map(|parameter| parameter * parameter / 2.0).sum();
        let mut gradient = vec![0.0; weights.len()];
        for events in self.sentences {
            let score = |event: &Event| {
                event.features.iter().map(|&(id, value)| weights[id as usize] * f64::from(value)).sum()
            };
            let scores: Vec<f64> = events.iter().map(score).collect();
            let highest = scores.iter().copied().fold(f64::MIN, f64::max);
            let normaliser = highest + scores.iter().map(|score| (score - highest).exp()).sum::<f64>().ln();
            for (event, score) in events.iter().zip(scores) {
                loss -= event.target * (score - normaliser);
                let excess = (score - normaliser).exp() - event.target;
                event
                    .features
                    .iter()
                    .for_each(|&(id, value)| gradient[id as usize] += excess * f64::from(value));
            }
        }
        for ((slope, parameter), prior) in gradient.iter_mut().zip(parameters).zip(self.priors) {
            *slope = *slope * prior.variance.sqrt() + parameter;
        }
        (loss, gradient)
    }
}

impl CostFunction for Objective<'_> {
    type Param = Vec<f64>;
    type Output = f64;

    fn cost(&self, parameters: &Vec<f64>) -> std::result::Result<f64, argmin::core::Error> {
        Ok(self.evaluate(parameters).0)
    }
}

impl Gradient for Objective<'_> {
    type Param = Vec<f64>;
    type Gradient = Vec<f64>;

    fn gradient(&self, parameters: &Vec<f64>) -> std::result::Result<Vec<f64>, argmin::core::Error> {
        Ok(self.evaluate(parameters).1)
    }
}

/// The most probable weights, one for each prior.
pub(super) fn estimate(sentences: &[Vec<Event>], priors: &[Prior]) -> Result<Vec<f64>> {
    let start = vec![0.0; priors.len()];
    let solve = || {
        let solver = LBFGS::new(MoreThuenteLineSearch::new(), REMEMBERED_STEPS).with_tolerance_cost(1e-3)?;
        let executor = Executor::new(Objective { sentences, priors }, solver);
        executor.configure(|state| state.param(start.clone()).max_iters(MAX_ITERATIONS)).run()
    };
    let result =
        solve().map_err(|error| Error::Usage(format!("the selection model cannot be fitted: {error}")))?;
    Ok(Objective { sentences, priors }.weights(result.state().get_best_param().unwrap_or(&start)))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn sentence(target: f64) -> Vec<Event> {
        vec![
            Event { target, features: vec![(0, 1.0)] },
            Event { target: 1.0 - target, features: vec![(1, 2.0)] },
        ]
    }

    #[test]
    fn a_weak_prior_lets_the_model_match_the_data() {
        let sentences: Vec<_> = (0..100).map(|_| sentence(0.8)).collect();
        let weights = estimate(&sentences, &[Prior { mean: 0.0, variance: 100.0 }; 2]).unwrap();
        let probability = 1.0 / (1.0 + (2.0 * weights[1] - weights[0]).exp());
        assert!((probability - 0.8).abs() < 0.01, "{probability}");
    }

    #[test]
    fn the_gradient_is_the_slope_of_the_loss() {
        let objective =
            Objective { sentences: &[sentence(0.3)], priors: &[Prior { mean: 1.0, variance: 0.5 }; 2] };
        let (loss, gradient) = objective.evaluate(&[0.2, -0.4]);
        let slope = (objective.evaluate(&[0.2, -0.4 + 1e-6]).0 - loss) / 1e-6;
        assert!((slope - gradient[1]).abs() < 1e-4);
    }
}
