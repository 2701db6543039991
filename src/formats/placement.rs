//! One place for each shared node, which turns a dependency structure into a plain tree.

use crate::base::tree::{NodeId, Tree};

/// A node's link to a mother.
#[derive(Clone, Copy, Debug)]
pub(super) struct Place<'a> {
    pub mother: NodeId,
    pub rel: &'a str,
}

/// A shared node belongs to its highest mother, and in a coordination to the first conjunct.
/// A relative or question word belongs to the gap that it fills.
pub(super) struct Placement<'a> {
    pub tree: &'a Tree,
    places: Vec<Option<Place<'a>>>,
    /// The nodes that have a place, each after its mother.
    pub top_down: Vec<NodeId>,
}

impl<'a> Placement<'a> {
    pub fn new(tree: &'a Tree) -> Self {
        let is_fronted = |rel: &str| matches!(rel, "rhd" | "whd");
        let mut has_gap = vec![false; tree.nodes.len()];
        for daughter in tree.nodes.iter().flat_map(|node| &node.daughters) {
            has_gap[daughter.node] |= !is_fronted(&daughter.rel);
        }
        let mut places = vec![None; tree.nodes.len()];
        let mut top_down = Vec::with_capacity(tree.nodes.len());
        let mut open = if tree.nodes.is_empty() { Vec::new() } else { vec![Tree::TOP] };
        while let Some(mother) = open.pop() {
            top_down.push(mother);
            let waiting = open.len();
            for daughter in &tree.nodes[mother].daughters {
                let is_free = daughter.node != Tree::TOP && places[daughter.node].is_none();
                if is_free && !(is_fronted(&daughter.rel) && has_gap[daughter.node]) {
                    places[daughter.node] = Some(Place { mother, rel: &daughter.rel });
                    open.push(daughter.node);
                }
            }
            open[waiting..].reverse();
        }
        Self { tree, places, top_down }
    }

    pub fn place(&self, node: NodeId) -> Option<Place<'a>> {
        self.places[node]
    }

    /// The daughters that have their place under `mother`, with their relations.
    pub fn daughters(&self, mother: NodeId) -> impl Iterator<Item = (&'a str, NodeId)> + Clone {
        let all =
            self.tree.nodes[mother].daughters.iter().map(|daughter| (daughter.rel.as_str(), daughter.node));
        all.filter(move |&(rel, node)| {
            self.places[node].is_some_and(|place| place.mother == mother && place.rel == rel)
        })
    }

    pub fn daughter(&self, mother: NodeId, wanted: &str) -> Option<NodeId> {
        self.daughters(mother).find(|&(rel, _)| rel == wanted).map(|(_, node)| node)
    }
}
