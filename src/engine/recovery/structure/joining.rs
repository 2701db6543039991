//! Joins fragments into one structure, by the dependencies that the guide expects between them.

use super::{Draft, Structure};
use crate::base::tree::{NodeId, names};
use crate::engine::chart::{Dependency, Guide, NodeRef};

/// A word has several heads if each is likelier than this.
const SHARED: f32 = 0.5;

/// Of a fragment's likeliest heads, this many are tried. The later ones are no better than leaving it apart.
const HEADS_TRIED: usize = 8;

/// Gives the category of a new phrase, from the relation of its head daughter and the tag of its head word.
pub(crate) type Categorizer = fn(&str, &str) -> &'static str;

impl Structure<'_> {
    /// Hangs fragments and skipped words under each other by their likeliest dependencies, best first. No phrase
    /// gets a second daughter with one of the `unique` relations.
    pub fn join_fragments(&mut self, guide: &Guide, category_of: Categorizer, unique: &[&str]) {
        let roots = self.roots();
        // For each word, the root that it now hangs under.
        let mut owners = vec![usize::MAX; self.lattice.len()];
        let mut is_seen = vec![false; self.drafts.len()];
        for (index, &root) in roots.iter().enumerate() {
            let mut open = vec![root];
            while let Some(node) = open.pop() {
                if !std::mem::replace(&mut is_seen[node], true) {
                    owners[self.drafts[node].head.position()] = index;
                    open.extend(self.drafts[node].daughters.iter().map(|&(_, daughter)| daughter));
                }
            }
        }
        let heads = |(index, &root): (usize, &NodeId)| {
            guide
                .heads_of(self.drafts[root].head.position())
                .iter()
                .take(HEADS_TRIED)
                .map(move |head| (index, *head))
        };
        let mut choices: Vec<_> = roots.iter().enumerate().flat_map(heads).collect();
        choices.sort_by(|a, b| b.1.gain.total_cmp(&a.1.gain));
        let mut above: Vec<Option<usize>> = vec![None; roots.len()];
        let mut has_top = false;
        for (index, choice) in choices {
            let Dependency { head, rel, .. } = choice.dependency;
            if above[index].is_some() {
                continue;
            }
            if head == NodeRef::TOP {
                above[index] = (!std::mem::replace(&mut has_top, true)).then_some(index);
                continue;
            }
            let owner = owners[head.position()];
            let mut chain = std::iter::successors(Some(owner), |&at| {
                above.get(at).copied().flatten().filter(|&next| next != at)
            });
            if owner == usize::MAX || chain.any(|at| at == index) {
                continue;
            }
            let has_one =
                |draft: &Draft| draft.head == head && draft.daughters.iter().any(|&(other, _)| other == rel);
            if unique.contains(&self.relation(rel)) && self.drafts.iter().any(has_one) {
                continue;
            }
            // Only a bare word can be part of a multi-word unit.
            let daughter = if rel == NodeRef::UNIT { self.collapsed(roots[index]) } else { roots[index] };
            if rel != NodeRef::UNIT || daughter < self.lattice.len() {
                let mother = self.phrase_headed_by(head, category_of);
                self.attach(mother, rel, daughter);
                self.drafts[roots[index]].has_mother = true;
                above[index] = Some(owner);
            }
        }
        self.share_between_fragments(guide);
    }

    /// Adds the likely dependencies by which fragments share a phrase, such as the subject of two verbs.
    fn share_between_fragments(&mut self, guide: &Guide) {
        for word in 0..self.lattice.len() {
            let likely = guide.heads_of(word).partition_point(|expected| expected.probability > SHARED);
            for expected in guide.heads_of(word)[..likely].iter().filter(|_| likely > 1) {
                let Dependency { head, rel, .. } = expected.dependency;
                let with_rel = |node: &NodeId| {
                    self.drafts[*node].daughters.iter().skip(1).any(|&(other, _)| other == rel)
                };
                let mother = (self.lattice.len()..self.drafts.len())
                    .find(|&node| self.drafts[node].head == head)
                    .filter(|node| !with_rel(node));
                let dependents = self.drafts.iter().flat_map(|draft| draft.daughters.iter().skip(1));
                let daughter =
                    dependents.map(|&(_, node)| node).find(|&node| self.drafts[node].head.position() == word);
                if let Some((mother, daughter)) = mother.zip(daughter)
                    && !self.dominates(daughter, mother)
                {
                    self.attach(mother, rel, daughter);
                }
            }
        }
    }

    fn dominates(&self, above: NodeId, below: NodeId) -> bool {
        let (mut open, mut seen) = (vec![above], hashbrown::HashSet::new());
        while let Some(node) = open.pop() {
            open.extend(
                self.drafts[node]
                    .daughters
                    .iter()
                    .map(|&(_, daughter)| daughter)
                    .filter(|&daughter| seen.insert(daughter)),
            );
        }
        above == below || seen.contains(&below)
    }

    /// The phrase with this head word and head relation. If there is none, it is put in.
    fn phrase_headed_by(&mut self, head: NodeRef, category_of: Categorizer) -> NodeId {
        let phrases = self.lattice.len()..self.drafts.len();
        if let Some(found) = phrases.clone().find(|&node| self.drafts[node].head == head) {
            return found;
        }
        let rel = self.relation(head.head_rel());
        let has_head = |node: &NodeId| self.drafts[*node].head.position() == head.position();
        let unit = phrases.clone().filter(has_head).find(|&node| self.drafts[node].cat == names::UNIT);
        let inner = match rel {
            names::IN_UNIT | names::HEAD => unit,
            _ => phrases.clone().rfind(has_head),
        };
        let inner = inner.unwrap_or(head.position());
        let cat = category_of(rel, self.entries[head.position()].map_or("", |entry| &entry.tag));
        let (outer, has_mother) = (self.drafts.len(), self.drafts[inner].has_mother);
        for (_, daughter) in
            self.drafts.iter_mut().flat_map(|draft| &mut draft.daughters).filter(|(_, node)| *node == inner)
        {
            *daughter = outer;
        }
        self.phrase(cat, head.head_rel(), inner);
        self.drafts[outer].has_mother = has_mother;
        outer
    }
}
