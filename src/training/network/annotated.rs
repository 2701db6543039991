//! The annotated sentences, and how much of each kind a pass takes.

use std::path::{Path, PathBuf};

use super::Recipe;
use super::data;
use super::examples::{Encoder, Example, Vocabulary};
use super::fit::Source;
use super::random::Random;
use super::variants::Variant;
use crate::base::tree::Tree;
use crate::formats::treebank::read_trees;
use crate::network::vectors::Vectors;
use crate::network::{FOLDS, in_fold};
use crate::training::development::{DevelopmentSentences, SentenceSet};
use crate::{Error, Result};

/// Longer training sentences are mostly lists, and cost the square of their length.
pub(super) const LONGEST_SENTENCE: usize = 150;

/// The corrected sentences that a round does not train on. It is calibrated on them.
#[derive(Clone, Copy)]
pub(super) enum HeldOut {
    Fold(usize),
    /// One in forty, all of fold 0.
    Few,
}

impl HeldOut {
    pub fn has(self, index: usize) -> bool {
        match self {
            Self::Fold(fold) => in_fold(index, fold),
            Self::Few => index.is_multiple_of(10 * FOLDS),
        }
    }
}

#[derive(Clone, Copy, PartialEq)]
enum Genre {
    News,
    Questions,
    Other,
}

pub(super) struct Trees {
    files: Vec<(Vec<Tree>, Genre)>,
    novels: Vec<Tree>,
    tagged: Vec<Tree>,
}

impl Trees {
    pub fn read(folder: &Path) -> Result<Self> {
        let treebank = folder.join("treebank/train");
        let genre = |path: &Path| match () {
            () if data::is_named(path, &["news"]) => Genre::News,
            () if data::is_named(path, &["questions"]) => Genre::Questions,
            () => Genre::Other,
        };
        let read = |path: &PathBuf| Ok((read_trees(path)?, genre(path)));
        let files: Vec<_> = data::files_in(&treebank, ".xml")?.iter().map(read).collect::<Result<_>>()?;
        if files.iter().flat_map(|(trees, _)| trees).all(|tree| tree.triples().is_empty()) {
            return Err(Error::format(treebank.display(), "no trees to train on"));
        }
        Ok(Self { files, novels: data::novels(folder)?, tagged: data::tagged_sentences(folder)? })
    }

    /// The corrected trees of each file, with the name of its genre.
    pub fn corrected_by_genre(&self) -> impl Iterator<Item = (&'static str, &[Tree])> {
        self.files.iter().map(|(trees, genre)| {
            let name = match genre {
                Genre::News => "news",
                Genre::Questions => "questions",
                Genre::Other => "other",
            };
            (name, trees.as_slice())
        })
    }

    pub fn novels(&self) -> &[Tree] {
        &self.novels
    }

    pub fn corrected(&self) -> impl Iterator<Item = &Tree> {
        self.files.iter().flat_map(|(trees, _)| trees)
    }

    pub fn vocabulary(&self, vectors: &Vectors) -> Vocabulary {
        let others: Vec<&Tree> = self.novels.iter().chain(&self.tagged).collect();
        Vocabulary::new(&self.corrected().collect::<Vec<_>>(), &others, vectors)
    }

    /// The sentences that no model may label: these, and those of the development sets.
    pub fn known_sentences(&self, folder: &Path) -> Result<SentenceSet> {
        let mut known = DevelopmentSentences::read(folder)?.into_seen();
        for tree in self.corrected().chain(&self.tagged) {
            known.insert(data::forms(tree));
        }
        Ok(known)
    }

    /// A pass takes the questions `question_weight` times.
    pub fn sources(
        &self,
        held_out: HeldOut,
        question_weight: f32,
        encoder: &mut Encoder,
        recipe: &Recipe,
    ) -> Vec<Source> {
        let mut sources = Vec::new();
        for (trees, genre) in &self.files {
            let kept = trees.iter().enumerate().filter(|&(index, _)| !held_out.has(index));
            let weight = match genre {
                Genre::News => 1.0,
                Genre::Questions => question_weight,
                Genre::Other => recipe.other_weight,
            };
            sources.push(Source::weighted(examples(kept.map(|(_, tree)| tree), encoder), weight));
        }
        sources.push(Source::weighted(examples(&self.novels, encoder), recipe.novel_weight));
        sources.push(Source::weighted(examples(&self.tagged, encoder), recipe.tagged_weight));
        for variant in Variant::ALL {
            let numbered = self.files.iter().flat_map(|(trees, _)| trees.iter().enumerate());
            let kept = numbered.filter(|&(index, _)| !held_out.has(index));
            let derived: Vec<Tree> = kept.filter_map(|(_, tree)| variant.of(tree)).collect();
            if !derived.is_empty() {
                sources.push(Source::weighted(examples(&derived, encoder), variant.weight()));
            }
        }
        sources
    }

    /// The held-out news, or if there is no news, all that is held out.
    pub fn held_out(&self, held_out: HeldOut) -> Vec<&Tree> {
        let has_news = self.files.iter().any(|&(_, genre)| genre == Genre::News);
        let files = self.files.iter().filter(|&&(_, genre)| genre == Genre::News || !has_news);
        let numbered = files.flat_map(|(trees, _)| trees.iter().enumerate());
        numbered.filter(|&(index, _)| held_out.has(index)).map(|(_, tree)| tree).collect()
    }
}

/// In a fixed random order, so that a pass over a part of a file is a fair sample of it.
pub(super) fn examples<'a>(trees: impl IntoIterator<Item = &'a Tree>, encoder: &mut Encoder) -> Vec<Example> {
    let usable = trees.into_iter().filter(|tree| (1..=LONGEST_SENTENCE).contains(&tree.words.len()));
    let mut examples: Vec<Example> = usable.map(|tree| encoder.example(tree)).collect();
    Random::new(0, 0).shuffle(&mut examples);
    examples
}
