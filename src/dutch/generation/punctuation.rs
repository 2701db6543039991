//! The capital, the final mark and the commas of a generated sentence.

use std::ops::Range;

use super::Shape;
use crate::base::tree::outline::Outline;
use crate::base::tree::{NodeId, Tree};
use crate::dutch::lexicon::spelling::capitalise;
use crate::engine::generation::Token;

const FINAL_MARKS: [&str; 3] = ["?", "!", "."];
const AFTER_COMMA: [&str; 10] =
    ["maar", "want", "doch", "dus", "omdat", "hoewel", "terwijl", "zodat", "aangezien", "tenzij"];
const SUBORDINATE: [&str; 5] = ["rel", "whrel", "whsub", "cp", "oti"];
/// The relations of phrases that stand side by side.
const SIDE_BY_SIDE: [&str; 5] = ["cnj", "dp", "tag", "sat", "nucl"];

/// A leaf, or a mark that a rule has asked for.
#[derive(Clone)]
pub(super) enum Written {
    Leaf(NodeId, Vec<Token>),
    Mark(&'static str),
}

/// The outline's own final mark, or else what its main clause calls for.
pub(super) fn final_mark(outline: &Outline, shape: &Shape) -> &'static str {
    let given =
        outline.punctuation().filter_map(|mark| FINAL_MARKS.into_iter().find(|known| *known == mark)).last();
    let inner =
        |&node: &NodeId| ["--", "nucl", "cnj"].iter().find_map(|rel| shape.tree.nodes[node].daughter(rel));
    let main = &shape.tree.nodes[std::iter::successors(Some(Tree::TOP), inner).last().unwrap_or(Tree::TOP)];
    let is_question = main.cat == "whq" || (main.cat == "sv1" && main.daughter("su").is_some());
    given.unwrap_or(if is_question { "?" } else { "." })
}

/// The leaves of a sentence in their order, and the mark before each.
struct Line<'a> {
    shape: &'a Shape,
    leaves: Vec<(NodeId, &'a [Token])>,
    /// There is one more for the end.
    marks: Vec<Option<&'static str>>,
    /// For each node, the outer bounds of the leaves that have all their places in it.
    spans: Vec<Range<usize>>,
}

/// The shape's tree, with its words as they are written and with the marks between them.
pub(super) fn punctuate(shape: &Shape, written: &[Written], final_mark: &str) -> Tree {
    let mut line = Line::new(shape, written);
    let brackets_closed = line.close_marks();
    shape.top_down.iter().for_each(|&node| line.set_off(node));
    // Each with the number of its word in the shape.
    let mut tokens: Vec<(String, Option<usize>)> = Vec::new();
    let mark = |form: &str| (form.to_owned(), None);
    for (at, &(leaf, forms)) in line.leaves.iter().enumerate() {
        tokens.extend(line.marks[at].filter(|_| at > 0).map(mark));
        for (token, word) in forms.iter().zip(shape.words_of(leaf)) {
            let mut word = Some(word);
            tokens.extend(token.form.split_whitespace().map(|form| (form.to_owned(), word.take())));
        }
        tokens.extend(brackets_closed.iter().filter(|&&end| end == at + 1).map(|_| mark(")")));
    }
    // In `'s Avonds` the second word has the capital.
    if let Some((first, _)) = tokens.iter_mut().find(|(form, _)| !form.starts_with('\'')) {
        *first = capitalise(first).replace("Één", "Eén");
    }
    if tokens.last().is_some_and(|(last, _)| !FINAL_MARKS.contains(&last.as_str())) {
        tokens.push(mark(final_mark));
    }
    shape.tree_over(tokens)
}

impl<'a> Line<'a> {
    fn new(shape: &'a Shape, written: &'a [Written]) -> Self {
        let (mut leaves, mut marks, mut spans) = (Vec::new(), vec![None], vec![0..0; shape.places.len()]);
        for piece in written {
            match piece {
                Written::Mark(mark) => marks[leaves.len()] = Some(*mark),
                Written::Leaf(node, tokens) => {
                    spans[*node] = leaves.len()..leaves.len() + 1;
                    leaves.push((*node, &tokens[..]));
                    marks.push(None);
                }
            }
        }
        for &node in shape.top_down[1..].iter().rev() {
            let own = spans[node].clone();
            let above = &mut spans[shape.places[node].within];
            if Range::is_empty(above) {
                *above = own;
            } else if !own.is_empty() {
                *above = above.start.min(own.start)..above.end.max(own.end);
            }
        }
        Self { shape, leaves, marks, spans }
    }

    /// The largest phrase that starts at a position.
    fn starting_at(&self, position: usize) -> Option<NodeId> {
        self.shape.top_down[1..]
            .iter()
            .copied()
            .find(|&it| self.spans[it].start == position && !self.spans[it].is_empty())
    }

    /// Ends what a rule's comma has set off. Gives the positions at which a bracket closes.
    fn close_marks(&mut self) -> Vec<usize> {
        let mut brackets = Vec::new();
        for (at, mark) in self.marks.clone().into_iter().enumerate() {
            let Some((mark, node)) = mark.and_then(|mark| Some((mark, self.starting_at(at)?))) else {
                continue;
            };
            let end = self.spans[node].end;
            match (mark, self.shape.places[node].rel.as_str()) {
                ("(", _) => brackets.push(end),
                (_, "app" | "mod" | "tag") => _ = self.marks[end].get_or_insert(","),
                _ => {}
            }
        }
        brackets
    }

    fn tag_at(&self, position: usize) -> &str {
        self.leaves.get(position).and_then(|(_, tokens)| tokens.last()).map_or("", |token| &token.tag)
    }

    /// Puts in the marks that custom asks for around a node.
    fn set_off(&mut self, node: NodeId) {
        let (shape, Range { start, end }) = (self.shape, self.spans[node].clone());
        if start == end {
            return;
        }
        let (place, cat) = (&shape.places[node], shape.cat(node));
        let is_main_clause = |node: NodeId| ["smain", "sv1", "whq"].contains(&shape.cat(shape.typical(node)));
        let follows_conjunction = start > 0 && self.tag_at(start - 1).starts_with("VG");
        let is_connective = ["crd", "cmp"].contains(&place.rel.as_str());
        let opens_mother = self.spans[place.mother].start == start;
        if is_connective
            && AFTER_COMMA.contains(&shape.head_word(node).0)
            && !follows_conjunction
            && (opens_mother || place.rel == "crd")
        {
            self.marks[start].get_or_insert(",");
            if place.rel == "cmp" && !self.tag_at(self.spans[place.mother].end).starts_with("VG(neven") {
                self.marks[self.spans[place.mother].end].get_or_insert(",");
            }
        }
        // A clause ends before the finite verb of another.
        if SUBORDINATE.contains(&cat)
            && (start..end).any(|at| self.tag_at(at).starts_with("WW") && !self.tag_at(at).contains("nom"))
            && self.tag_at(end).starts_with("WW(pv")
        {
            self.marks[end].get_or_insert(",");
        }
        let is_side = |node: NodeId| SIDE_BY_SIDE.contains(&shape.places[node].rel.as_str());
        if is_side(node)
            && let Some(next) =
                self.starting_at(end).filter(|&it| shape.places[it].mother == place.mother && is_side(it))
        {
            if place.rel == "tag" && cat == "smain" {
                self.marks[end] = Some(":");
            } else if place.rel != "dp" || is_main_clause(node) || is_main_clause(next) {
                self.marks[end].get_or_insert(",");
            }
        }
    }
}
