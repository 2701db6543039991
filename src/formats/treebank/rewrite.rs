//! Writing a document as XML again without losing what a [`Tree`] has no place for.

use quick_xml::events::{BytesStart, Event};

use super::Document;
use crate::base::tree::Tree;
use crate::formats::output::{Format, XML_DECLARATION, Xml, put};

/// The elements that a tree holds, with the attributes that it holds of them. It holds all those of a word.
const KNOWN: [(&str, &[&str]); 8] = [
    ("alpino_ds", &["version"]),
    ("metadata", &[]),
    ("meta", &["type", "name", "value"]),
    ("parser", &["cats", "skips"]),
    ("node", &["begin", "end", "id", "index", "rel", "cat"]),
    ("sentence", &["sentid"]),
    ("comments", &[]),
    ("comment", &[]),
];

impl Document {
    /// The XML of `tree`, which was read from this document and whose words may have gained attributes. A document
    /// that has more than its tree, such as `<ud>` or `mwu_root`, is copied with those attributes added: what is
    /// unknown may refer to its ids or to its order.
    pub fn rewritten(&self, tree: &Tree) -> String {
        if self.has_more_than(tree) { self.copy_with_attributes_of(tree) } else { Format::Xml.render(tree) }
    }

    /// Each event with its own text. The document has been read before, so it has no faults.
    fn events(&self) -> impl Iterator<Item = (Event<'_>, &str)> {
        let mut reader = quick_xml::Reader::from_str(&self.xml);
        std::iter::from_fn(move || {
            let start = reader.buffer_position() as usize;
            let event = reader.read_event().ok().filter(|event| *event != Event::Eof)?;
            Some((event, self.xml.get(start..reader.buffer_position() as usize)?))
        })
    }

    fn has_more_than(&self, tree: &Tree) -> bool {
        let is_known = |element: &BytesStart| {
            let holds =
                |names: &[&str]| attributes(element).iter().all(|(name, _)| names.contains(&name.as_str()));
            word_position(element).is_some()
                || KNOWN.iter().any(|(name, names)| name.as_bytes() == element.name().0 && holds(names))
        };
        let sentence = format!(">{}</sentence>", Xml(&tree.forms().collect::<Vec<_>>().join(" ")));
        let has_other_sentence = self.xml.contains("</sentence>") && !self.xml.contains(&sentence);
        has_other_sentence
            || self.events().any(|(event, _)| match event {
                Event::Start(element) | Event::Empty(element) => !is_known(&element),
                other => matches!(other, Event::Comment(_) | Event::PI(_)),
            })
    }

    fn copy_with_attributes_of(&self, tree: &Tree) -> String {
        let mut out = String::from(XML_DECLARATION);
        for (event, source) in self.events() {
            let (Event::Start(element) | Event::Empty(element)) = &event else {
                out.push_str(source);
                continue;
            };
            let key = [("sentid".to_owned(), tree.key.clone())];
            let wanted: &[(String, String)] = match word_position(element).and_then(|at| tree.words.get(at)) {
                Some(word) => &word.attributes,
                None if element.name().0 == b"sentence" => &key,
                None => &[],
            };
            let present = attributes(element);
            let closing = if matches!(event, Event::Empty(_)) { "/>" } else { ">" };
            out.push_str(source.strip_suffix(closing).unwrap_or(source));
            for (name, value) in
                wanted.iter().filter(|(name, _)| present.iter().all(|(kept, _)| kept != name))
            {
                put!(out, " {name}=\"{}\"", Xml(value));
            }
            out.push_str(closing);
        }
        out + "\n"
    }
}

fn attributes(element: &BytesStart) -> Vec<(String, String)> {
    let text = |bytes: &[u8]| String::from_utf8_lossy(bytes).into_owned();
    let mut attributes = element.attributes();
    attributes.with_checks(false).map_while(Result::ok).map(|it| (text(it.key.0), text(&it.value))).collect()
}

fn word_position(element: &BytesStart) -> Option<usize> {
    let value = |name: &str| element.try_get_attribute(name).ok().flatten().map(|attribute| attribute.value);
    value("word").filter(|_| element.name().0 == b"node")?;
    str::from_utf8(&value("begin")?).ok()?.trim().parse().ok()
}
