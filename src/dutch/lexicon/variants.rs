//! The standard spelling of a word in a former or careless one, which its lemma has: `taktisch`, `Westduits`, `dmv`.

use super::spelling::capitalise;

/// Letters that loan words could have until 1996, with those that they have now.
const FORMER_LETTERS: [(&str, &str); 8] = [
    ("kt", "ct"),
    ("ka", "ca"),
    ("ko", "co"),
    ("ku", "cu"),
    ("kl", "cl"),
    ("kr", "cr"),
    ("x", "ks"),
    ("kw", "qu"),
];
/// Every combination of this many changes in one word is tried.
const MOST_CHANGES: usize = 3;
/// A shorter word is too often another word after such a change.
const SHORTEST_LOAN_WORD: usize = 6;

const REGIONS: [&str; 5] = ["Noord", "Zuid", "Oost", "West", "Midden"];

/// What a loan word may be in today's spelling: `productie` for `produktie`.
pub(crate) fn loan_spellings(word: &str) -> Vec<String> {
    if word.len() < SHORTEST_LOAN_WORD {
        return Vec::new();
    }
    let places = word.rmatch_indices(['k', 'x']).filter_map(|(at, _)| {
        FORMER_LETTERS.iter().find(|(former, _)| word[at..].starts_with(former)).map(|letters| (at, letters))
    });
    let mut spellings = vec![word.to_owned()];
    // From right to left, so that a change moves no place that is still to come.
    for (at, (former, present)) in places.take(MOST_CHANGES) {
        for earlier in 0..spellings.len() {
            let (start, rest) = spellings[earlier].split_at(at);
            spellings.push(format!("{start}{present}{}", &rest[former.len()..]));
        }
    }
    spellings.split_off(1)
}

/// `West` and `Duitse` for `Westduitse`, which now has a hyphen.
pub(super) fn region_and_rest(form: &str) -> Option<(&'static str, String)> {
    REGIONS.iter().find_map(|region| Some((*region, capitalise(form.strip_prefix(region)?))))
}

/// An abbreviation with a stop at its end, and with one after each letter.
pub(super) fn with_stops(abbreviation: &str) -> [String; 2] {
    let letters = abbreviation.replace('.', "");
    [format!("{letters}."), letters.chars().flat_map(|letter| [letter, '.']).collect()]
}
