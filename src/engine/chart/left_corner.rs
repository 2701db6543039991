//! The left-corner chart parser.
//!
//! A *goal* is a type of phrase that some rule waits for at a position. The parser reads a word, and climbs from
//! it towards the goals at its start: the word is the first daughter, the *left corner*, of a rule; the rule's
//! other daughters become new goals; and its mother is the next left corner.
//!
//! # Invariants
//!
//! - It goes through the sentence once. The goals at a position are all known before any phrase starts there, so
//!   each goal is solved once per position, and a phrase that serves several goals is built once.
//! - The spans that end at a position are finished from short to long, and within a span the unary rules run in an
//!   order in which none feeds an earlier one. So an item has all its edges before it is used, the forest has no
//!   cycles, and an item can be scored and pruned at once.
//! - There is one item for a span and a category. Head words and filter states are no part of its identity, since
//!   that would undo the packing: an item carries the states that reach it, and a step is taken if any allows it.
//! - Nothing depends on the numbers of categories or steps, and so no result depends on the state of the cache.
//!
//! # An example
//!
//! Take *the cat sleeps*, with the rules `s -> np vp` and `np -> det n`. The goal at position 0 is `s`.
//!
//! 1. *the* is a `det`, which the link table allows as a corner of `s`. It starts `np -> det n`, which now waits
//!    at position 1 with the goal `n`.
//! 2. *cat* solves that goal, and the waiting rule makes an `np` over 0..2. That starts `s -> np vp`, which waits
//!    at position 2 with the goal `vp`.
//! 3. *sleeps* solves it. The `s` over 0..3 solves the first goal and spans the sentence, so it is a root.

mod filtering;

use std::ops::{ControlFlow, Range};

use hashbrown::HashMap;

use self::filtering::Solution;
use super::budget::Budget;
use super::categories::CategoryId;
use super::forest::{Edge, Forest, Item, ItemId, List, Lists, Source};
use super::guide::Guide;
use super::pruning::{Candidate, Candidates, Evidence, Limits, WordSet};
use super::room::Room;
use super::steps::StepCache;
use super::waiting::{Active, Passage, Position, Vacancy, members, only};
use crate::engine::filter::{Filter, State, StepName};
use crate::engine::grammar::{GoalId, Grammar, RuleId, Types};
use crate::engine::lattice::Lattice;

/// The room that each position keeps from one search to the next.
const USUAL_SPAN_ITEMS: usize = 256;

/// One search through a sentence.
#[derive(Clone, Copy)]
pub(crate) struct Search<'a> {
    pub lattice: &'a Lattice<'a>,
    pub guide: Option<(&'a Guide, Limits)>,
    pub filter: Option<&'a Filter>,
    /// Builds every phrase, whether or not a goal asks for it. This takes no filter.
    pub bottom_up: bool,
}

/// What makes two phrases that end at the current position one item.
#[derive(PartialEq, Eq, Hash)]
struct Identity {
    start: u16,
    category: CategoryId,
    unfinished: Option<RuleId>,
}

/// What the search knows of an item besides its edges.
struct Progress {
    /// The filter states that reach it.
    states: List,
    /// One more than the rank of the last unary rule that built it, or 0. It sorts items after their daughters.
    unary_rank: usize,
}

pub(crate) struct Chart<'g> {
    grammar: &'g Grammar,
    room: Room,
    is_out_of_room: bool,
    pub cache: StepCache<'g>,
    pub forest: Forest,
    positions: Vec<Position>,
    /// The items that end at the current position.
    packed: HashMap<Identity, ItemId>,
    candidates: Candidates,
    states: Lists<State>,
    /// For each item.
    progress: Vec<Progress>,
    /// Those of each position, and from `settled` on those that reach the current end.
    actives: Vec<Active>,
    settled: usize,
    /// For the second daughter of each rule.
    vacancies: Vec<Vacancy>,
    /// Room for the rules that one item may start.
    startable: Vec<RuleId>,
}

impl<'g> Chart<'g> {
    pub fn new(grammar: &'g Grammar) -> Self {
        Self::with_room(grammar, Room::USUAL)
    }

    pub fn with_room(grammar: &'g Grammar, room: Room) -> Self {
        let (forest, positions, packed, candidates, states, progress, actives) = Default::default();
        Self {
            grammar,
            room,
            is_out_of_room: false,
            cache: StepCache::new(grammar, room.cache_bytes),
            forest,
            positions,
            packed,
            candidates,
            states,
            progress,
            actives,
            settled: 0,
            startable: Vec::new(),
            vacancies: (0..grammar.rules.len())
                .map(|rule| Vacancy::of(grammar, RuleId::new(rule), 1))
                .collect(),
        }
    }

    /// Whether the last search had a guide.
    pub fn is_guided(&self) -> bool {
        self.candidates.are_kept()
    }

    /// Whether the last search stopped for want of [`Room`], or at the steps that its limits allow.
    pub fn is_out_of_room(&self) -> bool {
        self.is_out_of_room
    }

    /// The best head words of an item, if the search had a guide.
    pub fn candidates(&self, item: ItemId) -> &[Candidate] {
        self.candidates.of(item)
    }

    /// The node that stands for an item as a whole, if the grammar has one for it.
    pub fn root_node<N: Copy>(&self, item: ItemId, slots: &[N]) -> Option<N> {
        self.cache.summary(self.forest.item(item).category).root.map(|slot| slots[usize::from(slot)])
    }

    /// After a bottom-up search, makes the roots those phrases over all words that have one of these types.
    pub fn choose_roots(&mut self, types: Types, lattice: &Lattice) {
        let content = lattice.content();
        let is_root = |&id: &ItemId| {
            let item = self.forest.item(id);
            item.span() == content
                && item.unfinished.is_none()
                && self.grammar.is_complete(&self.cache.category(item.category), types)
        };
        self.forest.roots = self.forest.order.iter().copied().filter(is_root).collect();
    }

    /// Fills the forest. If the budget or the room runs out, it holds the phrases found until then.
    pub fn parse(&mut self, search: &Search, budget: &mut Budget) {
        let counts = (budget.steps, budget.filtered);
        // Starting over is rare, and keeps the cache to its bound whatever sentence happens to fill it.
        if self.fill(search, budget, true).is_break() {
            self.cache.clear();
            (budget.steps, budget.filtered) = counts;
            _ = self.fill(search, budget, false);
        }
        budget.items += self.forest.items.len() as u64;
    }

    fn fill(&mut self, search: &Search, budget: &mut Budget, breaks_if_cache_fills: bool) -> ControlFlow<()> {
        self.prepare(search, budget);
        let length = search.lattice.len();
        let content = search.lattice.content();
        let last_step =
            budget.steps.saturating_add(search.guide.map_or(self.room.steps, |(_, limits)| limits.steps));
        for end in 1..=length {
            self.set_goals(end - 1, end - 1 <= content.start, search);
            self.packed.clear();
            if let Some((guide, _)) = search.guide {
                self.candidates.move_to(end, guide);
            }
            self.add_words(end, search, budget);
            for start in (0..end).rev() {
                if self.positions[start].building.is_empty() {
                    continue;
                }
                let mut items = std::mem::take(&mut self.positions[start].building);
                self.close_span(&mut items, &(start..end), search, budget);
                for &item in &items {
                    if !self.fits_bracket(item, search.lattice) {
                        continue;
                    }
                    let solution = self.solved_goals(item, search, budget);
                    let spans_sentence = start <= content.start && end >= content.end;
                    if solution.goals & only(GoalId::START) != 0 && spans_sentence {
                        self.forest.roots.push(item);
                    }
                    self.advance_waiting(item, solution, search, budget);
                    self.start_rules(item, search, budget);
                    self.is_out_of_room = budget.steps > last_step || self.has_outgrown_room();
                    if budget.is_spent() || self.is_out_of_room {
                        return ControlFlow::Continue(());
                    }
                    if breaks_if_cache_fills && self.cache.is_full() {
                        return ControlFlow::Break(());
                    }
                }
                items.clear();
                self.positions[start].building = items;
            }
        }
        ControlFlow::Continue(())
    }

    fn has_outgrown_room(&self) -> bool {
        self.actives.len() > self.room.waiting
            || self.forest.edges.len() > self.room.edges
            || self.forest.items.len() > self.room.items
    }

    fn prepare(&mut self, search: &Search, budget: &mut Budget) {
        let lattice = search.lattice;
        self.forest.clear();
        self.states.clear();
        self.progress.clear();
        self.actives.clear();
        (self.settled, self.is_out_of_room) = (0, false);
        self.candidates.clear(search.guide.map_or(0, |(_, limits)| limits.per_item));
        self.positions.resize_with(self.positions.len().max(lattice.len() + 1), Position::default);
        for position in &mut self.positions[..=lattice.len()] {
            position.building.clear();
            position.building.shrink_to(USUAL_SPAN_ITEMS);
            position.ahead = 0;
        }
        for entry in lattice.entries.iter().take_while(|_| !budget.is_late()) {
            for word in self.cache.lexical(entry) {
                self.positions[entry.span.start].ahead |=
                    self.grammar.lexical_types[usize::from(word.lexical_type)].types;
            }
        }
        for position in (0..lattice.len()).rev().filter(|&position| lattice.optional[position]) {
            self.positions[position].ahead |= self.positions[position + 1].ahead;
        }
    }

    /// Collects the rules that wait at a position: those that reach it, and those that pass over punctuation.
    fn set_goals(&mut self, at: usize, is_start: bool, search: &Search) {
        if at > 0 && search.lattice.optional[at - 1] {
            self.actives.extend_from_within(self.positions[at - 1].waiting());
        }
        let position = &mut self.positions[at];
        position.settle(&mut self.actives, self.settled, is_start);
        self.settled = self.actives.len();
        let corners = members(position.goals).map(|goal| self.grammar.goals[usize::from(goal)].corners);
        position.corners =
            if search.bottom_up { Types::MAX } else { corners.fold(0, |all, more| all | more) };
    }

    /// Chooses left corners: the words and units that end here.
    fn add_words(&mut self, end: usize, search: &Search, budget: &mut Budget) {
        for (index, entry) in search.lattice.ending_at(end) {
            for number in 0..self.cache.lexical(entry).len() {
                let word = self.cache.lexical(entry)[number];
                let types = self.cache.summary(self.cache.step(word.step).category).check.types;
                let position = &self.positions[entry.span.start];
                if types & position.corners == 0 {
                    continue;
                }
                let name = StepName::Word { lexical_type: word.lexical_type, frame: entry.frame_key };
                let Some(passage) = self.passage_of_word(name, &entry.span, search, budget) else { continue };
                let source = Source::Word { entry: index as u32, lexical_type: word.lexical_type };
                self.add_edge(Edge { step: word.step, source }, &entry.span, None, passage, search);
            }
        }
    }

    /// Applies the unary rules to the items of a span, and leaves in `items` those to go on with.
    fn close_span(
        &mut self,
        items: &mut Vec<ItemId>,
        span: &Range<usize>,
        search: &Search,
        budget: &mut Budget,
    ) {
        let types_of =
            |chart: &Self, item: ItemId| chart.cache.summary(chart.forest.item(item).category).check.types;
        let mut present = items.iter().fold(0, |types, &item| types | types_of(self, item));
        for (rank, &id) in self.grammar.unary_order.iter().enumerate() {
            let rule = &self.grammar.rules[usize::from(id)];
            let wanted = &rule.daughters[0].check;
            if wanted.types & present == 0 || rule.mother & self.positions[span.start].corners == 0 {
                continue;
            }
            for &left in items.iter() {
                let category = self.forest.item(left).category;
                if wanted.admits(&self.cache.summary(category).check)
                    && (rule.ties.is_loose
                        || self.look_ahead(left, search).is_none()
                        || self.candidates.can_tie(&rule.ties))
                    && !budget.is_spent()
                    && let Some(passage) = self.passage_after(left, id, search, budget)
                {
                    for step in self.cache.apply(id, category, None) {
                        let edge = Edge { step, source: Source::Rule { rule: id, left, right: None } };
                        if let Some(item) = self.add_edge(edge, span, None, passage, search) {
                            self.progress[item.index()].unary_rank = rank + 1;
                            present |= rule.mother;
                        }
                    }
                }
            }
            items.append(&mut self.positions[span.start].building);
        }
        items.sort_by_key(|&item| self.progress[item.index()].unary_rank);
        self.forest.order.extend(items.iter());
        if let Some((_, limits)) = search.guide
            && items.len() > limits.per_span
        {
            items.sort_by(|&a, &b| self.candidates.regret(a).total_cmp(&self.candidates.regret(b)));
            let mut phrases = 0;
            items.retain(|&item| {
                let is_phrase = self.forest.item(item).unfinished.is_none();
                phrases += usize::from(is_phrase);
                !is_phrase || phrases <= limits.per_span
            });
        }
    }

    /// Prepares [`Candidates::reach`] for an item; `None` if the search does not go by links.
    fn look_ahead(&mut self, id: ItemId, search: &Search) -> Option<()> {
        let guide = search.guide.filter(|(_, limits)| limits.link_cost.is_some())?;
        let item = self.forest.item(id);
        self.candidates.look_ahead(id, self.cache.summary(item.category).slots, item.end.into(), guide);
        Some(())
    }

    /// Whether an item is of the type that a bracket around just its words asks for.
    fn fits_bracket(&self, id: ItemId, lattice: &Lattice) -> bool {
        let item = self.forest.item(id);
        let wanted = lattice.bracket_types(&item.span());
        wanted.is_none_or(|types| {
            types & self.cache.summary(item.category).check.types != 0 || item.unfinished.is_some()
        })
    }

    /// Gives an item to the rules that wait for it.
    fn advance_waiting(
        &mut self,
        right: ItemId,
        Solution { goals, seen_goals, ending }: Solution,
        search: &Search,
        budget: &mut Budget,
    ) {
        if goals == 0 {
            return;
        }
        let (Range { start: at, end }, category) =
            (self.forest.item(right).span(), self.forest.item(right).category);
        let check = self.cache.summary(category).check;
        let words = self.candidates.words(right, self.cache.summary(category).slots);
        let regret = self.candidates.regret(right);
        let slack = search.guide.map_or(f32::MAX, |(_, limits)| limits.regret_for(end) - regret);
        for group in 0..self.positions[at].goal_ranges.len() {
            let (goal, range) = self.positions[at].goal_ranges[group].clone();
            for index in if goals & only(goal) != 0 { range } else { 0..0 } {
                let active = self.actives[index];
                if active.regret > slack {
                    break;
                }
                let most =
                    search.guide.map_or(f32::MAX, |(_, it)| it.regret_for(end - usize::from(active.start)));
                if active.regret + regret > most {
                    continue;
                }
                if active.reach != WordSet::MAX && active.reach & words == 0 {
                    continue;
                }
                let daughters = &self.grammar.rules[usize::from(active.rule)].daughters;
                if !daughters[usize::from(active.next)].check.admits(&check) {
                    continue;
                }
                let mut passage = active.passage;
                if seen_goals & only(goal) == 0 || !ending.fits(active.context) {
                    let Some(toll) =
                        search.unseen_step().filter(|toll| active.regret + regret + toll <= most)
                    else {
                        budget.filtered += 1;
                        continue;
                    };
                    passage.toll += toll;
                }
                if budget.is_spent() {
                    return;
                }
                budget.steps += 1;
                let unfinished = (usize::from(active.next) + 1 < daughters.len()).then_some(active.rule);
                let steps = match unfinished {
                    Some(_) => self.cache.join(active.category, category),
                    None => self.cache.apply(active.rule, active.category, Some(category)),
                };
                for step in steps {
                    let source = Source::Rule { rule: active.rule, left: active.item, right: Some(right) };
                    self.add_edge(
                        Edge { step, source },
                        &(active.start.into()..end),
                        unfinished,
                        passage,
                        search,
                    );
                }
            }
        }
    }

    /// Lets an item be the left corner of rules, or lets an unfinished rule wait for its next daughter.
    fn start_rules(&mut self, item: ItemId, search: &Search, budget: &mut Budget) {
        let &Item { start, end, category, unfinished, .. } = self.forest.item(item);
        let regret = self.candidates.regret(item);
        let (corners, ahead) =
            (self.positions[usize::from(start)].corners, self.positions[usize::from(end)].ahead);
        if ahead == 0 {
            return;
        }
        let goes_by_links = self.look_ahead(item, search).is_some();
        // `&` and `|` in place of `&&` and `||`: these tests are cheap, and branches on them are hard to predict.
        let can_wait = |candidates: &Candidates, vacancy: &Vacancy| {
            (vacancy.corners & ahead != 0)
                & (!goes_by_links | vacancy.ties.is_loose | candidates.can_tie(&vacancy.ties))
        };
        let waiting =
            |candidates: &Candidates, vacancy: Vacancy, (rule, next): (RuleId, u8), passage: Passage| {
                let Vacancy { ties, goal, context, is_last, .. } = vacancy;
                let reach = if goes_by_links && is_last && !ties.is_loose {
                    candidates.reach(&ties)
                } else {
                    WordSet::MAX
                };
                Active {
                    item,
                    category,
                    start,
                    rule,
                    next,
                    goal,
                    context,
                    passage,
                    regret: regret + passage.toll,
                    reach,
                }
            };
        if let Some(rule) = unfinished {
            let (next, states) = (self.cache.summary(category).joined, self.progress[item.index()].states);
            let vacancy = Vacancy::of(self.grammar, rule, next.into());
            if can_wait(&self.candidates, &vacancy) {
                self.actives.push(waiting(
                    &self.candidates,
                    vacancy,
                    (rule, next),
                    Passage { states, toll: 0.0 },
                ));
            }
        }
        let mut rules = std::mem::take(&mut self.startable);
        rules.extend(self.cache.categories().rules(category).iter().filter(|&&rule| {
            let vacancy = &self.vacancies[usize::from(rule)];
            (vacancy.mother & corners != 0) & can_wait(&self.candidates, vacancy)
        }));
        for rule in rules.drain(..) {
            if let Some(passage) = self.passage_after(item, rule, search, budget) {
                self.actives.push(waiting(
                    &self.candidates,
                    self.vacancies[usize::from(rule)],
                    (rule, 1),
                    passage,
                ));
            }
        }
        self.startable = rules;
    }

    /// Packs an edge into the item for its span and category, unless the guide prunes it.
    fn add_edge(
        &mut self,
        edge: Edge,
        span: &Range<usize>,
        unfinished: Option<RuleId>,
        Passage { mut states, toll }: Passage,
        search: &Search,
    ) -> Option<ItemId> {
        let is_forbidden =
            self.cache.step(edge.step).relaxed.is_some_and(|cost| search.lattice.forbids(cost));
        if is_forbidden || (unfinished.is_none() && search.lattice.crosses_bracket(span)) {
            return None;
        }
        if let Some((guide, limits)) = search.guide
            && !self.candidates.evaluate(
                (edge, toll),
                span,
                limits.regret_for(span.len()),
                Evidence { guide, cache: &self.cache, lattice: search.lattice },
            )
        {
            return None;
        }
        let (start, end, category) =
            (span.start as u16, span.end as u16, self.cache.step(edge.step).category);
        let id = *self.packed.entry(Identity { start, category, unfinished }).or_insert_with(|| {
            let id = ItemId::new(self.forest.items.len());
            self.forest.items.push(Item { start, end, category, unfinished, edges: List::EMPTY });
            self.progress
                .push(Progress { states: std::mem::replace(&mut states, List::EMPTY), unary_rank: 0 });
            self.candidates.add_item();
            self.positions[span.start].building.push(id);
            id
        });
        let item = &mut self.forest.items[id.index()];
        item.edges = self.forest.edges.push(item.edges, edge);
        self.candidates.merge_into(id);
        self.add_states(id, states);
        Some(id)
    }
}
