//! Passing over documents that an XPath cannot match, since evaluating one costs about as much as parsing it.
//!
//! `//node[@lemma="kat"]` matches nothing unless the text has `"kat"`. Only paths, unions, `and`, `or` and
//! comparisons are understood; anything else asks nothing of a document.

use xee_xpath_ast::ast::BinaryOperator::{And, GenEq, GenGe, GenGt, GenLe, GenLt, GenNe, Or, Union, ValueEq};
use xee_xpath_ast::ast::{
    Axis, BinaryExpr, Expr, ExprSingle, Literal, PathExpr, Postfix, PrimaryExpr, StepExpr,
};
use xee_xpath_ast::{FN_NAMESPACE, Name, XPathParserContext};

/// What the text of a document must have.
pub(super) enum Need {
    /// One of these two: an attribute value in either kind of quotes.
    Value([String; 2]),
    All(Vec<Need>),
    Any(Vec<Need>),
}

const NOTHING: Need = Need::All(Vec::new());

impl Need {
    pub fn of(xpath: &str) -> Self {
        let parsed = XPathParserContext::default().parse_xpath(xpath).ok();
        parsed.and_then(|xpath| for_sequence(&xpath.0.value)).unwrap_or(NOTHING)
    }

    pub fn may_match(&self, xml: &str) -> bool {
        // References can spell a value in any way.
        self.is_met(xml) || xml.contains("&#") || xml.contains("<!ENTITY")
    }

    fn is_met(&self, xml: &str) -> bool {
        match self {
            Self::Value(spellings) => spellings.iter().any(|value| xml.contains(value)),
            Self::All(needs) => needs.iter().all(|need| need.is_met(xml)),
            Self::Any(needs) => needs.iter().any(|need| need.is_met(xml)),
        }
    }
}

/// What it takes for a sequence not to be empty; `None` unless it holds only nodes of the document.
fn for_sequence(sequence: &Expr) -> Option<Need> {
    sequence.0.iter().map(|nodes| for_nodes(&nodes.value)).collect::<Option<_>>().map(Need::Any)
}

fn for_nodes(nodes: &ExprSingle) -> Option<Need> {
    match nodes {
        ExprSingle::Path(path) => for_path(path),
        ExprSingle::Binary(BinaryExpr { operator: Union, left, right }) => {
            Some(Need::Any(vec![for_path(left)?, for_path(right)?]))
        }
        _ => None,
    }
}

fn for_path(path: &PathExpr) -> Option<Need> {
    path.steps.iter().map(|step| for_step(&step.value)).collect::<Option<_>>().map(Need::All)
}

/// What it takes for a path to give anything, nodes or not.
fn for_items(path: &PathExpr) -> Need {
    Need::All(path.steps.iter().map_while(|step| for_step(&step.value)).collect())
}

fn for_step(step: &StepExpr) -> Option<Need> {
    let for_postfix = |postfix: &Postfix| match postfix {
        Postfix::Predicate(predicate) => Some(for_predicate(&predicate.value)),
        _ => None,
    };
    match step {
        StepExpr::AxisStep(step) => {
            Some(Need::All(step.predicates.iter().map(|predicate| for_predicate(&predicate.value)).collect()))
        }
        StepExpr::PrimaryExpr(primary) => for_primary(&primary.value),
        StepExpr::PostfixExpr { primary, postfixes } => {
            let needs = postfixes.iter().map(for_postfix).chain([for_primary(&primary.value)]);
            needs.collect::<Option<_>>().map(Need::All)
        }
    }
}

fn for_primary(primary: &PrimaryExpr) -> Option<Need> {
    let root = Name::new("root".into(), FN_NAMESPACE.into(), String::new());
    match primary {
        PrimaryExpr::ContextItem => Some(NOTHING),
        PrimaryExpr::Expr(sequence) => for_sequence(sequence.value.as_ref()?),
        // A leading slash is read as a call of `root`.
        PrimaryExpr::FunctionCall(call) if call.name.value == root => {
            for_nodes(&call.arguments.first()?.value)
        }
        _ => None,
    }
}

/// What it takes for a predicate to be true.
fn for_predicate(predicate: &Expr) -> Need {
    let [test] = &predicate.0[..] else { return NOTHING };
    let ExprSingle::Binary(BinaryExpr { operator, left, right }) = &test.value else {
        return if let ExprSingle::Path(path) = &test.value { for_operand(path) } else { NOTHING };
    };
    let both_sides = || Need::All(vec![for_items(left), for_items(right)]);
    match operator {
        And => Need::All(vec![for_operand(left), for_operand(right)]),
        Or => Need::Any(vec![for_operand(left), for_operand(right)]),
        GenEq | ValueEq => {
            for_equality(left, right).or_else(|| for_equality(right, left)).unwrap_or_else(both_sides)
        }
        GenNe | GenLt | GenLe | GenGt | GenGe => both_sides(),
        _ => NOTHING,
    }
}

fn for_operand(operand: &PathExpr) -> Need {
    match only_primary(operand) {
        Some(PrimaryExpr::Expr(inner)) => inner.value.as_ref().map_or(NOTHING, for_predicate),
        _ => for_items(operand),
    }
}

fn for_equality(attribute: &PathExpr, strings: &PathExpr) -> Option<Need> {
    match &attribute.steps.last()?.value {
        StepExpr::AxisStep(last) if last.axis == Axis::Attribute => {
            Some(Need::All(vec![for_path(attribute)?, for_strings(strings)?]))
        }
        _ => None,
    }
}

fn for_strings(strings: &PathExpr) -> Option<Need> {
    let has_other_spellings = |letter: char| letter.is_whitespace() || "&<>\"'".contains(letter);
    let for_member = |member: &ExprSingle| match member {
        ExprSingle::Path(path) => for_strings(path),
        _ => None,
    };
    match only_primary(strings)? {
        PrimaryExpr::Literal(Literal::String(value)) if !value.contains(has_other_spellings) => {
            Some(Need::Value([format!("\"{value}\""), format!("'{value}'")]))
        }
        PrimaryExpr::Expr(members) => {
            let needs = members.value.as_ref()?.0.iter().map(|member| for_member(&member.value));
            needs.collect::<Option<_>>().map(Need::Any)
        }
        _ => None,
    }
}

fn only_primary(path: &PathExpr) -> Option<&PrimaryExpr> {
    let [step] = &path.steps[..] else { return None };
    if let StepExpr::PrimaryExpr(primary) = &step.value { Some(&primary.value) } else { None }
}

#[cfg(test)]
mod tests {
    use super::*;

    const XML: &str = r#"<node cat="np"><node rel='hd' lemma="kat" word="A&amp;B"/>poes</node>"#;

    #[test]
    fn a_document_without_a_required_value_is_passed_over() {
        for xpath in [
            "//node[@lemma='hond']",
            "//node[@cat='np' and node['hond' eq @lemma]]/@cat",
            "(//node[@lemma=('hond', 'vis')] | //node[../@cat='pp'])[1]",
            "//node[node[@rel='su']/number(@end) > 2]",
            "//node[(@cat='pp' or @cat='ap') and not(@rel='su')]",
        ] {
            assert!(!Need::of(xpath).may_match(XML), "{xpath}");
        }
    }

    #[test]
    fn a_document_that_matches_is_kept() {
        for xpath in [
            "//node[@rel='hd' and @lemma=('hond', 'kat')]",
            "//node[@lemma='hond' or @word]",
            "//node[not(@lemma='hond')]",
            "//node[@lemma!='hond']",
            "//node[(@lemma='hond') = false()]",
            "//node[@word='A&B']",
            "//node[.='poes']",
            "//node[upper-case(@lemma)='KAT']",
            "//node[@lemma='hond'], //node",
            "//node except //node[@lemma='hond']",
            "count(//node[@lemma='hond'])",
        ] {
            assert!(Need::of(xpath).may_match(XML), "{xpath}");
        }
        assert!(Need::of("//node[@lemma='één']").may_match("<node lemma='&#233;&#233;n'/>"));
    }
}
