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

/// Adds up the halved probabilities of equal keys.
fn halves<K: Copy + Ord>(both: impl Iterator<Item = (K, f32)>) -> Vec<(K, f32)> {
    let mut sums = std::collections::BTreeMap::new();
    both.for_each(|(key, probability)| *sums.entry(key).or_insert(0.0) += probability / 2.0);
    let mut sums: Vec<(K, f32)> = sums.into_iter().collect();
    sums.sort_by(|a, b| b.1.total_cmp(&a.1));
    sums
}

impl Scores {
    /// The ensemble of two networks with the same classes. The lemmas are those of the first.
    pub fn mean(self, other: &Self) -> Self {
        let mean = |(ours, theirs): (&Vec<_>, &Vec<_>)| halves(ours.iter().chain(theirs).copied());
        let both = self.arcs.iter().chain(&other.arcs);
        let arcs = halves(both.map(|arc| ((arc.head, arc.dependent, arc.label), arc.probability)));
        let arc = |((head, dependent, label), probability)| Arc { head, dependent, label, probability };
        let mut arcs: Vec<Arc> = arcs.into_iter().map(arc).collect();
        arcs.sort_by_key(|arc| arc.dependent);
        Self {
            tags: self.tags.iter().zip(&other.tags).map(mean).collect(),
            frames: self.frames.iter().zip(&other.frames).map(mean).collect(),
            lemmas: self.lemmas,
            arcs,
        }
    }

    /// The network's own parse: each word's best arc, and every other that is more likely than not.
    pub fn best_arcs(&self) -> impl Iterator<Item = &Arc> {
        self.arcs
            .chunk_by(|a, b| a.dependent == b.dependent)
            .flat_map(|arcs| arcs[..1].iter().chain(arcs[1..].iter().take_while(|arc| arc.probability > 0.5)))
    }
}
