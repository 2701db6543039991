//! The multi-word units of the treebank, joined with the written ones.

use std::collections::BTreeMap;

use super::evidence::{Evidence, plain_spelling};
use crate::dutch::lexicon::packed::Index;
use crate::dutch::lexicon::source::Source;
use crate::dutch::lexicon::units::{Units, UnitsBuilder};
use crate::dutch::lexicon::{Lexicon, Origin, UNIT_PART, frames_of};

/// Words that stand together this many times as often as they are a unit are no fixed phrase.
const MAX_CHANCE_RATIO: u32 = 12;

#[derive(Default)]
struct Seen {
    tags: BTreeMap<String, u32>,
    frames: BTreeMap<String, u32>,
}

pub(super) fn units(source: &Source, evidence: &Evidence, lexicon: &Lexicon) -> Units {
    let sentences: Vec<Vec<String>> =
        evidence.trees.iter().map(|tree| tree.words.iter().map(plain_spelling).collect()).collect();
    let mut seen: BTreeMap<String, Seen> = BTreeMap::new();
    for (tree, forms) in evidence.trees.iter().zip(&sentences) {
        let frames = frames_of(tree);
        for (start, frame) in frames.iter().enumerate().filter(|(_, frame)| frame.starts_with("mwu:")) {
            let end = start + 1 + frames[start + 1..].iter().take_while(|frame| *frame == UNIT_PART).count();
            if end > start + 1 {
                let phrase = seen.entry(forms[start..end].join(" ")).or_default();
                let tags: Vec<&str> =
                    tree.words[start..end].iter().map(|word| word.postag.as_str()).collect();
                *phrase.tags.entry(tags.join(" ")).or_default() += 1;
                *phrase.frames.entry(frame.clone()).or_default() += 1;
            }
        }
    }
    let index = Index::new(seen.keys().zip(0..));
    let mut occurrences = vec![0; seen.len()];
    for forms in &sentences {
        (0..forms.len())
            .for_each(|start| index.phrases(&forms[start..], |_, id| occurrences[id as usize] += 1));
    }
    let mut builder = UnitsBuilder::default();
    for ((words, phrase), occurrences) in seen.into_iter().zip(occurrences) {
        let count: u32 = phrase.frames.values().sum();
        let Some((tags, _)) = phrase.tags.into_iter().max_by_key(|&(_, count)| count) else { continue };
        if occurrences < count * MAX_CHANCE_RATIO || count > 4 {
            let mut frames: Vec<(String, u32)> = phrase.frames.into_iter().collect();
            frames.sort_by_key(|&(_, count)| std::cmp::Reverse(count));
            builder.add_phrase(
                &words,
                tags,
                &frames.into_iter().map(|(frame, _)| frame).collect::<Vec<_>>(),
                false,
            );
        }
    }
    source.units.iter().for_each(|unit| builder.add_entry(unit, Origin::Written, lexicon));
    builder.finish()
}
