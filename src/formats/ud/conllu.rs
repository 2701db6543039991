//! The CoNLL-U file format.

use std::fmt::Write;
use std::ops::Range;

use hashbrown::HashMap;
use unicode_normalization::UnicodeNormalization;
use xxhash_rust::xxh3::xxh3_64;

use super::heads::Structure;
use super::{dependencies, enhanced, morphology};
use crate::base::metadata::Meta;
use crate::base::sentence::Token;
use crate::base::tree::{Tree, Word};
use crate::formats::tag::Tag;

/// The tree as a CoNLL-U sentence, with its closing blank line; nothing for a tree without words.
///
/// `SpaceAfter` comes from the offsets of `tokens`. Without offsets the words count as separated by spaces.
pub(crate) fn to_conllu(tree: &Tree, tokens: &[Token]) -> String {
    if tree.words.is_empty() || tree.nodes.is_empty() {
        return String::new();
    }
    let structure = Structure::new(tree);
    let dependencies = dependencies(&structure);
    let edges = enhanced::edges(&structure, &dependencies);
    let offsets =
        |position: usize| tokens.get(position).filter(|_| tokens.len() == tree.words.len())?.offsets.as_ref();
    let is_joined = |position: usize| {
        offsets(position).zip(offsets(position + 1)).is_some_and(|(this, next)| this.end == next.start)
    };
    let number = |head: Option<usize>| head.map_or(0, |head| head + 1);
    let mut heads_fixed = vec![false; tree.words.len()];
    for dependency in dependencies.iter().filter(|dependency| dependency.relation == "fixed") {
        heads_fixed[dependency.head.unwrap_or_default()] = true;
    }
    let (mut text, mut rows) = (String::new(), String::new());
    for (position, (word, &dependency)) in tree.words.iter().zip(&dependencies).enumerate() {
        let tag = Tag::new(&word.postag);
        let class = morphology::word_class_in_context(&structure, tag, dependency);
        let external_class = heads_fixed[position].then(|| morphology::external_class(dependency.relation));
        let features = morphology::features(tag, class, external_class);
        let features: Vec<String> = features.map(|(name, value)| format!("{name}={value}")).collect();
        let cgn_tag: Vec<&str> = [tag.class].into_iter().chain(tag.features()).collect();
        let edges: Vec<String> =
            edges[position].iter().map(|(head, relation)| format!("{}:{relation}", number(*head))).collect();
        let form = field(&word.form);
        let _ = writeln!(
            rows,
            "{}\t{form}\t{}\t{class}\t{}\t{}\t{}\t{}\t{}\t{}",
            position + 1,
            field(word.shown_lemma()),
            field(&cgn_tag.join("|")),
            field(&features.join("|")),
            number(dependency.head),
            dependency.relation,
            edges.join("|"),
            field(&remarks(word, is_joined(position), offsets(position))),
        );
        text.push_str(&form);
        text.push_str(if is_joined(position) { "" } else { " " });
    }
    let key = sentence_id(&tree.key);
    let comment = |meta: &Meta| format!("# meta_{} = {}\n", field(&meta.name), on_one_line(&meta.value));
    let metadata: String = tree.metadata.iter().map(comment).collect();
    let document = tree
        .opens
        .document
        .as_ref()
        .map(|name| format!("# newdoc id = {}\n", field(name)))
        .unwrap_or_default();
    let paragraph = if tree.opens.paragraph { "# newpar\n" } else { "" };
    format!("{document}{paragraph}# sent_id = {key}\n# text = {}\n{metadata}{rows}\n", text.trim_end())
}

/// The MISC column: the word's part in a named entity, whether the next word touches it, and its place in the text.
fn remarks(word: &Word, is_joined: bool, offsets: Option<&Range<usize>>) -> String {
    let entity =
        word.entity.map(|it| format!("NE={}-{}", if it.is_first { 'B' } else { 'I' }, it.class.name()));
    let range = offsets.map(|offsets| format!("TokenRange={}:{}", offsets.start, offsets.end));
    let remarks = [entity.as_deref(), is_joined.then_some("SpaceAfter=No"), range.as_deref()];
    let remarks: Vec<&str> = remarks.into_iter().flatten().collect();
    remarks.join("|")
}

/// A slash in an identifier is reserved for parallel treebanks.
pub(crate) fn sentence_id(key: &str) -> String {
    field(key).replace('/', "-")
}

/// Keeps the identifiers in one CoNLL-U file apart, whatever the keys are.
#[derive(Default)]
pub(crate) struct SentenceIds {
    /// By the hash of an identifier, how often it was asked for.
    counts: HashMap<u64, u32>,
}

impl SentenceIds {
    /// Adds `~2`, `~3` and so on to a key whose identifier is taken.
    pub fn make_unique(&mut self, key: &mut String) {
        loop {
            let count = self.counts.entry(xxh3_64(sentence_id(key).as_bytes())).or_default();
            *count += 1;
            if *count == 1 {
                return;
            }
            _ = write!(key, "~{count}");
        }
    }
}

/// A value as the format wants it: in composed form, not empty, and without white space or control characters.
fn field(value: &str) -> String {
    if value.is_empty() {
        return "_".to_owned();
    }
    value.nfc().map(|character| if is_blank(character) { '_' } else { character }).collect()
}

fn on_one_line(value: &str) -> String {
    value
        .nfc()
        .map(|character| if is_blank(character) { ' ' } else { character })
        .collect::<String>()
        .trim()
        .to_owned()
}

fn is_blank(character: char) -> bool {
    character.is_whitespace() || character.is_control()
}
