//! Alpino's XML, laid out as Alpino does: an element a line, attributes sorted by name.

use super::escape::{in_xml, write_replaced};
use super::{Xml, put};
use crate::base::tree::{Daughter, NodeId, ParserInfo, Place, Tree, names, part_of_speech, tag_features};
use crate::formats::treebank::{CONFIDENCE, FRAGMENTARY, RELAXED};

pub(crate) const XML_DECLARATION: &str = "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n";
/// What stands before and after documents, less their own declarations, to make one well-formed file of them.
pub(crate) const COLLECTION_START: &str = "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<treebank>\n";
pub(crate) const COLLECTION_END: &str = "</treebank>\n";

enum Value<'a> {
    Text(&'a str),
    Number(usize),
    Made(String),
}

pub(crate) fn write_xml(tree: &Tree, out: &mut String) {
    out.reserve(256 * tree.nodes.len());
    out.extend([XML_DECLARATION, "<alpino_ds version=\"1.15\">\n"]);
    write_metadata(tree, out);
    if let Some(parser) = tree.parser {
        put!(out, "  <parser cats=\"{}\" skips=\"{}\"/>\n", parser.cats, parser.skips);
    }
    write_nodes(tree, out);
    put!(out, "  <sentence sentid=\"{}\">", Xml(&tree.key));
    for (position, form) in tree.forms().enumerate() {
        put!(out, "{}{}", if position == 0 { "" } else { " " }, Xml(form));
    }
    out.push_str("</sentence>\n");
    if !tree.comments.is_empty() {
        out.push_str("  <comments>\n");
        for comment in &tree.comments {
            put!(out, "    <comment>{}</comment>\n", Xml(comment));
        }
        out.push_str("  </comments>\n");
    }
    out.push_str("</alpino_ds>\n");
}

/// The DTD has no attributes for what else the parser says of its answer, so those are the last metadata items.
fn write_metadata(tree: &Tree, out: &mut String) {
    let ParserInfo { confidence, is_fragmentary, .. } = tree.parser.unwrap_or_default();
    if tree.metadata.is_empty() && tree.relaxed.is_empty() && confidence.is_none() && !is_fragmentary {
        return;
    }
    out.push_str("  <metadata>\n");
    for meta in &tree.metadata {
        let (kind, name, value) = (Xml(&meta.kind), Xml(&meta.name), Xml(&meta.value));
        put!(out, "    <meta type=\"{kind}\" name=\"{name}\" value=\"{value}\"/>\n");
    }
    if is_fragmentary {
        put!(out, "    <meta type=\"bool\" name=\"{FRAGMENTARY}\" value=\"true\"/>\n");
    }
    for relaxed in &tree.relaxed {
        put!(out, "    <meta type=\"text\" name=\"{RELAXED}\" value=\"{}\"/>\n", Xml(&relaxed.to_string()));
    }
    if let Some(confidence) = confidence {
        put!(out, "    <meta type=\"float\" name=\"{CONFIDENCE}\" value=\"{confidence:.3}\"/>\n");
    }
    out.push_str("  </metadata>\n");
}

fn write_nodes(tree: &Tree, out: &mut String) {
    let indent = |out: &mut String, depth: usize| (0..=depth).for_each(|_| out.push_str("  "));
    let places = tree.places();
    let mut attributes = Vec::new();
    for (id, place) in places.iter().enumerate() {
        indent(out, place.depth);
        out.push_str("<node");
        collect_attributes(tree, place, id, &mut attributes);
        for (name, value) in attributes.drain(..) {
            out.extend([" ", name, "=\""]);
            match value {
                Value::Text(text) => _ = write_replaced(out, text, in_xml),
                Value::Made(text) => _ = write_replaced(out, &text, in_xml),
                Value::Number(number) => put!(out, "{number}"),
            }
            out.push('"');
        }
        let next_depth = places.get(id + 1).map_or(0, |next| next.depth);
        out.push_str(if next_depth > place.depth { ">\n" } else { "/>\n" });
        for depth in (next_depth..place.depth).rev() {
            indent(out, depth);
            out.push_str("</node>\n");
        }
    }
}

fn collect_attributes<'a>(
    tree: &'a Tree,
    place: &Place<'a>,
    id: usize,
    attributes: &mut Vec<(&'a str, Value<'a>)>,
) {
    let numbers = [("begin", place.span.start), ("end", place.span.end), ("id", id)];
    let numbers = numbers.into_iter().chain(place.index.map(|index| ("index", index)));
    attributes.extend(numbers.map(|(name, number)| (name, Value::Number(number))));
    for (of_unit, of_word) in
        [("mwu_root", "root"), ("mwu_sense", "sense")].into_iter().filter(|_| !place.is_repeat)
    {
        attributes
            .extend(joined_in_unit(tree, place.node, of_word).map(|value| (of_unit, Value::Made(value))));
    }
    let mut add = |name: &'a str, text: &'a str| attributes.push((name, Value::Text(text)));
    add("rel", place.rel);
    let node = &tree.nodes[place.node];
    match node.word.map(|position| &tree.words[position]) {
        _ if place.is_repeat => {}
        None if node.cat.is_empty() => {}
        None => add("cat", &node.cat),
        Some(word) => {
            add("word", &word.form);
            if !word.lemma.is_empty() {
                add("lemma", word.shown_lemma());
            }
            if !word.postag.is_empty() {
                add("postag", &word.postag);
                add("pt", part_of_speech(&word.postag));
                tag_features(&word.postag).for_each(|(name, value)| add(name, value));
            }
            word.attributes.iter().for_each(|(name, value)| add(name, value));
        }
    }
    attributes.sort_by_key(|&(name, _)| name);
    attributes.dedup_by_key(|&mut (name, _)| name);
}

/// The values of an attribute on the words of a multi-word unit, with spaces between them, if all have it.
fn joined_in_unit(tree: &Tree, node: NodeId, name: &str) -> Option<String> {
    let unit =
        Some(&tree.nodes[node]).filter(|node| node.cat == names::UNIT && !node.daughters.is_empty())?;
    let value = |part: &Daughter| {
        let attributes = &tree.words[tree.nodes[part.node].word?].attributes;
        attributes.iter().find(|(present, _)| present == name).map(|(_, value)| value.as_str())
    };
    Some(unit.daughters.iter().map(value).collect::<Option<Vec<_>>>()?.join(" "))
}
