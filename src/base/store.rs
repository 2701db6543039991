//! The envelope around every binary file: magic number, kind, format version, grammar fingerprint
//! and checksum. `docs/models.md` gives the layout.

use std::fs;
use std::io::Write;
use std::path::Path;

use serde::{Deserialize, Serialize};
use xxhash_rust::xxh3::Xxh3;

use crate::base::replace::Replacement;
use crate::{Error, Result};

const MAGIC: &[u8; 8] = b"ONTLEED\0";
const CHECKSUM_AT: usize = 24;
const HEADER_BYTES: usize = 32;

/// The fingerprint of a file that is keyed by words, tags and relations alone, and so fits every grammar.
pub(crate) const ANY_GRAMMAR: u64 = 0;

/// A kind of binary file, in the newest version that this build writes.
#[derive(Clone, Copy)]
pub(crate) struct Format {
    pub kind: [u8; 4],
    pub version: u32,
    /// What messages call it, such as "spline filter".
    pub name: &'static str,
}

/// The contents of a file whose envelope is intact.
pub(crate) struct Opened<'a> {
    /// From 1 to the newest. A reader that knows several versions migrates the older ones.
    pub version: u32,
    pub grammar: u64,
    pub payload: &'a [u8],
}

impl Format {
    pub fn seal(&self, grammar: u64, payload: &[u8]) -> Vec<u8> {
        let mut bytes = Vec::with_capacity(HEADER_BYTES + payload.len());
        bytes.extend(MAGIC);
        bytes.extend(self.kind);
        bytes.extend(self.version.to_le_bytes());
        bytes.extend(grammar.to_le_bytes());
        bytes.extend(checksum(&bytes, payload).to_le_bytes());
        bytes.extend(payload);
        bytes
    }

    pub fn open<'a>(&self, file: &str, bytes: &'a [u8]) -> Result<Opened<'a>> {
        let name = self.name;
        let fault = |message: String| Err(Error::format(file, message));
        if bytes.len() < HEADER_BYTES || !bytes.starts_with(MAGIC) {
            return fault(format!("not an ontleed {name} file"));
        }
        let (header, payload) = bytes.split_at(HEADER_BYTES);
        let number = |at: usize, width: usize| {
            header[at..at + width].iter().rev().fold(0, |sum, &byte| sum << 8 | u64::from(byte))
        };
        if number(CHECKSUM_AT, 8) != checksum(&header[..CHECKSUM_AT], payload) {
            return fault(format!("the {name} file is damaged (wrong checksum); restore or rebuild it"));
        }
        if header[8..12] != self.kind {
            return fault(format!("an ontleed file, but not a {name} file"));
        }
        let (version, newest) = (number(12, 4) as u32, self.version);
        if version > newest {
            return fault(format!(
                "{name} format {version}, and this ontleed reads up to {newest}; upgrade ontleed"
            ));
        }
        if version == 0 {
            return Err(self.malformed(file));
        }
        Ok(Opened { version, grammar: number(16, 8), payload })
    }

    /// Puts the checksum right after a test has changed a file.
    #[cfg(any(test, fuzzing))]
    pub fn resealed(bytes: &[u8]) -> Vec<u8> {
        let mut bytes = bytes.to_vec();
        if bytes.len() >= HEADER_BYTES {
            let sum = checksum(&bytes[..CHECKSUM_AT], &bytes[HEADER_BYTES..]);
            bytes[CHECKSUM_AT..HEADER_BYTES].copy_from_slice(&sum.to_le_bytes());
        }
        bytes
    }

    /// Seals a value, serialised with postcard.
    pub fn encode(&self, grammar: u64, value: &impl Serialize) -> Vec<u8> {
        self.seal(grammar, &postcard::to_stdvec(value).expect("plain data serialises to memory"))
    }

    /// The value that [`Format::encode`] stored, and its grammar fingerprint. It is for files of the newest
    /// version: a format that users store, and that has several, goes by [`Format::open`].
    pub fn decode<'a, T: Deserialize<'a>>(&self, file: &str, bytes: &'a [u8]) -> Result<(T, u64)> {
        let opened = self.open(file, bytes)?;
        if opened.version != self.version {
            let (name, version) = (self.name, opened.version);
            return Err(Error::format(
                file,
                format!("{name} format {version} is no longer made; rebuild it"),
            ));
        }
        let value = postcard::from_bytes(opened.payload).map_err(|_| self.malformed(file))?;
        Ok((value, opened.grammar))
    }

    /// The error for a payload that passes the checksum but makes no sense.
    pub fn malformed(&self, file: &str) -> Error {
        Error::format(file, format!("the {} file is malformed; restore or rebuild it", self.name))
    }
}

fn checksum(header: &[u8], payload: &[u8]) -> u64 {
    let mut hasher = Xxh3::new();
    hasher.update(header);
    hasher.update(payload);
    hasher.digest()
}

pub(crate) fn read_file(path: &Path) -> Result<Vec<u8>> {
    fs::read(path).map_err(|source| Error::io(path.display(), source))
}

pub(crate) fn create_folder(folder: &Path) -> Result<()> {
    fs::create_dir_all(folder).map_err(|source| Error::io(folder.display(), source))
}

/// Writes beside the target and renames, so that a kill never leaves half a file.
pub(crate) fn write_file(path: &Path, bytes: &[u8]) -> Result<()> {
    Replacement::create(path)
        .and_then(|(replacement, mut file)| file.write_all(bytes).map(|()| replacement))
        .and_then(Replacement::commit)
        .map_err(|source| Error::io(path.display(), source))
}

#[cfg(test)]
mod tests {
    use super::*;

    const SAMPLE: Format = Format { kind: *b"TEST", version: 1, name: "sample" };

    fn message(bytes: &[u8]) -> String {
        SAMPLE.open("a.bin", bytes).err().map(|error| error.to_string()).unwrap_or_default()
    }

    #[test]
    fn a_value_comes_back_with_its_fingerprint() {
        let bytes = SAMPLE.encode(7, &vec![1u32, 2]);
        assert_eq!(SAMPLE.decode::<Vec<u32>>("a.bin", &bytes).unwrap(), (vec![1, 2], 7));
    }

    #[test]
    fn every_changed_or_missing_byte_is_noticed() {
        let bytes = SAMPLE.seal(7, b"payload");
        for at in 0..bytes.len() {
            let mut changed = bytes.clone();
            changed[at] ^= 1;
            assert!(message(&changed).starts_with("a.bin: "));
            assert!(message(&bytes[..at]).starts_with("a.bin: "));
        }
    }

    #[test]
    fn another_kind_or_a_newer_version_is_named() {
        assert!(message(&Format { kind: *b"ELSE", ..SAMPLE }.seal(0, b"")).contains("not a sample file"));
        assert!(message(&Format { version: 2, ..SAMPLE }.seal(0, b"")).contains("upgrade"));
    }

    #[test]
    fn an_older_version_opens_and_is_never_told_to_upgrade() {
        let (newer, old_file) = (Format { version: 3, ..SAMPLE }, SAMPLE.encode(0, &1u8));
        assert_eq!(newer.open("a.bin", &old_file).unwrap().version, 1);
        assert!(!newer.decode::<u8>("a.bin", &old_file).unwrap_err().to_string().contains("upgrade"));
        assert!(!message(&Format { version: 0, ..SAMPLE }.seal(0, b"")).contains("upgrade"));
    }
}
