//! The features of a token's spelling.

use xxhash_rust::xxh3::xxh3_64_with_seed;

use super::table::Key;

/// Longer tokens are known by their start and end.
const MOST_CHARACTERS: usize = 40;

/// The numbers are hashed into stored keys, so they never change.
#[derive(Clone, Copy)]
pub(crate) enum Kind {
    Word = 1,
    Gram = 2,
    Suffix = 3,
    Prefix = 4,
    Shape = 5,
    Familiarity = 6,
}

pub(crate) fn key(kind: Kind, text: impl AsRef<[u8]>) -> Key {
    xxh3_64_with_seed(text.as_ref(), kind as u64) as Key
}

/// A token with its digits, quotation marks and dashes made uniform.
#[derive(Default)]
pub(crate) struct Spelling {
    pub cased: String,
    /// In lower case, between `<` and `>`.
    marked: String,
    /// The character boundaries of `marked`, both ends included.
    boundaries: Vec<usize>,
}

impl Spelling {
    pub fn set(&mut self, form: &str) {
        let form = if matches!(form, "``" | "''" | ",,") { "\"" } else { form };
        let dropped = MOST_CHARACTERS / 2..form.chars().count().saturating_sub(MOST_CHARACTERS / 2);
        let kept = form.chars().enumerate().filter(|(at, _)| !dropped.contains(at));
        self.cased.clear();
        self.cased.extend(kept.map(|(_, character)| match character {
            '0'..='9' => '0',
            '‘' | '’' | '`' | '´' | '‚' => '\'',
            '“' | '”' | '„' | '«' | '»' => '"',
            '–' | '—' | '‐' | '‑' => '-',
            other => other,
        }));
        self.marked.clear();
        self.marked.push('<');
        self.marked.extend(self.cased.chars().flat_map(char::to_lowercase));
        self.marked.push('>');
        self.boundaries.clear();
        self.boundaries.extend(self.marked.char_indices().map(|(at, _)| at));
        self.boundaries.push(self.marked.len());
    }

    pub fn lower(&self) -> &str {
        &self.marked[1..self.marked.len() - 1]
    }

    /// The lower-case endings, longest first, from the whole word down to one letter.
    pub fn endings(&self) -> impl DoubleEndedIterator<Item = &str> {
        let starts = &self.boundaries[1..self.boundaries.len() - 2];
        starts.iter().map(|&start| &self.marked[start..self.marked.len() - 1])
    }

    /// The keys of the token as a whole, the likelier first: an opening capital says nothing.
    pub fn word_keys(&self, opens_sentence: bool) -> [Key; 2] {
        let (cased, lower) = (key(Kind::Word, &self.cased), key(Kind::Word, self.lower()));
        if opens_sentence { [lower, cased] } else { [cased, lower] }
    }

    /// The shape, and all runs of three to five characters.
    pub fn grams(&self) -> impl Iterator<Item = Key> {
        let runs = (3..=5).flat_map(|length| self.boundaries.windows(length + 1));
        runs.map(|run| key(Kind::Gram, &self.marked[run[0]..run[run.len() - 1]])).chain([self.shape()])
    }

    /// The shape, suffixes of up to five letters and prefixes of up to four.
    pub fn affixes(&self) -> impl Iterator<Item = Key> {
        let suffixes = self.endings().rev().take(5).map(|ending| key(Kind::Suffix, ending));
        let ends = self.boundaries[2..self.boundaries.len() - 1].iter().take(4);
        suffixes.chain(ends.map(|&end| key(Kind::Prefix, &self.marked[1..end]))).chain([self.shape()])
    }

    /// The first runs of capitals, small letters and other characters: `Xx-0` for "Boeing-747".
    pub fn shape(&self) -> Key {
        let (mut shape, mut length) = ([0; 5], 0);
        for (at, character) in self.cased.chars().enumerate() {
            let class = match character {
                _ if character.is_uppercase() => b'X' + u8::from(at > 0),
                _ if character.is_alphabetic() => b'x',
                _ if character.is_ascii() => character as u8,
                _ => b'?',
            };
            if length < shape.len() && shape[..length].last() != Some(&class) {
                shape[length] = class;
                length += 1;
            }
        }
        key(Kind::Shape, shape)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn spelling(form: &str) -> Spelling {
        let mut spelling = Spelling::default();
        spelling.set(form);
        spelling
    }

    #[test]
    fn digits_and_quotation_marks_are_uniform() {
        assert_eq!(spelling("’68").cased, "'00");
        assert_eq!(spelling("Boeing-747").shape(), spelling("Apollo-11").shape());
        assert_ne!(spelling("Kok").shape(), spelling("KOK").shape());
    }

    #[test]
    fn endings_follow_characters_not_bytes() {
        assert_eq!(spelling("Één").endings().collect::<Vec<_>>(), ["één", "én", "n"]);
    }

    #[test]
    fn empty_and_huge_tokens_have_few_features() {
        assert_eq!(spelling("").affixes().count(), 1);
        assert!(spelling(&"ë".repeat(9000)).grams().count() < 3 * MOST_CHARACTERS);
    }
}
