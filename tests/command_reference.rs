//! Keeps `docs/commands.md` equal to the help texts. With `UPDATE_DOCS=1` it writes the page.

mod common;

use std::fs;
use std::path::Path;

const INTRODUCTION: &str = "# Command reference

This page is generated from what `ontleed COMMAND -h` prints; `--help` also explains each value of an option. To renew it, run
`UPDATE_DOCS=1 cargo test --test command_reference`.
";

/// The first words of the lines under `Commands:`.
fn subcommands(help: &str) -> impl Iterator<Item = &str> {
    let listed =
        help.lines().skip_while(|line| *line != "Commands:").skip(1).take_while(|line| !line.is_empty());
    listed.filter_map(|line| line.split_whitespace().next()).filter(|name| *name != "help")
}

fn describe(command: &[&str], page: &mut String) {
    let help = common::output_of(Path::new("."), &[command, &["-h"]].concat().join(" "), "");
    let title = [&["ontleed"], command].concat().join(" ");
    let is_shared =
        |line: &str| ["-h, --help", "-v, --verbose"].iter().any(|it| line.trim_start().starts_with(it));
    let lines: Vec<&str> = help.lines().filter(|line| command.is_empty() || !is_shared(line)).collect();
    let text = lines.iter().map(|line| line.trim_end()).collect::<Vec<_>>().join("\n");
    let text = text.trim_end().trim_end_matches("Options:").trim_end();
    page.push_str(&format!("\n{} {title}\n\n```text\n{text}\n```\n", "#".repeat(command.len().max(1) + 1)));
    for name in subcommands(&help) {
        describe(&[command, &[name]].concat(), page);
    }
}

#[test]
fn the_command_reference_is_up_to_date() {
    let mut page = INTRODUCTION.to_owned();
    describe(&[], &mut page);
    let path = Path::new(env!("CARGO_MANIFEST_DIR")).join("docs/commands.md");
    if std::env::var_os("UPDATE_DOCS").is_some() {
        fs::write(&path, &page).unwrap();
    }
    let stored = fs::read_to_string(&path).unwrap().replace("\r\n", "\n");
    assert!(stored == page, "run `UPDATE_DOCS=1 cargo test --test command_reference`");
}
