//! From counts and dictionary entries to what a lemma allows.

use std::collections::BTreeMap;

use crate::dutch::valency::{Choices, Properties, Property, Valency};

/// The uses from which a verb's frames and prepositions are closed. A frame that has a tenth of them is then
/// missed for one verb in twenty-five.
const FREQUENT_VERB: u32 = 30;
/// The same for a verb of which a dictionary says whether it is transitive.
const FREQUENT_DESCRIBED_VERB: u32 = 4;
/// The same for adjectives and nouns, which mostly occur without their complements.
const FREQUENT_WORD: u32 = 60;
/// The sightings from which a choice between alternatives, such as the two auxiliaries, is closed.
const SETTLED_CHOICE: u32 = 8;
/// Few verbs take a clause or an infinitive often, so more are needed before a kind of it is ruled out.
const SETTLED_COMPLEMENT: u32 = 15;
/// A corrected tree counts as this many parses.
const CORRECTED_WEIGHT: u32 = 3;
/// What this many corrected trees show is no slip, however frequent the word.
const BEYOND_DOUBT: u32 = 5;
/// The parser errs, so a frame counts only if it has one in this many of a verb's uses.
const RAREST_FRAME: u32 = 50;
/// The same for the frames that errors favour: the empty one, and an object where a dictionary gives none.
const RAREST_SUSPECT_FRAME: u32 = 14;
/// The same for a preposition among a word's prepositions, and for a kind of clause among its clauses.
const RAREST_ALTERNATIVE: u32 = 25;
/// A transitive verb with this many uses and no passive has none.
const NEVER_PASSIVE: u32 = 300;
/// The same for auxiliaries, where the perfect and the passive are easily confused.
const RAREST_AUXILIARY: u32 = 12;
/// The same for a noun without a determiner, which headlines and lists allow of any noun.
const RAREST_BARE: u32 = 40;

#[derive(Clone, Copy, Default)]
pub(super) struct Count {
    pub corrected: u32,
    pub parsed: u32,
}

impl Count {
    fn total(self) -> u32 {
        self.corrected + self.parsed
    }

    /// Whether it is more than a slip, among this many sightings.
    fn is_attested(self, among: u32, rarest: u32) -> bool {
        let weight = self.parsed + CORRECTED_WEIGHT * self.corrected;
        self.corrected >= BEYOND_DOUBT || (weight >= 2 && weight * rarest >= among)
    }
}

/// What dictionaries say of a verb.
#[derive(Default)]
pub(super) struct Description {
    pub is_listed: bool,
    pub auxiliaries: Properties,
    pub is_transitive: bool,
    pub is_intransitive: bool,
    pub is_reflexive: bool,
}

#[derive(Default)]
pub(super) struct Evidence {
    pub sightings: Count,
    /// The sightings that show the whole frame.
    pub uses: Count,
    /// Those of a singular noun as a subject or object.
    pub as_argument: Count,
    pub frames: BTreeMap<String, Count>,
    pub prepositions: BTreeMap<String, Count>,
    pub properties: BTreeMap<Property, Count>,
    pub described: Description,
}

impl Evidence {
    /// `None` for a word that is not worth storing. Every real verb is, since that shows which particles a verb takes.
    pub fn decide(&self, is_verb: bool) -> Option<Valency<'static>> {
        let Description { is_listed, is_transitive, is_intransitive, is_reflexive, .. } = self.described;
        let uses = self.uses.total();
        let is_frequent = uses >= if is_verb { FREQUENT_VERB } else { FREQUENT_WORD };
        let is_real_verb = is_verb && (is_listed || self.sightings.is_attested(0, 1));
        if !is_frequent && !is_real_verb {
            return None;
        }
        let is_usual = |(frame, count): &(&String, &Count)| {
            let is_suspect = match frame.as_str() {
                "" => !is_intransitive,
                "obj1" => is_intransitive && !is_transitive,
                _ => false,
            };
            let rarest = if is_suspect { RAREST_SUSPECT_FRAME } else { RAREST_FRAME };
            count.is_attested(if is_verb { uses } else { 0 }, rarest)
        };
        let mut frames: Vec<String> =
            self.frames.iter().filter(is_usual).map(|(frame, _)| frame.clone()).collect();
        let described = [(is_transitive, "obj1"), (is_intransitive || !is_verb, ""), (is_reflexive, "se")];
        frames.extend(described.iter().filter(|(holds, _)| *holds).map(|(_, frame)| (*frame).to_owned()));
        let takes_object = frames.iter().any(|frame| frame.contains("obj1"));

        let mut valency = Valency::default();
        // Few uses cannot show every frame, but they can bear out a dictionary that gives no object.
        let is_borne_out =
            (is_intransitive || is_reflexive) && !takes_object && uses >= FREQUENT_DESCRIBED_VERB;
        if is_frequent || is_borne_out {
            // A frame that was seen once may be the only sign of a rare word's other use.
            frames
                .extend(self.frames.keys().filter(|frame| !is_frequent && !frame.contains("obj1")).cloned());
            valency.frames = Choices::only(&frames);
        }
        let with_preposition = self.prepositions.values().map(|count| count.total()).sum();
        if is_frequent || with_preposition >= SETTLED_CHOICE {
            let usual = self
                .prepositions
                .iter()
                .filter(|(_, count)| count.is_attested(with_preposition, RAREST_ALTERNATIVE));
            valency.prepositions = Choices::only(usual.map(|(preposition, _)| preposition));
        }
        if is_frequent {
            for property in [Property::Ld, Property::Me] {
                settle(&mut valency, property, self.count(property).is_attested(uses, RAREST_FRAME), true);
            }
        }
        if !is_verb {
            let (all, bare) = (self.as_argument.total(), self.count(Property::Bare).total());
            settle(&mut valency, Property::Bare, bare > 0 && bare * RAREST_BARE >= all, all >= FREQUENT_VERB);
        } else {
            settle(&mut valency, Property::Transitive, takes_object, is_frequent || is_intransitive);
            self.decide_auxiliaries(&mut valency, takes_object);
            self.decide_among(&mut valency, &[Property::Dat, Property::Of, Property::Wh, Property::Om]);
            self.decide_among(&mut valency, &[Property::Cluster, Property::Extraposition]);
        }
        Some(valency)
    }

    fn count(&self, property: Property) -> Count {
        self.properties.get(&property).copied().unwrap_or_default()
    }

    fn decide_auxiliaries(&self, valency: &mut Valency, takes_object: bool) {
        let perfects = self.count(Property::Hebben).total() + self.count(Property::Zijn).total();
        let described = self.described.auxiliaries;
        let is_settled = perfects >= SETTLED_CHOICE || described != Properties::default();
        for auxiliary in [Property::Hebben, Property::Zijn] {
            let count = self.count(auxiliary);
            // Many sightings without it outweigh a dictionary, one of which is over a century old.
            let is_outdated = count.total() == 0 && perfects >= FREQUENT_VERB;
            let is_seen = count.is_attested(0, 1) && count.total() * RAREST_AUXILIARY >= perfects;
            settle(valency, auxiliary, is_seen || (described.has(auxiliary) && !is_outdated), is_settled);
        }
        // A verb that only takes *zijn* has no agent to leave out. Most others have a passive, if only an impersonal one.
        let is_unaccusative = valency.ruled_out.has(Property::Hebben) && !takes_object;
        let passives = self.count(Property::Passive);
        let is_never_passive = takes_object && self.uses.total() >= NEVER_PASSIVE;
        let is_passive = passives.is_attested(self.uses.total(), NEVER_PASSIVE);
        settle(valency, Property::Passive, is_passive, is_unaccusative || is_never_passive);
    }

    fn decide_among(&self, valency: &mut Valency, alternatives: &[Property]) {
        let all: u32 = alternatives.iter().map(|&property| self.count(property).total()).sum();
        for &property in alternatives {
            let count = self.count(property);
            // In a small sample a single sighting is enough to leave the question open.
            let is_settled = all >= SETTLED_COMPLEMENT * (1 + 2 * count.total());
            settle(valency, property, count.is_attested(all, RAREST_ALTERNATIVE), is_settled);
        }
    }
}

/// A property that is not attested is ruled out only if the question is settled.
fn settle(valency: &mut Valency, property: Property, is_attested: bool, is_settled: bool) {
    valency.attested.set(property, is_attested);
    valency.ruled_out.set(property, !is_attested && is_settled);
}

#[cfg(test)]
mod tests {
    use super::*;

    fn verb(uses: u32, frames: &[(&str, u32)]) -> Evidence {
        let parsed = |parsed| Count { corrected: 0, parsed };
        let frames = frames.iter().map(|&(frame, count)| (frame.to_owned(), parsed(count))).collect();
        Evidence { sightings: parsed(uses), uses: parsed(uses), frames, ..Evidence::default() }
    }

    #[test]
    fn a_frequent_verb_is_closed_without_its_slips_and_a_rare_one_is_open() {
        let frequent = verb(500, &[("", 450), ("predc", 47), ("obj1", 3)]).decide(true).unwrap();
        assert!(frequent.frames.listed().eq(["", "predc"]));
        assert_eq!(verb(5, &[("", 5)]).decide(true), Some(Valency::default()));
        assert_eq!(verb(1, &[("", 1)]).decide(true), None);
    }

    #[test]
    fn a_dictionary_settles_the_auxiliary_of_a_rare_verb() {
        let mut evidence = verb(2, &[("", 2)]);
        evidence.described.auxiliaries.set(Property::Zijn, true);
        let ruled_out = evidence.decide(true).unwrap().ruled_out;
        assert_eq!(
            [Property::Hebben, Property::Zijn, Property::Passive].map(|it| ruled_out.has(it)),
            [true, false, true]
        );
    }
}
