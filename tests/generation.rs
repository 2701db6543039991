//! `ontleed generate` and `ontleed paraphrase`, and the same through the library.

mod common;

use std::fs;
use std::path::Path;

use common::{error_of, output_of, run};
use ontleed::{Node, Options, Outline, Parser, Tokenizer};

const SLEEPS: &str = r#"<alpino_ds><node cat="top" rel="top"><node cat="smain" rel="--">
<node rel="mod" lemma="vandaag" postag="BW()"/><node rel="hd" lemma="slapen" postag="WW(pv,tgw)"/>
<node rel="su" cat="np"><node rel="hd" lemma="kat" postag="N(mv)"/><node rel="det" lemma="de" postag="LID"/></node>
</node></node><sentence sentid="cats"/></alpino_ds>
"#;
const ABSTRACT: &str = r#"<alpino_adt><node cat="smain" rel="--">
<node rel="su" pos="pron" root="ik"/><node rel="hd" pos="verb" root="sta_op" tense="past"/>
</node></alpino_adt>
"#;
const DANGLING: &str = r#"<alpino_ds><node cat="top" rel="top">
<node rel="--" index="1"/></node></alpino_ds>
"#;

fn here() -> &'static Path {
    Path::new(".")
}

#[test]
fn each_tree_gives_a_line_and_n_best_gives_the_other_orders() {
    let both = output_of(here(), "generate", &format!("{SLEEPS}{ABSTRACT}"));
    assert!(both.starts_with("cats|") && both.ends_with("\n2|Ik stond op .\n"), "{both}");
    let ranked = output_of(here(), "generate --n-best 2", SLEEPS);
    let (keys, mut sentences): (Vec<_>, Vec<_>) =
        ranked.lines().filter_map(|line| line.split_once('|')).unzip();
    sentences.sort_unstable();
    assert_eq!(keys, ["cats-1", "cats-2"]);
    assert_eq!(sentences, ["De katten slapen vandaag .", "Vandaag slapen de katten ."]);
}

#[test]
fn all_orders_adds_those_that_the_parser_does_not_read_back() {
    let tree = output_of(here(), "parse", "Hij is groter dan zijn broer.");
    let has_split_order = |options: &str| {
        output_of(here(), &format!("generate --n-best 9{options}"), &tree)
            .contains("|Groter is hij dan zijn broer .")
    };
    assert_eq!(["", " --all-orders"].map(has_split_order), [false, true]);
}

#[test]
fn a_faulty_tree_is_located_and_the_run_goes_on() {
    let output = run(here(), "generate", &format!("{DANGLING}{ABSTRACT}"));
    let errors = String::from_utf8_lossy(&output.stderr);
    assert!(errors.contains(":2: an empty node"), "{errors}");
    assert_eq!((output.status.code(), &output.stdout[..]), (Some(1), &b"2|Ik stond op .\n"[..]));
}

#[test]
fn the_log_says_which_trees_were_joined_from_parts() {
    let folder = tempfile::tempdir().unwrap();
    output_of(folder.path(), "generate --log log", &format!("{SLEEPS}{}", SLEEPS.replace("mod", "unheard")));
    let status = |line: &str| serde_json::from_str::<serde_json::Value>(line).unwrap()["status"].clone();
    let log = fs::read_to_string(folder.path().join("log")).unwrap();
    assert_eq!(log.lines().map(status).collect::<Vec<_>>(), ["full", "fragments"]);
}

#[test]
fn the_log_cannot_replace_the_input_and_a_damaged_model_is_named() {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("trees.xml"), SLEEPS).unwrap();
    assert!(error_of(folder.path(), "generate trees.xml --log trees.xml", "").contains("part of the input"));
    fs::write(folder.path().join("fluency.bin"), "no model").unwrap();
    assert!(error_of(folder.path(), "generate --models .", SLEEPS).contains("fluency.bin"));
    // Parsing never reads it.
    assert!(output_of(folder.path(), "parse --models .", "Ja.").contains("<alpino_ds"));
}

#[test]
fn a_paraphrase_offers_the_corrected_sentence() {
    assert_eq!(output_of(here(), "paraphrase", "De kinderen slaapt."), "1-1|De kinderen slapen .\n");
}

#[test]
fn a_sentence_is_compressed_by_dropping_its_modifiers() {
    let parser = Parser::new(&Options::default()).unwrap();
    let mut worker = parser.worker();
    let text = "Gisteren heeft de oude buurman in de stad een rode fiets gekocht.";
    let tree = worker.parse(&Tokenizer::default().sentence("1", text)).tree;
    let (mut outline, mut open): (_, Vec<Node>) = (Outline::faithful(&tree), vec![tree.top()]);
    while let Some(node) = open.pop() {
        match node.relation() {
            "mod" => outline.remove(node.id()).unwrap(),
            _ => open.extend(node.daughters()),
        }
    }
    assert_eq!(worker.generate(&outline, 1).unwrap().texts(), ["De buurman heeft een fiets gekocht."]);
}
