//! The table that a parser consults: for the hash of each step, the goals and contexts that it is allowed in.

use hashbrown::HashTable;
use serde::{Deserialize, Serialize};

use super::spline::Kind;
use crate::Result;
use crate::base::store::Format;

const FORMAT: Format = Format { kind: *b"SPLN", version: 1, name: "spline filter" };

/// Where counts and tables come from.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub(crate) struct Provenance {
    pub grammar: String,
    /// The sorted keys of the goals, lexical types and rules that the grammar had.
    pub names: Vec<u64>,
    /// The keys of its goals, in the order of their bits.
    pub goals: Vec<u64>,
    pub sentences: u64,
    pub words: u64,
}

/// A set of a table's goals. Those that are 32 apart share a bit.
pub(crate) type GoalBits = u32;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Entry {
    pub hash: u32,
    pub goals: GoalBits,
    /// A bit for each [`super::Context`].
    pub contexts: u64,
}

impl Entry {
    fn to_bytes(self) -> [u8; 16] {
        (u128::from(self.contexts) << 64 | u128::from(self.goals) << 32 | u128::from(self.hash)).to_le_bytes()
    }

    fn from_bytes(bytes: [u8; 16]) -> Self {
        let bits = u128::from_le_bytes(bytes);
        Self { hash: bits as u32, goals: (bits >> 32) as u32, contexts: (bits >> 64) as u64 }
    }
}

#[derive(Serialize, Deserialize)]
struct Stored<'a> {
    kind: Kind,
    threshold: u64,
    provenance: Provenance,
    /// In the order of their hashes.
    entries: &'a [u8],
}

/// A collision lets a step through, which costs time and never a parse.
pub(crate) struct Table {
    pub kind: Kind,
    /// The steps in it were seen more often than this.
    pub threshold: u64,
    pub fingerprint: u64,
    pub provenance: Provenance,
    entries: HashTable<Entry>,
}

pub(super) fn shorten(key: u64) -> u32 {
    (key >> 32) as u32
}

/// The high bits of a hash choose its place, so that entries in order fill the table in order.
fn place(hash: u32, shift: u32) -> u64 {
    u64::from(hash) << 57 | u64::from(hash) >> shift
}

impl Table {
    /// The entries must be in the order of their hashes, each hash once.
    pub(super) fn new(
        (kind, threshold): (Kind, u64),
        (fingerprint, provenance): (u64, Provenance),
        sorted: impl ExactSizeIterator<Item = Entry>,
    ) -> Self {
        let mut entries = HashTable::with_capacity(sorted.len());
        let shift = shift_for(&entries);
        for entry in sorted {
            entries.insert_unique(place(entry.hash, shift), entry, |entry| place(entry.hash, shift));
        }
        Self { kind, threshold, fingerprint, provenance, entries }
    }

    pub fn load(file: &str, bytes: &[u8]) -> Result<Self> {
        let (Stored { kind, threshold, provenance, entries }, fingerprint) = FORMAT.decode(file, bytes)?;
        let entries = entries.as_chunks().0.iter().copied().map(Entry::from_bytes);
        if !entries.clone().is_sorted_by(|a, b| a.hash < b.hash) {
            return Err(FORMAT.malformed(file));
        }
        Ok(Self::new((kind, threshold), (fingerprint, provenance), entries))
    }

    pub fn to_bytes(&self) -> Vec<u8> {
        let mut entries: Vec<Entry> = self.entries.iter().copied().collect();
        entries.sort_unstable_by_key(|entry| entry.hash);
        let entries: Vec<u8> = entries.into_iter().flat_map(Entry::to_bytes).collect();
        let (kind, threshold, provenance) = (self.kind, self.threshold, self.provenance.clone());
        FORMAT.encode(self.fingerprint, &Stored { kind, threshold, provenance, entries: &entries })
    }

    pub fn entries(&self) -> usize {
        self.entries.len()
    }

    #[inline]
    pub(super) fn get(&self, key: u64) -> Option<&Entry> {
        let hash = shorten(key);
        self.entries.find(place(hash, shift_for(&self.entries)), |entry| entry.hash == hash)
    }
}

#[inline]
fn shift_for(entries: &HashTable<Entry>) -> u32 {
    (entries.capacity() as u32).leading_zeros()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_table_has_its_entries_and_no_others_also_where_they_crowd() {
        let crowded = (0..40).map(|low| 0x1234_0000 + 2 * low);
        let hashes = [0, 0x77_ffff].into_iter().chain(crowded).chain([0xffff_fffe]);
        let entries: Vec<Entry> =
            hashes.map(|hash| Entry { hash, goals: !hash, contexts: 5 << 60 }).collect();
        let table = Table::new((Kind::Prefix, 0), Default::default(), entries.iter().copied());
        let table = Table::load("f", &table.to_bytes()).unwrap();
        let get = |hash: u32| table.get(u64::from(hash) << 32);
        assert!(entries.iter().all(|entry| get(entry.hash) == Some(entry) && get(entry.hash ^ 1).is_none()));
    }
}
