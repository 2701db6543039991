//! Splitting compounds as the treebank does.
//!
//! The treebank splits `raadslid` but not `voorwaarde`, and no rule says which. So a log-linear model
//! chooses among the places where a word could be cut, and leaving it whole.

use serde::{Deserialize, Serialize};

use super::headwords::Dictionary;
use super::inflect::Slot;
use super::packed::{Index, Numbers, Strings};
use super::spelling::{can_start_word, capitalise, is_all_capitals, is_capitalised, lowercase, syllables};
use super::{Lexicon, Origin};

pub(crate) const WEIGHTS: usize = 1 << 16;

/// The odds of all cuts together from which a word is split. Held-out news did better with less than even odds.
const MIN_ODDS: f32 = 0.7;

#[derive(Default, Serialize, Deserialize)]
pub(crate) struct Splitter {
    /// The bits of an `f32` for each feature, by its hash.
    pub weights: Numbers,
    /// From a modifier with its linking sound, such as `kinder`, to its place in `modifier_lemmas`.
    /// Plural heads are in it too, by their [`head_key`].
    pub modifiers: Index,
    pub modifier_lemmas: Strings,
}

/// A place to cut a word, with the features that score it. Leaving the word whole scores 0.
pub(crate) struct Cut {
    pub at: usize,
    pub features: Vec<u16>,
}

/// What a feature of a cut looks at. Stored weights depend on the order.
#[derive(Clone, Copy)]
enum Template {
    /// The class of the word: the bias of a cut.
    Class,
    /// The modifier itself.
    Modifier,
    /// The modifier, with the class of the word.
    ModifierWithClass,
    /// The lemma of the head.
    Head,
    /// The linking sound, with the frequency of the modifier.
    Link,
    /// The length and frequency of the head.
    HeadLength,
    /// The length and frequency of the modifier.
    ModifierLength,
    /// Whether the head is unknown, acquired or from the treebank, with its length.
    HeadStatus,
    /// The word class of the modifier.
    ModifierClass,
    /// The frequency of the whole word.
    WholeFrequency,
    /// How much more frequent the whole is than its rarer part.
    FrequencyRatio,
    /// The last letters of the modifier.
    ModifierEnding,
    /// The last letters of the head's lemma.
    HeadEnding,
    /// The same, with whether the modifier is a particle.
    HeadEndingAfterParticle,
    /// Capitals and digits in both parts.
    LetterCase,
    /// The frequency of the rarer part, with what is known of the head.
    RarerPart,
    /// The length and frequency of the whole word.
    WholeLength,
    /// Further hyphens in either part.
    Hyphens,
    /// The linking sound, with the modifier's class and the frequency of the whole.
    LinkWithClass,
    /// Whether the head's lemma is split too.
    HeadIsCompound,
    /// For an unknown modifier, the length of the word that it ends in.
    ModifierEndsInWord,
    /// The lengths of both parts.
    Lengths,
    /// The letters on both sides of the cut, and whether a word can start as the head does.
    Seam,
    /// Whether Wiktionary has the whole word.
    InWiktionary,
    /// Whether the old word list has it, with its frequency.
    InOldList,
    /// Which of the two have it.
    InDictionaries,
}

/// Added to the number of a template beside a hyphen or a digit.
const MARKED: u8 = 64;

/// Suffixes that are spelled like words.
const SUFFIXES: [&str; 6] = ["heid", "heden", "heidje", "tje", "tjes", "ing"];

/// The index of a feature, by FNV-1a over a template number, some small numbers and a text.
pub(crate) fn feature(template: u8, values: &[u8], text: &str) -> u16 {
    let step = |hash: u64, &byte: &u8| (hash ^ u64::from(byte)).wrapping_mul(0x0100_0000_01b3);
    let hash = [template].iter().chain(values).chain(text.as_bytes()).fold(0xcbf2_9ce4_8422_2325, step);
    (hash ^ hash >> 16 ^ hash >> 32 ^ hash >> 48) as u16
}

pub(crate) fn head_key(plural: &str) -> String {
    format!("_{plural}")
}

pub(super) fn last_letters(word: &str, count: usize) -> &str {
    &word[word.char_indices().rev().nth(count - 1).map_or(0, |(at, _)| at)..]
}

fn letter_case(word: &str) -> u8 {
    match () {
        () if word.starts_with(|first: char| first.is_ascii_digit()) => 3,
        () if is_all_capitals(word) => 2,
        () => u8::from(is_capitalised(word)),
    }
}

impl Lexicon {
    /// The modifier, with its linking sound or hyphen, and the head, if the treebank would split the word.
    pub(crate) fn split<'a>(&self, form: &'a str, slot: Slot, is_name: bool) -> Option<(&'a str, &'a str)> {
        if is_name && !form.contains('-') {
            return None;
        }
        let weight = |&feature: &u16| {
            self.splitter.weights.0.get(usize::from(feature)).map_or(0.0, |&bits| f32::from_bits(bits))
        };
        let cuts = self.cuts(form, slot, is_name);
        let scored: Vec<(usize, f32)> =
            cuts.iter().map(|cut| (cut.at, cut.features.iter().map(weight).sum())).collect();
        let (at, _) = scored.iter().max_by(|left, right| left.1.total_cmp(&right.1))?;
        (scored.iter().map(|(_, score)| score.exp()).sum::<f32>() > MIN_ODDS).then(|| form.split_at(*at))
    }

    /// The longest known word that ends `word` behind a plausible modifier, however the treebank would lemmatise it.
    pub(crate) fn compound_head<'a>(&self, word: &'a str) -> Option<&'a str> {
        let is_head = |&(modifier, head): &(&str, &str)| {
            let is_marked = modifier.ends_with(|last: char| last == '-' || last.is_ascii_digit());
            (is_marked || (head.len() > 2 && modifier.len() > 1 && !SUFFIXES.contains(&head)))
                && self.trusted_records(head).any(|record| Slot::of(record.tag()).is_some())
                && (is_marked || head.len() > 6 || self.is_modifier(modifier))
        };
        word.char_indices().skip(1).map(|(at, _)| word.split_at(at)).find(is_head).map(|(_, head)| head)
    }

    /// The length, up to 7, of the longest frequent word that ends `word`; 0 if that is under four letters.
    fn longest_final_word(&self, word: &str) -> u8 {
        let endings = word.char_indices().skip(3).map(|(at, _)| &word[at..]);
        let found = endings.take_while(|ending| ending.len() > 3).find(|ending| self.frequency(ending) > 4);
        found.map_or(0, |ending| ending.len().min(7) as u8)
    }

    fn is_modifier(&self, lowercase: &str) -> bool {
        self.modifier_evidence(lowercase).1 > 4
            || (lowercase.len() > 3 && self.records(&capitalise(lowercase)).next().is_some())
    }

    pub(crate) fn cuts(&self, form: &str, slot: Slot, is_name: bool) -> Vec<Cut> {
        let class = if is_name { u8::MAX } else { slot.citation() as u8 };
        let whole = self.frequency(&lowercase(form)) as u8;
        let length = |text: &str| text.len().min(8) as u8;
        let mut cuts = Vec::new();
        for (at, first) in form.char_indices().skip(1) {
            let (left, head) = form.split_at(at);
            let is_marked =
                left.ends_with(|last: char| last == '-' || last.is_ascii_digit()) && first.is_alphabetic();
            if !left.contains(char::is_alphanumeric) {
                continue;
            }
            if !is_marked
                && (is_name
                    || head.len() < 3
                    || SUFFIXES.contains(&head)
                    || left.len() < 2
                    || !first.is_alphabetic()
                    || syllables(head) == 0)
            {
                continue;
            }
            let head_frequency = self.frequency(head) as u8;
            if !is_marked && head_frequency == 0 && self.words.records(head).next().is_none() {
                continue;
            }
            let modifier = lowercase(left.trim_end_matches('-'));
            let (stem, frequency) = self.modifier_evidence(&modifier);
            let frequency = frequency as u8;
            // An unknown modifier is credible if it ends in a word, as a compound does.
            let left_ending = if frequency == 0 { self.longest_final_word(stem) } else { u8::MAX };

            let record = self.record_in_cell(head, slot);
            let head_status = record.map_or(0, |record| 1 + u8::from(record.origin() < Origin::Acquired));
            let head_lemma = record.map_or(head, |record| record.lemma());
            let link = (modifier.len() - stem.len()) as u8 + 4 * u8::from(is_marked);
            let stem_tag = self.trusted_records(stem).next().map_or("", |record| record.tag());
            let stem_class = stem_tag.get(..4).unwrap_or(stem_tag);
            let is_particle = u8::from(self.inflector.particles.iter().any(|own| *own == modifier));
            let (left_case, head_case) = (letter_case(left), letter_case(head));
            let rarer = frequency.min(head_frequency);
            // Beside a hyphen, it matters much less whether the parts are known.
            let feature = |template: Template, values: &[u8], text: &str| {
                let is_lexical =
                    matches!(template, Template::Modifier | Template::ModifierWithClass | Template::Head);
                feature(template as u8 + if is_marked && !is_lexical { MARKED } else { 0 }, values, text)
            };
            let mut features = vec![
                feature(Template::Class, &[class], ""),
                feature(Template::Modifier, &[], &modifier),
                feature(Template::ModifierWithClass, &[class], &modifier),
                feature(Template::Head, &[class], head_lemma),
                feature(Template::Link, &[link, frequency / 3], ""),
                feature(Template::HeadLength, &[length(head), head_frequency / 3], ""),
                feature(Template::ModifierLength, &[length(stem), frequency / 3], ""),
                feature(Template::HeadStatus, &[class, head_status, length(head)], ""),
                feature(Template::ModifierClass, &[class, u8::from(stem.len() > 3)], stem_class),
                feature(Template::WholeFrequency, &[class, whole / 2], ""),
                feature(Template::FrequencyRatio, &[(whole + 40 - rarer) / 3], ""),
                feature(Template::ModifierEnding, &[], last_letters(&modifier, 3)),
                feature(Template::HeadEnding, &[class], last_letters(head_lemma, 3)),
                feature(
                    Template::HeadEndingAfterParticle,
                    &[class, is_particle],
                    last_letters(head_lemma, 3),
                ),
                feature(Template::LetterCase, &[class, u8::from(is_marked), left_case, head_case], ""),
                feature(Template::RarerPart, &[class, head_status, rarer / 3], ""),
                feature(Template::WholeLength, &[(form.len() / 2).min(12) as u8, whole.min(9) / 3], ""),
                feature(
                    Template::Hyphens,
                    &[
                        u8::from(left.trim_end_matches('-').contains('-')),
                        u8::from(head.contains('-')),
                        link / 4,
                    ],
                    "",
                ),
                feature(Template::LinkWithClass, &[link % 4, whole.min(12) / 3, is_particle], stem_class),
                feature(Template::HeadIsCompound, &[u8::from(head_lemma.contains('_')), head_status], ""),
                feature(
                    Template::ModifierEndsInWord,
                    &[left_ending, head_status, u8::from(head.len() > 4)],
                    "",
                ),
                feature(Template::Lengths, &[length(stem) / 2, length(head) / 2, rarer.min(9) / 3], ""),
                feature(
                    Template::Seam,
                    &[u8::from(can_start_word(head))],
                    &form[at - last_letters(left, 1).len()..at + first.len_utf8()],
                ),
            ];
            if !self.headwords.is_empty() {
                let head_word = if slot == slot.citation() { head } else { &head_lemma.replace('_', "") };
                let word = format!("{left}{head_word}").to_lowercase();
                let [new, old] = [Dictionary::Wiktionary, Dictionary::Old]
                    .map(|it| u8::from(self.headwords.has(it, &word)));
                features.extend([
                    feature(Template::InWiktionary, &[class, new], ""),
                    feature(Template::InOldList, &[class, old, whole.min(9) / 3], ""),
                    feature(Template::InDictionaries, &[new, old], ""),
                ]);
            }
            cuts.push(Cut { at, features });
        }
        cuts
    }

    /// The most frequent word that a lower-case modifier can be, without a linking sound, and its frequency.
    fn modifier_evidence<'a>(&self, modifier: &'a str) -> (&'a str, u32) {
        let stems = ["s", "en", "e", ""].into_iter().filter_map(|link| modifier.strip_suffix(link));
        let stems = stems.filter(|stem| stem.len() > 2 || stem.len() == modifier.len());
        stems
            .map(|stem| (stem, self.frequency(stem)))
            .max_by_key(|&(_, frequency)| frequency)
            .unwrap_or((modifier, 0))
    }

    fn remembered_part(&self, key: &str) -> Option<&str> {
        self.splitter.modifiers.get(key).map(|id| self.splitter.modifier_lemmas.get(id as usize))
    }

    /// The lemma of the last part of a compound. `genoten` is from `genoot` there, and from `genot` by itself.
    pub(super) fn head_lemma(&self, head: &str, slot: Slot) -> String {
        let remembered = (slot == Slot::Plural).then(|| self.remembered_part(&head_key(head))).flatten();
        // A wrong tag must not make a plural of `kampioen`.
        let is_singular = || {
            slot == Slot::Plural
                && self.record_in_cell(head, slot).is_none()
                && self.record_in_cell(head, Slot::Singular).is_some_and(|it| it.origin() < Origin::Acquired)
        };
        match remembered.or_else(|| is_singular().then_some(head)) {
            Some(singular) => self.nominal_lemma(singular, Slot::Singular, None),
            None => self.nominal_lemma(head, slot, None),
        }
    }

    /// The lemma of the first part of a compound, which may be a compound itself.
    pub(crate) fn modifier_lemma(&self, modifier: &str) -> String {
        let spelling = modifier.trim_end_matches('-');
        let word = lowercase(spelling);
        let remembered = |key: &str| self.remembered_part(key);
        if let Some(lemma) =
            remembered(spelling).or_else(|| remembered(&word).filter(|_| !is_all_capitals(spelling)))
        {
            return lemma.to_owned();
        }
        if let Some(acronym) = remembered(&spelling.to_uppercase()).filter(|_| spelling != word) {
            return acronym.to_owned();
        }
        let is_name = |form: &str| self.record_in_cell(form, Slot::Singular).is_some();
        if spelling != word && (is_all_capitals(spelling) || is_name(spelling) || self.frequency(&word) < 5) {
            return spelling.to_owned();
        }
        let without = |link: &str| word.strip_suffix(link).filter(|stem| stem.len() > 2);
        let singular = |form: &str| self.record_in_cell(form, Slot::Singular);
        let noun = singular(&word)
            .or_else(|| singular(without("s")?))
            .or_else(|| self.record_in_cell(&word, Slot::Plural))
            .or_else(|| self.record_in_cell(&word, Slot::DiminutivePlural))
            .or_else(|| {
                self.record_in_cell(&format!("{word}n"), Slot::Plural).filter(|_| self.frequency(&word) < 8)
            });
        if let Some(record) = noun {
            return self.nominal_lemma(record.lemma(), Slot::Singular, None);
        }
        if self.trusted_records(&word).next().is_some() {
            return word.into_owned();
        }
        if self.frequency(&word) == 0 && is_name(&capitalise(&word)) {
            return capitalise(&word);
        }
        let has_link = ["ings", "heids", "teits", "schaps", "doms", "ers", "eurs"]
            .iter()
            .any(|ending| word.ends_with(ending));
        let stem = without("s").filter(|stem| has_link || self.frequency(stem) > self.frequency(&word));
        match stem {
            Some(stem) => self.nominal_lemma(stem, Slot::Singular, None),
            None => match self.split(&word, Slot::Singular, false) {
                Some((first, second)) => {
                    format!("{}_{}", self.modifier_lemma(first), self.modifier_lemma(second))
                }
                None => word.into_owned(),
            },
        }
    }
}
