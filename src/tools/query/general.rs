//! The general XPath 3.1 engine, for the expressions that our own does not read. It is far slower.

use xee_xpath::query::SequenceQuery;
use xee_xpath::{Documents, Item, Queries, Query};

/// The engine takes twice as long to read an expression with each level of brackets.
const MAX_NESTING: usize = 14;

pub(super) struct GeneralXPath(SequenceQuery);

pub(super) enum Found {
    /// By its number among the elements of the document, in document order.
    Element(usize),
    Value(String),
}

impl GeneralXPath {
    pub fn new(xpath: &str) -> Option<Self> {
        (nesting(xpath) <= MAX_NESTING).then(|| Queries::default().sequence(xpath).ok().map(Self)).flatten()
    }

    pub fn evaluate(&self, text: &str) -> Result<Vec<Found>, String> {
        let mut store = Documents::new();
        let handle = store.add_string_without_uri(text).map_err(|error| format!("faulty XML: {error}"))?;
        let items = self.0.execute(&mut store, handle).map_err(|fault| {
            format!("{} ({})", fault.error.message().trim_end_matches('.'), fault.error.code())
        })?;
        let (xml, root) = (store.xot(), store.document_node(handle));
        let below_root = root.into_iter().flat_map(|root| xml.descendants(root));
        let elements: Vec<_> = below_root.filter(|&node| xml.is_element(node)).collect();
        let found = |item: Item| {
            let number =
                elements.iter().position(|&element| matches!(item, Item::Node(node) if node == element));
            number.map_or_else(|| Found::Value(item.string_value(xml).unwrap_or_default()), Found::Element)
        };
        Ok(items.iter().map(found).collect())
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
