//! `ontleed train select`

use std::num::NonZeroUsize;
use std::path::PathBuf;
use std::sync::Arc;

use super::arguments::{InputArgs, refuse_if_input};
use crate::base::tree::Tree;
use crate::formats::output::{Format, Printable, put};
use crate::formats::treebank::Documents;
use crate::tools::batch::{Destination, FileNames, Target};
use crate::training::WordCounts;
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
    /// Write the trees of the most similar parts to this file
    #[arg(long, short, value_name = "FILE")]
    output: Option<PathBuf>,
    /// Stop at this many sentences
    #[arg(long, value_name = "N")]
    sentences: Option<usize>,
    #[command(flatten)]
    input: InputArgs,
}

struct Part {
    file: Arc<str>,
    trees: Vec<Tree>,
    divergence: f64,
}

pub(super) fn run(args: Args) -> Result<()> {
    let mut target = WordCounts::default();
    for sentence in args.input.open(&args.target)? {
        target.add(sentence?.forms());
    }
    if target.total() == 0 {
        return Err(Error::format(args.target[0].display(), "the target text has no words"));
    }
    let mut parts = read_parts(&args)?;
    for part in &mut parts {
        let mut words = WordCounts::default();
        words.add(part.trees.iter().flat_map(Tree::forms));
        part.divergence = words.divergence(&target);
    }
    parts.sort_by(|a, b| a.divergence.total_cmp(&b.divergence));
    let mut room = args.sentences.unwrap_or(usize::MAX);
    parts.retain_mut(|part| {
        part.trees.truncate(room);
        room -= part.trees.len();
        !part.trees.is_empty()
    });
    if let Some(path) = &args.output {
        refuse_if_input(path, &args.pool)?;
        let target = Target::File(path.clone());
        let (mut names, mut destination) = (FileNames::new(&target, "xml"), Destination::create(&target)?);
        for tree in parts.iter().flat_map(|part| &part.trees) {
            destination.write(&names.assign(&tree.key), &Format::Xml.render(tree))?;
        }
        destination.finish()?;
    }
    let mut table = String::from("divergence\tsentences\tfirst\tfile\n");
    for Part { file, trees, divergence } in &parts {
        put!(table, "{divergence:.4}\t{}\t{}\t{}\n", trees.len(), Printable(&trees[0].key), Printable(file));
    }
    super::print(&table)
}

/// A part ends with its file, except where files hold a sentence each.
fn read_parts(args: &Args) -> Result<Vec<Part>> {
    let mut parts: Vec<Part> = Vec::new();
    let (mut last_file, mut trees_in_file) = (Arc::from(""), 0);
    for document in Documents::open(&args.pool)? {
        let document = document?;
        let is_new_file = document.file != last_file;
        let ends_with_file = is_new_file && (args.files || trees_in_file > 1);
        (last_file, trees_in_file) = (document.file.clone(), if is_new_file { 1 } else { trees_in_file + 1 });
        match parts
            .last_mut()
            .filter(|part| !ends_with_file && (args.files || part.trees.len() < args.part_size.get()))
        {
            Some(part) => part.trees.push(document.tree()?),
            None => parts.push(Part { trees: vec![document.tree()?], file: document.file, divergence: 0.0 }),
        }
    }
    Ok(parts)
}
