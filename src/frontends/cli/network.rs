//! `ontleed network`: training the network, measuring it without the grammar, and working with its teacher.

use std::path::{Path, PathBuf};

use hashbrown::HashMap;

use super::arguments::ParserArgs;
use super::{print, train_network};
use crate::base::tree::Tree;
use crate::formats::output::Format;
use crate::network::{Network, Size};
use crate::parser::{Options, Parser};
use crate::tools::eval::Accuracy;
use crate::training::network::{SYLLABUS_WORDS, TeacherScores, choose_sentences, teacher_examples};
use crate::{Error, Result};

#[derive(clap::Args)]
pub(super) struct Args {
    #[command(subcommand)]
    command: Command,
}

#[derive(clap::Subcommand)]
enum Command {
    Train(train_network::Args),
    /// Score the network's own best guesses against treebanks
    Measure {
        /// Treebanks
        #[arg(value_name = "GOLD", required = true)]
        treebanks: Vec<PathBuf>,
        /// A network file to use instead of the built-in one
        #[arg(long, value_name = "FILE")]
        network: Option<PathBuf>,
        /// Measure these scores of the teacher instead
        #[arg(long, value_name = "FILE")]
        teacher_scores: Option<PathBuf>,
    },
    /// Print the annotated sentences in the form that the teacher trains on
    Export {
        /// The folder with treebank/train, ud and alpino-output
        #[arg(long, value_name = "DIR", default_value = "../shared/data")]
        data: PathBuf,
    },
    /// Print raw sentences for the teacher to label: of each genre, those of which the network is least sure
    Syllabus {
        /// The folder with treebank, raw and genres
        #[arg(long, value_name = "DIR", default_value = "../shared/data")]
        data: PathBuf,
        /// The number of words to choose
        #[arg(long, value_name = "N", default_value_t = SYLLABUS_WORDS)]
        words: usize,
    },
    /// Parse with the teacher's scores in place of the network's, and print XML
    Parse {
        /// A file that `ontleed-teacher label` wrote
        #[arg(value_name = "SCORES")]
        teacher_scores: PathBuf,
        #[command(flatten)]
        parser: ParserArgs,
    },
}

pub(super) fn run(args: &Args) -> Result<()> {
    match &args.command {
        Command::Train(args) => train_network::run(args),
        Command::Measure { treebanks, network, teacher_scores } => {
            let network = network.as_deref().map_or_else(|| Network::embedded(Size::Full), Network::open)?;
            treebanks.iter().try_for_each(|path| {
                let trees = super::readable_trees(std::slice::from_ref(path))?;
                if trees.is_empty() {
                    return Err(Error::format(path.display(), "no trees to measure against"));
                }
                let accuracy = match teacher_scores {
                    Some(scores) => measure_teacher(scores, &network, &trees)?,
                    None => Accuracy::measure(&network, &trees),
                };
                print(&format!("{}: {accuracy}\n", path.display()))
            })
        }
        Command::Export { data } => print(&teacher_examples(data)?),
        Command::Syllabus { data, words } => {
            let student = Parser::new(&Options { preset: Some("fast".into()), ..Options::default() })?;
            print(&choose_sentences(data, &student, *words)?)
        }
        Command::Parse { teacher_scores, parser } => {
            let parser = Parser::new(&parser.options())?;
            let mut worker = parser.worker();
            TeacherScores::open(teacher_scores, parser.network.classes())?.try_for_each(|scored| {
                let (sentence, scores) = scored?;
                let mut tree = worker.tree_from_scores(&sentence, scores).0;
                Format::Xml.complete(&mut tree);
                print(&Format::Xml.render(&tree))
            })
        }
    }
}

fn measure_teacher(path: &Path, network: &Network, trees: &[Tree]) -> Result<Accuracy> {
    let mut by_sentence = HashMap::new();
    for scored in TeacherScores::open(path, network.classes())? {
        let (sentence, scores) = scored?;
        by_sentence.insert(sentence.forms().map(String::from).collect::<Vec<_>>(), scores);
    }
    let mut accuracy = Accuracy::default();
    for tree in trees {
        let missing =
            || Error::format(path.display(), format!("no scores for the tokens of sentence {}", tree.key));
        let forms: Vec<String> = tree.forms().map(String::from).collect();
        accuracy.add(network, tree, by_sentence.get(&forms).ok_or_else(missing)?);
    }
    Ok(accuracy)
}
