//! The parsability table of Van Noord (2004), over sequences of any length.
//!
//! Sequences are counted by length. One is counted only if both its parts of one less occur in enough failed
//! sentences and are parsable at all, so each round looks at fewer positions and no suffix array is needed.

use hashbrown::HashMap;

use super::{Corpus, Finding, Layer};

/// Counts are of sentences.
struct Sequence {
    failed: u32,
    total: u32,
    last_sentence: u32,
    last_failure: u32,
    /// The lowest parsability of its substrings.
    lowest_inside: f64,
    /// Its row, if it is in the table.
    row: Option<usize>,
}

struct Row {
    length: usize,
    failed: u32,
    total: u32,
    failed_starts: Vec<u32>,
}

impl Sequence {
    fn parsability(&self) -> f64 {
        f64::from(self.total - self.failed) / f64::from(self.total)
    }
}

/// The first `top` sequences that are in at least `cut_off` failed sentences and less parsable than each of
/// their substrings; the least parsable first.
pub(crate) fn parsability_table(
    corpus: &Corpus,
    layer: Layer,
    cut_off: u32,
    top: usize,
    examples: usize,
) -> Vec<Finding> {
    let symbols = corpus.layer(layer);
    let mut rows = Vec::new();
    // Where each candidate occurs: its start, and the numbers of its two parts.
    let mut candidates: Vec<(u32, [u32; 2])> =
        (0..).zip(symbols).map(|(start, &symbol)| (start, [symbol, 0])).collect();
    let mut lowest_of_parts: Option<Vec<f64>> = None;
    let mut length = 1;
    while !candidates.is_empty() {
        let lowest_inside = |parts: [u32; 2]| {
            lowest_of_parts
                .as_ref()
                .map_or(1.0, |lowest| lowest[parts[0] as usize].min(lowest[parts[1] as usize]))
        };
        let (mut sequences, mut occurrences) = count(corpus, &candidates, length, lowest_inside);
        for sequence in
            sequences.iter_mut().filter(|it| it.failed >= cut_off && it.parsability() < it.lowest_inside)
        {
            sequence.row = Some(rows.len());
            rows.push(Row {
                length,
                failed: sequence.failed,
                total: sequence.total,
                failed_starts: Vec::new(),
            });
        }
        for &(start, number) in occurrences.iter().filter(|&&(start, _)| corpus.fails(start, length)) {
            if let Some(row) = sequences[number as usize].row {
                rows[row].failed_starts.push(start);
            }
        }
        let lowest: Vec<f64> = sequences.iter().map(|it| it.parsability().min(it.lowest_inside)).collect();
        occurrences.retain(|&(_, number)| {
            sequences[number as usize].failed >= cut_off && lowest[number as usize] > 0.0
        });
        let longer = occurrences.array_windows().filter_map(|&[(start, first), (next, second)]| {
            let is_in_sentence = start as usize + length < corpus.sentence(start).span.end;
            (next == start + 1 && is_in_sentence).then_some((start, [first, second]))
        });
        (candidates, lowest_of_parts, length) = (longer.collect(), Some(lowest), length + 1);
    }
    let suspicion = |row: &Row| f64::from(row.failed) / f64::from(row.total);
    rows.sort_by(|a, b| suspicion(b).total_cmp(&suspicion(a)).then(b.failed.cmp(&a.failed)));
    let finding = |row: Row| Finding {
        pattern: corpus.text(&symbols[row.failed_starts[0] as usize..][..row.length]),
        score: 1.0 - suspicion(&row),
        suspicion: suspicion(&row),
        failed: row.failed as usize,
        total: row.total as usize,
        examples: corpus.examples(row.failed_starts, row.length, examples),
    };
    rows.into_iter().take(top).map(finding).collect()
}

/// Numbers and counts the candidates that occur in a failed sentence, and lists where each starts.
fn count(
    corpus: &Corpus,
    candidates: &[(u32, [u32; 2])],
    length: usize,
    lowest_inside: impl Fn([u32; 2]) -> f64,
) -> (Vec<Sequence>, Vec<(u32, u32)>) {
    let (mut numbers, mut sequences) = (HashMap::new(), Vec::new());
    for &(_, parts) in candidates.iter().filter(|&&(start, _)| corpus.fails(start, length)) {
        numbers.entry(parts).or_insert_with(|| {
            sequences.push(Sequence {
                failed: 0,
                total: 0,
                last_sentence: u32::MAX,
                last_failure: u32::MAX,
                lowest_inside: lowest_inside(parts),
                row: None,
            });
            (sequences.len() - 1) as u32
        });
    }
    let mut occurrences = Vec::new();
    for &(start, parts) in candidates {
        let Some(&number) = numbers.get(&parts) else { continue };
        let (sequence, sentence) = (&mut sequences[number as usize], corpus.sentence_at[start as usize]);
        if std::mem::replace(&mut sequence.last_sentence, sentence) != sentence {
            sequence.total += 1;
        }
        if corpus.fails(start, length) && std::mem::replace(&mut sequence.last_failure, sentence) != sentence
        {
            sequence.failed += 1;
        }
        occurrences.push((start, number));
    }
    (sequences, occurrences)
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeSet;

    use proptest::prelude::*;

    use super::*;

    #[test]
    fn a_phrase_is_listed_if_it_is_worse_than_its_words() {
        let corpus = Corpus::from_lines(&[
            (9, "+ hij kwam via Gent"),
            (3, "- hij kwam via via"),
            (2, "- via via Gent"),
        ]);
        let table = parsability_table(&corpus, Layer::Words, 5, 10, 1);
        assert_eq!((table[0].pattern.as_str(), table[0].score, table[0].failed), ("via via", 0.0, 5));
        assert_eq!(
            (table[0].examples[0].matched.as_str(), table[0].examples[0].after.as_str()),
            ("via via", "Gent")
        );
    }

    #[test]
    fn a_relaxed_parse_fails_only_at_the_relaxed_words() {
        let corpus = Corpus::from_lines(&[(6, "+ hij *word gezien"), (2, "+ ik word gezien")]);
        let table = parsability_table(&corpus, Layer::Words, 5, 10, 1);
        assert!(table.iter().map(|row| (row.pattern.as_str(), row.failed, row.total)).eq([("word", 6, 8)]));
    }

    /// The paper's definition, word for word.
    fn by_definition(lines: &[String], cut_off: usize) -> BTreeSet<String> {
        let sentences: Vec<Vec<&str>> = lines
            .iter()
            .map(|line| ["<s>"].into_iter().chain(line[1..].split_whitespace()).chain(["</s>"]).collect())
            .collect();
        let counts = |sequence: &[&str]| {
            let with = || {
                lines
                    .iter()
                    .zip(&sentences)
                    .filter(|(_, it)| it.windows(sequence.len()).any(|it| it == sequence))
            };
            (with().filter(|(line, _)| line.starts_with('-')).count(), with().count())
        };
        let suspicion = |sequence: &[&str]| counts(sequence).0 as f64 / counts(sequence).1 as f64;
        let is_listed = |sequence: &&[&str]| {
            let mut parts = (1..sequence.len()).flat_map(|length| sequence.windows(length));
            counts(sequence).0 >= cut_off && parts.all(|part| suspicion(part) < suspicion(sequence))
        };
        let all = sentences
            .iter()
            .flat_map(|sentence| (1..=sentence.len()).flat_map(|length| sentence.windows(length)));
        all.filter(is_listed).map(|sequence| sequence.join(" ")).collect()
    }

    proptest! {
        #![proptest_config(crate::base::testing::seeded(64))]

        #[test]
        fn the_table_equals_its_definition(lines in prop::collection::vec("[+-]( [abc]){1,6}", 1..14)) {
            let corpus = Corpus::from_lines(&lines.iter().map(|line| (1, line.as_str())).collect::<Vec<_>>());
            let table = parsability_table(&corpus, Layer::Words, 2, usize::MAX, 0);
            prop_assert_eq!(table.into_iter().map(|row| row.pattern).collect::<BTreeSet<_>>(), by_definition(&lines, 2));
        }
    }
}
