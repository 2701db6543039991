//! Building `lexicon.bin`.

use std::path::PathBuf;

use crate::Result;
use crate::base::input;
use crate::base::store;
use crate::training::lexicon::build;
use crate::training::lexicon::{BuildOptions, Fold};

/// Build the lexicon from the written entries, the training trees, word lists and raw text.
#[derive(clap::Args)]
pub(crate) struct Args {
    /// The folder with treebank/train, ud, alpino-output, lexical and raw
    #[arg(long, value_name = "DIR", default_value = "../shared/data")]
    pub data: PathBuf,
    /// The folder of written entries
    #[arg(long, value_name = "DIR", default_value = "lexicon")]
    pub written: PathBuf,
    /// The file to write
    #[arg(short, long, value_name = "FILE", default_value = "models/lexicon.bin")]
    pub output: PathBuf,
    /// Leave out the verbs, nouns and adjectives whose lemmas this file lists, one a line
    #[arg(long, value_name = "FILE")]
    pub hide_lemmas: Option<PathBuf>,
    /// Leave out part K of N of the training trees, counted from 0
    #[arg(long, value_name = "K/N")]
    pub hold_out: Option<Fold>,
}

pub(crate) fn run(args: &Args) -> Result<()> {
    let listed = args.hide_lemmas.as_deref().map(input::read_to_string).transpose()?.unwrap_or_default();
    let lexicon = build(&BuildOptions {
        data: args.data.clone(),
        written: args.written.clone(),
        hidden_lemmas: listed
            .lines()
            .map(str::trim)
            .filter(|lemma| !lemma.is_empty())
            .map(String::from)
            .collect(),
        held_out: args.hold_out,
        left_out: Default::default(),
    })?;
    store::write_file(&args.output, &lexicon.to_bytes())
}
