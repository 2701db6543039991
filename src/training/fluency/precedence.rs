//! Fitting the model of precedence: logistic regression on hashed features, by AdaGrad.

use crate::base::tree::Tree;
use crate::base::tree::outline::Outline;
use crate::dutch::generation::{PrecedenceModel, Shape, pairs_of};
use crate::engine::grammar::GOLDEN_RATIO;

const WEIGHT_COUNT: usize = 1 << 20;
const EPOCHS: u64 = 2;
const LEARNING_RATE: f32 = 0.05;
/// AdaGrad's sums start here, so that a feature which is seen once gets little weight.
const INITIAL_SQUARES: f32 = 1.0;

/// For each pair, the features of the order that it had and those of the other.
#[derive(Default)]
pub(super) struct Examples(Vec<[Box<[u32]>; 2]>);

impl Examples {
    pub fn add(&mut self, tree: &Tree) {
        let shape = Shape::new(&Outline::faithful(tree));
        for mut pair in pairs_of(&shape) {
            if shape.position(pair.leaves[0]) > shape.position(pair.leaves[1]) {
                pair.features.reverse();
            }
            self.0.push(pair.features.map(Vec::into_boxed_slice));
        }
    }

    pub fn model(&self) -> PrecedenceModel {
        // Each weight beside its sum of squared gradients.
        let mut table = vec![(0.0, INITIAL_SQUARES); WEIGHT_COUNT];
        let place = |feature: &u32| *feature as usize % WEIGHT_COUNT;
        let mut order: Vec<usize> = (0..self.0.len()).collect();
        for epoch in 0..EPOCHS {
            order.sort_by_cached_key(|&at| (at as u64 * EPOCHS + epoch).wrapping_mul(GOLDEN_RATIO));
            for [seen, other] in order.iter().map(|&at| &self.0[at]) {
                let sum = |features: &[u32]| features.iter().map(|it| table[place(it)].0).sum::<f32>();
                let error = 1.0 / (1.0 + (sum(seen) - sum(other)).exp());
                for (features, step) in [(seen, error), (other, -error)] {
                    for feature in features {
                        let (weight, squares) = &mut table[place(feature)];
                        *squares += step * step;
                        *weight += LEARNING_RATE * step / f32::sqrt(*squares);
                    }
                }
            }
        }
        let stored = |(weight, _): (f32, f32)| (weight / PrecedenceModel::RESOLUTION).round() as i8;
        PrecedenceModel { weights: table.into_iter().map(stored).collect() }
    }
}
