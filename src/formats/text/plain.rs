//! The sentences of a plain text file.

use super::source::Found;
use super::{TokenLine, read_tokens};
use crate::base::choice::choice;
use crate::base::input::decode::Line;
use crate::base::input::{Lines, clean, without_control_codes};
use crate::base::metadata::MetadataState;
use crate::base::sentence::{Opening, Sentence, Token};
use crate::dutch::tokenizer::paragraphs::Paragraphs;

choice! {
    /// What the lines of the input are.
    #[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
    pub(crate) enum InputKind {
        /// Running text
        #[default]
        Text = "text",
        /// A sentence a line, not tokenized
        Lines = "lines",
        /// A sentence a line, tokenized, with or without `key|` before it
        Tokens = "tokens",
    }
}

pub(super) struct PlainFile {
    lines: Lines,
    kind: InputKind,
    paragraphs: Paragraphs,
    metadata: MetadataState,
    follows_cut: bool,
    /// Whether no sentence has come since the start or the last empty line.
    is_between_paragraphs: bool,
}

impl PlainFile {
    pub fn new(lines: Lines, kind: InputKind) -> Self {
        let (paragraphs, metadata) = Default::default();
        Self { lines, kind, paragraphs, metadata, follows_cut: false, is_between_paragraphs: true }
    }

    /// Reads a line, and says whether there is more.
    pub fn read(&mut self, found: &mut Found) -> bool {
        match self.lines.next() {
            Some(Ok(line)) => {
                self.read_line(&line, found);
                true
            }
            end => {
                self.finish_paragraph(found);
                found.ready.extend(end.and_then(Result::err).map(Err));
                false
            }
        }
    }

    fn read_line(&mut self, line: &Line, found: &mut Found) {
        let is_piece = std::mem::replace(&mut self.follows_cut, line.is_cut);
        let text = line.text.trim_start_matches('\u{feff}');
        if text.starts_with("##META") {
            self.finish_paragraph(found);
        }
        match self.metadata.read(text) {
            Ok(true) => return,
            Ok(false) => {}
            Err(fault) => return tracing::warn!("{}:{}: {fault}", self.lines.name(), line.number),
        }
        let (plain, mut sentences) = (without_control_codes(&line.text), Vec::new());
        match self.kind {
            InputKind::Text => {
                self.paragraphs.add_line(&found.tokenizer, &plain, line.offset, line.is_cut, &mut sentences)
            }
            InputKind::Lines => sentences.push(found.tokenizer.tokens(&plain, line.offset)),
            InputKind::Tokens => self.read_token_line(line, is_piece, found),
        }
        self.add(sentences, found);
        self.is_between_paragraphs |= !is_piece && text.trim().is_empty();
    }

    fn read_token_line(&self, line: &Line, is_piece: bool, found: &mut Found) {
        let cleaned = clean(&line.text);
        let fields =
            if is_piece { Some(TokenLine { key: None, text: &cleaned }) } else { TokenLine::new(&cleaned) };
        let Some(TokenLine { key, text }) = fields else { return };
        found.counter += 1;
        let (sentence, fault) = read_tokens(key.unwrap_or(&found.counter.to_string()), text);
        let (name, number) = (self.lines.name(), line.number);
        if let Some(fault) = fault {
            tracing::warn!("{name}:{number}: {fault}; the brackets are read as words");
        }
        if sentence.tokens.is_empty() {
            return tracing::warn!("{name}:{number}: a key without a sentence");
        }
        found.ready.push_back(Ok(Sentence { metadata: self.metadata.values().to_vec(), ..sentence }));
    }

    fn finish_paragraph(&mut self, found: &mut Found) {
        let mut sentences = Vec::new();
        self.paragraphs.finish(&found.tokenizer, &mut sentences);
        self.add(sentences, found);
    }

    fn add(&mut self, sentences: Vec<Vec<Token>>, found: &mut Found) {
        for tokens in sentences.into_iter().filter(|tokens| !tokens.is_empty()) {
            let (key, metadata) = (found.next_key(), self.metadata.values().to_vec());
            let paragraph = std::mem::take(&mut self.is_between_paragraphs) && self.kind == InputKind::Text;
            let opens = Opening { document: None, paragraph };
            found.ready.push_back(Ok(Sentence { key, tokens, metadata, opens, ..Sentence::default() }));
        }
    }
}
