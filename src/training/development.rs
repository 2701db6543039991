//! Keeping the development sets out of everything that is learned.

use std::path::Path;

use hashbrown::HashSet;
use xxhash_rust::xxh3::xxh3_64;

use super::network::data::files_in;
use crate::Result;
use crate::base::input::read_to_string;

/// Sentences, compared by their ASCII letters and digits alone, so that tokenization, capitals and the encoding
/// of accents do not matter.
#[derive(Clone, Default)]
pub(crate) struct SentenceSet(HashSet<u64>);

impl SentenceSet {
    /// Whether the sentence is new.
    pub fn insert(&mut self, forms: impl IntoIterator<Item: AsRef<str>>) -> bool {
        self.0.insert(Self::hash(forms))
    }

    pub fn contains(&self, forms: impl IntoIterator<Item: AsRef<str>>) -> bool {
        self.0.contains(&Self::hash(forms))
    }

    fn hash(forms: impl IntoIterator<Item: AsRef<str>>) -> u64 {
        let mut letters = Vec::new();
        for form in forms {
            letters.extend(form.as_ref().bytes().filter(u8::is_ascii_alphanumeric));
        }
        letters.make_ascii_lowercase();
        xxh3_64(&letters)
    }
}

/// The sentences of all development sets. Every stage of training asks this before it learns from a sentence.
#[derive(Clone)]
pub(crate) struct DevelopmentSentences(SentenceSet);

impl DevelopmentSentences {
    /// Reads those of the treebank, Universal Dependencies, names and events. A missing set has none.
    pub fn read(data: &Path) -> Result<Self> {
        let mut set = SentenceSet::default();
        let texts = |folder: &str, marker: &str| -> Result<Vec<String>> {
            files_in(&data.join(folder), marker)?.iter().map(|path| read_to_string(path)).collect()
        };
        for line in texts("treebank/dev", ".txt")?.iter().flat_map(|text| text.lines()) {
            set.insert([line.split_once('|').map_or(line, |(_, tokens)| tokens)]);
        }
        for block in texts("ud", "dev.conllu")?.iter().flat_map(|text| text.split("\n\n")) {
            let words = block.lines().filter_map(|line| line.split_once('\t'));
            let real_words = words.filter(|(id, _)| id.parse::<usize>().is_ok());
            set.insert(real_words.filter_map(|(_, columns)| columns.split('\t').next()));
        }
        for block in texts("names", "dev.tsv")?.iter().flat_map(|text| text.split("\n\n")) {
            set.insert(block.lines().filter_map(|line| line.split('\t').next()));
        }
        for line in texts("events", "dev.tsv")?.iter().flat_map(|text| text.lines()) {
            line.split('\t').skip(1).for_each(|sentence| _ = set.insert([sentence]));
        }
        Ok(Self(set))
    }

    /// The sentence may be given as tokens, or as one piece of text.
    pub fn contains(&self, forms: impl IntoIterator<Item: AsRef<str>>) -> bool {
        self.0.contains(forms)
    }

    /// For a stage that also passes over the sentences that it has seen.
    pub fn into_seen(self) -> SentenceSet {
        self.0
    }
}

#[cfg(test)]
mod tests {
    use std::fs;

    use super::*;

    #[test]
    fn a_sentence_is_recognised_however_it_is_tokenized() {
        let mut set = SentenceSet::default();
        assert!(set.insert(["Zo'n", "dag", "."]));
        assert!(!set.insert(["zo", "'n", "dag."]) && set.insert(["Zo'n", "nacht", "."]));
    }

    #[test]
    fn every_kind_of_development_set_is_read() {
        let data = tempfile::tempdir().unwrap();
        for (file, text) in [
            ("treebank/dev/mixed.txt", "a.1|Het regent .\n"),
            ("ud/dev.conllu", "# text = x\n1\tHet\thet\n1.1\tis\tzijn\n2\twaait\twaaien\n\n"),
            ("names/dev.tsv", "Gent\tB-LOC\nwint\tO\n\nHet\tO\ndooit\tO\n"),
            ("events/dev.tsv", "1\tIemand fietst\tEen man fietst\n"),
        ] {
            let path = data.path().join(file);
            fs::create_dir_all(path.parent().unwrap()).unwrap();
            fs::write(path, text).unwrap();
        }
        let development = DevelopmentSentences::read(data.path()).unwrap();
        for sentence in ["Het regent.", "Het waait", "Gent wint", "het dooit", "Een man fietst."] {
            assert!(development.contains([sentence]), "{sentence}");
        }
        assert!(!development.contains(["Het", "sneeuwt"]));
    }
}
