//! Bilexical preferences (van Noord 2007): the pointwise mutual information of a head and a dependent in a
//! relation, over a parsed corpus.

use hashbrown::{HashMap, HashSet};

use crate::Result;
use crate::base::store::{ANY_GRAMMAR, Format};
use crate::base::tree::{NodeId, Tree};
use crate::engine::grammar::name_key;

const FORMAT: Format = Format { kind: *b"PREF", version: 1, name: "preferences" };
const COUNTS: Format = Format { kind: *b"PCNT", version: 1, name: "preference counts" };
/// Strengths are stored in a byte, in these steps.
const STRENGTH_STEP: f32 = 1.0 / 16.0;

fn pair_key(head: u64, rel: u64, dependent: u64) -> u64 {
    (head.rotate_left(21) ^ rel).wrapping_mul(0x9e37_79b9_7f4a_7c15).rotate_left(32) ^ dependent
}

#[derive(Default)]
pub(crate) struct Preferences {
    /// Sorted: 56 bits of a pair's key, and its strength in the lowest byte.
    entries: Vec<u64>,
}

impl Preferences {
    pub fn word_key(lemma: &str) -> u64 {
        // The network's quick lemmas and the final ones differ mostly in where compounds are split.
        name_key(&lemma.to_lowercase().replace('_', ""))
    }

    pub fn len(&self) -> usize {
        self.entries.len()
    }

    pub fn is_empty(&self) -> bool {
        self.entries.is_empty()
    }

    pub fn strength(&self, head: u64, rel: u64, dependent: u64) -> Option<f32> {
        let key = pair_key(head, rel, dependent) >> 8;
        let found = self.entries.binary_search_by_key(&key, |entry| entry >> 8).ok()?;
        Some(f32::from(self.entries[found] as u8) * STRENGTH_STEP)
    }

    pub fn load(file: &str, bytes: &[u8]) -> Result<Self> {
        let entries = FORMAT.open(file, bytes)?.payload.as_chunks().0;
        Ok(Self { entries: entries.iter().map(|&entry| u64::from_le_bytes(entry)).collect() })
    }

    pub fn to_bytes(&self) -> Vec<u8> {
        FORMAT.seal(
            ANY_GRAMMAR,
            &self.entries.iter().flat_map(|entry| entry.to_le_bytes()).collect::<Vec<u8>>(),
        )
    }
}

#[derive(Default)]
pub(crate) struct PreferenceCounts {
    /// By head, relation and dependent.
    pairs: HashMap<[u64; 3], u32>,
    seen_sentences: HashSet<u64>,
}

impl PreferenceCounts {
    /// Counts a tree's dependencies, unless its sentence was counted before.
    pub fn add(&mut self, tree: &Tree) {
        if !self.seen_sentences.insert(name_key(&tree.forms().collect::<Vec<_>>().join(" "))) {
            return;
        }
        let antecedents = antecedents(tree);
        let lemma = |word: usize| Preferences::word_key(&tree.words[word].lemma);
        for (id, node) in tree.nodes.iter().enumerate() {
            let Some(head_daughter) = tree.head_daughter(id).filter(|head| head.rel == "hd") else {
                continue;
            };
            let Some(head) = tree.head_word(head_daughter.node) else { continue };
            for daughter in node.daughters.iter().filter(|daughter| daughter.rel != "hd") {
                // "wijn en bier drinken" and "wijn die hij drinkt" both count for drinking wine.
                let conjuncts = tree.nodes[daughter.node]
                    .daughters
                    .iter()
                    .filter(|part| part.rel == "cnj")
                    .map(|part| part.node);
                let stand_ins =
                    conjuncts.chain(antecedents.get(&daughter.node).copied()).chain([daughter.node]);
                for dependent in stand_ins.filter_map(|node| tree.head_word(node)) {
                    *self
                        .pairs
                        .entry([lemma(head), name_key(&daughter.rel), lemma(dependent)])
                        .or_default() += 1;
                }
            }
        }
    }

    pub fn to_bytes(&self) -> Vec<u8> {
        COUNTS.encode(ANY_GRAMMAR, &self.pairs.iter().collect::<Vec<_>>())
    }

    /// Adds the counts that [`PreferenceCounts::to_bytes`] gave.
    pub fn merge(&mut self, file: &str, bytes: &[u8]) -> Result<()> {
        let (pairs, _): (Vec<([u64; 3], u32)>, _) = COUNTS.decode(file, bytes)?;
        pairs.into_iter().for_each(|(pair, count)| *self.pairs.entry(pair).or_default() += count);
        Ok(())
    }

    /// The pairs that occur at least `threshold` times, and more often than chance.
    pub fn preferences(&self, threshold: u32) -> Preferences {
        let (mut governors, mut dependents) = (HashMap::<_, f64>::new(), HashMap::<_, f64>::new());
        let mut total = 0.0;
        for (&[head, rel, dependent], &count) in &self.pairs {
            *governors.entry((head, rel)).or_default() += f64::from(count);
            *dependents.entry(dependent).or_default() += f64::from(count);
            total += f64::from(count);
        }
        let frequent = self.pairs.iter().filter(|&(_, &count)| count >= threshold);
        let entry = |(&[head, rel, dependent], &count): (&[u64; 3], &u32)| {
            let information =
                (f64::from(count) * total / (governors[&(head, rel)] * dependents[&dependent])).ln();
            let strength = (information as f32 / STRENGTH_STEP) as u8;
            (strength > 0).then(|| pair_key(head, rel, dependent) & !0xff | u64::from(strength))
        };
        let mut entries: Vec<u64> = frequent.filter_map(entry).collect();
        entries.sort_unstable();
        Preferences { entries }
    }
}

/// For each relative pronoun, the phrase that its clause modifies.
fn antecedents(tree: &Tree) -> HashMap<NodeId, NodeId> {
    let mut antecedents = HashMap::new();
    for (id, node) in tree.nodes.iter().enumerate().filter(|(_, node)| node.cat == "np") {
        let pronouns = node.daughters.iter().filter_map(|daughter| tree.nodes[daughter.node].daughter("rhd"));
        antecedents.extend(
            pronouns.filter(|&pronoun| tree.nodes[pronoun].word.is_some()).map(|pronoun| (pronoun, id)),
        );
    }
    antecedents
}
