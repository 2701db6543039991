//! Running text to sentences of tokens, in the conventions of the Lassy treebanks.

mod abbreviations;
mod lists;
pub(crate) mod paragraphs;
mod quotes;
mod refine;
mod split;
#[cfg(test)]
mod tests;
mod words;

use self::abbreviations::Abbreviations;
use self::paragraphs::Paragraphs;
use self::refine::refine;
use self::words::{Piece, find_tokens};
use crate::base::input::characters::is_invisible;
use crate::base::sentence::{Sentence, Token};

/// Splits Dutch text into sentences and tokens. It drops only white space and invisible characters.
#[derive(Clone, Debug, Default)]
pub struct Tokenizer {
    abbreviations: Abbreviations,
}

impl Tokenizer {
    /// Makes a word keep its full stop, in upper or lower case.
    pub fn add_abbreviation(&mut self, abbreviation: &str) {
        self.abbreviations.add(abbreviation);
    }

    /// The sentences of a text of any number of lines and paragraphs, with keys counting from 1.
    pub fn sentences(&self, text: &str) -> Vec<Sentence> {
        let (mut paragraphs, mut found, mut offset) = (Paragraphs::default(), Vec::new(), 0);
        for line in text.split_inclusive('\n') {
            let bare = line.trim_end_matches(['\n', '\r']);
            for part in bare.split('\r') {
                paragraphs.add_line(self, part, offset, false, &mut found);
                offset += part.chars().count() + 1;
            }
            offset = offset + (line.len() - bare.len()) - 1;
        }
        paragraphs.finish(self, &mut found);
        let sentence = |(tokens, number): (_, usize)| Sentence {
            key: number.to_string(),
            tokens,
            ..Sentence::default()
        };
        found.into_iter().zip(1..).map(sentence).collect()
    }

    /// The text as one sentence, whatever full stops it has.
    pub fn sentence(&self, key: &str, text: &str) -> Sentence {
        Sentence { key: key.to_owned(), tokens: self.tokens(text, 0), ..Sentence::default() }
    }

    pub(crate) fn tokens(&self, text: &str, offset: usize) -> Vec<Token> {
        let mut passage = Passage::default();
        passage.push(text, offset);
        passage.tokens(self.pieces(&passage.chars))
    }

    pub(super) fn pieces(&self, chars: &[char]) -> Vec<Piece> {
        find_tokens(chars, &self.abbreviations)
    }
}

/// The visible characters of some text, each with its offset in the source.
#[derive(Default)]
pub(super) struct Passage {
    pub chars: Vec<char>,
    offsets: Vec<usize>,
}

impl Passage {
    pub fn push(&mut self, text: &str, offset: usize) {
        for (c, offset) in text.chars().zip(offset..) {
            if !is_invisible(c, self.chars.last().copied()) {
                self.chars.push(c);
                self.offsets.push(offset);
            }
        }
    }

    pub fn remove_first(&mut self, count: usize) {
        self.chars.drain(..count);
        self.offsets.drain(..count);
    }

    /// The finished tokens of one sentence of this passage.
    pub fn tokens(&self, mut pieces: Vec<Piece>) -> Vec<Token> {
        refine(&mut pieces);
        let token = |Piece { form, span, .. }| Token {
            form,
            offsets: Some(self.offsets[span.start]..self.offsets[span.end - 1] + 1),
        };
        pieces.into_iter().map(token).collect()
    }
}
