//! The changes of vowel that strong verbs have, from an infinitive to its other forms and back.

use crate::dutch::lexicon::inflect::AMBIGUOUS_PREFIXES;
use crate::dutch::lexicon::spelling::{UNSTRESSED_PREFIXES, is_vowel, syllables};
use crate::dutch::lexicon::{Paradigm, Slot};

/// The vowels of the infinitive, the past singular, the past plural and the participle, as they are written there.
const SERIES: [[&str; 4]; 17] = [
    ["ij", "ee", "e", "e"],     // bijten
    ["ie", "oo", "o", "o"],     // bieden
    ["ui", "oo", "o", "o"],     // buigen
    ["e", "oo", "o", "o"],      // wegen
    ["i", "o", "o", "o"],       // binden
    ["e", "o", "o", "o"],       // trekken
    ["e", "a", "a", "o"],       // nemen
    ["e", "a", "a", "e"],       // geven
    ["e", "ie", "ie", "o"],     // werpen
    ["a", "oe", "oe", "a"],     // dragen
    ["a", "ie", "ie", "a"],     // slapen
    ["a", "i", "i", "a"],       // vangen
    ["o", "ie", "ie", "o"],     // lopen
    ["oe", "ie", "ie", "oe"],   // roepen
    ["ou", "iel", "iel", "ou"], // houden
    ["i", "a", "a", "e"],       // bidden
    ["e", "ie", "ie", "e"],     // heffen
];
const SLOTS: [Slot; 3] = [Slot::PastSingular, Slot::PastPlural, Slot::Participle];

/// A stem as what comes before its last vowel, and the consonants after it.
fn around<'a>(stem: &'a str, vowel: &str) -> Option<(&'a str, &'a str)> {
    let (before, coda) = stem.rsplit_once(vowel)?;
    let is_whole = !before.ends_with(is_vowel) && !coda.contains(is_vowel) && !coda.starts_with('j');
    (is_whole && !coda.is_empty() && coda.is_ascii()).then_some((before, coda))
}

fn single(coda: &str) -> &str {
    if coda.len() == 2 && coda[..1] == coda[1..] { &coda[..1] } else { coda }
}

/// The past forms and the participle that a simple verb would have in each series that fits it.
pub(super) fn conjugations(verb: &str) -> impl Iterator<Item = Paradigm> {
    SERIES.iter().filter_map(move |[present, singular, plural, participle]| {
        let (before, coda) = around(verb.strip_suffix("en")?, present)?;
        // The series differ in whether the infinitive's vowel is long: *wegen* gives *woog*, and *gelden* gives *gold*.
        let fits = match (*present, *singular) {
            ("e", "oo") | ("a", "oe") | ("o" | "oe", _) => coda.len() == 1,
            ("e" | "i", "o") => coda.len() > 1,
            ("i", "a") => single(coda) != coda,
            _ => true,
        };
        let at_end = single(coda).replace('v', "f").replace('z', "s");
        // A vowel that turns long has one consonant after it: *vielen*, *baden*.
        let in_past = if plural.len() > 1 || *plural == "a" { single(coda) } else { coda };
        let in_participle = if [*present, *participle] == ["i", "e"] { single(coda) } else { coda };
        let mut prefixes = UNSTRESSED_PREFIXES.iter().chain(&AMBIGUOUS_PREFIXES);
        let has_prefix = syllables(before) > 0 && prefixes.any(|prefix| before.starts_with(prefix));
        let ge = if has_prefix { "" } else { "ge" };
        let forms = [
            format!("{before}{singular}{at_end}"),
            format!("{before}{plural}{in_past}en"),
            format!("{ge}{before}{participle}{in_participle}en"),
        ];
        fits.then(|| SLOTS.into_iter().zip(forms).collect())
    })
}

/// The infinitives that have this form in one of their [`conjugations`].
pub(super) fn infinitives(form: &str, slot: Slot) -> Vec<String> {
    let Some(column) = SLOTS.iter().position(|&own| own == slot) else { return Vec::new() };
    let stem = if slot == Slot::PastSingular { Some(form) } else { form.strip_suffix("en") };
    let without_ge = stem.and_then(|stem| stem.strip_prefix("ge")).filter(|_| slot == Slot::Participle);
    let mut verbs = Vec::new();
    for (stem, series) in stem.into_iter().chain(without_ge).flat_map(|stem| SERIES.map(|it| (stem, it))) {
        if let Some((before, coda)) = around(stem, series[column + 1]) {
            let codas = [coda.to_owned(), coda.repeat(2), coda.replace('f', "v").replace('s', "z")];
            verbs.extend(codas.map(|coda| format!("{before}{}{coda}en", series[0])));
        }
    }
    verbs.retain(|verb| conjugations(verb).any(|forms| forms[column].1 == form));
    verbs
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_series_leads_from_the_infinitive_to_each_form_and_back() {
        for row in [
            "drijven dreef dreven gedreven",
            "verkiezen verkoos verkozen verkozen",
            "winnen won wonnen gewonnen",
            "vallen viel vielen gevallen",
            "bidden bad baden gebeden",
            "genezen genas genazen genezen",
            "behouden behield behielden behouden",
        ] {
            let (verb, forms) = row.split_once(' ').unwrap();
            let paradigm: Paradigm = SLOTS.into_iter().zip(forms.split(' ').map(String::from)).collect();
            assert!(conjugations(verb).any(|own| own == paradigm), "{row}");
            assert!(
                paradigm.iter().all(|(slot, form)| infinitives(form, *slot).contains(&verb.into())),
                "{row}"
            );
        }
        assert_eq!(conjugations("zaaien").count() + infinitives("ë", Slot::PastSingular).len(), 0);
    }
}
