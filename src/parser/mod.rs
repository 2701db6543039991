//! The whole way from a sentence to its tree.

mod annotations;
mod confidence;
mod filter_counts;
mod generation;
#[cfg(test)]
mod generation_tests;
mod guard;
mod history;
mod read_back;
mod readings;
mod resources;
mod respelled;
mod scoring;
mod search;
#[cfg(test)]
mod tests;
#[cfg(test)]
mod timeout_tests;
mod unguided;
pub(crate) mod views;
mod words;
mod worker;

use std::path::PathBuf;
use std::time::Duration;

pub use filter_counts::FilterCounts;
pub use generation::Generation;
pub(crate) use generation::MOST_SENTENCES;
pub use resources::Parser;
pub(crate) use resources::files;
pub(crate) use search::GUIDED;
pub(crate) use unguided::Guidance;
pub use words::Lemmas;
pub use worker::Worker;
pub(crate) use worker::{Analysis, Wanted};

use crate::base::sentence::Sentence;
pub use crate::base::tree::Status;
use crate::base::tree::{Daughter, Node, ParserInfo, Relaxed, Tree, Word};

/// How to build a [`Parser`]. The default uses the embedded grammar and models.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Options {
    /// A folder of grammar files to use instead of the embedded grammar.
    pub grammar: Option<PathBuf>,
    /// A folder of models; those that it lacks are taken from the embedded ones.
    pub models: Option<PathBuf>,
    /// Files of extra lexical entries.
    pub lexicons: Vec<PathBuf>,
    /// `prefix` (the default), `fourgram`, `trigram`, `bigram`, `none`, or a file.
    pub filter: Option<String>,
    /// `fast`, `default` or `accurate`.
    pub preset: Option<String>,
    /// `network` (the default), or `none`: the network then gives only tags and frames, and only those and the
    /// filter limit the search. That is far slower, and less accurate.
    pub guide: Option<String>,
    /// Whether to allow no relaxations. [`Status::Full`] then means that the grammar licenses the sentence.
    pub strict: bool,
    /// The time allowed for one sentence.
    pub timeout: Option<Duration>,
    /// The derivation steps allowed for one sentence: a time-out that is the same on every machine.
    pub max_steps: Option<u64>,
    /// How many readings to put in [`Parse::readings`].
    pub n_best: usize,
    /// Whether readings come with their derivations and splines.
    pub derivations: bool,
    /// How lemmas are written.
    pub lemmas: Lemmas,
}

/// The answer for one sentence.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Parse {
    /// The best dependency structure.
    pub tree: Tree,
    /// How the parse ended.
    pub status: Status,
    /// Where the tree departs from what the grammar and the lexicon license, from left to right.
    pub relaxed: Vec<Relaxed>,
    /// The time that it took.
    pub elapsed: Duration,
    /// Chart items built.
    pub items: u64,
    /// Derivation steps tried.
    pub steps: u64,
    /// Derivation steps that the spline filter refused.
    pub filtered: u64,
    /// The best readings, best first, if [`Options::n_best`] or [`Options::derivations`] asks for them.
    pub readings: Vec<Reading>,
    /// The part of `elapsed` that went to the chart and to recovery.
    pub(crate) search_time: Duration,
}

/// One of the analyses of a sentence.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Reading {
    /// Its dependency structure.
    pub tree: Tree,
    /// Its score in the selection model; only differences within a sentence mean something.
    pub score: f32,
    /// The rules and lexical types that built it, one a line, indented by depth.
    pub derivation: String,
    /// Its left-corner splines, as `(goal,[finish,rule,...,word])`.
    pub splines: Vec<String>,
}

impl Parse {
    /// The trees to write: the readings, with their derivations as comments, or else the best tree.
    /// If they are ranked, each has its rank in its key.
    pub(crate) fn into_trees(self, are_ranked: bool) -> Vec<Tree> {
        let complete = |(reading, rank): (Reading, usize)| {
            let mut tree = Tree { metadata: self.tree.metadata.clone(), ..reading.tree };
            if rank == 1 {
                tree.opens.clone_from(&self.tree.opens);
            }
            tree.comments.extend(reading.derivation.lines().map(String::from).chain(reading.splines));
            if are_ranked {
                tree.key = format!("{}-{rank}", tree.key);
            }
            tree
        };
        if self.readings.is_empty() {
            vec![self.tree]
        } else {
            self.readings.into_iter().zip(1..).map(complete).collect()
        }
    }

    /// A flat tree with every token under the top node.
    pub(crate) fn refused(sentence: &Sentence) -> Self {
        let length = sentence.tokens.len();
        let daughters = (1..=length).map(|node| Daughter { rel: "--".into(), node }).collect();
        let mut nodes = vec![Node { cat: "top".into(), word: None, daughters }];
        nodes.extend((0..length).map(|position| Node { word: Some(position), ..Node::default() }));
        let words = sentence.tokens.iter().map(|token| Word { form: token.form.clone(), ..Word::default() });
        let parser = Some(ParserInfo { skips: length, ..ParserInfo::default() });
        let tree =
            Tree { key: sentence.key.clone(), words: words.collect(), nodes, parser, ..Tree::default() };
        let (elapsed, search_time, readings) = Default::default();
        Self {
            tree,
            status: Status::Refused,
            relaxed: Vec::new(),
            elapsed,
            items: 0,
            steps: 0,
            filtered: 0,
            readings,
            search_time,
        }
    }
}
