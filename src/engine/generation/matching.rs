//! Carries out the grammar's steps on the nodes of the input, and refuses those that build anything else.
//!
//! # Invariants
//!
//! - A slot of a category holds a node of the input. A phrase that a step makes is the mother of its head in the
//!   input; if the input has none, the phrase must stay without dependents, and its slot holds the head itself.
//! - A node that no slot holds any longer can gain nothing, so it has all its arcs and its final label.
//! - Every dependency that a category still waits for has an arc that is not yet made.
//!
//! The last two keep phrases that have passed over a modifier from being built into larger ones, which would take
//! time exponential in the length of the sentence.

use hashbrown::HashMap;

use super::Reach;
use super::target::{Set, Target, Timing, members, only};
use crate::engine::chart::{CategoryId, StepCache, StepId};
use crate::engine::grammar::{Effect, Grammar, MAX_SLOTS, Need, Relations, RuleId, Symbol, Types, Want};

/// A head with more dependents of one relation takes them in a fixed order, since it has too many subsets of them.
const MOST_FREE_SISTERS: u32 = 6;
/// In a wide search, a node meets those that are within this many arcs of its mother.
const WIDE_REACH: usize = 3;

/// What makes two phrases one item.
#[derive(Clone, Copy, Default, PartialEq, Eq, Hash)]
pub(super) struct State {
    /// The leaves that it expresses, and the arcs that it has made.
    pub words: Set,
    pub arcs: Set,
    /// The nodes whose label is not a final one, and those that may take no dependents under their label.
    pub mislabelled: Set,
    unripe: Set,
    pub slots: [u8; MAX_SLOTS],
    pub category: CategoryId,
    /// Set if it is not a phrase, but the first daughters of this rule.
    pub unfinished: Option<RuleId>,
}

impl State {
    /// The input of a lexical step.
    pub fn word(leaf: u8) -> Self {
        Self { words: only(leaf), slots: [leaf; MAX_SLOTS], ..Self::default() }
    }
}

/// A step that fits the input.
pub(super) struct Match {
    pub state: State,
    pub arc: Option<u8>,
    pub note: Option<Symbol>,
}

/// How an item can be tied to others.
#[derive(Clone, Copy, Default)]
pub(super) struct Contacts {
    pub words: Set,
    /// The arcs from and to its nodes that are still to be made.
    outgoing: Set,
    incoming: Set,
    nodes: Set,
    /// The nodes that it can meet without an arc between them.
    neighbours: Set,
}

impl Contacts {
    /// The arcs that two items could make between them, and whether they can meet without one.
    #[inline]
    pub fn with(&self, other: &Self) -> (Set, bool) {
        let arcs = self.outgoing & other.incoming | self.incoming & other.outgoing;
        (arcs, self.neighbours & other.nodes | self.nodes & other.neighbours != 0)
    }
}

/// The arcs of one node.
struct Ends {
    outgoing: Set,
    incoming: Set,
    early: Set,
    /// Those that must be made before the node leaves the slots.
    due: Set,
}

pub(super) struct Matcher<'a> {
    grammar: &'a Grammar,
    target: &'a Target,
    ends: Vec<Ends>,
    by_relation: [Set; Relations::BITS as usize],
    pub required: Set,
    /// For each arc, the nodes that its daughter can meet before the arc is made.
    neighbours: Vec<Set>,
    /// For each arc, those that must be made before it.
    earlier: Vec<Set>,
    reach: Reach,
    /// For each want of a category with a distant one, the types of sign that can fill it.
    awaited: HashMap<CategoryId, Vec<Types>>,
}

impl<'a> Matcher<'a> {
    pub fn new(grammar: &'a Grammar, target: &'a Target, reach: Reach) -> Self {
        let required = target.arcs_where(|arc| !arc.is_optional);
        let heads = target.arcs_where(|arc| arc.timing == Timing::Head);
        let early = target.arcs_where(|arc| arc.timing == Timing::Early) & required;
        let ends_of = |node: usize| {
            let outgoing = target.arcs_where(|arc| usize::from(arc.mother) == node);
            let incoming = target.arcs_where(|arc| usize::from(arc.daughter) == node);
            // A gapped phrase gets its head from the phrase that it is like, and not from the word.
            Ends {
                outgoing,
                incoming,
                early: outgoing & early,
                due: (outgoing | incoming & !heads) & required,
            }
        };
        let ends: Vec<Ends> = (0..target.nodes.len()).map(ends_of).collect();
        let mut by_relation = [0; Relations::BITS as usize];
        target.arcs.iter().enumerate().for_each(|(at, arc)| by_relation[usize::from(arc.rel)] |= only(at));

        // A phrase without a head word comes into being when a rule joins its daughters.
        let joined_daughters = |mother: usize| {
            let arcs = Some(ends[mother].outgoing).filter(|arcs| arcs & heads == 0).unwrap_or(0);
            members(arcs).fold(0, |set, arc| set | only(target.arcs[arc].daughter))
        };
        let (mut neighbours, mut earlier) = (Vec::new(), Vec::new());
        for (at, arc) in target.arcs.iter().enumerate() {
            let mother = usize::from(arc.mother);
            neighbours.push(match arc.timing {
                _ if reach == Reach::Wide => target.around(mother, WIDE_REACH),
                Timing::Floating => {
                    members(target.above(mother)).fold(0, |set, it| set | only(it) | joined_daughters(it))
                }
                _ => joined_daughters(mother),
            });
            let sisters = ends[mother].outgoing & by_relation[usize::from(arc.rel)] & required;
            let most_free = if reach == Reach::Narrow { 2 } else { MOST_FREE_SISTERS };
            earlier.push(if sisters.count_ones() > most_free { sisters & (only(at) - 1) } else { 0 });
        }
        let awaited = HashMap::new();
        Self { grammar, target, ends, by_relation, required, neighbours, earlier, reach, awaited }
    }

    fn nodes_of(cache: &StepCache, state: &State) -> Set {
        let slots = &state.slots[..cache.summary(state.category).slots.into()];
        slots.iter().fold(0, |set, &node| set | only(node))
    }

    pub fn contacts(&self, cache: &StepCache, state: &State) -> Contacts {
        let nodes = Self::nodes_of(cache, state);
        let mut contacts = Contacts { words: state.words, nodes, ..Contacts::default() };
        for node in members(nodes) {
            contacts.outgoing |= self.ends[node].outgoing & !state.arcs;
            contacts.incoming |= self.ends[node].incoming & !state.arcs;
        }
        contacts.neighbours = members(contacts.incoming).fold(0, |set, arc| set | self.neighbours[arc]);
        contacts
    }

    pub fn relations(&self, arcs: Set) -> Relations {
        members(arcs).fold(0, |set, arc| set | 1 << self.target.arcs[arc].rel)
    }

    /// The marks that may set off the daughter of one of these arcs.
    pub fn marks(&self, arcs: Set) -> u8 {
        members(arcs)
            .fold(0, |set, arc| set | self.target.nodes[usize::from(self.target.arcs[arc].daughter)].marks)
    }

    /// Adds to `found` each way in which a step fits the input. There are several only where a word heads
    /// several phrases.
    pub fn carry_out(&mut self, cache: &StepCache, step: StepId, inputs: Inputs, found: &mut Vec<Match>) {
        let (mut variant, mut variants) = (0, 1);
        while variant < variants {
            let (outcome, count) = self.replay(cache, step, inputs, variant);
            found.extend(outcome.filter(|it| self.is_viable(cache, &it.state)));
            (variant, variants) = (variant + 1, variants.max(count));
        }
    }

    /// Also tells how many variants there are.
    fn replay(
        &self,
        cache: &StepCache,
        step: StepId,
        inputs: Inputs,
        variant: usize,
    ) -> (Option<Match>, usize) {
        let Inputs { left, right, is_lexical } = inputs;
        let other = right.copied().unwrap_or_default();
        let mut state = State {
            words: left.words | other.words,
            arcs: left.arcs | other.arcs,
            mislabelled: left.mislabelled | other.mislabelled,
            unripe: left.unripe | other.unripe,
            category: cache.step(step).category,
            ..State::default()
        };
        let arcs_before = state.arcs;
        let (mut fits, mut variants, mut first_arc, mut note) = (true, 1, None, None);
        let (mut made, mut grown): (Set, Set) = (0, 0);
        state.slots = cache.replay(step, [&left.slots, &other.slots], |effect| {
            match effect {
                Effect::Phrase { cat, rel, head, .. } => {
                    let arcs = self.head_arcs(head, rel) & !state.arcs;
                    let count = arcs.count_ones().max(1) as usize;
                    let chosen = members(arcs).nth(variant / variants % count);
                    variants *= count;
                    let Some(arc) = chosen else {
                        fits &= is_lexical;
                        return head;
                    };
                    let mother = self.target.arcs[arc].mother;
                    state.arcs |= only(arc);
                    made |= only(mother);
                    self.label(&mut state, mother, cat);
                    return mother;
                }
                Effect::Attach { mother, rel, daughter, .. } => {
                    let arcs = self.ends[usize::from(mother)].outgoing
                        & self.ends[usize::from(daughter)].incoming
                        & self.by_relation[usize::from(rel)];
                    fits &= arcs != 0 || self.is_tacit(mother, rel);
                    first_arc = first_arc.or(members(arcs).next().map(|arc| arc as u8));
                    state.arcs |= arcs;
                    grown |= only(mother);
                }
                Effect::Label { node, cat } => self.label(&mut state, node, cat),
                Effect::Note(symbol) => note = note.or(Some(symbol)),
                Effect::Relax(_) => {}
            }
            0
        });
        if !fits || grown & state.unripe != 0 {
            return (None, variants);
        }
        let held = if is_lexical { left.words } else { Self::nodes_of(cache, left) };
        let held = held | made | right.map_or(0, |right| Self::nodes_of(cache, right));
        let closed = held & !Self::nodes_of(cache, &state);
        let is_sound = closed & state.mislabelled == 0
            && members(closed).all(|node| self.ends[node].due & !state.arcs == 0)
            && members(state.arcs & !arcs_before).all(|arc| self.earlier[arc] & !state.arcs == 0);
        (is_sound.then_some(Match { state, arc: first_arc, note }), variants)
    }

    /// The arcs through which a node can head a new phrase. Without a relation it is the node's own head that does.
    fn head_arcs(&self, node: u8, rel: Option<Symbol>) -> Set {
        let ends = &self.ends[usize::from(node)];
        if let Some(rel) = rel {
            return ends.incoming & self.by_relation[usize::from(rel)];
        }
        let own =
            members(ends.outgoing).map(|arc| self.target.arcs[arc]).find(|it| it.timing == Timing::Head);
        own.map_or(0, |own| self.head_arcs(own.daughter, Some(own.rel)))
    }

    fn is_tacit(&self, mother: u8, rel: Symbol) -> bool {
        self.target.nodes[usize::from(mother)].tacit >> rel & 1 == 1
    }

    fn label(&self, state: &mut State, node: u8, label: Symbol) {
        let wanted = &self.target.nodes[usize::from(node)];
        let mark = |set: Set, labels: u128| match labels.checked_shr(label.into()) {
            Some(labels) if labels & 1 == 0 => set | only(node),
            _ => set & !only(node),
        };
        state.mislabelled = mark(state.mislabelled, wanted.labels);
        state.unripe = mark(state.unripe, wanted.growing_labels);
    }

    /// Whether the input has what a phrase waits for, and the phrase waits for what its nodes can get in no other way.
    fn is_viable(&mut self, cache: &StepCache, state: &State) -> bool {
        let summary = cache.summary(state.category);
        if summary.joined > 0 {
            return true;
        }
        let wants = cache.categories().wants(summary);
        if wants.iter().any(|want| want.need == Need::Distant) {
            if self.reach == Reach::Narrow {
                return false;
            }
            let types = || self.grammar.awaited_types(&cache.category(state.category));
            self.awaited.entry(state.category).or_insert_with(types);
        }
        let is_met = |(at, want): (usize, &Want)| {
            want.need == Need::Optional
                || self.arcs_for(state, at, want) != 0
                || (want.governs && self.is_tacit(state.slots[usize::from(want.slot)], want.rel))
        };
        let is_on_time = |slot: u8| {
            let ends = &self.ends[usize::from(state.slots[usize::from(slot)])];
            let due = match () {
                () if slot >= summary.open => ends.outgoing & self.required,
                () if ends.incoming & state.arcs != 0 => ends.early,
                () => 0,
            };
            self.awaits_all(state, wants, due)
        };
        wants.iter().enumerate().all(is_met) && (0..summary.slots).all(is_on_time)
    }

    /// Whether a phrase has all that it needs to become a dependent.
    pub fn is_ready(&self, cache: &StepCache, state: &State, root: Option<u8>) -> bool {
        let wants = || cache.categories().wants(cache.summary(state.category));
        self.reach == Reach::Wide
            || root.is_none_or(|root| self.awaits_all(state, wants(), self.ends[usize::from(root)].early))
    }

    /// Whether each of these arcs is made, or has a want of its own.
    fn awaits_all(&self, state: &State, wants: &[Want], arcs: Set) -> bool {
        let mut missing = arcs & !state.arcs;
        for (at, want) in wants.iter().enumerate() {
            if missing != 0 && want.governs {
                missing &= !members(missing & self.arcs_for(state, at, want)).next().map_or(0, only);
            }
        }
        missing == 0
    }

    /// The arcs that can still fill want number `at` of a phrase.
    fn arcs_for(&self, state: &State, at: usize, want: &Want) -> Set {
        let ends = &self.ends[usize::from(state.slots[usize::from(want.slot)])];
        let arcs = if want.governs { ends.outgoing } else { ends.incoming };
        let arcs = arcs & self.by_relation[usize::from(want.rel)] & !state.arcs;
        if want.need != Need::Distant || !want.governs {
            return arcs;
        }
        let types = self.awaited.get(&state.category).map_or(Types::MAX, |types| types[at]);
        let can_be = |&arc: &usize| {
            self.target.nodes[usize::from(self.target.arcs[arc].daughter)].distant_types & types != 0
        };
        members(arcs).filter(can_be).fold(0, |set, arc| set | only(arc))
    }
}

/// What a step is applied to.
#[derive(Clone, Copy)]
pub(super) struct Inputs<'a> {
    pub left: &'a State,
    pub right: Option<&'a State>,
    pub is_lexical: bool,
}
