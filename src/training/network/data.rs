//! Reading the data folder: trees, tagged sentences and raw text.

use std::fs;
use std::path::{Path, PathBuf};

use crate::base::input::read_to_string;
use crate::base::tree::{Tree, Word};
use crate::formats::treebank::read_trees;
use crate::{Error, Result};

/// The files in a folder whose names contain `extension`, sorted. A missing folder has none.
pub(crate) fn files_in(folder: &Path, extension: &str) -> Result<Vec<PathBuf>> {
    if !folder.exists() {
        return Ok(Vec::new());
    }
    let paths = fs::read_dir(folder).and_then(|entries| entries.map(|entry| Ok(entry?.path())).collect());
    let mut paths: Vec<PathBuf> = paths.map_err(|source| Error::io(folder.display(), source))?;
    paths.retain(|path| path.file_name().is_some_and(|name| name.to_string_lossy().contains(extension)));
    paths.sort();
    Ok(paths)
}

/// Whether the file's name, without its extensions, is one of `names`.
pub(super) fn is_named(path: &Path, names: &[&str]) -> bool {
    path.file_prefix().is_some_and(|prefix| names.iter().any(|name| prefix == *name))
}

/// The uncorrected parses that may be trained on.
pub(super) fn novels(data: &Path) -> Result<Vec<Tree>> {
    let path = data.join("alpino-output/novels.xml.gz");
    if path.exists() { read_trees(&path) } else { Ok(Vec::new()) }
}

/// The Universal Dependencies training sentences, as trees with tagged words and no nodes.
pub(crate) fn tagged_sentences(data: &Path) -> Result<Vec<Tree>> {
    Ok(ud_sentences(data, "train")?.into_iter().map(|sentence| sentence.words).collect())
}

/// A sentence of a Universal Dependencies file.
#[derive(Default)]
pub(super) struct UdSentence {
    /// A tree with tagged words and no nodes.
    pub words: Tree,
    /// The head and relation of each word, counted from 0. The root is its own head.
    pub dependencies: Vec<(usize, String)>,
}

/// The sentences of `ud/NAME.conllu.gz`. A missing file has none.
pub(super) fn ud_sentences(data: &Path, name: &str) -> Result<Vec<UdSentence>> {
    let path = data.join(format!("ud/{name}.conllu.gz"));
    if path.exists() { read_conllu(&path) } else { Ok(Vec::new()) }
}

fn read_conllu(path: &Path) -> Result<Vec<UdSentence>> {
    let word = |line: &str| {
        let columns: Vec<&str> = line.split('\t').collect();
        let [id, form, lemma, _, tag, _, head, relation, ..] = columns[..] else { return None };
        let position = id.parse::<usize>().ok()?.checked_sub(1)?;
        let head = head.parse::<usize>().ok().and_then(|head| head.checked_sub(1)).unwrap_or(position);
        let (class, features) = tag.split_once('|').unwrap_or((tag, ""));
        let postag = format!("{class}({})", features.replace('|', ","));
        let word = Word { form: form.to_owned(), lemma: lemma.to_owned(), postag, ..Word::default() };
        Some((word, (head, relation.to_owned())))
    };
    let sentence = |block: &str| {
        let (words, dependencies) = block.lines().filter_map(word).unzip();
        UdSentence { words: Tree { words, ..Tree::default() }, dependencies }
    };
    let text = read_to_string(path)?;
    Ok(text.split("\n\n").map(sentence).filter(|sentence| !sentence.dependencies.is_empty()).collect())
}

pub(super) fn forms(tree: &Tree) -> Vec<&str> {
    tree.words.iter().map(|word| word.form.as_str()).collect()
}

/// Visits the sentences of a raw file. Those in a folder called `tokenized` stand one on a line.
pub(crate) fn raw_sentences(path: &Path, mut visit: impl FnMut(&[&str])) -> Result<()> {
    let is_tokenized = path.parent().is_some_and(|folder| folder.ends_with("tokenized"));
    let mut forms = Vec::new();
    let text = read_to_string(path)?;
    for line in text.lines() {
        let mut chunks = line.split_whitespace().peekable();
        while let Some(chunk) = chunks.next() {
            if is_tokenized {
                forms.push(chunk);
            } else {
                split_punctuation(chunk, &mut forms);
            }
            let may_end = !is_tokenized && matches!(forms.last(), Some(&("." | "?" | "!")));
            if chunks.peek().is_none_or(|next| may_end && !next.starts_with(char::is_lowercase)) {
                visit(&forms);
                forms.clear();
            }
        }
    }
    Ok(())
}

/// A rough tokenizer, which keeps the vectors independent of changes to the real one.
fn split_punctuation<'a>(chunk: &'a str, forms: &mut Vec<&'a str>) {
    let is_mark = |character: char| !character.is_alphanumeric() && character != '-';
    let marks = |text: &'a str| text.split_inclusive(|_| true);
    let rest = chunk.trim_start_matches(is_mark);
    let mut word = rest.trim_end_matches(is_mark);
    let opening = &chunk[..chunk.len() - rest.len()];
    if matches!(opening, "'" | "’") && matches!(rest, "s" | "t" | "n" | "k") {
        return forms.push(chunk);
    }
    let is_initial = word.len() == 1 && word.starts_with(char::is_uppercase);
    let is_abbreviation =
        is_initial || (word.len() < 6 && word.contains('.') && word.ends_with(char::is_alphabetic));
    if is_abbreviation && rest[word.len()..].starts_with('.') {
        word = &rest[..=word.len()];
    }
    forms.extend(marks(opening));
    forms.extend(Some(word).filter(|word| !word.is_empty()));
    forms.extend(marks(&rest[word.len()..]));
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn raw_paragraphs_become_sentences_of_tokens() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("raw.txt");
        fs::write(&path, "J. Bos fietst 's avonds (o.a. hier). Waarom?\n").unwrap();
        let mut sentences = Vec::new();
        raw_sentences(&path, |forms| sentences.push(forms.join(" "))).unwrap();
        assert_eq!(sentences, ["J. Bos fietst 's avonds ( o.a. hier ) .", "Waarom ?"]);
    }
}
