//! Finding the `alpino_ds` documents in files, streams, folders, archives and Alpino's compact corpora.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use crate::base::input::{BytesRead, Files, Lines, Stream, clean, read_to_string};
use crate::{Error, Result};

const START: &str = "<alpino_ds";
const END: &str = "</alpino_ds>";
const COMPACT_DATA: &str = ".data.dz";
const MAX_DOCUMENT_BYTES: usize = 64 << 20;

/// The text of one `alpino_ds` element.
pub(crate) struct Document {
    pub xml: String,
    pub file: Arc<str>,
    /// The line on which it starts.
    pub line: usize,
    /// The key that it has if it lacks a `sentid`.
    pub fallback_key: String,
}

/// An iterator over documents. An error ends its file, and the next file follows.
pub(crate) struct Documents {
    files: Files,
    current: Option<OpenFile>,
    numbers_streams: bool,
}

struct OpenFile {
    name: Arc<str>,
    lines: Lines,
    label: Option<String>,
    /// The names of the documents of a compact corpus.
    indexed_names: Vec<String>,
    count: usize,
    has_text: bool,
    /// What is left of the last line that was read, from `rest_start`.
    rest: String,
    rest_start: usize,
    line: usize,
}

impl Documents {
    /// Reads standard input if there are no paths.
    pub fn open(paths: &[PathBuf]) -> Result<Self> {
        let is_wanted = |name: &str| {
            let name = name.to_lowercase();
            [".xml", ".xml.gz", ".xml.zst", COMPACT_DATA].iter().any(|suffix| name.ends_with(suffix))
        };
        let paths: Vec<PathBuf> =
            paths.iter().map(|path| compact_data(path).unwrap_or_else(|| path.clone())).collect();
        Ok(Self { files: Files::new(&paths, is_wanted)?, current: None, numbers_streams: false })
    }

    /// Leaves the name of a file that was itself named out of its fallback keys, so that two such files pair up.
    pub fn with_numbered_streams(self) -> Self {
        Self { numbers_streams: true, ..self }
    }

    pub fn bytes_read(&self) -> BytesRead {
        self.files.bytes_read()
    }

    fn start(&self, mut stream: Stream) -> Result<OpenFile> {
        let stem = stream.path.as_ref().and_then(|path| path.to_str()?.strip_suffix(COMPACT_DATA));
        let index = stem.map(|stem| PathBuf::from(format!("{stem}.index"))).filter(|index| index.exists());
        let indexed_names = index.map(|index| read_index(&index)).transpose()?.unwrap_or_default();
        let label = stream.label.take().filter(|_| stream.is_member || !self.numbers_streams);
        let label = label.map(|label| label.rsplit('/').next().unwrap_or("").to_owned());
        let name = stream.name.as_str().into();
        let lines = Lines::new(stream, None)?;
        let rest = String::new();
        Ok(OpenFile {
            name,
            lines,
            label,
            indexed_names,
            count: 0,
            has_text: false,
            rest,
            rest_start: 0,
            line: 0,
        })
    }

    fn next_document(&mut self) -> Result<Option<Document>> {
        loop {
            let mut file = match self.current.take() {
                Some(file) => file,
                None => match self.files.next() {
                    Some(stream) => self.start(stream?)?,
                    None => return Ok(None),
                },
            };
            if let Some(document) = file.next_document()? {
                self.current = Some(file);
                return Ok(Some(document));
            }
        }
    }
}

impl Iterator for Documents {
    type Item = Result<Document>;

    fn next(&mut self) -> Option<Self::Item> {
        self.next_document().transpose()
    }
}

impl OpenFile {
    fn next_line(&mut self) -> Result<bool> {
        let Some(line) = self.lines.next().transpose()? else { return Ok(false) };
        self.rest.clear();
        self.rest.push_str(&clean(&line.text));
        if !line.is_cut {
            self.rest.push('\n');
        }
        self.has_text = self.has_text || !self.rest.trim().is_empty();
        (self.rest_start, self.line) = (0, line.number);
        Ok(true)
    }

    fn next_document(&mut self) -> Result<Option<Document>> {
        loop {
            if let Some(at) = self.rest[self.rest_start..].find(START) {
                self.rest_start += at;
                break;
            }
            if self.next_line()? {
                continue;
            }
            if self.count == 0 && self.has_text {
                return Err(Error::format(&self.name, "not a treebank: it holds no <alpino_ds> document"));
            }
            return Ok(None);
        }
        let (mut xml, line) = (String::new(), self.line);
        loop {
            let rest = &self.rest[self.rest_start..];
            if rest.contains(END) {
                let length = rest.find(END).map_or(0, |at| at + END.len());
                xml.push_str(&rest[..length]);
                self.rest_start += length;
                break;
            }
            xml.push_str(rest);
            if xml.len() > MAX_DOCUMENT_BYTES {
                return Err(Error::syntax(&self.name, line, "this <alpino_ds> is larger than 64 MB"));
            }
            if !self.next_line()? {
                return Err(Error::syntax(&self.name, line, "the file ends inside this <alpino_ds>"));
            }
        }
        self.count += 1;
        let fallback_key = match (self.indexed_names.get(self.count - 1), &self.label) {
            (Some(name), _) => name.clone(),
            (None, Some(label)) if self.count == 1 => label.clone(),
            (None, Some(label)) => format!("{label}.{}", self.count),
            (None, None) => self.count.to_string(),
        };
        Ok(Some(Document { xml, file: self.name.clone(), line, fallback_key }))
    }
}

/// The data file of the compact corpus that `X` or `X.index` names.
fn compact_data(path: &Path) -> Option<PathBuf> {
    let name = path.to_str()?;
    let stem = name.strip_suffix(".index").or_else(|| (!path.exists()).then_some(name))?;
    Some(PathBuf::from(format!("{stem}{COMPACT_DATA}"))).filter(|data| data.exists())
}

/// The names in a compact corpus's index, in the order of their documents.
fn read_index(path: &Path) -> Result<Vec<String>> {
    const DIGITS: &str = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";
    let number = |text: &str| {
        text.chars().try_fold(0usize, |sum, c| sum.checked_mul(64)?.checked_add(DIGITS.find(c)?))
    };
    let mut entries = Vec::new();
    for (line, text) in (1..).zip(read_to_string(path)?.lines()).filter(|(_, text)| !text.is_empty()) {
        let mut fields = text.split('\t');
        let (Some(name), Some(offset)) = (fields.next(), fields.next().and_then(number)) else {
            return Err(Error::syntax(path.display(), line, "expected a name, an offset and a length"));
        };
        entries.push((offset, name.strip_suffix(".xml").unwrap_or(name).to_owned()));
    }
    entries.sort();
    Ok(entries.into_iter().map(|(_, name)| name).collect())
}
