//! A trigram model of words or tags, with linear interpolation, in three bytes for each n-gram.

use serde::{Deserialize, Serialize};

use crate::engine::grammar::GOLDEN_RATIO;

/// A bucket has this many places, each with two bytes of an n-gram's hash and one for its probability.
const BUCKET_PLACES: usize = 8;
const PLACE_BYTES: usize = 3;
const BUCKET_BYTES: usize = BUCKET_PLACES * PLACE_BYTES;
/// Log probabilities are stored in these steps. The byte 0 marks an empty place.
const RESOLUTION: f32 = -0.08;
/// The log probability of what the model lacks altogether.
const UNKNOWN: f32 = RESOLUTION * u8::MAX as f32;

/// An n-gram holds its interpolated probability, so a look-up ends at the longest one that is there.
#[derive(Default, Serialize, Deserialize)]
pub(crate) struct Trigrams {
    buckets: Vec<u8>,
}

impl Trigrams {
    /// The key of what stands before and after a sentence.
    pub const BOUNDARY: u64 = 1;

    /// Takes n-grams by their [`Self::key`], with their probabilities, the most useful first. Those that find their
    /// bucket full are left out.
    pub fn new(ngrams: impl Iterator<Item = (u64, f32)>, bytes: usize) -> Self {
        let mut model = Self { buckets: vec![0; bytes.next_multiple_of(BUCKET_BYTES).max(BUCKET_BYTES)] };
        for (key, probability) in ngrams {
            let (start, [low, high]) = model.locate(key);
            let mut places = model.buckets[start..][..BUCKET_BYTES].chunks_exact_mut(PLACE_BYTES);
            if let Some(place) = places.find(|place| place[2] == 0) {
                place.copy_from_slice(&[low, high, ((probability.ln() / RESOLUTION).round() as u8).max(1)]);
            }
        }
        model
    }

    pub fn key(ngram: &[u64]) -> u64 {
        let hash =
            ngram.iter().fold(0, |hash: u64, word| (hash.rotate_left(31) ^ word).wrapping_mul(GOLDEN_RATIO));
        (hash ^ hash >> 29).wrapping_mul(GOLDEN_RATIO)
    }

    /// Where the bucket of an n-gram starts, and its mark there.
    fn locate(&self, key: u64) -> (usize, [u8; 2]) {
        let bucket = ((key >> 32) * (self.buckets.len() / BUCKET_BYTES) as u64) >> 32;
        (bucket as usize * BUCKET_BYTES, ((key >> 16) as u16).to_le_bytes())
    }

    /// The log probability of the last of up to three words, after the others.
    pub fn log_probability(&self, ngram: &[u64]) -> f32 {
        let stored = |from: usize| {
            let (start, mark) = self.locate(Self::key(&ngram[from..]));
            let mut places = self.buckets.get(start..start + BUCKET_BYTES)?.chunks_exact(PLACE_BYTES);
            places
                .find(|place| place[..2] == mark && place[2] != 0)
                .map(|place| f32::from(place[2]) * RESOLUTION)
        };
        (0..ngram.len()).find_map(stored).unwrap_or(UNKNOWN)
    }

    /// The log probability of some words, as a sentence or as a part of one.
    pub fn of_sequence(&self, words: impl Iterator<Item = u64>, is_sentence: bool) -> f32 {
        let boundary = is_sentence.then_some(Self::BOUNDARY);
        let words: Vec<u64> = boundary.into_iter().chain(words).chain(boundary).collect();
        let ends = usize::from(is_sentence)..words.len();
        ends.map(|end| self.log_probability(&words[end.saturating_sub(2)..=end])).sum()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_longest_stored_ngram_gives_the_probability() {
        let stored: [(&[u64], f32); 3] = [(&[7], 0.01), (&[6, 7], 0.1), (&[5, 6, 7], 0.5)];
        let model = Trigrams::new(stored.into_iter().map(|(ngram, p)| (Trigrams::key(ngram), p)), 240);
        for (ngram, expected) in [([5, 6, 7], 0.5), ([4, 6, 7], 0.1), ([5, 4, 7], 0.01)] {
            assert!((model.log_probability(&ngram).exp() / expected - 1.0).abs() < 0.05, "{ngram:?}");
        }
        assert_eq!(model.log_probability(&[5, 6, 8]), UNKNOWN);
        assert_eq!(Trigrams::default().log_probability(&[7]), UNKNOWN);
    }
}
