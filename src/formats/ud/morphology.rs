//! Universal word classes and features from CGN tags.

use super::Dependency;
use super::heads::Structure;
use crate::formats::tag::Tag;

/// The universal word class that a tag has in most places.
pub(super) fn word_class(tag: Tag) -> &'static str {
    match tag.class {
        "N" if tag.has("eigen") => "PROPN",
        "N" => "NOUN",
        "WW" => "VERB",
        "ADJ" => "ADJ",
        "BW" => "ADV",
        "VZ" => "ADP",
        "LID" => "DET",
        "TSW" => "INTJ",
        "LET" => "PUNCT",
        "TW" if tag.has("rang") => "ADJ",
        "TW" => "NUM",
        "VG" if tag.has("neven") => "CCONJ",
        "VG" => "SCONJ",
        "VNW" if tag.has("adv-pron") => "ADV",
        "VNW" => "PRON",
        "SPEC" => tag.choose(&[("deeleigen", "PROPN"), ("symb", "SYM")]).unwrap_or("X"),
        _ => "X",
    }
}

/// The word class of a word in its place.
pub(super) fn word_class_in_context(structure: &Structure, tag: Tag, dependency: Dependency) -> &'static str {
    let is_word = structure.cat(dependency.node).is_empty();
    match (word_class(tag), dependency.relation) {
        (_, "punct") => "PUNCT",
        ("PUNCT", _) if dependency.head.is_some() => "SYM",
        ("VERB", "aux" | "aux:pass" | "cop") => "AUX",
        ("ADV" | "X", "cc" | "cc:preconj") if is_word => "CCONJ",
        ("ADV", "expl") => "PRON",
        (_, "det") if is_word => "DET",
        ("PRON", "det") => "DET",
        ("PRON", "advmod" | "amod") if !tag.has("pron") => "ADV",
        (class, _) => class,
    }
}

/// The features in alphabetical order. `external_class` is the class of the unit that the word heads.
pub(super) fn features(
    tag: Tag,
    class: &str,
    external_class: Option<&'static str>,
) -> impl Iterator<Item = (&'static str, &'static str)> {
    let of = |classes: &[&str], table: &[(&str, &'static str)]| {
        if classes.contains(&class) { tag.choose(table) } else { None }
    };
    let (noun, verb, pronoun) = (&["NOUN", "PROPN"], &["VERB", "AUX"], &["PRON"]);
    let pronoun_type = [("recip", "Rcp"), ("aanw", "Dem"), ("betr", "Rel"), ("vb", "Int"), ("onbep", "Ind")];
    let personal = [("pers", "Prs"), ("pr", "Prs"), ("refl", "Prs"), ("bez", "Prs")];
    let person =
        tag.features().find_map(|feature| ["1", "2", "3"].into_iter().find(|&n| feature.starts_with(n)));
    let all = [
        ("Abbr", of(&["X"], &[("afk", "Yes")])),
        ("Case", of(pronoun, &[("nomin", "Nom"), ("obl", "Acc")])),
        ("Definite", tag.choose(&[("bep", "Def"), ("onbep", "Ind")]).filter(|_| tag.class == "LID")),
        ("Degree", of(&["ADJ"], &[("basis", "Pos"), ("dim", "Pos"), ("comp", "Cmp"), ("sup", "Sup")])),
        ("ExtPos", external_class),
        ("Foreign", of(&["X"], &[("vreemd", "Yes")])),
        ("Gender", of(noun, &[("zijd", "Com"), ("onz", "Neut"), ("genus", "Com,Neut")])),
        (
            "Number",
            of(&["NOUN", "PROPN", "VERB", "AUX"], &[("ev", "Sing"), ("met-t", "Sing"), ("mv", "Plur")]),
        ),
        ("Person", person.filter(|_| class == "PRON")),
        ("Poss", of(pronoun, &[("bez", "Yes")])),
        ("PronType", of(pronoun, &pronoun_type).or_else(|| of(pronoun, &personal))),
        ("Reflex", of(pronoun, &[("refl", "Yes")])),
        ("Tense", of(verb, &[("tgw", "Pres"), ("verl", "Past")])),
        ("VerbForm", of(verb, &[("pv", "Fin"), ("inf", "Inf"), ("vd", "Part"), ("od", "Part")])),
    ];
    all.into_iter().filter_map(|(name, value)| Some((name, value?)))
}

/// What a fixed expression behaves like, judged by its relation.
pub(super) fn external_class(relation: &str) -> &'static str {
    match relation {
        "case" | "compound:prt" => "ADP",
        "mark" => "SCONJ",
        "cc" | "cc:preconj" => "CCONJ",
        "det" | "nummod" => "PRON",
        "advmod" | "amod" | "obl" | "nmod" | "advcl" => "ADV",
        "xcomp" => "ADJ",
        _ => "PROPN",
    }
}
