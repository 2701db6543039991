//! The paths file that Brown clusterers write, and the neighbours of a word in it.

use std::cmp::Reverse;
use std::path::Path;

use crate::base::input::{Encoding, Files, Lines, clean};
use crate::{Error, Result};

/// A line of a paths file.
#[derive(Debug, PartialEq)]
pub(crate) struct Entry {
    /// The way from the root of the hierarchy to the word's cluster, in zeros and ones.
    pub path: String,
    pub word: String,
    pub count: u64,
}

impl Entry {
    fn read(line: &str) -> Option<Self> {
        let cells: Vec<&str> = line.trim().split('\t').map(str::trim).collect();
        let [path, word, count] = cells[..] else { return None };
        let is_sound = path.bytes().all(|bit| matches!(bit, b'0' | b'1')) && !word.is_empty();
        Some(Self { path: path.into(), word: clean(word).into(), count: count.parse().ok()? })
            .filter(|_| is_sound)
    }
}

/// An item for each line that is not empty.
pub(crate) fn read_paths(path: &Path, encoding: Option<Encoding>) -> Result<Vec<Result<Entry>>> {
    let mut entries = Vec::new();
    for stream in Files::new(&[path.to_owned()], |_| true)? {
        let lines = Lines::new(stream?, encoding)?;
        let file = lines.name().to_owned();
        for line in lines {
            let line = line?;
            let fault = || {
                Error::syntax(&file, line.number, "expected bits, a word and a count, with tabs between them")
            };
            entries.extend((!line.text.trim().is_empty()).then(|| Entry::read(&line.text).ok_or_else(fault)));
        }
    }
    Ok(entries)
}

/// Whether a file starts as a paths file does. A pipe is left unread.
pub(crate) fn is_paths_file(path: &Path) -> bool {
    let first_entry = || {
        let stream = Files::new(&[path.to_owned()], |_| true).ok()?.next()?.ok()?;
        Entry::read(Lines::new(stream, None).ok()?.preview(1).ok()?.lines().next()?)
    };
    path.is_file() && first_entry().is_some()
}

/// The other words: those of the word's own cluster first, then those of ever larger parts of the hierarchy, and
/// among equals the most frequent. `None` if the word is not there, whatever its capitals.
pub(crate) fn neighbours<'a>(entries: &'a [Entry], word: &str) -> Option<Vec<&'a Entry>> {
    let lower = word.to_lowercase();
    let alike = entries.iter().filter(|entry| entry.word.to_lowercase() == lower);
    let own = alike.max_by_key(|entry| (entry.word == word, entry.count))?;
    let shared_bits =
        |entry: &Entry| entry.path.bytes().zip(own.path.bytes()).take_while(|(a, b)| a == b).count();
    let mut others: Vec<&Entry> = entries.iter().filter(|entry| entry.word != own.word).collect();
    others.sort_by_cached_key(|entry| Reverse((shared_bits(entry), entry.count)));
    Some(others)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn neighbours_come_by_the_bits_that_they_share_and_then_by_frequency() {
        let lines = ["00\tkat\t5", "00\tmuis\t1", "00\thond\t3", "010\tfiets\t8", "1\tde\t90", "1\tKat\t2"];
        let entries = lines.map(|line| Entry::read(line).unwrap());
        let near =
            |word| Some(neighbours(&entries, word)?.iter().map(|it| &*it.word).collect::<Vec<_>>().join(" "));
        assert_eq!(near("kat").unwrap(), "hond muis fiets de Kat");
        assert_eq!([near("KAT"), near("paard")], [near("kat"), None]);
        assert!(near("Kat").unwrap().starts_with("de "));
    }

    #[test]
    fn a_line_needs_bits_a_word_and_a_count() {
        assert_eq!(
            ["012\tkat\t5", "01\tkat", "01\tkat\tveel", "01 kat 5", "01\t\t5"].map(Entry::read),
            [const { None }; 5]
        );
    }
}
