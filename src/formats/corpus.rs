//! A corpus of which each file holds either trees or text.

use std::io::{Cursor, Read};

use crate::base::input::{BytesRead, Files, Stream};
use crate::base::sentence::Sentence;
use crate::formats::text::Sentences;
use crate::formats::treebank::{Document, Documents};
use crate::{Error, Result};

/// How much of a file is searched for the start of a treebank. It leaves room for comments above that.
const HEAD_BYTES: u64 = 1 << 14;
const TREEBANK_MARKS: [&str; 2] = ["<alpino_ds", "<treebank"];
/// The file beside a compact corpus. It is read with that.
const COMPACT_INDEX: &str = ".index";

pub(crate) enum Record {
    Parsed(Document),
    Unparsed(Sentence),
}

/// An iterator over records. After an error it goes on, with the next record or else the next file.
pub(crate) struct Corpus {
    files: Files,
    /// It gets the files of text one by one, and keeps their keys apart.
    sentences: Sentences,
    current: Current,
}

enum Current {
    Nothing,
    Text,
    Trees(Box<Documents>),
}

impl Corpus {
    /// Reads the files of `sentences`, which also says how to read those that hold text.
    pub fn new(mut sentences: Sentences) -> Self {
        Self { files: sentences.replace_files(Files::none()), sentences, current: Current::Nothing }
    }

    pub fn bytes_read(&self) -> BytesRead {
        self.files.bytes_read()
    }

    fn start(&mut self, mut stream: Stream) -> Result<Current> {
        let mut head = Vec::new();
        let read = stream.reader.by_ref().take(HEAD_BYTES).read_to_end(&mut head);
        read.map_err(|source| Error::io(&stream.name, source))?;
        let has_trees = starts_treebank(&head);
        let files =
            Files::of_stream(Stream { reader: Box::new(Cursor::new(head).chain(stream.reader)), ..stream });
        if has_trees {
            return Ok(Current::Trees(Box::new(Documents::of_files(files))));
        }
        self.sentences.replace_files(files);
        Ok(Current::Text)
    }
}

/// Only ASCII is looked at, so that the encoding does not matter.
fn starts_treebank(head: &[u8]) -> bool {
    let text: String =
        head.iter().filter(|byte| byte.is_ascii_graphic()).map(|&byte| char::from(byte)).collect();
    text.starts_with('<') && TREEBANK_MARKS.iter().any(|mark| text.contains(mark))
}

impl Iterator for Corpus {
    type Item = Result<Record>;

    fn next(&mut self) -> Option<Self::Item> {
        loop {
            let record = match &mut self.current {
                Current::Nothing => None,
                Current::Text => self.sentences.next().map(|sentence| sentence.map(Record::Unparsed)),
                Current::Trees(documents) => documents.next().map(|document| document.map(Record::Parsed)),
            };
            if record.is_some() {
                return record;
            }
            self.current = Current::Nothing;
            let is_index = |stream: &Stream| stream.is_member && stream.name.ends_with(COMPACT_INDEX);
            let stream = self.files.find(|stream| !stream.as_ref().is_ok_and(is_index))?;
            match stream.and_then(|stream| self.start(stream)) {
                Ok(current) => self.current = current,
                Err(error) => return Some(Err(error)),
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_treebank_is_known_in_any_encoding_and_text_about_one_is_not() {
        let xml = "\u{feff}<?xml version=\"1.0\"?>\n<!-- één -->\n<alpino_ds>";
        let utf16: Vec<u8> = xml.encode_utf16().flat_map(u16::to_le_bytes).collect();
        assert!(starts_treebank(xml.as_bytes()) && starts_treebank(&utf16));
        assert!(!starts_treebank(b"Elke boom begint met <alpino_ds>."));
        assert!(!starts_treebank(b"<p>Het regent.</p>"));
    }
}
