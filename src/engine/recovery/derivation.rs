//! One derivation out of the forest, with its splines and its picture.

use std::fmt::Write;

use crate::dutch::proposals::Word;
use crate::engine::chart::{Chart, Dependency, Edge, Guide, ItemId, Source};
use crate::engine::filter::{Context, Spline, StepName};
use crate::engine::grammar::{GoalId, Grammar};
use crate::engine::lattice::Lattice;

/// A tree of edges. A rule of more than two daughters takes several nodes, as it does in the forest.
#[derive(Clone, Debug)]
pub(crate) struct Derivation {
    pub item: ItemId,
    pub edge: Edge,
    pub daughters: Vec<Derivation>,
}

impl Derivation {
    /// The best derivation of an item's candidate, by the guide's scores alone.
    pub fn of_candidate(chart: &Chart, item: ItemId, candidate: usize) -> Self {
        let candidate = &chart.candidates(item)[candidate];
        let daughters = candidate.edge.daughters().zip(candidate.daughters);
        let daughters =
            daughters.map(|(item, candidate)| Self::of_candidate(chart, item, candidate.into())).collect();
        Self { item, edge: candidate.edge, daughters }
    }

    /// One of an item's derivations.
    pub fn any(chart: &Chart, item: ItemId) -> Self {
        let edge = chart.forest.edges(item).last().unwrap_or_default();
        Self { item, edge, daughters: edge.daughters().map(|daughter| Self::any(chart, daughter)).collect() }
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
            (Vec::new(), vec![(self, 0, Context::TOP)]);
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
    pub fn display(&self, grammar: &Grammar, chart: &Chart, lattice: &Lattice, words: &[Word]) -> String {
        let mut text = String::new();
        let mut open = vec![(self, 0)];
        while let Some((node, depth)) = open.pop() {
            let indent = "  ".repeat(depth);
            _ = match node.edge.source {
                Source::Rule { rule, .. } => {
                    writeln!(text, "{indent}{}", grammar.rules[usize::from(rule)].name)
                }
                Source::Word { entry, lexical_type } => {
                    let entry = &lattice.entries[entry as usize];
                    let name = &grammar.lexical_types[usize::from(lexical_type)].name;
                    let forms: Vec<&str> = words[entry.span.clone()].iter().map(|word| word.form).collect();
                    let frame =
                        if entry.frame.is_empty() { String::new() } else { format!("({})", entry.frame) };
                    writeln!(text, "{indent}{name}{frame}  {}", forms.join(" "))
                }
            };
            open.extend(node.rule_daughters(chart).into_iter().rev().map(|daughter| (daughter, depth + 1)));
        }
        text
    }
}
