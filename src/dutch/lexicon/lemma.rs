//! The lemma of a word with a given tag, by the conventions of Lassy.

use super::inflect::{AMBIGUOUS_PREFIXES, Slot, dictionary_forms};
use super::lookup::GIJ_PAST;
use super::numbers;
use super::plain::plain_lemma;
use super::spelling::{
    UNSTRESSED_PREFIXES, capitalise, is_all_capitals, is_capitalised, lowercase, without_diacritics,
};
use super::table::{Origin, Record};
use super::variants::{loan_spellings, region_and_rest, with_stops};
use super::{Lexicon, MAX_WORD_BYTES};
use crate::base::sentence::first_word;
use crate::base::tree::{Tree, Word};

/// Sixty-four times, on the scale of [`super::counts::magnitude`].
const FAR_MORE_FREQUENT: u32 = 12;

const SAME_TAG: u8 = 3;
const ABBREVIATION: &str = "SPEC(afk)";

fn word_class(tag: &str) -> &str {
    if tag.starts_with("N(eigen") { "name" } else { tag.split('(').next().unwrap_or(tag) }
}

/// How well the tag of a record stands in for `tag`: from 3 for the same tag to 0 for not at all.
fn likeness(own: &str, tag: &str) -> u8 {
    match () {
        () if own == tag => SAME_TAG,
        () if word_class(own) != word_class(tag) || tag.starts_with("SPEC") => 0,
        () if Slot::of(own) == Slot::of(tag) && own.ends_with("gen)") == tag.ends_with("gen)") => 2,
        () => 1,
    }
}

impl Lexicon {
    /// The lemma of a token with any tag, also one that [`Lexicon::readings`] does not offer. A verb gets no
    /// particle that stands apart; see [`Lexicon::particle_verb_lemma`]. `hint` is another component's guess:
    /// it chooses among known lemmas, and among the stems of a word that raw text says nothing about.
    pub fn lemma(&self, form: &str, tag: &str, sentence_initial: bool, hint: Option<&str>) -> String {
        if tag.starts_with("LET") || form.is_empty() || form.len() > MAX_WORD_BYTES {
            return form.to_owned();
        }
        if tag == "SPEC(deeleigen)" || tag == "SPEC(symb)" {
            return form.to_owned();
        }
        let word = lowercase(form);
        if tag == GIJ_PAST
            && let Some(past) = self.past_with_gij(&word)
        {
            return past.lemma().to_owned();
        }
        let is_name = tag.starts_with("N(eigen");
        let titled = if is_all_capitals(form) || word == form { capitalise(&word) } else { String::new() };
        let plain = without_diacritics(&word);
        let acronym = if is_name && form.len() < 5 { form.to_uppercase() } else { String::new() };
        let mut spellings = [form, &word, &titled, if plain == word { "" } else { &plain }, &acronym];
        if sentence_initial && !is_name && !is_all_capitals(form) {
            spellings.swap(0, 1);
        } else if is_name && is_capitalised(form) {
            spellings[3] = "";
            spellings.swap(1, 2);
        }
        // A hint does not say where a word is split.
        let fits_hint = |lemma: &str| {
            hint.is_some_and(|hint| {
                lemma.rsplit_once('_').map_or(hint == lemma, |(_, head)| hint.ends_with(head))
            })
        };
        let mut best: Option<(Record, (u8, bool))> = None;
        let is_new = |&at: &usize| !spellings[at].is_empty() && !spellings[..at].contains(&spellings[at]);
        for record in (0..spellings.len()).filter(is_new).flat_map(|at| self.records(spellings[at])) {
            let is_users = record.origin() == Origin::User;
            let likeness = likeness(record.tag(), tag);
            let rank = (likeness + u8::from(is_users && likeness > 1) * 2, fits_hint(record.lemma()));
            if likeness > 0 && best.is_none_or(|(_, old)| rank > old) {
                best = Some((record, rank));
            }
            // Nothing ranks higher, apart from a user's entry.
            if rank == (SAME_TAG, hint.is_some()) && !self.has_user_entries() {
                break;
            }
        }
        match best {
            // The treebank has slips such as `ulbricht`.
            Some((record, _))
                if is_name
                    && record.origin() == Origin::Induced
                    && record.lemma() == word
                    && is_capitalised(form)
                    && !sentence_initial
                    && !is_all_capitals(form) =>
            {
                form.to_owned()
            }
            Some((record, (2.., _))) => record.lemma().to_owned(),
            // A wrong tag is likelier than a second verb or adjective that is spelled the same.
            Some((record, _)) if !tag.starts_with('N') => {
                let other = Slot::of(tag).and_then(|slot| self.known_dictionary_form(&word, slot));
                other.unwrap_or(record).lemma().to_owned()
            }
            _ => {
                let lemma = self.analysed_lemma(form, &word, tag, sentence_initial, hint);
                self.lemma_of_other_tag(&word, tag, &lemma).unwrap_or(lemma)
            }
        }
    }

    /// If a tag leads to a lemma that is no word, the tag is wrong, and a listed reading gives a better one.
    fn lemma_of_other_tag(&self, word: &str, tag: &str, lemma: &str) -> Option<String> {
        // A participle may well be of a verb that is used in no other form.
        Slot::of(tag).filter(|_| !tag.starts_with("N(eigen") && !tag.starts_with("WW(vd"))?;
        let head = lowercase(lemma.rsplit('_').next()?);
        if self.frequency(&head) > 0 || self.records(&head).next().is_some() {
            return None;
        }
        self.trusted_records(word).find(|it| super::is_ordinary(it.tag())).map(|it| it.lemma().to_owned())
    }

    /// The lemma of a verb that has `particle` as a one-word `svp`: `op_bellen`, but `laten` in *laten zien*.
    pub fn particle_verb_lemma(&self, verb_lemma: &str, particle: &str, particle_tag: &str) -> String {
        let particle = lowercase(particle);
        let particle = without_diacritics(&particle);
        let by_pair = self.particle_joins.get(&format!("{particle} {verb_lemma}")).map(|joins| joins == 1);
        let joins = by_pair
            .or_else(|| self.particle_verb_frames(&particle, verb_lemma).map(|_| true))
            .or_else(|| verb_lemma.contains('_').then_some(false))
            .or_else(|| self.particle_joins.get(&particle).map(|joins| joins == 1))
            .unwrap_or_else(|| ["VZ", "BW", "ADJ"].contains(&word_class(particle_tag)));
        if joins { format!("{particle}_{verb_lemma}") } else { verb_lemma.to_owned() }
    }

    /// Gives each word of a tagged tree its lemma. The tree shows which particles belong to which verbs, and
    /// where `mee` and `toe` stand for `met` and `tot`. A lemma that a word has already serves as its hint.
    pub fn lemmatise(&self, tree: &mut Tree) {
        let Tree { words, nodes, .. } = tree;
        let opener = first_word(words.iter().map(|word| word.form.as_str()));
        for (position, word) in words.iter_mut().enumerate() {
            word.lemma = self.lemma(&word.form, &word.postag, Some(position) == opener, Some(&word.lemma));
        }
        let mut has_particle = vec![false; words.len()];
        for node in nodes.iter() {
            let Some(head) = node.daughter("hd").and_then(|head| nodes[head].word) else { continue };
            let has_object = node.daughter("obj1").or(node.daughter("pobj1")).is_some();
            match (word_class(&words[head].postag), &*lowercase(&words[head].form)) {
                ("VZ", "mee") if has_object => words[head].lemma = "met".to_owned(),
                ("VZ", "toe") if has_object => words[head].lemma = "tot".to_owned(),
                // A verb that heads several conjuncts takes the particle of the first.
                ("WW", _) if !has_particle[head] => {
                    let particles = node.daughters.iter().filter(|daughter| daughter.rel == "svp");
                    for particle in particles.filter_map(|particle| nodes[particle.node].word) {
                        let Word { form, postag, .. } = &words[particle];
                        words[head].lemma = self.particle_verb_lemma(&words[head].lemma, form, postag);
                        has_particle[head] = true;
                    }
                }
                _ => {}
            }
        }
    }

    /// The record of the known word of which `word` is the regular form in this cell.
    pub(crate) fn known_dictionary_form(&self, word: &str, slot: Slot) -> Option<Record<'_>> {
        // `scheepjes` is as irregular as `scheepje`.
        let singular = word.strip_suffix('s').filter(|_| slot == Slot::DiminutivePlural);
        if let Some(record) = singular.and_then(|singular| self.record_in_cell(singular, Slot::Diminutive)) {
            return Some(record);
        }
        let candidates = dictionary_forms(word, slot);
        let known = candidates.iter().filter_map(|it| Some((it, self.record_in_cell(it, slot.citation())?)));
        // The order of the rules decides, unless a later word is far more frequent: `bloemetje` is not from `bloeme`.
        let is_better = |new: &str, old: &str| self.frequency(new) > self.frequency(old) + FAR_MORE_FREQUENT;
        known.reduce(|old, new| if is_better(new.0, old.0) { new } else { old }).map(|(_, record)| record)
    }

    pub(crate) fn record_in_cell(&self, form: &str, slot: Slot) -> Option<Record<'_>> {
        let fits =
            |tag: &str| Slot::of(tag) == Some(slot) && !tag.ends_with("gen)") && !tag.ends_with("dat)");
        self.trusted_records(form).find(|record| fits(record.tag()))
    }

    fn analysed_lemma(
        &self,
        form: &str,
        word: &str,
        tag: &str,
        sentence_initial: bool,
        hint: Option<&str>,
    ) -> String {
        let Some(slot) = Slot::of(tag) else {
            return match word_class(tag) {
                "TW" => number_lemma(form, word),
                "SPEC" if tag == ABBREVIATION => self.spelled_out(word).unwrap_or(form).to_owned(),
                "SPEC" => form.to_owned(),
                _ => word.to_owned(),
            };
        };
        if tag.starts_with("N(eigen") {
            return self.name_lemma(form, tag, slot);
        }
        if slot < Slot::Singular {
            return self.verb_lemma(word, slot, hint);
        }
        // Case endings and adverbial diminutives look like the endings of other cells.
        if tag.ends_with("dat)") || tag.starts_with("ADJ(vrij,dim") {
            let cell = if slot == Slot::Singular { Slot::PositiveE } else { Slot::DiminutivePlural };
            if let Some(record) =
                dictionary_forms(word, cell).iter().find_map(|stem| self.record_in_cell(stem, slot))
            {
                return record.lemma().to_owned();
            }
        }
        if let Some((region, rest)) = region_and_rest(form).filter(|_| slot >= Slot::Positive)
            && let Some(record) = self.record_in_cell(&rest, slot)
        {
            return format!("{region}-{}", record.lemma());
        }
        let slot = if tag.ends_with("gen)") && word.ends_with('s') { Slot::Plural } else { slot };
        let keeps_capital = form.contains('-') || form.chars().skip(1).any(char::is_uppercase);
        let is_geographic =
            slot >= Slot::Positive && (word.ends_with("se") || word.ends_with('s') || !sentence_initial);
        let is_shouted = is_all_capitals(form) && (form.len() > 4 || self.frequency(word) > 4);
        let spelling = if is_shouted || !(keeps_capital || is_geographic) { word } else { form };
        let lemma = self.nominal_lemma(spelling, slot, hint);
        match lemma.split_once('_') {
            // `Kennedybrug`: the capital stays if the modifier is a name.
            Some((modifier, head)) if is_capitalised(form) && !is_shouted && self.is_name_only(modifier) => {
                format!("{}_{head}", capitalise(modifier))
            }
            None if is_capitalised(form)
                && !sentence_initial
                && !is_shouted
                && self.is_name_only(&lowercase(&lemma)) =>
            {
                capitalise(&lemma)
            }
            _ => lemma,
        }
    }

    /// The lemma of an abbreviation that is listed with other stops.
    fn spelled_out(&self, abbreviation: &str) -> Option<&str> {
        let listed = |spelling: &String| self.trusted_records(spelling).find(|it| it.tag() == ABBREVIATION);
        with_stops(abbreviation).iter().find_map(listed).map(Record::lemma)
    }

    fn is_name_only(&self, lowercase: &str) -> bool {
        self.frequency(lowercase) < 5 && self.trusted_records(lowercase).next().is_none()
    }

    /// The lemma of a noun or an adjective, or of the head of a compound.
    pub(crate) fn nominal_lemma(&self, form: &str, slot: Slot, hint: Option<&str>) -> String {
        if slot == Slot::Singular && form.contains('_') {
            return form.to_owned();
        }
        let respelled = || loan_spellings(form).iter().find_map(|it| self.record_in_cell(it, slot));
        let known = self.record_in_cell(form, slot).or_else(|| self.known_dictionary_form(form, slot));
        let known = known.or_else(respelled);
        match known {
            Some(record) if record.origin() != Origin::Acquired || record.lemma().contains('_') => {
                record.lemma().to_owned()
            }
            _ => match self.split(form, slot, false) {
                Some((modifier, head)) => {
                    format!("{}_{}", self.modifier_lemma(modifier), self.head_lemma(head, slot))
                }
                None => known.map_or_else(
                    || self.dictionary_form(form, slot, hint),
                    |record| record.lemma().to_owned(),
                ),
            },
        }
    }

    fn name_lemma(&self, form: &str, tag: &str, slot: Slot) -> String {
        if tag.ends_with("gen)") {
            let endings = ["'s", "’s", "'", "’", "s"];
            return endings.iter().find_map(|ending| form.strip_suffix(ending)).unwrap_or(form).to_owned();
        }
        if let Some((modifier, head)) = self.split(form, slot, true) {
            let head = if is_capitalised(head) {
                self.name_lemma(head, tag, slot)
            } else {
                self.nominal_lemma(head, slot, None)
            };
            return format!("{}_{head}", modifier.trim_end_matches('-'));
        }
        if slot == Slot::Plural { self.dictionary_form(form, slot, None) } else { form.to_owned() }
    }

    fn verb_lemma(&self, word: &str, slot: Slot, hint: Option<&str>) -> String {
        let known =
            |form: &str| self.record_in_cell(form, slot).or_else(|| self.known_dictionary_form(form, slot));
        if let Some(record) = known(word) {
            return record.lemma().to_owned();
        }
        let is_participle = (Slot::Participle..=Slot::ParticipleN).contains(&slot);
        let by_particle = |(particle, rest): (&str, &str)| {
            // `overtuigd` has no `ge-`, so its prefix is no particle.
            let is_prefix =
                is_participle && !rest.starts_with("ge") && AMBIGUOUS_PREFIXES.contains(&particle);
            let simple = known(rest).filter(|_| !is_prefix)?;
            Some(format!("{particle}_{}", simple.lemma()))
        };
        let by_prefix = |prefix: &&str| {
            let rest = word.strip_prefix(prefix)?;
            let simple =
                if is_participle { known(&format!("ge{rest}")).or_else(|| known(rest)) } else { known(rest) };
            let joint = if *prefix == "her" && rest.starts_with("ge") { "_" } else { "" };
            Some(format!("{prefix}{joint}{}", simple?.lemma()))
        };
        let by_negation = || {
            Some(format!(
                "on_{}",
                known(word.strip_prefix("on").filter(|_| slot >= Slot::Participle)?)?.lemma()
            ))
        };
        let prefixes =
            UNSTRESSED_PREFIXES.iter().chain(&AMBIGUOUS_PREFIXES).filter(|&&prefix| prefix != "ge");
        let derived =
            self.particle_splits(word).find_map(by_particle).or_else(|| prefixes.clone().find_map(by_prefix));
        if let Some(lemma) = derived.or_else(by_negation) {
            return lemma;
        }
        if let Some((modifier, head)) = self.split(word, slot, false) {
            return format!("{}_{}", self.modifier_lemma(modifier), self.verb_lemma(head, slot, None));
        }
        match self
            .particle_splits(word)
            .find(|(_, rest)| is_participle && rest.starts_with("ge") && rest.len() > 4)
        {
            Some((particle, rest)) => format!("{particle}_{}", self.dictionary_form(rest, slot, None)),
            None => self.dictionary_form(word, slot, hint),
        }
    }

    /// The likeliest dictionary form of a word that the lexicon lacks.
    fn dictionary_form(&self, form: &str, slot: Slot, hint: Option<&str>) -> String {
        let candidates = dictionary_forms(form, slot);
        if candidates.len() == 1 && (!form.ends_with("en") || form.ends_with("heden")) {
            return candidates.concat();
        }
        let attested = candidates.iter().rev().max_by_key(|candidate| self.frequency(&lowercase(candidate)));
        let attested = attested.filter(|candidate| self.frequency(&lowercase(candidate)) > 0).cloned();
        // An unknown compound inflects as its last part does.
        let by_head = || {
            let mut endings = form.char_indices().skip(2).map(|(at, _)| form.split_at(at));
            endings.find_map(|(start, ending)| {
                let record = self.record_in_cell(ending, slot).filter(|_| ending.len() > 3)?;
                let whole = format!("{start}{}", plain_lemma(ending, record.lemma(), record.tag()));
                candidates.contains(&whole).then_some(whole)
            })
        };
        // `oud-bestuursleden` ends as `leden` does.
        let by_analogy = || {
            let endings = form.char_indices().skip(1).map(|(at, _)| form.split_at(at));
            endings.take_while(|(_, ending)| ending.len() > 3).find_map(|(start, ending)| {
                let lemma = self.record_in_cell(ending, slot).filter(|_| slot >= Slot::Singular)?.lemma();
                (!lemma.contains('_')).then(|| format!("{start}{lemma}"))
            })
        };
        let hinted =
            || hint.filter(|hint| candidates.iter().any(|candidate| candidate == hint)).map(str::to_owned);
        let chosen = attested.or_else(by_head).or_else(by_analogy).or_else(hinted);
        chosen.or_else(|| candidates.first().cloned()).unwrap_or_else(|| form.to_owned())
    }
}

fn number_lemma(form: &str, word: &str) -> String {
    if let Some(digits) = numbers::ordinal_digits(word) {
        return digits.to_owned();
    }
    let cardinal =
        numbers::cardinal_of(word).or_else(|| numbers::is_spelled_cardinal(word).then(|| word.to_owned()));
    cardinal.map_or_else(|| form.to_owned(), |cardinal| numbers::cardinal_lemma(&cardinal))
}
