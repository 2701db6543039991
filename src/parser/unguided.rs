//! The search of the papers, for `--guide none`. The network gives only tags and frames. The chart is complete within
//! those and the spline filter, and a selection model of its own chooses from the forest.

use crate::base::choice::choice;
use crate::dutch::proposals::Proposals;
use crate::engine::chart::{Budget, Chart, Guide, Limits, Search};
use crate::engine::filter::Filter;
use crate::engine::lattice::Lattice;

choice! {
    /// What prunes the chart, besides the tag filter and the spline filter.
    #[derive(Clone, Copy, Debug, PartialEq)]
    pub(crate) enum Guidance {
        /// The dependencies that the network expects
        Network = "network",
        /// Nothing, as in the papers: far slower, and less accurate
        None = "none",
    }
}

/// The derivations that recovery keeps for each item.
pub(super) const BEAM: usize = 16;

/// The share of a sentence's time and steps that is kept for its fragments.
pub(super) const FRAGMENTS_SHARE: f32 = 0.2;

/// One complete search.
#[derive(Clone, Copy)]
struct Pass {
    /// How far a reading's log probability may lie below that of the word's best one.
    width: f32,
    /// The grammar's relaxations that cost more are not used. Each one that is used multiplies the phrases.
    dearest_relaxation: f32,
}

const PASSES: [Pass; 3] = [
    Pass { width: 1.0, dearest_relaxation: 0.0 },
    Pass { width: 2.0, dearest_relaxation: 1.0 },
    Pass { width: 3.0, dearest_relaxation: f32::INFINITY },
];

/// Without goals or a filter there are too many phrases, so each span keeps the few with the likeliest readings.
const FRAGMENT_LIMITS: Limits =
    Limits { regret: 1.0, per_item: 1, per_span: 4, steps: 1_000_000, ..Limits::NONE };
const FRAGMENT_WIDTH: f32 = 1.0;

/// Widens the search until something spans, and gives the lattice of the forest that is left in the chart.
pub(super) fn search<'a>(
    chart: &mut Chart,
    proposals: &Proposals<'a>,
    filter: Option<&Filter>,
    budget: &mut Budget,
) -> Lattice<'a> {
    let mut lattice = proposals.lattice(0.0);
    for Pass { width, dearest_relaxation } in PASSES {
        let _stage = tracing::trace_span!("chart", width).entered();
        lattice = Lattice { dearest_relaxation, ..proposals.lattice(width) };
        chart.parse(&Search { lattice: &lattice, guide: None, filter, bottom_up: false }, budget);
        if chart.is_out_of_room() {
            budget.give_up();
        }
        if !chart.forest.roots.is_empty() || budget.was_spent() {
            break;
        }
    }
    lattice
}

/// Fills the chart with phrases that need not span. `guide` should expect nothing.
pub(super) fn search_fragments<'a>(
    chart: &mut Chart,
    proposals: &Proposals<'a>,
    guide: &Guide,
    budget: &mut Budget,
) -> Lattice<'a> {
    let lattice = proposals.lattice(FRAGMENT_WIDTH);
    let guide = Some((guide, FRAGMENT_LIMITS));
    chart.parse(&Search { lattice: &lattice, guide, filter: None, bottom_up: true }, budget);
    lattice
}
