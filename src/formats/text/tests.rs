use std::io::Write;
use std::path::PathBuf;

use super::*;
use crate::Result;
use crate::base::input::decode::decode;
use crate::base::sentence::{Annotation, AnnotationKind, MAX_TOKENS, Sentence};
use crate::base::testing::fuzz;
use crate::dutch::tokenizer::Tokenizer;

fn joined(sentences: &[Sentence]) -> String {
    sentences
        .iter()
        .map(|sentence| sentence.forms().collect::<Vec<_>>().join(" "))
        .collect::<Vec<_>>()
        .join(" ⏎ ")
}

/// Reads files with these names and contents from one folder.
fn read_files(files: &[(&str, &[u8])], kind: InputKind, encoding: Option<&str>) -> Vec<Result<Sentence>> {
    let folder = tempfile::tempdir().unwrap();
    for (name, bytes) in files {
        let path = folder.path().join(name);
        std::fs::create_dir_all(path.parent().unwrap()).unwrap();
        std::fs::write(path, bytes).unwrap();
    }
    let encoding = encoding.map(|name| name.parse().unwrap());
    Sentences::open(&[PathBuf::from(folder.path())], kind, encoding, Tokenizer::default()).unwrap().collect()
}

fn read(bytes: &[u8], kind: InputKind) -> Vec<Sentence> {
    read_files(&[("a.txt", bytes)], kind, None).into_iter().map(Result::unwrap).collect()
}

fn zipped(name: &str, bytes: &[u8]) -> Vec<u8> {
    let mut zip = zip::ZipWriter::new(std::io::Cursor::new(Vec::new()));
    zip.start_file(name, zip::write::SimpleFileOptions::default()).unwrap();
    zip.write_all(bytes).unwrap();
    zip.finish().unwrap().into_inner()
}

const CLEAN: &str = "Het café kost € 3.\nZe zei ‘één’.\n";

fn saved_forms() -> Vec<Vec<u8>> {
    let utf16 = |text: &str, bytes: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(bytes).collect();
    let marked = format!("\u{feff}{CLEAN}");
    let mut gzip = flate2::write::GzEncoder::new(Vec::new(), Default::default());
    gzip.write_all(CLEAN.as_bytes()).unwrap();
    vec![
        utf16(&marked, u16::to_le_bytes),
        utf16(&marked, u16::to_be_bytes),
        utf16(CLEAN, u16::to_le_bytes),
        marked.into(),
        encoding_rs::WINDOWS_1252.encode(CLEAN).0.into(),
        [&CLEAN.as_bytes()[..22], &encoding_rs::WINDOWS_1252.encode(&CLEAN[22..]).0].concat(),
        CLEAN.replace('\n', "\r\n").into(),
        CLEAN.replace('\n', "\r").into(),
        CLEAN.replace('é', "e\u{301}").into(),
        CLEAN.replace(' ', "\u{a0}").into(),
        CLEAN.replace("ca", "ca\u{ad}").replace(' ', " \u{200b}").into(),
        gzip.finish().unwrap(),
        zstd::encode_all(CLEAN.as_bytes(), 0).unwrap(),
    ]
}

#[test]
fn every_saved_form_reads_as_the_clean_file() {
    for bytes in saved_forms() {
        assert_eq!(decode("a", bytes).unwrap(), CLEAN);
    }
    let blank_first: Vec<u8> = "\nJa".encode_utf16().flat_map(u16::to_le_bytes).collect();
    assert_eq!(decode("a", blank_first).unwrap(), "\nJa\n");
    let spaced = CLEAN.replace(' ', "\t").replace('\n', " \n\n").into();
    for bytes in saved_forms().into_iter().chain([spaced, zipped("b.txt", CLEAN.as_bytes())]) {
        for kind in [InputKind::Text, InputKind::Lines, InputKind::Tokens] {
            assert_eq!(joined(&read(&bytes, kind)), joined(&read(CLEAN.as_bytes(), kind)));
        }
    }
}

#[test]
fn a_named_encoding_is_obeyed() {
    let read = |encoding| read_files(&[("a", b"ja\ncaf\x8e")], InputKind::Lines, Some(encoding)).remove(1);
    assert_eq!(read("macintosh").unwrap().tokens[0].form, "café");
    assert!(read("utf-8").unwrap_err().to_string().ends_with("a:2: this line is not UTF-8"));
}

#[test]
fn a_binary_file_is_named_and_the_next_file_read() {
    let noise: Vec<u8> = (0..=255).collect();
    let files: [(&[u8], &str); 4] = [
        (b"%PDF-1.7\n", "PDF"),
        (&zipped("xl/workbook.xml", b""), "Excel"),
        (&noise, "binary"),
        (b"\x1f\x8b\x08", "/a: "),
    ];
    for (bytes, kind) in files {
        let results = read_files(&[("a", bytes), ("b", b"Ja.")], InputKind::Text, None);
        assert!(
            matches!(&results[..], [Err(error), Ok(_)] if error.to_string().contains(kind)),
            "{results:?}"
        );
    }
}

#[test]
fn files_come_in_natural_order_with_keys_of_their_own() {
    let names = ["10.txt", "2.md", "2.txt", ".hidden", "sub/2.txt"];
    let sentences = read_files(&names.map(|name| (name, &b"Ja."[..])), InputKind::Text, None);
    assert!(
        sentences.into_iter().map(|sentence| sentence.unwrap().key).eq(["2.1", "2~2.1", "10.1", "sub.2.1"])
    );
}

#[test]
fn offsets_count_the_characters_of_the_source() {
    let text = "Ee\u{301}n  ka\u{ad}t\r\nslaapt.";
    for sentence in
        [read(text.as_bytes(), InputKind::Text).remove(0), Tokenizer::default().sentences(text).remove(0)]
    {
        assert!(sentence.tokens.into_iter().map(|token| token.offsets.unwrap()).eq([
            0..4,
            6..10,
            12..18,
            18..19
        ]));
    }
}

#[test]
fn token_lines_have_keys_comments_and_escapes() {
    let sentences = read(b"% comment\nk|a | b\n\n\\% \\[ \\\\] x[\n|c\n[ d\n", InputKind::Tokens);
    assert!(sentences.iter().map(|sentence| &sentence.key).eq(["k", "2", "3", "4"]));
    assert_eq!(joined(&sentences), "a | b ⏎ % [ \\] x[ ⏎ c ⏎ [ d");
}

#[test]
fn annotations_take_no_positions() {
    let (sentence, fault) = read_tokens("1", "[ @np de [ @alt kat kta ] ] [ slaapt ]");
    assert_eq!((joined(std::slice::from_ref(&sentence)).as_str(), fault), ("de kta slaapt", None));
    let expected = [
        (1..2, AnnotationKind::Alternative("kat".into())),
        (0..2, AnnotationKind::Constituent(Some("np".into()))),
        (2..3, AnnotationKind::Constituent(None)),
    ];
    assert_eq!(sentence.annotations, expected.map(|(span, kind)| Annotation { span, kind }));
    assert!(
        ["a ]", "[ ] a", "[ @alt ]", "[ @phantom a b ]"]
            .iter()
            .all(|line| read_tokens("1", line).1.is_some())
    );
}

#[test]
fn a_metadata_block_overrides_repeats_and_removes() {
    let text = "##META text wie = Jan\n##META int jaar = 1\nEen\n##META text wie = An\n##META text wie = Bo\ntwee\n##META text wie =\ndrie";
    let values = |sentence: Sentence| {
        sentence.metadata.into_iter().map(|meta| meta.value).collect::<Vec<_>>().join(",")
    };
    assert!(read(text.as_bytes(), InputKind::Text).into_iter().map(values).eq(["Jan,1", "1,An,Bo", "1"]));
}

#[test]
fn endless_lines_and_sentences_are_split_without_loss() {
    let sentences = read("De kat slaapt. ".repeat(80_000).as_bytes(), InputKind::Text);
    assert!(sentences.len() == 80_000 && sentences.iter().all(|sentence| sentence.tokens.len() == 4));
    let lengths: Vec<usize> =
        read("ja, ".repeat(1500).as_bytes(), InputKind::Text).iter().map(|it| it.tokens.len()).collect();
    assert!(lengths.iter().sum::<usize>() == 3000 && lengths.iter().all(|&length| length <= MAX_TOKENS));
}

const FRAGMENTS: [&str; 36] = [
    " ", " ", "\n", "\r\n", ".", "...", ",", "?", "'", "’", "\"", "(", ")", "-", "-ie", "s", "Hans", "De",
    "kat", "dr", "J", "1", "78", "enz", "www.", "é", "\u{301}", "\u{ad}", "\u{200d}", "👍", "🇳", ":", "[ ",
    " ]", "@skip ", "|",
];

#[test]
fn fuzz_token_lines() {
    fuzz(&[b"k|[ @np de [ @alt kat kta ] ] \\[ [ @folia a B c ]"], &FRAGMENTS, |bytes| {
        let (sentence, _) = read_tokens("1", &String::from_utf8_lossy(bytes));
        assert!(
            sentence.annotations.iter().all(|it| !it.span.is_empty() && it.span.end <= sentence.tokens.len())
        );
    });
}

#[test]
fn fuzz_decoder() {
    let samples = saved_forms();
    fuzz(&samples.iter().map(Vec::as_slice).collect::<Vec<_>>(), &FRAGMENTS, |bytes| {
        match decode("a", bytes.to_vec()) {
            Ok(text) => assert!(!text.contains(['\r', '\u{feff}'])),
            Err(error) => assert!(error.to_string().starts_with("a:")),
        }
    });
}
