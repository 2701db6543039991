//! Fine-tuning: a finished network goes on with a few trees of a new domain.
//!
//! Words and affixes that are common in them get rows of their own. The tags, frames and labels stay those of the
//! base, since the grammar could build nothing with others.

use std::num::NonZeroUsize;

use super::annotated::LONGEST_SENTENCE;
use super::examples::{Encoder, Example, count_keys};
use super::fit::{Checkpoint, Schedule, Source};
use super::parameters::{Model, Parameters};
use super::random::Random;
use crate::base::tree::Tree;
use crate::network::Network;

const SEED: u64 = 1;
const SCHEDULE: Schedule =
    Schedule { passes: 6, batch_words: 1000, rate: 0.002, cool_down: 0.8, decay: 0.0, dropout: 0.25 };
/// How much of the way from the base's weights to the learned ones the result goes. Stopping short forgets less.
const KEPT_CHANGE: f32 = 0.8;
/// The most words and affixes that get a new row.
const MOST_NEW_ROWS: usize = 10_000;

/// What a network is fine-tuned on. A pass takes all corrected trees, and at most as many of each other kind.
pub(crate) struct FineTuning<'a> {
    pub corrected: &'a [&'a Tree],
    /// The parser's own trees of the domain's text.
    pub labelled: &'a [Tree],
    /// Corrected trees of other text, which are replayed so that the network forgets less of it.
    pub general: &'a [Tree],
    pub passes: NonZeroUsize,
}

impl FineTuning<'_> {
    pub const PASSES: NonZeroUsize = NonZeroUsize::new(SCHEDULE.passes).unwrap();

    /// The file of the fine-tuned network, which has the word vectors of `base`.
    pub fn run(&self, base: &Network) -> Vec<u8> {
        let forms = self.corrected.iter().copied().chain(self.labelled).flat_map(Tree::forms);
        let rows = base.embeddings().keys().count() + MOST_NEW_ROWS;
        let start = Model::from_network(base, &count_keys(forms, base.vectors()), rows);

        let mut encoder = Encoder::new(&start.vocabulary, base.vectors());
        let (passes, per_pass) = (self.passes.get(), self.corrected.len());
        let sources =
            [self.corrected.to_vec(), self.labelled.iter().collect(), self.general.iter().collect()].map(
                |trees| {
                    Source::at_most(examples(trees, per_pass.saturating_mul(passes), &mut encoder), per_pass)
                },
            );
        if sources.iter().all(|source| source.per_pass == 0) {
            return start.export();
        }
        let mut checkpoint = Checkpoint::new(start.clone(), Schedule { passes, ..SCHEDULE }, SEED);
        while !checkpoint.is_finished() {
            let progress = checkpoint.train_pass(&encoder.forms, &sources);
            tracing::info!("{progress}");
        }
        move_back(&mut checkpoint.model.parameters, &start.parameters);
        checkpoint.model.export()
    }
}

/// At most `count` of the trees, at random. Where a tree lacks a tag or a lemma, the network is taught none.
fn examples(mut trees: Vec<&Tree>, count: usize, encoder: &mut Encoder) -> Vec<Example> {
    trees.retain(|tree| (1..=LONGEST_SENTENCE).contains(&tree.words.len()));
    Random::new(SEED, 0).shuffle(&mut trees);
    let example = |tree: &Tree| {
        let mut example = encoder.example(tree);
        for (token, word) in example.tokens.iter_mut().zip(&tree.words) {
            token.edit = token.edit.filter(|_| !word.lemma.is_empty());
            if word.postag.is_empty() {
                // Frames are read off the tags too.
                (token.tag, token.frame) = (None, None);
            }
        }
        example
    };
    trees.into_iter().take(count).map(example).collect()
}

fn move_back(learned: &mut Parameters, start: &Parameters) {
    let blend = |values: &mut [f32], first: &[f32]| {
        values
            .iter_mut()
            .zip(first)
            .for_each(|(value, first)| *value = first + KEPT_CHANGE * (*value - first));
    };
    for (dense, first) in learned.layers.iter_mut().zip(&start.layers) {
        blend(&mut dense.matrix, &first.matrix);
        blend(&mut dense.biases, &first.biases);
    }
    blend(&mut learned.embeddings, &start.embeddings);
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::network::Size;

    /// A tree in which the verb has no lemma and no tag, and the noun an unusual relation.
    fn tree() -> Tree {
        let noun = "brood brood N(soort,ev,basis,onz,stan)";
        let mut tree = Tree::from_brackets(&format!("(top (--/smain (su Ada) (hd blorpt) (predc {noun})))"));
        (tree.words[1].lemma, tree.words[1].postag) = Default::default();
        tree
    }

    #[test]
    fn the_network_learns_the_trees_and_their_words_and_keeps_what_it_knew() {
        let (base, tree) = (Network::embedded(Size::Small).unwrap(), tree());
        let passes = NonZeroUsize::new(20).unwrap();
        let file = FineTuning { corrected: &[&tree; 8], labelled: &[], general: &[], passes }.run(&base);
        let tuned = Network::load("tuned", &file).unwrap();
        let relations = |network: &Network, sentence: &str| -> Vec<String> {
            let scores = network.scorer().score(&sentence.split(' ').collect::<Vec<_>>());
            scores.best_arcs().map(|arc| network.triple(arc).rel.to_owned()).collect()
        };
        let last = |network| relations(network, "Ada blorpt brood").pop().unwrap();
        assert_eq!([last(&base), last(&tuned)], ["obj1", "predc"]);
        assert!(tuned.embeddings().keys().count() > base.embeddings().keys().count());
        let other = "De kinderen hebben gisteren een brief geschreven";
        assert_eq!(relations(&base, other), relations(&tuned, other));
    }

    #[test]
    fn a_missing_tag_or_lemma_is_not_taught() {
        let base = Network::embedded(Size::Small).unwrap();
        let model = Model::from_network(&base, &[], 0);
        let tokens =
            &examples(vec![&tree()], 1, &mut Encoder::new(&model.vocabulary, base.vectors()))[0].tokens;
        assert_eq!((tokens[1].tag, tokens[1].frame, tokens[1].edit), (None, None, None));
        assert!(tokens[1].first_head.is_some() && tokens[2].tag.is_some() && tokens[2].edit.is_some());
    }
}
