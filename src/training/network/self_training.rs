//! Self-training: a network labels raw sentences for its successor, which sees them through dropout.

use std::ops::RangeInclusive;
use std::path::Path;

use super::data;
use super::examples::{Encoder, Example, Link, Rival};
use super::random::Random;
use crate::Result;
use crate::network::edits::Edit;
use crate::network::{Network, Scores};
use crate::training::development::SentenceSet;

/// Raw files that are too unlike what users parse, or too plain to teach anything.
const UNUSED: [&str; 3] = ["laws", "parliament", "tatoeba"];
const LENGTHS: RangeInclusive<usize> = 6..=50;
/// A less likely guess is no target.
const SURE: f32 = 0.7;
/// A sentence is dropped if a smaller share of its words has a sure head.
const SURE_SHARE: f32 = 0.75;

/// Labels about `words` words of sentences that are not in `seen`. The encoder has the teacher's classes.
pub(super) fn label_raw_text(
    teacher: &Network,
    folder: &Path,
    seen: SentenceSet,
    words: usize,
    encoder: &mut Encoder,
    random: &mut Random,
) -> Result<Vec<Example>> {
    let (mut scorer, mut examples) = (teacher.scorer(), Vec::new());
    visit_raw_text(folder, seen, words, random, |forms| {
        sure_example(forms, &scorer.score(forms), encoder).map(|example| examples.push(example)).is_some()
    })?;
    random.shuffle(&mut examples);
    Ok(examples)
}

/// Offers sentences that are not in `seen`, the tokenized files first, until `take` has accepted `words` words.
pub(super) fn visit_raw_text(
    folder: &Path,
    mut seen: SentenceSet,
    words: usize,
    random: &mut Random,
    mut take: impl FnMut(&[&str]) -> bool,
) -> Result<()> {
    let mut taken = 0;
    for raw in ["raw/tokenized", "raw"] {
        let mut sentences = Vec::new();
        for path in data::files_in(&folder.join(raw), ".txt")? {
            if taken < words && !data::is_named(&path, &UNUSED) {
                data::raw_sentences(&path, |forms| {
                    if LENGTHS.contains(&forms.len()) && seen.insert(forms) {
                        sentences.push(forms.join(" "));
                    }
                })?;
            }
        }
        random.shuffle(&mut sentences);
        while taken < words
            && let Some(sentence) = sentences.pop()
        {
            let forms: Vec<&str> = sentence.split(' ').collect();
            taken += if take(&forms) { forms.len() } else { 0 };
        }
    }
    Ok(())
}

fn sure_example(forms: &[&str], scores: &Scores, encoder: &mut Encoder) -> Option<Example> {
    let (mut links, mut is_sure) = (Vec::new(), vec![true; forms.len()]);
    for arc in scores.best_arcs() {
        is_sure[usize::from(arc.dependent)] &= arc.probability >= SURE;
        let label = Some(arc.label).filter(|_| arc.probability >= SURE);
        let head = arc.head.unwrap_or(arc.dependent);
        links.push(Link { dependent: arc.dependent, head, label, rival: Rival::default() });
    }
    if (is_sure.iter().filter(|&&is_sure| is_sure).count() as f32) < SURE_SHARE * forms.len() as f32 {
        return None;
    }
    let mut example = Example::new(encoder.tokens(forms), links);
    let sure_class = |classes: &[(u16, f32)]| Some(classes[0].0).filter(|_| classes[0].1 >= SURE);
    for (at, token) in example.tokens.iter_mut().enumerate() {
        token.first_head = token.first_head.filter(|_| is_sure[at]);
        token.tag = sure_class(&scores.tags[at]);
        token.frame = sure_class(&scores.frames[at]);
        token.edit = token.tag.and(encoder.edit(&Edit::between(forms[at], &scores.lemmas[at])));
    }
    Some(example)
}
