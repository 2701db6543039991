//! The type hierarchy and the features of each type.
//!
//! Types that are connected by inheritance form a sort. Names need only be unique within a sort, so
//! `none` can be a value of many features; a name with subtypes is unique in the grammar.

use serde::{Deserialize, Serialize};

use super::heap::{ANY, Clash, LEAVES, MAX_ARITY, MAX_LEAVES, STRUCTURED, Types};
use super::syntax::ast::{Declaration, Located, Place};
use super::{Fault, fault};

pub(super) type SortId = usize;

/// The built-in sort of dependency nodes.
pub(super) const NODE: SortId = 0;
/// The types of every list sort.
pub(super) const EMPTY_LIST: Types = 1;
pub(super) const NON_EMPTY_LIST: Types = 2 | STRUCTURED;

#[derive(Clone, Default, Serialize, Deserialize)]
pub(super) struct Sort {
    pub name: String,
    leaves: Vec<String>,
    /// The types that have subtypes, each with its leaves.
    unions: Vec<(String, Types)>,
    /// The leaves that have features.
    structured: Types,
    pub arity: usize,
    /// For a list, the sort of its elements.
    pub element: Option<SortId>,
}

#[derive(Clone, Serialize, Deserialize)]
pub(super) struct Feature {
    pub name: String,
    pub sort: SortId,
    pub domain: Types,
    pub slot: usize,
    pub value: SortId,
}

#[derive(Clone, Serialize, Deserialize)]
pub(super) struct Hierarchy {
    pub sorts: Vec<Sort>,
    pub features: Vec<Feature>,
}

type Subtypes<'a> = Vec<(Place, &'a str, &'a [String])>;

impl Hierarchy {
    pub fn new(declarations: &[Located<Declaration>]) -> Result<Self, Fault> {
        let node = Sort { name: "node".into(), leaves: vec!["node".into()], ..Sort::default() };
        let mut hierarchy = Self { sorts: vec![node], features: Vec::new() };
        hierarchy.add_types(declarations)?;
        for Located { place, value } in declarations {
            if let Declaration::List { name, element } = value {
                hierarchy.add_list(*place, name, element)?;
            }
        }
        for Located { place, value } in declarations {
            if let Declaration::Feature { name, value, domain } = value {
                hierarchy.add_feature(*place, name, value, domain)?;
            }
        }
        Ok(hierarchy)
    }

    fn add_types(&mut self, declarations: &[Located<Declaration>]) -> Result<(), Fault> {
        let mut all: Subtypes = Vec::new();
        for Located { place, value } in declarations {
            if let Declaration::Type { name, subtypes } = value {
                if name == "node" || all.iter().any(|(_, other, _)| other == name) {
                    return fault(*place, format!("type `{name}` is declared twice"));
                }
                all.push((*place, name, subtypes));
            }
        }
        let is_root = |name: &str| !all.iter().any(|(_, _, subtypes)| subtypes.iter().any(|sub| sub == name));
        for &(place, name, _) in all.iter().filter(|(_, name, _)| is_root(name)) {
            let mut sort = Sort { name: name.to_owned(), ..Sort::default() };
            sort.collect(place, name, &all, 0)?;
            self.sorts.push(sort);
        }
        for &(place, name, _) in &all {
            match self.sorts.iter().filter(|sort| sort.leaves_of(name).is_some()).count() {
                0 => return fault(place, format!("type `{name}` inherits from itself")),
                1 => {}
                _ => {
                    return fault(
                        place,
                        format!("type `{name}` is in two hierarchies; give them a common top"),
                    );
                }
            }
        }
        Ok(())
    }

    fn sort_named(&self, place: Place, name: &str) -> Result<SortId, Fault> {
        match self.sorts.iter().position(|sort| sort.name == name) {
            Some(sort) => Ok(sort),
            None => fault(place, format!("`{name}` is not the top of a type hierarchy, a list or `node`")),
        }
    }

    fn add_list(&mut self, place: Place, name: &str, element: &str) -> Result<(), Fault> {
        let (sort, element) = (self.sorts.len(), self.sort_named(place, element)?);
        let leaves = vec!["[]".into(), "[_ | _]".into()];
        let unions = vec![(name.to_owned(), 3)];
        self.sorts.push(Sort {
            name: name.into(),
            leaves,
            unions,
            structured: 2,
            arity: 2,
            element: Some(element),
        });
        for (slot, (name, value)) in [("<first>", element), ("<rest>", sort)].into_iter().enumerate() {
            self.features.push(Feature { name: name.into(), sort, domain: NON_EMPTY_LIST, slot, value });
        }
        Ok(())
    }

    /// Features of disjoint types share a slot, which keeps structures small.
    fn add_feature(&mut self, place: Place, name: &str, value: &str, domain: &[String]) -> Result<(), Fault> {
        if self.feature(name).is_some() {
            return fault(place, format!("feature `{name}` is declared twice"));
        }
        let value = self.sort_named(place, value)?;
        let sort = self.sort_with(place, domain)?;
        if sort == NODE || self.sorts[sort].element.is_some() {
            return fault(place, "nodes and lists cannot have features".into());
        }
        let leaves = self.types(place, sort, domain, false)? & self.sorts[sort].all();
        let taken = |slot: usize| {
            self.features
                .iter()
                .any(|other| other.sort == sort && other.slot == slot && other.domain & leaves != 0)
        };
        let Some(slot) = (0..MAX_ARITY).find(|&slot| !taken(slot)) else {
            return fault(place, format!("a type has more than {MAX_ARITY} features"));
        };
        let owner = &mut self.sorts[sort];
        owner.structured |= leaves;
        owner.arity = owner.arity.max(slot + 1);
        let domain = owner.normalise(leaves);
        self.features.push(Feature { name: name.into(), sort, domain, slot, value });
        Ok(())
    }

    pub fn feature(&self, name: &str) -> Option<&Feature> {
        self.features.iter().find(|feature| feature.name == name)
    }

    /// The one sort that has all these types.
    pub fn sort_with(&self, place: Place, names: &[String]) -> Result<SortId, Fault> {
        let has_all = |sort: &SortId| names.iter().all(|name| self.sorts[*sort].leaves_of(name).is_some());
        let sorts: Vec<SortId> = (0..self.sorts.len()).filter(has_all).collect();
        let names = names.join(" | ");
        match sorts[..] {
            [sort] => Ok(sort),
            [] => fault(place, format!("there is no type `{names}`")),
            _ => {
                fault(place, format!("several hierarchies have `{names}`; use it as the value of a feature"))
            }
        }
    }

    pub fn types(&self, place: Place, sort: SortId, names: &[String], negated: bool) -> Result<Types, Fault> {
        let sort = &self.sorts[sort];
        let mut leaves = 0;
        for name in names {
            let Some(more) = sort.leaves_of(name) else {
                return fault(place, format!("`{name}` is not a type of `{}`", sort.name));
            };
            leaves |= more;
        }
        Ok(sort.normalise(if negated { sort.all() & !leaves } else { leaves }))
    }

    pub fn type_name(&self, sort: SortId, types: Types) -> String {
        let sort = &self.sorts[sort];
        let leaves = types & sort.all();
        if let Some((name, _)) = sort.unions.iter().find(|(_, union)| *union == leaves) {
            return name.clone();
        }
        let names = sort.leaves.iter().enumerate().filter(|(bit, _)| leaves >> bit & 1 == 1);
        names.map(|(_, name)| name.as_str()).collect::<Vec<_>>().join("|")
    }

    /// Describes a clash below the value at `path`, which has the given sort.
    pub fn describe(&self, path: &str, mut sort: SortId, clash: &Clash) -> String {
        let mut path = path.to_owned();
        for &(types, slot) in clash.path.iter().rev() {
            let fits = |feature: &&Feature| {
                feature.sort == sort && feature.slot == slot && feature.domain & types & LEAVES != 0
            };
            let Some(feature) = self.features.iter().find(fits) else { break };
            path = format!("{path}.{}", feature.name);
            sort = feature.value;
        }
        if sort == NODE {
            return format!("{path} cannot be two different nodes");
        }
        let (left, right) = clash.types;
        format!("{path} cannot be both {} and {}", self.type_name(sort, left), self.type_name(sort, right))
    }
}

impl Sort {
    fn all(&self) -> Types {
        (1 << self.leaves.len()) - 1
    }

    /// The top type is [`ANY`] in every sort, so that an unconstrained value has one form.
    fn normalise(&self, leaves: Types) -> Types {
        match leaves {
            _ if leaves == self.all() => ANY,
            _ if leaves & self.structured != 0 => leaves | STRUCTURED,
            _ => leaves,
        }
    }

    fn leaves_of(&self, name: &str) -> Option<Types> {
        let leaf = self.leaves.iter().position(|leaf| leaf == name).map(|bit| 1 << bit);
        leaf.or_else(|| self.unions.iter().find(|(union, _)| union == name).map(|&(_, leaves)| leaves))
    }

    fn collect(&mut self, place: Place, name: &str, all: &Subtypes, depth: usize) -> Result<Types, Fault> {
        if let Some(leaves) = self.leaves_of(name) {
            return Ok(leaves);
        }
        let Some(&(place, _, subtypes)) = all.iter().find(|(_, other, _)| *other == name) else {
            if self.leaves.len() == MAX_LEAVES {
                return fault(
                    place,
                    format!("`{}` has more than {MAX_LEAVES} most specific types", self.name),
                );
            }
            self.leaves.push(name.to_owned());
            return Ok(1 << (self.leaves.len() - 1));
        };
        if depth > all.len().min(256) {
            return fault(place, format!("type `{name}` inherits from itself"));
        }
        let mut leaves = 0;
        for subtype in subtypes {
            leaves |= self.collect(place, subtype, all, depth + 1)?;
        }
        self.unions.push((name.to_owned(), leaves));
        Ok(leaves)
    }
}
