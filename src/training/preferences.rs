//! Counting the pairs of a head and a dependent in parsed text, for the bilexical preferences.

use hashbrown::{HashMap, HashSet};

use crate::Result;
use crate::base::store::{ANY_GRAMMAR, Format};
use crate::base::tree::{NodeId, Tree};
use crate::engine::grammar::name_key;
use crate::engine::recovery::Preferences;

const COUNTS: Format = Format { kind: *b"PCNT", version: 1, name: "preference counts" };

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
        Preferences::new(frequent.map(|(&pair @ [head, rel, dependent], &count)| {
            let by_chance = governors[&(head, rel)] * dependents[&dependent];
            (pair, (f64::from(count) * total / by_chance).ln() as f32)
        }))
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
