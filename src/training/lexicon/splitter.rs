//! Training the compound splitter on the lemmas of the annotated corpora.

use std::collections::BTreeMap;

use xxhash_rust::xxh3::xxh3_64_with_seed;

use super::evidence::{Evidence, Sighting};
use super::lists::WordLists;
use crate::dutch::lexicon::compound::{Cut, Splitter, WEIGHTS, feature, head_key};
use crate::dutch::lexicon::headwords::{Dictionary, Headwords};
use crate::dutch::lexicon::packed::{Index, Numbers, Strings};
use crate::dutch::lexicon::{Lexicon, MAX_WORD_BYTES, Slot};

const EPOCHS: u64 = 8;
const LEARNING_RATE: f32 = 0.1;
const DECAY: f32 = 0.002;
/// The training news, the other training trees, the tagged sample and the uncorrected parses.
const CORPORA: usize = 4;

struct Example {
    cuts: Vec<Cut>,
    /// Where the parts after the first start; empty if the word is whole.
    right: Vec<usize>,
    /// The first of the [`CORPORA`] that has the word.
    corpus: usize,
    order_key: String,
}

/// The headwords that could be taken for compounds.
pub(super) fn headwords(lexicon: &Lexicon, lists: &WordLists) -> Headwords {
    let mut entries = Vec::new();
    for (dictionary, words) in
        [(Dictionary::Wiktionary, &lists.wiktionary_words), (Dictionary::Old, &lists.old_words)]
    {
        let has_cut = |word: &&String| {
            word.len() <= MAX_WORD_BYTES && !lexicon.cuts(word, Slot::Singular, false).is_empty()
        };
        entries.extend(words.iter().filter(has_cut).map(|word| (dictionary, word.as_str())));
    }
    Headwords::new(&entries)
}

pub(super) fn train(lexicon: &Lexicon, evidence: &Evidence) -> Splitter {
    let mut examples = Vec::new();
    let mut modifiers: BTreeMap<String, BTreeMap<String, u32>> = BTreeMap::new();
    let mut previous = None;
    for (Sighting { form, tag, lemma }, tally) in &evidence.sightings {
        let Some(slot) = Slot::of(tag).filter(|_| form.len() <= MAX_WORD_BYTES) else { continue };
        let Some(right) = part_starts(form, lemma) else { continue };
        let parts: Vec<&str> = lemma.split('_').collect();
        let is_name = tag.starts_with("N(eigen");
        // The other rules find particles.
        let has_particle =
            slot < Slot::Singular && lexicon.inflector.particles.iter().any(|own| own == parts[0]);
        if has_particle
            || parts.contains(&"")
            || (is_name && !form.contains('-'))
            || previous.replace((form, slot, lemma)) == Some((form, slot, lemma))
        {
            continue;
        }
        let votes = 1 + u32::from(tally.treebank > 0) + 2 * u32::from(tally.news > 0);
        if let Some((&start, &head)) = right.last().zip(parts.last())
            && slot == Slot::Plural
            && !is_name
            && form[start..] != *head
        {
            *modifiers.entry(head_key(&form[start..])).or_default().entry(head.to_owned()).or_default() +=
                votes;
        }
        for (last, &end) in right.iter().enumerate().filter(|_| !is_name) {
            for (first, start) in [0].into_iter().chain(right.iter().copied()).enumerate().take(last + 1) {
                let lemmas = modifiers.entry(form[start..end].trim_end_matches('-').to_owned()).or_default();
                *lemmas.entry(parts[first..=last].join("_")).or_default() += votes;
            }
        }
        // Unknown words are like the rare words of the training news. These features take up how the others differ.
        let counts = [tally.news, tally.treebank, tally.tagged, tally.parsed];
        let corpus = counts.iter().position(|&count| count > 0).unwrap_or_default();
        let difference = [corpus as u8, tally.treebank.max(1).ilog2().min(3) as u8];
        let mut cuts = lexicon.cuts(form, slot, is_name);
        if difference != [0, 0] {
            cuts.iter_mut().for_each(|cut| cut.features.push(feature(u8::MAX, &difference, &tag[..1])));
        }
        if cuts.iter().any(|cut| right.is_empty() || right.contains(&cut.at)) {
            examples.push(Example { cuts, right, corpus, order_key: format!("{form} {tag} {lemma}") });
        }
    }
    let mut modifier_lemmas = Strings::default();
    let modifiers = Index::new(modifiers.iter().filter_map(|(modifier, lemmas)| {
        let (lemma, _) = lemmas.iter().max_by_key(|&(_, count)| count)?;
        Some((modifier, modifier_lemmas.push(lemma) as u64))
    }));
    Splitter {
        weights: Numbers(fit(examples).into_iter().map(f32::to_bits).collect()),
        modifiers,
        modifier_lemmas,
    }
}

/// Maximises the likelihood of the right cuts together, with AdaGrad. Each corpus but the news adds weights of
/// its own to the shared ones, which take up its conventions and are then dropped.
fn fit(mut examples: Vec<Example>) -> Vec<f32> {
    let (mut weights, mut squares) = (vec![0.0f32; CORPORA * WEIGHTS], vec![0.1f32; CORPORA * WEIGHTS]);
    for epoch in 0..EPOCHS {
        examples.sort_by_cached_key(|example| xxh3_64_with_seed(example.order_key.as_bytes(), epoch));
        for Example { cuts, right, corpus, .. } in &examples {
            let score = |cut: &Cut| weight_places(cut, *corpus).map(|feature| weights[feature]).sum::<f32>();
            let odds: Vec<f32> = cuts.iter().map(|cut| score(cut).clamp(-30.0, 30.0).exp()).collect();
            let all = 1.0 + odds.iter().sum::<f32>();
            let all_right: f32 =
                cuts.iter().zip(&odds).filter(|(cut, _)| right.contains(&cut.at)).map(|(_, odds)| odds).sum();
            for (cut, odds) in cuts.iter().zip(odds) {
                let wanted = if right.contains(&cut.at) { odds / all_right } else { 0.0 };
                for feature in weight_places(cut, *corpus) {
                    let gradient = wanted - odds / all - DECAY * weights[feature];
                    squares[feature] += gradient * gradient;
                    weights[feature] += LEARNING_RATE * gradient / squares[feature].sqrt();
                }
            }
        }
    }
    weights.truncate(WEIGHTS);
    weights
}

fn weight_places(cut: &Cut, corpus: usize) -> impl Iterator<Item = usize> {
    let shared = cut.features.iter().map(|&feature| usize::from(feature));
    shared.clone().chain(shared.filter(move |_| corpus > 0).map(move |feature| corpus * WEIGHTS + feature))
}

/// Where in `form` each part of `lemma` but the first starts, if they can be found.
pub(super) fn part_starts(form: &str, lemma: &str) -> Option<Vec<usize>> {
    let parts: Vec<&str> = lemma.split('_').collect();
    let mut starts = Vec::new();
    let mut start = 0;
    for pair in parts.windows(2) {
        let expected = start + pair[0].len();
        let shared = |at: usize| {
            form[at..]
                .bytes()
                .zip(pair[1].bytes())
                .take_while(|(own, other)| own.eq_ignore_ascii_case(other))
                .count()
        };
        let places = (expected.saturating_sub(2).max(start + 1)..=expected + 5)
            .filter(|&at| at < form.len() && form.is_char_boundary(at));
        start = places
            .max_by_key(|&at| (shared(at), std::cmp::Reverse(at.abs_diff(expected))))
            .filter(|&at| shared(at) > 0)?;
        starts.push(start);
    }
    Some(starts)
}
