//! A sentence as one line of JSON. Nodes are a flat list, so that no depth of tree troubles a JSON reader.

use std::collections::BTreeMap;

use serde::Serialize;

use super::{Record, status_name};
use crate::base::metadata::Meta;
use crate::base::tree::Relaxed;

#[derive(Serialize)]
struct Sentence<'a> {
    key: &'a str,
    #[serde(skip_serializing_if = "Option::is_none")]
    status: Option<&'static str>,
    #[serde(flatten)]
    parser: Option<Parser<'a>>,
    #[serde(skip_serializing_if = "<[_]>::is_empty")]
    metadata: &'a [Meta],
    #[serde(skip_serializing_if = "<[_]>::is_empty")]
    comments: &'a [String],
    tokens: Vec<Token<'a>>,
    nodes: Vec<Node<'a>>,
    triples: Vec<Triple<'a>>,
    entities: Vec<Entity>,
}

#[derive(Serialize)]
struct Parser<'a> {
    cats: usize,
    skips: usize,
    confidence: Option<f32>,
    relaxed: &'a [Relaxed],
}

#[derive(Serialize)]
struct Token<'a> {
    word: &'a str,
    lemma: &'a str,
    postag: &'a str,
    #[serde(flatten)]
    offsets: Option<std::ops::Range<usize>>,
    #[serde(skip_serializing_if = "BTreeMap::is_empty")]
    attributes: BTreeMap<&'a str, &'a str>,
}

#[derive(Serialize)]
struct Node<'a> {
    id: usize,
    parent: Option<usize>,
    rel: &'a str,
    begin: usize,
    end: usize,
    #[serde(skip_serializing_if = "Option::is_none")]
    cat: Option<&'a str>,
    #[serde(skip_serializing_if = "Option::is_none")]
    token: Option<usize>,
    #[serde(skip_serializing_if = "Option::is_none")]
    index: Option<usize>,
}

#[derive(Serialize)]
struct Triple<'a> {
    head: Option<usize>,
    head_rel: &'a str,
    rel: &'a str,
    dependent: usize,
    #[serde(skip_serializing_if = "Option::is_none")]
    confidence: Option<f32>,
}

#[derive(Serialize)]
pub(crate) struct Entity {
    begin: usize,
    end: usize,
    class: &'static str,
}

pub(crate) fn entities(tree: &crate::base::tree::Tree) -> Vec<Entity> {
    tree.entities().map(|it| Entity { begin: it.begin, end: it.end, class: it.class.name() }).collect()
}

pub(super) fn write(Record { tree, tokens, status }: Record, out: &mut String) {
    let tokens = tree.words.iter().enumerate().map(|(position, word)| Token {
        word: &word.form,
        lemma: word.shown_lemma(),
        postag: &word.postag,
        offsets: tokens.get(position).and_then(|token| token.offsets.clone()),
        attributes: word.attributes.iter().map(|(name, value)| (name.as_str(), value.as_str())).collect(),
    });
    let mut path = Vec::new();
    let nodes = tree.places().into_iter().enumerate().map(|(id, place)| {
        path.truncate(place.depth);
        let parent = path.last().copied();
        path.push(id);
        let content = Some(&tree.nodes[place.node]).filter(|_| !place.is_repeat);
        let cat = content.map(|node| node.cat.as_str()).filter(|cat| !cat.is_empty());
        let token = content.and_then(|node| node.word);
        Node {
            id,
            parent,
            rel: place.rel,
            begin: place.span.start,
            end: place.span.end,
            cat,
            token,
            index: place.index,
        }
    });
    let triples = tree.rated_triples().into_iter().map(|(it, confidence)| Triple {
        head: it.head,
        head_rel: it.head_rel,
        rel: it.rel,
        dependent: it.dependent,
        confidence: confidence.map(rounded),
    });
    let sentence = Sentence {
        key: &tree.key,
        status: status.map(status_name),
        parser: tree.parser.map(|it| Parser {
            cats: it.cats,
            skips: it.skips,
            confidence: it.confidence.map(rounded),
            relaxed: &tree.relaxed,
        }),
        metadata: &tree.metadata,
        comments: &tree.comments,
        tokens: tokens.collect(),
        nodes: nodes.collect(),
        triples: triples.collect(),
        entities: entities(tree),
    };
    out.push_str(&serde_json::to_string(&sentence).expect("plain data serialises to memory"));
    out.push('\n');
}

/// To the three decimals that XML has.
pub(crate) fn rounded(confidence: f32) -> f32 {
    (confidence * 1000.0).round() / 1000.0
}
