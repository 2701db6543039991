//! A corpus as the miners see it: numbered words and tags, and which sentences failed.

use std::ops::Range;

use hashbrown::HashMap;

use crate::base::choice::choice;
use crate::base::tree::Relaxed;

/// The number of a word, a tag or a sentence boundary.
pub(super) type Symbol = u32;

choice! {
    #[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
    pub(crate) enum Layer {
        /// Words, which the iterative miner may extend with tags
        #[default]
        Words = "words",
        /// Tags alone, which shows missing rules
        Tags = "tags",
    }
}

/// All sentences one after another, each between `<s>` and `</s>`.
#[derive(Default)]
pub(crate) struct Corpus {
    numbers: HashMap<String, Symbol>,
    names: Vec<String>,
    words: Vec<Symbol>,
    /// The word itself where the tag is unknown.
    tags: Vec<Symbol>,
    /// For each position, the number of its sentence.
    pub(super) sentence_at: Vec<u32>,
    /// For each position, whether a failure counts against it.
    is_blamed: Vec<bool>,
    pub(super) sentences: Vec<SentenceEntry>,
}

pub(super) struct SentenceEntry {
    pub span: Range<usize>,
    pub has_failed: bool,
    key: Box<str>,
}

/// A suspect sequence.
#[derive(Debug, serde::Serialize)]
pub(crate) struct Finding {
    pub pattern: String,
    /// What the miner ranks by: the failures that it is blamed for, or its parsability.
    pub score: f64,
    /// From 0 to 1.
    pub suspicion: f64,
    pub failed: usize,
    pub total: usize,
    pub examples: Vec<Example>,
}

/// A failed sentence, cut around the sequence.
#[derive(Debug, serde::Serialize)]
pub(crate) struct Example {
    pub key: String,
    pub before: String,
    pub matched: String,
    pub after: String,
}

impl Corpus {
    /// Adds a sentence of words with their CGN tags, which may be empty.
    ///
    /// If no analysis spans it, it has failed as a whole. Otherwise it has failed at the words that are `relaxed`.
    pub fn add<'a>(
        &mut self,
        key: &str,
        tokens: impl Iterator<Item = (&'a str, &'a str)>,
        is_spanning: bool,
        relaxed: &[Relaxed],
    ) {
        let start = self.words.len();
        for (word, postag) in [("<s>", "")].into_iter().chain(tokens).chain([("</s>", "")]) {
            let word = self.symbol(word);
            // Punctuation marks behave too differently to share a tag.
            let tag =
                if postag.is_empty() || postag == "LET()" { word } else { self.symbol(&coarse(postag)) };
            self.words.push(word);
            self.tags.push(tag);
            self.sentence_at.push(self.sentences.len() as u32);
        }
        let is_relaxed = |position: usize| relaxed.iter().any(|it| it.span().contains(&position));
        let inside = (0..self.words.len() - start - 2).map(|position| !is_spanning || is_relaxed(position));
        self.is_blamed.extend([!is_spanning].into_iter().chain(inside).chain([!is_spanning]));
        let has_failed = self.is_blamed[start..].contains(&true);
        let key = if has_failed { key } else { "" };
        self.sentences.push(SentenceEntry { span: start..self.words.len(), has_failed, key: key.into() });
    }

    /// Positions are 32-bit numbers.
    pub fn is_full(&self) -> bool {
        self.words.len() > i32::MAX as usize
    }

    /// The number of failed sentences, and of all.
    pub fn failures(&self) -> (usize, usize) {
        (self.sentences.iter().filter(|sentence| sentence.has_failed).count(), self.sentences.len())
    }

    fn symbol(&mut self, name: &str) -> Symbol {
        *self.numbers.entry_ref(name).or_insert_with(|| {
            self.names.push(name.to_owned());
            (self.names.len() - 1) as Symbol
        })
    }

    pub(super) fn layer(&self, layer: Layer) -> &[Symbol] {
        if layer == Layer::Words { &self.words } else { &self.tags }
    }

    pub(super) fn sentence(&self, position: u32) -> &SentenceEntry {
        &self.sentences[self.sentence_at[position as usize] as usize]
    }

    /// Whether the sequence of this length at a position lies within a failure.
    pub(super) fn fails(&self, start: u32, length: usize) -> bool {
        self.is_blamed[start as usize..][..length].iter().all(|&is_blamed| is_blamed)
    }

    pub(super) fn text(&self, symbols: &[Symbol]) -> String {
        symbols.iter().map(|&symbol| self.names[symbol as usize].as_str()).collect::<Vec<_>>().join(" ")
    }

    /// The shortest different sentences among those with a sequence of this length at one of these positions.
    pub(super) fn examples(&self, mut starts: Vec<u32>, length: usize, count: usize) -> Vec<Example> {
        let words = |start: &u32| &self.words[self.sentence(*start).span.clone()];
        starts.sort_by_key(|start| (words(start).len(), words(start)));
        starts.dedup_by_key(|start| words(start));
        let example = |&start: &u32| {
            let SentenceEntry { span, key, .. } = self.sentence(start);
            let inside = |position: usize| position.clamp(span.start + 1, span.end - 1);
            let text = |from: usize, to: usize| self.text(&self.words[inside(from)..inside(to)]);
            let (start, end) = (start as usize, start as usize + length);
            let (before, matched, after) = (text(span.start, start), text(start, end), text(end, span.end));
            Example { key: key.to_string(), before, matched, after }
        };
        starts.iter().take(count).map(example).collect()
    }
}

/// The part of speech with its first feature: `[WW(pv)]`.
fn coarse(postag: &str) -> String {
    format!("[{})]", postag.split([',', ')']).next().unwrap_or(""))
}

#[cfg(test)]
impl Corpus {
    /// Each line has a number of copies, `+` if it parses or `-` if not, and its words; `word/TAG` gives a tag,
    /// and `*word` is relaxed.
    pub(super) fn from_lines(lines: &[(usize, &str)]) -> Self {
        let mut corpus = Self::default();
        for line in lines.iter().flat_map(|&(copies, line)| std::iter::repeat_n(line, copies)) {
            let tokens =
                line[1..].split_whitespace().map(|token| token.split_once('/').unwrap_or((token, "")));
            let starred = tokens.clone().enumerate().filter(|(_, (word, _))| word.starts_with('*'));
            let relaxed: Vec<Relaxed> = starred.map(|(at, _)| Relaxed::new("odd", at..at + 1)).collect();
            let tokens = tokens.map(|(word, tag)| (word.trim_start_matches('*'), tag));
            corpus.add("key", tokens, line.starts_with('+'), &relaxed);
        }
        corpus
    }
}
