//! `ontleed train`

use std::num::NonZeroUsize;
use std::path::PathBuf;

use clap::ValueEnum;

use super::arguments::{GeneratorArgs, ParserArgs, threads};
use super::{readable_trees, require_input, train_adapt, train_select};
use crate::Result;
use crate::base::store;
use crate::engine::recovery::Family;
use crate::engine::recovery::Model;
use crate::formats::treebank::stream_trees;
use crate::network::in_fold;
use crate::parser::{Guidance, Parser};
use crate::tools::batch::{past_faults, print_above_progress};
use crate::training::network::SYLLABUS_WORDS;
use crate::training::{FluencyTraining, PreferenceCounts};
use crate::training::{Pipeline, Settings, Stage, collect_samples, extend, fit, induce_valency};

#[derive(clap::Subcommand)]
pub(super) enum Command {
    /// Rebuild every model from the data; run it again to resume
    All(Box<AllArgs>),
    /// Fit the selection model on trees that the network has not seen
    Selection(Box<SelectionArgs>),
    /// Learn bilexical preferences from a parsed corpus
    Preferences(PreferenceArgs),
    /// Induce the valency of words from the treebank, dictionaries and a parsed corpus
    Valency(ValencyArgs),
    /// Learn to rank generated sentences, from the treebank, raw text and a parsed corpus
    Fluency(Box<FluencyArgs>),
    /// Adapt the network or the selection model to a few hundred corrected trees of a new domain
    Adapt(Box<train_adapt::Args>),
    /// Rank training trees by their similarity to a target text
    Select(train_select::Args),
}

#[derive(clap::Args)]
pub(super) struct AllArgs {
    /// The folder with treebank, ud, alpino-output and raw
    #[arg(long, value_name = "DIR", default_value = "../shared/data")]
    data: PathBuf,
    /// The folder of grammar files
    #[arg(long, value_name = "DIR", default_value = "grammar")]
    grammar: PathBuf,
    /// The folder of written lexical entries
    #[arg(long, value_name = "DIR", default_value = "lexicon")]
    written: PathBuf,
    /// The folder for checkpoints and intermediate results
    #[arg(long, value_name = "DIR", default_value = "work")]
    work: PathBuf,
    /// The folder to write the models to
    #[arg(long, short, value_name = "DIR", default_value = "models")]
    output: PathBuf,
    /// Run only these stages
    #[arg(long, value_enum, value_delimiter = ',', value_name = "STAGES")]
    only: Vec<Stage>,
    /// Tokens of raw text to learn filters and preferences from
    #[arg(long, value_name = "N", default_value_t = 11_600_000)]
    raw_tokens: u64,
    /// The command of the pretrained teacher. If there is none, the networks do without its lessons
    #[arg(long, value_name = "COMMAND", default_value = "ontleed-teacher")]
    teacher: PathBuf,
    /// Words of raw text that the teacher labels
    #[arg(long, value_name = "N", default_value_t = SYLLABUS_WORDS)]
    teacher_words: usize,
    /// Threads [default: one for each core]
    #[arg(long, short, value_name = "N")]
    jobs: Option<NonZeroUsize>,
    #[command(flatten)]
    fitting: Fitting,
}

#[derive(clap::Args)]
pub(super) struct SelectionArgs {
    /// Treebanks
    #[arg(required = true)]
    gold: Vec<PathBuf>,
    /// Take only the trees that the network of this fold was trained without
    #[arg(long, value_name = "N")]
    fold: Option<usize>,
    /// Keep the present weights, and learn only those of new relaxations, rules and lexical types
    #[arg(long)]
    extend: bool,
    /// The file to write
    #[arg(long, short, value_name = "FILE")]
    output: PathBuf,
    #[command(flatten)]
    fitting: Fitting,
    #[command(flatten)]
    parser: ParserArgs,
}

#[derive(clap::Args)]
pub(super) struct PreferenceArgs {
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

#[derive(clap::Args)]
pub(super) struct ValencyArgs {
    /// Trees, as `ontleed parse` writes them
    corpus: Vec<PathBuf>,
    /// The folder with treebank and lexical
    #[arg(long, value_name = "DIR", default_value = "../shared/data")]
    data: PathBuf,
    /// The folder of written lexical entries
    #[arg(long, value_name = "DIR", default_value = "lexicon")]
    written: PathBuf,
    /// The file to write; as valency.bin in a folder, `--models` finds it
    #[arg(long, short, value_name = "FILE")]
    output: PathBuf,
}

#[derive(clap::Args)]
pub(super) struct FluencyArgs {
    /// Trees, as `ontleed parse` writes them, or the teacher's lessons, as FILE.lessons
    corpus: Vec<PathBuf>,
    /// The folder with treebank and raw
    #[arg(long, value_name = "DIR", default_value = "../shared/data")]
    data: PathBuf,
    /// The file to write; as fluency.bin in a folder, `--models` finds it
    #[arg(long, short, value_name = "FILE")]
    output: PathBuf,
    #[command(flatten)]
    generator: GeneratorArgs,
}

#[derive(clap::Args)]
pub(super) struct Fitting {
    /// Keep a feature if it tells parses apart in more than this many sentences
    #[arg(long, value_name = "N", default_value_t = Settings::default().cutoff)]
    cutoff: usize,
    /// The variance of the Gaussian prior on each weight
    #[arg(long, value_name = "X", default_value_t = Settings::default().variance)]
    variance: f64,
    /// How much likelier, as a power of e, a parse should be for each further right dependency
    #[arg(long, value_name = "X", default_value_t = Settings::default().sharpness)]
    sharpness: f64,
    /// Leave out a family of features
    #[arg(long, value_enum, value_name = "FAMILY")]
    without: Vec<Family>,
}

impl Fitting {
    pub fn settings(&self) -> Settings {
        let Self { cutoff, variance, sharpness, .. } = *self;
        Settings { cutoff, variance, sharpness, without: self.without.clone() }
    }
}

pub(super) fn run(command: Command) -> Result<()> {
    match command {
        Command::All(args) => {
            let pipeline = Pipeline {
                data: &args.data,
                grammar: &args.grammar,
                lexicon: &args.written,
                work: &args.work,
                output: &args.output,
                raw_tokens: args.raw_tokens,
                teacher_command: &args.teacher,
                teacher_words: args.teacher_words,
                settings: &args.fitting.settings(),
                jobs: threads(args.jobs),
                report: &print_above_progress,
            };
            let stages = Stage::value_variants()
                .iter()
                .filter(|stage| args.only.is_empty() || args.only.contains(stage));
            stages.copied().try_for_each(|stage| pipeline.run(stage))
        }
        Command::Valency(args) => store::write_file(
            &args.output,
            &induce_valency(&args.data, &args.written, &args.corpus)?.to_bytes(),
        ),
        Command::Fluency(args) => {
            let (parser, jobs) = (&Parser::new(&args.generator.options())?, args.generator.jobs());
            let training = FluencyTraining {
                data: &args.data,
                parsed: &args.corpus,
                parser,
                jobs,
                report: &print_above_progress,
            };
            store::write_file(&args.output, &training.run()?.to_bytes())
        }
        Command::Select(args) => train_select::run(args),
        Command::Selection(args) => {
            let mut parser = Parser::new(&args.parser.options())?;
            if !args.extend {
                parser.model = Model::untrained();
            }
            let mut trees = Vec::new();
            for path in &args.gold {
                let numbered = readable_trees(std::slice::from_ref(path))?.into_iter().enumerate();
                trees.extend(
                    numbered
                        .filter(|&(index, _)| args.fold.is_none_or(|fold| in_fold(index, fold)))
                        .map(|(_, tree)| tree),
                );
            }
            require_input(trees.len(), "trees")?;
            let (settings, jobs, fingerprint) =
                (args.fitting.settings(), args.parser.jobs(), parser.grammar.fingerprint);
            let model = if parser.guidance == Guidance::None && !args.extend {
                crate::training::fit_unguided(parser, trees, &settings, jobs)?
            } else {
                let learn = if args.extend { extend } else { fit };
                learn(&collect_samples(&parser, &trees, jobs)?, &parser.model, &settings)?
            };
            store::write_file(&args.output, &model.to_bytes(fingerprint))
        }
        Command::Adapt(args) => train_adapt::run(&args),
        Command::Preferences(args) => {
            let mut counts = PreferenceCounts::default();
            let trees = past_faults(stream_trees(&args.corpus)?).inspect(|tree| counts.add(tree)).count();
            require_input(trees, "trees")?;
            let preferences = counts.preferences(args.threshold);
            store::write_file(&args.output, &preferences.to_bytes())?;
            super::print(&format!("{} pairs\n", preferences.len()))
        }
    }
}
