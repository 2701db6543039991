//! Sentences as other programs save them.

use std::io::{Cursor, Write};

use crate::dutch::tokenizer::Tokenizer;
use crate::formats::output::{Csv, Xml};

type Save = fn(&[String]) -> String;
type Encode = fn(&str) -> Vec<u8>;
type Pack = fn(&str, &[u8]) -> Vec<u8>;

pub const FORMATS: [(&str, Save); 12] = [
    ("txt", |texts| texts.join("\n")),
    ("html", |texts| {
        format!("<html><title>Kop</title>\n{}", each(texts, |_, it| format!("<p>{}\n", Xml(it))))
    }),
    ("md", |texts| format!("# \n{}", each(texts, |_, text| format!("- **{text}**\n")))),
    ("tei.xml", |texts| {
        format!("<TEI><text>{}</text></TEI>", each(texts, |_, it| format!("<p>{}</p>\n", Xml(it))))
    }),
    ("folia.xml", |texts| {
        let words = |text: &str| each(&tokens(text), |_, form| format!("<w><t>{}</t></w>", Xml(form)));
        format!("<FoLiA><text>{}</text></FoLiA>", each(texts, |_, text| format!("<s>{}</s>\n", words(text))))
    }),
    ("conllu", |texts| {
        let row = |number, form: &str| format!("{number}\t{form}{}\n", "\t_".repeat(8));
        each(texts, |number, text| format!("# sent_id = {number}\n{}\n", each(&tokens(text), row)))
    }),
    ("srt", |texts| {
        let halves: Vec<String> =
            texts.iter().flat_map(|text| text.splitn(2, ' ').map(String::from)).collect();
        each(&halves, |number, half| {
            format!("{number}\n00:00:{number:02},000 --> 00:00:{number:02},900\n{half}\n\n")
        })
    }),
    ("vtt", |texts| {
        format!("WEBVTT\n\n{}", each(texts, |_, it| format!("00:01.000 --> 00:02.000\n{}\n\n", Xml(it))))
    }),
    ("docx", |texts| {
        let paragraphs = each(texts, |_, text| format!("<w:p><w:r><w:t>{}</w:t></w:r></w:p>\n", Xml(text)));
        format!("<w:document><w:body>{paragraphs}</w:body></w:document>")
    }),
    ("csv", |texts| format!("id;Tekst\n{}", each(texts, |number, text| format!("{number};{}\n", Csv(text))))),
    ("tsv", |texts| format!("zin\tid\n{}", each(texts, |number, text| format!("{text}\t{number}\n")))),
    ("jsonl", |texts| {
        each(texts, |number, text| format!("{}\n", serde_json::json!({"id": number, "text": text})))
    }),
];

pub const ENCODINGS: [(&str, Encode); 5] = [
    ("UTF-8", |text| text.into()),
    ("UTF-8 with a mark and CRLF", |text| format!("\u{feff}{}", text.replace('\n', "\r\n")).into()),
    ("UTF-16LE", |text| format!("\u{feff}{text}").encode_utf16().flat_map(u16::to_le_bytes).collect()),
    ("UTF-16BE", |text| format!("\u{feff}{text}").encode_utf16().flat_map(u16::to_be_bytes).collect()),
    ("Windows-1252", |text| encoding_rs::WINDOWS_1252.encode(text).0.into()),
];

pub const PACKINGS: [(&str, Pack); 9] = [
    ("", |_, bytes| bytes.into()),
    (".gz", |_, bytes| gzip(bytes)),
    (".zst", |_, bytes| zstd::encode_all(bytes, 1).unwrap()),
    (".zst", |_, bytes| [b"\x50\x2a\x4d\x18\x02\0\0\0ab", &zstd::encode_all(bytes, 1).unwrap()[..]].concat()),
    (".bz2", |_, bytes| {
        let mut encoder = bzip2::write::BzEncoder::new(Vec::new(), bzip2::Compression::fast());
        encoder.write_all(bytes).unwrap();
        encoder.finish().unwrap()
    }),
    (".xz", |_, bytes| xz(bytes, 0)),
    (".zip", |name, bytes| zip(&[(name, bytes)])),
    (".tar", |name, bytes| tar(&[(name, b'0', bytes)])),
    (".tar.gz", |name, bytes| gzip(&tar(&[(name, b'0', bytes)]))),
];

/// `Ja, ja, ja, ja, ja, ja, ja, ja.` as the `xz` program compresses it.
pub const REAL_XZ: &[u8] = b"\
    \xfd\x37\x7a\x58\x5a\x00\x00\x04\xe6\xd6\xb4\x46\x02\x00\x21\x01\x0c\x00\x00\x00\x8f\x98\x41\x9c\xe0\
    \x00\x1e\x00\x0d\x5d\x00\x25\x18\x41\x82\x03\x91\x6e\xbe\x79\x01\xb8\x00\x00\x00\x00\x00\x00\x88\x74\
    \x19\x7c\x1f\xdd\xf6\x93\x00\x01\x29\x1f\x35\x27\xc8\xe9\x1f\xb6\xf3\x7d\x01\x00\x00\x00\x00\x04\x59\
    \x5a";

fn each(items: &[String], show: impl Fn(usize, &str) -> String) -> String {
    (1..).zip(items).map(|(number, item)| show(number, item)).collect()
}

fn tokens(text: &str) -> Vec<String> {
    Tokenizer::default().sentence("", text).forms().map(String::from).collect()
}

/// A Word document is its XML in a zip archive.
pub fn in_container(extension: &str, bytes: Vec<u8>) -> Vec<u8> {
    if extension == "docx" { zip(&[("word/document.xml", &bytes)]) } else { bytes }
}

pub fn gzip(bytes: &[u8]) -> Vec<u8> {
    let mut encoder = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
    encoder.write_all(bytes).unwrap();
    encoder.finish().unwrap()
}

pub fn zip(members: &[(&str, &[u8])]) -> Vec<u8> {
    let mut zip = zip::ZipWriter::new(Cursor::new(Vec::new()));
    for (name, bytes) in members {
        zip.start_file(*name, zip::write::SimpleFileOptions::default()).unwrap();
        zip.write_all(bytes).unwrap();
    }
    zip.finish().unwrap().into_inner()
}

/// Each member has a name, a type and its bytes.
pub fn tar(members: &[(&str, u8, &[u8])]) -> Vec<u8> {
    let mut archive = Vec::new();
    for &(name, kind, bytes) in members {
        let mut header =
            format!("{name:\0<124}{:011o}{:\0<13}{:8}{:\0<101}ustar\0", bytes.len(), "", "", kind as char);
        let checksum: u32 = header.bytes().map(u32::from).sum();
        header.replace_range(148..155, &format!("{checksum:06o}\0"));
        for part in [header.as_bytes(), bytes] {
            archive.extend(part);
            archive.resize(archive.len().next_multiple_of(512), 0);
        }
    }
    archive.extend([0; 1024]);
    archive
}

/// An xz file of one block with one uncompressed chunk, since only the decoder of xz is built in.
/// The dictionary doubles with every second step of `dictionary`, from 4 KB.
pub fn xz(bytes: &[u8], dictionary: u8) -> Vec<u8> {
    let checksum = |bytes: &[u8]| {
        let mut crc = flate2::Crc::new();
        crc.update(bytes);
        crc.sum().to_le_bytes()
    };
    let checked = |bytes: &[u8]| [bytes, &checksum(bytes)].concat();
    let padded = |mut bytes: Vec<u8>| {
        bytes.resize(bytes.len().next_multiple_of(4), 0);
        bytes
    };
    let number = |value: usize| {
        if value < 128 { vec![value as u8] } else { vec![value as u8 | 128, (value >> 7) as u8] }
    };
    let (flags, chunk_size) = ([0, 0], (bytes.len() as u16 - 1).to_be_bytes());
    let block =
        [&checked(&[2, 0, 0x21, 1, dictionary, 0, 0, 0])[..], &[1], &chunk_size, bytes, &[0]].concat();
    let index = checked(&padded([vec![0, 1], number(block.len()), number(bytes.len())].concat()));
    let footer = [&(index.len() as u32 / 4 - 1).to_le_bytes()[..], &flags].concat();
    [&b"\xfd7zXZ\0"[..], &checked(&flags), &padded(block), &index, &checksum(&footer), &footer, b"YZ"]
        .concat()
}
