//! Searching trees and writing Universal Dependencies, as a user of the command line does.

mod common;

use std::fs;

use common::{error_of, output_of};
use tempfile::tempdir;

const TEXT: &str = "De kat wil slapen. Het regent.\n\nWij lezen een boek.\n";

#[test]
fn a_query_takes_macros_and_gives_context_or_whole_trees() {
    let folder = tempdir().unwrap();
    output_of(folder.path(), "parse -o trees.xml", TEXT);
    fs::write(folder.path().join("my.macros"), "object = \"\"\"@rel = 'obj1'\"\"\"\n").unwrap();
    let query = |rest: &str| {
        output_of(folder.path(), &format!("query -m my.macros //node[%object%] trees.xml {rest}"), "")
    };
    assert_eq!(query("--context"), "3\tWij lezen\teen boek\t.\n");
    assert!(
        query("--trees brackets").starts_with("3\t(top") && query("--trees brackets").lines().count() == 1
    );
    assert_eq!(query("--trees xml").matches("<alpino_ds").count(), 1);
    assert!(
        error_of(folder.path(), "query //node[%object%] trees.xml", "").contains("%object% is not defined")
    );
}

#[test]
fn conllu_marks_documents_and_paragraphs_and_can_be_scored() {
    let folder = tempdir().unwrap();
    fs::write(folder.path().join("weer.txt"), TEXT).unwrap();
    output_of(folder.path(), "parse weer.txt -o gold.conllu", "");
    let conllu = fs::read_to_string(folder.path().join("gold.conllu")).unwrap();
    let comments: Vec<&str> =
        conllu.lines().filter(|line| line.starts_with('#') && !line.starts_with("# text")).collect();
    let expected =
        "# newdoc id = weer|# newpar|# sent_id = weer.1|# sent_id = weer.2|# newpar|# sent_id = weer.3";
    assert_eq!(comments.join("|"), expected);
    let figures = output_of(
        folder.path(),
        "eval gold.conllu -",
        &conllu.replace("\t3:nsubj|4:nsubj:xsubj", "\t3:nsubj"),
    );
    assert_eq!(figures, "sentences 3  missing 0  words 13  uas 100.00  las 100.00  elas 96.30\n");
}

#[test]
fn sentence_ids_are_unique_whatever_the_keys() {
    let lines = "a/b|Ja\na-b|Nee\na-b|Soms\na-b~2|Nooit\n";
    let conllu = output_of(tempdir().unwrap().path(), "parse --input tokens --format conllu", lines);
    let ids: Vec<&str> = conllu.lines().filter_map(|line| line.strip_prefix("# sent_id = ")).collect();
    assert_eq!(ids, ["a-b", "a-b~2", "a-b~3", "a-b~2~2"]);
}
