//! What the network says of a sentence.

use serde::{Deserialize, Serialize};

/// The network's probabilities for one sentence. Numbers index [`super::Network`]'s lists of names.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub(crate) struct Scores {
    /// For each word its likely CGN tags, best first; never empty.
    pub tags: Vec<Vec<(u16, f32)>>,
    /// For each word its likely frames, best first; never empty.
    pub frames: Vec<Vec<(u16, f32)>>,
    pub lemmas: Vec<String>,
    /// Ordered by dependent, then best first; at least one for each word.
    pub arcs: Vec<Arc>,
}

/// A labelled dependency, with the probability that it is in the tree. A word may have several heads.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Arc {
    /// `None` is the top node.
    pub head: Option<u16>,
    pub dependent: u16,
    pub label: u16,
    pub probability: f32,
}

impl Scores {
    /// The network's own parse: each word's best arc, and every other that is more likely than not.
    pub fn best_arcs(&self) -> impl Iterator<Item = &Arc> {
        self.arcs
            .chunk_by(|a, b| a.dependent == b.dependent)
            .flat_map(|arcs| arcs[..1].iter().chain(arcs[1..].iter().take_while(|arc| arc.probability > 0.5)))
    }
}
