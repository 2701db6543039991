//! Guided recovery: scoring derivations by their overlap with a gold tree.

use super::{Application, Judge};
use crate::base::tree::Tree;
use crate::engine::chart::{CERTAIN, Dependency, Guide};
use crate::engine::grammar::Grammar;
use crate::engine::lattice::Lattice;

/// What a right tag is worth beside a right dependency.
const TAG_WORTH: f32 = 0.3;

pub(crate) struct GoldJudge<'a> {
    gold: &'a Tree,
    guide: Guide,
    lattice: &'a Lattice<'a>,
}

impl<'a> GoldJudge<'a> {
    pub fn new(gold: &'a Tree, grammar: &Grammar, lattice: &'a Lattice) -> Self {
        Self { gold, guide: Guide::from_tree(gold, grammar, &lattice.optional), lattice }
    }
}

impl Judge for GoldJudge<'_> {
    fn word(&mut self, entry: usize, _: usize) -> f32 {
        let entry = &self.lattice.entries[entry];
        if entry.span.len() > 1 || entry.tag == self.gold.words[entry.span.start].postag {
            0.0
        } else {
            -TAG_WORTH
        }
    }

    /// A right dependency in place of a wrong one makes a difference of 1.
    fn dependency(&mut self, dependency: Dependency) -> f32 {
        self.guide.gain(dependency) / (CERTAIN - self.guide.unlisted())
    }

    fn rule(&mut self, _: &Application) -> f32 {
        0.0
    }
}
