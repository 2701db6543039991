//! How likely each order of a [field](super::field) is: a network that chooses its members one after another.
//!
//! Two layers give each member a vector for each [`Part`] that it can play in a step. A step adds those up for every
//! member that is waiting, and one more layer says how well that member would do as the next.

use std::borrow::Cow;

use hashbrown::HashMap;
use serde::{Deserialize, Serialize};

use super::Shape;
use super::field::{Field, GROUPS, Lemmas, Member, NAMED_WORDS, Style, fields_of};
use crate::base::tree::NodeId;
use crate::network::forward::Weights;
use crate::network::int8::{Layer, Multiplier, StoredLayer};
use crate::network::layout::Linear;
use crate::network::matrix::Matrix;
use crate::network::simd::{add_scaled, dot, softmax};
use crate::network::table::{Key, Table};
use crate::network::vectors::{VECTOR_WIDTH, Vectors};

pub(crate) const FEATURE_WIDTH: usize = 64;
/// A member's input has its word vectors up to here, and then its groups of features.
pub(crate) const FEATURES_FROM: usize = (NAMED_WORDS + 1) * VECTOR_WIDTH;
const HIDDEN_WIDTH: usize = 256;
pub(crate) const STEP_WIDTH: usize = 128;
pub(crate) const LAYERS: [Linear; 3] = [
    Linear { index: 0, inputs: FEATURES_FROM + GROUPS * FEATURE_WIDTH, outputs: HIDDEN_WIDTH },
    Linear { index: 1, inputs: HIDDEN_WIDTH, outputs: (Part::Waiting as usize + 1) * STEP_WIDTH },
    Linear { index: 2, inputs: STEP_WIDTH, outputs: STEP_WIDTH },
];
/// How many values each aspect of a [situation](Step::situation) has.
const ASPECTS: [usize; 4] = [4, 3, 3, 3];
pub(crate) const SITUATIONS: usize = ASPECTS[0] * ASPECTS[1] * ASPECTS[2] * ASPECTS[3];
/// The beginnings that are kept while the likeliest order is sought.
const BEAM: usize = 6;
/// A probability counts as at least this, so that its logarithm is finite.
const LEAST_PROBABILITY: f32 = 1e-6;

/// What a member can be in a step.
#[derive(Clone, Copy)]
pub(crate) enum Part {
    Candidate,
    Last,
    BeforeLast,
    Placed,
    Waiting,
}

impl Part {
    /// Where a member's vector for it starts, in the output of the second layer.
    pub fn of(self, member: usize) -> usize {
        member * LAYERS[1].outputs + self as usize * STEP_WIDTH
    }
}

/// The choice of the next member of a field.
#[derive(Clone, Copy)]
pub(crate) struct Step<'a> {
    pub members: &'a [Member],
    /// It starts with member 0.
    pub placed: &'a [usize],
    pub waiting: &'a [usize],
}

impl Step<'_> {
    /// Where the vectors start that all its candidates share.
    #[inline(always)]
    pub fn context(&self) -> impl Iterator<Item = usize> {
        let latest = [Part::Last, Part::BeforeLast].into_iter().zip(self.placed.iter().rev());
        let placed = self.placed.iter().map(|it| (Part::Placed, it));
        let waiting = self.waiting.iter().map(|it| (Part::Waiting, it));
        latest.chain(placed).chain(waiting).map(|(part, &member)| part.of(member))
    }

    /// Where the vector starts for how a candidate stands to its governor, its dependents and the last member.
    pub fn situation(&self, candidate: usize) -> usize {
        let (governor, last) = (|it: usize| self.members[it].governor, self.placed[self.placed.len() - 1]);
        let own = governor(candidate);
        let aspects = [
            if own == 0 { 0 } else { 1 + usize::from(own == last) + usize::from(self.placed.contains(&own)) },
            self.waiting.iter().filter(|&&it| governor(it) == candidate).count(),
            2 * usize::from(governor(last) == candidate) + usize::from(governor(last) == own),
            self.placed.len() - 1,
        ];
        let digits = aspects.into_iter().zip(ASPECTS);
        digits.fold(0, |number, (value, count)| number * count + value.min(count - 1)) * STEP_WIDTH
    }

    /// Writes the third layer's input for each candidate.
    #[inline(always)]
    pub fn write_inputs(&self, parts: &[f32], situations: &[f32], inputs: &mut [f32]) {
        let mut context = [0.0; STEP_WIDTH];
        for at in self.context() {
            add_scaled(&mut context, 1.0, &parts[at..][..STEP_WIDTH]);
        }
        for (&candidate, input) in self.waiting.iter().zip(inputs.as_chunks_mut::<STEP_WIDTH>().0) {
            *input = context;
            add_scaled(input, 1.0, &parts[Part::Candidate.of(candidate)..][..STEP_WIDTH]);
            add_scaled(input, 1.0, &situations[self.situation(candidate)..][..STEP_WIDTH]);
            rectify(input);
        }
    }
}

#[inline(always)]
pub(crate) fn rectify(values: &mut [f32]) {
    values.iter_mut().for_each(|value| *value = value.max(0.0));
}

/// Writes the first layer's input for a member. `add_feature` adds a feature's vector, if it has one.
#[inline(always)]
pub(crate) fn write_input(
    member: &Member,
    lemmas: &Lemmas,
    mut add_feature: impl FnMut(Key, &mut [f32]),
    input: &mut [f32],
) {
    input.fill(0.0);
    let (words, features) = input.split_at_mut(FEATURES_FROM);
    let others = member.words[NAMED_WORDS..].iter().filter(|&&word| word != 0).count();
    for (at, &word) in member.words.iter().enumerate().take(NAMED_WORDS + others) {
        let share = if at < NAMED_WORDS { 1.0 } else { (others as f32).recip() };
        add_scaled(&mut words[at.min(NAMED_WORDS) * VECTOR_WIDTH..], share, &lemmas.vectors[word as usize]);
    }
    for (group, sum) in member.features.iter().zip(features.chunks_exact_mut(FEATURE_WIDTH)) {
        for &key in group.iter().take_while(|&&key| key != 0) {
            add_feature(key, sum);
        }
    }
}

pub(crate) struct SequenceModel {
    /// The word vectors that it was trained with.
    pub vectors: Vectors,
    pub features: Table,
    pub layers: Vec<Layer>,
    pub situations: Vec<f32>,
    /// The weights of the third layer's outputs in a candidate's score.
    pub verdict: Vec<f32>,
}

/// The model as the file holds it.
#[derive(Serialize, Deserialize)]
pub(super) struct StoredSequenceModel<'a> {
    /// The fingerprint of the word vectors.
    pub vectors: u64,
    features: &'a [u8],
    #[serde(borrow)]
    layers: Vec<StoredLayer<'a>>,
    situations: Vec<f32>,
    verdict: Vec<f32>,
}

impl SequenceModel {
    pub(super) fn stored(&self) -> StoredSequenceModel<'_> {
        StoredSequenceModel {
            vectors: self.vectors.fingerprint,
            features: self.features.rows(),
            layers: self.layers.iter().map(Layer::stored).collect(),
            situations: self.situations.clone(),
            verdict: self.verdict.clone(),
        }
    }

    /// `None` if a size is wrong.
    pub(super) fn from_stored(stored: StoredSequenceModel, vectors: Vectors) -> Option<Self> {
        let StoredSequenceModel { features, layers, situations, verdict, .. } = stored;
        let layer = |&linear: &Linear| Layer::from_stored(layers.get(linear.index)?, linear);
        let layers = LAYERS.iter().map(layer).collect::<Option<_>>()?;
        let features = Table::new(FEATURE_WIDTH, Cow::Owned(features.to_vec()))?;
        let fits = situations.len() == SITUATIONS * STEP_WIDTH && verdict.len() == STEP_WIDTH;
        fits.then_some(Self { vectors, features, layers, situations, verdict })
    }

    /// Runs the first two layers for the fields of an outline.
    pub fn read(&self, shape: &Shape) -> Sequences<'_> {
        let (mut lemmas, mut multiplier) = (Lemmas::new(&self.vectors), Multiplier::new(&self.layers));
        let (mut input, mut hidden) = (Matrix::default(), Matrix::default());
        let fields = fields_of(shape, Style::NEWS, &mut lemmas);
        let encode = |field: Field| {
            input.reshape(field.members.len(), LAYERS[0].inputs);
            for (row, member) in field.members.iter().enumerate() {
                write_input(member, &lemmas, |key, sum| self.features.add_row(key, sum), input.row_mut(row));
            }
            let mut parts = Matrix::default();
            multiplier.apply(LAYERS[0], &input, &mut hidden);
            rectify(&mut hidden.values);
            multiplier.apply(LAYERS[1], &hidden, &mut parts);
            Encoded { field, parts, steps: HashMap::new() }
        };
        Sequences { model: self, fields: fields.into_iter().map(encode).collect(), multiplier }
    }
}

struct Encoded {
    field: Field,
    parts: Matrix,
    /// After each beginning, the waiting members with the log probability that they come next.
    steps: HashMap<Vec<usize>, Vec<(usize, f32)>>,
}

/// What the model says of one outline.
pub(crate) struct Sequences<'a> {
    model: &'a SequenceModel,
    multiplier: Multiplier<'a>,
    fields: Vec<Encoded>,
}

impl Sequences<'_> {
    fn next(&mut self, field: usize, placed: &[usize]) -> &[(usize, f32)] {
        let Encoded { field: Field { members }, parts, steps } = &mut self.fields[field];
        steps.entry_ref(placed).or_insert_with(|| {
            let waiting: Vec<usize> = (0..members.len()).filter(|it| !placed.contains(it)).collect();
            let (mut input, mut output) = (Matrix::default(), Matrix::default());
            input.reshape(waiting.len(), STEP_WIDTH);
            let step = Step { members, placed, waiting: &waiting };
            step.write_inputs(&parts.values, &self.model.situations, &mut input.values);
            self.multiplier.apply(LAYERS[2], &input, &mut output);
            rectify(&mut output.values);
            let mut scores: Vec<f32> =
                (0..output.rows).map(|row| dot(output.row(row), &self.model.verdict)).collect();
            softmax(&mut scores);
            waiting.into_iter().zip(scores.into_iter().map(|it| it.max(LEAST_PROBABILITY).ln())).collect()
        })
    }

    /// Gives the phrase and the log probability of each field whose members all have a place.
    pub fn rate(&mut self, place: impl Fn(NodeId) -> Option<usize>, mut emit: impl FnMut(NodeId, f32)) {
        for at in 0..self.fields.len() {
            let Some(order) = self.fields[at].field.order(&place) else { continue };
            let step = |placed: usize| {
                self.next(at, &order[..placed]).iter().find(|it| it.0 == order[placed]).map_or(0.0, |it| it.1)
            };
            let total = (1..order.len() - 1).map(step).sum();
            emit(self.fields[at].field.members[0].node, total);
        }
    }

    /// The members of a phrase's field in their likeliest order, without the loose ones that stay by their host.
    pub(super) fn likeliest(&mut self, phrase: NodeId) -> Option<Vec<NodeId>> {
        let at = self.fields.iter().position(|it| it.field.members[0].node == phrase)?;
        let mut beam = vec![(0.0, vec![0])];
        for _ in 1..self.fields[at].field.members.len() {
            for (score, placed) in std::mem::take(&mut beam) {
                let longer = |&(next, gain): &(usize, f32)| (score + gain, [&placed[..], &[next]].concat());
                beam.extend(self.next(at, &placed).iter().map(longer));
            }
            beam.sort_by(|a, b| b.0.total_cmp(&a.0));
            beam.truncate(BEAM);
        }
        let (members, order) = (&self.fields[at].field.members, &beam[0].1);
        let host = |it: usize| if members[it].is_loose { members[it].governor } else { it };
        let runs = order[1..].chunk_by(|&a, &b| host(a) == host(b));
        let apart =
            runs.flat_map(|run| run.iter().filter(move |&&it| it == host(it) || !run.contains(&host(it))));
        Some(apart.map(|&it| members[it].node).collect())
    }
}
