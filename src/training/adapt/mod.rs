//! Adapting a parser to a domain: the methods, and the check of each on trees that it has not learned from.

mod correspondences;
mod weights;

use std::cell::OnceCell;
use std::num::NonZeroUsize;

use hashbrown::HashMap;

use self::correspondences::{Keys, fit_with_correspondences};
pub(crate) use self::weights::extend;
use super::development::SentenceSet;
use super::network::FineTuning;
use super::selection::{Sample, Settings, collect_samples, described_parses, fit};
use crate::Result;
use crate::base::choice::{Choice, choice};
use crate::base::sentence::Sentence;
use crate::base::tree::Tree;
use crate::engine::recovery::Model;
use crate::network::Network;
use crate::parser::{Parse, Parser, Status, Worker};
use crate::tools::batch::map_in_order;
use crate::tools::eval::Scores;

/// The trees are dealt out over this many parts, which are held out in turn.
const PARTS: usize = 4;
/// No further part is held out once this many trees have been.
const ENOUGH_HELD_OUT: usize = 500;
/// A strict parse of raw text is learned from if it has this confidence.
const CONFIDENT: f32 = 0.85;
/// Shorter raw sentences teach little, and longer ones are mostly lists.
const RAW_LENGTHS: std::ops::RangeInclusive<usize> = 4..=60;
const SENTENCES_AT_A_TIME: usize = 32;

choice! {
    #[derive(Clone, Copy, Debug, PartialEq)]
    pub(crate) enum Method {
        /// A new selection model from the trees, and those of --general
        Trees = "trees",
        /// The same, also from confident parses of --raw
        SelfTraining = "self-training",
        /// The same as `trees`, with the features that correspond between --general and --raw
        Correspondences = "correspondences",
        /// A selection model of the trees, with the general model as one of its features
        Auxiliary = "auxiliary",
        /// A selection model of the trees and the general one, mixed by two weights
        Combination = "combination",
        /// The network, trained further on the trees
        FineTuning = "fine-tuning",
        /// The same, also on confident parses of --raw
        RawFineTuning = "raw-fine-tuning",
    }
}

impl Method {
    pub fn needs_raw_text(self) -> bool {
        matches!(self, Self::SelfTraining | Self::Correspondences | Self::RawFineTuning)
    }
}

/// What a method puts in the place of the base's models.
#[derive(Default)]
pub(crate) struct Adapted {
    pub selection: Option<Model>,
    /// The file of the network.
    pub network: Option<Vec<u8>>,
    /// In a combination, the weights of the general and the domain's model.
    pub shares: Option<[f32; 2]>,
}

/// How a method, or else the base, parses the held-out trees.
pub(crate) struct Trial {
    pub method: Option<Method>,
    pub scores: Scores,
}

impl Trial {
    /// Of equals the first, which is the base.
    pub fn best(trials: &[Self]) -> Option<Method> {
        let accuracy = |trial: &Self| trial.scores.figures().ca;
        trials.iter().rev().max_by(|a, b| accuracy(a).total_cmp(&accuracy(b)))?.method
    }
}

pub(crate) struct Adaptation<'a> {
    pub base: &'a Parser,
    /// Corrected trees of the domain.
    pub trees: &'a [Tree],
    /// Text of the domain, as [`Adaptation::raw_sample`] gives it.
    pub raw: &'a [Sentence],
    /// Corrected trees of other text.
    pub general: &'a [Tree],
    pub settings: &'a Settings,
    /// Of fine-tuning.
    pub passes: NonZeroUsize,
    pub jobs: usize,
    pub report: &'a dyn Fn(&str),
}

/// Some of the domain's trees, with what several methods need of them.
struct Portion<'a> {
    trees: Vec<&'a Tree>,
    samples: OnceCell<Vec<Vec<Sample>>>,
    network: OnceCell<Vec<u8>>,
}

impl<'a> Portion<'a> {
    fn new(trees: Vec<&'a Tree>) -> Self {
        Self { trees, samples: OnceCell::new(), network: OnceCell::new() }
    }
}

impl Adaptation<'_> {
    /// The first sentences that together have `words` words, without repeats and without those of `trees`. If the
    /// parser's own tree of such a sentence were learned, the sentence would not be held out.
    pub fn raw_sample(text: impl Iterator<Item = Sentence>, trees: &[Tree], words: usize) -> Vec<Sentence> {
        let (mut seen, mut taken) = (SentenceSet::default(), 0);
        trees.iter().for_each(|tree| _ = seen.insert(tree.forms()));
        let has_room = |sentence: &Sentence| {
            taken += sentence.tokens.len();
            taken <= words
        };
        text.filter(|it| RAW_LENGTHS.contains(&it.tokens.len()) && seen.insert(it.forms()))
            .take_while(has_room)
            .collect()
    }

    /// Cross-validation: the base and then each method, scored on the same held-out trees.
    pub fn check(&self, methods: &[Method]) -> Result<Vec<Trial>> {
        let all = [None].into_iter().chain(methods.iter().copied().map(Some));
        let mut trials: Vec<Trial> = all.map(|method| Trial { method, scores: Scores::default() }).collect();
        for part in 0..PARTS {
            let [held_out, others] = split(self.trees, part);
            if held_out.is_empty() || trials[0].scores.sentences().len() >= ENOUGH_HELD_OUT {
                break;
            }
            (self.report)(&format!("learning from {} trees, to test on {}", others.len(), held_out.len()));
            let sentences: Vec<_> =
                held_out.iter().map(|it| Sentence::from_tokens(&it.key, it.forms())).collect();
            let portion = Portion::new(others);
            for Trial { method, scores } in &mut trials {
                let adapted = match method.filter(|_| !portion.trees.is_empty()) {
                    Some(method) => self.learn_from(&portion, method)?,
                    None => Adapted::default(),
                };
                let parses = self.parse(&self.parser(&adapted, self.base.options.strict)?, &sentences)?;
                held_out.iter().zip(parses).for_each(|(gold, parse)| _ = scores.add(gold, Some(&parse.tree)));
            }
        }
        Ok(trials)
    }

    /// Learns from all trees.
    pub fn learn(&self, method: Method) -> Result<Adapted> {
        (self.report)(&format!("{}: learning from all {} trees", method.name(), self.trees.len()));
        self.learn_from(&Portion::new(self.trees.iter().collect()), method)
    }

    fn learn_from(&self, portion: &Portion, method: Method) -> Result<Adapted> {
        let (general, settings) = (&self.base.model, self.settings);
        let selection = |model| Adapted { selection: Some(model), ..Adapted::default() };
        let network = |file| Adapted { network: Some(file), ..Adapted::default() };
        let with_general =
            || Ok::<_, crate::Error>([self.samples_of(portion)?, &self.samples(self.general)?].concat());
        let tune = |labelled: &[Tree]| {
            FineTuning { corrected: &portion.trees, labelled, general: self.general, passes: self.passes }
                .run(&self.base.network)
        };
        let tuned = || network(portion.network.get_or_init(|| tune(&[])).clone());
        Ok(match method {
            Method::Trees => selection(fit(&with_general()?, &Model::untrained(), settings)?),
            Method::SelfTraining => {
                let mut sentences = with_general()?;
                sentences.extend(self.samples(&self.confident_trees(&Adapted::default())?)?);
                selection(fit(&sentences, &Model::untrained(), settings)?)
            }
            Method::Correspondences => {
                let raw: Vec<Tree> = self.parse(self.base, self.raw)?.into_iter().map(|it| it.tree).collect();
                let domains = [&self.best_features(self.general)?[..], &self.best_features(&raw)?];
                selection(fit_with_correspondences(&with_general()?, domains, settings)?)
            }
            Method::Auxiliary => selection(weights::auxiliary(self.samples_of(portion)?, general, settings)?),
            Method::Combination => {
                let (model, shares) = weights::combination(self.samples_of(portion)?, general, settings)?;
                Adapted { shares: Some(shares), ..selection(model) }
            }
            Method::FineTuning => tuned(),
            // The network that has learned the trees labels the text better than the base.
            Method::RawFineTuning => network(tune(&self.confident_trees(&tuned())?)),
        })
    }

    fn parser(&self, adapted: &Adapted, is_strict: bool) -> Result<Parser> {
        let mut options = self.base.options.clone();
        options.strict = is_strict;
        let mut parser = Parser::new(&options)?;
        if let Some(file) = &adapted.network {
            let vectors = self.base.network.vectors().clone();
            parser.set_network(Network::with_vectors("the fine-tuned network", file, vectors)?);
        }
        if let Some(model) = &adapted.selection {
            parser.model.clone_from(model);
        }
        Ok(parser)
    }

    fn parse(&self, parser: &Parser, sentences: &[Sentence]) -> Result<Vec<Parse>> {
        let parse = |worker: &mut Worker, batch: &[Sentence]| -> Vec<Parse> {
            worker.prepare(batch.iter());
            batch.iter().map(|sentence| worker.parse(sentence)).collect()
        };
        let (batches, mut parses) = (sentences.chunks(SENTENCES_AT_A_TIME).map(Ok), Vec::new());
        let take = |batch| {
            parses.extend(batch);
            Ok(())
        };
        map_in_order(batches, self.jobs, || parser.worker(), parse, take)?;
        Ok(parses)
    }

    fn confident_trees(&self, adapted: &Adapted) -> Result<Vec<Tree>> {
        let is_confident = |parse: &Parse| {
            parse.status == Status::Full && parse.tree.parser.and_then(|it| it.confidence) >= Some(CONFIDENT)
        };
        let parses = self.parse(&self.parser(adapted, true)?, self.raw)?;
        let trees: Vec<Tree> = parses.into_iter().filter(is_confident).map(|parse| parse.tree).collect();
        (self.report)(&format!(
            "{} of {} raw sentences have a confident strict parse",
            trees.len(),
            self.raw.len()
        ));
        Ok(trees)
    }

    fn samples(&self, trees: &[Tree]) -> Result<Vec<Vec<Sample>>> {
        collect_samples(self.base, trees, self.jobs)
    }

    fn samples_of<'l>(&self, portion: &'l Portion) -> Result<&'l [Vec<Sample>]> {
        if let Some(samples) = portion.samples.get() {
            return Ok(samples);
        }
        let samples = self.samples(&portion.trees.iter().copied().cloned().collect::<Vec<_>>())?;
        Ok(portion.samples.get_or_init(|| samples))
    }

    /// The features of the base's best parse of each tree's sentence.
    fn best_features(&self, trees: &[Tree]) -> Result<Vec<Keys>> {
        let (base, mut parses) = (self.base, Vec::new());
        let take = |samples: Vec<Sample>| {
            parses.extend(samples.first().map(|best| best.features.keys().copied().collect()));
            Ok(())
        };
        map_in_order(trees.iter().map(Ok), self.jobs, || base.worker(), described_parses, take)?;
        Ok(parses)
    }
}

/// The trees of a part, and the others. The trees of a repeated sentence are in the same part.
fn split(trees: &[Tree], part: usize) -> [Vec<&Tree>; 2] {
    let mut numbers: HashMap<Vec<&str>, usize> = HashMap::new();
    let (inside, outside) = trees.iter().partition(|&tree| {
        let fresh = numbers.len();
        *numbers.entry(tree.forms().collect()).or_insert(fresh) % PARTS == part
    });
    [inside, outside]
}

#[cfg(test)]
mod tests {
    use super::*;

    fn tree(subject: &str) -> Tree {
        Tree::from_brackets(&format!("(top (--/smain (su {subject}) (hd slaapt) (mod nog) (mod niet)))"))
    }

    #[test]
    fn a_repeated_sentence_is_never_both_held_out_and_learned() {
        let trees = ["Ada", "Bas", "Ada", "Cas", "Dik", "Eva", "Bas"].map(tree);
        let subjects = |part| {
            split(&trees, part).map(|it| it.iter().map(|tree| &*tree.words[0].form).collect::<String>())
        };
        assert_eq!(subjects(0), ["AdaAdaEva", "BasCasDikBas"]);
        assert_eq!(subjects(1)[0], "BasBas");
    }

    #[test]
    fn the_raw_sample_has_no_repeats_and_no_corrected_sentences() {
        let text = [
            "ada slaapt nog niet .",
            "Ja .",
            "Bas eet nog niet",
            "Bas eet nog niet",
            "Cas eet ook niet",
            "Dik eet al wel",
        ];
        let sentences = text.iter().map(|line| Sentence::from_tokens("", line.split(' ')));
        let sample = Adaptation::raw_sample(sentences, &[tree("Ada")], 10);
        assert!(sample.iter().map(|sentence| &sentence.tokens[0].form).eq(["Bas", "Cas"]));
    }

    #[test]
    fn the_base_stays_unless_a_method_beats_it() {
        let trial = |method, is_right: bool| {
            let mut scores = Scores::default();
            scores.add(&tree("Ada"), is_right.then_some(&tree("Ada")));
            Trial { method, scores }
        };
        let best = |base, tuned| Trial::best(&[trial(None, base), trial(Some(Method::FineTuning), tuned)]);
        assert_eq!(
            [best(true, false), best(true, true), best(false, true)],
            [None, None, Some(Method::FineTuning)]
        );
    }
}
