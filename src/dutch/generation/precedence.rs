//! How likely one phrase is to come before another: a logistic model over pairs of phrases that share a domain.
//!
//! A domain is a phrase with the verbal phrases below it, since their dependents stand in one field. The model is an
//! auxiliary distribution of fluency ranking. It can score a phrase before that is whole, and so leads the search.

use serde::{Deserialize, Serialize};

use super::Shape;
use crate::base::tree::{NodeId, names};
use crate::engine::generation::Trigrams;
use crate::engine::grammar::name_key;

/// A larger domain is a table or a sentence that was not parsed. Its pairs would take quadratic time.
pub(super) const LARGEST_DOMAIN: usize = 24;
/// How many daughters of a phrase the model sees.
const MOST_DAUGHTERS: usize = 5;
/// The relations between parts whose order carries meaning.
const SEQUENTIAL: [&str; 5] = ["cnj", "crd", "dp", "app", names::UNDER_TOP];
const EXTRAPOSABLE: [&str; 7] = ["pp", "rel", "cp", "oti", "ti", "whsub", "conj"];

/// Weights by the hash of their feature, in steps of [`Self::RESOLUTION`].
#[derive(Default, Serialize, Deserialize)]
pub(crate) struct PrecedenceModel {
    pub weights: Vec<i8>,
}

/// Two leaves, each the head of a phrase, with the features that speak for either to come first.
pub(crate) struct Pair {
    pub leaves: [NodeId; 2],
    pub features: [Vec<u32>; 2],
    kind: u64,
    is_sequential: bool,
}

/// What the model says of a [`Pair`].
pub(super) struct Order {
    pub first: NodeId,
    pub second: NodeId,
    pub kind: u64,
    pub odds: f32,
    /// Whether the other order would say something else.
    pub is_sequential: bool,
}

impl PrecedenceModel {
    pub const RESOLUTION: f32 = 1.0 / 64.0;

    pub(super) fn orders(&self, shape: &Shape) -> Vec<Order> {
        let weight = |&feature: &u32| self.weights.get((feature as usize).checked_rem(self.weights.len())?);
        let sum = |features: &[u32]| features.iter().filter_map(weight).map(|&it| f32::from(it)).sum::<f32>();
        let order = |Pair { leaves: [first, second], features, kind, is_sequential }| {
            let odds = (sum(&features[0]) - sum(&features[1])) * Self::RESOLUTION;
            Order { first, second, kind, odds, is_sequential }
        };
        pairs_of(shape).into_iter().map(order).collect()
    }
}

/// A daughter of a domain's phrase, or of a verbal phrase below it.
#[derive(Clone, Copy)]
pub(super) struct Member<'a> {
    pub node: NodeId,
    pub rel: &'a str,
    pub mother: NodeId,
}

/// Whether a node's daughters belong to the domain of its mother.
fn is_transparent(shape: &Shape, node: NodeId) -> bool {
    let place = &shape.places[node];
    let (cat, above) = (shape.cat(node), shape.cat(place.mother));
    let is_under_verb = || ["smain", "sv1", "ssub", "inf", "ppart"].contains(&above);
    match place.rel.as_str() {
        "vc" => ["inf", "ppart", "ti", "ahi"].contains(&cat) && is_under_verb(),
        "body" => cat == "inf" && ["ti", "ahi"].contains(&above),
        _ => false,
    }
}

/// Each stands once, in its highest place.
pub(super) fn members_of(shape: &Shape, phrase: NodeId) -> Vec<Member<'_>> {
    let (mut phrases, mut members, mut next) = (vec![phrase], Vec::new(), 0);
    let mut seen = hashbrown::HashSet::new();
    while let Some(&mother) = phrases.get(next) {
        for daughter in shape.tree.nodes[mother].daughters.iter().filter(|it| seen.insert(it.node)) {
            match is_transparent(shape, daughter.node) {
                true => phrases.push(daughter.node),
                false => members.push(Member { node: daughter.node, rel: &daughter.rel, mother }),
            }
        }
        next += 1;
    }
    members
}

/// The phrases that have a domain of their own, from the top down.
pub(super) fn domains(shape: &Shape) -> impl Iterator<Item = NodeId> {
    shape.top_down.iter().copied().filter(|&it| !shape.is_leaf(it) && !is_transparent(shape, it))
}

/// The members that stand in a domain: a relative pronoun or a question word stands before it.
pub(super) fn ordered_members(shape: &Shape, phrase: NodeId) -> Vec<Member<'_>> {
    let mut members = members_of(shape, phrase);
    members.retain(|it| !shape.places[it.node].is_filler || shape.places[it.node].mother == phrase);
    members
}

pub(super) fn size_class(words: usize) -> u64 {
    (words * words + 1).ilog2().into()
}

pub(super) fn key(parts: &[u64]) -> u64 {
    Trigrams::key(parts)
}

/// What the model sees of a member.
#[derive(Default)]
struct View {
    leaf: NodeId,
    rel: u64,
    /// Its relation with the category of its mother.
    role: u64,
    /// Its category with the kind of its head.
    class: u64,
    lemma: u64,
    tag: u64,
    ending: u64,
    size: usize,
    letters: usize,
    number: Option<u64>,
    /// The lemma of the head that it depends on.
    governor: u64,
    /// Its determiner, or that of its object.
    determiner: u64,
    daughters: Vec<u64>,
    is_sequential: bool,
    is_verb: bool,
}

/// The part of speech with its first feature.
pub(super) fn kind_of(tag: &str) -> u64 {
    name_key(tag.split(',').next().unwrap_or(tag))
}

/// The last letters of a lemma, with all digits alike.
pub(super) fn ending(lemma: &str) -> u64 {
    const LETTERS: usize = 3;
    let letters = lemma.chars().rev().take(LETTERS).map(|it| if it.is_ascii_digit() { '0' } else { it });
    key(&letters.map(u64::from).collect::<Vec<_>>())
}

impl View {
    fn new(shape: &Shape, Member { node, rel, mother }: Member) -> Self {
        let (lemma, tag) = shape.head_word(node);
        let (phrase, leaf) = (&shape.tree.nodes[node], shape.places[node].head);
        let nominal = phrase.daughter("obj1").filter(|_| phrase.cat == "pp").unwrap_or(node);
        let determiner = shape.tree.nodes[nominal].daughter("det").map_or("", |it| shape.head_word(it).0);
        let mut daughters = Vec::new();
        for daughter in phrase.daughters.iter().filter(|it| it.rel != names::HEAD).take(MOST_DAUGHTERS) {
            let (rel, (lemma, tag)) = (name_key(&daughter.rel), shape.head_word(daughter.node));
            daughters.extend([
                key(&[rel, name_key(lemma)]),
                key(&[rel, name_key(shape.cat(daughter.node)), kind_of(tag)]),
            ]);
        }
        Self {
            leaf,
            rel: name_key(rel),
            role: key(&[name_key(rel), name_key(shape.cat(mother))]),
            class: key(&[name_key(&phrase.cat), kind_of(tag)]),
            lemma: name_key(lemma),
            tag: name_key(tag),
            ending: ending(lemma),
            size: shape.places[node].size,
            letters: lemma.len(),
            number: lemma.parse().ok(),
            governor: name_key(shape.head_word(mother).0),
            determiner: key(&[name_key(determiner), kind_of(shape.head_word(nominal).1)]),
            daughters,
            is_sequential: SEQUENTIAL.contains(&rel),
            is_verb: rel == names::HEAD && tag.starts_with("WW"),
        }
    }

    /// The features that speak for it to precede `other`. Stored models depend on their order.
    fn features_before(&self, other: &Self, domain: &Domain) -> Vec<u32> {
        let (size, other_size) = (size_class(self.size), size_class(other.size));
        let specific: [&[u64]; 19] = [
            &[],
            &[self.class],
            &[self.class, other.class],
            &[self.lemma],
            &[self.lemma, other.class],
            &[self.tag],
            &[self.class, size],
            &[size, other_size],
            &[self.lemma, size],
            &[self.class, self.ending],
            &[self.class, self.determiner],
            &[self.lemma, self.determiner],
            &[self.determiner, other.determiner],
            &[self.class, domain.subject],
            &[self.lemma, domain.subject],
            &[self.class, domain.size],
            &[self.class, domain.place],
            &[self.governor],
            &[domain.roles],
        ];
        let compared =
            [self.size.cmp(&other.size), self.letters.cmp(&other.letters), self.number.cmp(&other.number)];
        let general: [&[u64]; 9] = [
            &[self.rel, self.class, other.rel, other.class],
            &[self.rel, self.lemma, other.rel],
            &[self.rel, self.lemma, other.rel, other.class],
            &[self.rel, self.determiner, other.rel],
            &[self.lemma, other.lemma],
            &[self.rel, self.lemma, other.rel, self.governor],
            &[self.rel, other.rel, compared[0] as u64, self.class],
            &[self.rel, other.rel, compared[1] as u64],
            &[self.rel, other.rel, compared[2] as u64],
        ];
        let roles = key(&[domain.category, self.role, other.role]);
        let specific = (0..).zip(specific).map(|(template, parts)| key(&[roles, template, key(parts)]));
        let general = (0..).zip(general).map(|(template, parts)| key(&[template, key(parts)]));
        let inner =
            self.daughters.iter().flat_map(|&it| [key(&[roles, it]), key(&[self.rel, other.rel, it])]);
        specific.chain(general).chain(inner).map(|key| (key >> u32::BITS) as u32).collect()
    }
}

/// What the model sees of the domain of a pair.
struct Domain {
    category: u64,
    /// Its relation with the category of its mother.
    place: u64,
    subject: u64,
    size: u64,
    /// The set of its members' relations.
    roles: u64,
}

impl Domain {
    fn pair(&self, one: &View, other: &View) -> Pair {
        Pair {
            leaves: [one.leaf, other.leaf],
            features: [one.features_before(other, self), other.features_before(one, self)],
            kind: key(&[self.category, one.rel.min(other.rel), one.rel.max(other.rel)]),
            is_sequential: one.is_sequential && (one.rel == other.rel || other.is_sequential),
        }
    }
}

/// All pairs within each domain, and those of a verb and a phrase that may be extraposed past it.
pub(crate) fn pairs_of(shape: &Shape) -> Vec<Pair> {
    let mut pairs = Vec::new();
    for phrase in domains(shape) {
        let members = ordered_members(shape, phrase);
        if members.len() > LARGEST_DOMAIN {
            continue;
        }
        let views: Vec<View> = members.iter().map(|&member| View::new(shape, member)).collect();
        let (place, subject) = (&shape.places[phrase], views.iter().find(|it| it.rel == name_key("su")));
        let domain = Domain {
            category: name_key(shape.cat(phrase)),
            place: key(&[name_key(&place.rel), name_key(shape.cat(place.mother))]),
            subject: subject.map_or(0, |it| key(&[it.class, it.determiner])),
            size: views.len() as u64,
            roles: views
                .iter()
                .filter(|it| !it.is_verb)
                .fold(0, |set, it| set | 1 << (it.rel % u64::from(u64::BITS))),
        };
        for (at, one) in views.iter().enumerate() {
            pairs.extend(views[at + 1..].iter().map(|other| domain.pair(one, other)));
        }
        for (member, host) in members.iter().zip(&views) {
            for loose in extraposable(shape, member.node).map(|it| View::new(shape, it)) {
                let rel = key(&[loose.rel, host.rel]);
                let loose = View { rel, role: key(&[rel, host.role]), determiner: host.determiner, ..loose };
                pairs.extend(views.iter().filter(|it| it.is_verb).map(|verb| domain.pair(&loose, verb)));
            }
        }
    }
    pairs.retain(|pair| pair.leaves[0] != pair.leaves[1]);
    pairs
}

/// The heavy dependents of a member, or of its object if it is a prepositional phrase.
pub(super) fn extraposable(shape: &Shape, member: NodeId) -> impl Iterator<Item = Member<'_>> {
    let object = shape.tree.nodes[member].daughter("obj1").filter(|_| shape.cat(member) == "pp");
    let hosts =
        [member].into_iter().chain(object).filter(|&it| ["np", "ap", "advp", "pp"].contains(&shape.cat(it)));
    hosts.flat_map(move |mother| {
        let daughters = shape.tree.nodes[mother].daughters.iter().take(LARGEST_DOMAIN);
        let heavy = daughters.filter(|it| it.rel != "obj1" && EXTRAPOSABLE.contains(&shape.cat(it.node)));
        heavy.map(move |daughter| Member { node: daughter.node, rel: &daughter.rel, mother })
    })
}

/// Puts nodes in a likely order: each moves to the place that suits it best, a few times over.
pub(super) fn arrange(shape: &Shape, orders: &[Order], nodes: &mut Vec<NodeId>) {
    const ROUNDS: usize = 3;
    if nodes.iter().all(|&node| shape.position(node).is_some()) || nodes.len() > LARGEST_DOMAIN {
        return nodes.sort_by_key(|&node| shape.position(node));
    }
    let head = |node: NodeId| shape.places[node].head;
    let is_among = |leaf: NodeId| nodes.iter().any(|&node| head(node) == leaf);
    let relevant: Vec<&Order> =
        orders.iter().filter(|it| is_among(it.first) && is_among(it.second)).collect();
    let odds = |first: NodeId, second: NodeId| {
        let one_way =
            |pair| relevant.iter().filter(|it| (it.first, it.second) == pair).map(|it| it.odds).sum::<f32>();
        one_way((head(first), head(second))) - one_way((head(second), head(first)))
    };
    for node in nodes.repeat(ROUNDS) {
        nodes.retain(|&other| other != node);
        let (mut gain, mut best) = (0.0, (0.0, 0));
        for (passed, &other) in (1..).zip(nodes.iter()) {
            gain += odds(other, node);
            if gain > best.0 {
                best = (gain, passed);
            }
        }
        nodes.insert(best.1, node);
    }
    // Pairs cannot say that a conjunction stands between its conjuncts, since it follows the one and precedes the other.
    if let Some(at) =
        nodes.iter().rposition(|&node| shape.places[node].rel == "crd").filter(|_| nodes.len() > 2)
    {
        let conjunction = nodes.remove(at);
        nodes.insert(nodes.len() - 1, conjunction);
    }
}
