//! Dutch spelling: open and closed syllables, capitals and diacritics.

use std::borrow::Cow;

use unicode_normalization::UnicodeNormalization;
use unicode_normalization::char::is_combining_mark;

/// Prefixes that never carry the stress, and that keep `ge-` from a participle.
pub(crate) const UNSTRESSED_PREFIXES: [&str; 6] = ["be", "ge", "ver", "ont", "her", "er"];

pub(crate) fn is_vowel(letter: char) -> bool {
    "aeiouyáàâäéèêëíìîïóòôöúùûü".contains(letter.to_ascii_lowercase())
}

pub(crate) fn ends_with_any(word: &str, endings: &[&str]) -> bool {
    endings.iter().any(|ending| word.ends_with(ending))
}

pub(crate) fn syllables(word: &str) -> usize {
    let mut in_vowel = false;
    let starts_nucleus = |&letter: &char| {
        let continues = std::mem::replace(&mut in_vowel, is_vowel(letter));
        in_vowel && (!continues || "ëïöü".contains(letter))
    };
    word.chars().filter(starts_nucleus).count()
}

/// The word without the unstressed prefixes that leave a syllable behind them.
pub(crate) fn without_prefixes(word: &str) -> &str {
    let rest = UNSTRESSED_PREFIXES.iter().find_map(|prefix| word.strip_prefix(prefix));
    rest.filter(|rest| syllables(rest) > 0 && can_start_word(rest)).map_or(word, without_prefixes)
}

/// Whether the first consonants of `word` can start a syllable.
pub(crate) fn can_start_word(word: &str) -> bool {
    const CLUSTERS: [&str; 37] = [
        "bl", "br", "ch", "chr", "cl", "cr", "dr", "dw", "fl", "fr", "gl", "gr", "kl", "kn", "kr", "kw",
        "pl", "pr", "sch", "schr", "sj", "sl", "sm", "sn", "sp", "spl", "spr", "st", "str", "th", "tr", "tw",
        "vl", "vr", "wr", "zw", "sc",
    ];
    let onset = &word[..word.find(is_vowel).unwrap_or(word.len())];
    onset.len() <= 1 || CLUSTERS.contains(&onset)
}

/// A word as what precedes its last vowels, those vowels, and the consonants after them.
fn last_syllable(word: &str) -> (&str, &str, &str) {
    let body = word.trim_end_matches(|letter| !is_vowel(letter));
    let mut start = body.trim_end_matches(is_vowel).len();
    if let Some(diaeresis) = body[start..].rfind(['ë', 'ï', 'ö', 'ü']) {
        start += diaeresis;
    } else if body[..start].ends_with('q') && body.len() - start > 1 && body[start..].starts_with('u') {
        start += 1;
    } else if ends_with_any(body, &["iaa", "iee", "ioo", "uee", "uaa", "eaa", "ia", "io", "ua", "ea", "eo"]) {
        start = body.len() - if ends_with_any(body, &["aa", "ee", "oo"]) { 2 } else { 1 };
    }
    let end = body.len() + usize::from(body.ends_with('i') && word[body.len()..].starts_with('j'));
    (&word[..start], &word[start..end], &word[end..])
}

fn is_single_consonant(coda: &str) -> bool {
    coda.len() == 1 && "bcdfgklmnprstvz".contains(coda)
}

/// Whether a word ends in one short vowel and one consonant, as `bal` does.
pub(crate) fn ends_short(word: &str) -> bool {
    let (_, vowel, coda) = last_syllable(word);
    vowel.chars().count() == 1 && is_single_consonant(coda)
}

/// Whether the last syllable is likely to have a schwa, as in `tafel` and `aardig`.
pub(crate) fn ends_unstressed(word: &str) -> bool {
    ends_short(word)
        && syllables(without_prefixes(word)) > 1
        && ends_with_any(word, &["el", "er", "en", "em", "ig", "um", "ërik", "erik"])
}

/// The spellings of a word before an ending that starts with a vowel, likeliest first:
/// `boom` gives `bom`, `bal` gives `ball`, and `huis` gives `huiz` and `huis`.
pub(crate) fn before_vowel(word: &str) -> Vec<String> {
    let (start, vowel, coda) = last_syllable(word);
    if ends_short(word) {
        let doubled = format!("{word}{coda}");
        return if ends_unstressed(word) { vec![word.into(), doubled] } else { vec![doubled, word.into()] };
    }
    let long = ["aa", "ee", "oo", "uu"].contains(&vowel) && is_single_consonant(coda);
    let vowel = match vowel {
        "ee" if long && start.ends_with(['i', 'e']) => "ë",
        "ëe" => "ë",
        _ if long => &vowel[1..],
        _ => vowel,
    };
    let plain = format!("{start}{vowel}{coda}");
    let voiced = |letter: char| format!("{}{letter}", &plain[..plain.len() - 1]);
    match coda {
        "f" if word.ends_with("graaf") || word.ends_with("soof") => vec![plain.clone(), voiced('v')],
        "f" | "lf" | "rf" => vec![voiced('v'), plain],
        "s" if !ends_with_any(word, &["ees", "ies", "ous"]) || syllables(word) == 1 => {
            vec![voiced('z'), plain]
        }
        "s" | "ns" | "rs" | "ls" => vec![plain.clone(), voiced('z')],
        _ => vec![plain],
    }
}

/// The reverse of [`before_vowel`]: `bom` gives `boom` and `bom`, and `ball` gives `bal`.
pub(crate) fn at_word_end(stem: &str) -> Vec<String> {
    let (start, vowel, coda) = last_syllable(stem);
    let devoiced = match (coda.strip_suffix('v'), coda.strip_suffix('z')) {
        (Some(rest), _) => format!("{rest}f"),
        (_, Some(rest)) => format!("{rest}s"),
        _ => coda.to_owned(),
    };
    let plain = format!("{start}{vowel}{devoiced}");
    if coda.len() == 2 && coda.is_ascii() && coda[..1] == coda[1..] {
        return vec![stem[..stem.len() - 1].to_owned(), stem.to_owned()];
    }
    if !is_single_consonant(coda) || !["a", "e", "o", "u", "ë"].contains(&vowel) {
        return vec![plain];
    }
    let long = format!("{start}{}{devoiced}", vowel.replace('ë', "e").repeat(2));
    if ends_unstressed(stem) { vec![plain, long] } else { vec![long, plain] }
}

/// Joins two parts of a word, with a diaeresis where their vowels would read as one.
pub(crate) fn join(left: &str, right: &str) -> String {
    let marked = match (left.chars().last(), right.chars().next()) {
        (Some('e' | 'i'), Some('e')) if !ends_with_any(left, &["ai", "ei", "oi", "ui"]) => 'ë',
        (Some('e'), Some('i')) => 'ï',
        (Some('e'), Some('u')) => 'ü',
        _ => return format!("{left}{right}"),
    };
    format!("{left}{marked}{}", &right[1..])
}

pub(crate) fn is_capitalised(word: &str) -> bool {
    word.starts_with(char::is_uppercase)
}

pub(crate) fn is_all_capitals(word: &str) -> bool {
    word.chars().filter(|letter| letter.is_uppercase()).count() > 1 && !word.contains(char::is_lowercase)
}

pub(crate) fn lowercase(word: &str) -> Cow<'_, str> {
    if word.contains(char::is_uppercase) { word.to_lowercase().into() } else { word.into() }
}

/// The word with a capital first letter, or first two for `ij`, and the rest unchanged.
pub(crate) fn capitalise(word: &str) -> String {
    let first = if word.starts_with("ij") { 2 } else { word.chars().next().map_or(0, char::len_utf8) };
    word[..first].to_uppercase() + &word[first..]
}

/// The word without accents and with a plain apostrophe.
pub(crate) fn without_diacritics(word: &str) -> Cow<'_, str> {
    if word.is_ascii() && !word.contains('`') {
        return word.into();
    }
    let plain = |letter| if "’‘`´".contains(letter) { '\'' } else { letter };
    word.chars().map(plain).nfkd().filter(|&letter| !is_combining_mark(letter)).collect::<String>().into()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn syllables_open_and_close() {
        let pairs = [("boom", "bom"), ("bal", "ball"), ("brief", "briev"), ("tafel", "tafel")];
        for (word, stem) in pairs {
            assert_eq!(before_vowel(word)[0], stem);
            assert_eq!(at_word_end(stem)[0], word);
        }
        assert_eq!(before_vowel("officieel")[0], "officiël");
        assert_eq!(at_word_end("kopiër")[0], "kopieer");
    }

    #[test]
    fn clashing_vowels_get_a_diaeresis() {
        assert_eq!(join("ge", "eist"), "geëist");
        assert_eq!(join("zee", "en"), "zeeën");
        assert_eq!(join("mooi", "e"), "mooie");
    }
}
