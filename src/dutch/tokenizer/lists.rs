//! The word lists of `lexicon/tokenizer/`.

use std::sync::LazyLock;

use hashbrown::HashSet;

pub(super) const ABBREVIATIONS: &str = include_str!("../../../lexicon/tokenizer/abbreviations.txt");
const WORDS: &str = include_str!("../../../lexicon/tokenizer/words.txt");

/// Shorter labels, such as `hal` and `rij`, end too many other words.
const SHORTEST_LABEL_IN_COMPOUND: usize = 4;

/// The words under a heading of one of the files.
pub(super) fn words_under(file: &'static str, heading: &str) -> impl Iterator<Item = &'static str> {
    let is_wanted = |line: &str| line.strip_prefix('[').and_then(|it| it.strip_suffix(']')) == Some(heading);
    let lines = file.lines().skip_while(move |line| !is_wanted(line)).skip(1);
    let lines = lines.take_while(|line| !line.starts_with('[')).filter(|line| !line.starts_with('#'));
    lines.flat_map(str::split_whitespace)
}

/// A list that is read on first use.
pub(super) struct List(LazyLock<HashSet<&'static str>>);

macro_rules! list {
    ($file:expr, $heading:literal) => {
        List(LazyLock::new(|| words_under($file, $heading).collect()))
    };
}

pub(super) static FUNCTION_WORDS: List = list!(WORDS, "function words");
pub(super) static SUBJECTS: List = list!(WORDS, "subjects");
pub(super) static REPORTING_VERBS: List = list!(WORDS, "reporting verbs");
pub(super) static CONJUNCTIONS: List = list!(WORDS, "conjunctions");
pub(super) static EXCLAMATIONS: List = list!(WORDS, "exclamations");
pub(super) static CAPITALISED: List = list!(ABBREVIATIONS, "capitalised");
pub(super) static STREET_ENDINGS: List = list!(ABBREVIATIONS, "street endings");
pub(super) static NOT_ABBREVIATED: List = list!(ABBREVIATIONS, "not abbreviated");
static OPENERS: List = list!(WORDS, "openers");
static LABELS: List = list!(WORDS, "labels");

impl List {
    /// In any case.
    pub fn has(&self, word: &str) -> bool {
        self.0.contains(word.to_lowercase().as_str())
    }

    /// Whether it has an ending of `word` of at least `shortest` bytes, after at least three others.
    pub fn has_ending_of(&self, word: &str, shortest: usize) -> bool {
        let endings = word.char_indices().skip(3).map(|(at, _)| &word[at..]);
        endings.filter(|ending| ending.len() >= shortest).any(|ending| self.0.contains(ending))
    }
}

/// Whether the word, by itself, shows that a sentence starts. `De` and `Van` may also start a name.
pub(super) fn starts_sentence(word: &str) -> bool {
    let is_pronominal_adverb = ["Hier", "Daar", "Waar"].iter().any(|start| {
        word.strip_prefix(start).is_some_and(|rest| FUNCTION_WORDS.has(rest) || OPENERS.has(rest))
    });
    word.starts_with(char::is_uppercase)
        && word.ends_with(char::is_lowercase)
        && (FUNCTION_WORDS.has(word) || OPENERS.has(word) || is_pronominal_adverb)
}

/// Whether a single capital after this word is a label, as in `plan B`.
pub(super) fn takes_label(word: &str) -> bool {
    LABELS.has(word) || LABELS.has_ending_of(word, SHORTEST_LABEL_IN_COMPOUND)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_heading_is_read_and_its_words_are_in_lower_case() {
        let read = "leading, plain, closing, ambiguous, numbered, capitalised, street endings, not abbreviated, \
            function words, openers, subjects, labels, reporting verbs, conjunctions, exclamations";
        let mut headings = Vec::new();
        for file in [ABBREVIATIONS, WORDS] {
            for heading in file.lines().filter_map(|line| line.strip_prefix('[')?.strip_suffix(']')) {
                let words: Vec<&str> = words_under(file, heading).collect();
                assert!(!words.is_empty(), "{heading}");
                assert_eq!(
                    words.iter().find(|it| it.contains(char::is_uppercase) || it.ends_with('.')),
                    None
                );
                headings.push(heading);
            }
        }
        assert_eq!(headings.join(", "), read);
    }
}
