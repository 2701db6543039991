//! The members of a zip archive as streams. The `zip` crate finds them; its own readers borrow the archive, and so
//! could not outlive a call.

use std::io::{self, Read, Seek, SeekFrom};
use std::ops::Range;
use std::sync::{Arc, Mutex, PoisonError};

use flate2::CrcReader;
use flate2::read::DeflateDecoder;
use zip::{CompressionMethod, ZipArchive};

use super::compression::Reader;

pub(super) const MAGIC: &[u8] = b"PK\x03\x04";
/// An archive without members has only its closing record.
pub(super) const EMPTY_MAGIC: &[u8] = b"PK\x05\x06";

trait Source: Read + Seek + Send {}

impl<T: Read + Seek + Send> Source for T {}

/// One of several readers of the same bytes, each with a position of its own.
#[derive(Clone)]
struct View {
    source: Arc<Mutex<dyn Source>>,
    position: u64,
}

impl Read for View {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let mut source = self.source.lock().unwrap_or_else(PoisonError::into_inner);
        source.seek(SeekFrom::Start(self.position))?;
        let count = source.read(buffer)?;
        self.position += count as u64;
        Ok(count)
    }
}

impl Seek for View {
    fn seek(&mut self, target: SeekFrom) -> io::Result<u64> {
        self.position = match target {
            SeekFrom::Start(position) => position,
            SeekFrom::Current(step) => {
                self.position.checked_add_signed(step).ok_or(io::ErrorKind::InvalidInput)?
            }
            SeekFrom::End(_) => self.source.lock().unwrap_or_else(PoisonError::into_inner).seek(target)?,
        };
        Ok(self.position)
    }
}

pub(super) struct Zip {
    directory: ZipArchive<View>,
    view: View,
    unread: Range<usize>,
}

impl Zip {
    pub fn open(source: impl Read + Seek + Send + 'static) -> io::Result<Self> {
        let view = View { source: Arc::new(Mutex::new(source)), position: 0 };
        let directory = ZipArchive::new(view.clone())
            .map_err(|error| io::Error::other(format!("a damaged zip archive ({error})")))?;
        Ok(Self { unread: 0..directory.len(), directory, view })
    }

    pub fn index_of(&self, name: &str) -> Option<usize> {
        self.directory.index_for_name(name)
    }

    /// The index and name of the next member.
    pub fn next_entry(&mut self) -> Option<(usize, String)> {
        let index = self.unread.next()?;
        Some((
            index,
            self.directory.name_for_index(index).and_then(Result::ok).unwrap_or_default().into_owned(),
        ))
    }

    pub fn member(&mut self, index: usize) -> io::Result<Reader> {
        let entry = self.directory.by_index_raw(index)?;
        if entry.encrypted() {
            return Err(io::Error::other("it has a password; unpack it first"));
        }
        let position = entry.data_start().ok_or(io::ErrorKind::InvalidData)?;
        let stored = View { position, ..self.view.clone() }.take(entry.compressed_size());
        let bytes: Reader = match entry.compression() {
            CompressionMethod::Stored => Box::new(stored),
            CompressionMethod::Deflated => Box::new(DeflateDecoder::new(stored)),
            _ => return Err(io::Error::other("it is not compressed with deflate; unpack it first")),
        };
        Ok(Box::new(Checked { bytes: CrcReader::new(bytes.take(entry.size())), checksum: entry.crc32() }))
    }
}

/// Fails at its end unless the bytes have the checksum.
struct Checked {
    bytes: CrcReader<io::Take<Reader>>,
    checksum: u32,
}

impl Read for Checked {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        match self.bytes.read(buffer)? {
            0 if !buffer.is_empty() && self.bytes.crc().sum() != self.checksum => {
                Err(io::Error::new(io::ErrorKind::InvalidData, "damaged in its zip archive (wrong checksum)"))
            }
            count => Ok(count),
        }
    }
}
