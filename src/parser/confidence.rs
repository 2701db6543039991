//! How likely each dependency of a parse is to be right.

use crate::base::tree::{Tree, Triple};
use crate::engine::chart::Guide;
use crate::engine::grammar::Grammar;

/// The network's probabilities are taken to be at least this far from 0 and 1, so that their odds are finite.
const LEAST_DOUBT: f32 = 0.002;

// A logistic regression on the trees that the network's training leaves out. `benches/confidence.py --fit` gives the
// weights, if they are first set to 1, 0 and 0. A dependency is right less often in a sentence of which the network
// is unsure as a whole.
const DEPENDENCY_WEIGHT: f32 = 0.96;
const SENTENCE_WEIGHT: f32 = 0.19;
const BIAS: f32 = -0.39;

fn log_odds(probability: f32) -> f32 {
    let bounded = probability.clamp(LEAST_DOUBT, 1.0 - LEAST_DOUBT);
    (bounded / (1.0 - bounded)).ln()
}

fn calibrated(probability: f32, sentence_mean: f32) -> f32 {
    let score = DEPENDENCY_WEIGHT * log_odds(probability) + SENTENCE_WEIGHT * log_odds(sentence_mean) + BIAS;
    1.0 / (1.0 + (-score).exp())
}

/// Gives each dependency its confidence, and the tree the share of them that it expects to be right.
pub(super) fn mark(tree: &mut Tree, guide: &Guide, grammar: &Grammar, is_punctuation: &[bool]) {
    let triples = tree.sorted_triples();
    // Punctuation hangs under the top node by convention, and the guide says nothing of that.
    let probability = |triple: &Triple| {
        (triple.head.is_some() || !is_punctuation[triple.dependent])
            .then(|| guide.probability(grammar, triple))
    };
    let probabilities: Vec<(usize, Option<f32>)> =
        triples.iter().map(|triple| (triple.dependent, probability(triple))).collect();
    let uncertain = || probabilities.iter().filter_map(|&(_, probability)| probability);
    let mean = uncertain().sum::<f32>() / uncertain().count().max(1) as f32;

    let mut right = 0.0;
    for &(dependent, probability) in &probabilities {
        let confidence = probability.map_or(1.0, |probability| calibrated(probability, mean));
        tree.words[dependent].confidences.push(confidence);
        right += confidence;
    }
    // Concept accuracy also counts the dependencies that the parse lacks.
    let heads = (0..tree.words.len()).flat_map(|word| guide.heads_of(word));
    let expected =
        heads.map(|head| head.probability).sum::<f32>() + (probabilities.len() - uncertain().count()) as f32;
    if let Some(info) = &mut tree.parser {
        info.confidence = Some(right / expected.max(probabilities.len() as f32).max(1.0));
    }
}

#[cfg(test)]
mod tests {
    use crate::{Options, Parser, Sentence, Tree};

    fn parsed(line: &str) -> Tree {
        let parser = Parser::new(&Options::default()).unwrap();
        parser.worker().parse(&Sentence::from_tokens("1", line.split(' '))).tree
    }

    fn confidence(tree: &Tree, word: &str) -> Option<f32> {
        tree.dependencies().find(|it| it.dependent.form() == word).unwrap().confidence
    }

    #[test]
    fn an_ambiguous_attachment_is_less_sure_than_an_article() {
        let tree = parsed("Zij fotografeerde de man met een telefoon .");
        let [article, attachment, stop] = ["de", "met", "."].map(|word| confidence(&tree, word).unwrap());
        assert!(attachment < 0.95 && 0.97 < article && stop == 1.0, "{attachment} {article} {stop}");
    }

    #[test]
    fn a_word_keeps_its_confidence_when_another_is_passed_over() {
        let tree = parsed("Wij eten eh vanavond soep .");
        assert_eq!(confidence(&tree, "eh"), None);
        assert_eq!(confidence(&tree, "soep"), confidence(&parsed("Wij eten vanavond soep ."), "soep"));
    }

    #[test]
    fn only_exact_xml_keeps_the_confidence_of_dependencies() {
        let tree = parsed("De hond blaft .");
        let again = |xml: String| confidence(&Tree::from_xml(&xml).unwrap(), "hond");
        assert_eq!((again(tree.to_exact_xml()), again(tree.to_xml())), (confidence(&tree, "hond"), None));
    }
}
