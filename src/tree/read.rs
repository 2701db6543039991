//! Reading `alpino_ds` documents.

use std::path::Path;

use hashbrown::HashMap;
use quick_xml::events::{BytesStart, Event};

use super::{Daughter, Node, NodeId, Tree, Word};
use crate::{Error, Result};

/// All trees of a treebank.
pub(crate) fn read_trees(path: &Path) -> Result<Vec<Tree>> {
    let text = crate::text::read_to_string(path)?;
    let mut reader = quick_xml::Reader::from_str(&text);
    let (mut trees, mut builder) = (Vec::new(), Builder::default());
    loop {
        match reader.read_event().map_err(|error| Error::format(path.display(), error.to_string()))? {
            Event::Start(element) if element.name().as_ref() == b"node" => {
                let id = builder.add(&element);
                builder.open.push(id);
            }
            Event::Empty(element) if element.name().as_ref() == b"node" => _ = builder.add(&element),
            Event::Start(element) if element.name().as_ref() == b"sentence" => {
                builder.tree.key = attributes(&element).remove("sentid").unwrap_or_default();
            }
            Event::End(element) if element.name().as_ref() == b"node" => _ = builder.open.pop(),
            Event::End(element) if element.name().as_ref() == b"alpino_ds" => {
                trees.push(std::mem::take(&mut builder).finish());
            }
            Event::Eof => return Ok(trees),
            _ => {}
        }
    }
}

fn attributes(element: &BytesStart) -> HashMap<String, String> {
    let pairs = element.attributes().flatten().filter_map(|attribute| {
        let name = String::from_utf8_lossy(attribute.key.as_ref()).into_owned();
        Some((name, attribute.unescape_value().ok()?.into_owned()))
    });
    pairs.collect()
}

#[derive(Default)]
struct Builder {
    tree: Tree,
    open: Vec<NodeId>,
    indexed: HashMap<String, NodeId>,
}

impl Builder {
    fn add(&mut self, element: &BytesStart) -> NodeId {
        let mut values = attributes(element);
        let fresh = self.tree.nodes.len();
        let id = values.remove("index").map_or(fresh, |index| *self.indexed.entry(index).or_insert(fresh));
        if id == fresh {
            self.tree.nodes.push(Node::default());
        }
        if let Some(&mother) = self.open.last() {
            let rel = values.remove("rel").unwrap_or_default();
            self.tree.nodes[mother].daughters.push(Daughter { rel, node: id });
        }
        if let Some(form) = values.remove("word") {
            let position = values.get("begin").and_then(|begin| begin.parse().ok()).unwrap_or(0);
            let mut take = |name: &str| values.remove(name).unwrap_or_default();
            let word = Word { form, lemma: take("lemma"), postag: take("postag"), attributes: Vec::new() };
            self.tree.words.resize(self.tree.words.len().max(position + 1), Word::default());
            self.tree.words[position] = word;
            self.tree.nodes[id].word = Some(position);
        } else if let Some(cat) = values.remove("cat") {
            self.tree.nodes[id].cat = cat;
        }
        id
    }

    fn finish(mut self) -> Tree {
        self.tree.sort_daughters();
        self.tree
    }
}
