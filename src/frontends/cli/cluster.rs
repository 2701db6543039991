//! `ontleed cluster`

use std::path::{Path, PathBuf};

use super::arguments::{InputArgs, ParserArgs};
use super::{print, require_input};
use crate::base::choice::Choice;
use crate::base::input::clean;
use crate::base::tree::{Tree, Word};
use crate::formats::output::{Cell, Table, TableFormat};
use crate::parser::Parser;
use crate::tools::batch::{Destination, Target, map_trees, past_faults};
use crate::tools::clustering::{Context, Entry, PairCounts, cluster, is_paths_file, neighbours, read_paths};
use crate::{Error, Result};

/// Memory grows with the square of the number of clusters.
const MOST_CLUSTERS: i64 = 10_000;

#[derive(clap::Args)]
pub(super) struct Args {
    /// Trees or text: files, folders and archives [default: standard input]
    corpus: Vec<PathBuf>,
    /// The number of clusters
    #[arg(long, value_name = "N", default_value_t = 1000, value_parser = clap::value_parser!(u16).range(1..=MOST_CLUSTERS))]
    clusters: u16,
    /// The pairs of words to cluster by
    #[arg(long, value_enum, default_value_t, value_name = "KIND")]
    context: ContextKind,
    /// Take only these dependencies, such as su,obj1; pc/obj1 pairs a head with the object of its pc
    #[arg(long, value_name = "RELATIONS", value_delimiter = ',')]
    relations: Vec<String>,
    /// What to cluster
    #[arg(long, value_enum, default_value_t, value_name = "WHAT")]
    over: Unit,
    /// Leave out words that occur less often
    #[arg(long, value_name = "N", default_value_t = 3)]
    min_count: u64,
    /// List the neighbours of this word, nearest first
    #[arg(long, value_name = "WORD")]
    near: Option<String>,
    /// How many neighbours to list
    #[arg(long, value_name = "N", default_value_t = 20, requires = "near")]
    top: usize,
    /// Take the clusters from the result of an earlier run, and not from a corpus
    #[arg(long, value_name = "FILE", conflicts_with_all = ["corpus", "clusters", "context", "relations", "over", "min_count"])]
    paths: Option<PathBuf>,
    /// Write all words to this file, also with --near; compressed if it ends in .gz or .zst
    #[arg(long, short, value_name = "FILE")]
    output: Option<PathBuf>,
    /// The format of the table; text is the usual paths file [default: what the extension of --output says, else text]
    #[arg(long, value_enum)]
    format: Option<TableFormat>,
    #[command(flatten)]
    input: InputArgs,
    #[command(flatten)]
    parser: ParserArgs,
}

#[derive(Clone, Copy, Default, PartialEq, clap::ValueEnum)]
enum ContextKind {
    /// A head and its dependent
    #[default]
    Dependencies,
    /// A word and the next
    Bigrams,
}

#[derive(Clone, Copy, Default, PartialEq, clap::ValueEnum)]
enum Unit {
    /// Words as they are written
    #[default]
    Words,
    /// Words in lower case
    Lowercase,
    /// Lemmas
    Lemmas,
}

impl Unit {
    fn of(self, word: &Word) -> String {
        match self {
            Self::Lowercase => word.form.to_lowercase(),
            Self::Lemmas if !word.lemma.is_empty() => word.shown_lemma().to_owned(),
            Self::Words | Self::Lemmas => word.form.clone(),
        }
    }
}

pub(super) fn run(args: &Args) -> Result<()> {
    let output = args.output.as_deref().filter(|path| path.as_os_str() != "-");
    let target = output.map(Target::file).transpose()?;
    if target.as_ref().is_some_and(Target::has_members) {
        return Err(Error::Usage("clusters are one table, so they cannot be written as an archive".into()));
    }
    let entries: Vec<Entry> = match &args.paths {
        Some(path) => earlier_clusters(args, path)?,
        None => cluster_corpus(args)?,
    };
    if let Some(target) = &target {
        let mut destination = Destination::create(target)?;
        let format = args.format.or(TableFormat::named(&target.content_extension()));
        destination.write("", &table(format, &entries))?;
        destination.finish()?;
    }
    match &args.near {
        Some(word) => {
            let missing =
                || Error::format("--near", format!("`{word}` is in no cluster: it is too rare, or absent"));
            let nearest = neighbours(&entries, clean(word).trim()).ok_or_else(missing)?;
            print(&table(args.format, nearest.into_iter().take(args.top)))
        }
        None if target.is_none() => print(&table(args.format, &entries)),
        None => Ok(()),
    }
}

fn table<'a>(format: Option<TableFormat>, entries: impl IntoIterator<Item = &'a Entry>) -> String {
    let rows =
        entries.into_iter().map(|it| [Cell::Text(&it.path), Cell::Text(&it.word), Cell::Count(it.count)]);
    Table::new(format.unwrap_or_default(), ["path", "word", "count"]).without_text_header().with_rows(rows)
}

fn earlier_clusters(args: &Args, path: &Path) -> Result<Vec<Entry>> {
    let entries: Vec<Entry> = past_faults(read_paths(path, args.input.encoding)?.into_iter()).collect();
    if entries.is_empty() {
        Err(Error::format(path.display(), "it holds no clusters in the text format"))
    } else {
        Ok(entries)
    }
}

fn cluster_corpus(args: &Args) -> Result<Vec<Entry>> {
    if let Some(path) = args.corpus.iter().find(|path| is_paths_file(path)) {
        return Err(Error::Usage(format!(
            "{} holds clusters, and is no corpus; give it to --paths",
            path.display()
        )));
    }
    let (entries, least) =
        (cluster(count_pairs(args)?, args.clusters.into(), args.min_count), args.min_count);
    if entries.is_empty() {
        return Err(Error::format("input", format!("no word occurs {least} times; see --min-count")));
    }
    if entries.len() < args.clusters.into() {
        tracing::warn!(
            "only {} words occur {least} times or more, so each is a cluster of its own",
            entries.len()
        );
    }
    Ok(entries)
}

fn count_pairs(args: &Args) -> Result<PairCounts> {
    let mut relations: Vec<String> = args.relations.iter().map(|name| name.trim().to_lowercase()).collect();
    relations.sort();
    relations.dedup();
    let context = match args.context {
        ContextKind::Dependencies => Context::Dependencies(relations.clone()),
        ContextKind::Bigrams if relations.is_empty() => Context::Bigrams,
        ContextKind::Bigrams => return Err(Error::Usage("bigrams have no --relations".into())),
    };
    let needs_parser = args.context == ContextKind::Dependencies || args.over == Unit::Lemmas;
    let parser = needs_parser.then(|| Parser::new(&args.parser.options())).transpose()?;
    let (mut counts, mut is_seen) = (PairCounts::default(), vec![false; relations.len()]);
    let sentences = map_trees(
        args.input.corpus(&args.corpus)?,
        parser.as_ref(),
        args.parser.jobs(),
        |tree: Tree| {
            (tree.words.iter().map(|word| args.over.of(word)).collect::<Vec<_>>(), context.links(&tree))
        },
        |(words, links)| {
            links.iter().filter_map(|link| link.relation).for_each(|relation| is_seen[relation] = true);
            counts.add(&words, &links);
        },
    )?;
    require_input(sentences, "sentences")?;
    for (relation, _) in relations.iter().zip(&is_seen).filter(|(_, is_seen)| !**is_seen) {
        let message =
            format!("--relations: the corpus has no `{relation}`; usual ones are su, obj1, mod and pc/obj1");
        if !is_seen.contains(&true) {
            return Err(Error::Usage(message));
        }
        tracing::warn!("{message}");
    }
    Ok(counts)
}
