//! Long dependencies: *wie denk je dat ik gezien heb*. The network has seen too few of them to list one, so the
//! guide is told of each place where such a gap can be. The grammar decides whether it is there.

use super::gapping::follow_gapping;
use crate::engine::chart::Arc;
use crate::network::{Network, Scores};

/// The probability of such a dependency, and of its frame beside a verb's likeliest one. The first search passes it over.
const GAP: f32 = 0.1;
/// The probability from which a dependency is taken as given.
const LIKELY: f32 = 0.5;
/// The most words between the fronted word and *dat*, and between *dat* and the verb.
const FURTHEST: usize = 10;

/// Adds the dependencies of extraction and of gapping that the network does not list.
pub(crate) fn follow_gaps(scores: &mut Scores, forms: &[&str], network: &Network) {
    follow_extraction(scores, forms, network);
    follow_gapping(scores, forms, network);
}

/// Lets each question word or relative pronoun be the subject or object of the verbs in a later dat-clause.
fn follow_extraction(scores: &mut Scores, forms: &[&str], network: &Network) {
    if !forms.contains(&"dat") {
        return;
    }
    let id = |names: &[String], name: &str| names.iter().position(|known| known == name).map(|at| at as u16);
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
            for label in ["hd/su", "hd/obj1"].into_iter().filter_map(|label| id(network.labels(), label)) {
                let gap = Arc { head: Some(verb as u16), dependent: filler, label, probability: GAP };
                match scores.arcs.iter_mut().find(|arc| Arc { probability: GAP, ..**arc } == gap) {
                    Some(listed) => listed.probability = listed.probability.max(GAP),
                    None => scores.arcs.push(gap),
                }
            }
            let frames = &mut scores.frames[verb];
            let (likeliest, least) = (&network.frames()[usize::from(frames[0].0)], frames[0].1 * GAP);
            if let Some(transitive) = id(network.frames(), format!("obj1 {likeliest}").trim_end()) {
                match frames.iter_mut().find(|(frame, _)| *frame == transitive) {
                    Some((_, probability)) => *probability = probability.max(least),
                    None => frames.push((transitive, least)),
                }
            }
        }
    }
}
