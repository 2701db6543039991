//! The leaves of a tree: each word's tag, lemma and history.

use super::Parser;
use crate::base::choice::choice;
use crate::base::tree::{Tree, Word};
use crate::dutch::homographs::singular_in_context;
use crate::dutch::lexicon::plain::plain_lemma;
use crate::dutch::proposals::Proposals;
use crate::engine::lattice::Entry;

choice! {
    /// How lemmas are written.
    #[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
    #[non_exhaustive]
    pub enum Lemmas {
        /// As in the Lassy treebanks, with an underscore between parts: `op_bellen`, `beroep_opleiding`
        #[default]
        Lassy = "lassy",
        /// As in a dictionary: `opbellen`, `beroepsopleiding`
        Plain = "plain",
    }
}

/// Gives each word the tag of the entry that the parse used for it, or else its likeliest tag.
/// `hints` are the network's lemmas, if it has run.
pub(super) fn fill_words(
    tree: &mut Tree,
    proposals: &Proposals,
    entries: &[Option<&Entry>],
    parser: &Parser,
    hints: &[String],
) {
    let leaf = |(position, word): (usize, &crate::dutch::proposals::Word)| {
        let entry = entries[position];
        let tag = entry.filter(|entry| entry.span.len() == 1).map_or(word.best_tag(), |entry| &entry.tag);
        let reading = word.readings.iter().find(|reading| reading.tag == tag).or(word.readings.first());
        let history = if entry.is_none() && !proposals.optional[position] {
            Some(super::history::SKIPPED)
        } else {
            reading.map(|it| super::history::history(word.form, tag, it.origin))
        };
        Word {
            form: word.form.to_owned(),
            lemma: hints.get(position).map_or(word.form, String::as_str).to_owned(),
            postag: tag.to_owned(),
            attributes: history.map(|history| ("his".to_owned(), history.to_owned())).into_iter().collect(),
            ..Word::default()
        }
    };
    tree.words = proposals.words.iter().enumerate().map(leaf).collect();
    if !hints.is_empty() {
        fill_lemmas(tree, parser);
    }
}

fn fill_lemmas(tree: &mut Tree, parser: &Parser) {
    parser.lexicon.lemmatise(tree);
    for position in 0..tree.words.len() {
        if let Some(singular) = singular_in_context(&parser.lexicon, &parser.network, &tree.words, position) {
            singular.clone_into(&mut tree.words[position].lemma);
        }
    }
    if parser.options.lemmas == Lemmas::Plain {
        for word in &mut tree.words {
            word.plain_lemma = Some(plain_lemma(&word.form, &word.lemma, &word.postag));
        }
    }
}
