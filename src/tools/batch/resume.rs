//! Finding where a killed run stopped. The output itself is the only record, so nothing can disagree with it.

use std::fs::File;
use std::io::{self, BufRead, BufReader};
use std::path::Path;

use super::Destination;
use crate::base::sentence::Sentence;
use crate::formats::output::Format;
use crate::{Error, Result};

/// The complete records at the start of a file; none if it does not exist.
pub(super) struct Records<'a> {
    path: &'a Path,
    reader: Option<BufReader<File>>,
    terminator: &'static str,
    /// The length of the records returned so far.
    bytes: u64,
}

impl<'a> Records<'a> {
    pub fn open(path: &'a Path, terminator: &'static str) -> Result<Self> {
        let reader = match File::open(path) {
            Ok(file) => Some(BufReader::new(file)),
            Err(error) if error.kind() == io::ErrorKind::NotFound => None,
            Err(source) => return Err(Error::io(path.display(), source)),
        };
        Ok(Self { path, reader, terminator, bytes: 0 })
    }

    /// Fails unless the file starts as a record of this format for this sentence does, as far as it goes.
    pub fn check_format(&mut self, format: Format, first: &Sentence) -> Result<()> {
        let Some(reader) = &mut self.reader else { return Ok(()) };
        let start = reader.fill_buf().map_err(|source| Error::io(self.path.display(), source))?;
        let opening = format.opening(&first.key);
        if start.iter().zip(opening.bytes()).all(|(&found, expected)| found == expected) {
            Ok(())
        } else {
            Err(self.mismatch())
        }
    }

    pub fn next_record(&mut self) -> Result<Option<String>> {
        let Some(reader) = &mut self.reader else { return Ok(None) };
        let mut record = Vec::new();
        while !record.ends_with(self.terminator.as_bytes()) {
            if reader
                .read_until(b'\n', &mut record)
                .map_err(|source| Error::io(self.path.display(), source))?
                == 0
            {
                return Ok(None);
            }
        }
        self.bytes += record.len() as u64;
        Ok(Some(String::from_utf8_lossy(&record).into_owned()))
    }

    /// Whether the next record is there; an error if it answers another sentence.
    pub fn answers(&mut self, sentence: &Sentence) -> Result<bool> {
        let Some(record) = self.next_record()? else { return Ok(false) };
        // Formats escape other characters, and annotations may take words out.
        let words = sentence.forms().filter(|_| sentence.annotations.is_empty());
        let mut plain =
            words.chain([sentence.key.as_str()]).filter(|text| text.chars().all(char::is_alphanumeric));
        if plain.all(|text| record.contains(text)) { Ok(true) } else { Err(self.mismatch()) }
    }

    pub fn mismatch(&self) -> Error {
        Error::format(
            self.path.display(),
            "cannot resume: it was written for other input or with other options",
        )
    }

    /// Cuts off what follows the records returned so far, and writes on from there.
    pub fn continue_here(self) -> Result<Destination> {
        Destination::append(self.path, self.bytes)
    }
}

/// Continues a log after at most `done` lines. A line is logged before its record is written, so after a
/// kill the log may be one ahead.
pub(super) fn continue_log(path: &Path, done: usize) -> Result<Destination> {
    let mut lines = Records::open(path, "\n")?;
    let mut kept = 0;
    while kept < done && lines.next_record()?.is_some() {
        kept += 1;
    }
    lines.continue_here()
}
