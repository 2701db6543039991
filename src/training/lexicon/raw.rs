//! Counting the words of raw text, without the development sentences.

use std::path::Path;

use super::capitals::CapitalCounts;
use super::files_in;
use crate::Result;
use crate::base::input;
use crate::dutch::lexicon::counts::Counts;
use crate::training::development::DevelopmentSentences;

/// Abbreviations and quotations can cut one sentence into this many pieces.
const MOST_PIECES: usize = 4;

pub(super) fn count(data: &Path, development: &DevelopmentSentences) -> Result<(Counts, CapitalCounts)> {
    let (mut counts, mut capitals) = (Counts::default(), CapitalCounts::default());
    for folder in ["raw", "raw/tokenized"] {
        for file in files_in(&data.join(folder), ".txt")? {
            for line in input::read_to_string(&file)?.lines() {
                let text = line.split_once('|').filter(|(key, _)| !key.contains(' ')).map_or(line, |it| it.1);
                if !holds_any(text, |pieces| development.contains(pieces)) {
                    counts.add_text(text);
                    capitals.add_text(text);
                }
            }
        }
    }
    Ok((counts, capitals))
}

/// Whether a paragraph, or a stretch of it between sentence-final marks, is one of some sentences.
fn holds_any(paragraph: &str, is_one: impl Fn(&[&str]) -> bool) -> bool {
    // Pieces without letters would all be taken for a sentence of only punctuation.
    let has_letters = |piece: &&str| piece.bytes().any(|byte| byte.is_ascii_alphanumeric());
    let pieces: Vec<&str> = paragraph.split(['.', '?', '!']).filter(has_letters).collect();
    (pieces.len() > MOST_PIECES && is_one(&pieces))
        || (1..=MOST_PIECES).any(|length| pieces.windows(length).any(&is_one))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_sentence_is_found_inside_a_paragraph_despite_its_abbreviations() {
        let is_one = |pieces: &[&str]| pieces.concat().trim() == "Dr Pil komt";
        assert!(holds_any("Het is laat. Dr. Pil komt. Wacht even!", is_one));
        assert!(!holds_any("Het is laat. Dr. Pil komt niet.", is_one));
    }
}
