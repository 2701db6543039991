//! The table of forms: written entries, the treebank's words with their paradigms, and acquired words.
//!
//! The treebank has slips, and a slip in a lexicon lets ungrammatical sentences through. So a written function
//! word has no other closed-class readings than the written ones, and a rare reading of a frequent form is kept only for its lemma.

use std::collections::BTreeMap;

use hashbrown::{HashMap, HashSet};

use super::evidence::{Evidence, Sighting, Tally};
use super::listed;
use super::lists::WordLists;
use crate::dutch::lexicon::counts::Counts;
use crate::dutch::lexicon::expand::{PRESUMED_VERB_FRAMES, with_particle};
use crate::dutch::lexicon::inflect::{Class, Gender, Inflector, Slot};
use crate::dutch::lexicon::paradigms::{Found, find_paradigms, gender_by_articles};
use crate::dutch::lexicon::source::{Kind, Source};
use crate::dutch::lexicon::spelling::{is_capitalised, lowercase, without_diacritics};
use crate::dutch::lexicon::table::{Draft, Lexeme, Origin, TableBuilder};
use crate::dutch::lexicon::{UNIT_PART, is_ordinary};
use crate::dutch::respelling::modern_spellings;

/// A reading is a slip if its form has this many times its count and more.
const SLIP_RATIO: u32 = 40;

/// How often the forms of a paradigm must occur in raw text for it to be stored.
const MIN_ACQUIRED_COUNT: u32 = 5;

/// Outweighs any frequency in raw text, where a form may belong to another word.
const SEEN_WITH_LEMMA: u32 = 50;

/// What a word list says of a gender weighs as much as this many words of the treebank.
const LISTED_GENDER_VOTES: u32 = 4;

pub(super) struct Induction<'a> {
    evidence: &'a Evidence,
    lists: &'a WordLists,
    counts: &'a Counts,
    inflector: &'a Inflector,
    words: TableBuilder,
    written: HashSet<Lexeme>,
    complete: HashSet<Lexeme>,
}

impl<'a> Induction<'a> {
    pub fn new(
        source: &Source,
        evidence: &'a Evidence,
        lists: &'a WordLists,
        counts: &'a Counts,
        inflector: &'a Inflector,
    ) -> Self {
        let (words, written, complete) = Default::default();
        let mut induction = Self { evidence, lists, counts, inflector, words, written, complete };
        induction.add_written(source);
        induction.add_sightings();
        induction.order_readings();
        induction.add_frames();
        for name in &lists.given_names {
            induction.words.add(name, "N(eigen,ev,basis,zijd,stan)", name, Origin::Acquired);
        }
        induction
    }

    fn is_worth_storing(&self, slot: Option<Slot>, form: &str) -> bool {
        slot.is_none_or(Slot::is_common) || self.counts.get(form).total > 1
    }

    fn add_written(&mut self, source: &Source) {
        for entry in &source.entries {
            let counts = self.counts;
            for (form, tag, slot) in entry.forms(self.inflector, &|_, form| counts.magnitude(form)) {
                if self.is_worth_storing(slot, &form) || entry.given.iter().any(|(_, given)| *given == form) {
                    self.words.add(&form, tag, &entry.lemma, Origin::Written);
                }
                let lexeme = Lexeme::new(&entry.lemma, tag);
                entry.frames.frames.iter().for_each(|frame| self.words.add_frame(lexeme.clone(), frame, 0));
                if entry.frames.complete {
                    self.complete.insert(lexeme.clone());
                }
                if matches!(entry.kind, Kind::Inflecting(_)) {
                    self.written.insert(lexeme);
                }
            }
        }
    }

    fn add_sightings(&mut self) {
        let corrected = || self.evidence.sightings.iter().filter(|(_, tally)| tally.corrected() > 0);
        let mut form_counts: HashMap<String, u32> = HashMap::new();
        for (sighting, tally) in
            corrected().filter(|(sighting, _)| !sighting.tag.starts_with("SPEC(deeleigen"))
        {
            *form_counts.entry_ref(&sighting.form).or_default() += tally.corrected();
        }
        let mut by_lexeme: BTreeMap<Lexeme, Vec<(&Sighting, Tally)>> = BTreeMap::new();
        corrected().for_each(|(sighting, tally)| {
            by_lexeme
                .entry(Lexeme::new(&sighting.lemma, &sighting.tag))
                .or_default()
                .push((sighting, *tally));
        });
        let function_words: HashSet<String> = {
            let is_closed = |draft: &Draft| is_closed(&draft.tag);
            self.words
                .forms
                .iter()
                .filter(|(_, drafts)| drafts.iter().any(is_closed))
                .map(|(form, _)| form.clone())
                .collect()
        };
        for (lexeme, sightings) in by_lexeme {
            let old: Vec<&str> =
                sightings.iter().map(|(it, _)| &*it.form).filter(|it| self.is_old_spelling(it)).collect();
            let is_slip = |sighting: &Sighting| {
                let own: u32 = sightings
                    .iter()
                    .filter(|(own, _)| own.form == sighting.form)
                    .map(|(_, tally)| tally.corrected())
                    .sum();
                let rivals = form_counts.get(&sighting.form).copied().unwrap_or(0).saturating_sub(own);
                let is_function_word = function_words.contains(&sighting.form);
                (own < 8 && rivals >= own * SLIP_RATIO)
                    || (own == 1 && is_function_word)
                    || old.contains(&&*sighting.form)
            };
            let is_sound = |sighting: &Sighting| !is_slip(sighting) && !is_own_lemma(sighting);
            let sound: Vec<_> =
                sightings.iter().filter(|(sighting, _)| is_sound(sighting)).copied().collect();
            let inflects = ["WW(", "ADJ(", "N(soort"].contains(&lexeme.class.as_str());
            if inflects && !self.written.contains(&lexeme) && !sound.is_empty() {
                // A rare word does not get to make `het` an adjective.
                let is_rare = sound.iter().map(|(_, tally)| tally.corrected()).sum::<u32>() < 3;
                self.add_paradigm(&lexeme, &sound, |form| is_rare && function_words.contains(form));
            }
            for &(sighting, tally) in &sightings {
                if self.is_unlemmatised(sighting, tally) {
                    continue;
                }
                let trusted = !is_slip(sighting) && self.is_credible(sighting, tally, inflects);
                let (tag, lemma) = (sighting.tag.clone(), sighting.lemma.clone());
                // The conventions of the training trees, and most of all of the news, decide between lemmas.
                let count = 4 * tally.news + 2 * tally.treebank + tally.tagged;
                self.words
                    .merge(&sighting.form, Draft { tag, lemma, origin: Origin::Induced, count, trusted });
            }
        }
        for (Sighting { form, tag, lemma }, &count) in &self.evidence.capitalised {
            let (tag, lemma) = (tag.clone(), lemma.clone());
            let has_rival =
                self.words.forms.contains_key(form) || is_capitalised(&lemma) != is_capitalised(form);
            if has_rival {
                self.words.merge(
                    form,
                    Draft { tag, lemma, origin: Origin::Induced, count: 4 * count, trusted: false },
                );
            }
        }
    }

    /// Whether a regular form of a known word was left as its own lemma once or twice: `jarige`.
    fn is_unlemmatised(&self, sighting: &Sighting, tally: Tally) -> bool {
        let mut drafts = self.words.forms.get(&sighting.form).into_iter().flatten();
        tally.corrected() <= 2
            && matches!(Slot::of(&sighting.tag), Some(Slot::PositiveE | Slot::Plural))
            && is_own_lemma(sighting)
            && drafts.any(|draft| draft.trusted && draft.tag == sighting.tag)
    }

    /// Among readings that the treebank lacks, those of its commoner lemmas come first: `gebeuren` before `beuren`.
    fn order_readings(&mut self) {
        let mut totals: HashMap<&str, u32> = HashMap::new();
        for (sighting, tally) in &self.evidence.sightings {
            *totals.entry(&sighting.lemma).or_default() += tally.corrected();
        }
        for drafts in self.words.forms.values_mut() {
            drafts.sort_by_key(|draft| std::cmp::Reverse(totals.get(&*draft.lemma).copied()));
        }
    }

    /// Whether no list has a word, and one has it in today's spelling. The parser respells such a word.
    fn is_old_spelling(&self, word: &str) -> bool {
        let is_listed = |word: &str| self.lists.spellings.contains(word);
        !is_capitalised(word) && !is_listed(word) && modern_spellings(word).iter().any(|it| is_listed(it))
    }

    /// Whether a sighting is a reading even if no written entry or paradigm has it.
    fn is_credible(&self, sighting: &Sighting, tally: Tally, inflects: bool) -> bool {
        let Sighting { form, tag, lemma } = sighting;
        let drafts = self.words.forms.get(form).map_or(&[][..], Vec::as_slice);
        if is_closed(tag) {
            // Informal spellings, such as `ikke`.
            return tally.corrected() > 2 && !drafts.iter().any(|draft| draft.origin == Origin::Written);
        }
        if tag == "SPEC(deeleigen)" {
            return is_capitalised(form);
        }
        if !inflects {
            // The tagged sample does not say which foreign words and symbols are only parts of a title.
            return tally.free > 0 || (tally.tagged > 0 && !tag.starts_with("SPEC"));
        }
        let mut own = drafts
            .iter()
            .filter(|draft| draft.trusted && draft.lemma == *lemma && draft.tag[..2] == tag[..2]);
        let slot = Slot::of(tag);
        let is_plain_singular = slot == Some(Slot::Singular) && tag.ends_with("stan)");
        match () {
            () if own.clone().next().is_none() => {
                !is_plain_singular || !drafts.iter().any(|draft| draft.trusted)
            }
            () if is_plain_singular => false,
            // `gaande` and `zijnde` count as uninflected.
            () if slot == Some(Slot::PresentParticiple) && form.ends_with("nde") => true,
            () if is_own_lemma(sighting) => tally.corrected() > 2,
            () if tag.ends_with("gen)") || slot == Some(Slot::Subjunctive) => tally.free > 0,
            () => own.any(|draft| Slot::of(&draft.tag) == slot) && tally.free + tally.tagged > 0,
        }
    }

    fn add_paradigm(
        &mut self,
        lexeme: &Lexeme,
        sightings: &[(&Sighting, Tally)],
        is_taken: impl Fn(&str) -> bool,
    ) {
        let lemma = &lexeme.lemma;
        let seen = |slot: Slot, form: &str| {
            sightings
                .iter()
                .any(|(sighting, _)| sighting.form == form && Slot::of(&sighting.tag) == Some(slot))
        };
        let counts = self.counts;
        let evidence = |slot: Slot, form: &str| {
            if seen(slot, form) { SEEN_WITH_LEMMA } else { counts.magnitude(&lowercase(form)) }
        };
        let mut spellings: Vec<String> = match lexeme.class.as_str() {
            "WW(" => Some(lemma.clone()).filter(|_| self.conjugates(lemma, sightings)).into_iter().collect(),
            _ => sightings.iter().filter_map(|(sighting, _)| dictionary_spelling(sighting)).collect(),
        };
        spellings.sort();
        spellings.dedup();
        for word in spellings {
            let class = match lexeme.class.as_str() {
                "WW(" => Class::Verb,
                "ADJ(" => Class::Adjective,
                _ => Class::Noun(self.gender(&word, sightings)),
            };
            let mut paradigm = self.inflector.inflect(&word, class, &[], &evidence);
            let listed = match class {
                Class::Verb => self.lists.verbs.get(&word),
                Class::Adjective => self.lists.adjectives.get(&word),
                Class::Noun(_) => self.lists.nouns.get(&word).map(|noun| &noun.forms),
            };
            if let Some(listed) = listed.filter(|listed| !listed.is_empty()) {
                // Only what the treebank attests is kept beside what the lists give.
                paradigm.retain(|(slot, form)| seen(*slot, form));
                paradigm.extend(self.inflector.inflect(&word, class, listed, &evidence));
            }
            let has_rare_plural =
                !paradigm.iter().any(|(slot, form)| *slot == Slot::Plural && evidence(*slot, form) > 0);
            for (slot, form) in paradigm.into_iter().filter(|(slot, _)| *slot != Slot::Subjunctive) {
                // The regular plural of a compound is found when it is met.
                let is_spare = slot == Slot::Plural && has_rare_plural && lemma.contains('_');
                if seen(slot, &form)
                    || (self.is_worth_storing(Some(slot), &form) && !is_spare && !is_taken(&form))
                {
                    slot.tags(class)
                        .iter()
                        .for_each(|tag| self.words.add(&form, tag, lemma, Origin::Inflected));
                }
            }
        }
    }

    /// Whether a lemma is a verb with all its forms, unlike `on_opmerken` and `woning_zoeken`.
    fn conjugates(&self, lemma: &str, sightings: &[(&Sighting, Tally)]) -> bool {
        let is_finite = |(sighting, _): &(&Sighting, Tally)| {
            sighting.tag.starts_with("WW(pv") || sighting.tag.starts_with("WW(inf,vrij")
        };
        let is_particle = |start: &str| self.inflector.particles.contains(&start.replace('_', ""));
        let is_whole = lemma
            .rsplit_once('_')
            .is_none_or(|(start, _)| is_particle(start) || sightings.iter().any(is_finite));
        is_whole && lemma.ends_with('n') && !lemma.contains(' ')
    }

    /// The treebank's votes on the gender of a noun, with those of the word lists and of the articles in raw text.
    fn gender(&self, word: &str, sightings: &[(&Sighting, Tally)]) -> Gender {
        let votes = |genus: &str| -> u32 {
            let singulars = sightings
                .iter()
                .filter(|(sighting, _)| sighting.tag.contains("basis") && sighting.tag.contains(genus));
            singulars.map(|(_, tally)| tally.corrected()).sum()
        };
        let contexts = self.counts.get(word);
        let weight = (contexts.after_de + contexts.after_het).min(4);
        let (de, het) = match gender_by_articles(contexts) {
            Some(Gender::Common) => (weight, 0),
            Some(Gender::Neuter) => (0, weight),
            _ => (weight / 2, weight / 2),
        };
        let (de, het) = match self.lists.nouns.get(word).and_then(|noun| noun.gender()) {
            Some(Gender::Common) => (de + LISTED_GENDER_VOTES, het),
            Some(Gender::Neuter) => (de, het + LISTED_GENDER_VOTES),
            Some(Gender::Both) => (de + LISTED_GENDER_VOTES / 2, het + LISTED_GENDER_VOTES / 2),
            None => (de, het),
        };
        let (de, het) = (de + votes("zijd") + votes("genus"), het + votes("onz") + votes("genus"));
        match () {
            () if de > 3 * het => Gender::Common,
            () if het > 3 * de => Gender::Neuter,
            () => Gender::Both,
        }
    }

    fn add_frames(&mut self) {
        for (lexeme, frames) in &self.evidence.frames {
            let total: u32 = frames.values().sum();
            for (frame, &count) in frames {
                let is_written = self.words.frames.get(lexeme).is_some_and(|own| own.contains_key(frame));
                let is_slip = count == 1 && total > 5 * SLIP_RATIO;
                if is_written || !(self.complete.contains(lexeme) || is_slip) {
                    self.words.add_frame(lexeme.clone(), frame, count);
                }
            }
        }
        let mut lexemes: Vec<Lexeme> = self.evidence.frames.keys().cloned().collect();
        lexemes
            .extend(self.words.forms.values().flatten().map(|draft| Lexeme::new(&draft.lemma, &draft.tag)));
        lexemes.sort();
        lexemes.dedup();
        for lexeme in &lexemes {
            let presumed: &[&str] = match (lexeme.class.as_str(), self.words.frames.contains_key(lexeme)) {
                ("WW(", false) => &PRESUMED_VERB_FRAMES,
                ("SPEC(deeleigen)", false) => &[UNIT_PART],
                ("ADJ(" | "N(soort" | "N(eigen", _) => &[""],
                _ => &[],
            };
            presumed.iter().for_each(|frame| self.words.add_frame(lexeme.clone(), frame, 0));
        }
        for lexeme in lexemes.iter().filter(|lexeme| lexeme.class == "WW(") {
            separate_particle(&mut self.words, lexeme);
        }
    }

    /// The paradigms of the word lists, and those that only raw text has.
    pub fn acquire(&self) -> Vec<Found> {
        let known = |form: &str| {
            let drafts = self.words.forms.get(form).into_iter().flatten();
            let usable = drafts.filter(|draft| draft.trusted && is_ordinary(&draft.tag));
            usable.map(|draft| Slot::of(&draft.tag)).collect::<Vec<_>>()
        };
        let listed = listed::paradigms(self.lists, self.counts, self.inflector, &known);
        let mut cells: HashMap<&str, Vec<Option<Slot>>> = HashMap::new();
        for (slot, form) in listed.iter().flat_map(|found| &found.paradigm) {
            if self.is_worth_storing(Some(*slot), form) && *slot != Slot::Subjunctive {
                cells.entry(form).or_default().push(Some(*slot));
            }
        }
        let known = |form: &str| [known(form), cells.get(form).cloned().unwrap_or_default()].concat();
        let mut acquired = find_paradigms(self.counts, self.inflector, &known, MIN_ACQUIRED_COUNT);
        let accented = self.lists.spellings.iter().filter(|word| !word.is_ascii() && !known(word).is_empty());
        let unaccented: HashSet<_> = accented.map(|word| without_diacritics(word)).collect();
        let lacks_accents = |word: &str| unaccented.contains(word) && !self.lists.spellings.contains(word);
        acquired.retain(|found| !self.is_old_spelling(&found.word) && !lacks_accents(&found.word));
        drop(cells);
        acquired.extend(listed);
        // Of words that share a form, the commonest comes first: `socioloog` before `sociologe`.
        acquired.sort_by_cached_key(|found| {
            std::cmp::Reverse(self.counts.get(&found.word.replace('_', "")).total)
        });
        acquired
    }

    /// The table so far, with the acquired words and the spellings without diacritics.
    pub fn with_acquired(&self, acquired: &[Found], lemma_of: impl Fn(&Found) -> String) -> TableBuilder {
        let mut words = self.words.clone();
        for found in acquired {
            let lemma = lemma_of(found);
            let is_stored = |(slot, form): &&(Slot, String)| {
                let is_needed = match found.class {
                    Class::Verb => slot.is_common(),
                    Class::Adjective => *slot == Slot::PositiveE,
                    Class::Noun(_) => *slot == Slot::Plural && self.lists.nouns.contains_key(&found.word),
                };
                *slot != Slot::Subjunctive
                    && (is_needed || *slot == slot.citation() || self.counts.get(form).total > 1)
            };
            for (slot, form) in found.paradigm.iter().filter(is_stored) {
                slot.tags(found.class).iter().for_each(|tag| words.add(form, tag, &lemma, Origin::Acquired));
            }
            let lexeme = Lexeme::new(&lemma, "WW(");
            if found.class == Class::Verb && !words.frames.contains_key(&lexeme) {
                PRESUMED_VERB_FRAMES.iter().for_each(|frame| words.add_frame(lexeme.clone(), frame, 0));
                separate_particle(&mut words, &lexeme);
            }
        }
        let marked = words.forms.iter().filter(|(form, _)| !form.is_ascii());
        let plain: Vec<_> =
            marked.map(|(form, drafts)| (without_diacritics(form).into_owned(), drafts.clone())).collect();
        for (form, drafts) in plain {
            words.forms.entry(form).or_insert(drafts);
        }
        words
    }
}

fn is_closed(tag: &str) -> bool {
    ["VNW", "LID", "VG", "VZ"].iter().any(|class| tag.starts_with(class))
}

/// Whether an inflected noun or adjective is its own lemma, as `meisje`, `hersenen` and `eerder` are.
fn is_own_lemma(Sighting { form, tag, lemma }: &Sighting) -> bool {
    let head = lemma.rsplit('_').next().unwrap_or(lemma);
    Slot::of(tag).is_some_and(|slot| match slot {
        Slot::DiminutivePlural => head.ends_with("je"),
        Slot::Partitive => false,
        _ => slot > Slot::Singular && slot != Slot::Positive && form.ends_with(head),
    })
}

/// Gives the simple verb the frames of a particle verb, with the particle as `svp`.
fn separate_particle(words: &mut TableBuilder, lexeme: &Lexeme) {
    let Some((_, simple)) = lexeme.lemma.rsplit_once('_') else { return };
    let simple = Lexeme::new(simple, "WW(");
    if !words.frames.contains_key(&simple) {
        PRESUMED_VERB_FRAMES[..2].iter().for_each(|frame| words.add_frame(simple.clone(), frame, 0));
    }
    for (frame, count) in words.frames.get(lexeme).cloned().unwrap_or_default() {
        words.add_frame(simple.clone(), &with_particle(&frame), count);
    }
}

/// How the dictionary form of a noun or adjective is spelled: `raadslid` for `raadsleden` with lemma `raad_lid`.
fn dictionary_spelling(Sighting { form, lemma, .. }: &Sighting) -> Option<String> {
    let Some((_, head)) = lemma.rsplit_once('_') else {
        return Some(lemma.clone()).filter(|_| !lemma.contains(' '));
    };
    let at = *super::splitter::part_starts(form, lemma)?.last()?;
    Some(format!("{}{head}", &form[..at]))
}
