//! The words, tags and frames that can stand for each leaf.

use super::agreement::alternatives;
use super::forms::{Form, Forms, has_feature};
use super::{Shape, completion};
use crate::base::tree::outline::Outline;
use crate::base::tree::{NodeId, part_of_speech};
use crate::dutch::lexicon::{Origin, is_ordinary};
use crate::dutch::proposals::Proposals;
use crate::dutch::valency::conditions::{lists_met, may_omit_complements, note_completeness};
use crate::dutch::valency::{class_of, lexeme, preposition_in};
use crate::engine::generation::{Choice, Token};
use crate::engine::grammar::{Grammar, ListSet};

/// What it takes off the score to read a word with another tag or frame than the input gives it.
const OTHER_READING: f32 = 5.0;
/// A unit has a spelling for each combination of its words' spellings, up to this many.
const MOST_UNIT_SPELLINGS: usize = 4;

/// How closely a derivation must follow the input.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Fit {
    Exact,
    /// It has the same words and the same tree, but it may differ in tags, in categories that do not show in word
    /// order, and in the lower places of co-indexed nodes.
    Loose,
}

/// An outline with the forms of its words.
pub(super) struct Input {
    pub shape: Shape,
    /// For each word, the plainest first.
    forms: Vec<Vec<Form>>,
    /// For each word, the one that the tree gives it first.
    frames: Vec<Vec<String>>,
    pub mends_agreement: bool,
}

impl Input {
    pub fn new(outline: &Outline, inflector: Forms) -> Self {
        let mut shape = Shape::new(&completion::complete(outline, inflector.lexicon));
        let mut forms = vec![Vec::new(); shape.given.len()];
        for node in 0..shape.tree.nodes.len() {
            let Some(word) = shape.tree.nodes[node].word else { continue };
            let (given, lemma) = (&shape.given[word], without_particle(&shape, node));
            forms[word] = match &given.form {
                Some(text) if !given.postag.is_empty() => {
                    vec![Form {
                        text: text.clone(),
                        tag: given.postag.clone(),
                        lemma: lemma.into(),
                        penalty: 0.0,
                    }]
                }
                _ => inflector.of(lemma, &given.postag),
            };
            shape.tree.words[word].postag.clone_from(&forms[word][0].tag);
        }
        let frames = Proposals::frames_near(&shape.tree);
        Self { shape, forms, frames, mends_agreement: outline.mends_agreement }
    }

    /// The words of a leaf where no grammar has a say in them.
    pub fn plain_tokens(&self, leaf: NodeId) -> Vec<Token> {
        self.shape.words_of(leaf).map(|word| token(&self.forms[word][0])).collect()
    }

    /// The choices of a leaf that has the number `node` in its target.
    pub fn choices(
        &self,
        grammar: &Grammar,
        inflector: Forms,
        leaf: NodeId,
        node: u8,
        fit: Fit,
    ) -> Vec<Choice> {
        let Some(word) = self.shape.tree.nodes[leaf].word else {
            return self.unit_choices(grammar, leaf, node, fit);
        };
        let mut forms: Vec<(Form, bool)> =
            self.forms[word].iter().map(|form| (form.clone(), false)).collect();
        let mut add = |new: Form, is_mended: bool| {
            if !forms.iter().any(|(old, _)| old.text == new.text && old.tag == new.tag) {
                forms.push((new, is_mended));
            }
        };
        let first = &self.forms[word][0];
        if self.mends_agreement && !self.shape.given[word].is_pinned {
            for form in alternatives(inflector, &self.shape, leaf, first) {
                // If *loopt* for *loop* were a slip, *jij loop* would be mended by moving the subject.
                let is_singular = |it: &Form| has_feature(&it.tag, "pv") && !has_feature(&it.tag, "mv");
                match form.lemma == first.lemma && is_singular(&form) && is_singular(first) {
                    true => add(Form { penalty: OTHER_READING, ..form }, false),
                    false => add(form, true),
                }
            }
        }
        if fit == Fit::Loose {
            other_readings(inflector, first, has_full_object(&self.shape, leaf))
                .for_each(|form| add(form, false));
        }
        let mut choices = Vec::new();
        for (form, is_mended) in forms {
            for (frame, penalty) in self.frames_of(leaf, word, fit) {
                let lists = self.lists(grammar, inflector, word, &form, frame);
                let (tokens, tag, frame) = (vec![token(&form)], form.tag.clone(), frame.to_owned());
                choices.push(Choice {
                    node,
                    tokens,
                    tag,
                    frame,
                    lists,
                    penalty: form.penalty + penalty,
                    is_mended,
                });
            }
        }
        choices
    }

    /// Each comes with its penalty. Only a head that conjuncts share may lack a complement that the tree gives it.
    fn frames_of(&self, leaf: NodeId, word: usize, fit: Fit) -> impl Iterator<Item = (&str, f32)> {
        let (own, others) = (&self.frames[word][0], &self.frames[word][1..]);
        let length = |frame: &str| frame.split_whitespace().count();
        let is_shared = self.shape.places[leaf].count > 1;
        let others =
            others.iter().filter(move |it| fit == Fit::Loose && (is_shared || length(it) == length(own)));
        [(own.as_str(), 0.0)].into_iter().chain(others.map(|frame| (frame.as_str(), OTHER_READING)))
    }

    fn unit_choices(&self, grammar: &Grammar, unit: NodeId, node: u8, fit: Fit) -> Vec<Choice> {
        let mut spellings = vec![Vec::new()];
        for forms in self.shape.words_of(unit).map(|word| &self.forms[word]) {
            let alike = forms.iter().filter(|form| form.tag == forms[0].tag);
            let longer =
                alike.flat_map(|form| spellings.iter().map(|start| [&start[..], &[token(form)]].concat()));
            spellings = longer.take(MOST_UNIT_SPELLINGS).collect();
        }
        let mut choices = Vec::new();
        let frames = self.shape.words_of(unit).take(1).flat_map(|first| self.frames_of(unit, first, fit));
        for (of_unit, penalty) in
            frames.filter_map(|(frame, penalty)| Some((frame.strip_prefix("mwu:")?, penalty)))
        {
            let (class, frame) = of_unit.split_once(' ').unwrap_or((of_unit, ""));
            for tokens in spellings.iter().cloned() {
                let together: String = tokens.iter().map(|token| token.form.to_lowercase()).collect();
                let (tag, lists) = (format!("MWU({class})"), grammar.word_lists.containing(&together));
                choices.push(Choice {
                    node,
                    tokens,
                    tag,
                    frame: frame.to_owned(),
                    lists,
                    penalty,
                    is_mended: false,
                });
            }
        }
        choices
    }

    /// The grammar's lists that have the word, its lemma, or its valency.
    fn lists(&self, grammar: &Grammar, inflector: Forms, word: usize, form: &Form, frame: &str) -> ListSet {
        let (lists, whole) = (&grammar.word_lists, &self.shape.given[word].lemma);
        let is_apart = whole.strip_suffix(&form.lemma).is_some_and(|start| start.ends_with('_'));
        let (lemma, frame) =
            if is_apart { (whole, frame.replacen("svp", "", 1)) } else { (&form.lemma, frame.into()) };
        let mut valency =
            class_of(&form.tag).and_then(|class| inflector.lexicon.valencies.get(&lexeme(class, lemma)));
        let may_omit = may_omit_complements(&form.tag);
        if let Some(valency) = valency.as_mut().filter(|valency| valency.allows_frame(&frame, may_omit)) {
            note_completeness(valency, &frame, may_omit);
        }
        lists.containing(&form.text.to_lowercase())
            | lists.with_lemma(&form.lemma)
            | lists_met(lists.conditions(), valency.iter())
    }
}

fn token(form: &Form) -> Token {
    Token::new(&form.text, &form.tag)
}

/// A leaf's lemma, without the particle if that stands apart.
fn without_particle(shape: &Shape, leaf: NodeId) -> &str {
    let (lemma, _) = shape.head_word(leaf);
    let Some(phrase) = shape.phrase_of(leaf) else { return lemma };
    let mut parts =
        phrase.daughters.iter().filter(|it| it.rel == "svp" && shape.tree.nodes[it.node].word.is_some());
    let is_first = ["smain", "sv1"].contains(&phrase.cat.as_str());
    let is_apart = |&(particle, verb): &(&str, &str)| {
        !verb.is_empty()
            && parts
                .any(|it| is_first || preposition_in(shape.head_word(it.node).0) == preposition_in(particle))
    };
    lemma.split_once('_').filter(is_apart).map_or(lemma, |(_, verb)| verb)
}

/// Whether a leaf has an object other than an R-pronoun.
fn has_full_object(shape: &Shape, leaf: NodeId) -> bool {
    let object = shape.phrase_of(leaf).and_then(|phrase| phrase.daughter("obj1"));
    object.is_some_and(|object| !shape.is_r_pronoun(object))
}

/// The other tags that the lexicon lists for the same spelling of the same word.
fn other_readings<'a>(
    inflector: Forms<'a>,
    form: &'a Form,
    has_full_object: bool,
) -> impl Iterator<Item = Form> {
    let is_alike = |tag: &str| part_of_speech(tag) == part_of_speech(&form.tag);
    let readings = inflector.lexicon.readings(&form.text, false).into_iter().filter(move |it| {
        let is_same_word = it.lemma == form.lemma && (is_ordinary(it.tag) || is_alike(it.tag));
        // A word that stood before its noun or its object would move behind it.
        let moves = match part_of_speech(&form.tag) {
            "adj" | "ww" => has_feature(&form.tag, "prenom") && !has_feature(it.tag, "prenom"),
            "vz" => has_full_object && has_feature(&form.tag, "init") && !it.tag.starts_with("VG"),
            _ => false,
        };
        is_same_word
            && !moves
            && (it.origin <= Origin::Written || is_alike(it.tag) || class_of(it.tag).is_some())
    });
    readings.map(|reading| Form {
        tag: reading.tag.to_owned(),
        penalty: form.penalty + OTHER_READING,
        ..form.clone()
    })
}
