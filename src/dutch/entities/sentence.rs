//! A sentence as the entity model reads it: for each word its spelling, vector, tag, head and known facts.

use std::ops::Range;

use super::gazetteer::{Facts, Gazetteer, word_key};
use super::spans::candidates;
use crate::base::sentence::first_word;
use crate::network::simd::{add_scaled, normalize, vectorized};
use crate::network::spelling::Spelling;
use crate::network::table::Key;
use crate::network::vectors::{VECTOR_WIDTH, Vectors};
use crate::network::{Network, Scores};

pub(super) type Vector = [f32; VECTOR_WIDTH];

/// What the network says of a word. Tags and labels go by name, so that any network will do.
#[derive(Clone, Default)]
pub(super) struct Syntax<'a> {
    pub tag: &'a str,
    /// The probability of the tags of names, parts of names and foreign words.
    pub name_probability: f32,
    /// Whether the tag is of a class in which a capital hardly ever marks a name.
    pub is_closed_or_verb: bool,
    pub head: Option<usize>,
    pub label: &'a str,
    /// The probability that the word continues a multi-word unit.
    pub unit_probability: f32,
}

pub(super) struct Word {
    /// Of the word in lower case.
    pub key: Key,
    pub shape: Key,
    /// Whether it has no capital, or is also common without one.
    pub is_ordinary: bool,
    pub facts: Facts,
    pub vector: Vector,
}

pub(crate) struct ScoredSentence<'a> {
    pub candidates: Vec<Range<usize>>,
    pub(super) forms: &'a [&'a str],
    pub(super) syntax: Vec<Syntax<'a>>,
    pub(super) words: Vec<Word>,
    /// The position of the first word, whose capital says nothing.
    pub(super) opening: usize,
    /// The direction of its content words, which tells a football club from its town.
    pub(super) topic: Vector,
    pub(super) vectors: &'a Vectors,
    pub(super) gazetteer: &'a Gazetteer,
}

impl<'a> ScoredSentence<'a> {
    /// `None` if no word could be part of a name.
    pub fn new(
        forms: &'a [&'a str],
        network: &'a Network,
        scores: &Scores,
        vectors: &'a Vectors,
        gazetteer: &'a Gazetteer,
    ) -> Option<Self> {
        let syntax = syntax(network, scores);
        let is_known = |at: usize| gazetteer.facts(word_key(&forms[at].to_lowercase())).is_name();
        let candidates = candidates(forms, &syntax, is_known);
        if candidates.is_empty() {
            return None;
        }
        let opening = first_word(forms.iter().copied()).unwrap_or(0);
        let (mut spelling, mut topic) = (Spelling::default(), [0.0; VECTOR_WIDTH]);
        let mut words = Vec::with_capacity(forms.len());
        vectorized!({
            for (position, (form, syntax)) in forms.iter().zip(&syntax).enumerate() {
                spelling.set(form);
                let key = word_key(spelling.lower());
                let vector = vectors.vector(&spelling, position == opening && syntax.name_probability < 0.5);
                if ["N(", "WW(", "ADJ(", "SPEC("].iter().any(|class| syntax.tag.starts_with(class)) {
                    add_scaled(&mut topic, 1.0, &vector);
                }
                let is_ordinary = spelling.cased == spelling.lower() || vectors.knows(&spelling)[1];
                words.push(Word {
                    key,
                    is_ordinary,
                    shape: spelling.shape(),
                    facts: gazetteer.facts(key),
                    vector,
                });
            }
            normalize(&mut topic);
        });
        Some(Self { candidates, forms, syntax, words, opening, topic, vectors, gazetteer })
    }
}

fn syntax<'a>(network: &'a Network, scores: &Scores) -> Vec<Syntax<'a>> {
    let tag_name = |tag: u16| network.tags()[usize::from(tag)].as_str();
    let is_name = |tag: &str| tag.starts_with("N(eigen") || tag.starts_with("SPEC(");
    let of_tags = |tags: &Vec<(u16, f32)>| {
        let tag = tag_name(tags[0].0);
        Syntax {
            tag,
            name_probability: tags.iter().filter(|it| is_name(tag_name(it.0))).map(|it| it.1).sum(),
            is_closed_or_verb: !tag.starts_with("N(") && !tag.starts_with("ADJ("),
            ..Syntax::default()
        }
    };
    let mut words: Vec<Syntax> = scores.tags.iter().map(of_tags).collect();
    let unit_label = network.labels().iter().position(|label| label == "mwp/mwp");
    for arcs in scores.arcs_by_word() {
        let word = &mut words[usize::from(arcs[0].dependent)];
        word.head = arcs[0].head.map(usize::from);
        word.label = &network.labels()[usize::from(arcs[0].label)];
        let within_unit = arcs.iter().filter(|arc| Some(usize::from(arc.label)) == unit_label);
        word.unit_probability = within_unit.map(|arc| arc.probability).sum();
    }
    words
}
