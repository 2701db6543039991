//! The grammar is reversible: what it generates from its own examples, it parses to the same structure.

use super::guided::guided_tree;
use crate::base::sentence::Sentence;
use crate::base::tree::outline::Outline;
use crate::base::tree::{Daughter, Node, Tree, Word, names};
use crate::dutch::generation::Coverage;
use crate::dutch::proposals::Proposals;
use crate::engine::chart::Chart;
use crate::engine::grammar::Grammar;
use crate::engine::lattice::Level;
use crate::parser::{Options, Parser, Status};

const SENTENCES_PER_EXAMPLE: usize = 5;

fn is_word(form: &str) -> bool {
    form.contains(char::is_alphanumeric)
}

/// The tree with its words where a sentence has them, and with that sentence's punctuation. `None` if the sentence
/// has other words, or has one of them twice.
fn reordered(tree: &Tree, sentence: &Sentence) -> Option<Tree> {
    let mut moved = tree.clone();
    let is_mark = |node: &Node| node.word.is_some_and(|word| !is_word(&tree.words[word].form));
    moved.nodes[Tree::TOP].daughters.retain(|daughter| !is_mark(&tree.nodes[daughter.node]));
    moved.words = sentence
        .forms()
        .map(|form| Word { form: form.into(), postag: "LET()".into(), ..Word::default() })
        .collect();
    for node in &mut moved.nodes {
        let Some(word) = node.word.take().map(|word| &tree.words[word]) else { continue };
        let form = word.form.to_lowercase();
        let mut places = sentence.forms().enumerate().filter(|(_, own)| own.to_lowercase() == form);
        if is_word(&form) {
            let (position, form) = places.next().filter(|_| places.next().is_none())?;
            (node.word, moved.words[position]) = (Some(position), Word { form: form.into(), ..word.clone() });
        }
    }
    for (position, _) in sentence.forms().enumerate().filter(|(_, form)| !is_word(form)) {
        let node = moved.nodes.len();
        moved.nodes.push(Node { word: Some(position), ..Node::default() });
        moved.nodes[Tree::TOP].daughters.push(Daughter { rel: names::UNDER_TOP.into(), node });
    }
    moved.sort_daughters();
    Some(moved)
}

/// Whether the strict grammar, with the lexicon's own readings, derives just the dependencies of this tree.
fn is_strict_reading(parser: &Parser, chart: &mut Chart, tree: &Tree) -> bool {
    let frames = Proposals::frames_near(tree);
    // Only the tagger knows a name that opens a sentence.
    let mut proposals = match tree.words[0].postag.as_str() {
        "SPEC(deeleigen)" => Proposals::from_tree(&parser.grammar, tree, &frames),
        _ => Proposals::from_lexicon(&parser.grammar, &tree.forms().collect::<Vec<_>>(), &parser.lexicon),
    };
    proposals.level = Level::Strict;
    let parse = guided_tree(&parser.grammar, chart, tree, &proposals);
    let [mut wanted, mut found] = [tree, &parse.tree].map(Tree::triples);
    wanted.sort_unstable();
    found.sort_unstable();
    !parse.splines.is_empty() && wanted == found
}

#[test]
fn each_sentence_that_is_generated_from_an_example_has_its_structure_as_a_strict_reading() {
    let options = Options { strict: true, ..Options::default() };
    let parser = Parser::new(&options).unwrap();
    let (mut worker, mut chart) = (parser.worker(), Chart::new(&parser.grammar));
    let (mut checked, mut not_whole, mut faults) = (0, 0, Vec::new());
    for example in Grammar::from_embedded_sources().unwrap().examples.iter().filter(|it| it.grammatical) {
        let sentence = Sentence::from_tokens("1", example.text.split_whitespace());
        let parse = worker.parse(&sentence);
        // The tagger may have given it a tag or a frame that the lexicon does not offer by itself.
        if parse.status != Status::Full
            || !reordered(&parse.tree, &sentence)
                .is_some_and(|tree| is_strict_reading(&parser, &mut chart, &tree))
        {
            continue;
        }
        let generation = worker.generate(&Outline::from(&parse.tree), SENTENCES_PER_EXAMPLE).unwrap();
        if generation.coverage != Coverage::Full {
            not_whole += 1;
            continue;
        }
        for generated in &generation.sentences {
            let Some(tree) = reordered(&parse.tree, generated) else { continue };
            checked += 1;
            if !is_strict_reading(&parser, &mut chart, &tree) {
                faults.push(format!(
                    "{} gives {}",
                    example.text,
                    generated.forms().collect::<Vec<_>>().join(" ")
                ));
            }
        }
    }
    assert!(faults.is_empty(), "of {checked}:\n{}", faults.join("\n"));
    assert!(
        checked > 500 && not_whole < 15,
        "{checked} sentences; {not_whole} examples are not realised whole"
    );
}
