//! Splines, and the rolling hashes that stand for their parts.

use serde::{Deserialize, Serialize};

use crate::base::choice::choice;
use crate::engine::grammar::{GOLDEN_RATIO, GoalId, Grammar, Rule, RuleId};

choice! {
    /// How much of a spline's history a filter sees.
    #[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
    pub(crate) enum Kind {
        /// The whole spline so far
        Prefix = "prefix",
        /// The last four steps
        Fourgram = "fourgram",
        /// The last three steps
        Trigram = "trigram",
        /// The last two steps
        Bigram = "bigram",
    }
}

impl Kind {
    pub const ALL: [Self; 4] = [Self::Prefix, Self::Fourgram, Self::Trigram, Self::Bigram];

    /// Takes a step: gives the table's key for it, and the history that the next step sees.
    ///
    /// A prefix history is the hash of all steps so far. An n-gram history is a shift register that holds the
    /// top bits of the keys of the last steps, so that older steps drop out at the far end.
    #[inline]
    pub(super) fn roll(self, history: u64, step: u64) -> (u64, u64) {
        let key = mix(mix(history ^ FINISH_KEY) ^ step);
        let remembered = match self {
            Self::Prefix => return (key, key),
            Self::Fourgram => 3,
            Self::Trigram => 2,
            Self::Bigram => 1,
        };
        let shifted = history << HISTORY_BITS_PER_STEP | step >> (u64::BITS - HISTORY_BITS_PER_STEP);
        (key, shifted & ((1 << (HISTORY_BITS_PER_STEP * remembered)) - 1))
    }
}

/// Three steps must fit in 64 bits.
const HISTORY_BITS_PER_STEP: u32 = 21;

/// Folds the two halves of a wide product together, so that every bit of the value affects every bit of the
/// result. Stored filters depend on it.
fn mix(value: u64) -> u64 {
    let product = u128::from(value) * u128::from(GOLDEN_RATIO);
    (product >> 64) as u64 ^ product as u64
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum StepName {
    /// `frame` is the key of the word's frame.
    Word {
        lexical_type: u16,
        frame: u64,
    },
    Rule(RuleId),
    Finish,
}

/// What surrounds a step: for a word or rule the class of the word after the left corner, and for `finish` the
/// daughter that the phrase becomes.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Context(pub(super) u8);

impl Context {
    pub(super) const COUNT: u8 = 64;
    /// Of the phrase that spans the sentence.
    pub const TOP: Self = Self(0);

    pub fn ahead(class: u8) -> Self {
        Self(class % Self::COUNT)
    }

    pub fn daughter(rule: &Rule, number: usize) -> Self {
        Self((rule.key.wrapping_add(number as u64) % u64::from(Self::COUNT)) as u8)
    }

    pub(super) fn bit(self) -> u64 {
        1 << self.0
    }
}

/// The letters of "finish" and a one. It also keeps the empty history, 0, from hashing to 0.
const FINISH_KEY: u64 = 0x6669_6e69_7368_0001;

impl StepName {
    #[inline]
    pub(super) fn key(self, grammar_keys: &Keys) -> u64 {
        match self {
            Self::Word { lexical_type, frame } => {
                // Rotated, so that a type and a frame of the same name do not cancel out.
                grammar_keys.lexical_types[usize::from(lexical_type)] ^ frame.rotate_left(17)
            }
            Self::Rule(rule) => grammar_keys.rules[usize::from(rule)],
            Self::Finish => FINISH_KEY,
        }
    }
}

/// The keys of a grammar's names, by their numbers.
pub(super) struct Keys {
    pub goals: Vec<u64>,
    pub lexical_types: Vec<u64>,
    pub rules: Vec<u64>,
}

impl Keys {
    pub fn of(grammar: &Grammar) -> Self {
        Self {
            goals: grammar.goals.iter().map(|goal| goal.key).collect(),
            lexical_types: grammar.lexical_types.iter().map(|kind| kind.key).collect(),
            rules: grammar.rules.iter().map(|rule| rule.key).collect(),
        }
    }

    /// All keys, sorted.
    pub fn all(&self) -> Vec<u64> {
        let mut all = [&self.goals[..], &self.lexical_types, &self.rules].concat();
        all.sort_unstable();
        all.dedup();
        all
    }
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Spline {
    pub goal: GoalId,
    /// From the word up, [`StepName::Finish`] included.
    pub steps: Vec<(StepName, Context)>,
    /// The frame of the word, for display.
    pub frame: String,
}

impl Spline {
    /// The table key of each step, with its context.
    pub(super) fn keys(&self, kind: Kind, keys: &Keys) -> impl Iterator<Item = (u64, Context)> {
        self.steps.iter().scan(0, move |history, &(step, context)| {
            let (key, next) = kind.roll(*history, step.key(keys));
            *history = next;
            Some((key, context))
        })
    }

    /// The notation of van Noord (2009): `(goal,[finish,rule,...,word])`.
    pub fn display(&self, grammar: &Grammar) -> String {
        let name = |&(step, _): &(StepName, Context)| match step {
            StepName::Word { lexical_type, .. } => {
                let name = &grammar.lexical_types[usize::from(lexical_type)].name;
                if self.frame.is_empty() { name.clone() } else { format!("{name}({})", self.frame) }
            }
            StepName::Rule(rule) => grammar.rules[usize::from(rule)].name.clone(),
            StepName::Finish => "finish".to_owned(),
        };
        let steps: Vec<String> = self.steps.iter().rev().map(name).collect();
        format!("({},[{}])", grammar.goals[usize::from(self.goal)].name, steps.join(","))
    }
}
