//! The annotated sentences as numbered targets, in a file that the PyTorch teacher trains on.
//!
//! The teacher thus learns exactly the classes of our own network, and knows nothing of trees, frames or
//! lemma edits. `docs/teacher.md` gives the format.

use std::path::Path;

use serde::Serialize;

use super::annotated::{HeldOut, LONGEST_SENTENCE, Trees};
use super::data::{self, UdSentence};
use super::examples::{Encoder, Example};
use crate::Result;
use crate::base::tree::Tree;
use crate::network::layout::Classes;
use crate::network::vectors::Vectors;
use crate::training::development::{DevelopmentSentences, SentenceSet};

const FORMAT_NAME: &str = "ontleed teacher examples";
const FORMAT_VERSION: u32 = 1;

/// Which parts of a Universal Dependencies file follow today's conventions.
struct UdFile {
    name: &'static str,
    has_lassy_lemmas: bool,
    /// Relations that the file attaches otherwise than today, so that they are no targets.
    outdated_relations: &'static [&'static str],
}

/// Newest first: of a sentence that is in two files, the first is taken.
const UD_FILES: [UdFile; 3] = [
    UdFile { name: "train", has_lassy_lemmas: true, outdated_relations: &[] },
    UdFile { name: "wiki-2018", has_lassy_lemmas: false, outdated_relations: &[] },
    UdFile { name: "wiki-2017", has_lassy_lemmas: false, outdated_relations: &["cc", "punct"] },
];

#[derive(Serialize)]
struct Header<'a> {
    format: &'static str,
    version: u32,
    classes: &'a Classes,
}

/// One sentence. A target that is `None` is unknown, and a word that is its own head depends on the top.
#[derive(Serialize)]
struct Row<'a> {
    source: &'a str,
    held_out: bool,
    forms: Vec<&'a str>,
    tags: Vec<Option<u16>>,
    frames: Vec<Option<u16>>,
    edits: Vec<Option<u16>>,
    first_heads: Vec<Option<u16>>,
    /// The dependent, the head and the label of every dependency.
    links: Vec<(u16, u16, Option<u16>)>,
    /// Each word's head and relation in Universal Dependencies, the teacher's second task.
    ud: Vec<Option<(usize, &'a str)>>,
}

impl<'a> Row<'a> {
    fn new(source: &'a str, tree: &'a Tree, encoder: &mut Encoder) -> Self {
        let Example { tokens, links } = encoder.example(tree);
        Self {
            source,
            held_out: false,
            forms: data::forms(tree),
            tags: tokens.iter().map(|token| token.tag).collect(),
            frames: tokens.iter().map(|token| token.frame).collect(),
            edits: tokens.iter().map(|token| token.edit).collect(),
            first_heads: tokens.iter().map(|token| token.first_head).collect(),
            links: links.iter().map(|link| (link.dependent, link.head, link.label)).collect(),
            ud: vec![None; tokens.len()],
        }
    }

    fn from_ud(file: &UdFile, sentence: &'a UdSentence, encoder: &mut Encoder) -> Self {
        let mut row = Self::new("ud", &sentence.words, encoder);
        if !file.has_lassy_lemmas {
            row.edits.fill(None);
        }
        for (target, (head, relation)) in row.ud.iter_mut().zip(&sentence.dependencies) {
            let is_current = !file.outdated_relations.contains(&relation.as_str());
            *target = is_current.then_some((*head, relation.as_str()));
        }
        row
    }
}

/// The JSON Lines that the teacher trains on, made from the data folder. No development sentence is in them.
pub(crate) fn teacher_examples(folder: &Path) -> Result<String> {
    let (trees, vectors) = (Trees::read(folder)?, Vectors::embedded()?);
    let vocabulary = trees.vocabulary(&vectors);
    let mut encoder = Encoder::new(&vocabulary, &vectors);
    let development = DevelopmentSentences::read(folder)?;
    let header = Header { format: FORMAT_NAME, version: FORMAT_VERSION, classes: &vocabulary.classes };
    let mut lines = json_line(&header);
    let mut add = |row: Row| {
        if (1..=LONGEST_SENTENCE).contains(&row.forms.len()) && !development.contains(&row.forms) {
            lines.push_str(&json_line(&row));
        }
    };
    for (source, trees) in trees.corrected_by_genre() {
        for (index, tree) in trees.iter().enumerate() {
            add(Row { held_out: HeldOut::Few.has(index), ..Row::new(source, tree, &mut encoder) });
        }
    }
    for tree in trees.novels() {
        add(Row::new("novels", tree, &mut encoder));
    }
    let mut seen = SentenceSet::default();
    trees.corrected().for_each(|tree| _ = seen.insert(data::forms(tree)));
    for file in &UD_FILES {
        for sentence in data::ud_sentences(folder, file.name)? {
            if seen.insert(data::forms(&sentence.words)) {
                add(Row::from_ud(file, &sentence, &mut encoder));
            }
        }
    }
    Ok(lines)
}

fn json_line(value: &impl Serialize) -> String {
    serde_json::to_string(value).expect("plain data serialises to memory") + "\n"
}
