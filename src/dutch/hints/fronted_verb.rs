//! A fronted infinitive: *slapen zal hij niet kunnen*. The network takes it for a noun, and so for the object or the
//! predicate of the verb that governs it.

use std::ops::Range;

use super::{View, number_of, offer_arc, offer_class, prefer_arcs};
use crate::network::{Arc, Network, Scores};

/// The verbs that take a bare infinitive far more often than a verb that is used as a noun.
const GOVERNORS: [&str; 8] = ["kunnen", "willen", "moeten", "mogen", "zullen", "gaan", "komen", "blijven"];
/// These take one that stands in for a participle: *gaan zwemmen is hij*.
const AUXILIARIES: [&str; 2] = ["hebben", "zijn"];
/// What the network makes of such an infinitive.
const ROLES: [&str; 4] = ["hd/obj1", "hd/predc", "hd/su", "hd/vc"];
/// The tags before which the verbs of a main clause have all been seen.
const CLAUSE_ENDS: [&str; 3] = ["LET", "VG", "WW(pv"];
/// The share of each infinitive's probability that it gets as a verbal complement.
const VERBAL: f32 = 0.85;

struct Fronting {
    /// They stand right before the finite verb.
    infinitives: Range<usize>,
    /// The finite verb and the infinitives after it, each of which governs the next.
    cluster: Vec<usize>,
}

impl View<'_> {
    fn has_lemma(&self, position: usize, lemmas: &[&str]) -> bool {
        self.scores.lemmas.get(position).is_some_and(|lemma| lemmas.contains(&lemma.as_str()))
    }

    /// The infinitives before the first finite verb, if they can be the complement of the last verb of its clause.
    fn fronting(&self) -> Option<Fronting> {
        let (length, is_infinitive) =
            (self.scores.tags.len(), |at: &usize| self.tag(*at).starts_with("WW(inf"));
        let finite = (0..length).find(|&at| self.tag(at).starts_with("WW(pv"))?;
        let first = (0..finite).rev().take_while(is_infinitive).last()?;
        let has_own_subject = usize::from(self.likely_dependent(finite, "hd/su")?.dependent) > finite;
        let depends_on_verb = |arc: &Arc| {
            ROLES.contains(&self.label(arc)) && arc.head.is_some_and(|it| usize::from(it) >= finite)
        };
        let is_noun =
            self.likely_dependent(first, "hd/det").is_some() || !depends_on_verb(self.best_head(first)?);
        let clause =
            (finite + 1..length).take_while(|&at| !CLAUSE_ENDS.iter().any(|it| self.tag(at).starts_with(it)));
        let lower: Vec<usize> = clause.filter(|&at| self.tag(at).starts_with("WW")).collect();
        let governor = lower.last().copied().unwrap_or(finite);
        let replaces_participle = first + 1 < finite && self.has_lemma(first, &GOVERNORS);
        let governs = self.has_lemma(governor, &GOVERNORS)
            || (replaces_participle && self.has_lemma(governor, &AUXILIARIES));
        // A participle governs no infinitive, so *lezen heeft hij nooit gekund* does have an object.
        (has_own_subject && !is_noun && governs && lower.iter().all(is_infinitive))
            .then(|| Fronting { infinitives: first..finite, cluster: [vec![finite], lower].concat() })
    }

    /// The subject of the finite verb is that of all verbs. The grammar gives the modifiers to the finite one.
    fn shared_arcs(&self, Fronting { infinitives, cluster }: &Fronting) -> Vec<Arc> {
        let (finite, lower) = (cluster[0], &cluster[1..]);
        let headed = |arc: Arc, head: usize| Arc { head: Some(head as u16), ..arc };
        let subject = self.likely_dependent(finite, "hd/su");
        let subjects =
            infinitives.clone().chain(lower.iter().copied()).filter_map(|verb| Some(headed(subject?, verb)));
        let is_lower_modifier = |arc: &&Arc| {
            self.label(arc) == "hd/mod" && arc.head.is_some_and(|head| lower.contains(&head.into()))
        };
        subjects
            .chain(self.scores.arcs.iter().filter(is_lower_modifier).map(|&arc| headed(arc, finite)))
            .collect()
    }
}

pub(super) fn follow_fronted_verb(scores: &mut Scores, network: &Network) {
    let view = View { scores, network };
    if let Some(fronting) = view.fronting()
        && let Some(label) = number_of(network.labels(), "hd/vc")
        && let Some(tag) = number_of(network.tags(), "WW(inf,vrij,zonder)")
        && let Some(frame) = number_of(network.frames(), "vc:inf")
    {
        view.shared_arcs(&fronting).into_iter().for_each(|arc| offer_arc(scores, arc));
        let Fronting { infinitives, cluster } = fronting;
        let complements = cluster[1..].iter().chain([&infinitives.start]);
        let arc = |(&head, &dependent): (&usize, &usize)| Arc {
            head: Some(head as u16),
            dependent: dependent as u16,
            label,
            probability: VERBAL,
        };
        prefer_arcs(scores, cluster.iter().zip(complements).map(arc).collect(), VERBAL);
        cluster.iter().for_each(|&verb| offer_class(&mut scores.frames[verb], frame, 1.0));
        infinitives.for_each(|verb| offer_class(&mut scores.tags[verb], tag, 1.0));
    }
}
