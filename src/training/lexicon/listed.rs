//! Which words of the lists become entries.

use hashbrown::HashSet;

use super::lists::WordLists;
use crate::dutch::lexicon::counts::Counts;
use crate::dutch::lexicon::inflect::{Inflector, dictionary_forms};
use crate::dutch::lexicon::paradigms::{Found, Known, gender_by_articles, gender_by_ending};
use crate::dutch::lexicon::spelling::is_capitalised;
use crate::dutch::lexicon::{Class, Gender, Paradigm, Slot};

/// A compound that follows its head is stored only if raw text has it this often. Others are split when met.
const MIN_COMPOUND_COUNT: u32 = 12;
/// Shorter nouns are mostly letters, units and abbreviations.
const SHORTEST_WORD: usize = 3;

/// The paradigms of the listed words that the lexicon lacks.
pub(super) fn paradigms(
    lists: &WordLists,
    counts: &Counts,
    inflector: &Inflector,
    known: Known,
) -> Vec<Found> {
    let is_new = |word: &str, slot: Slot| {
        let cells = known(word);
        word.len() >= SHORTEST_WORD && !cells.contains(&Some(slot)) && !cells.contains(&None)
    };
    let found = |word: &str, class: Class, given: &Paradigm| {
        let paradigm = inflector.inflect(word, class, given, &|_, form| counts.magnitude(form));
        Found { word: word.to_owned(), class, paradigm }
    };
    let mut all = Vec::new();
    let mut simple_verbs = HashSet::new();
    let is_standard = |verb: &str| lists.spellings.contains(&verb.replace('_', ""));
    let standard = lists.verbs.iter().filter(|(verb, _)| is_standard(verb));
    let standard_forms: HashSet<&(Slot, String)> = standard.flat_map(|(_, forms)| forms).collect();
    for (verb, given) in &lists.verbs {
        // Wiktionary also has other spellings of an infinitive: `ruzieën` beside `ruziën`.
        let is_variant = !is_standard(verb) && given.iter().any(|form| standard_forms.contains(form));
        if !is_variant && is_new(&verb.replace('_', ""), Slot::Infinitive) {
            all.push(found(verb, Class::Verb, given));
        }
        // `pep op` needs the forms of `peppen`, although that is no verb by itself.
        if let Some((_, simple)) = verb.split_once('_')
            && !lists.verbs.contains_key(simple)
            && is_new(simple, Slot::Infinitive)
            && simple_verbs.insert(simple)
        {
            all.push(found(simple, Class::Verb, &Paradigm::new()));
        }
    }
    // The treebank takes a participle for a verb wherever it stands.
    let is_participle = |slot: &Slot| matches!(slot, Slot::Participle | Slot::PresentParticiple);
    let participles: HashSet<String> = (all.iter().flat_map(|verb| &verb.paradigm))
        .filter(|(slot, _)| is_participle(slot))
        .map(|(_, form)| form.clone())
        .collect();
    for (word, given) in &lists.adjectives {
        let has_verb = |slot: Slot| {
            dictionary_forms(word, slot)
                .iter()
                .any(|verb| lists.verbs.contains_key(verb) || lists.separable.contains_key(verb))
        };
        let is_verbal = participles.contains(word)
            || has_verb(Slot::PresentParticiple)
            || (word.contains("ge") && has_verb(Slot::Participle))
            || known(word).iter().flatten().any(is_participle);
        if is_new(word, Slot::Positive) && !is_verbal && !known(word).contains(&Some(Slot::Comparative)) {
            all.push(found(word, Class::Adjective, given));
        }
    }
    for (word, noun) in &lists.nouns {
        let contexts = counts.get(word);
        let count = contexts.total;
        let is_inflected = |slot: &Slot| {
            use Slot::*;
            matches!(slot, Infinitive | Plural | Diminutive | PositiveE | ParticipleE | PresentParticipleE)
        };
        let is_derived = word.ends_with("je")
            || lists.verbs.contains_key(word)
            || lists.separable.contains_key(word)
            || known(word).iter().flatten().any(is_inflected);
        let is_wanted = match lists.is_regular_compound(word, noun) {
            true => count >= MIN_COMPOUND_COUNT,
            // The lists make a noun of nearly any word: `het leuk`.
            false if !known(word).is_empty() => {
                contexts.after_de + contexts.after_een > 0 || contexts.after_het * 20 > count
            }
            false => count > 0 || !noun.forms.is_empty(),
        };
        if is_wanted && !is_derived && !is_capitalised(word) && is_new(word, Slot::Singular) {
            let gender = noun.gender().or(gender_by_ending(word)).or(gender_by_articles(contexts));
            all.push(found(word, Class::Noun(gender.unwrap_or(Gender::Both)), &noun.forms));
        }
    }
    all
}
