//! Parsing what has been generated. The grammar allows orders that no reader would follow, and orders that a reader
//! would take for another sentence: *het paard heeft het kind gezien* with the child as its subject.

use std::time::Instant;

use super::search::is_short;
use super::{Status, Wanted, Worker};
use crate::base::clock;
use crate::base::sentence::Sentence;
use crate::base::tree::{Tree, Triple};
use crate::engine::lattice::Level;

/// The readings of a short sentence among which its tree is sought.
const READINGS: usize = 100;
/// The relations that say who does what to whom.
const ROLES: [&str; 3] = ["su", "obj1", "obj2"];

/// What the strict parser makes of a generated sentence.
#[derive(Clone, Copy)]
struct Reception {
    is_strict: bool,
    /// Whether the tree that it was generated from is among its readings. Only a short sentence is searched for that.
    has_tree: bool,
    /// Whether its first reading has the subjects and objects of that tree. Only a paraphrase needs to.
    keeps_roles: bool,
}

impl Reception {
    /// Whether another order of the tree does as well. On a point on which the parser fails this one, the fault is
    /// not in the order, so the other need not pass.
    fn is_matched_by(self, other: Self) -> bool {
        (other.is_strict || !self.is_strict)
            && (other.has_tree || !self.has_tree)
            && (other.keeps_roles || !self.keeps_roles)
    }
}

fn roles(tree: &Tree) -> Vec<Triple<'_>> {
    tree.sorted_triples().into_iter().filter(|triple| ROLES.contains(&triple.rel)).collect()
}

impl Worker<'_> {
    /// The first of these trees, and those of the others that the parser reads back as well as the first, until there
    /// are `count` or the deadline has passed.
    pub(super) fn readable(
        &mut self,
        trees: Vec<Tree>,
        count: usize,
        is_paraphrase: bool,
        deadline: Option<Instant>,
    ) -> Vec<Tree> {
        let mut trees = trees.into_iter();
        let mut readable = Vec::from_iter(trees.next());
        let Some(first) = readable.first().filter(|_| trees.len() > 0) else { return readable };
        let settings = (self.level, self.wanted, self.timeout);
        let all =
            Reception { is_strict: true, has_tree: is_short(first.forms()), keeps_roles: is_paraphrase };
        if let Some(standard) = self.read_back(first, all, deadline) {
            let judged = trees.map_while(|tree| Some((self.read_back(&tree, standard, deadline)?, tree)));
            let passed = judged.filter(|&(reception, _)| standard.is_matched_by(reception));
            readable.extend(passed.map(|(_, tree)| tree).take(count.saturating_sub(1)));
        }
        (self.level, self.wanted, self.timeout) = settings;
        readable
    }

    /// Looks only at the points that `asked` has. `None` if time runs out.
    fn read_back(&mut self, tree: &Tree, asked: Reception, deadline: Option<Instant>) -> Option<Reception> {
        let sentence = Sentence::from_tokens(&tree.key, tree.forms());
        let mut parse = |readings: usize| {
            (self.level, self.wanted) = (Level::Strict, Wanted { readings, derivations: false });
            self.timeout = deadline.map(|deadline| deadline.saturating_duration_since(clock::now()));
            let parse = self.parse(&sentence);
            let is_late = deadline.is_some_and(|deadline| clock::now() >= deadline);
            (parse.status != Status::Timeout && !is_late).then_some(parse)
        };
        let triples = tree.sorted_triples();
        let is_tree = |reading: &Tree| reading.sorted_triples() == triples;
        let best = parse(0)?;
        let is_strict = best.status == Status::Full;
        let keeps_roles = asked.keeps_roles && roles(&best.tree) == roles(tree);
        // Further readings cost many times as much as the first.
        let has_tree = asked.has_tree
            && is_strict
            && (is_tree(&best.tree) || parse(READINGS)?.readings.iter().any(|it| is_tree(&it.tree)));
        Some(Reception { is_strict, has_tree, keeps_roles })
    }
}
