//! `ontleed lexicon`: looking words up, building the lexicon and measuring it.

use std::path::PathBuf;

use super::train_lexicon;
use crate::Result;
use crate::base::input;
use crate::base::store;
use crate::dutch::lexicon::{Class, Gender, Lexicon};
use crate::tools::eval::lexicon as measure;
use crate::training::lexicon::Fold;

#[derive(clap::Args)]
pub(crate) struct Args {
    #[command(subcommand)]
    command: Command,
    /// A lexicon.bin to use instead of the embedded one
    #[arg(long, global = true, value_name = "FILE")]
    model: Option<PathBuf>,
    /// A file of extra entries; may be repeated
    #[arg(long = "lexicon", global = true, value_name = "FILE")]
    lexicons: Vec<PathBuf>,
}

#[derive(clap::Subcommand)]
enum Command {
    /// Print the readings of the words of a tokenized sentence, and its multi-word units
    Show {
        #[arg(required = true)]
        words: Vec<String>,
    },
    /// Print the paradigm of a dictionary form; `_` follows a separable particle, as in op_bellen
    Inflect {
        class: WordClass,
        word: String,
    },
    /// Measure the inflector on a UniMorph table
    MeasureInflector {
        table: PathBuf,
        /// List the forms that it misses
        #[arg(long)]
        errors: bool,
    },
    /// Measure how many plurals of a table get their singular
    MeasurePlurals {
        table: PathBuf,
        /// List those that do not
        #[arg(long)]
        errors: bool,
    },
    /// Measure lemmas (from gold tags), readings and units on a treebank
    Measure {
        #[arg(required = true)]
        gold: Vec<PathBuf>,
        /// Only the trees that `build --hold-out K/N` leaves out
        #[arg(long, value_name = "K/N")]
        fold: Option<Fold>,
        /// List what it misses
        #[arg(long)]
        errors: bool,
    },
    /// Print lemmas for `build --hide-lemmas`: verbs, nouns and adjectives that a treebank has 5 to 30 times
    SampleLemmas {
        count: usize,
        #[arg(required = true)]
        treebanks: Vec<PathBuf>,
    },
    /// Measure what `acquire` proposed for hidden lemmas against the lexicon that has them
    MeasureAcquired {
        acquired: PathBuf,
        lemmas: PathBuf,
        /// List the wrong and the missing types
        #[arg(long)]
        errors: bool,
    },
    Build(train_lexicon::Args),
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum WordClass {
    Verb,
    Noun,
    Adjective,
}

pub(crate) fn run(args: &Args) -> Result<()> {
    let report = match &args.command {
        Command::Build(build) => return train_lexicon::run(build),
        Command::Show { words } => show(&args.load()?, words),
        Command::Inflect { class, word } => {
            let class = match class {
                WordClass::Verb => Class::Verb,
                WordClass::Noun => Class::Noun(Gender::Both),
                WordClass::Adjective => Class::Adjective,
            };
            let paradigm = args.load()?.inflect(word, class);
            paradigm.iter().map(|(slot, form)| format!("{form}\t{}\n", slot.tags(class).join(" "))).collect()
        }
        Command::MeasureInflector { table, errors } => {
            measure::inflector(&args.load()?, &input::read_to_string(table)?).report(*errors)
        }
        Command::MeasurePlurals { table, errors } => {
            measure::plurals(&args.load()?, &input::read_to_string(table)?).report(*errors)
        }
        Command::Measure { gold, fold, errors } => {
            let mut trees = super::readable_trees(gold)?;
            trees.retain(|tree| fold.is_none_or(|fold| fold.contains(tree)));
            measure::on_trees(&args.load()?, &trees).report(*errors)
        }
        Command::SampleLemmas { count, treebanks } => {
            measure::sample_lemmas(&super::readable_trees(treebanks)?, *count).join("\n") + "\n"
        }
        Command::MeasureAcquired { acquired, lemmas, errors } => {
            let lemmas = input::read_to_string(lemmas)?;
            measure::acquired(&args.load()?, acquired, &lemmas.split_whitespace().collect::<Vec<_>>())?
                .report(*errors)
        }
    };
    super::print(&report)
}

impl Args {
    fn load(&self) -> Result<Lexicon> {
        let mut lexicon = match &self.model {
            Some(file) => Lexicon::load(&file.display().to_string(), &store::read_file(file)?)?,
            None => Lexicon::embedded()?,
        };
        self.lexicons.iter().try_for_each(|file| lexicon.add_user_file(file))?;
        Ok(lexicon)
    }
}

fn show(lexicon: &Lexicon, words: &[String]) -> String {
    let forms: Vec<&str> = words.iter().flat_map(|words| words.split_whitespace()).collect();
    let mut lines = Vec::new();
    for (position, form) in forms.iter().enumerate() {
        for reading in lexicon.readings(form, position == 0) {
            let name = |frame| if str::is_empty(frame) { "-" } else { frame };
            let frames: Vec<String> =
                reading.frames.iter().map(|(frame, count)| format!("{} ({count})", name(frame))).collect();
            let (tag, lemma, origin) = (reading.tag, reading.lemma, reading.origin);
            lines.push(format!("{form}\t{tag}\t{lemma}\t{origin:?}\t{}\n", frames.join("; ")));
        }
    }
    for unit in lexicon.units(&forms) {
        let (words, tags) = (forms[unit.span].join(" "), unit.tags.join(" "));
        lines.push(format!("{words}\t{tags}\t\t{:?}\t{}\n", unit.origin, unit.frame));
    }
    lines.concat()
}
