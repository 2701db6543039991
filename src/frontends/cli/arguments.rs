//! Groups of options that several subcommands share.

use std::num::NonZeroUsize;
use std::path::{Path, PathBuf};
use std::str::FromStr;
use std::time::Duration;

use crate::base::input::{Encoding, read_to_string};
use crate::dutch::tokenizer::Tokenizer;
use crate::formats::output::Format;
use crate::formats::text::{InputKind, Sentences};
use crate::parser::Options;
use crate::tools::batch::Target;
use crate::{Error, Result};

/// How to read text.
#[derive(clap::Args)]
#[command(next_help_heading = "Input")]
pub(super) struct InputArgs {
    /// What the input is
    #[arg(long, value_enum, default_value_t, value_name = "KIND")]
    pub input: InputKind,
    /// The input's encoding, such as utf-16 or windows-1252 [default: detected]
    #[arg(long, value_name = "NAME")]
    encoding: Option<Encoding>,
    /// A file of further abbreviations, one a line
    #[arg(long, value_name = "FILE")]
    abbreviations: Vec<PathBuf>,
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
        Sentences::open(files, self.input, self.encoding, self.tokenizer()?)
    }
}

/// What to parse with, apart from the filter and the time-out.
#[derive(clap::Args)]
#[command(next_help_heading = "Parser")]
pub(super) struct ModelArgs {
    /// A point between speed and accuracy
    #[arg(long, value_name = "NAME", value_parser = ["fast", "default", "accurate"])]
    preset: Option<String>,
    /// A folder of grammar files to use instead of the built-in grammar
    #[arg(long, value_name = "DIR")]
    grammar: Option<PathBuf>,
    /// A folder of models; those that it lacks are the built-in ones
    #[arg(long, value_name = "DIR")]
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

impl ModelArgs {
    pub fn options(&self) -> Options {
        let default = Options::default();
        Options {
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
    #[command(flatten)]
    model: ModelArgs,
}

impl ParserArgs {
    pub fn options(&self) -> Options {
        let options = self.model.options();
        Options {
            timeout: self.timeout.map_or(options.timeout, |it| it.0),
            filter: self.filter.clone(),
            ..options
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
    /// The output format
    #[arg(long, value_enum, default_value_t)]
    pub format: Format,
    /// Write to a file: compressed if it ends in .gz or .zst, a member per sentence if in .zip
    #[arg(long, short, value_name = "FILE")]
    output: Option<PathBuf>,
    /// Write a file per sentence, KEY.xml, in this folder
    #[arg(long, value_name = "DIR", conflicts_with = "output")]
    out_dir: Option<PathBuf>,
}

impl OutputArgs {
    /// The target, unless writing it would change one of the `inputs`.
    pub fn target(&self, inputs: &[PathBuf]) -> Result<Target> {
        let target = match (&self.output, &self.out_dir) {
            (Some(file), _) if file.as_os_str() != "-" => Target::File(file.clone()),
            (_, Some(folder)) => Target::Folder(folder.clone()),
            _ => Target::StandardOutput,
        };
        target.path().map(|path| refuse_if_input(path, inputs)).transpose()?;
        Ok(target)
    }
}

/// Fails if `output` is one of the `inputs` or lies inside one.
pub(super) fn refuse_if_input(output: &Path, inputs: &[PathBuf]) -> Result<()> {
    let absolute = std::path::absolute(output).unwrap_or_default();
    let Some(real) = absolute.ancestors().find_map(|existing| existing.canonicalize().ok()) else {
        return Ok(());
    };
    match inputs.iter().find(|input| input.canonicalize().is_ok_and(|input| real.starts_with(input))) {
        Some(input) => Err(Error::Usage(format!(
            "{} is part of the input {}; write elsewhere",
            output.display(),
            input.display()
        ))),
        None => Ok(()),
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
