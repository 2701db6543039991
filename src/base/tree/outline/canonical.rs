//! One form for all outlines that say the same, so that the order of daughters has no effect on what is generated.

use std::cmp::Reverse;

use xxhash_rust::xxh3::xxh3_64;

use super::{Outline, OutlineNode};
use crate::base::tree::{Daughter, NodeId, Tree, names, part_of_speech};

impl Outline {
    /// The same structure in a form that does not depend on the order of its daughters, without the punctuation under
    /// its top node, and without phrases that have fewer than two daughters.
    pub(crate) fn canonical(&self) -> Self {
        let mut canon =
            Canon { old: self, digests: vec![None; self.nodes.len()], copies: vec![None; self.nodes.len()] };
        let mut nodes = vec![OutlineNode { cat: names::TOP.into(), ..OutlineNode::default() }];
        if !self.nodes.is_empty() {
            nodes[Tree::TOP].daughters = canon.copy_daughters(Tree::TOP, &mut nodes);
        }
        Self { key: self.key.clone(), nodes, mends_agreement: self.mends_agreement }
    }
}

/// What is left of a node once the empty and unary phrases are gone.
#[derive(Clone, Copy)]
struct Digest {
    node: NodeId,
    /// Of all that generation sees below it.
    hash: u64,
}

struct Canon<'a> {
    old: &'a Outline,
    /// For each old node that was visited, its digest if anything is left of it.
    digests: Vec<Option<Option<Digest>>>,
    copies: Vec<Option<NodeId>>,
}

impl<'a> Canon<'a> {
    /// The daughters that are left, in their canonical order.
    fn daughters(&mut self, id: NodeId) -> Vec<(&'a str, Digest)> {
        let (old, mut daughters) = (self.old, Vec::<(&str, Digest)>::new());
        for Daughter { rel, node } in &old.nodes[id].daughters {
            let is_mark = rel == names::UNDER_TOP
                && old.nodes[*node].word.as_ref().is_some_and(|it| it.is_punctuation());
            daughters.extend(self.digest(*node).filter(|_| !is_mark).map(|digest| (rel.as_str(), digest)));
        }
        // A conjunction with one conjunct left has nothing to join, unless it means "and so on".
        let count = |rel: &str| daughters.iter().filter(|(own, _)| *own == rel).count();
        let conjuncts_before = old.nodes[id].daughters.iter().filter(|it| it.rel == "cnj").count();
        let is_open_ended = |&(rel, it): &(&str, Digest)| {
            rel == "crd"
                && old.nodes[it.node].word.as_ref().is_none_or(|it| part_of_speech(&it.postag) != "vg")
        };
        if count("cnj") == 0
            || (count("cnj") == 1 && (conjuncts_before > 1 || !daughters.iter().any(is_open_ended)))
        {
            daughters.retain(|(rel, _)| *rel != "crd");
        }
        if old.nodes[id].cat != names::UNIT {
            daughters.sort_by_key(|&(rel, digest)| (rel, Reverse(digest.hash), digest.node));
            daughters.dedup_by_key(|&mut (rel, digest)| (rel, digest.node));
        }
        daughters
    }

    fn digest(&mut self, id: NodeId) -> Option<Digest> {
        if let Some(known) = self.digests[id] {
            return known;
        }
        let node = &self.old.nodes[id];
        let mix = |hash: u64, text: &str| xxhash_rust::xxh3::xxh3_64_with_seed(text.as_bytes(), hash);
        let digest = match (&node.word, &self.daughters(id)[..]) {
            (Some(word), _) => {
                Some(Digest { node: id, hash: mix(xxh3_64(word.lemma.as_bytes()), &word.postag) })
            }
            (None, []) => None,
            (None, [(_, only)]) => Some(*only),
            (None, daughters) => {
                let add = |hash: u64, (rel, digest): &(&str, Digest)| mix(hash ^ digest.hash, rel);
                Some(Digest { node: id, hash: daughters.iter().fold(xxh3_64(node.cat.as_bytes()), add) })
            }
        };
        self.digests[id] = Some(digest);
        digest
    }

    fn copy_daughters(&mut self, id: NodeId, nodes: &mut Vec<OutlineNode>) -> Vec<Daughter> {
        let mut copied = Vec::new();
        for (rel, Digest { node, .. }) in self.daughters(id) {
            let copy = self.copies[node].unwrap_or(nodes.len());
            if self.copies[node].replace(copy).is_none() {
                let OutlineNode { cat, word, .. } = &self.old.nodes[node];
                nodes.push(OutlineNode { cat: cat.clone(), word: word.clone(), daughters: Vec::new() });
                nodes[copy].daughters = self.copy_daughters(node, nodes);
            }
            copied.push(Daughter { rel: rel.to_owned(), node: copy });
        }
        copied
    }
}
