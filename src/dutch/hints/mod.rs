//! Constructions that the network has seen too little of. Where the words look like one, the guide is told of its
//! dependencies, and the grammar decides whether it is there.

mod extraction;
mod fronted_verb;
mod gapping;
mod shared_object;

use super::proposals::raise;
use crate::network::{Arc, Network, Scores};

/// The probability from which a dependency is taken as given.
const LIKELY: f32 = 0.4;

/// Adds the dependencies, tags and frames of these constructions to what the network proposes.
pub(crate) fn add_hints(scores: &mut Scores, forms: &[&str], network: &Network) {
    extraction::follow_extraction(scores, forms, network);
    gapping::follow_gapping(scores, forms, network);
    fronted_verb::follow_fronted_verb(scores, network);
    shared_object::follow_shared_object(scores, network);
}

/// The network's scores, read by name.
struct View<'a> {
    scores: &'a Scores,
    network: &'a Network,
}

impl View<'_> {
    fn tag(&self, position: usize) -> &str {
        &self.network.tags()[usize::from(self.scores.tags[position][0].0)]
    }

    fn label(&self, arc: &Arc) -> &str {
        &self.network.labels()[usize::from(arc.label)]
    }

    fn heads_of(&self, position: usize) -> impl Iterator<Item = &Arc> {
        self.scores.arcs.iter().filter(move |arc| usize::from(arc.dependent) == position)
    }

    fn best_head(&self, position: usize) -> Option<&Arc> {
        self.heads_of(position).max_by(|a, b| a.probability.total_cmp(&b.probability))
    }

    /// The last such dependent of a word.
    fn likely_dependent(&self, head: usize, label: &str) -> Option<Arc> {
        let fits = |arc: &&Arc| arc.head == Some(head as u16) && arc.probability >= LIKELY;
        let arcs = self.scores.arcs.iter().filter(fits).filter(|arc| self.label(arc) == label);
        arcs.max_by_key(|arc| arc.dependent).copied()
    }
}

/// The network's number for a tag, a frame or a label.
fn number_of(names: &[String], name: &str) -> Option<u16> {
    names.iter().position(|known| known == name).map(|at| at as u16)
}

fn is_same(a: &Arc, b: &Arc) -> bool {
    (a.head, a.dependent, a.label) == (b.head, b.dependent, b.label)
}

/// Lists an arc with at least its probability.
fn offer_arc(scores: &mut Scores, arc: Arc) {
    match scores.arcs.iter_mut().find(|listed| is_same(listed, &arc)) {
        Some(listed) => listed.probability = listed.probability.max(arc.probability),
        None => scores.arcs.push(arc),
    }
}

/// Lists a tag or a frame of a word with at least this share of the probability of its likeliest one.
fn offer_class(classes: &mut Vec<(u16, f32)>, class: u16, share: f32) {
    let least = classes[0].1 * share;
    raise(classes, class, least);
}

/// Gives these arcs a share of their dependents' probability, which the other heads of those words lose.
fn prefer_arcs(scores: &mut Scores, arcs: Vec<Arc>, share: f32) {
    scores.arcs.retain(|listed| !arcs.iter().any(|new| is_same(new, listed)));
    for rival in scores.arcs.iter_mut().filter(|it| arcs.iter().any(|new| new.dependent == it.dependent)) {
        rival.probability *= 1.0 - share;
    }
    scores.arcs.extend(arcs.into_iter().map(|arc| Arc { probability: share, ..arc }));
}
