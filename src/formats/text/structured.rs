//! From the passages that a reader finds to keyed sentences.

use super::readers::{Content, GivenToken, Passage, Passages, Reader};
use super::source::{Found, as_key};
use crate::Error;
use crate::base::input::without_control_codes;
use crate::base::metadata::Meta;
use crate::base::sentence::{Opening, Sentence, Token};

/// After this many faulty records in a row, the file is taken to be something else.
const MAX_FAULTS_IN_A_ROW: usize = 20;
const MAX_KEY_BYTES: usize = 1000;

/// A file in another format than plain text.
pub(super) struct StructuredFile {
    name: String,
    /// `None` once it has ended.
    reader: Option<Box<dyn Reader>>,
    passages: Passages,
    current: OpenPassage,
    /// The characters of the text so far. Offsets count in the text without its markup, a passage a line.
    offset: usize,
    faults_in_a_row: usize,
}

/// Its sentences get their key and metadata one at a time, since there may be very many.
#[derive(Default)]
struct OpenPassage {
    key: Option<String>,
    metadata: Vec<Meta>,
    sentences: std::vec::IntoIter<Vec<Token>>,
    count: usize,
    /// Whether it is running text, and not one given sentence.
    is_paragraph: bool,
}

impl StructuredFile {
    pub fn new(name: String, reader: Box<dyn Reader>) -> Self {
        let (passages, current) = Default::default();
        Self { name, reader: Some(reader), passages, current, offset: 0, faults_in_a_row: 0 }
    }

    /// Takes one step, and says whether there is more.
    pub fn read(&mut self, found: &mut Found) -> bool {
        if let Some(sentence) = self.current.next_sentence(found) {
            found.ready.push_back(Ok(sentence));
            return true;
        }
        match self.passages.pop() {
            Some(Ok(passage)) => self.open(passage, found),
            Some(Err(_)) if self.faults_in_a_row == MAX_FAULTS_IN_A_ROW => {
                let message = format!("given up after {MAX_FAULTS_IN_A_ROW} faulty records in a row");
                found.ready.push_back(Err(Error::format(&self.name, message)));
                return false;
            }
            Some(Err(fault)) => {
                self.faults_in_a_row += 1;
                found.ready.push_back(Err(fault));
            }
            None => {
                let Some(reader) = &mut self.reader else { return false };
                match reader.read(&mut self.passages) {
                    Ok(true) => return true,
                    Ok(false) => self.passages.end_paragraph(),
                    Err(error) => self.passages.fault(error),
                }
                self.reader = None;
            }
        }
        true
    }

    fn open(&mut self, Passage { key, metadata, content }: Passage, found: &Found) {
        let is_paragraph = matches!(content, Content::Text(_));
        let mut sentences = match content {
            Content::Text(text) => found
                .tokenizer
                .sentences(&without_control_codes(&text))
                .into_iter()
                .map(|it| it.tokens)
                .collect(),
            Content::Sentence(text) => {
                vec![found.tokenizer.sentence("", &without_control_codes(&text)).tokens]
            }
            Content::Tokens(tokens) => vec![placed(tokens)],
        };
        sentences.retain(|tokens| !tokens.is_empty());
        let start = self.offset;
        for offsets in sentences.iter_mut().flatten().filter_map(|token| token.offsets.as_mut()) {
            *offsets = start + offsets.start..start + offsets.end;
            self.offset = offsets.end + 1;
        }
        let key = key.map(|key| as_key(key[..key.floor_char_boundary(MAX_KEY_BYTES)].trim()));
        let (key, count) = (key.filter(|key| !key.is_empty()), sentences.len());
        self.current = OpenPassage { key, metadata, sentences: sentences.into_iter(), count, is_paragraph };
        self.faults_in_a_row = 0;
    }
}

impl OpenPassage {
    /// The only sentence of a passage has its key. Several have `KEY.1`, `KEY.2` and so on.
    fn next_sentence(&mut self, found: &mut Found) -> Option<Sentence> {
        let (tokens, numbered) = (self.sentences.next()?, found.next_key());
        let key = match &self.key {
            None => numbered,
            Some(key) if self.count == 1 => key.clone(),
            Some(key) => format!("{key}.{}", self.count - self.sentences.len()),
        };
        let opens = Opening { document: None, paragraph: std::mem::take(&mut self.is_paragraph) };
        Some(Sentence { key, tokens, metadata: self.metadata.clone(), opens, ..Sentence::default() })
    }
}

/// Gives tokens the offsets that they have when they are written out.
fn placed(tokens: Vec<GivenToken>) -> Vec<Token> {
    let mut next = 0;
    let place = |GivenToken { form, has_space_after }| {
        let offsets = next..next + form.chars().count();
        next = offsets.end + usize::from(has_space_after);
        Token { form, offsets: Some(offsets) }
    };
    tokens.into_iter().map(place).collect()
}
