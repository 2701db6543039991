//! Rows of eight-bit numbers, found by the hash of a word or of a part of one.

use std::borrow::Cow;

use hashbrown::HashMap;

use super::simd::largest_magnitude;

/// The hash of a feature's kind and text.
pub(crate) type Key = u32;

/// A row starts with its key and its scale.
const ROW_HEADER: usize = 8;

#[derive(Clone)]
pub(crate) struct Table {
    width: usize,
    rows: Cow<'static, [u8]>,
    offsets: HashMap<Key, u32>,
}

fn keys(rows: &[u8], width: usize) -> impl Iterator<Item = Key> {
    rows.chunks_exact(ROW_HEADER + width).map(|row| Key::from_le_bytes([row[0], row[1], row[2], row[3]]))
}

impl Table {
    /// Appends a row to the bytes that [`Table::new`] reads.
    pub fn encode_row(bytes: &mut Vec<u8>, key: Key, values: &[f32]) {
        let scale = largest_magnitude(values).max(1e-12) / 127.0;
        bytes.extend(key.to_le_bytes());
        bytes.extend(scale.to_le_bytes());
        bytes.extend(values.iter().map(|value| (value / scale).round() as i8 as u8));
    }

    /// `None` if the bytes are not whole rows.
    pub fn new(width: usize, rows: Cow<'static, [u8]>) -> Option<Self> {
        let stride = width.checked_add(ROW_HEADER)?;
        let length = u32::try_from(rows.len()).ok().filter(|_| rows.len().is_multiple_of(stride))?;
        let offsets = keys(&rows, width).zip((0..length).step_by(stride)).collect();
        Some(Self { width, rows, offsets })
    }

    pub fn rows(&self) -> &[u8] {
        &self.rows
    }

    pub fn keys(&self) -> impl Iterator<Item = Key> {
        keys(&self.rows, self.width)
    }

    pub fn contains(&self, key: Key) -> bool {
        self.offsets.contains_key(&key)
    }

    /// Adds the row of `key`, if there is one, to `sum`.
    #[inline(always)]
    pub fn add_row(&self, key: Key, sum: &mut [f32]) {
        let Some(&offset) = self.offsets.get(&key) else { return };
        let row = &self.rows[offset as usize..][..ROW_HEADER + self.width];
        let scale = f32::from_le_bytes([row[4], row[5], row[6], row[7]]);
        for (sum, &value) in sum.iter_mut().zip(&row[ROW_HEADER..]) {
            *sum += scale * f32::from(value as i8);
        }
    }
}
