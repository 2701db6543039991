//! Plurals and diminutives.

use super::{Forms, Inflector, Slot};
use crate::dutch::lexicon::spelling::{
    before_vowel, ends_short, ends_unstressed, ends_with_any, is_vowel, join, syllables, without_prefixes,
};

pub(crate) fn decline(inflector: &Inflector, noun: &str, forms: &mut Forms) {
    forms.fill(Slot::Singular, [noun.to_owned()]);
    let evidence = forms.evidence;
    let is_modifier = |modifier: &str| {
        let is_word = |word: &str| word.len() > 2 && evidence(Slot::Singular, word) > 4;
        modifier.ends_with('-') || is_word(modifier) || modifier.strip_suffix('s').is_some_and(is_word)
    };
    forms.fill_all(inflector.inherited(Slot::Singular, noun, is_modifier));

    let candidates = plurals(noun);
    let score = |form: &String| evidence(Slot::Plural, form);
    // Many nouns in -e and -ie have both plurals: `gemeenten`, `gemeentes`.
    if noun.ends_with('e') && candidates.iter().filter(|form| score(form) > 2).count() > 1 {
        forms.fill(Slot::Plural, candidates.iter().filter(|form| score(form) > 2).cloned());
    }
    forms.choose(Slot::Plural, candidates);
    forms.choose(Slot::Diminutive, diminutives(noun));
    forms.derive(Slot::DiminutivePlural, Slot::Diminutive, |form| format!("{form}s"));
}

fn is_abbreviation(noun: &str) -> bool {
    syllables(noun) == 0 || !noun.ends_with(char::is_lowercase)
}

/// The plurals that a noun can have, likeliest first.
fn plurals(noun: &str) -> Vec<String> {
    let with = |ending: &str| format!("{noun}{ending}");
    let replacing = |old: &str, new: &str| noun.strip_suffix(old).map(|stem| format!("{stem}{new}"));
    let with_en = || before_vowel(noun).into_iter().map(|stem| join(&stem, "en"));
    let is_long = syllables(without_prefixes(noun)) > 1;
    if let Some(plural) = replacing("heid", "heden").or(replacing("icus", "ici")) {
        vec![plural]
    } else if is_abbreviation(noun) {
        vec![with(if noun.ends_with(['s', 'x']) { "'en" } else { "'s" })]
    } else if noun.ends_with("um") && is_long {
        replacing("um", "a").into_iter().chain([with("s")]).collect()
    } else if noun.ends_with("ee")
        || (noun.ends_with("ie") && (!is_long || ends_with_any(noun, &["gie", "fie", "rie"])))
    {
        vec![with("ën"), with("s")]
    } else if noun.ends_with("ie") {
        vec![with("s"), with("ën"), format!("{}ën", &noun[..noun.len() - 1])]
    } else if ends_with_any(noun, &["de", "te"]) {
        vec![with("n"), with("s")]
    } else if ends_with_any(noun, &["je", "é", "eau", "ay", "ey", "oy"]) {
        vec![with("s")]
    } else if noun.ends_with('e') && !noun.ends_with("oe") {
        vec![with("s"), with("n")]
    } else if noun.ends_with(is_vowel) && !ends_with_any(noun, &["ai", "ei", "oi", "ui", "oe", "ou", "eu"]) {
        vec![with("'s")]
    } else if ends_unstressed(noun)
        || (is_long && ends_with_any(noun, &["eur", "ier", "aar", "or", "oon", "air"]))
    {
        [with("s")].into_iter().chain(with_en()).collect()
    } else if noun.ends_with(['s', 'x']) {
        with_en().collect()
    } else {
        with_en().chain([with("s")]).collect()
    }
}

fn diminutives(noun: &str) -> Vec<String> {
    let with = |ending: &str| format!("{noun}{ending}");
    let last = noun.chars().last().unwrap_or_default();
    let after_consonant = noun.chars().rev().nth(1).is_some_and(|letter| !is_vowel(letter));
    match last {
        's' | 'f' | 'x' if is_abbreviation(noun) => vec![with("'je")],
        _ if is_abbreviation(noun) => vec![with("'tje")],
        'a' | 'o' | 'u' if after_consonant => vec![with(&format!("{last}tje"))],
        'i' if after_consonant => vec![with("etje")],
        'y' if after_consonant => vec![with("'tje")],
        'é' => vec![format!("{}eetje", noun.trim_end_matches('é'))],
        'g' if noun.ends_with("ing") && syllables(noun) == 2 => {
            vec![format!("{}kje", &noun[..noun.len() - 1]), with("etje")]
        }
        'g' if noun.ends_with("ng") => vec![with("etje")],
        'l' | 'm' | 'n' | 'r' if ends_short(noun) && !ends_unstressed(noun) => {
            vec![with(&format!("{last}etje")), with(if last == 'm' { "pje" } else { "tje" })]
        }
        'm' => vec![with("pje")],
        'l' | 'n' | 'r' | 'w' | 'j' => vec![with("tje")],
        _ if is_vowel(last) => vec![with("tje")],
        _ => vec![with("je")],
    }
}
