//! Searching narrowly first, and more widely only if nothing spans.

use crate::dutch::proposals::Proposals;
use crate::engine::chart::{Budget, Chart, Guide, Limits, Search};
use crate::engine::filter::Filter;
use crate::engine::lattice::Lattice;
use crate::network::{LEAST_ARC, Size};
use crate::{Error, Result};

/// Of one search. Sentences that need more are mostly long lists, which no parse would span.
const MOST_STEPS: u64 = 100_000;

/// One search through a sentence.
#[derive(Clone, Copy)]
struct Pass {
    /// How far a reading's log probability may lie below that of the word's best one.
    width: f32,
    limits: Limits,
    filtered: bool,
}

const fn pass(
    width: f32,
    regret: [f32; 2],
    link_cost: Option<f32>,
    kept: [usize; 2],
    filtered: bool,
) -> Pass {
    let ([regret, regret_per_word], [per_item, per_span]) = (regret, kept);
    Pass {
        width,
        limits: Limits { regret, regret_per_word, link_cost, per_item, per_span, steps: MOST_STEPS },
        filtered,
    }
}

/// A pass that a gold tree guides, which may take its time.
const fn guided(width: f32, regret: [f32; 2], link_cost: Option<f32>, kept: [usize; 2]) -> Pass {
    let pass = pass(width, regret, link_cost, kept, false);
    Pass { limits: Limits { steps: u64::MAX, ..pass.limits }, ..pass }
}

/// How hard the parser tries.
#[derive(Clone, Copy)]
pub(crate) struct Plan {
    passes: &'static [Pass],
    /// The bottom-up search for fragments, when no pass spans the sentence.
    fragments: Pass,
    /// Derivations kept for each set of head words; 0 leaves the choice to the guide.
    pub beam: usize,
    pub network: Size,
    /// The least probability of a dependency that the guide lists.
    pub least_arc: f32,
}

const FAST: Plan = Plan {
    passes: &[pass(2.0, [2.0, 0.05], Some(6.0), [2, 6], true)],
    fragments: pass(2.0, [3.0, 0.0], Some(4.0), [2, 6], false),
    beam: 0,
    network: Size::Small,
    least_arc: 0.005,
};

const DEFAULT: Plan = Plan {
    passes: &[
        pass(2.0, [2.0, 0.05], Some(8.0), [3, 12], true),
        pass(3.0, [5.0, 0.12], Some(7.0), [2, 10], true),
        pass(6.0, [12.0, 0.25], Some(12.0), [2, 8], true),
        pass(3.0, [5.0, 0.12], Some(7.0), [2, 10], false),
    ],
    fragments: pass(2.0, [3.0, 0.0], Some(4.0), [2, 8], false),
    beam: 1,
    network: Size::Full,
    least_arc: LEAST_ARC,
};

const ACCURATE: Plan = Plan {
    passes: &[
        pass(4.0, [5.0, 0.1], Some(8.0), [4, 24], true),
        pass(6.0, [10.0, 0.25], Some(10.0), [4, 24], true),
        pass(9.5, [18.0, 0.4], None, [3, 10], false),
    ],
    fragments: pass(3.0, [6.0, 0.0], Some(6.0), [3, 12], false),
    beam: 2,
    network: Size::Full,
    least_arc: LEAST_ARC,
};

/// For a gold tree as the guide. The first pass allows no wrong dependency, and the later ones several.
pub(crate) const GUIDED: Plan = Plan {
    passes: &[
        guided(0.0, [1.0, 0.0], Some(8.0), [6, 200]),
        guided(1.0, [11.0, 0.0], None, [4, 24]),
        guided(1.0, [21.0, 0.2], None, [4, 12]),
        guided(1.0, [40.0, 0.5], None, [3, 8]),
    ],
    fragments: guided(1.0, [6.0, 0.0], Some(8.0), [4, 12]),
    beam: 0,
    network: Size::Full,
    least_arc: LEAST_ARC,
};

impl Plan {
    /// For a grammar that the network does not know: everything that the filter allows, and then everything.
    pub const EXHAUSTIVE: Self = Self {
        passes: &[
            Pass { width: 0.0, limits: Limits::NONE, filtered: true },
            Pass { width: 0.0, limits: Limits::NONE, filtered: false },
        ],
        fragments: Pass { width: 0.0, limits: Limits::NONE, filtered: false },
        beam: 4,
        network: Size::Full,
        least_arc: LEAST_ARC,
    };

    pub(super) fn named(name: &str) -> Result<Self> {
        match name {
            "fast" => Ok(FAST),
            "default" => Ok(DEFAULT),
            "accurate" => Ok(ACCURATE),
            _ => Err(Error::Usage(format!("there is no preset `{name}`; choose fast, default or accurate"))),
        }
    }

    /// The width of the widest lattice.
    pub fn width(&self) -> f32 {
        self.passes.iter().map(|pass| pass.width).fold(0.0, f32::max)
    }

    /// Leaves in the chart a forest with roots, or else the fragments; gives the lattice that it was built on.
    pub fn search<'a>(
        &self,
        chart: &mut Chart,
        proposals: &Proposals<'a>,
        guide: &Guide,
        filter: Option<&Filter>,
        budget: &mut Budget,
    ) -> Lattice<'a> {
        let mut run = |pass: &Pass, bottom_up: bool, budget: &mut Budget| {
            let lattice = proposals.lattice(pass.width);
            let filter = filter.filter(|_| pass.filtered);
            chart.parse(
                &Search { lattice: &lattice, guide: Some((guide, pass.limits)), filter, bottom_up },
                budget,
            );
            (lattice, !chart.forest.roots.is_empty())
        };
        for (index, pass) in self.passes.iter().enumerate() {
            // Without a filter, a pass that differs from an earlier one only in its filter would repeat it.
            let is_same = |earlier: &Pass| (earlier.width, earlier.limits) == (pass.width, pass.limits);
            if filter.is_none() && self.passes[..index].iter().any(is_same) {
                continue;
            }
            let (lattice, spans) = run(pass, false, budget);
            if spans || budget.was_spent() {
                return lattice;
            }
        }
        run(&self.fragments, true, budget).0
    }
}
