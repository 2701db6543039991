//! What a line break means: hard-wrapped lines are joined, and headings and list items stand alone.

use super::Passage;
use super::Tokenizer;
use super::abbreviations::Abbreviation;
use super::lists::{FUNCTION_WORDS, starts_sentence};
use super::split::{is_closer, is_terminal, split_sentences, without_footnote};
use crate::base::input::characters::{SOFT_HYPHEN, clean, is_bullet, is_quote};
use crate::base::input::decode::MAX_LINE_BYTES;
use crate::base::sentence::Token;

/// The widths at which people wrap text.
const WRAPPED_WIDTHS: std::ops::RangeInclusive<usize> = 35..=135;
/// The end of a line that is enough to see how it ends.
const TAIL_CHARACTERS: usize = 40;

/// Gathers lines until their sentences are certain. A line that ends a sentence is answered without waiting
/// for the next, so that a pipe can be fed line by line.
#[derive(Default)]
pub(crate) struct Paragraphs {
    passage: Passage,
    /// The last line, if the next may continue it.
    open: Option<OpenLine>,
    /// Whether this text has shown itself to be hard-wrapped.
    is_wrapped: bool,
    follows_cut: bool,
}

#[derive(Clone, Copy, PartialEq)]
enum Ending {
    Sentence,
    /// `?"` or `...`: the sentence goes on if lower case follows.
    Doubtful,
    /// A comma, an article, a title.
    Unfinished,
    Hyphen,
    SoftHyphen,
    Colon,
    Word,
}

struct OpenLine {
    ending: Ending,
    width: usize,
    /// The widest of the lines that it continues.
    widest_before: Option<usize>,
    in_list_item: bool,
}

impl Paragraphs {
    /// Adds the sentences that this line completes to `found`. `is_cut` says that it is not a whole line.
    pub fn add_line(
        &mut self,
        tokenizer: &Tokenizer,
        text: &str,
        offset: usize,
        is_cut: bool,
        found: &mut Vec<Vec<Token>>,
    ) {
        let cleaned = clean(text);
        let line = cleaned.trim();
        let follows_cut = std::mem::replace(&mut self.follows_cut, is_cut);
        if !follows_cut && line.is_empty() {
            return self.finish(tokenizer, found);
        }
        let continued = self.open.take().filter(|open| open.is_continued_by(&cleaned));
        match &continued {
            Some(open) if open.ends_inside_word(line) => {}
            Some(_) => self.passage.push(" ", offset),
            None if follows_cut => {}
            None => self.finish(tokenizer, found),
        }
        self.is_wrapped |= continued.is_some();
        let indent = text.chars().take_while(|c| c.is_whitespace()).count();
        let trimmed = if is_cut { text.trim_start() } else { text.trim() };
        if follows_cut && indent > 0 {
            self.passage.push(" ", offset);
        }
        self.passage.push(trimmed, offset + indent);
        if is_cut || self.passage.chars.len() > MAX_LINE_BYTES {
            self.release_all_but_last(tokenizer, found);
        }
        if is_cut {
            return;
        }
        let ending = if trimmed.ends_with(SOFT_HYPHEN) { Ending::SoftHyphen } else { self.ending(tokenizer) };
        if ending == Ending::Sentence || ending == Ending::Doubtful && !self.is_wrapped || is_heading(line) {
            return self.finish(tokenizer, found);
        }
        self.open = Some(OpenLine {
            ending,
            width: cleaned.trim_end().chars().count(),
            widest_before: continued.as_ref().map(|open| open.width.max(open.widest_before.unwrap_or(0))),
            in_list_item: continued.map_or_else(|| is_list_item(line), |open| open.in_list_item),
        });
    }

    /// Ends the paragraph.
    pub fn finish(&mut self, tokenizer: &Tokenizer, found: &mut Vec<Vec<Token>>) {
        let sentences = split_sentences(tokenizer.pieces(&self.passage.chars));
        found.extend(sentences.into_iter().map(|pieces| self.passage.tokens(pieces)));
        self.passage.remove_first(self.passage.chars.len());
        self.open = None;
    }

    /// Keeps memory bounded in a paragraph without end.
    fn release_all_but_last(&mut self, tokenizer: &Tokenizer, found: &mut Vec<Vec<Token>>) {
        let mut sentences = split_sentences(tokenizer.pieces(&self.passage.chars));
        let length = self.passage.chars.len();
        let kept = sentences.pop_if(|last| length - last[0].span.start < MAX_LINE_BYTES / 2);
        found.extend(sentences.into_iter().map(|pieces| self.passage.tokens(pieces)));
        self.passage.remove_first(kept.map_or(length, |last| last[0].span.start));
    }

    fn ending(&self, tokenizer: &Tokenizer) -> Ending {
        let chars = &self.passage.chars;
        let pieces = tokenizer.pieces(&chars[chars.len().saturating_sub(TAIL_CHARACTERS)..]);
        let pieces = without_footnote(&pieces);
        let closers = pieces.iter().rev().take_while(|piece| is_closer(piece)).count();
        let Some(last) = pieces.iter().rev().nth(closers) else { return Ending::Word };
        let form = last.form.as_str();
        match last.abbreviation {
            None if form == "." || closers == 0 && matches!(form, "?" | "!") => Ending::Sentence,
            None if is_terminal(last) => Ending::Doubtful,
            Some(Abbreviation::Closing) => Ending::Doubtful,
            _ if closers > 0 && form != ":" => Ending::Word,
            Some(Abbreviation::Leading) => Ending::Unfinished,
            _ if form == "," || form.ends_with(char::is_lowercase) && FUNCTION_WORDS.has(form) => {
                Ending::Unfinished
            }
            _ if form == ":" || form == ";" => Ending::Colon,
            _ if form.strip_suffix('-').is_some_and(|stem| stem.ends_with(char::is_alphanumeric)) => {
                Ending::Hyphen
            }
            _ => Ending::Word,
        }
    }
}

impl OpenLine {
    fn is_continued_by(&self, indented: &str) -> bool {
        let line = indented.trim();
        let first = first_word(line);
        let next_width = indented.trim_end().chars().count();
        let margin = self.widest_before.unwrap_or(0).max(self.width).max(next_width);
        // A wrapped line is one on which the next word would not have fitted; margins are ragged.
        let is_full = (self.width + 1 + first.chars().count()) * 10 > margin * 9
            && (self.widest_before.is_some() || WRAPPED_WIDTHS.contains(&margin));
        if is_heading(line) {
            return false;
        }
        if is_list_item(line) {
            // A dash or a number can also be wrapped to the start of a line.
            let is_in_running_text = !self.in_list_item && !indented.starts_with(char::is_whitespace);
            return is_full
                && is_in_running_text
                && self.ending != Ending::Colon
                && !line.starts_with(is_bullet);
        }
        let word = first.trim_matches(|c: char| !c.is_alphanumeric());
        let is_lower_case = word.starts_with(char::is_lowercase);
        match self.ending {
            Ending::Unfinished | Ending::Hyphen | Ending::SoftHyphen => true,
            Ending::Sentence | Ending::Doubtful => is_lower_case,
            Ending::Colon => is_full || is_lower_case && self.widest_before.is_some(),
            Ending::Word => {
                is_lower_case || is_full && (!starts_sentence(word) || first.starts_with(is_quote))
            }
        }
    }

    /// `Noord-` and `Holland` are one word; `in-` and `en uitvoer` are not.
    fn ends_inside_word(&self, next: &str) -> bool {
        let coordinates =
            matches!(first_word(next), "en" | "of" | "en/of" | "tot" | "als" | "noch" | "dan" | "naar");
        self.ending == Ending::SoftHyphen || self.ending == Ending::Hyphen && !coordinates
    }
}

fn first_word(line: &str) -> &str {
    line.split_whitespace().next().unwrap_or("")
}

/// A Markdown heading, or the rule under one.
fn is_heading(line: &str) -> bool {
    first_word(line).chars().all(|c| c == '#') || line.len() >= 3 && line.chars().all(|c| "=-_*".contains(c))
}

fn is_list_item(line: &str) -> bool {
    let marker = first_word(line);
    let number = marker.strip_suffix(['.', ')']).map(|number| number.trim_start_matches('('));
    let is_number = |number: &str| {
        number.len() == 1 && number.starts_with(char::is_lowercase)
            || number.split('.').all(|part| part.len() <= 2 && part.parse::<u8>().is_ok())
    };
    line.starts_with(is_bullet) || matches!(marker, "-" | "–" | "—" | "+") || number.is_some_and(is_number)
}
