//! Punctuation, particles, complementizers, conjunctions and prepositions.

use super::{Entry, Site};

pub(super) fn punctuation(word: &Site) -> Entry {
    let kind = match word.form {
        "." => "punt",
        "," => "komma",
        ":" => "dubb_punt",
        ";" => "punt_komma",
        "?" => "vraag",
        "!" => "uitroep",
        "(" | "[" | "{" => "haak_open",
        ")" | "]" | "}" => "haak_sluit",
        "/" | "\\" => "schuin_streep",
        "=" => "is_gelijk",
        "&" => "ampersand",
        "|" => "staand_streep",
        "'" | "\"" | "''" => "aanhaal_both",
        "`" | "``" | ",," | "‘" | "“" | "„" | "«" => "aanhaal_links",
        "’" | "”" | "»" => "aanhaal_rechts",
        form if form.starts_with(['.', '…']) => "hellip",
        _ => "ligg_streep",
    };
    Entry::new("punct", "punct", format!("punct({kind})")).with("special", kind)
}

pub(super) fn particle(word: &Site) -> Entry {
    Entry::new("part", "part", format!("particle({})", word.spelling()))
}

pub(super) fn complementizer(word: &Site) -> Entry {
    if word.rel_of(word.mother) == "obcomp" && word.mother_cat == "cp" {
        return Entry::new("comparative", "comparative", format!("comparative({})", word.spelling()));
    }
    let body = word.placement.tree.nodes[word.mother].daughter("body").map_or("", |body| word.cat_of(body));
    let (lcat, kind) = match (word.mother_cat, word.lemma) {
        _ if word.rel == "dlink" => ("du", Some("root")),
        ("ti", _) => ("ti", Some("te")),
        ("oti", _) => ("oti", Some("om")),
        ("ahi", _) => ("ahi", Some("aan_het")),
        _ if body == "ti" => ("cp", Some("inf")),
        (_, kind @ ("dat" | "of" | "als" | "al" | "zoals" | "alsof" | "van")) => ("cp", Some(kind)),
        _ => ("cp", None),
    };
    let frame = kind.map_or_else(|| "complementizer".to_owned(), |kind| format!("complementizer({kind})"));
    Entry::new("comp", lcat, frame).with_some("sc", kind)
}

pub(super) fn conjunction(word: &Site) -> Entry {
    let daughters = &word.placement.tree.nodes[word.mother].daughters;
    let opens_pair = daughters.first().is_some_and(|first| first.rel == "crd")
        && daughters.iter().filter(|daughter| daughter.rel == "crd").count() > 1;
    match (word.rel == "crd" && opens_pair, daughters.first().map(|first| first.node)) {
        (true, Some(first)) if first == word.node => {
            Entry::new("vg", "vg", format!("left_conj({})", word.spelling())).with("special", "left")
        }
        (true, _) => {
            Entry::new("vg", "vg", format!("right_conj({})", word.spelling())).with("special", "right")
        }
        _ => Entry::new("vg", "vg", format!("conj({})", word.spelling())),
    }
}

pub(super) fn preposition(word: &Site) -> Entry {
    let is_word = word.placement.tree.nodes[word.node].word.is_some();
    if word.rel != "hd" && word.tag.has("fin") {
        return Entry::new("adv", "advp", "loc_adverb").with("special", "loc");
    }
    let name = word.spelling();
    let object = word.dependent("obj1").map(|object| word.cat_of(object));
    let kind = match (word.lemma, object) {
        _ if word.dependent("predc").is_some() => Some("absolute"),
        (_, Some("pp")) => Some("pp"),
        ("met" | "tot", _) if is_word && word.tag.has("fin") => Some("extracted_np"),
        _ => None,
    };
    let postpositions = if kind.is_none() { postpositions(&name) } else { "" };
    let frame = match kind {
        Some(kind) => format!("preposition({name},[{postpositions}],{kind})"),
        None => format!("preposition({name},[{postpositions}])"),
    };
    Entry::new("prep", "pp", frame).with_some("sc", kind)
}

/// The words that can close a circumposition, as Alpino's frames list them.
fn postpositions(preposition: &str) -> &'static str {
    match preposition {
        "van" => "af,uit,vandaan,[af,aan]",
        "op" => "af,na",
        "met" => "mee,[en,al]",
        "voor" => "aan,door,uit,[in,de,plaats]",
        "tot" => "toe,[aan,toe]",
        "aan" => "vooraf",
        "bij" | "uit" => "vandaan",
        "naar" => "toe",
        "door" | "over" | "om" | "rond" => "heen",
        "tegen" => "aan,in,op",
        "onder" => "door,vandaan",
        "achter" => "aan,door,langs,om,uit,vandaan",
        "tussen" => "door,in,vandaan",
        _ => "",
    }
}
