//! Which of a grammar's `having` and `lacking` conditions a word meets.

use super::{Property, Valency};
use crate::engine::grammar::{Condition, ListSet};

/// Participles and nominalised infinitives also serve as adjectives and nouns, and then need not have all of a frame.
pub(crate) fn may_omit_complements(tag: &str) -> bool {
    !tag.starts_with("WW(pv") && !tag.starts_with("WW(inf,vrij")
}

/// Settles [`Property::Complete`] for a frame that the valency allows.
pub(crate) fn note_completeness(valency: &mut Valency, frame: &str, may_omit: bool) {
    let is_complete = !may_omit || valency.allows_frame(frame, false);
    valency.attested.set(Property::Complete, is_complete);
    valency.ruled_out.set(Property::Complete, !is_complete);
}

/// The lists of the conditions that hold of a word which may have any of these valencies.
pub(crate) fn lists_met<'a>(
    conditions: &[(Condition, ListSet)],
    valencies: impl Iterator<Item = &'a Valency<'a>> + Clone,
) -> ListSet {
    let is_met = |Condition { property, holds }: &Condition| {
        Property::named(property).is_some_and(|property| match holds {
            true => valencies.clone().any(|valency| valency.attested.has(property)),
            false => valencies.clone().all(|valency| valency.ruled_out.has(property)),
        })
    };
    let has_valency = valencies.clone().next().is_some();
    conditions
        .iter()
        .filter(|(condition, _)| has_valency && is_met(condition))
        .fold(0, |all, (_, bit)| all | bit)
}
