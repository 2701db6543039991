//! What parses say of each form: its cells, and in each its frames, prepositions, auxiliaries and articles.

use std::collections::BTreeMap;

use hashbrown::HashMap;

use crate::base::sentence::first_word;
use crate::base::tree::Tree;
use crate::dutch::lexicon::spelling::lowercase;
use crate::dutch::lexicon::{Lexicon, Slot, frames_of, is_ordinary};
use crate::dutch::valency::Property;
use crate::training::valency::Use;

const COMMON_DETERMINERS: [&str; 7] = ["de", "deze", "die", "elke", "iedere", "welke", "onze"];
const NEUTER_DETERMINERS: [&str; 8] = ["het", "'t", "dit", "dat", "elk", "ieder", "welk", "ons"];

pub(super) type Tally = BTreeMap<String, u32>;

/// The uses of a form in one cell, or of all forms of a word.
#[derive(Default)]
pub(super) struct Uses {
    pub count: u32,
    /// The lemmas that the parser gave a verb, which show where it has a particle.
    pub lemmas: Tally,
    pub frames: Tally,
    pub prepositions: Tally,
    /// Perfects with *hebben* and with *zijn*.
    pub auxiliaries: [u32; 2],
    /// Determiners of common and of neuter gender.
    pub determiners: [u32; 2],
    /// The same for tags, which the tagger guesses if there is no such determiner.
    pub tagged_genders: [u32; 2],
    /// The number of the first sentence that has it.
    pub example: Option<usize>,
}

impl Uses {
    pub fn add(&mut self, other: &Self) {
        self.count += other.count;
        for (own, other) in [(&mut self.frames, &other.frames), (&mut self.prepositions, &other.prepositions)]
        {
            other.iter().for_each(|(name, count)| *own.entry(name.clone()).or_default() += count);
        }
        for side in 0..2 {
            self.auxiliaries[side] += other.auxiliaries[side];
            self.determiners[side] += other.determiners[side];
            self.tagged_genders[side] += other.tagged_genders[side];
        }
        self.example = self.example.or(other.example);
    }
}

#[derive(Default)]
struct Form {
    /// With any tag.
    count: u32,
    cells: Vec<(Slot, Uses)>,
}

/// A verb whose particle stands apart counts as the joined form: *belt … op* as *opbelt*.
#[derive(Default)]
pub(super) struct Sightings {
    forms: HashMap<String, Form>,
    pub sentences: Vec<String>,
}

impl Sightings {
    pub fn add(&mut self, tree: &Tree, lexicon: &Lexicon) {
        let (frames, opener) = (frames_of(tree), first_word(tree.forms()));
        for used in Use::all(tree, &frames) {
            let word = &tree.words[used.word];
            let mut form =
                if Some(used.word) == opener { lowercase(&word.form) } else { (&word.form).into() };
            if !form.chars().all(|letter| letter.is_lowercase() || "-'".contains(letter)) {
                continue;
            }
            let mut frame: Vec<&str> = used.frame.split_whitespace().collect();
            if let Some(particle) = used.heads_of("svp").find(|it| lexicon.inflector.particles.contains(it))
                && let Some(at) = frame.iter().position(|&element| element == "svp")
                && word.lemma.starts_with(&format!("{particle}_"))
            {
                frame.remove(at);
                form = (particle + &form).into();
            }
            let seen = self.forms.entry_ref(&*form).or_default();
            seen.count += 1;
            let Some(slot) = Slot::of(&word.postag).filter(|_| is_ordinary(&word.postag)) else { continue };
            let at = seen.cells.iter().position(|(own, _)| *own == slot).unwrap_or_else(|| {
                seen.cells.push((slot, Uses { example: Some(self.sentences.len()), ..Uses::default() }));
                seen.cells.len() - 1
            });
            note(&mut seen.cells[at].1, slot, &used, frame.join(" "));
        }
        self.sentences.push(tree.forms().collect::<Vec<_>>().join(" "));
    }

    pub fn get(&self, slot: Slot, form: &str) -> Option<&Uses> {
        self.forms.get(form)?.cells.iter().find(|(own, _)| *own == slot).map(|(_, uses)| uses)
    }

    pub fn count(&self, slot: Slot, form: &str) -> u32 {
        self.get(slot, form).map_or(0, |uses| uses.count)
    }

    /// How often a form was parsed, with whatever tag.
    pub fn total(&self, form: &str) -> u32 {
        self.forms.get(form).map_or(0, |seen| seen.count)
    }

    pub fn cells(&self) -> impl Iterator<Item = (Slot, &str, &Uses)> {
        self.forms
            .iter()
            .flat_map(|(form, seen)| seen.cells.iter().map(|(slot, uses)| (*slot, &**form, uses)))
    }
}

fn count_each(counts: &mut [u32; 2], holds: [bool; 2]) {
    counts.iter_mut().zip(holds).for_each(|(count, holds)| *count += u32::from(holds));
}

/// Adds a tag to the counts of common and of neuter gender.
pub(super) fn count_gender(counts: &mut [u32; 2], tag: &str) {
    count_each(counts, ["zijd", "onz"].map(|gender| tag.contains(gender)));
}

fn note(uses: &mut Uses, slot: Slot, used: &Use, frame: String) {
    let word = &used.tree.words[used.word];
    uses.count += 1;
    *uses.frames.entry(frame).or_default() += 1;
    used.prepositions().for_each(|preposition| *uses.prepositions.entry(preposition).or_default() += 1);
    if slot.citation() == Slot::Infinitive {
        *uses.lemmas.entry(word.lemma.clone()).or_default() += 1;
        let auxiliary = used.auxiliary();
        count_each(&mut uses.auxiliaries, [Property::Hebben, Property::Zijn].map(|it| Some(it) == auxiliary));
    } else if slot == Slot::Singular {
        let has = |determiners: &[&str]| used.heads_of("det").any(|it| determiners.contains(&&*it));
        count_each(&mut uses.determiners, [has(&COMMON_DETERMINERS), has(&NEUTER_DETERMINERS)]);
        count_gender(&mut uses.tagged_genders, &word.postag);
    }
}
