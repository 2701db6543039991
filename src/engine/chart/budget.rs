//! The time and steps that a sentence may take, and what it has taken.

use std::time::Instant;

use crate::base::clock;

/// Reading the clock costs about as much as a step, so it is read once in this many checks.
const CHECKS_PER_READING: u32 = 16;

#[derive(Default)]
pub(crate) struct Budget {
    deadline: Option<Instant>,
    max_steps: Option<u64>,
    /// The limits as they were before [`Self::keep_back`].
    whole: (Option<Instant>, Option<u64>),
    checks: u32,
    spent: bool,
    pub items: u64,
    pub steps: u64,
    pub filtered: u64,
}

impl Budget {
    pub fn new(deadline: Option<Instant>, max_steps: Option<u64>) -> Self {
        Self { deadline, max_steps, whole: (deadline, max_steps), ..Self::default() }
    }

    /// Sets a share of the time and steps aside, for [`Self::reserve`].
    pub fn keep_back(&mut self, share: f32) {
        let earlier =
            |deadline: Instant| deadline - deadline.saturating_duration_since(clock::now()).mul_f32(share);
        self.deadline = self.deadline.map(earlier);
        self.max_steps = self.max_steps.map(|most| most - (most as f32 * share) as u64);
    }

    /// All that is left, with what was kept back.
    pub fn reserve(&self) -> Self {
        let (deadline, max_steps) = self.whole;
        Self::new(deadline, max_steps.map(|most| most.saturating_sub(self.steps)))
    }

    /// Adds what was taken from the [`Self::reserve`].
    pub fn count_in(&mut self, reserve: &Self) {
        self.items += reserve.items;
        self.steps += reserve.steps;
        self.spent |= reserve.spent;
    }

    /// Ends the search as a time-out would.
    pub fn give_up(&mut self) {
        self.spent = true;
    }

    /// Whether time or steps have run out. Once they have, they stay so.
    #[inline]
    pub fn is_spent(&mut self) -> bool {
        self.spent |= self.max_steps.is_some_and(|most| self.steps >= most);
        self.spent |= self.is_late();
        self.spent
    }

    #[inline]
    pub fn is_late(&mut self) -> bool {
        let Some(deadline) = self.deadline else { return false };
        self.checks += 1;
        let is_late = self.checks.is_multiple_of(CHECKS_PER_READING) && clock::now() >= deadline;
        self.spent |= is_late;
        is_late
    }

    pub fn was_spent(&self) -> bool {
        self.spent
    }
}
