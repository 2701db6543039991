//! `ontleed train`

use std::path::PathBuf;

use super::arguments::ParserArgs;
use crate::grammar::Grammar;
use crate::network::in_fold;
use crate::parser::Parser;
use crate::recovery::{Model, PreferenceCounts};
use crate::train::{Settings, collect_samples, fit};
use crate::tree::{read_trees, stream_trees};
use crate::{Result, store};

#[derive(clap::Args)]
pub(super) struct Args {
    #[command(subcommand)]
    stage: Stage,
}

#[derive(clap::Subcommand)]
enum Stage {
    /// Precompile a grammar, for embedding
    Grammar {
        /// The folder of grammar files
        #[arg(default_value = "grammar")]
        folder: PathBuf,
        /// The file to write
        #[arg(long, short, value_name = "FILE", default_value = "models/grammar.bin")]
        output: PathBuf,
    },
    /// Fit the selection model on trees that the network has not seen
    Selection(Box<SelectionArgs>),
    /// Learn bilexical preferences from a parsed corpus
    Preferences(PreferenceArgs),
}

#[derive(clap::Args)]
struct SelectionArgs {
    /// Treebanks
    #[arg(required = true)]
    gold: Vec<PathBuf>,
    /// Take only the trees that the network of this fold was trained without
    #[arg(long, value_name = "N")]
    fold: Option<usize>,
    /// The file to write
    #[arg(long, short, value_name = "FILE")]
    output: PathBuf,
    #[command(flatten)]
    settings: Settings,
    #[command(flatten)]
    parser: ParserArgs,
}

#[derive(clap::Args)]
struct PreferenceArgs {
    /// Trees, as `ontleed parse` writes them
    #[arg(required = true)]
    corpus: Vec<PathBuf>,
    /// Keep the pairs that occur at least this often
    #[arg(long, value_name = "N", default_value_t = 4)]
    threshold: u32,
    /// The file to write; as preferences.bin in a folder, `--models` finds it
    #[arg(long, short, value_name = "FILE")]
    output: PathBuf,
}

pub(super) fn run(args: Args) -> Result<()> {
    match args.stage {
        Stage::Grammar { folder, output } => {
            store::write_file(&output, &Grammar::from_folder(&folder)?.to_bytes())
        }
        Stage::Selection(args) => {
            let mut parser = Parser::new(&args.parser.options())?;
            parser.model = Model::untrained();
            let mut trees = Vec::new();
            for path in &args.gold {
                let numbered = read_trees(path)?.into_iter().enumerate();
                trees.extend(
                    numbered
                        .filter(|&(index, _)| args.fold.is_none_or(|fold| in_fold(index, fold)))
                        .map(|(_, tree)| tree),
                );
            }
            let model =
                fit(&collect_samples(&parser, &trees, args.parser.jobs())?, &parser.model, &args.settings)?;
            store::write_file(&args.output, &model.to_bytes(parser.grammar.fingerprint))
        }
        Stage::Preferences(args) => {
            let mut counts = PreferenceCounts::default();
            for tree in stream_trees(&args.corpus)? {
                counts.add(&tree?);
            }
            let preferences = counts.preferences(args.threshold);
            store::write_file(&args.output, &preferences.to_bytes())?;
            super::print(&format!("{} pairs\n", preferences.len()))
        }
    }
}
