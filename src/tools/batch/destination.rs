//! Where records go: standard output, a file, a zip archive or a folder.

use std::fs::{self, File, OpenOptions};
use std::io::{self, Read, Write};
use std::path::{Path, PathBuf};

use hashbrown::HashSet;
use xxhash_rust::xxh3::xxh3_64;

use super::archive::ArchiveWriter;
use super::compressed::{Compression, PartReader, PartWriter, Position};
use crate::base::input::{Files, Stream};
use crate::base::replace::{Replacement, is_stream};
use crate::formats::output::{COLLECTION_END, COLLECTION_START, Printable, XML_DECLARATION, put};
use crate::{Error, Result};

/// The extensions of compressions and archives that cannot be written.
const OTHER_PACKINGS: [&str; 17] = [
    "7z", "br", "bz", "bz2", "dz", "lz", "lz4", "lzma", "lzo", "rar", "sz", "tar", "tbz2", "tgz", "txz",
    "xz", "z",
];
/// With a counter and an extension this stays under the 255 bytes that file systems allow.
const MAX_STEM_BYTES: usize = 200;

/// What the user named.
#[derive(Clone, Debug)]
pub(crate) enum Target {
    StandardOutput,
    /// Compressed if its name ends in `.gz` or `.zst`, and an archive if it ends in `.zip`.
    File(PathBuf),
    Folder(PathBuf),
}

impl Target {
    pub fn path(&self) -> Option<&Path> {
        match self {
            Self::StandardOutput => None,
            Self::File(path) | Self::Folder(path) => Some(path),
        }
    }

    /// Fails if the name promises a compression that cannot be written.
    pub fn file(path: &Path) -> Result<Self> {
        let inner =
            if Packing::of(path) == Packing::Plain { path.to_owned() } else { path.with_extension("") };
        let extension = extension(&inner);
        if OTHER_PACKINGS.contains(&extension.as_str()) {
            return Err(Error::Usage(format!(
                "{}: cannot write .{extension}; for compression use .gz, .zst or .zip",
                path.display()
            )));
        }
        Ok(Self::File(path.to_owned()))
    }

    /// The extension that says what a file holds, in lower case: `xml` for `a.xml.gz`.
    pub fn content_extension(&self) -> String {
        match self {
            Self::File(path) if self.packing() == Packing::Plain => extension(path),
            Self::File(path) => extension(&path.with_extension("")),
            _ => String::new(),
        }
    }

    /// Whether each record becomes a file of its own.
    pub fn has_members(&self) -> bool {
        matches!(self, Self::Folder(_)) || self.packing() == Packing::Archive
    }

    /// Fails if the target is a file with an earlier result. Input without sentences is more often a mistake than a
    /// wish to empty it.
    pub fn refuse_to_empty(&self) -> Result<()> {
        let empty_collection = [COLLECTION_START, COLLECTION_END].concat();
        let has_content = |path: &Path| {
            let first = Files::new(&[path.to_owned()], |_| true).ok().and_then(|mut files| files.next());
            let mut start = Vec::new();
            let read =
                |stream: Stream| stream.reader.take(empty_collection.len() as u64).read_to_end(&mut start);
            let is_unreadable = first.is_some_and(|stream| stream.map(read).is_err());
            is_unreadable || !start.is_empty() && start != empty_collection.as_bytes()
        };
        match self {
            Self::File(path) if path.is_file() && !is_stream(path) && has_content(path) => {
                Err(Error::format(
                    path.display(),
                    "left as it is, since the input has nothing to put in its place",
                ))
            }
            _ => Ok(()),
        }
    }

    fn packing(&self) -> Packing {
        if let Self::File(path) = self { Packing::of(path) } else { Packing::Plain }
    }

    fn name(&self) -> String {
        self.path().map_or("standard output".into(), |path| path.display().to_string())
    }
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Packing {
    Plain,
    Compressed(Compression),
    Archive,
}

impl Packing {
    pub fn of(path: &Path) -> Self {
        match extension(path).as_str() {
            "gz" | "gzip" => Self::Compressed(Compression::Gzip),
            "zst" | "zstd" => Self::Compressed(Compression::Zstd),
            "zip" => Self::Archive,
            _ => Self::Plain,
        }
    }
}

fn extension(path: &Path) -> String {
    path.extension().unwrap_or_default().to_string_lossy().to_lowercase()
}

/// Gives each key a file name of its own that cannot lead out of a folder.
pub(crate) struct FileNames {
    /// `None` for a target that needs no names.
    extension: Option<&'static str>,
    /// Hashes of the names given out.
    taken: HashSet<u64>,
    repeats: hashbrown::HashMap<u64, usize>,
}

impl FileNames {
    pub fn new(target: &Target, extension: &'static str) -> Self {
        let extension = target.has_members().then_some(extension);
        Self { extension, taken: HashSet::new(), repeats: Default::default() }
    }

    /// Empty for a stream.
    pub fn assign(&mut self, key: &str) -> String {
        let Some(extension) = self.extension else { return String::new() };
        let ignores_case = cfg!(any(windows, target_os = "macos"));
        let hash = |name: &str| {
            if ignores_case { xxh3_64(name.to_lowercase().as_bytes()) } else { xxh3_64(name.as_bytes()) }
        };
        let stem = safe_stem(key);
        let mut name = format!("{stem}.{extension}");
        while !self.taken.insert(hash(&name)) {
            let count = self.repeats.entry(hash(&stem)).or_insert(1);
            *count += 1;
            name = format!("{stem}~{count}.{extension}");
            if *count == 2 {
                tracing::warn!("the key {} is repeated; its sentences go on in {name}", Printable(key));
            }
        }
        name
    }
}

/// Percent-encodes what some file system forbids or reads as a path.
fn safe_stem(key: &str) -> String {
    let mut stem = String::new();
    for c in key.chars() {
        if c.is_ascii_control() || "/\\%:*?\"<>|".contains(c) || c == '.' && stem.is_empty() {
            put!(stem, "%{:02X}", c as u8);
        } else {
            stem.push(c);
        }
    }
    if stem.is_empty() || stem.len() > MAX_STEM_BYTES {
        stem.truncate(stem.floor_char_boundary(MAX_STEM_BYTES - 20));
        put!(stem, "%{:016x}", xxh3_64(key.as_bytes()));
    }
    stem
}

/// An open [`Target`]. Plain targets get each record at once, so a pipe never waits and a kill loses nothing.
pub(crate) struct Destination {
    name: String,
    kind: Kind,
    /// Whether the file had records before this run.
    is_continued: bool,
    is_wrapped: bool,
    replacement: Option<Replacement>,
}

enum Kind {
    Stream(Box<dyn Write + Send>),
    Compressed(PartWriter),
    Archive(Box<ArchiveWriter>),
    Folder { path: PathBuf, warns_of_replacing: bool },
}

impl Kind {
    fn of_file(file: File, packing: Packing, start_of_part: Vec<u8>) -> Self {
        match packing {
            Packing::Plain => Self::Stream(Box::new(file)),
            Packing::Compressed(compression) => {
                Self::Compressed(PartWriter::new(file, compression, start_of_part))
            }
            Packing::Archive => Self::Archive(Box::new(ArchiveWriter::new(file))),
        }
    }

    /// Cuts off what follows the position, and writes on from there.
    fn continuing(path: &Path, position: Position) -> io::Result<Self> {
        let packing = Packing::of(path);
        if position == Position::default() {
            return Ok(Self::of_file(File::create(path)?, packing, Vec::new()));
        }
        let start_of_part = match packing {
            Packing::Compressed(compression) => PartReader::start_of_part(path, compression, position)?,
            _ => Vec::new(),
        };
        OpenOptions::new().write(true).open(path)?.set_len(position.stored)?;
        let mut kind = Self::of_file(OpenOptions::new().append(true).open(path)?, packing, start_of_part);
        if let Self::Archive(archive) = &mut kind {
            archive.take_over(path)?;
        }
        Ok(kind)
    }
}

impl Destination {
    /// A file is written beside its place, and replaces an earlier one only when it is finished.
    pub fn create(target: &Target) -> Result<Self> {
        let Target::File(path) = target else { return Self::in_place(target, Position::default()) };
        let (replacement, file) =
            Replacement::create(path).map_err(|source| Error::io(target.name(), source))?;
        let kind = Kind::of_file(file, target.packing(), Vec::new());
        Ok(Self {
            name: target.name(),
            kind,
            is_continued: false,
            is_wrapped: false,
            replacement: Some(replacement),
        })
    }

    /// A file is written where it is, from a position on, so that a later run can continue it.
    pub(super) fn in_place(target: &Target, position: Position) -> Result<Self> {
        let kind = match target {
            Target::StandardOutput => Ok(Kind::Stream(Box::new(io::stdout()))),
            Target::File(path) => Kind::continuing(path, position),
            Target::Folder(path) => fs::create_dir_all(path)
                .map(|()| Kind::Folder { path: path.clone(), warns_of_replacing: true }),
        };
        let kind = kind.map_err(|source| Error::io(target.name(), source))?;
        let is_continued = position != Position::default();
        Ok(Self { name: target.name(), kind, is_continued, is_wrapped: false, replacement: None })
    }

    /// If so, the records are XML documents, and become one well-formed file.
    pub fn wrapped(mut self, is_wrapped: bool) -> Result<Self> {
        if is_wrapped && !self.is_continued {
            self.write("", COLLECTION_START)?;
        }
        Ok(Self { is_wrapped, ..self })
    }

    /// `file_name` comes from [`FileNames`]; streams ignore it.
    pub fn write(&mut self, file_name: &str, record: &str) -> Result<()> {
        let bytes =
            record.strip_prefix(XML_DECLARATION).filter(|_| self.is_wrapped).unwrap_or(record).as_bytes();
        match &mut self.kind {
            Kind::Stream(stream) => stream.write_all(bytes).and_then(|()| stream.flush()),
            Kind::Compressed(parts) => parts.write(bytes),
            Kind::Archive(archive) => archive.write(file_name, bytes),
            Kind::Folder { path, warns_of_replacing } => {
                let path = path.join(file_name);
                let is_replaced = *warns_of_replacing && path.exists();
                crate::base::store::write_file(&path, bytes)?;
                if is_replaced {
                    *warns_of_replacing = false;
                    tracing::warn!("replacing {}, and any further files of an earlier run", path.display());
                }
                Ok(())
            }
        }
        .map_err(|source| Error::io(&self.name, source))
    }

    /// Writes the names and records of one sentence. A folder gets the first one last, as the sign that all are there.
    pub(super) fn write_together(&mut self, records: &[(String, String)]) -> Result<()> {
        let is_folder = matches!(self.kind, Kind::Folder { .. });
        let write = |(file_name, record): &(String, String)| self.write(file_name, record);
        if is_folder { records.iter().rev().try_for_each(write) } else { records.iter().try_for_each(write) }
    }

    pub fn finish(mut self) -> Result<()> {
        if self.is_wrapped {
            self.write("", COLLECTION_END)?;
        }
        match self.kind {
            Kind::Stream(_) | Kind::Folder { .. } => Ok(()),
            Kind::Compressed(mut parts) => parts.end_part(),
            Kind::Archive(archive) => archive.finish(),
        }
        .and_then(|()| self.replacement.map_or(Ok(()), Replacement::commit))
        .map_err(|source| Error::io(&self.name, source))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_key_gets_a_plain_name_of_its_own() {
        let mut names = FileNames::new(&Target::Folder("out".into()), "xml");
        let assigned = ["a.1", "../b", "/c", "a.1", "a.1~2", "a.1", "d\\e\n"].map(|key| names.assign(key));
        let expected = ["a.1", "%2E.%2Fb", "%2Fc", "a.1~2", "a.1~2~2", "a.1~3", "d%5Ce%0A"];
        assert_eq!(assigned, expected.map(|stem| format!("{stem}.xml")));
        let long = ["x", "y"].map(|end| names.assign(&("é".repeat(500) + end)));
        assert!(long[0] != long[1] && long[0].len() < 220);
    }
}
