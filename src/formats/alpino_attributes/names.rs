//! Names, with the class of their entity or else a guess at it.

use super::{Entry, Site};
use crate::formats::tag::Tag;

pub(super) fn entry(name: &Site) -> Entry {
    let found = name.parts().find_map(|part| part.entity);
    let class = found.map_or_else(|| guessed_class(name), |mark| mark.class.name());
    if name.rel == "det" {
        let entry = Entry::new("det", "detp", format!("name_determiner(pron,'{class}')"));
        return entry.with("infl", "pron").with("special", "name").with("neclass", class);
    }
    let (number, real_number) = if name.tag.has("mv") { ("both", "pl") } else { ("sg", "sg") };
    let frame = match class {
        "MISC" => format!("proper_name({number})"),
        _ => format!("proper_name({number},'{class}')"),
    };
    Entry::new("name", "np", frame).with("neclass", class).with("num", number).with("rnum", real_number)
}

/// For a name in no entity, as in a tree that was not made by the parser.
/// Persons have common gender and no article, places are neuter, and organisations tend to be acronyms.
fn guessed_class(name: &Site) -> &'static str {
    if let Some(class) = name.parts().find_map(|part| class_by_keyword(&part.form)) {
        return class;
    }
    let Some(first) = name.parts().next() else { return "MISC" };
    let is_unit = name.parts().nth(1).is_some();
    let has_article = name.dependent("det").is_some();
    let is_acronym = |form: &str| {
        !form.contains('.') && form.chars().filter(|c| c.is_uppercase()).count() > 1 && !form.contains('-')
    };
    let governor = name.mother_of(name.phrase());
    let follows_place_preposition = name.cat_of(governor) == "pp"
        && matches!(name.lemma_of(governor), "in" | "uit" | "naar" | "te" | "nabij");
    let has_other_parts = name.parts().any(|part| !Tag::new(&part.postag).is_name());
    match () {
        () if is_acronym(&first.form) => "ORG",
        () if has_other_parts || name.parts().any(|part| part.form.starts_with(char::is_numeric)) => "MISC",
        () if name.tag.has("mv") => "MISC",
        () if follows_place_preposition => "LOC",
        () if has_article => "ORG",
        () if !is_unit && name.tag.has("onz") => "LOC",
        () => "PER",
    }
}

fn class_by_keyword(form: &str) -> Option<&'static str> {
    const PLACE_ENDINGS: [&str; 7] = ["straat", "plein", "laan", "gracht", "weg", "park", "zee"];
    match form {
        "Staten" | "Koninkrijk" | "Republiek" | "VS" | "Haag" | "New" | "San" | "Los" | "Zee" | "Oosten" => {
            Some("LOC")
        }
        "Unie" | "Kamer" | "Raad" | "Commissie" | "Partij" | "Bank" | "Universiteit" | "Ministerie"
        | "Zaken" | "Naties" | "Stichting" | "Vereniging" | "Instituut" | "Bureau" | "Club" | "Groep"
        | "Group" | "Parlement" | "Bond" | "Fonds" | "Museum" => Some("ORG"),
        _ => PLACE_ENDINGS.iter().any(|ending| form.ends_with(ending)).then_some("LOC"),
    }
}
