//! The readings of a sentence after its first. The first is found as if no others were wanted.

use hashbrown::HashSet;

use super::search::Plan;
use super::{Analysis, Reading, Worker};
use crate::engine::recovery::Derivation;

/// Word order does not tell these apart in Dutch, and the network all but rules out the less usual order.
const EXCHANGEABLE: [&str; 2] = ["su", "obj1"];

impl Worker<'_> {
    /// The tree of these derivations, and their pictures if those are wanted.
    pub(super) fn reading(
        &self,
        key: &str,
        analysis: &Analysis,
        derivations: &[Derivation],
        score: Option<f32>,
    ) -> Reading {
        let (grammar, lattice) = (&self.parser.grammar, &analysis.lattice);
        let shown = if self.wanted.derivations { derivations } else { &[] };
        let display =
            |it: &Derivation| it.display(grammar, &self.chart, lattice, &analysis.proposals.forms());
        let splines = shown.iter().flat_map(|derivation| self.splines(lattice, derivation));
        Reading {
            tree: self.tree(key, analysis, derivations, score.is_some()),
            score: score.unwrap_or(0.0),
            derivation: shown.iter().map(display).collect(),
            splines: splines.map(|spline| spline.display(grammar)).collect(),
        }
    }

    /// The other spanning parses that are wanted, best first. They come from the forest of `first`, and from a
    /// wider search. None scores above `first`, which a narrower search has preferred.
    pub(super) fn further_readings(&mut self, analysis: &mut Analysis, first: &Reading) -> Vec<Reading> {
        let (parser, count) = (self.parser, self.wanted.readings);
        let mut readings = self.scored_from(first, analysis);
        if !parser.grammar.uses_tags {
            // Only their derivations tell these readings apart, and the search was exhaustive.
            let is_first = |it: &Reading| it.derivation == first.derivation && it.score == first.score;
            let at = readings.iter().position(is_first).unwrap_or(0);
            readings.drain(at..readings.len().min(at + 1));
            return readings;
        }
        if let [Some(one), Some(other)] = EXCHANGEABLE.map(|name| parser.grammar.names.relation(name)) {
            analysis.guide = analysis.guide.with_exchange([one, other], &analysis.proposals.optional);
        }
        // A search without a guide has left nothing out.
        if self.chart.is_guided() && !analysis.budget.was_spent() {
            let Analysis { proposals, guide, budget, .. } = analysis;
            analysis.lattice =
                Plan::further(proposals).search(&mut self.chart, proposals, guide, None, budget);
            readings.extend(self.scored_from(first, analysis));
        }
        readings.sort_by(|a, b| b.score.total_cmp(&a.score));
        let dependencies = |reading: &Reading| format!("{:?}", reading.tree.sorted_triples());
        let mut seen: HashSet<String> = [dependencies(first)].into();
        readings.into_iter().filter(|reading| seen.insert(dependencies(reading))).take(count - 1).collect()
    }

    /// The best parses of the present forest. Two searches score on different scales, so the best gets the score of `first`.
    fn scored_from(&self, first: &Reading, analysis: &mut Analysis) -> Vec<Reading> {
        let parses = self.best_parses(analysis, self.wanted.readings);
        let best = parses.first().map_or(0.0, |&(_, score)| score);
        let reading = |(parse, score)| {
            self.reading(&first.tree.key, analysis, &[parse], Some(first.score - (best - score)))
        };
        parses.into_iter().map(reading).collect()
    }
}
