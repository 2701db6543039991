//! What readers give: stretches of text, with the keys and metadata that their file has for them.

use std::collections::VecDeque;

use crate::base::input::clean;
use crate::base::input::decode::MAX_LINE_BYTES;
use crate::base::metadata::Meta;
use crate::{Error, Result};

/// Text that no sentence runs into or out of.
pub(in crate::formats::text) struct Passage {
    pub key: Option<String>,
    pub metadata: Vec<Meta>,
    pub content: Content,
}

pub(in crate::formats::text) enum Content {
    /// Any number of sentences.
    Text(String),
    /// One sentence, not tokenized.
    Sentence(String),
    Tokens(Vec<GivenToken>),
}

/// A token as the file has it.
pub(in crate::formats::text) struct GivenToken {
    pub form: String,
    pub has_space_after: bool,
}

impl GivenToken {
    /// `None` if nothing is visible. No token can hold white space, so that becomes `_`, as in CoNLL-U output.
    pub fn new(form: &str, has_space_after: bool) -> Option<Self> {
        let form = clean(form).split_whitespace().collect::<Vec<_>>().join("_");
        (!form.is_empty()).then_some(Self { form, has_space_after })
    }
}

/// The passages that a reader has finished, and the paragraph that it is working on.
#[derive(Default)]
pub(in crate::formats::text) struct Passages {
    finished: VecDeque<Result<Passage>>,
    paragraph: String,
}

impl Passages {
    pub fn pop(&mut self) -> Option<Result<Passage>> {
        self.finished.pop_front()
    }

    pub fn push(&mut self, key: Option<String>, metadata: Vec<Meta>, content: Content) {
        self.end_paragraph();
        self.finished.push_back(Ok(Passage { key, metadata, content }));
    }

    pub fn fault(&mut self, error: Error) {
        self.end_paragraph();
        self.finished.push_back(Err(error));
    }

    pub fn paragraph(&self) -> &str {
        &self.paragraph
    }

    /// Continues the paragraph. As in markup, a run of white space is one space.
    pub fn add_text(&mut self, text: &str) {
        push_collapsed(&mut self.paragraph, text);
        if self.paragraph.len() > MAX_LINE_BYTES {
            self.release_start();
        }
    }

    /// A line break that the author meant. The tokenizer decides whether it ends the sentence.
    pub fn break_line(&mut self) {
        self.paragraph.push('\n');
        self.add_text("");
    }

    /// Takes white space and one of `marks` off the end of the paragraph, and says whether such a mark was there.
    pub fn remove_ending(&mut self, marks: &[&str]) -> bool {
        let trimmed = self.paragraph.trim_end();
        let shorter = marks.iter().find_map(|mark| trimmed.strip_suffix(mark));
        let (length, has_mark) = (shorter.unwrap_or(trimmed).len(), shorter.is_some());
        self.paragraph.truncate(length);
        has_mark
    }

    pub fn end_paragraph(&mut self) {
        let text = std::mem::take(&mut self.paragraph);
        if !text.trim().is_empty() {
            self.push(None, Vec::new(), Content::Text(text));
        }
    }

    /// Keeps memory bounded in a paragraph without end, by ending it after a sentence if it can.
    fn release_start(&mut self) {
        let text = &self.paragraph;
        let is_late = |&at: &usize| at > text.len() / 2;
        let starts_sentence = |&at: &usize| text[at..].starts_with(char::is_uppercase);
        let after_stop = text.rmatch_indices(". ").map(|(at, stop)| at + stop.len()).find(starts_sentence);
        let cut =
            after_stop.filter(is_late).or_else(|| text.rfind(' ').filter(is_late)).unwrap_or(text.len());
        let rest = self.paragraph.split_off(cut);
        self.end_paragraph();
        self.paragraph = rest;
    }
}

/// Appends text with one space for each run of white space, and none at the start of a line.
pub(super) fn push_collapsed(target: &mut String, text: &str) {
    for (index, word) in text.split(|c: char| c.is_ascii_whitespace()).enumerate() {
        if index > 0 && !target.is_empty() && !target.ends_with([' ', '\n']) {
            target.push(' ');
        }
        target.push_str(word);
    }
}
