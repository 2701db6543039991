//! From paths to streams of bytes: folders are walked, archives opened and compression undone.

use std::fs::{self, File};
use std::io::{self, Cursor, Read, Seek};
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

use zip::ZipArchive;

use crate::{Error, Result};

const GZIP: &[u8] = b"\x1f\x8b";
const ZSTD: &[u8] = b"\x28\xb5\x2f\xfd";
const ZIP: &[u8] = b"PK\x03\x04";
const STANDARD_INPUT: &str = "standard input";
/// A member of a zip archive is unpacked in memory, so its size is bounded.
const MAX_MEMBER_BYTES: u64 = 1 << 30;

type Reader = Box<dyn Read + Send>;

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
    pub reader: Reader,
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

enum Entry {
    StandardInput,
    File { path: PathBuf, label: String, is_member: bool },
}

struct Archive {
    name: String,
    zip: ZipArchive<File>,
    members: std::ops::Range<usize>,
}

/// The streams that some paths stand for, opened one at a time. After an error it goes on with the next.
pub(crate) struct Files {
    entries: std::vec::IntoIter<Entry>,
    archive: Option<Archive>,
    is_wanted: fn(&str) -> bool,
    bytes_read: BytesRead,
}

impl Files {
    /// No paths, or `-`, means standard input. Of the files in folders and archives it takes those that are
    /// not hidden and whose name `is_wanted`.
    pub fn new(paths: &[PathBuf], is_wanted: fn(&str) -> bool) -> Result<Self> {
        let mut entries = Vec::new();
        for path in paths {
            if path.as_os_str() == "-" {
                entries.push(Entry::StandardInput);
            } else if fs::metadata(path).map_err(|source| Error::io(path.display(), source))?.is_dir() {
                walk(path, "", is_wanted, &mut Vec::new(), &mut entries)?;
            } else {
                let label = without_extensions(&path.file_name().unwrap_or_default().to_string_lossy());
                entries.push(Entry::File { path: path.clone(), label, is_member: false });
            }
        }
        if paths.is_empty() {
            entries.push(Entry::StandardInput);
        }
        let size = |entry: &Entry| match entry {
            Entry::File { path, .. } => fs::metadata(path).ok().filter(|it| it.is_file()).map(|it| it.len()),
            Entry::StandardInput => None,
        };
        let bytes_read = BytesRead { total: entries.iter().map(size).sum(), ..BytesRead::default() };
        Ok(Self { entries: entries.into_iter(), archive: None, is_wanted, bytes_read })
    }

    pub fn bytes_read(&self) -> BytesRead {
        self.bytes_read.clone()
    }

    /// `None` if the file is an archive, whose members come next.
    fn open(&mut self, path: PathBuf, label: String, is_member: bool) -> Result<Option<Stream>> {
        let name = path.display().to_string();
        let failed = |source| Error::io(&name, source);
        let mut file = File::open(&path).map_err(failed)?;
        if file.metadata().map_err(failed)?.is_file() {
            let is_zip = read_magic(&mut file).map_err(failed)? == ZIP;
            file.rewind().map_err(failed)?;
            if is_zip {
                self.archive = Some(Archive::open(name, file)?);
                return Ok(None);
            }
        }
        let stream = Stream::new(name, Counted(file, self.bytes_read()))?;
        Ok(Some(Stream { label: Some(label), path: Some(path), is_member, ..stream }))
    }

    fn next_stream(&mut self) -> Result<Option<Stream>> {
        loop {
            if let Some(archive) = &mut self.archive
                && let Some(member) = archive.next_member(self.is_wanted, &self.bytes_read)?
            {
                return Ok(Some(member));
            }
            self.archive = None;
            let stream = match self.entries.next() {
                None => return Ok(None),
                Some(Entry::StandardInput) => {
                    Some(Stream::new(STANDARD_INPUT, Counted(io::stdin(), self.bytes_read()))?)
                }
                Some(Entry::File { path, label, is_member }) => self.open(path, label, is_member)?,
            };
            if stream.is_some() {
                return Ok(stream);
            }
        }
    }
}

impl Iterator for Files {
    type Item = Result<Stream>;

    fn next(&mut self) -> Option<Self::Item> {
        self.next_stream().transpose()
    }
}

impl Stream {
    /// Undoes gzip or zstd if the first bytes announce it.
    pub fn new(name: impl Into<String>, mut reader: impl Read + Send + 'static) -> Result<Self> {
        let name = name.into();
        let magic = read_magic(&mut reader).map_err(|source| Error::io(&name, source))?;
        let whole = Cursor::new(magic.clone()).chain(reader);
        let reader: Reader = if magic.starts_with(GZIP) {
            Box::new(flate2::read::MultiGzDecoder::new(whole))
        } else if magic == ZSTD {
            Box::new(zstd::Decoder::new(whole).map_err(|source| Error::io(&name, source))?)
        } else {
            Box::new(whole)
        };
        Ok(Self { name, label: None, path: None, is_member: false, reader })
    }
}

/// Reads no further than a magic number matches, so that a short line on a pipe is not held up.
fn read_magic(reader: &mut impl Read) -> io::Result<Vec<u8>> {
    let mut magic = Vec::new();
    while [GZIP, ZSTD, ZIP].iter().any(|known| known.len() > magic.len() && known.starts_with(&magic)) {
        if reader.by_ref().take(1).read_to_end(&mut magic)? == 0 {
            break;
        }
    }
    Ok(magic)
}

impl Archive {
    fn open(name: String, file: File) -> Result<Self> {
        let zip = ZipArchive::new(file)
            .map_err(|error| Error::format(&name, format!("a damaged zip archive ({error})")))?;
        let documents = [
            ("word/document.xml", "a Word document"),
            ("xl/workbook.xml", "an Excel workbook"),
            ("ppt/presentation.xml", "a PowerPoint presentation"),
            ("META-INF/container.xml", "an EPUB book"),
            ("META-INF/manifest.xml", "an OpenDocument file"),
        ];
        match documents.iter().find(|(member, _)| zip.index_for_name(member).is_some()) {
            Some((_, kind)) => Err(not_text(&name, kind)),
            None => Ok(Self { name, members: 0..zip.len(), zip }),
        }
    }

    fn next_member(&mut self, is_wanted: fn(&str) -> bool, bytes_read: &BytesRead) -> Result<Option<Stream>> {
        for index in self.members.by_ref() {
            let inner =
                self.zip.name_for_index(index).and_then(|name| name.ok()).unwrap_or_default().into_owned();
            let is_hidden = inner.split('/').any(|part| part.starts_with('.') && part != "." && part != "..");
            if inner.ends_with('/') || is_hidden || !is_wanted(&inner) {
                continue;
            }
            let name = format!("{}/{inner}", self.name);
            let member = self.zip.by_index(index).map_err(|error| Error::format(&name, error.to_string()))?;
            if member.size() > MAX_MEMBER_BYTES {
                return Err(Error::format(name, "over 1 GB in a zip archive; unpack it first"));
            }
            bytes_read.done.fetch_add(member.compressed_size(), Ordering::Relaxed);
            let mut bytes = Vec::new();
            member
                .take(MAX_MEMBER_BYTES)
                .read_to_end(&mut bytes)
                .map_err(|source| Error::io(&name, source))?;
            let stream = Stream::new(name, Cursor::new(bytes))?;
            return Ok(Some(Stream { label: Some(without_extensions(&inner)), is_member: true, ..stream }));
        }
        Ok(None)
    }
}

pub(crate) fn not_text(name: &str, kind: &str) -> Error {
    Error::format(name, format!("this is {kind}, not text; save or export it as plain text"))
}

/// `ancestors` holds the folders being walked, so that a link back to one of them is not followed.
fn walk(
    folder: &Path,
    prefix: &str,
    is_wanted: fn(&str) -> bool,
    ancestors: &mut Vec<PathBuf>,
    entries: &mut Vec<Entry>,
) -> Result<()> {
    let failed = |source| Error::io(folder.display(), source);
    let real = fs::canonicalize(folder).map_err(failed)?;
    if ancestors.contains(&real) {
        return Ok(());
    }
    ancestors.push(real);
    let mut children = Vec::new();
    for child in fs::read_dir(folder).map_err(failed)? {
        let child = child.map_err(failed)?;
        children.push((child.file_name().to_string_lossy().into_owned(), child.path()));
    }
    children.sort_by_cached_key(|(name, path)| (natural_order(name), path.clone()));
    for (name, path) in children.into_iter().filter(|(name, _)| !name.starts_with('.')) {
        if path.is_dir() {
            walk(&path, &format!("{prefix}{name}/"), is_wanted, ancestors, entries)?;
        } else if is_wanted(&name) {
            let label = format!("{prefix}{}", without_extensions(&name));
            entries.push(Entry::File { path, label, is_member: true });
        }
    }
    ancestors.pop();
    Ok(())
}

/// Pads numbers, so that `2.xml` sorts before `10.xml`.
fn natural_order(name: &str) -> Vec<u8> {
    let mut padded = Vec::new();
    for run in name.as_bytes().chunk_by(|a, b| a.is_ascii_digit() == b.is_ascii_digit()) {
        if run[0].is_ascii_digit() {
            padded.resize(padded.len() + 20usize.saturating_sub(run.len()), b'0');
        }
        padded.extend(run);
    }
    padded
}

fn without_extensions(name: &str) -> String {
    let name = [".gz", ".zst", ".dz"].iter().find_map(|suffix| name.strip_suffix(suffix)).unwrap_or(name);
    match name.rsplit_once('.') {
        Some((stem, extension)) if !stem.is_empty() && extension.chars().all(char::is_alphabetic) => stem,
        _ => name,
    }
    .to_owned()
}
