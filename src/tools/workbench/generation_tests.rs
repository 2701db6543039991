//! The grammar is reversible: what it generates from its own examples, it parses to the same structure.

use std::collections::BTreeSet;

use super::guided::guided_tree;
use crate::base::sentence::Sentence;
use crate::base::tree::outline::Outline;
use crate::base::tree::{NodeId, Tree, names};
use crate::dutch::generation::Coverage;
use crate::dutch::proposals::Proposals;
use crate::engine::chart::Chart;
use crate::engine::grammar::Grammar;
use crate::engine::lattice::Level;
use crate::parser::{Options, Parser, Status};

const SENTENCES_PER_EXAMPLE: usize = 5;

fn strict_parser(n_best: usize) -> Parser {
    Parser::new(&Options { strict: true, n_best, ..Options::default() }).unwrap()
}

/// The parses of all examples that need no relaxation, each with its text as its key.
fn example_trees(parser: &Parser) -> Vec<Tree> {
    let (grammar, mut worker) = (Grammar::from_embedded_sources().unwrap(), parser.worker());
    let strict = grammar.examples.iter().filter(|it| it.grammatical && it.relaxing.is_none());
    let tree = |text: &str| {
        let parse = worker.parse(&Sentence::from_tokens(text, text.split_whitespace()));
        assert_eq!(parse.status, Status::Full, "{text}");
        parse.tree
    };
    strict.map(|it| it.text.as_str()).collect::<BTreeSet<_>>().into_iter().map(tree).collect()
}

/// A node's categories, relations and lemmas, without their order and without punctuation. A multi-word unit is
/// known by its spelling.
fn structure(tree: &Tree, node: NodeId) -> String {
    if let Some(word) = tree.nodes[node].word {
        return tree.words[word].lemma.to_lowercase().replace('_', "");
    }
    if tree.nodes[node].cat == names::UNIT {
        return tree.yields()[node].iter().map(|&word| tree.words[word].form.to_lowercase()).collect();
    }
    let is_mark = |node: NodeId| tree.nodes[node].word.is_some_and(|it| tree.words[it].postag == "LET()");
    let daughters = tree.nodes[node].daughters.iter().filter(|it| !is_mark(it.node));
    let mut parts: Vec<String> =
        daughters.map(|it| format!("{}:{}", it.rel, structure(tree, it.node))).collect();
    parts.sort();
    format!("({} {})", tree.nodes[node].cat, parts.join(" "))
}

#[test]
fn each_sentence_that_is_generated_from_an_example_parses_strictly_with_its_structure_among_the_readings() {
    let (parser, ranking_parser) = (strict_parser(1), strict_parser(100));
    let (mut worker, mut ranking_worker) = (parser.worker(), ranking_parser.worker());
    let (mut offered, mut allowed, mut faults) = (0, 0, Vec::new());
    for tree in example_trees(&parser) {
        let outline = Outline::from(&tree);
        let generation = worker.generate(&outline, SENTENCES_PER_EXAMPLE).unwrap();
        assert_eq!(generation.coverage, Coverage::Full, "{}", tree.key);
        let is_input = |reading: &Tree| structure(reading, Tree::TOP) == structure(&tree, Tree::TOP);
        for (sentence, text) in generation.sentences.iter().zip(generation.texts()) {
            let best = worker.parse(sentence);
            let has_input = is_input(&best.tree)
                || ranking_worker.parse(sentence).readings.iter().any(|it| is_input(&it.tree));
            if best.status != Status::Full || !has_input {
                faults.push(format!("{} gives {text}", tree.key));
            }
        }
        let orders = worker.generate_all_orders(&outline, SENTENCES_PER_EXAMPLE).unwrap().texts();
        offered += generation.texts().iter().filter(|text| orders.contains(text)).count();
        allowed += orders.len();
    }
    assert!(faults.is_empty(), "{}", faults.join("\n"));
    // Reading back must not be what makes this test pass.
    assert!(allowed > 900 && offered * 100 >= allowed * 98, "{offered} of {allowed} orders are read back");
}

/// The same for the orders that the parser does not read back: only its guide stands in their way.
#[test]
fn the_strict_grammar_derives_the_tree_of_every_order_that_it_generates() {
    let parser = strict_parser(1);
    let (mut worker, mut chart) = (parser.worker(), Chart::new(&parser.grammar));
    let mut faults = Vec::new();
    for example in example_trees(&parser) {
        let (answer, _) = worker.realise(&Outline::from(&example), SENTENCES_PER_EXAMPLE).unwrap();
        for tree in &answer.sentences {
            let frames = Proposals::frames_near(tree);
            let mut proposals = Proposals::from_tree(&parser.grammar, tree, &frames);
            proposals.level = Level::Strict;
            let parse = guided_tree(&parser.grammar, &mut chart, tree, &proposals);
            if parse.splines.is_empty() || parse.tree.sorted_triples() != tree.sorted_triples() {
                faults.push(format!("{} gives {}", example.key, tree.forms().collect::<Vec<_>>().join(" ")));
            }
        }
    }
    assert!(faults.is_empty(), "{}", faults.join("\n"));
}
