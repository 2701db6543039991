//! Searching documents with XPath 3.1.

mod prefilter;

use xee_xpath::query::SequenceQuery;
use xee_xpath::{Documents, Item, Queries, Query};
use xot::{Node, Xot};

use self::prefilter::Need;
use crate::formats::treebank::Document;
use crate::{Error, Result};

/// The engine takes twice as long to read an expression with each level of brackets.
const MAX_NESTING: usize = 14;

/// A compiled expression. It cannot be shared between threads.
pub(crate) struct Search {
    query: SequenceQuery,
    need: Need,
    attributes: Vec<String>,
}

/// The matches in one document.
#[derive(Default)]
pub(crate) struct Matches {
    pub key: String,
    pub sentence: String,
    /// For each match its words, or the values of the attributes that were asked for, with tabs between them.
    pub values: Vec<String>,
}

impl Search {
    pub fn new(xpath: &str, attributes: &[String]) -> Result<Self> {
        if nesting(xpath) > MAX_NESTING {
            return Err(Error::Usage(format!("an XPath may have {MAX_NESTING} levels of brackets at most")));
        }
        let query = Queries::default().sequence(xpath).map_err(|error| {
            let rest =
                error.span.and_then(|span| xpath.get(span.range().start..)).filter(|rest| !rest.is_empty());
            let place = rest.map_or(String::new(), |rest| format!(" at `{rest}`"));
            Error::Usage(format!("faulty XPath{place}: {}", explain(&error)))
        })?;
        let attributes = attributes.iter().map(|name| name.trim_start_matches('@').to_owned()).collect();
        Ok(Self { query, need: Need::of(xpath), attributes })
    }

    pub fn run(&self, document: &Document) -> Result<Matches> {
        if !self.need.may_match(&document.xml) {
            return Ok(Matches::default());
        }
        let fault = |message: String| Error::syntax(&document.file, document.line, message);
        let mut store = Documents::new();
        let handle = store
            .add_string_without_uri(&document.xml)
            .map_err(|error| fault(format!("faulty XML: {error}")))?;
        let items = self
            .query
            .execute(&mut store, handle)
            .map_err(|error| fault(format!("the XPath fails here: {}", explain(&error))))?;
        let Some(root) = store.document_node(handle).filter(|_| !items.is_empty()) else {
            return Ok(Matches::default());
        };
        let (xml, tree) = (store.xot(), document.tree()?);
        let value = |item: Item| match item {
            Item::Node(node) if xml.is_element(node) && self.attributes.is_empty() => {
                let positions = positions_below(xml, root, node);
                positions
                    .iter()
                    .filter_map(|&at| Some(tree.words.get(at)?.form.as_str()))
                    .collect::<Vec<_>>()
                    .join(" ")
            }
            Item::Node(node) if xml.is_element(node) => {
                let value = |name: &String| {
                    attribute(xml, node, name).or_else(|| attribute(xml, antecedent(xml, root, node), name))
                };
                self.attributes.iter().map(|name| value(name).unwrap_or("")).collect::<Vec<_>>().join("\t")
            }
            other => other.string_value(xml).unwrap_or_default().replace(['\n', '\t'], " "),
        };
        let values = items.iter().map(value).collect();
        Ok(Matches { values, sentence: tree.forms().collect::<Vec<_>>().join(" "), key: tree.key })
    }
}

fn nesting(xpath: &str) -> usize {
    let (mut depth, mut deepest, mut quote) = (0usize, 0, None);
    for letter in xpath.chars() {
        match (quote, letter) {
            (Some(open), _) => quote = (letter != open).then_some(open),
            (None, '"' | '\'') => quote = Some(letter),
            (None, '(' | '[' | '{') => depth += 1,
            (None, ')' | ']' | '}') => depth = depth.saturating_sub(1),
            _ => {}
        }
        deepest = deepest.max(depth);
    }
    deepest
}

fn explain(error: &xee_xpath::error::Error) -> String {
    format!("{} ({})", error.error.message().trim_end_matches('.'), error.error.code())
}

fn attribute<'a>(xml: &'a Xot, node: Node, name: &str) -> Option<&'a str> {
    xml.is_element(node).then(|| xml.get_attribute(node, xml.name(name)?)).flatten()
}

/// The node that has the content of an empty co-indexed node; any other node itself.
fn antecedent(xml: &Xot, root: Node, node: Node) -> Node {
    let has_content = |node: Node| {
        attribute(xml, node, "word").is_some()
            || xml.children(node).any(|child| attribute(xml, child, "rel").is_some())
    };
    let index = attribute(xml, node, "index").filter(|_| !has_content(node));
    let found = index.and_then(|index| {
        xml.descendants(root)
            .find(|&other| attribute(xml, other, "index") == Some(index) && has_content(other))
    });
    found.unwrap_or(node)
}

/// The words of an empty co-indexed node are its antecedent's; inside a phrase they are left out.
fn positions_below(xml: &Xot, root: Node, node: Node) -> Vec<usize> {
    let words =
        xml.descendants(antecedent(xml, root, node)).filter(|&below| attribute(xml, below, "word").is_some());
    let mut positions: Vec<usize> =
        words.filter_map(|word| attribute(xml, word, "begin")?.parse().ok()).collect();
    positions.sort_unstable();
    positions
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::base::tree::Tree;
    use crate::formats::output::Format;

    fn values(xpath: &str, attributes: &[String]) -> Vec<String> {
        let tree = Tree::from_brackets(
            "(top (--/smain (su/np#1 (det de) (hd kat)) (hd wil willen) (vc/inf (su#1) (hd eten))))",
        );
        let document = Document {
            xml: Format::Xml.render(&tree).split_once('\n').unwrap().1.to_owned(),
            file: "a.xml".into(),
            line: 1,
            fallback_key: String::new(),
        };
        Search::new(xpath, attributes).unwrap().run(&document).unwrap().values
    }

    #[test]
    fn a_match_shows_its_words_also_through_an_index() {
        assert_eq!(values("//node[@rel = ('su', 'vc')]", &[]), ["de kat", "eten", "de kat"]);
        assert_eq!(values("//node[@rel = 'su']", &["rel".into(), "@cat".into()]), ["su\tnp", "su\tnp"]);
    }

    #[test]
    fn attributes_and_computed_values_show_themselves() {
        assert_eq!(values("//node[matches(@word, '^w')]/@lemma, count(//node[@word])", &[]), ["willen", "4"]);
    }

    #[test]
    fn a_faulty_expression_is_a_usage_error() {
        assert!(matches!(Search::new("//node[", &[]), Err(Error::Usage(_))));
    }

    #[test]
    fn deep_nesting_is_refused_unless_it_is_in_a_string() {
        let deep = format!("{}1{}", "(".repeat(50), ")".repeat(50));
        assert!(matches!(Search::new(&deep, &[]), Err(Error::Usage(_))));
        assert_eq!(values(&format!("'{deep}'"), &[]), [deep]);
    }
}
