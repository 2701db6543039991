//! Finding where a killed run stopped. The output itself is the only record, so nothing can disagree with it.

use std::fs::File;
use std::io::{self, BufRead, BufReader, Read};
use std::path::Path;

use super::archive::{ArchiveReader, MEMBER_SIGNATURE};
use super::compressed::{PartReader, Position};
use super::destination::Packing;
use crate::base::sentence::Sentence;
use crate::formats::output::Format;
use crate::{Error, Result};

/// A file in which no record ends sooner is not ours.
const MAX_RECORD_BYTES: u64 = 1 << 26;

/// The complete records at the start of a file; none if it does not exist.
pub(super) struct Records<'a> {
    path: &'a Path,
    source: Source,
    /// How a record ends, except in an archive.
    terminator: &'static str,
    /// What follows the last complete record.
    tail: Vec<u8>,
}

enum Source {
    Ended,
    Plain { file: BufReader<File>, position: u64 },
    Compressed(Box<PartReader>),
    Archive(ArchiveReader),
}

pub(super) struct Record {
    text: String,
    pub end: Position,
}

impl<'a> Records<'a> {
    pub fn open(path: &'a Path, terminator: &'static str) -> Result<Self> {
        let mut records = Self { path, source: Source::Ended, terminator, tail: Vec::new() };
        let failed = |source| Error::io(path.display(), source);
        let mut file = match File::open(path) {
            Err(error) if error.kind() == io::ErrorKind::NotFound => return Ok(records),
            file => BufReader::new(file.map_err(failed)?),
        };
        let start = file.fill_buf().map_err(failed)?;
        records.source = match Packing::of(path) {
            Packing::Plain => Source::Plain { file, position: 0 },
            Packing::Compressed(compression) if agree(start, compression.magic()) => {
                Source::Compressed(Box::new(PartReader::open(path, compression, 0).map_err(failed)?))
            }
            // An archive without members has only the first two letters of the signature.
            Packing::Archive if agree(start, &MEMBER_SIGNATURE[..2]) => {
                Source::Archive(ArchiveReader::open(path).map_err(failed)?)
            }
            _ => return Err(records.mismatch()),
        };
        Ok(records)
    }

    pub fn next_record(&mut self) -> Result<Option<Record>> {
        let record = self.read().map_err(|source| Error::io(self.path.display(), source))?;
        if self.tail.len() as u64 >= MAX_RECORD_BYTES {
            return Err(self.mismatch());
        }
        if record.is_none() {
            self.source = Source::Ended;
        }
        Ok(record)
    }

    fn read(&mut self) -> io::Result<Option<Record>> {
        let record = |bytes: &[u8], end| Record { text: String::from_utf8_lossy(bytes).into_owned(), end };
        while let Some(room @ 1..) = MAX_RECORD_BYTES.checked_sub(self.tail.len() as u64) {
            let (count, end) = match &mut self.source {
                Source::Ended => break,
                Source::Plain { file, position } => {
                    let count = file.by_ref().take(room).read_until(b'\n', &mut self.tail)?;
                    *position += count as u64;
                    (count, Position { stored: *position, within_part: 0 })
                }
                Source::Compressed(parts) => (parts.read_line(&mut self.tail, room)?, parts.position),
                Source::Archive(members) => {
                    let Some((name, content)) = members.next_member()? else { break };
                    let end = Position { stored: members.position, within_part: 0 };
                    // Members are written whole, so an archive that starts with a faulty one is someone else's.
                    self.tail = if content.is_none() { name.into_bytes() } else { Vec::new() };
                    return Ok(content.map(|content| record(&content, end)));
                }
            };
            if count == 0 {
                break;
            } else if self.tail.ends_with(self.terminator.as_bytes()) {
                return Ok(Some(record(&std::mem::take(&mut self.tail), end)));
            }
        }
        Ok(None)
    }

    fn mismatch(&self) -> Error {
        Error::format(
            self.path.display(),
            "cannot resume: it was written for other input or with other options",
        )
    }
}

/// Whether two texts are the same as far as both go.
fn agree(first: &[u8], second: &[u8]) -> bool {
    first.iter().zip(second).all(|(a, b)| a == b)
}

/// The answers that a file holds, taken sentence by sentence.
pub(super) struct Answers<'a> {
    records: Records<'a>,
    next: Option<Record>,
    format: Format,
    /// The most records that a sentence can have.
    n_best: usize,
    /// Where the last answer that was taken ends.
    pub end: Position,
}

impl<'a> Answers<'a> {
    pub fn new(mut records: Records<'a>, format: Format, n_best: usize) -> Result<Self> {
        Ok(Self { next: records.next_record()?, records, format, n_best, end: Position::default() })
    }

    /// Fails unless the file starts with `opening`, as far as it goes.
    pub fn check_opening(&self, opening: &str) -> Result<()> {
        let start = self.next.as_ref().map_or(&self.records.tail[..], |record| record.text.as_bytes());
        if agree(start, opening.as_bytes()) { Ok(()) } else { Err(self.records.mismatch()) }
    }

    /// Takes the answer to this sentence if all of it is there; an error if another sentence's is.
    pub fn take(&mut self, sentence: &Sentence) -> Result<bool> {
        let Some(first) = &self.next else { return Ok(false) };
        let has_key = |record: &Record, key: &str| self.format.has_key(&record.text, key);
        let has_rank = |record: &Record, rank: usize| has_key(record, &format!("{}-{rank}", sentence.key));
        // A sentence without any reading has its own key, also among ranked ones.
        let is_ranked = self.n_best > 1 && has_rank(first, 1);
        let is_single = has_key(first, &sentence.key) || self.format == Format::Triples;
        if !(is_ranked || is_single) || !has_words(first, sentence, self.format) {
            return Err(self.records.mismatch());
        }
        let (mut end, mut count, most) = (first.end, 1, if is_ranked { self.n_best } else { 1 });
        self.next = self.records.next_record()?;
        while let Some(record) =
            self.next.as_ref().filter(|record| count < most && has_rank(record, count + 1))
        {
            (end, count) = (record.end, count + 1);
            self.next = self.records.next_record()?;
        }
        // Further readings of the last sentence may have been lost.
        let is_whole = count == most || self.next.is_some();
        if is_whole {
            self.end = end;
        }
        Ok(is_whole)
    }

    /// Fails if the file has answers for sentences beyond those that were taken.
    pub fn check_exhausted(&self) -> Result<()> {
        if self.next.is_some() { Err(self.records.mismatch()) } else { Ok(()) }
    }
}

fn has_words(record: &Record, sentence: &Sentence, format: Format) -> bool {
    // Triples have lemmas, formats escape other characters, and annotations may take words out.
    let mut plain = sentence.forms().filter(|form| form.chars().all(char::is_alphanumeric));
    format == Format::Triples
        || !sentence.annotations.is_empty()
        || plain.all(|form| record.text.contains(form))
}

/// The number of lines in a log, counted up to `most`, and where the last of those ends.
pub(super) fn logged_lines(path: &Path, most: usize) -> Result<(usize, Position)> {
    let (mut lines, mut count, mut end) = (Records::open(path, "\n")?, 0, Position::default());
    while count < most
        && let Some(line) = lines.next_record()?
    {
        if !line.text.starts_with('{') {
            return Err(lines.mismatch());
        }
        (count, end) = (count + 1, line.end);
    }
    Ok((count, end))
}
