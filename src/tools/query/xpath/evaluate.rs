//! Working out the value of an expression for one document.

use std::borrow::Cow;
use std::rc::Rc;

use super::ast::{Binder, Comparison, Expr, Operator, Step};
use super::dom::{Dom, Node};
use super::functions::{Function, Patterns};
use super::value::{Item, NUMERIC_ATTRIBUTES, is_true};

/// Bounds the memory that `to` and `for` can take.
const MOST_ITEMS: usize = 10_000_000;

pub(super) type Value<T> = Result<T, String>;

/// The context item, with its place among those that a step or predicate goes through, counted from 1.
pub(super) struct Focus<'f, 'a> {
    pub item: &'f Item<'a>,
    pub position: usize,
    pub size: usize,
}

impl<'f, 'a> Focus<'f, 'a> {
    fn alone(item: &'f Item<'a>) -> Self {
        Self { item, position: 1, size: 1 }
    }

    fn on_each(items: &'f [Item<'a>]) -> impl Iterator<Item = Self> {
        items.iter().zip(1..).map(|(item, position)| Self { item, position, size: items.len() })
    }
}

pub(super) struct Evaluator<'a> {
    pub dom: &'a Dom<'a>,
    pub patterns: &'a Patterns,
    variables: Vec<Vec<Item<'a>>>,
    constants: Vec<Option<Rc<Vec<Item<'a>>>>>,
}

impl<'a> Evaluator<'a> {
    pub fn new(dom: &'a Dom<'a>, patterns: &'a Patterns, constants: usize) -> Self {
        Self { dom, patterns, variables: Vec::new(), constants: vec![None; constants] }
    }

    pub fn of_document(mut self, expression: &'a Expr) -> Value<Vec<Item<'a>>> {
        self.items(expression, &Focus::alone(&Item::Node(Node::ROOT)))
    }

    pub fn items(&mut self, expression: &'a Expr, focus: &Focus<'_, 'a>) -> Value<Vec<Item<'a>>> {
        let mut items = Vec::new();
        self.add(expression, focus, &mut items).map(|()| items)
    }

    /// Appends the items of an expression.
    fn add(&mut self, expression: &'a Expr, focus: &Focus<'_, 'a>, out: &mut Vec<Item<'a>>) -> Value<()> {
        match expression {
            Expr::Text(text) => out.push(Item::Text(Cow::Borrowed(text))),
            Expr::Number(number) => out.push(Item::Number(*number)),
            Expr::Variable(place) => out.extend_from_slice(&self.variables[*place]),
            Expr::ContextItem => out.push(focus.item.clone()),
            Expr::Root => out.push(Item::Node(Node::ROOT)),
            Expr::Constant(number, inner) => out.extend_from_slice(&self.constant(*number, inner, focus)?),
            Expr::Sequence(members) => members.iter().try_for_each(|member| self.add(member, focus, out))?,
            Expr::Step(step) => self.add_step(step, focus.item.node()?, out)?,
            Expr::Path(parts) | Expr::Map(parts) => {
                let (sources, mut found) = (self.items(&parts[0], focus)?, Vec::new());
                Focus::on_each(&sources).try_for_each(|source| self.add(&parts[1], &source, &mut found))?;
                if matches!(expression, Expr::Path(_)) && found.iter().all(|item| item.node().is_ok()) {
                    found.sort_by_key(|item| item.node().ok());
                    found.dedup_by_key(|item| item.node().ok());
                }
                out.append(&mut found);
            }
            Expr::Filter(parts) => {
                let items = self.items(&parts[0], focus)?;
                out.append(&mut self.filtered(&items, &parts[1])?);
            }
            Expr::If(parts) => {
                let branch = if self.holds(&parts[0], focus)? { &parts[1] } else { &parts[2] };
                self.add(branch, focus, out)?;
            }
            Expr::Bind(Binder::Let, parts) => {
                let value = self.items(&parts[0], focus)?;
                self.with_variable(value, |bound| bound.add(&parts[1], focus, out))?;
            }
            Expr::Bind(Binder::For, parts) => {
                for item in self.items(&parts[0], focus)? {
                    self.with_variable(vec![item], |bound| bound.add(&parts[1], focus, out))?;
                }
            }
            Expr::And(_) | Expr::Or(_) | Expr::Bind(..) | Expr::Binary(Operator::General(_), _) => {
                out.push(Item::Boolean(self.holds(expression, focus)?));
            }
            Expr::Binary(operator, operands) => {
                let (left, right) = (self.items(&operands[0], focus)?, self.items(&operands[1], focus)?);
                self.add_operation(*operator, &left, &right, out)?;
            }
            Expr::Call(function, arguments) => self.add_call(*function, arguments, focus, out)?,
        }
        if out.len() > MOST_ITEMS { Err(too_many_items()) } else { Ok(()) }
    }

    /// The effective boolean value. It stops at the first node that settles it, and builds no sequence if it can.
    fn holds(&mut self, expression: &'a Expr, focus: &Focus<'_, 'a>) -> Value<bool> {
        if let Some(name) = expression.attribute_name() {
            return Ok(self.dom.attribute_node(focus.item.node()?, name).is_some());
        }
        match expression {
            Expr::And(parts) => Ok(!any(parts, |part| Ok(!self.holds(part, focus)?))?),
            Expr::Or(parts) => any(parts, |part| self.holds(part, focus)),
            Expr::Call(Function::Not, arguments) => Ok(!self.holds(&arguments[0], focus)?),
            Expr::Binary(Operator::General(comparison), operands) => {
                self.compare(*comparison, operands, focus)
            }
            Expr::Bind(binder @ (Binder::Some | Binder::Every), parts) => {
                // `every` holds unless some item fails.
                let sought = *binder == Binder::Some;
                let is_found = any(self.items(&parts[0], focus)?, |item| {
                    Ok(self.with_variable(vec![item], |bound| bound.holds(&parts[1], focus))? == sought)
                })?;
                Ok(is_found == sought)
            }
            Expr::Step(step) if !step.is_positional => {
                self.any_on_axis(step, focus.item.node()?, &mut |_| true)
            }
            Expr::Path(parts) if parts[1].gives_nodes() => {
                any(Focus::on_each(&self.items(&parts[0], focus)?), |source| self.holds(&parts[1], &source))
            }
            Expr::Constant(number, inner) => is_true(&self.constant(*number, inner, focus)?),
            _ => is_true(&self.items(expression, focus)?),
        }
    }

    fn compare(
        &mut self,
        comparison: Comparison,
        [left, right]: &'a [Expr; 2],
        focus: &Focus<'_, 'a>,
    ) -> Value<bool> {
        let dom = self.dom;
        // `@rel="su"` is most of what queries do.
        if let (Some(name), Expr::Text(wanted)) = (left.attribute_name(), right) {
            let Some(value) = dom.attribute(focus.item.node()?, name) else { return Ok(false) };
            if !NUMERIC_ATTRIBUTES.contains(&name) {
                return Ok(comparison.holds(Some(value.cmp(wanted))));
            }
        }
        let left = self.items(left, focus)?;
        let holds_for = |right: &[Item<'a>]| {
            left.iter().any(|left| right.iter().any(|right| comparison.holds(left.compare(right, dom))))
        };
        Ok(match right {
            _ if left.is_empty() => false,
            Expr::Constant(number, inner) => holds_for(&self.constant(*number, inner, focus)?),
            _ => holds_for(&self.items(right, focus)?),
        })
    }

    fn constant(
        &mut self,
        number: usize,
        inner: &'a Expr,
        focus: &Focus<'_, 'a>,
    ) -> Value<Rc<Vec<Item<'a>>>> {
        if let Some(known) = &self.constants[number] {
            return Ok(Rc::clone(known));
        }
        let value = Rc::new(self.items(inner, focus)?);
        Ok(Rc::clone(self.constants[number].insert(value)))
    }

    fn with_variable<T>(&mut self, value: Vec<Item<'a>>, work: impl FnOnce(&mut Self) -> T) -> T {
        self.variables.push(value);
        let result = work(self);
        self.variables.pop();
        result
    }

    /// Shows `is_enough` the nodes that pass the step's test, and its predicates unless those count positions,
    /// until it says yes; and tells whether it did.
    fn any_on_axis(
        &mut self,
        step: &'a Step,
        from: Node,
        is_enough: &mut dyn FnMut(Node) -> bool,
    ) -> Value<bool> {
        let (dom, mut fault) = (self.dom, None);
        let predicates = if step.is_positional { &[] } else { &step.predicates[..] };
        let is_stopped = step.axis.any(dom, from, &mut |node| {
            let is_other_kind = step.test.kind.is_some_and(|kind| dom.kind(node) != kind);
            if is_other_kind || step.test.name.as_ref().is_some_and(|name| dom.name(node) != name) {
                return false;
            }
            match any(predicates, |predicate| Ok(!self.holds(predicate, &Focus::alone(&Item::Node(node)))?)) {
                Ok(has_failed) => !has_failed && is_enough(node),
                Err(reason) => fault.replace(reason).is_none(),
            }
        });
        fault.map_or(Ok(is_stopped), Err)
    }

    fn add_step(&mut self, step: &'a Step, from: Node, out: &mut Vec<Item<'a>>) -> Value<()> {
        if let Some(name) = step.attribute_name() {
            out.extend(self.dom.attribute_node(from, name).map(Item::Node));
            return Ok(());
        }
        let first = out.len();
        self.any_on_axis(step, from, &mut |node| {
            out.push(Item::Node(node));
            false
        })?;
        for predicate in step.predicates.iter().filter(|_| step.is_positional) {
            let kept = self.filtered(&out[first..], predicate)?;
            out.splice(first.., kept);
        }
        if step.axis.is_reverse() {
            out[first..].reverse();
        }
        Ok(())
    }

    fn filtered(&mut self, items: &[Item<'a>], predicate: &'a Expr) -> Value<Vec<Item<'a>>> {
        let (mut kept, may_be_position) = (Vec::new(), predicate.may_be_number());
        for focus in Focus::on_each(items) {
            let is_kept = if may_be_position {
                match &self.items(predicate, &focus)?[..] {
                    [Item::Number(position)] => *position == focus.position as f64,
                    other => is_true(other)?,
                }
            } else {
                self.holds(predicate, &focus)?
            };
            kept.extend(is_kept.then(|| focus.item.clone()));
        }
        Ok(kept)
    }

    fn add_operation(
        &self,
        operator: Operator,
        left: &[Item<'a>],
        right: &[Item<'a>],
        out: &mut Vec<Item<'a>>,
    ) -> Value<()> {
        let nodes = |items: &[Item]| items.iter().map(Item::node).collect::<Value<Vec<Node>>>();
        match (operator, left.first().zip(right.first())) {
            (Operator::Union | Operator::Intersect | Operator::Except, _) => {
                let (mut left, mut right) = (nodes(left)?, nodes(right)?);
                right.sort_unstable();
                match operator {
                    Operator::Union => left.append(&mut right),
                    _ => left.retain(|node| {
                        right.binary_search(node).is_ok() == (operator == Operator::Intersect)
                    }),
                }
                left.sort_unstable();
                left.dedup();
                out.extend(left.into_iter().map(Item::Node));
            }
            (Operator::Concatenate, _) => out.push(Item::Text(self.text(left) + self.text(right))),
            (_, None) => {}
            (Operator::Value(comparison), Some((left, right))) => {
                out.push(Item::Boolean(comparison.holds(left.compare(right, self.dom))));
            }
            (Operator::Order(order), Some((left, right))) => {
                out.push(Item::Boolean(left.node()?.cmp(&right.node()?) == order));
            }
            (_, Some((left, right))) => {
                add_arithmetic(operator, left.number(self.dom), right.number(self.dom), out)?
            }
        }
        Ok(())
    }

    /// The text of the first item, or none.
    pub fn text(&self, items: &[Item<'a>]) -> Cow<'a, str> {
        items.first().map(|item| item.text(self.dom)).unwrap_or_default()
    }
}

fn add_arithmetic(operator: Operator, left: f64, right: f64, out: &mut Vec<Item>) -> Value<()> {
    match operator {
        Operator::Range if right - left > MOST_ITEMS as f64 => return Err(too_many_items()),
        Operator::Range if left <= right => {
            out.extend((left as i64..=right as i64).map(|it| Item::Number(it as f64)))
        }
        Operator::Add => out.push(Item::Number(left + right)),
        Operator::Subtract => out.push(Item::Number(left - right)),
        Operator::Multiply => out.push(Item::Number(left * right)),
        Operator::Divide => out.push(Item::Number(left / right)),
        Operator::DivideWhole => out.push(Item::Number((left / right).trunc())),
        Operator::Remainder => out.push(Item::Number(left % right)),
        _ => {}
    }
    Ok(())
}

fn too_many_items() -> String {
    format!("a sequence has over {MOST_ITEMS} items")
}

/// [`Iterator::any`] for a test that can fail.
fn any<T>(items: impl IntoIterator<Item = T>, mut test: impl FnMut(T) -> Value<bool>) -> Value<bool> {
    for item in items {
        if test(item)? {
            return Ok(true);
        }
    }
    Ok(false)
}
