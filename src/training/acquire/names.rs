//! The names that a corpus has and the lexicon lacks.

use std::cmp::Reverse;

use hashbrown::HashMap;

use super::sightings::count_gender;
use crate::base::sentence::first_word;
use crate::base::tree::Tree;
use crate::dutch::lexicon::spelling::{is_capitalised, lowercase};
use crate::dutch::lexicon::{Counts, Gender, Lexicon, Origin};

/// An entry overrules the parser, so its words must be this name in nearly all parses, and not a part of a longer one.
const LEAST_SHARE: f64 = 0.8;
/// The marks that have a meaning in a lexicon file.
const RESERVED: [char; 9] = [',', '|', '#', '=', '_', '[', '<', ':', '('];

pub(super) struct Name {
    pub text: String,
    pub gender: Gender,
    pub count: u32,
    pub example: usize,
}

#[derive(Default)]
struct Mentions {
    count: u32,
    /// Those that are tagged with common and with neuter gender. A name of several words has none.
    genders: [u32; 2],
    /// Those where the capital is not that of the sentence.
    inside: u32,
    example: usize,
}

#[derive(Default)]
pub(super) struct Names(HashMap<String, Mentions>);

/// The runs of words with a capital, apart from the word that opens the sentence.
pub(super) fn capitalised_runs(forms: &[&str]) -> impl Iterator<Item = String> {
    let start = first_word(forms.iter().copied()).map_or(0, |opener| opener + 1);
    forms[start..].split(|form| !is_capitalised(form)).filter(|run| !run.is_empty()).map(|run| run.join(" "))
}

/// Whether the lexicon has these words as a name, or as anything else.
pub(super) fn is_listed(lexicon: &Lexicon, text: &str) -> bool {
    let forms: Vec<&str> = text.split(' ').collect();
    match forms[..] {
        [form] => lexicon.trusted_records(form).any(|record| record.tag() != "SPEC(deeleigen)"),
        _ => lexicon
            .units(&forms)
            .iter()
            .any(|it| it.span.len() == forms.len() && it.origin <= Origin::Induced),
    }
}

impl Names {
    /// `sentence` is the number of the tree's sentence.
    pub fn add(&mut self, tree: &Tree, sentence: usize) {
        let opener = first_word(tree.forms());
        for entity in tree.entities() {
            let words = &tree.words[entity.begin..entity.end];
            let is_name = |tag: &str| match words.len() {
                1 => tag.starts_with("N(eigen,ev") && tag.ends_with("stan)"),
                _ => tag == "SPEC(deeleigen)",
            };
            if words.iter().all(|word| is_name(&word.postag) && !word.form.contains(RESERVED)) {
                let text = words.iter().map(|word| &*word.form).collect::<Vec<_>>().join(" ");
                let mentions =
                    self.0.entry(text).or_insert(Mentions { example: sentence, ..Mentions::default() });
                mentions.count += 1;
                count_gender(&mut mentions.genders, &words[0].postag);
                mentions.inside += u32::from(Some(entity.begin) != opener);
            }
        }
    }

    /// The names to propose, by gender and most frequent first. `sentences` are all that were parsed.
    pub fn select(
        &self,
        lexicon: &Lexicon,
        counts: &Counts,
        sentences: &[String],
        min_count: u32,
    ) -> Vec<Name> {
        let is_new = |(text, mentions): &(&String, &Mentions)| {
            let (count, word) = (mentions.count, lowercase(text));
            let is_word = lexicon.is_ordinary_word(&word) || counts.get(&word).total >= count;
            let has_capitals = is_capitalised(text) && text.rsplit(' ').next().is_some_and(is_capitalised);
            let is_initial = text.ends_with('.') || text.chars().nth(1).is_none();
            count >= min_count
                && mentions.inside > 0
                && has_capitals
                && !is_initial
                && !is_word
                && !is_listed(lexicon, text)
        };
        let mut occurrences: HashMap<&str, u32> =
            self.0.iter().filter(is_new).map(|(text, _)| (&**text, 0)).collect();
        let longest = occurrences.keys().map(|text| text.split(' ').count()).max().unwrap_or(0);
        for sentence in sentences {
            let starts = std::iter::once(0).chain(sentence.match_indices(' ').map(|(at, _)| at + 1));
            for rest in starts.map(|start| &sentence[start..]).filter(|rest| is_capitalised(rest)) {
                for end in rest.match_indices(' ').map(|(at, _)| at).chain([rest.len()]).take(longest) {
                    occurrences.get_mut(&rest[..end]).into_iter().for_each(|count| *count += 1);
                }
            }
        }
        let name = |(text, occurrences): (&str, u32)| {
            let Mentions { count, genders, example, .. } = self.0[text];
            let gender = match genders.map(|it| is_most(it, count)) {
                [true, _] => Gender::Common,
                [_, true] => Gender::Neuter,
                _ => Gender::Both,
            };
            is_most(count, occurrences).then(|| Name { text: text.to_owned(), gender, count, example })
        };
        let mut names: Vec<Name> = occurrences.into_iter().filter_map(name).collect();
        names.sort_by_cached_key(|name| (name.gender, Reverse(name.count), name.text.clone()));
        names
    }
}

fn is_most(part: u32, whole: u32) -> bool {
    f64::from(part) >= LEAST_SHARE * f64::from(whole)
}
