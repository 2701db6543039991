//! `ontleed mine`

use std::path::{Path, PathBuf};

use super::arguments::{InputArgs, threads};
use crate::base::input::{Files, Lines};
use crate::base::tree::Tree;
use crate::formats::output::{Cell, Table, TableFormat};
use crate::formats::treebank::{Document, Documents};
use crate::tools::batch::{LogEntry, Progress, map_in_order, past_fault, past_faults};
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
    /// The format of the table
    #[arg(long, value_enum, default_value_t)]
    format: TableFormat,
    /// Write a JSON object a row, each on its own line and with its examples in parts
    #[arg(long, conflicts_with = "format")]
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
        None => read_trees(args.input.include.documents(&args.corpus)?)?,
    };
    let (failed, total) = corpus.failures();
    crate::tools::batch::print_above_progress(&format!(
        "{failed} of {total} sentences have no strict spanning parse"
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
    if let Some(path) = args.html.as_ref().filter(|_| total > 0) {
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
        table(args.format, score_name, &findings)
    })
}

fn table(format: TableFormat, score_name: &str, findings: &[Finding]) -> String {
    let mut table = Table::new(format, [score_name, "suspicion", "failed", "total", "pattern", "examples"]);
    let mut text = table.start();
    for Finding { pattern, score, suspicion, failed, total, examples } in findings {
        let examples =
            examples.iter().map(|it| format!("{} {} {}", it.before, it.matched, it.after).trim().to_owned());
        let examples = examples.collect::<Vec<_>>().join(" | ");
        let figures = [Cell::Decimal(*score, 2), Cell::Decimal(*suspicion, 2)];
        let counts = [failed, total].map(|&count| Cell::Count(count as u64));
        text += &table.row([figures, counts, [Cell::Text(pattern), Cell::Text(&examples)]].concat());
    }
    text + table.end()
}

fn read_trees(documents: Documents) -> Result<Corpus> {
    let (mut corpus, mut progress) = (Corpus::default(), Progress::new(documents.bytes_read(), true));
    let mut unmarked = 0;
    let add = |tree: Result<Tree>| {
        let Some(tree) = past_fault(tree) else { return Ok(()) };
        let tokens = tree.words.iter().map(|word| (&*word.form, &*word.postag));
        match tree.parser {
            Some(parser) => corpus.add(&tree.key, tokens, parser.is_spanning(), &tree.relaxed),
            None => unmarked += 1,
        }
        progress.advance();
        check_size(&corpus)
    };
    map_in_order(
        documents.map(Ok),
        threads(None),
        || (),
        |(), document: Result<Document>| document?.tree(),
        add,
    )?;
    let message =
        format!("{unmarked} trees have no <parser> element that says whether they span their sentence");
    match (unmarked, corpus.failures()) {
        (0, _) => {}
        (_, (_, 0)) => return Err(Error::format("input", format!("{message}; mine a parser's output"))),
        _ => tracing::warn!("{message}; they are left out"),
    }
    Ok(corpus)
}

/// The log may be of one shard, or of a run that has not ended: other sentences are passed over.
fn read_logged_text(args: &Args, log: &Path) -> Result<Corpus> {
    let (mut corpus, mut sentences) = (Corpus::default(), past_faults(args.input.open(&args.corpus)?));
    for stream in Files::new(&[log.to_owned()], |_| true)? {
        for line in Lines::new(stream?, None)? {
            let line = line?;
            let fault = |message: String| Error::syntax(log.display(), line.number, message);
            if line.text.trim().is_empty() {
                continue;
            }
            let entry =
                serde_json::from_str(&line.text).map_err(|_| fault("not a line of a parse log".into()));
            // A kill may have torn a line. If the first is faulty, the file is something else.
            let entry = if line.number == 1 { Some(entry?) } else { past_fault(entry) };
            let Some(entry): Option<LogEntry> = entry else { continue };
            let found = sentences.find(|sentence| sentence.key == entry.key);
            let missing = || {
                fault(format!("the text has no sentence {}; give it as it was given to `parse`", entry.key))
            };
            let sentence = found.ok_or_else(missing)?;
            corpus.add(
                &entry.key,
                sentence.forms().map(|form| (form, "")),
                entry.is_spanning(),
                &entry.relaxed,
            );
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
