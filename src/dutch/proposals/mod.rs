//! What each word might be, according to the tagger, a gold tree or the lexicon alone.

mod alpino_frames;
mod annotations;
mod classes;
mod licences;

use std::borrow::Cow;
use std::ops::Range;

use self::classes::classes_ahead;
use self::licences::Licences;
use crate::base::sentence::first_word;
use crate::base::tree::{Tree, part_of_speech};
use crate::dutch::lexicon::{Lexicon, Origin, Override, Reading, UNIT_PART, frames_of, overrides_in};
use crate::engine::grammar::{Grammar, ListSet, name_key};
use crate::engine::lattice::{Bracket, Entry, Lattice, Level, WordKeys};
use crate::network::{Network, Scores};

/// The score of a reading that only the lexicon proposes: it is left for the wider searches.
const UNPROPOSED: f32 = -9.0;
/// What a user's entry takes off the tagger's proposals for its word, unless they are of a homograph.
const OVERRULED: f32 = -6.0;
/// The least score of a user's tag, which puts it in the first search.
const USER_TAG: f32 = -2.0;
/// The least score of a user's frame for a word that the lexicon has, which leaves it to the second search.
const USER_FRAME: f32 = -2.5;
/// In guided parsing, the cost of a frame other than the gold one. It only breaks ties.
const OTHER_FRAME: f32 = -0.1;
pub(super) const UNIT_CLASSES: [&str; 6] =
    ["mwu:name", "mwu:adv", "mwu:adj", "mwu:det", "mwu:fixed", "mwu:prep obj1"];
/// Without a tagger, a word has the frames that it had this often, or in one in so many of its occurrences.
const USUAL_FRAME_COUNT: u32 = 20;
const RAREST_FRAME: u32 = 40;
const MAX_UNIT_WORDS: usize = 40;

/// A name with its log probability relative to the likeliest one.
type Scored<'a> = (&'a str, f32);

pub(crate) struct Word<'a> {
    pub form: &'a str,
    lowercase: String,
    /// Whether it is the first word, whose capital says nothing.
    opens_sentence: bool,
    /// Whether the input says what it is, which the lexicon does not overrule.
    is_annotated: bool,
    /// The key of the form in small letters.
    pub key: u64,
    lists: ListSet,
    /// Best first. Any tag goes with any frame.
    pub(super) tags: Vec<Scored<'a>>,
    pub(super) frames: Vec<Scored<'a>>,
    pub readings: Vec<Reading<'a>>,
}

impl<'a> Word<'a> {
    pub fn best_tag(&self) -> &'a str {
        let proposed = self.tags.first().map(|&(tag, _)| tag);
        proposed.or(self.readings.first().map(|reading| reading.tag)).unwrap_or_default()
    }

    /// Puts the user's readings before the tagger's, but beside those of other parts of speech that are `built_in`.
    fn prefer_users(&mut self, built_in: &[&str]) {
        let users = || self.readings.iter().filter(|reading| reading.origin == Origin::User);
        for (tag, score) in &mut self.tags {
            let is_alike = |other: &str| part_of_speech(other) == part_of_speech(tag);
            let is_homograph =
                built_in.iter().any(|other| is_alike(other)) && !users().any(|reading| is_alike(reading.tag));
            if !is_homograph && !users().any(|reading| reading.tag == *tag) {
                *score += OVERRULED;
            }
        }
        let least_frame = if built_in.is_empty() { 0.0 } else { USER_FRAME };
        for reading in users() {
            raise(&mut self.tags, reading.tag, USER_TAG);
            reading.frames.iter().for_each(|(frame, _)| raise(&mut self.frames, frame, least_frame));
        }
        self.tags.sort_by(|a, b| b.1.total_cmp(&a.1));
    }

    fn frame_score(&self, frame: &str) -> Option<f32> {
        self.frames.iter().find(|(known, _)| *known == frame).map(|&(_, score)| score)
    }
}

pub(crate) struct Proposals<'a> {
    pub(super) grammar: &'a Grammar,
    pub words: Vec<Word<'a>>,
    /// Entries that do not come from the words' tags and frames.
    given: Vec<Entry<'a>>,
    /// Spans that must be one unit.
    units: Vec<Range<usize>>,
    pub(super) brackets: Vec<Bracket>,
    classes: Vec<u8>,
    /// For each word, whether rules may pass over it.
    pub optional: Vec<bool>,
    /// `None` if the lexicon has no say.
    licences: Option<Licences<'a>>,
    pub level: Level,
}

impl<'a> Proposals<'a> {
    fn new(grammar: &'a Grammar, forms: &[&'a str], lexicon: Option<&'a Lexicon>) -> Self {
        let opener = first_word(forms.iter().copied()).unwrap_or(0);
        let word = |(position, &form): (usize, &&'a str)| {
            let lowercase = form.to_lowercase();
            let readings =
                lexicon.map(|lexicon| lexicon.readings(form, position == opener)).unwrap_or_default();
            let lists = grammar.word_lists.containing(&lowercase);
            Word {
                form,
                key: name_key(&lowercase),
                lowercase,
                opens_sentence: position == opener,
                is_annotated: false,
                lists,
                tags: Vec::new(),
                frames: Vec::new(),
                readings,
            }
        };
        let (given, units, brackets, classes, optional) = Default::default();
        Self {
            grammar,
            words: forms.iter().enumerate().map(word).collect(),
            given,
            units,
            brackets,
            classes,
            optional,
            licences: None,
            level: Level::default(),
        }
    }

    pub(super) fn finish(mut self) -> Self {
        self.optional =
            self.words.iter().map(|word| self.grammar.is_optional(word.best_tag(), word.lists)).collect();
        self.classes =
            classes_ahead(self.words.iter().map(Word::best_tag).zip(self.optional.iter().copied()));
        self
    }

    /// The ordinary readings and the units that the lexicon has, all equally good.
    pub fn from_lexicon(grammar: &'a Grammar, forms: &[&'a str], lexicon: &'a Lexicon) -> Self {
        if !grammar.uses_tags {
            return Self::from_grammar(grammar, forms);
        }
        let mut proposals = Self::new(grammar, forms, Some(lexicon));
        let units = lexicon.units(forms);
        let has_fixed_unit = units.iter().any(|unit| unit.frame == "mwu:fixed");
        for (position, word) in proposals.words.iter().enumerate() {
            // Any word can be quoted or be part of a name, and the treebank has odd tags for
            // function words; only the tagger can tell when such a reading is meant.
            let is_written = |reading: &Reading| reading.origin <= Origin::Written;
            let is_open_class = |reading: &Reading| matches!(part_of_speech(reading.tag), "n" | "ww" | "adj");
            let is_function_word =
                word.readings.iter().any(|reading| is_written(reading) && !is_open_class(reading));
            let is_ordinary = |reading: &Reading| {
                !reading.tag.starts_with("SPEC") && (is_written(reading) || !is_function_word)
            };
            let has_ordinary = word.readings.iter().any(is_ordinary);
            for reading in word.readings.iter().filter(|reading| is_ordinary(reading) || !has_ordinary) {
                let total: u32 = reading.frames.iter().map(|(_, count)| count).sum();
                let is_usual =
                    |count: u32| count == 0 || count >= USUAL_FRAME_COUNT || count * RAREST_FRAME >= total;
                let is_particle = |form: &&str| {
                    lexicon.particle_verb_frames(&form.to_lowercase(), &reading.lemma).is_some()
                };
                let has_verb_part = has_fixed_unit || forms.iter().any(is_particle);
                let frames = reading
                    .frames
                    .iter()
                    .filter(|&(frame, count)| is_usual(count) && (has_verb_part || !frame.contains("svp")))
                    .map(|(frame, _)| frame);
                let frames = frames.chain(reading.frames.iter().next().is_none().then_some(""));
                proposals.given.extend(
                    frames.map(|frame| entry(position..position + 1, reading.tag, frame, word.lists)),
                );
            }
        }
        proposals.licences = Some(Licences::new(lexicon, &proposals.words, &units));
        for unit in units {
            proposals.given.push(proposals.unit(unit.span, unit.frame));
        }
        proposals.finish()
    }

    /// For a grammar that names all its words.
    pub fn from_grammar(grammar: &'a Grammar, forms: &[&'a str]) -> Self {
        let mut proposals = Self::new(grammar, forms, None);
        for word in &mut proposals.words {
            (word.tags, word.frames) = (vec![("", 0.0)], vec![("", 0.0)]);
        }
        proposals.finish()
    }

    /// The tagger's proposals, widened with the lexicon's. Users' entries overrule the tagger's guesses.
    pub fn from_scores(
        grammar: &'a Grammar,
        forms: &[&'a str],
        lexicon: &'a Lexicon,
        network: &'a Network,
        scores: &Scores,
    ) -> Self {
        let mut proposals = Self::new(grammar, forms, Some(lexicon));
        let named = |scores: &[(u16, f32)], names: &'a [String]| -> Vec<Scored<'a>> {
            scores
                .iter()
                .map(|&(id, probability)| (names[usize::from(id)].as_str(), (probability / scores[0].1).ln()))
                .collect()
        };
        let units = lexicon.units(forms);
        let mut licences = Licences::new(lexicon, &proposals.words, &units);
        for (position, word) in proposals.words.iter_mut().enumerate() {
            word.tags = named(&scores.tags[position], network.tags());
            word.frames = named(&scores.frames[position], network.frames());
            if word.readings.iter().any(|reading| reading.origin == Origin::User) {
                word.prefer_users(&lexicon.built_in_tags(word.form));
            }
            word.frames.retain(|(frame, _)| !frame.contains("obj1 obj1"));
            licences.correct_tags(word);
            word.readings.iter().take(3).for_each(|reading| raise(&mut word.tags, reading.tag, UNPROPOSED));
            raise(&mut word.frames, "", UNPROPOSED);
        }
        licences.find_wrong_prepositions(&proposals.words, network, scores);
        proposals.licences = Some(licences);
        if lexicon.has_user_entries() {
            for unit in units.into_iter().filter(|unit| unit.origin == Origin::User) {
                proposals.require_unit(unit.span, &[unit.frame]);
            }
        }
        for (span, meaning) in overrides_in(forms) {
            let overlaps = |unit: &Range<usize>| unit.start < span.end && span.start < unit.end;
            if let Override::Unit(frame) = meaning
                && !proposals.units.iter().any(overlaps)
            {
                proposals.require_unit(span, &[frame]);
            }
        }
        proposals.finish()
    }

    /// The gold tags, with the gold frames and those that differ from them in one element.
    pub fn from_tree(grammar: &'a Grammar, gold: &'a Tree, frames: &'a [Vec<String>]) -> Self {
        let mut proposals = Self::new(grammar, &gold.forms().collect::<Vec<_>>(), None);
        for ((word, gold), frames) in proposals.words.iter_mut().zip(&gold.words).zip(frames) {
            word.tags = vec![(&gold.postag, 0.0)];
            word.frames = frames.iter().map(|frame| (frame.as_str(), OTHER_FRAME)).collect();
            word.frames[0].1 = 0.0;
            // The lexicon's lemma of a verb has no particle that stands apart.
            let is_apart = |(particle, _): &(&str, &str)| !word.lowercase.starts_with(particle);
            let lemma =
                gold.lemma.split_once('_').filter(is_apart).map_or(gold.lemma.as_str(), |(_, verb)| verb);
            word.lists |= grammar.word_lists.with_lemma(lemma);
        }
        proposals.level = Level::Guided;
        proposals.finish()
    }

    /// For each word of a tree, the frames that [`Proposals::from_tree`] tries, the gold one first.
    pub fn frames_near(gold: &Tree) -> Vec<Vec<String>> {
        let near = |frame: String| {
            let elements: Vec<&str> = frame.split_whitespace().collect();
            let without =
                |left_out: usize| [&elements[..left_out], &elements[left_out + 1..]].concat().join(" ");
            let mut frames = vec![frame.clone(), String::new(), frame.replace("vc:perfect", "vc:passive")];
            frames.push(frame.replace("vc:passive", "vc:perfect"));
            frames.extend((0..elements.len()).map(without));
            if frame.starts_with("mwu:") {
                frames.extend(UNIT_CLASSES.map(String::from));
            }
            let mut seen = hashbrown::HashSet::new();
            frames.retain(|frame| seen.insert(frame.clone()));
            frames
        };
        frames_of(gold).into_iter().map(near).collect()
    }

    /// The proposals within `width`, with their scores so close together that they only break ties.
    pub fn levelled(mut self, width: f32) -> Self {
        self.level = Level::Guided;
        for word in &mut self.words {
            word.tags.retain(|&(_, score)| score >= -width);
            word.frames.retain(|&(_, score)| score >= -width);
            word.tags
                .iter_mut()
                .chain(&mut word.frames)
                .for_each(|(_, score)| *score *= OTHER_FRAME / UNPROPOSED);
        }
        self
    }

    /// A unit that was required earlier gives way to one that overlaps it.
    pub(super) fn require_unit(&mut self, span: Range<usize>, frames: &[&'a str]) {
        let is_apart =
            |other: &Range<usize>| other == &span || other.end <= span.start || span.end <= other.start;
        self.units.retain(is_apart);
        self.given.retain(|entry| is_apart(&entry.span));
        self.given.extend(frames.iter().map(|frame| self.unit(span.clone(), frame)).collect::<Vec<_>>());
        self.units.push(span);
    }

    pub fn forms(&self) -> Vec<&'a str> {
        self.words.iter().map(|word| word.form).collect()
    }

    pub fn word_keys(&self) -> Vec<WordKeys> {
        let keys = |word: &Word| {
            let (tag, class) = (word.best_tag(), part_of_speech(word.best_tag()));
            let is_boundary = matches!(class, "ww" | "let" | "vg");
            WordKeys { form: word.key, class: name_key(class), tag: name_key(tag), is_boundary }
        };
        self.words.iter().map(keys).collect()
    }

    pub fn required_units(&self) -> &[Range<usize>] {
        &self.units
    }

    /// Word lists see a unit as its words run together.
    fn unit(&self, span: Range<usize>, frame: &'a str) -> Entry<'a> {
        let forms: Vec<&str> = self.words[span.clone()].iter().map(|word| word.form).collect();
        entry(span, "", frame, self.grammar.word_lists.containing(&forms.concat().to_lowercase()))
    }

    /// The entries whose score is within `width` of the best.
    pub fn lattice(&self, width: f32) -> Lattice<'a> {
        let mut entries = self.given.clone();
        for (start, word) in self.words.iter().enumerate() {
            for &(frame, frame_score) in
                word.frames.iter().filter(|&&(frame, score)| score >= -width && frame != UNIT_PART)
            {
                if frame.starts_with("mwu:") {
                    self.add_units(start, (frame, frame_score), width, &mut entries);
                    continue;
                }
                for &(tag, tag_score) in word.tags.iter().filter(|(_, score)| score + frame_score >= -width) {
                    let reading = word.readings.iter().find(|reading| reading.tag == tag);
                    entries.push(Entry {
                        tag_score,
                        frame_score,
                        origin: reading.map(|reading| reading.origin.name()),
                        is_known_frame: reading
                            .is_some_and(|reading| reading.frames.iter().any(|(known, _)| known == frame)),
                        ..entry(start..start + 1, tag, frame, word.lists)
                    });
                }
            }
        }
        if self.level == Level::Strict {
            self.add_listed_readings(width, &mut entries);
        }
        let cuts = |span: &Range<usize>, unit: &Range<usize>| {
            span != unit && span.start < unit.end && unit.start < span.end
        };
        entries.retain(|entry| !self.units.iter().any(|unit| cuts(&entry.span, unit)));
        entries.sort_by_key(|entry| entry.span.end);
        let mut restrictions = Vec::new();
        entries.iter_mut().for_each(|entry| self.license(entry, &mut restrictions));
        restrictions.retain(|restriction| !restriction.refused.is_empty());
        if self.level == Level::Strict {
            entries.retain(|entry| entry.relaxation.is_none());
        }
        Lattice {
            entries,
            optional: self.optional.clone(),
            brackets: self.brackets.clone(),
            classes: self.classes.clone(),
            level: self.level,
            dearest_relaxation: f32::INFINITY,
            restrictions,
        }
    }

    fn add_units(
        &self,
        start: usize,
        (frame, mut frame_score): Scored<'a>,
        width: f32,
        entries: &mut Vec<Entry<'a>>,
    ) {
        for (last, word) in self.words.iter().enumerate().skip(start + 1).take(MAX_UNIT_WORDS - 1) {
            frame_score += word.frame_score(UNIT_PART).unwrap_or(f32::MIN);
            if frame_score < -width {
                break;
            }
            entries.push(Entry { frame_score, ..self.unit(start..last + 1, frame) });
        }
    }
}

/// A frame that starts with a unit class, such as `mwu:prep obj1`, overrides the tag with `MWU(prep)`.
fn entry<'a>(span: Range<usize>, tag: &'a str, frame: &'a str, lists: ListSet) -> Entry<'a> {
    let Some(of_unit) = frame.strip_prefix("mwu:") else {
        return Entry::new(span, Cow::Borrowed(tag), frame, lists);
    };
    let (class, frame) = of_unit.split_once(' ').unwrap_or((of_unit, ""));
    Entry::new(span, Cow::Owned(format!("MWU({class})")), frame, lists)
}

/// Gives a name at least this score.
pub(super) fn raise<N: PartialEq>(list: &mut Vec<(N, f32)>, name: N, score: f32) {
    match list.iter_mut().find(|(known, _)| *known == name) {
        Some((_, known)) => *known = known.max(score),
        None => list.push((name, score)),
    }
}
