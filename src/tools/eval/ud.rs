//! Scoring Universal Dependencies, as the CoNLL 2018 and IWPT 2020 shared tasks do for given tokens.

use std::path::Path;

use serde::Serialize;

use super::two_decimals;
use crate::base::input::{Files, Lines, clean};
use crate::{Error, Result};

const COLUMNS: usize = 10;

struct Word {
    form: String,
    head: String,
    relation: String,
    /// Each as `head:relation`.
    enhanced: Vec<String>,
}

/// The sentences of a CoNLL-U file, without its multi-word tokens and empty nodes.
pub(crate) struct UdTreebank(Vec<Vec<Word>>);

/// Percentages. Punctuation counts, and LAS ignores the subtypes of relations.
#[derive(Serialize)]
pub(crate) struct UdFigures {
    pub sentences: usize,
    /// Sentences that the system lacks or has other tokens for. They score nothing.
    pub missing: usize,
    pub words: usize,
    pub uas: f64,
    pub las: f64,
    /// The F-score of the enhanced dependencies. An edge from an empty node is right only if the system has it too.
    pub elas: f64,
}

impl UdTreebank {
    pub fn is_named(path: &Path) -> bool {
        path.file_name().is_some_and(|name| name.to_string_lossy().to_lowercase().contains(".conllu"))
    }

    /// `-` is standard input.
    pub fn read(path: &Path) -> Result<Self> {
        let mut text = String::new();
        for stream in Files::new(&[path.to_owned()], |name| Self::is_named(Path::new(name)))? {
            for line in Lines::new(stream?, None)? {
                text.extend([&*clean(&line?.text), "\n"]);
            }
        }
        Self::from_text(&path.display().to_string(), &text)
    }

    fn from_text(file: &str, text: &str) -> Result<Self> {
        let mut sentences: Vec<Vec<Word>> = Vec::new();
        for (line, number) in
            text.lines().zip(1..).filter(|(line, _)| !line.trim().is_empty() && !line.starts_with('#'))
        {
            let columns: Vec<&str> = line.split('\t').collect();
            let Ok([id, form, .., head, relation, enhanced, _]) = <[&str; COLUMNS]>::try_from(columns) else {
                return Err(Error::syntax(
                    file,
                    number,
                    format!("expected CoNLL-U: {COLUMNS} columns with tabs between them"),
                ));
            };
            if id == "1" {
                sentences.push(Vec::new());
            }
            if let Some(sentence) = sentences.last_mut().filter(|_| id.parse::<usize>().is_ok()) {
                let enhanced = enhanced.split('|').filter(|&edge| edge != "_").map(String::from).collect();
                sentence.push(Word {
                    form: form.into(),
                    head: head.into(),
                    relation: relation.into(),
                    enhanced,
                });
            }
        }
        if sentences.is_empty() {
            Err(Error::format(file, "holds no CoNLL-U sentences"))
        } else {
            Ok(Self(sentences))
        }
    }

    /// Scores another file against this one. Sentences are paired by their tokens, in order.
    pub fn score(&self, system: &Self) -> UdFigures {
        let forms = |sentence: &'_ [Word]| sentence.iter().map(|word| word.form.clone()).collect::<Vec<_>>();
        let mut waiting: hashbrown::HashMap<Vec<String>, Vec<&[Word]>> = hashbrown::HashMap::new();
        system.0.iter().rev().for_each(|sentence| waiting.entry(forms(sentence)).or_default().push(sentence));
        let (mut pairs, mut missing) = (Vec::new(), 0);
        for gold in &self.0 {
            match waiting.get_mut(&forms(gold)).and_then(Vec::pop) {
                Some(ours) => pairs.extend(gold.iter().zip(ours)),
                None => missing += 1,
            }
        }
        let words = self.0.iter().map(Vec::len).sum();
        let attached = || pairs.iter().filter(|(gold, ours)| gold.head == ours.head);
        let labelled = attached()
            .filter(|(gold, ours)| gold.relation.split(':').next() == ours.relation.split(':').next());
        let shared = pairs
            .iter()
            .map(|(gold, ours)| gold.enhanced.iter().filter(|it| ours.enhanced.contains(it)).count());
        let all_words = self.0.iter().flatten().chain(pairs.iter().map(|&(_, ours)| ours));
        let percent = |part: usize, whole: usize| two_decimals(100.0 * part as f64 / whole.max(1) as f64);
        UdFigures {
            sentences: self.0.len(),
            missing,
            words,
            uas: percent(attached().count(), words),
            las: percent(labelled.count(), words),
            elas: percent(2 * shared.sum::<usize>(), all_words.map(|word| word.enhanced.len()).sum()),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn treebank(rows: &[&str]) -> UdTreebank {
        let line = |row: &&str| {
            row.replacen(' ', "\t", 1).replacen(' ', "\t_\t_\t_\t_\t", 1).replace(' ', "\t") + "\t_\n"
        };
        UdTreebank::from_text("a.conllu", &rows.iter().map(line).collect::<String>()).unwrap()
    }

    #[test]
    fn subtypes_count_only_in_the_enhanced_score_and_a_missing_sentence_scores_nothing() {
        let gold = treebank(&[
            "1 Ja 0 root 0:root",
            "1 Zij 2 nsubj 2:nsubj|3:nsubj:xsubj",
            "2 wil 0 root 0:root",
            "2.1 x _ _ _",
            "3 weg 2 obl:arg 2:obl:arg",
        ]);
        let figures =
            gold.score(&treebank(&["1 Zij 2 obj 2:obj", "2 wil 0 root 0:root", "3 weg 2 obl 2:obl"]));
        assert_eq!((figures.missing, figures.uas, figures.las, figures.elas), (1, 75.0, 50.0, 25.0));
    }

    #[test]
    fn another_format_is_refused_at_its_line() {
        assert!(
            UdTreebank::from_text("a", "# c\n<alpino_ds>").err().unwrap().to_string().starts_with("a:2: ")
        );
    }
}
