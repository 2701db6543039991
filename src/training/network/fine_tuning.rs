//! Fine-tuning: a finished network goes on with a few trees of a new domain.

use std::hash::Hash;
use std::num::NonZeroUsize;
use std::ops::Range;

use super::annotated::LONGEST_SENTENCE;
use super::examples::{Encoder, Example, common, count_keys, label};
use super::fit::{Checkpoint, Schedule, Source};
use super::parameters::{Dense, Model, Parameters};
use super::random::Random;
use crate::base::tree::Tree;
use crate::dutch::lexicon::frames_of;
use crate::network::Network;
use crate::network::edits::Edit;
use crate::network::layout::{Classes, Layout};

const SEED: u64 = 1;
/// A new tag, frame, lemma edit or label that occurs less often may well be a slip.
const RAREST_NEW_CLASS: u32 = 3;
/// The score that a new class starts with, which leaves the others their probabilities.
const NEW_CLASS_BIAS: f32 = -4.0;
const MOST_NEW_CLASSES: usize = 200;
/// The most words and affixes that get a row of their own.
const MOST_NEW_ROWS: usize = 10_000;

/// How a network is fine-tuned.
#[derive(Clone, Copy)]
pub(crate) struct Tuning {
    pub schedule: Schedule,
    /// How much of the way from the base's weights to the learned ones the result goes. Stopping short forgets less.
    pub share: f32,
    /// For each corrected tree, a pass takes at most this many model-labelled trees, and this many general ones.
    pub labelled_per_tree: f32,
    pub general_per_tree: f32,
}

impl Default for Tuning {
    fn default() -> Self {
        let schedule =
            Schedule { passes: 10, batch_words: 1000, rate: 0.002, cool_down: 0.8, decay: 0.0, dropout: 0.25 };
        Self { schedule, share: 1.0, labelled_per_tree: 1.0, general_per_tree: 1.0 }
    }
}

/// What a network is fine-tuned on.
#[derive(Clone, Copy)]
pub(crate) struct Material<'a> {
    pub corrected: &'a [&'a Tree],
    /// The parser's own trees of the domain's text.
    pub labelled: &'a [Tree],
    /// Corrected trees of other text, which are replayed so that the network does not forget it.
    pub general: &'a [Tree],
}

impl Tuning {
    pub const PASSES: NonZeroUsize = NonZeroUsize::new(10).unwrap();

    pub fn new(passes: NonZeroUsize) -> Self {
        let mut t = Self::default(); t.schedule.passes = passes.get(); t
    }

    /// The file of the fine-tuned network, which has the word vectors of `base`.
    pub fn run(&self, base: &Network, Material { corrected, labelled, general }: Material) -> Vec<u8> {
        let forms = corrected.iter().copied().chain(labelled).flat_map(Tree::forms);
        let rows = base.embeddings().keys().count() + MOST_NEW_ROWS;
        let start = Model::from_network(base, &count_keys(forms, base.vectors()), rows);
        let start = with_classes(start, extended_classes(base.classes(), corrected));

        let mut encoder = Encoder::new(&start.vocabulary, base.vectors());
        let mut sources = vec![Source::weighted(examples(corrected.to_vec(), usize::MAX, &mut encoder), 1.0)];
        for (trees, per_tree) in [(labelled, self.labelled_per_tree), (general, self.general_per_tree)] {
            let per_pass = (per_tree * corrected.len() as f32) as usize;
            let needed = per_pass.saturating_mul(self.schedule.passes);
            sources.push(Source::at_most(examples(trees.iter().collect(), needed, &mut encoder), per_pass));
        }
        if sources.iter().all(|source| source.per_pass == 0) {
            return start.export();
        }
        let mut checkpoint = Checkpoint::new(start.clone(), self.schedule, SEED);
        while !checkpoint.is_finished() {
            let progress = checkpoint.train_pass(&encoder.forms, &sources);
            tracing::debug!("{progress}");
        }
        move_back(&mut checkpoint.model.parameters, &start.parameters, self.share);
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

/// The known classes in their order, and after them the new ones of these trees.
fn extended_classes(known: &Classes, trees: &[&Tree]) -> Classes {
    fn extended<T: Clone + Hash + Ord>(known: &[T], found: impl Iterator<Item = T>) -> Vec<T> {
        let new = common(found.filter(|class| !known.contains(class)), RAREST_NEW_CLASS);
        let new = new.into_iter().filter(|&(_, count)| count >= RAREST_NEW_CLASS).take(MOST_NEW_CLASSES);
        known.iter().cloned().chain(new.map(|(class, _)| class)).collect()
    }
    let words = || trees.iter().flat_map(|tree| &tree.words);
    let tagged = trees.iter().filter(|tree| tree.words.iter().all(|word| !word.postag.is_empty()));
    let with_lemma = words().filter(|word| !word.lemma.is_empty());
    Classes {
        tags: extended(&known.tags, words().map(|word| word.postag.clone()).filter(|tag| !tag.is_empty())),
        frames: extended(&known.frames, tagged.flat_map(|tree| frames_of(tree))),
        edits: extended(&known.edits, with_lemma.map(|word| Edit::between(&word.form, &word.lemma))),
        labels: extended(&known.labels, trees.iter().flat_map(|tree| tree.triples()).map(|it| label(&it))),
    }
}

/// The model with outputs for `classes`, each kind of which starts with the model's own.
fn with_classes(mut model: Model, classes: Classes) -> Model {
    let (old, new) = (model.layout(), Layout::new(&model.shape, &classes));
    let words = [(old.tags, new.tags), (old.frames, new.frames), (old.edits, new.edits)];
    let labels = [(0..old.label_count, 0..new.label_count)];
    for (layer, groups) in [(new.words, &words[..]), (new.labels, &labels[..])] {
        let dense = &mut model.parameters.layers[layer.index];
        *dense = widened(dense, layer.outputs, groups);
    }
    model.vocabulary.classes = classes;
    model
}

/// Moves each group of columns to the start of its new place, in a layer of `outputs` columns.
fn widened(dense: &Dense, outputs: usize, groups: &[(Range<usize>, Range<usize>)]) -> Dense {
    let widen = |row: &[f32], filler: f32| {
        let mut wider = vec![filler; outputs];
        for (from, to) in groups {
            wider[to.start..][..from.len()].copy_from_slice(&row[from.clone()]);
        }
        wider
    };
    Dense {
        matrix: dense.matrix.chunks_exact(dense.biases.len()).flat_map(|row| widen(row, 0.0)).collect(),
        biases: widen(&dense.biases, NEW_CLASS_BIAS),
    }
}

/// Leaves `share` of each weight's change since `start`.
fn move_back(learned: &mut Parameters, start: &Parameters, share: f32) {
    let blend = |values: &mut [f32], first: &[f32]| {
        values.iter_mut().zip(first).for_each(|(value, first)| *value = first + share * (*value - first));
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
    use crate::network::{Scores, Size};

    const FORMS: [&str; 3] = ["Ada", "blorpt", "brood"];

    /// `verb` is what follows the verb's form: its lemma and its tag, or nothing.
    fn trees(relation: &str, verb: &str) -> Vec<Tree> {
        let text = format!(
            "(top (--/smain (su Ada Ada N(eigen,ev)) (hd blorpt {verb}) ({relation} brood brood N(soort,ev))))"
        );
        vec![Tree::from_brackets(&text); 40]
    }

    fn tuned(base: &Network, trees: &[Tree], tuning: Tuning) -> Network {
        let material = Material { corrected: &trees.iter().collect::<Vec<_>>(), labelled: &[], general: &[] };
        Network::load("tuned", &tuning.run(base, material)).unwrap()
    }

    fn scores(network: &Network) -> Scores {
        network.scorer().score(&FORMS)
    }

    #[test]
    fn new_classes_and_words_change_no_score_before_they_are_learned() {
        let base = Network::embedded(Size::Small).unwrap();
        let untrained = Tuning { share: 0.0, ..Tuning::new(NonZeroUsize::MIN) };
        let grown = tuned(&base, &trees("doel", "blorpen WW(nieuw)"), untrained);
        assert_eq!(grown.labels()[base.labels().len()..], ["hd/doel"]);
        assert!(grown.tags().contains(&"WW(nieuw)".into()));
        assert!(grown.embeddings().keys().count() > base.embeddings().keys().count());

        let (before, after) = (scores(&base), scores(&grown));
        assert_eq!(before.lemmas, after.lemmas);
        for (old, new) in [(&before.tags, &after.tags), (&before.frames, &after.frames)] {
            assert!(old.iter().zip(new).all(|(a, b)| a[0].0 == b[0].0 && (a[0].1 - b[0].1).abs() < 0.05));
        }
        assert!(before.best_arcs().map(|arc| base.triple(arc)).eq(after.best_arcs().map(|arc| grown.triple(arc))));
    }

    #[test]
    fn a_new_tag_and_a_new_label_are_learned() {
        let base = Network::embedded(Size::Small).unwrap();
        let network = tuned(&base, &trees("doel", "blorpen WW(nieuw)"), Tuning::new(Tuning::PASSES));
        let scores = scores(&network);
        assert_eq!(network.tags()[usize::from(scores.tags[1][0].0)], "WW(nieuw)");
        assert!(scores.best_arcs().any(|arc| network.triple(arc).rel == "doel"));
    }

    #[test]
    fn a_missing_tag_or_lemma_is_not_taught() {
        let base = Network::embedded(Size::Small).unwrap();
        let mut trees = trees("obj1", "blorpen WW(pv,tgw,met-t)");
        trees.iter_mut().for_each(|tree| (tree.words[1].lemma, tree.words[1].postag) = Default::default());
        let classes = extended_classes(base.classes(), &trees.iter().collect::<Vec<_>>());
        assert_eq!(classes.edits, base.classes().edits);
        assert!(!classes.tags[base.tags().len()..].contains(&String::new()));

        let model = with_classes(Model::from_network(&base, &[], 0), classes);
        let tokens = &examples(vec![&trees[0]], 1, &mut Encoder::new(&model.vocabulary, base.vectors()))[0].tokens;
        assert_eq!((tokens[1].tag, tokens[1].frame, tokens[1].edit), (None, None, None));
        assert!(tokens[1].first_head.is_some() && tokens[2].tag.is_some() && tokens[2].edit.is_some());
    }
}
