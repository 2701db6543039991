//! How often each step occurs in best parses. One set of counts yields tables of every kind and threshold.

use hashbrown::HashMap;
use serde::{Deserialize, Serialize};

use super::spline::{Keys, Kind, Spline};
use super::table::{Provenance, Table};
use crate::grammar::Grammar;
use crate::store::Format;
use crate::{Error, Result};

const FORMAT: Format = Format { kind: *b"SCNT", version: 1, name: "spline counts" };

#[derive(Serialize, Deserialize)]
struct Stored {
    provenance: Provenance,
    /// For each kind, its keys in order, with their counts.
    counts: [Vec<(u64, u64)>; 4],
}

#[derive(Clone, Default)]
pub(crate) struct Counts {
    pub fingerprint: u64,
    pub provenance: Provenance,
    counts: [HashMap<u64, u64>; 4],
}

impl Counts {
    pub fn new(grammar: &Grammar) -> Self {
        let provenance = Provenance {
            grammar: grammar.name.clone(),
            names: Keys::of(grammar).all(),
            sentences: 0,
            words: 0,
        };
        Self { fingerprint: grammar.fingerprint, provenance, counts: Default::default() }
    }

    /// Counts the splines of one sentence of `words` tokens.
    pub fn add(&mut self, grammar: &Grammar, splines: &[Spline], words: usize) {
        self.provenance.sentences += 1;
        self.provenance.words += words as u64;
        let keys = Keys::of(grammar);
        for (kind, counts) in Kind::ALL.into_iter().zip(&mut self.counts) {
            for key in splines.iter().flat_map(|spline| spline.keys(kind, &keys)) {
                *counts.entry(key).or_default() += 1;
            }
        }
    }

    /// Adds the counts of `other`, which `file` names. Both must come from the same version of a grammar.
    pub fn merge(&mut self, file: &str, other: &Self) -> Result<()> {
        if self.provenance.grammar.is_empty() {
            self.clone_from(other);
        } else if other.fingerprint == self.fingerprint {
            self.provenance.sentences = self.provenance.sentences.saturating_add(other.provenance.sentences);
            self.provenance.words = self.provenance.words.saturating_add(other.provenance.words);
            for (ours, theirs) in self.counts.iter_mut().zip(&other.counts) {
                for (&key, &more) in theirs {
                    let count = ours.entry(key).or_default();
                    *count = count.saturating_add(more);
                }
            }
        } else if !other.provenance.grammar.is_empty() {
            return Err(Error::format(
                file,
                "these counts come from another grammar, or another version of it",
            ));
        }
        Ok(())
    }

    /// The table of the steps that were seen more than `threshold` times.
    pub fn table(&self, kind: Kind, threshold: u64) -> Table {
        let frequent = self.counts[kind as usize].iter().filter(|&(_, &count)| count > threshold);
        Table::new(kind, threshold, self.fingerprint, self.provenance.clone(), frequent.map(|(&key, _)| key))
    }

    pub fn entries(&self, kind: Kind) -> usize {
        self.counts[kind as usize].len()
    }

    pub fn is_counts_file(bytes: &[u8]) -> bool {
        bytes.get(8..12) == Some(&FORMAT.kind)
    }

    pub fn load(file: &str, bytes: &[u8]) -> Result<Self> {
        let (Stored { provenance, counts }, fingerprint) = FORMAT.decode(file, bytes)?;
        Ok(Self { fingerprint, provenance, counts: counts.map(HashMap::from_iter) })
    }

    pub fn to_bytes(&self) -> Vec<u8> {
        let counts = self.counts.each_ref().map(|counts| {
            let mut sorted: Vec<(u64, u64)> = counts.iter().map(|(&key, &count)| (key, count)).collect();
            sorted.sort_unstable();
            sorted
        });
        FORMAT.encode(self.fingerprint, &Stored { provenance: self.provenance.clone(), counts })
    }
}
