//! What is expected of a sentence's dependencies, and how far a phrase falls short of that.
//!
//! A guide gives each dependency a *gain*: positive if it is expected, negative if not. It comes from the network,
//! or in guided parsing from the gold tree. The *regret* of a phrase is the least that any parse with it loses
//! against a parse with just the expected dependencies. The chart drops phrases whose regret is past a limit.
//!
//! # Invariants
//!
//! - regret = at stake − score − prospect. *At stake* is the expected gain of all dependencies that involve a word
//!   of the phrase. The *score* is the gain of the dependencies that it has made, with the scores of its words'
//!   readings. The *prospect* is the most that its open nodes can still gain from words outside it.
//! - A phrase that has made just the expected dependencies, and leaves the others possible, has no regret, however
//!   long it is. So one limit serves all spans.
//! - The likeliest head of a word never has a negative gain, since every word needs one.
//! - The lists of a word are sorted by gain, best first, so that a search through them can stop early.
//!
//! # An example
//!
//! In *she sees a man with binoculars*, say that *with* depends on *sees* with a gain of 2, and on *man* with a
//! gain of −2. The phrase *with binoculars* has those 2 at stake. Its head is still open to *sees*, so they are in
//! its prospect, and its regret is 0. The phrase *a man with binoculars* has scored −2 for that dependency, and
//! *with* is no longer open. Its regret is 4: a first pass that allows 2 drops it, and a wider one keeps it.

use std::ops::Range;

use serde::{Deserialize, Serialize};

use super::categories::Summary;
use super::nodes::{Bindings, Dependency, NodeRef};
use crate::base::tree::{Tree, Triple, names};
use crate::engine::grammar::{Grammar, Need, Relations, Symbol, Want};

/// The gain of a dependency that the guide does not list.
const UNLISTED: f32 = -8.0;
/// The gain of a certain dependency.
pub(crate) const CERTAIN: f32 = 5.0;
/// The most heads between a fronted phrase and the word that it belongs to.
const DEEPEST_EXTRACTION: usize = 4;
/// Fronted dependents are rare, so the search looks only for those that cost at most this.
const FRONTED_COST: f32 = 2.0;

/// The probability of a dependent's other relation, where further readings are sought.
const EXCHANGED: f32 = 0.4;
/// Keeps the log odds of a probability finite.
const LEAST_DOUBT: f32 = 1e-6;

/// A labelled dependency, with the probability that it is in the tree. A word may have several heads.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Arc {
    /// `None` is the top node.
    pub head: Option<u16>,
    pub dependent: u16,
    /// A position in the list that [`Labels`] was made from.
    pub label: u16,
    pub probability: f32,
}

/// A dependency that the guide lists.
#[derive(Clone, Copy)]
pub(crate) struct Expectation {
    pub dependency: Dependency,
    pub probability: f32,
    pub gain: f32,
}

/// An expectation as one of its two words sees it.
#[derive(Clone, Copy)]
pub(super) struct Link {
    pub other: u16,
    pub rel: Symbol,
    governs: bool,
    /// Whether a word between the two probably belongs to neither.
    pub is_distant: bool,
    /// Whether the dependent probably heads the clause that holds its head, as a question word does.
    is_fronted: bool,
    gain: f32,
    /// The regret of using it, on the assumption that it replaces the dependent's likeliest head.
    cost: f32,
}

/// The relation pairs of the network, such as `hd/su`, in a grammar's symbols.
pub(crate) struct Labels(Vec<Option<(Symbol, Symbol)>>);

impl Labels {
    pub fn new(grammar: &Grammar, labels: &[String]) -> Self {
        let pair = |label: &String| label.split_once('/').and_then(|(head, rel)| symbols(grammar, head, rel));
        Self(labels.iter().map(pair).collect())
    }
}

fn symbols(grammar: &Grammar, head_rel: &str, rel: &str) -> Option<(Symbol, Symbol)> {
    let symbol = |name: &str| match name {
        names::UNDER_TOP => Some(NodeRef::ROOT),
        names::IN_UNIT => Some(NodeRef::UNIT),
        _ => grammar.names.relation(name),
    };
    symbol(head_rel).zip(symbol(rel))
}

fn dependency(head: Option<usize>, (head_rel, rel): (Symbol, Symbol), dependent: usize) -> Dependency {
    let head = head.map_or(NodeRef::TOP, |head| NodeRef::word(head).heading(head_rel));
    Dependency::new(head, rel, NodeRef::word(dependent))
}

/// Whether a word between the two has its likeliest head outside them.
fn is_distant(head: usize, dependent: usize, heads: &[Option<usize>]) -> bool {
    let between = dependent.min(head)..=dependent.max(head);
    heads[*between.start()..*between.end()].iter().skip(1).flatten().any(|other| !between.contains(other))
}

/// Whether the likeliest heads lead from `head`, through at least one other word, to its earlier `dependent`.
fn is_fronted(head: usize, dependent: usize, heads: &[Option<usize>]) -> bool {
    let above = std::iter::successors(heads[head], |&word| *heads.get(word)?);
    dependent < head && above.take(DEEPEST_EXTRACTION).skip(1).any(|word| word == dependent)
}

pub(crate) struct Guide {
    /// By dependent, best first.
    incoming: Vec<Vec<Expectation>>,
    /// By word, best first.
    links: Vec<Vec<Link>>,
    /// By head: a bit for the relation of each fronted dependent.
    fronted: Vec<Relations>,
    unlisted: f32,
}

impl Guide {
    /// Gains are log odds. Words in `punctuation` go under the top node whatever the parse, so that is not expected of them.
    pub fn from_arcs(arcs: &[Arc], labels: &Labels, punctuation: &[bool]) -> Self {
        let mut incoming = vec![Vec::new(); punctuation.len()];
        for arc in arcs {
            if let Some(label) = labels.0[usize::from(arc.label)] {
                let dependency = dependency(arc.head.map(usize::from), label, arc.dependent.into());
                let probability = arc.probability.clamp(LEAST_DOUBT, 1.0 - LEAST_DOUBT);
                let gain = (probability / (1.0 - probability)).ln().clamp(UNLISTED, CERTAIN);
                incoming[usize::from(arc.dependent)].push(Expectation { dependency, probability, gain });
            }
        }
        for expectations in &mut incoming {
            // Every word needs a head, so its likeliest one costs nothing, however unlikely.
            let best = expectations.iter().map(|each| each.gain).fold(UNLISTED, f32::max);
            expectations.iter_mut().for_each(|each| each.gain -= best.min(0.0));
        }
        Self::new(incoming, punctuation, UNLISTED)
    }

    /// Expects nothing, for a grammar that the network does not know.
    pub fn neutral(length: usize) -> Self {
        Self::new(vec![Vec::new(); length], &vec![false; length], 0.0)
    }

    pub fn from_tree(gold: &Tree, grammar: &Grammar, punctuation: &[bool]) -> Self {
        let mut incoming = vec![Vec::new(); punctuation.len()];
        for triple in gold.triples() {
            if let Some(label) = symbols(grammar, triple.head_rel, triple.rel) {
                let dependency = dependency(triple.head, label, triple.dependent);
                incoming[triple.dependent].push(Expectation { dependency, probability: 1.0, gain: CERTAIN });
            }
        }
        Self::new(incoming, punctuation, -CERTAIN / 2.0)
    }

    fn new(mut incoming: Vec<Vec<Expectation>>, punctuation: &[bool], unlisted: f32) -> Self {
        for (expectations, &is_punctuation) in incoming.iter_mut().zip(punctuation) {
            expectations.retain(|each| !(is_punctuation && each.dependency.head == NodeRef::TOP));
            expectations.sort_by(|a, b| b.gain.total_cmp(&a.gain));
        }
        let likeliest_head = |word: usize| {
            incoming[word].first().filter(|_| !punctuation[word]).map(|best| best.dependency.head.position())
        };
        let heads: Vec<Option<usize>> = (0..incoming.len()).map(likeliest_head).collect();
        let (mut links, mut fronted) = (vec![Vec::new(); incoming.len()], vec![0; incoming.len()]);
        for (word, expectations) in incoming.iter().enumerate() {
            for &Expectation { dependency: Dependency { head, rel, dependent }, gain, .. } in expectations {
                let (other, has_head) = (head.position(), head != NodeRef::TOP);
                let cost = if gain >= 0.0 { 0.0 } else { expectations[0].gain.max(0.0) - gain };
                let link = Link {
                    other: other as u16,
                    rel,
                    governs: false,
                    is_distant: has_head && is_distant(other, word, &heads),
                    is_fronted: has_head && cost <= FRONTED_COST && is_fronted(other, word, &heads),
                    gain,
                    cost,
                };
                links[word].push(link);
                if has_head && other != word {
                    links[other].push(Link { other: dependent, governs: true, ..link });
                }
                if link.is_fronted {
                    fronted[other] |= 1 << rel;
                }
            }
        }
        links.iter_mut().for_each(|links| links.sort_by(|a: &Link, b| b.gain.total_cmp(&a.gain)));
        Self { incoming, links, fronted, unlisted }
    }

    /// Makes the words of a span one unit, tied by `within`: its first word takes over the links of the others.
    pub fn insist_on(&mut self, unit: &Range<usize>, within: impl Iterator<Item = Dependency>) {
        let moved = |position: usize| if unit.contains(&position) { unit.start } else { position };
        let mut incoming = vec![Vec::new(); self.incoming.len()];
        for mut expectation in self.incoming.iter().flatten().copied() {
            let Dependency { head, rel, dependent } = expectation.dependency;
            let head = (head != NodeRef::TOP).then(|| moved(head.position()));
            let dependent = moved(dependent.into());
            expectation.dependency =
                dependency(head, (expectation.dependency.head.head_rel(), rel), dependent);
            if head != Some(dependent) {
                incoming[dependent].push(expectation);
            }
        }
        for dependency in within {
            incoming[usize::from(dependency.dependent)].push(Expectation {
                dependency,
                probability: 1.0,
                gain: CERTAIN,
            });
        }
        *self = Self::new(incoming, &vec![false; self.incoming.len()], self.unlisted);
    }

    /// The same, but in doubt about which is which where a head expects a dependent with each of two relations.
    pub fn with_exchange(&self, relations: [Symbol; 2], punctuation: &[bool]) -> Self {
        let mut incoming = self.incoming.clone();
        let is_likely = |it: &&Expectation| it.gain >= 0.0 && relations.contains(&it.dependency.rel);
        let likely: Vec<Dependency> =
            self.incoming.iter().flatten().filter(is_likely).map(|it| it.dependency).collect();
        for &dependency in &likely {
            let rel = relations[usize::from(dependency.rel == relations[0])];
            if likely.iter().any(|other| other.head == dependency.head && other.rel == rel) {
                let (exchanged, heads) =
                    (Dependency { rel, ..dependency }, &mut incoming[usize::from(dependency.dependent)]);
                heads.retain(|it| it.dependency != dependency && it.dependency != exchanged);
                heads.push(Expectation { dependency, probability: 1.0 - EXCHANGED, gain: 0.0 });
                heads.push(Expectation {
                    dependency: exchanged,
                    probability: EXCHANGED,
                    gain: EXCHANGED.ln(),
                });
            }
        }
        Self::new(incoming, punctuation, self.unlisted)
    }

    pub fn expectation(&self, dependency: Dependency) -> Option<&Expectation> {
        self.incoming[usize::from(dependency.dependent)].iter().find(|each| each.dependency == dependency)
    }

    /// 0 for a triple that it does not list.
    pub fn probability(&self, grammar: &Grammar, triple: &Triple) -> f32 {
        let label = symbols(grammar, triple.head_rel, triple.rel);
        let listed =
            label.and_then(|label| self.expectation(dependency(triple.head, label, triple.dependent)));
        listed.map_or(0.0, |expectation| expectation.probability)
    }

    /// The listed heads of a word, best first.
    pub fn heads_of(&self, word: usize) -> &[Expectation] {
        &self.incoming[word]
    }

    /// The mean probability of the words' likeliest heads; `None` if it lists none.
    pub fn certainty(&self) -> Option<f32> {
        // Punctuation has lost its likeliest head, the top node, and so has none with a gain.
        let likeliest = || self.incoming.iter().filter_map(|heads| heads.first()).filter(|it| it.gain >= 0.0);
        let count = likeliest().count();
        (count > 0).then(|| likeliest().map(|head| head.probability).sum::<f32>() / count as f32)
    }

    pub fn unlisted(&self) -> f32 {
        self.unlisted
    }

    pub fn gain(&self, dependency: Dependency) -> f32 {
        self.expectation(dependency).map_or(self.unlisted, |expectation| expectation.gain)
    }

    /// The links from a word to words from `end` on that cost at most `slack`.
    pub(super) fn links_onward(&self, word: usize, end: usize, slack: f32) -> impl Iterator<Item = &Link> {
        let affordable = self.links[word]
            .iter()
            .take_while(move |link| -link.gain <= slack)
            .filter(move |link| link.cost <= slack);
        affordable.filter(move |link| (end..self.links.len()).contains(&link.other.into()))
    }

    /// The relations of a word's fronted dependents.
    pub(super) fn fronted(&self, word: usize) -> Relations {
        self.fronted[word]
    }

    /// The expected gain between a word and the words outside a span.
    pub(super) fn outward_gain(&self, word: usize, span: &Range<usize>) -> f32 {
        let expected = self.links[word].iter().take_while(|link| link.gain > 0.0);
        expected.filter(|link| !span.contains(&link.other.into())).map(|link| link.gain).sum()
    }

    /// The most that the nodes of a phrase can still gain from words outside it.
    pub(super) fn prospect(
        &self,
        summary: &Summary,
        wants: &[Want],
        bindings: &Bindings,
        span: &Range<usize>,
    ) -> f32 {
        let open = &bindings[..usize::from(summary.open)];
        let is_among = |nodes: &[NodeRef], word: usize| nodes.iter().any(|node| node.position() == word);
        let mut prospect = 0.0;
        for (slot, node) in open.iter().enumerate() {
            if !is_among(&open[..slot], node.position()) {
                prospect += self.outward_gain(node.position(), span);
            }
        }
        for want in wants {
            let word = bindings[usize::from(want.slot)].position();
            let gain = self.best_for(want, word, span);
            // What an open word may gain is counted above, and an optional dependency need not cost anything.
            if (gain > 0.0 && !is_among(open, word)) || (gain < 0.0 && want.need != Need::Optional) {
                prospect += gain;
            }
        }
        prospect
    }

    fn best_for(&self, want: &Want, word: usize, span: &Range<usize>) -> f32 {
        let fits = |link: &&Link| {
            link.rel == want.rel
                && (link.is_distant || link.is_fronted || want.need != Need::Distant)
                && link.governs == want.governs
                && !span.contains(&link.other.into())
        };
        self.links[word].iter().find(fits).map_or(self.unlisted, |link| link.gain)
    }
}
