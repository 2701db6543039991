//! `ontleed mine`

use std::path::{Path, PathBuf};

use super::arguments::{InputArgs, threads};
use crate::base::input::{Files, Lines};
use crate::base::tree::Tree;
use crate::formats::output::{Printable, put};
use crate::formats::treebank::{Document, Documents};
use crate::tools::batch::{LogEntry, Progress, map_in_order};
use crate::tools::mining::{Corpus, Finding, Layer, html_page, mine_iteratively, parsability_table};
use crate::{Error, Result};

#[derive(clap::Args)]
pub(super) struct Args {
    /// Parsed trees; or, with --log, the text that was parsed [default: standard input]
    corpus: Vec<PathBuf>,
    /// The log of `ontleed parse` on this text, to mine without trees and so without tags
    #[arg(long, value_name = "FILE")]
    log: Option<PathBuf>,
    /// Which miner's table to write
    #[arg(long, value_enum, default_value_t)]
    method: Method,
    /// What sequences are made of
    #[arg(long, value_enum, default_value_t, value_name = "WHAT")]
    over: Layer,
    /// Leave out what occurs in fewer failed sentences [default: 2; for parsability 5]
    #[arg(long, value_name = "N")]
    cut_off: Option<u32>,
    /// Rows in a table
    #[arg(long, default_value_t = 100, value_name = "N")]
    top: usize,
    /// Example sentences for a row
    #[arg(long, default_value_t = 3, value_name = "N")]
    examples: usize,
    /// Also write both miners' tables as one page
    #[arg(long, value_name = "FILE")]
    html: Option<PathBuf>,
    /// Write a JSON object a row
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    input: InputArgs,
}

#[derive(Clone, Copy, Default, PartialEq, clap::ValueEnum)]
enum Method {
    /// Patterns compete for the blame of each failure
    #[default]
    Iterative,
    /// The share of its sentences that parse, for sequences of any length
    Parsability,
}

pub(super) fn run(args: Args) -> Result<()> {
    let corpus = match &args.log {
        Some(log) => read_logged_text(&args, log)?,
        None => read_trees(&args.corpus)?,
    };
    let (failed, total) = corpus.failures();
    crate::tools::batch::print_above_progress(&format!(
        "{failed} of {total} sentences have no spanning parse"
    ));
    let is_wanted = |method| args.method == method || args.html.is_some();
    let (mut iterative, mut parsability) = (Vec::new(), Vec::new());
    if is_wanted(Method::Iterative) {
        iterative = mine_iteratively(&corpus, args.over, args.cut_off.unwrap_or(2), args.top, args.examples);
    }
    if is_wanted(Method::Parsability) {
        parsability =
            parsability_table(&corpus, args.over, args.cut_off.unwrap_or(5), args.top, args.examples);
    }
    if let Some(path) = &args.html {
        crate::base::store::write_file(
            path,
            html_page((failed, total), &iterative, &parsability).as_bytes(),
        )?;
    }
    let (score_name, findings) = match args.method {
        Method::Iterative => ("blame", iterative),
        Method::Parsability => ("parsability", parsability),
    };
    super::print(&if args.json {
        findings.iter().map(|finding| format!("{}\n", serde_json::json!(finding))).collect()
    } else {
        table(score_name, &findings)
    })
}

fn table(score_name: &str, findings: &[Finding]) -> String {
    let mut table = format!("{score_name}\tsuspicion\tfailed\ttotal\tpattern\texamples\n");
    for Finding { pattern, score, suspicion, failed, total, examples } in findings {
        let examples =
            examples.iter().map(|it| format!("{} {} {}", it.before, it.matched, it.after).trim().to_owned());
        let examples = examples.collect::<Vec<_>>().join(" | ");
        put!(
            table,
            "{score:.2}\t{suspicion:.2}\t{failed}\t{total}\t{}\t{}\n",
            Printable(pattern),
            Printable(&examples)
        );
    }
    table
}

fn read_trees(paths: &[PathBuf]) -> Result<Corpus> {
    let documents = Documents::open(paths)?;
    let (mut corpus, mut progress) = (Corpus::default(), Progress::new(documents.bytes_read(), true));
    let mut unmarked = 0;
    let add = |tree: Result<Tree>| {
        let tree = tree?;
        let tokens = tree.words.iter().map(|word| (&*word.form, &*word.postag));
        match tree.parser {
            Some(parser) => corpus.add(&tree.key, tokens, !parser.is_spanning()),
            None => unmarked += 1,
        }
        progress.advance();
        check_size(&corpus)
    };
    map_in_order(documents, threads(None), || (), |(), document: Document| document.tree(), add)?;
    let message =
        format!("{unmarked} trees have no <parser> element that says whether they span their sentence");
    match (unmarked, corpus.failures()) {
        (0, _) => {}
        (_, (_, 0)) => return Err(Error::Usage(format!("{message}; mine a parser's output"))),
        _ => tracing::warn!("{message}; they are left out"),
    }
    Ok(corpus)
}

/// The log may be of one shard, or of a run that has not ended: other sentences are passed over.
fn read_logged_text(args: &Args, log: &Path) -> Result<Corpus> {
    let (mut corpus, mut sentences) = (Corpus::default(), args.input.open(&args.corpus)?);
    for stream in Files::new(&[log.to_owned()], |_| true)? {
        for line in Lines::new(stream?, None)? {
            let line = line?;
            let fault = |message: String| Error::syntax(log.display(), line.number, message);
            if line.text.trim().is_empty() {
                continue;
            }
            let entry: LogEntry =
                serde_json::from_str(&line.text).map_err(|_| fault("not a line of a parse log".into()))?;
            let found = sentences
                .find(|sentence| sentence.as_ref().map_or(true, |sentence| sentence.key == entry.key));
            let missing = || {
                fault(format!("the text has no sentence {}; give it as it was given to `parse`", entry.key))
            };
            let sentence = found.ok_or_else(missing)??;
            corpus.add(&entry.key, sentence.forms().map(|form| (form, "")), !entry.is_spanning());
            check_size(&corpus)?;
        }
    }
    Ok(corpus)
}

fn check_size(corpus: &Corpus) -> Result<()> {
    if corpus.is_full() {
        Err(Error::Usage("more than two billion tokens; mine a part".into()))
    } else {
        Ok(())
    }
}
