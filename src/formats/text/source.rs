//! The sentences of some files, read as they are needed.

use std::collections::VecDeque;
use std::path::PathBuf;

use hashbrown::HashSet;

use super::plain::PlainFile;
use super::structured::StructuredFile;
use super::{Fields, InputFormat, InputKind, readers};
use crate::base::input::{BytesRead, Encoding, Files, Lines, Selection, Stream, clean};
use crate::base::sentence::Sentence;
use crate::dutch::tokenizer::Tokenizer;
use crate::{Error, Result};

/// An iterator over sentences. After an error it goes on, with the next record or else the next file.
pub(crate) struct Sentences {
    files: Files,
    format: InputFormat,
    encoding: Option<Encoding>,
    fields: Fields,
    current: Option<OpenFile>,
    labels: HashSet<String>,
    found: Found,
    has_given_any: bool,
    /// The label of the current file, until its first sentence has been given.
    new_document: Option<String>,
}

enum OpenFile {
    Plain(Box<PlainFile>),
    Structured(Box<StructuredFile>),
}

/// Where an open file puts its sentences, and what it needs to make them.
pub(super) struct Found {
    pub tokenizer: Tokenizer,
    pub ready: VecDeque<Result<Sentence>>,
    /// What the numbered keys of this file start with.
    pub key_prefix: String,
    /// The number of the last sentence: in all files for tokens, as in Alpino, and else in this file.
    pub counter: usize,
}

impl Found {
    pub fn next_key(&mut self) -> String {
        self.counter += 1;
        format!("{}{}", self.key_prefix, self.counter)
    }
}

impl Sentences {
    /// Reads files, folders and archives; standard input if there are no paths.
    pub fn open(
        paths: &[PathBuf],
        format: impl Into<InputFormat>,
        encoding: Option<Encoding>,
        tokenizer: Tokenizer,
    ) -> Result<Self> {
        Ok(Self::of_files(Files::new(paths, |_| true)?, format.into(), encoding, tokenizer))
    }

    pub fn of_files(
        files: Files,
        format: InputFormat,
        encoding: Option<Encoding>,
        tokenizer: Tokenizer,
    ) -> Self {
        let found = Found { tokenizer, ready: VecDeque::new(), key_prefix: String::new(), counter: 0 };
        let (fields, labels) = Default::default();
        Self {
            files,
            format,
            encoding,
            fields,
            current: None,
            labels,
            found,
            has_given_any: false,
            new_document: None,
        }
    }

    /// Names the text and the key in tables and JSON.
    pub fn with_fields(self, fields: Fields) -> Self {
        Self { fields, ..self }
    }

    /// Takes only some files of folders and archives.
    pub fn with_selection(mut self, selection: Option<Selection>) -> Self {
        self.files.select(selection);
        self
    }

    /// Goes on with other files, and gives back those that it has not come to.
    pub fn replace_files(&mut self, files: Files) -> Files {
        std::mem::replace(&mut self.files, files)
    }

    pub fn bytes_read(&self) -> BytesRead {
        self.files.bytes_read()
    }

    fn start(&mut self, mut stream: Stream) -> Result<OpenFile> {
        self.new_document = stream.label.take().map(|label| self.unique(&label));
        self.found.key_prefix =
            self.new_document.as_ref().map(|label| format!("{label}.")).unwrap_or_default();
        if self.format != InputFormat::Tokens {
            self.found.counter = 0;
        }
        let is_word_document = stream.is_word_document;
        let mut lines = Lines::new(stream, self.encoding.filter(|_| !is_word_document))?;
        let format = match self.format {
            InputFormat::Auto | InputFormat::Text if is_word_document => InputFormat::Docx,
            InputFormat::Auto => InputFormat::detect(&mut lines, &self.fields)?,
            named => named,
        };
        if is_word_document != (format == InputFormat::Docx) {
            let message = match is_word_document {
                true => "this is a Word document; read it without --input",
                false => "this is not a Word document; `--input text` reads it as plain text",
            };
            return Err(Error::format(lines.name(), message));
        }
        let name = lines.name().to_owned();
        let kind = match format {
            InputFormat::Lines => InputKind::Lines,
            InputFormat::Tokens => InputKind::Tokens,
            _ => InputKind::Text,
        };
        Ok(match readers::open(format, lines, &self.fields) {
            Ok(reader) => OpenFile::Structured(Box::new(StructuredFile::new(name, reader))),
            Err(lines) => OpenFile::Plain(Box::new(PlainFile::new(*lines, kind))),
        })
    }

    /// A label that no earlier file had.
    fn unique(&mut self, label: &str) -> String {
        let label = as_key(label).replace(['%', '#'], "_").replace('/', ".");
        let (mut candidate, mut number) = (label.clone(), 1);
        while !self.labels.insert(candidate.clone()) {
            number += 1;
            candidate = format!("{label}~{number}");
        }
        candidate
    }
}

/// The text as it can stand before the bar of a `key|tokens` line.
pub(super) fn as_key(text: &str) -> String {
    clean(text).replace(|c: char| c == '|' || c.is_control(), "_")
}

impl Iterator for Sentences {
    type Item = Result<Sentence>;

    fn next(&mut self) -> Option<Self::Item> {
        while self.found.ready.is_empty() {
            let has_more = match &mut self.current {
                Some(OpenFile::Plain(file)) => file.read(&mut self.found),
                Some(OpenFile::Structured(file)) => file.read(&mut self.found),
                None => {
                    let Some(stream) = self.files.next() else {
                        if !std::mem::replace(&mut self.has_given_any, true) {
                            self.files.warn_of_emptiness("text");
                        }
                        return None;
                    };
                    match stream.and_then(|stream| self.start(stream)) {
                        Ok(file) => self.current = Some(file),
                        Err(error) => self.found.ready.push_back(Err(error)),
                    }
                    continue;
                }
            };
            self.current.take_if(|_| !has_more);
        }
        self.has_given_any = true;
        let opening = |mut sentence: Sentence| {
            sentence.opens.document = self.new_document.take();
            sentence
        };
        Some(self.found.ready.pop_front()?.map(opening))
    }
}
