//! Text without capitals, in capitals, and with a capital on every word.

use super::{Draft, Treatment};
use crate::dutch::lexicon::spelling::{capitalise, is_capitalised};
use crate::dutch::lexicon::{Origin, Reading, Slot, is_ordinary};

/// After its first word, a title has at least this many capitals that standard spelling would not give.
const LEAST_NEEDLESS_CAPITALS: usize = 2;
/// Titles often leave words up to this length in small letters.
const LONGEST_MINOR_WORD: usize = 4;

impl Draft<'_> {
    fn in_lower_case(&self) -> Vec<String> {
        self.forms.iter().map(|form| form.to_lowercase()).collect()
    }

    /// Leaves a sentence in Title Case or in capitals only the capitals that its words have of their own.
    pub(super) fn lower_capitals(&mut self) {
        let is_word = |position: &usize| self.form(*position).starts_with(char::is_alphabetic);
        let later_words = || (self.opener + 1..self.forms.len()).filter(is_word);
        let is_minor = |form: &str| {
            let is_function_word = |tag: &str| ["LID", "VZ", "VG"].iter().any(|class| tag.starts_with(class));
            form.len() <= LONGEST_MINOR_WORD
                && self.lexicon.built_in_tags(form).into_iter().any(is_function_word)
        };
        let is_title =
            later_words().map(|at| self.form(at)).all(|form| is_capitalised(form) || is_minor(form));
        let capitalised: Vec<usize> = match is_title {
            true => later_words().filter(|&position| is_capitalised(self.form(position))).collect(),
            false => return,
        };
        if capitalised.len() < LEAST_NEEDLESS_CAPITALS {
            return;
        }
        let words = self.in_lower_case();
        let Some(own) = self.lexicon.own_capitals(&words) else { return };
        let is_needless = |&&position: &&usize| {
            let word = &words[position];
            own[position].is_none()
                && self.lexicon.is_ordinary_word(word)
                && self.lexicon.habit(word).is_common()
        };
        let needless = capitalised.iter().filter(is_needless).count();
        if needless < LEAST_NEEDLESS_CAPITALS && needless * 2 < capitalised.len() || needless == 0 {
            return;
        }
        let is_shouted = !self.forms.iter().any(|form| form.contains(char::is_lowercase));
        // A long name has no verb: `Raad voor de Kinderbescherming`.
        let is_finite =
            |word: &String| self.lexicon.built_in_tags(word).iter().any(|it| it.starts_with("WW(pv"));
        if !is_shouted && needless <= LEAST_NEEDLESS_CAPITALS && !words.iter().any(is_finite) {
            return;
        }
        for position in [self.opener].into_iter().chain(capitalised) {
            let (form, word) = (self.form(position), &words[position]);
            let is_users = self.lexicon.records(form).any(|record| record.origin() == Origin::User);
            let standard = match &own[position] {
                _ if is_users || (!is_shouted && form != capitalise(word)) => continue,
                Some(name) if is_shouted => name.clone(),
                Some(_) => continue,
                None if position == self.opener => capitalise(word),
                None => word.clone(),
            };
            if standard != form {
                self.treat(position, Treatment::ReadAs(standard), !is_shouted);
            }
        }
    }

    fn is_inflected_adjective(&self, word: &str) -> bool {
        [Slot::Comparative, Slot::Superlative]
            .into_iter()
            .any(|slot| self.lexicon.known_dictionary_form(word, slot).is_some())
    }

    /// Gives names their capitals. Where the writer does use capitals, only words that are nothing else get them.
    pub(super) fn restore_capitals(&mut self, had_capitals: bool) {
        let is_surely_name = |position: usize| {
            let form = self.form(position);
            // The treebank has a few names in lower case as nouns. `dover`, though, is a form of `doof`.
            let is_word = |it: &Reading| {
                it.origin <= Origin::Acquired && it.origin != Origin::Induced && is_ordinary(it.tag)
            };
            form.len() > 2
                && form.starts_with(char::is_lowercase)
                && self.lexicon.habit(form).is_name()
                && !self.lexicon.readings(form, false).iter().any(is_word)
                && !self.is_inflected_adjective(form)
        };
        let is_open = |position: &usize| match had_capitals {
            true => is_surely_name(*position),
            false => {
                !self.is_left_out(*position)
                    && self.changes[*position].as_ref().is_none_or(|it| !it.is_deviant)
            }
        };
        // Among other names, a word without a capital is meant so: a foreign word, or a part of an address.
        let has_names =
            (self.opener + 1..self.forms.len()).any(|position| is_capitalised(self.form(position)));
        let has_names = has_names && had_capitals;
        let open: Vec<usize> = (0..self.forms.len()).filter(|it| !has_names && is_open(it)).collect();
        if open.is_empty() {
            return;
        }
        let Some(mut own) = self.lexicon.own_capitals(&self.in_lower_case()) else { return };
        for position in open {
            // Addresses and codes are written without capitals anyway.
            let is_word = |name: &String| !name.contains(['@', '/', '_', '.']) || name.ends_with('.');
            if let Some(name) = own[position].take().filter(is_word) {
                self.treat(position, Treatment::ReadAs(name), true);
            }
        }
    }
}
