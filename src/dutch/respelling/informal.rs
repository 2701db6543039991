//! The regular reductions of speech and of children, and the stretched letters of chat.

use super::Draft;
use crate::dutch::lexicon::Slot;

/// The standard word must be this much more frequent than the reduced one, which is sixteen times.
const HEAD_START: u32 = 8;

/// The word with each run of three or more equal letters cut to `length`.
fn with_runs_of(word: &str, length: usize) -> String {
    let letters: Vec<char> = word.chars().collect();
    let runs = letters.chunk_by(|left, right| left == right);
    runs.flat_map(|run| if run.len() > 2 { &run[..length] } else { run }).collect()
}

impl Draft<'_> {
    pub(super) fn restore_reductions(&mut self) {
        for position in 0..self.forms.len() {
            let Some(word) = self.strange_word(position) else { continue };
            let standard = (self.unstretched(&word))
                .or_else(|| self.standard_diminutive(&word))
                .or_else(|| self.with_final_n(&word));
            if let Some(standard) = standard.filter(|_| !self.lexicon.habit(&word).is_name()) {
                self.replace(position, &standard);
            }
        }
    }

    /// `heeeel` and `zoooo`.
    fn unstretched(&self, word: &str) -> Option<String> {
        let shortened = [2, 1].map(|length| with_runs_of(word, length)).into_iter();
        let known = shortened.filter(|it| it != word && it.len() > 1 && self.lexicon.is_ordinary_word(it));
        known.max_by_key(|it| self.lexicon.frequency(it))
    }

    /// `boekie` and `koppies`. The ending follows the sounds after which the standard has a bare `-je`.
    fn standard_diminutive(&self, word: &str) -> Option<String> {
        let (singular, plural) = word.strip_suffix('s').map_or((word, ""), |singular| (singular, "s"));
        let stem =
            singular.strip_suffix("ie").filter(|it| it.ends_with(['p', 'k', 'f', 's', 'g', 'h', 't']))?;
        let undoubled = match stem.as_bytes() {
            [.., before, last] if before == last => &stem[..stem.len() - 1],
            _ => stem,
        };
        // `apie` and `slapie` have a long vowel, and `nachie` has lost its t.
        let mut nouns = crate::dutch::lexicon::spelling::at_word_end(stem);
        nouns.extend([undoubled.to_owned(), format!("{undoubled}t")]);
        let is_attested = |diminutive: &String| {
            self.lexicon.frequency(diminutive) > self.lexicon.frequency(singular)
                && (self.lexicon.record_in_cell(diminutive, Slot::Diminutive).is_some()
                    || self.lexicon.known_dictionary_form(diminutive, Slot::Diminutive).is_some())
        };
        Some(nouns.into_iter().map(|noun| format!("{noun}je")).find(is_attested)? + plural)
    }

    /// `spele`, `kindere` and `buite`.
    fn with_final_n(&self, word: &str) -> Option<String> {
        let lexicon = self.lexicon;
        let full = format!("{word}n");
        let is_likely = word.ends_with('e')
            && word.len() > 2
            && lexicon.is_ordinary_word(&full)
            && lexicon.frequency(&full) >= lexicon.frequency(word) + HEAD_START
            && lexicon.trusted_records(word).next().is_none();
        is_likely.then_some(full)
    }
}
