//! Estimating a trigram model, and pruning it to a size.

use hashbrown::HashMap;

use crate::engine::generation::Trigrams;
use crate::engine::grammar::name_key;

/// The weights of unigrams, bigrams and trigrams in the interpolation.
const WEIGHTS: [f32; 3] = [0.15, 0.45, 0.4];
/// Taken off the count of a bigram or trigram, since what was seen is overrated.
const DISCOUNT: f32 = 0.75;
/// The n-grams that a table is offered for each hundred bytes. Some find their bucket full.
const NGRAMS_PER_HUNDRED_BYTES: usize = 36;
const BOUNDARY: u32 = 0;

pub(super) struct NgramCounts {
    ids: HashMap<u64, u32>,
    /// The key of each id.
    keys: Vec<u64>,
    /// All sentences, with one boundary around each.
    text: Vec<u32>,
}

impl Default for NgramCounts {
    fn default() -> Self {
        Self { ids: HashMap::new(), keys: vec![Trigrams::BOUNDARY], text: vec![BOUNDARY] }
    }
}

impl NgramCounts {
    pub fn add(&mut self, sentence: impl Iterator<Item: AsRef<str>>) {
        for key in sentence.map(|word| name_key(word.as_ref())) {
            self.text.push(*self.ids.entry(key).or_insert_with(|| {
                self.keys.push(key);
                self.keys.len() as u32 - 1
            }));
        }
        self.text.extend((self.text.last() != Some(&BOUNDARY)).then_some(BOUNDARY));
    }

    /// The n-grams that occur more than once, with their counts.
    fn repeated<const N: usize>(&self) -> Vec<([u32; N], f32)> {
        let mut all: Vec<[u32; N]> = self.text.windows(N).filter_map(|it| it.try_into().ok()).collect();
        all.sort_unstable();
        all.chunk_by(|a, b| a == b)
            .filter(|run| run.len() > 1)
            .map(|run| (run[0], run.len() as f32))
            .collect()
    }

    /// It keeps the n-grams that add most to the likelihood of the text.
    pub fn model(&self, bytes: usize) -> Trigrams {
        let mut unigrams = vec![0.0; self.keys.len()];
        self.text.iter().for_each(|&id| unigrams[id as usize] += 1.0);
        let bigrams: HashMap<[u32; 2], f32> = self.repeated().into_iter().collect();
        let alone = |word: u32| WEIGHTS[0] * unigrams[word as usize] / self.text.len() as f32;
        let after_one =
            |[a, b]: [u32; 2]| alone(b) + WEIGHTS[1] * (bigrams[&[a, b]] - DISCOUNT) / unigrams[a as usize];
        let mut entries = Vec::new();
        let mut enter = |ngram: &[u32], count: f32, probability: f32, without: f32| {
            let keys: Vec<u64> = ngram.iter().map(|&id| self.keys[id as usize]).collect();
            entries.push((
                (count - DISCOUNT) * (probability / without).ln(),
                Trigrams::key(&keys),
                probability,
            ));
        };
        for (word, &count) in (0..).zip(&unigrams).filter(|&(_, &count)| count > 1.0) {
            enter(&[word], count, alone(word), WEIGHTS[0] / self.text.len() as f32);
        }
        bigrams.iter().for_each(|(&[a, b], &count)| enter(&[a, b], count, after_one([a, b]), alone(b)));
        for ([a, b, c], count) in self.repeated().into_iter().filter(|&([_, b, _], _)| b != BOUNDARY) {
            let shorter = after_one([b, c]);
            enter(&[a, b, c], count, shorter + WEIGHTS[2] * (count - DISCOUNT) / bigrams[&[a, b]], shorter);
        }
        entries.sort_unstable_by(|a, b| b.0.total_cmp(&a.0).then(a.1.cmp(&b.1)));
        let kept = entries.into_iter().take(bytes * NGRAMS_PER_HUNDRED_BYTES / 100);
        Trigrams::new(kept.map(|(_, key, probability)| (key, probability)), bytes)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_seen_order_is_likelier_than_another() {
        let mut counts = NgramCounts::default();
        ["a b c", "a b c", "c a", "c a", "b"].iter().for_each(|text| counts.add(text.split(' ')));
        let model = counts.model(2400);
        let score = |text: &str| model.of_sequence(text.split(' ').map(name_key), true);
        assert!(score("a b c") > score("c a b") && score("c a b") > score("c b a"));
    }
}
