//! Scores for pairs of words. A word paired with itself stands for the top node as its head.

use std::ops::Range;

use super::layout::{LABEL_DEPENDENT, LABEL_HEAD, MESSAGE_WIDTH, MESSAGES};
use super::matrix::Matrix;
use super::simd::{add_scaled, dot, softmax};

pub(crate) const DISTANCES: usize = 32;

/// A label is chosen from a rectified sum of the two words' columns, a product of them, and their distance.
pub(crate) const LABEL_SUM: usize = 128;
pub(crate) const LABEL_SIDE: usize = LABEL_SUM + 96;
pub(crate) const LABEL_INPUTS: usize = LABEL_SIDE + DISTANCES;

/// Exact when small, coarse when large.
#[inline(always)]
pub(crate) fn distance_class(dependent: usize, head: usize) -> usize {
    let class = match dependent.abs_diff(head) {
        near @ ..8 => near,
        middle @ 8..16 => 4 + middle / 2,
        16..20 => 12,
        20..26 => 13,
        26..36 => 14,
        _ => 15,
    };
    class + usize::from(head < dependent) * DISTANCES / 2
}

/// The columns from which a pair's score comes: a dependent's query, a head's key, and for both a
/// preference for each distance.
#[derive(Clone, Copy)]
pub(crate) struct PairColumns {
    pub start: usize,
    pub width: usize,
}

impl PairColumns {
    pub const fn query(self) -> Range<usize> {
        self.start..self.start + self.width
    }

    pub const fn key(self) -> Range<usize> {
        self.start + self.width..self.dependent_distances()
    }

    pub const fn dependent_distances(self) -> usize {
        self.start + 2 * self.width
    }

    pub const fn head_distances(self) -> usize {
        self.dependent_distances() + DISTANCES
    }

    pub const fn end(self) -> usize {
        self.head_distances() + DISTANCES
    }

    #[inline(always)]
    pub fn factor(self) -> f32 {
        (self.width as f32).sqrt().recip()
    }

    /// Scores each word of `sentence` as the head of `dependent`.
    #[inline(always)]
    pub fn score(self, words: &Matrix, dependent: usize, sentence: &Range<usize>, scores: &mut [f32]) {
        let below = words.row(dependent);
        for (score, head) in scores.iter_mut().zip(sentence.clone()) {
            let (above, class) = (words.row(head), distance_class(dependent, head));
            *score = self.factor() * dot(&below[self.query()], &above[self.key()])
                + below[self.dependent_distances() + class]
                + above[self.head_distances() + class];
        }
    }

    #[inline(always)]
    pub fn probabilities(self, words: &Matrix, dependent: usize, sentence: &Range<usize>, heads: &mut [f32]) {
        self.score(words, dependent, sentence, heads);
        softmax(heads);
    }
}

#[inline(always)]
pub(crate) fn label_inputs(words: &Matrix, dependent: usize, head: usize, inputs: &mut [f32]) {
    let below = &words.row(dependent)[LABEL_DEPENDENT..][..LABEL_SIDE];
    let above = &words.row(head)[LABEL_HEAD..][..LABEL_SIDE];
    let (sides, distances) = inputs.split_at_mut(LABEL_SIDE);
    for at in 0..LABEL_SUM {
        sides[at] = (below[at] + above[at]).max(0.0);
    }
    for at in LABEL_SUM..LABEL_SIDE {
        sides[at] = below[at] * above[at];
    }
    distances.fill(0.0);
    distances[distance_class(dependent, head)] = 1.0;
}

/// One way in which a likely dependency carries a message.
pub(crate) struct Route {
    pub sender: usize,
    pub receiver: usize,
    /// In the receiver's row; the sender has them after [`MESSAGES`].
    pub columns: Range<usize>,
}

impl Route {
    /// Down from the head, and up from the dependent, with left and right dependents kept apart.
    #[inline(always)]
    pub fn both(dependent: usize, head: usize) -> [Self; 2] {
        let (half, quarter) = (MESSAGE_WIDTH / 2, MESSAGE_WIDTH / 4);
        let side = half + usize::from(dependent > head) * quarter;
        [
            Self { sender: head, receiver: dependent, columns: 0..half },
            Self { sender: dependent, receiver: head, columns: side..side + quarter },
        ]
    }

    #[inline(always)]
    pub fn sent(&self) -> Range<usize> {
        MESSAGES + self.columns.start..MESSAGES + self.columns.end
    }

    #[inline(always)]
    pub fn deliver(&self, probability: f32, words: &Matrix, received: &mut Matrix) {
        let message = &words.row(self.sender)[self.sent()];
        add_scaled(&mut received.row_mut(self.receiver)[self.columns.clone()], probability, message);
    }
}
