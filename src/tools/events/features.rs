//! The evidence that a sentence mentions an event, as named binary features.
//!
//! Stored models are keyed by these names, so a name keeps its meaning: a changed feature gets a new one.

use std::fmt::{Arguments, Write};

use serde::{Deserialize, Serialize};

use super::alignment::{Counterpart, align};
use super::graph::{
    Class, Concept, ConceptId, Graph, INDIRECT_OBJECT, Link, MODIFIER, OBJECT, Polarity, SUBJECT,
};
use super::likeness::Likeness;
use super::opposites::{are_opposite_ways, are_opposites};
use super::vocabulary::LACKING_SUFFIX;

/// The upper ends of the paper's bins for a share: none, few, some and many. Above them is all.
const SHARE_BINS: [f32; 4] = [0.0, 0.33, 0.66, 0.99];
/// A cosine has a feature for each of these that it reaches.
const COSINE_STEPS: [f32; 5] = [0.3, 0.4, 0.5, 0.6, 0.7];
/// The same for the share of the event's words that have no match.
const UNCOVERED_STEPS: [f32; 3] = [0.3, 0.5, 0.6];
/// Counts, depths and distances from here on are not told apart.
const MANY: usize = 3;

/// What a feature weighs before there is data. Training pairs have few names, numbers and swapped roles, and
/// little text around the event, so they cannot teach all that matters in a corpus.
pub(crate) const PRESUMED_WEIGHTS: [(&str, f32); 15] = [
    ("role swapped", -6.0),
    ("role taken", -5.5),
    ("role opposed", -5.0),
    ("path detached", -2.0),
    ("polarity plain negated", -6.0),
    ("polarity negated plain", -6.0),
    ("polarity plain under verb", -1.0),
    ("word opposite", -4.0),
    ("word missing name", -4.0),
    ("word far name", -4.0),
    ("word far number", -2.0),
    ("coverage", 5.0),
    ("uncovered 0.3", -3.0),
    ("uncovered 0.5", -3.0),
    ("uncovered 0.6", -2.0),
];

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) enum FeatureSet {
    /// Lemmas, names, vectors and whether there is a negation: all that needs no dependency.
    Words,
    Dependencies,
}

/// Features of one kind are equally free to move in training.
#[derive(Clone, Copy)]
pub(crate) enum Kind {
    Presumed,
    /// There are many of these for one pair of words.
    Closure,
    /// It names a word or a preposition.
    Lexical,
    General,
}

impl Kind {
    pub fn of(feature: &str) -> Self {
        match feature.split(' ').next() {
            _ if PRESUMED_WEIGHTS.iter().any(|(presumed, _)| *presumed == feature) => Self::Presumed,
            Some("closure") => Self::Closure,
            Some("wanted" | "found" | "replaced" | "related" | "roles" | "function") => Self::Lexical,
            _ => Self::General,
        }
    }
}

/// Features in groups: one for each word of the event, one for its place in the graph, and two for the pair as a
/// whole. Each group is a condition that must be met.
pub(crate) struct Evidence {
    /// A line for each group, with a tab after each feature.
    text: String,
}

impl Evidence {
    pub fn of(event: &Graph, sentence: &Graph, set: FeatureSet) -> Self {
        let mut evidence = Self { text: String::new() };
        let by_dependencies = set == FeatureSet::Dependencies;
        let counterparts = align(event, sentence, by_dependencies);
        let mut comparison =
            Comparison { event, sentence, counterparts: &counterparts, evidence: &mut evidence };
        let mut kernel = Kernel::default();
        for word in 0..event.concepts.len() {
            comparison.word(word);
            if by_dependencies {
                comparison.substitute(word);
                comparison.evidence.text.push('\n');
                comparison.surroundings(word);
                comparison.closure(word, &mut kernel);
            }
            comparison.evidence.text.push('\n');
        }
        comparison.coverage(by_dependencies);
        comparison.evidence.text.push('\n');
        comparison.overlap();
        if by_dependencies {
            comparison.kernel(&kernel);
        } else {
            evidence.add(format_args!("negation {} {}", event.has_negation, sentence.has_negation));
        }
        evidence
    }

    pub fn groups(&self) -> impl Iterator<Item = impl Iterator<Item = &str>> {
        self.text.lines().map(|line| line.split_terminator('\t'))
    }

    fn add(&mut self, name: Arguments) {
        _ = self.text.write_fmt(name);
        self.text.push('\t');
    }
}

/// The paper's path kernel: matching pairs of the two closures count for more as their paths are shorter.
#[derive(Default)]
struct Kernel {
    with_sentence: f32,
    /// What the event scores against itself.
    with_itself: f32,
}

struct Comparison<'a> {
    event: &'a Graph,
    sentence: &'a Graph,
    counterparts: &'a [Option<Counterpart>],
    evidence: &'a mut Evidence,
}

macro_rules! feature {
    ($comparison:ident, $($name:tt)*) => {
        $comparison.evidence.add(format_args!($($name)*))
    };
}

fn share_bin(part: f32, whole: f32) -> usize {
    SHARE_BINS.iter().filter(|&&end| whole == 0.0 || part / whole > end).count()
}

fn is_argument(role: &str) -> bool {
    [SUBJECT, OBJECT, INDIRECT_OBJECT].contains(&role)
}

impl<'a> Comparison<'a> {
    fn found(&self, word: ConceptId) -> Option<(&'a Concept, Counterpart)> {
        self.counterparts[word].map(|counterpart| (&self.sentence.concepts[counterpart.concept], counterpart))
    }

    fn is_matched(&self, word: ConceptId) -> bool {
        self.counterparts[word].is_some_and(|it| it.likeness.is_match())
    }

    fn is_counterpart(&self, concept: ConceptId) -> bool {
        self.counterparts.iter().flatten().any(|it| it.concept == concept)
    }

    fn word(&mut self, word: ConceptId) {
        let wanted = &self.event.concepts[word];
        let (class, lemma) = (wanted.class.name(), &wanted.lemma);
        feature!(self, "word");
        let kind = self.counterparts[word].map_or("missing", |it| it.likeness.name());
        feature!(self, "word {kind}");
        feature!(self, "word {kind} {class}");
        let Some((found, Counterpart { likeness, is_reused, .. })) = self.found(word) else {
            return feature!(self, "wanted {lemma}");
        };
        if is_reused {
            feature!(self, "reused {kind}");
        }
        if wanted.is_plural != found.is_plural {
            feature!(self, "plural {}", wanted.is_plural);
        }
        if likeness == Likeness::Same {
            return;
        }
        feature!(self, "wanted {lemma}");
        feature!(self, "found {}", found.lemma);
        feature!(self, "replaced {lemma} {}", found.lemma);
        feature!(self, "related {} {}", lemma.min(&found.lemma), lemma.max(&found.lemma));
        feature!(self, "classes {class} {}", found.class.name());
        if let Likeness::Other(cosine) = likeness {
            for step in COSINE_STEPS.iter().filter(|&&step| cosine >= step) {
                feature!(self, "cosine {step}");
                feature!(self, "cosine {step} {class}");
            }
        }
    }

    /// What the dependencies say about a word that the sentence does not have itself.
    fn substitute(&mut self, word: ConceptId) {
        let wanted = &self.event.concepts[word];
        let class = wanted.class.name();
        let role = wanted.heads.first().map_or("top", |link| &link.role);
        let Some((found, counterpart)) = self.found(word) else {
            let is_stranded = wanted.links().all(|link| !self.is_matched(link.other));
            feature!(self, "missing as {role}");
            feature!(self, "missing {class} stranded {is_stranded}");
            return feature!(self, "missing while {}", wanted.polarity.name());
        };
        if counterpart.likeness == Likeness::Same {
            return;
        }
        let is_kept = |link: &&Link| {
            self.counterparts[link.other].is_some_and(|it| found.links().any(|own| own.other == it.concept))
        };
        let kept = wanted.links().filter(is_kept).count();
        let lost = wanted.links().count() - kept;
        let extra = found.links().filter(|link| !self.is_counterpart(link.other)).count();
        let (kind, found_role) =
            (counterpart.likeness.name(), found.heads.first().map_or("top", |link| &link.role));
        feature!(self, "neighbours kept {} lost {}", kept.min(MANY), lost.min(MANY));
        feature!(self, "neighbours extra {} {class}", extra.min(MANY));
        feature!(self, "substitute as {role}");
        feature!(self, "substitute {kind} {class} in place {}", role == found_role);
    }

    /// The word's negation, and its direct dependencies.
    fn surroundings(&mut self, word: ConceptId) {
        feature!(self, "place");
        let wanted = &self.event.concepts[word];
        let class = wanted.class.name();
        let Some((found, counterpart)) = self.found(word) else { return };
        let (own, other) = (wanted.polarity.name(), found.polarity.name());
        // *Doelloos* is *zonder doel*.
        let is_lacking = |concept: &Concept| concept.spelling.ends_with(LACKING_SUFFIX);
        let is_reworded = is_lacking(wanted) != is_lacking(found)
            && [wanted.polarity, found.polarity].contains(&Polarity::Negated);
        if own != other && !is_reworded {
            feature!(self, "polarity {own} {other}");
            feature!(self, "polarity {own} {other} {class}");
            // Roles that agree must not make up for a denial.
            if ![wanted.polarity, found.polarity].contains(&Polarity::Under) {
                return;
            }
        }
        // A conflict has no finer features. Those would let the few training pairs undo what is presumed of it.
        match wanted.heads.iter().find_map(|link| self.conflict(link, counterpart)) {
            Some(conflict) => feature!(self, "role {conflict}"),
            None => wanted.heads.iter().for_each(|link| self.dependency(word, link, counterpart)),
        }
    }

    /// How the sentence contradicts the role that a word has for its head, if it does.
    fn conflict(&self, link: &Link, counterpart: Counterpart) -> Option<&'static str> {
        let (found_head, head) = self.found(link.other)?;
        // With a mere substitute at either end, the alignment is too doubtful to speak of a conflict.
        if !head.likeness.is_match()
            || !counterpart.likeness.is_match()
            || head.concept == counterpart.concept
        {
            return None;
        }
        let role = &*link.role;
        let mut rivals = self.rivals(role, found_head, counterpart);
        let is_contested = is_argument(role) && rivals.clone().next().is_some();
        // The rival has another place in the event: *de kat kijkt naar de hond* for *de hond kijkt naar de kat*.
        let is_exchanged = role != MODIFIER && rivals.any(|rival| self.is_displaced(rival, link));
        let direct = found_head.dependents.iter().find(|it| it.other == counterpart.concept);
        match direct.map(|it| &*it.role) {
            Some(other) if other == role => None,
            Some(other) if is_exchanged || is_contested && is_argument(other) => Some("swapped"),
            Some(other) if are_opposites(role, other) => Some("opposed"),
            Some(other) if found_head.class == Class::Verb && are_opposite_ways(role, other) => {
                Some("opposed")
            }
            None if is_contested || is_exchanged => Some("taken"),
            _ => None,
        }
    }

    /// The other words that have this role for the head. A pronoun may well be the same thing, and so is
    /// *een man die speelt* for *een speler*.
    fn rivals(
        &self,
        role: &str,
        head: &Concept,
        counterpart: Counterpart,
    ) -> impl Iterator<Item = ConceptId> + Clone {
        let concepts = &self.sentence.concepts;
        let describes =
            counterpart.likeness == Likeness::Derived && !concepts[counterpart.concept].class.is_nominal();
        let may_be_same = move |id: ConceptId| {
            id == counterpart.concept
                || concepts[id].class == Class::Pronoun && !self.is_counterpart(id)
                || describes && concepts[id].links().any(|link| link.other == counterpart.concept)
        };
        head.dependents.iter().filter(move |it| it.role == role && !may_be_same(it.other)).map(|it| it.other)
    }

    /// Whether a word of the sentence is in the event too, but not with the role of `link`.
    fn is_displaced(&self, concept: ConceptId, link: &Link) -> bool {
        self.event.concepts.iter().zip(self.counterparts).any(|(wanted, counterpart)| {
            counterpart.is_some_and(|it| it.concept == concept && it.likeness == Likeness::Same)
                && !wanted.heads.iter().any(|own| own.other == link.other && own.role == link.role)
        })
    }

    /// How the sentence relates the counterparts of a word and its head.
    fn dependency(&mut self, word: ConceptId, link: &Link, counterpart: Counterpart) {
        let Some((found_head, head)) = self.found(link.other) else {
            return feature!(self, "head missing");
        };
        let (role, class) = (&*link.role, self.event.concepts[word].class.name());
        let direct = found_head.dependents.iter().find(|it| it.other == counterpart.concept);
        let outcome = match direct.map(|it| &*it.role) {
            Some(other) if other == role => "same",
            Some(other) => {
                feature!(self, "roles {role} {other}");
                match (is_argument(role), is_argument(other)) {
                    (true, true) => "shifted",
                    (false, false) => "other preposition",
                    _ if head.likeness == Likeness::Derived => "nominalised",
                    _ => "recast",
                }
            }
            None if head.concept == counterpart.concept => "merged",
            None => {
                let distance = self.sentence.distances_around(counterpart.concept)[head.concept];
                match distance.filter(|&distance| distance <= MANY) {
                    Some(distance) => feature!(self, "path {distance}"),
                    None => feature!(self, "path detached"),
                }
                "indirect"
            }
        };
        feature!(self, "role {outcome}");
        feature!(self, "role {outcome} {class}");
        feature!(self, "role {outcome} as {role}");
        feature!(self, "role {outcome} words {} {}", head.likeness.name(), counterpart.likeness.name());
    }

    /// The paper's features, for each ancestor of the word that is also above it in the sentence.
    fn closure(&mut self, word: ConceptId, kernel: &mut Kernel) {
        let wanted = &self.event.concepts[word];
        let found = self.counterparts[word].filter(|it| it.likeness.is_match());
        let found_above = found.map(|it| self.sentence.distances_up(it.concept));
        for (ancestor, distance) in self.event.distances_up(word).into_iter().enumerate() {
            let Some(distance) = distance.filter(|&distance| distance > 0) else { continue };
            kernel.with_itself += 1.0 / (distance * distance) as f32;
            let (Some(found), Some(above), Some(found_ancestor)) =
                (found, &found_above, self.counterparts[ancestor].filter(|it| it.likeness.is_match()))
            else {
                continue;
            };
            let Some(found_distance) = above[found_ancestor.concept].filter(|&distance| distance > 0) else {
                feature!(self, "closure lost {}", distance.min(MANY));
                continue;
            };
            kernel.with_sentence += 1.0 / (distance * found_distance) as f32;
            let is_exact = found.likeness == Likeness::Same && found_ancestor.likeness == Likeness::Same;
            let (tier, upper) = (if is_exact { "lemma" } else { "synonym" }, &self.event.concepts[ancestor]);
            feature!(self, "closure {tier} words {} {}", upper.lemma, wanted.lemma);
            feature!(self, "closure {tier} tags {} {}", upper.class.name(), wanted.class.name());
            feature!(self, "closure {tier} depth {}", self.event.depth(ancestor).min(MANY));
            for (high, low) in
                upper.categories.iter().flat_map(|high| wanted.categories.iter().map(move |low| (high, low)))
            {
                feature!(self, "closure {tier} phrases {high} {low}");
            }
        }
    }

    fn kernel(&mut self, kernel: &Kernel) {
        feature!(self, "kernel {}", share_bin(kernel.with_sentence, kernel.with_itself));
    }

    /// Most of the event must be there. This is a condition of its own, with presumed weights alone: training pairs
    /// are nearly all about the same thing, and the sentences of a corpus are not.
    fn coverage(&mut self, by_dependencies: bool) {
        let words = self.counterparts.len();
        let is_covered =
            |&word: &ConceptId| self.is_matched(word) && (!by_dependencies || self.is_attached(word));
        let uncovered = words - (0..words).filter(is_covered).count();
        feature!(self, "coverage");
        for step in UNCOVERED_STEPS.iter().filter(|&&step| uncovered as f32 >= step * words as f32) {
            feature!(self, "uncovered {step}");
        }
    }

    /// Whether a word's counterpart is close to that of a word that it is linked to, if it has any links. A mere
    /// synonym must have the very same link.
    fn is_attached(&self, word: ConceptId) -> bool {
        let (wanted, Some((found, own))) = (&self.event.concepts[word], self.found(word)) else {
            return false;
        };
        let distances = self.sentence.distances_around(own.concept);
        let is_kept = |link: &Link| {
            self.counterparts[link.other].is_some_and(|other| match own.likeness {
                Likeness::Other(_) => {
                    found.links().any(|it| it.other == other.concept && it.role == link.role)
                }
                _ => distances[other.concept].is_some_and(|distance| distance < MANY),
            })
        };
        wanted.links().next().is_none() || wanted.links().any(is_kept)
    }

    fn overlap(&mut self) {
        let words = self.counterparts.len();
        let same = self.counterparts.iter().flatten().filter(|it| it.likeness == Likeness::Same).count();
        let unmatched = (0..words).filter(|&word| !self.is_matched(word)).count();
        feature!(self, "pair");
        feature!(self, "overlap {}", share_bin(same as f32, words as f32));
        feature!(self, "differing {} unmatched {}", (words - same).min(MANY), unmatched.min(MANY));
        let (wanted, found) = (&self.event.function_words, &self.sentence.function_words);
        for missing in wanted.iter().filter(|word| !found.contains(word)) {
            feature!(self, "function word {missing}");
        }
    }
}
