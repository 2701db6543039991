//! `ontleed acquire`

use std::path::PathBuf;

use super::arguments::{InputArgs, ParserArgs};
use crate::base::input::read_to_string;
use crate::base::sentence::Sentence;
use crate::base::store;
use crate::parser::{Parse, Parser, Status, Worker};
use crate::tools::batch::{map_in_order, past_faults};
use crate::training::{Acquisition, CorpusCounts};
use crate::{Error, Result};

/// The network is faster on this many sentences at once.
const BATCH: usize = 16;

#[derive(clap::Args)]
pub(super) struct Args {
    /// Text files or documents, plain or compressed, and folders or archives of them; they are read twice
    #[arg(value_name = "FILE", required = true)]
    files: Vec<PathBuf>,
    /// The lexicon file to write
    #[arg(long, short, value_name = "FILE")]
    output: PathBuf,
    /// How often the forms of a word must occur together
    #[arg(long, value_name = "N", default_value_t = 3)]
    min_count: u32,
    /// Sentences to parse for each new form; 0 goes by counts alone, and proposes no frames or names
    #[arg(long, value_name = "N", default_value_t = 20)]
    sentences: usize,
    /// A file of known words whose frames to learn as well, such as those that `mine` suspects
    #[arg(long, value_name = "FILE")]
    suspects: Option<PathBuf>,
    #[command(flatten)]
    input: InputArgs,
    #[command(flatten)]
    parser: ParserArgs,
}

pub(super) fn run(args: &Args) -> Result<()> {
    if args.files.iter().any(|file| file.as_os_str() == "-") {
        return Err(Error::Usage(
            "acquire reads its text twice, so it needs files and not standard input".into(),
        ));
    }
    let parser = Parser::new(&args.parser.options())?;
    let suspects = args.suspects.as_deref().map(read_to_string).transpose()?.unwrap_or_default();

    let (mut counts, mut sentences) = (CorpusCounts::default(), 0);
    for sentence in past_faults(args.input.open(&args.files)?) {
        sentences += 1;
        counts.add(&sentence.forms().collect::<Vec<_>>());
    }
    super::require_input(sentences, "sentences")?;
    let suspects: Vec<&str> = suspects.split_whitespace().collect();
    let mut acquisition = Acquisition::new(&parser.lexicon, counts, args.min_count, &suspects);
    if args.sentences > 0 {
        let mut sample = acquisition.sample(args.sentences);
        // The first reading has reported what is unreadable.
        let mut chosen = (args.input.open(&args.files)?.flatten())
            .filter(|sentence| sample.takes(&sentence.forms().collect::<Vec<_>>()));
        let batches = std::iter::from_fn(|| {
            Some(Vec::from_iter(chosen.by_ref().take(BATCH))).filter(|batch| !batch.is_empty()).map(Ok)
        });
        let observe = |parses: Vec<Parse>| {
            parses.iter().filter(|it| it.status == Status::Full).for_each(|it| acquisition.observe(&it.tree));
            Ok(())
        };
        map_in_order(batches, args.parser.jobs(), || parser.worker(), parse_batch, observe)?;
    }
    store::write_file(&args.output, acquisition.to_text().as_bytes())
}

fn parse_batch(worker: &mut Worker, sentences: Vec<Sentence>) -> Vec<Parse> {
    worker.prepare(sentences.iter());
    sentences.iter().map(|sentence| worker.parse(sentence)).collect()
}
