//! Input without end is refused or streamed, so these tests end only if memory is bounded.

use std::io::{self, Cursor, Read};

use super::{open, read, saving, shown};
use crate::base::input::{Files, Stream};
use crate::formats::text::InputFormat;

/// The same bytes again and again.
struct Endless(Cursor<Vec<u8>>);

impl Read for Endless {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        if self.0.position() == self.0.get_ref().len() as u64 {
            self.0.set_position(0);
        }
        self.0.read(buffer)
    }
}

fn endless(start: &'static str, repeated: &str) -> impl Read + Send + 'static {
    start.as_bytes().chain(Endless(Cursor::new(repeated.repeat(1000).into())))
}

#[test]
fn a_record_without_end_is_refused() {
    let long_word = format!("2\t{}\n", "a".repeat(1000));
    let cases = [
        ("a.xml", "<TEI><text>", "<p>", "nested more than 1000 deep"),
        ("a.xml", "<TEI><text><!--", "tekst ", "larger than 8 MB"),
        ("a.xml", "<TEI><text><s>", &format!("<hi>{long_word}</hi>"), "larger than 8 MB"),
        ("a.xml", "<FoLiA><s>", &format!("<w><t>{long_word}</t></w>"), "larger than 8 MB"),
        ("a.conllu", "", &long_word, "larger than 8 MB"),
        ("a.srt", "", "tekst ", "longer than 8 MB"),
        ("a.csv", "id,tekst\n1,", "tekst ", "longer than 8 MB"),
        ("a.jsonl", "{\"text\": \"", "tekst ", "larger than 8 MB"),
        ("a.jsonl", "{\"text\": [", "1,", "values"),
        ("a.jsonl", "", "geen JSON\n", "given up after 20"),
        ("a.zip", "PK\x03\x04", "tekst ", "over 64 MB"),
    ];
    for (name, start, repeated, expected) in cases {
        let found = shown(open(name, endless(start, repeated), InputFormat::Auto));
        assert!(found.contains(expected), "{name} {start}: {found}");
    }
}

#[test]
fn a_file_without_end_is_streamed() {
    let cases = [
        ("a.html", "", "<p>Ja."),
        ("a.md", "", "Ja.\n\n"),
        ("a.xml", "<TEI><text>", "<p>Ja.</p>"),
        ("a.xml", "<FoLiA>", "<s><t>Ja.</t></s>"),
        ("a.conllu", "", "1\tJa\n2\t.\n\n"),
        ("a.vtt", "", "0:01 --> 0:02\n- Ja.\n\n"),
        ("a.csv", "id,tekst\n", "1,Ja.\n"),
        ("a.json", "[", "{\"text\": \"Ja.\"},\n"),
    ];
    for (name, start, repeated) in cases {
        assert_eq!(
            shown(open(name, endless(start, repeated), InputFormat::Auto).take(2)),
            "Ja . | Ja .",
            "{name}"
        );
    }
}

#[test]
fn a_member_is_read_before_its_end_is_checked() {
    let mut archive = saving::zip(&[("a.txt", "Ja.\n".repeat(50_000).as_bytes())]);
    let table = archive.windows(4).rposition(|bytes| bytes == b"PK\x01\x02").unwrap();
    archive[table + 16] ^= 1;
    let mut member =
        Files::of_stream(Stream::uncompressed("a.zip", Cursor::new(archive))).next().unwrap().unwrap();
    member.reader.read_exact(&mut [0; 100_000]).unwrap();
    assert!(
        io::copy(&mut member.reader, &mut io::sink()).unwrap_err().to_string().contains("wrong checksum")
    );
}

#[test]
fn small_files_that_would_unfold_are_refused() {
    let nested = (0..5).fold(b"Ja.".to_vec(), |bytes, _| saving::zip(&[("a", &bytes)]));
    assert!(shown(read("a", nested)).contains("nested more than 3 deep"));
    assert!(
        shown(read("a", (0..5).fold(b"Ja.".to_vec(), |it, _| saving::gzip(&it))))
            .contains("more than 3 times")
    );
    assert!(shown(read("a", saving::xz(b"Ja.", 38))).contains("cannot decompress"));
    let doubling: String = (1..60).map(|n| format!("<!ENTITY e{n} '&e{0};&e{0};'>", n - 1)).collect();
    let laughs = format!("<!DOCTYPE TEI [<!ENTITY e0 'ha'>{doubling}]><TEI><text>&e1; &e59;</text></TEI>");
    let found = shown(read("a.xml", laughs));
    assert!(found.starts_with("haha") && found.len() < 4000);
}
