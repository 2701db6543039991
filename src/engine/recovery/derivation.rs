//! One derivation out of the forest, with its splines and its picture.

use std::fmt::Write;

use crate::engine::chart::{Chart, Dependency, Edge, Guide, ItemId, Source};
use crate::engine::filter::{Context, Spline, StepName};
use crate::engine::grammar::{GoalId, Grammar};
use crate::engine::lattice::Lattice;

/// A tree of edges. A rule of more than two daughters takes several nodes, as it does in the forest.
///
/// It can be thousands of edges deep, so nothing walks it by recursion: see [`Self::unfold`] and [`Self::fold`].
#[derive(Clone, Debug)]
pub(crate) struct Derivation {
    pub item: ItemId,
    pub edge: Edge,
    pub daughters: Vec<Derivation>,
}

impl Drop for Derivation {
    fn drop(&mut self) {
        let mut below = std::mem::take(&mut self.daughters);
        while let Some(mut next) = below.pop() {
            below.append(&mut next.daughters);
        }
    }
}

impl Derivation {
    /// Builds a derivation from the top down. For a seed, `expand` gives its item, its edge, and the seeds of the
    /// edge's daughters.
    pub(super) fn unfold<S>(top: S, expand: impl Fn(S) -> (ItemId, Edge, [Option<S>; 2])) -> Self {
        let (mut open, mut edges) = (vec![top], Vec::new());
        while let Some(seed) = open.pop() {
            let (item, edge, daughters) = expand(seed);
            edges.push((item, edge));
            open.extend(daughters.into_iter().flatten());
        }
        // Backwards, each edge comes right after its daughters, from left to right.
        let mut built: Vec<Self> = Vec::new();
        for (item, edge) in edges.into_iter().rev() {
            let daughters = built.split_off(built.len() - edge.daughters().count());
            built.push(Self { item, edge, daughters });
        }
        built.swap_remove(0)
    }

    /// Works out a value from the words up and from left to right: `combine` gets each node with the values of
    /// its daughters.
    pub(super) fn fold<T>(&self, mut combine: impl FnMut(&Self, &[T]) -> T) -> T {
        let (mut open, mut nodes) = (vec![self], Vec::new());
        while let Some(node) = open.pop() {
            nodes.push(node);
            open.extend(&node.daughters);
        }
        let mut values = Vec::new();
        for node in nodes.into_iter().rev() {
            let first = values.len() - node.daughters.len();
            let value = combine(node, &values[first..]);
            values.truncate(first);
            values.push(value);
        }
        values.swap_remove(0)
    }

    /// The best derivation of an item's candidate, by the guide's scores alone.
    pub fn of_candidate(chart: &Chart, item: ItemId, candidate: usize) -> Self {
        Self::unfold((item, candidate), |(item, candidate)| {
            let candidate = &chart.candidates(item)[candidate];
            let mut daughters = candidate.edge.daughters().zip(candidate.daughters.map(usize::from));
            (item, candidate.edge, [daughters.next(), daughters.next()])
        })
    }

    /// One of an item's derivations.
    pub fn any(chart: &Chart, item: ItemId) -> Self {
        Self::unfold(item, |item| {
            let edge = chart.forest.edges(item).last().unwrap_or_default();
            let mut daughters = edge.daughters();
            (item, edge, [daughters.next(), daughters.next()])
        })
    }

    /// The spanning parse that the guide scores highest, with that score.
    pub fn best_by_guide(chart: &Chart, guide: &Guide) -> Option<(Self, f32)> {
        let mut best: Option<(ItemId, usize, f32)> = None;
        for &root in &chart.forest.roots {
            for (index, candidate) in chart.candidates(root).iter().enumerate() {
                let head = chart.root_node(root, &candidate.bindings);
                let score = candidate.score + head.map_or(0.0, |head| guide.gain(Dependency::to_top(head)));
                if best.is_none_or(|(.., highest)| score > highest) {
                    best = Some((root, index, score));
                }
            }
        }
        best.map(|(root, index, score)| (Self::of_candidate(chart, root, index), score))
    }

    /// How many of the grammar's relaxations it uses, and how many of its words the lexicon does not license.
    pub fn count_relaxations(&self, chart: &Chart, lattice: &Lattice) -> (usize, usize) {
        self.fold(|node, below: &[(usize, usize)]| {
            let is_relaxed = matches!(node.edge.source, Source::Word { entry, .. }
                if lattice.entries[entry as usize].relaxation.is_some());
            let own = (chart.cache.relaxations(node.edge.step).count(), usize::from(is_relaxed));
            below.iter().fold(own, |(rules, words), more| (rules + more.0, words + more.1))
        })
    }

    /// The daughters of the rule, however many it has.
    fn rule_daughters(&self, chart: &Chart) -> Vec<&Self> {
        match &self.daughters[..] {
            [first, last] if chart.forest.item(first.item).unfinished.is_some() => {
                [first.rule_daughters(chart), vec![last]].concat()
            }
            daughters => daughters.iter().collect(),
        }
    }

    /// The splines of a spanning derivation, in the order of their words.
    pub fn splines(&self, grammar: &Grammar, chart: &Chart, lattice: &Lattice) -> Vec<Spline> {
        let ahead = |node: &Self| Context::ahead(lattice.class_at(chart.forest.item(node.item).span().end));
        let (mut splines, mut open): (_, Vec<(&Self, GoalId, Context)>) =
            (Vec::new(), vec![(self, GoalId::START, Context::TOP)]);
        while let Some((mut node, goal, context)) = open.pop() {
            let mut steps = vec![(StepName::Finish, context)];
            let (entry, lexical_type) = loop {
                match node.edge.source {
                    Source::Word { entry, lexical_type } => {
                        break (&lattice.entries[entry as usize], lexical_type);
                    }
                    Source::Rule { rule: id, .. } => {
                        let (rule, daughters) = (&grammar.rules[usize::from(id)], node.rule_daughters(chart));
                        let sought =
                            |at: usize| (daughters[at], rule.daughters[at].goal, Context::daughter(rule, at));
                        open.extend((1..daughters.len()).rev().map(sought));
                        node = daughters[0];
                        steps.push((StepName::Rule(id), ahead(node)));
                    }
                }
            };
            steps.push((StepName::Word { lexical_type, frame: entry.frame_key }, ahead(node)));
            steps.reverse();
            splines.push(Spline { goal, steps, frame: entry.frame.to_owned() });
        }
        splines
    }

    /// One line for each rule and word, indented by depth.
    pub fn display(&self, grammar: &Grammar, chart: &Chart, lattice: &Lattice, forms: &[&str]) -> String {
        let mut text = String::new();
        let mut open = vec![(self, 0)];
        while let Some((node, depth)) = open.pop() {
            let indent = "  ".repeat(depth);
            let of_word = if let Source::Word { entry, .. } = node.edge.source {
                lattice.entries[entry as usize].relaxation
            } else {
                None
            };
            let relaxations = of_word.into_iter().chain(chart.cache.relaxations(node.edge.step));
            let relaxed: String = relaxations.flat_map(|it| [" [relaxing ", &it.name, "]"]).collect();
            _ = match node.edge.source {
                Source::Rule { rule, .. } => {
                    writeln!(text, "{indent}{}{relaxed}", grammar.rules[usize::from(rule)].name)
                }
                Source::Word { entry, lexical_type } => {
                    let entry = &lattice.entries[entry as usize];
                    let name = &grammar.lexical_types[usize::from(lexical_type)].name;
                    let frame =
                        if entry.frame.is_empty() { String::new() } else { format!("({})", entry.frame) };
                    writeln!(text, "{indent}{name}{frame}{relaxed}  {}", forms[entry.span.clone()].join(" "))
                }
            };
            open.extend(node.rule_daughters(chart).into_iter().rev().map(|daughter| (daughter, depth + 1)));
        }
        text
    }
}
