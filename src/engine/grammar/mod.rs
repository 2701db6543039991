//! The grammar language, its compiler, and the application of compiled rules to categories.

mod analysis;
mod category;
mod compile;
mod emitter;
mod heap;
mod hierarchy;
mod machine;
mod pool;
mod program;
mod selection;
mod survey;
mod syntax;
#[cfg(test)]
mod tests;

use std::borrow::Cow;
use std::fmt;
use std::path::Path;

use serde::{Deserialize, Serialize};
use xxhash_rust::xxh3::xxh3_64;

pub(crate) use category::{Category, MAX_SLOTS, QuickCheck, Want};
pub(crate) use heap::Types;
use hierarchy::{Hierarchy, SortId};
pub(crate) use machine::{MAX_NODES, Machine, Outcome};
pub(crate) use pool::CategoryPool;
use program::Op;
pub(crate) use program::{Effect, Need, Program, Symbol};
pub(crate) use selection::{Condition, ListSet};
use selection::{Selector, WordLists};
pub(crate) use survey::{Relations, Ties};
use syntax::ast::Place;

use crate::base::id::id_type;
use crate::base::store::Format;
use crate::{Error, Result};

id_type! {
    /// A position in [`Grammar::rules`].
    RuleId(u16)
}
id_type! {
    /// A position in [`Grammar::goals`].
    GoalId(u8)
}

impl GoalId {
    /// The goal of the whole sentence: the grammar's start type.
    pub const START: Self = Self(0);
}

const FORMAT: Format = Format { kind: *b"GRAM", version: 2, name: "compiled grammar" };
const EXTENSION: &str = "gram";

/// A fault at a place; it becomes an [`Error`] once the file's name is at hand.
type Fault = (Place, String);

fn fault<T>(place: Place, message: String) -> std::result::Result<T, Fault> {
    Err((place, message))
}

/// The hash by which filters and models know a rule, lexical type, goal, tag or word.
pub(crate) fn name_key(name: &str) -> u64 {
    xxh3_64(name.as_bytes())
}

/// 2^64 divided by the golden ratio. Multiplying by it spreads a key's bits, as in Fibonacci hashing.
pub(crate) const GOLDEN_RATIO: u64 = 0x9e37_79b9_7f4a_7c15;

/// The names that [`Symbol`]s stand for.
#[derive(Default, Serialize, Deserialize)]
pub(crate) struct Names {
    pub relations: Vec<String>,
    pub labels: Vec<String>,
    pub notes: Vec<String>,
}

impl Names {
    /// Relations must fit six bits, with two values to spare.
    pub const MAX_RELATIONS: usize = 62;

    pub fn relation(&self, name: &str) -> Option<Symbol> {
        self.relations.iter().position(|known| known == name).map(|at| at as Symbol)
    }
}

/// A named way to lift a constraint of the grammar or the lexicon. A strict derivation uses none.
#[derive(Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Relaxation {
    pub name: Cow<'static, str>,
    /// What it adds to a phrase's regret. The selection model learns a correction to it.
    pub cost: f32,
}

#[derive(Serialize, Deserialize)]
pub(crate) struct Rule {
    pub name: String,
    pub key: u64,
    #[serde(skip)]
    place: Place,
    pub mother: Types,
    pub daughters: Vec<Daughter>,
    pub ties: Ties,
    pub program: Program,
}

#[derive(Serialize, Deserialize)]
pub(crate) struct Daughter {
    pub check: QuickCheck,
    /// The goal that the chart sets to find it. The first daughter, the left corner, needs none.
    pub goal: GoalId,
}

#[derive(Serialize, Deserialize)]
pub(crate) struct Goal {
    pub name: String,
    pub key: u64,
    pub types: Types,
    /// The types that a phrase of this goal can begin with, its own included.
    pub corners: Types,
}

#[derive(Serialize, Deserialize)]
pub(crate) struct LexicalType {
    pub name: String,
    pub key: u64,
    /// Whether rules may pass over such a word, as they do over punctuation.
    pub optional: bool,
    pub types: Types,
    selector: Selector,
    program: Program,
}

#[derive(Serialize, Deserialize)]
struct Inflection {
    types: Types,
    selector: Selector,
    program: Program,
}

/// An example or counter-example that stands beside a rule.
pub(crate) struct Example {
    pub place: Place,
    pub owner: String,
    /// Whether the owner is a rule or lexical type, which an analysis of the example must use.
    pub must_use_owner: bool,
    pub grammatical: bool,
    pub types: Types,
    pub text: String,
    /// The relaxation that it needs, if it is not to be strict.
    pub relaxing: Option<String>,
    /// A pattern that its first reading must match.
    pub tree: Option<String>,
}

#[derive(Serialize, Deserialize)]
pub(crate) struct Grammar {
    /// Stays the same from one version of a grammar to the next.
    pub name: String,
    /// Changes with every change in what the rules do.
    pub fingerprint: u64,
    #[serde(skip)]
    files: Vec<String>,
    hierarchy: Hierarchy,
    sign: SortId,
    node_slot: Option<usize>,
    pub names: Names,
    /// The key of each of the relations in `names`.
    pub relation_keys: Vec<u64>,
    pub relaxations: Vec<Relaxation>,
    pub rules: Vec<Rule>,
    /// The unary rules, each after those that feed it.
    pub unary_order: Vec<RuleId>,
    /// Goal 0 is the start type.
    pub goals: Vec<Goal>,
    pub lexical_types: Vec<LexicalType>,
    inflections: Vec<Inflection>,
    complements: Vec<(String, Program)>,
    pub word_lists: WordLists,
    /// Whether lexical types are chosen by tag, and not by naming their words alone.
    pub uses_tags: bool,
    #[serde(skip)]
    pub examples: Vec<Example>,
}

impl Grammar {
    pub const MAX_RULES: usize = 4096;
    pub const MAX_GOALS: usize = 128;

    /// Compiles files, given by name and text.
    pub fn compile(files: &[(impl AsRef<str>, impl AsRef<str>)]) -> Result<Self> {
        let names: Vec<String> = files.iter().map(|(name, _)| name.as_ref().to_owned()).collect();
        let texts: Vec<(&str, &str)> =
            files.iter().map(|(name, text)| (name.as_ref(), text.as_ref())).collect();
        let declarations = syntax::read_files(&texts)?;
        let mut grammar = compile::compile(&declarations).map_err(|(place, message)| {
            Error::syntax(names.get(place.file).map_or("grammar", String::as_str), place.line, message)
        })?;
        grammar.fingerprint = xxh3_64(&grammar.to_bytes());
        grammar.files = names;
        Ok(grammar)
    }

    /// Compiles the `.gram` files of a folder.
    pub fn from_folder(folder: &Path) -> Result<Self> {
        let failed = |source| Error::io(folder.display(), source);
        let mut paths = Vec::new();
        for entry in folder.read_dir().map_err(failed)? {
            paths.push(entry.map_err(failed)?.path());
        }
        paths.retain(|path| path.extension().is_some_and(|extension| extension == EXTENSION));
        paths.sort();
        if paths.is_empty() {
            return Err(Error::format(folder.display(), format!("this folder has no .{EXTENSION} files")));
        }
        let read = |path: &std::path::PathBuf| {
            Ok((path.display().to_string(), crate::base::input::read_to_string(path)?))
        };
        Self::compile(&paths.iter().map(read).collect::<Result<Vec<_>>>()?)
    }

    /// The Dutch grammar, precompiled. It lacks the examples and the origins of constraints.
    pub fn embedded() -> Result<Self> {
        Ok(FORMAT.decode("the embedded grammar", include_bytes!("../../../models/grammar.bin"))?.0)
    }

    /// Compiles the Dutch grammar from the copy of its files that is built in.
    pub fn from_embedded_sources() -> Result<Self> {
        Self::compile(&include!(concat!(env!("OUT_DIR"), "/grammar_files.rs")))
    }

    /// Whether a category has one of these types, and waits for nothing that must be there.
    pub fn is_complete(&self, category: &Category, types: Types) -> bool {
        category.quick_check().types & types != 0 && category.wants().all(|want| want.need == Need::Optional)
    }

    /// Whether rules may pass over a word with this tag.
    pub fn is_optional(&self, tag: &str, lists: ListSet) -> bool {
        self.lexical_types.iter().any(|kind| kind.optional && kind.selector.selects(tag, "", lists))
    }

    pub fn to_bytes(&self) -> Vec<u8> {
        FORMAT.encode(self.fingerprint, self)
    }

    pub fn locate(&self, place: Place) -> String {
        format!("{}:{}", self.files.get(place.file).map_or("grammar", String::as_str), place.line)
    }

    fn complement(&self, element: &str) -> Option<&Program> {
        self.complements.iter().find(|(name, _)| name == element).map(|(_, program)| program)
    }

    /// The lexical types of a word with this tag and frame, each with the programs that build its category.
    pub fn lexical_programs(&self, tag: &str, frame: &str, lists: ListSet) -> Vec<(usize, Vec<&Program>)> {
        let complements: Option<Vec<&Program>> =
            frame.split_whitespace().map(|element| self.complement(element)).collect();
        let Some(complements) = complements else { return Vec::new() };
        let inflections: Vec<&Inflection> =
            self.inflections.iter().filter(|each| each.selector.selects(tag, frame, lists)).collect();
        let selected = self
            .lexical_types
            .iter()
            .enumerate()
            .filter(|(_, kind)| kind.selector.selects(tag, frame, lists));
        selected
            .map(|(index, kind)| {
                let fitting =
                    inflections.iter().filter(|each| kind.types & !each.types == 0).map(|each| &each.program);
                (
                    index,
                    [&kind.program].into_iter().chain(fitting).chain(complements.iter().copied()).collect(),
                )
            })
            .collect()
    }

    /// The slot of the node that stands for the whole sign.
    pub fn root_slot(&self, category: &Category) -> Option<usize> {
        category.slot_at(self.node_slot?)
    }

    /// For each want of a category, the types of sign that can be its dependent.
    pub fn awaited_types(&self, category: &Category) -> Vec<Types> {
        category.awaited_types(self.node_slot)
    }

    /// The type of sign with this name.
    pub fn sign_type(&self, name: &str) -> Option<Types> {
        self.hierarchy.types(Place::default(), self.sign, &[name.to_owned()], false).ok()
    }

    pub fn type_name(&self, types: Types) -> String {
        self.hierarchy.type_name(self.sign, types)
    }

    /// Why a rule does not apply to these daughters without a relaxation, or `None` if it does.
    pub fn explain(&self, rule: &Rule, daughters: &[Category]) -> Option<String> {
        let inputs: Vec<(&Category, usize)> = daughters.iter().map(|category| (category, 0)).collect();
        let relaxation_of = |effect: &Effect<u16>| match *effect {
            Effect::Relax(symbol) => Some(symbol),
            _ => None,
        };
        let (mut applies, mut needed) = (false, None);
        let failure = Machine::default().diagnose(&rule.program, &inputs, &mut |machine, _| {
            let relaxation = machine.state().2.iter().find_map(relaxation_of);
            applies |= relaxation.is_none();
            needed = needed.or(relaxation);
        });
        if applies {
            return None;
        }
        if let Some(symbol) = needed {
            let relaxes = |op: &Op| matches!(*op, Op::Effect(Effect::Relax(relaxed)) if relaxed == symbol);
            let origin = rule.program.origins.get(rule.program.ops.iter().position(relaxes)?)?;
            let name = &self.relaxations[usize::from(symbol)].name;
            return Some(format!("{}: only with the relaxation `{name}`", self.locate(origin.place)));
        }
        let failure = failure?;
        let origin = rule.program.origins.get(failure.op)?;
        let clash = self.hierarchy.describe(&origin.path, origin.sort, &failure.clash);
        Some(format!("{}: {clash}", self.locate(origin.place)))
    }

    /// A sign's type with its atomic features, such as `np{agr: plural, case: nom}`.
    pub fn describe(&self, category: &Category) -> String {
        let root = category.cells[0];
        let mut parts = Vec::new();
        for feature in &self.hierarchy.features {
            if feature.sort == self.sign && feature.slot < root.arity() && root.types() & !feature.domain == 0
            {
                let value =
                    category.cells[heap::resolve(&category.cells, root.features(0) + feature.slot)].types();
                if value != heap::ANY {
                    parts.push(format!(
                        "{}: {}",
                        feature.name,
                        self.hierarchy.type_name(feature.value, value)
                    ));
                }
            }
        }
        let name = self.type_name(root.types());
        if parts.is_empty() { name } else { format!("{name}{{{}}}", parts.join(", ")) }
    }
}

impl fmt::Debug for Grammar {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "grammar {} {:016x}", self.name, self.fingerprint)
    }
}
