//! The few written entries that overrule the network: `lexicon/overrides.tsv`.

use std::ops::Range;
use std::sync::LazyLock;

use hashbrown::HashMap;

use super::spelling::lowercase;

const TEXT: &str = include_str!("../../../lexicon/overrides.tsv");

#[derive(Debug, PartialEq)]
pub(crate) enum Override {
    /// The words are always one unit, with this frame.
    Unit(&'static str),
    /// The network reads these words in their place.
    Like(Vec<&'static str>),
}

type Phrase = (Vec<&'static str>, Override);

static BY_FIRST_WORD: LazyLock<HashMap<&str, Vec<Phrase>>> = LazyLock::new(|| {
    let mut all: HashMap<&str, Vec<Phrase>> = HashMap::new();
    for (phrase, meaning) in TEXT.lines().filter_map(|line| line.split_once('\t')) {
        let like = meaning.strip_prefix("= ").map(|words| Override::Like(words.split(' ').collect()));
        let words: Vec<&str> = phrase.split(' ').collect();
        all.entry(words[0]).or_default().push((words, like.unwrap_or(Override::Unit(meaning))));
    }
    all
});

/// Those that apply to a sentence, from left to right and without overlap.
pub(crate) fn overrides_in(forms: &[&str]) -> Vec<(Range<usize>, &'static Override)> {
    let (mut found, mut start) = (Vec::new(), 0);
    while let Some(first) = forms.get(start) {
        let fits = |(words, _): &&Phrase| forms[start + 1..].starts_with(&words[1..]);
        let phrase = BY_FIRST_WORD.get(&*lowercase(first)).and_then(|phrases| phrases.iter().find(fits));
        let end = start + phrase.map_or(1, |(words, _)| words.len());
        found.extend(phrase.map(|(_, meaning)| (start..end, meaning)));
        start = end;
    }
    found
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_leftmost_phrase_hides_the_one_inside_it() {
        let expected = [(0..1, &Override::Like(vec!["en"])), (1..4, &Override::Unit("mwu:prep obj1"))];
        assert_eq!(overrides_in(&["Alsook", "voor", "wat", "betreft", "wat"]), expected);
    }

    #[test]
    fn every_line_is_a_unit_or_has_as_many_words_on_both_sides() {
        let phrases: Vec<&Phrase> = BY_FIRST_WORD.values().flatten().collect();
        assert_eq!(phrases.len(), TEXT.lines().filter(|line| !line.starts_with('#')).count());
        for (words, meaning) in phrases {
            match meaning {
                Override::Unit(frame) => assert!(frame.starts_with("mwu:") && words.len() > 1),
                Override::Like(others) => assert_eq!(others.len(), words.len()),
            }
        }
    }
}
