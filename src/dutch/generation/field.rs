//! What the [sequence model](super::sequence) sees of an outline: its fields, and the members of each.
//!
//! A field is a domain of [precedence](super::precedence), together with the phrases that may leave their host to
//! stand elsewhere in it.

use std::collections::VecDeque;

use hashbrown::HashMap;

use super::Shape;
use super::precedence::{
    self, LARGEST_DOMAIN, domains, ending, extraposable, key, kind_of, ordered_members, size_class,
};
use crate::base::tree::{NodeId, names};
use crate::engine::grammar::name_key;
use crate::network::spelling::Spelling;
use crate::network::table::Key;
use crate::network::vectors::{VECTOR_WIDTH, Vectors};

/// A member's head, its content word and its governor each have an input of their own.
pub(super) const NAMED_WORDS: usize = 3;
/// Its other words, those nearest to its head first, share one.
const OTHER_WORDS: usize = 5;
/// A member has a group of features for its structure, and one for its words.
pub(crate) const GROUPS: usize = 2;
const GROUP_SIZE: usize = 12;
/// In a phrase of two members, these leave no choice of order.
const FIXED: [&str; 5] = ["cmp", "rhd", "whd", "dlink", "det"];
/// The relations that lead from a function word's phrase to its content.
const CONTENT: [&str; 4] = ["obj1", "body", "cnj", "nucl"];

/// The kind of text that a sentence is from. Generation follows that of the treebank's newspapers.
#[derive(Clone, Copy, PartialEq)]
pub(crate) struct Style(pub u64);

impl Style {
    pub const NEWS: Self = Self(0);
}

/// Numbers lemmas, and keeps their vectors. Number 0 is no word.
pub(crate) struct Lemmas<'a> {
    source: &'a Vectors,
    numbers: HashMap<String, u32>,
    pub vectors: Vec<[f32; VECTOR_WIDTH]>,
}

impl<'a> Lemmas<'a> {
    pub fn new(source: &'a Vectors) -> Self {
        Self { source, numbers: [(String::new(), 0)].into(), vectors: vec![[0.0; VECTOR_WIDTH]] }
    }

    fn number(&mut self, (lemma, tag): (&str, &str)) -> u32 {
        *self.numbers.entry_ref(lemma).or_insert_with(|| {
            // A noun behaves like its last part, but a verb does not.
            let head = lemma.rsplit('_').next().filter(|head| tag.starts_with('N') && !head.is_empty());
            let mut spelling = Spelling::default();
            spelling.set(&head.map_or_else(|| lemma.replace('_', ""), String::from));
            self.vectors.push(self.source.vector(&spelling, false));
            self.vectors.len() as u32 - 1
        })
    }
}

#[derive(Clone, Copy)]
pub(crate) struct Member {
    pub node: NodeId,
    /// The member that it depends on, or 0.
    pub governor: usize,
    /// Whether it is a part of that member's phrase.
    pub is_loose: bool,
    /// Numbers of [`Lemmas`].
    pub words: [u32; NAMED_WORDS + OTHER_WORDS],
    /// 0 is no feature.
    pub features: [[Key; GROUP_SIZE]; GROUPS],
}

/// Member 0 is the phrase itself, which comes before the others.
pub(crate) struct Field {
    pub members: Vec<Member>,
}

/// The fields whose order is open, from the top down.
pub(crate) fn fields_of(shape: &Shape, style: Style, lemmas: &mut Lemmas) -> Vec<Field> {
    let mut describer = Describer { shape, style, lemmas };
    domains(shape).filter_map(|phrase| describer.field(phrase)).collect()
}

impl Field {
    /// Whether it is a noun phrase with one dependent besides its determiner, whose place is seldom in doubt.
    pub fn is_plain(&self, shape: &Shape) -> bool {
        let is_free = |it: &&Member| ![names::HEAD, "det"].contains(&shape.places[it.node].rel.as_str());
        shape.cat(self.members[0].node) == "np" && self.members[1..].iter().filter(is_free).count() < 2
    }

    /// The numbers of its members, by the place of their head words. `None` if one has no place.
    pub fn order(&self, place: impl Fn(NodeId) -> Option<usize>) -> Option<Vec<usize>> {
        let places: Vec<usize> = self.members[1..].iter().map(|it| place(it.node)).collect::<Option<_>>()?;
        let mut order: Vec<usize> = (0..self.members.len()).collect();
        order[1..].sort_by_key(|&member| places[member - 1]);
        Some(order)
    }
}

struct Describer<'a, 'v> {
    shape: &'a Shape,
    style: Style,
    lemmas: &'a mut Lemmas<'v>,
}

impl Describer<'_, '_> {
    fn field(&mut self, phrase: NodeId) -> Option<Field> {
        let shape = self.shape;
        let mut parts = ordered_members(shape, phrase);
        let has_object = || shape.cat(phrase) == "pp" && parts.iter().any(|it| it.rel == "obj1");
        if parts.len() == 2 && (parts.iter().any(|it| FIXED.contains(&it.rel)) || has_object()) {
            return None;
        }
        // The heads of the loose ones' hosts.
        let mut hosts = vec![None; parts.len()];
        if parts.iter().any(|it| it.rel == names::HEAD && shape.head_word(it.node).1.starts_with("WW")) {
            for host in parts.clone() {
                parts.extend(extraposable(shape, host.node).chain(stranded_pronoun(shape, host.node)));
                hosts.resize(parts.len(), Some(host.node));
            }
        }
        let mut heads = hashbrown::HashSet::new();
        let parts: Vec<_> =
            parts.into_iter().zip(hosts).filter(|(it, _)| heads.insert(shape.places[it.node].head)).collect();
        if !(2..=LARGEST_DOMAIN).contains(&parts.len()) {
            return None;
        }
        let place = &shape.places[phrase];
        let whole = precedence::Member { node: phrase, rel: &place.rel, mother: place.mother };
        let above = &shape.places[place.mother];
        let context = [self.style.0, key(&[name_key(&above.rel), name_key(shape.cat(above.mother))])];
        let mut members = vec![self.member(whole, Standing::Whole, context)];
        for &(part, host) in &parts {
            let governor = host.or_else(|| governor_of(shape, part));
            let governor = parts.iter().position(|(it, _)| Some(it.node) == governor).map_or(0, |at| at + 1);
            let sisters =
                parts.iter().map(|(it, _)| it).filter(|it| it.rel == part.rel && it.mother == part.mother);
            let (standing, context) = match host {
                Some(host) => {
                    (Standing::Loose, [name_key(&shape.places[host].rel), name_key(shape.cat(host))])
                }
                None => (Standing::Own, ranks(shape, part.node, sisters.map(|it| it.node))),
            };
            members.push(Member { governor, ..self.member(part, standing, context) });
        }
        Some(Field { members })
    }

    /// Stored models depend on the order of the features.
    fn member(&mut self, part: precedence::Member, standing: Standing, context: [u64; 2]) -> Member {
        let (shape, precedence::Member { node, rel, mother }) = (self.shape, part);
        let (place, content) = (&shape.places[node], content_of(shape, node));
        let ((lemma, tag), (content_lemma, content_tag)) = (shape.head_word(node), shape.head_word(content));
        let (cat, standing_key) = (name_key(shape.cat(node)), standing as u64);
        let mut words = [0; NAMED_WORDS + OTHER_WORDS];
        let named = [node, content, mother].map(|it| shape.places[it].head);
        let below = below(shape, node);
        let others = below.iter().copied().filter(|it| shape.is_leaf(*it) && !named.contains(it));
        for (word, leaf) in words.iter_mut().zip(named.into_iter().chain(others)) {
            *word = self.lemmas.number(shape.head_word(leaf));
        }
        let last_heavy = below
            .iter()
            .skip(1)
            .map(|&it| shape.cat(it))
            .find(|it| ["rel", "cp", "oti", "conj"].contains(it));
        let is_repeated = shape.tree.words.iter().filter(|it| it.lemma == content_lemma).count() > 1;
        let lower_places =
            || shape.tree.nodes.iter().flat_map(|it| &it.daughters).filter(|it| it.node == node);
        let relations = if place.count > 1 {
            lower_places().fold(0, |set, it| set | 1 << (name_key(&it.rel) % 64))
        } else {
            0
        };
        let structure = [
            key(&[standing_key, name_key(rel)]),
            key(&[standing_key, name_key(rel), name_key(shape.cat(mother)), cat]),
            key(&[cat, kind_of(tag)]),
            name_key(tag),
            key(&[name_key(shape.cat(content)), name_key(content_tag)]),
            size_class(place.size),
            last_heavy.map_or(0, name_key),
            key(&[is_repeated.into(), kind_of(content_tag)]),
            relations,
            key(&[standing_key, context[0]]),
            key(&[standing_key, context[1]]),
            shape.places[shape.places[mother].mother].size.max(1).ilog2().into(),
        ];
        let phrases =
            [content].into_iter().chain((content != node).then_some(node)).filter(|&it| !shape.is_leaf(it));
        let dependents = phrases.flat_map(|it| &shape.tree.nodes[it].daughters);
        let dependents = dependents.filter(|it| it.rel != names::HEAD && it.node != content).flat_map(|it| {
            let (rel, (lemma, tag)) = (name_key(&it.rel), shape.head_word(it.node));
            [key(&[rel, name_key(lemma)]), key(&[rel, name_key(shape.cat(it.node)), kind_of(tag)])]
        });
        let own = [
            name_key(lemma),
            if content == node { 0 } else { name_key(content_lemma) },
            ending(content_lemma),
        ];
        let lexical = (0..).zip(own).map(|(template, value)| key(&[template, value])).chain(dependents);
        let structure = (own.len() as u64..).zip(structure).map(|(template, value)| key(&[template, value]));
        let features = [group(structure), group(lexical)];
        Member { node, governor: 0, is_loose: standing == Standing::Loose, words, features }
    }
}

/// Stored models depend on these numbers.
#[derive(Clone, Copy, PartialEq)]
enum Standing {
    Whole = 1,
    Own = 2,
    Loose = 3,
}

fn group(keys: impl Iterator<Item = u64>) -> [Key; GROUP_SIZE] {
    let mut group = [0; GROUP_SIZE];
    group.iter_mut().zip(keys).for_each(|(place, key)| *place = (key >> Key::BITS) as Key);
    group
}

/// The *er* of *er ... mee*.
fn stranded_pronoun(shape: &Shape, mother: NodeId) -> Option<precedence::Member<'_>> {
    let daughters = shape.tree.nodes[mother].daughters.iter().filter(|_| shape.cat(mother) == "pp");
    let mut objects = daughters.filter(|it| it.rel.ends_with("obj1") && !shape.places[it.node].is_filler);
    let pronoun = objects.find(|it| shape.is_r_pronoun(it.node))?;
    Some(precedence::Member { node: pronoun.node, rel: &pronoun.rel, mother })
}

/// The head of a member's mother, or for that head the one above it.
fn governor_of(shape: &Shape, member: precedence::Member) -> Option<NodeId> {
    let head = |phrase: NodeId| shape.tree.head_daughter(phrase).map(|it| it.node);
    let is_headless = member.rel == "cnj" || shape.cat(member.mother) == "du";
    match head(member.mother).filter(|_| !is_headless)? {
        own if own == member.node => head(shape.places[member.mother].mother),
        other => Some(other),
    }
}

/// The noun phrase of a preposition, the clause of a complementizer, or a conjunct; else the node itself.
fn content_of(shape: &Shape, node: NodeId) -> NodeId {
    let inner = |&node: &NodeId| {
        let phrase = &shape.tree.nodes[node];
        let rels = &CONTENT[usize::from(phrase.cat != "pp")..];
        rels.iter().find_map(|rel| phrase.daughter(rel))
    };
    std::iter::successors(Some(node), inner).last().unwrap_or(node)
}

/// A node and the nearest of those below it.
fn below(shape: &Shape, node: NodeId) -> Vec<NodeId> {
    const MOST_NODES: usize = 20;
    let (mut found, mut open) = (Vec::with_capacity(MOST_NODES), VecDeque::from([node]));
    while let Some(next) = open.pop_front().filter(|_| found.len() < MOST_NODES) {
        found.push(next);
        let daughters = shape.tree.nodes[next].daughters.iter().filter(|_| !shape.is_leaf(next));
        open.extend(daughters.map(|it| it.node).filter(|&it| shape.places[it].mother == next));
    }
    found
}

/// Whether any of its sisters is less, and any is more: in words and in letters, and in value and in the alphabet.
fn ranks(shape: &Shape, node: NodeId, sisters: impl Iterator<Item = NodeId>) -> [u64; 2] {
    let lemma = |node: NodeId| shape.head_word(content_of(shape, node)).0;
    let number = |node: NodeId| {
        let daughters = shape.tree.nodes[content_of(shape, node)].daughters.iter().map(|it| it.node);
        [node].into_iter().chain(daughters).find_map(|it| lemma(it).parse::<u64>().ok())
    };
    let mut ranks = [0; 2];
    for other in sisters.filter(|&other| other != node) {
        let comparisons = [
            [
                shape.places[node].size.cmp(&shape.places[other].size),
                lemma(node).len().cmp(&lemma(other).len()),
            ],
            [number(node).cmp(&number(other)), lemma(node).cmp(lemma(other))],
        ];
        for (rank, [first, second]) in ranks.iter_mut().zip(comparisons) {
            *rank |= [first.is_lt(), first.is_gt(), second.is_lt(), second.is_gt()]
                .into_iter()
                .fold(1, |bits, bit| bits << 1 | u64::from(bit));
        }
    }
    ranks
}
