//! Heads and dependency triples, as Alpino's evaluation defines them.

use super::{Daughter, Node, NodeId, Tree};

/// The relations that make a daughter the head of its phrase, best first.
const HEAD_RELATIONS: [&str; 6] = ["hd", "cmp", "crd", "dlink", "rhd", "whd"];

/// A dependency between two words. Its label is the pair `head_rel/rel`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct Triple<'a> {
    /// `None` is the top node.
    pub head: Option<usize>,
    pub head_rel: &'a str,
    pub rel: &'a str,
    pub dependent: usize,
}

impl Tree {
    pub(crate) fn head_daughter(&self, node: NodeId) -> Option<&Daughter> {
        let daughters = &self.nodes[node].daughters;
        HEAD_RELATIONS
            .iter()
            .find_map(|rel| daughters.iter().find(|daughter| daughter.rel == *rel))
            .or_else(|| daughters.iter().find(|daughter| daughter.rel != "--"))
    }

    pub(crate) fn head_word(&self, mut node: NodeId) -> Option<usize> {
        // Bounded, since faulty co-indexing can make a cycle.
        for _ in &self.nodes {
            if let Some(word) = self.nodes[node].word {
                return Some(word);
            }
            node = self.head_daughter(node)?.node;
        }
        None
    }

    pub(crate) fn triples(&self) -> Vec<Triple<'_>> {
        let mut triples = Vec::new();
        self.visit_triples(|triple, _, _| triples.push(triple));
        triples
    }

    /// Shows each triple with the phrase and the daughter that it comes from.
    pub(crate) fn visit_triples<'a>(&'a self, mut visit: impl FnMut(Triple<'a>, &'a Node, NodeId)) {
        for (id, node) in self.nodes.iter().enumerate() {
            let head_daughter = self.head_daughter(id);
            let head = head_daughter.and_then(|daughter| self.head_word(daughter.node));
            let head_rel = head_daughter.map_or("--", |daughter| &daughter.rel);
            for daughter in &node.daughters {
                if !head_daughter.is_some_and(|head| std::ptr::eq(head, daughter))
                    && let Some(dependent) = self.head_word(daughter.node)
                {
                    visit(Triple { head, head_rel, rel: &daughter.rel, dependent }, node, daughter.node);
                }
            }
        }
    }
}
