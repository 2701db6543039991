use std::io::Write;

use super::*;
use crate::Result;
use crate::base::testing::fuzz;
use crate::base::tree::{ParserInfo, Tree};
use crate::formats::output::Format;

const SAMPLE: &str = r#"<?xml version="1.0" encoding="UTF-8"?>
<alpino_ds version="1.15">
  <metadata>
    <meta type="text" name="wie" value="A &amp; B"/>
    <meta type="float" name="confidence" value="0.875"/>
  </metadata>
  <parser cats="1" skips="0"/>
  <node begin="0" cat="top" end="3" id="0" rel="top">
    <node begin="0" cat="smain" end="3" id="1" rel="--">
      <node begin="0" end="1" id="2" index="1" rel="su" root="Jan" word="Jan"/>
      <node begin="1" end="2" id="3" lemma="willen" postag="WW(pv,tgw,ev)" pt="ww" pvagr="ev" pvtijd="tgw" rel="hd" word="wil" wvorm="pv"/>
      <node begin="0" cat="inf" end="3" id="4" rel="vc">
        <node begin="0" end="1" id="5" index="1" rel="su"/>
        <node begin="2" end="3" id="6" rel="hd" word="eten"/>
      </node>
    </node>
  </node>
  <sentence sentid="k">Jan wil eten</sentence>
  <comments>
    <comment>1 &lt; 2</comment>
  </comments>
</alpino_ds>
"#;

fn read_files(files: &[(&str, &[u8])], name: &str) -> Result<Vec<Tree>> {
    let folder = tempfile::tempdir().unwrap();
    files.iter().for_each(|(name, bytes)| std::fs::write(folder.path().join(name), bytes).unwrap());
    read_trees(&folder.path().join(name))
}

fn read(xml: &str) -> Result<Vec<Tree>> {
    read_files(&[("a.xml", xml.as_bytes())], "a.xml")
}

fn keys(trees: Result<Vec<Tree>>) -> Vec<String> {
    trees.unwrap().into_iter().map(|tree| tree.key).collect()
}

#[test]
fn a_document_is_written_as_it_was_read() {
    let tree = read(SAMPLE).unwrap().remove(0);
    assert_eq!(tree.parser, Some(ParserInfo { cats: 1, confidence: Some(0.875), ..ParserInfo::default() }));
    assert_eq!(Format::Xml.render(&tree), SAMPLE);
}

#[test]
fn the_content_may_stand_at_a_later_occurrence_of_an_index() {
    let swapped =
        SAMPLE.replace(r#" root="Jan" word="Jan""#, "").replace(r#"id="5""#, r#"root="Jan" word="Jan""#);
    assert_eq!(Format::Xml.render(&read(&swapped).unwrap()[0]), SAMPLE);
}

#[test]
fn a_fault_is_reported_with_its_line() {
    let faults = [
        (r#"begin="2""#, r#"begin="99999999999""#, "36: no word begins at position 2"),
        (r#"begin="2""#, r#"begin="1""#, "36: two words begin at position 1"),
        (r#"begin="2""#, r#"begin="x""#, "36: a word without a number"),
        (r#"id="5" index="1""#, r#"index="2""#, "35: an empty node"),
        (r#"id="6""#, r#"index="1""#, "36: a second node with content"),
        (r#"id="6" rel="hd""#, "", "36: a node without `rel`"),
        (r#"word="eten""#, r#"word="a & b""#, "36: faulty attribute"),
        (r#"cat="top""#, "", "30: the outer node must have"),
        ("</metadata>", "</meta>", "28: faulty XML"),
        ("</alpino_ds>", "", "24: the file ends inside"),
    ];
    for (old, new, expected) in faults {
        let message = read(&(SAMPLE.to_owned() + &SAMPLE.replace(old, new))).unwrap_err().to_string();
        assert!(message.contains(&format!("a.xml:{expected}")), "{message}");
    }
    assert!(read("Gewone tekst.").unwrap_err().to_string().contains("not a treebank"));
}

#[test]
fn cycles_and_endless_nesting_are_refused() {
    let cycle = SAMPLE.replace(r#"id="5" index="1""#, r#"index="2""#).replace(r#"id="4""#, r#"index="2""#);
    assert!(
        read(&cycle).unwrap_err().to_string().contains("a.xml:12: co-indexing puts this node inside itself")
    );
    let nested = format!("<alpino_ds>{}</alpino_ds>", "<node rel='mod' cat='top'>".repeat(100_000));
    let link = |index: usize| {
        format!("<node rel='mod' index='{index}'><node rel='mod' index='{}'/></node>", index + 1)
    };
    let chained =
        format!("<alpino_ds><node cat='top'>{}</node></alpino_ds>", (0..5000).map(link).collect::<String>());
    assert!(
        [nested, chained]
            .iter()
            .all(|xml| read(xml).unwrap_err().to_string().contains("more than 1000 deep"))
    );
}

#[test]
fn a_tree_without_a_sentid_is_named_after_its_file() {
    let xml = SAMPLE.replace(r#" sentid="k""#, "");
    assert_eq!(
        keys(read_files(&[("10.xml", xml.as_bytes()), ("9.xml", xml.as_bytes()), ("notes.txt", b"x")], "")),
        ["9", "10"]
    );
    assert_eq!(keys(read(&xml.repeat(2).replace('\n', ""))), ["a", "a.2"]);
}

#[test]
fn a_compact_corpus_takes_its_keys_from_the_index() {
    let mut data = flate2::write::GzEncoder::new(Vec::new(), Default::default());
    data.write_all(SAMPLE.replace(r#" sentid="k""#, "").repeat(2).as_bytes()).unwrap();
    let files =
        [("c.data.dz", &data.finish().unwrap()[..]), ("c.index", b"later.xml\tNk\tNk\nfirst.xml\tA\tNk\n")];
    for name in ["c", "c.index", "c.data.dz", ""] {
        assert_eq!(keys(read_files(&files, name)), ["first", "later"]);
    }
}

fn tree_of(xml: &str) -> Result<Tree> {
    let xml = xml[xml.find("<alpino_ds").unwrap_or(0)..].to_owned();
    Document { xml, file: "a".into(), line: 1, fallback_key: "1".into() }.tree()
}

#[test]
fn an_attribute_whose_name_could_not_be_written_back_is_refused() {
    let error = tree_of(&SAMPLE.replace(" root=", " a\"b\"c=")).unwrap_err();
    assert!(error.to_string().contains("is not a name"), "{error}");
}

/// Gives `target` the mutated documents that the reader accepts.
fn fuzz_trees(target: impl Fn(Tree)) {
    let words = [
        "<node rel='hd'>",
        "</node>",
        "<node rel='su' index='2'/>",
        " index='1'",
        " index='2'",
        " word='x'",
        "&#1;",
        "<!--",
    ];
    fuzz(&[SAMPLE.as_bytes()], &words, |bytes| _ = tree_of(&String::from_utf8_lossy(bytes)).map(&target));
}

#[test]
fn fuzz_tree_reader() {
    fuzz_trees(|first| {
        for format in [Format::Triples, Format::Jsonl, Format::Brackets, Format::Tree, Format::Svg] {
            assert!(format.render(&first).starts_with(&format.opening(&first.key)));
        }
        let second = tree_of(&Format::Xml.render(&first)).unwrap();
        assert_eq!((first.words.len(), first.triples().len()), (second.words.len(), second.triples().len()));
    });
}

#[test]
fn fuzz_conversion() {
    fuzz_trees(|mut tree| {
        Format::Xml.complete(&mut tree);
        let conllu = Format::Conllu.render(&tree);
        let rows = conllu.lines().filter(|line| !line.is_empty() && !line.starts_with('#'));
        assert_eq!(rows.count(), tree.words.len());
    });
}

#[test]
fn only_real_elements_are_trees() {
    let tree = |key: &str| SAMPLE.replace(r#"sentid="k""#, &format!(r#"sentid="{key}""#));
    let files = [
        format!("<treebank><!-- afgekeurd:\n{}-->{}</treebank>", tree("oud"), tree("k")),
        format!("<!-- een <alpino_ds> --><?let <alpino_ds> ?><a><![CDATA[{}]]>{SAMPLE}</a>", tree("oud")),
        format!("<alpino_ds_collection>{SAMPLE}</alpino_ds_collection>"),
        SAMPLE.replace("</alpino_ds>", "<!-- </alpino_ds> --></alpino_ds\n>"),
        format!("<!DOCTYPE alpino_ds [\n<!ENTITY sleutel '&#107;'>]>{}", tree("&sleutel;")),
    ];
    files.iter().for_each(|xml| assert_eq!(keys(read(xml)), ["k"], "{xml}"));
}

#[test]
fn a_broken_tree_does_not_hide_the_next() {
    let file = tempfile::NamedTempFile::new().unwrap();
    for broken in [&SAMPLE[..400], &SAMPLE[400..], &SAMPLE.replace("\"eten\"", "\"eten"), "<alpino_ds/>"] {
        std::fs::write(&file, [SAMPLE, broken, SAMPLE].concat()).unwrap();
        let trees = stream_trees(&[file.path().to_owned()]).unwrap();
        assert!(trees.map(|tree| tree.is_ok()).eq([true, false, true]), "{broken}");
    }
}

#[test]
fn fuzz_finding_and_rewriting_trees() {
    let file = tempfile::NamedTempFile::new().unwrap();
    let declared =
        format!("<!DOCTYPE a [<!ENTITY e 'é'>]>{}", SAMPLE.replace("<parser", "<ud>&e;</ud><parser"));
    let words =
        ["<!--", "-->", "<![CDATA[", "]]>", "<?", "<alpino_ds>", "</alpino_ds", "<!DOCTYPE", "&e;", "<dep/>"];
    fuzz(&[SAMPLE.as_bytes(), declared.as_bytes()], &words, |bytes| {
        std::fs::write(&file, bytes).unwrap();
        for document in Documents::open(&[file.path().to_owned()]).unwrap().flatten() {
            if let Ok(tree) = document.tree() {
                assert_eq!(tree_of(&document.rewritten(&tree)).unwrap().words.len(), tree.words.len());
            }
        }
    });
}
