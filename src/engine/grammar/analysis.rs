//! What the chart needs to know of the rules as a whole.

use super::machine::Machine;
use super::{Fault, Grammar, RuleId, fault};

/// Builds the link table: for each goal, the types that can be its left corner.
pub(super) fn link_goals(grammar: &mut Grammar) {
    for goal in &mut grammar.goals {
        loop {
            let building = grammar.rules.iter().filter(|rule| rule.mother & goal.corners != 0);
            let corners =
                building.fold(goal.corners, |corners, rule| corners | rule.daughters[0].check.types);
            if corners == goal.corners {
                break;
            }
            goal.corners = corners;
        }
    }
}

/// Orders the unary rules so that each comes after those that feed it. One pass in that order then closes
/// a span, and the forest has no cycles.
pub(super) fn order_unary_rules(grammar: &Grammar) -> Result<Vec<RuleId>, Fault> {
    let mut machine = Machine::default();
    let rules = &grammar.rules;
    let unary: Vec<usize> = (0..rules.len()).filter(|&rule| rules[rule].daughters.len() == 1).collect();
    let mut feeders_of = |fed: usize| -> Vec<usize> {
        let feeds = |feeder: &usize| {
            rules[*feeder].mother & rules[fed].daughters[0].check.types != 0
                && machine.feeds(&rules[*feeder].program, &rules[fed].program)
        };
        unary.iter().copied().filter(feeds).collect()
    };
    let mut waiting: Vec<(usize, Vec<usize>)> = unary.iter().map(|&rule| (rule, feeders_of(rule))).collect();
    let mut order = Vec::new();
    while let Some(ready) = waiting.iter().position(|(_, feeders)| feeders.is_empty()) {
        let (rule, _) = waiting.remove(ready);
        waiting.iter_mut().for_each(|(_, feeders)| feeders.retain(|&feeder| feeder != rule));
        order.push(RuleId::new(rule));
    }
    let Some(&(mut rule, _)) = waiting.first() else { return Ok(order) };
    // Walking back through the feeders for long enough ends on the cycle itself.
    for _ in &waiting {
        rule = waiting.iter().find(|(waiter, _)| *waiter == rule).map_or(rule, |(_, feeders)| feeders[0]);
    }
    let name = &rules[rule].name;
    fault(
        rules[rule].place,
        format!("`{name}` can apply to its own result, directly or through other unary rules"),
    )
}
