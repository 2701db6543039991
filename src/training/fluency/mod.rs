//! Training fluency ranking: two trigram models, the model of precedence, and the log-linear model over them.
//!
//! The weights are fitted on a fold that the three auxiliary models have not seen. Those of tags and of precedence
//! are then learned again, with the fold.

mod ngrams;
mod precedence;
mod similarity;

use std::path::{Path, PathBuf};

use self::ngrams::NgramCounts;
use self::precedence::Examples;
use self::similarity::general_text_matcher;
use super::development::{DevelopmentSentences, SentenceSet};
use super::network::data::files_in;
use super::raw_text::{Duplicates, RawCorpus};
use super::selection::{Sample, Settings, drop_shared_features, fit};
use crate::Result;
use crate::base::tree::Tree;
use crate::base::tree::outline::Outline;
use crate::dutch::generation::{FluencyModel, LemmaIndex, Resources};
use crate::engine::generation::Trigrams;
use crate::formats::treebank::{read_trees, stream_trees};
use crate::parser::{Parser, Worker};
use crate::tools::batch::map_in_order;

const WORD_MODEL_BYTES: usize = 1_200_000;
const TAG_MODEL_BYTES: usize = 120_000;
/// Of each file of raw text, so that laws and debates do not outweigh the rest.
const MOST_TOKENS_OF_A_KIND: usize = 2_500_000;
/// A parse is learned from if it has at least this confidence.
const CONFIDENT: f32 = 0.8;
/// The treebanks of running text, every second short tree of which is in the fold.
const FOLD_TREEBANKS: [&str; 3] = ["news", "fiction", "helpdesk"];
const LONGEST_IN_FOLD: usize = 28;
/// How many realisations of a tree the weights are fitted on.
const SAMPLE_SIZE: usize = 32;
/// A realisation that has all of the sentence's GTM score is this much likelier, as a power of e, than one with none.
const SHARPNESS: f64 = 50.0;
const VARIANCE: f64 = 0.012;
const CUTOFF: usize = 3;

pub(crate) struct FluencyTraining<'a> {
    pub data: &'a Path,
    /// Raw text as the parser has analysed it.
    pub parsed: &'a [PathBuf],
    pub parser: &'a Parser,
    pub jobs: usize,
    pub report: &'a (dyn Fn(&str) + Sync),
}

impl FluencyTraining<'_> {
    pub fn run(&self) -> Result<FluencyModel> {
        let (others, fold) = self.trees()?;
        let words = self.word_trigrams(&others, &fold)?;
        let (mut tags, mut examples) = (NgramCounts::default(), Examples::default());
        let mut learn_from = |trees: &[Tree]| {
            for tree in trees {
                tags.add(
                    tree.words.iter().map(|word| word.postag.as_str()).filter(|tag| !tag.starts_with("LET")),
                );
                examples.add(tree);
            }
            (tags.model(TAG_MODEL_BYTES), examples.model())
        };
        let (tags, precedence) = learn_from(&others);
        let model = FluencyModel::untrained(words, tags, precedence);
        let resources = Resources { model, index: LemmaIndex::new(&self.parser.lexicon) };
        let samples = self.samples(&resources, &fold)?;
        let settings =
            Settings { cutoff: CUTOFF, variance: VARIANCE, sharpness: SHARPNESS, without: Vec::new() };
        let weights = fit(&samples, &resources.model.weights, &settings)?;
        let (trees, count) = (others.len() + fold.len(), weights.weights.len());
        (self.report)(&format!("{trees} trees; {count} weights, fitted on {} of them", samples.len()));
        let (tags, precedence) = learn_from(&fold);
        Ok(FluencyModel { weights, words: resources.model.words, tags, precedence })
    }

    /// The trees outside the fold, and those in it. No sentence comes twice.
    fn trees(&self) -> Result<(Vec<Tree>, Vec<Tree>)> {
        let mut seen = DevelopmentSentences::read(self.data)?.into_seen();
        let (mut others, mut fold) = (Vec::new(), Vec::new());
        for path in files_in(&self.data.join("treebank/train"), ".xml")? {
            let name = path.file_name().unwrap_or_default().to_string_lossy();
            let has_fold = FOLD_TREEBANKS.iter().any(|wanted| name.starts_with(wanted));
            for (index, tree) in
                read_trees(&path)?.into_iter().filter(|tree| seen.insert(tree.forms())).enumerate()
            {
                let is_in_fold = has_fold && index % 2 == 0 && tree.words.len() <= LONGEST_IN_FOLD;
                (if is_in_fold { &mut fold } else { &mut others }).push(tree);
            }
        }
        for path in self.parsed {
            for tree in stream_trees(std::slice::from_ref(path))? {
                let is_usable =
                    |it: &Tree| it.confidence().is_none_or(|it| it >= CONFIDENT) && seen.insert(it.forms());
                others.extend(Some(tree?).filter(is_usable));
            }
        }
        Ok((others, fold))
    }

    /// The generator adds punctuation afterwards, so the model sees none.
    fn word_trigrams(&self, trees: &[Tree], fold: &[Tree]) -> Result<Trigrams> {
        let (corpus, mut duplicates) = (RawCorpus::open(self.data)?, Duplicates::default());
        let (mut counts, mut known) = (NgramCounts::default(), SentenceSet::default());
        let mut add = |forms: &mut dyn Iterator<Item = &str>| {
            counts.add(forms.filter(|form| form.contains(char::is_alphanumeric)).map(str::to_lowercase));
        };
        trees.iter().chain(fold).for_each(|tree| _ = known.insert(tree.forms()));
        trees.iter().for_each(|tree| add(&mut tree.forms()));
        for name in RawCorpus::FILES {
            let mut tokens = 0;
            for sentence in corpus.sentences(name)? {
                let sentence = sentence?;
                let is_new = !known.contains(sentence.forms()) && duplicates.first_sight(&sentence).is_some();
                if is_new && !corpus.holds_out(&sentence) {
                    add(&mut sentence.forms());
                    tokens += sentence.tokens.len();
                }
                if tokens > MOST_TOKENS_OF_A_KIND {
                    break;
                }
            }
        }
        Ok(counts.model(WORD_MODEL_BYTES))
    }

    fn samples(&self, resources: &Resources, fold: &[Tree]) -> Result<Vec<Vec<Sample>>> {
        let sample = |worker: &mut Worker, gold: &Tree| {
            let describe = |(tokens, features): (Vec<String>, _)| Sample {
                quality: general_text_matcher(gold.forms(), tokens.iter().map(String::as_str)),
                features,
            };
            let candidates = worker.generator(resources).candidates(&Outline::from(gold), SAMPLE_SIZE);
            let mut samples: Vec<Sample> = candidates.into_iter().map(describe).collect();
            drop_shared_features(&mut samples);
            samples
        };
        let mut sentences = Vec::new();
        let keep = |samples: Vec<Sample>| {
            sentences.extend((samples.len() > 1).then_some(samples));
            Ok(())
        };
        map_in_order(fold.iter().map(Ok), self.jobs, || self.parser.worker(), sample, keep)?;
        Ok(sentences)
    }
}
