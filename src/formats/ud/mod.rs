//! Universal Dependencies, after the conventions of the Dutch UD treebanks.

mod conllu;
mod enhanced;
mod heads;
mod morphology;
mod punctuation;
mod relations;
#[cfg(test)]
mod tests;

pub(crate) use conllu::{SentenceIds, sentence_id, to_conllu};
use heads::Structure;

use crate::base::tree::Tree;

/// A word's place in the basic dependency tree.
#[derive(Clone, Copy, Debug)]
struct Dependency {
    /// `None` for the root.
    head: Option<usize>,
    relation: &'static str,
    /// The node that the word heads as a whole, and so the one whose role decides its word class.
    node: usize,
}

/// One dependency for each word. They always form a tree with a single root.
fn dependencies(structure: &Structure) -> Vec<Dependency> {
    let placement = &structure.placement;
    let length = placement.tree.words.len();
    if length == 0 {
        return Vec::new();
    }
    let root = structure.head(Tree::TOP).unwrap_or(0);
    // Words that faulty co-indexing cuts off from the top node keep this attachment.
    let mut dependencies = vec![Dependency { head: Some(root), relation: "dep", node: Tree::TOP }; length];
    dependencies[root] = Dependency { head: None, relation: "root", node: Tree::TOP };
    for &node in &placement.top_down {
        if let Some(place) = placement.place(node)
            && let (Some(word), Some(head)) = (structure.head(node), structure.head(place.mother))
            && word != head
        {
            let (head, relation) = structure.attachment(node, place, head);
            dependencies[word] = Dependency { head: Some(head), relation, node };
        }
    }
    punctuation::attach(&placement.tree.words, &mut dependencies);
    dependencies
}
