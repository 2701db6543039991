//! Two prepositions with one object: *de zorg voor en de controle op het water*. The network leaves the first
//! without any.

use super::{View, number_of, offer_arc, offer_class};
use crate::network::{Arc, Network, Scores};

/// The most words between the conjunction and the second preposition.
const FURTHEST: usize = 5;

impl View<'_> {
    /// The dependency of the object that a preposition before a conjunction can share.
    fn shared_object(&self, preposition: usize) -> Option<Arc> {
        let follows_its_noun = self.tag(preposition).starts_with("VZ")
            && self.tag(preposition + 1).starts_with("VG(neven")
            && self.tag(preposition - 1).starts_with("N(")
            && self.best_head(preposition)?.head == Some(preposition as u16 - 1);
        if !follows_its_noun {
            return None;
        }
        // In *in en om het huis* the prepositions themselves are the conjuncts, so a word must lie between.
        let later = (preposition + 3..self.scores.tags.len()).take(FURTHEST);
        let second =
            later.take_while(|&at| !self.tag(at).starts_with("WW")).find(|&at| self.tag(at) == "VZ(init)")?;
        self.likely_dependent(second, "hd/obj1")
    }
}

pub(super) fn follow_shared_object(scores: &mut Scores, network: &Network) {
    for preposition in 1..scores.tags.len().saturating_sub(1) {
        if let Some(object) = (View { scores, network }).shared_object(preposition)
            && let Some(tag) = number_of(network.tags(), "VZ(init)")
            && let Some(frame) = number_of(network.frames(), "obj1")
        {
            offer_class(&mut scores.tags[preposition], tag, 1.0);
            offer_class(&mut scores.frames[preposition], frame, 1.0);
            offer_arc(scores, Arc { head: Some(preposition as u16), ..object });
        }
    }
}
