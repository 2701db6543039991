//! The spellings that no rule gives: `lexicon/spellings.tsv`.

use std::sync::LazyLock;

use hashbrown::HashMap;

use super::{Draft, Treatment};
use crate::dutch::lexicon::spelling::{is_capitalised, lowercase};

const TEXT: &str = include_str!("../../../lexicon/spellings.tsv");

/// Stands in the place of a spelling for a filled pause.
const PAUSE: &str = "-";
const SUBJECTS: [&str; 8] = ["ik", "'k", "jij", "hij", "ie", "wij", "we", "zij"];

/// Where a line of the table holds. The table's heading describes each.
#[derive(Clone, Copy, PartialEq)]
enum Place {
    Anywhere,
    Letter,
    Possessive,
    Attributive,
    Case,
    Bare,
}

fn read_line(line: &str) -> Option<(&str, (&str, Place))> {
    let mut fields = line.split('\t');
    let (word, standard) = (fields.next()?, fields.next()?);
    let place = match fields.next() {
        None => Place::Anywhere,
        Some("letter") => Place::Letter,
        Some("possessive") => Place::Possessive,
        Some("attributive") => Place::Attributive,
        Some("case") => Place::Case,
        Some("bare") => Place::Bare,
        Some(_) => return None,
    };
    Some((word, (standard, place)))
}

static SPELLINGS: LazyLock<HashMap<&str, (&str, Place)>> =
    LazyLock::new(|| TEXT.lines().filter_map(read_line).collect());

impl Draft<'_> {
    /// `is_old` if the sentence has old spellings, and `is_casual` if it has no capitals.
    pub(super) fn apply_table(&mut self, is_old: bool, is_casual: bool) {
        // From right to left, so that a determiner sees its noun in standard spelling.
        for position in (0..self.forms.len()).rev() {
            let Some(word) = self.common_word(position) else { continue };
            let word = if word.contains('’') { word.replace('’', "'").into() } else { word };
            let Some(&(standard, place)) = SPELLINGS.get(&*word) else { continue };
            let follows_article = !matches!(place, Place::Anywhere | Place::Possessive)
                && self.tag_before(position).starts_with("LID");
            let is_attributive = || !follows_article && self.noun_from(position + 1).is_some();
            let holds = match place {
                Place::Anywhere => !self.is_beside_name(position) || standard == PAUSE || word.len() > 2,
                Place::Letter => self.is_no_symbol(position),
                Place::Possessive => self.is_possessive(position, is_casual),
                Place::Attributive => is_attributive(),
                Place::Case => {
                    let has_ending = self.without_case_ending(position + 1).is_some();
                    (is_old || has_ending || !self.lexicon.is_ordinary_word(&word))
                        && !follows_article
                        && self.noun_from(position + 1).is_some_and(|noun| self.is_singular(noun))
                }
                Place::Bare => !follows_article,
            };
            match standard {
                _ if !holds => {}
                PAUSE => self.leave_out_pause(position),
                _ => self.replace(position, standard),
            }
        }
    }

    /// Whether the table, and no rule, is to respell this word: `eene` is `een`, but `de eene` is `de ene`.
    pub(super) fn is_old_determiner(&self, position: usize, word: &str) -> bool {
        matches!(SPELLINGS.get(word), Some((_, Place::Attributive | Place::Case)))
            && !self.tag_before(position).starts_with("LID")
    }

    fn leave_out_pause(&mut self, position: usize) {
        let is_word =
            |other: usize| self.form(other).contains(char::is_alphanumeric) && !self.is_left_out(other);
        if !(0..self.forms.len()).any(|other| other != position && is_word(other)) {
            return;
        }
        self.treat(position, Treatment::Pause, true);
        let is_break = |form: &str| matches!(form, "," | "..." | "…");
        let (before, after) = (position.saturating_sub(1), position + 1);
        if is_break(self.form(after)) {
            self.treat(after, Treatment::PauseComma, false);
            if is_break(self.form(before)) {
                self.treat(before, Treatment::PauseComma, false);
            }
        }
    }

    /// As `da` is in `Leonardo da Vinci`.
    fn is_beside_name(&self, position: usize) -> bool {
        is_capitalised(self.form(position + 1)) && position > 0 && is_capitalised(self.form(position - 1))
    }

    fn is_no_symbol(&self, position: usize) -> bool {
        let (before, after) = (self.tag_before(position), self.form(position + 1));
        let follows_verb = before.starts_with("WW(pv");
        let precedes_word = after.len() > 1 && after.starts_with(char::is_lowercase);
        let is_named = ["LID", "TW", "SPEC", "ADJ(prenom"].iter().any(|class| before.starts_with(class))
            || (position > 0 && ["/", "(", "=", "-", "'"].contains(&self.form(position - 1)));
        // `vitamine k is gezond`, but `toen de bus m raakte` is rare.
        let follows_noun = before.starts_with("N(soort,ev")
            && (self.tag_before(position - 1).starts_with("LID")
                || !self
                    .lexicon
                    .built_in_tags(self.form(position - 1))
                    .iter()
                    .any(|it| it.starts_with("WW(pv")));
        let ends_clause = ["", ".", "!", "?", ","].contains(&after);
        let is_coordinated = ["en", "of"].contains(&after) && !follows_verb;
        let precedes_object = follows_verb && after.starts_with(char::is_alphanumeric) && after.len() > 1;
        !is_named
            && !follows_noun
            && !is_coordinated
            && (precedes_word
                || precedes_object
                || (ends_clause && (follows_verb || before.starts_with("VNW"))))
    }

    fn is_possessive(&self, position: usize, is_casual: bool) -> bool {
        let Some(noun) = self.noun_from(position + 1) else { return false };
        let word = lowercase(self.form(position));
        let precedes_verb = self.likeliest_tag(noun + 1).starts_with("WW(pv");
        if position == self.opener {
            // `Ze fietsen` and `U hoeft` have their verb in second place.
            let may_be_verb =
                self.lexicon.built_in_tags(self.form(position + 1)).iter().any(|it| it.starts_with("WW(pv"));
            return precedes_verb && (!may_be_verb || word == "me");
        }
        // Edited text has `of ze piano speelt` and `met jou contact opnemen`, where a verb follows.
        let is_verb_to_come =
            (noun + 1..self.forms.len()).any(|later| self.likeliest_tag(later).starts_with("WW"));
        if !self.is_singular(noun) || (!is_casual && (word != "jou" || is_verb_to_come)) {
            return false;
        }
        if self.tag_before(position).starts_with("VZ") {
            return word != "u" || !is_verb_to_come;
        }
        let has_subject = (0..position).any(|earlier| SUBJECTS.contains(&&*lowercase(self.form(earlier))));
        let takes_two_objects = |other: usize| {
            let readings = self.lexicon.readings(self.form(other), other == self.opener);
            let frames = || readings[0].frames.iter();
            let has_two = |frame: &str| {
                frame.contains("obj1")
                    && (frame.contains("obj2") || frame.contains("se") || frame == "obj1 predc")
            };
            let with_two: u32 = frames().filter(|(frame, _)| has_two(frame)).map(|(_, count)| count).sum();
            readings[0].tag.starts_with("WW") && with_two * 8 > frames().map(|(_, count)| count).sum()
        };
        (has_subject || !matches!(&*word, "ze" | "u")) && !(0..self.forms.len()).any(takes_two_objects)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_line_is_read_and_no_word_has_two() {
        let lines = TEXT.lines().filter(|line| !line.is_empty() && !line.starts_with('#'));
        assert_eq!(lines.count(), SPELLINGS.len());
    }
}
