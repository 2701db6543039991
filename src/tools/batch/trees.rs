//! Going through the trees of a corpus, of which some or all have yet to be parsed.

use super::{Progress, map_in_order, past_fault};
use crate::Result;
use crate::base::tree::Tree;
use crate::formats::corpus::{Corpus, Record};
use crate::parser::{Parse, Parser, Worker};

/// Applies `work` to each tree on `jobs` threads, and hands the results to `sink` in order. Without a parser, text
/// gets flat trees. What cannot be read is reported and left out. It gives the number of trees.
pub(crate) fn map_trees<U: Send>(
    corpus: Corpus,
    parser: Option<&Parser>,
    jobs: usize,
    work: impl Fn(Tree) -> U + Sync,
    mut sink: impl FnMut(U) + Send,
) -> Result<usize> {
    let (mut progress, mut count) = (Progress::new(corpus.bytes_read(), true), 0);
    let work_on = |worker: &mut Option<Worker>, record: Result<Record>| {
        Ok(work(match (record?, worker) {
            (Record::Parsed(document), _) => document.tree()?,
            (Record::Unparsed(sentence), Some(worker)) => worker.parse(&sentence).tree,
            (Record::Unparsed(sentence), None) => Parse::refused(&sentence).tree,
        }))
    };
    let take = |result: Result<U>| {
        if let Some(result) = past_fault(result) {
            sink(result);
            progress.advance();
            count += 1;
        }
        Ok(())
    };
    map_in_order(corpus.map(Ok), jobs, || parser.map(Parser::worker), work_on, take)?;
    Ok(count)
}
