//! An outline in its canonical form, with what every stage of generation asks of its nodes.

use std::collections::VecDeque;

use crate::base::tree::outline::{Outline, OutlineWord};
use crate::base::tree::{Daughter, Node, NodeId, Tree, Word, names};

pub(super) const MARK_TAG: &str = "LET()";

/// Where a node stands, at the highest of its places.
#[derive(Clone, Default)]
pub(super) struct Place {
    pub mother: NodeId,
    pub rel: String,
    /// The lowest phrase that has all its places.
    pub within: NodeId,
    /// The number of its places.
    pub count: usize,
    /// Whether it is the relative pronoun or the question word of a clause.
    pub is_filler: bool,
    /// The leaf or multi-word unit that heads it.
    pub head: NodeId,
    /// The number of words that have their highest place in it.
    pub size: usize,
}

pub(crate) struct Shape {
    /// Its words have lemmas and tags, and are in no particular order.
    pub(super) tree: Tree,
    /// What the outline says of each of those words.
    pub(super) given: Vec<OutlineWord>,
    pub(super) places: Vec<Place>,
    /// Each node after its highest mother.
    pub(super) top_down: Vec<NodeId>,
}

impl Shape {
    pub fn new(outline: &Outline) -> Self {
        let (mut tree, mut given) = (Tree::default(), Vec::new());
        for node in outline.canonical().nodes {
            let word = node.word.map(|word| {
                tree.words.push(Word {
                    lemma: word.lemma.clone(),
                    postag: word.postag.clone(),
                    ..Word::default()
                });
                given.push(word);
                given.len() - 1
            });
            tree.nodes.push(Node { cat: node.cat, word, daughters: node.daughters });
        }
        let places = vec![Place::default(); tree.nodes.len()];
        let mut shape = Self { tree, given, places, top_down: Vec::new() };
        shape.find_places();
        shape
    }

    fn find_places(&mut self) {
        let mut open = VecDeque::from([Tree::TOP]);
        while let Some(mother) = open.pop_front() {
            self.top_down.push(mother);
            for daughter in &self.tree.nodes[mother].daughters {
                let place = &mut self.places[daughter.node];
                if place.count == 0 {
                    (place.mother, place.within, place.rel) = (mother, mother, daughter.rel.clone());
                    open.push_back(daughter.node);
                }
                place.count += 1;
                place.is_filler |= ["rhd", "whd"].contains(&daughter.rel.as_str());
            }
        }
        for &mother in &self.top_down {
            for daughter in self.tree.nodes[mother].daughters.iter().map(|it| it.node) {
                let known = self.places[daughter].within;
                if known != mother {
                    let above: hashbrown::HashSet<NodeId> = self.upwards(mother).collect();
                    let lowest = self.upwards(known).find(|phrase| above.contains(phrase));
                    self.places[daughter].within = lowest.unwrap_or(Tree::TOP);
                }
            }
        }
        for &node in self.top_down[1..].iter().rev() {
            let below = |&node: &NodeId| {
                self.tree.head_daughter(node).filter(|_| !self.is_leaf(node)).map(|it| it.node)
            };
            self.places[node].head = std::iter::successors(Some(node), below).last().unwrap_or(node);
            self.places[node].size += usize::from(self.tree.nodes[node].word.is_some());
            let Place { mother, size, .. } = self.places[node];
            self.places[mother].size += size;
        }
    }

    /// Its tree over these tokens, each with the number of the word that it is. The others go under the top node.
    pub(super) fn tree_over(&self, tokens: Vec<(String, Option<usize>)>) -> Tree {
        let mut tree = Tree { nodes: self.tree.nodes.clone(), ..Tree::default() };
        let mut positions = vec![None; self.tree.words.len()];
        let mut marks = Vec::new();
        for (position, (form, word)) in tokens.into_iter().enumerate() {
            match word {
                Some(word) => positions[word] = Some(position),
                None => marks.push(position),
            }
            let (lemma, postag) = word
                .map_or((&*form, MARK_TAG), |it| (&self.tree.words[it].lemma, &self.tree.words[it].postag));
            tree.words.push(Word { lemma: lemma.into(), postag: postag.into(), form, ..Word::default() });
        }
        tree.nodes.iter_mut().for_each(|node| node.word = node.word.and_then(|word| positions[word]));
        for position in marks {
            let node = tree.nodes.len();
            tree.nodes.push(Node { word: Some(position), ..Node::default() });
            tree.nodes[Tree::TOP].daughters.push(Daughter { rel: names::UNDER_TOP.into(), node });
        }
        tree.sort_daughters();
        tree
    }

    /// A node and the phrases above its highest place.
    fn upwards(&self, node: NodeId) -> impl Iterator<Item = NodeId> {
        std::iter::successors(Some(node), |&node| (node != Tree::TOP).then(|| self.places[node].mother))
    }

    pub(super) fn is_shared_by_conjuncts(&self, node: NodeId) -> bool {
        self.places[node].count > 1 && self.cat(self.places[node].within) == "conj"
    }

    pub(super) fn cat(&self, node: NodeId) -> &str {
        &self.tree.nodes[node].cat
    }

    /// Whether the grammar takes it as one word.
    pub(super) fn is_leaf(&self, node: NodeId) -> bool {
        let Node { cat, word, daughters } = &self.tree.nodes[node];
        word.is_some()
            || (cat == names::UNIT && daughters.iter().all(|it| self.tree.nodes[it.node].word.is_some()))
    }

    /// The words of a leaf.
    pub(super) fn words_of(&self, leaf: NodeId) -> impl Iterator<Item = usize> {
        let Node { word, daughters, .. } = &self.tree.nodes[leaf];
        word.iter().copied().chain(daughters.iter().filter_map(|part| self.tree.nodes[part.node].word))
    }

    /// The lemma and the tag of a node's head word, or of the first word of its head.
    pub(super) fn head_word(&self, node: NodeId) -> (&str, &str) {
        let word = self.words_of(self.places[node].head).next().map(|word| &self.tree.words[word]);
        word.map_or(("", ""), |word| (&word.lemma, &word.postag))
    }

    pub(super) fn is_r_pronoun(&self, node: NodeId) -> bool {
        self.head_word(node).1.contains("adv-pron")
    }

    /// Where a node's head stood in the sentence, if the outline remembers that.
    pub fn position(&self, node: NodeId) -> Option<usize> {
        self.given[self.words_of(self.places[node].head).next()?].position
    }

    /// The phrase that a leaf is the head daughter of.
    pub(super) fn phrase_of(&self, leaf: NodeId) -> Option<&Node> {
        let Place { mother, rel, .. } = &self.places[leaf];
        (rel == names::HEAD).then(|| &self.tree.nodes[*mother])
    }

    /// A coordination's first conjunct, or any other node itself.
    pub(super) fn typical(&self, node: NodeId) -> NodeId {
        std::iter::successors(Some(node), |&node| self.tree.nodes[node].daughter("cnj"))
            .last()
            .unwrap_or(node)
    }
}
