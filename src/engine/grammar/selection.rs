//! Which words a lexical type or inflection is for.

use serde::{Deserialize, Serialize};

/// A set of the grammar's word lists, one bit each.
pub(crate) type ListSet = u128;

/// `N(soort,ev)` fits every tag with that head and at least those features.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct TagPattern {
    pub head: String,
    pub features: Vec<String>,
}

impl TagPattern {
    fn fits(&self, tag: &str) -> bool {
        let mut parts = tag.split(['(', ',', ')']);
        tag.starts_with(&self.head)
            && parts.next() == Some(&self.head)
            && self.features.iter().all(|wanted| parts.clone().any(|part| part == wanted))
    }
}

#[derive(Clone, Serialize, Deserialize)]
pub(super) struct Selector {
    /// Empty for any tag.
    pub tags: Vec<TagPattern>,
    pub required: ListSet,
    pub excluded: ListSet,
    /// Whether it is only for words that take a complement.
    pub framed: bool,
}

impl Selector {
    pub fn selects(&self, tag: &str, frame: &str, lists: ListSet) -> bool {
        lists & (self.required | self.excluded) == self.required
            && !(self.framed && frame.is_empty())
            && (self.tags.is_empty() || self.tags.iter().any(|pattern| pattern.fits(tag)))
    }
}

/// What a selector asks of a word's entry in the lexicon.
#[derive(Clone, PartialEq, Serialize, Deserialize)]
pub(crate) struct Condition {
    pub property: String,
    /// Whether the lexicon must attest the property, or must rule it out.
    pub holds: bool,
}

/// The words, lemmas and properties that the grammar names. `waar*` stands for a beginning and `*dag` for an ending.
#[derive(Clone, Default, Serialize, Deserialize)]
pub(crate) struct WordLists {
    count: u32,
    /// Sorted.
    whole: Vec<(String, ListSet)>,
    beginnings: Vec<(String, ListSet)>,
    endings: Vec<(String, ListSet)>,
    /// Sorted.
    lemmas: Vec<(String, ListSet)>,
    /// Each is a list of its own: that of the words which meet it.
    conditions: Vec<(Condition, ListSet)>,
}

fn enter(table: &mut Vec<(String, ListSet)>, text: &str, bit: ListSet) {
    match table.binary_search_by(|(known, _)| known.as_str().cmp(text)) {
        Ok(at) => table[at].1 |= bit,
        Err(at) => table.insert(at, (text.to_owned(), bit)),
    }
}

impl WordLists {
    fn new_list(&mut self) -> Option<ListSet> {
        let bit = ListSet::checked_shl(1, self.count)?;
        self.count += 1;
        Some(bit)
    }

    /// Adds a list and gives its bit, or `None` if there are too many lists.
    pub(super) fn add(&mut self, words: &str) -> Option<ListSet> {
        let bit = self.new_list()?;
        for word in words.to_lowercase().split_whitespace() {
            let (table, text) = match (word.strip_prefix('*'), word.strip_suffix('*')) {
                (Some(ending), _) if !ending.is_empty() => (&mut self.endings, ending),
                (_, Some(beginning)) if !beginning.is_empty() => (&mut self.beginnings, beginning),
                _ => (&mut self.whole, word),
            };
            enter(table, text, bit);
        }
        Some(bit)
    }

    pub(super) fn add_lemmas(&mut self, lemmas: &str) -> Option<ListSet> {
        let bit = self.new_list()?;
        lemmas.split_whitespace().for_each(|lemma| enter(&mut self.lemmas, lemma, bit));
        Some(bit)
    }

    /// Gives a bit for each of the properties. Selectors share the bit of a condition.
    pub(super) fn add_conditions(&mut self, properties: &str, holds: bool) -> Option<ListSet> {
        let mut bits = 0;
        for property in properties.split_whitespace() {
            let condition = Condition { property: property.to_owned(), holds };
            bits |= match self.conditions.iter().find(|(known, _)| *known == condition) {
                Some(&(_, bit)) => bit,
                None => {
                    let bit = self.new_list()?;
                    self.conditions.push((condition, bit));
                    bit
                }
            };
        }
        Some(bits)
    }

    pub fn conditions(&self) -> &[(Condition, ListSet)] {
        &self.conditions
    }

    /// The lists that have a lemma. In a list, `op_*` stands for every lemma whose first part is `op`.
    pub fn with_lemma(&self, lemma: &str) -> ListSet {
        let find = |text: &str| {
            self.lemmas
                .binary_search_by(|(known, _)| known.as_str().cmp(text))
                .map_or(0, |at| self.lemmas[at].1)
        };
        find(lemma) | lemma.split_once('_').map_or(0, |(first, _)| find(&format!("{first}_*")))
    }

    /// The lists that have a word, which is given in small letters.
    pub fn containing(&self, word: &str) -> ListSet {
        let whole =
            self.whole.binary_search_by(|(known, _)| known.as_str().cmp(word)).ok().map(|at| &self.whole[at]);
        let beginnings = self.beginnings.iter().filter(|(beginning, _)| {
            word.bytes().next() == beginning.bytes().next() && word.starts_with(beginning)
        });
        let endings = self.endings.iter().filter(|(ending, _)| {
            word.bytes().next_back() == ending.bytes().next_back() && word.ends_with(ending)
        });
        whole.into_iter().chain(beginnings).chain(endings).fold(0, |lists, (_, more)| lists | more)
    }
}
