//! The stages that pass on what the pretrained teacher knows. They go on from the models of the earlier stages.

use std::io::ErrorKind;
use std::path::{Path, PathBuf};
use std::process::Command;

use super::{Pipeline, once};
use crate::base::choice::Choice;
use crate::base::store::read_file;
use crate::base::tree::Tree;
use crate::engine::filter::Counts;
use crate::engine::recovery::Model;
use crate::formats::treebank::read_trees;
use crate::network::Size;
use crate::parser::{Options, Parser};
use crate::training::network::{choose_sentences, data, teacher_examples};
use crate::training::{PreferenceCounts, Teaching};
use crate::{Error, Result};

/// The work folder may hold several files of scores, for instance one from each machine.
const SCORES_PREFIX: &str = "scores";

impl Pipeline<'_> {
    /// The teacher's command resumes by itself, so it is simply run again.
    pub(super) fn teacher(&self) -> Result<()> {
        let [examples, checkpoint, syllabus, scores] =
            ["examples.jsonl", "teacher.pt", "syllabus.txt", &format!("{SCORES_PREFIX}.jsonl")]
                .map(|name| self.work.join(name));
        once(&examples, || Ok(teacher_examples(self.data)?.into_bytes()))?;
        if !self.run_teacher(&["train"], &[&examples, &checkpoint])? {
            let command = self.teacher_command.display();
            (self.report)(&format!(
                "{command} is not installed, so the networks learn nothing from the teacher"
            ));
            return Ok(());
        }
        once(&syllabus, || {
            let student = Parser::new(&Options { preset: Some("fast".into()), ..self.output_options() })?;
            Ok(choose_sentences(self.data, &student, self.teacher_words)?.into_bytes())
        })?;
        self.run_teacher(&["label", "--quantise"], &[&checkpoint, &syllabus, &scores]).map(drop)
    }

    /// `false` if there is no such command.
    fn run_teacher(&self, words: &[&str], files: &[&Path]) -> Result<bool> {
        let name = self.teacher_command.display();
        match Command::new(self.teacher_command).args(words).args(files).status() {
            Ok(status) if status.success() => Ok(true),
            Ok(status) => Err(Error::format(name, format!("`{}` ended with {status}", words[0]))),
            Err(source) if source.kind() == ErrorKind::NotFound => Ok(false),
            Err(source) => Err(Error::io(name, source)),
        }
    }

    fn score_files(&self) -> Result<Vec<PathBuf>> {
        let is_scores = |path: &PathBuf| {
            path.file_name().is_some_and(|it| it.to_string_lossy().starts_with(SCORES_PREFIX))
        };
        Ok(data::files_in(self.work, ".jsonl")?.into_iter().filter(is_scores).collect())
    }

    fn teaching<'s>(&self, scores: &'s [PathBuf]) -> Teaching<'s> {
        Teaching { scores, options: self.output_options(), jobs: self.jobs }
    }

    /// Runs a stage that needs the teacher's scores, if there are any.
    pub(super) fn with_scores(&self, stage: impl FnOnce(&Teaching) -> Result<()>) -> Result<()> {
        let scores = self.score_files()?;
        if scores.is_empty() {
            (self.report)(&format!("skipped, since {} has no scores of the teacher", self.work.display()));
            return Ok(());
        }
        stage(&self.teaching(&scores))
    }

    /// Those of the teacher's parses that the students have not seen; none without a teacher.
    pub(super) fn teachers_held_out_trees(&self) -> Result<Vec<Tree>> {
        let mut trees = Vec::new();
        for parses in self.teaching(&self.score_files()?).parses(&self.network())? {
            if !read_file(&parses.held_out)?.is_empty() {
                trees.extend(read_trees(&parses.held_out)?);
            }
        }
        Ok(trees)
    }

    /// None without a teacher.
    pub(super) fn lesson_files(&self) -> Result<Vec<PathBuf>> {
        let parses = self.teaching(&self.score_files()?).parses(&self.network())?;
        Ok(parses.into_iter().map(|parses| parses.lessons).collect())
    }

    pub(super) fn students(&self, teaching: &Teaching) -> Result<()> {
        teaching.distil(&self.network(), Size::ALL, self.output)
    }

    /// Learns the filters and the preferences from the teacher's parses.
    pub(super) fn recount(&self, teaching: &Teaching) -> Result<()> {
        let parser = Parser::new(&self.output_options())?;
        let (mut splines, mut pairs) = (Counts::new(&parser.grammar), PreferenceCounts::default());
        for parses in teaching.parses(&self.network())? {
            super::add_counts((&mut splines, &parses.spline_counts), (&mut pairs, &parses.pair_counts))?;
        }
        self.write_counted(&parser, splines, &pairs)
    }

    /// The students with an untrained selection model, and those of the teacher's parses that they have not seen.
    pub(super) fn teachers_selection_task(&self) -> Result<Option<(Parser, Vec<Tree>)>> {
        let trees = self.teachers_held_out_trees()?;
        if trees.is_empty() {
            return Ok(None);
        }
        let mut parser = self.unfiltered_parser()?;
        parser.model = Model::untrained();
        Ok(Some((parser, trees)))
    }
}
