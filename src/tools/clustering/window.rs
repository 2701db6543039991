//! The clusters that are open for merging, with what each merger would lose of the mutual information.
//!
//! With `f(n) = n ln n`, the mutual information of a table of counts is, up to constants, the sum of `f` over its
//! cells less that over its row and column totals. So joining two counts gains `g(x, y) = f(x + y) - f(x) - f(y)`,
//! and merging two clusters loses `g` of their totals less `g` of their cells in each context.
//!
//! `g` is zero if either count is. A step therefore costs the number of clusters times the contexts of one word,
//! which are few for most words, where the usual algorithm costs the square of the number of clusters.

use std::sync::LazyLock;

/// A row and a column of the table.
pub(super) type Slot = usize;

/// All words that have not come in. Each word is split off from it.
pub(super) const OUTSIDE: Slot = 0;
/// The slots below this one are contexts only, and are never merged.
pub(super) const FIRST_CLUSTER: Slot = 2;
const TABULATED_COUNTS: usize = 1 << 18;

/// For the first and for the second place in a pair, how often a word has each slot in the other place.
pub(super) type Profile = [Vec<u64>; 2];

static N_LOG_N: LazyLock<Vec<f64>> = LazyLock::new(|| (0..TABULATED_COUNTS as u64).map(n_log_n).collect());

fn n_log_n(count: u64) -> f64 {
    count as f64 * (count.max(1) as f64).ln()
}

#[derive(Clone, Copy)]
struct Entropy(&'static [f64]);

impl Entropy {
    fn f(self, count: u64) -> f64 {
        self.0.get(count as usize).copied().unwrap_or_else(|| n_log_n(count))
    }

    fn g(self, left: u64, right: u64) -> f64 {
        self.f(left + right) - self.f(left) - self.f(right)
    }
}

pub(super) struct Window {
    entropy: Entropy,
    /// `counts[0][a][b]` is the number of pairs `a b`. `counts[1]` is the transpose, so that columns are slices too.
    counts: [Vec<Vec<u64>>; 2],
    totals: Vec<[u64; 2]>,
    is_cluster: Vec<bool>,
    /// `losses[a][b]`, for `b < a`. It is infinite unless both are clusters.
    losses: Vec<Vec<f64>>,
    /// No loss in a row is below its bound.
    bounds: Vec<f64>,
}

impl Window {
    /// A window in which all `pairs` are still outside.
    pub fn new(slots: usize, pairs: u64) -> Self {
        let mut table = vec![vec![0; slots]; slots];
        table[OUTSIDE][OUTSIDE] = pairs;
        Self {
            entropy: Entropy(&N_LOG_N),
            counts: [table.clone(), table],
            totals: vec![[0; 2]; slots],
            is_cluster: vec![false; slots],
            losses: (0..slots).map(|slot| vec![f64::INFINITY; slot]).collect(),
            bounds: vec![f64::INFINITY; slots],
        }
    }

    /// Puts a word in an empty slot. Its profile has its pairs with itself under that slot.
    pub fn enter(&mut self, slot: Slot, profile: &Profile) {
        for (side, contexts) in profile.iter().enumerate() {
            self.totals[slot][side] = contexts.iter().sum();
            // A pair of the word with itself is on both sides, and moves once.
            for (context, count) in present(contexts).filter(|&(context, _)| (side, context) != (1, slot)) {
                let former = if context == slot { OUTSIDE } else { context };
                self.counts[side][OUTSIDE][former] -= count;
                self.counts[1 - side][former][OUTSIDE] -= count;
                self.counts[side][slot][context] += count;
                self.counts[1 - side][context][slot] += count;
            }
        }
        for side in 0..2 {
            let columns = [OUTSIDE, slot].map(|context| self.counts[side][context].clone());
            self.change_contexts(&columns, 1.0);
        }
        if slot >= FIRST_CLUSTER {
            self.is_cluster[slot] = true;
            let mut row = vec![0.0; self.bounds.len()];
            self.add_contexts_of(slot, None, &mut row);
            self.set_row(slot, &row);
        }
    }

    /// The two clusters whose merger loses least. There must be two.
    pub fn best_merger(&mut self) -> [Slot; 2] {
        loop {
            let (slot, bound) = least(&self.bounds);
            let (other, loss) = least(&self.losses[slot]);
            if loss <= bound {
                return [other, slot];
            }
            self.bounds[slot] = loss;
        }
    }

    /// Gives the slot that holds the merged cluster, and the one that is now empty.
    pub fn merge(&mut self, [first, second]: [Slot; 2]) -> [Slot; 2] {
        let size = |slot: Slot| self.totals[slot][0] + self.totals[slot][1];
        let [kept, gone] = if size(first) >= size(second) { [first, second] } else { [second, first] };
        let slots = self.bounds.len();
        self.is_cluster[gone] = false;
        self.set_row(gone, &vec![f64::INFINITY; slots]);
        let context_part = |other| self.loss(kept, other) - self.own_part(kept, other);
        let mut row: Vec<f64> = (0..slots).map(context_part).collect();
        self.add_contexts_of(gone, Some(kept), &mut row);
        // The rows are merged now. What follows does the same for the two columns.
        for (side, table) in self.counts.iter_mut().enumerate() {
            table.iter_mut().for_each(|counts| counts[kept] += std::mem::take(&mut counts[gone]));
            self.totals[kept][side] += std::mem::take(&mut self.totals[gone][side]);
        }
        let columns = [0, 1].map(|side| [kept, gone].map(|context| self.counts[side][context].clone()));
        for table in &mut self.counts {
            let counts = std::mem::replace(&mut table[gone], vec![0; slots]);
            present(&counts).for_each(|(context, count)| table[kept][context] += count);
        }
        self.set_row(kept, &row);
        columns.iter().for_each(|columns| self.change_contexts(columns, -1.0));
        [kept, gone]
    }

    fn loss(&self, first: Slot, second: Slot) -> f64 {
        self.losses[first.max(second)].get(first.min(second)).copied().unwrap_or(f64::INFINITY)
    }

    /// The part of a loss that depends on the two clusters alone: their totals, and their pairs with each other. Those
    /// four cells become one, where the sum over contexts has joined them two by two.
    fn own_part(&self, first: Slot, second: Slot) -> f64 {
        let (entropy, [forward, backward]) = (self.entropy, &self.counts);
        let totals = |side: usize| entropy.g(self.totals[first][side], self.totals[second][side]);
        let [from_first, from_second] = [forward[first][first], backward[first][second]];
        let [to_second, within_second] = [forward[first][second], forward[second][second]];
        totals(0) + totals(1) + entropy.g(from_first, from_second) + entropy.g(to_second, within_second)
            - entropy.g(from_first + to_second, from_second + within_second)
    }

    /// Takes off each loss in `row` what the contexts of `added` have in common with that cluster, on top of what
    /// those of `base` had.
    fn add_contexts_of(&self, added: Slot, base: Option<Slot>, row: &mut [f64]) {
        let entropy = self.entropy;
        for side in 0..2 {
            for (context, count) in present(&self.counts[side][added]) {
                let before = base.map_or(0, |base| self.counts[side][base][context]);
                let own = entropy.f(before + count) - entropy.f(before);
                for (loss, &other) in row.iter_mut().zip(&self.counts[1 - side][context]) {
                    *loss -= entropy.f(before + count + other) - entropy.f(before + other) - own;
                }
            }
        }
    }

    /// Stores the losses of a slot, given their parts that come from contexts.
    fn set_row(&mut self, slot: Slot, row: &[f64]) {
        for (other, context_part) in row.iter().enumerate().filter(|&(other, _)| other != slot) {
            let can_merge = self.is_cluster[slot] && self.is_cluster[other];
            let loss = if can_merge { context_part + self.own_part(slot, other) } else { f64::INFINITY };
            let (high, low) = (slot.max(other), slot.min(other));
            self.losses[high][low] = loss;
            self.bounds[high] = self.bounds[high].min(loss);
        }
    }

    /// Updates all losses for two contexts that were one (`sign` is 1) or have become one (-1). Only clusters that
    /// occur in the second, which should be the rarer, change anything.
    fn change_contexts(&mut self, [common, rare]: &[Vec<u64>; 2], sign: f64) {
        let entropy = self.entropy;
        let occurs = |&slot: &Slot| self.is_cluster[slot] && common[slot] + rare[slot] > 0;
        let (changed, unchanged): (Vec<Slot>, Vec<Slot>) =
            (0..common.len()).filter(occurs).partition(|&slot| rare[slot] > 0);
        let mut change = |first: Slot, second: Slot, gain: f64| {
            let (high, low) = (first.max(second), first.min(second));
            let loss = &mut self.losses[high][low];
            *loss += sign * gain;
            if *loss < self.bounds[high] {
                self.bounds[high] = *loss;
            }
        };
        for (done, &slot) in changed.iter().enumerate() {
            let (apart, joined) = (common[slot], common[slot] + rare[slot]);
            let own = entropy.f(joined) - entropy.f(apart);
            for &other in &unchanged {
                change(
                    slot,
                    other,
                    entropy.f(joined + common[other]) - entropy.f(apart + common[other]) - own,
                );
            }
            for &other in &changed[..done] {
                let before = entropy.g(apart, common[other]) + entropy.g(rare[slot], rare[other]);
                change(slot, other, entropy.g(joined, common[other] + rare[other]) - before);
            }
        }
    }
}

/// The counts that are not zero, with their slots.
fn present(counts: &[u64]) -> impl Iterator<Item = (Slot, u64)> {
    counts.iter().copied().enumerate().filter(|&(_, count)| count > 0)
}

/// The first of the lowest values, with its place.
fn least(values: &[f64]) -> (usize, f64) {
    let lower = |best: (usize, f64), next: (usize, f64)| if next.1 < best.1 { next } else { best };
    values.iter().copied().enumerate().fold((0, f64::INFINITY), lower)
}

#[cfg(test)]
mod tests {
    use xxhash_rust::xxh3::xxh3_64;

    use super::*;

    const WORDS: usize = 14;
    const SLOTS: usize = 8;

    /// Half of the pairs do not occur, and some are too frequent for the table of logarithms.
    fn count(first: usize, second: usize) -> u64 {
        let random = xxh3_64(&[first as u8, second as u8]);
        [0, 0, 0, 1, random % 50, random % 400_000][(random >> 32) as usize % 6]
    }

    /// The mutual information times the number of pairs, from its definition.
    fn information(slots: &[Slot]) -> f64 {
        let mut table = [[0.0; SLOTS]; SLOTS];
        for (first, second) in (0..WORDS * WORDS).map(|cell| (cell / WORDS, cell % WORDS)) {
            table[slots[first]][slots[second]] += count(first, second) as f64;
        }
        let total: f64 = table.iter().flatten().sum();
        let term = |(row, column): (usize, usize)| {
            let expected =
                table[row].iter().sum::<f64>() * table.iter().map(|it| it[column]).sum::<f64>() / total;
            if table[row][column] > 0.0 {
                table[row][column] * (table[row][column] / expected).ln()
            } else {
                0.0
            }
        };
        (0..SLOTS * SLOTS).map(|cell| term((cell / SLOTS, cell % SLOTS))).sum()
    }

    fn merged(slots: &[Slot], [kept, gone]: [Slot; 2]) -> Vec<Slot> {
        slots.iter().map(|&slot| if slot == gone { kept } else { slot }).collect()
    }

    #[test]
    fn every_loss_is_the_drop_in_mutual_information_and_the_least_is_chosen() {
        let total = (0..WORDS * WORDS).map(|cell| count(cell / WORDS, cell % WORDS)).sum();
        let (mut window, mut slots) = (Window::new(SLOTS, total), vec![OUTSIDE; WORDS]);
        let mut free: Vec<Slot> = (1..SLOTS).rev().collect();
        for word in 0..WORDS - 1 {
            slots[word] = free.pop().unwrap();
            let mut profile = [vec![0; SLOTS], vec![0; SLOTS]];
            for (other, &slot) in slots.iter().enumerate() {
                profile[0][slot] += count(word, other);
                profile[1][slot] += count(other, word);
            }
            window.enter(slots[word], &profile);
            if !free.is_empty() {
                continue;
            }
            let (best, drop) =
                (window.best_merger(), |pair| information(&slots) - information(&merged(&slots, pair)));
            for pair in
                (FIRST_CLUSTER..SLOTS).flat_map(|high| (FIRST_CLUSTER..high).map(move |low| [low, high]))
            {
                assert!((window.loss(pair[0], pair[1]) - drop(pair)).abs() < 1e-4, "word {word}, {pair:?}");
                assert!(drop(best) < drop(pair) + 1e-4);
            }
            let pair = window.merge(best);
            slots = merged(&slots, pair);
            free.push(pair[1]);
        }
    }
}
