//! What is known of names and of their words, from the training sentences, word lists and a dictionary.

use hashbrown::HashMap;
use serde::{Deserialize, Serialize};

use crate::base::tree::EntityClass;
use crate::network::spelling::{Kind, key};
use crate::network::table::Key;

/// One thing that can be known of a word or a name.
#[derive(Clone, Copy)]
pub(crate) enum Fact {
    /// The training sentences have it as a whole entity of this class.
    SeenAs(EntityClass),
    /// They have this word in a longer entity of this class.
    SeenIn(EntityClass),
    /// They have it with a capital, outside any entity.
    SeenOutside,
    /// A list has it as a name of this class.
    ListedAs(EntityClass),
    /// A list has this word in a longer name of this class, or as typical of such names: *Stichting*, *Prijs*.
    ListedIn(EntityClass),
    GivenName,
    /// A hamlet or neighbourhood. Many are also surnames or ordinary words.
    MinorPlace,
    /// A noun that says what a name beside it refers to: *minister*, *dorp*, *bedrijf*.
    Describes(EntityClass),
}

/// A set of facts, a bit for each. The bits are stored, so they never change.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
pub(crate) struct Facts(u32);

impl Fact {
    fn bit(self) -> u32 {
        match self {
            Self::SeenAs(class) => class as u32,
            Self::SeenIn(class) => 4 + class as u32,
            Self::SeenOutside => 8,
            Self::ListedAs(class) => 9 + class as u32,
            Self::ListedIn(class) => 13 + class as u32,
            Self::GivenName => 17,
            Self::MinorPlace => 18,
            Self::Describes(class) => 19 + class as u32,
        }
    }
}

impl Facts {
    pub fn is_empty(self) -> bool {
        self.0 == 0
    }

    pub fn has(self, fact: Fact) -> bool {
        self.0 >> fact.bit() & 1 == 1
    }

    /// Whether it is known as a whole name, of any class.
    pub fn is_name(self) -> bool {
        EntityClass::ALL
            .into_iter()
            .any(|class| self.has(Fact::SeenAs(class)) || self.has(Fact::ListedAs(class)))
    }

    /// The number of each fact in the set.
    pub fn numbers(self) -> impl Iterator<Item = u32> {
        let rests = std::iter::successors(Some(self.0), |rest| Some(rest & rest.wrapping_sub(1)));
        rests.take_while(|&rest| rest != 0).map(u32::trailing_zeros)
    }
}

/// The key of a word in lower case.
pub(crate) fn word_key(lower: &str) -> Key {
    key(Kind::Word, lower)
}

/// The key of a name, from those of its words. A name of one word has that word's key.
pub(crate) fn name_key(words: impl IntoIterator<Item = Key>) -> Key {
    const ODD_MIXER: Key = 0x9e37_79b1;
    words.into_iter().reduce(|name, word| name.wrapping_mul(ODD_MIXER).rotate_left(13) ^ word).unwrap_or(0)
}

/// Facts by the key of a word or name. It holds hashes, and no text.
#[derive(Clone, Default, Serialize, Deserialize)]
#[serde(from = "Vec<(Key, Facts)>", into = "Vec<(Key, Facts)>")]
pub(crate) struct Gazetteer(HashMap<Key, Facts>);

impl Gazetteer {
    pub fn add(&mut self, key: Key, fact: Fact) {
        self.0.entry(key).or_default().0 |= 1 << fact.bit();
    }

    pub fn facts(&self, key: Key) -> Facts {
        self.0.get(&key).copied().unwrap_or_default()
    }
}

impl From<Vec<(Key, Facts)>> for Gazetteer {
    fn from(entries: Vec<(Key, Facts)>) -> Self {
        Self(entries.into_iter().collect())
    }
}

/// Sorted, so that the same facts give the same file.
impl From<Gazetteer> for Vec<(Key, Facts)> {
    fn from(gazetteer: Gazetteer) -> Self {
        let mut entries: Self = gazetteer.0.into_iter().collect();
        entries.sort_unstable_by_key(|&(key, _)| key);
        entries
    }
}
