//! What Alpino's lexicon knows and the rules cannot see: that *water* is a mass noun, that *vroeg* is an adverb of
//! time, which auxiliary a verb takes. It is learned from Alpino's output, as corrections to what the rules give.

use std::sync::LazyLock;

use serde::{Deserialize, Serialize};
use xxhash_rust::xxh3::xxh3_64;

use super::{Entry, Site};
use crate::base::store::{ANY_GRAMMAR, Format};

pub(crate) const CORRECTIONS_FILE: &str = "attributes.bin";

const FORMAT: Format = Format { kind: *b"ATTR", version: 1, name: "attribute corrections" };

/// The attributes that follow from a word's lexical entry. The others follow from the tree or the entities.
const LEXICAL: [&str; 18] = [
    "pos",
    "lcat",
    "frame",
    "sc",
    "special",
    "infl",
    "num",
    "gen",
    "per",
    "case",
    "def",
    "wh",
    "refl",
    "aform",
    "vform",
    "pron",
    "iets",
    "comparative",
];
/// In a verb's frame this stands for its inflection, so that one correction serves all its forms.
const INFLECTION: &str = "*";
/// So many last letters of a lemma tell something of an unknown word: *-heid* and *-isme* make mass nouns.
const ENDING_LETTERS: usize = 4;

/// New values for attributes; `None` removes one.
pub(crate) type Correction = Vec<(String, Option<String>)>;

/// The number of keys of a word. The first [`GENERAL_KEYS`] do not hold its lemma.
pub(crate) const KEYS: usize = 7;
pub(crate) const GENERAL_KEYS: usize = 3;

/// Corrections by the hashes of their conditions.
#[derive(Default, Serialize, Deserialize)]
pub(crate) struct Corrections {
    /// Sorted keys, each with a position in `corrections`.
    pub keys: Vec<(u64, u32)>,
    pub corrections: Vec<Correction>,
    /// The sorted hashes of the nouns of either gender. The tag of a plural does not show it.
    pub neuter_nouns: Vec<u64>,
    pub common_nouns: Vec<u64>,
}

static EMBEDDED: LazyLock<Corrections> = LazyLock::new(|| {
    let stored = FORMAT.decode(CORRECTIONS_FILE, include_bytes!("../../../models/attributes.bin"));
    stored.map(|(corrections, _)| corrections).unwrap_or_default()
});

impl Corrections {
    pub fn embedded() -> &'static Self {
        &EMBEDDED
    }

    pub fn to_bytes(&self) -> Vec<u8> {
        FORMAT.encode(ANY_GRAMMAR, self)
    }

    /// A compound has the gender of its last part.
    pub fn noun_key(lemma: &str) -> u64 {
        xxh3_64(last_part(lemma).as_bytes())
    }

    /// The article of a noun, if the treebank has its singular.
    pub(super) fn article(&self, lemma: &str) -> Option<&'static str> {
        let lists = [(&self.neuter_nouns, "het"), (&self.common_nouns, "de")];
        lists
            .iter()
            .find(|(nouns, _)| nouns.binary_search(&Self::noun_key(lemma)).is_ok())
            .map(|&(_, article)| article)
    }

    /// Applies the correction for the most specific key that has one.
    pub(super) fn apply(&self, word: &Site, entry: &mut Entry) {
        let find = |key: &u64| self.keys.binary_search_by_key(key, |&(known, _)| known).ok();
        let found = keys(word, entry).iter().rev().find_map(find);
        let Some(correction) = found.and_then(|at| self.corrections.get(self.keys[at].1 as usize)) else {
            return;
        };
        let inflection = entry.get("frame").and_then(verb_inflection).unwrap_or_default().to_owned();
        for (name, value) in correction {
            entry.attributes.retain(|(present, _)| present != name);
            let value = value
                .as_ref()
                .map(|it| if name == "frame" { it.replacen(INFLECTION, &inflection, 1) } else { it.clone() });
            entry.attributes.extend(value.map(|value| (name.clone(), value)));
        }
    }
}

fn last_part(lemma: &str) -> &str {
    lemma.rsplit('_').next().unwrap_or(lemma)
}

/// The second argument of a frame such as `verb(hebben,past(sg),transitive)`.
fn verb_inflection(frame: &str) -> Option<&str> {
    frame.strip_prefix("verb(")?.split(',').nth(1)
}

fn without_inflection(frame: &str, inflection: Option<&str>) -> String {
    match inflection.filter(|&it| verb_inflection(frame) == Some(it)) {
        Some(inflection) => frame.replacen(&format!(",{inflection},"), &format!(",{INFLECTION},"), 1),
        None => frame.to_owned(),
    }
}

/// The conditions under which a correction can hold, from general to specific. Each includes the frame that the
/// rules gave, and a word's place is its relation with its mother's category.
pub(super) fn keys(word: &Site, entry: &Entry) -> [u64; KEYS] {
    let frame = entry.get("frame").unwrap_or_default();
    let frame = without_inflection(frame, verb_inflection(frame));
    // The parts of a unit share their entry, so they must share their keys.
    let unit = (word.rel == "mwp").then(|| Site::new(word.placement, word.mother, word.position));
    let spelling = unit.as_ref().map(Site::spelling);
    let (site, lemma) = (unit.as_ref().unwrap_or(word), spelling.as_deref().unwrap_or(word.lemma));
    let (form, postag) = match &spelling {
        Some(_) => ("", ""),
        None => (word.form, word.placement.tree.words[word.position].postag.as_str()),
    };
    let ending = &lemma[lemma.char_indices().rev().nth(ENDING_LETTERS - 1).map_or(0, |(at, _)| at)..];
    let head = if word.tag.class == "N" { last_part(lemma) } else { lemma };
    let (role, outer_role) = (site.rel, site.rel_of(site.phrase()));
    let conditions: [&[&str]; KEYS] = [
        &[postag],
        &[postag, role, site.mother_cat, outer_role],
        &[postag, ending],
        &[head],
        &[lemma, role, site.mother_cat],
        &[lemma, role, site.mother_cat, outer_role],
        &[form, postag, role],
    ];
    let mut level = 0;
    conditions.map(|parts| {
        level += 1;
        parts
            .iter()
            .chain([&frame.as_str()])
            .fold(level, |seed, part| xxhash_rust::xxh3::xxh3_64_with_seed(part.as_bytes(), seed))
    })
}

/// What turns the entry of the rules into the attributes that Alpino gave.
pub(super) fn difference(entry: &Entry, alpinos: &[(String, String)]) -> Correction {
    let theirs =
        |name: &str| alpinos.iter().find(|(present, _)| present == name).map(|(_, value)| value.as_str());
    let inflection = entry.get("frame").and_then(verb_inflection);
    // Between two verbs, the category and the inflection depend on the tree and the form, and not on the lemma.
    let are_verbs = inflection.is_some() && theirs("frame").and_then(verb_inflection).is_some();
    let differing =
        LEXICAL.into_iter().filter(|&name| entry.get(name) != theirs(name) && !(are_verbs && name == "lcat"));
    let value = |name: &str| {
        theirs(name)
            .map(|it| if name == "frame" { without_inflection(it, inflection) } else { it.to_owned() })
    };
    differing.map(|name| (name.to_owned(), value(name))).collect()
}
