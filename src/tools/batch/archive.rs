//! Zip archives that survive a kill.
//!
//! Each member is written whole, with its size and checksum before it, so the table of contents at the end can be
//! made again from the members alone. The `zip` crate can append only to an archive that still has its table.

use std::fs::File;
use std::io::{self, BufReader, Read, Write};
use std::path::Path;

use flate2::read::DeflateDecoder;
use flate2::write::DeflateEncoder;

pub(super) const MEMBER_SIGNATURE: &[u8] = b"PK\x03\x04";
const ENTRY_SIGNATURE: &[u8] = b"PK\x01\x02";
const END_SIGNATURE: &[u8] = b"PK\x05\x06";
const ZIP64_END_SIGNATURE: &[u8] = b"PK\x06\x06";
const ZIP64_LOCATOR_SIGNATURE: &[u8] = b"PK\x06\x07";
const MEMBER_HEADER_BYTES: usize = 30;

/// Versions of the format: 2.0 has deflate, and 4.5 has large archives.
const VERSION: u16 = 20;
const ZIP64_VERSION: u16 = 45;
/// Without this, some tools read the names in a DOS code page.
const MADE_ON_UNIX: u16 = 3 << 8;
const READABLE_FILE: u32 = 0o100644 << 16;
const NAME_IS_UTF8: u16 = 1 << 11;
const DEFLATE: u16 = 8;
/// 1 January 1980, the first date that there is: output holds no dates.
const DATE: u16 = 1 << 5 | 1;
const ZIP64_FIELD: u16 = 1;

/// Appends numbers in the byte order of the format.
macro_rules! put_numbers {
    ($bytes:expr, $($number:expr),+) => {{ $($bytes.extend($number.to_le_bytes());)+ }};
}

/// What the header of a member and its entry in the table both say.
struct Header {
    name: String,
    checksum: u32,
    stored_size: u32,
    size: u32,
}

impl Header {
    fn put_fields(&self, bytes: &mut Vec<u8>, extra_length: u16) {
        put_numbers!(
            bytes,
            VERSION,
            NAME_IS_UTF8,
            DEFLATE,
            0u16,
            DATE,
            self.checksum,
            self.stored_size,
            self.size
        );
        put_numbers!(bytes, self.name.len() as u16, extra_length);
    }
}

pub(super) struct ArchiveWriter {
    file: File,
    encoder: DeflateEncoder<Vec<u8>>,
    /// The length of the file.
    length: u64,
    table: Vec<u8>,
    count: u64,
}

impl ArchiveWriter {
    pub fn new(file: File) -> Self {
        let encoder = DeflateEncoder::new(Vec::new(), Default::default());
        Self { file, encoder, length: 0, table: Vec::new(), count: 0 }
    }

    /// Puts the members that the file already has in the table.
    pub fn take_over(&mut self, path: &Path) -> io::Result<()> {
        let mut members = ArchiveReader::open(path)?;
        while let Some((header, _)) = members.next_stored()? {
            self.add_entry(&header, members.position);
        }
        Ok(())
    }

    pub fn write(&mut self, name: &str, content: &[u8]) -> io::Result<()> {
        self.encoder.write_all(content)?;
        let stored = self.encoder.reset(Vec::new())?;
        let length = |bytes: &[u8]| u32::try_from(bytes.len()).map_err(|_| io::ErrorKind::FileTooLarge);
        let (stored_size, size) = (length(&stored)?, length(content)?);
        let header = Header { name: name.to_owned(), checksum: checksum(content), stored_size, size };
        let mut member = MEMBER_SIGNATURE.to_vec();
        header.put_fields(&mut member, 0);
        member.extend(name.bytes().chain(stored));
        self.file.write_all(&member)?;
        self.add_entry(&header, self.length + member.len() as u64);
        Ok(())
    }

    fn add_entry(&mut self, header: &Header, end: u64) {
        let start = std::mem::replace(&mut self.length, end);
        let (short_start, mut extra) = (u32::try_from(start).unwrap_or(u32::MAX), Vec::new());
        if short_start == u32::MAX {
            put_numbers!(extra, ZIP64_FIELD, size_of_val(&start) as u16, start);
        }
        let (comment_length, disk, is_text) = (0u16, 0u16, 0u16);
        self.table.extend(ENTRY_SIGNATURE);
        put_numbers!(self.table, MADE_ON_UNIX | ZIP64_VERSION);
        header.put_fields(&mut self.table, extra.len() as u16);
        put_numbers!(self.table, comment_length, disk, is_text, READABLE_FILE, short_start);
        self.table.extend(header.name.bytes().chain(extra));
        self.count += 1;
    }

    pub fn finish(self) -> io::Result<()> {
        let Self { mut file, length: start, mut table, count, .. } = self;
        let size = table.len() as u64;
        let short = |number: u64| u32::try_from(number).unwrap_or(u32::MAX);
        let short_count = u16::try_from(count).unwrap_or(u16::MAX);
        if short_count == u16::MAX || short(start + size) == u32::MAX {
            let (bytes_that_follow, disk, disks) = (44u64, 0u32, 1u32);
            table.extend(ZIP64_END_SIGNATURE);
            put_numbers!(
                table,
                bytes_that_follow,
                ZIP64_VERSION,
                ZIP64_VERSION,
                disk,
                disk,
                count,
                count,
                size,
                start
            );
            table.extend(ZIP64_LOCATOR_SIGNATURE);
            put_numbers!(table, disk, start + size, disks);
        }
        let (disk, comment_length) = (0u16, 0u16);
        table.extend(END_SIGNATURE);
        put_numbers!(table, disk, disk, short_count, short_count, short(size), short(start), comment_length);
        file.write_all(&table)
    }
}

/// Reads members from the start of a file, as far as they are whole.
pub(super) struct ArchiveReader {
    file: BufReader<File>,
    /// The end of the last member that was read.
    pub position: u64,
}

impl ArchiveReader {
    pub fn open(path: &Path) -> io::Result<Self> {
        Ok(Self { file: BufReader::new(File::open(path)?), position: 0 })
    }

    /// A name and its content. The content is `None` if it does not have its checksum.
    pub fn next_member(&mut self) -> io::Result<Option<(String, Option<Vec<u8>>)>> {
        let Some((header, stored)) = self.next_stored()? else { return Ok(None) };
        let mut content = Vec::new();
        let is_read =
            DeflateDecoder::new(&stored[..]).take(header.size.into()).read_to_end(&mut content).is_ok();
        let is_intact = is_read && !content.is_empty() && checksum(&content) == header.checksum;
        Ok(Some((header.name, is_intact.then_some(content))))
    }

    fn next_stored(&mut self) -> io::Result<Option<(Header, Vec<u8>)>> {
        let Some(fixed) = self.read(MEMBER_HEADER_BYTES)?.filter(|it| it.starts_with(MEMBER_SIGNATURE))
        else {
            return Ok(None);
        };
        let number = |at: usize, width: usize| {
            fixed[at..at + width].iter().rfold(0, |sum, &it| sum << 8 | u32::from(it))
        };
        let (checksum, stored_size, size) = (number(14, 4), number(18, 4), number(22, 4));
        let (name_length, extra_length) = (number(26, 2) as usize, number(28, 2) as usize);
        let Some(mut rest) = self.read(name_length + extra_length + stored_size as usize)? else {
            return Ok(None);
        };
        self.position += (MEMBER_HEADER_BYTES + rest.len()) as u64;
        let name = String::from_utf8_lossy(&rest[..name_length]).into_owned();
        Ok(Some((Header { name, checksum, stored_size, size }, rest.split_off(name_length + extra_length))))
    }

    /// `None` if the file ends first.
    fn read(&mut self, count: usize) -> io::Result<Option<Vec<u8>>> {
        let mut bytes = Vec::new();
        self.file.by_ref().take(count as u64).read_to_end(&mut bytes)?;
        Ok((bytes.len() == count).then_some(bytes))
    }
}

fn checksum(bytes: &[u8]) -> u32 {
    let mut crc = flate2::Crc::new();
    crc.update(bytes);
    crc.sum()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn more_members_than_a_short_table_counts_are_all_found() {
        let file = tempfile::NamedTempFile::new().unwrap();
        let mut writer = ArchiveWriter::new(file.reopen().unwrap());
        writer.write("café.xml", b"inhoud").unwrap();
        let (first, _) = ArchiveReader::open(file.path()).unwrap().next_stored().unwrap().unwrap();
        // Only the table grows, which is much quicker.
        for number in 0..70_000 {
            writer.add_entry(&Header { name: number.to_string(), ..first }, writer.length);
        }
        writer.finish().unwrap();
        let mut archive = zip::ZipArchive::new(BufReader::new(file.reopen().unwrap())).unwrap();
        assert_eq!(archive.len(), 70_001);
        assert_eq!(io::read_to_string(archive.by_name("café.xml").unwrap()).unwrap(), "inhoud");
    }
}
