//! Adjectives and adverbs.

use super::{Entry, Site};

pub(super) fn uninflected_adjective(class: &str, inflection: &str) -> Entry {
    adjective_entry(class, inflection, "base", "adj")
}

fn adjective_entry(class: &str, inflection: &str, degree: &str, verb_form: &str) -> Entry {
    let lcat = match verb_form {
        "psp" => "ppart",
        "gerund" => "ppres",
        _ => "ap",
    };
    let entry = Entry::new("adj", lcat, format!("adjective({class})"));
    entry.with("infl", inflection).with("aform", degree).with("vform", verb_form)
}

/// An adjective, or a participle used as one.
pub(super) fn adjective(word: &Site) -> Entry {
    let tag = word.tag;
    let degree = tag.choose(&[("comp", "compar"), ("sup", "super")]).unwrap_or("base");
    if tag.has("mv-n") {
        let entry = Entry::new("adj", "np", "nominalized_adjective").with("special", "a_noun");
        return entry.with("aform", degree).with("num", "pl").with("rnum", "pl");
    }
    if tag.has("met-s") {
        let inflection = if degree == "compar" { "er" } else { "no_e" };
        let entry = Entry::new("adj", "ap", format!("post_adjective({inflection})")).with("iets", "true");
        return entry.with("special", "iets").with("aform", degree);
    }
    let inflected = tag.has("met-e");
    let never_inflects = word.form.ends_with("en") && word.form.len() > 5 && !word.form.ends_with("een");
    let verb_form = tag.choose(&[("vd", "psp"), ("od", "gerund")]).unwrap_or("adj");
    let (class, inflection) = match (verb_form, degree, inflected) {
        _ if word.lemma == "laat" && degree == "super" && inflected => {
            return Entry::new("num", "ap", "number(rang)");
        }
        _ if word.lemma == "heel" && tag.has("vrij") => return special_adverb("intensifier", "intensifier"),
        ("psp", _, true) => ("ge_e", "e"),
        ("psp", ..) if never_inflects => ("ge_both(adv)", "both"),
        ("psp", ..) => ("ge_no_e(adv)", "no_e"),
        ("gerund", _, true) => ("ende(padv)", "e"),
        ("gerund", ..) => ("end(both)", "no_e"),
        (_, "compar", true) => ("ere", "e"),
        (_, "compar", false) => ("er(adv)", "no_e"),
        (_, "super", true) => ("ste", "e"),
        (_, "super", false) => ("st(adv)", "no_e"),
        (_, _, true) => ("e", "e"),
        _ if never_inflects => ("both(adv)", "both"),
        _ => ("no_e(adv)", "no_e"),
    };
    adjective_entry(class, inflection, degree, verb_form)
}

/// *Veel*, *weinig* and their degrees.
pub(super) fn quantity(word: &Site) -> Entry {
    match (word.tag.choose(&[("comp", "compar"), ("sup", "super")]), word.tag.has("met-e")) {
        (Some("compar"), false) => adjective_entry("meer", "meer", "compar", "adj"),
        (None, false) => uninflected_adjective("no_e(odet_adv)", "no_e"),
        _ => adjective(word),
    }
}

fn special_adverb(frame: &str, special: &str) -> Entry {
    Entry::new("adv", "advp", frame).with("special", special)
}

pub(super) fn adverb(word: &Site) -> Entry {
    let lemma = word.lemma;
    if let Some((pronoun, preposition)) = pronominal_adverb(lemma) {
        let kind = if pronoun == "waar" { "waar" } else { "er" };
        return Entry::new("pp", "pp", format!("{kind}_adverb({preposition})")).with("special", kind);
    }
    if let Some(marker) =
        word.dependent("obcomp").map(|complement| word.lemma_of(complement)).filter(|&it| it == "als")
    {
        return Entry::new("adv", "advp", format!("comp_adverb({marker})")).with("comparative", marker);
    }
    let modifies_phrase =
        word.rel == "mod" && matches!(word.mother_cat, "np" | "pp" | "cp" | "detp" | "advp");
    match lemma {
        "er" => special_adverb("er_vp_adverb", "er"),
        "hier" | "daar" | "overal" | "ergens" | "nergens" => special_adverb("er_loc_adverb", "er_loc"),
        "waar" => special_adverb("er_wh_loc_adverb", "er_loc").with("wh", "ywh"),
        "wanneer" => special_adverb("wh_tmp_adverb", "tmp").with("wh", "ywh"),
        "hoe" => Entry::new("adj", "ap", "wh_adjective").with("wh", "ywh"),
        "te" => special_adverb("intensifier", "intensifier"),
        "zelf" | "allemaal" | "allebei" => special_adverb("predm_adverb", "predm"),
        "wel" | "tegelijk" | "tegelijkertijd" | "zo" => uninflected_adjective("pred(adv)", "pred"),
        "ook" | "nog" | "al" | "alleen" | "slechts" | "zelfs" | "vooral" | "pas" | "juist" | "ongeveer"
        | "bijna" | "maar" | "niet" | "net"
            if modifies_phrase =>
        {
            Entry::new("adv", "advp", "modal_adverb").with("sc", "modal")
        }
        "geleden" => Entry::new("adj", "ap", "pred_np_me_adjective(tmpadv)").with("sc", "pred_np_me"),
        "alleen" => uninflected_adjective("pred(both)", "pred"),
        "nu" | "dan" | "toen" | "gisteren" | "vandaag" | "morgen" | "eens" | "nooit" | "ooit" | "straks"
        | "vanavond" | "vanochtend" | "vanmorgen" | "vanmiddag" | "vannacht" | "gisteravond" | "thans"
        | "destijds" | "onlangs" | "binnenkort" | "sindsdien" | "voortaan" | "meteen" | "soms" => {
            special_adverb("tmp_adverb", "tmp")
        }
        "ook" | "misschien" | "dus" | "altijd" | "bijvoorbeeld" | "echter" | "immers" | "bovendien"
        | "wellicht" | "trouwens" | "overigens" | "inderdaad" | "namelijk" | "helaas" | "uiteraard" => {
            special_adverb("sentence_adverb", "sentence")
        }
        "thuis" | "buiten" | "binnen" | "boven" | "beneden" | "terug" | "elders" | "ginds" | "voren" => {
            special_adverb("loc_adverb", "loc")
        }
        _ => Entry::new("adv", "advp", "adverb"),
    }
}

/// The halves of a word such as *daarmee*, with the preposition in its usual form.
pub(super) fn pronominal_adverb(lemma: &str) -> Option<(&'static str, &str)> {
    let (pronoun, rest) = ["er", "daar", "hier", "waar"]
        .into_iter()
        .find_map(|start| Some((start, lemma.strip_prefix(start)?)))?;
    let preposition = match rest {
        "mee" | "mede" => "met",
        "toe" => "tot",
        "aan" | "achter" | "af" | "bij" | "binnen" | "boven" | "buiten" | "door" | "heen" | "in"
        | "langs" | "na" | "naar" | "naast" | "om" | "onder" | "op" | "over" | "tegen" | "tegenover"
        | "tussen" | "uit" | "van" | "voor" => rest,
        _ => return None,
    };
    Some((pronoun, preposition))
}
