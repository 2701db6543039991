//! Containers that load with one copy, where a `Vec<String>` or a hash map would take milliseconds.

use std::sync::atomic::{AtomicU64, Ordering};

use serde::de::Error as _;
use serde::{Deserialize, Deserializer, Serialize, Serializer};
use xxhash_rust::xxh3::xxh3_64;

/// A map from strings to numbers, as a finite-state transducer.
pub(crate) struct Index(fst::Map<Vec<u8>>, Answers);

/// The latest answers of an [`Index`]. A sentence's words are looked up many times, and each walk through the
/// transducer is slow. A place holds the high bits of a key's hash, and below them its value plus one, or 0 for none.
struct Answers(Box<[AtomicU64]>);

const ANSWER_BITS: u32 = 24;
const ANSWER: u64 = (1 << ANSWER_BITS) - 1;
const MOST_ANSWERS: usize = 1 << 14;

impl From<fst::Map<Vec<u8>>> for Index {
    fn from(map: fst::Map<Vec<u8>>) -> Self {
        let places = map.len().clamp(1, MOST_ANSWERS).next_power_of_two();
        Self(map, Answers((0..places).map(|_| AtomicU64::default()).collect()))
    }
}

impl Default for Index {
    fn default() -> Self {
        fst::Map::default().into()
    }
}

impl Index {
    pub fn new<Key: AsRef<str>>(pairs: impl IntoIterator<Item = (Key, u64)>) -> Self {
        let mut pairs: Vec<(Key, u64)> = pairs.into_iter().collect();
        pairs.sort_by(|left, right| left.0.as_ref().cmp(right.0.as_ref()));
        pairs.dedup_by(|left, right| left.0.as_ref() == right.0.as_ref());
        let sorted = pairs.iter().map(|(key, value)| (key.as_ref(), *value));
        fst::Map::from_iter(sorted).expect("the keys are sorted and distinct").into()
    }

    pub fn get(&self, key: &str) -> Option<u64> {
        let (hash, Answers(places)) = (xxh3_64(key.as_bytes()), &self.1);
        let place = &places[hash as usize & (places.len() - 1)];
        let known = place.load(Ordering::Relaxed);
        if known & !ANSWER == hash & !ANSWER {
            return (known & ANSWER).checked_sub(1);
        }
        let value = self.0.get(key);
        if value.is_none_or(|value| value < ANSWER) {
            place.store(hash & !ANSWER | value.map_or(0, |value| value + 1), Ordering::Relaxed);
        }
        value
    }

    /// Shows each key with its value, in the order of the keys.
    pub fn for_each(&self, mut visit: impl FnMut(&str, u64)) {
        let mut pairs = self.0.stream();
        while let Some((key, value)) = fst::Streamer::next(&mut pairs) {
            visit(&String::from_utf8_lossy(key), value);
        }
    }

    /// Calls `found` with the length and value of each key that is a prefix of `words`, joined by spaces.
    pub fn phrases(&self, words: &[impl AsRef<str>], mut found: impl FnMut(usize, u64)) {
        let automaton = self.0.as_fst();
        let (mut node, mut value) = (automaton.root(), 0);
        for (position, word) in words.iter().enumerate() {
            for byte in (position > 0).then_some(b' ').into_iter().chain(word.as_ref().bytes()) {
                let Some(step) = node.find_input(byte).map(|at| node.transition(at)) else { return };
                value += step.out.value();
                node = automaton.node(step.addr);
            }
            if node.is_final() {
                found(position + 1, value + node.final_output().value());
            }
        }
    }
}

impl Serialize for Index {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.serialize_bytes(self.0.as_fst().as_bytes())
    }
}

impl<'de> Deserialize<'de> for Index {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        fst::Map::new(<&[u8]>::deserialize(deserializer)?.to_vec()).map(Self::from).map_err(D::Error::custom)
    }
}

/// Numbers that are stored as little-endian bytes.
#[derive(Default)]
pub(crate) struct Numbers(pub Vec<u32>);

impl Numbers {
    /// The numbers from `start` to `end`; none if the file that gave those bounds is malformed.
    pub fn slice(&self, start: usize, end: usize) -> &[u32] {
        self.0.get(start..end).unwrap_or_default()
    }
}

impl Serialize for Numbers {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer
            .serialize_bytes(&self.0.iter().flat_map(|number| number.to_le_bytes()).collect::<Vec<u8>>())
    }
}

impl<'de> Deserialize<'de> for Numbers {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let mut numbers: Vec<u32> = {
            let bytes = <&[u8]>::deserialize(deserializer)?;
            let mut numbers = vec![0; bytes.len() / 4];
            bytemuck::cast_slice_mut(&mut numbers).copy_from_slice(&bytes[..bytes.len() / 4 * 4]);
            numbers
        };
        if cfg!(target_endian = "big") {
            numbers.iter_mut().for_each(|number| *number = number.swap_bytes());
        }
        Ok(Self(numbers))
    }
}

/// A list of strings in one buffer.
#[derive(Default, Serialize, Deserialize)]
pub(crate) struct Strings {
    text: String,
    ends: Numbers,
}

impl Strings {
    pub fn push(&mut self, string: &str) -> usize {
        self.text.push_str(string);
        self.ends.0.push(self.text.len() as u32);
        self.ends.0.len() - 1
    }

    pub fn get(&self, id: usize) -> &str {
        let end = |id: usize| self.ends.0.get(id).map_or(0, |&end| end as usize);
        self.text.get(id.checked_sub(1).map_or(0, end)..end(id)).unwrap_or_default()
    }
}
