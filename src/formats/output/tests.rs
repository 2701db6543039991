use proptest::prelude::*;

use super::*;
use crate::base::testing::seeded;
use crate::formats::treebank::Document;

const CONTROL: &str = "(top (--/smain (su#1 0=Jan) (hd 1=wil) (vc/inf (su#1) (hd 2=eten))) (-- 3=-RRB-))";

fn render(format: Format) -> String {
    format.render(&Tree::from_brackets(CONTROL))
}

#[test]
fn brackets_show_positions_and_indexes() {
    assert_eq!(render(Format::Brackets), format!("1\t{CONTROL}\n"));
}

#[test]
fn a_shared_subject_has_two_triples() {
    let expected = "wil/[1,2]|hd/su|Jan/[0,1]|1\neten/[2,3]|hd/su|Jan/[0,1]|1\nnone/[0,0]|--/--|wil/[1,2]|1\n\
                    wil/[1,2]|hd/vc|eten/[2,3]|1\nnone/[0,0]|--/--|)/[3,4]|1\n";
    assert_eq!(render(Format::Triples), expected);
}

#[test]
fn drawings_show_what_is_shared() {
    let expected = "\
1: Jan wil eten )
top
├─ --/smain
│  ├─ su#1     Jan
│  ├─ hd       wil
│  └─ vc/inf
│     ├─ su#1  = Jan
│     └─ hd    eten
└─ --          )

";
    assert_eq!(render(Format::Tree), expected);
    let svg = render(Format::Svg);
    assert_eq!((svg.matches(">#1<").count(), svg.matches("stroke-dasharray").count()), (2, 1));
}

#[test]
fn json_has_offsets_parents_and_triples() {
    let tokens = [Token { form: "Jan".into(), offsets: Some(5..8) }];
    let line = Format::Jsonl.render(Record {
        tree: &Tree::from_brackets(CONTROL),
        tokens: &tokens,
        status: Some(Status::Full),
    });
    let json: serde_json::Value = serde_json::from_str(&line).unwrap();
    assert_eq!(
        json["tokens"][0],
        serde_json::json!({"word": "Jan", "lemma": "", "postag": "", "start": 5, "end": 8})
    );
    assert_eq!(
        json["nodes"][5],
        serde_json::json!({"id": 5, "parent": 4, "rel": "su", "begin": 0, "end": 1, "index": 1})
    );
    assert_eq!(
        json["triples"][1],
        serde_json::json!({"head": 2, "head_rel": "hd", "rel": "su", "dependent": 0})
    );
    assert_eq!(json["status"], "full");
}

#[test]
fn a_csv_field_is_quoted_when_it_must_be() {
    assert_eq!(["a", "a,b", "a\"b"].map(|field| Csv(field).to_string()), ["a", "\"a,b\"", "\"a\"\"b\""]);
}

fn is_forbidden_in_xml(c: char) -> bool {
    c < ' ' && !matches!(c, '\t' | '\n' | '\r') || matches!(c, '\u{fffe}' | '\u{ffff}')
}

fn assert_well_formed(xml: &str) {
    assert!(!xml.contains(is_forbidden_in_xml));
    let mut reader = quick_xml::Reader::from_str(xml);
    let mut depth = 0;
    loop {
        match reader.read_event().unwrap() {
            quick_xml::events::Event::Start(_) => depth += 1,
            quick_xml::events::Event::End(_) => depth -= 1,
            quick_xml::events::Event::Eof => return assert_eq!(depth, 0),
            _ => {}
        }
    }
}

proptest! {
    #![proptest_config(seeded(300))]

    #[test]
    fn any_token_and_key_read_back(texts in prop::collection::vec("([<>&\"'|()\\\\\\x00-\\x20\u{ffff}]|.){1,6}", 5)) {
        let mut tree = Tree::from_brackets(CONTROL);
        tree.key.clone_from(&texts[4]);
        for (word, text) in tree.words.iter_mut().zip(&texts) {
            (word.form, word.lemma) = (text.clone(), text.clone());
        }
        let xml = Format::Xml.render(&tree);
        assert_well_formed(&xml);
        assert_well_formed(&Format::Svg.render(&tree));
        let xml = xml[xml.find("<alpino_ds").unwrap()..].to_owned();
        let back = Document { xml, file: "a".into(), line: 1, fallback_key: String::new() }.tree().unwrap();
        let expected = tree.forms().map(|form| form.replace(is_forbidden_in_xml, "\u{fffd}"));
prop_assert!(back.forms().eq(expected));
        prop_assert_eq!(back.triples(), tree.triples());
        let json: serde_json::Value = serde_json::from_str(&Format::Jsonl.render(&tree)).unwrap();
        prop_assert!(json["tokens"].as_array().unwrap().iter().map(|token| token["word"].as_str().unwrap()).eq(tree.forms()));
        let brackets = Format::Brackets.render(&tree);
        prop_assert_eq!(brackets.split_once('\t').unwrap().1.matches(['(', ')']).count(), 16);
        prop_assert!(Format::Triples.render(&tree).lines().map(|line| line.split('|').count()).eq([4; 5]));
        for format in <Format as crate::base::choice::Choice>::ALL {
            let Some(terminator) = format.terminator() else { continue };
            let record = format.render(&tree);
            prop_assert_eq!(record.find(terminator), Some(record.len() - terminator.len()));
        }
    }
}
