//! Matrix products for training: in bfloat16 where the processor has it, else in plain floats.

use crate::network::layout::PANEL;
use crate::network::matrix::Aligned;
use crate::network::simd::vectorized;

/// The most rows that a kernel takes.
const TILE: usize = 6;
/// Rows that are converted at a time, so that they stay in the cache.
const CHUNK: usize = 40 * TILE;

/// What the 32-bit cells of a packed matrix hold.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Precision {
    Float,
    /// Two neighbours along the summed dimension. Only [`Precision::fastest`] may choose this.
    Bfloat,
}

impl Precision {
    pub fn fastest() -> Self {
        #[cfg(target_arch = "x86_64")]
        if is_x86_feature_detected!("avx512bf16") {
            return Self::Bfloat;
        }
        Self::Float
    }

    fn per_cell(self) -> usize {
        if self == Self::Bfloat { 2 } else { 1 }
    }
}

#[inline(always)]
fn bfloat_pair(first: f32, second: f32) -> u32 {
    let rounded = |value: f32| value.to_bits().wrapping_add(0x8000);
    rounded(first) >> 16 | rounded(second) & 0xffff_0000
}

/// The right-hand side of a product: panels of [`PANEL`] columns, each `depth` cells deep.
#[derive(Default)]
pub(crate) struct Packed {
    cells: Aligned<u32>,
    depth: usize,
    width: usize,
}

impl Packed {
    fn reshape(&mut self, depth: usize, width: usize) {
        (self.depth, self.width) = (depth, width);
        self.cells.resize(depth * width);
    }

    fn panels(&self) -> impl Iterator<Item = (usize, &[u32])> {
        (0..self.width).step_by(PANEL).zip(self.cells.chunks_exact(self.depth * PANEL))
    }
}

/// A few rows of the left-hand side, wherever their cells are.
#[derive(Clone, Copy)]
struct Tile<'a> {
    cells: &'a [u32],
    rows: usize,
    row_stride: usize,
    depth_stride: usize,
}

/// Multiplies matrices, given as rows of `width` values. Widths are multiples of [`PANEL`].
pub(crate) struct Gemm {
    precision: Precision,
    rows: Aligned<u32>,
    sides: [Packed; 2],
}

impl Gemm {
    pub fn new(precision: Precision) -> Self {
        Self { precision, rows: Aligned::default(), sides: Default::default() }
    }

    pub fn pack(&self, values: &[f32], width: usize, packed: &mut Packed) {
        pack(self.precision, values, width, packed);
    }

    pub fn pack_transposed(&mut self, values: &[f32], width: usize, packed: &mut Packed) {
        let depth = width / self.precision.per_cell();
        packed.reshape(depth, values.len() / width);
        for (rows, panel) in
            values.chunks_exact(PANEL * width).zip(packed.cells.chunks_exact_mut(PANEL * depth))
        {
            self.convert(rows);
            let cells = &*self.rows;
            for (at, line) in panel.as_chunks_mut::<PANEL>().0.iter_mut().enumerate() {
                for (cell, row) in line.iter_mut().zip(cells.chunks_exact(depth)) {
                    *cell = row[at];
                }
            }
        }
    }

    fn convert(&mut self, values: &[f32]) {
        self.rows.resize(values.len() / self.precision.per_cell());
        match self.precision {
            Precision::Float => self.rows.copy_from_slice(bytemuck::cast_slice(values)),
            Precision::Bfloat => {
                vectorized!(for (cell, pair) in self.rows.iter_mut().zip(values.as_chunks::<2>().0) {
                    *cell = bfloat_pair(pair[0], pair[1]);
                })
            }
        }
    }

    /// Adds `left` times `right` to `sum`; with `start`, writes that row plus the product instead.
    pub fn multiply(&mut self, left: &[f32], right: &Packed, start: Option<&[f32]>, sum: &mut [f32]) {
        let (depth, width) = (right.depth, right.width);
        let chunks = left.chunks(CHUNK * depth * self.precision.per_cell());
        for (left, sum) in chunks.zip(sum.chunks_mut(CHUNK * width)) {
            self.convert(left);
            for (column, panel) in right.panels() {
                let start = start.map(|start| &start.as_chunks().0[column / PANEL]);
                for (cells, sum) in self.rows.chunks(TILE * depth).zip(sum.chunks_mut(TILE * width)) {
                    let tile = Tile { cells, rows: cells.len() / depth, row_stride: depth, depth_stride: 1 };
                    kernel(self.precision, tile, panel, start, &mut sum[column..], width);
                }
            }
        }
    }

    /// Adds the transpose of `left` times `right` to `sum`.
    pub fn add_transposed(&mut self, left: (&[f32], usize), right: (&[f32], usize), sum: &mut [f32]) {
        let width = right.1;
        for (left_rows, right_rows) in left.0.chunks(CHUNK * left.1).zip(right.0.chunks(CHUNK * width)) {
            pack(self.precision, left_rows, left.1, &mut self.sides[0]);
            pack(self.precision, right_rows, width, &mut self.sides[1]);
            for (first, cells) in self.sides[0].panels() {
                for (column, panel) in self.sides[1].panels() {
                    for row in (0..PANEL).step_by(TILE) {
                        let rows = TILE.min(PANEL - row);
                        let tile = Tile { cells: &cells[row..], rows, row_stride: 1, depth_stride: PANEL };
                        kernel(
                            self.precision,
                            tile,
                            panel,
                            None,
                            &mut sum[(first + row) * width + column..],
                            width,
                        );
                    }
                }
            }
        }
    }
}

fn pack(precision: Precision, values: &[f32], width: usize, packed: &mut Packed) {
    let depth = (values.len() / width).div_ceil(precision.per_cell());
    packed.reshape(depth, width);
    let lines = packed.cells.as_chunks_mut::<PANEL>().0;
    vectorized!(for (at, rows) in values.chunks(width * precision.per_cell()).enumerate() {
        let (first, second) = rows.as_chunks::<PANEL>().0.split_at(width / PANEL);
        for (panel, first) in first.iter().enumerate() {
            let (second, line) = (second.get(panel).unwrap_or(&[0.0; PANEL]), &mut lines[panel * depth + at]);
            match precision {
                Precision::Float => *line = bytemuck::cast(*first),
                Precision::Bfloat => {
                    for column in 0..PANEL {
                        line[column] = bfloat_pair(first[column], second[column]);
                    }
                }
            }
        }
    });
}

type Start<'a> = Option<&'a [f32; PANEL]>;

fn kernel(precision: Precision, tile: Tile, panel: &[u32], start: Start, sum: &mut [f32], stride: usize) {
    #[cfg(target_arch = "x86_64")]
    if precision == Precision::Bfloat {
        let kernels = [bfloat::<1>, bfloat::<2>, bfloat::<3>, bfloat::<4>, bfloat::<5>, bfloat::<TILE>];
        // SAFETY: this precision is chosen only if the processor has the instructions.
        return unsafe { kernels[tile.rows - 1](tile, panel, start, sum, stride) };
    }
    debug_assert!(precision == Precision::Float);
    vectorized!(for row in 0..tile.rows {
        let sum = &mut sum[row * stride..].as_chunks_mut::<PANEL>().0[0];
        let mut totals = *start.unwrap_or(sum);
        for (at, line) in panel.as_chunks::<PANEL>().0.iter().enumerate() {
            let factor = f32::from_bits(tile.cells[row * tile.row_stride + at * tile.depth_stride]);
            for column in 0..PANEL {
                totals[column] += factor * f32::from_bits(line[column]);
            }
        }
        *sum = totals;
    });
}

#[cfg(target_arch = "x86_64")]
#[target_feature(enable = "avx512f,avx512bf16")]
fn bfloat<const ROWS: usize>(tile: Tile, panel: &[u32], start: Start, sum: &mut [f32], stride: usize) {
    use std::arch::x86_64::*;
    use std::mem::transmute;

    use crate::network::simd::unrolled;

    let depth = panel.len() / PANEL;
    assert!(depth > 0 && (ROWS - 1) * tile.row_stride + (depth - 1) * tile.depth_stride < tile.cells.len());
    assert!((ROWS - 1) * stride + PANEL <= sum.len());
    // SAFETY: all reads and writes are within the lengths asserted above, and vectors are plain bits.
    unsafe {
        let sum = sum.as_mut_ptr();
        for row in 0..ROWS {
            for part in 0..4 {
                _mm_prefetch::<_MM_HINT_T0>(sum.add(row * stride + part * 16).cast());
            }
        }
        let mut totals = [[_mm512_setzero_ps(); 4]; TILE];
        for at in 0..depth {
            let line = panel.as_ptr().cast::<[__m512bh; 4]>().add(at).read_unaligned();
            unrolled!(row < ROWS, part, {
                let cell = tile.cells.as_ptr().add(row * tile.row_stride + at * tile.depth_stride).read();
                let factor = transmute::<__m512i, __m512bh>(_mm512_set1_epi32(cell as i32));
                totals[row][part] = _mm512_dpbf16_ps(totals[row][part], factor, line[part]);
            });
        }
        unrolled!(row < ROWS, part, {
            let target = sum.add(row * stride + part * 16);
            let source = start.map_or(target.cast_const(), |start| start.as_ptr().add(part * 16));
            _mm512_storeu_ps(target, _mm512_add_ps(totals[row][part], _mm512_loadu_ps(source)));
        });
    }
}

#[cfg(test)]
mod tests {
    use super::super::random::Random;
    use super::*;

    fn assert_close(found: &[f32], expected: impl Fn(usize) -> f32) {
        for (at, found) in found.iter().enumerate() {
            assert!((found - expected(at)).abs() < 0.2, "{found} for {} at {at}", expected(at));
        }
    }

    #[test]
    fn all_three_products_match_their_definitions() {
        let mut random = Random::new(1, 0);
        for (precision, rows) in
            [(Precision::Float, 7), (Precision::fastest(), 1), (Precision::fastest(), CHUNK + 5)]
        {
            let (mut gemm, mut packed) = (Gemm::new(precision), Packed::default());
            let [left, matrix, right] =
                [rows * 64, 64 * 128, rows * 128].map(|count| random.values(count, 1.0));

            let mut sum = right.clone();
            gemm.pack(&matrix, 128, &mut packed);
            gemm.multiply(&left, &packed, Some(&[2.0; 128]), &mut sum);
            assert_close(&sum, |at| {
                (0..64).fold(2.0, |sum, k| sum + left[at / 128 * 64 + k] * matrix[k * 128 + at % 128])
            });

            let mut sum = vec![1.0; rows * 64];
            gemm.pack_transposed(&matrix, 128, &mut packed);
            gemm.multiply(&right, &packed, None, &mut sum);
            assert_close(&sum, |at| {
                (0..128).fold(1.0, |sum, k| sum + right[at / 64 * 128 + k] * matrix[at % 64 * 128 + k])
            });

            let mut sum = vec![1.0; 64 * 128];
            gemm.add_transposed((&left, 64), (&right, 128), &mut sum);
            assert_close(&sum, |at| {
                (0..rows).fold(1.0, |sum, k| sum + left[k * 64 + at / 128] * right[k * 128 + at % 128])
            });
        }
    }
}
