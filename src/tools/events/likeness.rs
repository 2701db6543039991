//! How a word of the sentence can stand for a word of the event.

use super::graph::{Class, Concept};
use crate::network::simd::dot;
use crate::network::spelling::Spelling;
use crate::network::vectors::{VECTOR_WIDTH, Vectors};

pub(super) type Vector = [f32; VECTOR_WIDTH];

/// Words of an event that nearly any noun can be an instance of.
const GENERAL_WORDS: [&str; 6] = ["iemand", "iets", "persoon", "mens", "dier", "ding"];
/// Endings that derive one word from another, the longer first.
const SUFFIXES: [&str; 12] =
    ["ering", "atie", "eren", "heid", "isch", "ende", "end", "ing", "en", "er", "e", "s"];
const ORIGIN_SUFFIXES: [&str; 5] = ["iaans", "aans", "isch", "ees", "s"];
/// Prefixes that leave the meaning of a verb much as it is. *Ver-* and *ont-* often reverse it.
const NEUTRAL_PREFIXES: [&str; 2] = ["be", "ge"];
const REVERSING_PREFIXES: [&str; 3] = ["ver", "ont", "on"];
/// Shorter stems and parts of compounds are mostly chance.
const SHORTEST_STEM: usize = 3;
const SHORTEST_UNMARKED_PART: usize = 4;
/// From this cosine on, two words count as synonyms in the features of the closure.
const SYNONYM_COSINE: f32 = 0.55;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Likeness {
    /// The same lemma, or two mentions of one name.
    Same,
    /// The same stem: *arrestatie* and *arresteren*.
    Derived,
    /// The sentence has a kind of what the event has: *voetbal* for *bal*.
    Narrower,
    /// The other way round.
    Wider,
    /// The sentence has it as the first part of a compound: *grasveld* for *gras*.
    Inside,
    /// The other way round.
    Piece,
    /// The event has a word such as *iemand*, and the sentence a noun.
    Instance,
    /// *Stijgen* and *dalen*.
    Opposite,
    /// Other words, with the cosine of their vectors.
    Other(f32),
}

impl Likeness {
    pub fn between(wanted: &Concept, found: &Concept) -> Self {
        let is_exact = |concept: &Concept| matches!(concept.class, Class::Name | Class::Number);
        // An event has too little context to tell *staken* from the past of *steken*.
        let is_misread = wanted.class == found.class && wanted.form == found.spelling;
        if wanted.spelling == found.spelling || is_misread {
            Self::Same
        } else if GENERAL_WORDS.contains(&&*wanted.lemma) && found.class.is_nominal() {
            Self::Instance
        } else if is_adjective_of(wanted, found) || is_adjective_of(found, wanted) {
            Self::Derived
        } else if is_exact(wanted) || is_exact(found) {
            Self::between_names(&wanted.lemma, &found.lemma)
        } else if wanted.opposites.contains(&&*found.spelling) {
            Self::Opposite
        } else if have_one_stem(&wanted.stem, &found.stem) {
            Self::Derived
        } else if has_head(found, wanted) {
            Self::Narrower
        } else if has_head(wanted, found) {
            Self::Wider
        } else if has_first_part(found, wanted) {
            Self::Inside
        } else if has_first_part(wanted, found) {
            Self::Piece
        } else {
            Self::Other(cosine(wanted, found))
        }
    }

    /// The vectors of all cities are alike, and so are those of all numbers: only the spelling counts.
    fn between_names(wanted: &str, found: &str) -> Self {
        let shortens = |short: &str, long: &str| {
            let initials = long.split(' ').filter_map(|part| part.chars().next());
            long.contains(' ')
                && (long.strip_suffix(short).is_some_and(|rest| rest.ends_with(' '))
                    || initials.eq(short.chars().filter(|&letter| letter != '.')))
        };
        if shortens(wanted, found) || shortens(found, wanted) {
            Self::Same
        } else if found.split([' ', '_', '-']).any(|part| part == wanted) {
            Self::Inside
        } else {
            Self::Other(0.0)
        }
    }

    /// How good a counterpart it makes, from 0 to 1.
    pub fn strength(self) -> f32 {
        match self {
            Self::Same => 1.0,
            Self::Derived | Self::Narrower => 0.85,
            Self::Wider | Self::Inside => 0.7,
            Self::Piece | Self::Instance | Self::Opposite => 0.55,
            Self::Other(cosine) => 0.8 * cosine.max(0.0),
        }
    }

    /// Its name in the features of stored models.
    pub fn name(self) -> &'static str {
        match self {
            Self::Same => "same",
            Self::Derived => "derived",
            Self::Narrower => "narrower",
            Self::Wider => "wider",
            Self::Inside => "inside",
            Self::Piece => "piece",
            Self::Instance => "instance",
            Self::Opposite => "opposite",
            Self::Other(cosine) if cosine >= SYNONYM_COSINE => "near",
            Self::Other(_) => "far",
        }
    }

    /// Whether the words match at all, if only as synonyms.
    pub fn is_match(self) -> bool {
        self != Self::Opposite && !matches!(self, Self::Other(cosine) if cosine < SYNONYM_COSINE)
    }
}

fn cosine(left: &Concept, right: &Concept) -> f32 {
    match (&left.vector, &right.vector) {
        (Some(left), Some(right)) => dot(left, right) / VECTOR_WIDTH as f32,
        _ => 0.0,
    }
}

/// The vector of the lemma, or else that of the form. Names and numbers get none.
pub(super) fn vector_of(vectors: &Vectors, lemma: &str, form: &str, class: Class) -> Option<Vector> {
    if matches!(class, Class::Name | Class::Number) {
        return None;
    }
    let mut spelling = Spelling::default();
    spelling.set(lemma);
    if !vectors.knows(&spelling).contains(&true) {
        spelling.set(form);
    }
    Some(vectors.vector(&spelling, true))
}

/// Drops one ending, and evens out the spelling that goes with it: *verkopen* and *verkoop* give `verkop`.
pub(super) fn stem(word: &str) -> String {
    let stripped = SUFFIXES.iter().filter_map(|suffix| word.strip_suffix(suffix));
    let mut letters: Vec<char> =
        stripped.chain([word]).find(|it| it.len() >= SHORTEST_STEM).unwrap_or(word).chars().collect();
    letters.dedup();
    match letters.last_mut() {
        Some(last @ 'v') => *last = 'f',
        Some(last @ 'z') => *last = 's',
        _ => {}
    }
    letters.into_iter().collect()
}

/// *Duits* is the adjective of *Duitsland*, and *Belgisch* of *België*.
fn is_adjective_of(adjective: &Concept, name: &Concept) -> bool {
    let mut roots = ORIGIN_SUFFIXES.iter().filter_map(|suffix| adjective.spelling.strip_suffix(suffix));
    (adjective.class, name.class) == (Class::Adjective, Class::Name)
        && roots.any(|root| root.len() >= SHORTEST_UNMARKED_PART && name.spelling.starts_with(root))
}

fn have_one_stem(left: &str, right: &str) -> bool {
    let extends = |long: &str, short: &str| {
        long.strip_suffix(short).is_some_and(|prefix| prefix.is_empty() || NEUTRAL_PREFIXES.contains(&prefix))
    };
    left.len().min(right.len()) >= SHORTEST_STEM && (extends(left, right) || extends(right, left))
}

/// Lemmas mark the parts of many compounds, but not of all.
fn has_head(compound: &Concept, head: &Concept) -> bool {
    let is_modifier = |rest: &str| rest.len() >= SHORTEST_STEM && !REVERSING_PREFIXES.contains(&rest);
    compound.lemma.strip_suffix(&head.lemma).is_some_and(|rest| rest.ends_with(['_', '-']))
        || head.spelling.len() >= SHORTEST_UNMARKED_PART
            && compound.stem.strip_suffix(&head.stem).is_some_and(is_modifier)
}

fn has_first_part(compound: &Concept, part: &Concept) -> bool {
    compound.lemma.strip_prefix(&part.lemma).is_some_and(|rest| {
        rest.starts_with(['_', '-'])
            || part.lemma.len() >= SHORTEST_UNMARKED_PART && rest.len() >= SHORTEST_STEM
    })
}
