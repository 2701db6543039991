//! Interned categories, and the cache of what rules make of them.
//!
//! The numbers that categories get depend on what was parsed before, so nothing may be ordered by them.

use std::ops::Range;

use hashbrown::{HashMap, HashTable};

use super::nodes::{Bindings, NodeRef};
use crate::grammar::{
    Category, Effect, Grammar, ListSet, MAX_NODES, MAX_SLOTS, Machine, Outcome, QuickCheck, RuleId, Want,
};
use crate::lattice::Entry;

pub(crate) type CategoryId = u32;
pub(crate) type StepId = u32;

/// The cache starts afresh, between sentences, when it has grown past this.
const MAX_CACHE_BYTES: usize = 40 << 20;
const NO_CATEGORY: CategoryId = (1 << 25) - 1;
/// The rule under which the first daughters of a longer rule are joined.
const JOIN: RuleId = Grammar::MAX_RULES as RuleId;

/// What the chart reads of a category.
pub(crate) struct Summary {
    pub check: QuickCheck,
    pub slots: u8,
    /// How many slots, from the first, rules can still reach.
    pub open: u8,
    pub wants: Box<[Want]>,
    /// For the first daughters of a longer rule, their categories; otherwise empty.
    pub parts: Box<[CategoryId]>,
    /// The rules of several daughters that it may be the first daughter of.
    pub rules: Box<[RuleId]>,
}

/// One application of a rule or lexical type: its result, and what it does with the nodes of its inputs.
pub(crate) struct Step {
    pub category: CategoryId,
    slots: u8,
    sources: [u8; MAX_SLOTS],
    effects: Range<u32>,
}

#[derive(Clone, Copy)]
pub(crate) struct LexicalStep {
    pub lexical_type: u16,
    pub step: StepId,
}

#[derive(Default)]
struct Store {
    categories: Vec<Category>,
    summaries: Vec<Summary>,
    by_structure: HashTable<(u64, CategoryId)>,
    steps: Vec<Step>,
    effects: Vec<Effect<u8>>,
    bytes: usize,
}

pub(crate) struct StepCache<'g> {
    grammar: &'g Grammar,
    machine: Machine,
    store: Store,
    applications: HashMap<u64, Range<StepId>>,
    words: HashMap<(u64, ListSet), Range<usize>>,
    lexical_steps: Vec<LexicalStep>,
}

impl<'g> StepCache<'g> {
    pub fn new(grammar: &'g Grammar) -> Self {
        let (machine, store, applications, words, lexical_steps) = Default::default();
        Self { grammar, machine, store, applications, words, lexical_steps }
    }

    /// Keeps the cache within its bound. It voids every forest built so far.
    pub fn trim(&mut self) {
        if self.store.bytes + 20 * self.applications.capacity() + 64 * self.words.capacity() > MAX_CACHE_BYTES
        {
            let Self { store, .. } = std::mem::replace(self, Self::new(self.grammar));
            // Freeing so many small blocks takes longer than a short time-out allows.
            _ = std::thread::Builder::new().spawn(move || drop(store));
        }
    }

    pub fn summary(&self, category: CategoryId) -> &Summary {
        &self.store.summaries[category as usize]
    }

    pub fn category(&self, category: CategoryId) -> &Category {
        &self.store.categories[category as usize]
    }

    pub fn step(&self, step: StepId) -> &Step {
        &self.store.steps[step as usize]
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
                    .apply(&programs, &inputs, |outcome| self.store.add(self.grammar, start, &outcome));
                let steps = start..self.store.next_step();
                self.lexical_steps
                    .extend(steps.map(|step| LexicalStep { lexical_type: lexical_type as u16, step }));
            }
            first..self.lexical_steps.len()
        });
        &self.lexical_steps[range.clone()]
    }

    /// The ways in which a rule applies to its first daughters (`left`) and its last, if it has several.
    #[inline]
    pub fn apply(&mut self, rule: RuleId, left: CategoryId, right: Option<CategoryId>) -> Range<StepId> {
        let key = u64::from(rule) << 50 | u64::from(left) << 25 | u64::from(right.unwrap_or(NO_CATEGORY));
        if let Some(steps) = self.applications.get(&key) {
            return steps.clone();
        }
        let start = self.store.next_step();
        match right {
            Some(right) if rule == JOIN => self.store.add_joined(left, right),
            _ => self.unify(rule, left, right),
        }
        self.applications.insert(key, start..self.store.next_step());
        start..self.store.next_step()
    }

    /// Sets one more daughter beside the first ones of a rule that is not complete with it.
    pub fn join(&mut self, left: CategoryId, right: CategoryId) -> Range<StepId> {
        self.apply(JOIN, left, Some(right))
    }

    fn unify(&mut self, rule: RuleId, left: CategoryId, right: Option<CategoryId>) {
        // The inputs are lent out, since the store grows while the machine reads them.
        let known = std::mem::take(&mut self.store.categories);
        let mut inputs = Vec::with_capacity(3);
        let mut first_node = 0;
        for &part in self.store.parts(&left) {
            inputs.push((&known[part as usize], first_node));
            first_node += known[part as usize].slot_count();
        }
        inputs.extend(right.map(|right| (&known[right as usize], MAX_SLOTS)));
        let (start, program) = (self.store.next_step(), &self.grammar.rules[usize::from(rule)].program);
        self.machine.apply(&[program], &inputs, |outcome| {
            self.store.add_after(&known, self.grammar, start, &outcome)
        });
        let new = std::mem::replace(&mut self.store.categories, known);
        self.store.categories.extend(new);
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
        let at = |number: u8| usize::from(number) % MAX_NODES;
        for &next in &self.store.effects[step.effects.start as usize..step.effects.end as usize] {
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
            }
        }
        let mut slots = [N::default(); MAX_SLOTS];
        for (slot, &source) in slots.iter_mut().zip(&step.sources[..usize::from(step.slots)]) {
            *slot = nodes[at(source)];
        }
        slots
    }

    /// Carries out a step on head words, showing its dependencies and notes to `observe`.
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

impl Store {
    fn next_step(&self) -> StepId {
        self.steps.len() as StepId
    }

    fn parts<'a>(&'a self, category: &'a CategoryId) -> &'a [CategoryId] {
        let parts = &self.summaries[*category as usize].parts;
        if parts.is_empty() { std::slice::from_ref(category) } else { parts }
    }

    fn add(&mut self, grammar: &Grammar, siblings: StepId, outcome: &Outcome) {
        self.add_after(&[], grammar, siblings, outcome);
    }

    /// Adds a step, unless one from `siblings` on is the same. `earlier` holds categories that are lent out.
    fn add_after(&mut self, earlier: &[Category], grammar: &Grammar, siblings: StepId, outcome: &Outcome) {
        let category = self.intern(earlier, grammar, outcome.category);
        let mut sources = [0; MAX_SLOTS];
        sources[..outcome.sources.len()].copy_from_slice(outcome.sources);
        let is_same = |step: &Step| {
            let effects = &self.effects[step.effects.start as usize..step.effects.end as usize];
            step.category == category && step.sources == sources && effects == outcome.effects
        };
        if !self.steps[siblings as usize..].iter().any(is_same) {
            let first = self.effects.len() as u32;
            self.effects.extend(outcome.effects);
            let (slots, effects) = (outcome.sources.len() as u8, first..self.effects.len() as u32);
            self.steps.push(Step { category, slots, sources, effects });
            self.bytes += size_of::<Step>() + size_of_val(outcome.effects);
        }
    }

    fn intern(&mut self, earlier: &[Category], grammar: &Grammar, category: &Category) -> CategoryId {
        let hash = category.hash();
        let stored = |id: CategoryId| {
            earlier.get(id as usize).unwrap_or_else(|| &self.categories[id as usize - earlier.len()])
        };
        if let Some(&(_, id)) =
            self.by_structure.find(hash, |&(known, id)| known == hash && stored(id) == category)
        {
            return id;
        }
        let check = category.quick_check();
        let rules = grammar.rules.iter().enumerate();
        let rules =
            rules.filter(|(_, rule)| rule.daughters.len() > 1 && rule.daughters[0].check.admits(&check));
        let summary = Summary {
            check,
            slots: category.slot_count() as u8,
            open: category.open_slots as u8,
            wants: category.wants().collect(),
            parts: Box::default(),
            rules: rules.map(|(rule, _)| rule as RuleId).collect(),
        };
        let id = self.push(category.clone(), summary);
        self.by_structure.insert_unique(hash, (hash, id), |&(hash, _)| hash);
        id
    }

    fn push(&mut self, category: Category, summary: Summary) -> CategoryId {
        self.bytes += category.bytes() + 2 * size_of::<Summary>() + size_of_val(&*summary.rules);
        self.categories.push(category);
        self.summaries.push(summary);
        (self.summaries.len() - 1) as CategoryId
    }

    fn add_joined(&mut self, left: CategoryId, right: CategoryId) {
        let (first, second) = (self.summaries[left as usize].slots, self.summaries[right as usize].slots);
        let slots = first + second;
        if usize::from(slots) > MAX_SLOTS {
            return;
        }
        let parts = self.parts(&left).iter().copied().chain([right]).collect();
        let (check, wants, rules) = Default::default();
        let category = self.push(Category::default(), Summary { check, slots, open: 0, wants, parts, rules });
        let source = |slot: u8| if slot < first { slot } else { MAX_SLOTS as u8 + slot - first };
        self.steps.push(Step {
            category,
            slots,
            sources: std::array::from_fn(|slot| source(slot as u8)),
            effects: 0..0,
        });
    }
}
