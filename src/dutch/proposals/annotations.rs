//! The input annotations that narrow or widen what words may be.

use std::ops::Range;

use super::alpino_frames::Meaning;
use super::{Proposals, UNIT_CLASSES, Word, raise};
use crate::base::sentence::{Annotation, AnnotationKind};
use crate::dutch::lexicon::UNIT_PART;

impl Proposals<'_> {
    pub fn annotate(mut self, annotations: &[Annotation]) -> Self {
        for Annotation { span, kind } in annotations {
            match kind {
                AnnotationKind::Constituent(category) => self.bracket(span, category.as_deref()),
                AnnotationKind::Unit(_) if span.len() > 1 => self.require_unit(span.clone(), &UNIT_CLASSES),
                AnnotationKind::Frame(frame) if span.len() > 1 => match meaning(frame).and_then(|it| it.unit)
                {
                    Some(class) => self.require_unit(span.clone(), &[class]),
                    None => self.require_unit(span.clone(), &UNIT_CLASSES),
                },
                AnnotationKind::Frame(frame) | AnnotationKind::FrameName(frame) => {
                    if let Some(meaning) = meaning(frame) {
                        self.words[span.clone()].iter_mut().for_each(|word| restrict(word, &meaning));
                    }
                }
                AnnotationKind::Unfiltered => {
                    for word in &mut self.words[span.clone()] {
                        word.readings.iter().for_each(|reading| raise(&mut word.tags, reading.tag, 0.0));
                    }
                }
                _ => {}
            }
        }
        if annotations.is_empty() { self } else { self.finish() }
    }

    fn bracket(&mut self, span: &Range<usize>, category: Option<&str>) {
        let types = category.and_then(|category| {
            self.grammar.sign_type(match category {
                "sbar" => "cp",
                "a" => "ap",
                "advp" => "adv",
                "root" | "smain" => "s",
                "sv1" => "v1",
                other => other,
            })
        });
        // Phrases begin and end with a word, so punctuation at a bracket's edge is not part of it.
        let mut words = span.clone().filter(|&position| !self.optional[position]);
        self.brackets
            .extend(words.next().map(|first| (first..words.next_back().unwrap_or(first) + 1, types)));
    }
}

fn meaning(frame: &str) -> Option<Meaning> {
    let meaning = Meaning::of(frame);
    if meaning.is_none() {
        tracing::warn!("the frame {frame} is not known, and does not steer the parse");
    }
    meaning
}

/// Leaves a word the tags of a meaning, the best of them as likely as any word's best.
fn restrict(word: &mut Word, meaning: &Meaning) {
    let is_surprise = !meaning.allows(word.best_tag());
    word.is_annotated = true;
    word.tags.retain(|(tag, _)| meaning.allows(tag));
    let readings = || word.readings.iter().filter(|reading| meaning.allows(reading.tag));
    if word.tags.is_empty() {
        word.tags.push((readings().next().map_or(meaning.tag, |reading| reading.tag), 0.0));
    }
    let best = word.tags[0].1;
    word.tags.iter_mut().for_each(|(_, score)| *score -= best);
    word.frames.retain(|(frame, _)| *frame != UNIT_PART && !frame.starts_with("mwu:"));
    if is_surprise {
        // The tagger's frames belong to another tag.
        let known = readings().flat_map(|reading| reading.frames.iter()).map(|(frame, _)| frame);
        known.chain([""]).for_each(|frame| raise(&mut word.frames, frame, 0.0));
    }
}
