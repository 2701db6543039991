//! `ontleed query`

use std::num::NonZeroUsize;
use std::path::PathBuf;

use hashbrown::HashMap;

use super::arguments::IncludeArgs;
use super::print;
use crate::base::tree::postag::TAG_ATTRIBUTES;
use crate::formats::output::{Cell, Format, Table, TableFormat};
use crate::formats::treebank::Document;
use crate::formats::ud::SentenceIds;
use crate::tools::batch::{map_in_order, past_fault};
use crate::tools::query::{Macros, Matches, Search};
use crate::{Error, Result};

/// Attributes that are no typing error even if some trees happen to lack them. So are those of the tags.
const USUAL_ATTRIBUTES: [&str; 12] =
    ["begin", "end", "id", "index", "rel", "cat", "word", "lemma", "postag", "root", "pos", "frame"];

#[derive(clap::Args)]
pub(super) struct Args {
    /// An XPath expression, such as '//node[@rel="su" and @cat="np"]'
    xpath: String,
    /// Trees: files, folders and archives [default: standard input]
    corpus: Vec<PathBuf>,
    /// Count the matches by these attributes, such as lemma or rel,cat
    #[arg(long, value_name = "ATTRIBUTE", value_delimiter = ',')]
    count_by: Vec<String>,
    /// Count the matches by their words
    #[arg(long, conflicts_with = "count_by")]
    count: bool,
    /// Show the words before and after each match
    #[arg(long, conflicts_with_all = ["count", "count_by"])]
    context: bool,
    /// Write the trees that have a match, in this format
    #[arg(long, value_enum, value_name = "FORMAT", conflicts_with_all = ["count", "count_by", "context", "format"])]
    trees: Option<Format>,
    /// A file of macros, defined as name = """text""" and used as %name%; may be repeated
    #[arg(long, short, value_name = "FILE")]
    macros: Vec<PathBuf>,
    /// The format of the table
    #[arg(long, value_enum, default_value_t)]
    format: TableFormat,
    /// Threads [default: one for each core]
    #[arg(long, short, value_name = "N")]
    jobs: Option<NonZeroUsize>,
    #[command(flatten)]
    include: IncludeArgs,
}

pub(super) fn run(args: Args) -> Result<()> {
    let xpath = Macros::open(&args.macros)?.expand(&args.xpath)?;
    if Search::new(&xpath, &args.count_by)?.is_slow() {
        tracing::warn!(
            "this expression needs the general XPath engine, which is slow and compares positions as strings"
        );
    }
    if let Some(format) = args.trees {
        let mut ids = SentenceIds::default();
        return search(&args, &xpath, |_, document| {
            let Some(mut tree) = past_fault(document.tree()) else { return Ok(()) };
            if format == Format::Conllu {
                ids.make_unique(&mut tree.key);
            }
            print(&if format == Format::Xml { document.rewritten(&tree) } else { format.render(&tree) })
        });
    }
    if args.count || !args.count_by.is_empty() {
        let mut counts = Counts::new(&args.count_by);
        search(&args, &xpath, |matches, document| {
            counts.add(matches.values, &document.xml);
            Ok(())
        })?;
        return counts.print(args.format);
    }
    let columns: &[&str] =
        if args.context { &["key", "left", "match", "right"] } else { &["key", "sentence", "match"] };
    let mut table = Table::new(args.format, columns.iter().copied()).without_text_header();
    print(&table.start())?;
    search(&args, &xpath, |matches, _| {
        let row = |(value, &context): (&String, _)| {
            if args.context {
                let [left, matched, right] = matches.in_context(context);
                table.row([&matches.key, &left, &matched, &right].map(|it| Cell::Text(it)))
            } else {
                table.row([&matches.key, &matches.sentence, value].map(|it| Cell::Text(it)))
            }
        };
        print(&matches.values.iter().zip(&matches.contexts).map(row).collect::<String>())
    })?;
    print(table.end())
}

/// Gives `take` each document that has a match, in order. A faulty one is reported, and the search goes on.
fn search(
    args: &Args,
    xpath: &str,
    mut take: impl FnMut(Matches, Document) -> Result<()> + Send,
) -> Result<()> {
    map_in_order(
        args.include.documents(&args.corpus)?.map(Ok),
        super::arguments::threads(args.jobs),
        || Search::new(xpath, &args.count_by).expect("it compiled before"),
        |search, document: Result<Document>| {
            document.and_then(|document| Ok((search.run(&document)?, document)))
        },
        |searched| match past_fault(searched) {
            Some((matches, document)) if !matches.values.is_empty() => take(matches, document),
            _ => Ok(()),
        },
    )
}

/// How often each value was matched. The values of several attributes have tabs between them.
struct Counts {
    attributes: Vec<String>,
    /// The attributes that no tree with a match has had so far.
    unseen: Vec<String>,
    counts: HashMap<String, u64>,
}

impl Counts {
    fn new(attributes: &[String]) -> Self {
        let attributes: Vec<String> =
            attributes.iter().map(|name| name.trim_start_matches('@').into()).collect();
        Self { unseen: attributes.clone(), attributes, counts: HashMap::new() }
    }

    fn add(&mut self, values: Vec<String>, xml: &str) {
        if !values.is_empty() {
            self.unseen.retain(|name| !xml.contains(&format!(" {name}=")));
        }
        values.into_iter().for_each(|value| *self.counts.entry(value).or_default() += 1);
    }

    /// An attribute that no match has is most likely misspelt.
    fn check_attributes(&self) -> Result<()> {
        for (column, name) in self.attributes.iter().enumerate() {
            if self.counts.is_empty() || self.counts.keys().any(|it| it.split('\t').nth(column) != Some("")) {
                continue;
            }
            let message = format!("--count-by: no match has an attribute `{name}`");
            let is_usual = USUAL_ATTRIBUTES.iter().chain(&TAG_ATTRIBUTES).any(|usual| usual == name);
            if !is_usual && self.unseen.contains(name) {
                return Err(Error::Usage(format!(
                    "{message}; usual ones are {}",
                    USUAL_ATTRIBUTES.join(", ")
                )));
            }
            tracing::warn!("{message}");
        }
        Ok(())
    }

    fn print(self, format: TableFormat) -> Result<()> {
        self.check_attributes()?;
        let names = if self.attributes.is_empty() { vec!["match".into()] } else { self.attributes };
        let mut table = Table::new(format, ["count"].into_iter().chain(names.iter().map(String::as_str)))
            .without_text_header();
        let mut counts: Vec<_> =
            self.counts.into_iter().map(|(value, count)| (std::cmp::Reverse(count), value)).collect();
        counts.sort();
        let mut rows = table.start();
        for (count, values) in &counts {
            let values = values.splitn(names.len(), '\t').map(Cell::Text);
            rows += &table.row([Cell::Count(count.0)].into_iter().chain(values));
        }
        print(&(rows + table.end()))
    }
}
