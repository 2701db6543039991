//! The raw text that the shipped models learn from.

use std::path::{Path, PathBuf};

use super::development::DevelopmentSentences;
use crate::Result;
use crate::base::sentence::Sentence;
use crate::dutch::tokenizer::Tokenizer;
use crate::engine::grammar::name_key;
use crate::formats::text::{InputKind, Sentences};

const DUPLICATE_SLOTS: usize = 1 << 22;

/// Recognises repeated sentences in a fixed amount of memory. A sentence is forgotten when another takes its
/// slot, which on average happens four million sentences later.
pub(crate) struct Duplicates(Vec<u32>);

impl Default for Duplicates {
    fn default() -> Self {
        Self(vec![0; DUPLICATE_SLOTS])
    }
}

impl Duplicates {
    /// The slot of a new sentence, or `None` for a repeated one. Shards that are divided by slot skip exactly
    /// what a single run skips.
    pub fn first_sight(&mut self, sentence: &Sentence) -> Option<usize> {
        let key = name_key(&sentence.forms().collect::<Vec<_>>().join(" "));
        let (slot, mark) = (key as usize % DUPLICATE_SLOTS, (key >> 32) as u32 | 1);
        (std::mem::replace(&mut self.0[slot], mark) != mark).then_some(slot)
    }
}

/// The `raw` folder of the data, without the sentences of the development sets.
pub(crate) struct RawCorpus {
    folder: PathBuf,
    development: DevelopmentSentences,
}

impl RawCorpus {
    /// Closest to newspaper text first.
    pub const FILES: [&str; 9] = [
        "tokenized/news",
        "tokenized/eindhoven",
        "tokenized/wikipedia",
        "tokenized/europarl",
        "tatoeba",
        "wikipedia",
        "government",
        "parliament",
        "laws",
    ];

    pub fn open(data: &Path) -> Result<Self> {
        Ok(Self { folder: data.join("raw"), development: DevelopmentSentences::read(data)? })
    }

    pub fn sentences(&self, name: &str) -> Result<Sentences> {
        let kind = if name.starts_with("tokenized/") { InputKind::Tokens } else { InputKind::Text };
        Sentences::open(&[self.folder.join(format!("{name}.txt.gz"))], kind, None, Tokenizer::default())
    }

    pub fn holds_out(&self, sentence: &Sentence) -> bool {
        self.development.contains(sentence.forms())
    }
}
