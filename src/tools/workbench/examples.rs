//! Runs the examples and counter-examples that stand beside the rules.
//!
//! That an example has an analysis with its rule is checked with the lexicon alone, so that it does not depend on
//! what the tagger prefers. Its tree, and every counter-example, go through the parser as users run it.

use std::collections::BTreeSet;

use super::pattern::Pattern;
use crate::base::sentence::MAX_TOKENS;
use crate::dutch::proposals::Proposals;
use crate::dutch::valency::Property;
use crate::engine::chart::{Budget, Chart, Edge, Search, Source};
use crate::engine::grammar::{Example, Grammar};
use crate::engine::lattice::{Lattice, Level};
use crate::engine::recovery::Derivation;
use crate::formats::output::Format;
use crate::parser::{Parser, Worker};

/// Builds every phrase that the lexicon's readings allow.
pub(super) fn parse_bottom_up<'a>(chart: &mut Chart, proposals: &Proposals<'a>) -> Lattice<'a> {
    let lattice = proposals.lattice(0.0);
    chart.parse(
        &Search { lattice: &lattice, guide: None, filter: None, bottom_up: true },
        &mut Budget::default(),
    );
    lattice
}

/// A message for each example that fails, with its file and line. The parser's grammar is compiled from source.
pub(crate) fn check_examples<'p>(parser: &'p Parser) -> Vec<String> {
    let (grammar, mut worker) = (&parser.grammar, parser.worker());
    let failure = |example: &'p Example| {
        let forms: Vec<&str> = example.text.split_whitespace().take(MAX_TOKENS).collect();
        let mut trial = Trial { worker: &mut worker, grammar, example, forms };
        let fault = trial.run().err()?;
        Some(format!("{}: \"{}\" {fault}", grammar.locate(example.place), example.text))
    };
    grammar.examples.iter().filter_map(failure).collect()
}

/// A message for each property that the grammar asks for and that no word can have.
pub(crate) fn unknown_properties(grammar: &Grammar) -> Vec<String> {
    let asked = grammar.word_lists.conditions().iter().map(|(condition, _)| &condition.property);
    let unknown = asked.filter(|name| Property::named(name).is_none());
    unknown
        .map(|name| format!("the lexicon has no property `{name}`; it has {}", Property::names()))
        .collect()
}

/// The rules none of whose examples states a tree.
pub(crate) fn rules_without_tree(grammar: &Grammar) -> BTreeSet<&str> {
    let has_tree = |rule: &&str| grammar.examples.iter().any(|it| it.owner == *rule && it.tree.is_some());
    grammar.rules.iter().map(|rule| schema_of(&rule.name)).filter(|rule| !has_tree(rule)).collect()
}

/// `topic` for the rule `topic(np)`.
fn schema_of(name: &str) -> &str {
    name.split('(').next().unwrap_or(name)
}

struct Trial<'t, 'p> {
    worker: &'t mut Worker<'p>,
    grammar: &'p Grammar,
    example: &'p Example,
    forms: Vec<&'p str>,
}

impl<'p> Trial<'_, 'p> {
    fn run(&mut self) -> Result<(), String> {
        if self.forms.is_empty() {
            return if self.example.grammatical { Err("has no words".into()) } else { Ok(()) };
        }
        if !self.example.grammatical {
            return self.must_be_rejected();
        }
        self.must_be_analysed()?;
        self.example.tree.as_deref().map_or(Ok(()), |pattern| self.must_have_tree(pattern))
    }

    fn kind(&self) -> String {
        self.grammar.type_name(self.example.types)
    }

    /// Leaves the analyses as the roots of the forest. Of relaxations, only the grammar's own count here.
    fn analyse_by_lexicon(&mut self, level: Level) -> Lattice<'p> {
        let proposals = Proposals::from_lexicon(self.grammar, &self.forms, &self.worker.parser.lexicon);
        let lattice = Lattice { level, ..proposals.lattice(0.0) };
        let search = Search { lattice: &lattice, guide: None, filter: None, bottom_up: true };
        self.worker.chart.parse(&search, &mut Budget::default());
        self.worker.chart.choose_roots(self.example.types, &lattice);
        lattice
    }

    fn must_be_rejected(&mut self) -> Result<(), String> {
        // A grammar without relaxations was written for a tagger that may give any word any tag.
        let derivation = if self.grammar.relaxations.is_empty() {
            let lattice = self.analyse_by_lexicon(Level::Strict);
            let chart = &self.worker.chart;
            let display =
                |&root| Derivation::any(chart, root).display(self.grammar, chart, &lattice, &self.forms);
            chart.forest.roots.first().map(display)
        } else {
            self.worker.level = Level::Strict;
            self.worker.phrase_tree(&self.forms, self.example.types).map(|reading| reading.derivation)
        };
        derivation.map_or(Ok(()), |derivation| {
            Err(format!("should be rejected, but is analysed as {}:\n{}", self.kind(), derivation.trim_end()))
        })
    }

    fn must_be_analysed(&mut self) -> Result<(), String> {
        let Example { owner, relaxing, must_use_owner, .. } = self.example;
        self.analyse_by_lexicon(if relaxing.is_some() { Level::Relaxed } else { Level::Strict });
        let (grammar, chart) = (self.grammar, &self.worker.chart);
        let strictly = if relaxing.is_some() || grammar.relaxations.is_empty() { "" } else { "strict " };
        if chart.forest.roots.is_empty() {
            return Err(format!("has no {strictly}analysis as {}", self.kind()));
        }
        let items = chart.forest.below(&chart.forest.roots);
        let edges = || items.iter().flat_map(|&item| chart.forest.edges(item));
        let is_owner = |edge: Edge| match edge.source {
            Source::Rule { rule, .. } => schema_of(&grammar.rules[usize::from(rule)].name) == owner,
            Source::Word { lexical_type, .. } => {
                grammar.lexical_types[usize::from(lexical_type)].name == *owner
            }
        };
        if *must_use_owner && !edges().any(is_owner) {
            return Err(format!("has no {strictly}analysis that uses `{owner}`"));
        }
        let is_used = |name: &&String| {
            edges().flat_map(|edge| chart.cache.relaxations(edge.step)).any(|it| it.name == **name)
        };
        relaxing
            .iter()
            .find(|name| !is_used(name))
            .map_or(Ok(()), |name| Err(format!("has no analysis that relaxes `{name}`")))
    }

    fn must_have_tree(&mut self, text: &str) -> Result<(), String> {
        let pattern = Pattern::read(text).map_err(|fault| format!("has a faulty tree: {fault}"))?;
        self.worker.level = Level::Relaxed;
        let reading = self.worker.phrase_tree(&self.forms, self.example.types);
        let tree = reading.ok_or_else(|| format!("is not found as {} by the parser", self.kind()))?.tree;
        if pattern.occurs_in(&tree) {
            return Ok(());
        }
        Err(format!("should have the tree {text}, but has {}", Format::Brackets.render(&tree).trim()))
    }
}
