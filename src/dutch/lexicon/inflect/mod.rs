//! From a dictionary form to its paradigm, and back.
//!
//! Spelling does not show stress, so the rules often leave a choice: `wandelen` gives `wandel`, but
//! `bevelen` gives `beveel`. They then offer each form, likeliest first, and evidence decides.

mod adjective;
mod noun;
mod reverse;
mod slot;
mod verb;

use std::collections::BTreeMap;

pub(crate) use reverse::dictionary_forms;
use serde::{Deserialize, Serialize};
pub(crate) use slot::{Class, Gender, Slot};
pub(crate) use verb::AMBIGUOUS_PREFIXES;

/// The forms of one word. A cell may have several forms, or none.
pub(crate) type Paradigm = Vec<(Slot, String)>;

/// How well a form is attested in a cell, on a logarithmic scale; 0 if it is not.
pub(crate) type Evidence<'a> = &'a dyn Fn(Slot, &str) -> u32;

/// The written knowledge that the rules need.
#[derive(Clone, Default, Serialize, Deserialize)]
pub(crate) struct Inflector {
    /// The irregular forms of a dictionary form, which is keyed with its cell.
    pub irregular: BTreeMap<(Slot, String), Paradigm>,
    /// The words that verbs take as separable particles, longest first.
    pub particles: Vec<String>,
}

impl Inflector {
    /// The paradigm of a word. In a verb, `_` follows a separable particle. `given` forms overrule all
    /// others in their cell, and an empty one leaves the cell empty.
    pub fn inflect(
        &self,
        word: &str,
        class: Class,
        given: &[(Slot, String)],
        evidence: Evidence,
    ) -> Paradigm {
        let mut forms = Forms { paradigm: given.to_vec(), evidence };
        match class {
            Class::Verb => verb::conjugate(self, word, &mut forms),
            Class::Noun(_) => noun::decline(self, word, &mut forms),
            Class::Adjective => adjective::decline(self, word, &mut forms),
        }
        forms.paradigm.retain(|(_, form)| !form.is_empty());
        forms.paradigm.sort();
        forms.paradigm.dedup();
        forms.paradigm
    }

    pub fn add_particles(&mut self, particles: &[String]) {
        self.particles.extend_from_slice(particles);
        self.particles.sort_by(|left, right| right.len().cmp(&left.len()).then(left.cmp(right)));
        self.particles.dedup();
    }

    fn irregular_forms(&self, citation: Slot, word: &str) -> Option<&Paradigm> {
        self.irregular.get(&(citation, word.to_owned()))
    }

    /// The irregular forms of a word, or of its last part if `is_modifier` accepts what precedes that.
    fn inherited(&self, citation: Slot, word: &str, is_modifier: impl Fn(&str) -> bool) -> Paradigm {
        let with_modifier = |(at, _)| {
            let (modifier, head) = word.split_at(at);
            let forms = self.irregular_forms(citation, head).filter(|_| at == 0 || is_modifier(modifier))?;
            let attach =
                |form: &String| if form.is_empty() { String::new() } else { format!("{modifier}{form}") };
            Some(forms.iter().map(|(slot, form)| (*slot, attach(form))).collect())
        };
        word.char_indices().find_map(with_modifier).unwrap_or_default()
    }
}

/// A paradigm being filled. The first forms that a cell gets are the ones that it keeps.
struct Forms<'a> {
    paradigm: Paradigm,
    evidence: Evidence<'a>,
}

impl Forms<'_> {
    fn get(&self, slot: Slot) -> Vec<String> {
        let filled = self.paradigm.iter().filter(|(own, form)| *own == slot && !form.is_empty());
        filled.map(|(_, form)| form.clone()).collect()
    }

    fn fill(&mut self, slot: Slot, forms: impl IntoIterator<Item = String>) {
        if self.paradigm.iter().all(|(own, _)| *own != slot) {
            self.paradigm.extend(forms.into_iter().map(|form| (slot, form)));
        }
    }

    fn fill_all(&mut self, mut paradigm: Paradigm) {
        paradigm.retain(|(slot, _)| self.paradigm.iter().all(|(own, _)| own != slot));
        self.paradigm.extend(paradigm);
    }

    fn derive(&mut self, slot: Slot, from: Slot, rule: impl Fn(&str) -> String) {
        let forms: Vec<String> = self.get(from).iter().map(|form| rule(form)).collect();
        self.fill(slot, forms);
    }

    /// Fills a cell with the first candidate, unless another is clearly better attested.
    fn choose(&mut self, slot: Slot, candidates: Vec<String>) {
        let chosen = best(candidates, |form| (self.evidence)(slot, form));
        self.fill(slot, chosen);
    }
}

/// The candidate with the highest score; the first has a head start once it is attested at all.
fn best<T>(candidates: Vec<T>, score: impl Fn(&T) -> u32) -> Option<T> {
    let rank = |(position, candidate): &(usize, T)| {
        let score = score(candidate);
        (if *position == 0 && score > 0 { score + 3 } else { score }, std::cmp::Reverse(*position))
    };
    candidates.into_iter().enumerate().max_by_key(rank).map(|(_, candidate)| candidate)
}
