//! The built-in functions.

use std::borrow::Cow;
use std::cell::RefCell;
use std::cmp::Ordering;
use std::ops::RangeInclusive;
use std::rc::Rc;

use hashbrown::HashMap;
use regexml::Regex;

use super::ast::Expr;
use super::dom::Node;
use super::evaluate::{Evaluator, Focus, Value};
use super::value::{Item, is_true};
use crate::base::choice::choice;

/// Patterns that are computed from the data could be as many as its words.
const MOST_PATTERNS: usize = 1000;

choice! {
    #[derive(Clone, Copy, Debug, PartialEq)]
    pub(super) enum Function {
        True = "true",
        False = "false",
        Not = "not",
        Boolean = "boolean",
        Exists = "exists",
        Empty = "empty",
        Position = "position",
        Last = "last",
        Root = "root",
        Name = "name",
        LocalName = "local-name",
        Data = "data",
        Count = "count",
        Head = "head",
        Tail = "tail",
        Reverse = "reverse",
        Subsequence = "subsequence",
        DistinctValues = "distinct-values",
        IndexOf = "index-of",
        Number = "number",
        Integer = "xs:integer",
        Int = "xs:int",
        Sum = "sum",
        Average = "avg",
        Min = "min",
        Max = "max",
        Abs = "abs",
        Floor = "floor",
        Ceiling = "ceiling",
        Round = "round",
        String = "string",
        Concat = "concat",
        StringJoin = "string-join",
        StringLength = "string-length",
        NormalizeSpace = "normalize-space",
        UpperCase = "upper-case",
        LowerCase = "lower-case",
        Translate = "translate",
        Substring = "substring",
        SubstringBefore = "substring-before",
        SubstringAfter = "substring-after",
        Contains = "contains",
        StartsWith = "starts-with",
        EndsWith = "ends-with",
        Matches = "matches",
        Replace = "replace",
        Tokenize = "tokenize",
    }
}

impl Function {
    pub fn arity(self) -> RangeInclusive<usize> {
        match self {
            Self::True | Self::False | Self::Position | Self::Last => 0..=0,
            Self::StringJoin => 1..=2,
            Self::IndexOf | Self::SubstringBefore | Self::SubstringAfter => 2..=2,
            Self::Contains | Self::StartsWith | Self::EndsWith => 2..=2,
            Self::Subsequence | Self::Substring | Self::Matches | Self::Tokenize => 2..=3,
            Self::Concat => 2..=usize::MAX,
            Self::Translate => 3..=3,
            Self::Replace => 3..=4,
            _ => 1..=1,
        }
    }

    /// Whether it takes the context item when it is given no argument.
    pub fn defaults_to_context(self) -> bool {
        matches!(self, Self::Root | Self::Name | Self::LocalName | Self::Data | Self::Number)
            || matches!(self, Self::String | Self::StringLength | Self::NormalizeSpace)
    }

    pub fn gives_boolean(self) -> bool {
        matches!(self, Self::True | Self::False | Self::Not | Self::Boolean | Self::Exists | Self::Empty)
            || matches!(self, Self::Contains | Self::StartsWith | Self::EndsWith | Self::Matches)
    }
}

/// Compiled regular expressions, by their flags and pattern with a slash between them.
#[derive(Default)]
pub(super) struct Patterns(RefCell<HashMap<String, Rc<Regex>>>);

impl Patterns {
    fn get(&self, pattern: &str, flags: &str) -> Value<Rc<Regex>> {
        let (mut known, key) = (self.0.borrow_mut(), [flags, pattern].join("/"));
        if let Some(regex) = known.get(&key) {
            return Ok(Rc::clone(regex));
        }
        if known.len() == MOST_PATTERNS {
            known.clear();
        }
        let regex = Rc::new(Regex::xpath(pattern, flags).map_err(|error| regex_fault(pattern, &error))?);
        known.insert(key, Rc::clone(&regex));
        Ok(regex)
    }
}

fn regex_fault(pattern: &str, error: &regexml::Error) -> String {
    format!("the regular expression `{pattern}` cannot be used: {error:?}")
}

/// XPath rounds a half up, also below zero.
fn rounded(number: f64) -> f64 {
    (number + 0.5).floor()
}

impl<'a> Evaluator<'a> {
    pub(super) fn add_call(
        &mut self,
        function: Function,
        arguments: &'a [Expr],
        focus: &Focus<'_, 'a>,
        out: &mut Vec<Item<'a>>,
    ) -> Value<()> {
        let arguments =
            arguments.iter().map(|argument| self.items(argument, focus)).collect::<Value<Vec<_>>>()?;
        let (dom, items) = (self.dom, arguments.first().map_or(&[][..], Vec::as_slice));
        let counted = |count: usize| Item::Number(count as f64);
        let is_equal = |a: &Item<'a>, b: &Item<'a>| a.compare(b, dom) == Some(Ordering::Equal);
        let first_number =
            |change: fn(f64) -> f64| items.first().map(|it| Item::Number(change(it.number(dom))));
        let sum = || items.iter().map(|item| item.number(dom)).sum::<f64>();
        match function {
            Function::True | Function::False => out.push(Item::Boolean(function == Function::True)),
            Function::Not | Function::Boolean => {
                out.push(Item::Boolean(is_true(items)? != (function == Function::Not)))
            }
            Function::Exists | Function::Empty => {
                out.push(Item::Boolean(items.is_empty() == (function == Function::Empty)))
            }
            Function::Position => out.push(counted(focus.position)),
            Function::Last => out.push(counted(focus.size)),
            Function::Root => out.extend(items.first().map(|_| Item::Node(Node::ROOT))),
            Function::Name | Function::LocalName => {
                let name = items.first().map(Item::node).transpose()?.map_or("", |node| dom.name(node));
                let local = name.split_once(':').filter(|_| function == Function::LocalName);
                out.push(Item::Text(Cow::Borrowed(local.map_or(name, |(_, local)| local))));
            }
            Function::Data => out.extend(items.iter().map(|item| item.atomised(dom))),
            Function::Count => out.push(counted(items.len())),
            Function::Head => out.extend(items.first().cloned()),
            Function::Tail => out.extend(items.iter().skip(1).cloned()),
            Function::Reverse => out.extend(items.iter().rev().cloned()),
            Function::Subsequence => out.extend(self.window(items.iter().cloned(), &arguments)),
            Function::DistinctValues => {
                let first = out.len();
                for value in items.iter().map(|item| item.atomised(dom)) {
                    if !out[first..].iter().any(|earlier| is_equal(earlier, &value)) {
                        out.push(value);
                    }
                }
            }
            Function::IndexOf => {
                let is_sought = |item| arguments[1].first().is_some_and(|sought| is_equal(item, sought));
                out.extend(
                    items.iter().zip(1..).filter(|(item, _)| is_sought(item)).map(|(_, at)| counted(at)),
                );
            }
            Function::Number => out.push(first_number(|number| number).unwrap_or(Item::Number(f64::NAN))),
            Function::Integer | Function::Int => out.extend(first_number(f64::trunc)),
            Function::Abs => out.extend(first_number(f64::abs)),
            Function::Floor => out.extend(first_number(f64::floor)),
            Function::Ceiling => out.extend(first_number(f64::ceil)),
            Function::Round => out.extend(first_number(rounded)),
            Function::Sum => out.push(Item::Number(sum())),
            Function::Average => out.extend(items.first().map(|_| Item::Number(sum() / items.len() as f64))),
            Function::Min | Function::Max => {
                let better = Some(if function == Function::Min { Ordering::Less } else { Ordering::Greater });
                let values = items
                    .iter()
                    .map(|it| if it.node().is_ok() { Item::Number(it.number(dom)) } else { it.clone() });
                out.extend(
                    values
                        .reduce(|best, value| if value.compare(&best, dom) == better { value } else { best }),
                );
            }
            _ => self.add_text_call(function, &arguments, out)?,
        }
        Ok(())
    }

    fn add_text_call(
        &self,
        function: Function,
        arguments: &[Vec<Item<'a>>],
        out: &mut Vec<Item<'a>>,
    ) -> Value<()> {
        let argument =
            |number: usize| arguments.get(number).map(|items| self.text(items)).unwrap_or_default();
        let (text, other) = (argument(0), argument(1));
        let owned = |text: String| Item::Text(Cow::Owned(text));
        let item = match function {
            Function::Concat => owned((0..arguments.len()).map(argument).collect()),
            Function::StringJoin => {
                owned(arguments[0].iter().map(|item| item.text(self.dom)).collect::<Vec<_>>().join(&other))
            }
            Function::StringLength => Item::Number(text.chars().count() as f64),
            Function::NormalizeSpace => owned(text.split_ascii_whitespace().collect::<Vec<_>>().join(" ")),
            Function::UpperCase => owned(text.to_uppercase()),
            Function::LowerCase => owned(text.to_lowercase()),
            Function::Translate => {
                let replacements = argument(2);
                let place = |letter: char| other.chars().position(|replaced| replaced == letter);
                owned(
                    text.chars()
                        .filter_map(|it| place(it).map_or(Some(it), |at| replacements.chars().nth(at)))
                        .collect(),
                )
            }
            Function::Substring => owned(self.window(text.chars(), arguments).collect()),
            Function::SubstringBefore => owned(text.split_once(&*other).unwrap_or_default().0.to_owned()),
            Function::SubstringAfter => owned(text.split_once(&*other).unwrap_or_default().1.to_owned()),
            Function::Contains => Item::Boolean(text.contains(&*other)),
            Function::StartsWith => Item::Boolean(text.starts_with(&*other)),
            Function::EndsWith => Item::Boolean(text.ends_with(&*other)),
            Function::Matches => Item::Boolean(self.patterns.get(&other, &argument(2))?.is_match(&text)),
            Function::Replace => {
                let replaced = self.patterns.get(&other, &argument(3))?.replace_all(&text, &argument(2));
                owned(replaced.map_err(|error| regex_fault(&other, &error))?)
            }
            Function::Tokenize => {
                let regex = self.patterns.get(&other, &argument(2))?;
                out.extend(regex.tokenize(&text).map_err(|error| regex_fault(&other, &error))?.map(owned));
                return Ok(());
            }
            _ => Item::Text(text),
        };
        out.push(item);
        Ok(())
    }

    /// The members from the position in the second argument on, as many as the third says if it is there.
    fn window<T>(
        &self,
        members: impl Iterator<Item = T>,
        arguments: &[Vec<Item>],
    ) -> impl Iterator<Item = T> {
        let number =
            |items: &Vec<Item>| items.first().map_or(f64::NAN, |item| rounded(item.number(self.dom)));
        let start = number(&arguments[1]);
        let positions = start..arguments.get(2).map_or(f64::INFINITY, |length| start + number(length));
        members
            .zip(1u32..)
            .filter(move |&(_, at)| positions.contains(&f64::from(at)))
            .map(|(member, _)| member)
    }
}
