//! From the entries of a text file to readings.

use super::Lexicon;
use super::inflect::{Class, Evidence, Inflector, Slot};
use super::source::{Entry, Kind, Source, in_frame_order};
use super::table::{Lexeme, Origin, TableBuilder};
use super::units::UnitsBuilder;
use crate::Result;

/// The frames of a verb about which nothing is known.
pub(crate) const PRESUMED_VERB_FRAMES: [&str; 5] = ["obj1", "", "obj1 pc", "pc", "ld"];

impl Entry {
    /// Each form with each of its tags, and its cell if the word inflects.
    pub fn forms(&self, inflector: &Inflector, evidence: Evidence) -> Vec<(String, &str, Option<Slot>)> {
        match &self.kind {
            Kind::Inflecting(class) => {
                let mut paradigm = inflector.inflect(&self.word, *class, &self.given, evidence);
                // Subjunctives survive in a few set phrases, and look like nouns and adjectives.
                paradigm.retain(|(slot, _)| *slot != Slot::Subjunctive);
                let tagged = |(slot, form): (Slot, String)| {
                    slot.tags(*class).iter().map(move |&tag| (form.clone(), tag, Some(slot)))
                };
                paradigm.into_iter().flat_map(tagged).collect()
            }
            Kind::Tagged(tags) => tags.iter().map(|tag| (self.word.clone(), tag.as_str(), None)).collect(),
            _ => Vec::new(),
        }
    }
}

/// The frame that a particle verb has where its particle stands apart.
pub(crate) fn with_particle(frame: &str) -> String {
    in_frame_order(&mut frame.split_whitespace().chain(["svp"]).collect::<Vec<_>>())
}

impl Lexicon {
    pub(crate) fn add_user_text(&mut self, file: &str, text: &str) -> Result<()> {
        let mut source = Source::default();
        source.read(file, text)?;
        self.inflector.add_particles(&source.particles);
        self.valencies.add_user_source(&source);
        let mut words = TableBuilder::default();
        for entry in &source.entries {
            self.add_user_entry(entry, &mut words);
            if let (Kind::Inflecting(Class::Verb), Some((_, simple))) =
                (&entry.kind, entry.word.rsplit_once('_'))
            {
                let mut separated = Entry { word: simple.into(), lemma: simple.into(), ..entry.clone() };
                let particle = entry.word[..entry.word.len() - simple.len()].replace('_', "");
                for (_, form) in &mut separated.given {
                    *form = form.strip_prefix(&particle).unwrap_or(form).to_owned();
                }
                if entry.frames.frames.is_empty() {
                    separated.frames.frames = PRESUMED_VERB_FRAMES.map(String::from).to_vec();
                }
                separated.frames.frames.iter_mut().for_each(|frame| *frame = with_particle(frame));
                separated.frames.complete = false;
                self.add_user_entry(&separated, &mut words);
            }
        }
        self.additions.insert(0, (words.finish(file)?.owned_by_user(), Default::default()));
        let mut units = UnitsBuilder::default();
        source.units.iter().for_each(|unit| units.add_entry(unit, Origin::User, self));
        self.additions[0].1 = units.finish();
        Ok(())
    }

    fn add_user_entry(&self, entry: &Entry, words: &mut TableBuilder) {
        for (form, tag, _) in entry.forms(&self.inflector, &|_, form| self.frequency(form)) {
            words.add(&form, tag, &entry.lemma, Origin::Written);
            let lexeme = Lexeme::new(&entry.lemma, tag);
            for frame in &entry.frames.frames {
                words.add_frame(lexeme.clone(), frame, 0);
            }
            let known =
                self.trusted_records(&form).find(|known| known.tag() == tag && known.lemma() == entry.lemma);
            let frames = words.frames.entry(lexeme).or_default();
            // The frames of an acquired word are only presumed, and give way to the user's own.
            let has_own_frames = entry.frames.frames.iter().any(|frame| !frame.contains("svp"));
            let known = known.filter(|known| known.origin() != Origin::Acquired || !has_own_frames);
            if let Some(known) = known.filter(|_| !entry.frames.complete) {
                frames.extend(known.frames().iter().map(|(frame, count)| (frame.to_owned(), count)));
            }
            if frames.is_empty() {
                let presumed: &[&str] = match tag.split('(').next() {
                    Some("WW") => &PRESUMED_VERB_FRAMES,
                    Some("VZ") if tag != "VZ(fin)" => &["obj1"],
                    _ => &[""],
                };
                frames.extend(presumed.iter().map(|&frame| (frame.to_owned(), 0)));
            }
        }
    }
}
