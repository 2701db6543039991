//! `ontleed convert`

use std::path::PathBuf;

use super::arguments::{IncludeArgs, OutputArgs, Writing};
use crate::Result;
use crate::formats::output::Format;
use crate::formats::treebank::Document;
use crate::formats::ud::SentenceIds;
use crate::tools::batch::{Destination, FileNames, Interruptible, fault_count, past_fault, past_faults};

#[derive(clap::Args)]
pub(super) struct Args {
    /// Treebanks: XML files, folders, archives or compact corpora [default: standard input]
    #[arg(value_name = "TREEBANK")]
    files: Vec<PathBuf>,
    #[command(flatten)]
    include: IncludeArgs,
    #[command(flatten)]
    output: OutputArgs,
}

pub(super) fn run(args: Args) -> Result<()> {
    let Writing { format, target, is_wrapped } = args.output.writing()?;
    let mut ids = SentenceIds::default();
    let render = |document: Document| {
        let mut tree = past_fault(document.tree())?;
        if format == Format::Conllu {
            ids.make_unique(&mut tree.key);
        }
        format.complete(&mut tree);
        let record = if format == Format::Xml { document.rewritten(&tree) } else { format.render(&tree) };
        Some((tree.key, record))
    };
    let mut records = past_faults(args.include.documents(&args.files)?).filter_map(render).peekable();
    if records.peek().is_none() {
        if fault_count() > 0 {
            return Ok(());
        }
        target.refuse_to_empty()?;
    }
    let mut names = FileNames::new(&target, format.extension());
    let destination = Destination::create(&target)?.wrapped(is_wrapped)?;
    // Dropping it removes the unfinished file, and leaves an earlier one.
    let (outcome, destination) = Interruptible::run(destination, drop, |destination| {
        records.try_for_each(|(key, record)| destination.write(|it| it.write(&names.assign(&key), &record)))
    });
    outcome.and_then(|()| destination.finish())
}
