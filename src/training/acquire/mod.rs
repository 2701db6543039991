//! Proposing entries for a user's corpus, after Cholakov and Van Noord (2010). `docs/acquisition.md` describes the method.
//!
//! The counts of a corpus say which sentences to parse. The parses say which words and names there are, and what
//! those combine with.

mod analogy;
mod names;
mod sample;
mod sightings;
mod strong;
#[cfg(test)]
mod tests;
mod text;
mod valency;
mod words;

use std::cmp::Reverse;
use std::collections::BTreeSet;

use hashbrown::HashMap;

use self::names::{Names, capitalised_runs};
use self::sample::Sample;
use self::sightings::{Sightings, Uses};
use self::text::Proposal;
use self::words::{Search, citation, class_of, copy};
use crate::base::tree::Tree;
use crate::dutch::lexicon::paradigms::{Found, find_paradigms};
use crate::dutch::lexicon::table::Record;
use crate::dutch::lexicon::{Class, Counts, Lexicon, Origin, Slot, is_ordinary};

/// A name, a noun or an adjective needs this many times fewer sentences than a verb, which has more frames.
const VERB_TO_OTHERS: usize = 4;

/// How often a corpus has each word in lower case, and each run of capitalised words.
#[derive(Default)]
pub(crate) struct CorpusCounts {
    words: Counts,
    runs: HashMap<String, u32>,
}

impl CorpusCounts {
    pub fn add(&mut self, forms: &[&str]) {
        self.words.add_text(&forms.join(" "));
        capitalised_runs(forms).for_each(|run| *self.runs.entry(run).or_default() += 1);
    }
}

/// The entries that a corpus suggests.
pub(crate) struct Acquisition<'a> {
    lexicon: &'a Lexicon,
    counts: CorpusCounts,
    min_count: u32,
    /// The words that the counts alone suggest.
    counted: Vec<Found>,
    /// Known words whose frames are to be learned as well, with their lemmas.
    suspects: Vec<(String, Found)>,
    sightings: Sightings,
    names: Names,
}

/// What the lexicon has from word lists and other raw text comes without frames, so it may be proposed again.
fn is_settled(record: &Record) -> bool {
    record.origin() < Origin::Acquired && is_ordinary(record.tag())
}

impl<'a> Acquisition<'a> {
    /// A word must occur `min_count` times. `suspects` are forms of known words whose frames are to be learned too.
    pub fn new(lexicon: &'a Lexicon, counts: CorpusCounts, min_count: u32, suspects: &[&str]) -> Self {
        let settled = |form: &str| lexicon.trusted_records(form).filter(is_settled);
        let known = |form: &str| settled(form).map(|record| Slot::of(record.tag())).collect();
        let mut counted = find_paradigms(&counts.words, &lexicon.inflector, &known, min_count);
        counted.iter_mut().for_each(|found| lexicon.take_gender_of_head(found));
        let suspect = |record: Record<'a>| {
            let (lemma, class) = (record.lemma(), class_of(Slot::of(record.tag())?));
            // The lemma of a compound lacks its linking letters.
            (class == Class::Verb || !lemma.contains('_')).then_some((lemma, class))
        };
        let found = |(lemma, class): (&str, Class)| {
            let class =
                if let Class::Noun(_) = class { Class::Noun(lexicon.gender_of(lemma)) } else { class };
            (
                lemma.to_owned(),
                Found { word: lemma.to_owned(), class, paradigm: lexicon.inflect(lemma, class) },
            )
        };
        let suspects: BTreeSet<_> =
            suspects.iter().flat_map(|form| settled(form)).filter_map(suspect).collect();
        let suspects = suspects.into_iter().map(found).collect();
        let (sightings, names) = Default::default();
        Self { lexicon, counts, min_count, counted, suspects, sightings, names }
    }

    /// Asks for up to `sentences` sentences for each form that may be of a new word.
    pub fn sample(&self, sentences: usize) -> Sample {
        let (mut sample, few) = (Sample::default(), sentences.div_ceil(VERB_TO_OTHERS));
        let new = self.counted.iter().filter(|found| found.class == Class::Verb || !self.is_listed(found));
        for found in new.chain(self.suspects.iter().map(|(_, found)| found)) {
            found.paradigm.iter().for_each(|(_, form)| sample.want(form, sentences));
        }
        // A verb may occur often enough although none of its forms does.
        let mut verbs: HashMap<String, (u32, Vec<&str>)> = HashMap::new();
        for (form, contexts) in &self.counts.words.words {
            let mut records = self.lexicon.trusted_records(form).filter(|record| is_ordinary(record.tag()));
            if records.clone().any(|record| is_settled(&record)) {
                continue;
            }
            if contexts.total >= self.min_count {
                let is_unlisted = records.clone().next().is_none();
                let may_be_verb = is_unlisted || records.any(|record| record.tag().starts_with("WW"));
                sample.want(form, if may_be_verb { sentences } else { few });
            }
            if let Some(verb) =
                self.lexicon.readings(form, false).first().filter(|it| it.tag.starts_with("WW"))
            {
                let (count, forms) = verbs.entry_ref(&*verb.lemma).or_default();
                *count += contexts.total;
                forms.push(form);
            }
        }
        for (_, forms) in verbs.values().filter(|(count, _)| *count >= self.min_count) {
            forms.iter().for_each(|form| sample.want(form, sentences));
        }
        for (run, &count) in &self.counts.runs {
            if count >= self.min_count && !names::is_listed(self.lexicon, run) {
                sample.want(run, few.max(self.min_count as usize).min(sentences));
            }
        }
        sample
    }

    /// Learns from the parse of a sentence of the corpus.
    pub fn observe(&mut self, tree: &Tree) {
        self.names.add(tree, self.sightings.sentences.len());
        self.sightings.add(tree, self.lexicon);
    }

    /// The proposals as a lexicon file, by class and most frequent first.
    pub fn to_text(&self) -> String {
        let Self { lexicon, sightings, min_count, .. } = self;
        let (counts, sentences) = (&self.counts.words, &sightings.sentences);
        let search = Search { lexicon, counts, sightings, min_count: *min_count };
        let new = search
            .words(&self.counted)
            .into_iter()
            .map(|found| self.proposal(lexicon.lemma_of(&found), found));
        let adds = |it: &Proposal| {
            !self.is_listed(&it.found) || !valency::frames(it.found.class, &it.uses).is_empty()
        };
        let suspects = self.suspects.iter().map(|(lemma, found)| self.proposal(lemma.clone(), copy(found)));
        let mut words: Vec<Proposal> = new.filter(adds).chain(suspects).collect();
        words.sort_by_key(|word| (word.found.class, Reverse(word.occurrences)));
        text::lexicon_file(
            lexicon,
            &words,
            &self.names.select(lexicon, counts, sentences, *min_count),
            sentences,
        )
    }

    /// Whether the lexicon has the word from a word list, in the same class.
    fn is_listed(&self, found: &Found) -> bool {
        let is_same = |tag: &str| Slot::of(tag) == Some(citation(found.class));
        self.lexicon
            .trusted_records(&found.word.replace('_', ""))
            .any(|it| is_ordinary(it.tag()) && is_same(it.tag()))
    }

    fn proposal(&self, lemma: String, found: Found) -> Proposal {
        let (mut uses, mut forms) = (Uses::default(), BTreeSet::new());
        for (slot, form) in found.paradigm.iter().filter(|(slot, _)| *slot != Slot::Subjunctive) {
            // Occurrences of `in` say nothing about `innen`.
            let others =
                || self.lexicon.trusted_records(form).filter(|it| is_settled(it) && it.lemma() != lemma);
            if others().next().is_none() {
                forms.insert(form);
            }
            if others().all(|other| Slot::of(other.tag()) != Some(*slot)) {
                self.sightings.get(*slot, form).into_iter().for_each(|own| uses.add(own));
            }
        }
        let occurrences =
            forms.iter().map(|form| self.counts.words.get(form).total).sum::<u32>().max(uses.count);
        Proposal { found, lemma, occurrences, uses }
    }
}
