//! What the model is told of a span: the keys of yes-or-no features, and a few word vectors.

use std::ops::Range;

use xxhash_rust::xxh3::xxh3_64;

use super::gazetteer::{Facts, name_key, word_key};
use super::sentence::{ScoredSentence, Vector};
use crate::network::simd::add_scaled;
use crate::network::spelling::Spelling;
use crate::network::table::Key;
use crate::network::vectors::VECTOR_WIDTH;

/// Where a word stands to the span. The numbers are hashed into stored keys, so they never change.
/// The roles before [`Role::Inner`] have a vector among the dense inputs.
#[derive(Clone, Copy)]
enum Role {
    First = 0,
    Last = 1,
    Previous = 2,
    SecondPrevious = 3,
    Next = 4,
    SecondNext = 5,
    /// The content word that the span depends on.
    Governor = 6,
    /// A conjunct beside the span, or its apposition.
    Peer = 7,
    /// The sentence's topic, and the features of the span as a whole.
    Whole = 8,
    Inner = 9,
    Dependent = 10,
    /// The preposition between the span and its governor.
    Preposition = 11,
    /// What stands before the first hyphen, and after the last.
    BeforeHyphen = 12,
    AfterHyphen = 13,
    /// The span without a final *s*.
    Stem = 14,
}

/// What a feature is about. These numbers are hashed into stored keys too.
#[derive(Clone, Copy)]
enum Aspect {
    Word = 0,
    Shape = 1,
    Tag = 2,
    Fact = 3,
    Affix = 4,
    Familiarity = 5,
    Label = 6,
    NameProbability = 7,
    UnitProbability = 8,
    Absent = 9,
    Length = 10,
    Heads = 11,
    Position = 12,
    Capitals = 13,
}

pub(crate) const DENSE_WIDTH: usize = Role::Inner as usize * VECTOR_WIDTH;
/// Puts the many dense inputs on a par with the few keys.
const DENSE_SCALE: f32 = 0.25;

#[derive(Default)]
pub(crate) struct Features {
    pub keys: Vec<Key>,
    pub dense: Vec<f32>,
    spelling: Spelling,
}

fn text_key(text: &str) -> Key {
    xxh3_64(text.as_bytes()) as Key
}

fn band(probability: f32) -> Key {
    [0.01, 0.1, 0.5, 0.9, 0.99].partition_point(|&limit| limit < probability) as Key
}

impl Features {
    pub fn describe(&mut self, sentence: &ScoredSentence, span: &Range<usize>) {
        self.keys.clear();
        self.dense.clear();
        self.dense.resize(DENSE_WIDTH, 0.0);
        self.add_edge(sentence, Role::First, span.start);
        self.add_edge(sentence, Role::Last, span.end - 1);
        for inner in span.start + 1..span.end - 1 {
            self.add_word(sentence, Role::Inner, Some(inner));
        }
        self.add_word(sentence, Role::Previous, span.start.checked_sub(1));
        self.add_word(sentence, Role::SecondPrevious, span.start.checked_sub(2));
        self.add_word(sentence, Role::Next, Some(span.end));
        self.add_word(sentence, Role::SecondNext, Some(span.end + 1));
        self.add_whole(sentence, span);
        self.add_dependencies(sentence, span);
    }

    fn add(&mut self, role: Role, aspect: Aspect, value: Key) {
        self.keys.push(name_key([1 << 16 | (role as Key) << 8 | aspect as Key, value]));
    }

    fn add_facts(&mut self, role: Role, facts: Facts) {
        facts.numbers().for_each(|fact| self.add(role, Aspect::Fact, fact));
        if facts.is_empty() {
            self.add(role, Aspect::Fact, Key::MAX);
        }
    }

    fn add_vector(&mut self, role: Role, vector: &Vector) {
        if let Some(place) = self.dense.chunks_exact_mut(VECTOR_WIDTH).nth(role as usize) {
            add_scaled(place, DENSE_SCALE, vector);
        }
    }

    fn add_word(&mut self, sentence: &ScoredSentence, role: Role, position: Option<usize>) {
        let Some(position) = position.filter(|&position| position < sentence.words.len()) else {
            return self.add(role, Aspect::Absent, 0);
        };
        let word = &sentence.words[position];
        // Names are known through the gazetteer alone, which hides them in training as often as later.
        if word.is_ordinary {
            self.add(role, Aspect::Word, word.key);
        }
        self.add(role, Aspect::Shape, word.shape);
        self.add(role, Aspect::Tag, text_key(sentence.syntax[position].tag));
        self.add_facts(role, word.facts);
        self.add_vector(role, &word.vector);
    }

    /// The first or the last word.
    fn add_edge(&mut self, sentence: &ScoredSentence, role: Role, position: usize) {
        self.add_word(sentence, role, Some(position));
        self.add(role, Aspect::NameProbability, band(sentence.syntax[position].name_probability));
        self.add(role, Aspect::UnitProbability, band(sentence.syntax[position].unit_probability));
        let mut spelling = std::mem::take(&mut self.spelling);
        spelling.set(sentence.forms[position]);
        spelling.affixes().for_each(|affix| self.add(role, Aspect::Affix, affix));
        let [cased, lower] = sentence.vectors.knows(&spelling).map(Key::from);
        self.add(role, Aspect::Familiarity, name_key([cased, lower, (position == sentence.opening).into()]));
        self.spelling = spelling;
    }

    fn add_whole(&mut self, sentence: &ScoredSentence, span: &Range<usize>) {
        let (words, forms) = (&sentence.words[span.clone()], &sentence.forms[span.clone()]);
        self.add_vector(Role::Whole, &sentence.topic);
        self.add(Role::Whole, Aspect::Length, span.len() as Key);
        self.add(Role::Whole, Aspect::Shape, name_key(words.iter().map(|word| word.shape)));
        self.add_facts(Role::Whole, sentence.gazetteer.facts(name_key(words.iter().map(|word| word.key))));
        let place = [span.start == sentence.opening, span.end == sentence.words.len(), span.len() == 1];
        self.add(Role::Whole, Aspect::Position, name_key(place.map(Key::from)));
        // In a headline or a table, a capital says little.
        let in_lower_case = sentence.forms.iter().filter(|form| form.starts_with(char::is_lowercase)).take(4);
        self.add(Role::Whole, Aspect::Capitals, in_lower_case.count() as Key);
        if let Some(next) = sentence.syntax.get(span.end) {
            self.add(Role::Next, Aspect::UnitProbability, band(next.unit_probability));
        }
        let last = forms[forms.len() - 1];
        let key_with_last = |last: &str| {
            let earlier = words[..words.len() - 1].iter().map(|word| word.key);
            name_key(earlier.chain([word_key(&last.to_lowercase())]))
        };
        if let Some(stem) = last.strip_suffix(['s', '\'']) {
            self.add_facts(Role::Stem, sentence.gazetteer.facts(key_with_last(stem.trim_end_matches('\''))));
        }
        if let Some(((before, _), (_, after))) = last.split_once('-').zip(last.rsplit_once('-')) {
            self.add_facts(Role::BeforeHyphen, sentence.gazetteer.facts(key_with_last(before)));
            self.add_facts(Role::AfterHyphen, sentence.gazetteer.facts(word_key(&after.to_lowercase())));
            self.add(Role::AfterHyphen, Aspect::Capitals, after.starts_with(char::is_uppercase).into());
        }
    }

    fn add_dependencies(&mut self, sentence: &ScoredSentence, span: &Range<usize>) {
        let syntax = &sentence.syntax;
        let is_headed_inside = |at: &usize| syntax[*at].head.is_some_and(|head| span.contains(&head));
        let mut tops = span.clone().filter(|at| !is_headed_inside(at));
        let mut top = tops.next().unwrap_or(span.start);
        self.add(Role::Whole, Aspect::Heads, tops.count() as Key);
        let mut peer = None;
        for dependent in (0..syntax.len()).filter(|at| !span.contains(at) && is_headed_inside(at)) {
            let label = syntax[dependent].label;
            self.add(Role::Dependent, Aspect::Label, text_key(label));
            self.add(Role::Dependent, Aspect::Word, sentence.words[dependent].key);
            peer = peer.or((label == "hd/app").then_some(dependent));
        }
        if let (Some(conjunction), "crd/cnj") = (syntax[top].head, syntax[top].label) {
            let is_conjunct =
                |at: &usize| syntax[*at].head == Some(conjunction) && syntax[*at].label == "crd/cnj";
            let others = (0..syntax.len()).filter(|at| !span.contains(at) && is_conjunct(at));
            peer = others.min_by_key(|other| other.abs_diff(top)).or(peer);
            self.add(Role::Peer, Aspect::Label, 0);
            top = conjunction;
        }
        self.add_word(sentence, Role::Peer, peer);
        if let Some(preposition) = syntax[top].head.filter(|&head| syntax[head].tag.starts_with("VZ")) {
            self.add(Role::Preposition, Aspect::Word, sentence.words[preposition].key);
            self.add(Role::Preposition, Aspect::Label, text_key(syntax[preposition].label));
            self.add_word(sentence, Role::Governor, syntax[preposition].head);
        } else {
            self.add(Role::Governor, Aspect::Label, text_key(syntax[top].label));
            self.add_word(sentence, Role::Governor, syntax[top].head);
        }
    }
}
