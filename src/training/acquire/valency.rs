//! Which of the frames, prepositions and auxiliaries of a word's parses to believe.

use std::cmp::Reverse;

use super::sightings::{Tally, Uses};
use crate::dutch::lexicon::Class;
use crate::dutch::valency::{Property, Valency};

/// A frame needs one in this many of a word's uses, since some parses are wrong.
const RAREST_FRAME: u32 = 16;
/// The same for a lone object, which the parser gives an unknown verb too readily.
const RAREST_OBJECT: u32 = 9;
/// The same for no complement at all, which the participle of nearly any verb can have.
const RAREST_EMPTY_FRAME: u32 = 40;
/// Below this many uses, a frame that was seen once counts.
const FEW_USES: u32 = 5;
/// A preposition needs one in this many of a word's prepositional objects, and an auxiliary of its perfects.
const RAREST_PREPOSITION: u32 = 6;
const RAREST_AUXILIARY: u32 = 5;
/// To name an auxiliary rules out the other, so it takes this many perfects, or *hebben* with a transitive verb.
const LEAST_PERFECTS: u32 = 3;
/// From this many prepositional objects on, a word that has shown no stray preposition takes no others.
const SETTLED_PREPOSITIONS: u32 = 12;

/// The names whose counts pass a test, the commonest first.
fn commonest(tally: &Tally, is_enough: impl Fn(&str, u32) -> bool) -> Vec<&str> {
    let mut names: Vec<&str> =
        tally.iter().filter(|&(name, &count)| is_enough(name, count)).map(|it| &**it.0).collect();
    names.sort_by_key(|&name| Reverse(tally[name]));
    names
}

/// Empty if the parses show nothing that a word of this class does not have anyway.
pub(super) fn frames(class: Class, uses: &Uses) -> Vec<&str> {
    let is_likely = |frame: &str, count: u32| {
        let elements: Vec<&str> = frame.split(' ').collect();
        let has_double = elements.windows(2).any(|pair| pair[0] == pair[1]);
        let rarest = match frame {
            "" => RAREST_EMPTY_FRAME,
            "obj1" => RAREST_OBJECT,
            _ => RAREST_FRAME,
        };
        // Nouns and adjectives have many a wrongly attached phrase.
        let is_stray = class != Class::Verb && frame == "obj1";
        !has_double && !is_stray && count * rarest >= uses.count && (count > 1 || uses.count < FEW_USES)
    };
    let mut frames = commonest(&uses.frames, is_likely);
    if class != Class::Verb {
        frames.retain(|frame| !frame.is_empty());
        frames.extend((!frames.is_empty()).then_some(""));
    }
    frames
}

/// What to say of a word under `[valency]`. Nothing that is `known` of it is ruled out.
pub(super) fn statements(uses: &Uses, frames: &[&str], known: &Valency) -> Vec<String> {
    let mut statements = Vec::new();
    let perfects: u32 = uses.auxiliaries.iter().sum();
    let is_transitive = frames.first() == Some(&"obj1") && uses.auxiliaries[0] == perfects;
    if perfects >= if is_transitive { 1 } else { LEAST_PERFECTS } {
        let auxiliaries = [(Property::Hebben, "hebben"), (Property::Zijn, "zijn")];
        for ((auxiliary, name), count) in auxiliaries.into_iter().zip(uses.auxiliaries) {
            if count * RAREST_AUXILIARY >= perfects || known.attested.has(auxiliary) {
                statements.push(name.to_owned());
            }
        }
    }
    let objects: u32 = uses.prepositions.values().sum();
    let is_usual = |preposition: &str, count: u32| {
        preposition.chars().all(char::is_alphabetic)
            && count * RAREST_PREPOSITION >= objects
            && (count > 1 || objects == 1)
    };
    let mut usual = commonest(&uses.prepositions, is_usual);
    if !usual.is_empty() && frames.iter().any(|frame| frame.split(' ').any(|element| element == "pc")) {
        let is_closed = objects >= SETTLED_PREPOSITIONS && usual.len() == uses.prepositions.len();
        let others: Vec<&str> = known.prepositions.listed().filter(|it| !usual.contains(it)).collect();
        usual.extend(others);
        statements.push(format!("{}pc {}", if is_closed { "only " } else { "" }, usual.join(" ")));
    }
    statements
}
