//! Which words keep their full stop, and whether a sentence can end with them.

use std::sync::LazyLock;

use hashbrown::HashMap;

use super::lists::{ABBREVIATIONS, CAPITALISED, NOT_ABBREVIATED, STREET_ENDINGS, words_under};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Abbreviation {
    /// Something always follows: `dr.`, `o.a.`.
    Leading,
    /// Ends the sentence before a word that clearly starts one: `jl.`, `N.V.`.
    Plain,
    /// Ends the sentence before any capital: `enz.`.
    Closing,
    /// An abbreviation only before a number or a word in lower case: `max. drie`, `2 kg. suiker`.
    Ambiguous,
    /// Also an ordinary word or a name, so an abbreviation only before a number: `vol. 3`.
    Numbered,
}

static BUILT_IN: LazyLock<HashMap<&str, Abbreviation>> = LazyLock::new(|| {
    // A word in two lists counts as being in the later one.
    let lists = [
        ("numbered", Abbreviation::Numbered),
        ("ambiguous", Abbreviation::Ambiguous),
        ("plain", Abbreviation::Plain),
        ("closing", Abbreviation::Closing),
        ("leading", Abbreviation::Leading),
    ];
    let entries = |(heading, kind)| words_under(ABBREVIATIONS, heading).map(move |word| (word, kind));
    lists.into_iter().flat_map(entries).collect()
});

/// The built-in abbreviations and the user's.
#[derive(Clone, Debug, Default)]
pub(super) struct Abbreviations {
    added: hashbrown::HashSet<String>,
}

impl Abbreviations {
    pub fn add(&mut self, abbreviation: &str) {
        self.added.insert(abbreviation.trim_end_matches('.').to_lowercase());
    }

    /// What `word`, given without its last full stop, abbreviates.
    pub fn kind(&self, word: &str) -> Option<Abbreviation> {
        let lower = word.to_lowercase();
        if self.added.contains(&lower) {
            return Some(Abbreviation::Plain);
        }
        // In capitals it is an acronym or initials: `NL`, `B.V.`, `O.A.`.
        let is_capitals = !word.chars().any(char::is_lowercase);
        let is_name = matches!(word, "Jan" | "Jo" | "Ed" | "Bet" | "Fa" | "Ong" | "Penn" | "Alm");
        if word.starts_with(char::is_uppercase) && !is_capitals && CAPITALISED.has(word) {
            return Some(Abbreviation::Plain);
        }
        let listed = BUILT_IN.get(lower.as_str()).copied().filter(|_| !is_capitals && !is_name);
        let by_shape = || (is_initial(word) || is_dotted(word)).then_some(Abbreviation::Plain);
        let by_last_part = || {
            let last = word.rsplit_once('-')?.1;
            (is_dotted(last) || BUILT_IN.get(last) == Some(&Abbreviation::Leading))
                .then_some(Abbreviation::Plain)
        };
        let single_letter = || is_single(word, char::is_lowercase).then_some(Abbreviation::Ambiguous);
        // `3dd.`, `250gr.`
        let after_number = || {
            let unit = word.trim_start_matches(|c: char| c.is_ascii_digit());
            BUILT_IN.get(unit).copied().filter(|&kind| kind == Abbreviation::Ambiguous)
        };
        listed
            .or_else(by_shape)
            .or_else(by_last_part)
            .or_else(single_letter)
            .or_else(after_number)
            .or_else(|| by_spelling(word))
    }
}

/// An unlisted word is an abbreviation if no Dutch word could be spelled like it.
fn by_spelling(word: &str) -> Option<Abbreviation> {
    let [first, rest @ ..] = word.as_bytes() else { return None };
    let is_plain_word = first.is_ascii_alphabetic() && rest.iter().all(u8::is_ascii_lowercase);
    if rest.is_empty() || !is_plain_word || NOT_ABBREVIATED.has(word) {
        return None;
    }
    let (is_name, has_vowel) = (first.is_ascii_uppercase(), word.contains(|c| "aeiouyAEIOUY".contains(c)));
    let has_cut_ending = match word.as_bytes() {
        [
            ..,
            b'b' | b'c' | b'd' | b'f' | b'g' | b'k' | b'p' | b't' | b'v' | b'z',
            b'l' | b'm' | b'n' | b'r',
        ] => true,
        [.., b'c', b'h', b'n' | b'r'] => true,
        [.., b'v' | b'z'] => !is_name,
        _ => false,
    };
    if is_name && STREET_ENDINGS.has_ending_of(word, 2) {
        Some(Abbreviation::Plain)
    } else {
        (!has_vowel || has_cut_ending).then_some(Abbreviation::Ambiguous)
    }
}

fn is_single(word: &str, class: fn(char) -> bool) -> bool {
    word.chars().count() == 1 && word.starts_with(class)
}

pub(super) fn is_initial(word: &str) -> bool {
    is_single(word, char::is_uppercase) || word == "IJ"
}

/// `d.w.z`, `J.Th`, `v.Chr`, `H.-G`; not `nu.nl` or `3.5`.
fn is_dotted(word: &str) -> bool {
    let parts = || word.split('.').map(|part| part.trim_start_matches('-'));
    let is_short = |part: &str| match part.chars().count() {
        1 => true,
        2 | 3 => part.starts_with(char::is_uppercase) && part.ends_with(char::is_lowercase),
        _ => false,
    };
    word.contains('.') && parts().all(|part| is_short(part) && part.chars().all(char::is_alphabetic))
}
