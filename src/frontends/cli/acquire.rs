//! `ontleed acquire`

use std::path::PathBuf;

use super::arguments::{InputArgs, ParserArgs};
use crate::base::input::read_to_string;
use crate::base::sentence::Sentence;
use crate::base::store;
use crate::dutch::lexicon::{Counts, Lexicon};
use crate::parser::{Parse, Parser, Status};
use crate::tools::batch::{map_in_order, past_faults};
use crate::training::Acquisition;
use crate::{Error, Result};

/// Longer sentences cost more time, and their parses are less often right.
const MAX_EXAMPLE_TOKENS: usize = 30;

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
    /// Sentences to parse for the frames of each word; 0 proposes paradigms only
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
    let mut options = args.parser.options();
    if args.files.iter().any(|file| file.as_os_str() == "-") {
        return Err(Error::Usage(
            "acquire reads its text twice, so it needs files and not standard input".into(),
        ));
    }
    let lexicon = Lexicon::open(options.models.as_deref(), &options.lexicons)?;
    let suspects = args.suspects.as_deref().map(read_to_string).transpose()?.unwrap_or_default();

    let (mut counts, mut sentences) = (Counts::default(), 0);
    for sentence in past_faults(args.input.open(&args.files)?) {
        sentences += 1;
        counts.add_text(&sentence.forms().collect::<Vec<_>>().join(" "));
    }
    super::require_input(sentences, "sentences")?;
    let suspects: Vec<&str> = suspects.split_whitespace().collect();
    let mut acquisition = Acquisition::new(&lexicon, &counts, args.min_count, &suspects);
    // The first reading has reported what is unreadable.
    let examples: Vec<Sentence> = (args.input.open(&args.files)?.flatten())
        .filter(|sentence| sentence.tokens.len() <= MAX_EXAMPLE_TOKENS)
        .filter(|sentence| acquisition.sample(&sentence.forms().collect::<Vec<_>>(), args.sentences.max(1)))
        .collect();
    store::write_file(&args.output, acquisition.to_text().as_bytes())?;

    if args.sentences > 0 {
        // With the paradigms in its lexicon, the parser has only the frames left to find.
        options.lexicons.push(args.output.clone());
        let parser = Parser::new(&options)?;
        let observe = |parse: Parse| {
            if parse.status == Status::Full {
                acquisition.observe(&parse.tree);
            }
            Ok(())
        };
        let parse = |worker: &mut crate::parser::Worker, sentence| worker.parse(sentence);
        map_in_order(examples.iter().map(Ok), args.parser.jobs(), || parser.worker(), parse, observe)?;
        store::write_file(&args.output, acquisition.to_text().as_bytes())?;
    }
    Ok(())
}
