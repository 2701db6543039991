//! Filling the gazetteer: from the written lists, from a dictionary, and from labelled sentences.

use std::path::Path;

use hashbrown::HashMap;
use serde::Deserialize;

use super::corpus::Labelled;
use crate::base::input::read_to_string;
use crate::base::tree::EntityClass::{self, Location, Miscellaneous, Organisation, Person};
use crate::dutch::entities::CLASSES;
use crate::dutch::entities::gazetteer::{Fact, Gazetteer, name_key, word_key};
use crate::network::spelling::Spelling;
use crate::network::table::Key;
use crate::{Error, Result};

const LISTS: [&str; 4] = ["persons.txt", "places.txt", "organisations.txt", "other.txt"];
/// A name counts as seen in each class that it has at least once in this many times.
const RAREST_SHARE: u32 = 4;

/// The keys that the model will have for these words.
fn word_keys<'a>(forms: impl IntoIterator<Item = &'a str>) -> Vec<Key> {
    let mut spelling = Spelling::default();
    let key = |form| {
        spelling.set(form);
        word_key(spelling.lower())
    };
    forms.into_iter().map(key).collect()
}

fn add_name(gazetteer: &mut Gazetteer, name: &str, fact: Fact) {
    let keys = word_keys(name.split_whitespace());
    gazetteer.add(name_key(keys.iter().copied()), fact);
    if let (Fact::ListedAs(class), 2..) = (fact, keys.len()) {
        let capitalised =
            name.split_whitespace().zip(keys).filter(|(word, _)| word.contains(char::is_uppercase));
        capitalised.for_each(|(_, key)| gazetteer.add(key, Fact::ListedIn(class)));
    }
}

/// Reads the lists of `folder`, a file for each class. Under a heading stand names, separated by commas.
pub(super) fn add_lists(gazetteer: &mut Gazetteer, folder: &Path) -> Result<()> {
    for (name, class) in LISTS.into_iter().zip(EntityClass::ALL) {
        let (path, mut fact) = (folder.join(name), Fact::ListedAs(class));
        for (line, number) in read_to_string(&path)?.lines().map(str::trim).zip(1..) {
            match line {
                "[names]" => fact = Fact::ListedAs(class),
                "[given names]" => fact = Fact::GivenName,
                "[parts]" => fact = Fact::ListedIn(class),
                "[descriptions]" => fact = Fact::Describes(class),
                _ if line.starts_with('#') => {}
                _ if line.starts_with('[') => {
                    let message = "expected [names], [given names], [parts] or [descriptions]";
                    return Err(Error::syntax(path.display(), number, message));
                }
                _ => {
                    let names = line.split(',').filter(|name| !name.trim().is_empty());
                    names.for_each(|name| add_name(gazetteer, name, fact));
                }
            }
        }
    }
    Ok(())
}

#[derive(Deserialize)]
struct DictionaryEntry {
    word: String,
    senses: Vec<Sense>,
    forms: Vec<String>,
}

#[derive(Deserialize)]
struct Sense {
    pos: String,
    def: String,
}

/// What an English gloss says of a name; the first phrase that it has decides.
const GLOSSES: [(&[&str], Fact); 6] = [
    (&["given name"], Fact::GivenName),
    (&["surname"], Fact::ListedAs(Person)),
    (&["a hamlet", "a neighbourhood", "a neighborhood", "a former"], Fact::MinorPlace),
    (&["language", "dialect", "holiday", "festival"], Fact::ListedAs(Miscellaneous)),
    (&["party", "organization", "organisation", "company"], Fact::ListedAs(Organisation)),
    (
        &[
            "village",
            "town",
            "city",
            "municipality",
            "country",
            "province",
            "region",
            "state",
            "island",
            "river",
            "capital",
            "mountain",
            "continent",
            " sea",
            "ocean",
            "lake",
        ],
        Fact::ListedAs(Location),
    ),
];

/// Adds the names of the English Wiktionary's Dutch entries, and the adjectives and inhabitants of its places.
pub(super) fn add_dictionary(gazetteer: &mut Gazetteer, path: &Path) -> Result<()> {
    let text = read_to_string(path)?;
    for (line, number) in text.lines().zip(1..).filter(|(line, _)| line.contains("\"eigennaam\"")) {
        let entry: DictionaryEntry = serde_json::from_str(line)
            .map_err(|error| Error::syntax(path.display(), number, error.to_string()))?;
        for sense in entry.senses.iter().filter(|sense| sense.pos == "eigennaam") {
            let fits = |phrases: &[&str]| phrases.iter().any(|phrase| sense.def.contains(phrase));
            if let Some(&(_, fact)) = GLOSSES.iter().find(|(phrases, _)| fits(phrases)) {
                add_name(gazetteer, &entry.word, fact);
            }
        }
        for (form, kind) in entry.forms.iter().filter_map(|form| form.split_once(" (")) {
            let ending = match kind {
                _ if kind.starts_with("adjective") => "e",
                _ if kind.starts_with("demonym") => "s",
                _ => continue,
            };
            for form in [form, &format!("{form}{ending}")] {
                add_name(gazetteer, form, Fact::ListedAs(Miscellaneous));
            }
        }
    }
    Ok(())
}

pub(super) fn add_sentences<'a>(gazetteer: &mut Gazetteer, sentences: impl Iterator<Item = &'a Labelled>) {
    type Counts = HashMap<Key, [u32; CLASSES]>;
    let (mut wholes, mut parts) = (Counts::new(), Counts::new());
    for sentence in sentences {
        let keys = word_keys(sentence.forms());
        let mut is_outside: Vec<bool> =
            sentence.forms.iter().map(|it| it.starts_with(char::is_uppercase)).collect();
        for entity in &sentence.entities {
            let (span, class) = (entity.begin..entity.end, entity.class as usize);
            wholes.entry(name_key(keys[span.clone()].iter().copied())).or_default()[class] += 1;
            for position in span.clone() {
                if std::mem::take(&mut is_outside[position]) && span.len() > 1 {
                    parts.entry(keys[position]).or_default()[class] += 1;
                }
            }
        }
        for (&key, _) in keys.iter().zip(is_outside).skip(1).filter(|&(_, is_outside)| is_outside) {
            gazetteer.add(key, Fact::SeenOutside);
        }
    }
    for (counts, fact) in [(wholes, Fact::SeenAs as fn(EntityClass) -> Fact), (parts, Fact::SeenIn)] {
        for (key, counts) in counts {
            let total: u32 = counts.iter().sum();
            let usual =
                EntityClass::ALL.into_iter().filter(|&class| counts[class as usize] * RAREST_SHARE >= total);
            usual.for_each(|class| gazetteer.add(key, fact(class)));
        }
    }
}
