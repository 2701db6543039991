//! The Dutch words that shape a graph, and the class and lemma under which a word enters it.

use super::graph::Class;
use crate::base::tree::{EntityClass, Word, part_of_speech};

/// With a verbal complement, these add only tense, voice or aspect.
pub(super) const AUXILIARIES: [&str; 10] =
    ["zijn", "hebben", "worden", "zullen", "gaan", "blijven", "staan", "zitten", "liggen", "krijgen"];
pub(super) const COPULAS: [&str; 4] = ["zijn", "worden", "blijven", "blijken"];
pub(super) const NEGATIONS: [&str; 7] =
    ["niet", "geen", "nooit", "nergens", "nimmer", "geenszins", "evenmin"];
/// Each with the word that it is the negation of.
pub(super) const NEGATIVE_PRONOUNS: [(&str, &str); 3] =
    [("niemand", "iemand"), ("niets", "iets"), ("niks", "iets")];
/// Verbs that say that their complement does not happen.
pub(super) const DENYING_VERBS: [&str; 6] =
    ["weigeren", "ontkennen", "verhinderen", "beletten", "verzuimen", "na_laten"];
/// In *een groep mensen* it is the people who act.
pub(super) const MEASURES: [&str; 13] = [
    "groep",
    "stuk",
    "paar",
    "aantal",
    "stel",
    "beetje",
    "hoop",
    "menigte",
    "soort",
    "tiental",
    "honderdtal",
    "miljoen",
    "miljard",
];
const EMPTY_ADVERBS: [&str; 4] = ["er", "ook", "wel", "toch"];
/// Prepositions that change their form after *waar* and *er*.
pub(super) const STRANDED_FORMS: [(&str, &str); 2] = [("mee", "met"), ("toe", "tot")];
pub(super) const AGENT_PREPOSITION: &str = "door";
pub(super) const WITHOUT: &str = "zonder";
pub(super) const LACKING_SUFFIX: &str = "loos";
/// To deny one of these of a clause is to deny the clause: *het is niet waar dat*.
pub(super) const TRUTH_WORDS: [&str; 3] = ["waar", "zo", "juist"];
/// Who is not one of these does not do what follows.
pub(super) const DOING_WORDS: [&str; 2] = ["bezig", "bereid"];
/// In the order of their values.
const NUMERALS: [&str; 21] = [
    "nul",
    "één",
    "twee",
    "drie",
    "vier",
    "vijf",
    "zes",
    "zeven",
    "acht",
    "negen",
    "tien",
    "elf",
    "twaalf",
    "dertien",
    "veertien",
    "vijftien",
    "zestien",
    "zeventien",
    "achttien",
    "negentien",
    "twintig",
];
/// Prepositions that also say where by themselves.
const PLACE_WORDS: [&str; 4] = ["binnen", "buiten", "boven", "beneden"];

/// In lower case. A small number is written in digits, so that *drie* matches *3*.
pub(super) fn lemma_of(word: &Word) -> String {
    let lemma = if word.lemma.is_empty() { &word.form } else { &word.lemma }.to_lowercase();
    let value = NUMERALS.iter().position(|numeral| word.postag.starts_with("TW(hoofd") && *numeral == lemma);
    value.map_or(lemma, |value| value.to_string())
}

/// `None` for a function word. A word without a tag is taken for a noun.
pub(super) fn class_of(word: &Word, lemma: &str) -> Option<Class> {
    let has = |feature: &str| word.postag.contains(feature);
    let is_entity = word.entity.is_some_and(|mark| mark.class != EntityClass::Miscellaneous);
    Some(match part_of_speech(&word.postag) {
        _ if !lemma.contains(char::is_alphanumeric) => return None,
        "n" | "spec" if has("eigen") || is_entity => Class::Name,
        "n" | "spec" | "na" => Class::Noun,
        "ww" => Class::Verb,
        "adj" => Class::Adjective,
        "tw" => Class::Number,
        "bw" if !EMPTY_ADVERBS.contains(&lemma) => Class::Adverb,
        "vz" if has("(fin") && PLACE_WORDS.contains(&lemma) => Class::Adverb,
        "vnw" if has("(pers,") || has("(onbep,pron") => Class::Pronoun,
        _ => return None,
    })
}

pub(super) fn is_negative(word: &Word) -> bool {
    let lemma = lemma_of(word);
    NEGATIONS.contains(&&*lemma) || NEGATIVE_PRONOUNS.iter().any(|(negative, _)| *negative == lemma)
}
