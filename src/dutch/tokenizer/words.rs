//! Finding the tokens in a run of characters, by what each looks like.

use std::ops::Range;

use super::abbreviations::{Abbreviation, Abbreviations};
use super::lists::{FUNCTION_WORDS, SUBJECTS};
use crate::base::input::characters::{
    JOINER, composed, is_apostrophe, is_emoji, is_emoji_modifier, is_flag_letter, is_letter,
    is_letter_or_digit, is_mark, is_quote,
};

/// How far to look for the end of a bracketed or quoted part of a word.
const MAX_PART: usize = 30;
/// The longest name of a book that is taken for an abbreviation before a chapter and verse.
const LONGEST_BOOK: usize = 6;
pub(super) const CLITICS: [&str; 8] = ["s", "t", "n", "k", "m", "r", "ns", "ie"];

/// A token, and where it is among the characters.
#[derive(Clone, Debug)]
pub(crate) struct Piece {
    pub form: String,
    pub span: Range<usize>,
    pub abbreviation: Option<Abbreviation>,
}

impl Piece {
    pub fn is_word(&self) -> bool {
        self.form.contains(char::is_alphanumeric)
    }
}

pub(super) fn touch(left: &Piece, right: &Piece) -> bool {
    left.span.end == right.span.start
}

/// Makes one token of the one at `at` and the next.
pub(super) fn join(pieces: &mut Vec<Piece>, at: usize) {
    let right = pieces.remove(at + 1);
    pieces[at].form.push_str(&right.form);
    pieces[at].span.end = right.span.end;
}

pub(super) fn is_superscript(c: char) -> bool {
    matches!(c, '¹' | '²' | '³' | '⁰' | '⁴'..='⁹')
}

pub(super) fn find_tokens(chars: &[char], abbreviations: &Abbreviations) -> Vec<Piece> {
    let scanner = Scanner { chars, abbreviations };
    let (mut pieces, mut start) = (Vec::new(), 0);
    while start < chars.len() {
        if chars[start].is_whitespace() {
            start += 1;
            continue;
        }
        let (end, abbreviation) = match scanner.special_end(start) {
            Some(end) => (end, None),
            None => scanner.with_full_stop(start, scanner.word_end(start)),
        };
        pieces.push(Piece { form: scanner.text(start..end), span: start..end, abbreviation });
        start = end;
    }
    pieces
}

struct Scanner<'a> {
    chars: &'a [char],
    abbreviations: &'a Abbreviations,
}

impl Scanner<'_> {
    /// Beyond either end there are spaces.
    fn at(&self, position: usize) -> char {
        self.chars.get(position).copied().unwrap_or(' ')
    }

    fn before(&self, position: usize) -> char {
        self.at(position.wrapping_sub(1))
    }

    fn text(&self, span: Range<usize>) -> String {
        composed(self.chars[span].iter().collect())
    }

    fn run_end(&self, start: usize, belongs: impl Fn(char) -> bool) -> usize {
        start + self.chars.iter().skip(start).take_while(|&&c| belongs(c)).count()
    }

    /// The letters and digits from `start` on, as far as a look ahead needs them.
    fn word_at(&self, start: usize) -> String {
        (start..start + MAX_PART).map(|at| self.at(at)).take_while(|&c| is_letter_or_digit(c)).collect()
    }

    fn has(&self, start: usize, text: &str) -> bool {
        text.chars().enumerate().all(|(ahead, c)| self.at(start + ahead).eq_ignore_ascii_case(&c))
    }

    /// The end of the token at `start`, unless it is an ordinary word.
    fn special_end(&self, start: usize) -> Option<usize> {
        let first = self.at(start);
        if is_emoji(first) {
            return Some(self.emoji_end(start));
        }
        if is_superscript(first) && !is_letter(self.at(self.run_end(start, is_superscript))) {
            return Some(self.run_end(start, is_superscript));
        }
        if !is_mark(first) {
            return self.address_end(start).or_else(|| self.dash_end(start));
        }
        let whole = self.clitic_end(start).or_else(|| self.prefixed_word_end(start));
        let end = whole.or_else(|| self.emoticon_end(start)).unwrap_or_else(|| match first {
            '.' => self.run_end(start, |c| c == '.'),
            '°' if matches!(self.word_at(start + 1).as_str(), "C" | "F") => start + 2,
            // `''s Nachts`: a quotation that starts with a clitic.
            '\'' if self.before(start).is_whitespace() && self.clitic_end(start + 1).is_some() => start + 1,
            ',' | '\'' | '`' if self.at(start + 1) == first => start + 2,
            _ => start + 1,
        });
        Some(self.run_end(end, is_emoji_modifier))
    }

    fn emoji_end(&self, start: usize) -> usize {
        let is_flag = is_flag_letter(self.at(start)) && is_flag_letter(self.at(start + 1));
        let mut end = start + if is_flag { 2 } else { 1 };
        while is_emoji_modifier(self.at(end))
            || self.at(end) == JOINER
            || self.before(end) == JOINER && is_emoji(self.at(end))
        {
            end += 1;
        }
        end
    }

    fn emoticon_end(&self, start: usize) -> Option<usize> {
        let is_smile = self.has(start, ":)") || self.has(start, ":-)");
        if !self.before(start).is_whitespace() && !is_smile {
            return None;
        }
        if self.has(start, "<3") || self.has(start, "</3") {
            // Not `<3 jaar` or `<3,5`.
            let end = self.run_end(start + 2, |c| c == '3');
            let next = self.word_at(end + 1);
            let is_amount =
                next.starts_with(|c: char| c.is_lowercase() || c.is_numeric()) && !FUNCTION_WORDS.has(&next);
            return (!is_amount && !is_letter_or_digit(self.at(end)) && self.at(end) != '%').then_some(end);
        }
        let mouth = start + if matches!(self.at(start + 1), '-' | '\'') { 2 } else { 1 };
        let is_face = matches!(self.at(start), ':' | ';') && ")(DPpOo/".contains(self.at(mouth));
        let end = is_face.then(|| self.run_end(mouth, |c| c == self.at(mouth)))?;
        (self.at(end).is_whitespace() || matches!(self.at(end), '.' | ',' | '!')).then_some(end)
    }

    /// A web address runs to the next space, less the punctuation of the sentence around it.
    fn address_end(&self, start: usize) -> Option<usize> {
        let scheme = ["http://", "https://", "ftp://", "www."].into_iter().find(|it| self.has(start, it))?;
        let mut end =
            self.run_end(start, |c| !c.is_whitespace() && !matches!(c, '"' | '<' | '>') && !is_emoji(c));
        let count = |bracket: char| self.chars[start..end].iter().filter(|&&c| c == bracket).count();
        let mut unopened = count(')').saturating_sub(count('('));
        while end > start + scheme.len() {
            match self.before(end) {
                ')' if unopened > 0 => unopened -= 1,
                c if is_mark(c) && c != '/' && c != ')' => {}
                _ => break,
            }
            end -= 1;
        }
        Some(end)
    }

    /// Two or more hyphens are a dash.
    fn dash_end(&self, start: usize) -> Option<usize> {
        self.has(start, "--").then(|| self.run_end(start, |c| c == '-'))
    }

    /// `'s`, `'t`, `'78`, `'s-Gravenhage`, `'40-'45`.
    fn clitic_end(&self, start: usize) -> Option<usize> {
        if !is_apostrophe(self.at(start)) || is_letter_or_digit(self.before(start)) {
            return None;
        }
        let end = self.run_end(start + 1, is_letter_or_digit);
        let word = self.text(start + 1..end.min(start + 4));
        let is_year = word.len() == 2 && word.bytes().all(|byte| byte.is_ascii_digit());
        let continues_number = matches!(self.at(end), '.' | ',') && self.at(end + 1).is_numeric();
        let is_clitic = CLITICS.contains(&word.as_str()) || matches!(word.as_str(), "S" | "T");
        let is_quoted = is_apostrophe(self.at(end)) || self.at(end) == '-' && word == "T";
        ((is_clitic || is_year && !continues_number) && !is_quoted).then(|| self.word_end(start + 1))
    }

    /// `(buiten)gewoon`, `(oud-)leden`, `"D"-niveau`.
    fn prefixed_word_end(&self, start: usize) -> Option<usize> {
        let close = self.part_end(start + 1)?;
        let is_bracketed = self.at(start) == '(' && self.at(close) == ')' && is_letter(self.at(start + 1));
        let is_quoted = is_quote(self.at(start)) && is_quote(self.at(close));
        let has_tail = self.at(close + 1) == '-' && is_letter(self.at(close + 2));
        (is_bracketed && is_letter(self.at(close + 1)) || (is_bracketed || is_quoted) && has_tail)
            .then(|| self.word_end(close + 1))
    }

    /// The end of a short run of letters, digits and hyphens.
    fn part_end(&self, start: usize) -> Option<usize> {
        (start..start + MAX_PART)
            .find(|&position| !is_letter_or_digit(self.at(position)) && self.at(position) != '-')
            .filter(|&end| end > start)
    }

    fn word_end(&self, start: usize) -> usize {
        let mut end = start + 1;
        loop {
            let c = self.at(end);
            if c.is_whitespace() || is_emoji(c) || self.has(end, "--") || self.is_enclitic(end) {
                return end;
            }
            if self.starts_footnote_mark(start, end) {
                return end;
            } else if !is_mark(c) {
                end += 1;
            } else if let Some(after) = self.inner_mark_end(start, end) {
                end = after;
            } else {
                return end;
            }
        }
    }

    /// Whether the word ends at `position`, before a footnote mark: `wet²`, `wet.²`, `wet.2 De`; not `km²`.
    fn starts_footnote_mark(&self, start: usize, position: usize) -> bool {
        let follows_word =
            || position >= start + 3 && (1..=3).all(|back| is_letter(self.at(position - back)));
        match (self.at(position), self.at(position + 1)) {
            (c, _) if is_superscript(c) => follows_word(),
            ('.' | ',', next) if is_superscript(next) => true,
            ('.', next) if next.is_ascii_digit() && follows_word() && position - start < MAX_PART => {
                let end =
                    position + 1 + self.word_at(position + 1).bytes().take_while(u8::is_ascii_digit).count();
                let ends_sentence =
                    end == self.chars.len() || self.at(end) == ' ' && self.at(end + 1).is_uppercase();
                end <= position + 4
                    && ends_sentence
                    && self.before(position).is_lowercase()
                    && self.abbreviations.kind(&self.text(start..position)).is_none()
            }
            _ => false,
        }
    }

    /// The `-ie` of `heeft-ie`.
    fn is_enclitic(&self, position: usize) -> bool {
        self.at(position) == '-'
            && self.before(position).is_lowercase()
            && self.has(position + 1, "ie")
            && !is_letter_or_digit(self.at(position + 3))
    }

    /// Where the word goes on, if the mark at `position` is part of it.
    fn inner_mark_end(&self, start: usize, position: usize) -> Option<usize> {
        let (previous, next) = (self.before(position), self.at(position + 1));
        let joins = |c: char| is_letter_or_digit(c) || c == '-' || c == '+';
        let stays = match self.at(position) {
            // `kerk(gebouw)`, `dader(s)`.
            '(' => {
                let close = self.part_end(position + 1).filter(|&close| self.at(close) == ')')?;
                return (joins(previous) && !next.is_numeric()).then_some(close + 1);
            }
            ',' if previous.is_numeric() && next == '-' => {
                return Some(self.run_end(position + 1, |c| c == '-'));
            }
            ',' => previous.is_numeric() && next.is_numeric(),
            // `2004-...`
            '.' if previous == '-' && self.before(position - 1).is_numeric() && next == '.' => {
                return Some(self.run_end(position, |c| c == '.'));
            }
            '.' => joins(previous) && joins(next) && !self.lacks_space(start, position),
            ':' => previous.is_numeric() && joins(next) || joins(previous) && next.is_numeric(),
            '–' => previous.is_numeric() && next.is_numeric(),
            '/' | '&' | '*' | '°' | '·' => joins(previous) && joins(next),
            c if is_apostrophe(c) => (joins(previous) || previous == '.') && joins(next),
            _ => false,
        };
        stays.then_some(position + 1)
    }

    /// Whether the full stop ends a sentence that the next one follows without a space: `klaar.Daarna`.
    fn lacks_space(&self, start: usize, stop: usize) -> bool {
        self.at(stop + 1).is_uppercase()
            && self.at(stop + 2).is_lowercase()
            && (3..MAX_PART).contains(&(stop - start))
            && !self.before(stop).is_uppercase()
            && !self.chars[start..stop].contains(&'.')
            && !(stop..stop + MAX_PART)
                .map(|it| self.at(it))
                .take_while(|c| !c.is_whitespace())
                .any(|c| c == '@')
            && matches!(
                self.abbreviations.kind(&self.text(start..stop)),
                None | Some(Abbreviation::Ambiguous | Abbreviation::Numbered)
            )
    }

    /// Adds the full stop after a word if that is an abbreviation.
    fn with_full_stop(&self, start: usize, end: usize) -> (usize, Option<Abbreviation>) {
        if self.at(end) != '.' || self.has(end, "...") {
            return (end, None);
        }
        let next_start = self.run_end(end + 1, char::is_whitespace);
        let (next, word) = (self.at(next_start), self.text(start..end));
        let next_word = self.word_at(next_start);
        let is_roman = next_word.len() > 1 && next_word.chars().all(|c| "IVX".contains(c));
        let precedes_number = next.is_ascii_digit() || is_roman;
        let goes_on = precedes_number
            || next.is_lowercase() && !SUBJECTS.has(&next_word)
            || matches!(next, ',' | ';' | ':' | '€')
            || self.has(next_start, "Chr.");
        let kind = match self.abbreviations.kind(&word) {
            Some(Abbreviation::Ambiguous) if !goes_on => None,
            Some(Abbreviation::Numbered) if !precedes_number => None,
            None if self.is_verse(next_start) && word.starts_with(char::is_uppercase) => {
                (end - start <= LONGEST_BOOK).then_some(Abbreviation::Numbered)
            }
            kind => kind,
        };
        (end + usize::from(kind.is_some()), kind)
    }

    /// `3:16`, unless it is a time.
    fn is_verse(&self, start: usize) -> bool {
        let chapter = self.word_at(start);
        let colon = start + chapter.len();
        let verse = self.word_at(colon + 1);
        let is_time = verse.starts_with('0') || self.has(colon + 1 + verse.len(), " u");
        chapter.parse::<u8>().is_ok() && self.at(colon) == ':' && verse.parse::<u8>().is_ok() && !is_time
    }
}
