//! `-parse` and `-treebank_triples`: a sentence at a time, flushed as it is done.

use std::fmt::Display;
use std::io::{self, Write};
use std::path::{Component, Path, PathBuf};

use super::arguments::Hook;
use super::{Settings, hooks, input};
use crate::base::input::{Lines, Stream, clean};
use crate::base::metadata::MetadataState;
use crate::base::sentence::Sentence;
use crate::base::tree::Tree;
use crate::formats::alpino_attributes::add_alpino_attributes;
use crate::formats::output::Format;
use crate::formats::text::TokenLine;
use crate::formats::treebank::read_trees;
use crate::parser::{Parse, Parser, Reading, Worker};
use crate::{Error, Result};

const STANDARD_INPUT: &str = "standard input";

/// One line on standard error. A client that has closed it must not stop the run.
pub(super) fn report(line: impl Display) {
    let _ = io::stderr().write_all(format!("{line}\n").as_bytes());
}

pub(super) fn print(text: &str) -> Result<()> {
    let mut output = io::stdout().lock();
    output
        .write_all(text.as_bytes())
        .and_then(|()| output.flush())
        .map_err(|source| Error::io("standard output", source))
}

pub(super) fn parse(settings: &Settings, words: &[String]) -> Result<()> {
    if matches!(settings.hook, Hook::XmlFile { .. }) && !settings.treebank.is_dir() {
        return Err(Error::Usage(format!(
            "the treebank folder {} does not exist",
            settings.treebank.display()
        )));
    }
    let parser = Parser::new(&settings.options)?;
    let mut batch =
        Batch { settings, worker: parser.worker(), metadata: MetadataState::default(), unwritten: 0 };
    if words.is_empty() {
        batch.read_standard_input()?;
    } else {
        batch.handle("0", &clean(&words.join(" ")), 1)?;
    }
    match batch.unwritten {
        0 => Ok(()),
        count => Err(Error::format(
            settings.treebank.display(),
            format!("{count} of the files could not be written"),
        )),
    }
}

pub(super) fn treebank_triples(files: &[String]) -> Result<()> {
    for file in files {
        for mut tree in read_trees(Path::new(file))? {
            add_alpino_attributes(&mut tree);
            print(&hooks::treebank_triples(&tree, file))?;
        }
    }
    Ok(())
}

struct Batch<'a> {
    settings: &'a Settings,
    worker: Worker<'a>,
    metadata: MetadataState,
    unwritten: usize,
}

impl Batch<'_> {
    fn read_standard_input(&mut self) -> Result<()> {
        let mut counter = 0;
        for line in Lines::new(Stream::new(STANDARD_INPUT, io::stdin())?, None)? {
            let line = line?;
            let text = clean(&line.text);
            match self.metadata.read(&text) {
                Ok(true) => {}
                Err(fault) => report(Error::syntax(STANDARD_INPUT, line.number, fault)),
                Ok(false) => {
                    let Some(TokenLine { key, text }) = TokenLine::new(&text) else { continue };
                    counter += 1;
                    if counter >= self.settings.first_line {
                        self.handle(key.unwrap_or(&counter.to_string()), text, counter)?;
                    }
                }
            }
        }
        Ok(())
    }

    fn handle(&mut self, key: &str, text: &str, number: usize) -> Result<()> {
        let settings = self.settings;
        let (mut sentence, fault) = input::sentence(settings, key, text);
        sentence.metadata = self.metadata.values().to_vec();
        let is_done =
            settings.skips_existing && self.file(&self.name(key, 1)).is_ok_and(|file| file.exists());
        if is_done || !(settings.min_length..=settings.max_length).contains(&sentence.tokens.len()) {
            return Ok(());
        }
        if let Some(fault) = fault {
            report(format_args!("ontleed: sentence {key}: {fault}; the brackets are read as words"));
        }
        if settings.shows_progress {
            report(format_args!("**** parsing {key} (line number {number})"));
        }
        let parse = self.worker.parse(&sentence);
        self.write(&sentence, parse)?;
        if settings.shows_progress {
            report(format_args!("**** parsed {key} (line number {number})"));
        }
        Ok(())
    }

    fn write(&mut self, sentence: &Sentence, parse: Parse) -> Result<()> {
        let settings = self.settings;
        let failure = hooks::failure(&parse);
        let has_failed = failure.is_some();
        let mut readings = parse.readings;
        if readings.is_empty() {
            readings.push(Reading {
                tree: parse.tree,
                score: 0.0,
                derivation: String::new(),
                splines: Vec::new(),
            });
        }
        for (Reading { mut tree, score, derivation, .. }, rank) in readings.into_iter().zip(1..) {
            let name = if has_failed { sentence.key.clone() } else { self.name(&sentence.key, rank) };
            let quality = hooks::quality_line(&tree, &name, failure.map_or(Ok(score), Err));
            if settings.shows_fragments && !has_failed {
                report(hooks::fragments(&tree));
            }
            if settings.shows_quality {
                report(&quality);
            }
            tree.metadata.clone_from(&sentence.metadata);
            hooks::complete(&mut tree, settings);
            if settings.hook != (Hook::XmlFile { with_comment: false }) {
                tree.comments.push(quality);
            }
            match settings.hook {
                Hook::XmlDump => print(&Format::Xml.render(&tree))?,
                Hook::XmlFile { .. } if !has_failed || settings.writes_failures => {
                    self.write_file(&name, &tree)
                }
                _ if has_failed => {}
                Hook::Syntax => print(&hooks::syntax(&derivation, &name))?,
                Hook::Frames => report(hooks::lines(Hook::Frames, &tree, &name).trim_end()),
                hook => print(&hooks::lines(hook, &tree, &name))?,
            }
        }
        Ok(())
    }

    /// A file that cannot be written is reported, and the run goes on.
    fn write_file(&mut self, name: &str, tree: &Tree) {
        let write = |file: PathBuf| {
            std::fs::write(&file, Format::Xml.render(tree))
                .map_err(|source| Error::io(file.display(), source))
        };
        if let Err(error) = self.file(name).and_then(write) {
            report(format_args!("ontleed: {error}"));
            self.unwritten += 1;
        }
    }

    fn name(&self, key: &str, rank: usize) -> String {
        if self.settings.options.n_best == 1 { key.to_owned() } else { format!("{key}-{rank}") }
    }

    /// Keys may name subfolders, as PaQu's do, but nothing outside the treebank folder.
    fn file(&self, name: &str) -> Result<PathBuf> {
        let relative = PathBuf::from(format!("{}.xml", name.trim_start_matches('/')));
        if relative.components().all(|part| matches!(part, Component::Normal(_) | Component::CurDir)) {
            Ok(self.settings.treebank.join(relative))
        } else {
            Err(Error::Usage(format!("the key {name} leads out of the treebank folder")))
        }
    }
}
