//! The CoNLL-U file format.

use std::fmt::Write;

use unicode_normalization::UnicodeNormalization;

use super::heads::Structure;
use super::{dependencies, morphology};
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
    let is_joined = |position: usize| {
        let offsets = |position: usize| tokens.get(position)?.offsets.as_ref();
        tokens.len() == tree.words.len()
            && offsets(position).zip(offsets(position + 1)).is_some_and(|(this, next)| this.end == next.start)
    };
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
        let form = field(&word.form);
        let _ = writeln!(
            rows,
            "{}\t{form}\t{}\t{class}\t{}\t{}\t{}\t{}\t_\t{}",
            position + 1,
            field(&word.lemma),
            field(&cgn_tag.join("|")),
            field(&features.join("|")),
            dependency.head.map_or(0, |head| head + 1),
            dependency.relation,
            field(&remarks(word, is_joined(position))),
        );
        text.push_str(&form);
        text.push_str(if is_joined(position) { "" } else { " " });
    }
    let key = sentence_id(&tree.key);
    format!("# sent_id = {key}\n# text = {}\n{rows}\n", text.trim_end())
}

/// The MISC column: the word's part in a named entity, and whether the next word touches it.
fn remarks(word: &Word, is_joined: bool) -> String {
    let entity =
        word.entity.map(|it| format!("NE={}-{}", if it.is_first { 'B' } else { 'I' }, it.class.name()));
    let remarks: Vec<&str> =
        entity.as_deref().into_iter().chain(is_joined.then_some("SpaceAfter=No")).collect();
    remarks.join("|")
}

/// A slash in an identifier is reserved for parallel treebanks.
pub(crate) fn sentence_id(key: &str) -> String {
    field(key).replace('/', "-")
}

/// A value as the format wants it: in composed form, not empty, and without white space.
fn field(value: &str) -> String {
    if value.is_empty() {
        return "_".to_owned();
    }
    value.nfc().map(|character| if character.is_whitespace() { '_' } else { character }).collect()
}
