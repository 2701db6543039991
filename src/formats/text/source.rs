//! The sentences of some files, read as they are needed.

use std::collections::VecDeque;
use std::path::PathBuf;

use hashbrown::HashSet;

use crate::Result;
use crate::base::choice::choice;
use crate::base::input::decode::Line;
use crate::base::input::{BytesRead, Encoding, Files, Lines, Stream, clean};
use crate::base::metadata::MetadataState;
use crate::base::sentence::{Sentence, Token};
use crate::dutch::tokenizer::Tokenizer;
use crate::dutch::tokenizer::paragraphs::Paragraphs;
use crate::formats::text::{TokenLine, read_tokens};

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

/// An iterator over sentences. An error ends its file, and the next file follows.
pub(crate) struct Sentences {
    files: Files,
    kind: InputKind,
    encoding: Option<Encoding>,
    tokenizer: Tokenizer,
    current: Option<OpenFile>,
    ready: VecDeque<Result<Sentence>>,
    labels: HashSet<String>,
    /// The number of the last sentence: in all files for tokens, as in Alpino, and else in this file.
    counter: usize,
}

struct OpenFile {
    lines: Lines,
    key_prefix: String,
    paragraphs: Paragraphs,
    metadata: MetadataState,
    follows_cut: bool,
}

impl Sentences {
    /// Reads files, folders and archives; standard input if there are no paths.
    pub fn open(
        paths: &[PathBuf],
        kind: InputKind,
        encoding: Option<Encoding>,
        tokenizer: Tokenizer,
    ) -> Result<Self> {
        let files = Files::new(paths, |_| true)?;
        let (ready, labels) = Default::default();
        Ok(Self { files, kind, encoding, tokenizer, current: None, ready, labels, counter: 0 })
    }

    pub fn bytes_read(&self) -> BytesRead {
        self.files.bytes_read()
    }

    fn start(&mut self, mut stream: Stream) -> Result<OpenFile> {
        let key_prefix = stream.label.take().map(|label| self.unique(&label) + ".").unwrap_or_default();
        if self.kind != InputKind::Tokens {
            self.counter = 0;
        }
        let lines = Lines::new(stream, self.encoding)?;
        let (paragraphs, metadata) = Default::default();
        Ok(OpenFile { lines, key_prefix, paragraphs, metadata, follows_cut: false })
    }

    /// A label that no earlier file had, and that can start a `key|tokens` line.
    fn unique(&mut self, label: &str) -> String {
        let label = clean(label)
            .replace(|c: char| matches!(c, '|' | '%' | '#') || c.is_control(), "_")
            .replace('/', ".");
        let (mut candidate, mut number) = (label.clone(), 1);
        while !self.labels.insert(candidate.clone()) {
            number += 1;
            candidate = format!("{label}~{number}");
        }
        candidate
    }

    fn read(&mut self, file: &mut OpenFile, line: &Line) {
        let is_piece = std::mem::replace(&mut file.follows_cut, line.is_cut);
        let text = line.text.trim_start_matches('\u{feff}');
        if text.starts_with("##META") {
            self.finish_paragraph(file);
        }
        match file.metadata.read(text) {
            Ok(true) => return,
            Ok(false) => {}
            Err(fault) => return tracing::warn!("{}:{}: {fault}", file.lines.name(), line.number),
        }
        let mut found = Vec::new();
        match self.kind {
            InputKind::Text => {
                file.paragraphs.add_line(&self.tokenizer, &line.text, line.offset, line.is_cut, &mut found)
            }
            InputKind::Lines => found.push(self.tokenizer.tokens(&line.text, line.offset)),
            InputKind::Tokens => self.read_token_line(file, line, is_piece),
        }
        self.add(file, found);
    }

    fn read_token_line(&mut self, file: &OpenFile, line: &Line, is_piece: bool) {
        let cleaned = clean(&line.text);
        let fields =
            if is_piece { Some(TokenLine { key: None, text: &cleaned }) } else { TokenLine::new(&cleaned) };
        let Some(TokenLine { key, text }) = fields else { return };
        self.counter += 1;
        let (sentence, fault) = read_tokens(key.unwrap_or(&self.counter.to_string()), text);
        let (name, number) = (file.lines.name(), line.number);
        if let Some(fault) = fault {
            tracing::warn!("{name}:{number}: {fault}; the brackets are read as words");
        }
        if sentence.tokens.is_empty() {
            return tracing::warn!("{name}:{number}: a key without a sentence");
        }
        self.ready.push_back(Ok(Sentence { metadata: file.metadata.values().to_vec(), ..sentence }));
    }

    fn finish_paragraph(&mut self, file: &mut OpenFile) {
        let mut found = Vec::new();
        file.paragraphs.finish(&self.tokenizer, &mut found);
        self.add(file, found);
    }

    fn add(&mut self, file: &OpenFile, found: Vec<Vec<Token>>) {
        for tokens in found.into_iter().filter(|tokens| !tokens.is_empty()) {
            self.counter += 1;
            let key = format!("{}{}", file.key_prefix, self.counter);
            let metadata = file.metadata.values().to_vec();
            self.ready.push_back(Ok(Sentence { key, tokens, metadata, annotations: Vec::new() }));
        }
    }
}

impl Iterator for Sentences {
    type Item = Result<Sentence>;

    fn next(&mut self) -> Option<Self::Item> {
        while self.ready.is_empty() {
            let mut file = match self.current.take() {
                Some(file) => file,
                None => match self.files.next()?.and_then(|stream| self.start(stream)) {
                    Ok(file) => file,
                    Err(error) => return Some(Err(error)),
                },
            };
            match file.lines.next() {
                Some(Ok(line)) => {
                    self.read(&mut file, &line);
                    self.current = Some(file);
                }
                end => {
                    self.finish_paragraph(&mut file);
                    self.ready.extend(end.and_then(Result::err).map(Err));
                }
            }
        }
        self.ready.pop_front()
    }
}
