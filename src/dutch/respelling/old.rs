//! The spelling of before 1947 with its case endings, and the verb forms that go with `gij`.

use super::{Draft, Treatment};
use crate::dutch::lexicon::spelling::{capitalise, is_capitalised, is_vowel, lowercase};
use crate::dutch::lexicon::{Class, MAX_WORD_BYTES, Slot};

/// Every combination of this many changes in one word is tried.
const MOST_CHANGES: usize = 4;
/// How much more frequent a past must be to beat a present that is spelled the same: `zag` against `zaagt`.
const PAST_HEAD_START: u32 = 8;

/// What today's spelling may have made of a word, the most changed first.
pub(crate) fn modern_spellings(word: &str) -> Vec<String> {
    let changes: Vec<(usize, &str, &str)> = (word.char_indices())
        .filter_map(|(at, _)| change_at(&word[..at], &word[at..]).map(|(old, new)| (at, old, new)))
        .take(MOST_CHANGES)
        .collect();
    let mut choices: Vec<u32> = (1..1 << changes.len()).collect();
    choices.sort_by_key(|choice| choice.count_zeros());
    let respelled = |choice: u32| {
        let (mut modern, mut done) = (String::new(), 0);
        for (number, &(at, old, new)) in changes.iter().enumerate() {
            if choice >> number & 1 == 1 && at >= done {
                modern.extend([&word[done..at], new]);
                done = at + old.len();
            }
        }
        modern + &word[done..]
    };
    choices.into_iter().map(respelled).collect()
}

/// The old letters that `rest` starts with, and what they have become.
fn change_at(before: &str, rest: &str) -> Option<(&'static str, &'static str)> {
    let is_open = |after: &str| {
        let mut letters = after.chars();
        letters.next().is_some_and(|it| it.is_alphabetic() && !is_vowel(it))
            && letters.next().is_some_and(is_vowel)
    };
    let is_old = |old: &str, after: &str| match old {
        "oo" => is_open(after) || after.is_empty() || (before.ends_with('z') && !after.starts_with('i')),
        "ee" => is_open(after),
        "sch" => !before.is_empty() && !after.starts_with(['a', 'i', 'o', 'u', 'r']),
        "ph" => after.starts_with(|next| is_vowel(next) || next == 'r' || next == 'l'),
        "ij" => before.ends_with(['a', 'e', 'o']) && after.starts_with('e'),
        _ => true,
    };
    const CHANGES: [(&str, &str); 8] = [
        ("oo", "o"),
        ("ee", "e"),
        ("sch", "s"),
        ("ph", "f"),
        ("ij", "i"),
        ("gch", "ch"),
        ("gt", "cht"),
        ("aauw", "auw"),
    ];
    CHANGES.into_iter().find(|(old, _)| rest.strip_prefix(old).is_some_and(|after| is_old(old, after)))
}

impl Draft<'_> {
    /// Respells the old words, and says whether there were any.
    pub(super) fn modernise(&mut self) -> bool {
        let mut is_old = false;
        for position in 0..self.forms.len() {
            let modern = match self.strange_word(position) {
                Some(word) if is_capitalised(self.form(position)) && self.lexicon.habit(&word).is_name() => {
                    None
                }
                Some(word) if self.is_old_determiner(position, &word) => {
                    is_old = true;
                    None
                }
                Some(word) => self.modern_word(&word),
                None => None,
            };
            if let Some(modern) = modern.or_else(|| self.modern_adjective_of_place(self.form(position))) {
                self.replace(position, &modern);
                is_old = true;
            }
        }
        is_old
    }

    fn modern_word(&self, word: &str) -> Option<String> {
        let (lexicon, candidates) = (self.lexicon, modern_spellings(word));
        candidates.first()?;
        let is_word = |modern: &str| {
            // An adjective may keep its case ending for now: `grooten`.
            let without_n =
                modern.strip_suffix('n').and_then(|it| lexicon.record_in_cell(it, Slot::PositiveE));
            without_n.is_some()
                || (lexicon.is_ordinary_word(modern) && lexicon.frequency(modern) >= lexicon.frequency(word))
        };
        let is_derived = |form: &str| {
            let inflected = [Slot::Plural, Slot::Diminutive, Slot::DiminutivePlural, Slot::ParticipleE];
            let is_inflected =
                inflected.iter().any(|&slot| lexicon.known_dictionary_form(form, slot).is_some());
            is_inflected || lexicon.compound_head(form).is_some_and(|head| head.len() > 3)
        };
        let derived = || {
            let is_explained = lexicon.frequency(word) > 0 || is_derived(word);
            candidates.iter().filter(|_| !is_explained).find(|modern| is_derived(modern))
        };
        candidates.iter().find(|modern| is_word(modern)).or_else(derived).cloned()
    }

    /// `Hollandsche`. Other words with a capital are names, which keep their spelling.
    fn modern_adjective_of_place(&self, form: &str) -> Option<String> {
        if !is_capitalised(form) || !form.contains("sch") || form.len() > MAX_WORD_BYTES {
            return None;
        }
        let is_adjective = |form: &str| {
            let mut records = self.lexicon.trusted_records(form.strip_suffix('n').unwrap_or(form));
            records.any(|record| record.tag().starts_with("ADJ"))
        };
        let is_current = self.lexicon.is_ordinary_word(&lowercase(form)) || form.contains("isch");
        modern_spellings(form).into_iter().find(|modern| !is_current && is_adjective(modern))
    }

    /// `oude` for `ouden`, if the word there can be an adjective with a case ending.
    pub(super) fn without_case_ending(&self, position: usize) -> Option<&str> {
        let form = self.form(position);
        let plain = form.strip_suffix('n').filter(|plain| plain.ends_with('e'))?;
        let is_attributive = |form: &str| {
            let is_inflecting = |tag: &str| {
                ["ADJ(prenom", "WW(vd,prenom", "WW(od,prenom", "TW(rang"].iter().any(|it| tag.starts_with(it))
            };
            self.lexicon.trusted_records(form).any(|record| is_inflecting(record.tag()))
        };
        (is_attributive(plain) && !is_attributive(form)).then_some(plain)
    }

    /// Takes the `n` off adjectives between a determiner or a preposition and a singular noun.
    pub(super) fn drop_case_endings(&mut self, is_old: bool) {
        for position in 1..self.forms.len() {
            let follows_old = self.changes[position - 1].as_ref().is_some_and(|change| change.is_deviant);
            if !is_old && !follows_old && !self.form(position - 1).eq_ignore_ascii_case("een") {
                continue;
            }
            let Some(plain) = self.without_case_ending(position).map(str::to_owned) else { continue };
            let before = self.tag_before(position);
            let opens_phrase = ["LID", "VZ", "ADJ", "VNW(bez"].iter().any(|class| before.starts_with(class))
                || before.contains(",det,")
                || ["zijn", "haar", "die"].contains(&&*lowercase(self.form(position - 1)));
            let is_bare_plural = !follows_old && self.form(position - 1).eq_ignore_ascii_case("de");
            if opens_phrase
                && !is_bare_plural
                && self.noun_from(position + 1).is_some_and(|noun| self.is_singular(noun))
            {
                self.treat(position, Treatment::ReadAs(plain), true);
            }
        }
    }

    /// Reads `gij kwaamt` as `gij kwam`. The forms are rare, but they are standard.
    pub(super) fn read_past_with_gij(&mut self) {
        let is_gij = |form: &str| form.eq_ignore_ascii_case("gij") || form.eq_ignore_ascii_case("ge");
        if !self.forms.iter().any(|form| is_gij(form)) {
            return;
        }
        for position in 0..self.forms.len() {
            if let Some(past) = self.common_word(position).and_then(|word| self.ordinary_past(&word)) {
                let past = if is_capitalised(self.form(position)) { capitalise(&past) } else { past };
                self.treat(position, Treatment::PastWithGij(past), false);
            }
        }
    }

    fn ordinary_past(&self, word: &str) -> Option<String> {
        let lexicon = self.lexicon;
        let verb = lexicon.past_with_gij(word)?.lemma();
        let pasts = lexicon.inflect(verb, Class::Verb).into_iter().filter(|it| it.0 == Slot::PastSingular);
        let shared =
            |past: &String| past.bytes().zip(word.bytes()).take_while(|(own, other)| own == other).count();
        let past = pasts.map(|(_, form)| form).max_by_key(shared)?;
        let is_other_word = lexicon.trusted_records(word).any(|record| record.lemma() != verb);
        (!is_other_word || lexicon.frequency(&past) > lexicon.frequency(word) + PAST_HEAD_START)
            .then_some(past)
    }
}
