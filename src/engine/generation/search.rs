//! The chart generator. It works bottom-up, as a parser would, but its items cover sets of leaves in place of spans,
//! and two items combine in whichever order a rule allows.
//!
//! # Invariants
//!
//! - Items are finished from few words to many, and among those of one size the unary rules run in an order in which
//!   none feeds an earlier one. So an item has all its edges before it is used, and the forest has no cycles.
//! - Two items are tried together only if the input ties them, and only by rules that can make that tie.
//! - Rules are applied through the parser's cache of steps, and no result depends on the state of that cache.
//!
//! # An example
//!
//! Take *sleep* with the subject *cat*, which has the determiner *the*, and the rules `s -> np vp` and `np -> det n`.
//!
//! 1. Each leaf gives an item for each of its forms: *sleeps* and *sleep* are a `vp`.
//! 2. An arc ties *the* to *cat*. No rule takes `n det`, but `det n` makes that arc, and gives an `np`.
//! 3. The subject arc ties that to both verbs. Only *sleeps* agrees, and the `s` has made every arc.

use std::borrow::Cow;

use hashbrown::HashMap;

use super::forest::{Edge, Forest, Item, ItemId, Source};
use super::matching::{Contacts, Inputs, Match, Matcher, State};
use super::target::Target;
use crate::engine::chart::{Budget, CategoryId, StepCache, StepId};
use crate::engine::grammar::{GoalId, Grammar, Need, QuickCheck, Relations, RuleId};
use crate::engine::lattice::Entry;

/// These bound the time and the memory of one search.
const MAX_STEPS: u64 = 400_000;
const MAX_ITEMS: usize = 40_000;

/// How much a search allows.
#[derive(Clone, Copy, Default)]
pub(crate) struct Breadth {
    /// Whether it may use the grammar's relaxations.
    pub relaxes: bool,
    /// The most relaxations and mended words in one derivation.
    pub slips: u8,
    pub reach: Reach,
}

/// Which items a search tries together.
#[derive(Clone, Copy, Default, PartialEq)]
pub(crate) enum Reach {
    /// It leaves no dependent for later, and takes sisters with one relation in a fixed order. That keeps a large
    /// search small.
    Narrow,
    #[default]
    Usual,
    /// The first daughters of a long rule may be any phrases that are near each other in the input, also if they
    /// lack a dependent that the rule is to give them: *wie* and *of* in *wie of er komt*.
    Wide,
}

/// Builds the forest of a target. If the budget or the room runs out, it holds the phrases found until then.
pub(crate) fn search(
    grammar: &Grammar,
    cache: &mut StepCache,
    target: &Target,
    breadth: Breadth,
    budget: &mut Budget,
) -> Forest {
    let steps_before = budget.steps;
    let mut may_start_over = true;
    loop {
        let mut chart = Chart::new(grammar, cache, target, breadth, budget);
        let has_filled_cache = !chart.fill(may_start_over);
        let forest = chart.finish();
        if !has_filled_cache {
            budget.items += forest.items.len() as u64;
            return forest;
        }
        cache.clear();
        (budget.steps, may_start_over) = (steps_before, false);
    }
}

/// A finished item, as its partners see it.
#[derive(Clone, Copy)]
struct Partner {
    contacts: Contacts,
    item: ItemId,
    is_ready: bool,
}

/// What ties two items.
#[derive(Clone, Copy)]
struct Tie {
    relations: Relations,
    /// The marks that may stand between them.
    marks: u8,
    /// Whether they can meet without an arc between them.
    is_loose: bool,
    are_ready: bool,
}

struct Chart<'a, 'g> {
    grammar: &'a Grammar,
    cache: &'a mut StepCache<'g>,
    target: &'a Target,
    breadth: Breadth,
    budget: &'a mut Budget,
    last_step: u64,
    matcher: Matcher<'a>,
    forest: Forest,
    packed: HashMap<State, ItemId>,
    /// By their number of words, the items that are not yet finished.
    agenda: Vec<Vec<ItemId>>,
    /// The finished items that can become a dependent, and the others. Of two partners, one is the dependent.
    ready: Vec<Partner>,
    unready: Vec<Partner>,
    /// The number and the category of each punctuation mark.
    marks: Vec<(u8, CategoryId)>,
    matches: Vec<Match>,
}

impl<'a, 'g> Chart<'a, 'g> {
    fn new(
        grammar: &'a Grammar,
        cache: &'a mut StepCache<'g>,
        target: &'a Target,
        breadth: Breadth,
        budget: &'a mut Budget,
    ) -> Self {
        let mut marks = Vec::new();
        for (number, mark) in (0..).zip(&target.marks) {
            let word =
                cache.lexical(&Entry::new(0..1, Cow::Borrowed(mark.tag), "", mark.lists)).first().copied();
            marks.extend(word.map(|word| (number, cache.step(word.step).category)));
        }
        let (forest, packed, ready, unready, matches) = Default::default();
        let last_step = budget.steps.saturating_add(MAX_STEPS);
        let matcher = Matcher::new(grammar, target, breadth.reach);
        let agenda = vec![Vec::new(); target.nodes.len() + 1];
        Self {
            grammar,
            cache,
            target,
            breadth,
            budget,
            last_step,
            matcher,
            forest,
            packed,
            agenda,
            ready,
            unready,
            marks,
            matches,
        }
    }

    /// `false` if it stopped because the cache is full.
    fn fill(&mut self, stops_if_cache_fills: bool) -> bool {
        self.add_words();
        for size in 1..self.agenda.len() {
            for item in self.close(size) {
                self.meet_partners(item);
                if stops_if_cache_fills && self.cache.is_full() {
                    return false;
                }
                if self.is_exhausted() {
                    return true;
                }
            }
        }
        true
    }

    fn is_exhausted(&mut self) -> bool {
        self.forest.is_cut_short |= self.budget.is_spent()
            || self.budget.steps > self.last_step
            || self.forest.items.len() > MAX_ITEMS;
        self.forest.is_cut_short
    }

    fn add_words(&mut self) {
        for (number, choice) in (0..).zip(&self.target.choices) {
            let entry = Entry::new(0..1, Cow::Borrowed(&choice.tag), &choice.frame, choice.lists);
            for word in self.cache.lexical(&entry).to_vec() {
                let source = Source::Word { choice: number, lexical_type: word.lexical_type };
                let inputs = Inputs { left: &State::word(choice.node), right: None, is_lexical: true };
                self.add_edges(word.step, source, inputs, choice.is_mended.into(), 0);
            }
        }
    }

    /// Applies the unary rules to the items of one size, and gives all of those.
    fn close(&mut self, size: usize) -> Vec<ItemId> {
        for (rank, &rule) in (1..).zip(&self.grammar.unary_order) {
            let wanted = &self.grammar.rules[usize::from(rule)].daughters[0].check;
            for at in 0..self.agenda[size].len() {
                let left = self.agenda[size][at];
                let &Item { state, slips, .. } = self.forest.item(left);
                if wanted.admits(&self.cache.summary(state.category).check) && !self.is_exhausted() {
                    self.budget.steps += 1;
                    let source = Source::Rule { rule, left, mark: None, right: None };
                    for step in self.cache.apply(rule, state.category, None) {
                        let inputs = Inputs { left: &state, right: None, is_lexical: false };
                        self.add_edges(step, source, inputs, slips, rank);
                    }
                }
            }
        }
        let mut items = std::mem::take(&mut self.agenda[size]);
        items.sort_by_key(|&item| self.forest.item(item).unary_rank);
        self.forest.order.extend(&items);
        items
    }

    fn meet_partners(&mut self, item: ItemId) {
        let &Item { state, root, .. } = self.forest.item(item);
        let contacts = self.matcher.contacts(self.cache, &state);
        let is_ready = self.matcher.is_ready(self.cache, &state, root);
        let candidates = self.ready.iter().chain(if is_ready { &self.unready[..] } else { &[] });
        let tie_to = |other: &Partner| {
            let (arcs, is_loose) = contacts.with(&other.contacts);
            let are_ready = is_ready && other.is_ready;
            (arcs != 0 || is_loose).then(|| {
                let marks = if arcs == 0 { u8::MAX } else { self.matcher.marks(arcs) };
                (other.item, Tie { relations: self.matcher.relations(arcs), marks, is_loose, are_ready })
            })
        };
        let apart = candidates.filter(|other| other.contacts.words & contacts.words == 0);
        for (other, tie) in apart.filter_map(tie_to).collect::<Vec<_>>() {
            self.combine(item, other, tie);
            self.combine(other, item, tie);
            if self.is_exhausted() {
                break;
            }
        }
        (if is_ready { &mut self.ready } else { &mut self.unready }).push(Partner {
            contacts,
            item,
            is_ready,
        });
    }

    /// Tries the rules that can have `right` right after `left`.
    fn combine(&mut self, left: ItemId, right: ItemId, tie: Tie) {
        let (first, second) = (self.forest.item(left), self.forest.item(right));
        if second.state.unfinished.is_some() || first.slips + second.slips > self.breadth.slips {
            return;
        }
        let (category, check) = (first.state.category, self.cache.summary(second.state.category).check);
        if let Some(rule) = first.state.unfinished {
            return self.advance(
                rule,
                self.cache.summary(category).joined.into(),
                [left, right],
                &check,
                tie,
            );
        }
        for at in 0..self.cache.categories().rules(category).len() {
            let rule = self.cache.categories().rules(category)[at];
            let ties = &self.grammar.rules[usize::from(rule)].ties;
            if tie.is_loose || ties.is_loose || ties.allow_any(tie.relations, tie.relations) {
                self.advance(rule, 1, [left, right], &check, tie);
            }
        }
    }

    /// Makes the second item daughter number `next` of a rule, or else the one after it, behind the first mark that fits.
    fn advance(&mut self, rule: RuleId, next: usize, items: [ItemId; 2], check: &QuickCheck, tie: Tie) {
        let daughters = &self.grammar.rules[usize::from(rule)].daughters[next..];
        if daughters[0].check.admits(check) {
            self.apply(rule, items, None, daughters.len() == 1, tie);
        } else if daughters.get(1).is_some_and(|after| after.check.admits(check)) {
            for at in 0..self.marks.len() {
                let (number, category) = self.marks[at];
                if tie.marks >> number & 1 == 1
                    && daughters[0].check.admits(&self.cache.summary(category).check)
                    && self.apply(rule, items, Some((number, category)), daughters.len() == 2, tie)
                {
                    return;
                }
            }
        }
    }

    /// Tells whether that gave an edge without a relaxation.
    fn apply(
        &mut self,
        rule: RuleId,
        [left, right]: [ItemId; 2],
        mark: Option<(u8, CategoryId)>,
        is_last: bool,
        tie: Tie,
    ) -> bool {
        if !is_last && !tie.are_ready {
            return false;
        }
        self.budget.steps += 1;
        let (first, second) = (self.forest.item(left), self.forest.item(right));
        let (slips, first, second) = (first.slips + second.slips, first.state, second.state);
        let mut category = first.category;
        if let Some((_, mark)) = mark {
            // A mark has no nodes, so the slots stay as they are.
            let Some(joined) = self.cache.join(category, mark).next() else { return false };
            category = self.cache.step(joined).category;
        }
        let steps = match is_last {
            true => self.cache.apply(rule, category, Some(second.category)),
            false => self.cache.join(category, second.category),
        };
        let source = Source::Rule { rule, left, mark: mark.map(|(number, _)| number), right: Some(right) };
        let inputs = Inputs { left: &first, right: Some(&second), is_lexical: false };
        steps.fold(false, |is_added, step| self.add_edges(step, source, inputs, slips, 0) | is_added)
    }

    /// Packs each way in which a step fits the input into its item. Tells whether a strict step fitted.
    fn add_edges(
        &mut self,
        step: StepId,
        source: Source,
        inputs: Inputs,
        slips: u8,
        unary_rank: u16,
    ) -> bool {
        let relaxed = self.cache.step(step).relaxed;
        let slips = slips + u8::from(relaxed.is_some());
        if slips > self.breadth.slips || (relaxed.is_some() && !self.breadth.relaxes) {
            return false;
        }
        self.matcher.carry_out(self.cache, step, inputs, &mut self.matches);
        let fits = !self.matches.is_empty();
        for Match { mut state, arc, note } in self.matches.drain(..) {
            let summary = self.cache.summary(state.category);
            if let Source::Rule { rule, .. } = source {
                state.unfinished = (summary.joined > 0).then_some(rule);
            }
            let id = *self.packed.entry(state).or_insert_with(|| {
                let id = ItemId::new(self.forest.items.len());
                let root = summary.root.map(|slot| state.slots[usize::from(slot)]);
                self.forest.items.push(Item { state, root, slips, unary_rank, last_edge: None });
                self.agenda[state.words.count_ones() as usize].push(id);
                id
            });
            let item = &mut self.forest.items[id.index()];
            if slips <= item.slips {
                let previous = item.last_edge.filter(|_| slips == item.slips);
                (item.slips, item.unary_rank) = (slips, unary_rank);
                item.last_edge = Some(self.forest.edges.len() as u32);
                self.forest.edges.push(Edge { source, step, arc, note, relaxed, previous });
            }
        }
        fits && relaxed.is_none()
    }

    /// Finds the items that express the whole input, and keeps those with the fewest slips.
    fn finish(mut self) -> Forest {
        let (leaves, start) = (self.target.leaves(), self.grammar.goals[GoalId::START.index()].types);
        for &id in &self.forest.order {
            let &Item { state, root: Some(0), .. } = &self.forest.items[id.index()] else { continue };
            let summary = self.cache.summary(state.category);
            if state.words == leaves
                && self.matcher.required & !state.arcs | state.mislabelled == 0
                && self.cache.categories().wants(summary).iter().all(|want| want.need == Need::Optional)
            {
                self.forest.phrases.push(id);
                self.forest.sentences.extend((summary.check.types & start != 0).then_some(id));
            }
        }
        let Forest { items, sentences, phrases, .. } = &mut self.forest;
        for tops in [sentences, phrases] {
            let fewest = tops.iter().map(|top| items[top.index()].slips).min();
            tops.retain(|top| Some(items[top.index()].slips) == fewest);
        }
        self.forest
    }
}
