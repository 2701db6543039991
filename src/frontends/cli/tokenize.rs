//! `ontleed tokenize`

use std::path::PathBuf;

use super::arguments::InputArgs;
use crate::Result;
use crate::base::metadata::Meta;
use crate::formats::output::put;
use crate::formats::text::escape_token;
use crate::tools::batch::past_faults;

#[derive(clap::Args)]
pub(super) struct Args {
    /// Text files or documents, plain or compressed, and folders or archives of them [default: standard input]
    #[arg(value_name = "FILE")]
    files: Vec<PathBuf>,
    #[command(flatten)]
    input: InputArgs,
}

/// Writes what `--input tokens` reads back as the same sentences.
pub(super) fn run(args: Args) -> Result<()> {
    let mut metadata = Vec::new();
    for sentence in past_faults(args.input.open(&args.files)?) {
        let mut lines = metadata_changes(&metadata, &sentence.metadata);
        let escape = if sentence.key.starts_with('%') { "\\" } else { "" };
        put!(
            lines,
            "{escape}{}|{}\n",
            sentence.key,
            sentence.forms().map(escape_token).collect::<Vec<_>>().join(" ")
        );
        super::print(&lines)?;
        metadata = sentence.metadata;
    }
    Ok(())
}

fn metadata_changes(old: &[Meta], new: &[Meta]) -> String {
    let mut lines = String::new();
    if old != new {
        for dropped in old.iter().filter(|meta| new.iter().all(|kept| kept.name != meta.name)) {
            put!(lines, "{}\n", Meta { value: String::new(), ..dropped.clone() });
        }
        new.iter().for_each(|meta| put!(lines, "{meta}\n"));
    }
    lines
}
