//! The command line on corpora, through real files, pipes and kills.

mod common;

use std::collections::BTreeMap;
use std::fs;
use std::io::{BufRead, BufReader, Write};
use std::path::Path;

use common::{error_of, output_of, run, start};
use tempfile::tempdir;

const PARSE: &str = "parse --timeout none --input tokens";

/// Keys repeat, as they may in a user's corpus.
fn corpus(count: usize) -> String {
    (0..count).map(|number| format!("k{}|Ik zie {number} katten .\n", number % 25)).collect()
}

/// A file's text, or that of each file in a folder.
fn contents(path: &Path) -> BTreeMap<String, String> {
    let Ok(entries) = fs::read_dir(path) else {
        return [(String::new(), fs::read_to_string(path).unwrap())].into();
    };
    let entries = entries.map(Result::unwrap);
    entries
        .map(|entry| (entry.file_name().into_string().unwrap(), fs::read_to_string(entry.path()).unwrap()))
        .collect()
}

fn logged_keys(log: &Path) -> Vec<String> {
    fs::read_to_string(log)
        .unwrap_or_default()
        .lines()
        .map(|line| line.split(',').next().unwrap().to_owned())
        .collect()
}

#[test]
fn a_killed_run_resumes_to_the_output_of_an_unbroken_one() {
    for target in ["--output", "--out-dir", "--format jsonl --output"] {
        let folder = tempdir().unwrap();
        let folder = folder.path();
        output_of(folder, &format!("{PARSE} --log whole.log {target} whole"), &corpus(60));
        let arguments = format!("{PARSE} --jobs 2 --log broken.log {target} broken");
        let mut child = start(folder, &arguments, &corpus(45));
        while logged_keys(&folder.join("broken.log")).len() < 30 {
            assert!(child.try_wait().unwrap().is_none());
            std::thread::yield_now();
        }
        child.kill().unwrap();
        child.wait().unwrap();
        // A kill can also fall in the middle of a write.
        if let Ok(file) = fs::OpenOptions::new().write(true).open(folder.join("broken")) {
            file.set_len(file.metadata().unwrap().len() - 20).unwrap();
        }
        for _ in 0..2 {
            let output = run(folder, &format!("{arguments} --resume"), &corpus(60));
            assert!(String::from_utf8_lossy(&output.stderr).contains("resumed after"), "{output:?}");
            assert_eq!(contents(&folder.join("broken")), contents(&folder.join("whole")));
            assert_eq!(logged_keys(&folder.join("broken.log")), logged_keys(&folder.join("whole.log")));
        }
    }
}

#[test]
fn resuming_with_other_input_or_another_format_changes_nothing() {
    let folder = tempdir().unwrap();
    output_of(folder.path(), &format!("{PARSE} -o out"), &corpus(3));
    let before = contents(&folder.path().join("out"));
    for (format, input) in [
        ("xml", "k0|Iets anders .".to_owned()),
        ("jsonl", corpus(3)),
        ("tree", corpus(3)),
        ("svg", corpus(3)),
    ] {
        assert!(
            error_of(folder.path(), &format!("{PARSE} -o out --resume --format {format}"), &input)
                .contains("cannot resume")
        );
        assert_eq!(contents(&folder.path().join("out")), before);
    }
}

#[test]
fn shards_and_threads_together_give_the_whole() {
    let folder = tempdir().unwrap();
    output_of(folder.path(), &format!("{PARSE} --jobs 1 --out-dir whole"), &corpus(40));
    for shard in 1..=3 {
        output_of(folder.path(), &format!("{PARSE} --jobs 3 --shard {shard}/3 --out-dir parts"), &corpus(40));
    }
    assert_eq!(contents(&folder.path().join("whole")).len(), 40);
    assert_eq!(contents(&folder.path().join("parts")), contents(&folder.path().join("whole")));
}

#[test]
fn a_pipe_is_answered_line_by_line_and_may_close() {
    let folder = tempdir().unwrap();
    let mut child = start(folder.path(), "parse --format brackets", "");
    let (mut input, mut answers) =
        (child.stdin.take().unwrap(), BufReader::new(child.stdout.take().unwrap()).lines());
    for (line, last_word) in [("Ja.\n", "=Ja"), ("Kom je?\n", "=je")] {
        input.write_all(line.as_bytes()).unwrap();
        assert!(answers.next().unwrap().unwrap().contains(last_word));
    }
    drop(answers);
    // Another test's child may hold the pipe open for a moment, so write until it is really closed.
    while input.write_all(b"Nee.\n").is_ok() {}
    let output = child.wait_with_output().unwrap();
    assert!(output.status.success() && output.stderr.is_empty(), "{output:?}");
}

#[cfg(target_os = "linux")]
#[test]
fn a_full_disk_is_a_clear_error() {
    let message = error_of(tempdir().unwrap().path(), "parse -o /dev/full", "Ja.");
    assert!(message.starts_with("ontleed: /dev/full: No space left"), "{message}");
}

#[test]
fn nothing_is_written_outside_the_folder_or_over_the_input() {
    let folder = tempdir().unwrap();
    output_of(folder.path(), &format!("{PARSE} --out-dir a/out"), "../x|Ja\n..|Ja\nb/c|Ja\n");
    assert_eq!(
        (
            fs::read_dir(folder.path().join("a")).unwrap().count(),
            contents(&folder.path().join("a/out")).len()
        ),
        (1, 3)
    );
    fs::write(folder.path().join("in.txt"), "Ja.").unwrap();
    assert!(error_of(folder.path(), "parse in.txt -o ./in.txt", "").contains("part of the input"));
}

#[test]
fn an_unreadable_file_fails_the_run_only_at_its_end() {
    let folder = tempdir().unwrap();
    fs::write(folder.path().join("a.pdf"), "%PDF-1.4").unwrap();
    assert!(error_of(folder.path(), "parse a.pdf - -o out.xml", "Ja.").contains("a.pdf: this is a PDF file"));
    assert!(contents(&folder.path().join("out.xml"))[""].contains("word=\"Ja\""));
    assert!(error_of(folder.path(), "parse absent.txt", "").starts_with("ontleed: absent.txt: "));
}

#[test]
fn every_kind_of_output_reads_back() {
    let folder = tempdir().unwrap();
    output_of(folder.path(), &format!("{PARSE} --out-dir gold"), &corpus(5));
    for name in ["a.xml", "a.xml.gz", "a.xml.zst", "a.zip"] {
        output_of(folder.path(), &format!("{PARSE} -o {name}"), &corpus(5));
        let figures = output_of(folder.path(), &format!("eval gold {name}"), "");
        assert!(figures.contains("sentences 5  missing 0") && figures.contains("ca 100.00"), "{figures}");
    }
}

#[test]
fn tokenized_text_parses_as_the_text_itself() {
    let folder = tempdir().unwrap();
    let text = "##META text wie = Jan\nIk zie [ja] a|b.\n##META text wie =\nNee.\n";
    let tokens = output_of(folder.path(), "tokenize", text);
    assert_eq!(
        output_of(folder.path(), PARSE, &tokens),
        output_of(folder.path(), "parse --timeout none", text)
    );
}

#[test]
fn timed_writes_a_row_for_each_run_and_two_plots() {
    let folder = tempdir().unwrap();
    output_of(folder.path(), &format!("{PARSE} --filter none -o gold.xml"), &corpus(3));
    let timed = "timed gold.xml --timeouts none,1ms --filters none --out plots --format json";
    let printed: serde_json::Value = serde_json::from_str(&output_of(folder.path(), timed, "")).unwrap();
    assert!(printed[0]["timeout_ms"] == 1 && printed[1]["timeout_ms"] == "none" && printed[1]["ca"] == 100.0);
    let files = contents(&folder.path().join("plots"));
    assert!(files.keys().eq(["offline.svg", "online.svg", "timed.csv"]));
    let rows: Vec<&str> = files["timed.csv"].lines().collect();
    assert!(
        rows[1].starts_with("none,1,3,")
            && rows[2].starts_with("none,none,3,0,")
            && rows[2].ends_with(",100.00,100.00,0,network")
    );
}

#[test]
fn the_miner_finds_the_word_that_a_log_blames() {
    let folder = tempdir().unwrap();
    let line = |key: usize| {
        format!("{{\"key\":\"{key}\",\"status\":\"{}\"}}\n", if key > 6 { "fragments" } else { "full" })
    };
    fs::write(folder.path().join("log"), (1..=12).map(line).collect::<String>()).unwrap();
    let text = "Wij hebben honger.\n".repeat(6) + &"Wij heben honger.\n".repeat(6);
    for method in ["iterative", "parsability"] {
        let table = output_of(folder.path(), &format!("mine --log log --method {method} --html page"), &text);
        assert!(table.lines().nth(1).unwrap().ends_with("\t6\t6\theben\tWij heben honger ."), "{table}");
    }
    assert_eq!(contents(&folder.path().join("page"))[""].matches("<mark>heben</mark>").count(), 2);
}
