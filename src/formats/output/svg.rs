//! A tree as a picture. A dashed curve leads from each empty co-indexed node to its antecedent.

use super::{Xml, put};
use crate::base::tree::{Place, Tree, part_of_speech};

const ROW: usize = 62;
const LINE: usize = 15;
const MARGIN: usize = 20;
/// Generous for 13-pixel sans-serif text, which cannot be measured here.
const CHARACTER_WIDTH: usize = 8;
const INDEX_COLOUR: &str = "#b3261e";

pub(crate) fn write_svg(tree: &Tree, out: &mut String) {
    let places = tree.places();
    let (xs, right) = horizontal_positions(tree, &places);
    let y = |place: &Place| MARGIN + 2 * LINE + place.depth * ROW;
    let sentence = tree.forms().collect::<Vec<_>>().join(" ");
    let width = right.max(MARGIN + sentence.chars().count() * CHARACTER_WIDTH) + MARGIN;
    let height = places.iter().map(y).max().unwrap_or(0) + ROW + 2 * MARGIN;
    put!(out, "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{width}\" height=\"{height}\" ");
    put!(
        out,
        "viewBox=\"0 0 {width} {height}\" font-family=\"sans-serif\" font-size=\"13\" text-anchor=\"middle\">\n"
    );
    put!(out, "<title>{}</title>\n<rect width=\"100%\" height=\"100%\" fill=\"white\"/>\n", Xml(&tree.key));
    put!(out, "<text x=\"{MARGIN}\" y=\"{MARGIN}\" text-anchor=\"start\">{}</text>\n", Xml(&sentence));
    let mut path: Vec<usize> = Vec::new();
    let mut first_places = vec![0; tree.nodes.len()];
    for (at, place) in places.iter().enumerate() {
        let (x, top) = (xs[at], y(place));
        path.truncate(place.depth);
        if let Some(&mother) = path.last() {
            let (from_x, from_y) = (xs[mother], y(&places[mother]) + LINE + 6);
            put!(out, "<path d=\"M{from_x} {from_y}L{x} {}\" stroke=\"#888\"/>\n", top - LINE + 2);
        }
        path.push(at);
        if place.is_repeat {
            let antecedent = first_places[place.node];
            let (to_x, to_y) =
                (xs[antecedent], y(&places[antecedent]) + lines(tree, &places[antecedent]).len() * LINE - 9);
            let low = (top + LINE).max(to_y) + ROW / 2;
            put!(out, "<path d=\"M{x} {}C{x} {low} {to_x} {low} {to_x} {to_y}\" ", top + LINE + 6);
            put!(out, "fill=\"none\" stroke=\"{INDEX_COLOUR}\" stroke-dasharray=\"4 3\" opacity=\"0.6\"/>\n");
        } else {
            first_places[place.node] = at;
        }
        for (row, (text, style)) in lines(tree, place).iter().enumerate() {
            put!(out, "<text x=\"{x}\" y=\"{}\"{style}>{}", top + row * LINE, Xml(text));
            if let Some(index) = place.index.filter(|_| row == 1) {
                put!(out, "<tspan fill=\"{INDEX_COLOUR}\">#{index}</tspan>");
            }
            out.push_str("</text>\n");
        }
    }
    out.push_str("</svg>\n");
}

/// The lines of a node's label, each with its style.
fn lines<'a>(tree: &'a Tree, place: &Place<'a>) -> Vec<(&'a str, &'static str)> {
    let node = &tree.nodes[place.node];
    let rel = (place.rel, " fill=\"#1a5fb4\"");
    match node.word.map(|position| &tree.words[position]) {
        _ if place.is_repeat => vec![rel, ("", "")],
        Some(word) => vec![rel, (part_of_speech(&word.postag), ""), (&word.form, " font-weight=\"bold\"")],
        None => vec![rel, (&node.cat, "")],
    }
}

/// Leaves stand side by side, and a phrase midway between its outer daughters. Also gives the right edge.
fn horizontal_positions(tree: &Tree, places: &[Place]) -> (Vec<usize>, usize) {
    let (mut xs, mut right) = (vec![0; places.len()], MARGIN);
    for (at, place) in places.iter().enumerate() {
        if places.get(at + 1).is_none_or(|next| next.depth <= place.depth) {
            let longest = lines(tree, place).iter().map(|(text, _)| text.chars().count()).max().unwrap_or(0);
            let width = (longest.max(4) + 2) * CHARACTER_WIDTH;
            xs[at] = right + width / 2;
            right += width;
        }
    }
    let mut last_daughter_at_depth: Vec<Option<usize>> = Vec::new();
    for (at, place) in places.iter().enumerate().rev() {
        if let Some(&Some(last)) = last_daughter_at_depth.get(place.depth + 1) {
            xs[at] = (xs[at + 1] + last) / 2;
        }
        last_daughter_at_depth.resize(place.depth + 1, None);
        last_daughter_at_depth[place.depth].get_or_insert(xs[at]);
    }
    (xs, right)
}
