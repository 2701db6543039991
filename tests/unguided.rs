//! Parsing without the network's guide: with `--guide none`, and with a grammar that the network does not know.

mod common;

use std::fs;
use std::path::Path;

use common::{error_of, output_of};
use ontleed::{Options, Parse, Parser, Sentence, Status};
use serde_json::Value;
use tempfile::tempdir;

const LINES: &str = "1|De bakker verkoopt vers brood .\n2|Wij hebben de fiets van de buurman geleend .\n\
    3|Hij zegt dat de trein morgen niet rijdt .\n";
const LONG: &str =
    "De oude man uit het dorp heeft gisteren met zijn dochter een boek over de oorlog gelezen .";

fn parsed(tokens: &str, change: impl FnOnce(&mut Options)) -> Parse {
    let mut options = Options::default();
    options.guide = Some("none".into());
    change(&mut options);
    Parser::new(&options).unwrap().worker().parse(&Sentence::from_tokens("1", tokens.split(' ')))
}

fn has(parse: &Parse, head: &str, relation: &str, dependent: &str) -> bool {
    let mut dependencies = parse.tree.dependencies();
    dependencies.any(|it| {
        (it.head.map(|it| it.form()), it.relation, it.dependent.form()) == (Some(head), relation, dependent)
    })
}

/// The trees, and the steps that they took.
fn trees_and_steps(folder: &Path, arguments: &str, input: &str) -> (String, u64) {
    let trees = output_of(folder, &format!("parse {arguments} --format brackets --log log"), input);
    let steps = |line: &str| serde_json::from_str::<Value>(line).unwrap()["steps"].as_u64().unwrap();
    (trees, fs::read_to_string(folder.join("log")).unwrap().lines().map(steps).sum())
}

#[test]
fn the_filter_does_what_the_guide_does_otherwise() {
    let folder = tempdir().unwrap();
    let parse = |options: &str| trees_and_steps(folder.path(), &format!("--input tokens {options}"), LINES);
    output_of(folder.path(), "filter train --input tokens --guide none -o own.filter", LINES);
    let (guided, complete) = (parse("--filter none"), parse("--guide none --filter none"));
    let (shipped, own) = (parse("--guide none"), parse("--guide none --filter own.filter"));
    assert_eq!([&complete.0, &shipped.0, &own.0], [&guided.0; 3]);
    assert!(guided.1 < complete.1 && 2 * shipped.1 < complete.1 && own.1 < shipped.1);
    assert!(error_of(folder.path(), "parse --guide tagger", "").contains("network"));
}

#[test]
fn the_forest_has_the_other_attachments_too() {
    let parse = parsed(LONG, |options| options.n_best = 20);
    assert!(parse.status == Status::Full && has(&parse, "gelezen", "obj1", "boek"));
    assert_eq!(parse.readings.len(), 20);
    assert!(parse.readings.is_sorted_by(|a, b| a.score >= b.score));
    assert!(parse.tree.dependencies().all(|it| it.confidence.is_none()));
}

#[test]
fn a_search_that_is_cut_short_leaves_steps_for_fragments() {
    let most = parsed(LONG, |_| ()).steps / 2;
    let parse = parsed(LONG, |options| options.max_steps = Some(most));
    assert!(parse.status == Status::Timeout && has(&parse, "man", "mod", "oude"));
    assert!(parse.steps <= most + most / 100, "{} of {most}", parse.steps);
}

#[test]
fn what_the_grammar_rejects_becomes_fragments() {
    let parse = parsed("De kleine kinderen slaapt .", |options| options.strict = true);
    assert!(parse.status == Status::Fragments && has(&parse, "kinderen", "mod", "kleine"));
}

#[test]
fn timed_runs_compare_the_guides() {
    let folder = tempdir().unwrap();
    output_of(folder.path(), "parse --input tokens -o gold.xml", LINES);
    let arguments =
        "timed gold.xml --guide none,network --filters prefix --timeouts none --out plots --format json";
    let runs: Vec<Value> = serde_json::from_str(&output_of(folder.path(), arguments, "")).unwrap();
    assert_eq!([&runs[0]["guide"], &runs[1]["guide"]], ["none", "network"]);
    assert!(runs[0]["steps"].as_u64() > runs[1]["steps"].as_u64());
    assert!(fs::read_to_string(folder.path().join("plots/offline.svg")).unwrap().contains("prefix, guided"));
}

/// The commands and the figures of "An example" in docs/filters.md.
#[test]
fn a_filter_saves_steps_in_the_example_grammar() {
    let (folder, docs) = (tempdir().unwrap(), Path::new(env!("CARGO_MANIFEST_DIR")).join("docs"));
    let folder = folder.path();
    fs::create_dir(folder.join("grammar")).unwrap();
    for file in ["grammar/harbour.gram", "corpus.txt", "unseen.txt"] {
        fs::copy(docs.join("example").join(file), folder.join(file)).unwrap();
    }
    output_of(folder, "grammar check --grammar grammar", "");
    output_of(folder, "filter train corpus.txt --input lines --grammar grammar -o harbour.filter", "");
    let parse = |filter: &str| {
        trees_and_steps(folder, &format!("unseen.txt --input lines --grammar grammar --filter {filter}"), "")
    };
    let ((trees, many), (filtered_trees, few)) = (parse("none"), parse("harbour.filter"));
    assert_eq!(trees, filtered_trees);
    let manual = fs::read_to_string(docs.join("filters.md")).unwrap();
    assert!(manual.contains(&format!("{many} steps without the filter, and {few} with it")), "{many}, {few}");
}
