//! The table that a parser consults: hashes only.

use serde::{Deserialize, Serialize};

use super::spline::{Keys, Kind, StepName};
use crate::grammar::{GoalId, Grammar};
use crate::store::Format;
use crate::{Error, Result};

const FORMAT: Format = Format { kind: *b"SPLN", version: 1, name: "spline filter" };

/// Where counts and tables come from.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub(crate) struct Provenance {
    pub grammar: String,
    /// The sorted keys of the goals, lexical types and rules that the grammar had.
    pub names: Vec<u64>,
    pub sentences: u64,
    pub words: u64,
}

#[derive(Serialize, Deserialize)]
struct Stored<'a> {
    kind: Kind,
    threshold: u64,
    provenance: Provenance,
    /// The sorted 32-bit hashes, little-endian.
    hashes: &'a [u8],
}

/// A set of step hashes. A collision lets a step through, which costs time and never a parse.
pub(crate) struct Table {
    pub kind: Kind,
    /// The steps in it were seen more often than this.
    pub threshold: u64,
    pub fingerprint: u64,
    pub provenance: Provenance,
    hashes: Vec<u32>,
    /// For each value of a hash's high bits, the low bits of the first such hashes. One comparison then
    /// answers nearly every question, without a branch on the way.
    buckets: Vec<Bucket>,
    shift: u32,
}

type Bucket = [u16; 8];

/// Fills the rest of a bucket.
const PADDING: u16 = u16::MAX;

fn shorten(key: u64) -> u32 {
    (key >> 32) as u32
}

impl Table {
    pub(super) fn new(
        kind: Kind,
        threshold: u64,
        fingerprint: u64,
        provenance: Provenance,
        keys: impl Iterator<Item = u64>,
    ) -> Self {
        let mut hashes: Vec<u32> = keys.map(shorten).collect();
        hashes.sort_unstable();
        hashes.dedup();
        Self::indexed(kind, threshold, fingerprint, provenance, hashes)
    }

    fn indexed(
        kind: Kind,
        threshold: u64,
        fingerprint: u64,
        provenance: Provenance,
        hashes: Vec<u32>,
    ) -> Self {
        let bits = (hashes.len().max(2).ilog2() - 1).max(u16::BITS);
        let shift = u32::BITS - bits;
        let mut buckets: Vec<Bucket> = vec![[PADDING; 8]; 1 << bits];
        for group in hashes.chunk_by(|a, b| a >> shift == b >> shift) {
            let bucket = &mut buckets[(group[0] >> shift) as usize];
            bucket.iter_mut().zip(group).for_each(|(place, &hash)| *place = hash as u16);
        }
        Self { kind, threshold, fingerprint, provenance, hashes, buckets, shift }
    }

    pub fn load(file: &str, bytes: &[u8]) -> Result<Self> {
        let (Stored { kind, threshold, provenance, hashes }, fingerprint) = FORMAT.decode(file, bytes)?;
        let hashes: Vec<u32> = hashes.as_chunks().0.iter().map(|&bytes| u32::from_le_bytes(bytes)).collect();
        if !hashes.is_sorted() {
            return Err(FORMAT.malformed(file));
        }
        Ok(Self::indexed(kind, threshold, fingerprint, provenance, hashes))
    }

    pub fn to_bytes(&self) -> Vec<u8> {
        let hashes: Vec<u8> = self.hashes.iter().flat_map(|hash| hash.to_le_bytes()).collect();
        let stored = Stored {
            kind: self.kind,
            threshold: self.threshold,
            provenance: self.provenance.clone(),
            hashes: &hashes,
        };
        FORMAT.encode(self.fingerprint, &stored)
    }

    pub fn entries(&self) -> usize {
        self.hashes.len()
    }

    #[inline]
    fn contains(&self, key: u64) -> bool {
        let hash = shorten(key);
        let bucket = &self.buckets[(hash >> self.shift) as usize];
        // A full bucket may have left hashes out.
        if bucket[6] != PADDING || hash as u16 == PADDING {
            return self.hashes.binary_search(&hash).is_ok();
        }
        bucket.iter().fold(false, |found, &low| found | (low == hash as u16))
    }
}

/// How far a spline has come.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct State {
    pub goal: GoalId,
    /// `None` once the spline has used something that is newer than the table, which cannot judge it.
    history: Option<u64>,
}

/// A table, tied to the grammar that it is used with.
pub(crate) struct Filter {
    table: Table,
    keys: Keys,
    /// The sorted keys of the goals, lexical types and rules that are newer than the table.
    newer: Vec<u64>,
}

impl Filter {
    pub fn new(file: &str, table: Table, grammar: &Grammar) -> Result<Self> {
        if table.provenance.grammar != grammar.name {
            let (theirs, ours, kind) = (&table.provenance.grammar, &grammar.name, table.kind.name());
            let remedy = format!("ontleed filter train CORPUS --grammar DIR --kind {kind} -o FILE");
            return Err(Error::format(
                file,
                format!("this filter is for grammar `{theirs}`, not `{ours}`; learn one with `{remedy}`"),
            ));
        }
        let keys = Keys::of(grammar);
        let mut newer = keys.all();
        newer.retain(|key| table.provenance.names.binary_search(key).is_err());
        Ok(Self { table, keys, newer })
    }

    #[inline]
    fn is_newer(&self, key: u64) -> bool {
        !self.newer.is_empty() && self.newer.binary_search(&key).is_ok()
    }

    pub fn start(&self, goal: GoalId) -> State {
        State { goal, history: (!self.is_newer(self.keys.goals[usize::from(goal)])).then_some(0) }
    }

    /// The state after a step, or `None` if the step is refused.
    #[inline]
    pub fn advance(&self, State { goal, history }: State, step: StepName) -> Option<State> {
        let name = match step {
            StepName::Word { lexical_type, .. } => self.keys.lexical_types[usize::from(lexical_type)],
            _ => step.key(&self.keys),
        };
        let Some(history) = history.filter(|_| !self.is_newer(name)) else {
            return Some(State { goal, history: None });
        };
        let (key, history) =
            self.table.kind.roll(self.keys.goals[usize::from(goal)], history, step.key(&self.keys));
        self.table.contains(key).then_some(State { goal, history: Some(history) })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_table_has_its_keys_and_no_others_also_where_buckets_overflow() {
        let key = |hash: u64| hash << 32;
        let crowded = (0..20).map(|low| 0x1234_0000 + 2 * low);
        let hashes: Vec<u64> = crowded.chain([0, 0x77_ffff, 0xffff_fffe]).collect();
        let table = Table::new(Kind::Prefix, 0, 0, Provenance::default(), hashes.iter().copied().map(key));
        let table = Table::load("f", &table.to_bytes()).unwrap();
        assert!(hashes.iter().all(|&hash| table.contains(key(hash)) && !table.contains(key(hash ^ 1))));
    }
}
