//! Training the network, in stages that each leave a file in a work folder and are skipped if it is there.

mod backward;
mod data;
mod examples;
mod fit;
mod gemm;
mod loss;
mod optimizer;
mod parameters;
mod random;
mod recipe;
mod skipgram;
mod teacher;
#[cfg(test)]
mod tests;

use std::path::{Path, PathBuf};

use self::data::SentenceSet;
use self::examples::{Encoder, Example, Vocabulary};
use self::fit::{Checkpoint, Schedule, Source, calibrate};
use self::parameters::Model;
use self::random::Random;
pub(crate) use self::recipe::Recipe;
use super::vectors::Vectors;
use super::{Accuracy, FOLDS, NETWORK_FILE, Network, VECTOR_FILE, in_fold};
use crate::store::{create_folder, read_file, write_file};
use crate::tree::{Tree, read_trees};
use crate::{Error, Result};

/// The final network never sees one in this many sentences, all of fold 0, and is calibrated on them.
const CALIBRATION_STRIDE: usize = 10 * FOLDS;
/// Longer training sentences are mostly lists, and cost the square of their length.
const LONGEST: usize = 150;

pub(crate) struct Training<'a> {
    /// The folder with `treebank/train`, and if possible `raw`, `ud` and `alpino-output`.
    pub data: &'a Path,
    pub work: &'a Path,
    pub recipe: Recipe,
    /// Receives a line after each pass.
    pub report: &'a dyn Fn(&str),
}

/// All annotated sentences.
struct Trees {
    /// Each corrected file, with whether it is news.
    files: Vec<(Vec<Tree>, bool)>,
    novels: Vec<Tree>,
    tagged: Vec<Tree>,
}

impl Trees {
    fn read(folder: &Path) -> Result<Self> {
        let treebank = folder.join("treebank/train");
        let read = |path: &PathBuf| Ok((read_trees(path)?, data::is_named(path, &["news"])));
        let files: Vec<_> = data::files_in(&treebank, ".xml")?.iter().map(read).collect::<Result<_>>()?;
        if files.iter().flat_map(|(trees, _)| trees).all(|tree| tree.triples().is_empty()) {
            return Err(Error::format(treebank.display(), "no trees to train on"));
        }
        Ok(Self { files, novels: data::novels(folder)?, tagged: data::tagged_sentences(folder)? })
    }

    fn corrected(&self) -> impl Iterator<Item = &Tree> {
        self.files.iter().flat_map(|(trees, _)| trees)
    }

    fn sources(
        &self,
        is_held_out: &dyn Fn(usize) -> bool,
        encoder: &mut Encoder,
        recipe: &Recipe,
    ) -> Vec<Source> {
        let mut sources = Vec::new();
        for (trees, is_news) in &self.files {
            let kept =
                trees.iter().enumerate().filter(|&(index, _)| !is_held_out(index)).map(|(_, tree)| tree);
            sources.push(Source::weighted(
                examples(kept, encoder),
                if *is_news { 1.0 } else { recipe.other_weight },
            ));
        }
        sources.push(Source::weighted(examples(&self.novels, encoder), recipe.novel_weight));
        sources.push(Source::weighted(examples(&self.tagged, encoder), recipe.tagged_weight));
        sources
    }

    /// The held-out news, or if there is no news, all that is held out.
    fn held_out(&self, is_held_out: &dyn Fn(usize) -> bool) -> Vec<&Tree> {
        let has_news = self.files.iter().any(|&(_, is_news)| is_news);
        let files = self.files.iter().filter(|&&(_, is_news)| is_news == has_news);
        let numbered = files.flat_map(|(trees, _)| trees.iter().enumerate());
        numbered.filter(|&(index, _)| is_held_out(index)).map(|(_, tree)| tree).collect()
    }
}

/// In a fixed random order, so that a pass over a part of a file is a fair sample of it.
fn examples<'a>(trees: impl IntoIterator<Item = &'a Tree>, encoder: &mut Encoder) -> Vec<Example> {
    let usable = trees.into_iter().filter(|tree| (1..=LONGEST).contains(&tree.words.len()));
    let mut examples: Vec<Example> = usable.map(|tree| encoder.example(tree)).collect();
    Random::new(0, 0).shuffle(&mut examples);
    examples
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

    /// Trains a network from scratch on the annotated sentences outside `fold`, and returns its file.
    pub fn supervised(&self, fold: usize) -> Result<PathBuf> {
        let path = self.work.join(format!("supervised{fold}.bin"));
        if !path.exists() {
            let (trees, vectors) = (Trees::read(self.data)?, Vectors::open(&self.vectors()?)?);
            let checkpoint = self.resume(&path, self.recipe.supervised, &vectors, || {
                let others: Vec<&Tree> = trees.novels.iter().chain(&trees.tagged).collect();
                let vocabulary = Vocabulary::new(&trees.corrected().collect::<Vec<_>>(), &others, &vectors);
                let mut random = Random::new(self.recipe.seed, 0);
                Ok(Model::new(self.recipe.shape.clone(), vocabulary, vectors.fingerprint, &mut random))
            })?;
            let is_held_out = |index| in_fold(index, fold);
            let mut encoder = Encoder::new(&checkpoint.model.vocabulary, &vectors);
            let sources = trees.sources(&is_held_out, &mut encoder, &self.recipe);
            self.fit(&path, checkpoint, &sources, &trees.held_out(&is_held_out), encoder)?;
        }
        Ok(path)
    }

    /// Trains a network that never sees the sentences of `fold`, and returns its file for [`Network::open`].
    pub fn fold(&self, fold: usize) -> Result<PathBuf> {
        let path = self.work.join(format!("fold{fold}.bin"));
        if !path.exists() {
            self.self_train(
                &self.supervised(fold)?,
                &path,
                self.recipe.fold,
                &|index| in_fold(index, fold),
                &[],
            )?;
        }
        Ok(path)
    }

    /// Trains the network of fold 0 further, on nearly all trees and on those in the `extra` files, and
    /// writes it to `out` with its vectors.
    pub fn final_network(&self, extra: &[PathBuf], out: &Path) -> Result<()> {
        let path = self.work.join("final.bin");
        if !path.exists() {
            let is_held_out = |index: usize| index.is_multiple_of(CALIBRATION_STRIDE);
            self.self_train(&self.fold(0)?, &path, self.recipe.last, &is_held_out, extra)?;
        }
        create_folder(out)?;
        write_file(&out.join(VECTOR_FILE), &read_file(&self.vectors()?)?)?;
        write_file(&out.join(NETWORK_FILE), &read_file(&path)?)
    }

    /// Goes on from the network at `teacher`, adding raw text as that network labels it.
    fn self_train(
        &self,
        teacher: &Path,
        path: &Path,
        schedule: Schedule,
        is_held_out: &dyn Fn(usize) -> bool,
        extra: &[PathBuf],
    ) -> Result<()> {
        let (trees, vectors) = (Trees::read(self.data)?, Vectors::open(&self.vectors()?)?);
        let start = || Ok(Checkpoint::read(&teacher.with_extension("checkpoint"))?.model);
        let checkpoint = self.resume(path, schedule, &vectors, start)?;
        let mut encoder = Encoder::new(&checkpoint.model.vocabulary, &vectors);
        let mut sources = trees.sources(is_held_out, &mut encoder, &self.recipe);
        sources.extend(self.labelled_sources(&trees, extra, &Network::open(teacher)?, &mut encoder)?);
        self.fit(path, checkpoint, &sources, &trees.held_out(is_held_out), encoder)
    }

    /// Model-labelled sentences: the extra trees first, then the teacher's, none known from elsewhere.
    fn labelled_sources(
        &self,
        trees: &Trees,
        extra: &[PathBuf],
        teacher: &Network,
        encoder: &mut Encoder,
    ) -> Result<[Source; 2]> {
        let mut seen = SentenceSet::development(self.data)?;
        for tree in trees.corrected().chain(&trees.tagged) {
            seen.insert(&data::forms(tree));
        }
        let mut parsed = Vec::new();
        for path in extra {
            let trees = read_trees(path)?;
            parsed.extend(examples(trees.iter().filter(|tree| seen.insert(&data::forms(tree))), encoder));
        }
        let mut random = Random::new(self.recipe.seed, 1);
        random.shuffle(&mut parsed);
        let words = self.recipe.raw_words;
        let labelled = teacher::label_raw_text(teacher, self.data, seen, words, encoder, &mut random)?;
        let source =
            |examples: Vec<Example>, most: usize| Source { per_pass: most.min(examples.len()), examples };
        Ok([source(parsed, self.recipe.extra_per_pass), source(labelled, self.recipe.raw_per_pass)])
    }

    /// The checkpoint for the network at `path`, or a new one for the model that `start` makes.
    fn resume(
        &self,
        path: &Path,
        schedule: Schedule,
        vectors: &Vectors,
        start: impl FnOnce() -> Result<Model>,
    ) -> Result<Checkpoint> {
        let path = path.with_extension("checkpoint");
        let seed = self.recipe.seed;
        let checkpoint =
            if path.exists() { Checkpoint::read(&path)? } else { Checkpoint::new(start()?, schedule, seed) };
        if (checkpoint.schedule, checkpoint.seed, checkpoint.model.vectors)
            != (schedule, seed, vectors.fingerprint)
        {
            let message = "made with other settings or word vectors; use those, or another work folder";
            return Err(Error::format(path.display(), message));
        }
        Ok(checkpoint)
    }

    fn fit(
        &self,
        path: &Path,
        mut checkpoint: Checkpoint,
        sources: &[Source],
        held_out: &[&Tree],
        mut encoder: Encoder,
    ) -> Result<()> {
        let name = path.file_stem().unwrap_or_default().to_string_lossy();
        loop {
            checkpoint.write(&path.with_extension("checkpoint"))?;
            if checkpoint.is_finished() {
                break;
            }
            (self.report)(&format!("{name}: {}", checkpoint.train_pass(&encoder.forms, sources)));
        }
        let calibration = examples(held_out.iter().copied().take(500), &mut encoder);
        write_file(path, &calibrate(&checkpoint.model, &encoder.forms, &calibration).export())?;
        let accuracy = Accuracy::measure(&Network::open(path)?, held_out.iter().copied());
        (self.report)(&format!("{name}, on held-out sentences: {accuracy}"));
        Ok(())
    }
}
