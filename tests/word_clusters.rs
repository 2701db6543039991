//! `ontleed cluster`

mod common;

use std::collections::BTreeMap;
use std::fs;
use std::path::Path;

use common::{error_of, output_of};

fn text() -> String {
    let clauses = |who| {
        ["koopt", "leest"].map(|verb| ["boek", "blad"].map(|it| format!("De {who} {verb} een {it}.\n")))
    };
    ["man", "vrouw"].map(clauses).as_flattened().as_flattened().concat()
}

/// The words of each cluster.
fn clusters(paths: &str) -> Vec<String> {
    let mut clusters: BTreeMap<&str, Vec<&str>> = BTreeMap::new();
    for line in paths.lines() {
        let [bits, word, count] = line.split('\t').collect::<Vec<_>>()[..] else { panic!("{line}") };
        assert!(bits.trim_matches(['0', '1']).is_empty() && matches!(count, "4" | "8"), "{line}");
        clusters.entry(bits).or_default().push(word);
    }
    let mut clusters: Vec<String> = clusters.into_values().map(|words| words.join(" ")).collect();
    clusters.sort();
    clusters
}

#[test]
fn both_contexts_find_the_word_classes() {
    let of = |arguments| clusters(&output_of(Path::new("."), arguments, &text()));
    assert_eq!(
        of("cluster --context bigrams --clusters 6"),
        [".", "De", "blad boek", "een", "koopt leest", "man vrouw"]
    );
    assert_eq!(
        of("cluster --relations su,det --over lemmas --clusters 5"),
        ["blad boek", "de", "een", "kopen lezen", "man vrouw"]
    );
}

#[test]
fn neighbours_come_from_trees_or_from_an_earlier_result() {
    let folder = tempfile::tempdir().unwrap();
    let folder = folder.path();
    fs::write(folder.join("trees.xml"), output_of(folder, "parse", &text())).unwrap();
    let near = output_of(folder, "cluster trees.xml --clusters 6 -o paths.gz --near man --top 1", "");
    assert_eq!(clusters(&near), ["vrouw"]);
    assert_eq!(output_of(folder, "cluster --paths paths.gz --near man --top 1", ""), near);
    assert!(
        error_of(folder, "cluster --paths paths.gz --near fiets", "").contains("`fiets` is in no cluster")
    );
    assert!(error_of(folder, "cluster paths.gz --near man", "").contains("give it to --paths"));
    output_of(folder, "cluster --paths paths.gz -o paths.csv", "");
    assert!(fs::read_to_string(folder.join("paths.csv")).unwrap().starts_with("path,word,count\n0"));
    assert!(error_of(folder, "cluster trees.xml -o trees.xml", "").contains("write elsewhere"));
}

#[test]
fn an_empty_result_says_why() {
    let error = |arguments| error_of(Path::new("."), arguments, &text());
    assert!(error("cluster --relations subject").contains("no `subject`"));
    assert!(error("cluster --min-count 9").contains("no word occurs 9 times"));
}
