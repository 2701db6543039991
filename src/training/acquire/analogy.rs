//! What the lexicon can say of a word that it lacks, from the words that it has.

use crate::dutch::lexicon::paradigms::Found;
use crate::dutch::lexicon::{Class, Gender, Lexicon, Slot};

impl Lexicon {
    pub(in crate::training) fn lemma_of(&self, found: &Found) -> String {
        match found.class {
            Class::Verb => found.word.clone(),
            Class::Noun(_) => self.nominal_lemma(&found.word, Slot::Singular, None),
            Class::Adjective => self.nominal_lemma(&found.word, Slot::Positive, None),
        }
    }

    /// Gives a compound the gender of its head, if the articles before it have not settled that.
    pub(in crate::training) fn take_gender_of_head(&self, found: &mut Found) {
        if found.class == Class::Noun(Gender::Both)
            && let Some((_, head)) = self.lemma_of(found).rsplit_once('_')
        {
            found.class = Class::Noun(self.gender_of(head));
        }
    }

    pub(super) fn gender_of(&self, singular: &str) -> Gender {
        let has = |genus: &str| self.trusted_records(singular).any(|record| record.tag().contains(genus));
        match (has("zijd"), has("basis,onz")) {
            (true, false) => Gender::Common,
            (false, true) => Gender::Neuter,
            _ => Gender::Both,
        }
    }
}
