//! Where the chart asks the spline filter: on choosing a left corner, before each rule, and on finishing a goal.

use std::ops::Range;

use super::{Chart, Search};
use crate::engine::chart::budget::Budget;
use crate::engine::chart::forest::{ItemId, List};
use crate::engine::chart::waiting::{GoalSet, Passage, members, only};
use crate::engine::filter::{Context, Ending, State, StepName};
use crate::engine::grammar::{GoalId, RuleId};

/// The goals that an item can solve, and those of them and the contexts that the filter has seen.
#[derive(Clone, Copy)]
pub(super) struct Solution {
    pub goals: GoalSet,
    pub seen_goals: GoalSet,
    pub ending: Ending,
}

impl Search<'_> {
    /// The regret of a step that the filter has not seen; `None` if such a step is refused.
    pub(super) fn unseen_step(&self) -> Option<f32> {
        self.guide.and_then(|(_, limits)| limits.unseen_step)
    }
}

impl Chart<'_> {
    /// How a word gets past the filter as a left corner, or `None` if the filter refuses it.
    pub(super) fn passage_of_word(
        &mut self,
        name: StepName,
        span: &Range<usize>,
        search: &Search,
        budget: &mut Budget,
    ) -> Option<Passage> {
        let mut states = List::EMPTY;
        if let Some(filter) = search.filter {
            let context = Context::ahead(search.lattice.class_at(span.end));
            for state in filter.start(members(self.positions[span.start].goals)) {
                if let Some(state) = filter.advance(state, name, context) {
                    states = self.states.push(states, state);
                }
            }
        }
        self.passage(states, 0.0, search, budget)
    }

    /// How an item gets past the filter with a rule, or `None` if the filter refuses the rule.
    pub(super) fn passage_after(
        &mut self,
        item: ItemId,
        rule: RuleId,
        search: &Search,
        budget: &mut Budget,
    ) -> Option<Passage> {
        let mut after = List::EMPTY;
        if let Some(filter) = search.filter {
            let mut before = self.progress[item.index()].states;
            let context = Context::ahead(search.lattice.class_at(self.forest.item(item).end.into()));
            while let Some(state) = self.states.pop(&mut before) {
                if let Some(state) = filter.advance(state, StepName::Rule(rule), context) {
                    after = self.states.push(after, state);
                }
            }
        }
        self.passage(after, self.candidates.regret(item), search, budget)
    }

    /// Counts a step that leads to these filter states, from a phrase with this regret. If there are none, the filter
    /// has not seen it.
    fn passage(
        &mut self,
        states: List,
        regret: f32,
        search: &Search,
        budget: &mut Budget,
    ) -> Option<Passage> {
        let mut passage = Passage { states, toll: 0.0 };
        if search.filter.is_some() && states == List::EMPTY {
            let most = search.guide.map_or(0.0, |(_, limits)| limits.regret_for(search.lattice.len()));
            let Some(toll) = search.unseen_step().filter(|toll| regret + toll <= most) else {
                budget.filtered += 1;
                return None;
            };
            passage = Passage { states: self.states.push(states, State::UNJUDGED), toll };
        }
        budget.steps += 1;
        Some(passage)
    }

    pub(super) fn solved_goals(&self, id: ItemId, search: &Search, budget: &mut Budget) -> Solution {
        let item = self.forest.item(id);
        let types = self.cache.summary(item.category).check.types;
        let add = |set: GoalSet, goal: GoalId| set | only(goal);
        let goals = members(self.positions[usize::from(item.start)].goals);
        let fitting =
            goals.filter(|&goal| self.grammar.goals[usize::from(goal)].types & types != 0).fold(0, add);
        let Some(filter) = search.filter.filter(|_| fitting != 0) else {
            return Solution { goals: fitting, seen_goals: fitting, ending: Ending::ANY };
        };
        let ending = filter.finish(self.states.iter(self.progress[id.index()].states));
        let finished = members(fitting).filter(|&goal| filter.finishes(ending, goal)).fold(0, add);
        let goals = if search.unseen_step().is_some() { fitting } else { finished };
        budget.filtered += u64::from((fitting & !goals).count_ones());
        Solution { goals, seen_goals: finished, ending }
    }

    /// Lets an item carry these states too.
    pub(super) fn add_states(&mut self, id: ItemId, mut states: List) {
        let known = &mut self.progress[id.index()].states;
        while let Some(state) = self.states.pop(&mut states) {
            let same = self.states.iter(*known).find(|other| other.history == state.history);
            match same {
                Some(other) if other.goals & state.goals == state.goals => {}
                // Lists share their tails, so a state that gains goals is added again and not changed.
                other => {
                    let goals = other.map_or(0, |other| other.goals) | state.goals;
                    *known = self.states.push(*known, State { goals, ..state });
                }
            }
        }
    }
}
