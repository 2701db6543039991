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
mod prefilter;
mod reader;
#[cfg(test)]
mod tests;
mod value;

pub(super) use dom::{Dom, Node};
pub(super) use value::Item;

use self::evaluate::Evaluator;
use self::functions::Patterns;
use self::prefilter::Need;

/// Why an expression cannot be read.
#[derive(Debug)]
pub(super) struct Unreadable {
    /// The byte at which reading stopped.
    pub at: usize,
    pub reason: String,
}

/// A compiled expression. It cannot be shared between threads.
pub(super) struct XPath {
    expression: ast::Expr,
    /// The number of its parts that have one value for a whole document.
    constants: usize,
    need: Need,
    patterns: Patterns,
}

impl XPath {
    pub fn new(text: &str) -> Result<Self, Unreadable> {
        let (expression, constants) = reader::read(text)?;
        Ok(Self { need: Need::of(&expression), expression, constants, patterns: Patterns::default() })
    }

    /// False only if the document lacks a value without which the expression gives nothing.
    pub fn may_match(&self, xml: &str) -> bool {
        self.need.may_match(xml)
    }

    /// The error says why the expression has no value for this document.
    pub fn evaluate<'a>(&'a self, dom: &'a Dom<'a>) -> Result<Vec<Item<'a>>, String> {
        Evaluator::new(dom, &self.patterns, self.constants).of_document(&self.expression)
    }
}
