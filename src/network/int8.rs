//! Layers with eight-bit weights. The sums are exact integers, so all kernels agree to the bit.

use serde::{Deserialize, Serialize};

use super::forward::Weights;
use super::layout::{Linear, PANEL};
use super::matrix::{Aligned, Matrix};
use super::simd::{ROUNDER, largest_magnitude, vectorized};

/// The inputs that one instruction sums.
const GROUP: usize = 4;
/// The most rows that a kernel takes.
const TILE: usize = 6;
/// Inputs have seven bits, so that AVX2 can add two products in 16. They are stored without sign, this much too high.
const OFFSET: i32 = 64;
/// A file holds the sum of a column's weights times this.
const STORED_SUM_FACTOR: i32 = 128;

type Sums = [[i32; PANEL]; TILE];
/// Sums a few rows of inputs, each of the given length, against one panel of weights.
type Kernel = unsafe fn(&[u8], usize, &[u8], &mut Sums);

/// A layer as the file holds it.
#[derive(Serialize, Deserialize)]
pub(crate) struct StoredLayer<'a> {
    /// By panel, then group of inputs, then column, then input.
    weights: &'a [u8],
    /// For each column: what one unit of its weights is worth, their sum, and its bias.
    columns: Vec<(f32, i32, f32)>,
}

pub(crate) struct Layer {
    weights: Aligned<u8>,
    scales: Vec<f32>,
    /// What [`OFFSET`] adds to each column.
    excesses: Vec<i32>,
    biases: Vec<f32>,
}

/// Where a weight is, in a layer with this many inputs.
fn place(input: usize, output: usize, inputs: usize) -> usize {
    output / PANEL * PANEL * inputs + (input / GROUP * PANEL + output % PANEL) * GROUP + input % GROUP
}

impl Layer {
    /// From a matrix with a row for each input.
    pub fn quantize(matrix: &[f32], biases: &[f32]) -> Self {
        let (outputs, inputs) = (biases.len(), matrix.len() / biases.len());
        let mut layer =
            Self { weights: Aligned::default(), scales: vec![], excesses: vec![], biases: biases.to_vec() };
        layer.weights.resize(matrix.len());
        for output in 0..outputs {
            let column: Vec<f32> = matrix[output..].iter().step_by(outputs).copied().collect();
            let scale = largest_magnitude(&column).max(1e-12) / 127.0;
            let mut sum = 0;
            for (input, weight) in column.iter().enumerate() {
                let weight = (weight / scale).round() as i8;
                layer.weights[place(input, output, inputs)] = weight as u8;
                sum += i32::from(weight);
            }
            layer.scales.push(scale);
            layer.excesses.push(sum * OFFSET);
        }
        layer
    }

    /// What [`Layer::quantize`] was given, as nearly as eight bits tell.
    pub fn matrix(&self) -> Vec<f32> {
        let (outputs, inputs) = (self.biases.len(), self.weights.len() / self.biases.len());
        let weight = |at: usize| {
            let (input, output) = (at / outputs, at % outputs);
            f32::from(self.weights[place(input, output, inputs)] as i8) * self.scales[output]
        };
        (0..self.weights.len()).map(weight).collect()
    }

    pub fn biases(&self) -> &[f32] {
        &self.biases
    }

    pub fn stored(&self) -> StoredLayer<'_> {
        let column =
            |at: usize| (self.scales[at], self.excesses[at] / OFFSET * STORED_SUM_FACTOR, self.biases[at]);
        StoredLayer { weights: &self.weights, columns: (0..self.biases.len()).map(column).collect() }
    }

    /// `None` if the sizes are not those of `layer`.
    pub fn from_stored(stored: &StoredLayer, layer: Linear) -> Option<Self> {
        let fits =
            stored.columns.len() == layer.outputs && stored.weights.len() == layer.inputs * layer.outputs;
        fits.then(|| {
            let mut weights = Aligned::default();
            weights.resize(stored.weights.len());
            weights.copy_from_slice(stored.weights);
            let column =
                |&(scale, sum, bias): &(f32, i32, f32)| (scale, sum / STORED_SUM_FACTOR * OFFSET, bias);
            let (scales, excesses, biases) = stored.columns.iter().map(column).collect();
            Self { weights, scales, excesses, biases }
        })
    }
}

/// Applies layers, with its own room for the rounded inputs.
pub(crate) struct Multiplier<'a> {
    layers: &'a [Layer],
    kernel: Kernel,
    inputs: Aligned<u8>,
    scales: Vec<f32>,
    sums: Box<Sums>,
}

impl<'a> Multiplier<'a> {
    pub fn new(layers: &'a [Layer]) -> Self {
        let sums = Box::new([[0; PANEL]; TILE]);
        Self { layers, kernel: kernels()[0], inputs: Aligned::default(), scales: Vec::new(), sums }
    }

    #[inline(always)]
    fn round(&mut self, input: &Matrix) {
        self.inputs.resize(input.values.len());
        self.scales.clear();
        for (row, bytes) in
            input.values.chunks_exact(input.width).zip(self.inputs.chunks_exact_mut(input.width))
        {
            let scale = largest_magnitude(row).max(1e-12) / (OFFSET - 1) as f32;
            let factor = scale.recip();
            for (byte, value) in bytes.iter_mut().zip(row) {
                *byte = (value * factor + (ROUNDER + OFFSET as f32)).to_bits() as u8;
            }
            self.scales.push(scale);
        }
    }
}

impl Weights for Multiplier<'_> {
    fn apply(&mut self, linear: Linear, input: &Matrix, output: &mut Matrix) {
        let layer = &self.layers[linear.index];
        output.reshape(input.rows, linear.outputs);
        vectorized!({
            self.round(input);
            for (number, panel) in layer.weights.chunks_exact(PANEL * linear.inputs).enumerate() {
                let first = number * PANEL;
                let (scales, biases) = (&layer.scales[first..][..PANEL], &layer.biases[first..][..PANEL]);
                let excesses = &layer.excesses[first..][..PANEL];
                for (tile, inputs) in self.inputs.chunks(TILE * linear.inputs).enumerate() {
                    // SAFETY: `kernels` offers only what this processor can run.
                    unsafe { (self.kernel)(inputs, linear.inputs, panel, &mut self.sums) };
                    for (row, sums) in (tile * TILE..input.rows).zip(&*self.sums) {
                        let (scale, mut values) = (self.scales[row], [0.0; PANEL]);
                        for at in 0..PANEL {
                            values[at] =
                                sums[at].wrapping_sub(excesses[at]) as f32 * scales[at] * scale + biases[at];
                        }
                        output.row_mut(row)[first..][..PANEL].copy_from_slice(&values);
                    }
                }
            }
        });
    }
}

/// The kernels that this processor can run, fastest first.
fn kernels() -> Vec<Kernel> {
    let mut kernels: Vec<Kernel> = Vec::new();
    #[cfg(target_arch = "x86_64")]
    {
        if is_x86_feature_detected!("avx512vnni") {
            kernels.push(x86::vnni);
        }
        if is_x86_feature_detected!("avx2") {
            kernels.push(x86::avx2);
        }
    }
    #[cfg(target_arch = "aarch64")]
    if std::arch::is_aarch64_feature_detected!("dotprod") {
        kernels.push(arm::dot_products);
    }
    kernels.push(portable);
    kernels
}

fn portable(inputs: &[u8], length: usize, panel: &[u8], sums: &mut Sums) {
    for (row, sums) in inputs.chunks_exact(length).zip(sums) {
        *sums = [0; PANEL];
        for (group, weights) in
            row.as_chunks::<GROUP>().0.iter().zip(panel.as_chunks::<{ GROUP * PANEL }>().0)
        {
            for (sum, weights) in sums.iter_mut().zip(weights.as_chunks::<GROUP>().0) {
                let product = |at: usize| i32::from(i16::from(group[at]) * i16::from(weights[at] as i8));
                *sum = sum.wrapping_add(product(0) + product(1) + product(2) + product(3));
            }
        }
    }
}

#[cfg(target_arch = "x86_64")]
mod x86 {
    use std::arch::x86_64::*;

    use super::{GROUP, PANEL, Sums, TILE};
    use crate::network::simd::unrolled;

    #[target_feature(enable = "avx512f,avx512vnni")]
    pub fn vnni(inputs: &[u8], length: usize, panel: &[u8], sums: &mut Sums) {
        match inputs.len() / length {
            1 => vnni_rows::<1>(inputs, length, panel, sums),
            2 => vnni_rows::<2>(inputs, length, panel, sums),
            3 => vnni_rows::<3>(inputs, length, panel, sums),
            4 => vnni_rows::<4>(inputs, length, panel, sums),
            5 => vnni_rows::<5>(inputs, length, panel, sums),
            _ => vnni_rows::<TILE>(inputs, length, panel, sums),
        }
    }

    #[target_feature(enable = "avx512f,avx512vnni")]
    fn vnni_rows<const ROWS: usize>(inputs: &[u8], length: usize, panel: &[u8], sums: &mut Sums) {
        assert!(inputs.len() >= ROWS * length && panel.len() >= PANEL * length);
        let mut totals = [[_mm512_setzero_si512(); 4]; TILE];
        for group in 0..length / GROUP {
            // SAFETY: within the lengths asserted above.
            let weights = unsafe { panel.as_ptr().cast::<[__m512i; 4]>().add(group).read_unaligned() };
            unrolled!(row < ROWS, part, {
                // SAFETY: within the lengths asserted above.
                let four =
                    unsafe { inputs.as_ptr().add(row * length).cast::<i32>().add(group).read_unaligned() };
                totals[row][part] =
                    _mm512_dpbusd_epi32(totals[row][part], _mm512_set1_epi32(four), weights[part]);
            });
        }
        unrolled!(row < ROWS, part, {
            // SAFETY: four vectors are a row of sums.
            unsafe { sums[row].as_mut_ptr().cast::<__m512i>().add(part).write_unaligned(totals[row][part]) };
        });
    }

    #[target_feature(enable = "avx2")]
    pub fn avx2(inputs: &[u8], length: usize, panel: &[u8], sums: &mut Sums) {
        let ones = _mm256_set1_epi16(1);
        for (row, sums) in inputs.chunks_exact(length).zip(sums) {
            let mut totals: [__m256i; 8] = [_mm256_setzero_si256(); 8];
            for (four, weights) in row.as_chunks().0.iter().zip(panel.as_chunks::<{ GROUP * PANEL }>().0) {
                let four = _mm256_set1_epi32(i32::from_le_bytes(*four));
                for (total, weights) in totals.iter_mut().zip(weights.as_chunks::<32>().0) {
                    let pairs = _mm256_maddubs_epi16(four, bytemuck::cast(*weights));
                    *total = _mm256_add_epi32(*total, _mm256_madd_epi16(pairs, ones));
                }
            }
            *sums = bytemuck::cast(totals);
        }
    }
}

#[cfg(target_arch = "aarch64")]
mod arm {
    use std::arch::aarch64::{int32x4_t, vdupq_n_s32};
    use std::arch::asm;

    use super::{GROUP, PANEL, Sums};

    const VECTOR_BYTES: usize = size_of::<int32x4_t>();

    /// NEON's `sdot` takes signed bytes on both sides, and an input of seven bits is the same with a sign.
    #[target_feature(enable = "dotprod")]
    pub fn dot_products(inputs: &[u8], length: usize, panel: &[u8], sums: &mut Sums) {
        for (row, sums) in inputs.chunks_exact(length).zip(sums) {
            let mut totals = [vdupq_n_s32(0); GROUP * PANEL / VECTOR_BYTES];
            for (four, weights) in row.as_chunks().0.iter().zip(panel.as_chunks::<{ GROUP * PANEL }>().0) {
                let four = vdupq_n_s32(i32::from_le_bytes(*four));
                for (total, weights) in totals.iter_mut().zip(weights.as_chunks::<VECTOR_BYTES>().0) {
                    // SAFETY: the instruction touches only these registers. Its intrinsic is not stable yet.
                    unsafe {
                        asm!(
                            "sdot {total:v}.4s, {inputs:v}.16b, {weights:v}.16b",
                            total = inout(vreg) * total,
                            inputs = in(vreg) four,
                            weights = in(vreg) bytemuck::cast::<_, int32x4_t>(*weights),
                            options(pure, nomem, nostack, preserves_flags),
                        );
                    }
                }
            }
            *sums = bytemuck::cast(totals);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn all_kernels_agree_and_stay_close_to_floats() {
        let linear = Linear { index: 0, inputs: 64, outputs: 128 };
        let wave = |count: usize| (0..count).map(|at| ((at * at) as f32).sin()).collect::<Vec<_>>();
        let (matrix, biases) = (wave(64 * 128), wave(128));
        let layers = [Layer::quantize(&matrix, &biases)];
        for rows in 1..=TILE + 1 {
            let mut input = Matrix::default();
            input.reshape(rows, 64);
            input.values.copy_from_slice(&wave(rows * 64));
            let product = |kernel: Kernel| {
                let mut output = Matrix::default();
                Multiplier { kernel, ..Multiplier::new(&layers) }.apply(linear, &input, &mut output);
                output.values.to_vec()
            };
            let expected = product(portable);
            assert!(kernels().into_iter().all(|kernel| product(kernel) == expected));
            for (at, value) in expected.iter().enumerate() {
                let terms = input.row(at / 128).iter().zip(matrix[at % 128..].iter().step_by(128));
                let exact = terms.map(|(input, weight)| input * weight).sum::<f32>() + biases[at % 128];
                assert!((value - exact).abs() < 0.15, "{value} for {exact}");
            }
        }
    }
}
