//! Training the selection model on an informative sample of each sentence's parses.

use std::collections::BTreeMap;
use std::time::Instant;

use hashbrown::HashMap;

use super::maxent::{Event, Prior, estimate};
use crate::Result;
use crate::base::sentence::Sentence;
use crate::base::tree::Tree;
use crate::engine::chart::{Budget, Dependency};
use crate::engine::grammar::Relaxation;
use crate::engine::recovery::{
    Application, Family, Features, GoldJudge, Judge, Model, ModelJudge, Recovery, Template,
};
use crate::parser::{Parser, Worker};
use crate::tools::batch::map_in_order;

/// A sample has this many of the best trees by the current model, and of its best parses counting other tags.
/// Behind a guide, the best parse by the gold tree is not added from further down: the model would learn that a low
/// score of the network is good.
const OTHER_TREES: usize = 24;
const OTHER_TAGS: usize = 8;
/// Without a guide it is added, and found with this beam.
const ORACLE_BEAM: usize = 8;
/// The prior's variance for the few features that every parse has, which need no smoothing.
const GENERAL_VARIANCE: f64 = 0.1;

/// How the selection model is fitted.
#[derive(Clone)]
pub(crate) struct Settings {
    /// A feature is kept if it tells parses apart in more than this many sentences.
    pub cutoff: usize,
    /// The variance of the Gaussian prior on each weight.
    pub variance: f64,
    /// How much likelier, as a power of e, a parse should be for each further right dependency.
    pub sharpness: f64,
    /// The families of features that get no weights.
    pub without: Vec<Family>,
}

impl Default for Settings {
    fn default() -> Self {
        Self { cutoff: 2, variance: 0.06, sharpness: 6.0, without: Vec::new() }
    }
}

/// One parse of a training sentence.
#[derive(Clone)]
pub(crate) struct Sample {
    pub(super) quality: f32,
    pub(super) features: BTreeMap<u64, f32>,
}

impl Sample {
    pub(super) fn score(&self, model: &Model) -> f32 {
        self.features.iter().map(|(&key, value)| model.weight(key) * value).sum()
    }
}

struct Collector<'a> {
    features: &'a Features<'a>,
    values: BTreeMap<u64, f32>,
}

impl Judge for Collector<'_> {
    fn word(&mut self, entry: usize, lexical_type: usize) -> f32 {
        self.features.word(entry, lexical_type, |key, value| *self.values.entry(key).or_default() += value);
        0.0
    }

    fn dependency(&mut self, dependency: Dependency) -> f32 {
        self.features.dependency(dependency, |key, value| *self.values.entry(key).or_default() += value);
        0.0
    }

    fn rule(&mut self, application: &Application) -> f32 {
        self.features.rule(application, |key, value| *self.values.entry(key).or_default() += value);
        0.0
    }

    fn relaxation(&mut self, relaxation: &Relaxation) -> f32 {
        Features::relaxation(relaxation, |key, value| *self.values.entry(key).or_default() += value);
        0.0
    }
}

fn sample(worker: &mut Worker, gold: &Tree) -> Vec<Sample> {
    let mut samples = described_parses(worker, gold);
    drop_shared_features(&mut samples);
    samples
}

/// Parses of a tree's sentence with all their features, the model's best one first.
pub(super) fn described_parses(worker: &mut Worker, gold: &Tree) -> Vec<Sample> {
    let sentence = Sentence::from_tokens(&gold.key, gold.forms());
    let Some(analysis) = worker.analyse(&sentence, Instant::now()) else { return Vec::new() };
    let grammar = &worker.parser.grammar;
    let features = worker.features(&analysis);
    let recovery = || Recovery::new(grammar, &worker.chart, ModelJudge::new(&worker.parser.model, &features));
    let mut parses = recovery().best(OTHER_TREES, &mut Budget::default()).unwrap_or_default();
    let retagged = recovery()
        .telling_apart(&analysis.lattice)
        .best(OTHER_TAGS, &mut Budget::default())
        .unwrap_or_default();
    let is_new = |(_, score): &(_, f32)| parses.iter().all(|(_, known)| (known - score).abs() > 1e-3);
    parses.extend(retagged.into_iter().filter(is_new).collect::<Vec<_>>());

    let mut oracle = Recovery::new(grammar, &worker.chart, GoldJudge::new(gold, grammar, &analysis.lattice));
    if !worker.chart.is_guided() {
        parses.extend(oracle.best(ORACLE_BEAM, &mut Budget::default()).into_iter().flatten().take(1));
    }
    let mut collector =
        Recovery::new(grammar, &worker.chart, Collector { features: &features, values: BTreeMap::new() });
    let describe = |(parse, _): &(_, f32)| {
        collector.score(parse);
        Sample { quality: oracle.score(parse), features: std::mem::take(&mut collector.judge.values) }
    };
    parses.iter().map(describe).collect()
}

/// What all samples of a sentence share cannot tell them apart.
pub(super) fn drop_shared_features(samples: &mut [Sample]) {
    let mut shared = samples.first().map(|first| first.features.clone()).unwrap_or_default();
    shared.retain(|key, value| {
        samples.iter().all(|other| other.features.get(key).is_some_and(|same| (same - *value).abs() < 1e-4))
    });
    samples.iter_mut().for_each(|each| each.features.retain(|key, _| !shared.contains_key(key)));
}

/// Parses of each tree's sentence. The parser's network must not have been trained on these trees.
pub(crate) fn collect_samples(parser: &Parser, trees: &[Tree], jobs: usize) -> Result<Vec<Vec<Sample>>> {
    let mut sentences = Vec::new();
    map_in_order(
        trees.iter().map(Ok),
        jobs,
        || parser.worker(),
        sample,
        |samples| {
            sentences.extend((samples.len() > 1).then_some(samples));
            Ok(())
        },
    )?;
    Ok(sentences)
}

/// Fits weights around those of `base`.
pub(crate) fn fit(sentences: &[Vec<Sample>], base: &Model, settings: &Settings) -> Result<Model> {
    let is_allowed = |key: &u64| !settings.without.iter().any(|family| family.has(*key));
    let mut relevance: BTreeMap<u64, usize> = BTreeMap::new();
    for samples in sentences {
        let keys: hashbrown::HashSet<u64> =
            samples.iter().flat_map(|sample| sample.features.keys().copied()).collect();
        keys.into_iter().for_each(|key| *relevance.entry(key).or_default() += 1);
    }
    let is_kept = |&(key, count): &(u64, usize)| {
        is_allowed(&key) && (count > settings.cutoff || base.weight(key) != 0.0)
    };
    let keys: Vec<u64> = relevance.into_iter().filter(is_kept).map(|(key, _)| key).collect();
    let ids: HashMap<u64, u32> = keys.iter().copied().zip(0..).collect();

    let events = |samples: &Vec<Sample>| {
        let best = samples.iter().map(|sample| sample.quality).fold(f32::MIN, f32::max);
        let odds = |sample: &Sample| (settings.sharpness * f64::from(sample.quality - best)).exp();
        let total: f64 = samples.iter().map(odds).sum();
        let features = |sample: &Sample| {
            sample.features.iter().filter_map(|(key, &value)| Some((*ids.get(key)?, value))).collect()
        };
        samples
            .iter()
            .map(|sample| Event { target: odds(sample) / total, features: features(sample) })
            .collect()
    };
    let prior = |&key: &u64| {
        let is_general = base.weight(key) != 0.0 || key == Template::Probability.key(&[]);
        Prior {
            mean: base.weight(key).into(),
            variance: if is_general { GENERAL_VARIANCE } else { settings.variance },
        }
    };
    let priors: Vec<Prior> = keys.iter().map(prior).collect();
    let weights = estimate(&sentences.iter().map(events).collect::<Vec<_>>(), &priors)?;

    let mut model = base.clone();
    model.weights.retain(|key, _| is_allowed(key));
    model.weights.extend(keys.into_iter().zip(weights.into_iter().map(|weight| weight as f32)));
    Ok(model)
}
