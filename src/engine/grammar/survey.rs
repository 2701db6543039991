//! What holds of every application of a rule, found by applying it to unconstrained daughters.

use serde::{Deserialize, Serialize};

use super::category::{Category, QuickCheck};
use super::heap::{Cell, resolve};
use super::machine::{Failure, Machine};
use super::program::{Effect, Need, Program, Symbol};

/// A set of relations, one bit each.
pub(crate) type Relations = u64;

/// The dependencies through which a rule ties its first daughters to a word further on.
#[derive(Clone, Copy, Debug, Default, Serialize, Deserialize)]
pub(crate) struct Ties {
    /// Whether it can apply without any such dependency.
    pub is_loose: bool,
    /// Whether it can complete a dependency that a daughter left pending.
    pub(super) completes_pending: bool,
    pub relations: Relations,
    /// The relations that it needs only for words that stand apart.
    pub distant: Relations,
}

impl Ties {
    #[inline]
    pub fn allow(&self, rel: Symbol, is_distant: bool) -> bool {
        (self.relations | if is_distant { self.distant } else { 0 }) >> rel & 1 == 1
    }

    /// Whether [`Ties::allow`] holds for any of these links, of which some are also distant.
    #[inline]
    pub fn allow_any(&self, all: Relations, distant: Relations) -> bool {
        self.relations & all | self.distant & distant != 0
    }

    fn add(&mut self, rel: Symbol, need: Need) {
        *(if need == Need::Distant { &mut self.distant } else { &mut self.relations }) |= 1 << rel;
    }
}

pub(super) struct Survey {
    /// For the mother and each daughter.
    pub checks: Vec<QuickCheck>,
    pub ties: Ties,
    /// The dependencies that it declares with an end that no daughter supplies.
    pub leaves_pending: Ties,
}

/// The error is the failure that came furthest, or `None` if there are too many alternatives.
pub(super) fn survey(
    machine: &mut Machine,
    program: &Program,
    daughters: usize,
    node_slot: Option<usize>,
) -> Result<Survey, Option<Failure>> {
    let (anything, mut finder) = (Category::unconstrained(), Finder::default());
    let mut survey = Survey {
        checks: vec![QuickCheck::default(); daughters + 1],
        ties: Ties::default(),
        leaves_pending: Ties::default(),
    };
    let failure = machine.diagnose(program, &vec![(&anything, 0); daughters], &mut |machine, _| {
        let (cells, signs, effects) = machine.state();
        survey.add(cells, &signs[..=daughters], effects, node_slot, &mut finder);
    });
    match survey.checks[0].types {
        _ if machine.ran_out_of_choices() => Err(None),
        0 => Err(failure),
        _ => Ok(survey),
    }
}

impl Survey {
    fn add(
        &mut self,
        cells: &[Cell],
        signs: &[usize],
        effects: &[Effect<u16>],
        node_slot: Option<usize>,
        finder: &mut Finder,
    ) {
        for (check, &sign) in self.checks.iter_mut().zip(signs) {
            check.widen(&QuickCheck::of(cells, sign));
        }
        let daughters = &signs[1..];
        let mut is_supplied = |end: u16| {
            let end = resolve(cells, end.into());
            cells[end].node_number().is_some()
                || daughters.iter().any(|&it| finder.finds(cells, it, [end; 2]))
        };
        let mut is_tied = false;
        for effect in effects {
            if let Effect::Attach { mother, rel, daughter, need } = *effect {
                let is_pending = !(is_supplied(mother) && is_supplied(daughter));
                if is_pending {
                    self.leaves_pending.add(rel, need);
                }
                if is_pending == (daughters.len() == 1) && need != Need::Optional {
                    self.ties.add(rel, need);
                    is_tied = true;
                }
            }
        }
        let hands_over_node = |(index, &daughter): (usize, &usize)| {
            let (at, sign) = (resolve(cells, daughter), cells[resolve(cells, daughter)]);
            let slot = node_slot.filter(|&slot| slot < sign.arity());
            let node = slot.map_or(at, |slot| resolve(cells, sign.features(at) + slot));
            let mut sisters = daughters.iter().enumerate().filter(|&(other, _)| other != index);
            sisters.any(|(_, &sister)| finder.finds(cells, sister, [at, node]))
        };
        // The last daughter is the likeliest to be handed over.
        let completes_pending = !is_tied && daughters.iter().enumerate().rev().any(hands_over_node);
        self.ties.completes_pending |= completes_pending;
        self.ties.is_loose |= !is_tied && !completes_pending;
    }
}

/// Looks for cells inside a structure. A rule can have millions of solutions, so it stops as soon as it can.
#[derive(Default)]
struct Finder {
    /// For each cell, the number of the last search that has been there.
    visits: Vec<u64>,
    search: u64,
}

impl Finder {
    /// Whether either of two resolved cells is part of the structure at `root`.
    fn finds(&mut self, cells: &[Cell], root: usize, wanted: [usize; 2]) -> bool {
        self.visits.resize(self.visits.len().max(cells.len()), 0);
        self.search += 1;
        let root = resolve(cells, root);
        wanted.contains(&root) || self.finds_below(cells, root, wanted)
    }

    fn finds_below(&mut self, cells: &[Cell], at: usize, wanted: [usize; 2]) -> bool {
        if std::mem::replace(&mut self.visits[at], self.search) == self.search {
            return false;
        }
        let first = cells[at].features(at);
        (first..first + cells[at].arity()).map(|feature| resolve(cells, feature)).any(|value| {
            wanted.contains(&value) || (cells[value].arity() > 0 && self.finds_below(cells, value, wanted))
        })
    }
}
