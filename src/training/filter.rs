//! Learning spline filters from raw text.

use std::path::PathBuf;
use std::time::{Duration, Instant};

use super::raw_text::Duplicates;
use crate::base::sentence::Sentence;
use crate::base::store::{self, Format};
use crate::base::tree::Tree;
use crate::engine::chart::Chart;
use crate::engine::filter::Counts;
use crate::engine::grammar::Grammar;
use crate::formats::treebank::stream_trees;
use crate::parser::{Parser, Worker};
use crate::tools::batch::{Progress, Shard, map_in_order, past_faults};
use crate::tools::workbench::parse_guided;
use crate::{Error, Result};

const CHECKPOINT: Format = Format { kind: *b"SCHK", version: 1, name: "filter checkpoint" };
const CHECKPOINT_INTERVAL: Duration = Duration::from_secs(if cfg!(test) { 0 } else { 20 });

/// Counts the splines of the parses that come closest to gold trees.
pub(crate) fn add_guided_splines(
    counts: &mut Counts,
    grammar: &Grammar,
    treebanks: &[PathBuf],
    jobs: usize,
) -> Result<()> {
    let parse = |chart: &mut Chart, gold: Tree| parse_guided(grammar, chart, &gold);
    map_in_order(
        past_faults(stream_trees(treebanks)?).map(Ok),
        jobs,
        || Chart::new(grammar),
        parse,
        |guided| {
            guided.inspect(|guided| counts.add(grammar, &guided.splines, guided.tree.words.len()));
            Ok(())
        },
    )
}

/// One pass over a corpus, which goes on from its checkpoint if it was killed.
pub(crate) struct FilterRun<'a> {
    pub parser: &'a Parser,
    pub jobs: usize,
    pub shard: Option<Shard>,
    pub checkpoint: PathBuf,
    /// Describes the input and the options; a checkpoint of another run is not used.
    pub identity: String,
    pub progress: Progress,
}

impl FilterRun<'_> {
    pub fn count(&mut self, sentences: impl Iterator<Item = Result<Sentence>> + Send) -> Result<Counts> {
        let grammar = &self.parser.grammar;
        let (mut done, mut counts) = self.resume()?.unwrap_or_else(|| (0, Counts::new(grammar)));
        let (mut duplicates, shard) = (Duplicates::default(), self.shard);
        let is_wanted = move |sentence: &Result<Sentence>| {
            let Ok(sentence) = sentence else { return true };
            duplicates
                .first_sight(sentence)
                .is_some_and(|slot| shard.is_none_or(|shard| shard.contains(slot)))
        };
        let remaining = sentences.filter(is_wanted).skip(done);
        let parse =
            |worker: &mut Worker, sentence: Sentence| (worker.best_splines(&sentence), sentence.tokens.len());
        let (parser, mut saved) = (self.parser, Instant::now());
        map_in_order(
            remaining,
            self.jobs,
            || parser.worker(),
            parse,
            |(splines, words)| {
                counts.add(grammar, &splines, words);
                done += 1;
                self.progress.advance();
                if saved.elapsed() > CHECKPOINT_INTERVAL {
                    self.save(done, &counts)?;
                    saved = Instant::now();
                }
                Ok(())
            },
        )?;
        Ok(counts)
    }

    fn save(&self, done: usize, counts: &Counts) -> Result<()> {
        let state = (&self.identity, done, counts.to_bytes());
        store::write_file(&self.checkpoint, &CHECKPOINT.encode(counts.fingerprint, &state))
    }

    fn resume(&self) -> Result<Option<(usize, Counts)>> {
        if !self.checkpoint.exists() {
            return Ok(None);
        }
        let (file, bytes) = (self.checkpoint.display().to_string(), store::read_file(&self.checkpoint)?);
        let ((identity, done, counts), grammar): ((String, usize, &[u8]), _) =
            CHECKPOINT.decode(&file, &bytes)?;
        if identity != self.identity || grammar != self.parser.grammar.fingerprint {
            return Err(Error::format(
                file,
                "this is left from a run with other input, options or grammar; remove it to start afresh",
            ));
        }
        Ok(Some((done, Counts::load(&file, counts)?)))
    }

    /// Call it once the results are safely written.
    pub fn finish(self) {
        _ = std::fs::remove_file(&self.checkpoint);
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::parser::Options;

    #[test]
    fn a_run_that_broke_off_resumes_to_the_counts_of_an_unbroken_one() {
        let parser = Parser::new(&Options { filter: Some("none".into()), ..Options::default() }).unwrap();
        let folder = tempfile::tempdir().unwrap();
        let run = |name: &str, identity: &str| FilterRun {
            parser: &parser,
            jobs: 2,
            shard: None,
            checkpoint: folder.path().join(name),
            identity: identity.into(),
            progress: Progress::new(Default::default(), false),
        };
        let texts =
            ["Het regent .", "Wij lezen een boek .", "Het regent .", "Komt hij morgen ?", "Zij slaapt ."];
        let sentences = || texts.iter().map(|text| Ok(Sentence::from_tokens("k", text.split(' '))));
        let whole = run("whole", "a").count(sentences()).unwrap();
        assert!(
            run("broken", "a")
                .count(sentences().take(3).chain([Err(Error::Usage("killed".into()))]))
                .is_err()
        );
        assert_eq!(run("broken", "a").resume().unwrap().map(|(done, _)| done), Some(2));
        assert!(run("broken", "b").count(sentences()).is_err());
        assert!(run("broken", "a").count(sentences()).unwrap().to_bytes() == whole.to_bytes());
    }
}
