//! Expressions as the reader leaves them.

use std::cmp::Ordering;

use super::axes::Axis;
use super::dom::Kind;
use super::functions::Function;

#[derive(Debug)]
pub(super) enum Expr {
    Text(String),
    Number(f64),
    /// By its place among the variables that are bound, the outermost first.
    Variable(usize),
    ContextItem,
    Root,
    Sequence(Vec<Expr>),
    Step(Step),
    /// `a/b`.
    Path(Box<[Expr; 2]>),
    /// `a ! b`.
    Map(Box<[Expr; 2]>),
    /// `(a)[b]`.
    Filter(Box<[Expr; 2]>),
    And(Vec<Expr>),
    Or(Vec<Expr>),
    Binary(Operator, Box<[Expr; 2]>),
    /// The condition and the two branches.
    If(Box<[Expr; 3]>),
    /// The values of the variable, and the expression that uses it.
    Bind(Binder, Box<[Expr; 2]>),
    Call(Function, Vec<Expr>),
    /// A part with one value for the whole document, and the number under which that is remembered.
    Constant(usize, Box<Expr>),
}

#[derive(Debug)]
pub(super) struct Step {
    pub axis: Axis,
    pub test: Test,
    pub predicates: Vec<Expr>,
    /// Whether a predicate may depend on a node's position among the others.
    pub is_positional: bool,
}

/// What a step asks of a node. `None` is any.
#[derive(Debug, Default)]
pub(super) struct Test {
    pub kind: Option<Kind>,
    pub name: Option<String>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Binder {
    For,
    Let,
    Some,
    Every,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Operator {
    /// `=` and its like: true if it holds for any pair of items.
    General(Comparison),
    /// `eq` and its like, for single items.
    Value(Comparison),
    /// `is`, `<<` and `>>`.
    Order(Ordering),
    Concatenate,
    Range,
    Add,
    Subtract,
    Multiply,
    Divide,
    DivideWhole,
    Remainder,
    Union,
    Intersect,
    Except,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Comparison {
    Equal,
    Unequal,
    Less,
    AtMost,
    Greater,
    AtLeast,
}

impl Comparison {
    /// `None` is the order of a value that is not a number.
    pub fn holds(self, order: Option<Ordering>) -> bool {
        match self {
            Self::Equal => order.is_some_and(Ordering::is_eq),
            Self::Unequal => !order.is_some_and(Ordering::is_eq),
            Self::Less => order.is_some_and(Ordering::is_lt),
            Self::AtMost => order.is_some_and(Ordering::is_le),
            Self::Greater => order.is_some_and(Ordering::is_gt),
            Self::AtLeast => order.is_some_and(Ordering::is_ge),
        }
    }
}

impl Step {
    pub fn new(axis: Axis, test: Test) -> Self {
        Self { axis, test, predicates: Vec::new(), is_positional: false }
    }

    /// The name, if this is just `@name`.
    pub fn attribute_name(&self) -> Option<&str> {
        let is_plain = self.axis == Axis::Attribute && self.predicates.is_empty();
        self.test.name.as_deref().filter(|_| is_plain)
    }
}

impl Expr {
    pub fn attribute_name(&self) -> Option<&str> {
        if let Self::Step(step) = self { step.attribute_name() } else { None }
    }

    /// Whether it is a path from the root, and so does not depend on the context item.
    pub fn is_absolute(&self) -> bool {
        match self {
            Self::Root | Self::Constant(..) => true,
            Self::Path(parts) | Self::Filter(parts) => parts[0].is_absolute(),
            _ => false,
        }
    }

    /// Whether it gives only nodes. It may say no wrongly.
    pub fn gives_nodes(&self) -> bool {
        match self {
            Self::Root
            | Self::Step(_)
            | Self::Binary(Operator::Union | Operator::Intersect | Operator::Except, _) => true,
            Self::Path(parts) => parts[1].gives_nodes(),
            Self::Filter(parts) => parts[0].gives_nodes(),
            Self::Constant(_, inner) => inner.gives_nodes(),
            Self::Sequence(members) => members.iter().all(Self::gives_nodes),
            _ => false,
        }
    }

    /// Whether it may give a number, which as a predicate stands for a position. It may say yes wrongly.
    pub fn may_be_number(&self) -> bool {
        match self {
            Self::Text(_) | Self::And(_) | Self::Or(_) | Self::Bind(Binder::Some | Binder::Every, _) => false,
            Self::Binary(Operator::General(_) | Operator::Value(_) | Operator::Order(_), _) => false,
            Self::Call(function, _) => !function.gives_boolean(),
            other => !other.gives_nodes(),
        }
    }
}
