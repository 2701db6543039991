//! Lessons as trees again. A lesson keeps only dependencies between words, so the phrases are inferred.

use std::path::Path;

use hashbrown::HashMap;

use super::examples::{Example, Token};
use super::lessons::Lessons;
use crate::Result;
use crate::base::sentence::first_word;
use crate::base::tree::{Daughter, Node, NodeId, Tree, Triple, Word, names};
use crate::dutch::fragments::category_of;
use crate::dutch::lexicon::Lexicon;
use crate::network::layout::Classes;

/// The relations that a word can have as a head, from its innermost phrase outwards. Any others come last.
const NESTING: [&str; 7] = ["mwp", "hd", "cmp", "cnj", "crd", "rhd", "whd"];
/// The relations of a clause that is no part of another.
const INDEPENDENT: [&str; 6] = [names::UNDER_TOP, "dp", "nucl", "tag", "sat", "cnj"];

/// Shows the trees of a file of lessons, which has these classes. Those with gapping, and the few that lack a class,
/// are passed over.
pub(crate) fn visit_lesson_trees(
    path: &Path,
    (classes, lexicon): (&Classes, &Lexicon),
    mut visit: impl FnMut(&Tree),
) -> Result<()> {
    let lessons = Lessons::read(path)?;
    let mut lemmas: HashMap<(&str, u16, bool), String> = HashMap::new();
    for (sentence, example) in &lessons.0 {
        let opener = first_word(sentence.split(' '));
        let word = |(position, form)| {
            let token: &Token = example.tokens.get(position)?;
            let (postag, opens) = (classes.tags.get(usize::from(token.tag?))?, Some(position) == opener);
            let lemma = lemmas.entry((form, token.tag?, opens)).or_insert_with(|| {
                let hint = token.edit.and_then(|edit| classes.edits.get(usize::from(edit))?.apply(form));
                lexicon.lemma(form, postag, opens, hint.as_deref())
            });
            Some(Word {
                form: form.to_owned(),
                lemma: lemma.clone(),
                postag: postag.clone(),
                ..Word::default()
            })
        };
        let words = sentence.split(' ').enumerate().map(word).collect::<Option<Vec<_>>>();
        if let Some(tree) = words.and_then(|words| tree_of(words, example, &classes.labels)) {
            visit(&tree);
        }
    }
    Ok(())
}

fn tree_of(words: Vec<Word>, example: &Example, labels: &[String]) -> Option<Tree> {
    let mut dependencies: Vec<Triple> = Vec::new();
    for link in &example.links {
        let (head_rel, rel) = labels.get(usize::from(link.label?))?.split_once('/')?;
        let (head, dependent) = (usize::from(link.head), usize::from(link.dependent));
        let head = Some(head).filter(|&head| head != dependent);
        let is_gapped = dependencies.iter().any(|it| {
            it.head == head && ((it.dependent, it.rel) == (dependent, rel) || (it.rel, rel) == ("su", "su"))
        });
        if is_gapped || head.max(Some(dependent)) >= Some(words.len()) {
            return None;
        }
        dependencies.push(Triple { head, head_rel, rel, dependent });
    }
    dependencies.sort_by_key(|it| {
        (NESTING.iter().position(|&rel| rel == it.head_rel).unwrap_or(NESTING.len()), it.dependent)
    });
    let mut tree =
        Tree { words, nodes: vec![Node { cat: names::TOP.into(), ..Node::default() }], ..Tree::default() };
    tree.nodes.extend((0..tree.words.len()).map(|word| Node { word: Some(word), ..Node::default() }));
    // For each word its largest phrase, and that which it has in its own clause if it is a relative or question word.
    let mut outer: Vec<NodeId> = (1..tree.nodes.len()).collect();
    let mut fillers = vec![None; outer.len()];
    let mut mothers = Vec::new();
    for &Triple { head, head_rel, .. } in &dependencies {
        let Some(head) = head else {
            mothers.push(Tree::TOP);
            continue;
        };
        let inner = outer[head];
        if tree.nodes[inner].daughters.first().is_none_or(|own| own.rel != head_rel) {
            let cat = category_of(head_rel, &tree.words[head].postag).into();
            let daughters = vec![Daughter { rel: head_rel.into(), node: inner }];
            fillers[head] = fillers[head].or(["rhd", "whd"].contains(&head_rel).then_some(inner));
            outer[head] = tree.nodes.len();
            tree.nodes.push(Node { cat, word: None, daughters });
        }
        mothers.push(outer[head]);
    }
    let first_head =
        |&word: &usize| example.tokens[word].first_head.map(usize::from).filter(|&it| it != word);
    for (&Triple { head, rel, dependent, .. }, mother) in dependencies.iter().zip(mothers) {
        let is_inside = std::iter::successors(head, first_head).take(outer.len()).any(|it| it == dependent);
        let node = if is_inside { fillers[dependent]? } else { outer[dependent] };
        tree.nodes[mother].daughters.push(Daughter { rel: rel.into(), node });
    }
    settle(&mut tree, Tree::TOP, ("", false), &mut vec![None; outer.len() + dependencies.len() + 1])?;
    Some(tree)
}

/// Gives clauses their category and verbs their particle, from a node down. It has this relation, or its coordination
/// has, and may be the body of a subordinate clause. Gives its first position, or `None` if there is a cycle.
fn settle(
    tree: &mut Tree,
    node: NodeId,
    (rel, is_subordinate): (&str, bool),
    starts: &mut [Option<Option<usize>>],
) -> Option<usize> {
    if let Some(known) = starts[node].or(tree.nodes[node].word.map(Some)) {
        return known;
    }
    starts[node] = Some(None);
    let head = tree.head_word(node);
    let lemma = head.map_or("", |head| &tree.words[head].lemma);
    let cat = match (tree.nodes[node].cat.as_str(), lemma) {
        ("cp", "te") => "ti",
        ("cp", "om") => "oti",
        ("cp", "aan") => "ahi",
        ("rel", _) if rel != "mod" => "whrel",
        ("whq", _) if !INDEPENDENT.contains(&rel) => "whsub",
        ("np" | "advp" | "ap", _) if rel == "det" => "detp",
        (cat, _) => cat,
    };
    let (mut cat, mut start) = (cat.to_owned(), usize::MAX);
    for Daughter { rel: own, node: daughter } in tree.nodes[node].daughters.clone() {
        let place =
            if own == "cnj" { (rel, is_subordinate) } else { (own.as_str(), own == "body" && cat != "whq") };
        let first = settle(tree, daughter, place, starts)?;
        start = start.min(first);
        if let (Some(head), Some(particle), "svp") = (head, tree.nodes[daughter].word, own.as_str())
            && tree.words[particle].postag == "VZ(fin)"
            && !tree.words[head].lemma.contains('_')
        {
            tree.words[head].lemma = format!("{}_{}", tree.words[particle].lemma, tree.words[head].lemma);
        }
    }
    if cat == "ssub" && !is_subordinate {
        cat = if rel == "body" || Some(start) == head { "sv1" } else { "smain" }.into();
    }
    (tree.nodes[node].cat, starts[node]) = (cat, Some(Some(start)));
    Some(start)
}

#[cfg(test)]
mod tests {
    use super::super::examples::{Encoder, Vocabulary};
    use super::*;
    use crate::base::sentence::Sentence;
    use crate::base::tree::outline::Outline;
    use crate::parser::{Options, Parser};

    #[test]
    fn the_phrases_of_a_parse_come_back() {
        let parser = Parser::new(&Options::default()).unwrap();
        let classes = parser.network.classes();
        let vocabulary = Vocabulary { classes: classes.clone(), keys: Vec::new() };
        let (mut encoder, mut worker) =
            (Encoder::new(&vocabulary, parser.network.vectors()), parser.worker());
        for text in [
            "Gisteren is de man met wie ik praatte naar Den Haag vertrokken .",
            "Wie weet waarom hij kwam en bleef ?",
            "Zij belt op om te zeggen dat het regent .",
        ] {
            let parse = worker.parse(&Sentence::from_tokens("", text.split(' '))).tree;
            let tree = tree_of(parse.words.clone(), &encoder.example(&parse), &classes.labels).unwrap();
            assert_eq!(Outline::from(&tree).canonical(), Outline::from(&parse).canonical(), "{text}");
        }
    }
}
