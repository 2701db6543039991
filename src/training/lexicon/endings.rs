//! The guesser's table: which tags rare words have, by their last letters.

use std::collections::BTreeMap;

use super::evidence::{Evidence, Sighting};
use crate::Result;
use crate::dutch::lexicon::expand::PRESUMED_VERB_FRAMES;
use crate::dutch::lexicon::inflect::{Class, Gender, Slot};
use crate::dutch::lexicon::lookup::{ANY_VERB, ANY_WORD, LONGEST_ENDING};
use crate::dutch::lexicon::table::{Draft, Lexeme, Origin, Table, TableBuilder};

/// An ending needs this many words, and a tag this part of them.
const MIN_WORDS: u32 = 12;
const MIN_SHARE: f64 = 0.04;

pub(super) fn table(evidence: &Evidence) -> Result<Table> {
    let mut endings: BTreeMap<&str, BTreeMap<&[&str], u32>> = BTreeMap::new();
    for (Sighting { form, tag, .. }, tally) in &evidence.sightings {
        let is_rare = (1..=3).contains(&tally.corrected()) && form.starts_with(char::is_lowercase);
        let Some(slot) = Slot::of(tag).filter(|_| is_rare) else { continue };
        let class = Class::Noun(if tag.contains("onz") { Gender::Neuter } else { Gender::Common });
        for (at, _) in form.char_indices().rev().take(LONGEST_ENDING) {
            *endings.entry(&form[at..]).or_default().entry(slot.tags(class)).or_default() += 1;
        }
    }
    let mut table = TableBuilder::default();
    for (ending, cells) in endings {
        let total: u32 = cells.values().sum();
        for (tags, count) in cells {
            if total >= MIN_WORDS && f64::from(count) >= MIN_SHARE * f64::from(total) {
                let draft = |tag: &str| Draft {
                    tag: tag.into(),
                    lemma: String::new(),
                    origin: Origin::Induced,
                    count,
                    trusted: true,
                };
                tags.iter().for_each(|tag| table.merge(ending, draft(tag)));
            }
        }
    }
    table.add(ANY_WORD, "BW()", "", Origin::Induced);
    table.add(ANY_VERB, "WW()", "", Origin::Induced);
    PRESUMED_VERB_FRAMES.iter().for_each(|frame| table.add_frame(Lexeme::new("", "WW()"), frame, 0));
    table.finish("endings")
}
