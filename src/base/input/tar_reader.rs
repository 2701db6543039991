//! The members of a tar archive as streams, in the ustar, GNU and pax dialects. The `tar` crate's members borrow
//! their archive, and so could not outlive a call.

use std::io::{self, Read};
use std::ops::Range;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use super::compression::Reader;

const BLOCK_BYTES: u64 = 512;
/// The longest extended header, which holds a long name or a large size.
const MAX_EXTENSION_BYTES: u64 = 1 << 20;
/// How much padding is read after the end, so that a decompressor gets to its checksum.
const MAX_PADDING_BYTES: u64 = 1 << 20;

const NAME: Range<usize> = 0..100;
const SIZE: Range<usize> = 124..136;
const CHECKSUM: Range<usize> = 148..156;
const KIND: usize = 156;
const MAGIC: Range<usize> = 257..263;
const NAME_PREFIX: Range<usize> = 345..500;

pub(super) fn is_tar(head: &[u8]) -> bool {
    matches!(head.get(MAGIC), Some(b"ustar\0" | b"ustar ")) && head.contains(&0)
}

/// The archive, limited to what is left of the current member.
type Shared = Arc<Mutex<io::Take<Reader>>>;

fn lock(shared: &Shared) -> MutexGuard<'_, io::Take<Reader>> {
    shared.lock().unwrap_or_else(PoisonError::into_inner)
}

/// It ends where the member ends, and must be read before the next is asked for.
struct Member(Shared);

impl Read for Member {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let mut rest = lock(&self.0);
        match rest.read(buffer)? {
            0 if !buffer.is_empty() && rest.limit() > 0 => Err(cut_short()),
            count => Ok(count),
        }
    }
}

pub(super) struct Tar {
    shared: Shared,
    /// The bytes between the current member and the next header.
    padding: u64,
}

impl Tar {
    pub fn new(reader: Reader) -> Self {
        Self { shared: Arc::new(Mutex::new(reader.take(0))), padding: 0 }
    }

    /// The name and bytes of the next regular file. Nothing sensible follows an error.
    pub fn next_member(&mut self) -> io::Result<Option<(String, Reader)>> {
        let (mut long_name, mut long_size) = (None, None);
        loop {
            let Some(header) = self.next_header()? else { return Ok(None) };
            let size = long_size.take().or_else(|| number(&header[SIZE])).ok_or_else(damaged)?;
            lock(&self.shared).set_limit(size);
            self.padding = size.wrapping_neg() % BLOCK_BYTES;
            match header[KIND] {
                b'0' | b'7' | 0 => {
                    let name = long_name.unwrap_or_else(|| short_name(&header));
                    return Ok(Some((name, Box::new(Member(self.shared.clone())))));
                }
                b'L' => long_name = Some(text(&self.extension(size)?)),
                b'x' => {
                    let records = text(&self.extension(size)?);
                    long_name = pax_value(&records, "path=").map(String::from);
                    long_size = pax_value(&records, "size=").and_then(|size| size.parse().ok());
                }
                _ => long_name = None,
            }
        }
    }

    fn next_header(&mut self) -> io::Result<Option<[u8; BLOCK_BYTES as usize]>> {
        io::copy(&mut Member(self.shared.clone()), &mut io::sink())?;
        lock(&self.shared).set_limit(self.padding + BLOCK_BYTES);
        let (mut rest, mut header) = (Member(self.shared.clone()), [0; BLOCK_BYTES as usize]);
        rest.read_exact(&mut header[..self.padding as usize])?;
        rest.read_exact(&mut header)?;
        if header.iter().all(|&byte| byte == 0) {
            return io::copy(&mut lock(&self.shared).get_mut().take(MAX_PADDING_BYTES), &mut io::sink())
                .map(|_| None);
        }
        let stated = number(&header[CHECKSUM]);
        header[CHECKSUM].fill(b' ');
        if stated == Some(header.iter().map(|&byte| u64::from(byte)).sum()) {
            Ok(Some(header))
        } else {
            Err(damaged())
        }
    }

    fn extension(&self, size: u64) -> io::Result<Vec<u8>> {
        if size > MAX_EXTENSION_BYTES {
            return Err(damaged());
        }
        let mut bytes = Vec::new();
        Member(self.shared.clone()).read_to_end(&mut bytes)?;
        Ok(bytes)
    }
}

fn short_name(header: &[u8]) -> String {
    // The GNU dialect keeps other things where ustar has the prefix.
    let prefix = if &header[MAGIC] == b"ustar\0" { text(&header[NAME_PREFIX]) } else { String::new() };
    let name = text(&header[NAME]);
    if prefix.is_empty() { name } else { format!("{prefix}/{name}") }
}

/// Each record is a line: its length, a space, and `key=value`.
fn pax_value<'a>(records: &'a str, key: &str) -> Option<&'a str> {
    records.lines().find_map(|record| record.split_once(' ')?.1.strip_prefix(key))
}

fn text(field: &[u8]) -> String {
    String::from_utf8_lossy(field.split(|&byte| byte == 0).next().unwrap_or_default()).into_owned()
}

/// In octal digits, or in binary after a byte with its high bit set.
fn number(field: &[u8]) -> Option<u64> {
    match field {
        [0x80, bytes @ ..] => {
            bytes.iter().try_fold(0u64, |sum, &byte| Some(sum.checked_mul(256)? | u64::from(byte)))
        }
        _ => u64::from_str_radix(text(field).trim(), 8).ok(),
    }
}

fn damaged() -> io::Error {
    io::Error::new(io::ErrorKind::InvalidData, "a damaged tar archive")
}

fn cut_short() -> io::Error {
    io::Error::new(io::ErrorKind::UnexpectedEof, "the tar archive is cut short")
}
