//! `ontleed grammar`

use std::num::NonZeroUsize;
use std::path::{Path, PathBuf};

use super::arguments::{ParserArgs, threads};
use super::print;
use crate::base::sentence::MAX_TOKENS;
use crate::base::tree::Tree;
use crate::dutch::lexicon::Lexicon;
use crate::dutch::proposals::Proposals;
use crate::dutch::tokenizer::Tokenizer;
use crate::engine::chart::Chart;
use crate::engine::grammar::Grammar;
use crate::engine::lattice::Level;
use crate::formats::output::{Cell, Table, TableFormat, put};
use crate::formats::treebank::stream_trees;
use crate::parser::{Options, Parser};
use crate::tools::batch::{map_in_order, past_faults};
use crate::tools::workbench::{
    Construction, Coverage, Report, STAGES, check_examples, explain, measure_losses, parse_guided,
    rules_without_tree, unknown_properties,
};
use crate::{Error, Result};

#[derive(clap::Subcommand)]
pub(super) enum Command {
    /// Compile the grammar and run the examples and counter-examples beside its rules
    Check(Sources),
    /// Measure how much of a treebank the grammar derives, and list what it cannot
    Coverage(CoverageArgs),
    /// Show a sentence's lexical entries and largest phrases, and where a rule fails on it
    Why(WhyArgs),
    /// Measure how much accuracy the grammar, the filters, the model and the beam each lose
    Losses(Box<LossArgs>),
}

#[derive(clap::Args)]
pub(super) struct LossArgs {
    /// A treebank
    gold: PathBuf,
    /// The format of the table
    #[arg(long, value_enum, default_value_t)]
    format: TableFormat,
    #[command(flatten)]
    parser: ParserArgs,
}

#[derive(clap::Args)]
pub(super) struct Sources {
    /// A folder of grammar files to use instead of the built-in grammar
    #[arg(long, value_name = "DIR")]
    grammar: Option<PathBuf>,
    /// A file of further lexical entries
    #[arg(long, value_name = "FILE")]
    lexicon: Vec<PathBuf>,
}

#[derive(clap::Args)]
pub(super) struct CoverageArgs {
    /// Treebanks
    #[arg(required = true)]
    gold: Vec<PathBuf>,
    /// The format of the report; csv gives only the table of constructions
    #[arg(long, value_enum, default_value_t)]
    format: TableFormat,
    /// The same as --format json: one JSON object
    #[arg(long, conflicts_with = "format")]
    json: bool,
    /// How many constructions to list
    #[arg(long, value_name = "N", default_value_t = 20)]
    constructions: usize,
    /// How many sentences to show for each
    #[arg(long, value_name = "N", default_value_t = 2)]
    examples: usize,
    /// Threads [default: one for each core]
    #[arg(long, short, value_name = "N")]
    jobs: Option<NonZeroUsize>,
    /// A folder of grammar files to use instead of the built-in grammar
    #[arg(long, value_name = "DIR")]
    grammar: Option<PathBuf>,
}

#[derive(clap::Args)]
pub(super) struct WhyArgs {
    /// The sentence, in quotes
    sentence: String,
    /// A rule whose failures to show
    #[arg(long, value_name = "NAME")]
    rule: Option<String>,
    /// Allow no relaxations
    #[arg(long)]
    strict: bool,
    #[command(flatten)]
    sources: Sources,
}

/// From source also when it is built in, since the precompiled grammar has no examples or line numbers.
fn compile(folder: Option<&Path>) -> Result<Grammar> {
    folder.map_or_else(Grammar::from_embedded_sources, Grammar::from_folder)
}

impl Sources {
    fn load(&self) -> Result<(Grammar, Lexicon)> {
        Ok((compile(self.grammar.as_deref())?, Lexicon::open(None, &self.lexicon)?))
    }
}

pub(super) fn run(command: Command) -> Result<()> {
    match command {
        Command::Check(sources) => check(&sources),
        Command::Coverage(args) => coverage(&args),
        Command::Losses(args) => losses(&args),
        Command::Why(args) => {
            let (grammar, lexicon) = args.sources.load()?;
            let sentence = Tokenizer::default().sentence("1", &args.sentence);
            let forms: Vec<&str> = sentence.forms().take(MAX_TOKENS).collect();
            let mut proposals = Proposals::from_lexicon(&grammar, &forms, &lexicon);
            proposals.level = if args.strict { Level::Strict } else { Level::Relaxed };
            print(&explain(&grammar, &proposals, args.rule.as_deref())?)
        }
    }
}

fn check(sources: &Sources) -> Result<()> {
    let options = Options { lexicons: sources.lexicon.clone(), ..Options::default() };
    let parser = Parser::with_grammar(&options, || compile(sources.grammar.as_deref()))?;
    let grammar = &parser.grammar;
    if let Some(message) = unknown_properties(grammar).pop() {
        return Err(Error::format(format!("grammar {}", grammar.name), message));
    }
    let lacking = Vec::from_iter(rules_without_tree(grammar));
    if !lacking.is_empty() && grammar.examples.iter().any(|example| example.tree.is_some()) {
        tracing::warn!("no example states a tree for: {}", lacking.join(", "));
    }
    let failures = check_examples(&parser);
    failures.iter().for_each(|failure| tracing::error!("{failure}"));
    let examples = grammar.examples.iter().filter(|example| example.grammatical).count();
    let (all, rules, types) = (grammar.examples.len(), grammar.rules.len(), grammar.lexical_types.len());
    if !failures.is_empty() {
        return Err(Error::format(
            format!("grammar {}", grammar.name),
            format!("{} of {all} examples fail", failures.len()),
        ));
    }
    print(&format!(
        "{rules} rules, {types} lexical types; {examples} examples and {} counter-examples pass\n",
        all - examples
    ))
}

fn coverage(args: &CoverageArgs) -> Result<()> {
    let grammar = compile(args.grammar.as_deref())?;
    let mut coverage = Coverage::default();
    let parse = |chart: &mut Chart, gold: Tree| (parse_guided(&grammar, chart, &gold), gold);
    map_in_order(
        past_faults(stream_trees(&args.gold)?).map(Ok),
        threads(args.jobs),
        || Chart::new(&grammar),
        parse,
        |(guided, gold)| {
            coverage.add(&gold, guided.as_ref().map(|guided| &guided.tree));
            Ok(())
        },
    )?;
    let mut report = coverage.report(args.examples);
    report.not_derivable.truncate(args.constructions);
    print(&match if args.json { TableFormat::Json } else { args.format } {
        TableFormat::Text => coverage_as_text(&report),
        TableFormat::Csv => constructions_as_csv(&report.not_derivable),
        TableFormat::Json => serde_json::to_string(&report).expect("plain data serialises") + "\n",
    })
}

fn constructions_as_csv(constructions: &[Construction]) -> String {
    let examples: Vec<String> = constructions.iter().map(|each| each.examples.join("\n")).collect();
    let rows = constructions.iter().zip(&examples).map(|(each, examples)| {
        let (weight, sentences) = (Cell::Decimal(each.weight, 1), Cell::Count(each.sentences as u64));
        [weight, sentences, Cell::Text(&each.construction), Cell::Text(examples)]
    });
    Table::new(TableFormat::Csv, ["weight", "sentences", "construction", "examples"]).with_rows(rows)
}

fn coverage_as_text(report: &Report) -> String {
    let mut text = String::new();
    for each in &report.not_derivable {
        put!(text, "{:7.1} {:5}  {}\n", each.weight, each.sentences, each.construction);
        each.examples.iter().for_each(|example| put!(text, "{:16}{example}\n", ""));
    }
    put!(
        text,
        "sentences {}  oracle_ca {}  derivable {}",
        report.sentences,
        report.oracle_ca,
        report.derivable
    );
    format!("{text}  spanning {}  phrase_f {}\n", report.spanning, report.phrase_f)
}

fn losses(args: &LossArgs) -> Result<()> {
    let options = args.parser.options();
    let unfiltered = Parser::new(&Options { filter: Some("none".into()), ..options.clone() })?;
    let accuracies = measure_losses(
        &unfiltered,
        &Parser::new(&options)?,
        &super::readable_trees(std::slice::from_ref(&args.gold))?,
        args.parser.jobs(),
    )?;
    let losses = [100.0].into_iter().chain(accuracies).zip(accuracies).map(|(before, after)| before - after);
    let rows = losses.zip(accuracies).zip(STAGES);
    if args.format == TableFormat::Text {
        let lines: String =
            rows.map(|((loss, left), stage)| format!("{loss:6.2}   {left:6.2}  {stage}\n")).collect();
        return print(&format!("  loss  CA left\n{lines}"));
    }
    let cells = |((loss, left), stage)| [Cell::Decimal(loss, 2), Cell::Decimal(left, 2), Cell::Text(stage)];
    print(&Table::new(args.format, ["loss", "ca_left", "stage"]).with_rows(rows.map(cells)))
}
