//! Trees as numbers: the vocabulary, and the inputs and targets of each sentence.

use std::cmp::Reverse;
use std::hash::Hash;

use hashbrown::HashMap;
use serde::{Deserialize, Serialize};

use crate::base::sentence::first_word;
use crate::base::tree::{Tree, Triple};
use crate::dutch::lexicon::frames_of;
use crate::network::edits::Edit;
use crate::network::input::{affix_keys, word_key};
use crate::network::layout::Classes;
use crate::network::spelling::Spelling;
use crate::network::table::Key;
use crate::network::vectors::{VECTOR_WIDTH, Vectors};

const MOST_EDITS: usize = 600;
const MOST_EMBEDDINGS: usize = 40_000;
/// A word or affix that occurs less often gets no row.
pub(super) const RAREST_KEY: u32 = 4;

#[derive(Clone, Serialize, Deserialize)]
pub(super) struct Vocabulary {
    pub classes: Classes,
    /// The words and affixes with a learned row, and how often each occurs.
    pub keys: Vec<(Key, u32)>,
}

fn label(triple: &Triple) -> String {
    format!("{}/{}", triple.head_rel, triple.rel)
}

/// The items that occur `least` times, commonest first; if none does, the commonest.
fn common<T: Hash + Ord>(items: impl IntoIterator<Item = T>, least: u32) -> Vec<(T, u32)> {
    let mut counts: HashMap<T, u32> = HashMap::new();
    items.into_iter().for_each(|item| *counts.entry(item).or_default() += 1);
    let mut counted: Vec<(T, u32)> = counts.into_iter().collect();
    counted.sort_by(|a, b| (Reverse(a.1), &a.0).cmp(&(Reverse(b.1), &b.0)));
    counted.truncate(counted.partition_point(|&(_, count)| count >= least).max(1));
    counted
}

fn common_classes<T: Hash + Ord>(items: impl IntoIterator<Item = T>, least: u32) -> Vec<T> {
    common(items, least).into_iter().map(|(item, _)| item).collect()
}

/// The words and affixes of a text that are common enough for a row, commonest first.
pub(super) fn count_keys<'a>(forms: impl Iterator<Item = &'a str>, vectors: &Vectors) -> Vec<(Key, u32)> {
    let mut spelling = Spelling::default();
    let keys = |form: &str| {
        spelling.set(form);
        affix_keys(&spelling, vectors).chain([word_key(&spelling)]).collect::<Vec<_>>()
    };
    common(forms.flat_map(keys), RAREST_KEY)
}

impl Vocabulary {
    /// Classes come from the corrected trees alone; words and affixes also from the others.
    pub fn new(corrected: &[&Tree], others: &[&Tree], vectors: &Vectors) -> Self {
        let words = || corrected.iter().flat_map(|tree| &tree.words);
        let mut classes = Classes {
            tags: common_classes(words().map(|word| word.postag.clone()), 1),
            frames: common_classes(corrected.iter().flat_map(|tree| frames_of(tree)), 3),
            edits: common_classes(words().map(|word| Edit::between(&word.form, &word.lemma)), 2),
            labels: common_classes(
                corrected.iter().flat_map(|tree| tree.triples()).map(|triple| label(&triple)),
                2,
            ),
        };
        classes.edits.truncate(MOST_EDITS);
        let all_words = words().chain(others.iter().flat_map(|tree| &tree.words));
        let mut keys = count_keys(all_words.map(|word| word.form.as_str()), vectors);
        keys.truncate(MOST_EMBEDDINGS);
        Self { classes, keys }
    }
}

/// The inputs for one word type.
pub(super) struct Form {
    pub vector: [f32; VECTOR_WIDTH],
    pub word: Option<u32>,
    pub affixes: Vec<u32>,
}

/// A second class that gets a share of a model-labelled target.
#[derive(Clone, Copy, Default, Serialize, Deserialize)]
pub(super) struct Rival {
    pub class: u16,
    pub share: f32,
}

/// A word with its targets. What is `None` is unknown, and costs nothing.
#[derive(Clone, Default, Serialize, Deserialize)]
pub(super) struct Token {
    pub form: u32,
    pub tag: Option<u16>,
    pub frame: Option<u16>,
    pub edit: Option<u16>,
    /// The head nearest to the top; the word's own position for the top itself.
    pub first_head: Option<u16>,
    pub tag_rival: Rival,
    pub frame_rival: Rival,
    pub head_rival: Rival,
}

#[derive(Clone, Copy, Serialize, Deserialize)]
pub(super) struct Link {
    pub dependent: u16,
    pub head: u16,
    pub label: Option<u16>,
    pub rival: Rival,
}

#[derive(Clone, Default, Serialize, Deserialize)]
pub(super) struct Example {
    pub tokens: Vec<Token>,
    pub links: Vec<Link>,
}

/// Turns trees into examples, and keeps the inputs of the word types met.
pub(super) struct Encoder<'a> {
    vectors: &'a Vectors,
    rows: HashMap<Key, u32>,
    tags: HashMap<String, u16>,
    frames: HashMap<String, u16>,
    edits: HashMap<Edit, u16>,
    labels: HashMap<String, u16>,
    numbers: HashMap<(String, bool), u32>,
    pub forms: Vec<Form>,
}

impl<'a> Encoder<'a> {
    pub fn new(vocabulary: &Vocabulary, vectors: &'a Vectors) -> Self {
        fn numbered<T: Clone + Hash + Eq>(classes: &[T]) -> HashMap<T, u16> {
            classes.iter().cloned().zip(0..=u16::MAX).collect()
        }
        let Classes { tags, frames, edits, labels } = &vocabulary.classes;
        Self {
            vectors,
            rows: vocabulary.keys.iter().map(|&(key, _)| key).zip(0..).collect(),
            tags: numbered(tags),
            frames: numbered(frames),
            edits: numbered(edits),
            labels: numbered(labels),
            numbers: HashMap::new(),
            forms: Vec::new(),
        }
    }

    pub fn edit(&self, edit: &Edit) -> Option<u16> {
        self.edits.get(edit).copied()
    }

    /// The tokens of a sentence, without targets.
    pub fn tokens(&mut self, forms: &[&str]) -> Vec<Token> {
        let (mut spelling, opening) = (Spelling::default(), first_word(forms.iter().copied()).unwrap_or(0));
        let token = |(position, form): (usize, &&str)| {
            spelling.set(form);
            let form =
                self.numbers.entry((spelling.cased.clone(), position == opening)).or_insert_with(|| {
                    let row = |key: Key| self.rows.get(&key).copied();
                    self.forms.push(Form {
                        vector: self.vectors.vector(&spelling, position == opening),
                        word: row(word_key(&spelling)),
                        affixes: affix_keys(&spelling, self.vectors).filter_map(row).collect(),
                    });
                    self.forms.len() as u32 - 1
                });
            Token { form: *form, ..Token::default() }
        };
        forms.iter().enumerate().map(token).collect()
    }

    /// A tree without nodes gives only tags and lemmas.
    pub fn example(&mut self, tree: &Tree) -> Example {
        let mut tokens = self.tokens(&super::data::forms(tree));
        for ((token, word), frame) in tokens.iter_mut().zip(&tree.words).zip(frames_of(tree)) {
            token.tag = self.tags.get(&word.postag).copied();
            token.frame = self.frames.get(&frame).copied().filter(|_| !tree.nodes.is_empty());
            token.edit = self.edit(&Edit::between(&word.form, &word.lemma));
        }
        let link = |triple: &Triple| Link {
            dependent: triple.dependent as u16,
            head: triple.head.unwrap_or(triple.dependent) as u16,
            label: self.labels.get(&label(triple)).copied(),
            rival: Rival::default(),
        };
        let triples = tree.triples();
        let links = triples.iter().filter(|triple| triple.head != Some(triple.dependent)).map(link).collect();
        Example::new(tokens, links)
    }
}

impl Example {
    /// Chooses each word's first head: the one nearest to the top, and of those the nearest to the word.
    pub fn new(mut tokens: Vec<Token>, mut links: Vec<Link>) -> Self {
        links.sort_by_key(|link| (link.dependent.abs_diff(link.head), link.head));
        let mut level: Vec<&Link> = links.iter().filter(|link| link.head == link.dependent).collect();
        while !level.is_empty() {
            level.retain(|link| {
                let first_head = &mut tokens[usize::from(link.dependent)].first_head;
                first_head.is_none() && first_head.replace(link.head).is_none()
            });
            level =
                links.iter().filter(|link| level.iter().any(|above| above.dependent == link.head)).collect();
        }
        Self { tokens, links }
    }
}
