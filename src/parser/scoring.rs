//! The network's scores and the entities of a sentence, worked out when they are needed or ahead with those of others.

use std::time::{Duration, Instant};

use super::Parser;
use super::annotations::is_plain;
use crate::base::sentence::{MAX_TOKENS, Sentence};
use crate::base::tree::Entity;
use crate::dutch::lexicon::spelling::{capitalise, is_capitalised};
use crate::dutch::lexicon::{Override, overrides_in};
use crate::dutch::stand_ins::Review;
use crate::network::{Scorer, Scores};

struct Prepared {
    forms: Vec<String>,
    scores: Scores,
    entities: Vec<Entity>,
    /// Its share of the time that the batch took.
    time: Duration,
}

pub(super) struct Scoring<'a> {
    parser: &'a Parser,
    scorer: Scorer<'a>,
    prepared: Vec<Prepared>,
    /// The time that went, ahead, into the scores that were last given.
    pub time_ahead: Duration,
}

/// The words as the network reads them: some in the place of others that it knows less well.
fn as_read<'s>(forms: &[&'s str]) -> Vec<&'s str> {
    let mut read = forms.to_vec();
    for (span, meaning) in overrides_in(forms) {
        if let Override::Like(others) = meaning {
            read[span].copy_from_slice(others);
        }
    }
    read
}

impl<'a> Scoring<'a> {
    pub fn new(parser: &'a Parser) -> Self {
        let mut scorer = parser.network.scorer();
        scorer.least_arc = parser.plan.least_arc;
        Self { parser, scorer, prepared: Vec::new(), time_ahead: Duration::ZERO }
    }

    pub fn prepare<'s>(&mut self, sentences: impl Iterator<Item = &'s Sentence>) {
        let start = Instant::now();
        let plain = sentences.filter(|it| it.tokens.len() <= MAX_TOKENS && is_plain(it));
        let respelled: Vec<_> = plain.map(|it| self.parser.respelled(it)).filter(|it| is_plain(it)).collect();
        let read: Vec<Vec<&str>> =
            respelled.iter().map(|sentence| as_read(&sentence.forms().collect::<Vec<_>>())).collect();
        let scores = self.scorer.score_all(&read);
        // This too is faster for many sentences in a row, while the model is in the processor's cache.
        let entities: Vec<_> =
            read.iter().zip(&scores).map(|(forms, scores)| self.entities(forms, scores, None)).collect();
        let per_word = start.elapsed() / read.iter().map(Vec::len).sum::<usize>().max(1) as u32;
        let prepared = |((forms, scores), entities): ((Vec<&str>, Scores), _)| Prepared {
            time: per_word * forms.len() as u32,
            forms: forms.into_iter().map(String::from).collect(),
            scores,
            entities,
        };
        self.prepared = read.into_iter().zip(scores).zip(entities).map(prepared).collect();
    }

    fn entities(&self, read: &[&str], scores: &Scores, deadline: Option<Instant>) -> Vec<Entity> {
        let _stage = tracing::trace_span!("entities").entered();
        self.parser.entities.find(read, &self.parser.network, scores, deadline)
    }

    /// `None` if the deadline passes first.
    pub fn scores(&mut self, forms: &[&str], deadline: Option<Instant>) -> Option<(Scores, Vec<Entity>)> {
        let read = as_read(forms);
        let ready =
            self.prepared.iter().position(|it| it.forms == read).map(|at| self.prepared.swap_remove(at));
        self.time_ahead = ready.as_ref().map_or(Duration::ZERO, |ready| ready.time);
        let (mut scores, mut entities) = match ready {
            Some(ready) => (ready.scores, ready.entities),
            None => {
                let scores = self.scorer.score_until(&read, deadline)?;
                let entities = self.entities(&read, &scores, deadline);
                (scores, entities)
            }
        };
        let review = Review::new(&self.parser.lexicon, &self.parser.network, forms);
        let like_original = |(position, word): (usize, &str)| {
            (position, if is_capitalised(forms[position]) { capitalise(word) } else { word.to_owned() })
        };
        let stand_ins: Vec<(usize, String)> =
            review.stand_ins(&scores).into_iter().map(like_original).collect();
        let mut read = read;
        if !stand_ins.is_empty() {
            stand_ins.iter().for_each(|(position, word)| read[*position] = word);
            scores = self.scorer.score_until(&read, deadline)?;
            entities = self.entities(&read, &scores, deadline);
        }
        review.correct_tags(&mut scores);
        for position in (0..forms.len()).filter(|&position| read[position] != forms[position]) {
            scores.lemmas[position] = forms[position].to_lowercase();
        }
        Some((scores, entities))
    }
}
