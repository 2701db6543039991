//! From the cells that parses put forms in to the words that explain them.
//!
//! Each form in a cell that the lexicon lacks suggests some dictionary forms. The one whose paradigm has most of
//! such forms is taken first, and a later one counts only what is still unexplained.

use std::cmp::Reverse;
use std::collections::BTreeSet;

use hashbrown::HashSet;

use super::sightings::{Sightings, Uses};
use super::{is_settled, strong};
use crate::dutch::lexicon::counts::magnitude;
use crate::dutch::lexicon::inflect::dictionary_forms;
use crate::dutch::lexicon::paradigms::{Found, gender_by_articles};
use crate::dutch::lexicon::spelling::{capitalise, ends_with_any, syllables};
use crate::dutch::lexicon::table::Record;
use crate::dutch::lexicon::{Class, Counts, Gender, Lexicon, MAX_WORD_BYTES, Paradigm, Slot};

/// The tagger errs, so a form counts for a cell only if it has one in this many of its parses there.
const RAREST_CELL: u32 = 10;
/// A noun has both genders if the rarer one has one in this many of its determiners.
const RAREST_GENDER: u32 = 4;
/// A form that is a noun in fewer of its parses must have had a determiner as one, and more than once.
const UNCONTESTED_SHARE: f64 = 0.75;
const LEAST_DETERMINERS: u32 = 2;
const SHORTEST_WORD: usize = 3;
const ANY_NOUN: Class = Class::Noun(Gender::Both);

pub(super) struct Search<'a> {
    pub lexicon: &'a Lexicon,
    pub counts: &'a Counts,
    pub sightings: &'a Sightings,
    pub min_count: u32,
}

/// The class of a cell, with no gender.
pub(super) fn class_of(slot: Slot) -> Class {
    match slot.citation() {
        Slot::Infinitive => Class::Verb,
        Slot::Positive => Class::Adjective,
        _ => ANY_NOUN,
    }
}

/// The cell of the dictionary form.
pub(super) fn citation(class: Class) -> Slot {
    match class {
        Class::Verb => Slot::Infinitive,
        Class::Noun(_) => Slot::Singular,
        Class::Adjective => Slot::Positive,
    }
}

impl Search<'_> {
    /// The words that the lexicon lacks. `counted` are those that the counts alone suggest.
    pub fn words(&self, counted: &[Found]) -> Vec<Found> {
        let key = |found: &Found| (found.word.clone(), class_of(citation(found.class)));
        let suggested: BTreeSet<(String, Class)> = counted.iter().map(key).collect();
        let mut candidates = suggested.clone();
        for (slot, form, uses) in self.sightings.cells().filter(|&(slot, form, _)| self.news(slot, form) > 0)
        {
            candidates.extend(
                self.dictionary_forms(slot, form, uses).into_iter().map(|word| (word, class_of(slot))),
            );
        }
        let mut candidates: Vec<Found> = (candidates.into_iter())
            .filter(|(word, class)| self.may_be_new(word, *class))
            .map(|(word, class)| Found { paradigm: self.paradigm(&word, class), word, class })
            .collect();
        candidates.sort_by_cached_key(|found| Reverse(self.merit(found, suggested.contains(&key(found)))));

        let (mut explained, mut words) = (HashSet::new(), Vec::new());
        for mut found in candidates {
            if self.is_borne_out(&found, suggested.contains(&key(&found)), &explained) {
                self.leave_to_others(&mut found, &explained);
                explained.extend(found.paradigm.iter().cloned());
                self.settle_gender(&mut found);
                words.push(found);
            }
        }
        // A word that only occurs in sentences that were not parsed has its counts to go by.
        let is_unparsed =
            |found: &&Found| found.paradigm.iter().all(|(_, form)| self.sightings.total(form) == 0);
        words.extend(counted.iter().filter(is_unparsed).map(copy));
        words
    }

    /// A user's entry overrules other readings, so a word must do without the forms that are another's: *wissen*
    /// without *wist*. And if *woog* is the past of *wegen*, then *wiegen* is weak.
    fn leave_to_others(&self, found: &mut Found, explained: &HashSet<(Slot, String)>) {
        let (particle, simple) = found.word.split_once('_').unwrap_or(("", &found.word));
        let is_others = |cell @ (slot, form): &(Slot, String)| {
            let is_rival = |record: Record| {
                let is_alike = Slot::of(record.tag()).is_some_and(|own| own.citation() == slot.citation());
                is_settled(&record) && is_alike && record.lemma() != simple
            };
            // The entry of a particle verb also lists its forms without the particle.
            let apart = form.strip_prefix(particle).unwrap_or(form);
            let is_known = || {
                (!particle.is_empty() || self.news(*slot, form) == 0)
                    && self.lexicon.trusted_records(apart).any(is_rival)
            };
            *slot != slot.citation() && (explained.contains(cell) || is_known())
        };
        if found.paradigm.iter().any(|cell| cell.0 == Slot::PastSingular && is_others(cell)) {
            found.paradigm = self.inflect(&found.word, found.class, &[]);
        }
        found.paradigm.retain(|cell| !is_others(cell));
    }

    /// Whether enough speaks for a word, apart from the forms that other words have `explained`.
    fn is_borne_out(&self, found: &Found, is_suggested: bool, explained: &HashSet<(Slot, String)>) -> bool {
        let (citation, word) = (citation(found.class), found.word.replace('_', ""));
        let fresh = found.paradigm.iter().filter(|cell| !explained.contains(*cell));
        let mut fresh: Vec<(Slot, u32)> = fresh.map(|(slot, form)| (*slot, self.news(*slot, form))).collect();
        fresh.retain(|&(_, count)| count > 0);
        let least = if is_suggested { 1 } else { self.min_count };
        let is_taken = |slot| explained.contains(&(slot, word.clone())) || self.is_known(slot, &word);
        if fresh.iter().map(|(_, count)| count).sum::<u32>() < least || is_taken(citation) {
            return false;
        }
        let has = |is_wanted: fn(Slot) -> bool| fresh.iter().any(|&(slot, _)| is_wanted(slot));
        let is_rather = |others: &[Slot]| {
            let count = |slot: &Slot| self.sightings.count(*slot, &word);
            others.iter().map(count).sum::<u32>() > count(&citation)
        };
        match found.class {
            Class::Verb if is_rather(&[Slot::PastPlural, Slot::Participle]) => {
                has(|slot| matches!(slot, Slot::PresentT | Slot::PastSingular))
            }
            // Any noun can go before an infinitive, as in *autorijden*, and a participle may be a mere adjective.
            Class::Verb if self.is_cited(found) => {
                has(|slot| slot > Slot::Stem) || is_suggested || self.lexicon.is_ordinary_word(&word)
            }
            Class::Verb => fresh.len() > 1 && has(|slot| slot < Slot::Participle),
            _ if !self.is_cited(found) || !has(Slot::is_common) => false,
            Class::Adjective => !is_rather(&[Slot::Participle, Slot::PresentParticiple, Slot::Comparative]),
            // An article also goes before a plural and an infinitive.
            _ if (is_taken(Slot::Plural) || is_taken(Slot::Infinitive))
                && !has(|slot| slot == Slot::Plural) =>
            {
                false
            }
            Class::Noun(_) => self.is_noun(found, is_suggested),
        }
    }

    /// The tagger takes an adjective or a numeral for a noun now and then, so such a form needs more than its tags.
    fn is_noun(&self, Found { word, paradigm, .. }: &Found, is_suggested: bool) -> bool {
        let is_mostly = |form: &str, slots: &[Slot]| {
            let count: u32 = slots.iter().map(|&slot| self.sightings.count(slot, form)).sum();
            f64::from(count) >= UNCONTESTED_SHARE * f64::from(self.sightings.total(form))
        };
        let is_closed = |tag: &str| Slot::of(tag).is_none() && !tag.starts_with("BW");
        let is_function_word =
            self.lexicon.trusted_records(word).any(|it| is_settled(&it) && is_closed(it.tag()));
        let determiners =
            self.sightings.get(Slot::Singular, word).map_or(0, |it| it.determiners.iter().sum());
        let raw = self.counts.get(word);
        let has_articles = determiners >= LEAST_DETERMINERS
            || is_suggested && (raw.after_de + raw.after_het + raw.after_een) * RAREST_CELL >= raw.total;
        let is_own_plural = |(slot, form): &(Slot, String)| {
            *slot == Slot::Plural && self.news(*slot, form) >= self.min_count && is_mostly(form, &[*slot])
        };
        // The plural of an adjective, such as *werklozen*, is tagged as a noun too.
        let has_plural =
            paradigm.iter().any(is_own_plural) && self.sightings.count(Slot::Positive, word) == 0;
        !is_function_word && (is_mostly(word, &[Slot::Singular, Slot::Plural]) || has_articles || has_plural)
    }

    /// Whether the dictionary form occurs. *Vermisten* does, but as a participle, so it is no infinitive.
    fn is_cited(&self, found: &Found) -> bool {
        let (citation, word) = (citation(found.class), found.word.replace('_', ""));
        let is_inflected =
            found.paradigm.iter().any(|(slot, form)| *slot == Slot::ParticipleN && *form == word);
        let is_attested = self.counts.get(&word).total > 0 || self.lexicon.frequency(&word) > 0;
        !is_inflected && (is_attested || self.sightings.count(citation, &word) > 0)
    }

    /// How often a form was parsed in a cell that no known word has it in; 0 if that may be chance.
    fn news(&self, slot: Slot, form: &str) -> u32 {
        let count = self.sightings.count(slot, form);
        let is_known = || {
            let is_rare_cell = !slot.is_common() || slot == Slot::Plural;
            self.is_known(slot, form)
                || is_rare_cell
                    && dictionary_forms(form, slot).iter().any(|it| self.is_known(slot.citation(), it))
        };
        let is_chance = count * RAREST_CELL < self.sightings.total(form) || slot == Slot::Subjunctive;
        if count == 0 || is_chance || is_known() { 0 } else { count }
    }

    fn is_known(&self, slot: Slot, form: &str) -> bool {
        self.lexicon
            .trusted_records(form)
            .any(|record| is_settled(&record) && Slot::of(record.tag()) == Some(slot))
    }

    fn dictionary_forms(&self, slot: Slot, form: &str, uses: &Uses) -> Vec<String> {
        let regular = |form: &str| [dictionary_forms(form, slot), strong::infinitives(form, slot)].concat();
        let mut words = regular(form);
        for lemma in uses.lemmas.keys() {
            words.push(lemma.clone());
            if let Some((particle, _)) = lemma.split_once('_')
                && let Some(simple) = form.strip_prefix(particle)
            {
                words.extend(regular(simple).iter().map(|simple| format!("{particle}_{simple}")));
            }
        }
        words
    }

    fn may_be_new(&self, word: &str, class: Class) -> bool {
        let (particle, simple) = word.split_once('_').unwrap_or(("", word));
        let is_particle =
            particle.is_empty() || self.lexicon.inflector.particles.iter().any(|it| it == particle);
        let is_spelled_well = (SHORTEST_WORD..=MAX_WORD_BYTES).contains(&simple.len())
            && syllables(simple) > 0
            && simple.starts_with(char::is_lowercase)
            && simple.ends_with(char::is_lowercase)
            && simple.chars().all(|letter| letter.is_lowercase() || "-'".contains(letter));
        let is_infinitive = simple.len() > SHORTEST_WORD && ends_with_any(simple, &["en", "ën", "aan"]);
        is_particle
            && is_spelled_well
            && (class != Class::Verb || is_infinitive)
            && !self.is_known(citation(class), &word.replace('_', ""))
            && !(class == Class::Adjective && self.is_known(Slot::Positive, &capitalise(word)))
    }

    fn inflect(&self, word: &str, class: Class, given: &[(Slot, String)]) -> Paradigm {
        let evidence =
            |slot, form: &str| self.counts.magnitude(form) + 2 * magnitude(self.sightings.count(slot, form));
        self.lexicon.inflector.inflect(word, class, given, &evidence)
    }

    /// By the rules, or as a strong verb if the parses have more of those forms.
    fn paradigm(&self, word: &str, class: Class) -> Paradigm {
        let inflect = |given: &[(Slot, String)]| self.inflect(word, class, given);
        let by_rule = inflect(&[]);
        let (particle, simple) = word.split_once('_').unwrap_or(("", word));
        let follows_known_verb =
            !particle.is_empty() && self.lexicon.record_in_cell(simple, Slot::Infinitive).is_some();
        if class != Class::Verb || follows_known_verb {
            return by_rule;
        }
        let in_cell = |slot| by_rule.iter().filter(move |(own, _)| *own == slot).map(|(_, form)| form);
        let seen_by_rule = |slot| in_cell(slot).map(|form| self.sightings.count(slot, form)).sum::<u32>();
        let strong = strong::conjugations(simple).filter_map(|mut forms| {
            forms.iter_mut().for_each(|(_, form)| form.insert_str(0, particle));
            let gain = |(slot, form): &(Slot, String)| {
                i64::from(magnitude(self.news(*slot, form))) - i64::from(magnitude(seen_by_rule(*slot)))
            };
            let (past, participle) = (gain(&forms[0]) + gain(&forms[1]), gain(&forms[2]));
            // A participle that is spelled as the infinitive says little by itself.
            let is_distinct = forms[2].1 != word.replace('_', "");
            let attested = forms.iter().filter(|(_, form)| self.counts.get(form).total > 0).count();
            // *Bakken* has a weak past and a strong participle, and *vragen* the reverse.
            let has_strong_past = past > 0 || past == 0 && participle > 0 && is_distinct;
            let has_strong_participle = participle > 0 || participle == 0 && past > 0;
            forms.retain(
                |(slot, _)| if *slot == Slot::Participle { has_strong_participle } else { has_strong_past },
            );
            (!forms.is_empty()).then(|| ((past.max(0) + participle.max(0), attested), forms))
        });
        strong.min_by_key(|(gain, _)| Reverse(*gain)).map_or(by_rule.clone(), |(_, forms)| inflect(&forms))
    }

    /// Many different forms speak for a word more than one frequent form does.
    fn merit(&self, found: &Found, is_suggested: bool) -> (u32, bool, u32, bool, u32) {
        let cells = found.paradigm.iter().map(|(slot, form)| magnitude(self.news(*slot, form))).sum();
        let votes = |(slot, form): &(Slot, String)| self.sightings.get(*slot, form)?.lemmas.get(&found.word);
        let frequency = self.counts.magnitude(&found.word.replace('_', ""));
        (cells, self.is_cited(found), frequency, is_suggested, found.paradigm.iter().filter_map(votes).sum())
    }

    fn settle_gender(&self, found: &mut Found) {
        if found.class != ANY_NOUN {
            return;
        }
        let unseen = Uses::default();
        let uses = self.sightings.get(Slot::Singular, &found.word).unwrap_or(&unseen);
        let [common, neuter] = uses.determiners;
        if common.min(neuter) > 1 && common.min(neuter) * RAREST_GENDER >= common + neuter {
            return;
        }
        if common == neuter {
            found.class = gender_by_articles(self.counts.get(&found.word)).map_or(ANY_NOUN, Class::Noun);
            self.lexicon.take_gender_of_head(found);
        }
        let votes = |side: usize| (uses.determiners[side], uses.tagged_genders[side]);
        if found.class == ANY_NOUN && votes(0) != votes(1) {
            found.class = Class::Noun(if votes(0) > votes(1) { Gender::Common } else { Gender::Neuter });
        }
    }
}

pub(super) fn copy(found: &Found) -> Found {
    Found { word: found.word.clone(), class: found.class, paradigm: found.paradigm.clone() }
}
