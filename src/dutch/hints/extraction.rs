//! Long dependencies: *wie denk je dat ik gezien heb*. The network lists none, so the guide is told of each place
//! where such a gap can be.

use super::{number_of, offer_arc, offer_class};
use crate::network::{Arc, Network, Scores};

/// The probability of such a dependency, and of its frame beside a verb's likeliest one. The first search passes it over.
const GAP: f32 = 0.1;
/// The probability from which a dependency is taken as given.
const LIKELY: f32 = 0.5;
/// The most words between the fronted word and *dat*, and between *dat* and the verb.
const FURTHEST: usize = 10;

/// Lets each question word or relative pronoun be the subject or object of the verbs in a later dat-clause.
pub(super) fn follow_extraction(scores: &mut Scores, forms: &[&str], network: &Network) {
    if !forms.contains(&"dat") {
        return;
    }
    let likely = |labels: &[&str]| -> Vec<Arc> {
        let has_label = |arc: &&Arc| labels.contains(&network.labels()[usize::from(arc.label)].as_str());
        scores.arcs.iter().filter(|arc| arc.probability > LIKELY).filter(has_label).copied().collect()
    };
    let (fronted, complements) = (likely(&["whd/body", "rhd/body"]), likely(&["hd/vc"]));
    for clause in complements.iter().filter(|arc| forms[usize::from(arc.dependent)] == "dat") {
        let start = usize::from(clause.dependent);
        let fillers = fronted.iter().filter_map(|arc| arc.head).filter(|&filler| Some(filler) < clause.head);
        let Some(filler) = fillers.filter(|&filler| usize::from(filler) + FURTHEST >= start).max() else {
            continue;
        };
        for verb in (start + 1..forms.len()).take(FURTHEST) {
            if !network.tags()[usize::from(scores.tags[verb][0].0)].starts_with("WW") {
                continue;
            }
            for label in ["hd/su", "hd/obj1"].into_iter().filter_map(|it| number_of(network.labels(), it)) {
                offer_arc(
                    scores,
                    Arc { head: Some(verb as u16), dependent: filler, label, probability: GAP },
                );
            }
            let likeliest = &network.frames()[usize::from(scores.frames[verb][0].0)];
            if let Some(transitive) = number_of(network.frames(), format!("obj1 {likeliest}").trim_end()) {
                offer_class(&mut scores.frames[verb], transitive, GAP);
            }
        }
    }
}
