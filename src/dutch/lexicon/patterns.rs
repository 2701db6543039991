//! Patterns over tokens, for the units that cannot be listed: names, dates, times and amounts.

use serde::{Deserialize, Serialize};

use super::spelling::is_capitalised;

/// Longer units are not looked for.
const MAX_UNIT_WORDS: usize = 10;

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Element {
    pub shape: Shape,
    /// The tag of the word in this unit, if it is not its most frequent one.
    pub tag: Option<String>,
    pub optional: bool,
    pub repeats: bool,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) enum Shape {
    Word(String),
    OneOf(Vec<String>),
    /// A cardinal in digits or in letters.
    Number,
    /// A cardinal in letters.
    Numeral,
    /// Digits, perhaps with points, commas and a final dash.
    Digits,
    Fraction,
    Day,
    Year,
    /// A capitalised word or an initial, but not a common word that merely opens the sentence.
    Name,
}

/// A token, with what only the lexicon can say about it.
pub(crate) struct Token<'a> {
    pub form: &'a str,
    pub lowercase: &'a str,
    pub is_numeral: bool,
    pub is_common_opener: bool,
}

impl Shape {
    pub fn named(name: &str) -> Option<Self> {
        Some(match name {
            "number" => Self::Number,
            "numeral" => Self::Numeral,
            "digits" => Self::Digits,
            "fraction" => Self::Fraction,
            "day" => Self::Day,
            "year" => Self::Year,
            "name" => Self::Name,
            _ => return None,
        })
    }

    fn fits(&self, token: &Token) -> bool {
        let form = token.form;
        let is_word = |word: &String| word == form || word == token.lowercase;
        let value = || form.parse::<u32>().unwrap_or(0);
        match self {
            Self::Word(word) => is_word(word),
            Self::OneOf(words) => words.iter().any(is_word),
            Self::Number => token.is_numeral || super::numbers::is_in_digits(form),
            Self::Numeral => token.is_numeral,
            Self::Digits => super::numbers::is_in_digits(form),
            Self::Fraction => super::numbers::is_fraction(form),
            Self::Day => token.is_numeral || (1..=31).contains(&value()),
            Self::Year => (100..2200).contains(&value()) || super::numbers::is_short_year(form),
            Self::Name => {
                let after_article =
                    ["d'", "l'", "al-", "el-", "'s-"].iter().find_map(|start| form.strip_prefix(start));
                is_capitalised(after_article.unwrap_or(form)) && !token.is_common_opener
            }
        }
    }
}

/// Calls `found` for each way in which `pattern` covers the first tokens, with the element of each token.
/// `taken` holds the elements of the tokens that are covered already.
pub(crate) fn matches<'a>(
    pattern: &'a [Element],
    tokens: &[Token],
    taken: &mut Vec<&'a Element>,
    found: &mut impl FnMut(&[&'a Element]),
) {
    let Some((element, rest)) = pattern.split_first() else { return found(taken) };
    if element.optional {
        matches(rest, tokens, taken, found);
    }
    let before = taken.len();
    while taken.len() < MAX_UNIT_WORDS
        && tokens.get(taken.len()).is_some_and(|token| element.shape.fits(token))
    {
        taken.push(element);
        matches(rest, tokens, taken, found);
        if !element.repeats {
            break;
        }
    }
    taken.truncate(before);
}
