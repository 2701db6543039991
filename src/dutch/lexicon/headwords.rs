//! Which dictionaries have a compound as a headword. The treebank leaves such words whole more often.

use serde::{Deserialize, Serialize};
use xxhash_rust::xxh3::xxh3_64_with_seed;

use super::packed::Numbers;

/// With these, about one word in fifty is wrongly taken for a headword.
const BITS_PER_WORD: usize = 9;
const PROBES: u64 = 3;

/// The numbers are seeds of stored hashes.
#[derive(Clone, Copy)]
pub(crate) enum Dictionary {
    Wiktionary = 0,
    /// The *Woordenlijst* of 1914.
    Old = 1,
}

/// A Bloom filter over pairs of a dictionary and a lower-case word.
#[derive(Default, Serialize, Deserialize)]
pub(crate) struct Headwords(Numbers);

impl Headwords {
    pub fn new(entries: &[(Dictionary, &str)]) -> Self {
        let mut filter = Self(Numbers(vec![0; (entries.len() * BITS_PER_WORD).div_ceil(32)]));
        for &(dictionary, word) in entries {
            filter.bits(dictionary, word).for_each(|(at, bit)| filter.0.0[at] |= bit);
        }
        filter
    }

    pub fn is_empty(&self) -> bool {
        self.0.0.is_empty()
    }

    pub fn has(&self, dictionary: Dictionary, word: &str) -> bool {
        !self.is_empty() && self.bits(dictionary, word).all(|(at, bit)| self.0.0[at] & bit != 0)
    }

    fn bits(&self, dictionary: Dictionary, word: &str) -> impl Iterator<Item = (usize, u32)> + use<> {
        let (hash, size) =
            (xxh3_64_with_seed(word.as_bytes(), dictionary as u64), self.0.0.len() as u64 * 32);
        let positions = (0..PROBES).map(move |probe| ((hash >> 32) + probe * u64::from(hash as u32)) % size);
        positions.map(|position| ((position / 32) as usize, 1 << (position % 32)))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_headword_is_found_and_few_other_words() {
        let words: Vec<String> = (0..1000).map(|number| format!("woord{number}")).collect();
        let entries: Vec<_> = words.iter().map(|word| (Dictionary::Old, word.as_str())).collect();
        let filter = Headwords::new(&entries);
        assert!(words.iter().all(|word| filter.has(Dictionary::Old, word)));
        assert!(words.iter().filter(|word| filter.has(Dictionary::Wiktionary, word)).count() < 50);
        assert!(!Headwords::new(&[]).has(Dictionary::Old, "woord1"));
    }
}
