//! `ontleed generate` and `ontleed paraphrase`

use std::path::PathBuf;

use super::arguments::{GeneratorArgs, IncludeArgs, InputArgs, ParserArgs};
use crate::base::sentence::Sentence;
use crate::formats::output::{Printable, put};
use crate::formats::text::escape_token;
use crate::formats::treebank::Document;
use crate::parser::{Generation, MOST_SENTENCES, Parser, Worker};
use crate::tools::batch::{Destination, Target, map_in_order, past_fault};
use crate::{Error, Result};

#[derive(clap::Args)]
pub(super) struct Args {
    /// Trees as alpino_ds or alpino_adt: XML files, folders, archives or compact corpora [default: standard input]
    #[arg(value_name = "TREES")]
    files: Vec<PathBuf>,
    /// Write up to N sentences for each tree, best first, with the keys KEY-1, KEY-2 and so on
    #[arg(long, value_name = "N", default_value_t = 1, value_parser = sentence_count())]
    n_best: u16,
    /// With --n-best, also write the orders that the parser does not read back: all that the grammar allows
    #[arg(long)]
    all_orders: bool,
    /// Write a line of JSON per tree: its status, relaxations, time and work
    #[arg(long, value_name = "FILE")]
    log: Option<PathBuf>,
    #[command(flatten)]
    include: IncludeArgs,
    #[command(flatten)]
    generator: GeneratorArgs,
}

#[derive(clap::Args)]
pub(super) struct ParaphraseArgs {
    /// Text files or documents, plain or compressed, and folders or archives of them [default: standard input]
    #[arg(value_name = "FILE")]
    files: Vec<PathBuf>,
    /// Write up to N sentences for each, the one in its own order first; with N over 1 the keys are KEY-1, KEY-2 and so on
    #[arg(long, value_name = "N", default_value_t = 3, value_parser = sentence_count())]
    n_best: u16,
    /// Write a line of JSON per sentence: the status, relaxations, time and work of generating it
    #[arg(long, value_name = "FILE")]
    log: Option<PathBuf>,
    #[command(flatten)]
    input: InputArgs,
    #[command(flatten)]
    parser: ParserArgs,
}

fn sentence_count() -> impl clap::builder::TypedValueParser<Value = u16> {
    clap::value_parser!(u16).range(1..=MOST_SENTENCES as i64)
}

pub(super) fn run(args: Args) -> Result<()> {
    let documents = args.include.documents(&args.files)?;
    let mut options = args.generator.options();
    // Only reading back parses, and it should do so with the filter that `ontleed parse` has.
    if args.n_best > 1 && !args.all_orders {
        options.filter = None;
    }
    let parser = Parser::new(&options)?;
    let run = Run { parser, jobs: args.generator.jobs(), n_best: args.n_best.into(), log: args.log };
    run.execute(documents, |worker, document: Document| match args.all_orders {
        true => worker.generate_all_orders(&document.outline()?, run.n_best),
        false => worker.generate(&document.outline()?, run.n_best),
    })
}

pub(super) fn paraphrase(args: ParaphraseArgs) -> Result<()> {
    let sentences = args.input.open(&args.files)?;
    let parser = Parser::new(&args.parser.options())?;
    let run = Run { parser, jobs: args.parser.jobs(), n_best: args.n_best.into(), log: args.log };
    run.execute(sentences, |worker, sentence: Sentence| {
        let tree = worker.parse(&sentence).tree;
        worker.paraphrase(&tree, run.n_best)
    })
}

struct Run {
    parser: Parser,
    jobs: usize,
    n_best: usize,
    log: Option<PathBuf>,
}

impl Run {
    /// Goes on past an item that cannot be read.
    fn execute<T>(
        &self,
        items: impl Iterator<Item = Result<T>> + Send,
        generate: impl Fn(&mut Worker, T) -> Result<Generation> + Sync,
    ) -> Result<()> {
        // A damaged model is one error, and not one for each item.
        self.parser.generation_resources()?;
        let target = self.log.as_deref().map(Target::file).transpose()?;
        if target.as_ref().is_some_and(Target::has_members) {
            return Err(Error::Usage("the log is one file, and cannot be an archive".into()));
        }
        let mut log = target.as_ref().map(Destination::create).transpose()?;
        let write = |result: Result<Generation>| {
            let Some(generation) = past_fault(result) else { return Ok(()) };
            super::print(&self.lines(&generation))?;
            log.iter_mut().try_for_each(|log| log.write("", &log_line(&generation)))
        };
        let work = |worker: &mut Worker, item: Result<T>| generate(worker, item?);
        map_in_order(items.map(Ok), self.jobs, || self.parser.worker(), work, write)?;
        log.map_or(Ok(()), Destination::finish)
    }

    /// What `parse --input tokens` reads.
    fn lines(&self, generation: &Generation) -> String {
        let mut lines = String::new();
        for (sentence, rank) in generation.sentences.iter().zip(1..) {
            let escape = if sentence.key.starts_with('%') { "\\" } else { "" };
            let rank = if self.n_best > 1 { format!("-{rank}") } else { String::new() };
            let tokens = sentence.forms().map(escape_token).collect::<Vec<_>>().join(" ");
            put!(lines, "{escape}{}{rank}|{tokens}\n", Printable(&sentence.key.replace('|', "_")));
        }
        lines
    }
}

fn log_line(generation: &Generation) -> String {
    let first = generation.sentences.first();
    let entry = serde_json::json!({
        "key": first.map(|sentence| &sentence.key),
        "tokens": first.map(|sentence| sentence.tokens.len()),
        "status": generation.coverage.to_string(),
        "relaxed": generation.relaxed,
        "ms": generation.elapsed.as_micros() as f64 / 1000.0,
        "items": generation.items,
        "steps": generation.steps,
    });
    format!("{entry}\n")
}
