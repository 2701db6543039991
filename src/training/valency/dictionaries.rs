//! What the word lists in `lexical/` say of verbs.

use std::collections::BTreeMap;
use std::path::Path;

use serde::Deserialize;

use super::decide::{Description, Evidence};
use crate::base::input::read_to_string;
use crate::dutch::valency::{Property, lexeme};
use crate::{Error, Result};

type Lexemes = BTreeMap<String, Evidence>;

#[derive(Deserialize)]
struct WiktionaryEntry {
    word: String,
    senses: Vec<Sense>,
}

#[derive(Deserialize)]
struct Sense {
    pos: Option<String>,
    #[serde(default)]
    tags: Vec<String>,
}

fn description<'a>(lexemes: &'a mut Lexemes, verb: &str) -> &'a mut Description {
    let description = &mut lexemes.entry(lexeme("ww", verb)).or_default().described;
    description.is_listed = true;
    description
}

pub(super) fn read_dictionaries(folder: &Path, lexemes: &mut Lexemes) -> Result<()> {
    let read = |name: &str| read_to_string(&folder.join(name));
    read("opentaal-werkwoorden-infinitief.txt.gz")?
        .split_whitespace()
        .for_each(|verb| _ = description(lexemes, verb));
    let wiktionary = "wiktionary-nl.jsonl.gz";
    for (line, number) in
        read(wiktionary)?.lines().zip(1..).filter(|(line, _)| line.contains("\"werkwoord\""))
    {
        let fault = |error: serde_json::Error| {
            Error::syntax(folder.join(wiktionary).display(), number, error.to_string())
        };
        add_wiktionary(&serde_json::from_str(line).map_err(fault)?, lexemes);
    }
    read("simplenlg-8k.xml.gz")?.split("<word>").for_each(|entry| add_simplenlg(entry, lexemes));
    read("woordenlijst-1914.txt.gz")?.lines().for_each(|line| add_old_word_list(line, lexemes));
    Ok(())
}

fn add_wiktionary(entry: &WiktionaryEntry, lexemes: &mut Lexemes) {
    let senses = entry.senses.iter().filter(|sense| sense.pos.as_deref() == Some("werkwoord"));
    for sense in senses.filter(|sense| !sense.tags.iter().any(|tag| tag == "verouderd")) {
        for label in
            sense.tags.iter().filter(|tag| ["ov", "ditr", "inerg", "erga", "refl"].contains(&tag.as_str()))
        {
            let verb = description(lexemes, &entry.word);
            verb.auxiliaries.set(if label == "erga" { Property::Zijn } else { Property::Hebben }, true);
            match label.as_str() {
                "ov" | "ditr" => verb.is_transitive = true,
                "refl" => verb.is_reflexive = true,
                _ => verb.is_intransitive = true,
            }
        }
    }
}

fn add_simplenlg(entry: &str, lexemes: &mut Lexemes) {
    let base = entry.split_once("<base>").and_then(|(_, rest)| rest.split_once("</base>"));
    let Some((base, _)) = base.filter(|_| entry.contains("<category>verb<")) else { return };
    let verb = description(lexemes, base);
    for (mark, auxiliary) in
        [("<auxiliary_hebben/>", Property::Hebben), ("<auxiliary_zijn/>", Property::Zijn)]
    {
        if entry.contains(mark) {
            verb.auxiliaries.set(auxiliary, true);
        }
    }
    verb.is_transitive |= entry.contains("<transitive/>") || entry.contains("<ditransitive/>");
    verb.is_reflexive |= entry.contains("<reflexive/>");
}

/// Reads a line such as `Loopen, liep, heeft en is geloopen.`
fn add_old_word_list(line: &str, lexemes: &mut Lexemes) {
    let Some((_, perfect)) = line.rsplit_once(", ") else { return };
    let says = |word: &str| perfect.split(' ').any(|it| it == word);
    let headword = line.split([',', ' ']).next().unwrap_or_default().to_lowercase();
    if !(perfect.starts_with("heeft ") || perfect.starts_with("is ")) {
        return;
    }
    // Only a verb that another source has in today's spelling is still in use.
    let is_current = |spelling: &String| lexemes.contains_key(&lexeme("ww", spelling));
    let Some(verb) = [headword.clone(), respelled(&headword)].into_iter().find(is_current) else { return };
    let verb = description(lexemes, &verb);
    for (word, auxiliary) in [("heeft", Property::Hebben), ("is", Property::Zijn)] {
        if says(word) {
            verb.auxiliaries.set(auxiliary, true);
        }
    }
    verb.is_reflexive |= says("zich");
}

/// An infinitive of before 1947 in today's spelling: *loopen* is *lopen*, and *wenschen* is *wensen*.
fn respelled(infinitive: &str) -> String {
    if let Some(stem) = infinitive.strip_suffix("schen") {
        return format!("{stem}sen");
    }
    let mut letters: Vec<char> = infinitive.chars().collect();
    let is_vowel = |letter: char| "aeiou".contains(letter);
    let is_doubled_in_open_syllable =
        |at: &[char]| at[0] == at[1] && "eo".contains(at[0]) && !is_vowel(at[2]) && is_vowel(at[3]);
    if let Some(at) = letters.windows(4).rposition(is_doubled_in_open_syllable) {
        letters.remove(at);
    }
    letters.into_iter().collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_old_entry_describes_the_verb_of_today() {
        let mut lexemes = Lexemes::from([(lexeme("ww", "hopen"), Evidence::default())]);
        for line in ["Hoopen, hoopte, heeft en is gehoopt.", "Zoomen, zoomde, heeft gezoomd.", "Hoop, V."] {
            add_old_word_list(line, &mut lexemes);
        }
        let auxiliaries = lexemes["ww hopen"].described.auxiliaries;
        assert!(auxiliaries.has(Property::Hebben) && auxiliaries.has(Property::Zijn) && lexemes.len() == 1);
    }
}
