//! Learning which words take capitals.

use std::collections::BTreeMap;

use hashbrown::HashMap;

use crate::base::sentence::first_word;
use crate::base::tree::Tree;
use crate::dutch::lexicon::Lexicon;
use crate::dutch::lexicon::capitals::{Habit, WEIGHT_UNIT, capital_mask};
use crate::dutch::lexicon::compound::WEIGHTS;
use crate::dutch::lexicon::counts::Counts;
use crate::dutch::lexicon::packed::Index;
use crate::dutch::lexicon::spelling::lowercase;

/// A word is stored if it has capitals this often. A listed name counts as much.
const MIN_COUNT: u32 = 3;
/// Nor is it stored if less than this share of its occurrences has them.
const MIN_SHARE: f32 = 0.1;
const EPOCHS: usize = 3;
const LEARNING_RATE: f32 = 0.3;

/// For each word in lower case, how often it has each pattern of capitals inside a sentence.
#[derive(Default)]
pub(super) struct CapitalCounts(HashMap<String, BTreeMap<u32, u32>>);

impl CapitalCounts {
    pub fn add_text(&mut self, text: &str) {
        if !text.contains(char::is_lowercase) {
            return;
        }
        let mut is_inside = false;
        for piece in text.split_whitespace() {
            if is_inside && piece.starts_with(char::is_uppercase) {
                self.add(piece.trim_end_matches(|letter: char| !letter.is_alphanumeric()), 1);
            }
            is_inside = piece.ends_with(|last: char| last.is_alphabetic() || last == ',');
        }
    }

    pub fn add_name(&mut self, name: &str) {
        self.add(name, MIN_COUNT);
    }

    fn add(&mut self, form: &str, count: u32) {
        *self.0.entry_ref(&*lowercase(form)).or_default().entry(capital_mask(form)).or_default() += count;
    }

    /// `counts` has the occurrences in lower case.
    pub fn habits(&self, counts: &Counts) -> Index {
        Index::new(self.0.iter().filter_map(|(word, masks)| {
            let total: u32 = masks.values().sum();
            let share = total as f32 / (total + counts.get(word).total) as f32;
            let (&mask, _) = masks.iter().max_by_key(|&(&mask, &count)| (count, std::cmp::Reverse(mask)))?;
            (total >= MIN_COUNT && share >= MIN_SHARE).then(|| (word, Habit::new(mask, share).packed()))
        }))
    }
}

/// Logistic regression with AdaGrad, on the sentences that were written with capitals.
pub(super) fn fit(lexicon: &Lexicon, trees: &[Tree]) -> Vec<u8> {
    let mut examples = Vec::new();
    for tree in trees {
        let Some(opener) = first_word(tree.forms()) else { continue };
        let has_capital = |position: usize| tree.words[position].form.contains(char::is_uppercase);
        if !has_capital(opener) || !tree.forms().any(|form| form.contains(char::is_lowercase)) {
            continue;
        }
        let words: Vec<String> = tree.forms().map(str::to_lowercase).collect();
        let evidence = lexicon.case_evidence(&words);
        let mut follows_capital = false;
        for (position, word) in tree.words.iter().enumerate() {
            // Only its lemma shows whether the first word has a capital of its own.
            let is_capital =
                has_capital(position) && (position != opener || word.lemma.starts_with(char::is_uppercase));
            if word.form.contains(char::is_alphabetic) {
                examples.push((evidence.features(position, follows_capital), is_capital));
            }
            follows_capital = is_capital;
        }
    }
    // The files differ in genre, and the last one must not have the last word.
    let mut order: Vec<usize> = (0..examples.len()).collect();
    order.sort_by_cached_key(|number| xxhash_rust::xxh3::xxh3_64(&(*number as u64).to_le_bytes()));
    let (mut weights, mut squares) = (vec![0.0f32; WEIGHTS], vec![1.0f32; WEIGHTS]);
    for (features, is_capital) in order.repeat(EPOCHS).into_iter().map(|number| &examples[number]) {
        let score: f32 = features.iter().map(|&feature| weights[usize::from(feature)]).sum();
        let gradient = f32::from(u8::from(*is_capital)) - 1.0 / (1.0 + (-score).exp());
        for feature in features.map(usize::from) {
            squares[feature] += gradient * gradient;
            weights[feature] += LEARNING_RATE * gradient / squares[feature].sqrt();
        }
    }
    weights.into_iter().map(|weight| ((weight / WEIGHT_UNIT).round() as i8).cast_unsigned()).collect()
}
