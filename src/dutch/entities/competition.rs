//! Overlapping spans compete for their words, as in a semi-Markov conditional random field: a set of spans
//! that do not overlap has the sum of their scores, and a word outside all of them scores zero.

use std::ops::Range;

use super::CLASSES;
use crate::base::tree::{Entity, EntityClass};

pub(crate) type ClassScores = [f32; CLASSES];

/// A span is an entity if its classes together are this likely.
const LEAST_PROBABILITY: f32 = 0.4;

/// The logarithm of the sum of two numbers that are given as logarithms.
fn log_add(a: f32, b: f32) -> f32 {
    a.max(b) + (-(a - b).abs()).exp().ln_1p()
}

/// For each span and class, the probability that it is an entity. The spans are ordered by their start.
pub(crate) fn probabilities(spans: &[Range<usize>], scores: &[ClassScores]) -> Vec<ClassScores> {
    let length = spans.iter().map(|span| span.end).max().unwrap_or(0);
    let totals: Vec<f32> = scores.iter().map(|it| it[1..].iter().copied().fold(it[0], log_add)).collect();
    let starting_at = |start: usize| {
        spans.partition_point(|span| span.start < start)..spans.partition_point(|span| span.start <= start)
    };
    // The log weight of all ways to label the words before a position, and those from it on.
    let (mut before, mut after) = (vec![f32::NEG_INFINITY; length + 1], vec![0.0; length + 1]);
    before[0] = 0.0;
    for start in 0..length {
        before[start + 1] = log_add(before[start + 1], before[start]);
        for number in starting_at(start) {
            let end = spans[number].end;
            before[end] = log_add(before[end], before[start] + totals[number]);
        }
    }
    for start in (0..length).rev() {
        let ways = starting_at(start).map(|number| totals[number] + after[spans[number].end]);
        after[start] = ways.fold(after[start + 1], log_add);
    }
    let of_span = |(span, scores): (&Range<usize>, &ClassScores)| {
        scores.map(|score| (before[span.start] + score + after[span.end] - after[0]).exp())
    };
    spans.iter().zip(scores).map(of_span).collect()
}

/// The likely spans, each with its likeliest class, from left to right. Of two that overlap the likelier stays.
pub(crate) fn likely_entities(spans: &[Range<usize>], scores: &[ClassScores]) -> Vec<Entity> {
    let mut found: Vec<(Entity, f32)> = Vec::new();
    for (span, classes) in spans.iter().zip(probabilities(spans, scores)) {
        let probability: f32 = classes.iter().sum();
        let rival = found.last().filter(|(earlier, _)| earlier.end > span.start).map(|&(_, rival)| rival);
        if probability > rival.unwrap_or(LEAST_PROBABILITY) {
            found.truncate(found.len() - usize::from(rival.is_some()));
            let best = (0..CLASSES).max_by(|&a, &b| classes[a].total_cmp(&classes[b])).unwrap_or(0);
            found.push((
                Entity { begin: span.start, end: span.end, class: EntityClass::ALL[best] },
                probability,
            ));
        }
    }
    found.into_iter().map(|(entity, _)| entity).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    const NEVER: f32 = -50.0;

    #[test]
    fn probabilities_are_shares_of_all_ways_to_label_the_words() {
        // Nothing weighs 1, the first word 2, both as one 3, the second word 4, and both apart 8.
        let scores = [2f32, 3.0, 4.0].map(|weight| [weight.ln(), NEVER, NEVER, NEVER]);
        let found = probabilities(&[0..1, 0..2, 1..2], &scores);
        for (found, weight) in found.iter().zip([10.0, 3.0, 12.0]) {
            assert!((found[0] - weight / 18.0).abs() < 1e-5, "{found:?}");
        }
    }

    #[test]
    fn of_two_likely_spans_that_overlap_the_likelier_stays() {
        let scores =
            [[5.0, NEVER, NEVER, NEVER], [NEVER, 5.1, NEVER, NEVER], [-1.0; CLASSES].map(|it| it * 4.0)];
        let found = likely_entities(&[0..2, 1..3, 4..5], &scores);
        assert_eq!(found, [Entity { begin: 1, end: 3, class: EntityClass::Location }]);
    }
}
