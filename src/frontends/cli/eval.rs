//! `ontleed eval`

use std::path::{Path, PathBuf};

use hashbrown::HashMap;
use serde_json::json;

use crate::base::tree::Tree;
use crate::formats::output::{Cell, Table, TableFormat, put};
use crate::formats::treebank::Documents;
use crate::tools::batch::past_faults;
use crate::tools::eval::{DomainVariation, Figures, Scores, Significance, UdTreebank};
use crate::{Error, Result};

const FIGURE_COLUMNS: [&str; 11] = [
    "system",
    "sentences",
    "missing",
    "gold_triples",
    "ca",
    "f",
    "exact",
    "spanning",
    "phrase_f",
    "lemma",
    "postag",
];

#[derive(clap::Args)]
pub(super) struct Args {
    /// The treebank: a file, folder or archive. With a .conllu file, both are Universal Dependencies
    gold: PathBuf,
    /// The trees to score; - is standard input
    system: PathBuf,
    /// Further pairs, from other domains than the first, for the average domain variation
    #[arg(value_name = "GOLD SYSTEM", conflicts_with_all = ["against", "by"])]
    domains: Vec<PathBuf>,
    /// Add a table by relation, by sentence length, or of the categories that are confused
    #[arg(long, value_enum, value_delimiter = ',', value_name = "WHAT")]
    by: Vec<Breakdown>,
    /// Test whether SYSTEM differs significantly from these trees of another system
    #[arg(long, value_name = "OTHER")]
    against: Option<PathBuf>,
    /// Shuffles in the significance test
    #[arg(long, default_value_t = 10_000, value_name = "N")]
    shuffles: u64,
    /// The format of the figures; csv gives one table, that of --by if there is one
    #[arg(long, value_enum, default_value_t)]
    format: TableFormat,
    /// The same as --format json: one JSON object
    #[arg(long, conflicts_with = "format")]
    json: bool,
}

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
enum Breakdown {
    Relation,
    Length,
    Category,
}

/// The same results in both forms.
struct Report {
    text: String,
    json: serde_json::Value,
}

pub(super) fn run(args: Args) -> Result<()> {
    let (domains, []) = args.domains.as_chunks::<2>() else {
        return Err(Error::Usage("every further GOLD needs its SYSTEM".into()));
    };
    if args.format == TableFormat::Csv && args.by.len() > 1 {
        return Err(Error::Usage("a CSV file holds one table; give --by one value".into()));
    }
    if UdTreebank::is_named(&args.gold) {
        return score_ud(&args);
    }
    let gold = read(&args.gold)?;
    let scores = score(&args.gold, &gold, &args.system)?;
    let figures = scores.figures();
    let mut report = Report { text: line(&figures), json: json!(figures) };
    if args.by.contains(&Breakdown::Relation) {
        report.add_relations(&scores);
    }
    if args.by.contains(&Breakdown::Length) {
        report.add_lengths(&scores);
    }
    if args.by.contains(&Breakdown::Category) {
        report.add_confusions(&scores);
    }
    if let Some(path) = &args.against {
        let other = score(&args.gold, &gold, path)?;
        let test = Significance::test(&scores, &other, args.shuffles);
        put!(report.text, "\n{}\n{}", path.display(), line(&other.figures()));
        put!(
            report.text,
            "\ndifference in ca {:+.2}  p {:.4}  ({} shuffles)\n",
            test.difference,
            test.p,
            test.shuffles
        );
        (report.json["against"], report.json["significance"]) = (json!(other.figures()), json!(test));
    }
    if !domains.is_empty() {
        report.add_domains(&figures, domains)?;
    }
    super::print(&match if args.json { TableFormat::Json } else { args.format } {
        TableFormat::Text => report.text,
        TableFormat::Csv => csv(&args, &report.json),
        TableFormat::Json => format!("{}\n", report.json),
    })
}

fn score_ud(args: &Args) -> Result<()> {
    if !args.by.is_empty() || args.against.is_some() || !args.domains.is_empty() {
        return Err(Error::Usage("CoNLL-U is scored without --by, --against or further domains".into()));
    }
    let figures = UdTreebank::read(&args.gold)?.score(&UdTreebank::read(&args.system)?);
    let counts = [("sentences", figures.sentences), ("missing", figures.missing), ("words", figures.words)];
    let shares = [("uas", figures.uas), ("las", figures.las), ("elas", figures.elas)];
    let cells = counts.map(|(name, count)| (name, count.to_string())).into_iter();
    let cells = cells.chain(shares.map(|(name, share)| (name, format!("{share:.2}"))));
    super::print(&match if args.json { TableFormat::Json } else { args.format } {
        TableFormat::Text => {
            cells.map(|(name, value)| format!("{name} {value}")).collect::<Vec<_>>().join("  ") + "\n"
        }
        TableFormat::Csv => {
            let (names, values): (Vec<_>, Vec<_>) = cells.unzip();
            format!("{}\n{}\n", names.join(","), values.join(","))
        }
        TableFormat::Json => format!("{}\n", json!(figures)),
    })
}

/// The table that `--by` asks for, or else the figures with a row for each system.
fn csv(args: &Args, report: &serde_json::Value) -> String {
    let list = |name: &str| report[name].as_array().cloned().unwrap_or_default();
    let (columns, rows): (&[&str], _) = match args.by.first() {
        Some(Breakdown::Relation) => {
            (&["relation", "gold", "missed", "wrong", "precision", "recall", "f"], list("by_relation"))
        }
        Some(Breakdown::Length) => (&["tokens", "sentences", "ca", "exact", "spanning"], list("by_length")),
        Some(Breakdown::Category) => (&["gold", "system", "phrases", "sentences"], list("by_category")),
        None => {
            let others = report.get("against").cloned().into_iter().chain(list("domains"));
            let mut rows: Vec<_> = [report.clone()].into_iter().chain(others).collect();
            let systems =
                [&args.system].into_iter().chain(&args.against).chain(args.domains.iter().skip(1).step_by(2));
            rows.iter_mut()
                .zip(systems)
                .for_each(|(row, system)| row["system"] = json!(system.to_string_lossy()));
            (&FIGURE_COLUMNS, rows)
        }
    };
    let mut table = Table::new(TableFormat::Csv, columns.iter().copied());
    let mut text = table.start();
    for row in &rows {
        text +=
            &table.row(columns.iter().map(|&column| match (row[column].as_u64(), row[column].as_f64()) {
                (Some(count), _) => Cell::Count(count),
                (_, Some(share)) => Cell::Decimal(share, 2),
                _ => Cell::Text(row[column].as_str().unwrap_or("")),
            }));
    }
    text
}

fn read(path: &Path) -> Result<Vec<Tree>> {
    let documents = Documents::open(&[path.to_owned()])?.with_numbered_streams();
    Ok(past_faults(documents.map(|document| document?.tree())).collect())
}

fn score(gold_path: &Path, gold: &[Tree], system: &Path) -> Result<Scores> {
    if gold.is_empty() {
        return Err(Error::format(gold_path.display(), "holds no trees"));
    }
    let trees = read(system)?;
    let by_key: HashMap<&str, &Tree> = trees.iter().map(|tree| (tree.key.as_str(), tree)).collect();
    if by_key.len() < trees.len() {
        tracing::warn!("{}: keys are repeated; the last tree of each counts", system.display());
    }
    if !gold.iter().any(|tree| by_key.contains_key(tree.key.as_str())) {
        tracing::warn!("{}: has none of the treebank's keys, such as {}", system.display(), gold[0].key);
    }
    let mut scores = Scores::default();
    gold.iter().for_each(|tree| _ = scores.add(tree, by_key.get(tree.key.as_str()).copied()));
    Ok(scores)
}

fn line(figures: &Figures) -> String {
    let Figures { sentences, missing, gold_triples, ca, f, exact, spanning, phrase_f, lemma, postag, .. } =
        figures;
    format!(
        "sentences {sentences}  missing {missing}  gold_triples {gold_triples}  ca {ca:.2}  f {f:.2}  exact {exact:.2}  \
         spanning {spanning:.2}  phrase_f {phrase_f:.2}  lemma {lemma:.2}  postag {postag:.2}\n"
    )
}

impl Report {
    fn add_relations(&mut self, scores: &Scores) {
        let rows = scores.by_relation();
        self.text.push_str("\nrelation         gold  missed   wrong  precision  recall       f\n");
        for row in &rows {
            put!(self.text, "{:13} {:7} {:7} {:7}", row.relation, row.gold, row.missed, row.wrong);
            put!(self.text, " {:10.2} {:7.2} {:7.2}\n", row.precision, row.recall, row.f);
        }
        self.json["by_relation"] = json!(rows);
    }

    fn add_confusions(&mut self, scores: &Scores) {
        let rows = scores.confusions();
        self.text.push_str("\ngold   system  phrases  sentences\n");
        for row in &rows {
            put!(self.text, "{:6} {:6} {:8} {:10}\n", row.gold, row.system, row.phrases, row.sentences);
        }
        self.json["by_category"] = json!(rows);
    }

    fn add_lengths(&mut self, scores: &Scores) {
        let rows = scores.by_length();
        self.text.push_str("\ntokens  sentences      ca   exact  spanning\n");
        for row in &rows {
            put!(
                self.text,
                "{:7} {:9} {:7.2} {:7.2} {:9.2}\n",
                row.tokens,
                row.sentences,
                row.ca,
                row.exact,
                row.spanning
            );
        }
        self.json["by_length"] = json!(rows);
    }

    fn add_domains(&mut self, baseline: &Figures, domains: &[[PathBuf; 2]]) -> Result<()> {
        let mut targets = Vec::new();
        for [gold, system] in domains {
            let figures = score(gold, &read(gold)?, system)?.figures();
            put!(self.text, "\n{}\n{}", gold.display(), line(&figures));
            targets.push(figures);
        }
        let variation = DomainVariation::new(baseline, &targets);
        let spread = variation.spread.map_or(String::new(), |spread| format!(" ± {spread:.2}"));
        put!(
            self.text,
            "\naverage domain variation {:+.2}{spread}  (unweighted {:+.2})\n",
            variation.net_influence,
            variation.unweighted
        );
        (self.json["domains"], self.json["domain_variation"]) = (json!(targets), json!(variation));
        Ok(())
    }
}
