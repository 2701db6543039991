//! The accuracy of the network alone, without a grammar.

use std::fmt;
use std::time::{Duration, Instant};

use crate::base::tree::{Tree, Triple};
use crate::dutch::lexicon::frames_of;
use crate::network::edits::bare_lemma;
use crate::network::{Network, Scores};

const BINS: usize = 10;

#[derive(Clone, Copy, Default)]
struct Share {
    right: usize,
    all: usize,
}

impl Share {
    fn count(&mut self, is_right: bool) {
        self.right += usize::from(is_right);
        self.all += 1;
    }

    fn percent(self) -> f64 {
        100.0 * self.right as f64 / self.all.max(1) as f64
    }
}

/// How the network's best guesses compare with a treebank.
#[derive(Default)]
pub(crate) struct Accuracy {
    triples: Share,
    tags: Share,
    frames: Share,
    /// Without `_` marks and separated particles.
    lemmas: Share,
    /// Gold triples that are among the arcs at all.
    offered: Share,
    /// Arcs by tenths of their probability, with the sum of those probabilities.
    bins: [(Share, f64); BINS],
    time: Duration,
}

impl Accuracy {
    pub fn measure<'a>(network: &Network, trees: impl IntoIterator<Item = &'a Tree>) -> Self {
        let (mut accuracy, mut scorer) = (Self::default(), network.scorer());
        for tree in trees {
            let forms: Vec<&str> = tree.words.iter().map(|word| word.form.as_str()).collect();
            let start = Instant::now();
            let scores = scorer.score(&forms);
            accuracy.time += start.elapsed();
            accuracy.add(network, tree, &scores);
        }
        accuracy
    }

    /// Counts the scores of one sentence, which have the classes of `network`.
    pub fn add(&mut self, network: &Network, tree: &Tree, scores: &Scores) {
        for (at, (word, frame)) in tree.words.iter().zip(frames_of(tree)).enumerate() {
            self.tags.count(network.tags()[usize::from(scores.tags[at][0].0)] == word.postag);
            self.frames.count(network.frames()[usize::from(scores.frames[at][0].0)] == frame);
            self.lemmas.count(scores.lemmas[at] == bare_lemma(&word.form, &word.lemma));
        }
        let gold = tree.triples();
        let best: Vec<Triple> = scores.best_arcs().map(|arc| network.triple(arc)).collect();
        self.triples.right += best.iter().filter(|triple| gold.contains(triple)).count();
        self.triples.all += best.len().max(gold.len());
        self.offered.all += gold.len();
        for arc in &scores.arcs {
            let is_right = gold.contains(&network.triple(arc));
            self.offered.right += usize::from(is_right);
            let (share, sum) = &mut self.bins[((arc.probability * BINS as f32) as usize).min(BINS - 1)];
            share.count(is_right);
            *sum += f64::from(arc.probability);
        }
    }

    /// Concept accuracy, in percent.
    pub fn concepts(&self) -> f64 {
        self.triples.percent()
    }
}

impl fmt::Display for Accuracy {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let words = self.tags.all.max(1) as f64;
        let arcs: usize = self.bins.iter().map(|(share, _)| share.all).sum();
        let gap: f64 = self.bins.iter().map(|(share, sum)| (share.right as f64 - sum).abs()).sum();
        let figures = [
            ("ca", self.concepts()),
            ("postag", self.tags.percent()),
            ("frame", self.frames.percent()),
            ("bare_lemma", self.lemmas.percent()),
            ("arc_recall", self.offered.percent()),
            ("arcs_per_word", arcs as f64 / words),
            ("calibration_error", 100.0 * gap / self.offered.all.max(1) as f64),
            ("microseconds_per_word", self.time.as_secs_f64() * 1e6 / words),
        ];
        // Scores from a file have no time.
        let measured = &figures[..figures.len() - usize::from(self.time.is_zero())];
        let shown: Vec<String> =
            measured.iter().map(|(name, figure)| format!("{name} {figure:.2}")).collect();
        out.write_str(&shown.join("  "))
    }
}
