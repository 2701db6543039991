//! What a verb, adjective or noun combines with: its frames, the prepositions of its `pc`, its auxiliary and
//! the like. A frequent word has only what is attested for it. Of a rare word nothing is ruled out.

pub(crate) mod conditions;
mod property;
mod statement;
mod table;
#[cfg(test)]
mod tests;

use std::borrow::Cow;

pub(crate) use property::{Properties, Property};
pub(crate) use statement::{Statement, read_heading};
pub(crate) use table::{VALENCY_FILE, Valencies, class_of_kind};

use crate::base::tree::part_of_speech;

/// The parts of speech that have a valency.
const CLASSES: [&str; 3] = ["ww", "adj", "n"];
/// The complements that are judged one by one, or not at all, and not as a part of their frame.
const OUTSIDE_CORE: [&str; 5] = ["sup", "pobj1", "pc", "ld", "me"];
/// The stored frame of a word whose only complement is one of those.
const ONLY_OBLIQUE: &str = "pc";
const SEPARATOR: &str = ";";

/// The name under which a lemma's valency is stored, such as `ww opbellen`. The treebank is not consistent in
/// where it splits a lemma, so the splits are left out.
pub(crate) fn lexeme(class: &str, lemma: &str) -> String {
    let mut name = String::with_capacity(class.len() + 1 + lemma.len());
    name.extend([class, " "].into_iter().chain(lemma.split('_')));
    name
}

/// The class of a tag, if it is one that has a valency.
pub(crate) fn class_of(tag: &str) -> Option<&'static str> {
    CLASSES.into_iter().find(|&class| class == part_of_speech(tag))
}

/// The complements of a frame that must be attested together.
pub(crate) fn core_of(frame: &str) -> impl Iterator<Item = &str> + Clone {
    frame.split_whitespace().filter(|element| !OUTSIDE_CORE.contains(element))
}

/// How a frame with this core is stored. *Beschikken over* has an empty core, and still cannot stand alone.
pub(crate) fn stored_frame(core: &[&str], frame: &str) -> String {
    if core.is_empty() && is_oblique(frame) { ONLY_OBLIQUE.to_owned() } else { core.join(" ") }
}

fn is_oblique(frame: &str) -> bool {
    frame.split_whitespace().any(|element| ["pc", "ld", "me"].contains(&element))
}

/// The name under which it is stored that a verb has a fixed phrase with a preposition: *in gevaar brengen*.
pub(crate) fn idiom(preposition: &str, verb: &str) -> String {
    lexeme("ww", &format!("{preposition} {verb}"))
}

/// The preposition that a word in small letters is or holds: *op* for *op* and *daarop*, *met* for *ermee*.
pub(crate) fn preposition_in(word: &str) -> &str {
    let after_pronoun = ["er", "daar", "hier", "waar"].iter().find_map(|pronoun| word.strip_prefix(pronoun));
    match after_pronoun.filter(|rest| rest.len() > 1).unwrap_or(word) {
        "mee" | "mede" => "met",
        "toe" => "tot",
        other => other,
    }
}

/// The frames or the prepositions of a word: all of them, or an open choice.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Choices<'a>(
    /// Each is followed by [`SEPARATOR`], since a frame may be empty.
    Option<Cow<'a, str>>,
);

impl Choices<'_> {
    pub fn only(items: impl IntoIterator<Item: AsRef<str>>) -> Self {
        let mut choices = Self(Some(Cow::default()));
        items.into_iter().for_each(|item| choices.add(item.as_ref()));
        choices
    }

    pub fn is_open(&self) -> bool {
        self.0.is_none()
    }

    /// None if the choice is open.
    pub fn listed(&self) -> impl Iterator<Item = &str> {
        self.0.iter().flat_map(|text| text.split_terminator(SEPARATOR))
    }

    pub fn allows(&self, item: &str) -> bool {
        self.is_open() || self.listed().any(|listed| listed == item)
    }

    fn add(&mut self, item: &str) {
        if !self.allows(item) {
            self.0.iter_mut().for_each(|text| text.to_mut().extend([item, SEPARATOR]));
        }
    }

    fn into_owned(self) -> Choices<'static> {
        Choices(self.0.map(|text| text.into_owned().into()))
    }
}

/// What is known of one lemma. The default is that of an unknown word, which is open in every respect.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Valency<'a> {
    pub attested: Properties,
    pub ruled_out: Properties,
    /// Its frames, [as stored](stored_frame). Those of a particle verb lack the particle.
    pub frames: Choices<'a>,
    pub prepositions: Choices<'a>,
}

impl Valency<'_> {
    /// Whether it may have these complements. `may_omit` is for a form, such as a participle before a noun, that
    /// need not have all of a frame.
    pub fn allows_frame(&self, frame: &str, may_omit: bool) -> bool {
        if frame.trim().is_empty()
            && (self.attested.has(Property::Alone) || self.ruled_out.has(Property::Alone))
        {
            return may_omit || self.attested.has(Property::Alone);
        }
        let is_ruled_out = |element| {
            let property =
                if element == "obj1" { Some(Property::Transitive) } else { Property::named(element) };
            property.is_some_and(|it| self.ruled_out.has(it))
        };
        // The treebank has `se` only for a verb that is always reflexive, and the tagger cannot know which is.
        // Nor does it settle which object the subject of an infinitive is: *iemand leren lezen*.
        let is_either_object = |given: &str| given == "se" || (given == "obj1" && frame.contains("vc:inf"));
        // Beside a predicate or a provisional object, a clause can take the place of any object: *duidelijk maken dat*.
        let is_object_clause = |given: &str| {
            ["vc:clause", "vc:ti"].contains(&given) && (frame.contains("pobj1") || frame.contains("predc"))
        };
        let fits = |given: &str, listed: &str| {
            given == listed
                || (is_either_object(given) && listed.starts_with("obj"))
                || (is_object_clause(given) && listed == "obj1" && !frame.split(' ').any(|it| it == "obj1"))
        };
        let core = core_of(frame);
        let matches = |listed: &str| {
            if listed == ONLY_OBLIQUE {
                let is_selected = frame.contains("pc") || !self.attested.has(Property::Selective);
                return core.clone().next().is_none() && is_oblique(frame) && is_selected;
            }
            let listed = listed.split_whitespace();
            (may_omit || listed.clone().count() == core.clone().count())
                && core.clone().all(|given| listed.clone().any(|element| fits(given, element)))
        };
        !frame.split_whitespace().any(is_ruled_out)
            && (self.frames.is_open()
                || (may_omit && core.clone().next().is_none())
                || self.frames.listed().any(matches))
    }

    fn into_owned(self) -> Valency<'static> {
        let Self { attested, ruled_out, frames, prepositions } = self;
        Valency { attested, ruled_out, frames: frames.into_owned(), prepositions: prepositions.into_owned() }
    }
}
