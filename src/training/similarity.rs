//! How alike two texts are, by their words (Plank and Van Noord 2011).

use std::collections::BTreeMap;

/// Sorted, so that sums come out the same in every run.
#[derive(Default)]
pub(crate) struct WordCounts {
    counts: BTreeMap<String, usize>,
    total: usize,
}

impl WordCounts {
    pub fn add<'a>(&mut self, words: impl Iterator<Item = &'a str>) {
        for word in words {
            *self.counts.entry(word.to_lowercase()).or_default() += 1;
            self.total += 1;
        }
    }

    /// The Jensen-Shannon divergence in bits: 0 for equal distributions, 1 if no word is shared.
    /// It takes time in proportion to the words of `self`.
    pub fn divergence(&self, other: &Self) -> f64 {
        // A word that one text lacks adds half its probability; that sums to 1, less what shared words take off.
        let shared = self.counts.iter().filter_map(|(word, &count)| {
            let (p, q) =
                (count as f64 / self.total as f64, *other.counts.get(word)? as f64 / other.total as f64);
            Some(p * (p / (p + q)).log2() + q * (q / (p + q)).log2())
        });
        (1.0 + shared.sum::<f64>() / 2.0).max(0.0)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn divergence(first: &str, second: &str) -> f64 {
        let [first, second] = [first, second].map(|text| {
            let mut counts = WordCounts::default();
            counts.add(text.split(' '));
            counts
        });
        first.divergence(&second)
    }

    #[test]
    fn divergence_runs_from_equal_to_disjoint() {
        assert_eq!(
            [divergence("a b", "B a b a"), divergence("a b", "a c"), divergence("a", "b")],
            [0.0, 0.5, 1.0]
        );
        assert!((divergence("a", "a b") - 0.311_278).abs() < 1e-6);
    }
}
