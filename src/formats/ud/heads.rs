//! The content word that heads each phrase.

use crate::base::tree::{NodeId, Tree};
use crate::formats::placement::Placement;
use crate::formats::tag::Tag;

/// When a head is elided, the first of these that remains takes its place.
const PROMOTION_ORDER: [&str; 13] =
    ["predc", "vc", "su", "obj1", "obj2", "pc", "ld", "me", "predm", "mod", "app", "det", "cmp"];

/// The ways in which a verb is a function word.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Auxiliary {
    Copula,
    Passive,
    TenseOrMood,
}

/// A tree with the content heads of its nodes.
pub(super) struct Structure<'a> {
    pub placement: Placement<'a>,
    head_daughters: Vec<Option<NodeId>>,
    heads: Vec<Option<usize>>,
}

impl<'a> Structure<'a> {
    pub fn new(tree: &'a Tree) -> Self {
        let nothing = vec![None; tree.nodes.len()];
        let mut structure =
            Self { placement: Placement::new(tree), head_daughters: nothing.clone(), heads: nothing };
        for index in (0..structure.placement.top_down.len()).rev() {
            let node = structure.placement.top_down[index];
            let daughter = structure.choose_head_daughter(node);
            structure.head_daughters[node] = daughter;
            structure.heads[node] = tree.nodes[node].word.or_else(|| structure.heads[daughter?]);
        }
        structure
    }

    /// `None` if all the node's words have their place elsewhere.
    pub fn head(&self, node: NodeId) -> Option<usize> {
        self.heads.get(node).copied().flatten()
    }

    pub fn head_daughter(&self, node: NodeId) -> Option<NodeId> {
        self.head_daughters[node]
    }

    pub fn cat(&self, node: NodeId) -> &'a str {
        &self.placement.tree.nodes[node].cat
    }

    /// The tag of the node's head.
    pub fn tag(&self, node: NodeId) -> Tag<'a> {
        self.head(node).map_or_else(Tag::default, |word| Tag::new(&self.placement.tree.words[word].postag))
    }

    /// The daughter with this relation, whether or not it has its place here.
    pub fn shared_daughter(&self, node: NodeId, rel: &str) -> Option<NodeId> {
        self.placement.tree.nodes[node].daughter(rel)
    }

    /// The lemma of the phrase's `hd` word.
    pub fn head_lemma(&self, phrase: NodeId) -> &'a str {
        let tree = self.placement.tree;
        let word = self.shared_daughter(phrase, "hd").and_then(|head| tree.nodes[head].word);
        word.map_or("", |word| &tree.words[word].lemma)
    }

    /// The node itself, or its first conjunct.
    pub fn first_conjunct(&self, mut node: NodeId) -> NodeId {
        while self.cat(node) == "conj"
            && let Some(conjunct) = self.head_daughter(node)
        {
            node = conjunct;
        }
        node
    }

    /// The kind of function word that the phrase's `hd` is, if any.
    pub fn auxiliary(&self, phrase: NodeId) -> Option<Auxiliary> {
        let lemma = self.head_lemma(phrase);
        let has = |rel| self.shared_daughter(phrase, rel).is_some();
        if has("predc") {
            return (lemma == "zijn" && !has("obj1")).then_some(Auxiliary::Copula);
        }
        let complement = self.first_conjunct(self.shared_daughter(phrase, "vc")?);
        let is_participle = self.cat(complement) == "ppart" || self.is_bare(complement, "vd");
        let is_infinitive = self.cat(complement) == "inf" || self.is_bare(complement, "inf");
        let has_subject = self.shared_daughter(complement, "su").is_some();
        match lemma {
            "worden" if is_participle || is_infinitive => Some(Auxiliary::Passive),
            "zijn" if is_participle && !has_subject => Some(Auxiliary::Passive),
            "krijgen" if is_participle && self.shared_daughter(complement, "obj2").is_some() => {
                Some(Auxiliary::Passive)
            }
            "zijn" | "hebben" if is_participle || is_infinitive => Some(Auxiliary::TenseOrMood),
            "kunnen" | "moeten" | "mogen" | "zullen" if is_participle || is_infinitive => {
                Some(Auxiliary::TenseOrMood)
            }
            _ => None,
        }
    }

    fn is_bare(&self, node: NodeId, verb_form: &str) -> bool {
        self.cat(node).is_empty() && self.tag(node).has(verb_form)
    }

    fn choose_head_daughter(&self, node: NodeId) -> Option<NodeId> {
        let present = self.placement.daughters(node).filter(|&(_, daughter)| self.heads[daughter].is_some());
        let with_rel = |wanted: &str| present.clone().find(|&(rel, _)| rel == wanted).map(|(_, node)| node);
        let first_of = |rels: &[&str]| rels.iter().find_map(|rel| with_rel(rel));
        let leftmost = |wanted: &str| {
            let candidates = present.clone().filter(|&(rel, _)| rel == wanted).map(|(_, node)| node);
            candidates.min_by_key(|&daughter| self.heads[daughter])
        };
        let regular = match self.cat(node) {
            "" => return None,
            "top" => {
                // A stray word must not take the root from the analysis beside it.
                let rank = |node: NodeId| (self.tag(node).class == "LET", self.cat(node).is_empty());
                present.clone().map(|(_, node)| node).min_by_key(|&node| (rank(node), self.heads[node]))
            }
            "mwu" => leftmost("mwp"),
            "conj" => with_rel("cnj"),
            "pp" => first_of(&["predc", "obj1", "vc", "pobj1", "se", "hd"]),
            _ => match self.auxiliary(node) {
                Some(Auxiliary::Copula) => first_of(&["predc", "hd"]),
                Some(_) => first_of(&["vc", "hd"]),
                None => first_of(&["hd", "body", "nucl", "dp"]),
            },
        };
        regular
            .or_else(|| first_of(&PROMOTION_ORDER))
            .or_else(|| present.clone().next().map(|(_, node)| node))
    }
}
