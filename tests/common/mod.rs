//! Running the binary.
// Each test file uses some of it.
#![allow(dead_code)]

use std::io::Write;
use std::path::Path;
use std::process::{Child, Command, Output, Stdio};

pub fn command(folder: &Path, arguments: &str) -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_ontleed"));
    command.current_dir(folder).args(arguments.split(' '));
    command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
    command
}

pub fn start(folder: &Path, arguments: &str, input: &str) -> Child {
    let mut child = command(folder, arguments).spawn().unwrap();
    // A command that fails early may have closed its input already.
    _ = child.stdin.as_mut().unwrap().write_all(input.as_bytes());
    child
}

pub fn run(folder: &Path, arguments: &str, input: &str) -> Output {
    start(folder, arguments, input).wait_with_output().unwrap()
}

pub fn output_of(folder: &Path, arguments: &str, input: &str) -> String {
    let output = run(folder, arguments, input);
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    String::from_utf8(output.stdout).unwrap()
}

pub fn error_of(folder: &Path, arguments: &str, input: &str) -> String {
    let output = run(folder, arguments, input);
    assert!(matches!(output.status.code(), Some(1 | 2)), "{output:?}");
    String::from_utf8(output.stderr).unwrap()
}
