//! Gzip and zstd files that survive a kill: a series of parts, each complete in itself and ending with a sentence.
//! Both formats define such a series to mean its contents joined, so every tool reads it as one file.

use std::fs::File;
use std::io::{self, BufRead, BufReader, Read, Seek, SeekFrom, Write};
use std::path::{Path, PathBuf};

use flate2::bufread::GzDecoder;
use flate2::write::GzEncoder;

/// The uncompressed size at which a part ends, and so the most that a kill undoes. It goes by size and not by
/// time, so that every run gives the same bytes.
const PART_BYTES: usize = 1 << 19;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Compression {
    Gzip,
    Zstd,
}

impl Compression {
    pub fn magic(self) -> &'static [u8] {
        match self {
            Self::Gzip => b"\x1f\x8b",
            Self::Zstd => b"\x28\xb5\x2f\xfd",
        }
    }

    fn compress(self, bytes: &[u8]) -> io::Result<Vec<u8>> {
        match self {
            Self::Gzip => {
                let mut encoder = GzEncoder::new(Vec::new(), Default::default());
                encoder.write_all(bytes).and_then(|()| encoder.finish())
            }
            Self::Zstd => {
                let mut encoder = zstd::Encoder::new(Vec::new(), 0)?;
                encoder.include_checksum(true)?;
                encoder.write_all(bytes).and_then(|()| encoder.finish())
            }
        }
    }
}

/// A place in an output file.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(super) struct Position {
    /// In the file as it is stored. In a compressed file a part starts here.
    pub stored: u64,
    /// The uncompressed bytes of that part that come before the place.
    pub within_part: u64,
}

pub(super) struct PartWriter {
    file: File,
    compression: Compression,
    part: Vec<u8>,
}

impl PartWriter {
    /// `part` is what the first part starts with.
    pub fn new(file: File, compression: Compression, part: Vec<u8>) -> Self {
        Self { file, compression, part }
    }

    /// The bytes stay together in one part.
    pub fn write(&mut self, bytes: &[u8]) -> io::Result<()> {
        if self.part.len() >= PART_BYTES {
            self.end_part()?;
        }
        self.part.extend(bytes);
        Ok(())
    }

    pub fn end_part(&mut self) -> io::Result<()> {
        self.file.write_all(&self.compression.compress(&std::mem::take(&mut self.part))?)
    }
}

enum Decoder {
    Gzip(Box<GzDecoder<BufReader<File>>>),
    Zstd(zstd::Decoder<'static, BufReader<File>>),
}

impl Read for Decoder {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        match self {
            Self::Gzip(decoder) => decoder.read(buffer),
            Self::Zstd(decoder) => decoder.read(buffer),
        }
    }
}

/// Reads the lines of a compressed file as far as it is intact, and knows where it is.
pub(super) struct PartReader {
    path: PathBuf,
    compression: Compression,
    part: BufReader<Decoder>,
    pub position: Position,
}

impl PartReader {
    /// Starts with the part at byte `stored`.
    pub fn open(path: &Path, compression: Compression, stored: u64) -> io::Result<Self> {
        let mut file = BufReader::new(File::open(path)?);
        file.seek(SeekFrom::Start(stored))?;
        let part = BufReader::new(match compression {
            Compression::Gzip => Decoder::Gzip(Box::new(GzDecoder::new(file))),
            Compression::Zstd => Decoder::Zstd(zstd::Decoder::with_buffer(file)?.single_frame()),
        });
        Ok(Self { path: path.to_owned(), compression, part, position: Position { stored, within_part: 0 } })
    }

    /// What comes before a position in its part.
    pub fn start_of_part(path: &Path, compression: Compression, position: Position) -> io::Result<Vec<u8>> {
        let mut bytes = Vec::new();
        if position.within_part > 0 {
            Self::open(path, compression, position.stored)?
                .part
                .take(position.within_part)
                .read_to_end(&mut bytes)?;
        }
        Ok(bytes)
    }

    /// Appends a line, or at most `max_bytes` of it. Gives 0 at the end of the file, and where it is torn.
    pub fn read_line(&mut self, line: &mut Vec<u8>, max_bytes: u64) -> io::Result<usize> {
        loop {
            match self.part.by_ref().take(max_bytes).read_until(b'\n', line) {
                Err(error) if error.raw_os_error().is_some() => return Err(error),
                Err(_) => return Ok(0),
                Ok(0) => {}
                Ok(count) => {
                    self.position.within_part += count as u64;
                    return Ok(count);
                }
            }
            let file = match self.part.get_mut() {
                Decoder::Gzip(decoder) => decoder.get_mut(),
                Decoder::Zstd(decoder) => decoder.get_mut(),
            };
            let next = file.stream_position()?;
            if file.fill_buf()?.is_empty() || next == self.position.stored {
                return Ok(0);
            }
            *self = Self::open(&self.path, self.compression, next)?;
        }
    }
}
