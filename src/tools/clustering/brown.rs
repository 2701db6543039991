//! The order of Brown's algorithm: words come in by frequency, and the last clusters are merged into a tree.

use std::cmp::Reverse;

use super::contexts::{BOUNDARY, PairCounts, WordId};
use super::paths::Entry;
use super::window::{FIRST_CLUSTER, OUTSIDE, Slot, Window};

const BOUNDARY_SLOT: Slot = FIRST_CLUSTER - 1;

struct Clustering {
    window: Window,
    /// For each word and each of its two places in a pair, the words in the other place with their counts.
    partners: Vec<[Vec<(WordId, u64)>; 2]>,
    slots: Vec<Slot>,
    members: Vec<Vec<WordId>>,
}

/// The words that occur at least `least_count` times, in at most `clusters` clusters. They are sorted by their
/// paths, and then by frequency. Rarer words serve as one context.
pub(crate) fn cluster(
    PairCounts { words, pairs, .. }: PairCounts,
    clusters: usize,
    least_count: u64,
) -> Vec<Entry> {
    let is_frequent = |&id: &WordId| id != BOUNDARY && words[id as usize].1 >= least_count;
    let mut order: Vec<WordId> = (0..words.len() as WordId).filter(is_frequent).collect();
    order.sort_by_key(|&id| (Reverse(words[id as usize].1), &words[id as usize].0));
    let clusters = clusters.min(order.len());
    let slots = FIRST_CLUSTER + clusters + 1;
    let mut clustering = Clustering {
        window: Window::new(slots, pairs.values().sum()),
        partners: vec![Default::default(); words.len()],
        slots: vec![OUTSIDE; words.len()],
        members: vec![Vec::new(); slots],
    };
    for ([first, second], count) in pairs {
        clustering.partners[first as usize][0].push((second, count));
        clustering.partners[second as usize][1].push((first, count));
    }
    clustering.enter(BOUNDARY, BOUNDARY_SLOT);
    let mut free: Vec<Slot> = (FIRST_CLUSTER..slots).rev().collect();
    for &word in &order {
        let slot = free.pop().expect("a merger has emptied a slot");
        clustering.enter(word, slot);
        if free.is_empty() {
            free.push(clustering.merge());
        }
    }
    let paths = paths(&mut clustering.window, slots, clusters);
    let entry = |&id: &WordId| {
        let (word, count) = words[id as usize].clone();
        Entry { path: paths[clustering.slots[id as usize]].clone(), word, count }
    };
    let mut entries: Vec<Entry> = order.iter().map(entry).collect();
    entries.sort_by(|left, right| left.path.cmp(&right.path));
    entries
}

impl Clustering {
    fn enter(&mut self, word: WordId, slot: Slot) {
        self.slots[word as usize] = slot;
        self.members[slot].push(word);
        let profile = std::mem::take(&mut self.partners[word as usize]).map(|partners| {
            let mut counts = vec![0; self.members.len()];
            partners.into_iter().for_each(|(partner, count)| counts[self.slots[partner as usize]] += count);
            counts
        });
        self.window.enter(slot, &profile);
    }

    /// Gives the slot that becomes empty.
    fn merge(&mut self) -> Slot {
        let best = self.window.best_merger();
        let [kept, gone] = self.window.merge(best);
        for word in std::mem::take(&mut self.members[gone]) {
            self.slots[word as usize] = kept;
            self.members[kept].push(word);
        }
        gone
    }
}

/// Merges all clusters, and gives each slot its path from the root. The more frequent branch is `0`.
fn paths(window: &mut Window, slots: usize, clusters: usize) -> Vec<String> {
    let merge_best = |_| {
        let best = window.best_merger();
        window.merge(best)
    };
    let mergers: Vec<[Slot; 2]> = (1..clusters).map(merge_best).collect();
    // A single cluster still needs a name.
    let mut paths = vec![String::from(if mergers.is_empty() { "0" } else { "" }); slots];
    for [kept, gone] in mergers.into_iter().rev() {
        paths[gone] = format!("{}1", paths[kept]);
        paths[kept].push('0');
    }
    paths
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::base::sentence::Sentence;
    use crate::parser::Parse;
    use crate::tools::clustering::Context;

    fn clusters(count: usize, least_count: u64) -> Vec<String> {
        let mut counts = PairCounts::default();
        for line in [
            "de kat slaapt",
            "een hond eet",
            "de hond slaapt",
            "een kat eet",
            "de kat eet",
            "een muis slaapt",
        ] {
            let words: Vec<String> = line.split(' ').map(String::from).collect();
            counts.add(
                &words,
                &Context::Bigrams.links(&Parse::refused(&Sentence::from_tokens("", &words)).tree),
            );
        }
        let entries = cluster(counts, count, least_count);
        for (left, right) in entries.iter().zip(entries.iter().skip(1)) {
            assert!(
                !left.path.is_empty() && (left.path == right.path || !right.path.starts_with(&left.path))
            );
        }
        let words = |cluster: &[Entry]| cluster.iter().map(|it| &*it.word).collect::<Vec<_>>().join(" ");
        let mut clusters: Vec<String> =
            entries.chunk_by(|left, right| left.path == right.path).map(words).collect();
        clusters.sort();
        clusters
    }

    #[test]
    fn words_with_the_same_contexts_share_a_cluster() {
        assert_eq!(clusters(3, 1), ["de een", "eet slaapt", "kat hond muis"]);
        assert_eq!(clusters(3, 2), ["de een", "eet slaapt", "kat hond"]);
    }

    #[test]
    fn any_number_of_clusters_and_words_will_do() {
        assert_eq!(
            [clusters(1, 1), clusters(7, 1), clusters(100, 1), clusters(3, 9)].map(|it| it.len()),
            [1, 7, 7, 0]
        );
    }
}
