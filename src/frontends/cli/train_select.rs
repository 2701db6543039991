//! `ontleed train select`

use std::num::NonZeroUsize;
use std::path::PathBuf;
use std::sync::Arc;

use super::arguments::InputArgs;
use crate::base::sentence::Sentence;
use crate::base::tree::Tree;
use crate::formats::output::{Cell, Format, Table, TableFormat};
use crate::formats::treebank::{Document, Documents};
use crate::tools::batch::{Destination, FileNames, Target, past_fault, past_faults};
use crate::training::{Vocabulary, WordCounts};
use crate::{Error, Result};

#[derive(clap::Args)]
pub(super) struct Args {
    /// The treebanks to choose from
    #[arg(required = true, value_name = "TREEBANK")]
    pool: Vec<PathBuf>,
    /// Text of the domain that you want to parse
    #[arg(long, required = true, value_name = "FILE")]
    target: Vec<PathBuf>,
    /// Rank parts of this many consecutive sentences
    #[arg(long, default_value = "100", value_name = "N")]
    part_size: NonZeroUsize,
    /// Rank whole files instead
    #[arg(long, conflicts_with = "part_size")]
    files: bool,
    /// How to compare a part with the target
    #[arg(long, value_enum, default_value_t, value_name = "KIND")]
    measure: Measure,
    /// Write the trees of the most similar parts to this file
    #[arg(long, short, value_name = "FILE")]
    output: Option<PathBuf>,
    /// Stop at this many sentences
    #[arg(long, value_name = "N")]
    sentences: Option<usize>,
    /// The format of the table
    #[arg(long, value_enum, default_value_t)]
    format: TableFormat,
    #[command(flatten)]
    input: InputArgs,
}

#[derive(Clone, Copy, Default, clap::ValueEnum)]
enum Measure {
    /// The Jensen-Shannon divergence of their words
    #[default]
    Words,
    /// The variational distance of their topics, in a topic model of all parts and the target
    Topics,
}

struct Part {
    file: Arc<str>,
    trees: Vec<(Tree, Document)>,
    divergence: f64,
}

pub(super) fn run(args: Args) -> Result<()> {
    let output = args.output.as_deref().map(Target::file).transpose()?;
    let mut parts = match args.measure {
        Measure::Words => by_words(&args)?,
        Measure::Topics => by_topics(&args)?,
    };
    parts.sort_by(|a, b| a.divergence.total_cmp(&b.divergence));
    let mut room = args.sentences.unwrap_or(usize::MAX);
    parts.retain_mut(|part| {
        part.trees.truncate(room);
        room -= part.trees.len();
        !part.trees.is_empty()
    });
    if let Some(target) = &output {
        let format = Format::of_extension(&target.content_extension()).unwrap_or_default();
        let (mut names, mut destination) =
            (FileNames::new(target, format.extension()), Destination::create(target)?);
        for (tree, document) in parts.iter().flat_map(|part| &part.trees) {
            let record = if format == Format::Xml { document.rewritten(tree) } else { format.render(tree) };
            destination.write(&names.assign(&tree.key), &record)?;
        }
        destination.finish()?;
    }
    let mut table = Table::new(args.format, ["divergence", "sentences", "first", "file"]);
    let mut text = table.start();
    for Part { file, trees, divergence } in &parts {
        let (count, first) = (Cell::Count(trees.len() as u64), Cell::Text(&trees[0].0.key));
        text += &table.row([Cell::Decimal(*divergence, 4), count, first, Cell::Text(file)]);
    }
    super::print(&(text + table.end()))
}

impl Part {
    fn forms(&self) -> impl Iterator<Item = &str> {
        self.trees.iter().flat_map(|(tree, _)| tree.forms())
    }
}

fn by_words(args: &Args) -> Result<Vec<Part>> {
    let mut target = WordCounts::default();
    read_target(args, |sentence| target.add(sentence.forms()))?;
    let mut parts = read_parts(args)?;
    for part in &mut parts {
        let mut words = WordCounts::default();
        words.add(part.forms());
        part.divergence = words.divergence(&target);
    }
    Ok(parts)
}

fn by_topics(args: &Args) -> Result<Vec<Part>> {
    let (mut vocabulary, mut target) = (Vocabulary::default(), Vec::new());
    read_target(args, |sentence| target.extend(vocabulary.numbers(sentence.forms())))?;
    let mut parts = read_parts(args)?;
    let words: Vec<_> = parts.iter().map(|part| vocabulary.numbers(part.forms())).collect();
    for (part, distance) in parts.iter_mut().zip(vocabulary.topic_distances(&words, &target)) {
        part.divergence = distance;
    }
    Ok(parts)
}

fn read_target(args: &Args, take: impl FnMut(&Sentence)) -> Result<()> {
    let sentences = past_faults(args.input.open(&args.target)?).inspect(take);
    match sentences.map(|sentence| sentence.tokens.len()).sum() {
        0usize => Err(Error::format(args.target[0].display(), "the target text has no words")),
        _ => Ok(()),
    }
}

/// A part ends with its file, except where files hold a sentence each.
fn read_parts(args: &Args) -> Result<Vec<Part>> {
    let mut parts: Vec<Part> = Vec::new();
    let (mut last_file, mut trees_in_file) = (Arc::from(""), 0);
    for document in past_faults(Documents::open(&args.pool)?) {
        let Some(tree) = past_fault(document.tree()) else { continue };
        let is_new_file = document.file != last_file;
        let ends_with_file = is_new_file && (args.files || trees_in_file > 1);
        (last_file, trees_in_file) = (document.file.clone(), if is_new_file { 1 } else { trees_in_file + 1 });
        match parts
            .last_mut()
            .filter(|part| !ends_with_file && (args.files || part.trees.len() < args.part_size.get()))
        {
            Some(part) => part.trees.push((tree, document)),
            None => parts.push(Part {
                file: document.file.clone(),
                trees: vec![(tree, document)],
                divergence: 0.0,
            }),
        }
    }
    super::require_input(parts.len(), "trees")?;
    Ok(parts)
}
