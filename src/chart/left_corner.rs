//! The left-corner chart parser.
//!
//! It goes through the sentence once. At each position the goals are known before any phrase starts there,
//! so every goal is solved once per position, and a phrase that serves several goals is built once. Spans
//! that end at a position are finished from short to long, so an item has all its edges before it is used.
//!
//! An item carries the set of filter states that reach it, and a step is taken if any of them allows it.

use std::ops::Range;

use hashbrown::HashMap;

use super::budget::Budget;
use super::forest::{Edge, Forest, Item, ItemId, List, Lists, Source};
use super::guide::Guide;
use super::pruning::{Candidate, Candidates, Limits, WordSet};
use super::steps::{CategoryId, StepCache, StepId};
use crate::filter::{Filter, State, StepName};
use crate::grammar::{GoalId, Grammar, Rule, RuleId, Types};
use crate::lattice::Lattice;

/// Bounds the memory of one search.
const MAX_EDGES: usize = 1_000_000;
const MAX_ITEMS: usize = 200_000;

type GoalSet = u128;

/// One search through a sentence.
#[derive(Clone, Copy)]
pub(crate) struct Search<'a> {
    pub lattice: &'a Lattice<'a>,
    pub guide: Option<(&'a Guide, Limits)>,
    pub filter: Option<&'a Filter>,
    /// Builds every phrase, whether or not a goal asks for it. This takes no filter.
    pub bottom_up: bool,
}

/// A rule that has its first daughters and waits for the next.
#[derive(Clone, Copy)]
struct Active {
    item: ItemId,
    category: CategoryId,
    start: u16,
    rule: RuleId,
    /// The number of the daughter that it waits for.
    next: u8,
    goal: GoalId,
    states: List,
    regret: f32,
    /// The last daughter must have one of these words as a head.
    reach: WordSet,
}

#[derive(Default)]
struct Position {
    /// By goal, and then by regret.
    waiting: Vec<Active>,
    goal_ranges: Vec<(GoalId, Range<usize>)>,
    goals: GoalSet,
    /// The types that the link table allows to start here.
    corners: Types,
    /// The types of the next word.
    ahead: Types,
    /// The items from here to the current end.
    building: Vec<ItemId>,
}

pub(crate) struct Chart<'g> {
    grammar: &'g Grammar,
    pub cache: StepCache<'g>,
    pub forest: Forest,
    positions: Vec<Position>,
    /// The items that end at the current position.
    packed: HashMap<(u16, CategoryId, Option<RuleId>), ItemId>,
    candidates: Candidates,
    states: Lists<State>,
    /// For each item: its filter states, and the rank of the last unary rule that built it.
    item_states: Vec<(List, usize)>,
    new_actives: Vec<Active>,
}

fn members(mut goals: GoalSet) -> impl Iterator<Item = GoalId> {
    std::iter::from_fn(move || {
        let goal = (goals != 0).then(|| goals.trailing_zeros() as GoalId);
        goals &= goals.wrapping_sub(1);
        goal
    })
}

impl<'g> Chart<'g> {
    pub fn new(grammar: &'g Grammar) -> Self {
        let (forest, positions, packed, candidates, states, item_states, new_actives) = Default::default();
        Self {
            grammar,
            cache: StepCache::new(grammar),
            forest,
            positions,
            packed,
            candidates,
            states,
            item_states,
            new_actives,
        }
    }

    /// The best head words of an item, if the search had a guide.
    pub fn candidates(&self, item: ItemId) -> &[Candidate] {
        self.candidates.of(item)
    }

    /// The node that stands for an item as a whole, if the grammar has one for it.
    pub fn root_node<N: Copy>(&self, item: ItemId, slots: &[N]) -> Option<N> {
        self.grammar.root_slot(self.cache.category(self.forest.item(item).category)).map(|slot| slots[slot])
    }

    /// Fills the forest. If the budget or the room runs out, it holds the phrases found until then.
    pub fn parse(&mut self, search: &Search, budget: &mut Budget) {
        self.prepare(search, budget);
        let length = search.lattice.len();
        let content = search.lattice.content();
        'sentence: for end in 1..=length {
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
                    let goals = self.solved_goals(item, search, budget);
                    if goals & 1 == 1 && start <= content.start && end >= content.end {
                        self.forest.roots.push(item);
                    }
                    self.advance_waiting(item, goals, search, budget);
                    self.start_rules(item, search, budget);
                    if budget.is_spent()
                        || self.forest.edges.len() > MAX_EDGES
                        || self.forest.items.len() > MAX_ITEMS
                    {
                        break 'sentence;
                    }
                }
                items.clear();
                self.positions[start].building = items;
            }
        }
        budget.items += self.forest.items.len() as u64;
    }

    fn prepare(&mut self, search: &Search, budget: &mut Budget) {
        let lattice = search.lattice;
        self.forest.clear();
        self.states.clear();
        self.item_states.clear();
        self.new_actives.clear();
        self.candidates.clear(search.guide.map_or(0, |(_, limits)| limits.per_item));
        self.positions.resize_with(self.positions.len().max(lattice.len() + 1), Position::default);
        for position in &mut self.positions[..=lattice.len()] {
            position.building.clear();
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
            self.new_actives.extend(&self.positions[at - 1].waiting);
        }
        self.new_actives.sort_by(|a, b| a.goal.cmp(&b.goal).then(a.regret.total_cmp(&b.regret)));
        let position = &mut self.positions[at];
        std::mem::swap(&mut position.waiting, &mut self.new_actives);
        self.new_actives.clear();
        position.goals = GoalSet::from(is_start);
        position.goal_ranges.clear();
        let mut first = 0;
        for group in position.waiting.chunk_by(|a, b| a.goal == b.goal) {
            position.goals |= 1 << group[0].goal;
            position.goal_ranges.push((group[0].goal, first..first + group.len()));
            first += group.len();
        }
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
                let mut states = List::EMPTY;
                if let Some(filter) = search.filter {
                    let name = StepName::Word { lexical_type: word.lexical_type, frame: entry.frame_key };
                    for goal in members(position.goals)
                        .filter(|&goal| self.grammar.goals[usize::from(goal)].corners & types != 0)
                    {
                        if let Some(state) = filter.advance(filter.start(goal), name) {
                            states = self.states.push(states, state);
                        }
                    }
                    if states == List::EMPTY {
                        budget.filtered += 1;
                        continue;
                    }
                }
                budget.steps += 1;
                let source = Source::Word { entry: index as u32, lexical_type: word.lexical_type };
                self.add_edge(Edge { step: word.step, source }, &entry.span, None, states, search);
            }
        }
    }

    /// The filter states of an item after a rule, or `None` if the filter refuses the rule.
    fn states_after(
        &mut self,
        item: ItemId,
        rule: RuleId,
        search: &Search,
        budget: &mut Budget,
    ) -> Option<List> {
        let mut after = List::EMPTY;
        if let Some(filter) = search.filter {
            let mut before = self.item_states[item as usize].0;
            while let Some(state) = self.states.pop(&mut before) {
                if let Some(state) = filter.advance(state, StepName::Rule(rule)) {
                    after = self.states.push(after, state);
                }
            }
            if after == List::EMPTY {
                budget.filtered += 1;
                return None;
            }
        }
        budget.steps += 1;
        Some(after)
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
                        || self.candidates.reach(&rule.ties) != 0)
                    && !budget.is_spent()
                    && let Some(states) = self.states_after(left, id, search, budget)
                {
                    for step in self.cache.apply(id, category, None) {
                        let edge = Edge { step, source: Source::Rule { rule: id, left, right: None } };
                        if let Some(item) = self.add_edge(edge, span, None, states, search) {
                            self.item_states[item as usize].1 = rank + 1;
                            present |= rule.mother;
                        }
                    }
                }
            }
            items.append(&mut self.positions[span.start].building);
        }
        items.sort_by_key(|&item| self.item_states[item as usize].1);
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

    /// The goals at its start that an item is a solution of.
    fn solved_goals(&self, id: ItemId, search: &Search, budget: &mut Budget) -> GoalSet {
        let item = self.forest.item(id);
        let types = self.cache.summary(item.category).check.types;
        let goals = members(self.positions[usize::from(item.start)].goals);
        let fitting = goals
            .filter(|&goal| self.grammar.goals[usize::from(goal)].types & types != 0)
            .fold(0, |set: GoalSet, goal| set | 1 << goal);
        let Some(filter) = search.filter else { return fitting };
        let states = self.states.iter(self.item_states[id as usize].0);
        let finishing = states.filter(|state| {
            fitting >> state.goal & 1 == 1 && filter.advance(*state, StepName::Finish).is_some()
        });
        let finished = finishing.fold(0, |set, state| set | 1 << state.goal);
        budget.filtered += u64::from((fitting & !finished).count_ones());
        finished
    }

    /// Gives an item to the rules that wait for it.
    fn advance_waiting(&mut self, right: ItemId, goals: GoalSet, search: &Search, budget: &mut Budget) {
        let (Range { start: at, end }, category) =
            (self.forest.item(right).span(), self.forest.item(right).category);
        let check = self.cache.summary(category).check;
        let words = self.candidates.words(right, self.cache.summary(category).slots);
        let slack = search
            .guide
            .map_or(f32::MAX, |(_, limits)| limits.regret_for(end) - self.candidates.regret(right));
        for group in 0..self.positions[at].goal_ranges.len() {
            let (goal, range) = self.positions[at].goal_ranges[group].clone();
            for index in range.filter(|_| goals >> goal & 1 == 1) {
                let active = self.positions[at].waiting[index];
                if active.regret > slack {
                    break;
                }
                if active.reach != WordSet::MAX && active.reach & words == 0 {
                    continue;
                }
                let daughters = &self.grammar.rules[usize::from(active.rule)].daughters;
                if !daughters[usize::from(active.next)].check.admits(&check) {
                    continue;
                }
                if budget.is_spent() {
                    return;
                }
                budget.steps += 1;
                let unfinished = (usize::from(active.next) + 1 < daughters.len()).then_some(active.rule);
                let steps: Range<StepId> = match unfinished {
                    Some(_) => self.cache.join(active.category, category),
                    None => self.cache.apply(active.rule, active.category, Some(category)),
                };
                for step in steps {
                    let source = Source::Rule { rule: active.rule, left: active.item, right: Some(right) };
                    self.add_edge(
                        Edge { step, source },
                        &(active.start.into()..end),
                        unfinished,
                        active.states,
                        search,
                    );
                }
            }
        }
    }

    /// Lets an item be the left corner of rules, or lets an unfinished rule wait for its next daughter.
    fn start_rules(&mut self, item: ItemId, search: &Search, budget: &mut Budget) {
        let &Item { start, end, category, unfinished, .. } = self.forest.item(item);
        let (grammar, regret) = (self.grammar, self.candidates.regret(item));
        let (corners, ahead) =
            (self.positions[usize::from(start)].corners, self.positions[usize::from(end)].ahead);
        let goes_by_links = self.look_ahead(item, search).is_some();
        let waiting = |candidates: &Candidates, rule: RuleId, next: usize| {
            let Rule { daughters, ties, .. } = &grammar.rules[usize::from(rule)];
            let goal = daughters[next].goal;
            if grammar.goals[usize::from(goal)].corners & ahead == 0 {
                return None;
            }
            let reach = if goes_by_links && !ties.is_loose { candidates.reach(ties) } else { WordSet::MAX };
            let (next, is_last) = (next as u8, next + 1 == daughters.len());
            let active =
                Active { item, category, start, rule, next, goal, states: List::EMPTY, regret, reach };
            (reach != 0).then_some(if is_last { active } else { Active { reach: WordSet::MAX, ..active } })
        };
        if let Some(rule) = unfinished {
            let active = waiting(&self.candidates, rule, self.cache.summary(category).parts.len());
            self.new_actives
                .extend(active.map(|active| Active { states: self.item_states[item as usize].0, ..active }));
        }
        for index in 0..self.cache.summary(category).rules.len() {
            let rule = self.cache.summary(category).rules[index];
            if grammar.rules[usize::from(rule)].mother & corners != 0
                && let Some(active) = waiting(&self.candidates, rule, 1)
                && let Some(states) = self.states_after(item, rule, search, budget)
            {
                self.new_actives.push(Active { states, ..active });
            }
        }
    }

    /// Packs an edge into the item for its span and category, unless the guide prunes it.
    fn add_edge(
        &mut self,
        edge: Edge,
        span: &Range<usize>,
        unfinished: Option<RuleId>,
        mut states: List,
        search: &Search,
    ) -> Option<ItemId> {
        if unfinished.is_none() && search.lattice.crosses_bracket(span) {
            return None;
        }
        if let Some((guide, limits)) = search.guide
            && !self.candidates.evaluate(
                edge,
                span,
                limits.regret_for(span.len()),
                (guide, &self.cache, search.lattice),
            )
        {
            return None;
        }
        let (start, end, category) =
            (span.start as u16, span.end as u16, self.cache.step(edge.step).category);
        let id = *self.packed.entry((start, category, unfinished)).or_insert_with(|| {
            let id = self.forest.items.len() as ItemId;
            self.forest.items.push(Item { start, end, category, unfinished, edges: List::EMPTY });
            self.item_states.push((std::mem::replace(&mut states, List::EMPTY), 0));
            self.candidates.add_item();
            self.positions[span.start].building.push(id);
            id
        });
        let item = &mut self.forest.items[id as usize];
        item.edges = self.forest.edges.push(item.edges, edge);
        self.candidates.merge_into(id);
        let known = &mut self.item_states[id as usize].0;
        while let Some(state) = self.states.pop(&mut states) {
            if !self.states.iter(*known).any(|other| other == state) {
                *known = self.states.push(*known, state);
            }
        }
        Some(id)
    }
}
