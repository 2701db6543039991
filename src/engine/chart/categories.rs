//! Interned categories, with what the chart reads of each.
//!
//! The numbers that categories get depend on what was parsed before, so nothing may be ordered by them.

use std::ops::Range;

use hashbrown::{HashMap, HashTable};

use crate::base::id::id_type;
use crate::engine::grammar::{Category, CategoryPool, Grammar, QuickCheck, RuleId, Want};

id_type! {
    /// A category that has been interned. It is void once the cache starts afresh.
    CategoryId(u32)
}

#[derive(Default)]
pub(crate) struct Summary {
    pub check: QuickCheck,
    pub slots: u8,
    /// How many slots, from the first, rules can still reach.
    pub open: u8,
    /// The slot of the node that stands for the whole sign.
    pub root: Option<u8>,
    /// For the first daughters of a longer rule, how many they are; otherwise 0.
    pub joined: u8,
    /// Where its wants are, or if it is joined, its parts.
    list: Range<u32>,
    rules: Range<u32>,
}

pub(crate) struct Categories {
    pool: CategoryPool,
    /// Room for a copy out of the pool.
    copy: Category,
    summaries: Vec<Summary>,
    by_structure: HashTable<(u32, CategoryId)>,
    wants: Vec<Want>,
    parts: Vec<CategoryId>,
    rules: Vec<RuleId>,
    rules_by_check: HashMap<QuickCheck, Range<u32>>,
}

pub(super) fn slice<'a, T>(list: &'a [T], range: &Range<u32>) -> &'a [T] {
    &list[range.start as usize..range.end as usize]
}

pub(super) fn append<T>(list: &mut Vec<T>, items: impl IntoIterator<Item = T>) -> Range<u32> {
    let start = list.len() as u32;
    list.extend(items);
    start..list.len() as u32
}

/// Repeats a stored 32-bit hash in both halves: the table takes its bucket from the low bits, and a tag from
/// the high ones.
fn widened(hash: u32) -> u64 {
    u64::from(hash) * 0x1_0000_0001
}

/// What a category with its summary takes at least, in practice.
const USUAL_CATEGORY_BYTES: usize = 256;

impl Categories {
    pub(super) fn with_room(bytes: usize) -> Self {
        let (by_structure, wants, parts, rules, rules_by_check) = Default::default();
        let (pool, summaries) =
            (CategoryPool::with_room(bytes), Vec::with_capacity(bytes / USUAL_CATEGORY_BYTES));
        Self { pool, copy: Category::default(), summaries, by_structure, wants, parts, rules, rules_by_check }
    }

    pub(super) fn clear(&mut self) {
        self.pool.clear();
        self.summaries.clear();
        self.by_structure.clear();
        self.wants.clear();
        self.parts.clear();
        self.rules.clear();
        self.rules_by_check.clear();
    }

    pub(super) fn bytes(&self) -> usize {
        const INDEX_BYTES: usize = 32;
        self.pool.bytes()
            + self.summaries.len() * (size_of::<Summary>() + INDEX_BYTES)
            + self.rules_by_check.len() * 2 * size_of::<QuickCheck>()
            + size_of_val(&*self.rules)
    }

    pub fn summary(&self, category: CategoryId) -> &Summary {
        &self.summaries[category.index()]
    }

    /// The copy does not tell which slots are open.
    pub fn copy_to(&self, category: CategoryId, copy: &mut Category) {
        self.pool.copy_to(category.index(), copy);
    }

    /// The pending dependencies of a category that is not joined.
    pub fn wants(&self, summary: &Summary) -> &[Want] {
        slice(&self.wants, &summary.list)
    }

    /// The rules of several daughters that a category may be the first daughter of.
    pub fn rules(&self, category: CategoryId) -> &[RuleId] {
        slice(&self.rules, &self.summary(category).rules)
    }

    /// The daughters that a category stands for: itself, unless it is joined.
    pub(super) fn parts<'a>(&'a self, category: &'a CategoryId) -> &'a [CategoryId] {
        let summary = self.summary(*category);
        if summary.joined == 0 { std::slice::from_ref(category) } else { slice(&self.parts, &summary.list) }
    }

    pub(super) fn intern(&mut self, grammar: &Grammar, category: &Category) -> CategoryId {
        let hash = category.hash() as u32;
        let is_same = |&(known, id): &(u32, CategoryId)| {
            known == hash && {
                self.pool.copy_to(id.index(), &mut self.copy);
                self.copy.is_like(category)
            }
        };
        if let Some(&(_, id)) = self.by_structure.find(widened(hash), is_same) {
            return id;
        }
        let check = category.quick_check();
        let rules = self.rules_by_check.entry(check).or_insert_with(|| {
            let rules = (0..).map(RuleId::new).zip(&grammar.rules);
            let fitting =
                rules.filter(|(_, rule)| rule.daughters.len() > 1 && rule.daughters[0].check.admits(&check));
            append(&mut self.rules, fitting.map(|(id, _)| id))
        });
        let summary = Summary {
            check,
            slots: category.slot_count() as u8,
            open: category.open_slots as u8,
            root: grammar.root_slot(category).map(|slot| slot as u8),
            joined: 0,
            list: append(&mut self.wants, category.wants()),
            rules: rules.clone(),
        };
        let id = self.push(category, summary);
        self.by_structure.insert_unique(widened(hash), (hash, id), |&(hash, _)| widened(hash));
        id
    }

    /// A new category for the daughters of `left` with `right` beside them.
    pub(super) fn join(&mut self, left: CategoryId, right: CategoryId) -> CategoryId {
        let parts = [self.parts(&left), &[right]].concat();
        let (slots, joined) = (self.summary(left).slots + self.summary(right).slots, parts.len() as u8);
        let list = append(&mut self.parts, parts);
        self.push(&Category::default(), Summary { slots, joined, list, ..Summary::default() })
    }

    fn push(&mut self, category: &Category, summary: Summary) -> CategoryId {
        self.pool.push(category);
        self.summaries.push(summary);
        CategoryId::new(self.summaries.len() - 1)
    }
}
