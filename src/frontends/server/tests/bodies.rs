//! The ways in which clients send their text.

use super::*;
use crate::base::testing::fuzz;
use crate::formats::text::InputKind;
use crate::frontends::server::request::Request;
use crate::frontends::server::{body, submission};

const FORM: &str = "application/x-www-form-urlencoded";
const MULTIPART: &str = "multipart/form-data; boundary=\"grens\"";

/// Each sentence as `key|tokens`, or else the status and the message.
fn read_as(query: &str, content_type: &str, body: impl AsRef<[u8]>) -> String {
    let header = format!("Content-Type: {content_type}\r\n");
    let (status, answer) = post_with(*SHARED, &format!("/parse?format=json{query}"), &header, body);
    let json: Value = serde_json::from_str(&answer).unwrap();
    let Some(sentences) = json["sentences"].as_array() else { return format!("{status} {}", json["error"]) };
    let line = |sentence: &Value| {
        let words =
            sentence["tokens"].as_array().unwrap().iter().map(|token| token["word"].as_str().unwrap());
        format!("{}|{}", sentence["key"].as_str().unwrap(), words.collect::<Vec<_>>().join(" "))
    };
    sentences.iter().map(line).collect::<Vec<_>>().join(" ⏎ ")
}

/// A form of parts, each with what follows `form-data; ` in its headers, and its value.
fn multipart(parts: &[(&str, &[u8])]) -> Vec<u8> {
    let part = |(headers, value): &(&str, &[u8])| {
        [format!("--grens\r\nContent-Disposition: form-data; {headers}\r\n\r\n").as_bytes(), value, b"\r\n"]
            .concat()
    };
    parts.iter().flat_map(part).chain(*b"--grens--\r\n").collect()
}

#[test]
fn json_gives_its_text_and_its_parameters() {
    assert_eq!(
        read_as("", "application/json", r#"{"id": 7, "text": "Het caf\u00e9 sluit."}"#),
        "1|Het café sluit ."
    );
    assert_eq!(read_as("", "application/json", r#"{"text": "Ja. Nee.", "input": "lines"}"#), "1|Ja . Nee .");
    assert_eq!(read_as("", FORM, r#"{"text": "Ja."}"#), "1|Ja .");
    for faulty in [r#"{"text": "Ja."#, r#"{"tekst": "Ja."}"#, r#"{"text": 3}"#, r#"["Ja."]"#] {
        let answer = read_as("", "application/json", faulty);
        assert!(answer.starts_with("400") && answer.contains("text"), "{answer}");
    }
}

#[test]
fn a_form_gives_its_text_field() {
    assert_eq!(read_as("", FORM, "knop=ok&text=Het+caf%C3%A9%20sluit.&input=lines"), "1|Het café sluit .");
    assert_eq!(read_as("", FORM, "text=Jan & Piet: 5% erbij"), "1|Jan & Piet : 5% erbij");
    assert!(read_as("", FORM, "tekst=Het+regent").starts_with("400"));
    let no_file_chosen = multipart(&[("name=\"text\"", b"Ja."), ("name=\"file\"; filename=\"\"", b"")]);
    assert_eq!(read_as("", MULTIPART, no_file_chosen), "1|Ja .");
}

#[test]
fn a_bare_body_stays_plain_text_whatever_curl_calls_it() {
    assert_eq!(read_as("", FORM, "C++ kost 10%25 bij V&D"), "1|C++ kost 10%25 bij V&D");
    assert_eq!(read_as("", FORM, "x=1+2 is waar"), "1|x=1+2 is waar");
    assert_eq!(read_as("", FORM, "{Ja}"), "1|{ Ja }");
    assert_eq!(read_as("", "text/plain", "text=Ja"), "1|text=Ja");
}

#[test]
fn uploaded_files_are_read_as_files_are() {
    let file = ("name=\"f\"; filename=\"a;b.txt\"", &b"Het caf\xe9 sluit.\r\n--grensgeval\r\n"[..]);
    assert_eq!(read_as("", MULTIPART, multipart(&[file])), "1|Het café sluit . ⏎ 2|-- grensgeval");
    let two = multipart(&[("name=f; filename=a.txt", b"Ja."), ("name=f; filename=b.txt", b"Nee.")]);
    assert_eq!(read_as("", MULTIPART, &two), "1.1|Ja . ⏎ 2.1|Nee .");
    assert!(read_as("", MULTIPART, &two[..two.len() - 12]).contains("closing boundary"));
    assert!(read_as("", "multipart/form-data", two).contains("no boundary"));
    let answer = read_as("", MULTIPART, multipart(&[("name=f; filename=a.pdf", b"%PDF-1.7\n")]));
    assert!(answer.starts_with("400 \"a.pdf: ") && answer.contains("PDF"), "{answer}");
}

#[test]
fn an_upload_is_read_in_its_own_format_and_never_unpacked_without_a_limit() {
    let upload = |name: &str, bytes: &[u8]| {
        read_as("", MULTIPART, multipart(&[(&format!("name=f; filename={name}"), bytes)]))
    };
    let word_document = |text: &str| {
        let mut zip = zip::ZipWriter::new(std::io::Cursor::new(Vec::new()));
        zip.start_file("word/document.xml", zip::write::SimpleFileOptions::default()).unwrap();
        let namespace = "http://schemas.openxmlformats.org/wordprocessingml/2006/main";
        let body = format!("<w:body><w:p><w:r><w:t>{text}</w:t></w:r></w:p></w:body>");
        write!(zip, r#"<w:document xmlns:w="{namespace}">{body}</w:document>"#).unwrap();
        zip.finish().unwrap().into_inner()
    };
    assert_eq!(upload("a.html", b"<p>Het <b>caf&eacute;</b> sluit.</p>"), "1|Het café sluit .");
    assert_eq!(upload("a.docx", &word_document("Het regent.")), "1|Het regent .");
    assert!(upload("a.docx", &word_document(&"Ja. ".repeat(5000))).contains("unpacked, it exceeds"));
    assert!(upload("a.txt.zst", &zstd::encode_all(&b"Ja."[..], 0).unwrap()).contains("compressed"));
}

#[test]
fn a_named_charset_is_obeyed() {
    assert_eq!(read_as("", "text/plain; Charset=\"macintosh\"", b"caf\x8e"), "1|café");
    assert_eq!(read_as("", "text/plain;charset=iso-8859-15", b"5 \xa4"), "1|5 €");
    assert_eq!(read_as("", "text/plain; charset=utf-16be", b"\0J\0a"), "1|Ja");
    assert_eq!(read_as("&charset=macintosh", FORM, "text=caf%8E"), "1|café");
    assert_eq!(read_as("", "application/json; charset=macintosh", b"{\"text\": \"caf\x8e\"}"), "1|café");
    let part = ("name=text\r\nContent-Type: text/plain; charset=macintosh", &b"caf\x8e"[..]);
    assert_eq!(read_as("", MULTIPART, multipart(&[part])), "1|café");
    assert!(read_as("", "text/plain; charset=utf-8", b"caf\xe9").contains("not UTF-8"));
    assert!(read_as("", "text/plain; charset=klingon", "Ja").starts_with("415"));
}

#[test]
fn fuzz_requests() {
    const MOST_BYTES: usize = 4000;
    let whole = |content_type: &str, body: &[u8]| {
        let head =
            format!("POST /parse?input=lines HTTP/1.1\r\nHost: [::1]:80\r\nContent-Type: {content_type}\r\n");
        [head.as_bytes(), b"\r\n", body].concat()
    };
    let samples = [
        whole(FORM, b"text=caf%C3%A9+open&input=tokens"),
        whole("application/json; charset=utf-8", br#"{"text": "Ja.", "input": "text"}"#),
        whole(MULTIPART, &multipart(&[("name=f; filename=\"a.txt\"", b"Ja."), ("name=text", b"Nee.")])),
        b"POST http://localhost/parse HTTP/1.1\r\nTransfer-Encoding: chunked\r\n\r\n3;a=b\r\nJa.\r\n0\r\nA: b\r\n\r\n".to_vec(),
    ];
    let words =
        ["\r\n", "--grens", "--", "%", "&", "=", "\"", ";", "ffffffffffffffff", "Content-Length: 3\r\n"];
    fuzz(&samples.each_ref().map(Vec::as_slice), &words, |mut bytes| {
        let Ok(request) = Request::read(&mut bytes) else { return };
        let _ = Access::default().check_host(&request);
        // All that follows the head counts as a body, so that a mutation need not keep a length right.
        if let Ok((uploads, _)) = submission::read(&request, bytes.to_vec(), &["input"]) {
            assert!(uploads.iter().all(|upload| upload.bytes.len() <= 3 * bytes.len()));
            let _ = body::sentences(uploads, InputKind::Text, &Tokenizer::default(), MOST_BYTES);
        }
        let body = request.framing(MOST_BYTES).and_then(|framing| framing.read_body(&mut bytes, MOST_BYTES));
        assert!(body.is_err() || body.is_ok_and(|body| body.len() <= MOST_BYTES));
    });
}
