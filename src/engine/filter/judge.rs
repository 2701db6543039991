//! Asking a table about the steps of a grammar.

use super::spline::{Context, Keys, Kind, StepName};
use super::table::{GoalBits, Table};
use crate::base::choice::Choice;
use crate::engine::grammar::{GoalId, Grammar};
use crate::{Error, Result};

/// The history of a spline that has used something newer than the table, which cannot judge it.
const UNJUDGED: u64 = u64::MAX;

/// How far the splines of several goals have come by the same steps.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct State {
    pub history: u64,
    pub goals: GoalBits,
}

impl State {
    /// After a step that the table has not seen. It can say nothing of the rest of that spline.
    pub const UNJUDGED: Self = Self { history: UNJUDGED, goals: GoalBits::MAX };
}

/// The goals that a phrase may finish, and the contexts in which it may.
#[derive(Clone, Copy, Default)]
pub(crate) struct Ending {
    goals: GoalBits,
    contexts: u64,
}

impl Ending {
    /// What holds without a filter.
    pub const ANY: Self = Self { goals: GoalBits::MAX, contexts: u64::MAX };

    pub fn fits(self, context: Context) -> bool {
        self.contexts & context.bit() != 0
    }
}

/// A table, tied to the grammar that it is used with.
pub(crate) struct Filter {
    table: Table,
    keys: Keys,
    /// The sorted keys of the goals, lexical types and rules that are newer than the table.
    newer: Vec<u64>,
    /// The table's bit for each goal; none for a newer goal.
    goal_bits: Vec<GoalBits>,
    /// Contexts that are allowed anyway. New rules make new contexts, so with any of those it is all.
    free_contexts: u64,
}

impl Filter {
    pub fn new(file: &str, table: Table, grammar: &Grammar) -> Result<Self> {
        if table.provenance.grammar != grammar.name {
            let (theirs, ours, kind) = (&table.provenance.grammar, &grammar.name, table.kind.name());
            let remedy = format!("ontleed filter train CORPUS --grammar DIR --kind {kind} -o FILE");
            return Err(Error::format(
                file,
                format!("this filter is for grammar `{theirs}`, not `{ours}`; learn one with `{remedy}`"),
            ));
        }
        let keys = Keys::of(grammar);
        let mut newer = keys.all();
        newer.retain(|key| table.provenance.names.binary_search(key).is_err());
        let bit = |key: &u64| {
            let number = table.provenance.goals.iter().position(|known| known == key);
            number.map_or(0, |number| 1 << (number % GoalBits::BITS as usize))
        };
        let goal_bits = keys.goals.iter().map(bit).collect();
        let free_contexts = if newer.is_empty() { 0 } else { u64::MAX };
        Ok(Self { table, keys, newer, goal_bits, free_contexts })
    }

    /// Its kind, and the number of tokens that it was learned from.
    pub fn source(&self) -> (Kind, u64) {
        (self.table.kind, self.table.provenance.words)
    }

    /// The states before the first word: one for the goals that the table knows, and one if there are others.
    pub fn start(&self, goals: impl Iterator<Item = GoalId>) -> impl Iterator<Item = State> {
        let bits = goals.map(|goal| self.goal_bits[usize::from(goal)]);
        let (known, has_newer) = bits.fold((0, false), |(all, newer), bit| (all | bit, newer | (bit == 0)));
        let unjudged = has_newer.then_some(State { history: UNJUDGED, goals: 0 });
        [State { history: 0, goals: known }].into_iter().chain(unjudged)
    }

    /// The state after a step, or `None` if the step is refused.
    #[inline]
    pub fn advance(&self, state: State, step: StepName, context: Context) -> Option<State> {
        let name = match step {
            StepName::Word { lexical_type, .. } => self.keys.lexical_types[usize::from(lexical_type)],
            _ => step.key(&self.keys),
        };
        if state.history == UNJUDGED || (!self.newer.is_empty() && self.newer.binary_search(&name).is_ok()) {
            return Some(State { history: UNJUDGED, ..state });
        }
        let (key, history) = self.table.kind.roll(state.history, step.key(&self.keys));
        let entry = self.table.get(key)?;
        let goals = entry.goals & state.goals;
        let fits = (entry.contexts | self.free_contexts) & context.bit() != 0;
        (goals != 0 && fits).then_some(State { history, goals })
    }

    /// How a phrase with these states may finish.
    pub fn finish(&self, states: impl Iterator<Item = State>) -> Ending {
        let mut ending = Ending { goals: 0, contexts: self.free_contexts };
        for state in states {
            if state.history == UNJUDGED {
                ending.goals |= state.goals;
                ending.contexts = u64::MAX;
            } else if let (key, _) = self.table.kind.roll(state.history, StepName::Finish.key(&self.keys))
                && let Some(entry) = self.table.get(key).filter(|entry| entry.goals & state.goals != 0)
            {
                ending.goals |= entry.goals & state.goals;
                ending.contexts |= entry.contexts;
            }
        }
        ending
    }

    pub fn finishes(&self, ending: Ending, goal: GoalId) -> bool {
        let bit = self.goal_bits[usize::from(goal)];
        ending.goals & bit == bit
    }
}
