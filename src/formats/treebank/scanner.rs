//! Where the `alpino_ds` elements of a file start and end.
//!
//! It tells tags from comments, CDATA sections, processing instructions and declarations, and leaves all else to
//! the XML parser. So one faulty tree does not hide those that follow it.

use std::borrow::Cow;

use crate::base::input::{Lines, clean};
use crate::formats::entities::Entities;
use crate::{Error, Result};

const START_TAG: &str = "<alpino_ds";
const END_TAG: &str = "</alpino_ds";
/// The generator's input may have this element instead.
const OUTLINE_TAGS: [&str; 2] = ["<alpino_adt", "</alpino_adt"];
const DOCTYPE: &str = "<!DOCTYPE";
/// How the parts in which a tag is no tag start and end.
const SECTIONS: [(&str, &str); 3] = [("<!--", "-->"), ("<![CDATA[", "]]>"), ("<?", "?>")];
const MAX_DOCUMENT_BYTES: usize = 64 << 20;

/// The text of an element.
pub(super) struct Element {
    pub xml: String,
    /// The line on which it starts.
    pub line: usize,
}

#[derive(Clone, Copy)]
enum Mark {
    Start,
    End,
    Doctype,
    Section { opening: &'static str, closing: &'static str },
}

pub(super) struct Scanner {
    lines: Lines,
    /// The last line that was read, of which the part before `start` has been dealt with.
    text: String,
    start: usize,
    line: usize,
    entities: Entities,
    /// The element being read.
    open: Option<Element>,
    /// Whether the file has anything but white space.
    pub has_text: bool,
    /// Whether it has the root of a collection, which may be empty.
    pub is_collection: bool,
}

impl Scanner {
    pub fn new(lines: Lines) -> Self {
        let (text, entities) = Default::default();
        Self { lines, text, start: 0, line: 0, entities, open: None, has_text: false, is_collection: false }
    }

    /// The outer error ends the file; the inner one is about one element.
    pub fn next_element(&mut self) -> Result<Option<Result<Element>>> {
        loop {
            let Some((at, mark)) = find_mark(self.rest()) else {
                self.take_unmarked_lines();
                if self.next_line()? {
                    continue;
                }
                return self
                    .open
                    .take()
                    .map_or(Ok(None), |open| Err(self.fault(&open, "the file ends inside")));
            };
            self.advance(at);
            match mark {
                Mark::Start => {
                    if let Some(open) = self.open.take() {
                        return Ok(Some(Err(self.fault(&open, "the next tree starts inside"))));
                    }
                    self.open = Some(Element { xml: String::new(), line: self.line });
                    self.advance(START_TAG.len());
                    if self.pass(">")? {
                        return Ok(self.finish());
                    }
                }
                Mark::End if self.open.is_none() => {
                    self.advance(END_TAG.len());
                    let message = "this </alpino_ds> ends a tree that never started";
                    return Ok(Some(Err(Error::syntax(self.lines.name(), self.line, message))));
                }
                Mark::End => {
                    self.pass(">")?;
                    return Ok(self.finish());
                }
                Mark::Doctype if self.open.is_none() => self.read_doctype()?,
                Mark::Doctype => self.advance(DOCTYPE.len()),
                Mark::Section { opening, closing } => {
                    self.advance(opening.len());
                    self.pass(closing)?;
                }
            }
        }
    }

    fn rest(&self) -> &str {
        &self.text[self.start..]
    }

    /// Adds the bytes to the open element, if there is one.
    fn advance(&mut self, bytes: usize) {
        let passed = &self.text[self.start..][..bytes];
        match &mut self.open {
            Some(open) => open.xml.push_str(passed),
            None => self.is_collection |= bytes > 1 && passed.contains("<treebank"),
        }
        self.start += bytes;
    }

    /// Adds the rest of the line to the open element, and at once the lines after it that have no mark.
    fn take_unmarked_lines(&mut self) {
        self.advance(self.rest().len());
        let Some(open) = &mut self.open else { return };
        let plain = self.lines.plain_lines();
        let unmarked = find_mark(plain).map_or(plain, |(at, _)| &plain[..at]);
        let length = unmarked.rfind('\n').map_or(0, |at| at + 1);
        open.xml.push_str(&unmarked[..length]);
        self.lines.pass_over(length);
    }

    fn next_line(&mut self) -> Result<bool> {
        self.advance(self.rest().len());
        if let Some(open) = self.open.as_ref().filter(|open| open.xml.len() > MAX_DOCUMENT_BYTES) {
            return Err(self.too_large(open));
        }
        let Some(line) = self.lines.next().transpose()? else { return Ok(false) };
        self.text = if let Cow::Owned(cleaned) = clean(&line.text) { cleaned } else { line.text };
        self.has_text = self.has_text || !self.text.trim().is_empty();
        self.text.extend((!line.is_cut).then_some('\n'));
        (self.start, self.line) = (0, line.number);
        Ok(true)
    }

    /// Goes past the next `closing`, and says whether a slash came before it.
    fn pass(&mut self, closing: &str) -> Result<bool> {
        let line = self.line;
        loop {
            if let Some(at) = self.rest().find(closing) {
                let follows_slash = self.rest()[..at].ends_with('/');
                self.advance(at + closing.len());
                return Ok(follows_slash);
            }
            if !self.next_line()? {
                return Err(Error::syntax(
                    self.lines.name(),
                    line,
                    format!("the file ends before `{closing}`"),
                ));
            }
        }
    }

    fn read_doctype(&mut self) -> Result<()> {
        let (mut depth, mut doctype) = (0usize, String::new());
        // The declarations inside it have angle brackets of their own.
        loop {
            let end = self.rest().find(|c| {
                depth = depth + usize::from(c == '<') - usize::from(c == '>');
                depth == 0
            });
            doctype.push_str(&self.rest()[..end.unwrap_or(self.rest().len())]);
            if let Some(end) = end {
                self.advance(end);
                self.entities.declare(&doctype);
                return Ok(());
            }
            if doctype.len() > MAX_DOCUMENT_BYTES || !self.next_line()? {
                return Err(Error::format(self.lines.name(), "its <!DOCTYPE> never ends"));
            }
        }
    }

    fn finish(&mut self) -> Option<Result<Element>> {
        let element = self.open.take()?;
        if self.entities.is_empty() {
            return Some(Ok(element));
        }
        let expanded = self.entities.expand(&element.xml, MAX_DOCUMENT_BYTES);
        Some(expanded.map(|xml| Element { xml, line: element.line }).ok_or_else(|| self.too_large(&element)))
    }

    fn too_large(&self, element: &Element) -> Error {
        let message = format!("this <alpino_ds> is larger than {} MB", MAX_DOCUMENT_BYTES >> 20);
        Error::syntax(self.lines.name(), element.line, message)
    }

    fn fault(&self, element: &Element, what: &str) -> Error {
        Error::syntax(self.lines.name(), element.line, format!("{what} this <alpino_ds>"))
    }
}

/// In XML, a `<` never stands in an attribute or in text.
fn find_mark(text: &str) -> Option<(usize, Mark)> {
    let mark = |at: usize| {
        let markup = &text[at..];
        let is_tag = |tag: &str| {
            markup
                .strip_prefix(tag)
                .is_some_and(|after| after.is_empty() || after.starts_with([' ', '\t', '\n', '>', '/']))
        };
        match markup.as_bytes().get(1)? {
            b'a' => (is_tag(START_TAG) || is_tag(OUTLINE_TAGS[0])).then_some(Mark::Start),
            b'/' => (is_tag(END_TAG) || is_tag(OUTLINE_TAGS[1])).then_some(Mark::End),
            b'!' if markup.starts_with(DOCTYPE) => Some(Mark::Doctype),
            b'!' | b'?' => {
                let (opening, closing) =
                    SECTIONS.into_iter().find(|(opening, _)| markup.starts_with(opening))?;
                Some(Mark::Section { opening, closing })
            }
            _ => None,
        }
    };
    memchr::memchr_iter(b'<', text.as_bytes()).find_map(|at| Some((at, mark(at)?)))
}
