//! Conjugation.

use super::{Forms, Inflector, Slot, best};
use crate::dutch::lexicon::spelling::{
    UNSTRESSED_PREFIXES, at_word_end, before_vowel, can_start_word, ends_with_any, is_vowel, join, syllables,
    without_prefixes,
};

/// Prefixes that are unstressed and inseparable in some verbs, and particles in others.
pub(crate) const AMBIGUOUS_PREFIXES: [&str; 10] =
    ["achter", "onder", "over", "door", "voor", "weer", "aan", "mis", "vol", "om"];

pub(crate) fn conjugate(inflector: &Inflector, verb: &str, forms: &mut Forms) {
    if let Some((particle, simple)) = verb.rsplit_once('_') {
        let particle = particle.replace('_', "");
        let outer = forms.evidence;
        let evidence = |slot, form: &str| outer(slot, form).max(outer(slot, &format!("{particle}{form}")));
        let mut inner = Forms { paradigm: Vec::new(), evidence: &evidence };
        conjugate(inflector, simple, &mut inner);
        inner.paradigm.retain(|(_, form)| !form.is_empty());
        forms.fill_all(
            inner.paradigm.into_iter().map(|(slot, form)| (slot, particle.clone() + &form)).collect(),
        );
        return;
    }
    forms.fill(Slot::Infinitive, [verb.to_owned()]);
    let raw_stem = verb.strip_suffix("en").or(verb.strip_suffix("ën")).unwrap_or(verb.trim_end_matches('n'));
    let stem = forms.get(Slot::Stem).into_iter().next().unwrap_or_else(|| stem_of(verb, raw_stem, forms));
    let given_past = forms.get(Slot::PastSingular).into_iter().find(|past| past.starts_with(&stem));
    let given_dental = given_past.and_then(|past| past.strip_suffix('e')?.chars().last());
    let dental = given_dental.unwrap_or(dental_after(raw_stem.trim_end_matches('\'')));
    fill_strong(inflector, verb, &format!("{stem}{dental}e"), forms);

    forms.fill(Slot::Stem, [stem.clone()]);
    // CGN tags `zit` as a stem in every person.
    forms.fill(Slot::PresentT, (!stem.ends_with('t')).then(|| with_consonant(&stem, 't')));
    let dental = best(vec![dental, if dental == 't' { 'd' } else { 't' }], |&other| {
        let is_doubtful = raw_stem.ends_with(['f', 's', 'g', 'j']) || other == dental;
        if is_doubtful { (forms.evidence)(Slot::PastSingular, &format!("{stem}{other}e")) } else { 0 }
    });
    let dental = dental.unwrap_or('d');
    forms.fill(Slot::PastSingular, [with_consonant(&stem, dental) + "e"]);
    forms.derive(Slot::PastPlural, Slot::PastSingular, |past| format!("{past}n"));
    let bare = if stem.ends_with(dental) { stem.clone() } else { with_consonant(&stem, dental) };
    forms.fill(Slot::Participle, [weak_participle(inflector, verb, &bare, forms)]);

    let without_n = |form: &str| form.strip_suffix('n').unwrap_or(form).to_owned();
    let subjunctives = forms.get(Slot::PastPlural).into_iter().filter(|past| !past.starts_with(&stem));
    let present = if verb.ends_with("en") && syllables(verb) > 1 { without_n(verb) } else { stem.clone() };
    forms.fill(Slot::Subjunctive, subjunctives.map(|past| without_n(&past)).chain([present]));
    forms.derive(Slot::ParticipleE, Slot::Participle, |participle| match participle {
        _ if participle.ends_with("en") => format!("{participle}e"),
        _ => before_vowel(participle).swap_remove(0) + "e",
    });
    forms.derive(Slot::ParticipleN, Slot::ParticipleE, |form| format!("{form}n"));
    forms.fill(Slot::PresentParticiple, [format!("{verb}d")]);
    forms.derive(Slot::PresentParticipleE, Slot::PresentParticiple, |form| format!("{form}e"));
    forms.derive(Slot::PresentParticipleN, Slot::PresentParticipleE, |form| format!("{form}n"));
}

/// The first letter of the weak past ending: `t` after a voiceless sound.
fn dental_after(raw_stem: &str) -> char {
    if ends_with_any(raw_stem, &["t", "k", "f", "s", "ch", "p", "x", "sh", "c", "sj"]) { 't' } else { 'd' }
}

fn with_consonant(stem: &str, consonant: char) -> String {
    let joint = match () {
        // An abbreviation: `sms't`.
        () if syllables(stem) == 0 => "'",
        () if stem.ends_with('a') && !stem.ends_with("aa") => "a",
        () => "",
    };
    format!("{stem}{joint}{consonant}")
}

fn stem_of(verb: &str, raw_stem: &str, forms: &Forms) -> String {
    if let Some(abbreviation) = verb.strip_suffix("'en") {
        return abbreviation.to_owned();
    }
    if verb.ends_with("aan") {
        return verb[..verb.len() - 2].to_owned();
    }
    if syllables(raw_stem) == 0 || ends_with_any(verb, &["doen", "zien"]) {
        return verb.strip_suffix('n').unwrap_or(verb).to_owned();
    }
    if verb.ends_with("iën") {
        return format!("{raw_stem}e");
    }
    let mut stems = at_word_end(raw_stem);
    if let [first, second] = &stems[..] {
        let (short, long) = if first.len() < second.len() { (first, second) } else { (second, first) };
        let is_schwa =
            long.len() > raw_stem.len() - usize::from(raw_stem.contains('ë')) && has_schwa(raw_stem);
        let is_open = long != raw_stem;
        if is_open && ends_with_any(raw_stem, &["el", "er", "en", "em", "ër"]) && syllables(raw_stem) > 1 {
            stems =
                if is_schwa { vec![short.clone(), long.clone()] } else { vec![long.clone(), short.clone()] };
        } else {
            stems.truncate(1);
        }
    }
    let attested = |stem: &String| {
        let cells =
            [(Slot::PresentT, "", "t"), (Slot::PastSingular, "", "de"), (Slot::Participle, "ge", "d")];
        let form = |(slot, before, after)| (forms.evidence)(slot, &format!("{before}{stem}{after}"));
        cells.into_iter().chain([(Slot::Participle, "", "d")]).map(form).sum()
    };
    best(stems, attested).unwrap_or_default()
}

/// Whether the last `e` of a stem is unstressed: so in `wandel` and `luister`, not in `verdel` and `studer`.
fn has_schwa(raw_stem: &str) -> bool {
    let after_prefix = AMBIGUOUS_PREFIXES.iter().find_map(|prefix| raw_stem.strip_prefix(prefix));
    let root = without_prefixes(after_prefix.filter(|rest| syllables(rest) > 0).unwrap_or(raw_stem));
    if syllables(root) < 2 || root.ends_with("ër") {
        return false;
    }
    let Some(before) = root.strip_suffix("er") else { return true };
    // Loans in stressed -eren outnumber native verbs, which have one syllable of a native shape before it.
    const NATIVE: [&str; 27] = [
        "bb", "dd", "gg", "kk", "mm", "pp", "tt", "ff", "nd", "ld", "nk", "ng", "mp", "lt", "st", "cht",
        "ijz", "ijv", "uiv", "uig", "eig", "eut", "oed", "oet", "ad", "ov", "ak",
    ];
    syllables(before) == 1 && !before.contains(['q', 'x', 'y']) && ends_with_any(before, &NATIVE)
}

/// Takes over the written forms of the verb, or of the strong verb that it has behind a prefix.
fn fill_strong(inflector: &Inflector, verb: &str, weak_past: &str, forms: &mut Forms) {
    if let Some(own) = inflector.irregular_forms(Slot::Infinitive, verb) {
        return forms.fill_all(own.clone());
    }
    let is_prefix =
        |prefix: &str| UNSTRESSED_PREFIXES.contains(&prefix) || AMBIGUOUS_PREFIXES.contains(&prefix);
    for (at, _) in verb.char_indices().skip(2) {
        let (prefix, simple) = verb.split_at(at);
        let is_inseparable = is_prefix(prefix) || prefix.strip_prefix("ver").is_some_and(is_prefix);
        if !is_inseparable && !inflector.particles.iter().any(|particle| particle == prefix) {
            continue;
        }
        let Some(strong) = inflector.irregular_forms(Slot::Infinitive, simple) else { continue };
        let attach = |(slot, form): &(Slot, String)| {
            // The `ge` of `genoten` is part of the verb; that of `gegeven` is not.
            let is_own_ge = simple.starts_with("ge") && !form.starts_with("geg");
            let has_ge = *slot == Slot::Participle && is_inseparable && !is_own_ge;
            let form = form.strip_prefix("ge").filter(|_| has_ge).unwrap_or(form);
            (*slot, if form.is_empty() { String::new() } else { format!("{prefix}{form}") })
        };
        let all: Vec<_> = strong.iter().map(attach).collect();
        // Of rival forms, such as `pleegde` and `placht`, a derived verb may have only one.
        let is_attested = |(slot, form): &(Slot, String)| (forms.evidence)(*slot, form) > 0;
        let is_kept = |own: &&(Slot, String)| {
            is_attested(own) || !all.iter().any(|rival| rival.0 == own.0 && is_attested(rival))
        };
        let strong: Vec<_> = all.iter().filter(is_kept).cloned().collect();
        let pasts = strong.iter().filter(|(slot, _)| *slot == Slot::PastSingular);
        let attested = pasts.map(|(slot, form)| (forms.evidence)(*slot, form)).max().unwrap_or(0);
        if attested > 0 || (forms.evidence)(Slot::PastSingular, weak_past) == 0 {
            forms.fill_all(strong);
        }
        return;
    }
}

fn weak_participle(inflector: &Inflector, verb: &str, bare: &str, forms: &Forms) -> String {
    let attested = |form: &String| (forms.evidence)(Slot::Participle, form) > 0;
    let with_ge = if verb.ends_with("'en") { format!("ge-{bare}") } else { join("ge", bare) };
    if attested(&with_ge) {
        return with_ge;
    }
    let is_verb = |rest: &str| syllables(rest) > 1 && can_start_word(rest);
    let has_prefix = |prefix: &&str| {
        // In `bedelen` and `ergeren` all that follows the supposed prefix is unstressed.
        let is_ending = |rest: &str| {
            ["elen", "eren", "enen", "igen"].contains(&rest.trim_start_matches(|c| !is_vowel(c)))
        };
        let is_loan = |rest: &str| *prefix == "ge" && rest.ends_with("eren") && syllables(rest) > 3;
        verb.strip_prefix(prefix).is_some_and(|rest| {
            is_verb(rest) && !is_loan(rest) && !(is_ending(rest) && rest.starts_with(is_vowel))
        })
    };
    if UNSTRESSED_PREFIXES.iter().chain(&AMBIGUOUS_PREFIXES).any(has_prefix) {
        return bare.to_owned();
    }
    let split = |particle: &String| Some(format!("{particle}{}", join("ge", bare.strip_prefix(particle)?)));
    inflector.particles.iter().filter_map(split).find(attested).unwrap_or(with_ge)
}
