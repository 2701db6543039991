//! The XPath that treebank users write, evaluated directly on the text of a document.
//!
//! It is XPath 2 without types, with `let`, `!` and `||` of XPath 3. It departs from the standard in two ways.
//! `begin`, `end`, `id` and `index` compare as numbers. And where XPath 2 raises a type error but XPath 1 has an
//! answer, such as for `number()` of several nodes, it gives that answer.

mod ast;
mod axes;
mod dom;
mod evaluate;
mod functions;
mod lexer;
mod reader;
#[cfg(test)]
mod tests;
mod value;

pub(super) use dom::{Dom, Node};
pub(super) use value::Item;

use self::evaluate::Evaluator;
use self::functions::Patterns;
use crate::Error;

/// How much of an expression a message shows, from the place of the fault on.
const SHOWN_CHARACTERS: usize = 40;

/// Why an expression cannot be read.
#[derive(Debug)]
pub(super) struct Unreadable {
    /// The byte at which reading stopped.
    pub at: usize,
    pub reason: String,
}

impl Unreadable {
    pub fn explained(&self, xpath: &str) -> Error {
        let rest: String = xpath[self.at..].chars().take(SHOWN_CHARACTERS).collect();
        let place = if rest.is_empty() { "its end".to_owned() } else { format!("`{rest}`") };
        Error::Usage(format!("faulty XPath at {place}: {}", self.reason))
    }
}

/// A compiled expression. It cannot be shared between threads.
pub(super) struct XPath {
    expression: ast::Expr,
    /// The number of its parts that have one value for a whole document.
    constants: usize,
    patterns: Patterns,
}

impl XPath {
    pub fn new(text: &str) -> Result<Self, Unreadable> {
        let (expression, constants) = reader::read(text)?;
        Ok(Self { expression, constants, patterns: Patterns::default() })
    }

    /// The error says why the expression has no value for this document.
    pub fn evaluate<'a>(&'a self, dom: &'a Dom<'a>) -> Result<Vec<Item<'a>>, String> {
        Evaluator::new(dom, &self.patterns, self.constants).of_document(&self.expression)
    }
}
