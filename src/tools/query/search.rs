//! Running an expression over the documents of a corpus, and describing its matches in words.

use super::general::{Found, GeneralXPath};
use super::xpath::{Dom, Item, Node, XPath};
use crate::formats::treebank::Document;
use crate::{Error, Result};

enum Engine {
    Own(XPath),
    General(GeneralXPath),
}

/// A compiled expression. It cannot be shared between threads.
pub(crate) struct Search {
    engine: Engine,
    attributes: Vec<String>,
}

/// The matches in one document.
#[derive(Default)]
pub(crate) struct Matches {
    pub key: String,
    pub sentence: String,
    /// For each match its words, or the values of the attributes that were asked for, with tabs between them.
    pub values: Vec<String>,
    /// For each match, where it stands in the sentence.
    pub contexts: Vec<Context>,
}

/// A stretch of [`Matches::sentence`].
#[derive(Clone, Copy, Default)]
pub(crate) struct Context {
    /// The numbers of the first word of a match and of the word after its last.
    start: usize,
    end: usize,
}

impl Matches {
    /// The words before a match, those from its first word to its last, and those after it.
    pub fn in_context(&self, Context { start, end }: Context) -> [String; 3] {
        let words: Vec<&str> = self.sentence.split(' ').collect();
        [0..start, start..end, end..words.len()].map(|part| words.get(part).unwrap_or_default().join(" "))
    }
}

impl Search {
    pub fn new(xpath: &str, attributes: &[String]) -> Result<Self> {
        let engine = XPath::new(xpath).map(Engine::Own).or_else(|fault| {
            GeneralXPath::new(xpath).map(Engine::General).ok_or_else(|| fault.explained(xpath))
        })?;
        let attributes = attributes.iter().map(|name| name.trim_start_matches('@').to_owned()).collect();
        Ok(Self { engine, attributes })
    }

    /// Whether the expression needs the general engine.
    pub fn is_slow(&self) -> bool {
        matches!(self.engine, Engine::General(_))
    }

    pub fn run(&self, document: &Document) -> Result<Matches> {
        let fault = |message: String| Error::syntax(&document.file, document.line, message);
        let Some(dom) = Dom::read(&document.xml) else {
            // The reader of trees knows better where the fault is.
            return Err(document.tree().err().unwrap_or_else(|| fault("faulty XML".into())));
        };
        if !seems_sound(&dom) {
            document.tree()?;
        }
        let items = match &self.engine {
            Engine::Own(xpath) => xpath.evaluate(&dom),
            Engine::General(xpath) => {
                let item = |found| match found {
                    Found::Element(number) => dom.elements_from(Node::ROOT).nth(number).map(Item::Node),
                    Found::Value(value) => Some(Item::Text(value.into())),
                };
                xpath.evaluate(&document.xml).map(|found| found.into_iter().filter_map(item).collect())
            }
        };
        let items = items.map_err(|reason| fault(format!("the XPath fails here: {reason}")))?;
        Ok(if items.is_empty() { Matches::default() } else { self.describe(&dom, &items, document) })
    }

    fn describe(&self, dom: &Dom, items: &[Item], document: &Document) -> Matches {
        let sentence = words_below(dom, Node::ROOT);
        let joined =
            |words: &[(usize, &str)]| words.iter().map(|&(_, form)| form).collect::<Vec<_>>().join(" ");
        let describe_item = |item: &Item| {
            let &Item::Node(node) = item else { return (one_line(&item.text(dom)), Context::default()) };
            let with_content = antecedent(dom, node.element());
            let words = words_below(dom, with_content);
            let number =
                |word: Option<&(usize, &str)>| word.map(|word| sentence.partition_point(|it| it.0 < word.0));
            let context = Context {
                start: number(words.first()).unwrap_or(0),
                end: number(words.last()).map_or(0, |last| last + 1),
            };
            let value_of =
                |name: &String| dom.attribute(node, name).or(dom.attribute(with_content, name)).unwrap_or("");
            let value = match () {
                () if !dom.is_element(node) => one_line(&item.text(dom)),
                () if self.attributes.is_empty() => joined(&words),
                () => self.attributes.iter().map(value_of).collect::<Vec<_>>().join("\t"),
            };
            (value, context)
        };
        let (values, contexts) = items.iter().map(describe_item).unzip();
        let named = dom.elements_from(Node::ROOT).filter(|&element| dom.name(element) == "sentence");
        let key = named.filter_map(|element| dom.attribute(element, "sentid")).find(|key| !key.is_empty());
        Matches {
            key: key.unwrap_or(&document.fallback_key).to_owned(),
            sentence: joined(&sentence),
            values,
            contexts,
        }
    }
}

/// Whether every position has one word and every index its content. Reading the document as a tree would say what
/// is wrong, but takes several times as long as the search.
fn seems_sound(dom: &Dom) -> bool {
    let words = words_below(dom, Node::ROOT);
    let is_resolved =
        |node: Node| dom.attribute(node, "index").is_none() || has_content(dom, antecedent(dom, node));
    !words.is_empty()
        && words.iter().map(|&(position, _)| position).eq(0..words.len())
        && dom.elements_from(Node::ROOT).all(is_resolved)
}

fn has_content(dom: &Dom, node: Node) -> bool {
    dom.attribute(node, "word").is_some()
        || dom.elements_from(node).skip(1).any(|below| dom.name(below) == "node")
}

fn one_line(text: &str) -> String {
    text.replace(['\n', '\t'], " ")
}

/// The node that has the content of an empty co-indexed node; any other node itself.
fn antecedent(dom: &Dom, node: Node) -> Node {
    let Some(index) = dom.attribute(node, "index").filter(|_| !has_content(dom, node)) else { return node };
    let is_antecedent =
        |&other: &Node| dom.attribute(other, "index") == Some(index) && has_content(dom, other);
    dom.elements_from(Node::ROOT).find(is_antecedent).unwrap_or(node)
}

/// The positions and forms of the words below a node, in order. Those of empty co-indexed nodes are not among them.
fn words_below<'a>(dom: &'a Dom, node: Node) -> Vec<(usize, &'a str)> {
    let leaves = dom.elements_from(node).filter(|&below| dom.name(below) == "node");
    let word = |leaf: Node| {
        dom.attribute(leaf, "word").and_then(|form| Some((dom.attribute(leaf, "begin")?.parse().ok()?, form)))
    };
    let mut words: Vec<_> = leaves.filter_map(word).collect();
    words.sort_unstable();
    words
}
