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
    /// For each value of a hash's high bits, where those hashes start.
    buckets: Vec<u32>,
    shift: u32,
}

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
        let bits = hashes.len().max(2).ilog2();
        let shift = u32::BITS - bits;
        let mut buckets = vec![0; (1 << bits) + 1];
        hashes.iter().for_each(|hash| buckets[(hash >> shift) as usize + 1] += 1);
        (1..buckets.len()).for_each(|bucket| buckets[bucket] += buckets[bucket - 1]);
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
        let bucket = (hash >> self.shift) as usize;
        self.hashes[self.buckets[bucket] as usize..self.buckets[bucket + 1] as usize].contains(&hash)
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

    fn is_newer(&self, key: u64) -> bool {
        self.newer.binary_search(&key).is_ok()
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
