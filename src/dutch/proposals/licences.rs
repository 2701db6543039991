//! Which of the tagger's proposals the lexicon licenses. The others are relaxations.
//!
//! For a listed word the lexicon decides which tags and frames exist, and the tagger chooses among them. Unlisted
//! words and names are open, and a rare word may also be of a part of speech that the lexicon has missed.

use std::borrow::Cow;
use std::ops::Range;

use super::{Proposals, Word, entry, raise};
use crate::base::tree::part_of_speech;
use crate::dutch::lexicon::spelling::is_capitalised;
use crate::dutch::lexicon::units::Unit;
use crate::dutch::lexicon::{Lexicon, Origin, Reading, Slot};
use crate::dutch::valency::conditions::{lists_met, may_omit_complements, note_completeness};
use crate::dutch::valency::{Property, Valency, class_of, idiom, lexeme, preposition_in};
use crate::engine::grammar::{ListSet, Relaxation};
use crate::engine::lattice::{Entry, Restriction};
use crate::network::{Network, Scores};

const fn relaxation(name: &'static str, cost: f32) -> Relaxation {
    Relaxation { name: Cow::Borrowed(name), cost }
}

// The tagger is right more often than the lexicon is complete, so most of these cost little.
static UNLISTED_TAG: Relaxation = relaxation("unlisted_tag", 0.5);
static UNLISTED_FRAME: Relaxation = relaxation("unlisted_frame", 0.25);
static UNLISTED_PREPOSITION: Relaxation = relaxation("unlisted_preposition", 0.25);
static UNLISTED_PARTICLE: Relaxation = relaxation("unlisted_particle", 0.25);
static UNLISTED_UNIT: Relaxation = relaxation("unlisted_unit", 0.0);
/// A tagger bends a word's number or gender to its context. This costs more than a clash in the grammar, which
/// leaves the tag true.
static UNLISTED_INFLECTION: Relaxation = relaxation("unlisted_inflection", 6.0);

/// The [`Lexicon::frequency`] from which a word has no other parts of speech: about 30 times in the raw text.
const FREQUENT: u32 = 12;
/// The score below which the tagger has no belief in a tag.
const UNLIKELY: f32 = -4.0;
/// Where the lexicon leaves a word open, a tag or frame that it does not list needs at least this score.
const BELIEVED: f32 = -2.5;
/// From this probability of being a `pc`, a phrase with the wrong preposition does not pass as a modifier.
const SURE_COMPLEMENT: f32 = 0.95;
/// The same for [`SELDOM_MODIFIERS`].
const LIKELY_COMPLEMENT: f32 = 0.3;
/// The prepositions that give no place, time or manner.
const SELDOM_MODIFIERS: [&str; 2] = ["naar", "van"];
/// The score of a listed reading that the tagger does not propose. The widest strict search reaches it.
const LISTED_ONLY: f32 = -5.5;
/// Such a reading gets this many of its frames, the commonest first.
const LISTED_FRAMES: usize = 3;
/// The particles that any verb can take.
const FREE_PARTICLES: [&str; 4] = ["weg", "terug", "mee", "door"];
/// The particles that are also prepositions of place.
const PLACE_PARTICLES: [&str; 7] = ["op", "in", "aan", "bij", "onder", "achter", "voor"];
/// The most small words in a row within a name: *van der*.
const MOST_PARTICLES: usize = 2;
/// The small words that stand inside names.
const NAME_PARTICLES: [&str; 22] = [
    "van", "de", "der", "den", "het", "'t", "te", "ten", "ter", "en", "voor", "op", "aan", "in", "tot", "of",
    "the", "la", "le", "du", "von", "and",
];

/// What the lexicon says of one sentence.
pub(super) struct Licences<'a> {
    lexicon: &'a Lexicon,
    /// The words that can be a verb's particle, with their positions.
    particles: Vec<(usize, &'a str)>,
    /// The spans of the units that the lexicon lists.
    units: Vec<Range<usize>>,
    /// The positions of the prepositions that the network takes for the `pc` of a word that does not take them.
    wrong_prepositions: Vec<usize>,
}

/// Whether the lexicon lists the word itself, as opposed to guessing from its parts or its shape.
fn is_listed(reading: &Reading) -> bool {
    reading.origin <= Origin::Acquired
}

fn gender(tag: &str) -> Option<&str> {
    tag.split(',').find(|feature| ["zijd", "onz"].contains(feature))
}

/// The valency of a particle verb whose particle stands apart. If the `simple` verb takes that word as a preposition, an
/// object needs evidence, since it is more likely that of a stranded preposition: *wat denk je aan*.
fn without_stranding<'a>(mut valency: Valency<'a>, particle: &str, simple: &Valency) -> Valency<'a> {
    let is_selected = simple.prepositions.listed().any(|listed| listed == preposition_in(particle));
    let is_place = simple.attested.has(Property::Ld) && PLACE_PARTICLES.contains(&particle);
    if (is_selected || is_place) && !valency.attested.has(Property::Transitive) {
        valency.ruled_out.set(Property::Transitive, true);
    }
    valency
}

impl<'a> Word<'a> {
    /// The reading with this tag, or else one of the same part of speech.
    fn reading_like(&self, tag: &str) -> Option<&Reading<'a>> {
        let alike =
            || self.readings.iter().find(|reading| part_of_speech(reading.tag) == part_of_speech(tag));
        self.readings.iter().find(|reading| reading.tag == tag).or_else(alike)
    }

    /// An article, pronoun, preposition or conjunction. A capital does not make it a name.
    fn is_function_word(&self) -> bool {
        let is_closed = |reading: &Reading| ["lid", "vnw", "vz", "vg"].contains(&part_of_speech(reading.tag));
        self.readings.iter().any(is_closed) && self.form.chars().skip(1).any(char::is_lowercase)
    }

    /// Whether it may be part of a name or a quotation: it has a capital that it does not owe to its place, or is unknown.
    fn is_open(&self) -> bool {
        let has_own_capital = is_capitalised(self.form) && !self.opens_sentence;
        (has_own_capital || !self.readings.iter().all(is_listed)) && !self.is_function_word()
    }

    /// Whether its form lets it be of a part of speech that the lexicon has missed. *Zwemt* is only a verb, and
    /// *gekookt* is no inflected adjective.
    fn may_be_converted(&self, tag: &str) -> bool {
        let is_finite = |reading: &Reading| {
            matches!(Slot::of(reading.tag), Some(Slot::PresentT | Slot::PastSingular | Slot::PastPlural))
        };
        (self.readings.is_empty() || !self.readings.iter().all(is_finite))
            && (!tag.contains("prenom,basis,met-e") || self.lowercase.ends_with('e'))
    }

    /// Whether the tagger leaves room for it to be something other than a preposition before its object.
    fn may_be_particle(&self) -> bool {
        self.tags.is_empty() || self.tags.iter().any(|&(tag, score)| tag != "VZ(init)" && score > UNLIKELY)
    }
}

impl<'a> Licences<'a> {
    pub fn new(lexicon: &'a Lexicon, words: &[Word], units: &[Unit]) -> Self {
        // The pattern for names goes by capitals alone.
        let units =
            units.iter().filter(|unit| unit.origin != Origin::Name).map(|unit| unit.span.clone()).collect();
        let particle = |(position, word): (usize, &Word)| {
            Some((position, lexicon.inflector.particles.iter().find(|it| **it == word.lowercase)?.as_str()))
        };
        let particles = words.iter().enumerate().filter_map(particle).collect();
        Self { lexicon, particles, units, wrong_prepositions: Vec::new() }
    }

    /// Any phrase can be a modifier, so only the network can tell that *hij wacht naar de bus* has a `pc`.
    pub fn find_wrong_prepositions(&mut self, words: &[Word], network: &Network, scores: &Scores) {
        for arc in scores.arcs.iter().filter(|arc| arc.probability >= LIKELY_COMPLEMENT) {
            let Some(head) = arc.head.filter(|_| network.labels()[usize::from(arc.label)] == "hd/pc") else {
                continue;
            };
            let (head, dependent) = (&words[usize::from(head)], &words[usize::from(arc.dependent)]);
            let valencies = self.valencies(head, head.best_tag(), head.frames[0].0);
            let preposition = preposition_in(&dependent.lowercase);
            let takes_another = |(valency, _): &(Valency, _)| {
                valency.attested.has(Property::Selective) && !valency.prepositions.allows(preposition)
            };
            let is_complement = dependent.best_tag() == "VZ(init)"
                && (arc.probability >= SURE_COMPLEMENT || SELDOM_MODIFIERS.contains(&preposition));
            if is_complement && !valencies.is_empty() && valencies.iter().all(takes_another) {
                self.wrong_prepositions.push(arc.dependent.into());
            }
        }
    }

    /// The relaxation that a word needs to have a tag.
    fn judge_tag(&self, word: &Word, tag: &str) -> Option<&'static Relaxation> {
        let is_name = tag.starts_with("N(eigen") || tag.starts_with("SPEC");
        let opens_as_name = is_name && is_capitalised(word.form) && tag == word.best_tag();
        if is_name && word.is_function_word() && tag != word.best_tag() {
            return Some(&UNLISTED_TAG);
        }
        if word.readings.iter().any(|reading| reading.tag == tag) || word.is_open() || opens_as_name {
            return None;
        }
        let is_frequent = self.lexicon.frequency(&word.lowercase) >= FREQUENT;
        let slot = Slot::of(tag).filter(|_| !is_name);
        let is_alike =
            |other: &&str| part_of_speech(other) == part_of_speech(tag) && !other.starts_with("N(eigen");
        let mut alike = word.readings.iter().map(|reading| reading.tag).filter(is_alike).peekable();
        if slot.is_none() || alike.peek().is_none() {
            let is_believed = word.tags.iter().all(|&(other, score)| other != tag || score >= BELIEVED);
            return (is_frequent || !is_believed || !word.may_be_converted(tag)).then_some(&UNLISTED_TAG);
        }
        // The tags of one cell differ in their use, which is the grammar's matter, and in gender.
        let genders_clash =
            |other| is_frequent && gender(other).zip(gender(tag)).is_some_and(|(a, b)| a != b);
        (!alike.any(|other| Slot::of(other) == slot && !genders_clash(other))).then_some(&UNLISTED_INFLECTION)
    }

    /// Where the tagger contradicts the inflection of a word, its score goes to the listed tags of that part of speech.
    pub fn correct_tags(&self, word: &mut Word<'a>) {
        for (tag, score) in word.tags.clone() {
            if self.judge_tag(word, tag) == Some(&UNLISTED_INFLECTION) {
                let use_of = |tag: &'a str| tag.split(',').next();
                let same_use = || word.readings.iter().filter(|reading| use_of(reading.tag) == use_of(tag));
                let listed = same_use().next().or(word.reading_like(tag)).map(|reading| reading.tag);
                listed.into_iter().for_each(|listed| raise(&mut word.tags, listed, score));
            }
        }
    }

    /// The valencies that an entry may have: those of its lemmas, and with `svp` those of their particle verbs.
    /// Each comes with what is left of the frame.
    fn valencies<'f>(&self, word: &Word, tag: &str, frame: &'f str) -> Vec<(Valency<'a>, Cow<'f, str>)> {
        let Some(class) = class_of(tag) else { return Vec::new() };
        // A paradigm from raw text may be a misreading of a form that is known better, and would leave it open.
        let is_sure =
            word.readings.iter().any(|reading| reading.tag == tag && reading.origin < Origin::Acquired);
        let exact = word
            .readings
            .iter()
            .filter(|reading| reading.tag == tag && !(is_sure && reading.origin >= Origin::Acquired));
        let nearest = exact.clone().next().map_or_else(|| word.reading_like(tag), |_| None);
        let mut valencies = Vec::new();
        for Reading { lemma, .. } in exact.chain(nearest) {
            let simple = self.lexicon.valencies.get(&lexeme(class, lemma)).unwrap_or_default();
            if class == "ww" && frame.contains("svp") {
                let joined = self.particles.iter().filter_map(|&(_, particle)| {
                    Some(without_stranding(self.particle_verb(particle, lemma)?, particle, &simple))
                });
                let before = valencies.len();
                valencies.extend(joined.map(|valency| (valency, frame.replacen("svp", "", 1).into())));
                if valencies.len() > before && !simple.allows_frame(frame, false) {
                    continue;
                }
            }
            valencies.push((simple, frame.into()));
        }
        valencies
    }

    fn particle_verb(&self, particle: &str, lemma: &str) -> Option<Valency<'a>> {
        let in_lexicon = || self.lexicon.particle_verb_frames(particle, lemma).map(|_| Valency::default());
        self.lexicon.valencies.get(&lexeme("ww", &format!("{particle}{lemma}"))).or_else(in_lexicon)
    }

    /// Whether a unit is listed, or is a name or a quotation from another language.
    fn allows_unit(&self, words: &[Word], span: &Range<usize>, tag: &str) -> bool {
        let words = &words[span.clone()];
        let [first, .., last] = words else { return true };
        let is_foreign = |word: &Word| word.best_tag().starts_with("SPEC");
        let is_open = |word: &Word| {
            word.is_open()
                || word.best_tag() == "LET()"
                || (word.opens_sentence && is_foreign(word) && !word.is_function_word())
        };
        let is_particle = |word: &Word| NAME_PARTICLES.contains(&word.lowercase.as_str());
        let begins_name =
            is_open(first) || (is_particle(first) && is_capitalised(first.form) && is_capitalised(last.form));
        let is_name = begins_name
            && is_open(last)
            && words.iter().all(|word| is_open(word) || is_particle(word))
            && !words.windows(MOST_PARTICLES + 1).any(|run| run.iter().all(is_particle));
        let is_quotation =
            words.iter().all(is_foreign) && words.iter().any(is_open) && !last.is_function_word();
        self.units.contains(span) || ((is_name || is_quotation) && tag != "MWU(prep)")
    }

    /// Whether a word can be, or can begin, the `svp` of a verb with this lemma. Of other than particles and
    /// prepositions nothing is known.
    fn allows_verb_part(&self, position: usize, part: &Word, verb: &str) -> bool {
        let valencies = &self.lexicon.valencies;
        let is_particle = self.particles.iter().any(|&(at, _)| at == position);
        let is_its_particle = || {
            FREE_PARTICLES.contains(&part.lowercase.as_str())
                || self.particle_verb(&part.lowercase, verb).is_some()
        };
        !(is_particle || part.readings.iter().any(|reading| reading.tag.starts_with("VZ")))
            || part.lowercase == "te"
            || self.units.iter().any(|unit| unit.start == position)
            || (part.may_be_particle() && is_its_particle())
            || valencies.get(&idiom(&part.lowercase, verb)).is_some()
            || valencies.get(&lexeme("ww", verb)).is_none()
    }
}

impl<'a> Proposals<'a> {
    /// Adds the lexicon's readings that the tagger has passed over. Without them the tagger, and not the
    /// lexicon, would decide what is Dutch.
    pub(super) fn add_listed_readings(&self, width: f32, entries: &mut Vec<Entry<'a>>) {
        if -width > LISTED_ONLY {
            return;
        }
        for (position, word) in
            self.words.iter().enumerate().filter(|(_, word)| !word.is_annotated && !word.tags.is_empty())
        {
            let span = position..position + 1;
            let proposed: Vec<u64> = entries.iter().filter(|it| it.span == span).map(Entry::key).collect();
            // The treebank's odd tags for function words are not readings to fall back on.
            let is_ordinary = |reading: &&Reading| {
                let is_written = reading.origin <= Origin::Written;
                is_listed(reading)
                    && !reading.tag.starts_with("SPEC")
                    && (is_written || !word.is_function_word())
            };
            for reading in word.readings.iter().filter(is_ordinary) {
                let origin = Some(reading.origin.name());
                let listed = reading.frames.iter().take(LISTED_FRAMES).map(|(frame, _)| Entry {
                    tag_score: LISTED_ONLY,
                    origin,
                    is_known_frame: true,
                    ..entry(span.clone(), reading.tag, frame, word.lists)
                });
                entries.extend(listed.filter(|it| !proposed.contains(&it.key())));
            }
        }
    }

    /// Gives an entry the word lists of its lemma and its valency, and the relaxation that it needs. Adds the
    /// restrictions on its dependents.
    pub(super) fn license(&self, entry: &mut Entry<'a>, restrictions: &mut Vec<Restriction>) {
        let (Some(licences), position) = (&self.licences, entry.span.start) else { return };
        if entry.span.len() > 1 {
            let is_allowed = self.units.contains(&entry.span)
                || licences.allows_unit(&self.words, &entry.span, &entry.tag);
            entry.relaxation = (!is_allowed).then_some(&UNLISTED_UNIT);
            return;
        }
        let word = &self.words[position];
        let mut valencies = licences.valencies(word, &entry.tag, entry.frame);
        let may_omit = may_omit_complements(&entry.tag) || self.leaves_object_understood(position);
        let is_believed = entry.is_known_frame || entry.frame.is_empty() || entry.frame_score >= BELIEVED;
        let fits = |(valency, frame): &(Valency, Cow<str>)| {
            valency.allows_frame(frame, may_omit) && (is_believed || !valency.frames.is_open())
        };
        let has_frame = valencies.is_empty() || valencies.iter().any(fits);
        if has_frame {
            valencies.retain(fits);
            valencies.iter_mut().for_each(|(valency, frame)| note_completeness(valency, frame, may_omit));
        }
        entry.lists |= self.lists_of(word.reading_like(&entry.tag), &valencies);
        if word.is_annotated {
            return;
        }
        let unknown_particle = entry.frame.contains("svp") && !licences.particles.is_empty();
        let for_frame = if unknown_particle && valencies.iter().all(|(_, frame)| *frame == entry.frame) {
            &UNLISTED_PARTICLE
        } else {
            &UNLISTED_FRAME
        };
        let for_preposition =
            licences.wrong_prepositions.contains(&position).then_some(&UNLISTED_PREPOSITION);
        entry.relaxation =
            licences.judge_tag(word, &entry.tag).or((!has_frame).then_some(for_frame)).or(for_preposition);
        if has_frame && !valencies.is_empty() {
            self.restrict_dependents(licences, entry, &valencies, restrictions);
        }
    }

    /// Whether the word is an infinitive whose object goes without saying: *iets om te bezoeken*, *te maken hebben met*.
    fn leaves_object_understood(&self, position: usize) -> bool {
        let Some((previous, earlier)) = self.words[..position].split_last() else { return false };
        previous.lowercase == "te"
            && (self.words[position].lowercase == "maken"
                || earlier.iter().any(|word| word.lowercase == "om"))
    }

    fn lists_of(&self, reading: Option<&Reading>, valencies: &[(Valency, Cow<str>)]) -> ListSet {
        let lists = &self.grammar.word_lists;
        lists_met(lists.conditions(), valencies.iter().map(|(valency, _)| valency))
            | reading.map_or(0, |reading| lists.with_lemma(&reading.lemma))
    }

    fn restrict_dependents(
        &self,
        licences: &Licences,
        entry: &Entry,
        valencies: &[(Valency, Cow<str>)],
        restrictions: &mut Vec<Restriction>,
    ) {
        let head = entry.span.start;
        let mut restrict = |rel: &str, relaxation, refused: &dyn Fn() -> Vec<usize>| {
            let symbol = self.grammar.names.relation(rel);
            let Some(rel) = symbol.filter(|_| entry.frame.split(' ').any(|element| element == rel)) else {
                return;
            };
            let refused = refused();
            // What any entry of the word allows is allowed, since a dependency does not know its head's entry.
            match restrictions.iter_mut().rev().take_while(|it| it.head == head).find(|it| it.rel == rel) {
                Some(known) => known.refused.retain(|position| refused.contains(position)),
                None => restrictions.push(Restriction { head, rel, refused, relaxation }),
            }
        };
        restrict("pc", &UNLISTED_PREPOSITION, &|| {
            let is_refused = |word: &Word| {
                let preposition = preposition_in(&word.lowercase);
                (preposition != word.lowercase
                    || word.readings.iter().any(|reading| reading.tag.starts_with("VZ")))
                    && !valencies.iter().any(|(valency, _)| valency.prepositions.allows(preposition))
            };
            let is_reported = |position: &usize| licences.wrong_prepositions.contains(position);
            (0..self.words.len()).filter(|it| is_refused(&self.words[*it]) && !is_reported(it)).collect()
        });
        restrict("svp", &UNLISTED_PARTICLE, &|| {
            let verbs = self.words[head].readings.iter().filter(|reading| reading.tag.starts_with("WW"));
            let is_refused = |&position: &usize| {
                let allows =
                    |verb: &Reading| licences.allows_verb_part(position, &self.words[position], &verb.lemma);
                verbs.clone().next().is_some() && !verbs.clone().any(allows)
            };
            (0..self.words.len()).filter(is_refused).collect()
        });
    }
}
