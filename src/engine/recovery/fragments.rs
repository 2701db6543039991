//! The best sequence of fragments, for a sentence that nothing spans.

use super::Derivation;
use crate::engine::chart::{Chart, Guide, ItemId};
use crate::engine::lattice::Lattice;

/// What each fragment costs, so that of two equally good sequences the shorter wins.
const FRAGMENT_COST: f32 = 1.0;
/// What a word costs that is in no fragment.
const SKIP_COST: f32 = 12.0;

#[derive(Clone, Copy)]
struct Path {
    score: f32,
    /// The item and candidate of the last fragment; `None` if the last word is skipped.
    last: Option<(ItemId, usize)>,
}

/// Fragments from left to right. Each is scored with what its head can gain outside it.
pub(crate) fn best_fragments(chart: &Chart, lattice: &Lattice, guide: &Guide) -> Vec<Derivation> {
    let mut paths = vec![Path { score: 0.0, last: None }];
    let mut items = chart.forest.order.iter().copied().peekable();
    for end in 1..=lattice.len() {
        let skip_cost = if lattice.optional[end - 1] { 0.0 } else { SKIP_COST };
        let mut best = Path { score: paths[end - 1].score - skip_cost, last: None };
        while let Some(item) = items.next_if(|&item| chart.forest.item(item).span().end == end) {
            let span = chart.forest.item(item).span();
            for (index, candidate) in chart
                .candidates(item)
                .iter()
                .enumerate()
                .filter(|_| chart.forest.item(item).unfinished.is_none())
            {
                let heads = chart
                    .root_node(item, &candidate.bindings)
                    .map_or(&[][..], |root| guide.heads_of(root.position()));
                let outside = heads.iter().find(|head| !span.contains(&head.dependency.head.position()));
                let score = paths[span.start].score
                    + candidate.score
                    + outside.map_or(guide.unlisted(), |head| head.gain)
                    - FRAGMENT_COST;
                if score > best.score {
                    best = Path { score, last: Some((item, index)) };
                }
            }
        }
        paths.push(best);
    }
    let mut fragments = Vec::new();
    let mut end = lattice.len();
    while end > 0 {
        fragments.extend(
            paths[end].last.map(|(item, candidate)| Derivation::of_candidate(chart, item, candidate)),
        );
        end = paths[end].last.map_or(end - 1, |(item, _)| chart.forest.item(item).span().start);
    }
    fragments.reverse();
    fragments
}
