//! The items that expressions give, and how they convert and compare.

use std::borrow::Cow;
use std::cmp::Ordering;

use super::dom::{Dom, Node};

/// The attributes that hold whole numbers. As strings, position 9 would come after position 10.
pub(super) const NUMERIC_ATTRIBUTES: [&str; 4] = ["begin", "end", "id", "index"];

#[derive(Clone, Debug)]
pub(crate) enum Item<'a> {
    Node(Node),
    Text(Cow<'a, str>),
    Number(f64),
    Boolean(bool),
}

impl<'a> Item<'a> {
    pub fn text(&self, dom: &'a Dom) -> Cow<'a, str> {
        match self {
            Self::Node(node) => dom.string_value(*node),
            Self::Text(text) => text.clone(),
            Self::Number(number) if number.is_infinite() => {
                Cow::Borrowed(if *number < 0.0 { "-INF" } else { "INF" })
            }
            // Adding zero turns -0 into 0.
            Self::Number(number) => Cow::Owned((number + 0.0).to_string()),
            Self::Boolean(truth) => Cow::Borrowed(if *truth { "true" } else { "false" }),
        }
    }

    /// Not-a-number for text that is none.
    pub(super) fn number(&self, dom: &Dom) -> f64 {
        match self {
            Self::Node(node) => number_in(&dom.string_value(*node)),
            Self::Text(text) => number_in(text),
            Self::Number(number) => *number,
            Self::Boolean(truth) => f64::from(*truth),
        }
    }

    pub(super) fn node(&self) -> Result<Node, String> {
        match self {
            Self::Node(node) => Ok(*node),
            _ => Err("a step, a union or a comparison of nodes got a value that is no node".into()),
        }
    }

    pub(super) fn is_true(&self) -> bool {
        match self {
            Self::Node(_) => true,
            Self::Text(text) => !text.is_empty(),
            Self::Number(number) => *number != 0.0 && !number.is_nan(),
            Self::Boolean(truth) => *truth,
        }
    }

    /// The value of a node, and any other item itself.
    pub(super) fn atomised(&self, dom: &'a Dom) -> Self {
        match self {
            Self::Node(_) if self.is_numeric_attribute(dom) && !self.number(dom).is_nan() => {
                Self::Number(self.number(dom))
            }
            Self::Node(node) => Self::Text(dom.string_value(*node)),
            other => other.clone(),
        }
    }

    fn is_numeric_attribute(&self, dom: &Dom) -> bool {
        matches!(self, Self::Node(node) if node.attribute.is_some() && NUMERIC_ATTRIBUTES.contains(&dom.name(*node)))
    }

    /// `None` if one is compared as a number and is none.
    pub(super) fn compare(&self, other: &Self, dom: &'a Dom) -> Option<Ordering> {
        let as_numbers = || self.number(dom).partial_cmp(&other.number(dom));
        let as_text = || Some(self.text(dom).cmp(&other.text(dom)));
        let as_boolean = |item: &Self| match item {
            Self::Node(node) => !matches!(dom.string_value(*node).trim(), "false" | "0"),
            other => other.is_true(),
        };
        match (self, other) {
            (Self::Boolean(_), _) | (_, Self::Boolean(_)) => Some(as_boolean(self).cmp(&as_boolean(other))),
            (Self::Number(_), _) | (_, Self::Number(_)) => as_numbers(),
            _ if self.is_numeric_attribute(dom) || other.is_numeric_attribute(dom) => {
                as_numbers().or_else(as_text)
            }
            _ => as_text(),
        }
    }
}

fn number_in(text: &str) -> f64 {
    let text = text.trim_ascii();
    // Rust would also read words such as "inf" and "nan", and `inf` is a category.
    let is_numeral = text.ends_with(|c: char| c.is_ascii_digit() || c == '.');
    text.parse::<u32>()
        .map(f64::from)
        .ok()
        .or_else(|| text.parse().ok().filter(|_| is_numeral))
        .unwrap_or(f64::NAN)
}

/// The effective boolean value of a sequence.
pub(super) fn is_true(items: &[Item]) -> Result<bool, String> {
    match items {
        [] => Ok(false),
        [Item::Node(_), ..] => Ok(true),
        [only] => Ok(only.is_true()),
        _ => Err("a condition gave several values, which is neither true nor false".into()),
    }
}
