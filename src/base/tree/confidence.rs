//! The confidence of a parse's dependencies, which each word holds for those of which it is the dependent.

use super::{Tree, Triple};

/// Holds a word's confidences in XML that must give the same tree again.
const ATTRIBUTE: &str = "ontleed_confidences";

impl Tree {
    /// The triples in the order of their dependents.
    pub(crate) fn sorted_triples(&self) -> Vec<Triple<'_>> {
        let mut triples = self.triples();
        triples.sort_by_key(|&triple| (triple.dependent, triple));
        triples
    }

    /// The sorted triples with their confidence. A word whose dependencies have changed since the parse has none.
    pub(crate) fn rated_triples(&self) -> Vec<(Triple<'_>, Option<f32>)> {
        let mut rated = Vec::new();
        for of_word in self.sorted_triples().chunk_by(|a, b| a.dependent == b.dependent) {
            let confidences = &self.words[of_word[0].dependent].confidences;
            let confidence =
                |number: usize| (confidences.len() == of_word.len()).then(|| confidences[number]);
            rated.extend(of_word.iter().enumerate().map(|(number, &triple)| (triple, confidence(number))));
        }
        rated
    }

    /// Puts the confidences in attributes, from which [`Self::take_confidences_from_attributes`] restores them.
    pub(crate) fn spell_out_confidences(&mut self) {
        for word in self.words.iter_mut().filter(|word| !word.confidences.is_empty()) {
            let numbers: Vec<String> = word.confidences.iter().map(f32::to_string).collect();
            word.attributes.push((ATTRIBUTE.to_owned(), numbers.join(" ")));
        }
    }

    pub(crate) fn take_confidences_from_attributes(&mut self) {
        for word in &mut self.words {
            if let Some(at) = word.attributes.iter().position(|(name, _)| name == ATTRIBUTE) {
                let (_, numbers) = word.attributes.remove(at);
                word.confidences = numbers.split(' ').filter_map(|number| number.parse().ok()).collect();
            }
        }
    }
}
