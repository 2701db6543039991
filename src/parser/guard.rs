//! Keeping what goes wrong in one sentence inside that sentence.

use std::panic::{AssertUnwindSafe, catch_unwind};

use super::Parse;
use super::annotations::parse_annotated;
use crate::base::sentence::{MAX_TOKENS, Sentence};

/// Applies the input annotations, survives a panic, carries the metadata over to the tree, and puts the
/// relaxations in order.
pub(super) fn guarded(sentence: &Sentence, mut parse: impl FnMut(&Sentence) -> Parse) -> Parse {
    let refuse = |reason: &str| {
        tracing::warn!("sentence {}: {reason}; its tree is flat", sentence.key);
        let mut flat = Parse::refused(sentence);
        flat.tree.comments.push(format!("refused: {reason}"));
        flat
    };
    let mut answer = if sentence.tokens.len() > MAX_TOKENS {
        refuse(&format!("more than {MAX_TOKENS} tokens"))
    } else {
        catch_unwind(AssertUnwindSafe(|| parse_annotated(sentence, &mut parse)))
            .unwrap_or_else(|_| refuse("an internal error, which is a bug in ontleed"))
    };
    for tree in answer.readings.iter_mut().map(|reading| &mut reading.tree).chain([&mut answer.tree]) {
        tree.relaxed.sort_by(|a, b| (a.begin, a.end, &a.name).cmp(&(b.begin, b.end, &b.name)));
        tree.relaxed.dedup();
    }
    answer.relaxed.clone_from(&answer.tree.relaxed);
    answer.tree.metadata.clone_from(&sentence.metadata);
    answer.tree.opens.clone_from(&sentence.opens);
    answer
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::parser::Status;

    #[test]
    fn a_panic_gives_a_flat_tree_that_says_so() {
        let parse = guarded(&Sentence::from_tokens("k", ["Het", "regent"]), |_| panic!("a bug"));
        assert_eq!(parse.status, Status::Refused);
        assert!(parse.tree.forms().eq(["Het", "regent"]));
        assert!(parse.tree.comments[0].contains("internal error"));
    }

    #[test]
    fn a_sentence_past_the_limit_never_reaches_the_parser() {
        let parse = guarded(&Sentence::from_tokens("k", vec!["ja"; MAX_TOKENS + 1]), |_| unreachable!());
        assert_eq!(parse.tree.words.len(), MAX_TOKENS + 1);
        assert_eq!(parse.tree.comments, ["refused: more than 1000 tokens"]);
    }
}
