//! Building the networks and their word vectors.

use std::path::PathBuf;

use super::arguments::threads;
use crate::Result;
use crate::base::choice::Choice;
use crate::network::{FOLDS, Size};
use crate::parser::{Options, Parser};
use crate::tools::batch::print_above_progress;
use crate::training::network::{Recipe, Training};
use crate::training::{Teaching, distil};

/// Train the word vectors and the network. Run it again to resume.
#[derive(clap::Args)]
pub(crate) struct Args {
    /// The folder with treebank/train, ud, alpino-output and raw
    #[arg(long, value_name = "DIR", default_value = "../shared/data")]
    pub data: PathBuf,
    /// The folder for checkpoints and fold networks
    #[arg(long, value_name = "DIR", default_value = "work")]
    pub work: PathBuf,
    /// The folder to write the networks and vectors.bin to
    #[arg(short, long, value_name = "DIR", default_value = "models")]
    pub output: PathBuf,
    /// More trees to learn from, such as confident parses of raw text; may be repeated
    #[arg(long, value_name = "FILE")]
    pub extra: Vec<PathBuf>,
    /// Train existing networks further on these scores of the pretrained teacher; may be repeated
    #[arg(long, value_name = "FILE", conflicts_with_all = ["fold", "extra"])]
    pub teacher_scores: Vec<PathBuf>,
    /// The folder with those networks [default: the built-in ones]
    #[arg(long, value_name = "DIR", requires = "teacher_scores")]
    pub models: Option<PathBuf>,
    /// Passes for the networks that learn from --teacher-scores [default: by their size]
    #[arg(long, value_name = "N")]
    pub taught_passes: Option<usize>,
    /// Learn from at most this many words of --teacher-scores
    #[arg(long, value_name = "N", requires = "teacher_scores")]
    pub taught_words: Option<usize>,
    /// Only train the network that leaves out this fold, as foldK.bin in the work folder
    #[arg(long, value_name = "K", value_parser = clap::value_parser!(u8).range(..FOLDS as i64))]
    pub fold: Option<u8>,
    /// Train only the network of this size
    #[arg(long, value_enum, conflicts_with = "fold")]
    pub size: Option<Size>,
    /// Passes over the raw text for the word vectors
    #[arg(long, value_name = "N", default_value_t = Recipe::default().vector_passes)]
    pub vector_passes: usize,
    /// Passes over the annotated sentences alone
    #[arg(long, value_name = "N", default_value_t = Recipe::default().supervised.passes)]
    pub supervised_passes: usize,
    /// Further passes, with raw text, for a fold network
    #[arg(long, value_name = "N", default_value_t = Recipe::default().fold.passes)]
    pub fold_passes: usize,
    /// Further passes on nearly all trees, for the first teacher
    #[arg(long, value_name = "N", default_value_t = Recipe::default().self_trained.passes)]
    pub final_passes: usize,
    /// Passes for the second teacher, which starts afresh
    #[arg(long, value_name = "N", default_value_t = Recipe::default().independent.passes)]
    pub independent_passes: usize,
    /// Passes for the shipped networks, which learn from both teachers
    #[arg(long, value_name = "N", default_value_t = Recipe::default().student.passes)]
    pub student_passes: usize,
    /// Words of raw text that the two teachers label
    #[arg(long, value_name = "N", default_value_t = Recipe::default().lesson_words)]
    pub lesson_words: usize,
    /// Words of raw text that a network labels for the next round
    #[arg(long, value_name = "N", default_value_t = Recipe::default().raw_words)]
    pub raw_words: usize,
    /// The seed of all random choices
    #[arg(long, value_name = "N", default_value_t = Recipe::default().seed)]
    pub seed: u64,
}

pub(crate) fn run(args: &Args) -> Result<()> {
    let mut recipe = Recipe::default();
    (recipe.seed, recipe.raw_words, recipe.vector_passes) = (args.seed, args.raw_words, args.vector_passes);
    recipe.supervised.passes = args.supervised_passes;
    (recipe.fold.passes, recipe.self_trained.passes) = (args.fold_passes, args.final_passes);
    (recipe.independent.passes, recipe.lesson_words) = (args.independent_passes, args.lesson_words);
    (recipe.student.passes, recipe.small.passes) = (args.student_passes, args.student_passes);
    recipe.taught_words = args.taught_words.unwrap_or(recipe.taught_words);
    for taught in &mut recipe.taught {
        taught.schedule.passes = args.taught_passes.unwrap_or(taught.schedule.passes);
    }
    let training = Training { data: &args.data, work: &args.work, recipe, report: &print_above_progress };
    if let Some(fold) = args.fold {
        return training.fold(usize::from(fold)).map(drop);
    }
    let sizes = args.size.as_ref().map_or(Size::ALL, std::slice::from_ref);
    if args.teacher_scores.is_empty() {
        return distil(&training, Parser::new(&Options::default())?, (sizes, &args.extra), &args.output);
    }
    let options = Options { models: args.models.clone(), ..Options::default() };
    Teaching { scores: &args.teacher_scores, options, jobs: threads(None) }.distil(
        &training,
        sizes,
        &args.output,
    )
}
