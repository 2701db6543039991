//! Where records go: standard output, a file, a zip archive or a folder.

use std::fs::{self, File, OpenOptions};
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};

use flate2::write::GzEncoder;
use hashbrown::HashSet;
use xxhash_rust::xxh3::xxh3_64;
use zip::ZipWriter;
use zip::write::SimpleFileOptions;

use crate::formats::output::{Printable, put};
use crate::{Error, Result};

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

    /// `zip`, `gz` or `zst`, if the name of a file asks for it.
    pub(super) fn packing(&self) -> Option<&'static str> {
        let Self::File(path) = self else { return None };
        ["zip", "gz", "zst"]
            .into_iter()
            .find(|known| path.extension().is_some_and(|it| it.eq_ignore_ascii_case(known)))
    }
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
        let is_needed = matches!(target, Target::Folder(_)) || target.packing() == Some("zip");
        Self { extension: is_needed.then_some(extension), taken: HashSet::new(), repeats: Default::default() }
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
}

enum Kind {
    Stream(Box<dyn Write + Send>),
    Gzip(GzEncoder<File>),
    Zstd(zstd::Encoder<'static, File>),
    Zip(Box<ZipWriter<BufWriter<File>>>),
    Folder { path: PathBuf, warns_of_replacing: bool },
}

impl Destination {
    pub fn create(target: &Target) -> Result<Self> {
        let name = target.path().map_or("standard output".into(), |path| path.display().to_string());
        let open = || {
            Ok(match (target, target.packing()) {
                (Target::StandardOutput, _) => Kind::Stream(Box::new(io::stdout())),
                (Target::Folder(path), _) => {
                    fs::create_dir_all(path)?;
                    Kind::Folder { path: path.clone(), warns_of_replacing: true }
                }
                (Target::File(path), Some("zip")) => {
                    Kind::Zip(Box::new(ZipWriter::new(BufWriter::new(File::create(path)?))))
                }
                (Target::File(path), Some("gz")) => {
                    Kind::Gzip(GzEncoder::new(File::create(path)?, Default::default()))
                }
                (Target::File(path), Some(_)) => Kind::Zstd(zstd::Encoder::new(File::create(path)?, 0)?),
                (Target::File(path), None) => Kind::Stream(Box::new(File::create(path)?)),
            })
        };
        let kind = open().map_err(|source| Error::io(&name, source))?;
        Ok(Self { name, kind })
    }

    /// Continues a plain file after its first `length` bytes.
    pub(super) fn append(path: &Path, length: u64) -> Result<Self> {
        let file = OpenOptions::new().append(true).create(true).open(path).and_then(|file| {
            file.set_len(length)?;
            Ok(file)
        });
        let file = file.map_err(|source| Error::io(path.display(), source))?;
        Ok(Self { name: path.display().to_string(), kind: Kind::Stream(Box::new(file)) })
    }

    /// `file_name` comes from [`FileNames`]; streams ignore it.
    pub fn write(&mut self, file_name: &str, record: &str) -> Result<()> {
        let bytes = record.as_bytes();
        match &mut self.kind {
            Kind::Stream(stream) => stream.write_all(bytes).and_then(|()| stream.flush()),
            Kind::Gzip(encoder) => encoder.write_all(bytes),
            Kind::Zstd(encoder) => encoder.write_all(bytes),
            Kind::Zip(zip) => {
                let options = SimpleFileOptions::default().last_modified_time(zip::DateTime::default());
                zip.start_file(file_name, options)
                    .map_err(io::Error::from)
                    .and_then(|()| zip.write_all(bytes))
            }
            Kind::Folder { path, warns_of_replacing } => {
                let path = path.join(file_name);
                if *warns_of_replacing && path.exists() {
                    *warns_of_replacing = false;
                    tracing::warn!("replacing {}, and any further files of an earlier run", path.display());
                }
                return crate::base::store::write_file(&path, bytes);
            }
        }
        .map_err(|source| Error::io(&self.name, source))
    }

    pub fn finish(self) -> Result<()> {
        match self.kind {
            Kind::Stream(_) | Kind::Folder { .. } => Ok(()),
            Kind::Gzip(encoder) => encoder.finish().map(drop),
            Kind::Zstd(encoder) => encoder.finish().map(drop),
            Kind::Zip(zip) => zip.finish().map_err(io::Error::from).and_then(|mut file| file.flush()),
        }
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
