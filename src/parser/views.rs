//! The public face of a [`Tree`]: read-only views, which leave its representation free to change.

use std::fmt;
use std::path::Path;

use crate::Result;
use crate::base::sentence::Token;
use crate::base::tree::{self, NodeId, Tree};
use crate::formats::output::{Format, Record};
use crate::formats::treebank::{Document, stream_trees};

/// A word of a [`Tree`].
#[derive(Clone, Copy, Debug)]
pub struct Word<'a> {
    position: usize,
    word: &'a tree::Word,
}

/// A phrase or a leaf of a [`Tree`], as the daughter of one mother.
///
/// A co-indexed node is the daughter of several mothers: it has one [`id`](Self::id) and several relations.
#[derive(Clone, Copy)]
pub struct Node<'a> {
    tree: &'a Tree,
    id: NodeId,
    relation: &'a str,
}

/// A dependency between two words, as Alpino's evaluation counts them.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Dependency<'a> {
    /// The head, or `None` for what hangs under the top node.
    pub head: Option<Word<'a>>,
    /// The head's relation in the phrase that joins the two, such as `hd` or `cmp`.
    pub head_relation: &'a str,
    /// The dependent's relation in that phrase, such as `su` or `obj1`.
    pub relation: &'a str,
    /// The dependent.
    pub dependent: Word<'a>,
    /// The probability that it is right. A tree that was read from a file has none, nor has a skipped word.
    pub confidence: Option<f32>,
}

impl Tree {
    /// Reads one `alpino_ds` document. Without a `sentid` its key is `1`.
    pub fn from_xml(xml: &str) -> Result<Self> {
        let document =
            Document { xml: xml.to_owned(), file: "the XML".into(), line: 1, fallback_key: "1".into() };
        let mut tree = document.tree()?;
        tree.take_confidences_from_attributes();
        Ok(tree)
    }

    /// The trees of a treebank, read as they are needed: a file, folder, archive or compact corpus.
    /// After an error for one tree or file, the others follow.
    pub fn read_all(path: &Path) -> Result<impl Iterator<Item = Result<Self>> + Send + use<>> {
        stream_trees(&[path.to_owned()])
    }

    /// The share of its dependencies that the parser expects to be right, from 0 to 1. A tree from elsewhere has none.
    pub fn confidence(&self) -> Option<f32> {
        self.parser?.confidence
    }

    /// XML from which [`Tree::from_xml`] gives this tree again, with the bounds of its entities and its confidences. It serves
    /// Python's `pickle`, and does not follow Alpino's DTD.
    #[doc(hidden)]
    pub fn to_exact_xml(&self) -> String {
        let mut exact = self.clone();
        exact.spell_out_entities();
        exact.spell_out_confidences();
        Format::Xml.render(&exact)
    }

    /// The key of the sentence.
    pub fn key(&self) -> &str {
        &self.key
    }

    /// The words, in order.
    pub fn words(&self) -> impl ExactSizeIterator<Item = Word<'_>> {
        (0..self.words.len()).map(|position| self.word_at(position))
    }

    /// Where the parser relaxed a constraint, from left to right.
    pub fn relaxed(&self) -> &[tree::Relaxed] {
        &self.relaxed
    }

    /// The top node. Its daughters are the analysis, the punctuation and any skipped words.
    pub fn top(&self) -> Node<'_> {
        Node { tree: self, id: Self::TOP, relation: "top" }
    }

    /// The dependencies, in the order of their dependents. A co-indexed word has one for each of its roles.
    pub fn dependencies(&self) -> impl Iterator<Item = Dependency<'_>> {
        self.rated_triples().into_iter().map(|(triple, confidence)| Dependency {
            head: triple.head.map(|head| self.word_at(head)),
            head_relation: triple.head_rel,
            relation: triple.rel,
            dependent: self.word_at(triple.dependent),
            confidence,
        })
    }

    /// An `alpino_ds` document, with Alpino's own attributes such as `root` and `frame`.
    pub fn to_xml(&self) -> String {
        let mut complete = self.clone();
        Format::Xml.complete(&mut complete);
        Format::Xml.render(&complete)
    }

    /// Universal Dependencies in CoNLL-U. `SpaceAfter` follows from the sentence's `tokens`, which may be `&[]`.
    pub fn to_conllu(&self, tokens: &[Token]) -> String {
        Format::Conllu.render(Record { tree: self, tokens, status: None })
    }

    /// A picture of the tree.
    pub fn to_svg(&self) -> String {
        Format::Svg.render(self)
    }

    /// Node `id` in the place that has this relation.
    pub(crate) fn node_at<'a>(&'a self, id: NodeId, relation: &'a str) -> Node<'a> {
        Node { tree: self, id, relation }
    }

    fn word_at(&self, position: usize) -> Word<'_> {
        Word { position, word: &self.words[position] }
    }
}

/// A drawing for people to read. Its layout may change.
impl fmt::Display for Tree {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.write_str(Format::Tree.render(self).trim_end())
    }
}

impl<'a> Word<'a> {
    /// The place in the sentence, counted from 0.
    pub fn position(self) -> usize {
        self.position
    }

    /// The word as it was written.
    pub fn form(self) -> &'a str {
        &self.word.form
    }

    /// The lemma, with `_` between the parts of a compound or particle verb unless
    /// [`Options::lemmas`](super::Options::lemmas) asks for plain ones. It is empty in a refused sentence.
    pub fn lemma(self) -> &'a str {
        self.word.shown_lemma()
    }

    /// The CGN tag, such as `N(soort,ev,basis,zijd,stan)`; empty in a refused sentence.
    pub fn postag(self) -> &'a str {
        &self.word.postag
    }
}

impl<'a> Node<'a> {
    /// A number that no other node of the tree has.
    pub fn id(self) -> usize {
        self.id
    }

    /// The relation to the mother through which the node was reached, such as `su`.
    pub fn relation(self) -> &'a str {
        self.relation
    }

    /// The category of a phrase, such as `np`; `None` for a leaf.
    pub fn category(self) -> Option<&'a str> {
        Some(self.tree.nodes.get(self.id)?.cat.as_str()).filter(|cat| !cat.is_empty())
    }

    /// The word of a leaf; `None` for a phrase.
    pub fn word(self) -> Option<Word<'a>> {
        Some(self.tree.word_at(self.tree.nodes.get(self.id)?.word?))
    }

    /// The daughters, ordered by their last word.
    pub fn daughters(self) -> impl Iterator<Item = Node<'a>> {
        let daughters = self.tree.nodes.get(self.id).into_iter().flat_map(|node| &node.daughters);
        daughters.map(move |daughter| Node { id: daughter.node, relation: &daughter.rel, ..self })
    }
}

impl fmt::Debug for Node<'_> {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        let content = self.category().or(self.word().map(Word::form));
        formatter.debug_tuple("Node").field(&self.id).field(&self.relation).field(&content).finish()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_parse_comes_back_from_its_xml() {
        let parser = crate::Parser::new(&crate::Options::default()).unwrap();
        let sentence =
            crate::Tokenizer::default().sentence("k", "De Vlaamse minister belde Jan Peeters in Gent.");
        let tree = parser.worker().parse(&sentence).tree;
        let read = Tree::from_xml(&tree.to_xml()).unwrap();
        assert!((read.confidence().unwrap() - tree.confidence().unwrap()).abs() < 0.001);
        assert_eq!((read.key(), read.to_string()), ("k", tree.to_string()));
        let exact = Tree::from_xml(&tree.to_exact_xml()).unwrap();
        assert!(exact.entities().eq(tree.entities()) && tree.entities().count() >= 2);
        assert_eq!(exact.to_xml(), tree.to_xml());
        assert!(Tree::from_xml("<alpino_ds>").is_err() && Tree::from_xml("").is_err());
    }

    #[test]
    fn a_shared_subject_is_one_node_with_two_dependencies() {
        let tree = Tree::from_brackets("(top (--/smain (su#1 Jan) (hd wil) (vc/inf (su#1) (hd slapen))))");
        let clause: Vec<Node> = tree.top().daughters().flat_map(Node::daughters).collect();
        assert!(clause.iter().map(|node| node.relation()).eq(["su", "hd", "vc"]));
        assert_eq!((clause[0].word().map(Word::form), clause[2].category()), (Some("Jan"), Some("inf")));
        assert_eq!(clause[2].daughters().next().map(Node::id), Some(clause[0].id()));
        let subjects = tree.dependencies().filter(|dependency| dependency.relation == "su");
        assert!(subjects.filter_map(|subject| subject.head).map(Word::form).eq(["wil", "slapen"]));
    }
}
