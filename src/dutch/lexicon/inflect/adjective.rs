//! The inflection and the degrees of adjectives.

use super::{Forms, Inflector, Slot};
use crate::dutch::lexicon::spelling::{before_vowel, ends_short, ends_with_any, is_vowel, join, syllables};

pub(crate) fn decline(inflector: &Inflector, adjective: &str, forms: &mut Forms) {
    forms.fill(Slot::Positive, [adjective.to_owned()]);
    forms.fill_all(
        inflector.inherited(Slot::Positive, adjective, |modifier| ["on", "dood"].contains(&modifier)),
    );

    let stems = before_vowel(adjective);
    // Participles and names of materials: `open`, `gebroken`, `houten`.
    let in_en = adjective.ends_with("en") && ends_short(adjective) && syllables(adjective) > 1;
    let in_vowel =
        adjective.ends_with(is_vowel) && !ends_with_any(adjective, &["ai", "ei", "oi", "ui", "ee", "u"]);
    if in_en || in_vowel {
        forms.fill(Slot::PositiveE, [String::new()]);
    }
    forms.choose(Slot::PositiveE, stems.iter().map(|stem| join(stem, "e")).collect());
    forms.derive(Slot::PositiveN, Slot::PositiveE, |form| format!("{form}n"));

    let sibilant = ends_with_any(adjective, &["s", "sch", "x"]);
    forms.fill(Slot::Partitive, [if sibilant { adjective.to_owned() } else { format!("{adjective}s") }]);
    let comparative = match forms.get(Slot::PositiveE).first() {
        _ if adjective.ends_with('r') => format!("{adjective}der"),
        Some(inflected) => format!("{inflected}r"),
        None if adjective.ends_with('e') && !adjective.ends_with("oe") => format!("{adjective}r"),
        None if in_en => format!("{adjective}er"),
        None => join(adjective, "er"),
    };
    forms.fill(Slot::Comparative, [comparative]);
    forms.derive(Slot::ComparativeE, Slot::Comparative, |form| format!("{form}e"));
    forms.fill(
        Slot::Superlative,
        [format!("{adjective}{}", if adjective.ends_with('s') { "t" } else { "st" })],
    );
    forms.derive(Slot::SuperlativeE, Slot::Superlative, |form| format!("{form}e"));
}
