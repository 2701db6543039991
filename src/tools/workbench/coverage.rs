//! How much of a treebank the grammar can derive, and what it cannot.

use std::collections::BTreeMap;

use serde::Serialize;

use crate::base::tree::{NodeId, Tree, Triple, part_of_speech};
use crate::tools::eval::Scores;

/// A kind of dependency that guided parses miss.
#[derive(Clone, Default, Serialize)]
pub(crate) struct Construction {
    /// The phrase, the relation and the dependent, such as `np < mod:pp`; `<` points from dependent to head.
    pub construction: String,
    /// The sentences that miss it, each counted as one over the number of kinds that it misses.
    pub weight: f64,
    pub sentences: usize,
    /// The shortest sentences, with the head in braces and the dependent in square brackets.
    pub examples: Vec<String>,
}

#[derive(Serialize)]
pub(crate) struct Report {
    pub sentences: usize,
    pub oracle_ca: f64,
    /// The percentage of trees whose dependencies are all derived, and no others.
    pub derivable: f64,
    pub spanning: f64,
    pub phrase_f: f64,
    pub not_derivable: Vec<Construction>,
}

#[derive(Default)]
pub(crate) struct Coverage {
    scores: Scores,
    constructions: BTreeMap<String, Construction>,
}

impl Coverage {
    pub fn add(&mut self, gold: &Tree, guided: Option<&Tree>) {
        self.scores.add(gold, guided);
        let derived = guided.map(Tree::triples).unwrap_or_default();
        let mut missed = BTreeMap::new();
        gold.visit_triples(|triple, phrase, daughter| {
            let Triple { head, rel, dependent, .. } = triple;
            if !derived.contains(&triple) {
                let shared = if mothers(gold, daughter) > 1 { " (shared)" } else { "" };
                let (phrase, part) = (&phrase.cat, format!("{rel}:{}", kind(gold, daughter)));
                let name = if head > Some(dependent) {
                    format!("{part} > {phrase}{shared}")
                } else {
                    format!("{phrase} < {part}{shared}")
                };
                missed.entry(name).or_insert_with(|| example(gold, head, dependent));
            }
        });
        let weight = 1.0 / missed.len() as f64;
        for (name, example) in missed {
            let construction = self
                .constructions
                .entry(name.clone())
                .or_insert(Construction { construction: name, ..Construction::default() });
            construction.weight += weight;
            construction.sentences += 1;
            // A sentence with one fault shows that fault best.
            construction.examples.push(format!("{:03}{example}", (1.0 / weight) as usize));
        }
    }

    pub fn report(&self, examples: usize) -> Report {
        let figures = self.scores.figures();
        let mut not_derivable: Vec<Construction> = self.constructions.values().cloned().collect();
        not_derivable.sort_by(|a, b| b.weight.total_cmp(&a.weight));
        for construction in &mut not_derivable {
            construction.examples.sort_by(|a, b| (&a[..3], a.len()).cmp(&(&b[..3], b.len())));
            construction.examples =
                construction.examples.iter().take(examples).map(|example| example[3..].to_owned()).collect();
        }
        let (oracle_ca, derivable) = (figures.ca, figures.exact);
        Report {
            sentences: figures.sentences,
            oracle_ca,
            derivable,
            spanning: figures.spanning,
            phrase_f: figures.phrase_f,
            not_derivable,
        }
    }
}

fn mothers(tree: &Tree, node: NodeId) -> usize {
    tree.nodes.iter().flat_map(|mother| &mother.daughters).filter(|daughter| daughter.node == node).count()
}

fn kind(tree: &Tree, node: NodeId) -> &str {
    tree.nodes[node].word.map_or(&tree.nodes[node].cat, |word| part_of_speech(&tree.words[word].postag))
}

fn example(tree: &Tree, head: Option<usize>, dependent: usize) -> String {
    let marked = |(position, form): (usize, &str)| match position {
        _ if position == dependent => format!("[{form}]"),
        _ if Some(position) == head => format!("{{{form}}}"),
        _ => form.to_owned(),
    };
    format!("{}|{}", tree.key, tree.forms().enumerate().map(marked).collect::<Vec<_>>().join(" "))
}
