//! Ligatures, and words that were broken at the end of a line.

use unicode_normalization::UnicodeNormalization;

use super::{Draft, Treatment};
use crate::base::sentence::Token;
use crate::dutch::lexicon::MAX_WORD_BYTES;
use crate::dutch::lexicon::spelling::lowercase;

/// After these, a final hyphen stands for the part that two compounds share: `in- en uitvoer`.
const COORDINATORS: [&str; 6] = ["en", "of", "tot", "noch", "als", "dan"];
/// Shorter words are too often a syllable by chance.
const SHORTEST_PART: usize = 4;
/// So are words that raw text has fewer than sixteen times.
const LEAST_PART_FREQUENCY: u32 = 10;

fn is_ligature(letter: char) -> bool {
    matches!(letter, 'ĳ' | 'Ĳ' | 'ﬀ'..='ﬆ')
}

impl Draft<'_> {
    pub(super) fn expand_ligatures(&mut self) {
        for position in 0..self.forms.len() {
            if self.form(position).contains(is_ligature) {
                let mut expanded = String::new();
                for letter in self.form(position).chars() {
                    if is_ligature(letter) { expanded.extend(letter.nfkc()) } else { expanded.push(letter) }
                }
                self.treat(position, Treatment::ReadAs(expanded), false);
            }
        }
    }

    pub(super) fn mend_broken_words(&mut self, tokens: &[Token]) {
        for (position, token) in tokens.iter().enumerate() {
            let Some((start, rest)) = self.form(position).rsplit_once('-') else { continue };
            // The tokenizer joins the two lines, and the offsets still cover the line end.
            let spans_lines = token.offsets.as_ref().is_some_and(|it| it.len() > token.form.chars().count());
            let is_apart = rest.is_empty();
            let rest = if is_apart { self.form(position + 1) } else { rest };
            let is_breakable = start.ends_with(char::is_lowercase)
                && rest.len() > 1
                && rest.chars().all(char::is_lowercase)
                && !(is_apart && COORDINATORS.contains(&rest))
                && !self.is_left_out(position);
            let whole = format!("{start}{rest}");
            if !is_breakable || whole.len() > MAX_WORD_BYTES || self.is_known(self.form(position)) {
                continue;
            }
            let is_part = |part: &str| {
                part.len() >= SHORTEST_PART
                    && self.is_known(part)
                    && self.lexicon.frequency(&lowercase(part)) >= LEAST_PART_FREQUENCY
            };
            let is_mended = match self.is_known(&whole) {
                true => spans_lines || is_apart || !(is_part(start) && is_part(rest)),
                false => (spans_lines || is_apart) && self.is_broken_compound(start, rest, &whole),
            };
            if is_mended && (spans_lines || !self.only_standard) {
                self.treat(position, Treatment::ReadAs(whole), !spans_lines);
                if is_apart {
                    self.treat(position + 1, Treatment::Remainder, !spans_lines);
                }
            }
        }
    }

    fn is_known(&self, form: &str) -> bool {
        let (lexicon, word) = (self.lexicon, lowercase(form));
        lexicon.is_ordinary_word(&word) || (!word.contains('-') && lexicon.habit(&word).is_name())
    }

    /// Whether the whole is a compound whose own seam is elsewhere. A hyphen at the seam may be meant.
    fn is_broken_compound(&self, start: &str, rest: &str, whole: &str) -> bool {
        let word = lowercase(whole);
        self.lexicon.compound_head(&word).is_some_and(|head| head != rest || start.ends_with("ings"))
    }
}
