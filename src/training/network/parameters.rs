//! The weights in floats, and their use in a training step.

use std::ops::Range;

use serde::{Deserialize, Serialize};

use super::examples::Vocabulary;
use super::gemm::{Gemm, Packed, Precision};
use super::random::Random;
use crate::base::store::ANY_GRAMMAR;
use crate::network::forward::{Site, Weights};
use crate::network::input::EMBEDDING_WIDTH;
use crate::network::int8::Layer;
use crate::network::layout::{EXTRA_HEAD, Layout, Linear, Mixer, Shape};
use crate::network::matrix::Matrix;
use crate::network::simd::{add_scaled, scale, vectorized};
use crate::network::table::Table;
use crate::network::{FORMAT, Stored};

#[derive(Clone, Serialize, Deserialize)]
pub(crate) struct Dense {
    /// A row for each input.
    pub matrix: Vec<f32>,
    pub biases: Vec<f32>,
}

impl Dense {
    pub fn scale_columns(&mut self, columns: Range<usize>, factor: f32) {
        for row in self.matrix.chunks_exact_mut(self.biases.len()).chain([&mut self.biases[..]]) {
            scale(&mut row[columns.clone()], factor);
        }
    }
}

/// A number for each weight: the weights themselves, or their gradients.
#[derive(Clone, Serialize, Deserialize)]
pub(super) struct Parameters {
    pub layers: Vec<Dense>,
    pub embeddings: Vec<f32>,
}

impl Parameters {
    pub fn zeros(layout: &Layout, embeddings: usize) -> Self {
        let dense = |layer: &Linear| Dense {
            matrix: vec![0.0; layer.inputs * layer.outputs],
            biases: vec![0.0; layer.outputs],
        };
        Self {
            layers: layout.layers.iter().map(dense).collect(),
            embeddings: vec![0.0; embeddings * EMBEDDING_WIDTH],
        }
    }
}

/// The places of an embedding's values.
#[inline(always)]
pub(super) fn embedding(row: u32) -> Range<usize> {
    row as usize * EMBEDDING_WIDTH..(row as usize + 1) * EMBEDDING_WIDTH
}

/// A network that can be trained further.
#[derive(Clone, Serialize, Deserialize)]
pub(super) struct Model {
    pub vectors: u64,
    pub shape: Shape,
    pub vocabulary: Vocabulary,
    pub parameters: Parameters,
}

impl Model {
    /// Embeddings start at zero, so that a word that training never meets is like an unknown one.
    pub fn new(shape: Shape, vocabulary: Vocabulary, vectors: u64, random: &mut Random) -> Self {
        let layout = Layout::new(&shape, &vocabulary.classes);
        let mut parameters = Parameters::zeros(&layout, vocabulary.keys.len());
        let layers = &mut parameters.layers;
        for (dense, layer) in layers.iter_mut().zip(&layout.layers) {
            dense.matrix = random.values(dense.matrix.len(), 0.7 / (layer.inputs as f32).sqrt());
        }
        for block in &layout.blocks {
            if let Mixer::Recurrent(directions) = block.mixer {
                for direction in directions {
                    // The forget gates start open.
                    layers[direction.input.index].biases[shape.state..2 * shape.state].fill(1.0);
                }
            }
        }
        // Extra heads are rare.
        layers[layout.pairs.index].biases[EXTRA_HEAD.dependent_distances()..EXTRA_HEAD.end()].fill(-2.5);
        Self { vectors, shape, vocabulary, parameters }
    }

    pub fn layout(&self) -> Layout {
        Layout::new(&self.shape, &self.vocabulary.classes)
    }

    /// The network file, with eight-bit weights.
    pub fn export(&self) -> Vec<u8> {
        let mut embeddings = Vec::new();
        for (&(key, _), row) in self.vocabulary.keys.iter().zip(0..) {
            Table::encode_row(&mut embeddings, key, &self.parameters.embeddings[embedding(row)]);
        }
        let quantize = |dense: &Dense| Layer::quantize(&dense.matrix, &dense.biases);
        let layers: Vec<Layer> = self.parameters.layers.iter().map(quantize).collect();
        let stored = Stored {
            vectors: self.vectors,
            shape: self.shape.clone(),
            classes: self.vocabulary.classes.clone(),
            embeddings: &embeddings,
            layers: layers.iter().map(Layer::stored).collect(),
        };
        FORMAT.encode(ANY_GRAMMAR, &stored)
    }
}

/// Which values a step drops. It follows from the seed, so the backward pass drops the same ones.
#[derive(Clone, Copy, Default)]
pub(super) struct Dropout {
    pub seed: u64,
    /// The share of a block's results that is dropped; other shares are in proportion.
    pub rate: f32,
}

#[derive(Default)]
struct PackedLayer {
    forward: Packed,
    backward: Packed,
    biases: Vec<f32>,
}

/// Applies layers in both directions, and collects their gradients.
pub(super) struct FloatWeights {
    gemm: Gemm,
    layers: Vec<PackedLayer>,
    zeros: Vec<f32>,
    pub dropout: Dropout,
    pub gradients: Parameters,
}

impl FloatWeights {
    pub fn new(layout: &Layout, embeddings: usize, precision: Precision) -> Self {
        Self {
            gemm: Gemm::new(precision),
            layers: layout.layers.iter().map(|_| PackedLayer::default()).collect(),
            zeros: vec![0.0; layout.layers.iter().map(|layer| layer.inputs).max().unwrap_or(0)],
            dropout: Dropout::default(),
            gradients: Parameters::zeros(layout, embeddings),
        }
    }

    pub fn set(&mut self, parameters: &Parameters) {
        for (packed, dense) in self.layers.iter_mut().zip(&parameters.layers) {
            self.gemm.pack(&dense.matrix, dense.biases.len(), &mut packed.forward);
            self.gemm.pack_transposed(&dense.matrix, dense.biases.len(), &mut packed.backward);
            packed.biases.clone_from(&dense.biases);
        }
    }

    /// Adds to the layer's own gradients, given its input and the gradient of its output.
    pub fn learn(&mut self, layer: Linear, input: &Matrix, output: &Matrix) {
        let gradient = &mut self.gradients.layers[layer.index];
        self.gemm.add_transposed(
            (&input.values, input.width),
            (&output.values, output.width),
            &mut gradient.matrix,
        );
        vectorized!(for row in 0..output.rows {
            add_scaled(&mut gradient.biases, 1.0, output.row(row));
        });
    }

    /// Turns the gradient of the layer's output into that of its input.
    pub fn send_back(&mut self, layer: Linear, output: &Matrix, input: &mut Matrix) {
        input.reshape(output.rows, layer.inputs);
        self.gemm.multiply(
            &output.values,
            &self.layers[layer.index].backward,
            Some(&self.zeros),
            &mut input.values,
        );
    }

    /// As [`Self::send_back`], for an input that other layers read too.
    pub fn add_back(&mut self, layer: Linear, output: &Matrix, input: &mut Matrix) {
        self.gemm.multiply(&output.values, &self.layers[layer.index].backward, None, &mut input.values);
    }
}

impl Weights for FloatWeights {
    fn apply(&mut self, layer: Linear, input: &Matrix, output: &mut Matrix) {
        let packed = &self.layers[layer.index];
        output.reshape(input.rows, layer.outputs);
        self.gemm.multiply(&input.values, &packed.forward, Some(&packed.biases), &mut output.values);
    }

    fn drop_out(&self, site: Site, values: &mut Matrix) {
        let (stream, share) = match site {
            Site::Input => (0, 0.6),
            Site::Normalized(block) => (2 * block + 1, 0.6),
            Site::Mixed(block) => (2 * block + 2, 1.0),
        };
        let rate = self.dropout.rate * share;
        let seed = Random::new(self.dropout.seed, stream as u64).bits() as u32;
        let (threshold, factor) = ((rate * u32::MAX as f32) as u32, (1.0 - rate).recip());
        vectorized!(for (at, value) in values.values.iter_mut().enumerate() {
            let hash = (at as u32).wrapping_add(seed).wrapping_mul(0x9e37_79b1);
            let hash = (hash ^ hash >> 15).wrapping_mul(0x85eb_ca6b);
            let hash = (hash ^ hash >> 13).wrapping_mul(0xc2b2_ae35);
            *value *= if hash < threshold { 0.0 } else { factor };
        });
    }
}
