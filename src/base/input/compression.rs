//! Undoing compression, which is known by the first bytes of a file and not by its name.

use std::io::{self, Cursor, Read};

pub(crate) type Reader = Box<dyn Read + Send>;

/// The extensions of the compressed files that can be read.
const EXTENSIONS: [&str; 6] = ["gz", "dz", "zst", "zstd", "bz2", "xz"];
/// Enough to reach the magic number of a tar archive, which comes last of all.
const HEAD_BYTES: usize = 512;
/// The encoding and the format of a file are told from what its first read gives.
const FIRST_READ_BYTES: usize = 4096;
/// A file may have been compressed twice, by a download for instance, but not without end.
const MAX_LAYERS: usize = 3;

#[derive(Clone, Copy)]
enum Compression {
    Gzip,
    Zstd,
    Bzip2,
    Xz,
}

impl Compression {
    fn announced_by(head: &[u8]) -> Option<Self> {
        match head {
            [0x1f, 0x8b, ..] => Some(Self::Gzip),
            // The second is a skippable frame, with which `pzstd` starts.
            [0x28, 0xb5, 0x2f, 0xfd, ..] | [0x50..=0x5f, 0x2a, 0x4d, 0x18, ..] => Some(Self::Zstd),
            // A block follows, or the end of an empty file.
            [b'B', b'Z', b'h', b'1'..=b'9', rest @ ..] => {
                (rest.starts_with(b"1AY&SY") || rest.starts_with(b"\x17rE8P")).then_some(Self::Bzip2)
            }
            [0xfd, b'7', b'z', b'X', b'Z', 0, ..] => Some(Self::Xz),
            _ => None,
        }
    }

    fn decoder(self, packed: Reader) -> io::Result<Reader> {
        Ok(match self {
            Self::Gzip => Box::new(flate2::read::MultiGzDecoder::new(packed)),
            Self::Zstd => Box::new(zstd::Decoder::new(packed)?),
            #[cfg(feature = "cli")]
            Self::Bzip2 => Box::new(bzip2::read::MultiBzDecoder::new(packed)),
            #[cfg(feature = "cli")]
            Self::Xz => {
                /// Twice the dictionary of `xz -9`, and what zstd allows its own window.
                const MAX_MEMORY_KB: u32 = 128 << 10;
                Box::new(lzma_rust2::XzReader::new_mem_limit(io::BufReader::new(packed), true, MAX_MEMORY_KB))
            }
            #[cfg(not(feature = "cli"))]
            Self::Bzip2 | Self::Xz => {
                return Err(io::Error::other("only the command line reads bzip2 and xz"));
            }
        })
    }
}

/// Says that a decoder's error is about the file: "unexpected end of file" alone leaves the user guessing.
struct Explained(Reader);

impl Read for Explained {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.0.read(buffer).map_err(|error| match error.kind() {
            io::ErrorKind::Interrupted => error,
            _ if error.raw_os_error().is_some() => error,
            kind => {
                io::Error::new(kind, format!("cannot decompress; it may be damaged or cut short ({error})"))
            }
        })
    }
}

/// Uncompressed bytes.
pub(super) struct Unpacked {
    /// A copy of the first bytes.
    pub head: Vec<u8>,
    pub reader: Reader,
}

pub(super) fn unpack(mut reader: Reader) -> io::Result<Unpacked> {
    for _ in 0..=MAX_LAYERS {
        let head = read_head(&mut reader)?;
        reader = Box::new(Cursor::new(head.clone()).chain(reader));
        match Compression::announced_by(&head) {
            Some(compression) => reader = Box::new(Explained(compression.decoder(reader)?)),
            None => return Ok(Unpacked { head, reader }),
        }
    }
    Err(io::Error::other(format!("compressed more than {MAX_LAYERS} times over")))
}

pub(crate) fn is_compressed(head: &[u8]) -> bool {
    Compression::announced_by(head).is_some()
}

/// No magic number holds a line end, so a short line on a pipe is not held up.
fn read_head(reader: &mut Reader) -> io::Result<Vec<u8>> {
    let (mut head, mut length) = (vec![0; FIRST_READ_BYTES], 0);
    while length < HEAD_BYTES && !head[..length].iter().any(|byte| b"\n\r".contains(byte)) {
        match reader.read(&mut head[length..]) {
            Ok(0) => break,
            Ok(count) => length += count,
            Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
            Err(error) => return Err(error),
        }
    }
    head.truncate(length);
    Ok(head)
}

/// A file name without its extensions, and the extension that says what the uncompressed file is, in lower case.
pub(crate) fn split_extension(name: &str) -> (&str, String) {
    fn split(name: &str) -> Option<(&str, String)> {
        let (stem, extension) = name.rsplit_once('.')?;
        (!stem.is_empty() && !stem.ends_with('/')).then(|| (stem, extension.to_lowercase()))
    }
    let packed = split(name).filter(|(_, extension)| EXTENSIONS.contains(&extension.as_str()));
    let name = packed.map_or(name, |(stem, _)| stem);
    split(name)
        .filter(|(_, extension)| extension.chars().all(char::is_alphabetic))
        .unwrap_or((name, String::new()))
}
