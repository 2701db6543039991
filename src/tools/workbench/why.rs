//! Shows how far the grammar gets with a sentence, and where a rule fails.

use std::collections::BTreeSet;
use std::ops::Range;

use super::examples::parse_bottom_up;
use crate::dutch::proposals::Proposals;
use crate::engine::chart::{Chart, ItemId, Source};
use crate::engine::grammar::{Grammar, Rule};
use crate::formats::output::put;
use crate::{Error, Result};

/// How many phrases and failures are shown.
const SHOWN: usize = 12;
/// Bounds the combinations of daughters that are tried for a rule.
const MAX_TRIES: usize = 200_000;

struct Inquiry<'a> {
    grammar: &'a Grammar,
    chart: &'a Chart<'a>,
    proposals: &'a Proposals<'a>,
    /// The items that are phrases, longest first.
    phrases: Vec<ItemId>,
    text: String,
}

/// The sentence's lexical entries and largest phrases, and for the rules of the given name their failures.
pub(crate) fn explain(grammar: &Grammar, proposals: &Proposals, rule: Option<&str>) -> Result<String> {
    let is_named = |each: &&Rule| {
        rule.is_some_and(|name| each.name == name || each.name.split('(').next() == Some(name))
    };
    let rules: Vec<&Rule> = grammar.rules.iter().filter(is_named).collect();
    if let (Some(name), true) = (rule, rules.is_empty()) {
        return Err(Error::Usage(format!("the grammar has no rule `{name}`")));
    }
    let mut chart = Chart::new(grammar);
    let lattice = parse_bottom_up(&mut chart, proposals);
    let mut phrases = chart.forest.order.clone();
    phrases.retain(|&item| chart.forest.item(item).unfinished.is_none());
    phrases.sort_by_key(|&item| std::cmp::Reverse(chart.forest.item(item).span().len()));
    let mut inquiry =
        Inquiry { grammar, chart: &chart, proposals, phrases, text: String::from("Lexical entries\n") };

    let mut types = vec![BTreeSet::new(); lattice.entries.len()];
    for edge in chart.forest.order.iter().flat_map(|&item| chart.forest.edges(item)) {
        if let Source::Word { entry, lexical_type } = edge.source {
            types[entry as usize].insert(grammar.lexical_types[usize::from(lexical_type)].name.as_str());
        }
    }
    for (entry, types) in lattice.entries.iter().zip(types) {
        let types =
            if types.is_empty() { "no lexical type".to_owned() } else { Vec::from_iter(types).join(", ") };
        let words = inquiry.words(&entry.span);
        let relaxed = entry.relaxation.map_or(String::new(), |it| format!(" [relaxing {}]", it.name));
        put!(inquiry.text, "  {words}  {} [{}]  {types}{relaxed}\n", entry.tag, entry.frame);
    }
    inquiry.largest_phrases();
    rules.into_iter().for_each(|rule| inquiry.failures(rule));
    put!(inquiry.text, "\n{} derivations span the sentence\n", chart.forest.count_derivations());
    Ok(inquiry.text)
}

impl Inquiry<'_> {
    fn words(&self, span: &Range<usize>) -> String {
        self.proposals.words[span.clone()].iter().map(|word| word.form).collect::<Vec<_>>().join(" ")
    }

    fn phrase(&self, item: ItemId) -> String {
        let item = self.chart.forest.item(item);
        format!(
            "\"{}\" {}",
            self.words(&item.span()),
            self.grammar.describe(&self.chart.cache.category(item.category))
        )
    }

    fn largest_phrases(&mut self) {
        self.text.push_str("\nLargest phrases\n");
        let mut largest: Vec<Range<usize>> = Vec::new();
        for span in self.phrases.iter().map(|&item| self.chart.forest.item(item).span()) {
            if !largest.iter().any(|wider| wider.start <= span.start && span.end <= wider.end) {
                largest.push(span);
            }
        }
        largest.sort_by_key(|span| span.start);
        for span in largest {
            let over_span = self.phrases.iter().filter(|&&item| self.chart.forest.item(item).span() == span);
            let lines: BTreeSet<String> = over_span.map(|&item| self.phrase(item)).collect();
            lines.iter().take(SHOWN).for_each(|line| put!(self.text, "  {line}\n"));
        }
    }

    /// Rows of adjacent phrases that have the types of a rule's daughters, widest first.
    fn candidates(&self, rule: &Rule) -> Vec<Vec<ItemId>> {
        let item = |id: ItemId| self.chart.forest.item(id);
        let follows = |row: &[ItemId], next: ItemId| {
            let gap = row.last().map_or(0..0, |&last| item(last).span().end..item(next).span().start);
            gap.start <= gap.end && self.proposals.optional[gap].iter().all(|&optional| optional)
        };
        let mut rows = vec![Vec::new()];
        for daughter in &rule.daughters {
            let has_type = |&&id: &&ItemId| {
                self.chart.cache.summary(item(id).category).check.types & daughter.check.types != 0
            };
            let fitting: Vec<ItemId> = self.phrases.iter().filter(has_type).copied().collect();
            let longer = rows.iter().flat_map(|row| {
                fitting
                    .iter()
                    .filter(|&&next| follows(row, next))
                    .map(move |&next| [&row[..], &[next]].concat())
            });
            rows = longer.take(MAX_TRIES).collect();
        }
        rows.sort_by_key(|row| std::cmp::Reverse(row.iter().map(|&id| item(id).span().len()).sum::<usize>()));
        rows
    }

    fn failures(&mut self, rule: &Rule) {
        let (mut applications, mut seen, mut lines) = (0, BTreeSet::new(), String::new());
        for row in self.candidates(rule) {
            let categories: Vec<_> = row
                .iter()
                .map(|&item| self.chart.cache.category(self.chart.forest.item(item).category))
                .collect();
            match self.grammar.explain(rule, &categories) {
                None => applications += 1,
                Some(reason) if seen.len() < SHOWN && seen.insert(reason.clone()) => {
                    put!(lines, "  {reason}\n");
                    row.iter().for_each(|&item| put!(lines, "      {}\n", self.phrase(item)));
                }
                Some(_) => {}
            }
        }
        put!(self.text, "\nRule {} applies {applications} times\n{lines}", rule.name);
    }
}
