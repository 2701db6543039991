//! How much of a treebank or a table of inflections the lexicon gets right.

use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;
use std::time::{Duration, Instant};

use xxhash_rust::xxh3::xxh3_64;

use crate::Result;
use crate::base::input::read_to_string;
use crate::base::sentence::first_word;
use crate::base::tree::{Tree, Word};
use crate::dutch::lexicon::plain::plain_lemma;
use crate::dutch::lexicon::source::Source;
use crate::dutch::lexicon::{Class, Gender, Lexicon, Origin, Paradigm, Slot, UNIT_PART, frames_of};
use crate::dutch::valency::{Choices, Property, Valencies, Valency, lexeme};

/// Shares of right answers by name, with the wrong answers.
#[derive(Default)]
pub(crate) struct Scores {
    shares: BTreeMap<String, (u32, u32)>,
    errors: Vec<String>,
    notes: Vec<String>,
}

impl Scores {
    fn count(&mut self, name: &str, is_right: bool) {
        let (right, all) = self.shares.entry(name.to_owned()).or_default();
        *right += u32::from(is_right);
        *all += 1;
    }

    fn judge(&mut self, name: &str, is_right: bool, describe: impl FnOnce() -> String) {
        self.count(name, is_right);
        if !is_right {
            self.errors.push(format!("{name}\t{}", describe()));
        }
    }

    pub fn report(&self, with_errors: bool) -> String {
        let share = |(name, &(right, all)): (&String, &(u32, u32))| {
            format!("{name:<32}{:6.2}%  {right} of {all}", 100.0 * f64::from(right) / f64::from(all))
        };
        let errors = self.errors.iter().filter(|_| with_errors).cloned();
        errors
            .chain(self.shares.iter().map(share))
            .chain(self.notes.iter().cloned())
            .map(|line| line + "\n")
            .collect()
    }
}

/// Scores the rows of a UniMorph table: lemma, form and features, separated by tabs.
pub(crate) fn inflector(lexicon: &Lexicon, table: &str) -> Scores {
    let mut scores = Scores::default();
    let mut paradigms: BTreeMap<(&str, Class), Paradigm> = BTreeMap::new();
    for row in table.lines() {
        let [lemma, form, features] = row.split('\t').collect::<Vec<_>>()[..] else { continue };
        let (class, name) = match features.split([';', '.']).next() {
            Some("V") => (Class::Verb, "verb forms"),
            Some("ADJ") => (Class::Adjective, "adjective forms"),
            Some("N") => (Class::Noun(Gender::Both), "noun forms"),
            _ => continue,
        };
        let paradigm = paradigms.entry((lemma, class)).or_insert_with(|| lexicon.inflect(lemma, class));
        let is_produced = paradigm.iter().any(|(_, own)| own == form);
        scores.judge("all forms", is_produced, || row.to_owned());
        scores.count(name, is_produced);
    }
    let forms: usize = paradigms.values().map(Vec::len).sum();
    scores.notes.push(format!("{forms} forms produced for {} lemmas", paradigms.len()));
    scores
}

/// Each plural with its singular, from a table whose fourth column remarks on the rows that are no such pair.
pub(crate) fn plural_pairs(table: &str) -> impl Iterator<Item = (&str, &str)> {
    table.lines().filter_map(|row| {
        let [plural, singular, _, remark, ..] = row.split('\t').collect::<Vec<_>>()[..] else { return None };
        let is_pair =
            remark.is_empty() || remark.starts_with("verbeterd") || remark.starts_with("toegevoegd");
        (is_pair && singular != "lemma" && plural != singular).then_some((plural, singular))
    })
}

/// Scores the plain lemmas of the plurals in such a table.
pub(crate) fn plurals(lexicon: &Lexicon, table: &str) -> Scores {
    const TAG: &str = "N(soort,mv,basis)";
    let mut scores = Scores::default();
    for (plural, singular) in plural_pairs(table) {
        let own = plain_lemma(plural, &lexicon.lemma(plural, TAG, false, None), TAG);
        let is_right = own.to_lowercase() == singular.to_lowercase();
        scores.judge("singular", is_right, || format!("{plural}\t{singular}\t{own}"));
    }
    scores
}

/// `count` lemmas to hide from the lexicon: as many verbs as nouns and adjectives, chosen by their hash from
/// those that the trees have often enough to show their frames.
pub(crate) fn sample_lemmas(trees: &[Tree], count: usize) -> Vec<&str> {
    let mut counts: BTreeMap<(Slot, u64, &str), u32> = BTreeMap::new();
    for word in trees.iter().flat_map(|tree| &tree.words) {
        if let Some(slot) = Slot::of(&word.postag).filter(|_| word.lemma.chars().all(char::is_lowercase)) {
            *counts.entry((slot.citation(), xxh3_64(word.lemma.as_bytes()), &word.lemma)).or_default() += 1;
        }
    }
    let of_class = |class: Slot| {
        let frequent = counts.iter().filter(move |(key, count)| key.0 == class && (5..=30).contains(*count));
        frequent.map(|((_, _, lemma), _)| *lemma).take(count / 3)
    };
    [Slot::Infinitive, Slot::Singular, Slot::Positive].into_iter().flat_map(of_class).collect()
}

/// Compares what a user's file says of some lemmas with what `reference` has from the treebank. A class
/// includes a noun's gender, and a type is a class with a frame.
pub(crate) fn acquired(reference: &Lexicon, file: &Path, lemmas: &[&str]) -> Result<Scores> {
    let (name, text) = (file.display().to_string(), read_to_string(file)?);
    let (mut proposed, mut source) = (Lexicon::default(), Source::default());
    proposed.add_user_text(&name, &text)?;
    source.read(&name, &text)?;
    let mut scores = Scores::default();
    for (level, with_frames) in [("class", false), ("type", true)] {
        let types = |lexicon: &Lexicon, lemma: &str, is_reference: bool| {
            let is_cited = |tag: &str| {
                tag.ends_with("stan)") && tag.starts_with("N(soort,ev,basis") && !tag.contains("genus")
                    || ["WW(inf,vrij,zonder)", "ADJ(vrij,basis,zonder)"].contains(&tag)
            };
            let records = lexicon.trusted_records(lemma).filter(|record| is_cited(record.tag()));
            let mut types = BTreeSet::new();
            for record in records.filter(|record| !is_reference || record.origin() < Origin::Acquired) {
                let is_own =
                    |&(frame, count): &(&str, u32)| !frame.contains("svp") && (count > 0 || !is_reference);
                let frames = record
                    .frames()
                    .iter()
                    .filter(is_own)
                    .map(|(frame, _)| if with_frames { frame } else { "" });
                types.extend(frames.map(|frame| format!("{} {frame}", record.tag())));
            }
            types
        };
        let (mut shared, mut all) = (0, 0);
        for lemma in lemmas.iter().collect::<BTreeSet<_>>() {
            let (gold, own) = (types(reference, lemma, true), types(&proposed, lemma, false));
            gold.iter().for_each(|it| {
                scores.judge(&format!("{level} recall"), own.contains(it), || format!("{lemma}\t{it}"))
            });
            own.iter().for_each(|it| {
                scores.judge(&format!("{level} precision"), gold.contains(it), || format!("{lemma}\t{it}"))
            });
            shared += gold.intersection(&own).count();
            all += gold.len() + own.len();
        }
        scores.notes.push(format!(
            "{:<32}{:6.2}",
            format!("{level} F"),
            200.0 * shared as f64 / all.max(1) as f64
        ));
    }
    let valencies = Valencies::open(None)?;
    for lemma in lemmas.iter().collect::<BTreeSet<_>>() {
        score_conjugation(reference, &proposed, lemma, &mut scores);
        for name in ["ww", "adj", "n"].map(|class| lexeme(class, lemma)) {
            let mut own = Valency { prepositions: Choices::only([""; 0]), ..Valency::default() };
            source.valency.iter().filter(|it| it.lexeme == name).for_each(|it| it.apply_to(&mut own));
            score_valency(&valencies.get(&name).unwrap_or_default(), &own, &name, &mut scores);
        }
    }
    Ok(scores)
}

/// Whether a verb that both lexicons have gets its past and its participle.
fn score_conjugation(reference: &Lexicon, proposed: &Lexicon, verb: &str, scores: &mut Scores) {
    let has = |lexicon: &Lexicon, slot, form: &str| {
        lexicon.trusted_records(form).any(|it| it.lemma() == verb && Slot::of(it.tag()) == Some(slot))
    };
    if has(reference, Slot::Infinitive, verb) && has(proposed, Slot::Infinitive, verb) {
        let paradigm = reference.inflect(verb, Class::Verb);
        let cell = |slot| paradigm.iter().filter(move |(own, _)| *own == slot).map(|(_, form)| form);
        let is_weak = cell(Slot::PastSingular).any(|past| past.ends_with("de") || past.ends_with("te"));
        let is_right =
            [Slot::PastSingular, Slot::Participle].map(|slot| cell(slot).any(|it| has(proposed, slot, it)));
        let name = if is_weak { "weak conjugation" } else { "strong conjugation" };
        scores.judge(name, is_right == [true; 2], || verb.to_owned());
    }
}

/// Auxiliaries and prepositions, as far as the built-in valency model has settled them.
fn score_valency(gold: &Valency, own: &Valency, lexeme: &str, scores: &mut Scores) {
    let mut compare = |name: &str, gold: Vec<&str>, own: Vec<&str>| {
        for (measure, items, among) in [("precision", &own, &gold), ("recall", &gold, &own)] {
            for item in items {
                scores.judge(&format!("{name} {measure}"), among.contains(item), || {
                    format!("{lexeme}\t{item}")
                });
            }
        }
    };
    let auxiliaries = |valency: &Valency| -> Vec<&str> {
        let is_attested = |name: &&str| Property::named(name).is_some_and(|it| valency.attested.has(it));
        ["hebben", "zijn"].into_iter().filter(is_attested).collect()
    };
    if !auxiliaries(gold).is_empty() {
        compare("auxiliary", auxiliaries(gold), auxiliaries(own));
    }
    if !gold.prepositions.is_open() {
        compare("preposition", gold.prepositions.listed().collect(), own.prepositions.listed().collect());
    }
}

/// Scores the lemmas that follow from gold tags and particles, and the recall of readings and units.
pub(crate) fn on_trees(lexicon: &Lexicon, trees: &[Tree]) -> Scores {
    let mut scores = Scores::default();
    for tree in trees {
        let frames = frames_of(tree);
        let mut own = tree.clone();
        own.words.iter_mut().for_each(|word| word.lemma.clear());
        lexicon.lemmatise(&mut own);
        for (word, Word { lemma, .. }) in tree.words.iter().zip(own.words) {
            scores.judge("lemma", lemma == word.lemma, || {
                format!("{}\t{}\t{}\t{lemma}", word.form, word.postag, word.lemma)
            });
        }
        score_readings(lexicon, tree, &frames, &mut scores);
        let forms: Vec<&str> = tree.words.iter().map(|word| word.form.as_str()).collect();
        let units = lexicon.units(&forms);
        let mut gold = Vec::new();
        for (start, frame) in frames.iter().enumerate().filter(|(_, frame)| frame.starts_with("mwu:")) {
            let span =
                start..start + 1 + frames[start + 1..].iter().take_while(|frame| *frame == UNIT_PART).count();
            let mut found = units.iter().filter(|unit| unit.span == span);
            scores.judge("unit found", found.clone().next().is_some(), || {
                format!("{}\t{frame}", forms[span.clone()].join(" "))
            });
            scores.count("unit found with its frame", found.any(|unit| unit.frame == frame));
            gold.push(span);
        }
        units
            .iter()
            .for_each(|unit| scores.count("offered units with a gold span", gold.contains(&unit.span)));
    }
    scores.notes = timings(lexicon, trees);
    scores
}

fn score_readings(lexicon: &Lexicon, tree: &Tree, frames: &[String], scores: &mut Scores) {
    let opener = first_word(tree.forms());
    for (position, (word, frame)) in tree.words.iter().zip(frames).enumerate() {
        if frame == UNIT_PART || frame.starts_with("mwu:") {
            continue;
        }
        let readings = lexicon.readings(&word.form, Some(position) == opener);
        let mut right = readings.iter().filter(|reading| reading.tag == word.postag);
        let is_offered = right.clone().next().is_some();
        let origin = readings.iter().map(|reading| reading.origin).min().unwrap_or(Origin::Guessed);
        scores.judge("tag offered", is_offered, || {
            format!("{}\t{}\t{origin:?}\t{}", word.form, word.postag, readings[0].tag)
        });
        scores.count(&format!("tag offered, {origin:?}"), is_offered);
        if Slot::of(&word.postag).is_some_and(|slot| slot < Slot::Singular) {
            scores.count(
                "verb's tag and frame offered",
                right.any(|reading| reading.frames.iter().any(|(own, _)| own == frame)),
            );
        }
    }
}

/// The fastest of some runs over the words that are in the table, over the others, and over the sentences.
fn timings(lexicon: &Lexicon, trees: &[Tree]) -> Vec<String> {
    let sentences: Vec<Vec<&str>> =
        trees.iter().map(|tree| tree.words.iter().map(|word| &*word.form).collect()).collect();
    let (known, unknown): (Vec<&str>, Vec<&str>) =
        sentences.iter().flatten().partition(|form| lexicon.trusted_records(form).next().is_some());
    let time = |name: &str, items: usize, work: &dyn Fn() -> usize| {
        let run = |_| {
            let start = Instant::now();
            std::hint::black_box(work());
            start.elapsed()
        };
        let fastest = (0..5).map(run).min().unwrap_or(Duration::ZERO);
        format!("{name:<32}{:7.2} µs", fastest.as_secs_f64() * 1e6 / items.max(1) as f64)
    };
    let look_up = |forms: &[&str]| forms.iter().map(|form| lexicon.readings(form, false).len()).sum();
    let bytes = lexicon.to_bytes();
    vec![
        time("readings of a listed word", known.len(), &|| look_up(&known)),
        time("readings of another word", unknown.len(), &|| look_up(&unknown)),
        time("units of a sentence", sentences.len(), &|| {
            sentences.iter().map(|forms| lexicon.units(forms).len()).sum()
        }),
        time("loading", 1, &|| usize::from(Lexicon::load("", &bytes).is_ok())),
    ]
}
