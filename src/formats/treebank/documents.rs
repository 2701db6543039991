//! Finding the `alpino_ds` documents in files, streams, folders, archives and Alpino's compact corpora.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::scanner::{Element, Scanner};
use crate::base::input::{BytesRead, Files, Lines, Selection, Stream, read_to_string, split_extension};
use crate::{Error, Result};

const COMPACT_DATA: &str = ".data.dz";

/// The text of one `alpino_ds` element.
pub(crate) struct Document {
    pub xml: String,
    pub file: Arc<str>,
    /// The line on which it starts.
    pub line: usize,
    /// The key that it has if it lacks a `sentid`.
    pub fallback_key: String,
}

/// An iterator over documents. After an error it goes on, with the next document or else the next file.
pub(crate) struct Documents {
    files: Files,
    current: Option<OpenFile>,
    numbers_streams: bool,
    has_given_any: bool,
}

struct OpenFile {
    name: Arc<str>,
    scanner: Scanner,
    label: Option<String>,
    /// The names of the documents of a compact corpus.
    indexed_names: Vec<String>,
    count: usize,
}

impl Documents {
    /// Reads standard input if there are no paths.
    pub fn open(paths: &[PathBuf]) -> Result<Self> {
        let is_wanted = |name: &str| split_extension(name).1 == "xml" || name.ends_with(COMPACT_DATA);
        Ok(Self::of_files(Files::new(&with_compact_data(paths), is_wanted)?))
    }

    pub fn of_files(files: Files) -> Self {
        Self { files, current: None, numbers_streams: false, has_given_any: false }
    }

    /// Takes only some files of folders and archives.
    pub fn with_selection(mut self, selection: Option<Selection>) -> Self {
        self.files.select(selection);
        self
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
        Ok(OpenFile {
            name,
            scanner: Scanner::new(Lines::new(stream, None)?),
            label,
            indexed_names,
            count: 0,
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
            if let Some(element) = file.scanner.next_element()? {
                file.count += 1;
                let file = self.current.insert(file);
                return Ok(Some(file.document(element?)));
            }
            if file.count == 0 && file.scanner.has_text && !file.scanner.is_collection {
                return Err(Error::format(&file.name, "not a treebank: it holds no <alpino_ds> document"));
            }
        }
    }
}

impl Iterator for Documents {
    type Item = Result<Document>;

    fn next(&mut self) -> Option<Self::Item> {
        let next = self.next_document().transpose();
        if !std::mem::replace(&mut self.has_given_any, true) && next.is_none() {
            self.files.warn_of_emptiness("trees");
        }
        next
    }
}

impl OpenFile {
    fn document(&self, Element { xml, line }: Element) -> Document {
        let fallback_key = match (self.indexed_names.get(self.count - 1), &self.label) {
            (Some(name), _) => name.clone(),
            (None, Some(label)) if self.count == 1 => label.clone(),
            (None, Some(label)) => format!("{label}.{}", self.count),
            (None, None) => self.count.to_string(),
        };
        Document { xml, file: self.name.clone(), line, fallback_key }
    }
}

/// The files of the compact corpus that `X`, `X.index` or `X.data.dz` names. They may not exist.
pub(crate) fn compact_files(path: &Path) -> [PathBuf; 2] {
    let name = path.to_string_lossy();
    let stem = name.strip_suffix(".index").or(name.strip_suffix(COMPACT_DATA)).unwrap_or(&name);
    [COMPACT_DATA, ".index"].map(|suffix| format!("{stem}{suffix}").into())
}

/// The paths, with each name of a compact corpus replaced by its data file.
pub(crate) fn with_compact_data(paths: &[PathBuf]) -> Vec<PathBuf> {
    paths.iter().map(|path| compact_data(path).unwrap_or_else(|| path.clone())).collect()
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
