//! Lemmas as a dictionary writes them.

use super::inflect::Slot;
use super::spelling::{is_all_capitals, is_capitalised, lowercase};

/// A head starts at most this many bytes before the place that it would have without an ending.
const LONGEST_ENDING: usize = 7;

/// The dictionary form of a word whose lemma by Lassy's convention is known: `opbellen` for `op_bellen`, and
/// `beroepsopleiding` for `beroep_opleiding`. Linking sounds and hyphens come from the word itself.
pub(crate) fn plain_lemma(form: &str, lemma: &str, tag: &str) -> String {
    let Some((modifiers, head)) = lemma.rsplit_once('_').filter(|_| !form.contains('_')) else {
        // Lassy files these possessives under the personal pronoun.
        let is_possessive = tag.starts_with("VNW(bez") && matches!(lemma, "jou" | "u");
        return if is_possessive { format!("{lemma}w") } else { lemma.to_owned() };
    };
    // Capitals that are only due to the word's place or to emphasis go.
    let cased = match () {
        () if !lemma.contains(char::is_uppercase) => lowercase(form).into_owned(),
        () if is_capitalised(lemma) || is_all_capitals(form) => form.to_owned(),
        () => form.chars().take(1).flat_map(char::to_lowercase).chain(form.chars().skip(1)).collect(),
    };
    match Slot::of(tag) {
        // There is no verb `onopmerken`: the participle is the dictionary form.
        Some(slot) if slot < Slot::Singular && lemma.starts_with("on_") => {
            let plain = super::inflect::dictionary_forms(&cased, Slot::PositiveE).into_iter().next();
            plain.filter(|_| tag.contains("met-e")).unwrap_or(cased)
        }
        Some(slot) if slot < Slot::Singular => joined(&modifiers.replace('_', ""), head),
        _ => match head_start(&cased, head) {
            Some(at) => format!("{}{head}", &cased[..at]),
            None => lemma.split('_').fold(String::new(), |start, part| joined(&start, part)),
        },
    }
}

/// With a hyphen where two vowels would read as one: `mee-eten`.
pub(crate) fn joined(left: &str, right: &str) -> String {
    const CLASHES: [&str; 13] =
        ["aa", "ae", "ai", "au", "ee", "ei", "eu", "ie", "oe", "oi", "oo", "ou", "ui"];
    let seam: String = left.chars().last().into_iter().chain(right.chars().next()).collect();
    format!("{left}{}{right}", if CLASHES.contains(&&*seam) { "-" } else { "" })
}

/// Where the inflected form of `head` starts in a compound.
fn head_start(form: &str, head: &str) -> Option<usize> {
    let shared = |at: usize| {
        form[at..]
            .chars()
            .zip(head.chars())
            .take_while(|(own, other)| own.eq_ignore_ascii_case(other))
            .count()
    };
    let uninflected = form.len().saturating_sub(head.len());
    let places = uninflected.saturating_sub(LONGEST_ENDING).max(1)..=uninflected + 2;
    let places = places.filter(|&at| at < form.len() && form.is_char_boundary(at));
    // An inflected form is seldom shorter than its lemma.
    places.max_by_key(|&at| (shared(at), at <= uninflected, at)).filter(|&at| shared(at) > 0)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn linking_sounds_and_hyphens_stay_and_endings_go() {
        let (plural, finite) = ("N(soort,mv,basis)", "WW(pv,tgw,met-t)");
        for (form, lemma, tag, plain) in [
            ("Beroepsopleidingen", "beroep_opleiding", plural, "beroepsopleiding"),
            ("gemeenteraadsleden", "gemeente_raad_lid", plural, "gemeenteraadslid"),
            ("zonnebloempjes", "zon_bloem", "N(soort,mv,dim)", "zonnebloem"),
            ("EU-landen", "EU_land", plural, "EU-land"),
            ("Oud-EU-ministers", "oud_EU_minister", plural, "oud-EU-minister"),
            ("geluidstechnici", "geluid_technicus", plural, "geluidstechnicus"),
            ("belt", "op_bellen", finite, "opbellen"),
            ("eet", "mee_eten", finite, "mee-eten"),
            ("onopgemerkte", "on_op_merken", "WW(vd,prenom,met-e)", "onopgemerkt"),
            ("uw", "u", "VNW(bez,det,stan,vol,2,getal,prenom,zonder,agr)", "uw"),
            ("snake_case", "snake_case", plural, "snake_case"),
        ] {
            assert_eq!(plain_lemma(form, lemma, tag), plain);
        }
    }
}
