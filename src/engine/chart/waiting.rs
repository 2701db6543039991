//! Rules that have their first daughters and wait for the next.

use std::ops::Range;

use super::categories::CategoryId;
use super::forest::{ItemId, List};
use super::pruning::WordSet;
use crate::engine::filter::Context;
use crate::engine::grammar::{GoalId, Grammar, RuleId, Ties, Types};

/// A bit for each goal.
pub(super) type GoalSet = u128;

pub(super) const fn only(goal: GoalId) -> GoalSet {
    1 << goal.index()
}

pub(super) fn members(mut goals: GoalSet) -> impl Iterator<Item = GoalId> {
    std::iter::from_fn(move || {
        let goal = (goals != 0).then(|| GoalId::new(goals.trailing_zeros() as usize));
        // Subtracting one flips the lowest bit that is set and those below it, so this clears that bit.
        goals &= goals.wrapping_sub(1);
        goal
    })
}

/// How a step gets past the filter.
#[derive(Clone, Copy)]
pub(super) struct Passage {
    /// The filter's states after it.
    pub states: List,
    /// The regret that it adds, if the filter has not seen it.
    pub toll: f32,
}

/// A rule that has its first daughters, which are `item`, and waits for the next.
#[derive(Clone, Copy)]
pub(super) struct Active {
    pub item: ItemId,
    pub category: CategoryId,
    pub start: u16,
    pub rule: RuleId,
    /// The number of the daughter that it waits for.
    pub next: u8,
    pub goal: GoalId,
    /// How the filter knows that daughter.
    pub context: Context,
    pub passage: Passage,
    /// That of `item`, with the toll.
    pub regret: f32,
    /// The last daughter must have one of these words as a head.
    pub reach: WordSet,
}

/// What decides whether a rule may wait for one of its daughters, side by side since it is read so often.
#[derive(Clone, Copy)]
pub(super) struct Vacancy {
    pub mother: Types,
    pub corners: Types,
    pub ties: Ties,
    pub goal: GoalId,
    pub context: Context,
    pub is_last: bool,
}

impl Vacancy {
    pub fn of(grammar: &Grammar, rule: RuleId, daughter: usize) -> Self {
        let rule = &grammar.rules[usize::from(rule)];
        let goal = rule.daughters.get(daughter).map_or(GoalId::START, |daughter| daughter.goal);
        Self {
            mother: rule.mother,
            corners: grammar.goals[usize::from(goal)].corners,
            ties: rule.ties,
            goal,
            context: Context::daughter(rule, daughter),
            is_last: daughter + 1 == rule.daughters.len(),
        }
    }
}

#[derive(Default)]
pub(super) struct Position {
    /// Where the rules that wait here are among all, by goal; those of a goal are ordered by regret.
    pub goal_ranges: Vec<(GoalId, Range<usize>)>,
    pub goals: GoalSet,
    /// The types that the link table allows to start here.
    pub corners: Types,
    /// The types of the next word.
    pub ahead: Types,
    /// The items from here to the current end.
    pub building: Vec<ItemId>,
}

impl Position {
    pub fn waiting(&self) -> Range<usize> {
        let ends = self.goal_ranges.first().zip(self.goal_ranges.last());
        ends.map_or(0..0, |((_, first), (_, last))| first.start..last.end)
    }

    /// Takes the rules from `first` on as those that wait here.
    pub fn settle(&mut self, actives: &mut [Active], mut first: usize, is_start: bool) {
        let waiting = &mut actives[first..];
        waiting.sort_by(|a, b| a.goal.cmp(&b.goal).then(a.regret.total_cmp(&b.regret)));
        self.goals = if is_start { only(GoalId::START) } else { 0 };
        self.goal_ranges.clear();
        for group in waiting.chunk_by(|a, b| a.goal == b.goal) {
            self.goals |= only(group[0].goal);
            self.goal_ranges.push((group[0].goal, first..first + group.len()));
            first += group.len();
        }
    }
}
