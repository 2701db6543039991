//! Beam recovery (van Noord and Malouf 2005): the best derivations of each item, from the words up.
//!
//! # Invariants
//!
//! - A derivation's score is the sum of what a [`Judge`] gives its words, dependencies and rule applications.
//! - Items are visited after their daughters, so the derivations that an edge combines are final.
//! - What a derivation can still gain depends on its head words, so an item keeps a beam for each set of those,
//!   and only derivations with the same head words compete. With a beam of one, the result is exact for all
//!   features that see no more than words, dependencies and single rules.
//! - Without a guide an item has too many sets of head words for that, so all its derivations compete, as in the paper.
//! - Of two derivations that give the same dependencies only the better is kept, so a beam holds different trees.
//! - The combination of the `i`th and the `j`th best daughter has `i × j − 1` better ones, so it is tried only if
//!   `i × j` is within the beam.
//!
//! # An example
//!
//! In *she sees a man with binoculars*, the verb phrase is one item with two edges: *sees* with *a man with
//! binoculars*, and *sees a man* with *with binoculars*. Both have the head word *sees*, so they compete. They
//! differ in one dependency, which the judge scores. A beam of one keeps the better, and the sentence is built on
//! that alone; a beam of two keeps both readings.

use std::ops::Range;

use typed_arena::Arena;

use super::Derivation;
use crate::engine::chart::{Bindings, Budget, Chart, Dependency, Edge, ItemId, NodeRef, Source};
use crate::engine::grammar::{Effect, Grammar, Relaxation, RuleId, Symbol};
use crate::engine::lattice::Lattice;

/// What the top of a derivation looks like to the rule above it.
#[derive(Clone, Copy, Default)]
pub(crate) struct Top {
    /// The key of its rule or lexical type.
    pub name: u64,
    /// The first dependency that it completed.
    pub dependency: Option<Dependency>,
}

/// One rule application within a derivation.
pub(crate) struct Application<'a> {
    pub rule: RuleId,
    pub top: Top,
    /// The first daughter, and the last if there are several.
    pub first: Top,
    pub last: Option<Top>,
    /// Where the last daughter starts.
    pub seam: usize,
    pub notes: &'a [Symbol],
}

/// Scores the parts of a derivation. Its score is their sum.
pub(crate) trait Judge {
    fn word(&mut self, entry: usize, lexical_type: usize) -> f32;
    fn dependency(&mut self, dependency: Dependency) -> f32;
    fn rule(&mut self, application: &Application) -> f32;
    /// One that the grammar declares. Those of the lexicon are part of a word or a dependency.
    fn relaxation(&mut self, _: &Relaxation) -> f32 {
        0.0
    }
}

#[derive(Clone, Copy, Default)]
struct Scored {
    score: f32,
    bindings: Bindings,
    /// The sum of the hashes of its dependencies. Their order does not matter to a sum, so it is the same for
    /// derivations that give the same tree.
    signature: u64,
    top: Top,
}

struct Partial<'a> {
    scored: Scored,
    item: ItemId,
    edge: Edge,
    daughters: [Option<&'a Partial<'a>>; 2],
}

impl Partial<'_> {
    fn derivation(&self) -> Derivation {
        Derivation::unfold(self, |partial| (partial.item, partial.edge, partial.daughters))
    }
}

pub(crate) struct Recovery<'a, J> {
    grammar: &'a Grammar,
    chart: &'a Chart<'a>,
    pub judge: J,
    notes: Vec<Symbol>,
    /// If set, derivations that differ only in a tag are different parses.
    tags: Option<&'a Lattice<'a>>,
}

/// Hashes a number, so that different sets of numbers hardly ever have the same sum.
fn scatter(bits: u64) -> u64 {
    xxhash_rust::xxh3::xxh3_64(&bits.to_le_bytes())
}

impl<'a, J: Judge> Recovery<'a, J> {
    pub fn new(grammar: &'a Grammar, chart: &'a Chart, judge: J) -> Self {
        Self { grammar, chart, judge, notes: Vec::new(), tags: None }
    }

    /// Keeps parses apart that differ only in their tags, as training needs.
    pub fn telling_apart(self, lattice: &'a Lattice) -> Self {
        Self { tags: Some(lattice), ..self }
    }

    /// The best parses with different trees, best first, or `None` if time runs out.
    ///
    /// Each item keeps `beam` derivations for each of its sets of head words, since those decide what it
    /// can gain later. If no guide has chosen those sets, it keeps `beam` in all.
    pub fn best(&mut self, beam: usize, budget: &mut Budget) -> Option<Vec<(Derivation, f32)>> {
        self.best_of(&self.chart.forest.roots, beam, budget)
    }

    /// The same for the derivations of other items than the roots.
    pub fn best_of(
        &mut self,
        tops: &[ItemId],
        beam: usize,
        budget: &mut Budget,
    ) -> Option<Vec<(Derivation, f32)>> {
        let (forest, is_guided) = (&self.chart.forest, self.chart.is_guided());
        let arena = Arena::new();
        // Each with its rank among the derivations that have the same head words.
        let mut kept: Vec<(&Partial, usize)> = Vec::new();
        let mut ranges: Vec<Range<usize>> = vec![0..0; forest.item_count()];
        let mut found: Vec<Partial> = Vec::new();
        for item in forest.below(tops) {
            let is_wanted = |bindings: &Bindings| {
                !is_guided || self.chart.candidates(item).iter().any(|kept| kept.bindings == *bindings)
            };
            for edge in forest.edges(item) {
                if budget.is_late() {
                    return None;
                }
                let mut choices = edge.daughters().map(|daughter| &kept[ranges[daughter.index()].clone()]);
                let (lefts, rights) = (choices.next(), choices.next());
                for (left, left_rank) in options(lefts) {
                    for (right, _) in options(rights).filter(|(_, rank)| (left_rank + 1) * (rank + 1) <= beam)
                    {
                        let scored = self.extend(item, edge, [left, right].map(|it| it.map(|it| &it.scored)));
                        if is_wanted(&scored.bindings) && scored.score > f32::NEG_INFINITY {
                            found.push(Partial { scored, item, edge, daughters: [left, right] });
                        }
                    }
                }
            }
            found.sort_by(|a, b| b.scored.score.total_cmp(&a.scored.score));
            let first = kept.len();
            for partial in found.drain(..) {
                let rivals = kept[first..]
                    .iter()
                    .filter(|(rival, _)| rival.scored.bindings == partial.scored.bindings);
                let rank = if is_guided { rivals.clone().count() } else { kept.len() - first };
                if rank < beam
                    && !rivals.clone().any(|(rival, _)| rival.scored.signature == partial.scored.signature)
                {
                    kept.push((arena.alloc(partial), rank));
                }
            }
            ranges[item.index()] = first..kept.len();
        }

        let complete = tops.iter().flat_map(|&root| &kept[ranges[root.index()].clone()]);
        let mut parses: Vec<(&Partial, f32)> =
            complete.map(|&(parse, _)| (parse, self.finish(parse.item, &parse.scored))).collect();
        parses.sort_by(|a, b| b.1.total_cmp(&a.1));
        let mut seen = hashbrown::HashSet::new();
        let different = parses.into_iter().filter(|(parse, _)| seen.insert(parse.scored.signature));
        Some(different.take(beam).map(|(parse, score)| (parse.derivation(), score)).collect())
    }

    /// Shows the judge every part of one complete parse.
    pub fn score(&mut self, parse: &Derivation) -> f32 {
        let scored = parse.fold(|node, daughters: &[Scored]| {
            self.extend(node.item, node.edge, [daughters.first(), daughters.get(1)])
        });
        self.finish(parse.item, &scored)
    }

    fn finish(&mut self, root: ItemId, scored: &Scored) -> f32 {
        let head = self.chart.root_node(root, &scored.bindings);
        scored.score + head.map_or(0.0, |head| self.judge.dependency(Dependency::to_top(head)))
    }

    fn extend(&mut self, item: ItemId, edge: Edge, daughters: [Option<&Scored>; 2]) -> Scored {
        let item = self.chart.forest.item(item);
        let [mut left, right] = daughters.map(|daughter| daughter.copied().unwrap_or_default());
        let (mut score, mut signature) =
            (left.score + right.score, left.signature.wrapping_add(right.signature));
        let mut top = Top::default();
        let mut add = |judge: &mut J, dependency: Dependency| {
            score += judge.dependency(dependency);
            signature = signature.wrapping_add(scatter(dependency.bits()));
            top.dependency.get_or_insert(dependency);
        };
        if let Source::Word { .. } = edge.source {
            left.bindings = NodeRef::word_bindings(item.span().start);
            Dependency::within_unit(item.span().start, item.span().end)
                .for_each(|part| add(&mut self.judge, part));
        }
        self.notes.clear();
        let bindings =
            self.chart.cache.bind(edge.step, [&left.bindings, &right.bindings], |effect| match effect {
                Effect::Attach { mother, rel, daughter, .. } => {
                    add(&mut self.judge, Dependency::new(mother, rel, daughter))
                }
                Effect::Note(note) => self.notes.push(note),
                _ => {}
            });
        if self.chart.cache.step(edge.step).relaxed.is_some() {
            score += self.chart.cache.relaxations(edge.step).map(|it| self.judge.relaxation(it)).sum::<f32>();
        }
        match edge.source {
            Source::Word { entry, lexical_type } => {
                top.name = self.grammar.lexical_types[usize::from(lexical_type)].key;
                score += self.judge.word(entry as usize, lexical_type.into());
                if let Some(lattice) = self.tags {
                    signature = signature.wrapping_add(scatter(
                        lattice.entries[entry as usize].tag_key ^ item.span().start as u64,
                    ));
                }
                if !self.grammar.uses_tags {
                    // Without tags or dependencies, only the derivation tells readings apart.
                    signature = signature.wrapping_add(scatter(top.name ^ u64::from(entry)));
                }
            }
            Source::Rule { .. } if item.unfinished.is_some() => top = left.top,
            Source::Rule { rule, right: last, .. } => {
                top.name = self.grammar.rules[usize::from(rule)].key;
                let seam = last.map_or(0, |last| self.chart.forest.item(last).span().start);
                score += self.judge.rule(&Application {
                    rule,
                    top,
                    first: left.top,
                    last: last.map(|_| right.top),
                    seam,
                    notes: &self.notes,
                });
                if !self.grammar.uses_tags {
                    signature = scatter(signature ^ top.name ^ seam as u64);
                }
            }
        }
        Scored { score, bindings, signature, top }
    }
}

/// The derivations of a daughter with their ranks; one empty choice if there is no such daughter.
fn options<'p, 'a>(
    daughter: Option<&'p [(&'a Partial<'a>, usize)]>,
) -> impl Iterator<Item = (Option<&'a Partial<'a>>, usize)> + 'p {
    let present = daughter.into_iter().flatten().map(|&(partial, rank)| (Some(partial), rank));
    present.chain(daughter.is_none().then_some((None, 0)))
}
