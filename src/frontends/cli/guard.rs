//! Refusing a command that would write over its own input.
//!
//! It looks at the arguments as clap has read them, so it covers every command without being called by any.

use std::fs::File;
use std::io::Read;
use std::path::{Path, PathBuf};

use clap::{ArgMatches, Command};

use crate::base::input::files_below;
use crate::base::replace::{FileId, is_stream, protect, real_path};
use crate::formats::treebank::compact_files;
use crate::{Error, Result};

/// The arguments that name something to write. Every other path is read.
const OUTPUTS: [&str; 7] = ["output", "out", "out_dir", "html", "counts", "work", "log"];
/// Arguments that name a kind or a file.
const KINDS_OR_FILES: [&str; 2] = ["filter", "filters"];
/// The commands whose output a next run would take for part of the corpus, if it lay in the corpus's folder.
const WRITERS_OF_TEXT: [&str; 6] = ["parse", "paraphrase", "convert", "acquire", "cluster", "train select"];
/// The commands that are meant to replace a model in the folder of `--models`.
const TRAINERS: [&str; 4] = ["train", "filter", "lexicon", "network"];
/// What the start of a model has, and that of the miner's page.
const RESULT_MARKS: [&str; 2] = ["ONTLEED\0", "<title>What makes parses fail</title>"];
const RESULT_HEAD_BYTES: u64 = 256;

/// A path, and the argument that gave it.
struct Named {
    argument: String,
    path: PathBuf,
    /// Whether the argument is declared to be a folder.
    is_folder: bool,
}

#[derive(Default)]
struct Invocation {
    /// The names of the subcommands, such as `filter train`.
    command: String,
    inputs: Vec<Named>,
    outputs: Vec<Named>,
}

/// Fails if an output is an input or another output, under whatever name.
pub(super) fn check(command: &Command, matches: &ArgMatches) -> Result<()> {
    let mut invocation = Invocation::default();
    invocation.gather(command, matches);
    invocation.allow_running_total();
    for (position, output) in invocation.outputs.iter().enumerate() {
        invocation.check_against_inputs(output)?;
        if invocation.outputs[..position]
            .iter()
            .any(|other| !other.is_folder && is_same(&other.path, &output.path))
        {
            return Err(Error::Usage(format!(
                "{} is named for two outputs; give each its own",
                output.path.display()
            )));
        }
    }
    invocation.check_standard_output()?;
    let inputs = invocation.inputs.iter().filter_map(|input| FileId::of(&input.path));
    protect(inputs.chain(FileId::of_standard_input()).collect());
    Ok(())
}

fn is_output(command: &str, argument: &str) -> bool {
    OUTPUTS.contains(&argument) && (command, argument) != ("mine", "log")
}

fn is_same(first: &Path, second: &Path) -> bool {
    real_path(first) == real_path(second)
        || FileId::of(first).is_some_and(|id| FileId::of(second) == Some(id))
}

impl Invocation {
    fn gather(&mut self, command: &Command, matches: &ArgMatches) {
        for argument in command.get_arguments() {
            let id = argument.get_id().as_str();
            let paths: Vec<PathBuf> = if KINDS_OR_FILES.contains(&id) {
                matches
                    .get_raw(id)
                    .into_iter()
                    .flatten()
                    .map(PathBuf::from)
                    .filter(|path| path.is_file())
                    .collect()
            } else {
                matches.try_get_many(id).ok().flatten().into_iter().flatten().cloned().collect()
            };
            let is_folder =
                argument.get_value_names().is_some_and(|names| names.iter().any(|name| name == "DIR"));
            let named = |path| Named { argument: id.to_owned(), path, is_folder };
            for path in paths.into_iter().filter(|path| path.as_os_str() != "-") {
                if !is_output(&self.command, id) {
                    let compact = compact_files(&path).into_iter().filter(|file| file.exists());
                    self.inputs.extend([path].into_iter().chain(compact).map(named));
                } else if !is_stream(&path) {
                    self.outputs.push(named(path));
                }
            }
        }
        if let Some((name, matches)) = matches.subcommand()
            && let Some(subcommand) = command.find_subcommand(name)
        {
            self.command = format!("{} {name}", self.command).trim_start().to_owned();
            self.gather(subcommand, matches);
        }
    }

    /// `filter merge total new --counts total` loses nothing: the result holds all that the file held.
    fn allow_running_total(&mut self) {
        if self.command == "filter merge"
            && let Some(total) = self.outputs.iter().find(|output| output.argument == "counts")
        {
            self.inputs.retain(|input| !is_same(&input.path, &total.path));
        }
    }

    fn check_against_inputs(&self, output: &Named) -> Result<()> {
        let (path, id) = (&output.path, FileId::of(&output.path));
        let is_harmed = |input: &&Named| match input.path.is_dir() {
            true => self.is_part_of_folder(path, input),
            false => id.is_some() && FileId::of(&input.path) == id,
        };
        let harmed = self.inputs.iter().find(is_harmed).map(|input| input.path.display().to_string());
        match harmed
            .or_else(|| (id.is_some() && id == FileId::of_standard_input()).then(|| "after `<`".into()))
        {
            Some(input) => {
                Err(Error::Usage(format!("{} is part of the input {input}; write elsewhere", path.display())))
            }
            None => Ok(()),
        }
    }

    fn is_part_of_folder(&self, output: &Path, folder: &Named) -> bool {
        let real = real_path(output);
        let lies_inside = real.starts_with(real_path(&folder.path));
        // The folder may also hold a link to the file.
        let is_in_folder = || {
            let holds = |id| {
                files_below(&folder.path)
                    .into_iter()
                    .flatten()
                    .any(|it| FileId::of(&it.path).as_ref() == Some(&id))
            };
            FileId::of(output).is_some_and(|id| lies_inside || holds(id))
        };
        let has_extension = |wanted: &str| real.extension().is_some_and(|extension| extension == wanted);
        let is_trainer = TRAINERS.iter().any(|trainer| self.command.starts_with(trainer));
        match folder.argument.as_str() {
            "models" => has_extension("bin") && is_in_folder() && !(is_trainer && is_earlier_result(output)),
            "grammar" => has_extension("gram") && is_in_folder(),
            _ if WRITERS_OF_TEXT.contains(&self.command.as_str()) => lies_inside || is_in_folder(),
            _ => !is_earlier_result(output) && is_in_folder(),
        }
    }

    /// With `>> FILE` a command would read what it writes, without end.
    fn check_standard_output(&self) -> Result<()> {
        let Some(id) = FileId::of_standard_output() else { return Ok(()) };
        let named =
            self.inputs.iter().chain(&self.outputs).find(|it| FileId::of(&it.path).as_ref() == Some(&id));
        let name = named.map(|named| named.path.display().to_string());
        match name.or_else(|| (FileId::of_standard_input() == Some(id)).then(|| "standard input".into())) {
            Some(name) => {
                Err(Error::Usage(format!("{name} is also where standard output goes; write elsewhere")))
            }
            None => Ok(()),
        }
    }
}

/// Whether a file is something that ontleed made and never reads from a corpus, so that a next run may replace it.
fn is_earlier_result(path: &Path) -> bool {
    let mut head = Vec::new();
    _ = File::open(path).and_then(|file| file.take(RESULT_HEAD_BYTES).read_to_end(&mut head));
    RESULT_MARKS.iter().any(|mark| String::from_utf8_lossy(&head).contains(mark))
}

#[cfg(test)]
mod tests {
    use clap::CommandFactory;

    use super::*;

    /// The paths that a command writes to, by their help, and that the guard takes for inputs.
    fn unguarded(command: &Command, name: &str) -> Vec<String> {
        let is_missed = |argument: &&clap::Arg| {
            let help = argument.get_help().map(|help| help.to_string().to_lowercase()).unwrap_or_default();
            let is_path = argument.get_value_parser().type_id() == clap::value_parser!(PathBuf).type_id();
            let says_write = help.split([' ', ',', ';']).any(|word| matches!(word, "write" | "save"));
            is_path && says_write && !is_output(name, argument.get_id().as_str())
        };
        let own =
            command.get_arguments().filter(is_missed).map(|argument| format!("{name} {}", argument.get_id()));
        own.chain(command.get_subcommands().flat_map(|below| unguarded(below, below.get_name()))).collect()
    }

    #[test]
    fn every_path_that_is_written_is_known_as_an_output() {
        assert_eq!(unguarded(&super::super::CommandLine::command(), ""), Vec::<String>::new());
    }
}
