//! How a word was found, in the terms of Alpino's `his` attribute. Its clients count every value but `normal` as an
//! unknown word, so all that the lexicon holds is `normal`, whichever way it got there.

use crate::dutch::lexicon::Origin;

pub(super) const SKIPPED: &str = "skip";

pub(super) fn history(form: &str, tag: &str, origin: Origin) -> &'static str {
    match origin {
        Origin::User | Origin::Written | Origin::Induced | Origin::Inflected | Origin::Acquired => "normal",
        Origin::Number => "normal",
        Origin::Compound => "compound",
        Origin::Name => "name",
        Origin::Respelled if !form.is_ascii() => "w_dia",
        Origin::Respelled if form.contains(char::is_uppercase) => "decap",
        Origin::Respelled => "cap",
        Origin::Guessed if tag.starts_with("LET") => "normal",
        Origin::Guessed if tag.starts_with("N(") || tag.starts_with("SPEC") => "noun",
        Origin::Guessed => "form_of_suffix",
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_words_outside_the_lexicon_count_as_unknown() {
        const PLURAL: &str = "N(soort,mv,basis)";
        let cases = [
            ("bruggen", PLURAL, Origin::Inflected, "normal"),
            ("drones", PLURAL, Origin::Acquired, "normal"),
            ("1.250", "TW(hoofd,vrij)", Origin::Number, "normal"),
            ("HUIZEN", PLURAL, Origin::Respelled, "decap"),
            ("húizen", PLURAL, Origin::Respelled, "w_dia"),
            ("snurfen", PLURAL, Origin::Guessed, "noun"),
            ("gefnorkeld", "WW(vd,vrij,zonder)", Origin::Guessed, "form_of_suffix"),
        ];
        for (form, tag, origin, expected) in cases {
            assert_eq!(history(form, tag, origin), expected, "{form}");
        }
    }
}
