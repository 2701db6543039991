//! The leaves of a tree: each word's tag, lemma and history.

use crate::lattice::{Entry, Proposals};
use crate::lexicon::Lexicon;
use crate::tree::{Tree, Word};

/// Gives each word the tag of the entry that the parse used for it, or else its likeliest tag.
/// `hints` are the network's lemmas, if it has run.
pub(super) fn fill_words(
    tree: &mut Tree,
    proposals: &Proposals,
    entries: &[Option<&Entry>],
    lexicon: &Lexicon,
    hints: &[String],
) {
    let opener = proposals.opener();
    let leaf = |(position, word): (usize, &crate::lattice::Word)| {
        let entry = entries[position];
        let tag = entry.filter(|entry| entry.span.len() == 1).map_or(word.best_tag(), |entry| &entry.tag);
        let reading = word.readings.iter().find(|reading| reading.tag == tag).or(word.readings.first());
        let history = if entry.is_none() && !proposals.optional[position] {
            Some("skip")
        } else {
            reading.map(|it| it.origin.name())
        };
        let hint = hints.get(position).map(String::as_str);
        Word {
            form: word.form.to_owned(),
            lemma: if tag.is_empty() {
                word.form.to_owned()
            } else {
                lexicon.lemma(word.form, tag, position == opener, hint)
            },
            postag: tag.to_owned(),
            attributes: history.map(|history| ("his".to_owned(), history.to_owned())).into_iter().collect(),
        }
    };
    tree.words = proposals.words.iter().enumerate().map(leaf).collect();
    join_particles(tree, lexicon);
}

/// Lassy gives a verb the lemma `op_bellen` also where its particle stands apart.
fn join_particles(tree: &mut Tree, lexicon: &Lexicon) {
    let mut is_joined = vec![false; tree.words.len()];
    for node in &tree.nodes {
        let word = |rel: &str| node.daughter(rel).and_then(|daughter| tree.nodes[daughter].word);
        if let (Some(verb), Some(particle)) = (word("hd"), word("svp"))
            && tree.words[verb].postag.starts_with("WW")
            && !std::mem::replace(&mut is_joined[verb], true)
        {
            let Word { form, postag, .. } = &tree.words[particle];
            tree.words[verb].lemma = lexicon.particle_verb_lemma(&tree.words[verb].lemma, form, postag);
        }
    }
}
