//! A plain, slow parser that lists every derivation: no goals, no packing, no cache.

use std::ops::Range;

use crate::engine::grammar::{Category, Grammar, Machine, Program, Rule};
use crate::engine::lattice::Lattice;

/// A category with its derivation in brackets.
type Phrase = (Category, String);

fn results(programs: &[&Program], inputs: &[&Category]) -> Vec<Category> {
    let inputs: Vec<(&Category, usize)> = inputs.iter().map(|&category| (category, 0)).collect();
    let mut found = Vec::new();
    Machine::default().apply(programs, inputs, |outcome| {
        if !found.contains(outcome.category) {
            found.push(outcome.category.clone());
        }
    });
    found
}

fn applied(rule: &Rule, daughters: &[Phrase]) -> impl Iterator<Item = Phrase> + use<> {
    let (categories, derivations): (Vec<&Category>, Vec<&str>) =
        daughters.iter().map(|(category, text)| (category, text.as_str())).unzip();
    let text = format!("({} {})", rule.name, derivations.join(" "));
    results(&[&rule.program], &categories).into_iter().map(move |category| (category, text.clone()))
}

/// All rows of `count` phrases that cover the span.
fn rows(grammar: &Grammar, lattice: &Lattice, span: Range<usize>, count: usize) -> Vec<Vec<Phrase>> {
    if count == 1 {
        return phrases(grammar, lattice, span).into_iter().map(|phrase| vec![phrase]).collect();
    }
    let mut all = Vec::new();
    for middle in span.start + 1..span.end {
        let rests = rows(grammar, lattice, middle..span.end, count - 1);
        for first in phrases(grammar, lattice, span.start..middle) {
            all.extend(rests.iter().map(|rest| [std::slice::from_ref(&first), rest].concat()));
        }
    }
    all
}

fn phrases(grammar: &Grammar, lattice: &Lattice, span: Range<usize>) -> Vec<Phrase> {
    let mut found = Vec::new();
    for entry in lattice.entries.iter().filter(|entry| entry.span == span) {
        for (kind, programs) in grammar.lexical_programs(&entry.tag, entry.frame, entry.lists) {
            let categories = results(&programs, &[&Category::word()]);
            found.extend(
                categories.into_iter().map(|category| (category, grammar.lexical_types[kind].name.clone())),
            );
        }
    }
    for count in 2..=3 {
        for row in rows(grammar, lattice, span.clone(), count) {
            found.extend(
                grammar
                    .rules
                    .iter()
                    .filter(|rule| rule.daughters.len() == count)
                    .flat_map(|rule| applied(rule, &row)),
            );
        }
    }
    let mut next = 0;
    while let Some(phrase) = found.get(next).cloned() {
        let unary = grammar.rules.iter().filter(|rule| rule.daughters.len() == 1);
        found.extend(unary.flat_map(|rule| applied(rule, std::slice::from_ref(&phrase))));
        next += 1;
    }
    found
}

/// The derivations of the start type over the whole lattice, for rules of up to three daughters.
pub(super) fn derivations(grammar: &Grammar, lattice: &Lattice) -> Vec<String> {
    let all = phrases(grammar, lattice, 0..lattice.len()).into_iter();
    all.filter(|(category, _)| category.quick_check().types & grammar.goals[0].types != 0)
        .map(|(_, text)| text)
        .collect()
}
