//! From an inflected form to the dictionary forms that regular rules could have made it from.

use super::Slot;
use crate::dutch::lexicon::spelling::{
    at_word_end, before_vowel, ends_short, ends_unstressed, ends_with_any, is_vowel, join, syllables,
};

/// The candidates, likeliest first. The form itself is among them only if the cell has no ending.
pub(crate) fn dictionary_forms(form: &str, slot: Slot) -> Vec<String> {
    let without = |endings: &[&str]| -> Vec<String> {
        let stems = endings.iter().filter_map(|ending| form.strip_suffix(ending));
        stems.filter(|stem| stem.len() > 1).map(str::to_owned).collect()
    };
    let closed =
        |endings: &[&str]| without(endings).iter().flat_map(|stem| at_word_end(stem)).collect::<Vec<_>>();
    let then =
        |forms: Vec<String>, slot| forms.iter().flat_map(|form| dictionary_forms(form, slot)).collect();
    match slot {
        Slot::Singular | Slot::Positive | Slot::Infinitive => vec![form.to_owned()],
        Slot::Plural => singulars(form),
        Slot::Diminutive => undiminished(form),
        Slot::DiminutivePlural => then(without(&["s"]), Slot::Diminutive),
        Slot::PositiveE => closed(&["e", "ë"]),
        Slot::PositiveN => then(without(&["n"]), Slot::PositiveE),
        Slot::Partitive if form.ends_with("ers") => {
            [without(&["s"]), dictionary_forms(form, Slot::Comparative)].concat()
        }
        Slot::Partitive => without(&["s", ""]),
        Slot::Comparative if form.ends_with("ers") => then(without(&["s"]), Slot::Comparative),
        Slot::Comparative if form.ends_with("rder") => without(&["der", "er"]),
        Slot::Comparative => [closed(&["er", "ër"]), without(&["r"])].concat(),
        Slot::ComparativeE => then(without(&["e", "en"]), Slot::Comparative),
        Slot::Superlative => without(&["st", "t"]),
        Slot::SuperlativeE => then(without(&["e", "en"]), Slot::Superlative),
        Slot::Stem => infinitives(form),
        Slot::PresentT => then(without(&["t", ""]), Slot::Stem),
        Slot::PastSingular => then(without(&["de", "te"]), Slot::Stem),
        Slot::PastPlural => then(without(&["den", "ten"]), Slot::Stem),
        Slot::Subjunctive => vec![format!("{form}n")],
        Slot::Participle => {
            let rest =
                form.strip_prefix("ge-").or(form.strip_prefix("ge").filter(|rest| syllables(rest) > 0));
            let plain = |rest: &str| match rest.chars().next() {
                Some('ë') => rest.replacen('ë', "e", 1),
                Some('ï') => rest.replacen('ï', "i", 1),
                Some('ü') => rest.replacen('ü', "u", 1),
                _ => rest.to_owned(),
            };
            let stems = |bare: String| match bare.strip_suffix(['d', 't']) {
                _ if bare.ends_with("en") => vec![bare],
                Some(stem) if keeps_final_e(stem) => [infinitives(stem), infinitives(&bare)].concat(),
                Some(stem) if stem.ends_with(is_vowel) && !stem.ends_with('i') => {
                    [infinitives(&bare), infinitives(stem)].concat()
                }
                Some(stem) => [infinitives(stem), infinitives(&bare)].concat(),
                None => Vec::new(),
            };
            rest.map(plain).into_iter().chain([form.to_owned()]).flat_map(stems).collect()
        }
        Slot::ParticipleE => then(closed(&["e"]), Slot::Participle),
        Slot::ParticipleN => then(without(&["n"]), Slot::ParticipleE),
        Slot::PresentParticiple => without(&["d"]),
        Slot::PresentParticipleE => without(&["de"]),
        Slot::PresentParticipleN => without(&["den"]),
    }
}

/// Whether a stem is like `swipe`, `barbecue` or `ruzie`.
fn keeps_final_e(stem: &str) -> bool {
    stem.ends_with('e') && syllables(stem) > 1 && !ends_with_any(stem, &["ee", "oe"])
}

fn infinitives(stem: &str) -> Vec<String> {
    match stem.strip_suffix('e').filter(|_| keeps_final_e(stem)) {
        Some(rest) if rest.ends_with('i') => vec![format!("{rest}ën")],
        Some(rest) if rest.ends_with('u') => vec![format!("{stem}ën")],
        Some(_) => vec![format!("{stem}n")],
        None if syllables(stem) == 0 && !stem.ends_with('\'') => vec![format!("{stem}'en")],
        None => before_vowel(stem).iter().map(|stem| join(stem, "en")).collect(),
    }
}

fn singulars(plural: &str) -> Vec<String> {
    const REPLACEMENTS: [(&str, &str); 10] = [
        ("heden", "heid"),
        ("'s", ""),
        ("’s", ""),
        ("s", ""),
        ("ieën", "ie"),
        ("eeën", "ee"),
        ("iën", "ie"),
        ("ici", "icus"),
        ("a", "um"),
        ("i", "us"),
    ];
    let replace = |(old, new): &(&str, &str)| Some(format!("{}{new}", plural.strip_suffix(old)?));
    let mut singulars: Vec<String> = REPLACEMENTS.iter().find_map(replace).into_iter().collect();
    if let Some(abbreviation) = plural.strip_suffix("'en") {
        singulars.push(abbreviation.to_owned());
    } else if let Some(stem) = plural.strip_suffix("en").filter(|_| !plural.ends_with("heden")) {
        singulars.extend(at_word_end(stem));
        singulars.push(format!("{stem}e"));
        if stem.ends_with("or") {
            singulars.insert(0, stem.to_owned());
        }
    }
    singulars.retain(|singular| singular.len() > 1);
    singulars
}

/// `boom` and `bezem` do, but `kam` takes `-etje`.
fn takes_pje(noun: &str) -> bool {
    !ends_short(noun) || ends_unstressed(noun)
}

fn undiminished(form: &str) -> Vec<String> {
    let Some(stem) = form.strip_suffix("je").filter(|stem| stem.len() > 2) else { return Vec::new() };
    if let Some(abbreviation) = stem.strip_suffix('\'') {
        return vec![abbreviation.to_owned()];
    }
    let mut nouns = Vec::new();
    if let Some(before) = stem.strip_suffix("et").filter(|before| !before.ends_with(is_vowel)) {
        let closed =
            at_word_end(before).into_iter().filter(|noun| noun.len() < before.len() || noun.ends_with("ng"));
        nouns.extend(closed);
    }
    if let Some(before) = stem.strip_suffix("'t") {
        nouns.push(before.to_owned());
    } else if let Some(before) = stem.strip_suffix("ink") {
        nouns.push(format!("{before}ing"));
    } else if stem.ends_with("mp") && takes_pje(&stem[..stem.len() - 1]) {
        nouns.push(stem[..stem.len() - 1].to_owned());
    }
    let before_t =
        stem.strip_suffix('t').filter(|before| before.ends_with(|c| is_vowel(c) || "lnrwj".contains(c)));
    match before_t {
        Some(before) if ends_with_any(before, &["aa", "oo", "uu"]) => {
            nouns.extend([stem, &before[..before.len() - 1]].map(str::to_owned));
        }
        Some(before) => nouns.extend([before, stem].map(str::to_owned)),
        None => nouns.push(stem.to_owned()),
    }
    // `bezem` only seems to be a prefix and a stressed syllable.
    if stem.ends_with("emp") && !takes_pje(&stem[..stem.len() - 1]) {
        nouns.push(stem[..stem.len() - 1].to_owned());
    }
    // `cafeetje`, `taxietje` and `bloemetje`.
    match stem.strip_suffix("et") {
        Some(before) if before.ends_with('e') => nouns.push(format!("{}é", &before[..before.len() - 1])),
        Some(before) if before.ends_with(['i', 'l', 'm', 'n', 'r']) => nouns.push(before.to_owned()),
        _ => {}
    }
    nouns
}
