//! Runs the examples and counter-examples that stand beside the rules.
//!
//! They are parsed with the lexicon alone, so that no tagger can talk an error away.

use crate::dutch::lexicon::Lexicon;
use crate::dutch::proposals::Proposals;
use crate::engine::chart::{Budget, Chart, ItemId, Search, Source};
use crate::engine::grammar::{Example, Grammar};
use crate::engine::lattice::Lattice;
use crate::engine::recovery::Derivation;

/// Builds every phrase that the lexicon's readings allow.
pub(super) fn parse_bottom_up<'a>(chart: &mut Chart, proposals: &Proposals<'a>) -> Lattice<'a> {
    let lattice = proposals.lattice(0.0);
    chart.parse(
        &Search { lattice: &lattice, guide: None, filter: None, bottom_up: true },
        &mut Budget::default(),
    );
    lattice
}

/// A message for each example that fails, with its file and line.
pub(crate) fn check_examples(grammar: &Grammar, lexicon: &Lexicon) -> Vec<String> {
    let mut chart = Chart::new(grammar);
    let failure = |example: &Example| {
        let fault = fault(grammar, lexicon, &mut chart, example)?;
        Some(format!("{}: \"{}\" {fault}", grammar.locate(example.place), example.text))
    };
    grammar.examples.iter().filter_map(failure).collect()
}

fn fault(grammar: &Grammar, lexicon: &Lexicon, chart: &mut Chart, example: &Example) -> Option<String> {
    let forms: Vec<&str> = example.text.split_whitespace().take(crate::base::sentence::MAX_TOKENS).collect();
    let proposals = Proposals::from_lexicon(grammar, &forms, lexicon);
    let lattice = parse_bottom_up(chart, &proposals);
    let content = lattice.content();
    let is_analysis = |&id: &ItemId| {
        let item = chart.forest.item(id);
        item.span() == content
            && item.unfinished.is_none()
            && grammar.is_complete(&chart.cache.category(item.category), example.types)
    };
    let analyses: Vec<ItemId> = chart.forest.order.iter().copied().filter(is_analysis).collect();
    let kind = grammar.type_name(example.types);
    if !example.grammatical {
        let derivation = Derivation::any(chart, *analyses.first()?).display(grammar, chart, &lattice, &forms);
        return Some(format!("should be rejected, but is analysed as {kind}:\n{}", derivation.trim_end()));
    }
    if analyses.is_empty() {
        return Some(format!("has no analysis as {kind}"));
    }
    let is_owner = |source: Source| {
        let name = match source {
            Source::Rule { rule, .. } => &grammar.rules[usize::from(rule)].name,
            Source::Word { lexical_type, .. } => &grammar.lexical_types[usize::from(lexical_type)].name,
        };
        name.split('(').next() == Some(&example.owner)
    };
    let uses_owner = chart
        .forest
        .below(&analyses)
        .into_iter()
        .flat_map(|item| chart.forest.edges(item))
        .any(|edge| is_owner(edge.source));
    (example.must_use_owner && !uses_owner).then(|| format!("has no analysis that uses `{}`", example.owner))
}
