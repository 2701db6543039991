//! `ontleed network`: training the network, and measuring it without the grammar.

use std::path::PathBuf;

use super::{print, train_network};
use crate::formats::treebank::read_trees;
use crate::network::Network;
use crate::tools::eval::Accuracy;
use crate::{Error, Result};

#[derive(clap::Args)]
pub(super) struct Args {
    #[command(subcommand)]
    command: Command,
}

#[derive(clap::Subcommand)]
enum Command {
    Train(train_network::Args),
    /// Write the annotated sentences in the form that the PyTorch teacher trains on
    Export {
        /// The folder with treebank/train, ud and alpino-output
        #[arg(long, value_name = "DIR", default_value = "../shared/data")]
        data: PathBuf,
    },
    /// Score the network's own best guesses against treebanks
    Measure {
        #[arg(value_name = "GOLD", required = true)]
        treebanks: Vec<PathBuf>,
        /// A network file to use instead of the built-in one
        #[arg(long, value_name = "FILE")]
        network: Option<PathBuf>,
    },
}

pub(super) fn run(args: &Args) -> Result<()> {
    match &args.command {
        Command::Train(args) => train_network::run(args),
        Command::Export { data } => print(&crate::training::network::teacher_examples(data)?),
        Command::Measure { treebanks, network } => {
            let network = network
                .as_deref()
                .map_or_else(|| Network::embedded(crate::network::Size::Full), Network::open)?;
            treebanks.iter().try_for_each(|path| {
                let trees = read_trees(path)?;
                if trees.is_empty() {
                    return Err(Error::format(path.display(), "no trees to measure against"));
                }
                print(&format!("{}: {}\n", path.display(), Accuracy::measure(&network, &trees)))
            })
        }
    }
}
