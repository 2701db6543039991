//! Updating the weights. A matrix moves along its momentum with all singular values made alike (Muon),
//! which learns much more from a batch than Adam does; biases and embeddings use RMSProp.

use rayon::prelude::*;
use serde::{Deserialize, Serialize};

use super::gemm::{Gemm, Packed, Precision};
use super::loss::Learner;
use super::parameters::{Dense, Model, Parameters, embedding};
use crate::network::layout::Linear;
use crate::network::simd::{add_scaled, dot, scale, vectorized};

const MOMENTUM: f32 = 0.9;
const SQUARE_MEMORY: f32 = 0.99;
/// Embeddings are seldom updated, and so by more.
const EMBEDDING_RATE: f32 = 3.0;

/// Odd polynomials of degree five that, one after another, bring singular values from 0.01 up near one.
const POLYNOMIALS: [[f32; 3]; 3] = [[7.237, -19.62, 13.787], [3.747, -3.09, 0.676], [2.543, -1.822, 0.41]];

/// For matrices the momentum; for biases and embeddings the mean squared gradient.
#[derive(Clone, Serialize, Deserialize)]
pub(super) struct History(Parameters);

impl History {
    pub fn new(model: &Model) -> Self {
        Self(Parameters::zeros(&model.layout(), model.vocabulary.keys.len()))
    }
}

/// Applies the learner's gradients and clears them.
pub(super) fn step(
    weights: &mut Parameters,
    history: &mut History,
    learner: &mut Learner,
    rate: f32,
    decay: f32,
) {
    let gradients = &mut learner.weights.gradients;
    let layers = (&learner.layout.layers, &mut weights.layers, &mut gradients.layers, &mut history.0.layers);
    layers.into_par_iter().for_each_init(
        || Optimizer::new(Precision::fastest()),
        |optimizer, (&layer, dense, gradient, past)| {
            optimizer.update(layer, [dense, gradient, past], rate, decay)
        },
    );
    learner.touched.sort_unstable();
    learner.touched.dedup();
    vectorized!(for row in learner.touched.drain(..) {
        let (values, squares) =
            (&mut weights.embeddings[embedding(row)], &mut history.0.embeddings[embedding(row)]);
        scale(values, 1.0 - rate * decay);
        rms_step(values, &mut gradients.embeddings[embedding(row)], squares, rate * EMBEDDING_RATE);
    });
}

pub(crate) struct Optimizer {
    gemm: Gemm,
    packed: Packed,
    update: Vec<f32>,
    next: Vec<f32>,
    gram: Vec<f32>,
    polynomial: Vec<f32>,
    zeros: Vec<f32>,
}

impl Optimizer {
    pub fn new(precision: Precision) -> Self {
        let [update, next, gram, polynomial, zeros] = Default::default();
        Self { gemm: Gemm::new(precision), packed: Packed::default(), update, next, gram, polynomial, zeros }
    }

    pub fn update(&mut self, layer: Linear, [dense, gradient, past]: [&mut Dense; 3], rate: f32, decay: f32) {
        self.update.resize(dense.matrix.len(), 0.0);
        vectorized!({
            for ((update, momentum), gradient) in
                self.update.iter_mut().zip(&mut past.matrix).zip(&mut gradient.matrix)
            {
                *momentum = MOMENTUM * *momentum + *gradient;
                *update = MOMENTUM * *momentum + std::mem::take(gradient);
            }
            rms_step(&mut dense.biases, &mut gradient.biases, &mut past.biases, rate * 0.3);
        });
        self.orthogonalize(layer.inputs, layer.outputs);
        let step = 0.2 * rate * (layer.inputs.max(layer.outputs) as f32).sqrt();
        vectorized!(for (weight, update) in dense.matrix.iter_mut().zip(&self.update) {
            *weight = *weight * (1.0 - rate * decay) - step * update;
        });
    }

    /// Newton-Schulz steps on `update`, through the smaller of its two Gram matrices.
    fn orthogonalize(&mut self, rows: usize, width: usize) {
        let side = rows.min(width);
        self.zeros.resize(rows.max(width), 0.0);
        self.next.resize(rows * width, 0.0);
        self.gram.resize(side * side, 0.0);
        self.polynomial.resize(side * side, 0.0);
        let zeros = Some(&self.zeros[..]);
        for (round, [linear, cubic, quintic]) in POLYNOMIALS.into_iter().enumerate() {
            if rows <= width {
                self.gemm.pack_transposed(&self.update, width, &mut self.packed);
                self.gemm.multiply(&self.update, &self.packed, zeros, &mut self.gram);
            } else {
                self.gram.fill(0.0);
                self.gemm.add_transposed((&self.update, width), (&self.update, width), &mut self.gram);
            }
            // The norm of the Gram matrix bounds the largest singular value more tightly than the update's own.
            let mut shrink = 1.0;
            if round == 0 {
                shrink = 1.0 / (1.02 * vectorized!(dot(&self.gram, &self.gram)).sqrt() + 1e-12);
                vectorized!(scale(&mut self.gram, shrink));
            }
            self.gemm.pack(&self.gram, side, &mut self.packed);
            self.gemm.multiply(&self.gram, &self.packed, zeros, &mut self.polynomial);
            vectorized!({
                scale(&mut self.polynomial, quintic);
                add_scaled(&mut self.polynomial, cubic, &self.gram);
                self.polynomial.iter_mut().step_by(side + 1).for_each(|diagonal| *diagonal += linear);
                scale(&mut self.polynomial, shrink.sqrt());
            });
            let (left, right) = if rows <= width {
                (&self.polynomial, &self.update)
            } else {
                (&self.update, &self.polynomial)
            };
            self.gemm.pack(right, width, &mut self.packed);
            self.gemm.multiply(left, &self.packed, zeros, &mut self.next);
            std::mem::swap(&mut self.update, &mut self.next);
        }
    }
}

#[inline(always)]
pub(crate) fn rms_step(values: &mut [f32], gradients: &mut [f32], squares: &mut [f32], rate: f32) {
    for ((value, gradient), square) in values.iter_mut().zip(gradients).zip(squares) {
        let gradient = std::mem::take(gradient);
        *square = SQUARE_MEMORY * *square + (1.0 - SQUARE_MEMORY) * gradient * gradient;
        // The constant keeps the first steps of a rare row, whose gradients are tiny, from being huge.
        *value -= rate * gradient / (square.sqrt() + 0.02);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn unequal_singular_values_come_out_alike() {
        for (rows, width) in [(64, 128), (128, 64)] {
            let mut optimizer = Optimizer::new(Precision::fastest());
            optimizer.update = vec![0.0; rows * width];
            for at in 0..20 {
                optimizer.update[at * (width + 1)] = 50.0 * 0.85f32.powi(at as i32);
            }
            optimizer.orthogonalize(rows, width);
            assert!((0..20).all(|at| (0.5..1.5).contains(&optimizer.update[at * (width + 1)])));
        }
    }
}
