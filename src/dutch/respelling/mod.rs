//! Reading other spellings as standard ones: old spelling, chat, speech, and text whose capitals say nothing.
//!
//! The network and the lexicon know edited text of today. So the parser gets each word as such text would
//! spell it, and the tree gets back the word as it was written.

mod capitals;
mod informal;
mod old;
mod table;
#[cfg(test)]
mod tests;
mod typography;

use std::borrow::Cow;

pub(crate) use old::modern_spellings;

use super::lexicon::spelling::{capitalise, is_capitalised, lowercase};
use super::lexicon::{Lexicon, MAX_WORD_BYTES, Origin, Slot};
use crate::base::sentence::{Token, first_word};

/// A noun is looked for behind at most this many adjectives.
const MOST_ADJECTIVES: usize = 3;

/// What the parser does with a token in place of reading it as it stands.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Treatment {
    ReadAs(String),
    /// A past tense with `gij` is read as this ordinary past, and then gets its own tag.
    PastWithGij(String),
    /// A filled pause is left out of the parse.
    Pause,
    /// So is a comma that only sets off a pause.
    PauseComma,
    /// And so is the second half of a broken word. The first half is read as the whole.
    Remainder,
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Change {
    pub position: usize,
    pub treatment: Treatment,
    /// Whether the token departs from standard written Dutch. A ligature, for one, does not.
    pub is_deviant: bool,
}

/// The changes to a sentence, in the order of its tokens. With `only_standard`, none is deviant.
pub(crate) fn respell(lexicon: &Lexicon, tokens: &[Token], only_standard: bool) -> Vec<Change> {
    let forms: Vec<Cow<str>> = tokens.iter().map(|token| Cow::Borrowed(token.form.as_str())).collect();
    let Some(opener) = first_word(forms.iter().map(|form| &**form)) else { return Vec::new() };
    let mut draft = Draft { lexicon, forms, opener, only_standard, changes: vec![None; tokens.len()] };
    draft.expand_ligatures();
    draft.mend_broken_words(tokens);
    let had_capitals = draft.forms.iter().any(|form| form.contains(char::is_uppercase));
    draft.lower_capitals();
    if !only_standard {
        let is_old = draft.modernise();
        draft.apply_table(is_old, !had_capitals);
        draft.drop_case_endings(is_old);
        draft.restore_reductions();
        draft.restore_capitals(had_capitals);
    }
    draft.read_past_with_gij();
    draft.changes.into_iter().flatten().collect()
}

/// A sentence on its way to standard spelling. Each step sees what the earlier ones made of it.
struct Draft<'a> {
    lexicon: &'a Lexicon,
    forms: Vec<Cow<'a, str>>,
    /// The position of the first word.
    opener: usize,
    only_standard: bool,
    changes: Vec<Option<Change>>,
}

impl Draft<'_> {
    fn treat(&mut self, position: usize, treatment: Treatment, is_deviant: bool) {
        if is_deviant && self.only_standard {
            return;
        }
        if let Treatment::ReadAs(form) | Treatment::PastWithGij(form) = &treatment {
            self.forms[position] = Cow::Owned(form.clone());
        }
        let is_deviant = is_deviant || self.changes[position].as_ref().is_some_and(|old| old.is_deviant);
        self.changes[position] = Some(Change { position, treatment, is_deviant });
    }

    /// Reads a deviant word as `standard`, with the capital that it had.
    fn replace(&mut self, position: usize, standard: &str) {
        let form = if is_capitalised(&self.forms[position]) { capitalise(standard) } else { standard.into() };
        self.treat(position, Treatment::ReadAs(form), true);
    }

    fn is_left_out(&self, position: usize) -> bool {
        let is_read = |it: &Treatment| matches!(it, Treatment::ReadAs(_) | Treatment::PastWithGij(_));
        self.changes[position].as_ref().is_some_and(|change| !is_read(&change.treatment))
    }

    /// The form at a position; empty outside the sentence.
    fn form(&self, position: usize) -> &str {
        self.forms.get(position).map_or("", |form| form)
    }

    /// The word in lower case, unless it may be a name or is a user's own word, and so must stay as it is.
    fn common_word(&self, position: usize) -> Option<Cow<'_, str>> {
        let form = self.form(position);
        let word = lowercase(form);
        let follows_mark =
            || position > 0 && ["„", "“", "‘", "\"", "—", ".", "!", "?"].contains(&self.form(position - 1));
        let is_opening_capital = || (position == self.opener || follows_mark()) && capitalise(&word) == form;
        let is_users = || {
            self.lexicon.has_user_entries()
                && [form, &word]
                    .iter()
                    .any(|it| self.lexicon.records(it).any(|it| it.origin() == Origin::User))
        };
        let is_usable = (1..=MAX_WORD_BYTES).contains(&form.len()) && !self.is_left_out(position);
        (is_usable && (word == form || is_opening_capital()) && !is_users()).then_some(word)
    }

    /// The same, if the lexicon lacks the word and it is not a name without its capital.
    fn strange_word(&self, position: usize) -> Option<String> {
        let word = self.common_word(position).filter(|word| word.starts_with(char::is_alphabetic))?;
        (!self.lexicon.is_ordinary_word(&word)).then(|| word.into_owned())
    }

    /// The commonest tag of the word at a position; empty outside the sentence.
    fn likeliest_tag(&self, position: usize) -> &str {
        match self.form(position) {
            "" => "",
            form => self.lexicon.readings(form, position == self.opener)[0].tag,
        }
    }

    fn tag_before(&self, position: usize) -> &str {
        position.checked_sub(1).map_or("", |before| self.likeliest_tag(before))
    }

    /// The position of the common noun that stands at `start`, or after adjectives that start there.
    fn noun_from(&self, start: usize) -> Option<usize> {
        let is_modifier = |position: usize| {
            let tag = self.likeliest_tag(position);
            tag.starts_with("ADJ")
                || tag.contains("prenom,met-e")
                || self.without_case_ending(position).is_some()
        };
        let noun = (start..=start + MOST_ADJECTIVES).find(|&position| !is_modifier(position))?;
        (self.likeliest_tag(noun).starts_with("N(soort") && !is_capitalised(self.form(noun))).then_some(noun)
    }

    fn is_singular(&self, noun: usize) -> bool {
        matches!(Slot::of(self.likeliest_tag(noun)), Some(Slot::Singular | Slot::Diminutive))
    }
}
