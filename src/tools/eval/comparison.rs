//! Comparing two systems on one treebank, and one system on several.

use serde::Serialize;
use xxhash_rust::xxh3::xxh3_64_with_seed;

use super::{Figures, Scores, two_decimals};

/// The approximate randomization test (Noreen 1989) on concept accuracy, two-sided.
#[derive(Debug, Serialize)]
pub(crate) struct Significance {
    /// The first system's concept accuracy less the second's.
    pub difference: f64,
    pub p: f64,
    pub shuffles: u64,
}

impl Significance {
    /// Both must have been given the same gold trees in the same order. The shuffles are the same in every run.
    pub fn test(first: &Scores, second: &Scores, shuffles: u64) -> Self {
        let difference = |swaps: &dyn Fn(u64) -> bool| {
            let mut sums = [(0, 0); 2];
            for (number, (a, b)) in (0..).zip(first.sentences().iter().zip(second.sentences())) {
                for (sum, sentence) in sums.iter_mut().zip(if swaps(number) { [b, a] } else { [a, b] }) {
                    *sum = (sum.0 + sentence.triples.shared, sum.1 + sentence.triples.most());
                }
            }
            let [a, b] = sums.map(|(shared, most)| 100.0 * shared as f64 / most.max(1) as f64);
            a - b
        };
        let observed = difference(&|_| false);
        let shuffled = |seed| difference(&|number| xxh3_64_with_seed(&number.to_le_bytes(), seed) >> 63 == 1);
        let as_large = (0..shuffles).filter(|&seed| shuffled(seed).abs() >= observed.abs() - 1e-9).count();
        Self {
            difference: two_decimals(observed),
            p: (as_large + 1) as f64 / (shuffles + 1) as f64,
            shuffles,
        }
    }
}

/// Average domain variation (Plank 2011, section 6.3.1), in concept accuracy.
#[derive(Debug, PartialEq, Serialize)]
pub(crate) struct DomainVariation {
    /// The mean difference from the baseline, with each domain weighted by its tokens.
    pub net_influence: f64,
    pub unweighted: f64,
    /// The standard deviation of the differences; it takes two domains.
    pub spread: Option<f64>,
}

impl DomainVariation {
    pub fn new(baseline: &Figures, targets: &[Figures]) -> Self {
        let differences = || targets.iter().map(|target| target.ca - baseline.ca);
        let tokens: usize = targets.iter().map(|target| target.tokens).sum();
        let weighted: f64 =
            differences().zip(targets).map(|(difference, it)| difference * it.tokens as f64).sum();
        let count = targets.len() as f64;
        let mean = differences().sum::<f64>() / count.max(1.0);
        let squares: f64 = differences().map(|difference| (difference - mean).powi(2)).sum();
        Self {
            net_influence: two_decimals(weighted / tokens.max(1) as f64),
            unweighted: two_decimals(mean),
            spread: (count > 1.0).then(|| two_decimals((squares / (count - 1.0)).sqrt())),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::base::tree::Tree;

    /// Scores on 40 sentences, of which the first `wrong` have an error.
    fn scores(wrong: usize) -> Scores {
        let trees =
            ["su", "obj1"].map(|rel| Tree::from_brackets(&format!("(top (--/smain ({rel} dat) (hd kan)))")));
        let mut scores = Scores::default();
        (0..40).for_each(|number| _ = scores.add(&trees[0], Some(&trees[usize::from(number < wrong)])));
        scores
    }

    #[test]
    fn p_is_near_that_of_the_exact_sign_test() {
        for (wrong, exact) in [(0, 1.0), (3, 0.25), (5, 0.0625), (20, 0.0)] {
            let test = Significance::test(&scores(0), &scores(wrong), 4000);
            assert!((test.p - exact).abs() < 0.025, "{wrong}: {test:?}");
            assert_eq!(test.difference, 1.25 * wrong as f64);
        }
    }

    #[test]
    fn large_domains_weigh_more() {
        let figures = |ca, tokens| Figures { ca, tokens, ..scores(0).figures() };
        let variation = DomainVariation::new(&figures(90.0, 1), &[figures(92.0, 300), figures(86.0, 100)]);
        assert_eq!(variation, DomainVariation { net_influence: 0.5, unweighted: -1.0, spread: Some(4.24) });
    }
}
