//! `ontleed match`

mod common;

use std::fs;
use std::path::Path;

use common::{error_of, output_of, run};

const NEWS: &str = "De hond beet de postbode niet.
De postbode beet de hond.
De postbode werd gisteren door de hond gebeten.
Morgen gaat het regenen.
";

fn column(table: &str, number: usize) -> Vec<&str> {
    table.lines().map(|line| line.split('\t').nth(number).unwrap()).collect()
}

fn search(folder: &Path, arguments: &str) -> String {
    let mut command = common::command(folder, "match");
    let output = command.arg("de hond bijt de postbode").args(arguments.split(' ')).output().unwrap();
    assert!(output.status.success(), "{output:?}");
    String::from_utf8(output.stdout).unwrap()
}

#[test]
fn text_and_trees_give_the_same_mentions_best_first() {
    let folder = tempfile::tempdir().unwrap();
    let folder = folder.path();
    fs::write(folder.join("news.txt"), NEWS).unwrap();
    output_of(folder, "parse news.txt -o trees.xml.gz", "");
    assert_eq!(column(&search(folder, "news.txt"), 1), ["news.3"]);
    assert_eq!(search(folder, "trees.xml.gz"), search(folder, "news.txt"));
    let both = search(folder, "trees.xml.gz news.txt --threshold 0 --top 3");
    assert_eq!(column(&both, 1)[..2], ["news.3"; 2]);
    assert!(both.lines().count() == 3 && column(&both, 0).iter().rev().is_sorted(), "{both}");
    assert!(search(folder, "news.txt --format csv").starts_with("probability,key,sentence\n0."));
}

#[test]
fn a_bad_tree_is_reported_and_the_rest_is_searched() {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("bad.xml"), "<alpino_ds><node/></alpino_ds>").unwrap();
    let output = run(folder.path(), "match regenen bad.xml -", NEWS);
    assert_eq!(output.status.code(), Some(1));
    assert!(String::from_utf8_lossy(&output.stderr).contains("bad.xml:1:"));
    assert_eq!(column(&String::from_utf8_lossy(&output.stdout), 2)[0], "Morgen gaat het regenen .");
}

#[test]
fn a_faulty_pair_keeps_its_line() {
    let output = run(Path::new("."), "match --pairs -", "brand\tEr is brand.\nbrand\nbrand\tJan slaapt.\n");
    let answers = String::from_utf8_lossy(&output.stdout);
    let answers: Vec<f64> = answers.lines().map(|line| line.parse().unwrap()).collect();
    assert!(
        matches!(answers[..], [yes, fault, no] if yes > 0.5 && fault.is_nan() && no < 0.5),
        "{answers:?}"
    );
    assert_eq!(output.status.code(), Some(1));
    assert!(String::from_utf8_lossy(&output.stderr).contains("standard input:2:"));
}

/// The pairs are model-labelled. The floor leaves room for a few other parses.
#[test]
fn passives_shared_nodes_and_negation_come_out_right() {
    let root = Path::new(env!("CARGO_MANIFEST_DIR"));
    let report = output_of(root, "match --evaluate tests/event-pairs.tsv --format json", "");
    let report: serde_json::Value = serde_json::from_str(&report).unwrap();
    assert!(report[0]["pairs"] == 128 && report[0]["f"].as_f64().unwrap() > 92.0, "{report}");
}

#[cfg(feature = "training")]
#[test]
fn training_teaches_a_synonym_and_spares_its_input() {
    let folder = tempfile::tempdir().unwrap();
    let folder = folder.path();
    let rows =
        |who| format!("1\tde {who} vertrekt\tDe {who} smeert.\n0\tde {who} vertrekt\tDe {who} zingt.\n");
    let pairs = ["man", "vrouw", "gast", "buurman", "leraar", "agent", "dief", "kok"].map(rows).concat();
    fs::write(folder.join("own.tsv"), &pairs).unwrap();
    let report = output_of(folder, "match --train own.tsv -o own.bin", "");
    assert!(report.starts_with("pairs\tmentions\tprecision\trecall\tf\n16\t8\t"), "{report}");
    let probability = |arguments| -> f64 {
        output_of(folder, arguments, "de dokter vertrekt\tDe dokter smeert.").trim().parse().unwrap()
    };
    assert!(probability("match --pairs - --classifier own.bin") > 2.0 * probability("match --pairs -"));
    assert!(error_of(folder, "match --train own.tsv -o own.tsv", "").contains("write elsewhere"));
    assert!(
        error_of(folder, "match --train - -o one.bin", "1\tbrand\tEr is brand.").contains("pairs with 0")
    );
}

#[test]
fn an_event_needs_a_content_word_and_is_no_file() {
    let root = Path::new(env!("CARGO_MANIFEST_DIR"));
    assert!(error_of(root, "match ?", "").contains("no content word"));
    assert!(error_of(root, "match README.md", "").contains("the event comes first"));
}
