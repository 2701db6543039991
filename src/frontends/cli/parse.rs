//! `ontleed parse`

use std::io::IsTerminal;
use std::path::PathBuf;

use super::arguments::{InputArgs, OutputArgs, ParserArgs, Writing};
use crate::Result;
use crate::formats::output::Format;
use crate::parser::{Options, Parser};
use crate::tools::batch::{Run, Shard, Target, print_above_progress};

#[derive(clap::Args)]
pub(super) struct Args {
    /// Text files or documents, plain or compressed, and folders or archives of them [default: standard input]
    #[arg(value_name = "FILE")]
    files: Vec<PathBuf>,
    /// Write a line of JSON per sentence: its status, time, work and confidence
    #[arg(long, value_name = "FILE")]
    log: Option<PathBuf>,
    /// Go on where a run with the same arguments stopped
    #[arg(long)]
    resume: bool,
    /// Write up to N readings of each sentence, best first, with the keys KEY-1, KEY-2 and so on
    #[arg(long, value_name = "N", default_value_t = 1, value_parser = clap::value_parser!(u16).range(1..=1000))]
    n_best: u16,
    /// Take only sentences I, I+N, I+2N and so on
    #[arg(long, value_name = "I/N")]
    shard: Option<Shard>,
    /// Show no progress bar and no summary
    #[arg(long, short)]
    quiet: bool,
    #[command(flatten)]
    input: InputArgs,
    #[command(flatten)]
    output: OutputArgs,
    #[command(flatten)]
    parser: ParserArgs,
}

pub(super) fn run(args: Args) -> Result<()> {
    let Writing { format, target, is_wrapped } = args.output.writing()?;
    args.log.as_deref().map(Target::file).transpose()?;
    let sentences = args.input.open(&args.files)?;
    let n_best = if args.n_best > 1 { args.n_best.into() } else { 0 };
    let derivations = format == Format::Derivation;
    let parser = Parser::new(&Options { n_best, derivations, ..args.parser.options() })?;
    let writes_to_terminal = target.path().is_none() && std::io::stdout().is_terminal();
    let run = Run {
        parser: &parser,
        jobs: args.parser.jobs(),
        format,
        target,
        is_wrapped,
        log: args.log,
        shard: args.shard,
        resumes: args.resume,
        shows_progress: !args.quiet && !writes_to_terminal,
    };
    let summary = run.execute(sentences)?;
    if !args.quiet && !summary.is_failure() {
        print_above_progress(&summary.to_string());
    }
    Ok(())
}
