//! From the text of an expression to its syntax tree, by recursive descent.

use std::cmp::Ordering;

use super::Unreadable;
use super::ast::Comparison::{AtLeast, AtMost, Equal, Greater, Less, Unequal};
use super::ast::{Binder, Expr, Operator, Step, Test};
use super::axes::Axis;
use super::dom::Kind;
use super::functions::Function;
use super::lexer::{Token, tokens};
use crate::base::choice::Choice;

/// Bounds the recursion of reading and of evaluating. Each step of a path takes one level, and so does each
/// operator in a row, apart from `and`, `or` and the comma.
const MOST_LEVELS: usize = 400;
/// A bracket takes more, since reading it takes more of the stack.
const BRACKET_LEVELS: usize = 3;

/// The operators below `and`, from the loosest to the tightest.
const PRECEDENCE: [&[(&str, Operator)]; 7] = [
    &[
        ("=", Operator::General(Equal)),
        ("!=", Operator::General(Unequal)),
        ("<", Operator::General(Less)),
        ("<=", Operator::General(AtMost)),
        (">", Operator::General(Greater)),
        (">=", Operator::General(AtLeast)),
        ("eq", Operator::Value(Equal)),
        ("ne", Operator::Value(Unequal)),
        ("lt", Operator::Value(Less)),
        ("le", Operator::Value(AtMost)),
        ("gt", Operator::Value(Greater)),
        ("ge", Operator::Value(AtLeast)),
        ("is", Operator::Order(Ordering::Equal)),
        ("<<", Operator::Order(Ordering::Less)),
        (">>", Operator::Order(Ordering::Greater)),
    ],
    &[("||", Operator::Concatenate)],
    &[("to", Operator::Range)],
    &[("+", Operator::Add), ("-", Operator::Subtract)],
    &[
        ("*", Operator::Multiply),
        ("div", Operator::Divide),
        ("idiv", Operator::DivideWhole),
        ("mod", Operator::Remainder),
    ],
    &[("|", Operator::Union), ("union", Operator::Union)],
    &[("intersect", Operator::Intersect), ("except", Operator::Except)],
];

type Read<T = Expr> = Result<T, Unreadable>;

struct Reader<'a> {
    tokens: Vec<(usize, Token<'a>)>,
    next: usize,
    levels: usize,
    /// The names of the variables that are bound here, the outermost first.
    variables: Vec<&'a str>,
    /// The outermost variable that the path being read has used so far.
    outermost_used: usize,
    /// Whether the predicate being read has called `position` or `last`.
    uses_position: bool,
    constants: usize,
}

/// The expression, and the number of its [`Expr::Constant`]s.
pub(super) fn read(text: &str) -> Read<(Expr, usize)> {
    let mut reader = Reader {
        tokens: tokens(text)?,
        next: 0,
        levels: 0,
        variables: Vec::new(),
        outermost_used: usize::MAX,
        uses_position: false,
        constants: 0,
    };
    let expression = reader.sequence()?;
    if *reader.peek(0) != Token::End {
        return reader.fault("an operator or the end is expected".into());
    }
    Ok((expression, reader.constants))
}

fn pair(left: Expr, right: Expr) -> Box<[Expr; 2]> {
    Box::new([left, right])
}

impl<'a> Reader<'a> {
    fn peek(&self, ahead: usize) -> &Token<'a> {
        self.tokens.get(self.next + ahead).map_or(&Token::End, |(_, token)| token)
    }

    fn is_ahead(&self, ahead: usize, text: &str) -> bool {
        matches!(self.peek(ahead), Token::Name(found) | Token::Symbol(found) if *found == text)
    }

    fn take(&mut self, text: &str) -> bool {
        let is_there = self.is_ahead(0, text);
        self.next += usize::from(is_there);
        is_there
    }

    fn expect(&mut self, text: &str) -> Read<()> {
        if self.take(text) { Ok(()) } else { self.fault(format!("`{text}` is expected")) }
    }

    fn name(&mut self) -> Read<&'a str> {
        let &Token::Name(name) = self.peek(0) else { return self.fault("a name is expected".into()) };
        self.next += 1;
        Ok(name)
    }

    fn fault<T>(&self, reason: String) -> Read<T> {
        Err(Unreadable { at: self.tokens[self.next.min(self.tokens.len() - 1)].0, reason })
    }

    fn descend(&mut self) -> Read<()> {
        self.levels += 1;
        if self.levels > MOST_LEVELS {
            self.fault(format!("it is nested over {MOST_LEVELS} levels deep"))
        } else {
            Ok(())
        }
    }

    /// One part, or several with a separator between them, which `join` makes one.
    fn separated(
        &mut self,
        separator: &str,
        part: fn(&mut Self) -> Read,
        join: fn(Vec<Expr>) -> Expr,
    ) -> Read {
        let mut parts = vec![part(self)?];
        while self.take(separator) {
            parts.push(part(self)?);
        }
        Ok(if parts.len() == 1 { parts.remove(0) } else { join(parts) })
    }

    fn sequence(&mut self) -> Read {
        self.separated(",", Self::single, Expr::Sequence)
    }

    fn single(&mut self) -> Read {
        let levels = self.levels;
        (0..BRACKET_LEVELS).try_for_each(|_| self.descend())?;
        let binders =
            [("for", Binder::For), ("let", Binder::Let), ("some", Binder::Some), ("every", Binder::Every)];
        let binder = binders.into_iter().find(|(word, _)| self.is_ahead(0, word) && self.is_ahead(1, "$"));
        let expression = if let Some((_, binder)) = binder {
            self.next += 1;
            self.binding(binder)?
        } else if self.is_ahead(1, "(") && self.take("if") {
            let condition = self.primary()?;
            self.expect("then")?;
            let then = self.single()?;
            self.expect("else")?;
            Expr::If(Box::new([condition, then, self.single()?]))
        } else {
            self.separated(
                "or",
                |reader| reader.separated("and", |reader| reader.binary(0), Expr::And),
                Expr::Or,
            )?
        };
        self.levels = levels;
        Ok(expression)
    }

    fn binding(&mut self, binder: Binder) -> Read {
        self.descend()?;
        self.expect("$")?;
        let name = self.name()?;
        self.expect(if binder == Binder::Let { ":=" } else { "in" })?;
        let values = self.single()?;
        self.variables.push(name);
        let body = if self.take(",") {
            self.binding(binder)?
        } else {
            self.expect(if matches!(binder, Binder::For | Binder::Let) { "return" } else { "satisfies" })?;
            self.single()?
        };
        self.variables.pop();
        Ok(Expr::Bind(binder, pair(values, body)))
    }

    /// An expression whose operators have at least this place in [`PRECEDENCE`].
    fn binary(&mut self, loosest: usize) -> Read {
        let levels = self.levels;
        let mut left = self.unary()?;
        while let Some((rank, operator)) = self.operator_ahead().filter(|&(rank, _)| rank >= loosest) {
            self.descend()?;
            self.next += 1;
            left = Expr::Binary(operator, pair(left, self.binary(rank + 1)?));
        }
        self.levels = levels;
        Ok(left)
    }

    fn operator_ahead(&self) -> Option<(usize, Operator)> {
        let ranked =
            PRECEDENCE.iter().enumerate().flat_map(|(rank, row)| row.iter().map(move |it| (rank, it)));
        ranked
            .filter(|(_, (text, _))| self.is_ahead(0, text))
            .map(|(rank, &(_, operator))| (rank, operator))
            .next()
    }

    fn unary(&mut self) -> Read {
        if let Some((_, sign)) = [("-", -1.0), ("+", 1.0)].into_iter().find(|(symbol, _)| self.take(symbol)) {
            self.descend()?;
            return Ok(Expr::Binary(Operator::Multiply, pair(Expr::Number(sign), self.unary()?)));
        }
        let mut left = self.remembered_path()?;
        while self.take("!") {
            self.descend()?;
            left = Expr::Map(pair(left, self.remembered_path()?));
        }
        Ok(left)
    }

    /// A path from the root that uses no variable from outside is evaluated once for a document, and not again for
    /// each node whose predicate holds it.
    fn remembered_path(&mut self) -> Read {
        let used_before = std::mem::replace(&mut self.outermost_used, usize::MAX);
        let path = self.path()?;
        let is_constant = path.is_absolute() && self.outermost_used >= self.variables.len();
        self.outermost_used = self.outermost_used.min(used_before);
        if !is_constant {
            return Ok(path);
        }
        self.constants += 1;
        Ok(Expr::Constant(self.constants - 1, Box::new(path)))
    }

    fn path(&mut self) -> Read {
        let can_start_step = |token: &Token| match token {
            Token::Symbol(symbol) => ["@", "*", ".", "..", "(", "$"].contains(symbol),
            other => *other != Token::End,
        };
        if !can_start_step(self.peek(1)) && self.take("/") {
            return Ok(Expr::Root);
        }
        let mut path =
            if self.is_ahead(0, "/") || self.is_ahead(0, "//") { Expr::Root } else { self.step()? };
        while let Some(slash) = ["/", "//"].into_iter().find(|slash| self.take(slash)) {
            self.descend()?;
            let mut step = self.step()?;
            match &mut step {
                _ if slash == "/" => {}
                // Unless positions among siblings count, one walk over the descendants does it.
                Expr::Step(Step { axis: axis @ Axis::Child, is_positional: false, .. }) => {
                    *axis = Axis::Descendant
                }
                _ => {
                    path =
                        Expr::Path(pair(path, Expr::Step(Step::new(Axis::DescendantOrSelf, Test::default()))))
                }
            }
            path = Expr::Path(pair(path, step));
        }
        Ok(path)
    }

    fn step(&mut self) -> Read {
        let Some(mut step) = self.axis_step()? else {
            let mut filtered = self.primary()?;
            while let Some((predicate, _)) = self.predicate()? {
                self.descend()?;
                filtered = Expr::Filter(pair(filtered, predicate));
            }
            return Ok(filtered);
        };
        while let Some((predicate, is_positional)) = self.predicate()? {
            step.predicates.push(predicate);
            step.is_positional |= is_positional;
        }
        Ok(Expr::Step(step))
    }

    /// The next predicate, and whether it may depend on the position.
    fn predicate(&mut self) -> Read<Option<(Expr, bool)>> {
        if !self.take("[") {
            return Ok(None);
        }
        let outside = std::mem::replace(&mut self.uses_position, false);
        let predicate = self.sequence()?;
        self.expect("]")?;
        let is_positional = std::mem::replace(&mut self.uses_position, outside) || predicate.may_be_number();
        Ok(Some((predicate, is_positional)))
    }

    fn axis_step(&mut self) -> Read<Option<Step>> {
        if self.take("..") {
            return Ok(Some(Step::new(Axis::Parent, Test::default())));
        }
        let axis = match *self.peek(0) {
            Token::Symbol("@") => {
                self.next += 1;
                Axis::Attribute
            }
            Token::Name(name) if self.is_ahead(1, "::") => {
                let Some(axis) = Axis::named(name) else {
                    return self.fault(format!("there is no axis `{name}`"));
                };
                self.next += 2;
                axis
            }
            Token::Name(name) if self.is_ahead(1, "(") && kind_named(name).is_none() => return Ok(None),
            Token::Name(_) | Token::Symbol("*") => Axis::Child,
            _ => return Ok(None),
        };
        Ok(Some(Step::new(axis, self.test(axis)?)))
    }

    fn test(&mut self, axis: Axis) -> Read<Test> {
        let kind = Some(if axis == Axis::Attribute { Kind::Attribute } else { Kind::Element });
        if self.take("*") {
            return Ok(Test { kind, name: None });
        }
        let name = self.name()?;
        match kind_named(name).filter(|_| self.take("(")) {
            Some(kind) => self.expect(")").map(|()| Test { kind, name: None }),
            None if name.contains(':') => self.fault(format!("the namespace of `{name}` is not known")),
            None => Ok(Test { kind, name: Some(name.to_owned()) }),
        }
    }

    fn primary(&mut self) -> Read {
        let token = self.peek(0).clone();
        self.next += 1;
        match token {
            Token::Text(text) => Ok(Expr::Text(text)),
            Token::Number(number) => Ok(Expr::Number(number)),
            Token::Symbol(".") => Ok(Expr::ContextItem),
            Token::Symbol("(") if self.take(")") => Ok(Expr::Sequence(Vec::new())),
            Token::Symbol("(") => {
                let inner = self.sequence()?;
                self.expect(")").map(|()| inner)
            }
            Token::Symbol("$") => {
                let name = self.name()?;
                let Some(place) = self.variables.iter().rposition(|&bound| bound == name) else {
                    self.next -= 2;
                    return self.fault(format!("the variable ${name} is not bound"));
                };
                self.outermost_used = self.outermost_used.min(place);
                Ok(Expr::Variable(place))
            }
            Token::Name(name) => self.call(name),
            _ => {
                self.next -= 1;
                self.fault("a step or a value is expected".into())
            }
        }
    }

    fn call(&mut self, name: &str) -> Read {
        let start = self.next - 1;
        self.expect("(")?;
        let mut arguments = Vec::new();
        while !self.take(")") {
            if !arguments.is_empty() && !self.take(",") {
                return self.fault("`,` or `)` is expected".into());
            }
            arguments.push(self.single()?);
        }
        let function = Function::named(name.strip_prefix("fn:").unwrap_or(name));
        if arguments.is_empty() && function.is_some_and(Function::defaults_to_context) {
            arguments.push(Expr::ContextItem);
        }
        let Some(function) = function.filter(|function| function.arity().contains(&arguments.len())) else {
            self.next = start;
            return self.fault(format!("there is no function `{name}` with {} arguments", arguments.len()));
        };
        self.uses_position |= matches!(function, Function::Position | Function::Last);
        Ok(Expr::Call(function, arguments))
    }
}

/// The kind that a test such as `text()` asks for; `Some(None)` for `node()`.
fn kind_named(name: &str) -> Option<Option<Kind>> {
    match name {
        "node" => Some(None),
        "text" => Some(Some(Kind::Text)),
        "comment" => Some(Some(Kind::Comment)),
        "element" => Some(Some(Kind::Element)),
        _ => None,
    }
}
