//! One set of weights for parse selection and fluency ranking, fitted on the samples of both at once
//! (de Kok, Plank and van Noord 2011).
//!
//! `selection.bin` and `fluency.bin` each get the weights that their direction reads, so that parsing loads no more
//! than it needs.

use super::{SHARPNESS, VARIANCE};
use crate::Result;
use crate::dutch::generation::FluencyModel;
use crate::engine::generation::Fluency;
use crate::engine::recovery::Model;
use crate::training::selection::{Sample, Settings, fit};

/// Generation keeps no smaller weight, since those change next to no choice.
const LEAST_WEIGHT: f32 = 0.004;

/// The weights of each direction.
pub(crate) struct Weights {
    pub selection: Model,
    pub fluency: Model,
}

/// Word order is less certain than structure, so generation reads every weight at this share of its size. A common
/// prior then smooths each direction as much as its own would.
fn generation_scale(settings: &Settings) -> f32 {
    (VARIANCE / settings.variance).sqrt() as f32
}

/// `settings` are those of parse selection. A family that they leave out is generation's alone.
pub(super) fn fit_reversible(
    mut parses: Vec<Vec<Sample>>,
    mut realisations: Vec<Vec<Sample>>,
    settings: &Settings,
) -> Result<Weights> {
    let is_for_parsing =
        |key: u64| !Fluency::owns(key) && !settings.without.iter().any(|family| family.has(key));
    let scale = generation_scale(settings);
    parses.iter_mut().flatten().for_each(|sample| sample.features.retain(|&key, _| is_for_parsing(key)));
    for sample in realisations.iter_mut().flatten() {
        sample.quality *= (SHARPNESS / settings.sharpness) as f32;
        sample.features.values_mut().for_each(|value| *value *= scale);
    }
    parses.extend(realisations);
    let mut base = Model::untrained();
    base.weights
        .extend(FluencyModel::untrained_weights().weights.into_iter().map(|(key, it)| (key, it / scale)));
    let mut selection = fit(&parses, &base, &Settings { without: Vec::new(), ..settings.clone() })?;
    let scaled = selection.weights.iter().map(|(&key, weight)| (key, weight * scale));
    let is_for_generation = |&(key, weight): &(u64, f32)| {
        (Fluency::owns(key) || Fluency::shares(key)) && weight.abs() >= LEAST_WEIGHT
    };
    let fluency = Model { weights: scaled.filter(is_for_generation).collect() };
    selection.weights.retain(|&key, _| is_for_parsing(key));
    Ok(Weights { selection, fluency })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::engine::recovery::{Family, Template};
    use crate::parser::{Options, Parser};

    /// Sentences in which the better of two derivations has these features.
    fn favouring(keys: &[u64]) -> Vec<Vec<Sample>> {
        let sample =
            |quality, keys: &[u64]| Sample { quality, features: keys.iter().map(|&it| (it, 1.0)).collect() };
        vec![vec![sample(1.0, keys), sample(0.0, &[])]; 20]
    }

    #[test]
    fn each_direction_learns_the_shared_weights_from_the_other() {
        let [parsed, generated, label, order] =
            [(Template::Rule, 1), (Template::Rule, 2), (Template::Label, 1), (Template::Order, 1)]
                .map(|(template, part)| template.key(&[part]));
        let own = Fluency::RuleAndHead.key([1; 3]);
        let settings = Settings { without: vec![Family::NonLocal], ..Settings::default() };
        let Weights { selection, fluency } =
            fit_reversible(favouring(&[parsed, label]), favouring(&[generated, order, own]), &settings)
                .unwrap();
        let favoured =
            |model: &Model| [parsed, generated, label, order, own].map(|key| model.weight(key) > 0.0);
        assert_eq!(favoured(&selection), [true, true, true, false, false]);
        assert_eq!(favoured(&fluency), [true, true, false, true, true]);
    }

    #[test]
    fn the_embedded_models_are_one_reversible_model() {
        let parser = Parser::new(&Options::default()).unwrap();
        let fluency = FluencyModel::open(None, parser.network.vectors()).unwrap().weights;
        let scale = generation_scale(&Settings::default());
        let shared: Vec<_> = parser.model.weights.iter().filter(|&(&key, _)| Fluency::shares(key)).collect();
        let is_same =
            |&(&key, weight): &(&u64, &f32)| (fluency.weight(key) - weight * scale).abs() <= LEAST_WEIGHT;
        assert!(
            shared.len() > 1000 && shared.iter().all(is_same),
            "run `ontleed train all --only reversible`"
        );
    }
}
