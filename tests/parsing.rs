//! The parser, its grammar tools and its filters, as a user meets them.

mod common;

use std::fs;
use std::path::Path;

use common::{error_of, output_of};
use ontleed::{Options, Parser, Sentence};
use tempfile::{TempDir, tempdir};

const TEXT: &str =
    "De bakker verkoopt vers brood. Morgen gaan wij met de trein naar Zwolle. Wie heeft dat gezegd?
De minister, die gisteren terugkwam, wilde er niets over zeggen. De bakker verkoopt vers brood.\n";

const MY_LEXICON: &str = "ontleed lexicon 1\n[noun de]\nsnurf snurfen\n";

/// A folder with `text.txt`, and the English grammar in `english`.
fn folder() -> TempDir {
    let folder = tempdir().unwrap();
    fs::write(folder.path().join("text.txt"), TEXT).unwrap();
    fs::create_dir(folder.path().join("english")).unwrap();
    fs::write(folder.path().join("english/english.gram"), include_str!("grammars/english/english.gram"))
        .unwrap();
    folder
}

fn read(folder: &Path, name: &str) -> Vec<u8> {
    fs::read(folder.join(name)).unwrap()
}

#[test]
fn the_best_parse_has_the_right_reading() {
    let parser = Parser::new(&Options::default()).unwrap();
    let mut worker = parser.worker();
    let mut missing = Vec::new();
    for (tokens, expected) in include_str!("readings.tsv").lines().filter_map(|line| line.split_once('\t')) {
        let tree = worker.parse(&Sentence::from_tokens("1", tokens.split(' '))).tree;
        let named = |it: ontleed::Dependency| {
            Some(format!("{} {} {}", it.head?.form(), it.relation, it.dependent.form()))
        };
        let found: Vec<String> = tree.dependencies().filter_map(named).collect();
        missing.extend(
            expected
                .split("; ")
                .filter(|wanted| !found.iter().any(|it| it == wanted))
                .map(|wanted| (tokens, wanted)),
        );
    }
    assert_eq!(missing, []);
}

#[test]
fn the_dutch_grammar_passes_its_examples() {
    assert!(output_of(Path::new("."), "grammar check", "").ends_with("counter-examples pass\n"));
}

#[test]
fn leaves_have_lemmas_and_tags_and_shared_nodes_an_index() {
    let xml = output_of(Path::new("."), "parse", "Zij belde haar broer op en wilde vertrekken.");
    for expected in
        ["lemma=\"op_bellen\"", "postag=\"WW(pv,verl,ev)\"", "pvtijd=\"verl\"", "index=\"1\"", "cats=\"1\""]
    {
        assert!(xml.contains(expected), "{expected} in {xml}");
    }
}

#[test]
fn another_grammar_runs_on_the_same_engine() {
    let folder = folder();
    let arguments = "parse --grammar english --input tokens --n-best 5 --format brackets";
    let readings = output_of(folder.path(), arguments, "k|I see a man at home\n");
    assert_eq!(readings.lines().map(|line| &line[..3]).collect::<Vec<_>>(), ["k-1", "k-2"]);
    assert!(
        readings.contains("(hd 3=man) (mod/pp") && readings.contains("(hd 3=man)) (mod/pp"),
        "{readings}"
    );
    assert!(output_of(folder.path(), "grammar check --grammar english", "").starts_with("7 rules"));
    assert!(
        error_of(folder.path(), "parse --grammar english --filter prefix", "")
            .contains("ontleed filter train")
    );
}

#[test]
fn a_derivation_shows_rules_words_and_splines() {
    let shown = output_of(Path::new("."), "parse --format derivation", "De kat slaapt.");
    assert!(
        shown.contains("determiner_noun\n")
            && shown.contains("noun  kat\n")
            && shown.contains("(utterance,[finish,"),
        "{shown}"
    );
}

#[test]
fn why_names_the_path_at_which_a_rule_fails() {
    let mut command = common::command(Path::new("."), "grammar why --rule determiner_noun");
    let shown = String::from_utf8(command.arg("de huis").output().unwrap().stdout).unwrap();
    assert!(
        shown.contains("huis  N(soort,ev,basis,onz,stan)")
            && shown.lines().any(|line| line.contains("noun-phrases.gram:") && line.contains("`gender`")),
        "{shown}"
    );
}

#[test]
fn the_grammar_derives_its_own_parses() {
    let folder = folder();
    output_of(folder.path(), "parse text.txt -o parsed.xml", "");
    let report = output_of(folder.path(), "grammar coverage parsed.xml --json", "");
    assert!(report.contains("\"oracle_ca\":100.0,\"derivable\":100.0"), "{report}");
}

#[test]
fn the_grammars_reports_come_as_tables() {
    let folder = folder();
    // No grammar derives a verb as the determiner of an article.
    let odd = r#"<alpino_ds version="1.3"><node cat="top" rel="top"><node cat="np" rel="--">
        <node begin="0" end="1" rel="hd" word="de" lemma="de" postag="LID(bep,stan,rest)"/>
        <node begin="1" end="2" rel="det" word="slaapt" lemma="slapen" postag="WW(pv,tgw,met-t)"/>
        </node></node><sentence sentid="=1">de slaapt</sentence></alpino_ds>"#;
    fs::write(folder.path().join("odd.xml"), odd).unwrap();
    let constructions = output_of(folder.path(), "grammar coverage odd.xml --format csv", "");
    assert!(constructions.starts_with("weight,sentences,construction,examples\n"), "{constructions}");
    assert!(constructions.contains(",1,np < det:ww,'=1|{de} [slaapt]\n"), "{constructions}");
    let losses = output_of(folder.path(), "grammar losses odd.xml --format json", "");
    let losses: serde_json::Value = serde_json::from_str(&losses).unwrap();
    assert!(
        losses[0]["stage"] == "outside the grammar" && losses[0]["loss"].as_f64() > Some(0.0),
        "{losses}"
    );
}

#[test]
fn a_users_entry_needs_no_retraining() {
    let folder = folder();
    fs::write(folder.path().join("my.lex"), MY_LEXICON).unwrap();
    let xml = output_of(folder.path(), "parse --lexicon my.lex", "Wij kochten twee snurfen.");
    assert!(!xml.contains("his=\"noun\"") && xml.contains("lemma=\"snurf\""), "{xml}");
}

#[test]
fn a_users_entry_leaves_a_homograph_its_own_reading() {
    let folder = folder();
    fs::write(folder.path().join("my.lex"), "ontleed lexicon 1\n[verb]\nmiddelen, op_vragen\n").unwrap();
    let parse = |options: &str| {
        let text = "Dat middel roept veel vragen op.";
        output_of(folder.path(), &format!("parse --format conllu{options}"), text)
    };
    assert_eq!(parse(" --lexicon my.lex"), parse(""));
}

#[test]
fn shards_merge_to_the_bytes_of_a_single_run() {
    let folder = folder();
    let run = |arguments: &str| output_of(folder.path(), arguments, "");
    run("filter train text.txt --kind trigram -o whole.filter --counts whole.counts");
    run("filter train text.txt --shard 1/2 --counts 1.counts");
    run("filter train text.txt --shard 2/2 --counts 2.counts");
    run("filter merge 2.counts 1.counts --kind trigram -o merged.filter --counts merged.counts");
    for kind in ["filter", "counts"] {
        assert_eq!(
            read(folder.path(), &format!("whole.{kind}")),
            read(folder.path(), &format!("merged.{kind}"))
        );
    }
    run("filter merge 1.counts 2.counts --counts 1.counts");
    assert_eq!(read(folder.path(), "1.counts"), read(folder.path(), "whole.counts"));
    // The repeated sentence counts once.
    assert!(run("filter info whole.filter").contains("4 sentences"));
}

#[test]
fn a_filter_keeps_the_parses_that_it_learned_from_and_saves_steps() {
    let folder = folder();
    let run = |arguments: &str| output_of(folder.path(), arguments, "");
    run("filter train text.txt -o my.filter");
    let parse = |filter: &str| {
        let trees = run(&format!("parse text.txt --format brackets --log log --filter {filter}"));
        let log = String::from_utf8(read(folder.path(), "log")).unwrap();
        let entries = log.lines().map(|line| serde_json::from_str::<serde_json::Value>(line).unwrap());
        (trees, entries.map(|entry| entry["steps"].as_u64().unwrap()).sum::<u64>())
    };
    let ((filtered, few_steps), (unfiltered, many_steps)) = (parse("my.filter"), parse("none"));
    assert_eq!(filtered, unfiltered);
    assert!(few_steps < many_steps);
}

#[test]
fn bad_files_get_one_message_that_names_them() {
    let folder = folder();
    output_of(folder.path(), "filter train text.txt -o my.filter", "");
    let mut damaged = read(folder.path(), "my.filter");
    damaged.pop();
    fs::write(folder.path().join("my.filter"), &damaged).unwrap();
    fs::create_dir(folder.path().join("models")).unwrap();
    fs::write(folder.path().join("models/selection.bin"), &damaged).unwrap();
    fs::write(folder.path().join("english/more.gram"), "\nrule r8: M:vp -> V:verb {}").unwrap();
    for (arguments, expected) in [
        ("parse --filter my.filter", "my.filter: the spline filter file is damaged"),
        ("parse --filter text.txt", "text.txt: not an ontleed spline filter file"),
        ("parse --filter absent", "absent: "),
        ("parse --models models", "selection.bin: the selection model file is damaged"),
        ("parse --models absent", "absent: "),
        ("parse --grammar english", "more.gram:2: `verb` is not a type of `sign`"),
        ("grammar check --grammar models", "models: this folder has no .gram files"),
        ("filter merge text.txt -o out", "text.txt: "),
    ] {
        let message = error_of(folder.path(), arguments, "Dag.");
        assert!(message.contains(expected) && message.lines().count() == 1, "{arguments}: {message}");
    }
}
