//! The leaves of a tree: each word's tag, lemma and history.

use crate::base::tree::{Tree, Word};
use crate::dutch::lexicon::Lexicon;
use crate::dutch::proposals::Proposals;
use crate::engine::lattice::Entry;

/// Gives each word the tag of the entry that the parse used for it, or else its likeliest tag.
/// `hints` are the network's lemmas, if it has run.
pub(super) fn fill_words(
    tree: &mut Tree,
    proposals: &Proposals,
    entries: &[Option<&Entry>],
    lexicon: &Lexicon,
    hints: &[String],
) {
    let leaf = |(position, word): (usize, &crate::dutch::proposals::Word)| {
        let entry = entries[position];
        let tag = entry.filter(|entry| entry.span.len() == 1).map_or(word.best_tag(), |entry| &entry.tag);
        let reading = word.readings.iter().find(|reading| reading.tag == tag).or(word.readings.first());
        let history = if entry.is_none() && !proposals.optional[position] {
            Some("skip")
        } else {
            reading.map(|it| it.origin.name())
        };
        Word {
            form: word.form.to_owned(),
            lemma: hints.get(position).map_or(word.form, String::as_str).to_owned(),
            postag: tag.to_owned(),
            attributes: history.map(|history| ("his".to_owned(), history.to_owned())).into_iter().collect(),
            entity: None,
        }
    };
    tree.words = proposals.words.iter().enumerate().map(leaf).collect();
    if !hints.is_empty() {
        lexicon.lemmatise(tree);
    }
}
