//! A structure with shared nodes as a plain tree, the way every format shows it.

use std::ops::Range;

use super::{NodeId, Tree};

/// One occurrence of a node.
#[derive(Clone, Debug)]
pub(crate) struct Place<'a> {
    pub node: NodeId,
    pub rel: &'a str,
    /// The top node has depth 0.
    pub depth: usize,
    /// The outer bounds of its words.
    pub span: Range<usize>,
    /// For a node that occurs more than once: its number, from 1 in document order.
    pub index: Option<usize>,
    /// Whether an earlier place holds the node's content.
    pub is_repeat: bool,
}

impl Tree {
    /// The places in document order: each is followed by those below it.
    pub(crate) fn places(&self) -> Vec<Place<'_>> {
        let mut places = Vec::with_capacity(self.nodes.len() + 4);
        if self.nodes.is_empty() {
            return places;
        }
        let mut occurrences = vec![0usize; self.nodes.len()];
        let mut spans = vec![0..0; self.nodes.len()];
        self.add_places(Self::TOP, "top", 0, &mut occurrences, &mut spans, &mut places);
        let (mut indexes, mut last) = (vec![None; self.nodes.len()], 0);
        for place in &mut places {
            if occurrences[place.node] > 1 && !place.is_repeat {
                last += 1;
                indexes[place.node] = Some(last);
            }
            (place.index, place.span) = (indexes[place.node], spans[place.node].clone());
        }
        places
    }

    fn add_places<'a>(
        &'a self,
        node: NodeId,
        rel: &'a str,
        depth: usize,
        occurrences: &mut [usize],
        spans: &mut [Range<usize>],
        places: &mut Vec<Place<'a>>,
    ) {
        occurrences[node] += 1;
        let is_repeat = occurrences[node] > 1;
        places.push(Place { node, rel, depth, span: 0..0, index: None, is_repeat });
        if is_repeat {
            return;
        }
        let mut span = self.nodes[node].word.map_or(0..0, |position| position..position + 1);
        for daughter in &self.nodes[node].daughters {
            self.add_places(daughter.node, &daughter.rel, depth + 1, occurrences, spans, places);
            let below = &spans[daughter.node];
            if span.is_empty() {
                span = below.clone();
            } else if !below.is_empty() {
                span = span.start.min(below.start)..span.end.max(below.end);
            }
        }
        spans[node] = span;
    }
}
