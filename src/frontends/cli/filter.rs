//! `ontleed filter`

use std::path::{Path, PathBuf};

use super::arguments::{InputArgs, ParserArgs};
use super::print;
use crate::Result;
use crate::base::choice::Choice;
use crate::base::store;
use crate::engine::filter::{Counts, Kind, Provenance, Table};
use crate::parser::{Options, Parser};
use crate::tools::batch::{Progress, Shard, past_faults};
use crate::training::{FilterRun, add_guided_splines};

#[derive(clap::Subcommand)]
pub(super) enum Command {
    /// Learn a filter from raw text; run it again after a kill to go on
    Train(Box<TrainArgs>),
    /// Join counts, and make a filter of any kind and threshold from them
    Merge(MergeArgs),
    /// Describe a filter or a file of counts
    Info {
        /// A filter, or counts
        file: PathBuf,
    },
}

#[derive(clap::Args)]
pub(super) struct Outputs {
    /// How much history the filter sees
    #[arg(long, value_enum, default_value = "prefix")]
    kind: Kind,
    /// Allow the steps that were seen more than this many times
    #[arg(long, value_name = "N", default_value_t = 0)]
    threshold: u64,
    /// Write the filter to this file
    #[arg(long, short, value_name = "FILE", required_unless_present = "counts")]
    output: Option<PathBuf>,
    /// Write the counts to this file, for `filter merge`
    #[arg(long, value_name = "FILE")]
    counts: Option<PathBuf>,
}

#[derive(clap::Args)]
pub(super) struct TrainArgs {
    /// Text files or documents, plain or compressed, and folders or archives of them [default: standard input]
    #[arg(value_name = "CORPUS")]
    files: Vec<PathBuf>,
    /// Also count the splines of the parses closest to these gold trees
    #[arg(long, value_name = "GOLD")]
    treebank: Vec<PathBuf>,
    /// Take only part I of N of the sentences
    #[arg(long, value_name = "I/N")]
    shard: Option<Shard>,
    #[command(flatten)]
    outputs: Outputs,
    #[command(flatten)]
    input: InputArgs,
    #[command(flatten)]
    parser: ParserArgs,
}

#[derive(clap::Args)]
pub(super) struct MergeArgs {
    /// Files that `--counts` wrote
    #[arg(value_name = "COUNTS", required = true)]
    files: Vec<PathBuf>,
    #[command(flatten)]
    outputs: Outputs,
}

impl Outputs {
    fn write(&self, counts: &Counts) -> Result<()> {
        self.counts.iter().try_for_each(|path| store::write_file(path, &counts.to_bytes()))?;
        self.output
            .iter()
            .try_for_each(|path| store::write_file(path, &counts.table(self.kind, self.threshold).to_bytes()))
    }
}

pub(super) fn run(command: Command) -> Result<()> {
    match command {
        Command::Train(args) => train(&args),
        Command::Merge(args) => {
            let mut all = Counts::default();
            for path in &args.files {
                let file = path.display().to_string();
                all.merge(&file, &Counts::load(&file, &store::read_file(path)?)?)?;
            }
            args.outputs.write(&all)
        }
        Command::Info { file } => info(&file),
    }
}

fn train(args: &TrainArgs) -> Result<()> {
    let sentences = args.input.open(&args.files)?;
    let options = args.parser.options();
    // What a filter has refused cannot be learned, so there is none unless one is asked for.
    let options = Options { filter: options.filter.clone().or(Some("none".into())), ..options };
    let parser = Parser::new(&options)?;
    let mut checkpoint =
        args.outputs.output.clone().or(args.outputs.counts.clone()).unwrap_or_default().into_os_string();
    checkpoint.push(".checkpoint");
    let identity =
        format!("{:?} {:?} {:?} {options:?}", args.files, sentences.bytes_read().total(), args.shard);
    let progress = Progress::new(sentences.bytes_read(), true);
    let mut run = FilterRun {
        parser: &parser,
        jobs: args.parser.jobs(),
        shard: args.shard,
        checkpoint: checkpoint.into(),
        identity,
        progress,
    };
    let is_treebank_only = args.files.is_empty() && !args.treebank.is_empty();
    let mut read = 0;
    let sentences = past_faults(sentences.take(if is_treebank_only { 0 } else { usize::MAX }));
    let mut counts = run.count(sentences.inspect(|_| read += 1).map(Ok))?;
    if !args.treebank.is_empty() {
        add_guided_splines(&mut counts, &parser.grammar, &args.treebank, run.jobs)?;
    }
    super::require_input(read + counts.provenance.sentences as usize, "sentences")?;
    args.outputs.write(&counts)?;
    run.finish();
    Ok(())
}

fn info(path: &Path) -> Result<()> {
    let (file, bytes) = (path.display().to_string(), store::read_file(path)?);
    let source = |provenance: &Provenance, fingerprint: u64| {
        let Provenance { grammar, sentences, words, .. } = provenance;
        format!(
            "bytes      {}\nsource     {sentences} sentences, {words} tokens\ngrammar    {grammar} {fingerprint:016x}\n",
            bytes.len()
        )
    };
    if Counts::is_counts_file(&bytes) {
        let counts = Counts::load(&file, &bytes)?;
        let entries = Kind::ALL.map(|kind| format!("{} {}", counts.entries(kind), kind.name())).join(", ");
        print(&format!(
            "kind       counts\nentries    {entries}\n{}",
            source(&counts.provenance, counts.fingerprint)
        ))
    } else {
        let table = Table::load(&file, &bytes)?;
        let (kind, threshold, entries) = (table.kind.name(), table.threshold, table.entries());
        print(&format!(
            "kind       {kind}\nthreshold  {threshold}\nentries    {entries}\n{}",
            source(&table.provenance, table.fingerprint)
        ))
    }
}
