//! For each item, its best sets of head words and their regret (see [`super::guide`]).

use std::ops::Range;

use super::forest::{Edge, ItemId, Source};
use super::guide::{Guide, Link};
use super::nodes::{Bindings, Dependency, NodeRef};
use super::steps::StepCache;
use crate::engine::grammar::{Effect, Relations, Ties};
use crate::engine::lattice::Lattice;

/// A set of positions, a bit for each. Those that are 64 apart share a bit, so a test may wrongly say yes, which
/// only costs a step, but never wrongly no.
pub(super) type WordSet = u64;

fn word_set(position: usize) -> WordSet {
    1 << (position % WordSet::BITS as usize)
}

/// Phrases of more words than this are allowed no more regret.
const LONG_PHRASE: usize = 60;

/// How much of the search a guide leaves.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Limits {
    /// The regret allowed to a phrase: this much, and `regret_per_word` for each of its words.
    pub regret: f32,
    pub regret_per_word: f32,
    /// A rule is tried only if the guide lists a dependency for it that costs at most this. `None` tries all.
    pub link_cost: Option<f32>,
    /// The regret of a step that the filter has not seen. `None` refuses such a step.
    pub unseen_step: Option<f32>,
    /// Sets of head words kept for an item.
    pub per_item: usize,
    /// Items kept for a span.
    pub per_span: usize,
    /// After this many steps the search counts as having found no parse. That bounds its memory.
    pub steps: u64,
}

impl Limits {
    pub const NONE: Self = Self {
        regret: f32::MAX,
        regret_per_word: 0.0,
        link_cost: None,
        unseen_step: None,
        per_item: 8,
        per_span: usize::MAX,
        steps: u64::MAX,
    };

    pub(super) fn regret_for(&self, words: usize) -> f32 {
        self.regret + self.regret_per_word * words.min(LONG_PHRASE) as f32
    }
}

/// What the candidates of an edge are worked out from.
pub(super) struct Evidence<'a> {
    pub guide: &'a Guide,
    pub cache: &'a StepCache<'a>,
    pub lattice: &'a Lattice<'a>,
}

/// One set of head words that an item can have.
#[derive(Clone, Copy, Default)]
pub(crate) struct Candidate {
    pub bindings: Bindings,
    /// The lexical scores and gains of its best derivation, less the cost of its relaxations.
    pub score: f32,
    regret: f32,
    /// The last step of that derivation, and which candidate of each daughter it takes.
    pub edge: Edge,
    pub daughters: [u8; 2],
}

#[derive(Default)]
pub(super) struct Candidates {
    /// `per_item` places for each item, least regret first.
    kept: Vec<Candidate>,
    counts: Vec<u8>,
    per_item: usize,
    /// Those of the edge that was last evaluated.
    fresh: Vec<Candidate>,
    /// The links of the last look-ahead.
    onward: Vec<Link>,
    /// Their relations.
    onward_relations: Relations,
    /// The relations of the distant ones, and of fronted dependents.
    distant_relations: Relations,
    /// For the spans that end at the current position, by start: the expected gain that involves their words.
    at_stake: Vec<f32>,
}

impl Candidates {
    pub fn clear(&mut self, per_item: usize) {
        self.kept.clear();
        self.counts.clear();
        self.fresh.clear();
        self.per_item = per_item;
    }

    pub fn are_kept(&self) -> bool {
        self.per_item > 0
    }

    pub fn move_to(&mut self, end: usize, guide: &Guide) {
        self.at_stake.clear();
        self.at_stake.resize(end + 1, 0.0);
        for start in (0..end).rev() {
            self.at_stake[start] = self.at_stake[start + 1] + guide.outward_gain(start, &(start + 1..end));
        }
    }

    pub fn add_item(&mut self) {
        self.kept.resize(self.kept.len() + self.per_item, Candidate::default());
        self.counts.push(0);
    }

    pub fn of(&self, item: ItemId) -> &[Candidate] {
        &self.kept[item.index() * self.per_item..][..usize::from(self.counts[item.index()])]
    }

    pub fn regret(&self, item: ItemId) -> f32 {
        self.of(item).first().map_or(0.0, |best| best.regret)
    }

    /// The words in the slots of an item.
    pub fn words(&self, item: ItemId, slots: u8) -> WordSet {
        let nodes = self.of(item).iter().flat_map(|candidate| &candidate.bindings[..slots.into()]);
        nodes.fold(0, |words, node| words | word_set(node.position()))
    }

    /// Finds the affordable dependencies between an item and the words from `end` on.
    pub fn look_ahead(&mut self, item: ItemId, slots: u8, end: usize, (guide, limits): (&Guide, Limits)) {
        self.onward.clear();
        let Some(most) = limits.link_cost else { return };
        let (mut seen, mut fronted) = (0, 0);
        for index in 0..self.of(item).len() {
            let Candidate { bindings, regret, .. } = self.of(item)[index];
            let slack = most.min(limits.regret_for(end) - regret);
            for word in bindings[..slots.into()].iter().map(|node| node.position()) {
                // In a long sentence a set bit may be that of another word.
                if seen & word_set(word) == 0 || end > WordSet::BITS as usize {
                    self.onward.extend(guide.links_onward(word, end, slack));
                    fronted |= guide.fronted(word);
                }
                seen |= word_set(word);
            }
        }
        (self.onward_relations, self.distant_relations) = (0, fronted);
        for link in &self.onward {
            self.onward_relations |= 1 << link.rel;
            self.distant_relations |= Relations::from(link.is_distant) << link.rel;
        }
    }

    /// Whether [`Self::reach`] has any word, or the rule can announce a fronted one.
    #[inline]
    pub fn can_tie(&self, ties: &Ties) -> bool {
        ties.allow_any(self.onward_relations, self.distant_relations)
    }

    /// The words that a rule can tie to the item of the last look-ahead.
    pub fn reach(&self, ties: &Ties) -> WordSet {
        let allowed = self.onward.iter().filter(|link| ties.allow(link.rel, link.is_distant));
        allowed.fold(0, |words, link| words | word_set(link.other.into()))
    }

    /// Works out the candidates of an edge that pays a toll to the filter, and tells whether any is within the limit.
    pub fn evaluate(
        &mut self,
        (edge, toll): (Edge, f32),
        span: &Range<usize>,
        limit: f32,
        Evidence { guide, cache, lattice }: Evidence,
    ) -> bool {
        let mut fresh = std::mem::take(&mut self.fresh);
        fresh.clear();
        let step = cache.step(edge.step);
        let (summary, price) =
            (cache.summary(step.category), step.relaxed.map_or(0.0, |cost| lattice.level.price(cost)) + toll);
        let mut combine = |left: &Candidate, right: &Candidate, daughters: [u8; 2]| {
            let mut score = left.score + right.score - price;
            let bindings = cache.bind(edge.step, [&left.bindings, &right.bindings], |effect| {
                if let Effect::Attach { mother, rel, daughter, .. } = effect {
                    let dependency = Dependency::new(mother, rel, daughter);
                    score += guide.gain(dependency) - lattice.price(lattice.relaxation_for(dependency));
                }
            });
            let regret = if summary.joined == 0 {
                self.at_stake[span.start]
                    - score
                    - guide.prospect(summary, cache.categories().wants(summary), &bindings, span)
            } else {
                left.regret + right.regret + toll
            };
            if regret <= limit {
                fresh.push(Candidate { bindings, score, regret, edge, daughters });
            }
        };
        let nothing = [Candidate::default()];
        match edge.source {
            Source::Word { entry, .. } => {
                let unit: f32 =
                    Dependency::within_unit(span.start, span.end).map(|part| guide.gain(part)).sum();
                let entry = &lattice.entries[entry as usize];
                let score = entry.score() - lattice.price(entry.relaxation) + unit;
                combine(
                    &Candidate { bindings: NodeRef::word_bindings(span.start), score, ..nothing[0] },
                    &nothing[0],
                    [0, 0],
                );
            }
            Source::Rule { left, right, .. } => {
                let rights = right.map_or(&nothing[..], |right| self.of(right));
                for (first, left) in (0..).zip(self.of(left)) {
                    let within_reach = rights.iter().take_while(|right| left.regret + right.regret <= limit);
                    (0..).zip(within_reach).for_each(|(second, right)| combine(left, right, [first, second]));
                }
            }
        }
        self.fresh = fresh;
        !self.fresh.is_empty()
    }

    /// Gives an item the candidates of the edge that was last evaluated.
    pub fn merge_into(&mut self, item: ItemId) {
        let places = &mut self.kept[item.index() * self.per_item..][..self.per_item];
        let count = &mut self.counts[item.index()];
        for candidate in &self.fresh {
            let used = usize::from(*count);
            let rival = places[..used].iter().position(|kept| kept.bindings == candidate.bindings);
            let mut at = rival.unwrap_or(used.min(self.per_item - 1));
            if at < used && places[at].regret <= candidate.regret {
                continue;
            }
            *count += u8::from(at == used);
            while at > 0 && places[at - 1].regret > candidate.regret {
                places[at] = places[at - 1];
                at -= 1;
            }
            places[at] = *candidate;
        }
    }
}
