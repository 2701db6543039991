//! Giving each word of an event its counterpart in a sentence.

use super::graph::{Concept, ConceptId, Graph, Link};
use super::likeness::Likeness;

/// What a pair of words gains if their neighbours in the two graphs are alike too, and more if in the same role.
const NEIGHBOUR_BONUS: f32 = 0.15;
const ROLE_BONUS: f32 = 0.1;
const CLASS_BONUS: f32 = 0.1;
/// Of two equal words, the one that is negated as the event's is wins.
const POLARITY_BONUS: f32 = 0.02;
/// A pair with a lower score is no better than none.
const LEAST_SCORE: f32 = 0.35;

#[derive(Clone, Copy)]
pub(super) struct Counterpart {
    pub concept: ConceptId,
    pub likeness: Likeness,
    /// Whether it already serves a better-matching word of the event.
    pub is_reused: bool,
}

/// For each concept of the event its counterpart, if it has one. The best pairs are taken first.
pub(super) fn align(event: &Graph, sentence: &Graph, by_dependencies: bool) -> Vec<Option<Counterpart>> {
    let row = |wanted| sentence.concepts.iter().map(|found| Likeness::between(wanted, found)).collect();
    let likeness: Vec<Vec<Likeness>> = event.concepts.iter().map(row).collect();
    let mut candidates = Vec::new();
    for (wanted_id, wanted) in event.concepts.iter().enumerate() {
        for (found_id, found) in sentence.concepts.iter().enumerate() {
            let mut score = likeness[wanted_id][found_id].strength();
            score += if wanted.class == found.class { CLASS_BONUS } else { 0.0 };
            if by_dependencies {
                let support = support(wanted, found, &likeness);
                // A long sentence always has some word with a similar vector.
                let is_stray = matches!(likeness[wanted_id][found_id], Likeness::Other(_))
                    && support == 0.0
                    && wanted.links().next().is_some();
                let for_polarity = if wanted.polarity == found.polarity { POLARITY_BONUS } else { 0.0 };
                score = if is_stray { 0.0 } else { score + support + for_polarity };
            }
            if score >= LEAST_SCORE {
                candidates.push((score, wanted_id, found_id));
            }
        }
    }
    candidates.sort_by(|left, right| right.0.total_cmp(&left.0));
    let (mut counterparts, mut is_used) =
        (vec![None; event.concepts.len()], vec![false; sentence.concepts.len()]);
    // A word that is spoken for can still cover a second one by its spelling: *voetbalveld* has both its parts.
    for allows_reuse in [false, true] {
        for &(_, wanted, concept) in &candidates {
            let likeness = likeness[wanted][concept];
            let is_spelled_alike =
                !matches!(likeness, Likeness::Other(_) | Likeness::Instance | Likeness::Opposite);
            let may_share = likeness == Likeness::Inside || allows_reuse && is_spelled_alike;
            if counterparts[wanted].is_none() && (!is_used[concept] || may_share) {
                counterparts[wanted] = Some(Counterpart { concept, likeness, is_reused: is_used[concept] });
                is_used[concept] = true;
            }
        }
    }
    counterparts
}

/// How much the surroundings of two words speak for aligning them.
fn support(wanted: &Concept, found: &Concept, likeness: &[Vec<Likeness>]) -> f32 {
    let best_pair = |own: &[Link], others: &[Link]| {
        let pairs = own.iter().flat_map(|own| others.iter().map(move |other| (own, other)));
        let bonus = |(own, other): (&Link, &Link)| {
            let for_role = if own.role == other.role { ROLE_BONUS } else { 0.0 };
            let neighbours = likeness[own.other][other.other];
            if neighbours.is_match() { neighbours.strength() * (NEIGHBOUR_BONUS + for_role) } else { 0.0 }
        };
        pairs.map(bonus).fold(0.0, f32::max)
    };
    best_pair(&wanted.heads, &found.heads) + best_pair(&wanted.dependents, &found.dependents)
}
