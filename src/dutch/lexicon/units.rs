//! Multi-word units: fixed phrases, and whatever fits a pattern.

use std::borrow::Cow;
use std::collections::BTreeMap;
use std::ops::Range;

use serde::{Deserialize, Serialize};

use super::numbers::is_spelled_cardinal;
use super::packed::{Index, Strings};
use super::patterns::{self, Element, Shape, Token};
use super::source::UnitEntry;
use super::spelling::{is_capitalised, lowercase};
use super::{Lexicon, Origin};
use crate::base::sentence::first_word;

pub(crate) const NAME_PART: &str = "SPEC(deeleigen)";

/// Adjacent words that can be one word to the grammar.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Unit<'a> {
    pub span: Range<usize>,
    /// The frame of its first word, such as `mwu:prep obj1`.
    pub frame: &'a str,
    /// The tag of each word.
    pub tags: Vec<&'a str>,
    pub origin: Origin,
}

#[derive(Default, Serialize, Deserialize)]
pub(crate) struct Units {
    /// From words joined by spaces to their description.
    phrases: Index,
    /// The tags joined by spaces, then each frame after a tab. Those of written phrases start with a tab.
    descriptions: Strings,
    patterns: Vec<Pattern>,
}

#[derive(Serialize, Deserialize)]
struct Pattern {
    elements: Vec<Element>,
    frames: Vec<String>,
    origin: Origin,
}

#[derive(Default)]
pub(crate) struct UnitsBuilder {
    phrases: BTreeMap<String, Phrase>,
    patterns: Vec<Pattern>,
}

#[derive(Default)]
struct Phrase {
    tags: String,
    frames: Vec<String>,
    is_written: bool,
}

impl UnitsBuilder {
    /// Adds frames to a phrase. The tags that a phrase gets first are the ones that it keeps.
    pub fn add_phrase(&mut self, words: &str, tags: String, frames: &[String], is_written: bool) {
        let phrase = self.phrases.entry(words.to_owned()).or_insert(Phrase { tags, ..Phrase::default() });
        phrase.is_written |= is_written;
        for frame in frames {
            if !phrase.frames.contains(frame) {
                phrase.frames.push(frame.clone());
            }
        }
    }

    pub fn add_entry(&mut self, entry: &UnitEntry, origin: Origin, lexicon: &Lexicon) {
        fn literal(element: &Element) -> Option<&str> {
            if let Shape::Word(word) = &element.shape { Some(word) } else { None }
        }
        let Some(words) = entry.elements.iter().map(literal).collect::<Option<Vec<&str>>>() else {
            let is_name = entry.elements.iter().any(|element| matches!(element.shape, Shape::Name));
            let origin = match origin {
                Origin::User => origin,
                _ if is_name => Origin::Name,
                _ => Origin::Number,
            };
            self.patterns.push(Pattern {
                elements: entry.elements.clone(),
                frames: entry.frames.clone(),
                origin,
            });
            return;
        };
        let is_name =
            entry.frames[0].starts_with("mwu:name") && words.iter().any(|word| is_capitalised(word));
        let tags = entry.elements.iter().zip(&words).map(|(element, word)| match &element.tag {
            Some(tag) => tag,
            None if is_name => NAME_PART,
            None => lexicon.likeliest_tag(word),
        });
        self.add_phrase(&words.join(" "), tags.collect::<Vec<_>>().join(" "), &entry.frames, true);
    }

    pub fn finish(self) -> Units {
        let mut descriptions = Strings::default();
        let mut ids = BTreeMap::new();
        let phrases = Index::new(self.phrases.iter().map(|(words, phrase)| {
            let mark = if phrase.is_written { "\t" } else { "" };
            let description = format!("{mark}{}\t{}", phrase.tags, phrase.frames.join("\t"));
            (
                words,
                *ids.entry(description).or_insert_with_key(|description| descriptions.push(description))
                    as u64,
            )
        }));
        Units { phrases, descriptions, patterns: self.patterns }
    }
}

impl Lexicon {
    /// The units in a sentence, by their first word; they may overlap. A span has each frame once.
    pub fn units<'a>(&'a self, forms: &[&str]) -> Vec<Unit<'a>> {
        let lowercased: Vec<Cow<str>> = forms.iter().map(|form| lowercase(form)).collect();
        let opener = first_word(forms.iter().copied());
        let tokens: Vec<Token> = (0..forms.len())
            .map(|position| {
                let (form, lowercase) = (forms[position], &*lowercased[position]);
                let is_common_opener = Some(position) == opener && self.is_common_word(form, lowercase);
                Token { form, lowercase, is_numeral: is_spelled_cardinal(lowercase), is_common_opener }
            })
            .collect();
        let added = self.additions.iter().map(|(_, units)| (units, Origin::User));
        let layers = added.chain([(&self.units, Origin::Written)]);
        let (mut all, mut taken) = (Vec::new(), Vec::new());
        for start in 0..forms.len() {
            let first_here = all.len();
            let mut add = |unit: Unit<'a>| {
                if !all[first_here..]
                    .iter()
                    .any(|old: &Unit| old.span == unit.span && old.frame == unit.frame)
                {
                    all.push(unit);
                }
            };
            for (units, written) in layers.clone() {
                let mut add_phrase = |length: usize, id: u64| {
                    let description = units.descriptions.get(id as usize);
                    let origin = if description.starts_with('\t') { written } else { Origin::Induced };
                    let mut fields = description.trim_start_matches('\t').split('\t');
                    let tags: Vec<&str> = fields.next().unwrap_or_default().split(' ').collect();
                    // A token with a space in it can spell several words of a phrase.
                    for frame in fields.filter(|_| tags.len() == length) {
                        add(Unit { span: start..start + length, frame, tags: tags.clone(), origin });
                    }
                };
                units.phrases.phrases(&forms[start..], &mut add_phrase);
                units.phrases.phrases(&lowercased[start..], &mut add_phrase);
                for Pattern { elements, frames, origin } in &units.patterns {
                    patterns::matches(elements, &tokens[start..], &mut taken, &mut |elements| {
                        let tag = |(element, form): (&&'a Element, &&str)| match &element.tag {
                            Some(tag) => tag.as_str(),
                            None if *origin == Origin::Name => NAME_PART,
                            None => self.likeliest_tag(form),
                        };
                        for frame in frames.iter().filter(|_| elements.len() > 1) {
                            let tags = elements.iter().zip(&forms[start..]).map(tag).collect();
                            add(Unit { span: start..start + elements.len(), frame, tags, origin: *origin });
                        }
                    });
                }
            }
        }
        all
    }

    /// Whether a capitalised word is known in lower case, and not as a name or a part of one.
    fn is_common_word(&self, form: &str, lowercase: &str) -> bool {
        self.trusted_records(lowercase).any(|record| record.origin() < Origin::Acquired)
            && self.trusted_records(form).next().is_none()
    }

    fn likeliest_tag(&self, form: &str) -> &str {
        self.readings(form, true)[0].tag
    }
}
