//! The log-linear selection model.

use hashbrown::HashMap;

use super::Features;
use super::beam::{Application, Judge};
use super::features::Template;
use crate::Result;
use crate::base::store::Format;
use crate::engine::chart::Dependency;
use crate::engine::grammar::Relaxation;

const FORMAT: Format = Format { kind: *b"SELE", version: 1, name: "selection model" };

/// A weight for each feature key. It fits any grammar: features that a grammar lacks are never asked for.
#[derive(Clone)]
pub(crate) struct Model {
    pub weights: HashMap<u64, f32>,
}

impl Model {
    /// Ranks parses as the chart's guide does.
    pub fn untrained() -> Self {
        let templates = [Template::TagScore, Template::FrameScore, Template::Gain];
        Self { weights: templates.map(|template| (template.key(&[]), 1.0)).into() }
    }

    pub fn load(file: &str, bytes: &[u8]) -> Result<Self> {
        let (weights, _): (Vec<(u64, f32)>, _) = FORMAT.decode(file, bytes)?;
        if !weights.iter().all(|(_, weight)| weight.is_finite()) {
            return Err(FORMAT.malformed(file));
        }
        Ok(Self { weights: weights.into_iter().collect() })
    }

    pub fn to_bytes(&self, fingerprint: u64) -> Vec<u8> {
        let mut weights: Vec<(u64, f32)> = self.weights.iter().map(|(&key, &weight)| (key, weight)).collect();
        weights.sort_unstable_by_key(|&(key, _)| key);
        FORMAT.encode(fingerprint, &weights)
    }

    #[inline]
    pub fn weight(&self, key: u64) -> f32 {
        self.weights.get(&key).copied().unwrap_or(0.0)
    }
}

/// Scores one sentence's derivations with a model.
pub(crate) struct ModelJudge<'a> {
    model: &'a Model,
    features: &'a Features<'a>,
    dependencies: HashMap<Dependency, f32>,
}

impl<'a> ModelJudge<'a> {
    pub fn new(model: &'a Model, features: &'a Features) -> Self {
        Self { model, features, dependencies: HashMap::with_capacity(64) }
    }
}

impl Judge for ModelJudge<'_> {
    fn word(&mut self, entry: usize, lexical_type: usize) -> f32 {
        let mut score = 0.0;
        self.features.word(entry, lexical_type, |key, value| score += self.model.weight(key) * value);
        score
    }

    fn dependency(&mut self, dependency: Dependency) -> f32 {
        *self.dependencies.entry(dependency).or_insert_with(|| {
            let mut score = if self.features.forbids(dependency) { f32::NEG_INFINITY } else { 0.0 };
            self.features.dependency(dependency, |key, value| score += self.model.weight(key) * value);
            score
        })
    }

    fn rule(&mut self, application: &Application) -> f32 {
        let mut score = 0.0;
        self.features.rule(application, |key, value| score += self.model.weight(key) * value);
        score
    }

    fn relaxation(&mut self, relaxation: &Relaxation) -> f32 {
        let mut score = 0.0;
        Features::relaxation(relaxation, |key, value| score += self.model.weight(key) * value);
        score
    }
}
