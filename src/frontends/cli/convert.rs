//! `ontleed convert`

use std::path::PathBuf;

use super::arguments::OutputArgs;
use crate::Result;
use crate::formats::treebank::stream_trees;
use crate::tools::batch::{Destination, FileNames};

#[derive(clap::Args)]
pub(super) struct Args {
    /// Treebanks: XML files, folders, archives or compact corpora [default: standard input]
    #[arg(value_name = "TREEBANK")]
    files: Vec<PathBuf>,
    #[command(flatten)]
    output: OutputArgs,
}

pub(super) fn run(args: Args) -> Result<()> {
    let trees = stream_trees(&args.files)?;
    let (format, target) = (args.output.format, args.output.target(&args.files)?);
    let (mut names, mut destination) =
        (FileNames::new(&target, format.extension()), Destination::create(&target)?);
    let mut unreadable = 0;
    for tree in trees {
        match tree {
            Ok(mut tree) => {
                format.complete(&mut tree);
                destination.write(&names.assign(&tree.key), &format.render(&tree))?;
            }
            Err(error) => {
                tracing::error!("{error}");
                unreadable += 1;
            }
        }
    }
    destination.finish()?;
    super::fail_if_unreadable(unreadable)
}
