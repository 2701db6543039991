//! The sentences of a CoNLL-U file, with its tokens and its `sent_id`s. Its annotation is not used.

use super::{Content, GivenToken, MAX_RECORD_BYTES, Passages, Reader, too_large};
use crate::base::input::{Lines, clean, without_control_codes};
use crate::{Error, Result};

const MISC_COLUMN: usize = 9;

pub(super) struct ConlluReader {
    lines: Lines,
    block: Block,
}

/// The lines of one sentence.
#[derive(Default)]
struct Block {
    key: Option<String>,
    tokens: Vec<GivenToken>,
    bytes: usize,
    fault: Option<Error>,
}

impl ConlluReader {
    pub fn new(lines: Lines) -> Self {
        Self { lines, block: Block::default() }
    }

    /// Comments that no token has followed yet stay, for the sentence to come.
    fn end_block(&mut self, passages: &mut Passages) {
        if self.block.tokens.is_empty() && self.block.fault.is_none() {
            return;
        }
        match std::mem::take(&mut self.block) {
            Block { fault: Some(fault), .. } => passages.fault(fault),
            Block { key, tokens, .. } => passages.push(key, Vec::new(), Content::Tokens(tokens)),
        }
    }

    fn read_word(&mut self, line: &str, number: usize, passages: &mut Passages) {
        let columns: Vec<&str> =
            if line.contains('\t') { line.split('\t').collect() } else { line.split_whitespace().collect() };
        let id = columns[0].trim();
        let is_number = |text: &str| text.parse::<usize>().is_ok();
        // A multi-word token is followed by its words, and an empty node is not in the text.
        if id.split_once(['-', '.']).is_some_and(|(first, second)| is_number(first) && is_number(second)) {
            return;
        }
        if id == "1" && !self.block.tokens.is_empty() {
            self.end_block(passages);
        }
        let is_joined = columns.get(MISC_COLUMN).is_some_and(|misc| misc.contains("SpaceAfter=No"));
        match columns.get(1).filter(|_| is_number(id)).and_then(|form| GivenToken::new(form, !is_joined)) {
            Some(token) => {
                self.block.bytes += size_of_val(&token) + token.form.len();
                self.block.tokens.push(token);
            }
            None => {
                let message = "expected the number of a word, a tab and the word; this sentence is left out";
                self.block.fault.get_or_insert_with(|| Error::syntax(self.lines.name(), number, message));
            }
        }
    }
}

impl Reader for ConlluReader {
    fn read(&mut self, passages: &mut Passages) -> Result<bool> {
        let Some(line) = self.lines.next().transpose()? else {
            self.end_block(passages);
            return Ok(false);
        };
        let text = without_control_codes(&line.text);
        let text = clean(&text);
        let text = text.trim();
        if text.is_empty() {
            self.end_block(passages);
        } else if let Some(comment) = text.strip_prefix('#') {
            if let Some(key) = comment.trim_start().strip_prefix("sent_id") {
                self.end_block(passages);
                self.block.key = Some(key.trim_start().trim_start_matches('=').to_owned());
            }
        } else {
            self.read_word(text, line.number, passages);
        }
        if self.block.bytes > MAX_RECORD_BYTES {
            return Err(Error::syntax(self.lines.name(), line.number, too_large("sentence")));
        }
        Ok(true)
    }
}
