//! Finds the most fluent word strings in a forest, from the words up.
//!
//! # Invariants
//!
//! - An item keeps a beam of different strings. Each knows its first and last two words, so that joining two strings
//!   rescores only the trigrams across the seam.
//! - The order of two words is settled by the one edge that brings them together, so precedence is scored there.
//! - An edge is scored with its daughters' best strings first. Only the best edges are tried with their others.

use std::collections::BTreeMap;
use std::ops::Range;

use hashbrown::{HashMap, HashSet};

use super::features::{Features, Fluency, Scoring, Top};
use super::forest::{Edge, Forest, ItemId, Source};
use super::target::{Choice, Precedence, Set, Target, Token, members, only};
use super::trigrams::Trigrams;
use crate::engine::chart::StepId;
use crate::engine::grammar::{GOLDEN_RATIO, Grammar};

/// What a relaxation or a mended word takes off the score: more than fluency can make up for.
const SLIP: f32 = 100.0;
/// Among relaxations, the weight of their declared costs.
const SLIP_COST: f32 = 10.0;
/// What a punctuation mark takes off. Training scores words alone, and so cannot learn that a needless comma is a fault.
const MARK: f32 = 4.0;
/// What each further place in the target's list of marks adds to that.
const RARER_MARK: f32 = 2.0;

/// A position in [`Ranking::tokens`].
type TokenId = u32;
const NO_TOKEN: TokenId = 0;
const BOUNDARY: TokenId = 1;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Piece {
    /// A position in the target's choices.
    Word(usize),
    /// A position in its marks.
    Mark(usize),
}

/// Which strings an item keeps.
#[derive(Clone, Copy)]
pub(crate) struct Beam {
    pub size: usize,
    /// How far they may score below its best one.
    pub margin: f32,
}

/// A string with its best derivation.
pub(crate) struct Realisation {
    pub pieces: Vec<Piece>,
    pub score: f32,
    /// The steps of the derivation that are relaxations.
    pub relaxed: Vec<StepId>,
    hypothesis: usize,
}

impl Realisation {
    /// Its words, in their order.
    pub fn choices<'t>(&self, target: &'t Target) -> impl Iterator<Item = &'t Choice> + Clone {
        self.pieces.iter().filter_map(|piece| match *piece {
            Piece::Word(choice) => Some(&target.choices[choice]),
            Piece::Mark(_) => None,
        })
    }
}

/// A string of words, as far as its neighbours can see it.
#[derive(Clone, Copy)]
struct Outside {
    /// [`NO_TOKEN`] fills the places on the inner side of a single word.
    first: [TokenId; 2],
    last: [TokenId; 2],
    /// A polynomial hash of its tags and lemmas, and the factor that shifts another string's hash past it.
    signature: u64,
    shift: u64,
    /// The same hash of its forms.
    spelling: u64,
}

impl Outside {
    fn of(token: TokenId, signature: u64, spelling: u64) -> Self {
        Self { first: [token, NO_TOKEN], last: [NO_TOKEN, token], signature, shift: GOLDEN_RATIO, spelling }
    }

    fn followed_by(&self, right: &Self) -> Self {
        let second = if self.first[1] == NO_TOKEN { right.first[0] } else { self.first[1] };
        let last_but_one = if right.last[0] == NO_TOKEN { self.last[1] } else { right.last[0] };
        Self {
            first: [self.first[0], second],
            last: [last_but_one, right.last[1]],
            signature: self.signature.wrapping_mul(right.shift).wrapping_add(right.signature),
            shift: self.shift.wrapping_mul(right.shift),
            spelling: self.spelling.wrapping_mul(right.shift).wrapping_add(right.spelling),
        }
    }
}

#[derive(Clone, Copy)]
struct Hypothesis {
    score: f32,
    outside: Outside,
    top: Top,
    item: ItemId,
    edge: u32,
    /// Positions in [`Ranking::hypotheses`].
    daughters: [Option<u32>; 2],
}

/// An edge with the part of its score that its daughters' strings have no say in.
#[derive(Clone, Copy)]
struct Rated {
    item: ItemId,
    edge: u32,
    score: f32,
    top: Top,
}

pub(crate) struct Ranking<'a> {
    features: Features<'a>,
    scoring: Scoring<'a>,
    /// The keys of each different token: of its form, and of its tag.
    tokens: Vec<(u64, u64)>,
    trigrams: HashMap<[TokenId; 3], f32>,
    /// By the first of two leaves and then the second, the score of that order.
    orders: Vec<f32>,
    /// For each leaf, those with which its order has a score.
    partners: Vec<Set>,
    hypotheses: Vec<Hypothesis>,
    /// For each item, where its hypotheses are, best first.
    beams: Vec<Range<u32>>,
    /// Those of the beam that is being filled.
    signatures: HashSet<(u64, u64)>,
}

impl<'a> Ranking<'a> {
    pub fn new(grammar: &'a Grammar, target: &'a Target, forest: &'a Forest, scoring: Scoring<'a>) -> Self {
        let count = target.nodes.len();
        let mut ranking = Self {
            features: Features { grammar, target, forest },
            scoring,
            tokens: vec![(0, 0), (Trigrams::BOUNDARY, Trigrams::BOUNDARY)],
            trigrams: HashMap::new(),
            orders: vec![0.0; count * count],
            partners: vec![0; count],
            hypotheses: Vec::new(),
            beams: vec![0..0; forest.items.len()],
            signatures: HashSet::new(),
        };
        for pair in &target.precedences {
            let score = |is_kept| {
                scoring.sum(|emit| Scoring::precedence(pair, is_kept, emit))
                    + scoring.foresight(pair, is_kept)
            };
            ranking.favour(pair.first, pair.second, score(true));
            ranking.favour(pair.second, pair.first, score(false));
        }
        ranking
    }

    /// Adds to the score of every string in which one leaf comes before another.
    pub fn favour(&mut self, first: usize, second: usize, bonus: f32) {
        self.orders[first * self.partners.len() + second] += bonus;
        self.partners[first] |= only(second);
    }

    /// The best different strings of these items, best first: as many as the beam holds.
    pub fn best(&mut self, tops: &[ItemId], is_sentence: bool, beam: Beam) -> Vec<Realisation> {
        for item in self.features.forest.below(tops) {
            if self.beams[item.index()].is_empty() {
                self.fill_beam(item, beam);
            }
        }
        let mut finished: Vec<(f32, usize)> = Vec::new();
        for at in tops.iter().flat_map(|top| self.beams[top.index()].clone()).collect::<Vec<_>>() {
            let Hypothesis { mut score, outside, .. } = self.hypotheses[at as usize];
            if is_sentence {
                let boundary = Outside::of(BOUNDARY, 0, 0);
                score +=
                    self.seam(&boundary, &outside) + self.seam(&boundary.followed_by(&outside), &boundary);
            }
            finished.push((score, at as usize));
        }
        finished.sort_by(|a, b| b.0.total_cmp(&a.0));
        let mut seen = HashSet::new();
        finished.retain(|&(_, at)| seen.insert(self.hypotheses[at].outside.signature));
        finished.into_iter().take(beam.size).map(|(score, at)| self.realisation(at, score)).collect()
    }

    fn fill_beam(&mut self, item: ItemId, Beam { size, margin }: Beam) {
        let forest = self.features.forest;
        let mut best_of_edges: Vec<(Hypothesis, Rated)> = Vec::new();
        for (number, edge) in forest.edges(item) {
            let rated = self.rate(item, number, edge);
            let daughters = edge.daughters().map(|it| it.map(|it| self.beams[it.index()].start));
            best_of_edges.push((self.extend(rated, daughters), rated));
        }
        best_of_edges.sort_by(|a, b| b.0.score.total_cmp(&a.0.score));
        let least = best_of_edges.first().map_or(0.0, |(best, _)| best.score - margin);
        best_of_edges.retain(|(best, _)| best.score >= least);
        let mut found: Vec<Hypothesis> = best_of_edges.iter().map(|&(best, _)| best).collect();
        for (rank, &(best, rated)) in best_of_edges.iter().enumerate().take(size) {
            let daughters = forest.edges[rated.edge as usize].daughters();
            let [Some(lefts), rights] = daughters.map(|it| it.map(|it| self.beams[it.index()].clone()))
            else {
                continue;
            };
            // The pair of the `i`th and the `j`th best has `i × j − 1` better ones, besides those of better edges.
            for (i, left) in (1..).zip(lefts) {
                let count = rights.as_ref().map_or(1, ExactSizeIterator::len).min((size - rank) / i);
                for j in usize::from(i == 1)..count {
                    let pair = [Some(left), rights.as_ref().map(|rights| rights.start + j as u32)];
                    if best.score - self.sum_of(best.daughters) + self.sum_of(pair) < least {
                        break;
                    }
                    found.push(self.extend(rated, pair));
                }
            }
        }
        found.sort_by(|a, b| b.score.total_cmp(&a.score));
        let start = self.hypotheses.len();
        self.signatures.clear();
        // Only the words around it can choose between *ten* and *ter*, so each spelling stays until the end.
        let different = found
            .into_iter()
            .filter(|it| self.signatures.insert((it.outside.signature, it.outside.spelling)));
        self.hypotheses.extend(different.take(size));
        self.beams[item.index()] = start as u32..self.hypotheses.len() as u32;
    }

    fn sum_of(&self, hypotheses: [Option<u32>; 2]) -> f32 {
        hypotheses.into_iter().flatten().map(|at| self.hypotheses[at as usize].score).sum()
    }

    /// Emits the features of an edge that do not depend on its daughters' strings.
    fn describe(&self, item: ItemId, edge: &Edge, emit: impl FnMut(u64, f32)) -> Top {
        let (features, item) = (&self.features, self.features.forest.item(item));
        match edge.source {
            Source::Word { choice, lexical_type } => {
                features.word(&features.target.choices[choice as usize], lexical_type, emit)
            }
            Source::Rule { .. } if item.state.unfinished.is_some() => Top::default(),
            Source::Rule { rule, .. } => features.rule(rule, edge, item, emit),
        }
    }

    fn rate(&self, item: ItemId, number: u32, edge: &Edge) -> Rated {
        let mut score = edge.relaxed.map_or(0.0, |cost| -SLIP - SLIP_COST * cost);
        if let Source::Rule { mark: Some(mark), .. } = edge.source {
            score -= MARK + RARER_MARK * f32::from(mark);
        }
        let top = self.describe(item, edge, |key, value| score += self.scoring.weights.weight(key) * value);
        if let [Some(left), Some(right)] = edge.daughters() {
            let [left, right] = [left, right].map(|it| self.features.forest.item(it).state.words);
            for first in members(left) {
                let row = &self.orders[first * self.partners.len()..];
                score += members(right & self.partners[first]).map(|second| row[second]).sum::<f32>();
            }
        }
        Rated { item, edge: number, score, top }
    }

    fn extend(
        &mut self,
        Rated { item, edge: number, mut score, mut top }: Rated,
        daughters: [Option<u32>; 2],
    ) -> Hypothesis {
        let forest = self.features.forest;
        let edge = &forest.edges[number as usize];
        let outside = match (edge.source, daughters.map(|it| it.map(|at| self.hypotheses[at as usize]))) {
            (Source::Rule { rule, .. }, [Some(left), right]) => {
                score += left.score
                    + right.map_or(0.0, |right| right.score + self.seam(&left.outside, &right.outside));
                if forest.item(item).state.unfinished.is_some() {
                    top = left.top;
                } else {
                    let tops = (left.top, right.map(|right| right.top));
                    score += self.scoring.sum(|emit| self.features.context((rule, edge), top, tops, emit));
                }
                right.map_or(left.outside, |right| left.outside.followed_by(&right.outside))
            }
            (Source::Word { choice, .. }, _) => self.spell(choice as usize, &mut score),
            (Source::Rule { .. }, _) => unreachable!("a rule has a first daughter"),
        };
        Hypothesis { score, outside, top, item, edge: number, daughters }
    }

    /// The string of a choice. Adds its score.
    fn spell(&mut self, choice: usize, score: &mut f32) -> Outside {
        let target = self.features.target;
        let choice = &target.choices[choice];
        *score -= choice.penalty + if choice.is_mended { SLIP } else { 0.0 };
        *score += self.scoring.sum(|emit| self.scoring.adjacency(choice.tokens.iter(), false, emit));
        // Spellings of one word, and equal words in different places, make no other sentence.
        let lemma = target.nodes[usize::from(choice.node)].keys.lemma;
        let words = choice
            .tokens
            .iter()
            .map(|token| Outside::of(self.token_id(token), lemma ^ token.tag_key, token.form_key));
        words.reduce(|left, right| left.followed_by(&right)).expect("a choice has a token")
    }

    fn token_id(&mut self, token: &Token) -> TokenId {
        let keys = (token.form_key, token.tag_key);
        let known = self.tokens.iter().position(|&known| known == keys);
        known.unwrap_or_else(|| {
            self.tokens.push(keys);
            self.tokens.len() - 1
        }) as TokenId
    }

    /// What the first two words of `right` gain by following `left`.
    fn seam(&mut self, left: &Outside, right: &Outside) -> f32 {
        let ([a, b], [c, d]) = (left.last, right.first);
        let first = self.trigram([a, b, c]) - self.trigram([NO_TOKEN, NO_TOKEN, c]);
        if d == NO_TOKEN { first } else { first + self.trigram([b, c, d]) - self.trigram([NO_TOKEN, c, d]) }
    }

    fn trigram(&mut self, trigram: [TokenId; 3]) -> f32 {
        *self.trigrams.entry(trigram).or_insert_with(|| {
            let Scoring { weights, words, tags } = self.scoring;
            let start = trigram.iter().take_while(|&&token| token == NO_TOKEN).count();
            let keys = trigram.map(|token| self.tokens[token as usize]);
            weights.weight(Fluency::Words.general()) * words.log_probability(&keys.map(|it| it.0)[start..])
                + weights.weight(Fluency::Tags.general())
                    * tags.log_probability(&keys.map(|it| it.1)[start..])
        })
    }

    /// Shows each hypothesis of a derivation, and in between the pieces of its string in their order.
    fn walk(&self, top: usize, mut visit: impl FnMut(&Hypothesis, &Edge), mut write: impl FnMut(Piece)) {
        let mut open = vec![(top as u32, None)];
        while let Some((at, mark_before)) = open.pop() {
            let hypothesis = &self.hypotheses[at as usize];
            let edge = &self.features.forest.edges[hypothesis.edge as usize];
            visit(hypothesis, edge);
            if let Some(mark) = mark_before {
                write(Piece::Mark(usize::from(mark)));
            }
            match edge.source {
                Source::Word { choice, .. } => write(Piece::Word(choice as usize)),
                Source::Rule { mark, .. } => {
                    let [left, right] = hypothesis.daughters;
                    open.extend(right.map(|right| (right, mark)));
                    open.extend(left.map(|left| (left, None::<u8>)));
                }
            }
        }
    }

    fn realisation(&self, hypothesis: usize, score: f32) -> Realisation {
        let (mut pieces, mut relaxed) = (Vec::new(), Vec::new());
        self.walk(
            hypothesis,
            |_, edge| relaxed.extend(edge.relaxed.map(|_| edge.step)),
            |it| pieces.push(it),
        );
        Realisation { pieces, score, relaxed, hypothesis }
    }

    /// Each precedence, with whether a string keeps it.
    fn precedences(&self, sentence: &Realisation) -> impl Iterator<Item = (&Precedence, bool)> {
        let target = self.features.target;
        let mut places = vec![0; target.nodes.len()];
        for (place, choice) in sentence.choices(target).enumerate() {
            places[usize::from(choice.node)] = place;
        }
        target.precedences.iter().map(move |pair| (pair, places[pair.first] < places[pair.second]))
    }

    /// The part of a string's score that stood in for the sequence model.
    pub fn foresight(&self, sentence: &Realisation) -> f32 {
        self.precedences(sentence).map(|(pair, is_kept)| self.scoring.foresight(pair, is_kept)).sum()
    }

    /// The features of a sentence that [`Self::best`] gave, apart from those of the sequence model.
    pub fn features_of(&self, sentence: &Realisation) -> BTreeMap<u64, f32> {
        let (target, forest) = (self.features.target, self.features.forest);
        let mut values = BTreeMap::new();
        let mut emit = |key: u64, value: f32| *values.entry(key).or_default() += value;
        let describe = |hypothesis: &Hypothesis, edge: &Edge| {
            let top = self.describe(hypothesis.item, edge, &mut emit);
            let tops = hypothesis.daughters.map(|it| it.map(|at| self.hypotheses[at as usize].top));
            if let (Source::Rule { rule, .. }, [Some(first), last]) = (edge.source, tops)
                && forest.item(hypothesis.item).state.unfinished.is_none()
            {
                self.features.context((rule, edge), top, (first, last), &mut emit);
            }
        };
        self.walk(sentence.hypothesis, describe, |_| ());
        self.scoring.adjacency(sentence.choices(target).flat_map(|choice| &choice.tokens), true, &mut emit);
        self.precedences(sentence).for_each(|(pair, is_kept)| Scoring::precedence(pair, is_kept, &mut emit));
        values
    }
}
