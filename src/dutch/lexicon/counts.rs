//! How often each word occurs in raw text, and between which function words.

use hashbrown::HashMap;

/// Counts on the scale that evidence is compared on: 0 for none, 2 for one, and 2 more for each doubling.
pub(crate) fn magnitude(count: u32) -> u32 {
    if count == 0 { 0 } else { (u64::from(count).pow(2).ilog2()) + 2 }
}

/// A word's occurrences. The articles count only where the word ends its phrase, as a noun does.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Contexts {
    pub total: u32,
    /// Whether a word list has this spelling.
    pub is_listed: bool,
    pub after_de: u32,
    pub after_het: u32,
    pub after_een: u32,
    /// After an article and before a content word.
    pub attributive: u32,
    pub after_te: u32,
    /// Next to a subject pronoun.
    pub beside_subject: u32,
}

/// The lower-case words of a corpus.
#[derive(Default)]
pub(crate) struct Counts {
    pub(crate) words: HashMap<String, Contexts>,
}

#[derive(Clone, Copy, PartialEq)]
enum Neighbour {
    De,
    Het,
    Een,
    Te,
    Subject,
    /// Punctuation, or a function word that cannot be inside a simple noun phrase.
    Boundary,
    Content,
    Unclear,
}

impl Neighbour {
    fn of(token: &str) -> Self {
        match token {
            "de" | "De" | "deze" | "Deze" | "elke" | "iedere" | "onze" => Self::De,
            "het" | "Het" | "dit" | "Dit" | "elk" => Self::Het,
            "een" | "Een" | "geen" => Self::Een,
            "te" => Self::Te,
            "ik" | "Ik" | "hij" | "Hij" | "we" | "We" | "wij" | "Wij" | "men" | "Men" | "zij" | "Zij" => {
                Self::Subject
            }
            "." | "van" | "in" | "op" | "voor" | "met" | "aan" | "bij" | "door" | "naar" | "uit" | "over"
            | "tot" | "om" | "is" | "was" | "wordt" | "werd" | "heeft" | "had" | "zijn" | "worden"
            | "die" | "dat" | "niet" | "kan" | "moet" | "zal" => Self::Boundary,
            _ => Self::Content,
        }
    }
}

impl Counts {
    /// Counts a sentence or a paragraph, tokenized or not.
    pub fn add_text(&mut self, text: &str) {
        let mut tokens = Vec::new();
        for piece in text.split_whitespace() {
            let word = piece.trim_matches(|letter: char| !letter.is_alphanumeric());
            tokens.extend(Some(word).filter(|word| !word.is_empty()).map(|word| (word, Neighbour::of(word))));
            // A comma may also stand between adjectives, so it says nothing.
            if !piece.ends_with(char::is_alphanumeric) {
                tokens.push((
                    "",
                    if piece.ends_with([',', '-']) { Neighbour::Unclear } else { Neighbour::Boundary },
                ));
            }
        }
        for (position, &(word, _)) in tokens.iter().enumerate() {
            if !word.starts_with(char::is_lowercase)
                || !word.chars().all(|letter| letter.is_lowercase() || "-'".contains(letter))
            {
                continue;
            }
            let before =
                position.checked_sub(1).map(|before| tokens[before]).filter(|(word, _)| !word.is_empty());
            let before = before.map_or(Neighbour::Boundary, |(_, kind)| kind);
            let after = tokens.get(position + 1).map_or(Neighbour::Boundary, |&(_, kind)| kind);
            let contexts = self.words.entry_ref(word).or_default();
            contexts.total += 1;
            contexts.beside_subject += u32::from(before == Neighbour::Subject || after == Neighbour::Subject);
            match (before, after) {
                (Neighbour::De, Neighbour::Boundary) => contexts.after_de += 1,
                (Neighbour::Het, Neighbour::Boundary) => contexts.after_het += 1,
                (Neighbour::Een, Neighbour::Boundary) => contexts.after_een += 1,
                (Neighbour::De | Neighbour::Het | Neighbour::Een, Neighbour::Content) => {
                    contexts.attributive += 1
                }
                (Neighbour::Te, _) => contexts.after_te += 1,
                _ => {}
            }
        }
    }

    pub(crate) fn get(&self, word: &str) -> Contexts {
        self.words.get(word).copied().unwrap_or_default()
    }

    /// A place in a word list counts as two occurrences.
    pub(crate) fn magnitude(&self, word: &str) -> u32 {
        let contexts = self.get(word);
        magnitude(contexts.total + 2 * u32::from(contexts.is_listed))
    }
}
