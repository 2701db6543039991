//! From bytes to lines of text, whatever the encoding and the line ends. Every text file is read through here.

use std::io::{self, Cursor, Read};
use std::path::Path;
use std::str::FromStr;

use encoding_rs::{Decoder, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

use super::characters::clean;
use super::files::{Stream, not_text};
use super::tar_reader::is_tar;
use crate::{Error, Result};

const CHUNK_BYTES: usize = 1 << 16;
/// A longer line comes in pieces, so that memory stays bounded.
pub(crate) const MAX_LINE_BYTES: usize = 1 << 20;
/// How far [`Lines::plain_lines`] looks, so that looking again after every line that is not plain stays cheap.
const MAX_PLAIN_BYTES: usize = 1 << 12;
const MAX_PREVIEW_BYTES: usize = 1 << 15;
/// Enough bytes to tell text from binary data.
const HEAD_BYTES: usize = 256;
const DOS_END_OF_FILE: char = '\x1a';

/// A character encoding that the user named.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Encoding(&'static encoding_rs::Encoding);

impl Encoding {
    pub fn is_utf8(self) -> bool {
        self.0 == UTF_8
    }
}

impl FromStr for Encoding {
    type Err = String;

    fn from_str(name: &str) -> std::result::Result<Self, String> {
        let name = name.to_lowercase().replace('_', "-");
        let label = match name.as_str() {
            "latin-1" | "ansi" => "latin1",
            "latin-9" | "latin9" => "l9",
            "utf16" | "utf16le" | "utf-16-le" => "utf-16le",
            "utf16be" | "utf-16-be" => "utf-16be",
            "utf-8-sig" => "utf-8",
            "mac-roman" | "macroman" => "macintosh",
            other => other,
        };
        encoding_rs::Encoding::for_label_no_replacement(label.as_bytes())
            .map(Self)
            .ok_or_else(|| "unknown encoding; try utf-8, utf-16, windows-1252, latin-1 or macintosh".into())
    }
}

/// A line without its line end, or a piece of a very long one.
pub(crate) struct Line {
    pub text: String,
    /// Counted from 1.
    pub number: usize,
    /// The characters before it in the file.
    pub offset: usize,
    /// Whether the next piece continues this line.
    pub is_cut: bool,
}

/// The lines of a stream. It never reads further than the line that it returns, and ends after an error.
pub(crate) struct Lines {
    name: String,
    reader: Box<dyn Read + Send>,
    /// Turns the stream into UTF-8, if it is known to be something else.
    transcoder: Option<Decoder>,
    /// How to read a line that is not UTF-8; `None` makes it an error.
    fallback: Option<&'static encoding_rs::Encoding>,
    warns_of_fallback: bool,
    buffer: Vec<u8>,
    start: usize,
    /// How many bytes from `start` are known to hold no line end.
    searched: usize,
    /// If set, lines are never cut, and one longer than this is an error.
    max_whole_line: Option<usize>,
    is_exhausted: bool,
    follows_carriage_return: bool,
    number: usize,
    offset: usize,
}

impl Lines {
    /// Detects the encoding unless it is given; a byte order mark always decides.
    pub fn new(stream: Stream, encoding: Option<Encoding>) -> Result<Self> {
        let Stream { name, mut reader, .. } = stream;
        let mut head = Vec::new();
        // A pipe may hold just one line; a first line that is empty says too little.
        while head.len() < HEAD_BYTES && !head.iter().skip(1).any(is_line_end) {
            if read_chunk(&mut reader, &mut head).map_err(|source| Error::io(&name, source))? == 0 {
                break;
            }
        }
        if head.starts_with(b"\xff\xfe\0\0") || head.starts_with(b"\0\0\xfe\xff") {
            return Err(Error::format(name, "this is UTF-32; save it as UTF-8"));
        }
        if let Some(kind) = known_binary(&head) {
            return Err(not_text(&name, kind));
        }
        let (marked, mark_bytes) = encoding_rs::Encoding::for_bom(&head).unzip();
        let known = marked.or(encoding.map(|named| named.0)).or_else(|| unmarked_utf16(&head));
        if known.is_none() && is_mostly_binary(&head) {
            return Err(not_text(&name, "binary data"));
        }
        let declared =
            declared_in_xml(&head).or_else(|| declared_in_html(&head)).filter(|&declared| declared != UTF_8);
        head.drain(..mark_bytes.unwrap_or(0));
        Ok(Self {
            name,
            reader: Box::new(Cursor::new(head).chain(reader)),
            transcoder: known.filter(|&it| it != UTF_8).map(|it| it.new_decoder_without_bom_handling()),
            fallback: encoding.is_none().then(|| declared.unwrap_or(WINDOWS_1252)),
            warns_of_fallback: declared.is_none(),
            buffer: Vec::new(),
            start: 0,
            searched: 0,
            max_whole_line: None,
            is_exhausted: false,
            follows_carriage_return: false,
            number: 1,
            offset: 0,
        })
    }

    pub fn name(&self) -> &str {
        &self.name
    }

    /// Never cuts a line. One of more than `max_bytes` is an error.
    pub fn whole(self, max_bytes: usize) -> Self {
        Self { max_whole_line: Some(max_bytes), ..self }
    }

    /// The text ahead, which stays to be read: `count` lines that are not blank, and what else is at hand. It is cut
    /// off at [`MAX_PREVIEW_BYTES`], and letters in a legacy encoding are not shown as they should be.
    pub fn preview(&mut self, count: usize) -> Result<String> {
        loop {
            let ahead = &self.buffer[self.start..];
            let ahead = &ahead[..ahead.len().min(MAX_PREVIEW_BYTES)];
            let ended =
                ahead.split_inclusive(is_line_end).filter(|line| line.last().is_some_and(is_line_end));
            let has_enough = ended.filter(|line| !line.trim_ascii().is_empty()).take(count).count() == count;
            if has_enough || self.is_exhausted || ahead.len() == MAX_PREVIEW_BYTES {
                return Ok(clean(&String::from_utf8_lossy(ahead)).replace("\r\n", "\n").replace('\r', "\n"));
            }
            self.fill()?;
        }
    }

    /// Some whole lines ahead that need no decoding or cleaning, with their line ends; perhaps none. They stay to be
    /// read, unless [`Self::pass_over`] passes over them. That is far quicker than reading them one by one.
    pub fn plain_lines(&self) -> &str {
        let ahead = if self.follows_carriage_return { &[] } else { &self.buffer[self.start..] };
        let ahead = &ahead[..ahead.len().min(MAX_PLAIN_BYTES)];
        let ahead = &ahead[..encoding_rs::Encoding::ascii_valid_up_to(ahead)];
        let ahead = &ahead[..memchr::memchr(b'\r', ahead).unwrap_or(ahead.len())];
        str::from_utf8(&ahead[..memchr::memrchr(b'\n', ahead).map_or(0, |at| at + 1)]).unwrap_or_default()
    }

    /// Passes over so many bytes of the [`Self::plain_lines`].
    pub fn pass_over(&mut self, bytes: usize) {
        self.number += memchr::memchr_iter(b'\n', &self.buffer[self.start..][..bytes]).count();
        self.start += bytes;
        self.offset += bytes;
        self.searched = 0;
    }

    fn fill(&mut self) -> Result<()> {
        self.buffer.drain(..std::mem::take(&mut self.start));
        let old_length = self.buffer.len();
        let count = read_chunk(&mut self.reader, &mut self.buffer);
        self.is_exhausted = count.map_err(|source| Error::io(&self.name, source))? == 0;
        if let Some(transcoder) = &mut self.transcoder {
            let raw = self.buffer.split_off(old_length);
            let mut text = String::with_capacity(transcoder.max_utf8_buffer_length(raw.len()).unwrap_or(0));
            _ = transcoder.decode_to_string(&raw, &mut text, self.is_exhausted);
            self.buffer.extend(text.as_bytes());
        }
        Ok(())
    }

    fn next_line(&mut self) -> Result<Option<Line>> {
        loop {
            let rest = &self.buffer[self.start..];
            if !rest.is_empty() && std::mem::take(&mut self.follows_carriage_return) && rest[0] == b'\n' {
                self.start += 1;
                self.offset += 1;
                continue;
            }
            let allowed = &rest[..rest.len().min(self.max_whole_line.unwrap_or(MAX_LINE_BYTES))];
            let searched = std::mem::take(&mut self.searched);
            if let Some(length) = memchr::memchr2(b'\n', b'\r', &allowed[searched..]).map(|at| searched + at)
            {
                self.follows_carriage_return = rest[length] == b'\r';
                let line = self.take(length, false)?;
                self.start += 1;
                self.offset += 1;
                self.number += 1;
                return Ok(Some(line));
            } else if rest.len() > allowed.len() && self.max_whole_line.is_some() {
                let message = format!("this line is longer than {} MB", allowed.len() >> 20);
                return Err(Error::syntax(&self.name, self.number, message));
            } else if rest.len() > allowed.len() {
                let space = allowed.iter().rposition(|&byte| byte == b' ').map(|at| at + 1);
                let character = || allowed.iter().rposition(|byte| !(0x80..0xc0).contains(byte));
                let length = space.or_else(character).filter(|&length| length > 0).unwrap_or(MAX_LINE_BYTES);
                return self.take(length, true).map(Some);
            } else if !self.is_exhausted {
                self.searched = allowed.len();
                self.fill()?;
            } else if rest.is_empty() {
                return Ok(None);
            } else {
                let mut line = self.take(rest.len(), false)?;
                line.text.truncate(line.text.trim_end_matches(DOS_END_OF_FILE).len());
                return Ok(Some(line));
            }
        }
    }

    fn take(&mut self, length: usize, is_cut: bool) -> Result<Line> {
        let bytes = &self.buffer[self.start..][..length];
        let text = match (std::str::from_utf8(bytes), self.fallback) {
            (Ok(text), _) => text.to_owned(),
            (Err(_), None) => return Err(Error::syntax(&self.name, self.number, "this line is not UTF-8")),
            (Err(_), Some(fallback)) => {
                if std::mem::take(&mut self.warns_of_fallback) {
                    let (name, number) = (&self.name, self.number);
                    tracing::warn!("{name}:{number}: not UTF-8, so read as Windows-1252; see --encoding");
                }
                decode_legacy(bytes, fallback)
            }
        };
        let line = Line { number: self.number, offset: self.offset, is_cut, text };
        self.start += length;
        self.offset += line.text.chars().count();
        Ok(line)
    }
}

impl Iterator for Lines {
    type Item = Result<Line>;

    fn next(&mut self) -> Option<Self::Item> {
        self.next_line()
            .inspect_err(|_| (self.is_exhausted, self.start, self.searched) = (true, self.buffer.len(), 0))
            .transpose()
    }
}

/// The whole text of a file as a clean copy would have it: decompressed, decoded, with `\n` line ends,
/// composed accents, plain spaces and no invisible characters.
pub(crate) fn read_to_string(path: &Path) -> Result<String> {
    decode(&path.display().to_string(), crate::base::store::read_file(path)?)
}

/// As [`read_to_string`], for bytes in memory.
pub(crate) fn decode(name: &str, bytes: Vec<u8>) -> Result<String> {
    let mut text = String::with_capacity(bytes.len());
    for line in Lines::new(Stream::new(name, Cursor::new(bytes))?, None)? {
        let line = line?;
        text.push_str(&clean(&line.text));
        if !line.is_cut {
            text.push('\n');
        }
    }
    Ok(text)
}

fn is_line_end(byte: &u8) -> bool {
    matches!(byte, b'\n' | b'\r')
}

/// Appends what one read gives.
fn read_chunk(reader: &mut impl Read, buffer: &mut Vec<u8>) -> io::Result<usize> {
    let old_length = buffer.len();
    buffer.resize(old_length + CHUNK_BYTES, 0);
    let count = loop {
        match reader.read(&mut buffer[old_length..]) {
            Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
            count => break count,
        }
    };
    buffer.truncate(old_length + count.as_ref().map_or(0, |&count| count));
    count
}

/// A line that is mostly UTF-8 keeps those parts: it had a legacy character pasted in.
fn decode_legacy(bytes: &[u8], encoding: &'static encoding_rs::Encoding) -> String {
    let legacy = |bytes| encoding.decode_without_bom_handling(bytes).0;
    let invalid: usize = bytes.utf8_chunks().map(|chunk| chunk.invalid().len()).sum();
    let valid = bytes.utf8_chunks().flat_map(|chunk| chunk.valid().chars()).filter(|c| !c.is_ascii()).count();
    if valid <= invalid {
        return legacy(bytes).into_owned();
    }
    bytes.utf8_chunks().flat_map(|chunk| [chunk.valid().into(), legacy(chunk.invalid())]).collect()
}

fn declared_in_xml(head: &[u8]) -> Option<&'static encoding_rs::Encoding> {
    let declaration = head.strip_prefix(b"<?xml")?.split(|&byte| byte == b'>').next()?;
    let mut parts = declaration.split(|byte| b"\"'".contains(byte));
    parts.find(|part| part.ends_with(b"encoding="))?;
    encoding_rs::Encoding::for_label_no_replacement(parts.next()?).map(|declared| declared.output_encoding())
}

fn declared_in_html(head: &[u8]) -> Option<&'static encoding_rs::Encoding> {
    let head = String::from_utf8_lossy(Some(head.trim_ascii_start()).filter(|it| it.starts_with(b"<"))?)
        .to_lowercase();
    let value =
        head.split("<meta").skip(1).find_map(|tag| Some(tag.split('>').next()?.split_once("charset=")?.1))?;
    let label = value.trim_start_matches(['"', '\'']).split(['"', '\'', ' ', ';', '/']).next()?;
    encoding_rs::Encoding::for_label_no_replacement(label.as_bytes())
        .map(|declared| declared.output_encoding())
}

/// In UTF-16, Latin text has a zero in every other byte.
fn unmarked_utf16(head: &[u8]) -> Option<&'static encoding_rs::Encoding> {
    let head = &head[..head.len().min(HEAD_BYTES)];
    let zeros = |first: usize| head.iter().skip(first).step_by(2).filter(|&&byte| byte == 0).count();
    let (even, odd, most) = (zeros(0), zeros(1), head.len() / 3);
    if odd > most && even * 10 < odd {
        Some(UTF_16LE)
    } else {
        (even > most && odd * 10 < even).then_some(UTF_16BE)
    }
}

fn known_binary(head: &[u8]) -> Option<&'static str> {
    const KINDS: [(&[u8], &str); 13] = [
        (b"%PDF-", "a PDF file"),
        (b"\xd0\xcf\x11\xe0", "an Office document of the old kind, such as .doc"),
        (b"{\\rtf", "an RTF document"),
        (b"PK\x03\x04", "a zip archive or a Word document"),
        (b"\x89PNG", "a PNG image"),
        (b"\xff\xd8\xff", "a JPEG image"),
        (b"GIF8", "a GIF image"),
        (b"\x7fELF", "a program"),
        (b"BZh91AY", "a bzip2 archive"),
        (b"\xfd7zXZ", "an xz archive"),
        (b"7z\xbc\xaf", "a 7z archive"),
        (b"SQLite format", "a database"),
        (b"ONTLEED\0", "an ontleed model"),
    ];
    let by_magic = KINDS.iter().find(|(magic, _)| head.starts_with(magic));
    by_magic.map(|&(_, kind)| kind).or(is_tar(head).then_some("a tar archive"))
}

/// A few stray control characters are still text.
fn is_mostly_binary(head: &[u8]) -> bool {
    let head = &head[..head.len().min(4096)];
    let controls = head.iter().filter(|&&byte| byte < b' ' && !b"\t\n\r\x0b\x0c\x1b".contains(&byte)).count();
    controls >= 12 && controls * 20 > head.len()
}
