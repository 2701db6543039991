//! Proposing entries for a user's corpus: paradigms from its counts, and frames from its parses.

use std::collections::BTreeMap;

use hashbrown::HashMap;

use crate::base::tree::{Tree, Word};
use crate::dutch::lexicon::counts::Counts;
use crate::dutch::lexicon::inflect::{Class, Gender, Slot};
use crate::dutch::lexicon::paradigms::{Found, find_paradigms};
use crate::dutch::lexicon::source::{HEADER, listed_slots};
use crate::dutch::lexicon::spelling::lowercase;
use crate::dutch::lexicon::table::Record;
use crate::dutch::lexicon::{Lexicon, Origin, UNIT_PART, frames_of};

/// A frame is proposed if it has this part of a word's parses, since some of those are wrong.
const MIN_FRAME_SHARE: f64 = 0.1;
/// A proposal is dropped if its forms are parsed this often, and it has less than [`MIN_FRAME_SHARE`] of those parses.
const ENOUGH_PARSES: u32 = 5;

struct Proposal {
    found: Found,
    lemma: String,
    occurrences: u32,
    /// Sentences chosen for parsing.
    sampled: usize,
    /// How often its forms are in a parse, and how often as this word.
    parsed: u32,
    confirmed: u32,
    frames: BTreeMap<String, u32>,
    example: Option<String>,
}

impl Proposal {
    fn observe(&mut self, word: &Word, frame: &str) {
        self.parsed += 1;
        let Some(slot) = Slot::of(&word.postag) else { return };
        let is_verb = slot < Slot::Singular;
        let has_form = |(own, form): &(Slot, String)| *own == slot && *form == lowercase(&word.form);
        // A separated particle makes it another verb.
        if (is_verb && word.lemma != self.lemma) || !self.found.paradigm.iter().any(has_form) {
            return;
        }
        self.confirmed += 1;
        // Before a noun or as one, a verb lacks the complement that the noun stands for.
        if !(is_verb && word.postag.contains("nom")) {
            *self.frames.entry(frame.to_owned()).or_default() += 1;
        }
    }

    fn is_refuted(&self) -> bool {
        self.parsed >= ENOUGH_PARSES && f64::from(self.confirmed) < MIN_FRAME_SHARE * f64::from(self.parsed)
    }
}

/// The entries that a corpus suggests.
pub(crate) struct Acquisition<'a> {
    lexicon: &'a Lexicon,
    proposals: Vec<Proposal>,
    by_form: HashMap<String, Vec<usize>>,
}

impl<'a> Acquisition<'a> {
    /// Finds the paradigms that the lexicon lacks and that occur `min_count` times. `suspects` are forms of
    /// known words whose frames are to be learned as well.
    pub fn new(lexicon: &'a Lexicon, counts: &Counts, min_count: u32, suspects: &[&str]) -> Self {
        // What the lexicon has from other raw text comes without frames, so it is proposed again.
        let is_settled = |record: &Record| record.origin() < Origin::Acquired && is_common_word(record.tag());
        let known = |form: &str| {
            lexicon.trusted_records(form).filter(is_settled).map(|record| Slot::of(record.tag())).collect()
        };
        let mut found = find_paradigms(counts, &lexicon.inflector, &known, min_count);
        found.iter_mut().for_each(|found| lexicon.take_gender_of_head(found));
        let mut words: Vec<(String, Found)> =
            found.into_iter().map(|found| (lexicon.lemma_of(&found), found)).collect();
        for record in suspects.iter().flat_map(|form| lexicon.trusted_records(form)).filter(is_settled) {
            let Some(slot) = Slot::of(record.tag()) else { continue };
            let (lemma, class) = (
                record.lemma(),
                match slot.citation() {
                    Slot::Infinitive => Class::Verb,
                    Slot::Positive => Class::Adjective,
                    _ => Class::Noun(lexicon.gender_of(record.lemma())),
                },
            );
            let is_spelled_out = class == Class::Verb || !lemma.contains('_');
            if is_spelled_out && !words.iter().any(|(own, found)| own == lemma && found.class == class) {
                let found = Found { word: lemma.to_owned(), class, paradigm: lexicon.inflect(lemma, class) };
                words.push((lemma.to_owned(), found));
            }
        }
        let mut acquisition = Self { lexicon, proposals: Vec::new(), by_form: HashMap::new() };
        for (lemma, found) in words {
            let id = acquisition.proposals.len();
            let mut occurrences = 0;
            // Occurrences of `in` say nothing about `innen`.
            let is_others = |form: &str| {
                let mut known = lexicon.trusted_records(form).filter(is_settled);
                known.next().is_some_and(|likeliest| likeliest.lemma() != lemma)
            };
            for (_, form) in
                found.paradigm.iter().filter(|(slot, form)| *slot != Slot::Subjunctive && !is_others(form))
            {
                let ids = acquisition.by_form.entry_ref(form).or_default();
                if !ids.contains(&id) {
                    ids.push(id);
                    occurrences += counts.get(form).total;
                }
            }
            let (sampled, parsed, confirmed, frames, example) = Default::default();
            let proposal =
                Proposal { found, lemma, occurrences, sampled, parsed, confirmed, frames, example };
            acquisition.proposals.push(proposal);
        }
        acquisition
    }

    /// Whether to parse a sentence: it is, if it has a proposed word that has fewer than `limit` so far.
    pub fn sample(&mut self, forms: &[&str], limit: usize) -> bool {
        let mut is_wanted = false;
        for &id in forms.iter().filter_map(|form| self.by_form.get(&*lowercase(form))).flatten() {
            let proposal = &mut self.proposals[id];
            if proposal.sampled < limit {
                proposal.sampled += 1;
                proposal.example.get_or_insert_with(|| forms.join(" "));
                is_wanted = true;
            }
        }
        is_wanted
    }

    /// Counts the frames that the proposed words have in a parse.
    pub fn observe(&mut self, tree: &Tree) {
        for (word, frame) in tree.words.iter().zip(frames_of(tree)) {
            let ids = self.by_form.get(&*lowercase(&word.form)).map_or(&[][..], Vec::as_slice);
            if frame == UNIT_PART || frame.starts_with("mwu:") {
                continue;
            }
            ids.iter().for_each(|&id| self.proposals[id].observe(word, &frame));
        }
    }

    /// The proposals as a lexicon file, by class and most frequent first.
    pub fn to_text(&self) -> String {
        let mut proposals: Vec<&Proposal> = self.proposals.iter().filter(|it| !it.is_refuted()).collect();
        proposals.sort_by_key(|proposal| (proposal.found.class, std::cmp::Reverse(proposal.occurrences)));
        let mut lines = vec![
            HEADER.to_owned(),
            "# Proposed from a corpus. Each comment has the word's count and an example.".to_owned(),
        ];
        for same_class in proposals.chunk_by(|left, right| left.found.class == right.found.class) {
            lines.push(format!("\n[{}]", heading(same_class[0].found.class)));
            lines.extend(same_class.iter().map(|proposal| self.line(proposal)));
        }
        lines.join("\n") + "\n"
    }

    fn line(&self, Proposal { found, lemma, occurrences, frames, example, .. }: &Proposal) -> String {
        let mut line = found.word.clone();
        if *lemma != found.word {
            line = format!("{line}={lemma}");
        }
        let cell = |paradigm: &[(Slot, String)], slot: Slot| {
            let forms: Vec<&str> =
                paradigm.iter().filter(|(own, _)| *own == slot).map(|(_, form)| &**form).collect();
            if forms.is_empty() { "-".to_owned() } else { forms.join("/") }
        };
        // The main forms are for the reader; the others are there if the inflector would not find them again.
        let (slots, by_rule) = (listed_slots(found.class), self.lexicon.inflect(&found.word, found.class));
        let last_odd = slots.iter().rposition(|&slot| cell(&found.paradigm, slot) != cell(&by_rule, slot));
        let listed = last_odd.map_or(0, |last| last + 1).max(if found.class == Class::Verb { 3 } else { 1 });
        slots[..listed].iter().for_each(|&slot| line = format!("{line} {}", cell(&found.paradigm, slot)));

        let total: u32 = frames.values().sum();
        let is_likely =
            |count: u32| f64::from(count) >= MIN_FRAME_SHARE * f64::from(total) && (count > 1 || total < 5);
        let mut likely: Vec<(&String, &u32)> =
            frames.iter().filter(|&(_, &count)| is_likely(count)).collect();
        likely.sort_by_key(|&(_, count)| std::cmp::Reverse(count));
        let mut names: Vec<&str> =
            likely.iter().map(|(frame, _)| if frame.is_empty() { "-" } else { frame }).collect();
        if found.class != Class::Verb && !names.contains(&"-") {
            names.push("-");
        }
        if !names.is_empty() && (found.class == Class::Verb || names != ["-"]) {
            line = format!("{line} | {}", names.join("; "));
        }
        format!(
            "{line:<60} # {occurrences}{}",
            example.as_ref().map_or(String::new(), |text| format!(": {text}"))
        )
    }
}

fn is_common_word(tag: &str) -> bool {
    !tag.starts_with("SPEC") && !tag.starts_with("N(eigen")
}

fn heading(class: Class) -> &'static str {
    match class {
        Class::Verb => "verb",
        Class::Noun(Gender::Common) => "noun de",
        Class::Noun(Gender::Neuter) => "noun het",
        Class::Noun(Gender::Both) => "noun",
        Class::Adjective => "adjective",
    }
}

impl Lexicon {
    pub(super) fn lemma_of(&self, found: &Found) -> String {
        match found.class {
            Class::Verb => found.word.clone(),
            Class::Noun(_) => self.nominal_lemma(&found.word, Slot::Singular, None),
            Class::Adjective => self.nominal_lemma(&found.word, Slot::Positive, None),
        }
    }

    /// Gives a compound the gender of its head, if the articles before it have not settled that.
    pub(super) fn take_gender_of_head(&self, found: &mut Found) {
        if found.class == Class::Noun(Gender::Both)
            && let Some((_, head)) = self.lemma_of(found).rsplit_once('_')
        {
            found.class = Class::Noun(self.gender_of(head));
        }
    }

    fn gender_of(&self, singular: &str) -> Gender {
        let has = |genus: &str| self.trusted_records(singular).any(|record| record.tag().contains(genus));
        match (has("zijd"), has("basis,onz")) {
            (true, false) => Gender::Common,
            (false, true) => Gender::Neuter,
            _ => Gender::Both,
        }
    }
}
