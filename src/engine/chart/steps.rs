//! The cache of what rules and lexical types make of categories.

use std::ops::Range;

use hashbrown::HashMap;

use super::categories::{Categories, CategoryId, Summary, append, slice};
use super::nodes::{Bindings, NodeRef};
use crate::base::id::id_type;
use crate::engine::grammar::{
    Category, Effect, Grammar, ListSet, MAX_NODES, MAX_SLOTS, Machine, Outcome, Relaxation, RuleId, Symbol,
};
use crate::engine::lattice::Entry;

id_type! {
    /// A [`Step`] in the cache.
    StepId(u32)
}

/// The steps that one application gives: none if it fails, and several if the rule has alternatives.
#[derive(Clone)]
pub(crate) struct Steps(Range<u32>);

impl Iterator for Steps {
    type Item = StepId;

    #[inline]
    fn next(&mut self) -> Option<StepId> {
        self.0.next().map(StepId)
    }
}

/// What an entry of a hash table takes, its share of the empty places included.
const ENTRY_BYTES: usize = 32;
/// Steps and their effects each take less than one in so many bytes of the cache.
const BYTES_PER_STEP_BYTE: usize = 3;
/// In the key of an application, the second category of a rule with one daughter.
const NO_CATEGORY: CategoryId = CategoryId::new(u32::MAX as usize);

/// One application of a rule or lexical type: its result, and what it does with the nodes of its inputs.
pub(crate) struct Step {
    pub category: CategoryId,
    /// The cost of its relaxations, if it has any.
    pub relaxed: Option<f32>,
    slots: u8,
    /// For each slot of the result, its node: a slot of the first input, from [`MAX_SLOTS`] on one of the
    /// second, and after those a phrase that the step makes.
    sources: [u8; MAX_SLOTS],
    effects: Range<u32>,
}

#[derive(Clone, Copy)]
pub(crate) struct LexicalStep {
    pub lexical_type: u16,
    pub step: StepId,
}

struct Store {
    categories: Categories,
    steps: Vec<Step>,
    effects: Vec<Effect<u8>>,
}

pub(crate) struct StepCache<'g> {
    grammar: &'g Grammar,
    most_bytes: usize,
    machine: Machine,
    /// Room for the inputs of one application.
    daughters: Vec<Category>,
    store: Store,
    /// A table for each rule, and a last one for joins. One table for all would grow in steps too long for a time-out.
    applications: Vec<HashMap<u64, Steps>>,
    application_count: usize,
    words: HashMap<(u64, ListSet), Range<usize>>,
    lexical_steps: Vec<LexicalStep>,
}

impl<'g> StepCache<'g> {
    pub(super) fn new(grammar: &'g Grammar, most_bytes: usize) -> Self {
        let (machine, daughters, application_count, words, lexical_steps) = Default::default();
        // Untouched room costs no memory, and copying a long list when it grows would overrun a time-out.
        let store = Store {
            categories: Categories::with_room(most_bytes),
            steps: Vec::with_capacity(most_bytes / BYTES_PER_STEP_BYTE / size_of::<Step>()),
            effects: Vec::with_capacity(most_bytes / BYTES_PER_STEP_BYTE / size_of::<Effect<u8>>()),
        };
        let applications = vec![HashMap::new(); grammar.rules.len() + 1];
        Self {
            grammar,
            most_bytes,
            machine,
            daughters,
            store,
            applications,
            application_count,
            words,
            lexical_steps,
        }
    }

    pub fn is_full(&self) -> bool {
        let Store { categories, steps, effects } = &self.store;
        let tables = ENTRY_BYTES * (self.application_count + 2 * self.words.len());
        categories.bytes() + size_of_val(&**steps) + size_of_val(&**effects) + tables > self.most_bytes
    }

    /// Voids every forest built so far.
    pub fn clear(&mut self) {
        self.store.categories.clear();
        self.store.steps.clear();
        self.store.effects.clear();
        for table in &mut self.applications {
            // A rule keeps the room that it used, and not the most that it ever needed.
            let used = table.len();
            table.clear();
            table.shrink_to(used);
        }
        self.application_count = 0;
        self.words.clear();
        self.lexical_steps.clear();
    }

    pub fn categories(&self) -> &Categories {
        &self.store.categories
    }

    pub fn summary(&self, category: CategoryId) -> &Summary {
        self.store.categories.summary(category)
    }

    pub fn category(&self, category: CategoryId) -> Category {
        let mut copy = Category::default();
        self.store.categories.copy_to(category, &mut copy);
        copy
    }

    pub fn step(&self, step: StepId) -> &Step {
        &self.store.steps[step.index()]
    }

    /// The relaxations that a step uses.
    pub fn relaxations(&self, step: StepId) -> impl Iterator<Item = &'g Relaxation> {
        let (effects, declared) =
            (slice(&self.store.effects, &self.step(step).effects), &self.grammar.relaxations);
        relaxations_in(effects).map(|relaxation| &declared[usize::from(relaxation)])
    }

    /// The categories of a lattice entry.
    pub fn lexical(&mut self, entry: &Entry) -> &[LexicalStep] {
        let range = self.words.entry((entry.key(), entry.lists)).or_insert_with(|| {
            let first = self.lexical_steps.len();
            for (lexical_type, programs) in
                self.grammar.lexical_programs(&entry.tag, entry.frame, entry.lists)
            {
                let start = self.store.next_step();
                let inputs = [(&Category::word(), 0)];
                self.machine
                    .apply(&programs, inputs, |outcome| self.store.add(self.grammar, start, &outcome));
                let steps = self.store.steps_from(start);
                self.lexical_steps
                    .extend(steps.map(|step| LexicalStep { lexical_type: lexical_type as u16, step }));
            }
            first..self.lexical_steps.len()
        });
        &self.lexical_steps[range.clone()]
    }

    /// The ways in which a rule applies to its first daughters (`left`) and its last, if it has several.
    #[inline]
    pub fn apply(&mut self, rule: RuleId, left: CategoryId, right: Option<CategoryId>) -> Steps {
        self.cached(rule.into(), left, right, |cache| cache.unify(rule, left, right))
    }

    /// Sets one more daughter beside the first ones of a rule that is not complete with it.
    pub fn join(&mut self, left: CategoryId, right: CategoryId) -> Steps {
        self.cached(self.grammar.rules.len(), left, Some(right), |cache| cache.store.add_joined(left, right))
    }

    #[inline]
    fn cached(
        &mut self,
        table: usize,
        left: CategoryId,
        right: Option<CategoryId>,
        add_steps: impl FnOnce(&mut Self),
    ) -> Steps {
        // The two 32-bit numbers side by side.
        let key = (left.index() as u64) << u32::BITS | right.unwrap_or(NO_CATEGORY).index() as u64;
        if let Some(steps) = self.applications[table].get(&key) {
            return steps.clone();
        }
        let start = self.store.next_step();
        add_steps(self);
        self.applications[table].insert(key, self.store.steps_from(start));
        self.application_count += 1;
        self.store.steps_from(start)
    }

    #[inline(never)]
    fn unify(&mut self, rule: RuleId, left: CategoryId, right: Option<CategoryId>) {
        let (categories, programs) =
            (&self.store.categories, [&self.grammar.rules[usize::from(rule)].program]);
        let first = categories.parts(&left);
        let count = first.len() + usize::from(right.is_some());
        self.daughters.resize_with(self.daughters.len().max(count), Category::default);
        for (&daughter, copy) in first.iter().chain(&right).zip(&mut self.daughters) {
            categories.copy_to(daughter, copy);
        }
        let (first, last) = self.daughters[..count].split_at(first.len());
        let first = first.iter().scan(0, |next_node, part| {
            Some((part, std::mem::replace(next_node, *next_node + part.slot_count())))
        });
        let inputs = first.chain(last.iter().map(|last| (last, MAX_SLOTS)));
        let start = self.store.next_step();
        self.machine.apply(&programs, inputs, |outcome| self.store.add(self.grammar, start, &outcome));
    }

    /// Carries out a step on nodes of any kind: `make` gives the node for a new phrase, and `effect`
    /// sees every effect.
    #[inline]
    pub fn replay<N: Copy + Default>(
        &self,
        step: StepId,
        inputs: [&[N; MAX_SLOTS]; 2],
        mut effect: impl FnMut(Effect<N>) -> N,
    ) -> [N; MAX_SLOTS] {
        let step = self.step(step);
        let mut nodes = [N::default(); MAX_NODES];
        nodes[..MAX_SLOTS].copy_from_slice(inputs[0]);
        nodes[MAX_SLOTS..2 * MAX_SLOTS].copy_from_slice(inputs[1]);
        // The remainder changes nothing, but tells the compiler that no bounds check is needed.
        let at = |number: u8| usize::from(number) % MAX_NODES;
        for &next in slice(&self.store.effects, &step.effects) {
            match next {
                Effect::Phrase { node, cat, rel, head } => {
                    nodes[at(node)] =
                        effect(Effect::Phrase { node: N::default(), cat, rel, head: nodes[at(head)] });
                }
                Effect::Attach { mother, rel, daughter, need } => {
                    effect(Effect::Attach {
                        mother: nodes[at(mother)],
                        rel,
                        daughter: nodes[at(daughter)],
                        need,
                    });
                }
                Effect::Label { node, cat } => _ = effect(Effect::Label { node: nodes[at(node)], cat }),
                Effect::Note(note) => _ = effect(Effect::Note(note)),
                Effect::Relax(relaxation) => _ = effect(Effect::Relax(relaxation)),
            }
        }
        let mut slots = [N::default(); MAX_SLOTS];
        for (slot, &source) in slots.iter_mut().zip(&step.sources[..usize::from(step.slots)]) {
            *slot = nodes[at(source)];
        }
        slots
    }

    /// Carries out a step on head words, showing its dependencies, notes and relaxations to `observe`.
    #[inline]
    pub fn bind(
        &self,
        step: StepId,
        inputs: [&Bindings; 2],
        mut observe: impl FnMut(Effect<NodeRef>),
    ) -> Bindings {
        self.replay(step, inputs, |effect| match effect {
            Effect::Phrase { rel, head, .. } => rel.map_or(head, |rel| head.heading(rel)),
            _ => {
                observe(effect);
                NodeRef::default()
            }
        })
    }
}

fn relaxations_in(effects: &[Effect<u8>]) -> impl Iterator<Item = Symbol> {
    effects.iter().filter_map(|effect| if let Effect::Relax(symbol) = *effect { Some(symbol) } else { None })
}

impl Store {
    fn next_step(&self) -> StepId {
        StepId::new(self.steps.len())
    }

    fn steps_from(&self, first: StepId) -> Steps {
        Steps(first.0..self.next_step().0)
    }

    /// Adds a step, unless one from `siblings` on is the same.
    fn add(&mut self, grammar: &Grammar, siblings: StepId, outcome: &Outcome) {
        let category = self.categories.intern(grammar, outcome.category);
        let mut sources = [0; MAX_SLOTS];
        sources[..outcome.sources.len()].copy_from_slice(outcome.sources);
        let is_same = |step: &Step| {
            step.category == category
                && step.sources == sources
                && slice(&self.effects, &step.effects) == outcome.effects
        };
        if !self.steps[siblings.index()..].iter().any(is_same) {
            let effects = append(&mut self.effects, outcome.effects.iter().copied());
            let costs = relaxations_in(outcome.effects).map(|it| grammar.relaxations[usize::from(it)].cost);
            let relaxed = costs.reduce(|sum, cost| sum + cost);
            self.steps.push(Step { category, relaxed, slots: outcome.sources.len() as u8, sources, effects });
        }
    }

    fn add_joined(&mut self, left: CategoryId, right: CategoryId) {
        let first = self.categories.summary(left).slots;
        let slots = first + self.categories.summary(right).slots;
        if usize::from(slots) <= MAX_SLOTS {
            let source = |slot: u8| if slot < first { slot } else { MAX_SLOTS as u8 + slot - first };
            let sources = std::array::from_fn(|slot| source(slot as u8));
            self.steps.push(Step {
                category: self.categories.join(left, right),
                relaxed: None,
                slots,
                sources,
                effects: 0..0,
            });
        }
    }
}
