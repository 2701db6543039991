//! Edits that turn a form into its lemma.
//!
//! They make the lemma without its `_` marks and without a particle that stands elsewhere in the
//! sentence. Where compounds split is a matter for the lexicon.

use serde::{Deserialize, Serialize};

/// The default changes nothing.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord, Serialize, Deserialize)]
pub(crate) struct Edit {
    lowers: bool,
    /// Drops a participle's first `ge`.
    drops_ge: bool,
    ending: String,
    replacement: String,
}

impl Edit {
    /// The edit that replaces least. A lower-case form counts as lowered, like the same word with a capital.
    pub fn between(form: &str, lemma: &str) -> Self {
        let lemma = bare_lemma(form, lemma);
        let lowers = !lemma.chars().any(char::is_uppercase);
        let edit = |drops_ge: bool| {
            let stem = stem(form, lowers, drops_ge)?;
            let shared =
                stem.chars().zip(lemma.chars()).take_while(|(a, b)| a == b).map(|(a, _)| a.len_utf8()).sum();
            Some(Self {
                lowers,
                drops_ge,
                ending: stem[shared..].to_owned(),
                replacement: lemma[shared..].to_owned(),
            })
        };
        [false, true]
            .into_iter()
            .filter_map(edit)
            .min_by_key(|edit| edit.replacement.len())
            .unwrap_or_default()
    }

    /// `None` if the edit does not fit the form.
    pub fn apply(&self, form: &str) -> Option<String> {
        let mut lemma = stem(form, self.lowers, self.drops_ge)?;
        lemma.truncate(lemma.strip_suffix(&self.ending)?.len());
        lemma.push_str(&self.replacement);
        Some(lemma).filter(|lemma| !lemma.is_empty())
    }
}

fn stem(form: &str, lowers: bool, drops_ge: bool) -> Option<String> {
    let mut stem = if lowers { form.to_lowercase() } else { form.to_owned() };
    if drops_ge {
        let at = stem.find("ge")?;
        stem.replace_range(at..at + 2, "");
    }
    Some(stem)
}

/// The part of a treebank lemma that edits make: `bellen` for "belt" with the lemma `op_bellen`, and
/// `staatsschuld` for "staatsschulden" with `staat_schuld`.
pub(crate) fn bare_lemma(form: &str, lemma: &str) -> String {
    let Some((front, last)) = lemma.rsplit_once('_').filter(|_| !form.contains('_')) else {
        return lemma.to_owned();
    };
    let (lower, front) = (form.to_lowercase(), front.replace('_', ""));
    let starts = last
        .char_indices()
        .map(|(at, letter)| &last[..at + letter.len_utf8()])
        .filter(|start| start.len() > 2);
    let before = match starts.rev().find_map(|start| lower.rfind(start)) {
        Some(at) if lower[..at].strip_suffix("ge").is_some_and(|rest| rest.is_empty() || rest == front) => {
            &lower[..at - 2]
        }
        Some(at) => &lower[..at],
        None if lower.starts_with(&front) => &front,
        None => "",
    };
    format!("{before}{last}")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_edit_carries_over_to_similar_words() {
        for (form, lemma, other, expected) in [
            ("Fietsen", "fiets", "boeken", "boek"),
            ("opgebeld", "op_bellen", "afgeteld", "aftellen"),
            ("belt", "op_bellen", "telt", "tellen"),
            ("staatsschulden", "staat_schuld", "dorpsfeesten", "dorpsfeest"),
            ("Jans", "Jan", "Piets", "Piet"),
            ("ideeën", "idee", "zeeën", "zee"),
        ] {
            assert_eq!(Edit::between(form, lemma).apply(other).as_deref(), Some(expected));
        }
    }

    #[test]
    fn an_edit_that_does_not_fit_gives_nothing() {
        assert_eq!(Edit::between("is", "zijn").apply("was"), None);
        assert_eq!(Edit::between("boeken", "boek").apply("en"), None);
    }
}
