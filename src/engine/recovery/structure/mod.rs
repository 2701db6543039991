//! Builds the dependency structure that derivations declare.

mod joining;

use super::Derivation;
use crate::base::tree::{Daughter, Node, NodeId, ParserInfo, Relaxed, Tree, names};
use crate::engine::chart::{Chart, Dependency, NodeRef, Source};
use crate::engine::grammar::{Effect, Grammar, MAX_SLOTS, Symbol};
use crate::engine::lattice::{Entry, Lattice};

type Slots = [NodeId; MAX_SLOTS];

/// A node while it is being built. The head daughter of a phrase comes first.
#[derive(Clone)]
pub(crate) struct Draft<'a> {
    pub cat: &'a str,
    pub head: NodeRef,
    pub daughters: Vec<(Symbol, NodeId)>,
    has_mother: bool,
}

/// The nodes of one sentence. Node `n` is the leaf of word `n`.
pub(crate) struct Structure<'a> {
    grammar: &'a Grammar,
    lattice: &'a Lattice<'a>,
    pub drafts: Vec<Draft<'a>>,
    /// For each word, the entry that a derivation used for it.
    pub entries: Vec<Option<&'a Entry<'a>>>,
    fragments: usize,
    relaxed: Vec<Relaxed>,
}

impl<'a> Structure<'a> {
    pub fn new(
        grammar: &'a Grammar,
        chart: &Chart,
        lattice: &'a Lattice,
        derivations: &[Derivation],
    ) -> Self {
        let leaf = |position| Draft {
            cat: "",
            head: NodeRef::word(position),
            daughters: Vec::new(),
            has_mother: false,
        };
        let (drafts, entries) = ((0..lattice.len()).map(leaf).collect(), vec![None; lattice.len()]);
        let mut structure =
            Self { grammar, lattice, drafts, entries, fragments: derivations.len(), relaxed: Vec::new() };
        for derivation in derivations {
            derivation.fold(|node, daughters| structure.build(chart, node, daughters));
        }
        structure
    }

    /// Carries out one step on the nodes in its daughters' slots, and gives those in its own.
    fn build(&mut self, chart: &Chart, derivation: &Derivation, daughters: &[Slots]) -> Slots {
        let mut inputs = [[0; MAX_SLOTS]; 2];
        inputs[..daughters.len()].copy_from_slice(daughters);
        if let Source::Word { entry, .. } = derivation.edge.source {
            let entry = &self.lattice.entries[entry as usize];
            self.entries[entry.span.clone()].fill(Some(entry));
            self.relaxed.extend(entry.relaxation.map(|it| Relaxed::new(&it.name, entry.span.clone())));
            inputs[0][0] = entry.span.start;
            if entry.span.len() > 1 {
                inputs[0][0] = self.phrase(names::UNIT, NodeRef::UNIT, entry.span.start);
                entry.span.clone().skip(1).for_each(|part| self.attach(inputs[0][0], NodeRef::UNIT, part));
            }
        }
        let span = chart.forest.item(derivation.item).span();
        self.relaxed.extend(
            chart.cache.relaxations(derivation.edge.step).map(|it| Relaxed::new(&it.name, span.clone())),
        );
        let labels = &self.grammar.names.labels;
        chart.cache.replay(derivation.edge.step, inputs.each_ref(), |effect| {
            match effect {
                Effect::Phrase { cat, rel, head, .. } => {
                    let like =
                        || self.drafts[head].daughters.first().copied().unwrap_or((NodeRef::UNIT, head));
                    let (rel, head) = rel.map_or_else(like, |rel| (rel, head));
                    return self.phrase(&labels[usize::from(cat)], rel, head);
                }
                Effect::Attach { mother, rel, daughter, .. } => {
                    self.note_if_unlicensed(Dependency::new(
                        self.drafts[mother].head,
                        rel,
                        self.drafts[daughter].head,
                    ));
                    self.attach(mother, rel, daughter);
                }
                Effect::Label { node, cat } => self.drafts[node].cat = &labels[usize::from(cat)],
                Effect::Note(_) | Effect::Relax(_) => {}
            }
            0
        })
    }

    /// Such a relaxation runs from the one word to the other.
    fn note_if_unlicensed(&mut self, dependency: Dependency) {
        let (head, dependent) = (dependency.head.position(), usize::from(dependency.dependent));
        let relaxation = self.lattice.relaxation_for(dependency);
        self.relaxed.extend(
            relaxation.map(|it| Relaxed::new(&it.name, head.min(dependent)..head.max(dependent) + 1)),
        );
    }

    fn phrase(&mut self, cat: &'a str, rel: Symbol, head: NodeId) -> NodeId {
        self.drafts.push(Draft {
            cat,
            head: self.drafts[head].head.heading(rel),
            daughters: Vec::new(),
            has_mother: false,
        });
        self.attach(self.drafts.len() - 1, rel, head);
        self.drafts.len() - 1
    }

    fn attach(&mut self, mother: NodeId, rel: Symbol, daughter: NodeId) {
        if mother >= self.lattice.len() && !self.drafts[mother].daughters.contains(&(rel, daughter)) {
            self.drafts[mother].daughters.push((rel, daughter));
            self.drafts[daughter].has_mother = true;
        }
    }

    fn is_punctuation(&self, node: NodeId) -> bool {
        self.lattice.optional.get(node) == Some(&true)
    }

    /// The nodes without a mother, punctuation apart, from left to right.
    pub fn roots(&self) -> Vec<NodeId> {
        let mut roots: Vec<NodeId> = (0..self.drafts.len())
            .filter(|&node| !self.drafts[node].has_mother && !self.is_punctuation(node))
            .collect();
        roots.sort_by_key(|&root| self.drafts[root].head.position());
        roots
    }

    fn relation(&self, rel: Symbol) -> &'a str {
        self.grammar.names.relations.get(usize::from(rel)).map_or(names::IN_UNIT, String::as_str)
    }

    /// The first node from here down that is a word or has several daughters.
    fn collapsed(&self, mut node: NodeId) -> NodeId {
        while let [(_, only)] = self.drafts[node].daughters[..] {
            node = only;
        }
        node
    }

    /// The tree, still without its key and words.
    pub fn tree(&self) -> Tree {
        let mut copier = Copier {
            structure: self,
            nodes: vec![Node { cat: names::TOP.into(), ..Node::default() }],
            copies: vec![Visit::New; self.drafts.len()],
        };
        let under = |rel: &str, node: NodeId| Daughter { rel: rel.into(), node };
        let mut parts: Vec<NodeId> = self.roots().into_iter().filter_map(|root| copier.copy(root)).collect();
        let cats = parts.len();
        if cats > 1 {
            let daughters = parts.drain(..).map(|part| under(names::IN_SEQUENCE, part)).collect();
            parts.push(copier.nodes.len());
            copier.nodes.push(Node { cat: names::SEQUENCE.into(), word: None, daughters });
        }
        let left_over: Vec<usize> =
            (0..self.lattice.len()).filter(|&word| copier.copies[word] == Visit::New).collect();
        let skips = left_over.iter().filter(|&&word| !self.is_punctuation(word)).count();
        parts.extend(left_over.into_iter().filter_map(|word| copier.copy(word)));
        copier.nodes[Tree::TOP].daughters =
            parts.into_iter().map(|part| under(names::UNDER_TOP, part)).collect();
        let is_unused = |word: usize| self.entries[word].is_none() && !self.is_punctuation(word);
        let is_fragmentary = self.fragments != 1 || (0..self.lattice.len()).any(is_unused);
        let parser = Some(ParserInfo { cats, skips, is_fragmentary, confidence: None });
        let mut tree = Tree { nodes: copier.nodes, parser, relaxed: self.relaxed.clone(), ..Tree::default() };
        tree.sort_daughters();
        tree
    }
}

#[derive(Clone, Copy, PartialEq)]
enum Visit {
    New,
    Open,
    Done(NodeId),
}

struct Copier<'s, 'a> {
    structure: &'s Structure<'a>,
    nodes: Vec<Node>,
    copies: Vec<Visit>,
}

impl Copier<'_, '_> {
    /// `None` for a node that is its own ancestor, which a grammar can declare but no file can hold.
    fn copy(&mut self, draft: NodeId) -> Option<NodeId> {
        let structure = self.structure;
        let draft = structure.collapsed(draft);
        match self.copies[draft] {
            Visit::Open => return None,
            Visit::Done(node) => return Some(node),
            Visit::New => self.copies[draft] = Visit::Open,
        }
        let Draft { cat, daughters, .. } = &structure.drafts[draft];
        let daughter = |&(rel, node): &(Symbol, NodeId)| {
            Some(Daughter { rel: structure.relation(rel).into(), node: self.copy(node)? })
        };
        let daughters: Vec<Daughter> = daughters.iter().filter_map(daughter).collect();
        let word = (draft < structure.lattice.len()).then_some(draft);
        self.nodes.push(Node {
            cat: if word.is_some() { String::new() } else { (*cat).into() },
            word,
            daughters,
        });
        self.copies[draft] = Visit::Done(self.nodes.len() - 1);
        Some(self.nodes.len() - 1)
    }
}
