//! The engine's target for a node and all that lies below it.

use super::choices::{Fit, Input};
use super::forms::Forms;
use super::precedence::Order;
use super::shape::{MARK_TAG, Place, Shape};
use crate::base::tree::{Daughter, NodeId, names, part_of_speech};
use crate::engine::generation::{Arc, Mark, Node, NodeKeys, Precedence, Target, Timing};
use crate::engine::grammar::{Grammar, Relations, Symbol, Types, name_key};

/// The categories that say where the finite verb stands, or what kind of clause it is.
const CLAUSES: [&str; 7] = ["smain", "sv1", "ssub", "whq", "whsub", "rel", "whrel"];
/// The relations of a head word that makes its phrase by itself. Other phrases are made by a rule.
const PROJECTING: [&str; 2] = [names::HEAD, "cmp"];
/// What a verb may share with a higher one although the input does not say so.
const UNDERSTOOD: [&str; 2] = ["su", "sup"];
/// In the order in which they are tried.
const MARKS: [&str; 3] = [",", ":", "("];
/// Sets of those.
const COMMA: u8 = 0b001;
const COMMA_OR_BRACKET: u8 = 0b101;
const ANY_MARK: u8 = 0b111;

pub(super) struct Part {
    pub target: Target,
    /// The shape's number for each node of the target.
    pub nodes: Vec<NodeId>,
}

pub(super) struct PartBuilder<'a> {
    pub grammar: &'a Grammar,
    pub inflector: Forms<'a>,
    pub input: &'a Input,
    pub orders: &'a [Order],
    pub fit: Fit,
}

impl PartBuilder<'_> {
    /// Leaves out the nodes below `root` that are taken. `None` if it is too large for the engine.
    pub fn build(&self, root: NodeId, is_taken: &[bool]) -> Option<Part> {
        let shape = &self.input.shape;
        let (mut nodes, mut target, mut next) = (vec![root], Target::default(), 0);
        while let Some(&mother) = nodes.get(next) {
            for daughter in self.daughters(mother).into_iter().filter(|it| !is_taken[it.node]) {
                let known = nodes.iter().position(|&node| node == daughter.node);
                target.arcs.push(Arc {
                    mother: next as u8,
                    rel: self.relation(&daughter.rel),
                    daughter: known.unwrap_or(nodes.len()) as u8,
                    timing: timing(shape, mother, daughter),
                    is_optional: self.fit == Fit::Loose && known.is_some() && daughter.rel != names::HEAD,
                });
                nodes.extend(known.is_none().then_some(daughter.node));
                if target.arcs.len() >= Target::CAPACITY {
                    return None;
                }
            }
            next += 1;
        }
        let number = |node: NodeId| nodes.iter().position(|&own| own == node);
        for (at, &node) in (0..).zip(&nodes) {
            target.nodes.push(self.node(node, number(shape.places[node].head).map_or(at, |head| head as u8)));
            if shape.is_leaf(node) {
                target.choices.extend(self.input.choices(self.grammar, self.inflector, node, at, self.fit));
            }
        }
        let precedence = |&Order { first, second, kind, odds, .. }: &Order| {
            Some(Precedence { first: number(first)?, second: number(second)?, kind, odds })
        };
        target.precedences = self.orders.iter().filter_map(precedence).collect();
        let mark = |form| Mark { form, tag: MARK_TAG, lists: self.grammar.word_lists.containing(form) };
        target.marks = MARKS.map(mark).into();
        Some(Part { target, nodes })
    }

    /// The engine takes the conjuncts of a long list in this order, and the grammar builds a list from its conjunction.
    fn daughters(&self, mother: NodeId) -> Vec<&Daughter> {
        let (shape, phrase) = (&self.input.shape, &self.input.shape.tree.nodes[mother]);
        let mut daughters: Vec<&Daughter> =
            phrase.daughters.iter().filter(|_| !shape.is_leaf(mother)).collect();
        if phrase.daughter("cnj").is_some() {
            daughters.sort_by_key(|daughter| shape.position(daughter.node));
        }
        if phrase.daughter("crd").is_some() {
            daughters.reverse();
        }
        daughters
    }

    fn relation(&self, rel: &str) -> Symbol {
        self.grammar.names.relation(rel).unwrap_or(Target::UNKNOWN_RELATION)
    }

    fn labels_where(&self, holds: impl Fn(&str) -> bool) -> u128 {
        let labels = self.grammar.names.labels.iter().take(u128::BITS as usize).enumerate();
        labels.filter(|(_, label)| holds(label)).fold(0, |set, (symbol, _)| set | 1 << symbol)
    }

    fn node(&self, node: NodeId, head: u8) -> Node {
        let shape = &self.input.shape;
        let (cat, (lemma, tag)) = (shape.cat(node), shape.head_word(node));
        let is_free = shape.is_leaf(node) || cat.is_empty();
        let is_loose = self.fit == Fit::Loose && !CLAUSES.contains(&cat);
        let labels =
            self.labels_where(|label| is_free || label == cat || (is_loose && !CLAUSES.contains(&label)));
        // A finite verb starts as the head of a subordinate clause, and gets another label before it comes first.
        let growing_labels = self.labels_where(|label| match cat {
            "smain" | "sv1" => label != "ssub",
            "ssub" => label == "ssub",
            _ => true,
        });
        let class = part_of_speech(tag);
        let understood = UNDERSTOOD.iter().filter(|_| self.fit == Fit::Loose && class == "ww");
        let tacit: Relations = understood.fold(0, |set, rel| set | 1 << self.relation(rel));
        let category = name_key(if cat.is_empty() { class } else { cat });
        let Place { mother, rel, .. } = &shape.places[node];
        let place = name_key(&[rel, shape.cat(*mother), &shape.places[*mother].rel].join(" "));
        let keys = NodeKeys { category, place, lemma: name_key(lemma), class: name_key(class) };
        Node {
            head,
            keys,
            labels,
            growing_labels,
            distant_types: self.distant_types(node),
            marks: self.marks(node),
            tacit,
        }
    }

    /// The grammar lets nearly anything modify between brackets, which suits only a clause or a full noun phrase.
    fn marks(&self, node: NodeId) -> u8 {
        let shape = &self.input.shape;
        if shape.cat(shape.places[node].mother) == "du" {
            return ANY_MARK;
        }
        let is_aside = ["smain", "sv1", "whq", "du", "np"].contains(&shape.cat(shape.typical(node)));
        if is_aside && self.fit == Fit::Loose { COMMA_OR_BRACKET } else { COMMA }
    }

    /// Light modifiers stay with their head. That keeps the search from announcing each of them for later.
    fn distant_types(&self, node: NodeId) -> Types {
        let shape = &self.input.shape;
        let (Place { mother, rel, is_filler, .. }, typical) = (&shape.places[node], shape.typical(node));
        let (_, tag) = shape.head_word(typical);
        let has_determiner = |node: NodeId| shape.tree.nodes[node].daughter("det").is_some();
        let name = match shape.cat(typical) {
            _ if *is_filler => return Types::MAX,
            _ if rel == "app" && (has_determiner(*mother) || has_determiner(typical)) => "np",
            "pp" | "du" => "pp",
            "rel" => "rel",
            "cp" | "oti" | "whrel" | "whsub" => "cp",
            "ap" | "ppart" | "ppres" if tag.contains("vrij") => "ap",
            _ => return 0,
        };
        self.grammar.sign_type(name).unwrap_or(0)
    }
}

fn timing(shape: &Shape, mother: NodeId, daughter: &Daughter) -> Timing {
    // The dependents of a lower verb stand among those of a higher one.
    let is_in_cluster = || {
        let above = |&node: &NodeId| (shape.places[node].rel == "cnj").then(|| shape.places[node].mother);
        let whole = std::iter::successors(Some(mother), above).last().unwrap_or(mother);
        let Place { mother: governor, rel, .. } = &shape.places[whole];
        ["inf", "ppart"].contains(&shape.cat(mother))
            && (rel == "vc" || ["ti", "ahi"].contains(&shape.cat(*governor)))
    };
    let is_gapped =
        shape.tree.nodes[mother].daughter(names::HEAD).is_some_and(|head| shape.places[head].count > 1);
    match daughter.rel.as_str() {
        rel if PROJECTING.contains(&rel) && shape.is_leaf(daughter.node) => Timing::Head,
        "obj1" | "pobj1" if shape.is_r_pronoun(daughter.node) => Timing::Floating,
        "det" if shape.is_r_pronoun(mother) => Timing::Floating,
        // The remnants of gapping join the clause that has their verb.
        _ if is_gapped && !shape.is_shared_by_conjuncts(daughter.node) => Timing::Floating,
        _ if shape.places[daughter.node].count > 1 || is_in_cluster() => Timing::Late,
        _ => Timing::Early,
    }
}
