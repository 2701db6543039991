//! Uploaded files, which are read in the formats that `ontleed parse` recognises.

use std::io::{Cursor, Read};

use super::submission::Upload;
use crate::base::input::{Files, Stream};
use crate::base::sentence::Sentence;
use crate::dutch::tokenizer::Tokenizer;
use crate::formats::text::{InputFormat, Sentences};
use crate::{Error, Result};

/// The XML of a Word document may be this many times the size of the largest body. Most of it is markup.
const MOST_EXPANSION: usize = 16;

/// `most_bytes` is this file's share of the largest body.
pub(super) fn sentences_of_file(
    upload: Upload,
    tokenizer: &Tokenizer,
    most_bytes: usize,
) -> Result<Vec<Sentence>> {
    let name = upload.name().to_owned();
    let is_word_document = is_word_document(&upload.bytes);
    let bytes =
        if is_word_document { xml_of_word_document(&name, upload.bytes, most_bytes)? } else { upload.bytes };
    // The readers would decompress without a limit, so they get only what has proved to be text.
    let text =
        Upload { bytes, encoding: upload.encoding.filter(|_| !is_word_document), ..upload }.decode()?;
    let stream = Stream { is_word_document, ..Stream::uncompressed(name, Cursor::new(text)) };
    Sentences::of_files(Files::of_stream(stream), InputFormat::Auto, "utf-8".parse().ok(), tokenizer.clone())
        .collect()
}

fn is_word_document(bytes: &[u8]) -> bool {
    let has_text = |archive: zip::ZipArchive<_>| archive.index_for_name("word/document.xml").is_some();
    bytes.starts_with(b"PK\x03\x04") && zip::ZipArchive::new(Cursor::new(bytes)).is_ok_and(has_text)
}

fn xml_of_word_document(name: &str, archive: Vec<u8>, most_bytes: usize) -> Result<Vec<u8>> {
    let first = Files::of_stream(Stream::uncompressed(name, Cursor::new(archive))).next().transpose()?;
    let document = first.ok_or_else(|| Error::format(name, "this is not a Word document"))?;
    let (limit, mut xml) = (most_bytes.saturating_mul(MOST_EXPANSION), Vec::new());
    document.reader.take(limit as u64).read_to_end(&mut xml).map_err(|source| Error::io(name, source))?;
    if xml.len() == limit {
        return Err(Error::format(name, format!("unpacked, it exceeds {limit} bytes; send it in parts")));
    }
    Ok(xml)
}
