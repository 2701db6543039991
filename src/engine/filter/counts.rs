//! How often each step occurs in best parses. One set of counts yields tables of every kind and threshold.

use hashbrown::HashMap;
use serde::{Deserialize, Serialize};

use super::spline::{Context, Keys, Kind, Spline};
use super::table::{Entry, GoalBits, Provenance, Table, shorten};
use crate::base::store::Format;
use crate::engine::grammar::Grammar;
use crate::{Error, Result};

const FORMAT: Format = Format { kind: *b"SCNT", version: 1, name: "spline counts" };

/// A step is counted once with its goal and once with its context. These bits of a key tell which: a context, or
/// from [`Context::COUNT`] on a goal.
const FACET: u64 = 127;
/// A step is held to the contexts that it was seen in only if a new one is less likely than one in this many.
const NEW_CONTEXT_ODDS: u64 = 100;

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
            goals: Keys::of(grammar).goals,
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
            for spline in splines {
                let goal = self.provenance.goal_facet(keys.goals[spline.goal.index()]);
                for (key, context) in spline.keys(kind, &keys) {
                    for facet in [goal, context.0] {
                        *counts.entry(key & !FACET | u64::from(facet)).or_default() += 1;
                    }
                }
            }
        }
    }

    /// Adds the counts of `other`, which `file` names. Both must come from a grammar of the same name.
    ///
    /// Of different versions of it, a filter judges only the rules that both have: one part of the text says
    /// nothing of the others.
    pub fn merge(&mut self, file: &str, other: &Self) -> Result<()> {
        let (ours, theirs) = (&mut self.provenance, &other.provenance);
        if ours.grammar.is_empty() {
            self.clone_from(other);
            return Ok(());
        }
        if theirs.grammar.is_empty() {
            return Ok(());
        }
        if ours.grammar != theirs.grammar {
            let (ours, theirs) = (&ours.grammar, &theirs.grammar);
            return Err(Error::format(
                file,
                format!("these counts are for grammar `{theirs}`, not `{ours}`"),
            ));
        }
        if self.fingerprint != other.fingerprint {
            self.fingerprint = crate::base::store::ANY_GRAMMAR;
            ours.names.retain(|name| theirs.names.binary_search(name).is_ok());
        }
        ours.sentences = ours.sentences.saturating_add(theirs.sentences);
        ours.words = ours.words.saturating_add(theirs.words);
        let facets = ours.facets_for(theirs);
        for (ours, theirs) in self.counts.iter_mut().zip(&other.counts) {
            for (&key, &more) in theirs {
                for &facet in &facets[(key & FACET) as usize] {
                    let count = ours.entry(key & !FACET | u64::from(facet)).or_default();
                    *count = count.saturating_add(more);
                }
            }
        }
        Ok(())
    }

    /// The table of the steps that were seen more than `threshold` times.
    pub fn table(&self, kind: Kind, threshold: u64) -> Table {
        let counts = self.sorted(kind);
        let steps = counts.chunk_by(|a, b| shorten(a.0) == shorten(b.0));
        let entries: Vec<Entry> =
            steps.map(|step| entry(step, threshold)).filter(|it| it.goals != 0).collect();
        Table::new((kind, threshold), (self.fingerprint, self.provenance.clone()), entries.into_iter())
    }

    fn sorted(&self, kind: Kind) -> Vec<(u64, u64)> {
        let mut sorted: Vec<(u64, u64)> =
            self.counts[kind as usize].iter().map(|(&key, &count)| (key, count)).collect();
        sorted.sort_unstable();
        sorted
    }

    /// The number of different steps.
    pub fn entries(&self, kind: Kind) -> usize {
        self.sorted(kind).chunk_by(|a, b| a.0 | FACET == b.0 | FACET).count()
    }

    pub fn is_counts_file(bytes: &[u8]) -> bool {
        bytes.get(8..12) == Some(&FORMAT.kind)
    }

    pub fn load(file: &str, bytes: &[u8]) -> Result<Self> {
        let (Stored { provenance, counts }, fingerprint) = FORMAT.decode(file, bytes)?;
        Ok(Self { fingerprint, provenance, counts: counts.map(HashMap::from_iter) })
    }

    pub fn to_bytes(&self) -> Vec<u8> {
        let counts = Kind::ALL.map(|kind| self.sorted(kind));
        FORMAT.encode(self.fingerprint, &Stored { provenance: self.provenance.clone(), counts })
    }
}

/// Goals that are as many apart as a table has bits share a facet.
fn facet_of_goal(number: usize) -> u8 {
    Context::COUNT + (number % GoalBits::BITS as usize) as u8
}

impl Provenance {
    /// The facet of the goal with this key. A goal that is new gets the next number.
    fn goal_facet(&mut self, key: u64) -> u8 {
        let known = self.goals.iter().position(|&known| known == key);
        facet_of_goal(known.unwrap_or_else(|| {
            self.goals.push(key);
            self.goals.len() - 1
        }))
    }

    /// For each facet of other counts, those that stand for it here. Two versions of a grammar may number their
    /// goals differently.
    fn facets_for(&mut self, other: &Self) -> Vec<Vec<u8>> {
        let mut facets: Vec<Vec<u8>> = (0..Context::COUNT).map(|context| vec![context]).collect();
        facets.resize(FACET as usize + 1, Vec::new());
        for (number, &key) in other.goals.iter().enumerate() {
            let (theirs, ours) = (&mut facets[usize::from(facet_of_goal(number))], self.goal_facet(key));
            if !theirs.contains(&ours) {
                theirs.push(ours);
            }
        }
        facets
    }
}

/// The entry for the counts of one step.
fn entry(counts: &[(u64, u64)], threshold: u64) -> Entry {
    let of_contexts =
        || counts.iter().filter(|(key, _)| key & FACET < Context::COUNT.into()).map(|&(_, count)| count);
    let total = of_contexts().fold(0, u64::saturating_add);
    let facets = counts
        .iter()
        .filter(|&&(_, count)| count > threshold)
        .fold(0u128, |facets, (key, _)| facets | 1 << (key & FACET));
    // By Good and Turing, a new context is as likely as all that were seen once together.
    let rare = of_contexts().filter(|&count| count <= threshold.saturating_add(1)).count() as u64;
    let contexts = if total / NEW_CONTEXT_ODDS > rare { facets as u64 } else { u64::MAX };
    Entry { hash: shorten(counts[0].0), goals: (facets >> Context::COUNT) as GoalBits, contexts }
}
