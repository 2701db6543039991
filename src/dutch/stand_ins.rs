//! Where the lexicon knows better than the network: imperatives, and rare forms that the network misreads.
//!
//! A better tag alone would not help, since the network's dependencies follow its own reading. So the network
//! reads the sentence again, with a familiar word of the right kind in the place of the misread one.

use super::lexicon::spelling::{is_capitalised, lowercase};
use super::lexicon::{Lexicon, Origin, Reading, Slot, is_ordinary};
use crate::base::sentence::first_word;
use crate::network::{Arc, Network, Scores};

const STEM: &str = "WW(pv,tgw,ev)";
const PAST: &str = "WW(pv,verl,ev)";
const COPULA: &str = "zijn";
/// The network knows it as an imperative, with objects, directions and particles.
const IMPERATIVE: &str = "pak";
/// Before a preposition or an adverb, a noun is taken for an imperative if the network gives that this chance.
const LEAST_VERB_PROBABILITY: f32 = 0.005;
const SURE: f32 = 0.9;
/// How much more like its object a verb must be, to be preferred to a commoner verb that is spelled the same.
const LEAST_LEAD: f32 = 0.25;

/// A familiar word for a cell in which the network may misread a rare one.
fn familiar_word(reading: &Reading) -> Option<&'static str> {
    Some(match Slot::of(reading.tag)? {
        Slot::Infinitive => "trekken",
        Slot::Stem => "neem",
        Slot::PresentT => "trekt",
        Slot::PastSingular => "brak",
        Slot::PastPlural => "braken",
        Slot::Participle => "gemaakt",
        Slot::Singular if reading.tag.contains("onz") => "huis",
        Slot::Singular => "tafel",
        Slot::Plural => "dingen",
        Slot::Diminutive => "huisje",
        Slot::DiminutivePlural => "huisjes",
        Slot::Positive => "mooi",
        Slot::Comparative if reading.tag.contains("met-s") => "moois",
        Slot::Comparative => "groter",
        Slot::Partitive => "moois",
        Slot::SuperlativeE => "grootste",
        _ => return None,
    })
}

/// Before a question word, these make it ask nothing: *eender wie*.
const INDIFFERENCE: [&str; 2] = ["eender", "onverschillig"];
/// It modifies the words in [`FREE_CHOICE`] as those modify a question word.
const ALMOST: &str = "bijna";
/// Each question word with the word that it then amounts to.
const FREE_CHOICE: [(&str, &str); 6] = [
    ("wie", "iedereen"),
    ("wat", "alles"),
    ("welk", "elk"),
    ("welke", "elke"),
    ("waar", "overal"),
    ("wanneer", "altijd"),
];
/// The network knows it only as a possessive.
const YOUR: &str = "jouw";
/// With one of these first, *je* is the subject: *heb je vragen*.
const ASKING_VERBS: [&str; 9] = ["heb", "ben", "wil", "kun", "kan", "mag", "moet", "zul", "word"];
/// Without a final mark, *je* after a first verb is a possessive if the network gives that this chance.
const LEAST_POSSESSIVE_PROBABILITY: f32 = 0.2;

/// The kinds of word between which a mistake changes the structure of the sentence.
#[derive(Clone, Copy, PartialEq)]
enum Kind {
    Verb,
    Noun,
    /// Participles too.
    Adjective,
    Other,
}

impl Kind {
    fn of(tag: &str) -> Self {
        match Slot::of(tag) {
            Some(slot) if slot < Slot::Participle => Self::Verb,
            Some(slot) if slot.citation() == Slot::Singular => Self::Noun,
            Some(_) => Self::Adjective,
            None => Self::Other,
        }
    }
}

/// A sentence with what the lexicon and the network say of it.
pub(crate) struct Review<'a> {
    lexicon: &'a Lexicon,
    network: &'a Network,
    forms: &'a [&'a str],
    opener: usize,
    /// For each word, the readings that are more than guesses.
    readings: Vec<Vec<Reading<'a>>>,
}

impl<'a> Review<'a> {
    pub fn new(lexicon: &'a Lexicon, network: &'a Network, forms: &'a [&'a str]) -> Self {
        let opener = first_word(forms.iter().copied()).unwrap_or(0);
        let sure_readings = |(position, form): (usize, &&str)| {
            let mut readings = lexicon.readings(form, position == opener);
            readings.retain(|reading| reading.origin <= Origin::Compound && is_ordinary(reading.tag));
            readings
        };
        Self {
            lexicon,
            network,
            forms,
            opener,
            readings: forms.iter().enumerate().map(sure_readings).collect(),
        }
    }

    /// The network's best tag; empty outside the sentence.
    fn best_tag(&self, scores: &Scores, position: usize) -> &'a str {
        scores.tags.get(position).map_or("", |tags| &self.network.tags()[usize::from(tags[0].0)])
    }

    fn can_be(&self, position: usize, test: impl Fn(&str) -> bool) -> bool {
        self.readings.get(position).is_some_and(|readings| readings.iter().any(|it| test(it.tag)))
    }

    /// The positions at which the network had better read another word, with that word in lower case.
    pub fn stand_ins(&self, scores: &Scores) -> Vec<(usize, &'static str)> {
        let mut found = Vec::new();
        let mut is_command = false;
        for position in self.opener..self.forms.len() {
            let is_joined = is_command && ["en", "of", ","].contains(&self.forms[position - 1]);
            let is_imperative =
                (position == self.opener || is_joined) && self.is_missed_imperative(scores, position);
            is_command |=
                position == self.opener && (is_imperative || self.best_tag(scores, position) == STEM);
            let word = match () {
                () if is_imperative => Some(IMPERATIVE),
                () if self.is_missed_present(scores, position) => Some("neem"),
                () if self.is_possessive_in_command(scores, position) => Some(YOUR),
                () if self.free_choice(position + 1).is_some() => Some(ALMOST),
                () if self.is_plural_after_dat(scores, position) => Some("dingen"),
                () => self.free_choice(position).or_else(|| self.for_unlisted_kind(scores, position)),
            };
            found.extend(word.map(|word| (position, word)));
        }
        found
    }

    /// The stand-in for the question word of *eender wie*. In *het is mij eender wie er komt* it does ask.
    fn free_choice(&self, position: usize) -> Option<&'static str> {
        let form = self.forms.get(position)?;
        let &(_, universal) = FREE_CHOICE.iter().find(|(asking, _)| asking == form)?;
        let (previous, earlier) = self.forms[..position].split_last()?;
        let has =
            |words: &[&str]| earlier.iter().any(|it| words.iter().any(|word| it.eq_ignore_ascii_case(word)));
        let is_predicate = has(&["het", "'t"]) && has(&["is", "was", "laat", "liet", "blijft", "bleef"]);
        (INDIFFERENCE.iter().any(|word| previous.eq_ignore_ascii_case(word)) && !is_predicate)
            .then_some(universal)
    }

    /// `Vergeet je sleutels niet`: what is no question and no condition is a command, and has no subject.
    fn is_possessive_in_command(&self, scores: &Scores, position: usize) -> bool {
        if position != self.opener + 1 || self.forms[position] != "je" || self.forms.contains(&"?") {
            return false;
        }
        let is_possessive = |&(id, probability): &(u16, f32)| {
            self.network.tags()[usize::from(id)].starts_with("VNW(bez")
                && probability >= LEAST_POSSESSIVE_PROBABILITY
        };
        let next = self.best_tag(scores, position + 1);
        let is_finite = |later: usize| self.best_tag(scores, later).starts_with("WW(pv");
        self.best_tag(scores, self.opener) == STEM
            && !ASKING_VERBS.contains(&&*lowercase(self.forms[self.opener]))
            && (next.starts_with("N(soort") || next.starts_with("ADJ(prenom"))
            && !(position + 1..self.forms.len()).any(is_finite)
            && (matches!(self.forms.last(), Some(&("." | "!")))
                || scores.tags[position].iter().any(is_possessive))
    }

    /// `dat prijzen hoog zijn`: the network may take *dat* for the determiner of a plural that is also an infinitive.
    fn is_plural_after_dat(&self, scores: &Scores, position: usize) -> bool {
        position > 0
            && self.forms[position - 1].eq_ignore_ascii_case("dat")
            && self.best_tag(scores, position - 1).starts_with("VNW(aanw,det")
            && self.best_tag(scores, position).starts_with("N(soort,mv")
    }

    /// The positions from `start` up to the next conjunction, relative pronoun or punctuation.
    fn rest_of_clause(&self, scores: &Scores, start: usize) -> std::ops::Range<usize> {
        let ends_clause = |&position: &usize| {
            let tag = self.best_tag(scores, position);
            ["VG", "VNW(betr", "VNW(vb"].iter().any(|class| tag.starts_with(class))
                || [",", ":", ";"].contains(&self.forms[position])
                || (tag.starts_with("BW") && self.forms[position].starts_with("waar"))
        };
        start..(start..self.forms.len()).find(ends_clause).unwrap_or(self.forms.len())
    }

    fn is_missed_imperative(&self, scores: &Scores, position: usize) -> bool {
        let tag = self.best_tag(scores, position);
        let word = lowercase(self.forms[position]);
        let is_unknown = self.readings[position].is_empty()
            && self.lexicon.frequency(&word) == 0
            && word.len() > 3
            && word.chars().all(char::is_alphabetic)
            && !self.lexicon.habit(&word).is_name();
        let is_candidate = (!tag.starts_with("WW(pv")
            || (tag == STEM && !self.is_sure_head(scores, position)))
            && (is_unknown || self.can_be(position, |tag| tag == STEM))
            && !self.can_be(position, |tag| Kind::of(tag) == Kind::Other && !tag.starts_with("TSW"));
        let is_finite = |later: usize| {
            self.best_tag(scores, later).starts_with("WW(pv")
                && self.can_be(later, |tag| tag.starts_with("WW(pv"))
        };
        if !is_candidate || self.rest_of_clause(scores, position + 1).any(is_finite) {
            return false;
        }
        let (next, after_next) = (self.best_tag(scores, position + 1), self.best_tag(scores, position + 2));
        let is_determiner =
            |tag: &str| tag.starts_with("LID") && !tag.contains("gen") || tag.starts_with("VNW");
        // `Rob de Nijs` is a name.
        let opens_name = self.forms.get(position + 2).is_some_and(|it| is_capitalised(it))
            && (is_unknown || !self.lexicon.habit(&word).is_common());
        let has_object = match next {
            _ if next.starts_with("TW(hoofd") => after_next.starts_with("N(soort") && !is_unknown,
            _ => {
                self.forms.get(position + 1).is_some_and(|it| !is_capitalised(it))
                    && (is_determiner(next) || ["de", "het", "een"].contains(&self.forms[position + 1]))
            }
        };
        let is_possible = |&(id, probability): &(u16, f32)| {
            self.network.tags()[usize::from(id)] == STEM && probability >= LEAST_VERB_PROBABILITY
        };
        let is_only_verb =
            !is_unknown && !self.can_be(position, |tag| tag != STEM) && self.lexicon.habit(&word).is_common();
        let has_adjunct = ["VZ", "BW", "ADJ(vrij"].iter().any(|class| next.starts_with(class))
            && self.forms[position + 1] != "van"
            && scores.tags[position].iter().any(is_possible);
        // Later in a command, a noun may simply be one more object: `olie en zout een nacht`.
        let is_sure_enough = position == self.opener || self.is_in_command_form(scores, position);
        !opens_name && (is_only_verb || (is_sure_enough && (has_object || (has_adjunct && !is_unknown))))
    }

    /// Whether the network is sure of a word's tag, and gives it a subject or a complement.
    fn is_sure_head(&self, scores: &Scores, position: usize) -> bool {
        let is_complement = |arc: &Arc| {
            let triple = self.network.triple(arc);
            triple.head == Some(position)
                && triple.head_rel == "hd"
                && !["mod", "det", "app"].contains(&triple.rel)
        };
        scores.tags[position][0].1 >= SURE && scores.best_arcs().any(is_complement)
    }

    fn is_in_command_form(&self, scores: &Scores, position: usize) -> bool {
        let next = self.forms.get(position + 1).copied().unwrap_or_default();
        ["de", "het", "ze", "hem", "deze", "dit", "alles"].contains(&next)
            || !self.best_tag(scores, position - 2).starts_with("N(")
    }

    /// `Ik was mijn handen`: a present that the network takes for the past of a commoner verb.
    fn is_missed_present(&self, scores: &Scores, position: usize) -> bool {
        let reading = |tag: &str| self.readings[position].iter().find(|reading| reading.tag == tag);
        let past = reading(PAST).filter(|_| self.best_tag(scores, position) == PAST);
        let Some((verb, past)) = reading(STEM).zip(past) else { return false };
        let is_ik = |at: usize| self.forms.get(at).is_some_and(|form| form.eq_ignore_ascii_case("ik"));
        let start = position + 1 + usize::from(is_ik(position + 1));
        let clause = self.rest_of_clause(scores, start);
        let is_predicate = |at: usize| {
            let tag = self.best_tag(scores, at);
            ["WW(", "VZ(fin", "ADJ(vrij"].iter().any(|class| tag.starts_with(class))
                || self.forms[at] == "weg"
        };
        let has_ik = start > position + 1 || (position > 0 && is_ik(position - 1));
        let is_command = position == self.opener && !has_ik && self.forms.last() != Some(&"?");
        let first = self.forms.get(start).copied().unwrap_or_default();
        if !(has_ik || is_command) || clause.clone().any(|at| self.best_tag(scores, at).starts_with("WW(")) {
            return false;
        }
        let is_definite =
            ["de", "het", "je", "uw", "mijn", "m'n", "zijn", "z'n", "haar", "onze", "hun"].contains(&first);
        let noun = clause.clone().take(4).find(|&at| self.best_tag(scores, at).starts_with("N(soort"));
        let Some(noun) = noun.filter(|_| is_definite) else {
            return has_ik
                && past.lemma == COPULA
                && matches!(first, "me" | "mij" | "mezelf")
                && !clause.clone().any(is_predicate);
        };
        let likeness = |verb: &Reading| self.network.likeness(&verb.lemma, self.forms[noun]).unwrap_or(0.0);
        let fits_better = likeness(verb) - likeness(past).max(0.0) >= LEAST_LEAD;
        match clause.clone().any(is_predicate) {
            true if past.lemma == COPULA => {
                is_command && fits_better && !self.forms[clause].contains(&"kwijt")
            }
            // Nobody is their own hands.
            false
                if past.lemma == COPULA
                    && matches!(first, "mijn" | "m'n")
                    && self.forms[start + 1] != "eigen" =>
            {
                true
            }
            _ => is_command || fits_better,
        }
    }

    /// A stand-in for a listed word that the network takes for a kind of word that it cannot be.
    fn for_unlisted_kind(&self, scores: &Scores, position: usize) -> Option<&'static str> {
        let (tag, readings) = (self.best_tag(scores, position), &self.readings[position]);
        let (kind, first) = (Kind::of(tag), readings.first()?);
        let is_name = is_capitalised(self.forms[position]) && (position != self.opener || !is_ordinary(tag));
        let is_explained =
            |it: &Reading| [kind, Kind::Other].contains(&Kind::of(it.tag)) || it.origin == Origin::Compound;
        if is_name || kind == Kind::Other || readings.iter().any(is_explained) {
            return None;
        }
        let before = if position > 0 { self.best_tag(scores, position - 1) } else { "" };
        let is_in_noun_phrase =
            before.starts_with("LID") || before.contains("prenom") || before.starts_with("VZ(init");
        let is_marked = |slot| {
            matches!(
                slot,
                Slot::Diminutive
                    | Slot::DiminutivePlural
                    | Slot::Comparative
                    | Slot::Partitive
                    | Slot::SuperlativeE
            )
        };
        // Nouns and adjectives turn into each other freely, and the lists do not have all of those.
        let is_sure = match Kind::of(first.tag) {
            Kind::Verb => !is_in_noun_phrase,
            _ if kind == Kind::Verb => true,
            // After an article, `-er` also makes nouns.
            _ if Slot::of(first.tag) == Some(Slot::Comparative) && kind == Kind::Noun => !is_in_noun_phrase,
            _ => Slot::of(first.tag).is_some_and(is_marked),
        };
        familiar_word(first).filter(|_| is_sure)
    }

    /// Renames the tags that a word cannot have to those of its own that fill the same place in a sentence.
    /// The network has little to go on for a rare word's tense, degree or diminutive.
    pub fn correct_tags(&self, scores: &mut Scores) {
        let names = self.network.tags();
        for (position, tags) in scores.tags.iter_mut().enumerate() {
            let (readings, form) = (&self.readings[position], self.forms[position]);
            let best = names[usize::from(tags[0].0)].as_str();
            if readings.iter().any(|reading| reading.tag == best) {
                continue;
            }
            // CGN tags `stort` as a stem in every person.
            let is_stem_in_t = |tag: &str| tag == STEM && best == "WW(pv,tgw,met-t)" && form.ends_with('t');
            let is_free_choice = |tag: &str| {
                (tag.starts_with("VNW(vb") && self.free_choice(position).is_some())
                    || (tag.starts_with("ADJ(vrij") && self.free_choice(position + 1).is_some())
            };
            let twin = readings
                .iter()
                .find(|it| are_twins(it.tag, best) || is_stem_in_t(it.tag) || is_free_choice(it.tag));
            let Some(id) = twin.and_then(|twin| names.iter().position(|name| name == twin.tag)) else {
                continue;
            };
            let own: f32 = tags.extract_if(1.., |(other, _)| usize::from(*other) == id).map(|it| it.1).sum();
            tags[0] = (id as u16, tags[0].1 + own);
        }
    }
}

/// Whether two tags differ only in what the syntax does not see.
fn are_twins(listed: &str, proposed: &str) -> bool {
    let both_start = |start: &str| listed.starts_with(start) && proposed.starts_with(start);
    let without = |tag: &str, features: &[&str]| {
        tag.split(['(', ',', ')']).filter(|it| !features.contains(it)).collect::<Vec<_>>().join(",")
    };
    let differ_only_in = |features: &[&str]| without(listed, features) == without(proposed, features);
    match () {
        () if both_start("N(soort") => {
            listed.contains("dim") != proposed.contains("dim")
                && differ_only_in(&["basis", "dim", "onz", "zijd", "genus"])
        }
        () if both_start("ADJ") => differ_only_in(&["basis", "comp", "sup"]),
        () if both_start("WW(pv") => differ_only_in(&["tgw", "verl"]),
        () if both_start("VNW(bez") => differ_only_in(&["vol", "red"]),
        // `gij`, which the network reads as `u`.
        () => {
            listed.starts_with("VNW(pers,pron,nomin")
                && listed.ends_with(",2,getal)")
                && proposed.starts_with("VNW")
        }
    }
}
