//! From paths to streams of bytes: folders are walked, archives opened and compression undone.

use std::collections::VecDeque;
use std::fs::{self, File};
use std::io::{self, Cursor, Read, Seek, SeekFrom};
use std::path::PathBuf;
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

use super::compression::{Reader, Unpacked, split_extension, unpack};
use super::folders::{Found, files_below, is_clutter};
use super::tar_reader::{Tar, is_tar};
use super::zip_reader::{self, Zip};
use crate::base::replace::FileId;
use crate::{Error, Result};

const STANDARD_INPUT: &str = "standard input";
/// A zip archive has its table of contents at the end. One that is not a file of its own is held in memory.
const MAX_INNER_ZIP_BYTES: u64 = 64 << 20;
/// How deep archives may lie inside each other.
const MAX_ARCHIVE_DEPTH: usize = 3;
/// The parts of a Word document that hold its text. Every document has the first.
const WORD_PARTS: [&str; 3] = ["word/document.xml", "word/footnotes.xml", "word/endnotes.xml"];
/// Zip archives that are documents of kinds that cannot be read, each with a member that gives it away.
const OTHER_DOCUMENTS: [(&str, &str); 4] = [
    ("xl/workbook.xml", "an Excel workbook"),
    ("ppt/presentation.xml", "a PowerPoint presentation"),
    ("META-INF/container.xml", "an EPUB book"),
    ("META-INF/manifest.xml", "an OpenDocument file"),
];

/// Says whether to take a file of a folder or archive, given its path in there.
pub(crate) type Selection = Arc<dyn Fn(&str) -> bool + Send + Sync>;

/// The uncompressed bytes of one file.
pub(crate) struct Stream {
    /// What messages call it.
    pub name: String,
    /// Its path below the folder or archive that was named, else its file name; without extensions.
    /// Standard input has none.
    pub label: Option<String>,
    /// Where it is, if it is a file of its own.
    pub path: Option<PathBuf>,
    /// Whether it was found in a folder or archive.
    pub is_member: bool,
    /// Whether it is a Word document. The bytes are then the XML of its text.
    pub is_word_document: bool,
    pub reader: Reader,
}

impl Stream {
    /// Undoes the compression that the first bytes announce.
    pub fn new(name: impl Into<String>, reader: impl Read + Send + 'static) -> Result<Self> {
        let name = name.into();
        let unpacked = unpack(Box::new(reader)).map_err(|source| Error::io(&name, source))?;
        Ok(Self::uncompressed(name, unpacked.reader))
    }

    /// Takes the bytes as they are.
    pub fn uncompressed(name: impl Into<String>, reader: impl Read + Send + 'static) -> Self {
        let (name, reader) = (name.into(), Box::new(reader));
        Self { name, label: None, path: None, is_member: false, is_word_document: false, reader }
    }

    fn member(name: String, inner: &str, reader: impl Read + Send + 'static) -> Self {
        let label = split_extension(inner).0.to_owned();
        Self { label: Some(label), is_member: true, ..Self::uncompressed(name, reader) }
    }
}

/// How far reading has come, in bytes as they are stored. Clones share the count.
#[derive(Clone, Default)]
pub(crate) struct BytesRead {
    done: Arc<AtomicU64>,
    total: Option<u64>,
}

impl BytesRead {
    pub fn done(&self) -> u64 {
        self.done.load(Ordering::Relaxed)
    }

    /// Unknown for a pipe.
    pub fn total(&self) -> Option<u64> {
        self.total
    }
}

struct Counted<R>(R, BytesRead);

impl<R: Read> Read for Counted<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = self.0.read(buffer)?;
        self.1.done.fetch_add(count as u64, Ordering::Relaxed);
        Ok(count)
    }
}

impl<R: Seek> Seek for Counted<R> {
    fn seek(&mut self, target: SeekFrom) -> io::Result<u64> {
        self.0.seek(target)
    }
}

enum Entry {
    StandardInput,
    Given(Stream),
    Named(PathBuf),
    InFolder(Result<Found>),
}

struct Archive {
    name: String,
    /// Whether the user named it, so that a [`Selection`] is about its members and not about itself.
    is_named: bool,
    members: Members,
}

enum Members {
    Zip(Zip),
    Tar(Tar),
}

/// The streams that some paths stand for, opened one at a time. After an error it goes on with the next.
pub(crate) struct Files {
    entries: VecDeque<Entry>,
    /// The archives being read, the innermost last.
    archives: Vec<Archive>,
    is_wanted: fn(&str) -> bool,
    selection: Option<Selection>,
    /// How many streams have been given, and the name of the last.
    opened: usize,
    last_name: String,
    bytes_read: BytesRead,
}

impl Files {
    /// No paths, or `-`, means standard input. Of the files in folders and archives it takes those that are
    /// no clutter and whose name `is_wanted`.
    pub fn new(paths: &[PathBuf], is_wanted: fn(&str) -> bool) -> Result<Self> {
        let mut entries = VecDeque::new();
        // After `ontleed tokenize . > tokens.txt` the output must not become input.
        let output = FileId::of_standard_output();
        let is_input =
            |file: &Found| is_wanted(&file.inner) && (output.is_none() || FileId::of(&file.path) != output);
        for path in paths {
            if path.as_os_str() == "-" {
                entries.push_back(Entry::StandardInput);
            } else if fs::metadata(path).map_err(|source| Error::io(path.display(), source))?.is_dir() {
                let found = files_below(path).into_iter();
                entries
                    .extend(found.filter(|file| file.as_ref().map_or(true, is_input)).map(Entry::InFolder));
            } else {
                entries.push_back(Entry::Named(path.clone()));
            }
        }
        if paths.is_empty() {
            entries.push_back(Entry::StandardInput);
        }
        let bytes_read = BytesRead { total: total_size(&entries), ..BytesRead::default() };
        Ok(Self { bytes_read, ..Self::of_entries(entries, is_wanted) })
    }

    /// The file, or the members of the archive, that a stream holds.
    pub fn of_stream(stream: Stream) -> Self {
        Self::of_entries([Entry::Given(stream)].into(), |_| true)
    }

    pub fn none() -> Self {
        Self::of_entries(VecDeque::new(), |_| true)
    }

    fn of_entries(entries: VecDeque<Entry>, is_wanted: fn(&str) -> bool) -> Self {
        let (archives, selection, opened, last_name, bytes_read) = Default::default();
        Self { entries, archives, is_wanted, selection, opened, last_name, bytes_read }
    }

    /// Takes only some files of the folders and archives that were named.
    pub fn select(&mut self, selection: Option<Selection>) {
        let Some(selection) = selection else { return };
        self.entries.retain(|entry| !matches!(entry, Entry::InFolder(Ok(file)) if !selection(&file.inner)));
        self.bytes_read.total = total_size(&self.entries);
        self.selection = Some(selection);
    }

    /// Says why the input has given no `what`. Call it after the last stream.
    pub fn warn_of_emptiness(&self, what: &str) {
        let (count, last) = (self.opened, &self.last_name);
        match count {
            0 if self.selection.is_some() => {
                tracing::warn!("no input: no file with {what} matches --include")
            }
            0 => tracing::warn!("no input: the folder or archive is empty, or has no file with {what}"),
            1 => tracing::warn!("{last} is empty, or holds no {what}"),
            _ => tracing::warn!("all {count} input files are empty, or hold no {what}"),
        }
    }

    pub fn bytes_read(&self) -> BytesRead {
        self.bytes_read.clone()
    }

    /// Like the other ways to open, it gives `None` for an archive, whose members come next.
    fn open_entry(&mut self, entry: Entry) -> Result<Option<Stream>> {
        let (Found { path, inner }, is_member) = match entry {
            Entry::StandardInput => {
                return self
                    .open(Stream::uncompressed(STANDARD_INPUT, Counted(io::stdin(), self.bytes_read())));
            }
            Entry::Given(stream) => return self.open(stream),
            Entry::Named(path) => {
                let inner = path.file_name().unwrap_or_default().to_string_lossy().into_owned();
                (Found { path, inner }, false)
            }
            Entry::InFolder(found) => (found?, true),
        };
        let name = path.display().to_string();
        let failed = |source| Error::io(&name, source);
        let mut file = File::open(&path).map_err(failed)?;
        let is_zip = is_zip_file(&mut file).map_err(failed)?;
        let file = Counted(file, self.bytes_read());
        let stream =
            Stream { path: Some(path), is_member, ..Stream::member(name.clone(), &inner, io::empty()) };
        if is_zip {
            self.open_zip(stream, Zip::open(file).map_err(failed)?)
        } else {
            self.open(Stream { reader: Box::new(file), ..stream })
        }
    }

    /// Decompresses a stream, and looks whether it is an archive.
    fn open(&mut self, mut stream: Stream) -> Result<Option<Stream>> {
        let packed = std::mem::replace(&mut stream.reader, Box::new(io::empty()));
        let failed = |source| Error::io(&stream.name, source);
        let Unpacked { head, reader } = unpack(packed).map_err(failed)?;
        if is_zip(&head) {
            let mut bytes = Vec::new();
            if reader.take(MAX_INNER_ZIP_BYTES + 1).read_to_end(&mut bytes).map_err(failed)? as u64
                > MAX_INNER_ZIP_BYTES
            {
                let megabytes = MAX_INNER_ZIP_BYTES >> 20;
                let message = format!("a zip archive of over {megabytes} MB must be a file of its own");
                return Err(Error::format(stream.name, message));
            }
            let zip = Zip::open(Cursor::new(bytes)).map_err(failed)?;
            self.open_zip(stream, zip)
        } else if is_tar(&head) {
            self.enter(stream, Members::Tar(Tar::new(reader)))
        } else {
            Ok(Some(Stream { reader, ..stream }))
        }
    }

    fn open_zip(&mut self, mut stream: Stream, mut zip: Zip) -> Result<Option<Stream>> {
        if let Some((_, kind)) = OTHER_DOCUMENTS.iter().find(|(member, _)| zip.index_of(member).is_some()) {
            return Err(not_text(&stream.name, kind));
        }
        if zip.index_of(WORD_PARTS[0]).is_none() {
            return self.enter(stream, Members::Zip(zip));
        }
        for index in WORD_PARTS.map(|part| zip.index_of(part)).into_iter().flatten() {
            let part = zip.member(index).map_err(|source| Error::io(&stream.name, source))?;
            stream.reader = Box::new(stream.reader.chain(part));
        }
        Ok(Some(Stream { is_word_document: true, ..stream }))
    }

    fn enter(&mut self, stream: Stream, members: Members) -> Result<Option<Stream>> {
        if self.archives.len() == MAX_ARCHIVE_DEPTH {
            return Err(Error::format(
                stream.name,
                format!("archives are nested more than {MAX_ARCHIVE_DEPTH} deep"),
            ));
        }
        self.archives.push(Archive { name: stream.name, is_named: !stream.is_member, members });
        Ok(None)
    }

    /// Opens the next member if it is wanted, and leaves the archive open unless it is at its end.
    fn open_member(&mut self, mut archive: Archive) -> Result<Option<Stream>> {
        let selection = self.selection.as_ref().filter(|_| archive.is_named);
        let wanted_name = |inner: &str| {
            let inner = inner.replace('\\', "/").trim_start_matches("./").to_owned();
            let is_file = !inner.is_empty() && !inner.ends_with('/') && !inner.split('/').any(is_clutter);
            let is_wanted =
                is_file && (self.is_wanted)(&inner) && selection.is_none_or(|takes| takes(&inner));
            is_wanted.then_some(inner)
        };
        let member = match &mut archive.members {
            Members::Zip(zip) => {
                let Some((index, inner)) = zip.next_entry() else { return Ok(None) };
                wanted_name(&inner).map(|inner| (inner, zip.member(index)))
            }
            Members::Tar(tar) => {
                let next = tar.next_member().map_err(|source| Error::io(&archive.name, source))?;
                let Some((inner, reader)) = next else { return Ok(None) };
                wanted_name(&inner).map(|inner| (inner, Ok(reader)))
            }
        };
        let archive = self.archives.push_mut(archive);
        let Some((inner, reader)) = member else { return Ok(None) };
        let name = format!("{}/{inner}", archive.name);
        let reader = reader.map_err(|source| Error::io(&name, source))?;
        self.open(Stream::member(name, &inner, reader))
    }
}

impl Iterator for Files {
    type Item = Result<Stream>;

    fn next(&mut self) -> Option<Self::Item> {
        loop {
            let opened = match self.archives.pop() {
                Some(archive) => self.open_member(archive),
                None => self.entries.pop_front().map(|entry| self.open_entry(entry))?,
            };
            if let Some(stream) = opened.transpose() {
                self.opened += 1;
                _ = stream.as_ref().map(|stream| self.last_name.clone_from(&stream.name));
                return Some(stream);
            }
        }
    }
}

fn total_size(entries: &VecDeque<Entry>) -> Option<u64> {
    let size = |entry: &Entry| match entry {
        Entry::Named(path) => fs::metadata(path).ok().filter(|it| it.is_file()).map(|it| it.len()),
        Entry::InFolder(Ok(file)) => Some(fs::metadata(&file.path).map_or(0, |it| it.len())),
        Entry::InFolder(Err(_)) => Some(0),
        Entry::StandardInput | Entry::Given(_) => None,
    };
    entries.iter().map(size).sum()
}

fn is_zip(head: &[u8]) -> bool {
    head.starts_with(zip_reader::MAGIC) || head.starts_with(zip_reader::EMPTY_MAGIC)
}

/// Whether it is a zip archive that can be read in place.
fn is_zip_file(file: &mut File) -> io::Result<bool> {
    if !file.metadata()?.is_file() {
        return Ok(false);
    }
    let mut head = Vec::new();
    file.take(zip_reader::MAGIC.len() as u64).read_to_end(&mut head)?;
    file.rewind()?;
    Ok(is_zip(&head))
}

pub(crate) fn not_text(name: &str, kind: &str) -> Error {
    Error::format(name, format!("this is {kind}, not text; save or export it as plain text"))
}
