//! The command line: one file per subcommand.

use std::process::ExitCode;

use clap::{Parser, Subcommand};

/// A parser for Dutch that writes CGN/Lassy dependency trees.
#[derive(Parser)]
#[command(version)]
struct CommandLine {
    #[command(subcommand)]
    command: Option<Command>,
}

#[derive(Subcommand)]
enum Command {}

/// Runs the `ontleed` command with the process's arguments.
pub fn run() -> ExitCode {
    let _ = CommandLine::parse();
    ExitCode::SUCCESS
}
