//! Which words take capitals, for text that does not show it.
//!
//! Raw text gives each word's habit, and a logistic model weighs that against the neighbouring words.

use serde::{Deserialize, Serialize};

use super::Lexicon;
use super::compound::{feature, last_letters};
use super::packed::Index;
use super::spelling::capitalise;

/// What one step of a stored weight is worth.
pub(crate) const WEIGHT_UNIT: f32 = 0.05;
/// The shares of capitalised occurrences at which a word moves up a level.
const LEVELS: [f32; 6] = [0.0, 0.25, 0.5, 0.75, 0.9, 0.97];
const LEVEL_BITS: u32 = 3;

#[derive(Default, Serialize, Deserialize)]
pub(crate) struct Capitals {
    /// From a word in lower case to its packed [`Habit`].
    pub habits: Index,
    /// An `i8` for each feature, by its hash.
    pub weights: Vec<u8>,
}

/// How a word is written inside a sentence.
#[derive(Clone, Copy, Default)]
pub(crate) struct Habit {
    /// A bit for each letter that is a capital in its commonest capitalised spelling.
    mask: u32,
    /// From 0, if it hardly ever has capitals, to the number of [`LEVELS`].
    level: u8,
}

impl Habit {
    pub fn new(mask: u32, share: f32) -> Self {
        Self { mask, level: LEVELS.iter().filter(|&&least| share >= least).count() as u8 }
    }

    pub fn packed(self) -> u64 {
        u64::from(self.mask) << LEVEL_BITS | u64::from(self.level)
    }

    /// Whether the word nearly always has a capital.
    pub fn is_name(self) -> bool {
        usize::from(self.level) >= LEVELS.len() - 1
    }

    /// Whether the word hardly ever has one.
    pub fn is_common(self) -> bool {
        self.level <= 1
    }

    /// `pvda` gives `PvdA`.
    pub fn applied_to(self, word: &str) -> String {
        if self.mask <= 1 {
            return capitalise(word);
        }
        let is_capital = |at: usize| at < u32::BITS as usize && self.mask >> at & 1 == 1;
        let letter = |(at, letter): (usize, char)| match is_capital(at) {
            true => letter.to_uppercase().next().unwrap_or(letter),
            false => letter,
        };
        word.chars().enumerate().map(letter).collect()
    }
}

pub(crate) fn capital_mask(form: &str) -> u32 {
    form.chars().zip(0..u32::BITS).map(|(letter, at)| u32::from(letter.is_uppercase()) << at).sum()
}

/// What is known of the words of a sentence in lower case.
pub(crate) struct CaseEvidence<'a> {
    words: &'a [String],
    habits: Vec<Habit>,
    /// How often raw text has each word in lower case, on a coarse scale.
    familiarity: Vec<u8>,
    /// Whether each rare word ends in a known one.
    is_compound: Vec<bool>,
}

impl CaseEvidence<'_> {
    pub fn features(&self, position: usize, follows_capital: bool) -> [u16; 12] {
        let word_at = |at: Option<usize>| at.and_then(|at| self.words.get(at)).map_or("", String::as_str);
        let (before, word) = (word_at(position.checked_sub(1)), &self.words[position]);
        let after = word_at(Some(position + 1));
        let (level, familiarity) = (self.habits[position].level, self.familiarity[position]);
        let next_level = self.habits.get(position + 1).map_or(0, |habit| habit.level);
        let is_next_strange = self.familiarity.get(position + 1) == Some(&0) && after.len() > 1;
        let next = [next_level / 2, u8::from(is_next_strange)];
        let (is_strange, follows) = (u8::from(familiarity == 0), u8::from(follows_capital));
        let is_doubtful = u8::from(level > 0 || familiarity == 0);
        [
            feature(0, &[], ""),
            feature(1, &[level, familiarity], ""),
            feature(2, &[level, is_strange, u8::from(self.is_compound[position])], ""),
            feature(3, &[level, is_strange, follows], ""),
            feature(4, &[level, is_strange, next[0], next[1]], ""),
            feature(5, &[is_doubtful], before),
            feature(6, &[is_doubtful], after),
            feature(7, &[follows, next[0], next[1]], word),
            feature(8, &[], &format!("{before} {word}")),
            feature(9, &[], &format!("{word} {after}")),
            feature(10, &[is_doubtful], last_letters(word, 3)),
            feature(11, &[is_strange, level.min(1), word.len().min(14) as u8 / 2], ""),
        ]
    }
}

impl Lexicon {
    /// The habit of a word in lower case.
    pub(crate) fn habit(&self, word: &str) -> Habit {
        let packed = self.capitals.habits.get(word).unwrap_or(0);
        Habit { mask: (packed >> LEVEL_BITS) as u32, level: (packed % (1 << LEVEL_BITS)) as u8 }
    }

    pub(crate) fn case_evidence<'a>(&self, words: &'a [String]) -> CaseEvidence<'a> {
        let familiarity: Vec<u8> =
            words.iter().map(|it| self.frequency(it).div_ceil(4).min(5) as u8).collect();
        let is_compound = |(word, &familiarity): (&String, &u8)| {
            familiarity == 0 && word.len() <= super::MAX_WORD_BYTES && self.compound_head(word).is_some()
        };
        CaseEvidence {
            words,
            habits: words.iter().map(|word| self.habit(word)).collect(),
            is_compound: words.iter().zip(&familiarity).map(is_compound).collect(),
            familiarity,
        }
    }

    /// For each word in lower case, its spelling with capitals if it probably has any of its own.
    /// `None` if this lexicon has no model for that.
    pub(crate) fn own_capitals(&self, words: &[String]) -> Option<Vec<Option<String>>> {
        let weights = Some(&self.capitals.weights).filter(|weights| !weights.is_empty())?;
        let evidence = self.case_evidence(words);
        let weight = |feature: u16| weights.get(usize::from(feature)).map_or(0, |it| it.cast_signed().into());
        let mut follows_capital = false;
        let spelling = |(position, word): (usize, &String)| {
            let score: i32 = evidence.features(position, follows_capital).map(weight).iter().sum();
            let is_users = self.additions.iter().any(|(added, _)| added.records(word).next().is_some());
            follows_capital = score > 0 && word.starts_with(char::is_alphabetic) && !is_users;
            follows_capital.then(|| evidence.habits[position].applied_to(word))
        };
        Some(words.iter().enumerate().map(spelling).collect())
    }
}
