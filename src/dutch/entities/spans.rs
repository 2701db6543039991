//! The runs of words that could be a name. Only these are scored, which is what keeps the model cheap.

use std::ops::Range;

use super::sentence::Syntax;
use crate::base::sentence::first_word;

const MOST_WORDS: usize = 8;
/// The most words without a capital that may follow each other in a name: *Hof voor de Rechten*.
const LONGEST_GAP: usize = 3;
/// A word at the start of a sentence needs this probability of a name's tag, unless more speaks for it.
const LEAST_NAME_PROBABILITY: f32 = 0.003;

/// The words that may start a surname.
const PARTICLES: [&str; 10] = ["de", "van", "den", "der", "ten", "ter", "von", "al", "el", "'t"];
/// The other words that join the parts of a name, also where the network sees no unit.
const LINKS: [&str; 16] =
    ["voor", "het", "en", "&", "of", "the", "and", "for", "du", "des", "la", "le", "da", "di", "del", "aan"];

fn has_capital(form: &str) -> bool {
    form.contains(char::is_uppercase)
}

fn is_quote(form: &str) -> bool {
    form.chars().all(crate::base::input::characters::is_quote)
}

/// Ordered by their start. `is_known` says whether the gazetteer has the word at a position as a name.
pub(super) fn candidates(
    forms: &[&str],
    syntax: &[Syntax],
    is_known: impl Fn(usize) -> bool,
) -> Vec<Range<usize>> {
    let opening = first_word(forms.iter().copied());
    let is_capitalised = |at: usize| forms.get(at).is_some_and(|form| has_capital(form));
    let stands_alone = |at: usize| {
        let is_plain_opening = || {
            let has_inner_capital = forms[at].chars().skip(1).any(char::is_uppercase);
            syntax[at].name_probability < LEAST_NAME_PROBABILITY && !has_inner_capital && !is_known(at)
        };
        is_capitalised(at) && !(Some(at) == opening && syntax[at].is_closed_or_verb && is_plain_opening())
    };
    let mut spans = Vec::new();
    for start in 0..forms.len() {
        let starts_surname = PARTICLES.contains(&forms[start]) && syntax[start].name_probability > 0.2;
        if !(stands_alone(start) || starts_surname || is_capitalised(start) && is_capitalised(start + 1)) {
            continue;
        }
        let opens_quotation = start > 0 && is_quote(forms[start - 1]);
        let (mut gap, mut has_name_word) = (0, false);
        for last in start..forms.len().min(start + MOST_WORDS) {
            let form = forms[last];
            let is_in_unit = syntax[last].unit_probability > 0.2;
            let is_number = form.trim_start_matches('\'').starts_with(char::is_numeric);
            gap = if is_capitalised(last) { 0 } else { gap + 1 };
            has_name_word |= stands_alone(last);
            let ends_title = opens_quotation && forms.get(last + 1).is_some_and(|next| is_quote(next));
            if has_name_word && (gap == 0 || gap == 1 && is_number || is_in_unit || ends_title) {
                spans.push(start..last + 1);
            }
            let is_link = PARTICLES.contains(&form) || LINKS.contains(&form) || is_in_unit;
            let is_in_title = opens_quotation && form.contains(char::is_alphanumeric);
            if gap > 0 && !is_in_title && (!is_link || gap > LONGEST_GAP) {
                break;
            }
        }
    }
    spans
}
