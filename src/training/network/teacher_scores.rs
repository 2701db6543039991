//! Reading the scores that the PyTorch teacher wrote. `docs/teacher.md` gives the format.

use std::fs::File;
use std::io::{BufRead, BufReader, Lines};
use std::path::Path;

use serde::Deserialize;

use crate::base::sentence::{MAX_TOKENS, Sentence};
use crate::network::edits::Edit;
use crate::network::layout::Classes;
use crate::network::{Arc, Scores};
use crate::{Error, Result};

const FORMAT_NAME: &str = "ontleed teacher scores";
const FORMAT_VERSION: u32 = 1;
/// The file has five decimals, and the logarithm of what rounds to zero must stay finite.
const LEAST_PROBABILITY: f32 = 1e-6;

#[derive(Deserialize)]
struct Stamp {
    format: String,
    version: u32,
}

#[derive(Deserialize)]
struct Header {
    classes: Classes,
}

/// Positions in a list of the header, with their probabilities.
type Choices = Vec<(usize, f32)>;

#[derive(Deserialize)]
struct Row {
    key: String,
    forms: Vec<String>,
    tags: Vec<Choices>,
    frames: Vec<Choices>,
    edits: Vec<Choices>,
    /// The dependent, the head (the dependent itself for the top), the label and the probability.
    arcs: Vec<(u16, u16, usize, f32)>,
}

/// For each class in the file, the number of the class of that name in a network, if it has one.
struct Renumbering(Vec<Option<u16>>);

impl Renumbering {
    fn new(theirs: &[String], ours: &[String]) -> Self {
        let number = |name: &String| ours.iter().position(|our| our == name).map(|at| at as u16);
        Self(theirs.iter().map(number).collect())
    }

    fn get(&self, class: usize) -> Option<u16> {
        *self.0.get(class)?
    }

    /// `None` unless each of the words is left with a class.
    fn of_words(&self, words: &[Choices], count: usize) -> Option<Vec<Vec<(u16, f32)>>> {
        let of_word = |choices: &Choices| {
            let known = choices.iter().filter_map(|&(class, odds)| Some((self.get(class)?, bounded(odds))));
            Some(known.collect::<Vec<_>>()).filter(|known| !known.is_empty())
        };
        words.iter().map(of_word).collect::<Option<Vec<_>>>().filter(|words| words.len() == count)
    }
}

fn bounded(probability: f32) -> f32 {
    probability.clamp(LEAST_PROBABILITY, 1.0)
}

/// The sentences of a file of scores, in the classes of one of our networks.
pub(crate) struct TeacherScores {
    file: String,
    lines: Lines<BufReader<File>>,
    line_number: usize,
    tags: Renumbering,
    frames: Renumbering,
    labels: Renumbering,
    edits: Vec<Edit>,
}

impl TeacherScores {
    pub fn open(path: &Path, ours: &Classes) -> Result<Self> {
        let file = path.display().to_string();
        let mut lines = BufReader::new(File::open(path).map_err(|source| Error::io(&file, source))?).lines();
        let first_line = lines.next().and_then(|line| line.ok()).unwrap_or_default();
        let not_scores = || Error::syntax(&file, 1, "not a file that `ontleed-teacher label` wrote");
        let stamp =
            serde_json::from_str(&first_line).ok().filter(|stamp: &Stamp| stamp.format == FORMAT_NAME);
        let version = stamp.ok_or_else(not_scores)?.version;
        if version > FORMAT_VERSION {
            let message =
                format!("format {version}, and this ontleed reads up to {FORMAT_VERSION}; upgrade ontleed");
            return Err(Error::syntax(&file, 1, message));
        }
        let theirs = serde_json::from_str::<Header>(&first_line).map_err(|_| not_scores())?.classes;
        Ok(Self {
            file,
            lines,
            line_number: 1,
            tags: Renumbering::new(&theirs.tags, &ours.tags),
            frames: Renumbering::new(&theirs.frames, &ours.frames),
            labels: Renumbering::new(&theirs.labels, &ours.labels),
            edits: theirs.edits,
        })
    }

    /// `None` unless every word has a tag, a frame and a head within the sentence.
    fn scores(&self, row: &Row) -> Option<Scores> {
        let length =
            Some(row.forms.len()).filter(|&length| length <= MAX_TOKENS && length == row.edits.len())?;
        let lemma = |(form, edits): (&String, &Choices)| {
            let fitting = edits.iter().find_map(|&(edit, _)| self.edits.get(edit)?.apply(form));
            fitting.unwrap_or_else(|| form.clone())
        };
        let arc = |&(dependent, head, label, probability): &(u16, u16, usize, f32)| {
            let label = self.labels.get(label).filter(|_| usize::from(head) < length)?;
            Some(Arc {
                head: (head != dependent).then_some(head),
                dependent,
                label,
                probability: bounded(probability),
            })
        };
        let scores = Scores {
            tags: self.tags.of_words(&row.tags, length)?,
            frames: self.frames.of_words(&row.frames, length)?,
            lemmas: row.forms.iter().zip(&row.edits).map(lemma).collect(),
            arcs: row.arcs.iter().filter_map(arc).collect(),
        };
        let has_all_heads = scores.arcs_by_word().map(|arcs| usize::from(arcs[0].dependent)).eq(0..length);
        has_all_heads.then_some(scores)
    }

    fn read(&self, line: &str) -> Result<(Sentence, Scores)> {
        let fault = |message: String| Error::syntax(&self.file, self.line_number, message);
        let row: Row =
            serde_json::from_str(line).map_err(|error| fault(format!("not a line of scores: {error}")))?;
        let scores = self.scores(&row);
        let scores =
            scores.ok_or_else(|| fault("a word has no tag, frame or head that the network knows".into()))?;
        Ok((Sentence::from_tokens(&row.key, row.forms), scores))
    }
}

impl Iterator for TeacherScores {
    type Item = Result<(Sentence, Scores)>;

    fn next(&mut self) -> Option<Self::Item> {
        let line = self.lines.next()?.map_err(|source| Error::io(&self.file, source));
        self.line_number += 1;
        Some(line.and_then(|line| self.read(&line)))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const HEADER: &str = r#"{"format":"ontleed teacher scores","version":1,"classes":{"tags":["WW","N","new"],
        "frames":[""],"edits":[{"lowers":true,"drops_ge":false,"ending":"t","replacement":"en"}],
        "labels":["hd/su","--/--"]}}"#;
    const ROW: &str = r#"{"key":"k","forms":["Kim","werkt"],"tags":[[[1,0.75],[2,0.25]],[[0,1.0]]],
        "frames":[[[0,1.0]],[[0,1.0]]],"edits":[[[0,1.0]],[[0,1.0]]],"arcs":[[0,1,0,0.5],[1,1,1,1.0]]}"#;

    fn read(header: &str, row: &str) -> Result<Vec<(Sentence, Scores)>> {
        let names = |names: &[&str]| names.iter().map(|&name| name.to_owned()).collect();
        let (tags, frames, labels) = (names(&["N", "WW"]), names(&[""]), names(&["--/--", "hd/su"]));
        let file = tempfile::NamedTempFile::new().unwrap();
        std::fs::write(&file, [header, row].map(|line| line.replace('\n', "") + "\n").concat()).unwrap();
        TeacherScores::open(file.path(), &Classes { tags, frames, labels, edits: Vec::new() })?.collect()
    }

    #[test]
    fn classes_are_matched_by_name() {
        let (sentence, scores) = read(HEADER, ROW).unwrap().remove(0);
        assert_eq!((sentence.key.as_str(), scores.lemmas.join(" ").as_str()), ("k", "Kim werken"));
        assert_eq!(scores.tags, [[(0, 0.75)], [(1, 1.0)]]);
        assert!(scores.arcs.iter().map(|arc| (arc.head, arc.label)).eq([(Some(1), 1), (None, 0)]));
    }

    #[test]
    fn a_fault_is_located() {
        let message = |header: &str, row: &str| read(header, row).unwrap_err().to_string();
        assert!(message("", ROW).contains(":1: not a file"));
        assert!(message(&HEADER.replace(":1,", ":2,"), ROW).contains("upgrade"));
        assert!(message(HEADER, &ROW[..40]).contains(":2: not a line"));
        assert!(message(HEADER, &ROW.replace("[0,1,0,0.5]", "[0,9,0,0.5]")).contains(":2: a word has no"));
    }
}
