//! The log of a run: a line of JSON for each sentence.

use serde::{Deserialize, Serialize};

use crate::base::tree::Relaxed;
use crate::formats::output::{rounded, status_name};
use crate::parser::{Parse, Status};

#[derive(Default, Serialize, Deserialize)]
#[serde(default)]
pub(crate) struct LogEntry {
    pub key: String,
    pub tokens: usize,
    pub status: String,
    pub ms: f64,
    /// The part of `ms` that went to the chart and to recovery.
    pub search_ms: f64,
    pub items: u64,
    pub steps: u64,
    pub filtered: u64,
    pub cats: Option<usize>,
    pub skips: Option<usize>,
    pub confidence: Option<f32>,
    pub relaxed: Vec<Relaxed>,
}

impl LogEntry {
    pub(super) fn new(parse: &Parse) -> Self {
        let parser = parse.tree.parser;
        Self {
            key: parse.tree.key.clone(),
            tokens: parse.tree.words.len(),
            status: status_name(parse.status).to_owned(),
            ms: parse.elapsed.as_micros() as f64 / 1000.0,
            search_ms: parse.search_time.as_micros() as f64 / 1000.0,
            items: parse.items,
            steps: parse.steps,
            filtered: parse.filtered,
            cats: parser.map(|parser| parser.cats),
            skips: parser.map(|parser| parser.skips),
            confidence: parser.and_then(|parser| parser.confidence).map(rounded),
            relaxed: parse.relaxed.clone(),
        }
    }

    pub fn is_spanning(&self) -> bool {
        self.status == status_name(Status::Full) && self.skips.is_none_or(|skips| skips == 0)
    }

    pub(super) fn line(&self) -> String {
        serde_json::to_string(self).expect("plain data serialises to memory") + "\n"
    }
}
