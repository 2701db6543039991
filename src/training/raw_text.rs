//! The raw text that the shipped models learn from.

use std::path::{Path, PathBuf};

use hashbrown::HashSet;

use crate::Result;
use crate::base::sentence::Sentence;
use crate::dutch::tokenizer::Tokenizer;
use crate::engine::grammar::name_key;
use crate::formats::text::{InputKind, Sentences};
use crate::formats::treebank::stream_trees;

const DUPLICATE_SLOTS: usize = 1 << 22;

/// The key of a sentence's letters and digits, so that tokenization and capitals do not matter.
fn sentence_key<'a>(forms: impl Iterator<Item = &'a str>) -> u64 {
    name_key(
        &forms
            .flat_map(str::chars)
            .filter(|c| c.is_alphanumeric())
            .flat_map(char::to_lowercase)
            .collect::<String>(),
    )
}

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
    held_out: HashSet<u64>,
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
        let sets =
            ["news", "questions", "brochures"].map(|name| data.join(format!("treebank/dev/{name}.xml.gz")));
        let held_out =
            stream_trees(&sets)?.map(|tree| Ok(sentence_key(tree?.forms()))).collect::<Result<_>>()?;
        Ok(Self { folder: data.join("raw"), held_out })
    }

    pub fn sentences(&self, name: &str) -> Result<Sentences> {
        let kind = if name.starts_with("tokenized/") { InputKind::Tokens } else { InputKind::Text };
        Sentences::open(&[self.folder.join(format!("{name}.txt.gz"))], kind, None, Tokenizer::default())
    }

    pub fn holds_out(&self, sentence: &Sentence) -> bool {
        self.held_out.contains(&sentence_key(sentence.forms()))
    }
}
