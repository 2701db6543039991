//! What each reader takes and leaves.

use std::io::Cursor;

use super::{fields, open, read, saving, shown};
use crate::formats::text::{InputFormat, Sentences};

pub const HTML: &str = r#"<!DOCTYPE html>
<html><head><title>Nieuws</title><script>if (a<b) write("<p>nee</p>")</script><STYLE>p{}</STYLE>
<body><nav><ul><li><a href="/">Thuis</a></ul></nav><h1>Een kop</h1><!-- <p>oud
</p> --><p title="a > b">De kat slaapt op de <b>b</b>ank.<sup><a>[1]</a></sup> Zij drinkt
&eacute;&#233;n kopje &#8364; 3 < 4.<ul><li>opa&#146;s<li>twee<br>Drie</ul><pre><code>x = 1</code></pre>"#;

pub const MARKDOWN: &str = "---\ntitle: Nee\n---\n# Titel\n\nDe **kat** slaapt\nop de [bank](https://example.org) \
    ![foto](a.png)of het [bed][1].[^a] Zo [sic].\n\n```r\nx <- 1\n\ny <- 2\n```\n\n- Zij drinkt _koffie_\n> <b>Ja</b> \
    hoor\n\n| kop | nog |\n|---|---|\n\n<!-- weg -->\n\n[1]: https://example.org\n";

pub const TEI: &str = r#"<?xml version="1.0"?><!DOCTYPE TEI [<!ENTITY wie "de k&#97;t">]>
<TEI xmlns="http://www.tei-c.org/ns/1.0"><teiHeader><p>Nee.</p></teiHeader><text><body><head>Kop</head>
<p>Daar slaapt &wie;<note>Een noot.</note> op de <choice><sic>bnak</sic><corr>bank</corr></choice> in
het <del>huis</del> ca-
<lb break="no"/>f&eacute;.</p><lg><l>Een regel loopt</l><l>door.</l></lg>
<p><s xml:id="s1"><w>Dr</w><pc>.</pc> <w>Bos</w></s><s>Ja. Nee.</s></p></body></text></TEI>"#;

pub const FOLIA: &str = r#"<?xml version="1.0"?><FoLiA xml:id="d"><metadata><meta>Nee</meta></metadata><text>
<p><t>De kat. Slaapt.</t><s xml:id="d.s.1"><t>De kat.</t><w><t>De</t><t class="ocr">Dc</t><pos class="LID"/></w>
<w space="no"><correction><new><t>kat</t></new><original><t>kta</t></original></correction></w><w><t>.</t></w></s>
<s xml:id="d.s.2"><t>Zij <t-style>slaapt</t-style>.</t></s></p><p><t>Ja. Nee.</t></p></text></FoLiA>"#;

pub const CONLLU: &str = "# newdoc\n# sent_id = a|1\n1-2\tzo'n\n1\tzo\n2\t'n\n2.1\tleeg\n\
    3\tkat\t_\t_\t_\t_\t0\troot\t_\tSpaceAfter=No\n4\t.\n\n# sent_id = b\n1\tJa\nfout\n\n1\tNee.\n";

pub const SRT: &str = "1\n00:00:01,000 --> 00:00:03,000\n{\\an8}<i>De kat slaapt</i>\n\n2\n\
    00:00:03,100 --> 00:00:04,000\nsinds...\n\n3\n00:00:04,000 --> 00:00:05,000\n...gisteren om\n12\n\n4\n\
    00:00:05,000 --> 00:00:06,000\n- Waar\n- Hier\n5\n00:00:16,000 --> 00:00:17,000\nLater\n";

pub const VTT: &str = "WEBVTT\nKind: captions\n\nNOTE niet\ndit\n\nSTYLE\n::cue {}\n\nbegin\n\
    00:01.000 --> 00:03.000 align:start\n<v Jan>Jan &amp; An\n\n00:03.000 --> 00:04.000\nslapen.\n[muziek]\n";

pub const WORD: &str = r#"<w:document><w:body><w:p><w:pPr><w:tabs><w:tab/></w:tabs></w:pPr><w:r><w:t>De k</w:t></w:r>
<w:del><w:r><w:delText>weg</w:delText></w:r></w:del><w:ins><w:r><w:t>at</w:t><w:tab/></w:r></w:ins>
<mc:Choice><w:p><w:r><w:t>Kader</w:t></w:r></w:p></mc:Choice><mc:Fallback><w:p><w:t>Kader</w:t></w:p></mc:Fallback>
<w:r><w:instrText>PAGE</w:instrText><w:t>slaapt</w:t></w:r></w:p><w:p><w:t>Ja</w:t></w:p></w:body></w:document>"#;

pub const CSV: &str = "sep=;\nExport, januari;;\n\nid;Tekst;wie\n\
    a;\"Hij zei: \"\"Ja; nee\"\".\nZij\nniet.\";Jan\n;;\nb;Goed, hoor.;\nc;te;veel;cellen\nid;Tekst;wie\n";

pub const JSONL: &str = "{\"id\": 7, \"Text\": \"Zij drinkt \\u00e9\\u00e9n {kopje.\", \"wie\": {\"naam\": [\"A\", \"B\"]}}\n\
    {\"id\": 8, \"Text\": \"af\n\n{\"id\": 9}\n{\"Text\": null}\n{\"Text\": \"Ja.\"}";

pub const JSON: &str = "[\n  {\n    \"text\": \"Ja.\"\n  },\n  {\"text\": \"Nee.\"}\n]\n";

fn keys(sentences: Sentences) -> Vec<String> {
    sentences.flatten().map(|sentence| sentence.key).collect()
}

fn first_metadata(mut sentences: Sentences) -> Vec<String> {
    sentences.next().unwrap().unwrap().metadata.iter().map(ToString::to_string).collect()
}

#[test]
fn html_gives_the_text_of_the_page() {
    let expected =
        "Een kop | De kat slaapt op de bank . | Zij drinkt één kopje € 3 < 4 . | opa’s | twee | Drie";
    assert_eq!(shown(read("a.html", HTML)), expected);
    assert_eq!(shown(read("a.html", &b"<meta charset='iso-8859-15'><p>\xa4 3"[..])), "€ 3");
    assert_eq!(shown(read("a.html", "caf&eacute &amp R&D")), "café & R&D");
    assert_eq!(
        shown(read("a.html", "<p>Ja.<script>\nx")),
        "Ja . | [a.html:2: the file ends inside <script>]"
    );
}

#[test]
fn markdown_gives_its_prose() {
    let expected = "Titel | De kat slaapt op de bank of het bed . | Zo [ sic ] . | Zij drinkt koffie | Ja hoor | kop | nog";
    assert_eq!(shown(read("a.md", MARKDOWN)), expected);
}

#[test]
fn tei_gives_the_edited_text_with_notes_after_their_paragraph() {
    let expected = "Kop | Daar slaapt de kat op de bank in het café . | Een noot . | Een regel loopt door . | Dr . Bos | Ja . Nee .";
    assert_eq!(shown(read("a.xml", TEI)), expected);
    assert_eq!(keys(read("a.xml", TEI)), ["1", "2", "3", "4", "s1", "6"]);
    assert_eq!(
        shown(read("a.xml", "<TEI><text><p>Ja.")),
        "Ja . | [a.xml:1: the file ends inside an element]"
    );
}

#[test]
fn folia_gives_its_finest_level_once() {
    assert_eq!(shown(read("a.xml", FOLIA)), "De kat . | Zij slaapt . | Ja . | Nee .");
    assert_eq!(keys(read("a.xml", FOLIA)), ["d.s.1", "d.s.2", "3", "4"]);
}

#[test]
fn conllu_keeps_its_tokens_ids_and_spaces() {
    let found = shown(read("a.conllu", CONLLU));
    assert!(
        found.starts_with("zo 'n kat . | [a.conllu:12: expected") && found.ends_with("] | Nee."),
        "{found}"
    );
    assert_eq!(keys(read("a.conllu", CONLLU)), ["a_1", "2"]);
    let tokens = read("a.conllu", CONLLU).next().unwrap().unwrap().tokens;
    assert!(tokens.into_iter().map(|token| token.offsets.unwrap()).eq([0..2, 3..5, 6..9, 9..10]));
}

#[test]
fn a_sentence_crosses_cues_but_not_speakers_or_silences() {
    assert_eq!(shown(read("a.srt", SRT)), "De kat slaapt sinds gisteren om 12 | Waar | Hier | Later");
    assert_eq!(shown(read("a.vtt", VTT)), "Jan & An slapen . | [ muziek ]");
    let rolling = "WEBVTT\n\n0:01 --> 0:02\nde<0:01.5><c> kat</c>\n\n0:02 --> 0:03\nde kat\nslaapt\n";
    assert_eq!(shown(read("a.vtt", rolling)), "de kat slaapt");
    assert!(shown(read("a.srt", "Gewone tekst.")).contains("not subtitles"));
}

#[test]
fn word_gives_its_text_with_changes_accepted() {
    let notes = b"<w:footnotes><w:p><w:t>Noot</w:t></w:p></w:footnotes>";
    let file = saving::zip(&[("word/footnotes.xml", notes), ("word/document.xml", WORD.as_bytes())]);
    assert_eq!(shown(read("a.docx", file)), "De kat slaapt | Kader | Ja | Noot");
    assert!(shown(read("a.docx", "Ja.")).contains("not a Word document"));
}

#[test]
fn a_table_may_have_titles_empty_rows_and_line_breaks_in_cells() {
    let found = shown(read("a.csv", CSV));
    let expected =
        "Hij zei : \" Ja ; nee \" . | Zij niet . | Goed , hoor . | [a.csv:10: 4 cells for 3 columns";
    assert!(found.starts_with(expected) && found.ends_with("quotes]"), "{found}");
    assert_eq!(keys(read("a.csv", CSV).with_fields(fields(None, Some("ID")))), ["a.1", "a.2", "b"]);
    assert_eq!(first_metadata(read("a.csv", CSV)), ["##META text id = a", "##META text wie = Jan"]);
    assert_eq!(shown(read("a.csv", "tekst\nJa, hoor.\n\"Nee, zeg.\"\n")), "Ja , hoor . | Nee , zeg .");
}

#[test]
fn quotation_marks_in_an_unquoted_table_are_text() {
    let table = "id\tzin\n1\t\"Kom je?\" vroeg ze.\n2\t\"Ga weg.\n3\tNu.\"\n";
    assert_eq!(shown(read("a.tsv", table)), "\" Kom je ? \" vroeg ze . | \" Ga weg . | Nu . \"");
}

#[test]
fn a_doubtful_text_column_is_never_guessed() {
    let table = "nr,soort,bericht\n1,tekst,Ja.\n";
    assert!(shown(read("a.csv", table)).contains("Choose `nr`, `soort` or `bericht` with --text-field"));
    assert!(shown(read("a.csv", "text,zin\na,b")).contains("Choose `text` or `zin` with"));
    let with = |table: &str, text, key| shown(read("a.csv", table).with_fields(fields(Some(text), key)));
    assert_eq!(with(table, "bericht", None), "Ja .");
    assert!(with(table, "brief", None).contains("no column is called `brief`"));
    assert!(with(table, "bericht", Some("id")).contains("--key-field can be `nr`"));
    assert_eq!(with("1\tJa, ja, ja.\n2\tNee.\n", "2", Some("1")), "Ja , ja , ja . | Nee .");
    assert!(shown(read("a.jsonl", "{\"body\": \"Ja.\", \"id\": 1}")).contains("Choose `body` or `id`"));
}

#[test]
fn a_faulty_line_of_json_costs_only_itself() {
    let expected = "Zij drinkt één { kopje . | [a.jsonl:2: faulty JSON: the line ends inside an object] \
        | [a.jsonl:4: this object has no `Text`] | Ja .";
    assert_eq!(shown(read("a.jsonl", JSONL)), expected);
    assert_eq!(keys(read("a.jsonl", JSONL).with_fields(fields(None, Some("id")))), ["7", "2"]);
    let metadata = ["##META int id = 7", "##META text wie.naam = A", "##META text wie.naam = B"];
    assert_eq!(first_metadata(read("a.jsonl", JSONL)), metadata);
    assert_eq!(shown(read("input", JSON)), "Ja . | Nee .");
}

#[test]
fn colour_codes_and_padding_are_no_text() {
    let coloured = "De \x1b[1;32mkat\x1b[0m slaapt.\0\0\n";
    assert_eq!(shown(read("a.txt", coloured)), "De kat slaapt .");
    assert_eq!(read("a.txt", coloured).next().unwrap().unwrap().tokens[1].offsets, Some(10..13));
    assert_eq!(shown(read("a.jsonl", serde_json::json!({"text": coloured}).to_string())), "De kat slaapt .");
}

#[test]
fn a_named_format_overrules_name_and_content() {
    let read_as = |name, format| shown(open(name, Cursor::new("<p>Ja</p>"), format));
    assert!(read_as("a.html", InputFormat::Text).starts_with("< p"));
    assert_eq!(read_as("a.csv", InputFormat::Html), "Ja");
}

#[test]
fn text_that_only_resembles_a_format_stays_text_and_other_xml_is_refused() {
    for text in ["<jan> hallo", "woord, zin, tekst", "12\nDe kat.", "[lacht] Ja.", "{zo} Ja.", "# a = b\nJa."]
    {
        assert_eq!(shown(read("input", text)), shown(open("input", Cursor::new(text), InputFormat::Text)));
    }
    assert!(shown(read("a.xml", "<krant>Ja.</krant>")).contains("XML of an unknown kind (<krant>)"));
    assert!(shown(read("a.xml", "<alpino_ds></alpino_ds>")).contains("these are trees"));
}

#[test]
fn an_archive_gives_its_files_without_clutter() {
    let long_name = format!("map/{}.md", "x".repeat(120));
    let archive = saving::tar(&[
        ("./map/", b'5', b""),
        ("./map/Thumbs.db", b'0', b"Nee."),
        ("././@LongLink", b'L', long_name.as_bytes()),
        ("map/xxx", b'0', b"*Een*"),
        ("pax", b'x', b"18 path=map/b.htm\n"),
        ("b", b'0', b"<i>Twee</i>"),
        ("map/c.txt~", b'0', b"Nee."),
        ("map/d.xz", b'0', saving::REAL_XZ),
    ]);
    assert_eq!(shown(read("a.tar", archive.clone())), "Een | Twee | Ja , ja , ja , ja , ja , ja , ja , ja .");
    assert_eq!(keys(read("a.tar", archive.clone()))[1], "map.b.1");
    assert!(shown(read("a.tar", &archive[..5000])).ends_with("cut short]"));
}
