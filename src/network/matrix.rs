//! Buffers that start on a cache line and keep their memory when they shrink.

use std::ops::{Deref, DerefMut};

use bytemuck::{Pod, Zeroable};

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C, align(64))]
struct CacheLine([u8; 64]);

#[derive(Clone, Default)]
pub(crate) struct Aligned<T> {
    lines: Vec<CacheLine>,
    length: usize,
    item: std::marker::PhantomData<T>,
}

impl<T: Pod> Aligned<T> {
    /// Keeps whatever the memory held before.
    pub fn resize(&mut self, length: usize) {
        let lines = (length * size_of::<T>()).div_ceil(size_of::<CacheLine>());
        self.lines.resize(lines.max(self.lines.len()), CacheLine::zeroed());
        self.length = length;
    }
}

impl<T: Pod> Deref for Aligned<T> {
    type Target = [T];

    #[inline(always)]
    fn deref(&self) -> &[T] {
        &bytemuck::cast_slice(&self.lines)[..self.length]
    }
}

impl<T: Pod> DerefMut for Aligned<T> {
    #[inline(always)]
    fn deref_mut(&mut self) -> &mut [T] {
        &mut bytemuck::cast_slice_mut(&mut self.lines)[..self.length]
    }
}

/// Numbers in rows, mostly one row for each word.
#[derive(Clone, Default)]
pub(crate) struct Matrix {
    pub rows: usize,
    pub width: usize,
    pub values: Aligned<f32>,
}

impl Matrix {
    /// For a caller that writes every value, or only drops rows.
    pub fn reshape(&mut self, rows: usize, width: usize) {
        (self.rows, self.width) = (rows, width);
        self.values.resize(rows * width);
    }

    pub fn zero(&mut self, rows: usize, width: usize) {
        self.reshape(rows, width);
        self.values.fill(0.0);
    }

    pub fn copy_from(&mut self, other: &Self) {
        self.reshape(other.rows, other.width);
        self.values.copy_from_slice(&other.values);
    }

    #[inline(always)]
    pub fn row(&self, row: usize) -> &[f32] {
        &self.values[row * self.width..][..self.width]
    }

    #[inline(always)]
    pub fn row_mut(&mut self, row: usize) -> &mut [f32] {
        &mut self.values[row * self.width..][..self.width]
    }
}
