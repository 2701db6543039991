//! Searching narrowly first, and more widely only if nothing spans.

use crate::dutch::proposals::Proposals;
use crate::engine::chart::{Budget, Chart, Guide, Limits, Search};
use crate::engine::filter::Filter;
use crate::engine::grammar::Types;
use crate::engine::lattice::{Lattice, Level};
use crate::engine::recovery::Derivation;
use crate::network::{LEAST_ARC, Size};
use crate::{Error, Result};

/// Of one search. Sentences that need more are mostly long lists, which no parse would span.
const MOST_STEPS: u64 = 100_000;

/// The same for the wide searches of the `accurate` preset, in which an ordinary long sentence needs more.
const MOST_WIDE_STEPS: u64 = 400_000;

/// A parse may use one of the grammar's relaxations, and one more for each so many words.
const WORDS_PER_RELAXATION: usize = 7;

/// A sentence of more words may use none, the lexicon's included, if the guide is less certain than this, as it is of
/// shuffled words and of hardly any sentence.
const LEAST_CERTAINTY: f32 = 0.74;
/// That limit rises by this much times the relaxations per word.
const CERTAINTY_PER_RELAXATION: f32 = 0.3;

/// Up to this many words, the strict grammar has so few analyses that a search can look at nearly all.
const SHORT_SENTENCE: usize = 14;

/// One search through a sentence. Widths, regrets and costs are natural logarithms: 2 stands for seven times less
/// likely, 5 for 150 times, and 8 for 3,000 times.
#[derive(Clone, Copy)]
struct Pass {
    /// How far a reading's log probability may lie below that of the word's best one.
    width: f32,
    limits: Limits,
    /// Whether the spline filter is asked.
    filtered: bool,
}

impl Pass {
    const fn unfiltered(self) -> Self {
        Self { filtered: false, ..self }
    }
}

/// How hard the parser tries.
#[derive(Clone, Copy)]
pub(crate) struct Plan {
    passes: &'static [Pass],
    /// What follows them at the strict level, where fragments are a verdict on the sentence.
    strict_passes: &'static [Pass],
    /// The bottom-up search for fragments, when no pass spans the sentence.
    fragments: Pass,
    /// Derivations kept for each set of head words; 0 leaves the choice to the guide.
    pub beam: usize,
    pub network: Size,
    /// The least probability of a dependency that the guide lists.
    pub least_arc: f32,
}

/// Little more than the network's own parse, with room for one close second choice. It spans most sentences, so its
/// cost is the parser's speed. So few items survive that it can keep nearly all of them.
const NARROW: Pass = Pass {
    width: 2.0,
    limits: Limits {
        regret: 2.0,
        regret_per_word: 0.05,
        link_cost: Some(8.0),
        unseen_step: None,
        per_item: 3,
        per_span: 12,
        steps: MOST_STEPS,
    },
    filtered: true,
};

/// Room for a few unlikely dependencies, where the network's best ones make no tree of the grammar. More items pass
/// the limit here, so fewer are kept. There is room too for a step or two that the filter has never seen.
const WIDER: Pass = Pass {
    width: 3.0,
    limits: Limits {
        regret: 5.0,
        regret_per_word: 0.12,
        link_cost: Some(7.0),
        unseen_step: Some(3.0),
        per_item: 2,
        per_span: 10,
        steps: MOST_STEPS,
    },
    filtered: true,
};

/// For a word that the tagger has quite wrong. Its link cost admits nearly every dependency that the guide lists.
const WIDEST: Pass = Pass {
    width: 6.0,
    limits: Limits {
        regret: 12.0,
        regret_per_word: 0.25,
        link_cost: Some(12.0),
        unseen_step: None,
        per_item: 2,
        per_span: 8,
        steps: MOST_STEPS,
    },
    filtered: true,
};

/// Every phrase is built here, without goals or filter, so the limits are tight. A long fragment gets no more regret than
/// a short one, since two good fragments are better than one that is forced.
const FRAGMENTS: Pass = Pass {
    width: 2.0,
    limits: Limits {
        regret: 3.0,
        regret_per_word: 0.0,
        link_cost: Some(4.0),
        unseen_step: None,
        per_item: 2,
        per_span: 8,
        steps: MOST_STEPS,
    },
    filtered: false,
};

const DEFAULT: Plan = Plan {
    passes: &[NARROW, WIDER, WIDEST],
    strict_passes: &[WIDEST.unfiltered()],
    fragments: FRAGMENTS,
    beam: 1,
    network: Size::Full,
    least_arc: LEAST_ARC,
};

/// One pass with the small network, and no selection model. Joined fragments lose little to a wider search.
const FAST: Plan = Plan {
    passes: &[Pass {
        limits: Limits { link_cost: Some(6.0), per_item: 2, per_span: 6, ..NARROW.limits },
        ..NARROW
    }],
    strict_passes: &[WIDER, WIDEST.unfiltered()],
    fragments: Pass { limits: Limits { per_span: 6, ..FRAGMENTS.limits }, ..FRAGMENTS },
    beam: 0,
    network: Size::Small,
    least_arc: 0.005,
};

/// Wide from the start, so that the selection model has parses to choose from.
const GENEROUS: Pass = Pass {
    width: 4.0,
    limits: Limits {
        regret: 5.0,
        regret_per_word: 0.1,
        link_cost: Some(8.0),
        unseen_step: None,
        per_item: 4,
        per_span: 24,
        steps: MOST_WIDE_STEPS,
    },
    filtered: false,
};

/// About as wide as the default's widest pass, but it keeps three times the items.
const MORE_GENEROUS: Pass = Pass {
    width: 6.0,
    limits: Limits {
        regret: 10.0,
        regret_per_word: 0.25,
        link_cost: Some(10.0),
        unseen_step: None,
        per_item: 4,
        per_span: 24,
        steps: MOST_WIDE_STEPS,
    },
    filtered: true,
};

/// Wide enough for the readings that only the lexicon proposes, and for dependencies that the guide does not list.
const LAST_RESORT: Pass = Pass {
    width: 9.5,
    limits: Limits {
        regret: 18.0,
        regret_per_word: 0.4,
        link_cost: None,
        unseen_step: None,
        per_item: 3,
        per_span: 10,
        steps: MOST_STEPS,
    },
    filtered: false,
};

/// Room for three or four dependencies that the guide does not list. It only looks for further readings: as a test
/// of whether a sentence is Dutch it would find a far-fetched analysis for too many that are not.
const THOROUGH: Pass = Pass {
    width: 6.0,
    limits: Limits {
        regret: 30.0,
        regret_per_word: 0.0,
        link_cost: None,
        unseen_step: None,
        per_item: 8,
        per_span: 60,
        steps: 2 * MOST_STEPS,
    },
    filtered: false,
};

/// Twice the regret of the default's fragments.
const GENEROUS_FRAGMENTS: Pass = Pass {
    width: 3.0,
    limits: Limits {
        regret: 6.0,
        regret_per_word: 0.0,
        link_cost: Some(6.0),
        unseen_step: None,
        per_item: 3,
        per_span: 12,
        steps: MOST_STEPS,
    },
    filtered: false,
};

const ACCURATE: Plan = Plan {
    passes: &[GENEROUS, MORE_GENEROUS, LAST_RESORT],
    strict_passes: &[],
    fragments: GENEROUS_FRAGMENTS,
    beam: 2,
    network: Size::Large,
    least_arc: LEAST_ARC,
};

/// The gold frames and no wrong dependency. Few items are possible, so all are kept.
const EXACTLY_GOLD: Pass = Pass {
    width: 0.0,
    limits: Limits {
        regret: 1.0,
        regret_per_word: 0.0,
        link_cost: Some(8.0),
        unseen_step: None,
        per_item: 6,
        per_span: 200,
        steps: u64::MAX,
    },
    filtered: false,
};

/// Frames near the gold ones, and one wrong dependency: in place of a right one, that costs 7.5. The later passes
/// allow more of them, and so can keep fewer items.
const NEAR_GOLD: Pass = Pass {
    width: 1.0,
    limits: Limits {
        regret: 11.0,
        regret_per_word: 0.0,
        link_cost: None,
        unseen_step: None,
        per_item: 4,
        per_span: 24,
        steps: u64::MAX,
    },
    filtered: false,
};

/// For a gold tree as the guide. It may take its time.
pub(crate) const GUIDED: Plan = Plan {
    passes: &[
        EXACTLY_GOLD,
        NEAR_GOLD,
        Pass {
            limits: Limits { regret: 21.0, regret_per_word: 0.2, per_span: 12, ..NEAR_GOLD.limits },
            ..NEAR_GOLD
        },
        Pass {
            limits: Limits {
                regret: 40.0,
                regret_per_word: 0.5,
                per_item: 3,
                per_span: 8,
                ..NEAR_GOLD.limits
            },
            ..NEAR_GOLD
        },
    ],
    strict_passes: &[],
    fragments: Pass {
        limits: Limits { regret: 6.0, link_cost: Some(8.0), per_span: 12, ..NEAR_GOLD.limits },
        ..NEAR_GOLD
    },
    beam: 0,
    network: Size::Full,
    least_arc: LEAST_ARC,
};

pub(super) fn is_short<'f>(forms: impl Iterator<Item = &'f str>) -> bool {
    forms.filter(|form| form.contains(char::is_alphanumeric)).count() <= SHORT_SENTENCE
}

/// Whether the best parse has so many relaxations that the words are no sentence with a slip in it.
fn is_too_relaxed(chart: &Chart, guide: &Guide, lattice: &Lattice) -> bool {
    let best = (lattice.level == Level::Relaxed).then(|| Derivation::best_by_guide(chart, guide));
    let Some((parse, _)) = best.flatten() else { return false };
    let (of_grammar, of_lexicon) = parse.count_relaxations(chart, lattice);
    let (words, all) = (lattice.content().len(), of_grammar + of_lexicon);
    let least = LEAST_CERTAINTY + CERTAINTY_PER_RELAXATION * all as f32 / words as f32;
    let is_salad = all > 0 && words > WORDS_PER_RELAXATION && guide.certainty().is_some_and(|it| it < least);
    is_salad || of_grammar > 1 + words / WORDS_PER_RELAXATION
}

impl Plan {
    /// For the readings after the first. If the thorough pass takes too many steps, the usual one follows it.
    pub fn further(proposals: &Proposals) -> Self {
        const PASSES: [Pass; 2] = [THOROUGH, MORE_GENEROUS.unfiltered()];
        let is_thorough =
            proposals.level == Level::Strict && is_short(proposals.words.iter().map(|it| it.form));
        Self { passes: &PASSES[usize::from(!is_thorough)..], strict_passes: &[], ..DEFAULT }
    }

    /// For a grammar that the network does not know: everything that the filter allows, and then everything.
    pub const EXHAUSTIVE: Self = Self {
        passes: &[
            Pass { width: 0.0, limits: Limits::NONE, filtered: true },
            Pass { width: 0.0, limits: Limits::NONE, filtered: false },
        ],
        strict_passes: &[],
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

    /// Leaves in the chart a forest whose roots, if it has any, are phrases of these types over all words.
    pub fn search_phrase<'a>(
        &self,
        chart: &mut Chart,
        proposals: &Proposals<'a>,
        guide: &Guide,
        types: Types,
    ) -> Lattice<'a> {
        let mut lattice = proposals.lattice(0.0);
        for pass in self.passes_at(proposals.level) {
            lattice = proposals.lattice(pass.width);
            let search = Search {
                lattice: &lattice,
                guide: Some((guide, pass.limits)),
                filter: None,
                bottom_up: true,
            };
            chart.parse(&search, &mut Budget::default());
            chart.choose_roots(types, &lattice);
            if !chart.forest.roots.is_empty() {
                break;
            }
        }
        lattice
    }

    fn passes_at(&self, level: Level) -> impl Iterator<Item = &Pass> + Clone {
        self.passes.iter().chain(self.strict_passes.iter().filter(move |_| level == Level::Strict))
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
            let _stage =
                tracing::trace_span!("chart", width = pass.width, regret = pass.limits.regret, bottom_up)
                    .entered();
            let lattice = proposals.lattice(pass.width);
            let filter = filter.filter(|_| pass.filtered);
            chart.parse(
                &Search { lattice: &lattice, guide: Some((guide, pass.limits)), filter, bottom_up },
                budget,
            );
            let spans = !chart.forest.roots.is_empty();
            if spans && is_too_relaxed(chart, guide, &lattice) {
                chart.forest.roots.clear();
            }
            (lattice, spans, !chart.forest.roots.is_empty())
        };
        let passes = self.passes_at(proposals.level);
        for (index, pass) in passes.clone().enumerate() {
            // Without a filter, a pass that differs from an earlier one only in its filter would repeat it.
            let is_same = |earlier: &Pass| (earlier.width, earlier.limits) == (pass.width, pass.limits);
            if filter.is_none() && passes.clone().take(index).any(is_same) {
                continue;
            }
            let (lattice, spans, is_accepted) = run(pass, false, budget);
            if is_accepted || budget.was_spent() {
                return lattice;
            }
            if spans {
                break;
            }
        }
        run(&self.fragments, true, budget).0
    }
}
