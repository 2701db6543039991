//! The two promises of `docs/compatibility.md`, checked against what the release `fc64dce` stored and offered.

mod common;
#[path = "released/fc64dce/program.rs"]
mod program;

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use common::output_of;
use tempfile::{TempDir, tempdir};

const RELEASE: &str = "fc64dce";
const SENTENCES: usize = 5;

fn stored() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/released").join(RELEASE)
}

/// A copy of the stored files, so that commands can write beside them.
fn workspace() -> TempDir {
    let folder = tempdir().unwrap();
    for name in ["own.counts", "own.filter", "parsed.log", "parsed.xml", "text.txt", "words.lex"] {
        fs::copy(stored().join(name), folder.path().join(name)).unwrap();
    }
    folder
}

/// The concept accuracy of a parse of the stored text, against the trees that the release gave for it.
fn agreement_with_release(folder: &Path, options: &str) -> f64 {
    let trees = output_of(folder, &format!("parse text.txt --lexicon words.lex {options}"), "");
    assert_eq!(trees.matches(r#"<parser cats="1" skips="0"/>"#).count(), SENTENCES, "{options}");
    let figures: serde_json::Value =
        serde_json::from_str(&output_of(folder, "eval parsed.xml - --json", &trees)).unwrap();
    figures["ca"].as_f64().unwrap()
}

#[test]
fn a_program_written_against_the_release_still_runs() {
    program::run(&stored(), tempdir().unwrap().path()).unwrap();
}

#[test]
fn every_command_and_flag_is_still_accepted() {
    let folder = tempdir().unwrap();
    for line in fs::read_to_string(stored().join("commands.tsv")).unwrap().lines() {
        let (command, flags) = line.split_once('\t').unwrap();
        for flag in flags.split_whitespace().chain(["--help"]) {
            // Arguments are read in order, so a flag that is gone is refused before the help is shown.
            let output = common::run(folder.path(), &format!("{command} {flag} --help"), "");
            let message = String::from_utf8_lossy(&output.stderr);
            assert!(
                output.status.success() || message.contains("a value is required"),
                "{command} {flag}: {message}"
            );
        }
    }
    let unknown = common::run(folder.path(), "parse --no-such-flag --help", "");
    assert!(String::from_utf8_lossy(&unknown.stderr).contains("unexpected argument"));
}

#[test]
fn a_stored_filter_and_lexicon_still_parse_their_text() {
    let folder = workspace();
    assert!(output_of(folder.path(), "filter info own.filter", "").contains("5 sentences"));
    assert!(agreement_with_release(folder.path(), "--filter own.filter") > 95.0);
    let entries = output_of(folder.path(), "lexicon --lexicon words.lex show datameren", "");
    assert!(entries.contains("data_meer") && entries.contains("User"), "{entries}");
}

#[test]
fn stored_counts_give_the_stored_filter_and_merge_with_new_ones() {
    let folder = workspace();
    let entries = |file: &str| {
        let description = output_of(folder.path(), &format!("filter info {file}"), "");
        description.lines().find(|line| line.starts_with("entries")).unwrap().to_owned()
    };
    output_of(folder.path(), "filter merge own.counts -o again.filter", "");
    assert_eq!(entries("again.filter"), entries("own.filter"));

    output_of(folder.path(), "filter train --counts new.counts", "Het waait hard.");
    output_of(folder.path(), "filter merge own.counts new.counts -o both.filter", "");
    assert!(output_of(folder.path(), "filter info both.filter", "").contains("6 sentences"));
    assert!(agreement_with_release(folder.path(), "--filter both.filter") > 95.0);
}

#[test]
fn stored_models_still_rank_parses() {
    let folder = workspace();
    fs::create_dir(folder.path().join("models")).unwrap();
    for name in ["models/preferences.bin", "models/selection.bin"] {
        fs::copy(stored().join(name), folder.path().join(name)).unwrap();
    }
    assert!(agreement_with_release(folder.path(), "--models models") > 95.0);
}

#[test]
fn a_stored_corpus_and_its_log_are_read_whole() {
    let folder = workspace();
    let stored_trees = fs::read_to_string(folder.path().join("parsed.xml")).unwrap();
    let converted = output_of(folder.path(), "convert parsed.xml --format xml", "");
    assert_eq!(converted.lines().count(), stored_trees.lines().count());
    for (now, then) in converted.lines().zip(stored_trees.lines()) {
        // A node may have gained attributes.
        assert!(then.split([' ', '/', '>']).all(|part| now.contains(part)), "{now}");
    }
    assert_eq!(
        output_of(folder.path(), "query //node[@cat='top'] parsed.xml", "").lines().count(),
        SENTENCES
    );
    output_of(folder.path(), "mine text.txt --log parsed.log", "");
    let preferences = output_of(folder.path(), "train preferences parsed.xml --threshold 1 -o pairs.bin", "");
    assert!(preferences.ends_with(" pairs\n") && !preferences.starts_with('0'));
}

/// They are 27 MB, so they come from the history and are not kept a second time.
#[test]
fn the_grammar_and_the_models_of_the_release_still_load() {
    let folder = workspace();
    let archive = folder.path().join("release.tar");
    let mut export = Command::new("git");
    export.current_dir(env!("CARGO_MANIFEST_DIR")).args(["archive", "-o"]).arg(&archive);
    let is_exported =
        export.args([RELEASE, "grammar", "models"]).status().is_ok_and(|status| status.success());
    assert!(is_exported, "this test needs a clone with the commit {RELEASE}: try `git fetch --unshallow`");
    assert!(
        Command::new("tar").current_dir(folder.path()).arg("xf").arg(&archive).status().unwrap().success()
    );

    for options in ["--grammar grammar", "--models models", "--grammar grammar --models models --preset fast"]
    {
        assert!(agreement_with_release(folder.path(), options) > 90.0, "{options}");
    }
    for filter in ["prefix", "fourgram", "trigram", "bigram"] {
        let options = format!("--grammar grammar --models models --filter {filter}");
        assert!(agreement_with_release(folder.path(), &options) > 95.0, "{options}");
    }
}
