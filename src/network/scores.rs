//! What the network says of a sentence.

use serde::{Deserialize, Serialize};

pub(crate) use crate::engine::chart::Arc;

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

/// Moves `share` of the weight of one list of probabilities to another, and puts the likeliest first.
fn blend<T: Copy>(
    ours: &mut Vec<T>,
    theirs: &[T],
    share: f32,
    is_same: fn(&T, &T) -> bool,
    probability: fn(&mut T) -> &mut f32,
) {
    ours.iter_mut().for_each(|our| *probability(our) *= 1.0 - share);
    for mut their in theirs.iter().copied() {
        *probability(&mut their) *= share;
        match ours.iter_mut().find(|our| is_same(our, &their)) {
            Some(our) => *probability(our) += *probability(&mut their),
            None => ours.push(their),
        }
    }
    ours.sort_by(|&(mut a), &(mut b)| probability(&mut b).total_cmp(probability(&mut a)));
}

impl Scores {
    /// The ensemble with another network, which has the same classes and this share. The lemmas stay.
    pub fn blended(mut self, other: &Self, share: f32) -> Self {
        for (ours, theirs) in
            self.tags.iter_mut().zip(&other.tags).chain(self.frames.iter_mut().zip(&other.frames))
        {
            blend(ours, theirs, share, |a, b| a.0 == b.0, |class| &mut class.1);
        }
        let (mut arcs, mut of_word) = (Vec::with_capacity(2 * self.arcs.len()), Vec::new());
        for (ours, theirs) in self.arcs_by_word().zip(other.arcs_by_word()) {
            of_word.extend(ours);
            blend(
                &mut of_word,
                theirs,
                share,
                |a: &Arc, b| (a.head, a.label) == (b.head, b.label),
                |arc| &mut arc.probability,
            );
            arcs.append(&mut of_word);
        }
        Self { arcs, ..self }
    }

    pub fn arcs_by_word(&self) -> impl Iterator<Item = &[Arc]> {
        self.arcs.chunk_by(|a, b| a.dependent == b.dependent)
    }

    /// The network's own parse: each word's best arc, and every other that is more likely than not.
    pub fn best_arcs(&self) -> impl Iterator<Item = &Arc> {
        self.arcs_by_word()
            .flat_map(|arcs| arcs[..1].iter().chain(arcs[1..].iter().take_while(|arc| arc.probability > 0.5)))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_blend_has_what_either_proposes_with_the_likeliest_first() {
        let scores = |class: u16, rest: u16| Scores {
            tags: vec![vec![(class, 0.75), (rest, 0.25)]],
            arcs: vec![Arc { head: None, dependent: 0, label: class, probability: 1.0 }],
            ..Scores::default()
        };
        let blend = scores(1, 2).blended(&scores(2, 3), 0.75);
        assert_eq!(blend.tags[0], [(2, 0.625), (1, 0.1875), (3, 0.1875)]);
        assert!(blend.arcs.iter().map(|arc| (arc.label, arc.probability)).eq([(2, 0.75), (1, 0.25)]));
    }
}
