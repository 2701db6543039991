//! Gapping: *dat Anna thee drinkt en Bram koffie*. The network has seen little of it, and often leaves the two
//! remnants loose. Where they run parallel to the clause before, the guide is told that they share its verbs.

use std::ops::Range;

use super::{LIKELY, View, number_of, prefer_arcs};
use crate::network::{Arc, Network, Scores};

const CONJUNCTIONS: [&str; 3] = ["en", "maar", "of"];
/// The share of their words' probability that the dependencies of gapping get.
const GAPPING: f32 = 0.85;
/// The first word after the conjunction may be a noun that looks like a verb, if the network gives it this chance.
const LEAST_NOUN_PROBABILITY: f32 = 0.05;
/// The number of words in the two remnants.
const REMNANT_WORDS: Range<usize> = 2..10;

/// The kinds of phrase that can run parallel.
#[derive(Clone, Copy, PartialEq)]
enum Kind {
    Nominal,
    Prepositional,
    Adjectival,
    Adverbial,
    Verb,
    Other,
}

impl View<'_> {
    fn kind(&self, position: usize) -> Kind {
        let tag = self.tag(position);
        match tag.split('(').next() {
            Some("ADJ") => Kind::Adjectival,
            Some("BW") => Kind::Adverbial,
            Some("N" | "VNW" | "SPEC" | "TW") => Kind::Nominal,
            Some("VZ") => Kind::Prepositional,
            Some("WW") if !tag.contains("nom") => Kind::Verb,
            _ => Kind::Other,
        }
    }

    /// The place of a likely noun among the word's tags.
    fn noun_tag(&self, position: usize) -> Option<usize> {
        self.scores.tags[position].iter().position(|&(id, probability)| {
            probability >= LEAST_NOUN_PROBABILITY && self.network.tags()[usize::from(id)].starts_with("N(")
        })
    }

    /// The heads of the phrases after a conjunction, if those are a noun phrase and one more.
    fn remnants(&self, conjunction: usize) -> Option<[usize; 2]> {
        let (start, length) = (conjunction + 1, self.scores.tags.len());
        let words = start..(start..length).find(|&at| self.tag(at).starts_with("LET")).unwrap_or(length);
        let is_verb = |at: usize| self.kind(at) == Kind::Verb && (at > start || self.noun_tag(at).is_none());
        if !REMNANT_WORDS.contains(&words.len()) || words.clone().any(is_verb) {
            return None;
        }
        let is_loose = |&at: &usize| {
            self.best_head(at).is_some_and(|arc| {
                !is_among(arc.head, &words) || self.label(arc) == "dp/dp" || self.kind(start) == Kind::Verb
            })
        };
        let heads: [usize; 2] = Vec::from_iter(words.clone().filter(is_loose)).try_into().ok()?;
        matches!(self.kind(heads[0]), Kind::Nominal | Kind::Verb).then_some(heads)
    }

    /// The dependencies that gapping at this conjunction would have in the place of the network's.
    fn gapping(&self, conjunction: usize) -> Option<Vec<Arc>> {
        let [first, second] = self.remnants(conjunction)?;
        let finite = (0..conjunction).rfind(|&at| self.tag(at).starts_with("WW(pv"))?;
        let (clause, mut arcs) = match self.heads_of(finite).find(|arc| self.label(arc) == "cmp/body") {
            Some(body) => (usize::from(body.head?) + 1..conjunction, self.coordination(body, conjunction)?),
            // Most gapping in a main clause is found by the network itself.
            None if self.label(self.best_head(second)?) == "dp/dp" => {
                let is_conjunct =
                    |arc: &&Arc| arc.head == Some(conjunction as u16) && arc.probability >= LIKELY;
                (0..conjunction, vec![*self.heads_of(finite).find(is_conjunct)?])
            }
            None => return None,
        };

        let is_its_verb = |at: usize| {
            let is_below = |arc: &Arc| arc.head == Some(finite as u16) && self.label(arc) == "hd/vc";
            at == finite || (self.kind(at) == Kind::Verb && self.best_head(at).is_some_and(is_below))
        };
        let to_verbs = |at: usize| {
            self.heads_of(at)
                .filter(|arc| arc.probability >= LIKELY && arc.head.is_some_and(|it| is_its_verb(it.into())))
        };
        let subject = clause.clone().find(|&at| to_verbs(at).any(|arc| self.label(arc) == "hd/su"))?;
        let mut others = (subject + 1..clause.end).filter(|&at| to_verbs(at).next().is_some());
        let parallel = others.clone().rfind(|&at| self.kind(at) == self.kind(second))?;
        // The first remnant may then as well be an object: *dat hij de pen aan Jan gaf en het boek aan Piet*.
        if others.any(|at| at < parallel && self.kind(at) == Kind::Nominal) {
            return None;
        }
        arcs.extend(to_verbs(subject).map(given_to(first)).chain(to_verbs(parallel).map(given_to(second))));
        Some(arcs)
    }

    fn is_conjunct(&self, position: usize, conjunction: usize) -> bool {
        self.best_head(position).is_some_and(|arc| arc.head == Some(conjunction as u16))
    }

    /// The dependencies that put a coordination between a complementizer and its `body`, if that ends before the conjunction.
    fn coordination(&self, body: &Arc, conjunction: usize) -> Option<Vec<Arc>> {
        let (complementizer, finite) = (usize::from(body.head?), usize::from(body.dependent));
        if !(finite..conjunction).all(|at| self.kind(at) == Kind::Verb || self.tag(at).starts_with("LET")) {
            return None;
        }
        let label = number_of(self.network.labels(), "crd/cnj")?;
        let mut arcs =
            vec![given_to(conjunction)(body), Arc { head: Some(conjunction as u16), label, ..*body }];
        // What the network made a conjunct instead takes the conjunction's place.
        let above =
            self.best_head(conjunction).filter(|arc| !is_among(arc.head, &(complementizer..conjunction)));
        let conjuncts = (0..=complementizer).filter(|&at| self.is_conjunct(at, conjunction));
        arcs.extend(conjuncts.filter_map(|at| above.map(given_to(at))));
        Some(arcs)
    }
}

fn given_to(dependent: usize) -> impl Fn(&Arc) -> Arc {
    move |arc| Arc { dependent: dependent as u16, ..*arc }
}

fn is_among(head: Option<u16>, words: &Range<usize>) -> bool {
    head.is_some_and(|head| words.contains(&head.into()))
}

pub(super) fn follow_gapping(scores: &mut Scores, forms: &[&str], network: &Network) {
    for conjunction in (0..forms.len()).filter(|&at| CONJUNCTIONS.contains(&forms[at])) {
        let view = View { scores, network };
        let Some(gapping) = view.gapping(conjunction) else { continue };
        let next = conjunction + 1;
        if let Some(noun) = view.noun_tag(next).filter(|_| view.kind(next) == Kind::Verb) {
            let tags = &mut scores.tags[next];
            (tags[0].0, tags[noun].0) = (tags[noun].0, tags[0].0);
        }
        prefer_arcs(scores, gapping, GAPPING);
    }
}
