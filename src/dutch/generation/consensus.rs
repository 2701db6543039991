//! Choosing among orders that are about as likely: the one that shares the longest runs of words with the others.

/// How many of the best orders have a say.
const VOTERS: usize = 16;
/// Scores are multiplied by this before they are taken for log probabilities.
const SHARPNESS: f32 = 1.0;
/// An order that scores this much below the best has a vote, but cannot be chosen.
const LARGEST_LAG: f32 = 2.0;
/// What it adds to their likeness that two orders are the same throughout.
const SAMENESS: f32 = 0.2;

/// From 0 to 1, for two orders of the same leaves: the root of the summed squares of their common runs, over the length.
fn likeness(one: &[u8], other: &[u8]) -> f32 {
    let mut successors = [None; 1 << u8::BITS];
    other.windows(2).for_each(|pair| successors[usize::from(pair[0])] = Some(pair[1]));
    let runs = one.chunk_by(|&leaf, &next| successors[usize::from(leaf)] == Some(next));
    (runs.map(|run| run.len().pow(2)).sum::<usize>() as f32).sqrt() / one.len().max(1) as f32
}

/// Takes orders with their scores, best first. Gives the place of the first with the highest expected likeness.
pub(super) fn consensus(orders: &[(f32, Vec<u8>)]) -> Option<usize> {
    let (voters, &(best, _)) = (&orders[..orders.len().min(VOTERS)], orders.first()?);
    let support = |(_, order): &(f32, Vec<u8>)| {
        let vote = |(score, other): &(f32, Vec<u8>)| {
            (SHARPNESS * (score - best)).exp()
                * (likeness(order, other) + if order == other { SAMENESS } else { 0.0 })
        };
        voters.iter().map(vote).sum::<f32>()
    };
    let eligible = voters.iter().take_while(|(score, _)| best - score <= LARGEST_LAG);
    eligible.map(support).enumerate().min_by(|a, b| b.1.total_cmp(&a.1)).map(|(at, _)| at)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_narrow_lead_yields_to_orders_that_agree() {
        let with_lead = |lead: f32| {
            let orders = [(lead, "fedcba"), (0.0, "abcdef"), (0.0, "abcdef"), (0.0, "abcdfe")];
            consensus(&orders.map(|(score, order)| (score, order.into())))
        };
        assert_eq!([with_lead(0.1), with_lead(5.0), consensus(&[])], [Some(1), Some(0), None]);
    }
}
