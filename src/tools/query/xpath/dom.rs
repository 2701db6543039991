//! An XML document as two flat lists that borrow from its text.

use std::borrow::Cow;
use std::ops::Range;

use memchr::{memchr, memchr3};

/// A node of a [`Dom`]. Nodes sort in document order.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Node {
    /// The position in [`Dom::entries`]; for an attribute, that of its element.
    pub(super) entry: u32,
    /// The position in [`Dom::attributes`], if it is an attribute.
    pub(super) attribute: Option<u32>,
}

impl Node {
    pub const ROOT: Self = Self::at(0);

    /// The element of an attribute, and any other node itself.
    pub fn element(self) -> Self {
        Self::at(self.entry)
    }

    pub(super) const fn at(entry: u32) -> Self {
        Self { entry, attribute: None }
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Kind {
    Document,
    Element,
    Attribute,
    Text,
    Comment,
}

/// A node other than an attribute.
pub(super) struct Entry<'a> {
    pub kind: Kind,
    /// The name of an element, or the content of a text or comment.
    text: Cow<'a, str>,
    pub parent: u32,
    /// The entry after its last descendant.
    pub end: u32,
    pub attributes: Range<u32>,
}

struct Attribute<'a> {
    name: &'a str,
    value: Cow<'a, str>,
}

pub(crate) struct Dom<'a> {
    /// In document order, so that the descendants of an entry are those that follow it, up to its end.
    pub(super) entries: Vec<Entry<'a>>,
    attributes: Vec<Attribute<'a>>,
}

/// Roughly how much text an entry and an attribute take in a treebank.
const BYTES_PER_ENTRY: usize = 64;
const BYTES_PER_ATTRIBUTE: usize = 12;

impl<'a> Dom<'a> {
    /// `None` for faulty XML, and for what treebanks do not use: declarations and processing instructions.
    pub fn read(xml: &'a str) -> Option<Self> {
        let mut dom = Self {
            entries: Vec::with_capacity(xml.len() / BYTES_PER_ENTRY),
            attributes: Vec::with_capacity(xml.len() / BYTES_PER_ATTRIBUTE),
        };
        let (mut open, mut rest) = (dom.add(Kind::Document, Cow::Borrowed(""), 0), xml);
        while let Some(at) = memchr(b'<', rest.as_bytes()) {
            if open != Node::ROOT.entry {
                dom.add_text(unescaped(&rest[..at])?, open);
            }
            rest = &rest[at + 1..];
            if let Some(tag) = rest.strip_prefix('/') {
                let end = dom.entries.len() as u32;
                let element = Some(&mut dom.entries[open as usize]).filter(|it| it.kind == Kind::Element)?;
                rest = tag.strip_prefix(&*element.text)?.trim_ascii_start().strip_prefix('>')?;
                (element.end, open) = (end, element.parent);
            } else if let Some(comment) = rest.strip_prefix("!--") {
                let text;
                (text, rest) = comment.split_once("-->")?;
                dom.add(Kind::Comment, Cow::Borrowed(text), open);
            } else if let Some(section) = rest.strip_prefix("![CDATA[") {
                let text;
                (text, rest) = section.split_once("]]>")?;
                dom.add_text(Cow::Borrowed(text), open);
            } else {
                let element = dom.add_element(&mut rest, open)?;
                match rest.strip_prefix("/>") {
                    Some(after) => rest = after,
                    None => (open, rest) = (element, rest.strip_prefix('>')?),
                }
            }
        }
        dom.entries[0].end = dom.entries.len() as u32;
        (open == Node::ROOT.entry).then_some(dom)
    }

    fn add(&mut self, kind: Kind, text: Cow<'a, str>, parent: u32) -> u32 {
        let entry = self.entries.len() as u32;
        self.entries.push(Entry { kind, text, parent, end: entry + 1, attributes: 0..0 });
        entry
    }

    fn add_text(&mut self, text: Cow<'a, str>, parent: u32) {
        match self.entries.last_mut() {
            _ if text.is_empty() => {}
            Some(last) if last.kind == Kind::Text && last.parent == parent => {
                last.text.to_mut().push_str(&text)
            }
            _ => _ = self.add(Kind::Text, text, parent),
        }
    }

    /// Reads a start tag up to its `>` or `/>`.
    fn add_element(&mut self, rest: &mut &'a str, parent: u32) -> Option<u32> {
        let (element, first) =
            (self.add(Kind::Element, Cow::Borrowed(take_name(rest)?), parent), self.attributes.len());
        while !matches!(rest.as_bytes().first()?, b'/' | b'>') {
            let attribute = take_plain_attribute(rest).or_else(|| take_attribute(rest))?;
            self.attributes.push(attribute);
        }
        self.entries[element as usize].attributes = first as u32..self.attributes.len() as u32;
        Some(element)
    }

    pub(super) fn entry(&self, node: Node) -> &Entry<'a> {
        &self.entries[node.entry as usize]
    }

    pub(super) fn kind(&self, node: Node) -> Kind {
        if node.attribute.is_some() { Kind::Attribute } else { self.entry(node).kind }
    }

    pub fn is_element(&self, node: Node) -> bool {
        self.kind(node) == Kind::Element
    }

    /// Empty for a node that is no element or attribute.
    pub fn name(&self, node: Node) -> &str {
        match node.attribute {
            Some(attribute) => self.attributes[attribute as usize].name,
            None if self.is_element(node) => &self.entry(node).text,
            None => "",
        }
    }

    #[inline]
    pub(super) fn attribute_node(&self, element: Node, name: &str) -> Option<Node> {
        let Range { start, end } = self.entry(element).attributes;
        let own = &self.attributes[start as usize..end as usize];
        let at = own.iter().position(|it| it.name == name).filter(|_| element.attribute.is_none())?;
        Some(Node { attribute: Some(start + at as u32), ..element })
    }

    #[inline]
    pub fn attribute(&self, element: Node, name: &str) -> Option<&str> {
        Some(&self.attributes[self.attribute_node(element, name)?.attribute? as usize].value)
    }

    /// The node itself if it is an element, and the elements below it, in document order.
    pub fn elements_from(&self, node: Node) -> impl Iterator<Item = Node> {
        (node.entry..self.entry(node).end).map(Node::at).filter(|&below| self.is_element(below))
    }

    /// The value of an attribute, or else all text within the node.
    pub fn string_value(&self, node: Node) -> Cow<'_, str> {
        let entry = self.entry(node);
        match (node.attribute, entry.kind) {
            (Some(attribute), _) => Cow::Borrowed(&self.attributes[attribute as usize].value),
            (None, Kind::Text | Kind::Comment) => Cow::Borrowed(&entry.text),
            (None, _) => {
                let below = &self.entries[node.entry as usize..entry.end as usize];
                below.iter().filter(|it| it.kind == Kind::Text).map(|it| &*it.text).collect()
            }
        }
    }
}

/// Takes `name="value"` and the white space after it, if the name has only letters and the value no spaces or
/// references. Nearly all attributes of a treebank are such, and reading them is most of the time of a search.
#[inline]
fn take_plain_attribute<'a>(rest: &mut &'a str) -> Option<Attribute<'a>> {
    let name_length = first_below(b'A', rest.as_bytes()).filter(|&length| length > 0)?;
    let (name, after) = rest.split_at(name_length);
    let quoted = after.strip_prefix("=\"")?;
    let (value, after) = quoted.split_at(first_below(b'&' + 1, quoted.as_bytes())?);
    *rest = after.strip_prefix('"')?.trim_ascii_start();
    Some(Attribute { name, value: Cow::Borrowed(value) })
}

/// The position of the first byte below an ASCII `limit`. It reads eight bytes at a time, and so not the last few.
#[inline]
fn first_below(limit: u8, bytes: &[u8]) -> Option<usize> {
    const IN_EACH_BYTE: u64 = u64::from_le_bytes([1; 8]);
    bytes.as_chunks().0.iter().enumerate().find_map(|(number, &chunk)| {
        let word = u64::from_le_bytes(chunk);
        // Subtracting sets the top bit of a smaller byte. Its borrow can only mislead about later bytes.
        let smaller = word.wrapping_sub(IN_EACH_BYTE * u64::from(limit)) & !word & (IN_EACH_BYTE << 7);
        (smaller != 0).then(|| 8 * number + smaller.trailing_zeros() as usize / 8)
    })
}

/// Takes any attribute and the white space after it.
fn take_attribute<'a>(rest: &mut &'a str) -> Option<Attribute<'a>> {
    let name = take_name(rest)?;
    let quoted = rest.strip_prefix('=')?.trim_ascii_start();
    let quote = quoted.chars().next().filter(|quote| matches!(quote, '"' | '\''))?;
    let (value, after) = quoted[1..].split_once(quote)?;
    *rest = after.trim_ascii_start();
    Some(Attribute { name, value: normalised(value)? })
}

/// Takes a name and the white space after it.
#[inline]
fn take_name<'a>(rest: &mut &'a str) -> Option<&'a str> {
    let length = rest.bytes().position(|byte| byte <= b'"' || matches!(byte, b'/' | b'<'..=b'?'))?;
    let (name, after) = rest.split_at(length);
    *rest = after.trim_ascii_start();
    (length > 0).then_some(name)
}

fn unescaped(text: &str) -> Option<Cow<'_, str>> {
    if text.as_bytes().contains(&b'&') { quick_xml::escape::unescape(text).ok() } else { Some(text.into()) }
}

/// XML reads a tab or line end in an attribute's value as a space.
fn normalised(value: &str) -> Option<Cow<'_, str>> {
    if memchr3(b'\t', b'\n', b'\r', value.as_bytes()).is_none() {
        return unescaped(value);
    }
    Some(Cow::Owned(unescaped(&value.replace(['\t', '\n', '\r'], " "))?.into_owned()))
}
