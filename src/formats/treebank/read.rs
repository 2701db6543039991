//! Reading and checking an `alpino_ds` document.

use std::borrow::Cow;
use std::path::{Path, PathBuf};

use hashbrown::HashMap;
use quick_xml::events::{BytesStart, Event};

use crate::base::metadata::Meta;
use crate::base::tree::postag::TAG_ATTRIBUTES;
use crate::base::tree::{Daughter, Node, NodeId, ParserInfo, Relaxed, Tree, Word};
use crate::formats::output::Printable;
use crate::formats::treebank::{Document, Documents};
use crate::{Error, Result};

/// The name of the metadata item that holds [`ParserInfo::confidence`].
pub(crate) const CONFIDENCE: &str = "confidence";
/// The name of the metadata items, just before the confidence, that hold the relaxations of a parse.
pub(crate) const RELAXED: &str = "relaxed";
/// The name of the metadata item, just before the relaxations, that holds [`ParserInfo::is_fragmentary`].
pub(crate) const FRAGMENTARY: &str = "fragmentary";
/// How deep phrases may nest, also through co-indexing. It lets all code walk trees by recursion.
const MAX_DEPTH: usize = 1000;

/// All trees of a treebank: a file, folder, archive or compact corpus, or `-` for standard input.
pub(crate) fn read_trees(path: &Path) -> Result<Vec<Tree>> {
    stream_trees(&[path.to_owned()])?.collect()
}

/// The trees of some treebanks, one at a time; of standard input if there are none.
pub(crate) fn stream_trees(paths: &[PathBuf]) -> Result<impl Iterator<Item = Result<Tree>> + Send + use<>> {
    Ok(Documents::open(paths)?.map(|document| document?.tree()))
}

/// A message, and the byte of the document that it is about.
struct Fault(usize, String);

impl Document {
    /// Checks that every position has one word, every index an antecedent, and that there is no cycle.
    pub fn tree(&self) -> Result<Tree> {
        self.read(Builder::default())
    }

    /// The same for a tree whose words need only a lemma or a root. They are numbered in the order of the document.
    pub(super) fn unordered_tree(&self) -> Result<Tree> {
        self.read(Builder { is_unordered: true, ..Builder::default() })
    }

    fn read(&self, builder: Builder) -> Result<Tree> {
        let mut tree = builder.read(&self.xml).map_err(|Fault(at, message)| {
            let lines_before = self.xml.bytes().take(at).filter(|&byte| byte == b'\n').count();
            Error::syntax(&self.file, self.line + lines_before, message + &self.mention())
        })?;
        if tree.key.is_empty() {
            tree.key.clone_from(&self.fallback_key);
        }
        Ok(tree)
    }

    /// Names the tree at the end of a message, also if its XML is faulty.
    fn mention(&self) -> String {
        let key = self.xml.split_once("sentid=").and_then(|(_, quoted)| quoted.split(['"', '\'']).nth(1));
        key.map_or(String::new(), |key| format!(" (tree {})", Printable(key)))
    }
}

struct Attributes<'a>(Vec<(&'a str, Cow<'a, str>)>);

impl<'a> Attributes<'a> {
    fn of(element: &'a BytesStart, at: usize) -> std::result::Result<Self, Fault> {
        let fault = |error: &dyn std::fmt::Display| Fault(at, format!("faulty attribute: {error}"));
        let mut pairs = Vec::with_capacity(16);
        for attribute in element.attributes().with_checks(false) {
            let attribute = attribute.map_err(|error| fault(&error))?;
            let name = std::str::from_utf8(attribute.key.0).map_err(|error| fault(&error))?;
            let is_name_part = |c: char| c.is_alphanumeric() || "_-.:".contains(c);
            if !name.starts_with(|c: char| c.is_alphabetic() || c == '_') || !name.chars().all(is_name_part) {
                return Err(fault(&format_args!("{name:?} is not a name")));
            }
            pairs.push((name, attribute.unescape_value().map_err(|error| fault(&error))?));
        }
        Ok(Self(pairs))
    }

    fn get(&self, name: &str) -> Option<&str> {
        self.0.iter().find(|(known, _)| *known == name).map(|(_, value)| value.as_ref())
    }

    fn text(&self, name: &str) -> String {
        self.get(name).unwrap_or("").to_owned()
    }

    fn number(&self, name: &str) -> Option<usize> {
        self.get(name)?.trim().parse().ok()
    }
}

#[derive(Default)]
struct Builder {
    tree: Tree,
    open: Vec<NodeId>,
    indexed: HashMap<String, NodeId>,
    /// For each node, where its element starts.
    starts: Vec<usize>,
    leaves: Vec<(usize, NodeId, Word)>,
    in_comment: bool,
    has_root: bool,
    is_unordered: bool,
}

impl Builder {
    fn read(mut self, xml: &str) -> std::result::Result<Tree, Fault> {
        let mut reader = quick_xml::Reader::from_str(xml);
        reader.config_mut().expand_empty_elements = true;
        loop {
            let at = reader.buffer_position() as usize;
            let fault = |error: &dyn std::fmt::Display| Fault(at, format!("faulty XML: {error}"));
            match reader.read_event().map_err(|error| fault(&error))? {
                Event::Start(element) => self.start(&element, at)?,
                Event::End(element) if element.name().0 == b"node" => _ = self.open.pop(),
                Event::End(_) => self.in_comment = false,
                Event::Text(text) if self.in_comment => self.add_to_comment(&String::from_utf8_lossy(&text)),
                Event::CData(text) if self.in_comment => self.add_to_comment(&String::from_utf8_lossy(&text)),
                Event::GeneralRef(name) if self.in_comment => {
                    let reference = format!("&{};", String::from_utf8_lossy(&name));
                    self.add_to_comment(
                        &quick_xml::escape::unescape(&reference).map_err(|error| fault(&error))?,
                    );
                }
                Event::Eof => return self.finish(),
                _ => {}
            }
        }
    }

    fn add_to_comment(&mut self, text: &str) {
        if let Some(comment) = self.tree.comments.last_mut() {
            comment.push_str(text);
        }
    }

    fn start(&mut self, element: &BytesStart, at: usize) -> std::result::Result<(), Fault> {
        let attributes = || Attributes::of(element, at);
        match element.name().0 {
            b"alpino_ds" if std::mem::replace(&mut self.has_root, true) => {
                return Err(Fault(at, "a new <alpino_ds> before the last one ended".into()));
            }
            b"node" => self.add_node(&attributes()?, at)?,
            b"sentence" => self.tree.key = attributes()?.text("sentid"),
            b"meta" => {
                let meta = attributes()?;
                self.tree.metadata.push(Meta {
                    kind: meta.text("type"),
                    name: meta.text("name"),
                    value: meta.text("value"),
                });
            }
            b"parser" => {
                let parser = attributes()?;
                let counts = parser.number("cats").zip(parser.number("skips"));
                self.tree.parser =
                    counts.map(|(cats, skips)| ParserInfo { cats, skips, ..ParserInfo::default() });
            }
            b"comment" => {
                self.tree.comments.push(String::new());
                self.in_comment = true;
            }
            _ => {}
        }
        Ok(())
    }

    fn add_node(&mut self, attributes: &Attributes, at: usize) -> std::result::Result<(), Fault> {
        let fault = |message: &str| Err(Fault(at, message.to_owned()));
        let nodes = &mut self.tree.nodes;
        // An `alpino_adt` document may leave the top node out.
        let lacks_top = self.is_unordered && nodes.is_empty() && attributes.get("cat") != Some("top");
        if lacks_top {
            nodes.push(Node { cat: "top".into(), ..Node::default() });
            self.starts.push(at);
            self.open.push(Tree::TOP);
        }
        let fresh = nodes.len();
        let index = attributes.get("index").filter(|index| !index.is_empty());
        let id = index.map_or(fresh, |index| *self.indexed.entry_ref(index).or_insert(fresh));
        if id == fresh {
            nodes.push(Node::default());
            self.starts.push(at);
        }
        match (self.open.last(), if lacks_top { Some("--") } else { attributes.get("rel") }) {
            (None, _) if fresh > 0 => return fault("a second top node"),
            (None, _) if attributes.get("cat") != Some("top") => {
                return fault("the outer node must have cat=\"top\"");
            }
            (None, _) => {}
            (Some(_), None) => return fault("a node without `rel`"),
            (Some(&mother), _) if nodes[mother].word.is_some() => return fault("a node inside a word"),
            (Some(&mother), Some(rel)) => {
                nodes[mother].daughters.push(Daughter { rel: rel.into(), node: id })
            }
        }
        let has_content = nodes[id].word.is_some() || !nodes[id].daughters.is_empty();
        let is_named =
            || ["lemma", "root", "sense"].iter().any(|name| !attributes.text(name).trim().is_empty());
        if attributes.get("word").is_some() || (self.is_unordered && is_named()) {
            let position =
                if self.is_unordered { Some(self.leaves.len()) } else { attributes.number("begin") };
            let Some(position) = position else {
                return fault("a word without a number in `begin`");
            };
            if has_content {
                return fault("a second node with content has this index");
            }
            nodes[id].word = Some(position);
            self.leaves.push((position, id, word(attributes)));
        } else if let Some(cat) = attributes.get("cat").filter(|_| !has_content) {
            nodes[id].cat = cat.to_owned();
        }
        self.open.push(id);
        if self.open.len() > MAX_DEPTH { Err(too_deep(at)) } else { Ok(()) }
    }

    fn finish(mut self) -> std::result::Result<Tree, Fault> {
        if self.tree.nodes.is_empty() {
            return Err(Fault(0, "a document without a <node>".into()));
        }
        self.leaves.sort_by_key(|&(position, ..)| position);
        for (expected, (position, id, word)) in std::mem::take(&mut self.leaves).into_iter().enumerate() {
            if position != expected {
                let message = if position < expected { "two words begin" } else { "no word begins" };
                return Err(Fault(
                    self.starts[id],
                    format!("{message} at position {}", position.min(expected)),
                ));
            }
            self.tree.words.push(word);
        }
        self.height(Tree::TOP, 1, &mut vec![Visit::New; self.starts.len()])?;
        let Tree { parser, metadata, .. } = &mut self.tree;
        if let Some(parser) = parser
            && let Some(meta) =
                metadata.pop_if(|meta| meta.name == CONFIDENCE && meta.value.parse::<f32>().is_ok())
        {
            parser.confidence = meta.value.parse().ok();
        }
        let is_relaxation = |meta: &mut Meta| meta.name == RELAXED && Relaxed::read(&meta.value).is_some();
        while self.tree.parser.is_some()
            && let Some(meta) = self.tree.metadata.pop_if(is_relaxation)
        {
            self.tree.relaxed.extend(Relaxed::read(&meta.value));
        }
        self.tree.relaxed.reverse();
        if let Some(parser) = &mut self.tree.parser {
            let is_mark = |meta: &mut Meta| meta.name == FRAGMENTARY && meta.value == "true";
            parser.is_fragmentary = self.tree.metadata.pop_if(is_mark).is_some();
        }
        self.tree.sort_daughters();
        self.tree.mark_entities_from_attributes();
        Ok(self.tree)
    }

    fn height(&self, id: NodeId, depth: usize, visits: &mut [Visit]) -> std::result::Result<usize, Fault> {
        let (node, at) = (&self.tree.nodes[id], self.starts[id]);
        match visits[id] {
            Visit::Open => return Err(Fault(at, "co-indexing puts this node inside itself".into())),
            Visit::Done(height) if depth + height <= MAX_DEPTH => return Ok(height),
            Visit::New if depth <= MAX_DEPTH => visits[id] = Visit::Open,
            _ => return Err(too_deep(at)),
        }
        if node.word.is_none() && node.daughters.is_empty() && id != Tree::TOP {
            return Err(Fault(at, "an empty node that no word or phrase is co-indexed with".into()));
        }
        let mut height = 0;
        for daughter in &node.daughters {
            height = height.max(self.height(daughter.node, depth + 1, visits)? + 1);
        }
        visits[id] = Visit::Done(height);
        Ok(height)
    }
}

#[derive(Clone, Copy)]
enum Visit {
    New,
    Open,
    Done(usize),
}

fn too_deep(at: usize) -> Fault {
    Fault(at, format!("nodes are nested more than {MAX_DEPTH} deep"))
}

fn word(attributes: &Attributes) -> Word {
    let postag = attributes.text("postag");
    let is_stored_elsewhere = |name: &str| {
        matches!(name, "begin" | "end" | "id" | "index" | "rel" | "word" | "lemma" | "postag")
            || !postag.is_empty() && TAG_ATTRIBUTES.contains(&name)
    };
    let others = attributes.0.iter().filter(|(name, _)| !is_stored_elsewhere(name));
    let others = others.map(|(name, value)| ((*name).to_owned(), value.to_string())).collect();
    Word {
        form: attributes.text("word"),
        lemma: attributes.text("lemma"),
        postag,
        attributes: others,
        plain_lemma: None,
        entity: None,
        confidences: Vec::new(),
    }
}
