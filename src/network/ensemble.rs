//! The mean scores of a network and a partner with the same classes.

use std::time::Instant;

use super::{Network, Scorer, Scores};

const PARTNERS_SHARE: f32 = 0.5;

/// Without a partner, it is just the one [`Scorer`].
pub(crate) struct Ensemble<'a> {
    first: Scorer<'a>,
    partner: Option<Scorer<'a>>,
}

impl<'a> Ensemble<'a> {
    pub fn new(first: &'a Network, partner: Option<&'a Network>, least_arc: f32) -> Self {
        let scorer = |network: &'a Network| {
            let mut scorer = network.scorer();
            scorer.least_arc = least_arc;
            scorer
        };
        Self { first: scorer(first), partner: partner.map(scorer) }
    }

    /// As [`Scorer::score_until`].
    pub fn score_until(&mut self, forms: &[&str], deadline: Option<Instant>) -> Option<Scores> {
        let scores = self.first.score_until(forms, deadline)?;
        let Some(partner) = &mut self.partner else { return Some(scores) };
        Some(scores.blended(&partner.score_until(forms, deadline)?, PARTNERS_SHARE))
    }

    /// As [`Scorer::score_all`].
    pub fn score_all(&mut self, sentences: &[Vec<&str>]) -> Vec<Scores> {
        let all = self.first.score_all(sentences);
        let Some(partner) = &mut self.partner else { return all };
        let pairs = all.into_iter().zip(partner.score_all(sentences));
        pairs.map(|(ours, theirs)| ours.blended(&theirs, PARTNERS_SHARE)).collect()
    }
}
