//! Labelled brackets. Words carry their positions, since phrases may be discontinuous.

use super::escape::{in_line, write_replaced};
use super::{Printable, put};
use crate::base::tree::{Place, Tree};

pub(super) fn write(tree: &Tree, out: &mut String) {
    put!(out, "{}\t", Printable(&tree.key));
    let places = tree.places();
    for (at, place) in places.iter().enumerate() {
        put!(out, "{}({}", if at == 0 { "" } else { " " }, Printable(&label(tree, place)));
        if let Some(position) = tree.nodes[place.node].word.filter(|_| !place.is_repeat) {
            put!(out, " {position}=");
            _ = write_replaced(out, &tree.words[position].form, |c| match c {
                '(' => Some("-LRB-"),
                ')' => Some("-RRB-"),
                ' ' => Some("_"),
                _ => in_line(c),
            });
        }
        let next_depth = places.get(at + 1).map_or(0, |next| next.depth);
        (next_depth..=place.depth).for_each(|_| out.push(')'));
    }
    out.push('\n');
}

/// `su/np#1`: the relation, the category of a phrase, and the index of a shared node.
pub(super) fn label(tree: &Tree, place: &Place) -> String {
    let mut label = place.rel.to_owned();
    let cat = &tree.nodes[place.node].cat;
    if place.depth > 0 && !place.is_repeat && !cat.is_empty() {
        put!(label, "/{cat}");
    }
    if let Some(index) = place.index {
        put!(label, "#{index}");
    }
    label
}
