//! The readers through files as users have them.

mod formats;
mod limits;
mod saving;

use std::io::{Cursor, Read};

use proptest::prelude::*;

use self::saving::{ENCODINGS, FORMATS, PACKINGS};
use crate::Result;
use crate::base::input::{Files, Stream};
use crate::base::sentence::Sentence;
use crate::base::testing::{fuzz, seeded};
use crate::dutch::tokenizer::Tokenizer;
use crate::formats::text::{Fields, InputFormat, Sentences};

fn open(name: &str, bytes: impl Read + Send + 'static, format: InputFormat) -> Sentences {
    Sentences::of_files(
        Files::of_stream(Stream::uncompressed(name, bytes)),
        format,
        None,
        Tokenizer::default(),
    )
}

fn read(name: &str, bytes: impl Into<Vec<u8>>) -> Sentences {
    open(name, Cursor::new(bytes.into()), InputFormat::Auto)
}

fn fields(text: Option<&str>, key: Option<&str>) -> Fields {
    Fields { text: text.map(String::from), key: key.map(String::from) }
}

fn words(sentence: &Sentence) -> String {
    sentence.forms().collect::<Vec<_>>().join(" ")
}

/// The sentences with a bar between them, and errors in their place.
fn shown(sentences: impl Iterator<Item = Result<Sentence>>) -> String {
    let show =
        |sentence: Result<Sentence>| sentence.map_or_else(|error| format!("[{error}]"), |it| words(&it));
    sentences.map(show).collect::<Vec<_>>().join(" | ")
}

/// Words that some format must escape, or that some encoding has its own bytes for.
const WORDS: [&str; 16] = [
    "kat",
    "slaapt",
    "café",
    "één",
    "ruïne",
    "opa's",
    "oma’s",
    "R&D",
    "€ 3,50",
    "13-jarige",
    "ja,",
    "nee;",
    "\"zo\"",
    "(bijna)",
    "5 < 6",
    "en/of",
];

fn sentence() -> impl Strategy<Value = String> {
    let middle = prop::collection::vec(prop::sample::select(&WORDS[..]), 1..8);
    let end = prop::sample::select(&["niet.", "toch?", "wel!"][..]);
    (middle, end).prop_map(|(middle, end)| format!("De {} {end}", middle.join(" ")))
}

proptest! {
    #![proptest_config(seeded(4))]

    #[test]
    fn every_format_encoding_and_compression_gives_the_same_tokens(texts in prop::collection::vec(sentence(), 1..5)) {
        let expected: Vec<String> = texts.iter().map(|text| words(&Tokenizer::default().sentence("", text))).collect();
        for (extension, save) in FORMATS {
            for (encoding, encode) in ENCODINGS {
                for (suffix, pack) in PACKINGS {
                    let name = format!("a.{extension}");
                    let file = pack(&name, &saving::in_container(extension, encode(&save(&texts))));
                    let found = shown(read(&(name.clone() + suffix), file));
                    prop_assert_eq!(found, expected.join(" | "), "{}{} in {}", name, suffix, encoding);
                }
            }
        }
    }
}

#[test]
fn every_format_is_known_by_its_content_alone() {
    let texts = ["De kat slaapt.".to_owned(), "Zij drinkt één kopje.".to_owned()];
    for (extension, save) in FORMATS {
        let file = saving::in_container(extension, save(&texts).into_bytes());
        assert_eq!(shown(read("input", file)), "De kat slaapt . | Zij drinkt één kopje .", "{extension}");
    }
}

/// No input panics, every error names the file, and every token can be written on a `key|tokens` line.
fn fuzz_reader(name: &str, samples: &[Vec<u8>], inserted: &[&str]) {
    fuzz(&samples.iter().map(Vec::as_slice).collect::<Vec<_>>(), inserted, |bytes| {
        for sentence in read(name, bytes) {
            match sentence {
                Ok(sentence) => {
                    assert!(!sentence.tokens.is_empty() && !sentence.key.contains(['|', '\n']));
                    assert!(
                        sentence.forms().all(|form| !form.is_empty() && !form.contains(char::is_whitespace))
                    );
                }
                Err(error) => assert!(error.to_string().starts_with(name), "{error}"),
            }
        }
    });
}

/// A test for each format, on the samples of [`formats`].
macro_rules! fuzz_tests {
    ($($test:ident: $name:literal, $samples:expr, $inserted:expr;)+) => {$(
        #[test]
        fn $test() {
            fuzz_reader($name, &$samples.map(|sample| sample.as_bytes().to_vec()), &$inserted);
        }
    )+};
}

fuzz_tests! {
    fuzz_html: "a.html", [formats::HTML], ["<!--", "-->", "<script>", "</", "<nav>", "</nav>", "='", "&#", "é", "<pre>"];
    fuzz_markdown: "a.md", [formats::MARKDOWN], ["```", "\n\n", "![", "](", "> ", "<!--", "|", "*", "[^", "\t", "é"];
    fuzz_tei: "a.xml", [formats::TEI], ["<s>", "</s>", "<note>", "</note>", "<w>", "</w>", "<lb break='no'/>", "&a;"];
    fuzz_folia: "a.xml", [formats::FOLIA], ["<s>", "</s>", "<w>", "</w>", "<t>", "</t>", "<new>", "</new>", "<s/>"];
    fuzz_conllu: "a.conllu", [formats::CONLLU], ["\t", "\n", "1", "-", "# sent_id", " ", "\u{200b}"];
    fuzz_subtitles: "a.srt", [formats::SRT, formats::VTT], ["-->", "\n\n", "<", ">", "{\\", "}", "...", "-", "é"];
    fuzz_table: "a.csv", [formats::CSV, "id\tzin\n1\t\"Ja\", zei hij.\n"], ["\"", ";", "\t", ",", "\n", "tekst", "é"];
    fuzz_json: "a.jsonl", [formats::JSONL, formats::JSON], ["{", "}", "[", "\"", "\\", "\n", "\"text\":", "null"];
}

#[test]
fn fuzz_word() {
    let inserted = ["<w:p>", "</w:p>", "<w:t>", "</w:t>", "<w:br/>", "<w:del>", "&#"];
    fuzz(&[formats::WORD.as_bytes()], &inserted, |xml| {
        let stream =
            Stream { is_word_document: true, ..Stream::uncompressed("a.docx", Cursor::new(xml.to_vec())) };
        let sentences =
            Sentences::of_files(Files::of_stream(stream), InputFormat::Auto, None, Tokenizer::default());
        assert!(sentences.filter_map(Result::err).all(|error| error.to_string().starts_with("a.docx")));
    });
}

#[test]
fn fuzz_compressions_and_archives() {
    let mut samples = PACKINGS.map(|(_, pack)| pack("b.txt", b"De kat slaapt. De kat slaapt.\n")).to_vec();
    samples.extend([saving::REAL_XZ.to_vec(), saving::in_container("docx", formats::WORD.into())]);
    fuzz_reader("a", &samples, &["PK\x03\x04", "ustar", "x", "L", "7777777"]);
}
