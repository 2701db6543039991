//! `ontleed query`

use std::num::NonZeroUsize;
use std::path::PathBuf;

use hashbrown::HashMap;

use super::arguments::IncludeArgs;
use super::print;
use crate::base::tree::postag::TAG_ATTRIBUTES;
use crate::formats::output::{Cell, Table, TableFormat};
use crate::{Error, Result};

/// Attributes that are no typing error even if some trees happen to lack them. So are those of the tags.
const USUAL_ATTRIBUTES: [&str; 12] =
    ["begin", "end", "id", "index", "rel", "cat", "word", "lemma", "postag", "root", "pos", "frame"];

#[derive(clap::Args)]
pub(super) struct Args {
    /// An XPath 3.1 expression, such as '//node[@rel="su" and @cat="np"]'
    xpath: String,
    /// Trees: files, folders and archives [default: standard input]
    corpus: Vec<PathBuf>,
    /// Count the matches by these attributes, such as lemma or rel,cat
    #[arg(long, value_name = "ATTRIBUTE", value_delimiter = ',')]
    count_by: Vec<String>,
    /// Count the matches by their words
    #[arg(long, conflicts_with = "count_by")]
    count: bool,
    /// The format of the table
    #[arg(long, value_enum, default_value_t)]
    format: TableFormat,
    /// Threads [default: one for each core]
    #[arg(long, short, value_name = "N")]
    jobs: Option<NonZeroUsize>,
    #[command(flatten)]
    include: IncludeArgs,
}

#[cfg(feature = "query")]
pub(super) fn run(args: Args) -> Result<()> {
    use crate::formats::treebank::Document;
    use crate::tools::batch::{map_in_order, past_fault};
    use crate::tools::query::Search;

    Search::new(&args.xpath, &args.count_by)?;
    let documents = args.include.documents(&args.corpus)?;
    let mut counts = (args.count || !args.count_by.is_empty()).then(|| Counts::new(&args.count_by));
    let mut table = Table::new(args.format, ["key", "sentence", "match"]);
    if counts.is_none() {
        print_start(&table, args.format)?;
    }
    let search = |search: &mut Search, document: Result<Document>| {
        let document = document?;
        // A faulty tree is reported also if it could not have matched.
        document.tree()?;
        Ok((search.run(&document)?, document))
    };
    map_in_order(
        documents.map(Ok),
        super::arguments::threads(args.jobs),
        || Search::new(&args.xpath, &args.count_by).expect("it compiled before"),
        search,
        |searched: Result<_>| {
            let Some((matches, document)) = past_fault(searched) else { return Ok(()) };
            if let Some(counts) = &mut counts {
                counts.add(matches.values, &document.xml);
                return Ok(());
            }
            let row =
                |value: &String| table.row([&matches.key, &matches.sentence, value].map(|it| Cell::Text(it)));
            print(&matches.values.iter().map(row).collect::<String>())
        },
    )?;
    counts.map_or_else(|| print(table.end()), |counts| counts.print(args.format))
}

#[cfg(not(feature = "query"))]
pub(super) fn run(_: Args) -> Result<()> {
    Err(Error::Usage("this build has no XPath; build it with the feature `query`".into()))
}

/// As text, matches have no header, so that `wc -l` counts them.
fn print_start(table: &Table, format: TableFormat) -> Result<()> {
    if format == TableFormat::Text { Ok(()) } else { print(&table.start()) }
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
        let mut table = Table::new(format, ["count"].into_iter().chain(names.iter().map(String::as_str)));
        let mut counts: Vec<_> =
            self.counts.into_iter().map(|(value, count)| (std::cmp::Reverse(count), value)).collect();
        counts.sort();
        print_start(&table, format)?;
        let mut rows = String::new();
        for (count, values) in &counts {
            let values = values.splitn(names.len(), '\t').map(Cell::Text);
            rows += &table.row([Cell::Count(count.0)].into_iter().chain(values));
        }
        print(&(rows + table.end()))
    }
}
