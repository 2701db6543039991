//! Runs that are interrupted or killed, and resumed. `benches/kills.py` does the same at random moments.
#![cfg(unix)]

mod common;

use std::fs;
use std::os::unix::process::ExitStatusExt;
use std::path::Path;
use std::process::Command;

use common::{error_of, output_of, run, start};
use tempfile::tempdir;

const PARSE: &str = "parse --timeout none --input tokens --jobs 1";
const SENTENCES: usize = 12;

/// The metadata makes the records large, so that a compressed file has several parts.
fn corpus(count: usize) -> String {
    let sentences = (0..count).map(|number| format!("k{number}|Ik zie {number} katten met een kijker .\n"));
    format!("##META text vulling = {}\n{}", "ab".repeat(40_000), sentences.collect::<String>())
}

fn lines_of(log: &Path) -> usize {
    fs::read_to_string(log).unwrap_or_default().lines().count()
}

/// Sends a signal to a run that has answered `count` sentences and waits for more, and gives the signal that ended it.
fn stop(folder: &Path, arguments: &str, count: usize, signal: &str) -> Option<i32> {
    let mut child = start(folder, arguments, &corpus(count));
    let _open_input = child.stdin.take();
    while lines_of(&folder.join("log")) < count {
        assert!(child.try_wait().unwrap().is_none());
        std::thread::sleep(std::time::Duration::from_millis(5));
    }
    assert!(
        Command::new("sh")
            .args(["-c", &format!("kill -{signal} {}", child.id())])
            .status()
            .unwrap()
            .success()
    );
    child.wait().unwrap().signal()
}

#[test]
fn an_interrupted_run_leaves_a_whole_file() {
    for (target, signal, number) in
        [("a.zip", "INT", 2), ("a.xml.gz", "TERM", 15), ("a.xml.zst --wrap", "INT", 2)]
    {
        let folder = tempdir().unwrap();
        let (folder, name) = (folder.path(), target.split(' ').next().unwrap());
        let arguments = format!("{PARSE} --log log -o {target}");
        assert_eq!(stop(folder, &arguments, 3, signal), Some(number));
        let count = || output_of(folder, &format!("convert {name} --format brackets"), "").lines().count();
        assert_eq!(count(), 3);
        output_of(folder, &format!("{arguments} --resume"), &corpus(5));
        assert_eq!((count(), lines_of(&folder.join("log"))), (5, 5));
    }
}

#[test]
fn a_killed_run_resumes_to_the_bytes_of_an_unbroken_one() {
    for (name, options) in [
        ("xml.gz", ""),
        ("jsonl.zst", ""),
        ("zip", ""),
        ("xml", " --wrap"),
        ("brackets", " --n-best 3"),
        ("zip", " --n-best 3"),
    ] {
        let folder = tempdir().unwrap();
        let folder = folder.path();
        output_of(folder, &format!("{PARSE}{options} -o whole.{name}"), &corpus(SENTENCES));
        let (arguments, broken) =
            (format!("{PARSE}{options} --log log -o a.{name}"), folder.join(format!("a.{name}")));
        stop(folder, &arguments, SENTENCES - 2, "KILL");
        // A kill can also fall in the middle of a write.
        let file = fs::File::options().write(true).open(&broken).unwrap();
        file.set_len(file.metadata().unwrap().len() - 3).unwrap();
        for _ in 0..2 {
            let output = run(folder, &format!("{arguments} --resume"), &corpus(SENTENCES));
            assert!(
                String::from_utf8_lossy(&output.stderr).contains("resumed after"),
                "{name}{options}: {output:?}"
            );
            assert!(
                fs::read(&broken).unwrap() == fs::read(folder.join(format!("whole.{name}"))).unwrap(),
                "{name}{options}"
            );
            assert_eq!(lines_of(&folder.join("log")), SENTENCES);
        }
    }
}

#[test]
fn a_folder_gets_the_readings_that_a_kill_left_out() {
    let folder = tempdir().unwrap();
    let arguments = format!("{PARSE} --n-best 3 --out-dir out --log log.gz --resume");
    let count = || fs::read_dir(folder.path().join("out")).unwrap().count();
    output_of(folder.path(), &arguments, &corpus(3));
    let whole = count();
    fs::remove_file(folder.path().join("out/k2-1.xml")).unwrap();
    let output = run(folder.path(), &arguments, &corpus(3));
    assert!(
        String::from_utf8_lossy(&output.stderr).contains("resumed after 2") && count() == whole,
        "{output:?}"
    );
}

#[test]
fn a_file_of_another_run_or_program_is_left_as_it_is() {
    let folder = tempdir().unwrap();
    for name in ["a.gz", "a.zst", "a.zip"] {
        let path = folder.path().join(name);
        output_of(folder.path(), &format!("{PARSE} -o {name}"), "k0|Iets anders .\n");
        for bytes in [fs::read(&path).unwrap(), b"eigen tekst".to_vec()] {
            fs::write(&path, &bytes).unwrap();
            assert!(
                error_of(folder.path(), &format!("{PARSE} -o {name} --resume"), &corpus(1))
                    .contains("cannot resume")
            );
            assert_eq!(fs::read(&path).unwrap(), bytes);
        }
    }
}
