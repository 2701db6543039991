//! Training the network, in rounds that each leave a file in a work folder and are skipped if it is there.

mod annotated;
mod backward;
pub(crate) mod data;
mod examples;
mod export;
mod fine_tuning;
mod fit;
pub(super) mod gemm;
mod growth;
mod lesson_trees;
mod lessons;
mod loss;
pub(super) mod optimizer;
pub(super) mod parameters;
mod questions;
pub(crate) mod random;
mod recipe;
mod self_training;
mod skipgram;
mod syllabus;
mod teacher_scores;
#[cfg(test)]
mod tests;
mod variants;

use std::path::{Path, PathBuf};

use self::annotated::{HeldOut, Trees, examples};
use self::examples::{Encoder, count_keys};
pub(crate) use self::export::teacher_examples;
pub(crate) use self::fine_tuning::FineTuning;
use self::fit::{Checkpoint, Schedule, Source, calibrate};
pub(crate) use self::lesson_trees::visit_lesson_trees;
pub(crate) use self::lessons::LessonWriter;
use self::lessons::{Grammarian, Lessons};
use self::parameters::Model;
pub(crate) use self::questions::question_about;
use self::random::Random;
pub(crate) use self::recipe::Recipe;
use self::recipe::Taught;
pub(crate) use self::syllabus::{SYLLABUS_WORDS, choose_sentences};
pub(crate) use self::teacher_scores::TeacherScores;
use crate::base::choice::Choice;
use crate::base::store::{create_folder, write_file};
use crate::base::tree::Tree;
use crate::formats::treebank::read_trees;
use crate::network::layout::Shape;
use crate::network::vectors::Vectors;
use crate::network::{Network, Size, VECTOR_FILE};
use crate::tools::eval::Accuracy;
use crate::training::development::SentenceSet;
use crate::{Error, Result};

pub(crate) struct Training<'a> {
    /// The folder with `treebank/train`, and if possible `raw`, `ud` and `alpino-output`.
    pub data: &'a Path,
    pub work: &'a Path,
    pub recipe: Recipe,
    /// Receives a line after each pass.
    pub report: &'a dyn Fn(&str),
}

/// The weights that a round starts from.
enum Start<'a> {
    Random { shape: &'a Shape, stream: u64 },
    After(&'a dyn Fn() -> Result<PathBuf>),
    Given(&'a dyn Fn(&Trees) -> Result<Model>),
}

struct Round<'a> {
    name: &'a str,
    start: Start<'a>,
    schedule: Schedule,
    held_out: HeldOut,
    question_weight: f32,
}

impl Training<'_> {
    /// Learns the word vectors, and returns their file.
    pub fn vectors(&self) -> Result<PathBuf> {
        let path = self.work.join(VECTOR_FILE);
        if !path.exists() {
            create_folder(self.work)?;
            let Recipe { vector_passes, seed, .. } = self.recipe;
            write_file(&path, &skipgram::learn_vectors(self.data, vector_passes, seed, self.report)?)?;
        }
        Ok(path)
    }

    /// A network from scratch, on the annotated sentences outside `fold`.
    pub fn supervised(&self, fold: usize) -> Result<PathBuf> {
        let round = Round {
            name: &format!("supervised{fold}"),
            start: Start::Random { shape: &self.recipe.shape, stream: 0 },
            schedule: self.recipe.supervised,
            held_out: HeldOut::Fold(fold),
            question_weight: self.recipe.other_weight,
        };
        self.run(&round, |_, _| Ok(Vec::new()))
    }

    /// A network that never sees the sentences of `fold`.
    pub fn fold(&self, fold: usize) -> Result<PathBuf> {
        let teacher = || self.supervised(fold);
        let round = Round {
            name: &format!("fold{fold}"),
            start: Start::After(&teacher),
            schedule: self.recipe.fold,
            held_out: HeldOut::Fold(fold),
            question_weight: self.recipe.other_weight,
        };
        self.run(&round, |trees, encoder| self.labelled_sources(trees, &[], &teacher()?, encoder))
    }

    /// The network of fold 0, trained further on nearly all trees and on those in the `extra` files.
    pub fn self_trained(&self, extra: &[PathBuf]) -> Result<PathBuf> {
        let teacher = || self.fold(0);
        let round = Round {
            name: "self-trained",
            start: Start::After(&teacher),
            schedule: self.recipe.self_trained,
            held_out: HeldOut::Few,
            question_weight: self.recipe.other_weight,
        };
        self.run(&round, |trees, encoder| self.labelled_sources(trees, extra, &teacher()?, encoder))
    }

    /// A network that owes nothing to the self-trained one, and so makes other mistakes.
    pub fn independent(&self) -> Result<PathBuf> {
        let round = Round {
            name: "independent",
            start: Start::Random { shape: &self.recipe.shape, stream: 2 },
            schedule: self.recipe.independent,
            held_out: HeldOut::Few,
            question_weight: self.recipe.question_weight,
        };
        self.run(&round, |_, _| Ok(Vec::new()))
    }

    /// A network that learns from raw text as the self-trained and the independent one parse it together.
    pub fn student(&self, size: Size, extra: &[PathBuf], parse: Grammarian) -> Result<PathBuf> {
        let teacher = || self.self_trained(extra);
        let (name, start, schedule) = match size {
            // Such teachers know too little to fill a larger network.
            Size::Full | Size::Large => ("student", Start::After(&teacher), self.recipe.student),
            Size::Small => (
                "small-student",
                Start::Random { shape: &self.recipe.small_shape, stream: 3 },
                self.recipe.small,
            ),
        };
        let question_weight = self.recipe.question_weight;
        self.run(
            &Round { name, start, schedule, held_out: HeldOut::Few, question_weight },
            |trees, encoder| {
                let path = self.work.join("lessons.bin");
                if !path.exists() {
                    let teachers = [Network::open(&teacher()?)?, Network::open(&self.independent()?)?];
                    let text = (self.data, trees.known_sentences(self.data)?, self.recipe.lesson_words);
                    let mut random = Random::new(self.recipe.seed, 4);
                    Lessons::label(&teachers, parse, text, encoder, &mut random)?.write(&path)?;
                }
                Ok(vec![Source::at_most(
                    Lessons::read(&path)?.examples(encoder),
                    self.recipe.lessons_per_pass,
                )])
            },
        )
    }

    /// A network that goes on from `start` with the lessons of the pretrained teacher, which are in these files. The
    /// large one is the full one after that, with more blocks and more passes.
    pub fn teachers_student(&self, size: Size, start: &Network, lessons: &[PathBuf]) -> Result<PathBuf> {
        let Taught { schedule, rows } = self.recipe.taught[size as usize];
        let vectors = self.work.join(VECTOR_FILE);
        if !vectors.exists() {
            write_file(&vectors, &start.vectors().to_bytes())?;
        }
        let read_lessons = || Lessons::read_all(lessons, self.recipe.taught_words);
        let model = |trees: &Trees| {
            if size == Size::Large {
                let full = self.teachers_student(Size::Full, start, lessons)?.with_extension("checkpoint");
                let mut random = Random::new(self.recipe.seed, 6);
                return Ok(Checkpoint::read(&full)?.model.deepened(&self.recipe.large_shape, &mut random));
            }
            let lessons = read_lessons()?;
            let forms = trees.corrected().flat_map(Tree::forms).chain(lessons.forms());
            Ok(Model::from_network(start, &count_keys(forms, start.vectors()), rows))
        };
        let round = Round {
            name: &format!("taught-{}", size.name()),
            start: Start::Given(&model),
            schedule,
            held_out: HeldOut::Few,
            question_weight: self.recipe.question_weight,
        };
        self.run(&round, |_, encoder| {
            Ok(vec![Source::at_most(read_lessons()?.examples(encoder), self.recipe.taught_per_pass)])
        })
    }

    /// The sentences that no model may label.
    pub fn known_sentences(&self) -> Result<SentenceSet> {
        Trees::read(self.data)?.known_sentences(self.data)
    }

    /// Trains on the annotated sentences and the model-labelled ones that `more` gives. Returns the network's file.
    fn run(
        &self,
        round: &Round,
        more: impl FnOnce(&Trees, &mut Encoder) -> Result<Vec<Source>>,
    ) -> Result<PathBuf> {
        let (name, path) = (round.name, self.work.join(format!("{}.bin", round.name)));
        if path.exists() {
            return Ok(path);
        }
        let (trees, vectors) = (Trees::read(self.data)?, Vectors::open(&self.vectors()?)?);
        let saved = path.with_extension("checkpoint");
        let mut checkpoint = self.resume(&saved, round, &trees, &vectors)?;
        let mut encoder = Encoder::new(&checkpoint.model.vocabulary, &vectors);
        let mut sources = trees.sources(round.held_out, round.question_weight, &mut encoder, &self.recipe);
        sources.extend(more(&trees, &mut encoder)?);
        checkpoint.write(&saved)?;
        while !checkpoint.is_finished() {
            (self.report)(&format!("{name}: {}", checkpoint.train_pass(&encoder.forms, &sources)));
            checkpoint.write(&saved)?;
        }
        let held_out = trees.held_out(round.held_out);
        let calibration = examples(held_out.iter().copied().take(500), &mut encoder);
        write_file(&path, &calibrate(&checkpoint.model, &encoder.forms, &calibration).export())?;
        let accuracy = Accuracy::measure(&Network::open(&path)?, held_out);
        (self.report)(&format!("{name}, on held-out sentences: {accuracy}"));
        Ok(path)
    }

    /// Model-labelled sentences: the extra trees first, then the teacher's, none known from elsewhere.
    fn labelled_sources(
        &self,
        trees: &Trees,
        extra: &[PathBuf],
        teacher: &Path,
        encoder: &mut Encoder,
    ) -> Result<Vec<Source>> {
        let (mut seen, mut parsed) = (trees.known_sentences(self.data)?, Vec::new());
        for path in extra {
            let trees = read_trees(path)?;
            parsed.extend(examples(trees.iter().filter(|tree| seen.insert(&data::forms(tree))), encoder));
        }
        let mut random = Random::new(self.recipe.seed, 1);
        random.shuffle(&mut parsed);
        let Recipe { raw_words, raw_per_pass, extra_per_pass, .. } = self.recipe;
        let teacher = Network::open(teacher)?;
        let labelled =
            self_training::label_raw_text(&teacher, self.data, seen, raw_words, encoder, &mut random)?;
        Ok(vec![Source::at_most(parsed, extra_per_pass), Source::at_most(labelled, raw_per_pass)])
    }

    /// The checkpoint at `path`, or else one at the start of the round.
    fn resume(&self, path: &Path, round: &Round, trees: &Trees, vectors: &Vectors) -> Result<Checkpoint> {
        let seed = self.recipe.seed;
        let checkpoint = match round.start {
            _ if path.exists() => Checkpoint::read(path)?,
            Start::Random { shape, stream } => {
                let (vocabulary, mut random) = (trees.vocabulary(vectors), Random::new(seed, stream));
                let model = Model::new(shape.clone(), vocabulary, vectors.fingerprint, &mut random);
                Checkpoint::new(model, round.schedule, seed)
            }
            Start::Given(model) => Checkpoint::new(model(trees)?, round.schedule, seed),
            Start::After(earlier) => {
                let model = Checkpoint::read(&earlier()?.with_extension("checkpoint"))?.model;
                Checkpoint::new(model, round.schedule, seed)
            }
        };
        if (checkpoint.schedule, checkpoint.seed, checkpoint.model.vectors)
            != (round.schedule, seed, vectors.fingerprint)
        {
            let message = "made with other settings or word vectors; use those, or another work folder";
            return Err(Error::format(path.display(), message));
        }
        Ok(checkpoint)
    }
}
