//! Bilexical preferences (van Noord 2007): the pointwise mutual information of a head and a dependent in a
//! relation, over a parsed corpus.

use crate::Result;
use crate::base::store::{ANY_GRAMMAR, Format};
use crate::engine::grammar::{GOLDEN_RATIO, name_key};

const FORMAT: Format = Format { kind: *b"PREF", version: 1, name: "preferences" };
/// Strengths are stored in a byte, in these steps.
const STRENGTH_STEP: f32 = 1.0 / 16.0;

/// The rotations keep a pair apart from its mirror image. Stored files depend on them.
fn pair_key(head: u64, rel: u64, dependent: u64) -> u64 {
    (head.rotate_left(21) ^ rel).wrapping_mul(GOLDEN_RATIO).rotate_left(32) ^ dependent
}

#[derive(Default)]
pub(crate) struct Preferences {
    /// Sorted: 56 bits of a pair's key, and its strength in the lowest byte.
    entries: Vec<u64>,
}

impl Preferences {
    /// From the keys of a head, a relation and a dependent, each with its mutual information.
    pub fn new(pairs: impl Iterator<Item = ([u64; 3], f32)>) -> Self {
        let entry = |([head, rel, dependent], information): ([u64; 3], f32)| {
            let strength = (information / STRENGTH_STEP) as u8;
            (strength > 0).then(|| pair_key(head, rel, dependent) & !u64::from(u8::MAX) | u64::from(strength))
        };
        let mut entries: Vec<u64> = pairs.filter_map(entry).collect();
        entries.sort_unstable();
        Self { entries }
    }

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
        let key = pair_key(head, rel, dependent) >> u8::BITS;
        let found = self.entries.binary_search_by_key(&key, |entry| entry >> u8::BITS).ok()?;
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
