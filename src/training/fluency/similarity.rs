//! How near a generated sentence comes to the one that was written.

/// The General Text Matcher with exponent 2, from 0 to 1, without regard to capitals and punctuation.
pub(super) fn general_text_matcher<'a>(
    reference: impl Iterator<Item = &'a str>,
    candidate: impl Iterator<Item = &'a str>,
) -> f32 {
    let word = |form: &str| form.contains(char::is_alphanumeric).then(|| Some(form.to_lowercase()));
    let mut left: Vec<Option<String>> = reference.filter_map(word).collect();
    let mut right: Vec<Option<String>> = candidate.filter_map(word).collect();
    let mut squares = 0;
    loop {
        let run = |(i, j): (usize, usize)| {
            (left[i..].iter().zip(&right[j..]).take_while(|(a, b)| a.is_some() && a == b).count(), i, j)
        };
        let starts = (0..left.len()).flat_map(|i| (0..right.len()).map(move |j| (i, j)));
        let Some((length @ 1.., i, j)) = starts.map(run).max() else { break };
        squares += length * length;
        left[i..i + length].fill(None);
        right[j..j + length].fill(None);
    }
    2.0 * (squares as f32).sqrt() / (left.len() + right.len()).max(1) as f32
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn long_runs_count_for_more_than_their_words() {
        let score =
            |candidate: &str| general_text_matcher("A b c d e f g .".split(' '), candidate.split(' '));
        assert_eq!(["a b , c d e f g", "e f g a b c d", "x"].map(score), [1.0, 5.0 / 7.0, 0.0]);
    }
}
