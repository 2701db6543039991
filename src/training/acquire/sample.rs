//! Choosing the sentences to parse: some for each form and name of which the lexicon knows too little.

use hashbrown::HashMap;

use super::names::capitalised_runs;
use crate::dutch::lexicon::spelling::lowercase;

/// Longer sentences cost more time, and their parses are less often right.
const MAX_TOKENS: usize = 30;

/// How many more sentences each form, and each run of capitalised words, is to get.
#[derive(Default)]
pub(crate) struct Sample {
    quotas: HashMap<String, usize>,
}

impl Sample {
    pub(super) fn want(&mut self, text: &str, sentences: usize) {
        let quota = self.quotas.entry_ref(text).or_default();
        *quota = sentences.max(*quota);
    }

    /// Whether to parse a sentence. If so, it counts for everything in it.
    pub fn takes(&mut self, forms: &[&str]) -> bool {
        if forms.len() > MAX_TOKENS {
            return false;
        }
        let mut is_wanted = false;
        let words = forms.iter().map(|form| lowercase(form));
        for text in words.chain(capitalised_runs(forms).map(Into::into)) {
            if let Some(quota) = self.quotas.get_mut(&*text).filter(|quota| **quota > 0) {
                *quota -= 1;
                is_wanted = true;
            }
        }
        is_wanted
    }
}
