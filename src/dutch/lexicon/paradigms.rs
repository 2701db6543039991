//! Finding paradigms in raw text: a word is taken for a verb, an adjective or a noun if enough of the forms that
//! it would then have do occur, between the function words that go with them.

use hashbrown::HashSet;

use super::counts::{Contexts, Counts};
use super::inflect::{AMBIGUOUS_PREFIXES, Class, Gender, Inflector, Paradigm, Slot, dictionary_forms};
use super::numbers::is_spelled_cardinal;
use super::spelling::{ends_with_any, syllables};

const ADJECTIVE_ENDINGS: [&str; 11] =
    ["ig", "lijk", "isch", "baar", "loos", "zaam", "ief", "eel", "aal", "eus", "air"];
const NEUTER_ENDINGS: [&str; 8] = ["je", "isme", "ment", "sel", "um", "ect", "aat", "schap"];
const COMMON_ENDINGS: [&str; 9] = ["ing", "heid", "tie", "teit", "sie", "ij", "eur", "aar", "ster"];

/// A word that the corpus shows to be of a class.
pub(crate) struct Found {
    pub word: String,
    pub class: Class,
    pub paradigm: Paradigm,
}

/// The cells in which the lexicon has a form already.
pub(crate) type Known<'a> = &'a dyn Fn(&str) -> Vec<Option<Slot>>;

struct Finder<'a> {
    counts: &'a Counts,
    inflector: &'a Inflector,
    known: Known<'a>,
    min_count: u32,
    explained: HashSet<(Slot, String)>,
}

/// The paradigms that the lexicon lacks and whose forms occur `min_count` times together, in a fixed order.
pub(crate) fn find_paradigms(
    counts: &Counts,
    inflector: &Inflector,
    known: Known,
    min_count: u32,
) -> Vec<Found> {
    let is_word = |word: &&str| word.len() > 2 && word.len() <= super::MAX_WORD_BYTES && syllables(word) > 0;
    let seen = counts.words.iter().filter(|(_, contexts)| contexts.total > 0);
    let mut words: Vec<&str> = seen.map(|(word, _)| word.as_str()).filter(is_word).collect();
    // Short words first, so that a singular explains its plural before that is taken for a singular.
    words.sort_unstable_by_key(|word| (word.len(), *word));
    let mut finder = Finder { counts, inflector, known, min_count, explained: HashSet::new() };
    let mut found = Vec::new();
    for find in [Finder::verb, Finder::adjective, Finder::noun] {
        for word in &words {
            if let Some(new) = find(&finder, word) {
                finder.explained.extend(new.paradigm.iter().cloned());
                found.push(new);
            }
        }
    }
    found
}

/// The gender that the articles before a singular show.
pub(crate) fn gender_by_articles(contexts: Contexts) -> Option<Gender> {
    let (de, het) = (contexts.after_de, contexts.after_het);
    match () {
        () if de + het == 0 => None,
        () if de >= 4 * het => Some(Gender::Common),
        () if het >= 4 * de => Some(Gender::Neuter),
        () => Some(Gender::Both),
    }
}

/// The gender that the suffix of a singular shows.
pub(crate) fn gender_by_ending(word: &str) -> Option<Gender> {
    match () {
        () if syllables(word) < 2 => None,
        () if ends_with_any(word, &COMMON_ENDINGS) => Some(Gender::Common),
        () if ends_with_any(word, &NEUTER_ENDINGS) => Some(Gender::Neuter),
        () => None,
    }
}

impl Finder<'_> {
    fn is_in(&self, word: &str, slots: &[Slot]) -> bool {
        (self.known)(word).iter().flatten().any(|slot| slots.contains(slot))
            || slots.iter().any(|&slot| self.explained.contains(&(slot, word.to_owned())))
    }

    fn is_function_word(&self, word: &str) -> bool {
        (self.known)(word).contains(&None)
    }

    fn found(&self, word: &str, class: Class) -> Option<Found> {
        let paradigm = self.inflector.inflect(word, class, &[], &|_, form| self.counts.magnitude(form));
        let forms: HashSet<&String> = paradigm.iter().map(|(_, form)| form).collect();
        let total: u32 = forms.into_iter().map(|form| self.counts.get(form).total).sum();
        (total >= self.min_count).then(|| Found { word: word.to_owned(), class, paradigm })
    }

    fn verb(&self, word: &str) -> Option<Found> {
        let inflected = [Slot::Infinitive, Slot::PastPlural, Slot::ParticipleN, Slot::PresentParticipleN];
        if !ends_with_any(word, &["en", "ën", "aan"]) || word.len() < 5 || word.contains('-') {
            return None;
        }
        let own = self.counts.get(word);
        if (own.after_te == 0 && self.is_in(word, &inflected))
            || self.is_in(word, &inflected[..1])
            || self.is_function_word(word)
        {
            return None;
        }
        let is_verb = |simple: &str| self.is_in(simple, &inflected[..1]);
        let certain = self.inflector.particles.iter().find_map(|particle| {
            let simple = word.strip_prefix(particle).filter(|simple| is_verb(simple))?;
            (!AMBIGUOUS_PREFIXES.contains(&particle.as_str())).then(|| format!("{particle}_{simple}"))
        });
        let separable = self.inflector.particles.iter().filter_map(|particle| {
            let simple = word
                .strip_prefix(particle)
                .filter(|simple| simple.len() > 3 && own.after_te * 20 <= own.total)?;
            Some(format!("{particle}_{simple}")).filter(|_| syllables(simple) > 1 || is_verb(simple))
        });
        let verbs = certain.map_or_else(|| separable.chain([word.to_owned()]).collect(), |verb| vec![verb]);
        verbs.into_iter().filter_map(|verb| self.found(&verb, Class::Verb)).find(|verb| {
            // A form that another word explains is no evidence.
            let attested = |wanted: Slot| {
                let mut forms = verb.paradigm.iter().filter(|(slot, form)| *slot == wanted && form != word);
                forms.any(|(_, form)| {
                    self.counts.get(form).total > 0
                        && (self.known)(form).iter().all(|slot| *slot == Some(Slot::Positive))
                })
            };
            let has_participle = attested(Slot::Participle) || attested(Slot::ParticipleE);
            let finite = [Slot::PresentT, Slot::PastSingular, Slot::PastPlural]
                .into_iter()
                .filter(|&slot| attested(slot))
                .count();
            if verb.word.contains('_') {
                return has_participle
                    && verb.paradigm.iter().any(|(slot, form)| {
                        *slot == Slot::Participle && form.contains("ge") && form.len() > 5
                    });
            }
            let is_used_as_verb = own.after_te * 30 > own.total || own.beside_subject * 15 > own.total;
            2 * usize::from(own.after_te > 0)
                + usize::from(is_used_as_verb)
                + usize::from(has_participle)
                + finite
                >= 3
                && (has_participle || finite > 0 || own.after_te > 1)
        })
    }

    fn adjective(&self, word: &str) -> Option<Found> {
        let others =
            [Slot::Positive, Slot::Participle, Slot::PresentParticiple, Slot::Comparative, Slot::Superlative];
        let own = self.counts.get(word);
        let as_noun = own.after_de + own.after_het + own.after_een;
        if word.ends_with('e')
            || as_noun * 12 > own.total
            || self.is_in(word, &others)
            || self.is_function_word(word)
        {
            return None;
        }
        let adjective = self.found(word, Class::Adjective)?;
        let (_, with_e) = adjective.paradigm.iter().find(|(slot, _)| *slot == Slot::PositiveE)?;
        let inflected = self.counts.get(with_e);
        let as_noun = inflected.after_de + inflected.after_het + inflected.after_een;
        let is_attributive =
            inflected.attributive * 8 >= inflected.total && inflected.attributive > 3 * as_noun;
        let is_explained =
            !(self.known)(with_e).is_empty() || self.is_in(with_e, &[Slot::PositiveE, Slot::ParticipleE]);
        let has_ending = ends_with_any(word, &ADJECTIVE_ENDINGS[..6]) && syllables(word) > 1;
        let is_likely = has_ending
            || (is_attributive && (inflected.attributive > 1 || ends_with_any(word, &ADJECTIVE_ENDINGS)));
        (is_likely && !is_explained && (inflected.total > 0 || self.known_nowhere(word))).then_some(adjective)
    }

    fn known_nowhere(&self, word: &str) -> bool {
        (self.known)(word).is_empty()
    }

    fn noun(&self, word: &str) -> Option<Found> {
        use Slot::*;
        let own = self.counts.get(word);
        let singular = own.after_het + own.after_een;
        let as_noun = own.after_de + singular;
        let gender_by_ending = gender_by_ending(word);
        if (as_noun < 2 || as_noun * 25 < own.total)
            && (gender_by_ending.is_none() || !self.known_nowhere(word))
        {
            return None;
        }
        let others = [
            Singular,
            Plural,
            Diminutive,
            DiminutivePlural,
            Infinitive,
            PositiveE,
            PositiveN,
            ParticipleE,
            ParticipleN,
            PresentParticipleE,
            PresentParticipleN,
            Superlative,
            SuperlativeE,
            ComparativeE,
        ];
        if self.is_in(word, &others) || self.is_function_word(word) {
            return None;
        }
        // `het` is also a pronoun, so a word that has another use needs better evidence.
        let has_other_use = !self.known_nowhere(word)
            || self.is_in(word, &[Positive, Participle, PresentT, Stem, PastSingular]);
        if has_other_use
            && (own.after_de + own.after_een + own.after_het / 4 < 2
                || as_noun * 15 < own.total
                || self.is_in(word, &[Participle, PresentT]))
        {
            return None;
        }
        let is_noun = |form: &String| self.is_in(form, &[Singular]);
        if dictionary_forms(word, Diminutive).iter().any(is_noun) || is_spelled_cardinal(word) {
            return None;
        }
        let has_singular =
            || dictionary_forms(word, Plural).iter().any(|form| self.counts.get(form).total > 0);
        let looks_plural = word.ends_with("en")
            || (word.ends_with('s') && (has_singular() || ends_with_any(word, &["ers", "els", "ens", "'s"])));
        if looks_plural && own.after_een * 20 < own.total {
            return None;
        }
        let is_adjectival = ends_with_any(
            word,
            &["ige", "ijke", "ische", "bare", "loze", "ende", "ele", "ale", "se", "erde"],
        );
        if is_adjectival && own.attributive > as_noun {
            return None;
        }
        let gender = match gender_by_articles(own) {
            Some(gender) if own.after_de + own.after_het > 1 || gender_by_ending.is_none() => gender,
            _ => gender_by_ending.unwrap_or(Gender::Both),
        };
        self.found(word, Class::Noun(gender))
    }
}
