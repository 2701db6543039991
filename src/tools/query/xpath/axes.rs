//! The directions in which a step of a path can go.

use super::dom::{Dom, Node};
use crate::base::choice::choice;

choice! {
    #[derive(Clone, Copy, Debug, PartialEq)]
    pub(super) enum Axis {
        Child = "child",
        Descendant = "descendant",
        DescendantOrSelf = "descendant-or-self",
        Attribute = "attribute",
        Itself = "self",
        Following = "following",
        FollowingSibling = "following-sibling",
        Parent = "parent",
        Ancestor = "ancestor",
        AncestorOrSelf = "ancestor-or-self",
        Preceding = "preceding",
        PrecedingSibling = "preceding-sibling",
    }
}

impl Axis {
    /// Whether its positions count against document order.
    pub fn is_reverse(self) -> bool {
        matches!(self, Self::Ancestor | Self::AncestorOrSelf | Self::Preceding | Self::PrecedingSibling)
    }

    /// Shows the nodes to `is_found`, nearest first, until it says yes; and tells whether it did.
    pub fn any(self, dom: &Dom, from: Node, is_found: &mut dyn FnMut(Node) -> bool) -> bool {
        let (entry, is_attribute) = (dom.entry(from), from.attribute.is_some());
        // An attribute has no descendants, and the content of its element follows it.
        let below = from.entry + 1..if is_attribute { from.entry + 1 } else { entry.end };
        let has_siblings = !is_attribute && from != Node::ROOT;
        let mut ancestors = std::iter::successors(parent(dom, from), |&node| parent(dom, node));
        match self {
            Self::Itself => is_found(from),
            Self::Child => siblings(dom, below.start, below.end).any(is_found),
            Self::Descendant => below.map(Node::at).any(is_found),
            Self::DescendantOrSelf => is_found(from) || below.map(Node::at).any(is_found),
            Self::Attribute => {
                !is_attribute
                    && entry.attributes.clone().any(|at| is_found(Node { attribute: Some(at), ..from }))
            }
            Self::Parent => ancestors.next().is_some_and(is_found),
            Self::Ancestor => ancestors.any(is_found),
            Self::AncestorOrSelf => is_found(from) || ancestors.any(is_found),
            Self::Following => (below.end..dom.entry(Node::ROOT).end).map(Node::at).any(is_found),
            Self::Preceding => {
                let earlier = (0..from.entry).rev().map(Node::at);
                earlier.filter(|&node| dom.entry(node).end <= from.entry).any(is_found)
            }
            Self::FollowingSibling => {
                has_siblings && siblings(dom, entry.end, dom.entry(Node::at(entry.parent)).end).any(is_found)
            }
            Self::PrecedingSibling => {
                let earlier = || siblings(dom, entry.parent + 1, from.entry).collect::<Vec<_>>();
                has_siblings && earlier().into_iter().rev().any(is_found)
            }
        }
    }
}

fn parent(dom: &Dom, node: Node) -> Option<Node> {
    (node != Node::ROOT)
        .then(|| Node::at(if node.attribute.is_some() { node.entry } else { dom.entry(node).parent }))
}

/// The entry `first` and its later siblings before `end`.
fn siblings(dom: &Dom, first: u32, end: u32) -> impl Iterator<Item = Node> {
    let within = move |entry: u32| (entry < end).then_some(Node::at(entry));
    std::iter::successors(within(first), move |&node| within(dom.entry(node).end))
}
