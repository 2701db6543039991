//! Passing over documents that an expression cannot match, without reading them as XML.
//!
//! `//node[@lemma="kat"]` matches nothing unless the text has `"kat"`. Only paths, unions, `and`, `or` and
//! comparisons are understood; anything else asks nothing of a document.

use memchr::memmem::{self, Finder};

use super::ast::{Comparison, Expr, Operator};
use super::value::NUMERIC_ATTRIBUTES;

/// What the text of a document must have.
pub(super) enum Need {
    /// One of these two: an attribute value in either kind of quotes.
    Value(Box<[Finder<'static>; 2]>),
    All(Vec<Need>),
    Any(Vec<Need>),
}

const NOTHING: Need = Need::All(Vec::new());

impl Need {
    /// What it takes for an expression to give any item.
    pub fn of(expression: &Expr) -> Self {
        match expression {
            Expr::Step(step) => Self::All(step.predicates.iter().map(Self::for_truth).collect()),
            Expr::Path(parts) | Expr::Map(parts) => Self::All(parts.iter().map(Self::of).collect()),
            Expr::Filter(parts) => Self::All(vec![Self::of(&parts[0]), Self::for_truth(&parts[1])]),
            Expr::Binary(Operator::Union, parts) => Self::Any(parts.iter().map(Self::of).collect()),
            Expr::Sequence(members) => Self::Any(members.iter().map(Self::of).collect()),
            Expr::Constant(_, inner) => Self::of(inner),
            _ => NOTHING,
        }
    }

    /// What it takes for a predicate to hold.
    fn for_truth(predicate: &Expr) -> Self {
        match predicate {
            Expr::And(parts) => Self::All(parts.iter().map(Self::for_truth).collect()),
            Expr::Or(parts) => Self::Any(parts.iter().map(Self::for_truth).collect()),
            Expr::Binary(Operator::General(comparison) | Operator::Value(comparison), operands) => {
                let [left, right] = &**operands;
                let value = Self::for_value(left, right).or_else(|| Self::for_value(right, left));
                let value = value.filter(|_| *comparison == Comparison::Equal);
                Self::All(value.into_iter().chain([Self::of(left), Self::of(right)]).collect())
            }
            other => Self::of(other),
        }
    }

    /// What it takes for an attribute to equal one of some strings.
    fn for_value(attribute: &Expr, strings: &Expr) -> Option<Self> {
        let last_step = if let Expr::Path(parts) = attribute { &parts[1] } else { attribute };
        last_step.attribute_name().filter(|name| !NUMERIC_ATTRIBUTES.contains(name))?;
        let has_other_spellings = |letter: char| letter.is_whitespace() || "&<>\"'".contains(letter);
        match strings {
            Expr::Text(value) if !value.contains(has_other_spellings) => {
                let quoted = |quote: char| Finder::new(&format!("{quote}{value}{quote}")).into_owned();
                Some(Self::Value(Box::new(['"', '\''].map(quoted))))
            }
            Expr::Sequence(members) => members
                .iter()
                .map(|member| Self::for_value(attribute, member))
                .collect::<Option<_>>()
                .map(Self::Any),
            _ => None,
        }
    }

    pub fn may_match(&self, xml: &str) -> bool {
        // References can spell a value in any way.
        self.is_met(xml.as_bytes()) || memmem::find(xml.as_bytes(), b"&#").is_some()
    }

    fn is_met(&self, xml: &[u8]) -> bool {
        match self {
            Self::Value(spellings) => spellings.iter().any(|value| value.find(xml).is_some()),
            Self::All(needs) => needs.iter().all(|need| need.is_met(xml)),
            Self::Any(needs) => needs.iter().any(|need| need.is_met(xml)),
        }
    }
}
