//! The command line: one file per subcommand.

#[cfg(feature = "training")]
mod acquire;
mod alpino;
mod arguments;
mod choices;
mod cluster;
mod convert;
mod eval;
#[cfg(feature = "training")]
mod filter;
mod generate;
mod grammar;
mod guard;
#[cfg(feature = "training")]
mod lexicon;
mod match_event;
mod messages;
mod mine;
#[cfg(feature = "training")]
mod network;
mod parse;
#[cfg(feature = "query")]
mod query;
#[cfg(feature = "server")]
mod serve;
mod timed;
mod tokenize;
#[cfg(feature = "training")]
mod train;
#[cfg(feature = "training")]
mod train_adapt;
#[cfg(feature = "training")]
mod train_lexicon;
#[cfg(feature = "training")]
mod train_network;
#[cfg(feature = "training")]
mod train_select;

use std::io::{ErrorKind, Write};
use std::path::PathBuf;
use std::process::ExitCode;

use clap::{CommandFactory, FromArgMatches, Parser, Subcommand};

use crate::base::tree::Tree;
use crate::formats::treebank::stream_trees;
use crate::tools::batch::{fault_count, past_faults};
use crate::{Error, Result};

/// A parser for Dutch that writes CGN/Lassy dependency trees.
#[derive(Parser)]
#[command(version)]
struct CommandLine {
    #[command(subcommand)]
    command: Command,
    /// Say what is loaded; with -vv also the time of each sentence, and with -vvv that of each stage
    #[arg(long, short, global = true, action = clap::ArgAction::Count)]
    verbose: u8,
}

#[derive(Subcommand)]
enum Command {
    /// Parse text to dependency trees
    Parse(parse::Args),
    /// Split text into sentences and tokens
    Tokenize(tokenize::Args),
    /// Write existing trees in another format, such as Universal Dependencies
    Convert(convert::Args),
    /// Generate sentences from dependency trees
    Generate(generate::Args),
    /// Parse text and generate it again: in other word orders, and with its agreement corrected
    Paraphrase(generate::ParaphraseArgs),
    /// Score trees against a treebank
    Eval(eval::Args),
    /// Check a grammar, measure its coverage, or ask why a sentence fails
    #[command(subcommand)]
    Grammar(grammar::Command),
    /// Learn, merge or inspect spline filters
    #[command(subcommand)]
    #[cfg(feature = "training")]
    Filter(filter::Command),
    /// Rebuild the models, or one of them
    #[command(subcommand)]
    #[cfg(feature = "training")]
    Train(train::Command),
    /// Measure accuracy against time for spline filters and time-outs
    Timed(timed::Args),
    /// Find the words and patterns that make parses fail
    Mine(mine::Args),
    /// Search trees with XPath
    #[cfg(feature = "query")]
    Query(query::Args),
    /// Find the sentences that mention an event
    Match(Box<match_event::Args>),
    /// Group words into Brown clusters, by their dependencies or their neighbours
    Cluster(Box<cluster::Args>),
    /// Look words up, inflect them, or build and measure the lexicon
    #[cfg(feature = "training")]
    Lexicon(lexicon::Args),
    /// Train the neural network, or measure it without the grammar
    #[cfg(feature = "training")]
    Network(network::Args),
    /// Serve an HTTP API and a page that draws trees
    #[cfg(feature = "server")]
    Serve(serve::Args),
    /// Take Alpino's own arguments, and do what it does
    Alpino(alpino::Args),
    /// Make a folder that Alpino's clients can use as ALPINO_HOME
    AlpinoHome(alpino::HomeArgs),
    #[command(hide = true)]
    AlpinoTool(alpino::ToolArgs),
    /// Propose lexical entries for the unknown words of a corpus
    #[cfg(feature = "training")]
    Acquire(acquire::Args),
}

/// Runs the `ontleed` command with the process's arguments.
pub fn run() -> ExitCode {
    if let Some(result) = alpino::run_if_called_alpino() {
        return exit_code(result);
    }
    let mut command = CommandLine::command();
    let matches = command.get_matches_mut();
    let command_line = CommandLine::from_arg_matches(&matches).unwrap_or_else(|error| error.exit());
    messages::print_messages(command_line.verbose);
    if let Err(error) = guard::check(&command, &matches) {
        return exit_code(Err(error));
    }
    let result = match command_line.command {
        Command::Parse(args) => parse::run(args),
        Command::Tokenize(args) => tokenize::run(args),
        Command::Convert(args) => convert::run(args),
        Command::Generate(args) => generate::run(args),
        Command::Paraphrase(args) => generate::paraphrase(args),
        Command::Eval(args) => eval::run(args),
        Command::Grammar(command) => grammar::run(command),
        #[cfg(feature = "training")]
        Command::Filter(command) => filter::run(command),
        #[cfg(feature = "training")]
        Command::Train(command) => train::run(command),
        Command::Timed(args) => timed::run(args),
        Command::Mine(args) => mine::run(args),
        #[cfg(feature = "query")]
        Command::Query(args) => query::run(args),
        Command::Match(args) => match_event::run(&args),
        Command::Cluster(args) => cluster::run(&args),
        #[cfg(feature = "training")]
        Command::Lexicon(args) => lexicon::run(&args),
        #[cfg(feature = "training")]
        Command::Network(args) => network::run(&args),
        #[cfg(feature = "server")]
        Command::Serve(args) => serve::run(args),
        Command::Alpino(args) => alpino::run(args),
        Command::AlpinoHome(args) => alpino::lay_out_home(args),
        Command::AlpinoTool(args) => alpino::run_tool(args),
        #[cfg(feature = "training")]
        Command::Acquire(args) => acquire::run(&args),
    };
    exit_code(result)
}

fn exit_code(result: Result<()>) -> ExitCode {
    match result.and_then(|()| fail_after_faults()) {
        Ok(()) => ExitCode::SUCCESS,
        // The reader has seen enough, as in `ontleed parse | head`.
        Err(Error::Io { source, .. }) if source.kind() == ErrorKind::BrokenPipe => ExitCode::SUCCESS,
        Err(error) => {
            tracing::error!("{error}");
            ExitCode::from(if matches!(error, Error::Usage(_)) { 2 } else { 1 })
        }
    }
}

/// Writes on standard output. Unlike `print!`, it does not panic on a closed pipe or a full disk.
fn print(text: &str) -> Result<()> {
    let mut out = std::io::stdout().lock();
    out.write_all(text.as_bytes())
        .and_then(|()| out.flush())
        .map_err(|source| Error::io("standard output", source))
}

/// Fails a command that went on past what it could not read.
fn fail_after_faults() -> Result<()> {
    match fault_count() {
        0 => Ok(()),
        1 => Err(Error::format("input", "1 file or record could not be read")),
        count => Err(Error::format("input", format!("{count} files or records could not be read"))),
    }
}

/// The trees of some treebanks. Those that cannot be read are reported and left out.
fn readable_trees(treebanks: &[PathBuf]) -> Result<Vec<Tree>> {
    Ok(past_faults(stream_trees(treebanks)?).collect())
}

/// Fails if there was nothing to learn from, so that an empty model does not take the place of a good one.
fn require_input(count: usize, what: &str) -> Result<()> {
    if count == 0 {
        Err(Error::format("input", format!("no {what} to learn from; nothing is written")))
    } else {
        Ok(())
    }
}
