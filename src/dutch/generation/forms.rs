//! From a lemma and a tag, which may lack features, to the forms that have them.

use std::cmp::Reverse;

use super::LemmaIndex;
use crate::base::tree::{part_of_speech, tag_features};
use crate::dutch::lexicon::plain::{joined, plain_lemma};
use crate::dutch::lexicon::spelling::{
    ends_with_any, is_all_capitals, is_capitalised, is_vowel, lowercase, without_diacritics,
};
use crate::dutch::lexicon::table::Record;
use crate::dutch::lexicon::{Class, Gender, Lexicon, MAX_WORD_BYTES, Origin, Slot};

/// What a feature that was not asked for takes off the score. A plural or a past may win by its fluency, and another
/// degree or a weak form only if the grammar needs it.
const UNASKED: [(&str, f32); 5] =
    [("mv", 10.0), ("verl", 12.0), ("red", 60.0), ("comp", 60.0), ("sup", 60.0)];
/// A form has these features only if they are asked for, or if it has no reading without them.
const ONLY_IF_ASKED: [&str; 12] =
    ["dim", "conj", "gen", "dat", "mv-n", "met-s", "rang", "afk", "vreemd", "deeleigen", "dial", "versm"];
/// Of a closed-class word such as *ten* and *ter*, which the trigrams choose between.
const MOST_SPELLINGS: usize = 2;
/// How many forms of other compounds have a say in a linking sound.
const MOST_ANALOGIES: usize = 60;
const LINKING_SOUNDS: [&str; 6] = ["", "s", "en", "n", "e", "-"];
/// A modifier with such an ending takes an *s* if nothing else tells.
const BEFORE_S: [&str; 7] = ["ing", "heid", "schap", "teit", "ment", "dom", "eur"];
/// Eight times, on the scale of [`Lexicon::frequency`].
const CLEARLY_MORE_FREQUENT: u32 = 6;
/// The tags that any word with the first as the start of its own can have, although the inflector has no cell for them.
const RARE_TAGS: [(&str, &str); 4] = [
    ("ADJ", "ADJ(nom,sup,met-e,mv-n)"),
    ("ADJ", "ADJ(nom,comp,met-e,mv-n)"),
    ("ADJ", "ADJ(postnom,comp,met-s)"),
    ("N(eigen", "N(eigen,ev,basis,gen)"),
];
const UNKNOWN_NOUN: &str = "N(soort,ev,basis,genus,stan)";
/// The forms that these prepositions have after their object.
const POSTPOSED: [(&str, &str); 2] = [("met", "mee"), ("tot", "toe")];
const POSTPOSITION: &str = "VZ(fin)";

#[derive(Clone, Debug, PartialEq)]
pub(super) struct Form {
    pub text: String,
    pub tag: String,
    pub lemma: String,
    pub penalty: f32,
}

pub(super) fn features(tag: &str) -> impl Iterator<Item = &str> {
    tag.split(['(', ',', ')']).skip(1).filter(|feature| !feature.is_empty())
}

pub(super) fn has_feature(tag: &str, feature: &str) -> bool {
    features(tag).any(|own| own == feature)
}

/// The cell of the inflector that has just the form of this tag.
fn regular_slot(tag: &str) -> Option<Slot> {
    let has = |feature| has_feature(tag, feature);
    let is_past_with_gij = has("verl") && has("met-t");
    let is_odd_adjective = part_of_speech(tag) == "adj" && (has("dim") || has("bijz"));
    let has_further_ending = (has("comp") || has("sup")) && (has("mv-n") || has("met-s"));
    Slot::of(tag)
        .filter(|_| !(has("gen") || has("dat") || is_past_with_gij || is_odd_adjective || has_further_ending))
}

fn class_of(slot: Slot) -> Class {
    match slot.citation() {
        Slot::Infinitive => Class::Verb,
        Slot::Singular => Class::Noun(Gender::Both),
        _ => Class::Adjective,
    }
}

#[derive(Clone, Copy)]
pub(super) struct Forms<'a> {
    pub lexicon: &'a Lexicon,
    pub index: &'a LemmaIndex,
}

impl Forms<'_> {
    /// The forms with as many of the wanted features as any has, the plainest first. There is always one.
    pub fn of(&self, lemma: &str, wanted: &str) -> Vec<Form> {
        let mut forms = Vec::new();
        for tag in self.tags(lemma, wanted) {
            // The number of a finite verb or a determiner is the grammar's matter.
            let is_free = |feature: &str| feature == "mv" && part_of_speech(&tag) != "n";
            let is_unasked = |it: &str| has_feature(&tag, it) && !has_feature(wanted, it) && !is_free(it);
            let penalty =
                UNASKED.iter().filter(|(feature, _)| is_unasked(feature)).map(|(_, cost)| cost).sum();
            let form = |text| Form { text, tag: tag.clone(), lemma: lemma.to_owned(), penalty };
            forms.extend(self.spellings(lemma, &tag).into_iter().map(form));
        }
        forms.sort_by(|a, b| a.penalty.total_cmp(&b.penalty));
        forms
    }

    fn tags(&self, lemma: &str, wanted: &str) -> Vec<String> {
        if self.index.is_whole_tag(wanted) {
            return vec![wanted.to_owned()];
        }
        let class = part_of_speech(wanted);
        let mut tags = self.possible_tags(lemma, class);
        let mut narrow = |rank: &dyn Fn(&str) -> usize| {
            let best = tags.iter().map(|tag| rank(tag)).max();
            tags.retain(|tag| Some(rank(tag)) == best);
        };
        narrow(&|tag| usize::from(part_of_speech(tag) == class));
        let clashes =
            |tag: &str, (attribute, value)| tag_features(tag).any(|own| own.0 == attribute && own.1 != value);
        narrow(&|tag| tag_features(wanted).filter(|&feature| !clashes(tag, feature)).count());
        narrow(&|tag| features(wanted).filter(|feature| has_feature(tag, feature)).count());
        let is_plain =
            |tag: &str| ONLY_IF_ASKED.iter().all(|it| !has_feature(tag, it) || has_feature(wanted, it));
        narrow(&|tag| is_plain(tag).into());
        tags.into_iter().map(String::from).collect()
    }

    /// The tags that a lemma is listed with or can be inflected for. An unlisted one is taken to be of `class`.
    fn possible_tags(&self, lemma: &str, class: &str) -> Vec<&str> {
        let listed = self.index.forms_of(self.lexicon, lemma);
        let mut records: Vec<Record> = listed.iter().map(|it| it.1).filter(|it| it.is_trusted()).collect();
        // The treebank has odd tags for function words.
        let is_written = |it: &Record| it.origin() <= Origin::Written;
        if records.iter().any(|it| is_written(it) && Slot::of(it.tag()).is_none()) {
            records.retain(|it| {
                is_written(it) || (part_of_speech(it.tag()) == class && Slot::of(it.tag()).is_some())
            });
        }
        let mut tags: Vec<&str> = records.into_iter().map(Record::tag).collect();
        let has_class = |tags: &[&str]| tags.iter().any(|tag| class == "na" || part_of_speech(tag) == class);
        if !has_class(&tags) {
            // A compound has the gender of its last part.
            let word = lemma.rsplit('_').next().filter(|head| !head.is_empty()).unwrap_or(lemma);
            let readings = self.lexicon.readings(word, false).into_iter().map(|reading| reading.tag);
            tags.extend(readings.filter(|tag| Slot::of(tag).is_none_or(|slot| slot == slot.citation())));
        }
        let is_function_word = tags.iter().any(|tag| ["vnw", "lid", "tw"].contains(&part_of_speech(tag)));
        let guessed = match class {
            _ if has_class(&tags) || (is_function_word && class != "ww") => None,
            "ww" => Slot::Infinitive.tags(Class::Verb).first().copied(),
            "adj" => Slot::Positive.tags(Class::Adjective).first().copied(),
            "n" => Some(UNKNOWN_NOUN),
            _ => None,
        };
        tags.extend(guessed.or(tags.is_empty().then_some(UNKNOWN_NOUN)));
        tags.extend(POSTPOSED.iter().any(|(own, _)| *own == lemma).then_some(POSTPOSITION));
        let common = tags.iter().filter(|tag| !tag.starts_with("N(eigen"));
        let citations: Vec<Slot> = common.filter_map(|tag| Some(Slot::of(tag)?.citation())).collect();
        let has_gender = tags.iter().any(|tag| tag.starts_with("N(soort,ev,basis"));
        let is_open =
            |slot: &Slot| citations.contains(&slot.citation()) && !(*slot == Slot::Singular && has_gender);
        tags.extend(Slot::all().filter(is_open).flat_map(|slot| slot.tags(class_of(slot))));
        for (start, rare) in RARE_TAGS {
            tags.extend(tags.iter().any(|tag| tag.starts_with(start)).then_some(rare));
        }
        let mut seen = hashbrown::HashSet::new();
        tags.retain(|tag| seen.insert(*tag));
        tags
    }

    /// How a lemma is written with a whole tag. There are several if the tag does not tell *ben* from *is*.
    fn spellings(&self, lemma: &str, tag: &str) -> Vec<String> {
        if lemma.len() > MAX_WORD_BYTES {
            return vec![lemma.to_owned()];
        }
        if let Some(slot) = regular_slot(tag) {
            return self.inflected(lemma, tag, slot);
        }
        if let Some((_, form)) = POSTPOSED.iter().find(|(own, _)| *own == lemma && tag == POSTPOSITION) {
            return vec![(*form).to_owned()];
        }
        let varies = has_feature(tag, "versm") || (has_feature(tag, "afk") && !lemma.contains('.'));
        match part_of_speech(tag) {
            "bw" => return vec![lemma.replace('_', "")],
            "vg" | "tsw" | "let" | "vz" | "spec" if !varies => return vec![lemma.to_owned()],
            _ => {}
        }
        let mut listed = self.index.forms_of(self.lexicon, lemma);
        listed.retain(|(_, record)| record.tag() == tag);
        let rank = |record: &Record| (!record.is_trusted(), record.origin());
        let best = listed.iter().map(|(_, record)| rank(record)).min();
        listed.retain(|(_, record)| Some(rank(record)) == best);
        if listed.iter().any(|&(form, _)| form == lemma) {
            // The numeral needs no accents where it cannot be taken for the article.
            let is_plain = |form: &&str| {
                *form != lemma && without_diacritics(lemma) == *form && !has_feature(tag, "prenom")
            };
            return listed.iter().map(|it| it.0).filter(is_plain).chain([lemma]).map(String::from).collect();
        }
        listed.sort_by_key(|&(form, _)| self.preference(form, lemma));
        let forms: Vec<String> =
            listed.iter().take(MOST_SPELLINGS).map(|&(form, _)| form.to_owned()).collect();
        if forms.is_empty() { vec![self.with_rare_ending(lemma, tag)] } else { forms }
    }

    /// Sorts forms that have the lemma's capital first, and then the frequent ones.
    fn preference(&self, form: &str, lemma: &str) -> (bool, Reverse<u32>) {
        let has_other_case = is_capitalised(form) != is_capitalised(lemma);
        (has_other_case, Reverse(self.lexicon.frequency(&lowercase(form))))
    }

    /// An unlisted form that is in no cell of the inflector.
    fn with_rare_ending(&self, lemma: &str, tag: &str) -> String {
        let has = |feature| has_feature(tag, feature);
        let in_cell = |slot: Slot| self.inflected(lemma, slot.tags(class_of(slot))[0], slot).swap_remove(0);
        let stem = Slot::of(tag).map_or_else(|| lemma.replace('_', ""), in_cell);
        let ending = match part_of_speech(tag) {
            "tw" if has("rang") && stem.ends_with(|it: char| it.is_ascii_digit()) => "e",
            "tw" if has("rang")
                && ["ig", "erd", "end", "acht", "joen"].iter().any(|it| stem.ends_with(it)) =>
            {
                "ste"
            }
            "tw" if has("rang") => "de",
            "n" if has("gen") && stem.ends_with(['s', 'x', 'z']) => "'",
            "n" if has("gen") && stem.ends_with(|it| is_vowel(it) && it != 'e') => "'s",
            "n" if has("gen") => "s",
            "adj" if has("met-s") => "s",
            "adj" if has("mv-n") => "n",
            _ => "",
        };
        stem + ending
    }

    /// What the inflector gives, unless the lexicon lists another form that is more usual.
    fn inflected(&self, lemma: &str, tag: &str, slot: Slot) -> Vec<String> {
        let parts =
            lemma.rsplit_once('_').filter(|(modifier, head)| !modifier.is_empty() && !head.is_empty());
        if parts.is_none() && slot == slot.citation() {
            return vec![lemma.to_owned()];
        }
        let mut listed = self.index.forms_of(self.lexicon, lemma);
        listed.retain(|(_, it)| regular_slot(it.tag()).is_some_and(|own| own.citation() == slot.citation()));
        listed.sort_by_key(|&(form, record)| (record.origin() != Origin::User, self.preference(form, lemma)));
        let mut predicted: Vec<String> = match parts {
            Some((modifier, head)) => {
                let as_listed = listed.iter().find_map(|(form, record)| spelled_modifier(form, *record));
                let start = as_listed.unwrap_or_else(|| self.linked(modifier, head, slot));
                self.inflected(head, tag, slot).iter().map(|form| joined(&start, form)).collect()
            }
            None => {
                let paradigm = self.lexicon.inflect(lemma, class_of(slot)).into_iter();
                paradigm.filter(|(own, _)| *own == slot).map(|(_, form)| form).collect()
            }
        };
        // A doubtful record is right if the lemma is a participle or a comparative itself: `geboren`, `nader`.
        let is_sound = |form: &str, record: &Record| {
            record.is_trusted() || (record.tag() == tag && form.starts_with(lemma))
        };
        listed.retain(|(form, record)| Slot::of(record.tag()) == Some(slot) && is_sound(form, record));
        if slot == Slot::Plural
            && let Some(form) = self.attested_plural(lemma, &listed, &predicted)
        {
            return vec![form.to_owned()];
        }
        let is_listed = |form: &String| listed.iter().any(|(own, _)| own == form);
        let is_confirmed = predicted.iter().any(is_listed);
        predicted.retain(|form| !is_confirmed || is_listed(form));
        predicted.sort_by_key(|form| self.preference(form, lemma));
        if let Some(&(form, record)) =
            listed.first().filter(|(form, _)| predicted.iter().all(|own| own != form))
        {
            let frequency = |form: &str| self.lexicon.frequency(&lowercase(form));
            let needed = predicted
                .first()
                .map_or(0, |own| frequency(own) + if is_confirmed { CLEARLY_MORE_FREQUENT } else { 0 });
            let has_case = is_capitalised(form) == is_capitalised(lemma);
            if (has_case && frequency(form) >= needed)
                || (record.origin() <= Origin::Written && !is_confirmed)
            {
                return vec![form.to_owned()];
            }
        }
        if predicted.is_empty() { vec![lemma.to_owned()] } else { predicted }
    }

    /// The plural to take in place of the inflector's, which goes by frequencies and so gives `roken` for `rok`.
    fn attested_plural<'f>(
        &self,
        lemma: &'f str,
        listed: &[(&'f str, Record)],
        predicted: &[String],
    ) -> Option<&'f str> {
        let is_attested = |record: &Record| record.origin() <= Origin::Induced;
        let mut attested = listed.iter().filter(|(_, record)| is_attested(record)).map(|it| it.0);
        if attested
            .clone()
            .any(|form| predicted.iter().any(|own| without_diacritics(own) == without_diacritics(form)))
        {
            return None;
        }
        // The lemma may be a plural itself: `gegevens`.
        let is_plural = self
            .lexicon
            .trusted_records(lemma)
            .any(|it| is_attested(&it) && Slot::of(it.tag()) == Some(Slot::Plural));
        attested.find(|form| form.starts_with(lemma)).or(is_plural.then_some(lemma))
    }

    /// How the modifier of an unlisted compound is written: as in raw text, or else as in other compounds.
    fn linked(&self, modifier: &str, head: &str, slot: Slot) -> String {
        if let Some((first, last)) = modifier.rsplit_once('_').filter(|(a, b)| !a.is_empty() && !b.is_empty())
        {
            return joined(&self.linked(first, last, slot), &self.linked(last, head, slot));
        }
        if class_of(slot) == Class::Verb {
            return modifier.to_owned();
        }
        if is_all_capitals(modifier) || is_capitalised(head) || !modifier.ends_with(char::is_alphabetic) {
            return format!("{modifier}-");
        }
        let frequency = |start: &String| self.lexicon.frequency(&lowercase(&joined(start, head)));
        let candidates = LINKING_SOUNDS.iter().rev().map(|sound| format!("{modifier}{sound}"));
        let compounds = self.index.compounds_with(self.lexicon, modifier).take(MOST_ANALOGIES);
        let analogies: Vec<String> =
            compounds.filter_map(|(form, record)| spelled_modifier(form, record)).collect();
        let votes = |start: &String| analogies.iter().filter(|other| *other == start).count();
        let takes_s =
            |start: &String| ends_with_any(modifier, &BEFORE_S) && start.strip_suffix('s') == Some(modifier);
        let best = analogies
            .iter()
            .cloned()
            .chain(candidates)
            .max_by_key(|start| (frequency(start), votes(start), takes_s(start)));
        best.unwrap_or_default()
    }
}

/// What precedes the last part of a listed compound: `beroeps` for `beroepsopleidingen`.
fn spelled_modifier(form: &str, record: Record) -> Option<String> {
    let (_, head) = record.lemma().rsplit_once('_')?;
    let plain = plain_lemma(form, record.lemma(), record.tag());
    // A verb's hyphen depends on the form that follows.
    let is_verb = record.tag().starts_with("WW");
    plain.strip_suffix(head).map(|start| if is_verb { start.trim_end_matches('-') } else { start }.to_owned())
}
