//! Fitting the model of precedence: logistic regression on hashed features, by AdaGrad.

use crate::dutch::generation::{PrecedenceModel, Shape, pairs_of};

const WEIGHT_COUNT: usize = 1 << 19;
const LEARNING_RATE: f32 = 0.04;
/// AdaGrad's sums start here, so that a feature which is seen once gets little weight.
const INITIAL_SQUARES: f32 = 2.0;
/// A pair whose order the model doubts less than this teaches nothing.
const LEAST_ERROR: f32 = 0.003;

/// Each weight beside its sum of squared gradients.
pub(super) struct PrecedenceLearner(Vec<(f32, f32)>);

impl Default for PrecedenceLearner {
    fn default() -> Self {
        Self(vec![(0.0, INITIAL_SQUARES); WEIGHT_COUNT])
    }
}

impl PrecedenceLearner {
    pub fn learn(&mut self, shape: &Shape) {
        let place = |feature: &u32| *feature as usize % WEIGHT_COUNT;
        for mut pair in pairs_of(shape) {
            if shape.position(pair.leaves[0]) > shape.position(pair.leaves[1]) {
                pair.features.reverse();
            }
            let [seen, other] = &pair.features;
            let sum = |features: &[u32]| features.iter().map(|it| self.0[place(it)].0).sum::<f32>();
            let error = 1.0 / (1.0 + (sum(seen) - sum(other)).exp());
            if error < LEAST_ERROR {
                continue;
            }
            for (features, step) in [(seen, error), (other, -error)] {
                for feature in features {
                    let (weight, squares) = &mut self.0[place(feature)];
                    *squares += step * step;
                    *weight += LEARNING_RATE * step / f32::sqrt(*squares);
                }
            }
        }
    }

    pub fn model(&self) -> PrecedenceModel {
        let stored = |&(weight, _): &(f32, f32)| (weight / PrecedenceModel::RESOLUTION).round() as i8;
        PrecedenceModel { weights: self.0.iter().map(stored).collect() }
    }
}
