//! The readings of a word, known or not.

use std::borrow::Cow;

use super::inflect::{Class, Gender, Slot, dictionary_forms};
use super::numbers::{self, CARDINAL_TAGS, ORDINAL_TAGS};
use super::spelling::{
    capitalise, is_all_capitals, is_capitalised, lowercase, syllables, without_diacritics,
};
use super::table::{Frames, Origin, Reading, Record};
use super::{Lexicon, MAX_WORD_BYTES};

/// The longest ending that the guesser looks at, in letters.
pub(crate) const LONGEST_ENDING: usize = 4;

/// Keys of the guesser's table that no ending can be, for the frames presumed of a verb and of other words.
pub(crate) const ANY_VERB: &str = " verb";
pub(crate) const ANY_WORD: &str = " word";

/// The tag of `kwaamt`.
pub(crate) const GIJ_PAST: &str = "WW(pv,verl,met-t)";

const NAME_TAGS: [&str; 3] =
    ["N(eigen,ev,basis,zijd,stan)", "N(eigen,ev,basis,onz,stan)", "N(eigen,ev,basis,genus,stan)"];

struct Readings<'a, 'form> {
    lexicon: &'a Lexicon,
    form: &'form str,
    sentence_initial: bool,
    list: Vec<Reading<'a>>,
}

impl Lexicon {
    /// What a token can be, likeliest first. There is always a reading.
    pub fn readings(&self, form: &str, sentence_initial: bool) -> Vec<Reading<'_>> {
        let mut readings = Readings { lexicon: self, form, sentence_initial, list: Vec::new() };
        readings.look_up();
        readings.list
    }

    /// The tags that a form is listed with, without those that users have added.
    pub fn built_in_tags(&self, form: &str) -> Vec<&str> {
        self.words.records(&lowercase(form)).filter(|record| record.is_trusted()).map(Record::tag).collect()
    }

    /// The frames of a particle verb where its particle is joined to it, if the lexicon has that verb.
    pub fn particle_verb_frames(&self, particle: &str, verb_lemma: &str) -> Option<Frames<'_>> {
        let mut records = self.trusted_records(&format!("{particle}{verb_lemma}"));
        let is_it = |lemma: &str| lemma.strip_suffix(verb_lemma).is_some_and(|start| start.ends_with('_'));
        records.find(|record| record.tag().starts_with("WW") && is_it(record.lemma())).map(Record::frames)
    }

    /// The past plural of the verb whose past with `gij` this is: `kwamen` for `kwaamt`, `maakten` for `maaktet`.
    pub(crate) fn past_with_gij(&self, word: &str) -> Option<Record<'_>> {
        let stem = word.strip_suffix('t').filter(|stem| stem.len() > 2)?;
        // The t of `zaat` and `vergaat` belongs to the stem too.
        let stem = if word.ends_with("aat") { word } else { stem };
        let is_weak = stem.ends_with("de") || stem.ends_with("te");
        let plurals = if is_weak { vec![format!("{stem}n")] } else { dictionary_forms(stem, Slot::Stem) };
        plurals.iter().find_map(|plural| self.record_in_cell(plural, Slot::PastPlural))
    }

    /// The particles that a word may start with, longest first, each with what follows it.
    pub(crate) fn particle_splits<'a>(&'a self, word: &'a str) -> impl Iterator<Item = (&'a str, &'a str)> {
        let first = word.bytes().next();
        let alike = self.inflector.particles.iter().filter(move |particle| particle.bytes().next() == first);
        let splits =
            alike.filter_map(move |particle| Some((particle.as_str(), word.strip_prefix(particle)?)));
        splits.filter(|(_, rest)| rest.len() > 1)
    }
}

impl<'a> Readings<'a, '_> {
    fn look_up(&mut self) {
        let form = self.form;
        let word = lowercase(form);
        if self.sentence_initial && word != form {
            self.add_known(&word, None);
        }
        self.add_known(form, None);
        if word != form && !self.sentence_initial {
            self.add_known(&word, Some(Origin::Respelled));
        }
        if is_all_capitals(form) || self.list.is_empty() {
            self.add_known(&capitalise(&word), Some(Origin::Respelled));
        }
        if self.list.is_empty() {
            self.add_known(&without_diacritics(form), Some(Origin::Respelled));
            self.add_known(&without_diacritics(&word), Some(Origin::Respelled));
        }
        let is_known = !self.list.is_empty();
        let is_number = numbers::is_in_digits(form) || numbers::is_spelled_cardinal(&word);
        if (!is_known || is_number) && self.add_by_shape(&word) {
            return;
        }
        let may_be_name =
            is_capitalised(form) && (!self.sentence_initial || !is_known || self.is_only_name());
        // One sighting of a name says little about its gender.
        let is_settled_name = |reading: &Reading| {
            let is_frequent = reading.frames.iter().any(|(_, count)| count > 2);
            reading.tag.starts_with("N(eigen") && (is_frequent || reading.origin <= Origin::Written)
        };
        if may_be_name && !self.list.iter().any(is_settled_name) {
            self.add_name();
        }
        if is_known {
            // `dover` is a comparative before it is a name without its capital.
            if word == form && form.len() <= MAX_WORD_BYTES && self.is_only_name() {
                self.add_derived(&word);
            }
            return;
        }
        // Inside a sentence a capital marks a name, unless it belongs to a modifier: `EU-lid`, `Amerikaanse`.
        let may_be_common =
            !may_be_name || self.sentence_initial || form.contains('-') || word.ends_with("se");
        if form.len() <= MAX_WORD_BYTES && !self.add_derived(&word) && may_be_common {
            self.add_by_ending(&word);
        }
        if self.list.is_empty() {
            self.add_guessed(&["N(soort,ev,basis,genus,stan)", "SPEC(vreemd)"], Origin::Guessed);
        }
    }

    fn is_only_name(&self) -> bool {
        self.list.iter().all(|reading| reading.tag.starts_with("SPEC") || reading.tag.starts_with("N(eigen"))
    }

    fn add(&mut self, reading: Reading<'a>) {
        if !self.list.iter().any(|old| old.tag == reading.tag && old.lemma == reading.lemma) {
            self.list.push(reading);
        }
    }

    fn add_known(&mut self, spelling: &str, origin: Option<Origin>) {
        // One table has no duplicates, which saves comparing in the usual case.
        let is_first = self.list.is_empty() && self.lexicon.additions.is_empty();
        for record in self.lexicon.trusted_records(spelling) {
            let reading = record.reading(origin.unwrap_or(record.origin()));
            if is_first { self.list.push(reading) } else { self.add(reading) }
        }
    }

    /// Adds a reading for each tag. Tags of one cell share their lemma, so that it is worked out once.
    fn add_analysed(
        &mut self,
        tags: impl IntoIterator<Item = (&'a str, Option<Frames<'a>>)>,
        origin: Origin,
    ) {
        for (tag, frames) in tags {
            if self.list.iter().any(|old| old.tag == tag) {
                continue;
            }
            let cell = |tag: &str| (Slot::of(tag), tag.starts_with("N(eigen"), tag.ends_with("gen)"));
            let lemma = match self.list.last().filter(|old| cell(old.tag) == cell(tag)) {
                Some(old) => old.lemma.clone(),
                None => Cow::Owned(self.lexicon.lemma(self.form, tag, self.sentence_initial, None)),
            };
            let presumed = || {
                self.lexicon.endings.presumed_frames(if tag.starts_with("WW") { ANY_VERB } else { ANY_WORD })
            };
            self.list.push(Reading { tag, lemma, frames: frames.unwrap_or_else(presumed), origin });
        }
    }

    fn add_guessed(&mut self, tags: &[&'a str], origin: Origin) {
        self.add_analysed(tags.iter().map(|&tag| (tag, None)), origin);
    }

    /// Punctuation, numbers, symbols and cut-off words.
    fn add_by_shape(&mut self, word: &str) -> bool {
        let is_symbol = |letter: char| "%‰€$£¥&+=§°×@#<>±".contains(letter);
        let has_letters = word.contains(char::is_alphabetic);
        let (tags, origin): (&[&str], _) = if !word.contains(char::is_alphanumeric) {
            (if word.contains(is_symbol) { &["SPEC(symb)", "LET()"] } else { &["LET()"] }, Origin::Guessed)
        } else if numbers::is_in_digits(word) || numbers::is_short_year(word) {
            (&CARDINAL_TAGS[..2], Origin::Number)
        } else if numbers::is_spelled_cardinal(word) {
            (&CARDINAL_TAGS, Origin::Number)
        } else if numbers::ordinal_digits(word).is_some() || numbers::cardinal_of(word).is_some() {
            (&ORDINAL_TAGS, Origin::Number)
        } else if !has_letters {
            (&["SPEC(symb)", CARDINAL_TAGS[0], CARDINAL_TAGS[1]], Origin::Number)
        } else if word.ends_with('-') {
            (&["SPEC(afgebr)"], Origin::Guessed)
        } else if word.contains("://") || word.starts_with("www.") || word.contains(['@', '#']) {
            (&["SPEC(symb)", NAME_TAGS[2]], Origin::Guessed)
        } else if word.ends_with('.') && word == self.form {
            (&["SPEC(afk)", "N(soort,ev,basis,genus,stan)"], Origin::Guessed)
        } else {
            return false;
        };
        self.add_guessed(tags, origin);
        true
    }

    fn add_name(&mut self) {
        self.add_guessed(&NAME_TAGS, Origin::Name);
        if self.form.ends_with('s') || self.form.ends_with("en") {
            self.add_guessed(&["N(eigen,mv,basis)"], Origin::Name);
        }
        if self.form.ends_with(['s', '\'', '’']) {
            self.add_guessed(&["N(eigen,ev,basis,gen)"], Origin::Name);
        }
    }

    /// Rare forms of known words, particle verbs and compounds. Says whether that settles what the word is.
    fn add_derived(&mut self, word: &str) -> bool {
        let lexicon = self.lexicon;
        let before = self.list.len();
        for (slot, class) in rare_cells(word) {
            // `groters` has a tag of its own.
            let is_comparative =
                |record: &Record| *slot == Slot::Partitive && word.len() > record.lemma().len() + 1;
            if let Some(record) = lexicon.known_dictionary_form(word, *slot).filter(|it| !is_comparative(it))
            {
                self.add_analysed(
                    slot.tags(*class).iter().map(|&tag| (tag, Some(record.frames()))),
                    Origin::Inflected,
                );
            }
        }
        if word.ends_with("ers") && lexicon.known_dictionary_form(word, Slot::Comparative).is_some() {
            self.add_guessed(&["ADJ(postnom,comp,met-s)"], Origin::Inflected);
        }
        if let Some(past) = lexicon.past_with_gij(word) {
            self.add(Reading { tag: GIJ_PAST, ..past.reading(Origin::Inflected) });
        }
        let is_verb = |record: &Record| record.tag().starts_with("WW");
        if let Some((_, verb)) = lexicon
            .particle_splits(word)
            .find(|(_, verb)| lexicon.trusted_records(verb).any(|record| is_verb(&record)))
        {
            self.add_analysed(
                lexicon.trusted_records(verb).filter(is_verb).map(|record| (record.tag(), None)),
                Origin::Compound,
            );
        }
        let mut is_settled = self.list.len() > before && word.len() > 7;
        // A short head is chance in a word that is explained already: `dover` does not end in `ver`.
        let is_credible = |head: &&str| head.len() > 3 || self.list.len() == before;
        if let Some(head) = lexicon.compound_head(word).filter(is_credible) {
            // Apart from particle verbs, only participles and nominalised infinitives head compounds.
            let can_head = |tag: &str| match Slot::of(tag) {
                Some(slot) if slot < Slot::Participle => tag.starts_with("WW(inf,nom"),
                Some(_) => !tag.ends_with("dat)") && !tag.ends_with("gen)"),
                None => false,
            };
            let records = lexicon.trusted_records(head).filter(|record| can_head(record.tag()));
            let count = self.list.len();
            self.add_analysed(records.map(|record| (record.tag(), Some(record.frames()))), Origin::Compound);
            is_settled |= self.list.len() > count && (head.len() > 3 || word.contains('-'));
        }
        is_settled
    }

    fn add_by_ending(&mut self, word: &str) {
        let starts = word.char_indices().rev().take(LONGEST_ENDING).map(|(at, _)| at).collect::<Vec<_>>();
        let mut by_ending = starts.iter().rev().map(|&at| self.lexicon.endings.records(&word[at..]));
        if let Some(records) = by_ending.find(|records| records.clone().next().is_some()) {
            self.add_analysed(records.map(|record| (record.tag(), None)), Origin::Guessed);
        }
        if self.lexicon.frequency(word) < 8 || syllables(word) == 0 || looks_foreign(word) {
            self.add_guessed(&["N(soort,ev,basis,genus,stan)", "SPEC(vreemd)"], Origin::Guessed);
        }
    }
}

/// The cells that are stored only for words that were seen in them, and that `word` could be in.
fn rare_cells(word: &str) -> impl Iterator<Item = &'static (Slot, Class)> {
    const NOUN: Class = Class::Noun(Gender::Neuter);
    const CELLS: [(&str, (Slot, Class)); 14] = [
        ("je", (Slot::Diminutive, NOUN)),
        ("jes", (Slot::DiminutivePlural, NOUN)),
        ("s", (Slot::Plural, NOUN)),
        ("en", (Slot::Plural, NOUN)),
        ("er", (Slot::Comparative, Class::Adjective)),
        ("ere", (Slot::ComparativeE, Class::Adjective)),
        ("st", (Slot::Superlative, Class::Adjective)),
        ("ste", (Slot::SuperlativeE, Class::Adjective)),
        ("s", (Slot::Partitive, Class::Adjective)),
        ("en", (Slot::PositiveN, Class::Adjective)),
        ("end", (Slot::PresentParticiple, Class::Verb)),
        ("ende", (Slot::PresentParticipleE, Class::Verb)),
        ("enden", (Slot::PresentParticipleN, Class::Verb)),
        ("e", (Slot::ParticipleE, Class::Verb)),
    ];
    CELLS.iter().filter(move |(ending, _)| word.ends_with(ending)).map(|(_, cell)| cell)
}

fn looks_foreign(word: &str) -> bool {
    ["th", "sh", "ea", "ough", "wh", "ck", "ph", "qu"].iter().any(|letters| word.contains(letters))
        || word.ends_with(['y', 'a', 'o', 'i', 'h'])
}
