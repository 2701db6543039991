//! `ontleed match`

use std::num::NonZeroUsize;
use std::path::{Path, PathBuf};

use super::arguments::{InputArgs, ParserArgs};
use super::print;
use crate::base::tree::Tree;
use crate::formats::output::{Cell, Table, TableFormat};
use crate::parser::Parser;
use crate::tools::batch::{map_trees, past_fault, past_faults};
use crate::tools::events::{
    DECISION_THRESHOLD, Graph, Model, Pair, Tally, parse_pairs, parse_phrase, read_pairs,
};
use crate::{Error, Result};

const PROBABILITY_DECIMALS: usize = 4;

#[derive(clap::Args)]
#[command(group = clap::ArgGroup::new("task").required(true))]
pub(super) struct Args {
    /// The event, as a clause or a noun phrase: 'de politie arresteert een verdachte'
    #[arg(group = "task")]
    event: Option<String>,
    /// Trees or text: files, folders and archives [default: standard input]
    corpus: Vec<PathBuf>,
    /// List the sentences with at least this probability
    #[arg(long, value_name = "P", default_value_t = DECISION_THRESHOLD, value_parser = probability, requires = "event")]
    threshold: f64,
    /// List at most this many sentences
    #[arg(long, value_name = "N", requires = "event")]
    top: Option<NonZeroUsize>,
    /// Print a probability for each line of this file: an event, a tab and a sentence
    #[arg(long, value_name = "FILE", group = "task")]
    pairs: Option<PathBuf>,
    /// Print precision, recall and F on such a file, whose lines start with 1 or 0 and a tab
    #[arg(long, value_name = "FILE", group = "task")]
    evaluate: Option<PathBuf>,
    /// A classifier that --train made, instead of the built-in one
    #[arg(long, value_name = "FILE")]
    classifier: Option<PathBuf>,
    /// The format of the table
    #[arg(long, value_enum, default_value_t)]
    format: TableFormat,
    #[cfg(feature = "training")]
    #[command(flatten)]
    training: TrainingArgs,
    #[command(flatten)]
    input: InputArgs,
    #[command(flatten)]
    parser: ParserArgs,
}

#[cfg(feature = "training")]
#[derive(clap::Args)]
#[command(next_help_heading = "Training")]
struct TrainingArgs {
    /// Fit the classifier to labelled pairs, and print its cross-validated scores
    #[arg(long, value_name = "FILE", group = "task", requires = "output")]
    train: Option<PathBuf>,
    /// The file to write the classifier to
    #[arg(long, short, value_name = "FILE", conflicts_with_all = OTHER_TASKS)]
    output: Option<PathBuf>,
    /// Start without what the built-in classifier has learned
    #[arg(long, conflicts_with_all = OTHER_TASKS, conflicts_with = "classifier")]
    afresh: bool,
    /// Start afresh, and leave out the features that look at dependencies
    #[arg(long, conflicts_with_all = OTHER_TASKS, conflicts_with = "classifier")]
    without_dependencies: bool,
}

#[cfg(feature = "training")]
const OTHER_TASKS: [&str; 3] = ["event", "pairs", "evaluate"];

struct Mention {
    probability: f64,
    key: String,
    sentence: String,
}

fn probability(text: &str) -> std::result::Result<f64, &'static str> {
    text.parse()
        .ok()
        .filter(|number| (0.0..=1.0).contains(number))
        .ok_or("expected a number from 0 to 1, such as 0.3")
}

pub(super) fn run(args: &Args) -> Result<()> {
    let model = args.classifier.as_deref().map_or_else(Model::embedded, Model::open)?;
    let parser = Parser::new(&args.parser.options())?;
    #[cfg(feature = "training")]
    if let (Some(pairs), Some(output)) = (&args.training.train, &args.training.output) {
        return train(args, &parser, model, (pairs, output));
    }
    match (&args.pairs, &args.evaluate) {
        (Some(pairs), _) => score_pairs(args, &parser, &model, pairs),
        (_, Some(pairs)) => evaluate(args, &parser, &model, pairs),
        _ => search(args, &parser, &model, args.event.as_deref().unwrap_or_default()),
    }
}

fn search(args: &Args, parser: &Parser, model: &Model, event: &str) -> Result<()> {
    if Path::new(event).is_file() && event.contains(['.', '/']) {
        return Err(Error::Usage(format!("{event} is a file; the event comes first, and then the corpus")));
    }
    let vectors = parser.network.vectors();
    let wanted = Graph::of(&parse_phrase(&mut parser.worker(), &args.input.tokenizer()?, event), vectors);
    if wanted.is_empty() {
        return Err(Error::Usage(format!("the event `{event}` has no content word to look for")));
    }
    let judge = |tree: Tree| {
        let probability = model.probability(&wanted, &Graph::of(&tree, vectors));
        let sentence = || tree.forms().collect::<Vec<_>>().join(" ");
        (probability >= args.threshold).then(|| Mention {
            probability,
            key: tree.key.clone(),
            sentence: sentence(),
        })
    };
    let (mut mentions, top) = (Vec::new(), args.top.map_or(usize::MAX, NonZeroUsize::get));
    let keep_best = |mentions: &mut Vec<Mention>| {
        mentions.sort_by(|left, right| right.probability.total_cmp(&left.probability));
        mentions.truncate(top);
    };
    let keep = |mention: Option<Mention>| {
        mentions.extend(mention);
        if mentions.len() / 2 > top {
            keep_best(&mut mentions);
        }
    };
    let searched =
        map_trees(args.input.corpus(&args.corpus)?, Some(parser), args.parser.jobs(), judge, keep)?;
    keep_best(&mut mentions);
    if searched == 0 {
        tracing::warn!("the corpus has no sentences");
    } else if mentions.is_empty() {
        tracing::warn!("no sentence reaches the threshold; `--threshold 0 --top 10` lists the nearest");
    }
    let rows = mentions.iter().map(|it| {
        [Cell::Decimal(it.probability, PROBABILITY_DECIMALS), Cell::Text(&it.key), Cell::Text(&it.sentence)]
    });
    print(&Table::new(args.format, ["probability", "key", "sentence"]).without_text_header().with_rows(rows))
}

/// A faulty line gets `NaN`, so that the answers stay in step with the lines.
fn score_pairs(args: &Args, parser: &Parser, model: &Model, file: &Path) -> Result<()> {
    let pairs: Vec<_> = read_pairs(file, args.input.encoding, false)?.into_iter().map(past_fault).collect();
    if pairs.is_empty() {
        tracing::warn!("{} holds no pairs", file.display());
    }
    let graphs = parse_pairs(pairs.iter().flatten(), (parser, &args.input.tokenizer()?), args.parser.jobs())?;
    let columns: &[&str] = match args.format {
        TableFormat::Text => &["probability"],
        _ => &["probability", "event", "sentence"],
    };
    let rows = pairs.iter().map(|pair| {
        let (probability, event, sentence) =
            pair.as_ref().map_or((f64::NAN, "", ""), |Pair { event, sentence, .. }| {
                (model.probability(&graphs[&**event], &graphs[&**sentence]), event, sentence)
            });
        let cells =
            [Cell::Decimal(probability, PROBABILITY_DECIMALS), Cell::Text(event), Cell::Text(sentence)];
        cells.into_iter().take(columns.len())
    });
    print(&Table::new(args.format, columns.iter().copied()).without_text_header().with_rows(rows))
}

fn labelled_pairs(args: &Args, file: &Path) -> Result<Vec<Pair>> {
    let pairs: Vec<Pair> = past_faults(read_pairs(file, args.input.encoding, true)?.into_iter()).collect();
    if pairs.is_empty() {
        Err(Error::format(file.display(), "it holds no labelled pairs"))
    } else {
        Ok(pairs)
    }
}

fn evaluate(args: &Args, parser: &Parser, model: &Model, file: &Path) -> Result<()> {
    let pairs = labelled_pairs(args, file)?;
    let graphs = parse_pairs(&pairs, (parser, &args.input.tokenizer()?), args.parser.jobs())?;
    let answer = |pair: &Pair| {
        (pair.label == Some(true), model.probability(&graphs[&*pair.event], &graphs[&*pair.sentence]))
    };
    print_tally(&Tally::of(pairs.iter().map(answer)), args.format)
}

fn print_tally(tally: &Tally, format: TableFormat) -> Result<()> {
    let counts = [tally.pairs, tally.mentions].map(Cell::Count);
    let cells = counts.into_iter().chain(tally.scores().map(|score| Cell::Decimal(score, 1)));
    print(&Table::new(format, ["pairs", "mentions", "precision", "recall", "f"]).with_rows([cells]))
}

#[cfg(feature = "training")]
fn train(args: &Args, parser: &Parser, model: Model, (file, output): (&Path, &Path)) -> Result<()> {
    use crate::tools::events::FeatureSet;
    use crate::training::events::{Example, cross_validate, fit, untrained};

    let pairs = labelled_pairs(args, file)?;
    if pairs.iter().all(|pair| pair.label == pairs[0].label) {
        return Err(Error::format(
            file.display(),
            "training needs pairs with 1 and pairs with 0; nothing is written",
        ));
    }
    let start = match args.training {
        TrainingArgs { without_dependencies: true, .. } => untrained(FeatureSet::Words),
        TrainingArgs { afresh: true, .. } => untrained(FeatureSet::Dependencies),
        _ => model,
    };
    let graphs = parse_pairs(&pairs, (parser, &args.input.tokenizer()?), args.parser.jobs())?;
    let examples = Example::all(&pairs, &graphs, start.set);
    crate::base::store::write_file(output, &fit(&examples, &start).to_bytes())?;
    print_tally(&cross_validate(&examples, &start), args.format)
}
