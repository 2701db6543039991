//! Groups of options that several subcommands share.

use std::num::NonZeroUsize;
use std::path::PathBuf;
use std::str::FromStr;
use std::sync::Arc;
use std::time::Duration;

use clap::builder::{PathBufValueParser, TypedValueParser};

use crate::base::choice::Choice;
use crate::base::input::{Encoding, Selection, read_to_string};
use crate::dutch::tokenizer::Tokenizer;
use crate::formats::corpus::Corpus;
use crate::formats::output::Format;
use crate::formats::text::{Fields, InputFormat, Sentences};
use crate::formats::treebank::{Documents, with_compact_data};
use crate::parser::{Guidance, Lemmas, Options};
use crate::tools::batch::Target;
use crate::{Error, Result};

/// How to read text.
#[derive(clap::Args)]
#[command(next_help_heading = "Input")]
pub(super) struct InputArgs {
    /// What the input is
    #[arg(long, value_enum, default_value_t, value_name = "KIND")]
    pub input: InputFormat,
    /// In CSV, TSV and JSON Lines: the column with the text [default: text, tekst or zin]
    #[arg(long, value_name = "NAME")]
    text_field: Option<String>,
    /// In CSV, TSV and JSON Lines: the column with the keys [default: sentences are numbered]
    #[arg(long, value_name = "NAME")]
    key_field: Option<String>,
    /// The input's encoding, such as utf-16 or windows-1252 [default: detected]
    #[arg(long, value_name = "NAME")]
    pub encoding: Option<Encoding>,
    /// A file of further abbreviations, one a line
    #[arg(long, value_name = "FILE")]
    abbreviations: Vec<PathBuf>,
    #[command(flatten)]
    pub include: IncludeArgs,
}

/// Which files of a folder or archive to read.
#[derive(clap::Args)]
#[command(next_help_heading = "Input")]
pub(super) struct IncludeArgs {
    /// Of folders and archives, read only the files that match, such as '*.txt' or '2024/*'; may be repeated
    #[arg(long = "include", value_name = "GLOB")]
    patterns: Vec<glob::Pattern>,
}

impl IncludeArgs {
    /// A pattern is matched with the name of a file, and with its path below the folder.
    fn selection(&self) -> Option<Selection> {
        let patterns = self.patterns.clone();
        let options = glob::MatchOptions { case_sensitive: false, ..glob::MatchOptions::new() };
        let is_selected = move |path: &str| {
            let name = path.rsplit('/').next().unwrap_or(path);
            patterns.iter().any(|it| it.matches_with(name, options) || it.matches_with(path, options))
        };
        if self.patterns.is_empty() { None } else { Some(Arc::new(is_selected)) }
    }

    /// The documents of these treebanks, or of standard input if there are none.
    pub fn documents(&self, treebanks: &[PathBuf]) -> Result<Documents> {
        Ok(Documents::open(treebanks)?.with_selection(self.selection()))
    }
}

impl InputArgs {
    pub fn tokenizer(&self) -> Result<Tokenizer> {
        let mut tokenizer = Tokenizer::default();
        for path in &self.abbreviations {
            let text = read_to_string(path)?;
            let words = text
                .lines()
                .filter(|line| !line.trim_start().starts_with('#'))
                .flat_map(str::split_whitespace);
            words.for_each(|word| tokenizer.add_abbreviation(word));
        }
        Ok(tokenizer)
    }

    /// The sentences of these files, or of standard input if there are none.
    pub fn open(&self, files: &[PathBuf]) -> Result<Sentences> {
        let fields = Fields { text: self.text_field.clone(), key: self.key_field.clone() };
        let sentences = Sentences::open(files, self.input, self.encoding, self.tokenizer()?)?;
        Ok(sentences.with_fields(fields).with_selection(self.include.selection()))
    }

    /// The same for files that may also hold trees.
    pub fn corpus(&self, files: &[PathBuf]) -> Result<Corpus> {
        self.open(&with_compact_data(files)).map(Corpus::new)
    }
}

/// What to parse with, apart from the filter and the time-out.
#[derive(clap::Args)]
#[command(next_help_heading = "Parser")]
pub(super) struct ModelArgs {
    /// A point between speed and accuracy
    #[arg(long, value_name = "NAME", value_parser = ["fast", "default", "accurate"])]
    preset: Option<String>,
    /// Allow no relaxations: `full` then means that the grammar licenses the sentence
    #[arg(long)]
    strict: bool,
    /// A folder of grammar files to use instead of the built-in grammar
    #[arg(long, value_name = "DIR")]
    grammar: Option<PathBuf>,
    /// A folder of models; those that it lacks are the built-in ones
    #[arg(long, value_name = "DIR", value_parser = PathBufValueParser::new().try_map(require_a_model))]
    models: Option<PathBuf>,
    /// A file of further lexical entries
    #[arg(long, value_name = "FILE")]
    lexicon: Vec<PathBuf>,
    /// Derivation steps allowed for a sentence: a time-out that is the same on every machine
    #[arg(long, value_name = "N")]
    max_steps: Option<u64>,
    /// Threads [default: one for each core]
    #[arg(long, short, value_name = "N")]
    pub jobs: Option<NonZeroUsize>,
}

/// With the wrong folder, the built-in models would silently do the work. One that is missing is reported on loading.
fn require_a_model(folder: PathBuf) -> std::result::Result<PathBuf, &'static str> {
    let is_model =
        |file: std::fs::DirEntry| file.path().extension().is_some_and(|extension| extension == "bin");
    match folder.read_dir().map(|files| files.flatten().any(is_model)) {
        Ok(false) => Err("this folder holds no model, such as selection.bin, lexicon.bin or network.bin"),
        _ => Ok(folder),
    }
}

impl ModelArgs {
    pub fn options(&self) -> Options {
        let default = Options::default();
        Options {
            strict: self.strict,
            preset: self.preset.clone(),
            grammar: self.grammar.clone(),
            models: self.models.clone(),
            lexicons: self.lexicon.clone(),
            max_steps: self.max_steps.or(default.max_steps),
            ..default
        }
    }
}

/// Everything that makes a parser's [`Options`].
#[derive(clap::Args)]
#[command(next_help_heading = "Parser")]
pub(super) struct ParserArgs {
    /// Time allowed for a sentence, such as 250ms or 2s; or none
    #[arg(long, value_name = "TIME")]
    pub timeout: Option<Timeout>,
    /// The spline filter: prefix, fourgram, trigram, bigram, none, or a file [default: prefix]
    #[arg(long, value_name = "KIND|FILE")]
    filter: Option<String>,
    /// What prunes the search, besides the filter
    #[arg(long, value_enum, default_value = "network", value_name = "NAME")]
    guide: Guidance,
    /// How to write lemmas
    #[arg(long, value_enum, default_value_t, value_name = "STYLE")]
    lemmas: Lemmas,
    #[command(flatten)]
    model: ModelArgs,
}

impl ParserArgs {
    pub fn options(&self) -> Options {
        let options = self.model.options();
        Options {
            timeout: self.timeout.map_or(options.timeout, |it| it.0),
            filter: self.filter.clone(),
            guide: Some(self.guide.name().into()),
            lemmas: self.lemmas,
            ..options
        }
    }

    pub fn jobs(&self) -> usize {
        threads(self.model.jobs)
    }
}

/// What to generate with.
#[derive(clap::Args)]
#[command(next_help_heading = "Generator")]
pub(super) struct GeneratorArgs {
    /// Time allowed for a tree, such as 250ms or 2s; or none
    #[arg(long, value_name = "TIME")]
    timeout: Option<Timeout>,
    #[command(flatten)]
    model: ModelArgs,
}

impl GeneratorArgs {
    pub fn options(&self) -> Options {
        Options {
            timeout: self.timeout.and_then(|it| it.0),
            filter: Some("none".into()),
            ..self.model.options()
        }
    }

    pub fn jobs(&self) -> usize {
        threads(self.model.jobs)
    }
}

pub(super) fn threads(jobs: Option<NonZeroUsize>) -> usize {
    jobs.or_else(|| std::thread::available_parallelism().ok()).map_or(1, NonZeroUsize::get)
}

/// A time with its unit, or `none`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Timeout(pub Option<Duration>);

impl FromStr for Timeout {
    type Err = &'static str;

    fn from_str(text: &str) -> std::result::Result<Self, Self::Err> {
        const LONGEST: Duration = Duration::from_secs(365 * 24 * 3600);
        let units = [("ms", 1e-3), ("us", 1e-6), ("min", 60.0), ("s", 1.0), ("m", 60.0), ("h", 3600.0)];
        let seconds =
            |&(unit, size): &(&str, f64)| Some(text.strip_suffix(unit)?.trim().parse::<f64>().ok()? * size);
        match units.iter().find_map(seconds).and_then(|seconds| Duration::try_from_secs_f64(seconds).ok()) {
            Some(time) => Ok(Self(Some(time.min(LONGEST)))),
            None if text == "none" => Ok(Self(None)),
            None => Err("expected a time with its unit, such as 250ms or 2s, or none"),
        }
    }
}

/// How and where to write trees.
#[derive(clap::Args)]
#[command(next_help_heading = "Output")]
pub(super) struct OutputArgs {
    /// The output format [default: what the extension of --output says, else xml]
    #[arg(long, value_enum)]
    format: Option<Format>,
    /// Make one well-formed XML file of all trees, inside <treebank>
    #[arg(long, conflicts_with = "out_dir")]
    wrap: bool,
    /// Write to a file: compressed if it ends in .gz or .zst, a member per sentence if in .zip
    #[arg(long, short, value_name = "FILE")]
    output: Option<PathBuf>,
    /// Write a file per sentence, KEY.xml, in this folder
    #[arg(long, value_name = "DIR", conflicts_with = "output")]
    out_dir: Option<PathBuf>,
}

/// What the options for output come to.
pub(super) struct Writing {
    pub format: Format,
    pub target: Target,
    pub is_wrapped: bool,
}

impl OutputArgs {
    pub fn writing(&self) -> Result<Writing> {
        /// Names that promise something in which no tree can be written.
        const MISLEADING: [&str; 8] = ["csv", "tsv", "xlsx", "docx", "html", "pdf", "png", "folia"];
        let target = match (&self.output, &self.out_dir) {
            (Some(file), _) if file.as_os_str() != "-" => Target::file(file)?,
            (_, Some(folder)) => Target::Folder(folder.clone()),
            _ => Target::StandardOutput,
        };
        let extension = target.content_extension();
        if self.format.is_none() && MISLEADING.contains(&extension.as_str()) {
            tracing::warn!("trees cannot be written as .{extension}, so the file gets XML; see --format");
        }
        let format = self.format.or(Format::of_extension(&extension)).unwrap_or_default();
        if self.wrap && (format != Format::Xml || target.has_members()) {
            return Err(Error::Usage("--wrap is for XML in one file or on standard output".into()));
        }
        Ok(Writing { format, target, is_wrapped: self.wrap })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_timeout_needs_a_unit() {
        let micros = |text: &str| text.parse::<Timeout>().ok().map(|it| it.0.map(|time| time.as_micros()));
        assert_eq!(["0.5ms", "2s", "none"].map(micros), [Some(Some(500)), Some(Some(2_000_000)), Some(None)]);
        assert_eq!(["250", "-1s", "NaNs", ""].map(micros), [None; 4]);
    }
}
