//! The word lists of the data's `lexical` folder: Wiktionary, OpenTaal, and Utrecht's plurals and articles.
//!
//! OpenTaal says which spellings are standard, and the others give word classes, genders and forms.

use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;

use hashbrown::{HashMap, HashSet};
use serde::Deserialize;

use crate::base::input;
use crate::dutch::lexicon::inflect::AMBIGUOUS_PREFIXES;
use crate::dutch::lexicon::spelling::{capitalise, is_capitalised};
use crate::dutch::lexicon::variants::loan_spellings;
use crate::dutch::lexicon::{Gender, Paradigm, Slot};
use crate::{Error, Result};

/// Senses with these labels are not of today's standard language.
const UNUSUAL_LABELS: [&str; 4] = ["obsolete", "archaic", "dated", "verouderd"];
/// A definition with one of these only points at another word.
const REFERENCES: [&str; 9] = [
    "inflection of",
    "plural of",
    "diminutive of",
    "participle of",
    "degree of",
    "indicative of",
    "subjunctive of",
    "spelling of",
    "form of",
];
const COMPOUNDING_CLASSES: [&str; 2] = ["zelfstandig naamwoord", "bijvoeglijk naamwoord"];
/// Wiktionary has thousands of these, many of them named after a common word.
const SMALL_PLACES: [&str; 4] = ["a hamlet", "a neighbo", "a former", "an area"];

#[derive(Default)]
pub(super) struct ListedNoun {
    is_common: bool,
    is_neuter: bool,
    pub forms: Paradigm,
}

impl ListedNoun {
    pub fn gender(&self) -> Option<Gender> {
        match (self.is_common, self.is_neuter) {
            (true, true) => Some(Gender::Both),
            (true, false) => Some(Gender::Common),
            (false, true) => Some(Gender::Neuter),
            (false, false) => None,
        }
    }

    /// The first list that gives a gender decides.
    fn offer_gender(&mut self, is_common: bool, is_neuter: bool) {
        if self.gender().is_none() {
            (self.is_common, self.is_neuter) = (is_common, is_neuter);
        }
    }
}

#[derive(Default)]
pub(super) struct WordLists {
    /// Every standard spelling, inflected ones too.
    pub spellings: HashSet<String>,
    pub nouns: BTreeMap<String, ListedNoun>,
    /// With `_` after a separable particle. Only a weak verb has its past forms.
    pub verbs: BTreeMap<String, Paradigm>,
    pub adjectives: BTreeMap<String, Paradigm>,
    pub names: BTreeSet<String>,
    /// First names of people.
    pub given_names: BTreeSet<String>,
    /// From `opbellen` to `op_bellen`.
    pub separable: HashMap<String, String>,
    /// From a plural to a singular that has it.
    pub singulars: HashMap<String, String>,
    /// The headwords of the English Wiktionary, in lower case.
    pub wiktionary_words: BTreeSet<String>,
    /// Those of the *Woordenlijst* of 1914.
    pub old_words: BTreeSet<String>,
}

#[derive(Deserialize)]
struct Article {
    word: String,
    gender: Option<String>,
    senses: Vec<Sense>,
    /// Such as `sloten (plural)`.
    #[serde(default)]
    forms: Vec<String>,
}

#[derive(Deserialize)]
struct Sense {
    pos: String,
    tags: Vec<String>,
    def: String,
}

impl Sense {
    fn has(&self, label: &str) -> bool {
        self.tags.iter().any(|own| own == label)
    }
}

impl Article {
    /// The current senses of a word class in which the word is a dictionary form.
    fn senses_as(&self, class: &str) -> Vec<&Sense> {
        let is_usual = |sense: &Sense| !UNUSUAL_LABELS.iter().any(|label| sense.has(label));
        let is_reference = |sense: &Sense| REFERENCES.iter().any(|marker| sense.def.contains(marker));
        self.senses.iter().filter(|it| it.pos == class && is_usual(it) && !is_reference(it)).collect()
    }

    fn forms_labelled(&self, labels: &str) -> impl Iterator<Item = &str> {
        let labelled = self.forms.iter().filter_map(|form| form.strip_suffix(')')?.rsplit_once(" ("));
        labelled.filter(move |(_, own)| *own == labels).map(|(form, _)| form)
    }
}

fn add_form(forms: &mut Paradigm, slot: Slot, form: &str) {
    if is_single_word(form) && !forms.iter().any(|own| own.0 == slot && own.1 == form) {
        forms.push((slot, form.to_owned()));
    }
}

fn is_single_word(word: &str) -> bool {
    word.starts_with(char::is_alphabetic)
        && word.ends_with(char::is_alphabetic)
        && word.chars().all(|letter| letter.is_alphabetic() || "-'".contains(letter))
}

impl WordLists {
    /// Without the `hidden` words and their plurals. A missing folder gives empty lists.
    pub fn read(folder: &Path, particles: &[String], hidden: &HashSet<String>) -> Result<Self> {
        let mut lists = Self::default();
        if !folder.exists() {
            return Ok(lists);
        }
        let text = |name: &str| input::read_to_string(&folder.join(format!("{name}.gz")));
        for name in ["opentaal-basiswoorden-gekeurd.txt", "opentaal-flexies-ongekeurd.txt"] {
            lists.spellings.extend(text(name)?.lines().filter(|it| is_single_word(it)).map(String::from));
        }
        lists.names.extend(lists.spellings.iter().filter(|word| is_capitalised(word)).cloned());
        lists.read_articles(&text("cdh-articles.tsv")?);
        lists.read_plurals(&text("cdh-plurals.tsv")?);
        let mut participles = Vec::new();
        for name in ["wiktionary-en.jsonl", "wiktionary-nl.jsonl"] {
            for (line, number) in text(name)?.lines().zip(1..) {
                let fault = |error: serde_json::Error| Error::syntax(name, number, error.to_string());
                let article: Article = serde_json::from_str(line).map_err(fault)?;
                if is_single_word(&article.word) {
                    lists.read_article(&article, &mut participles);
                    let is_headword = |class: &&str| !article.senses_as(class).is_empty();
                    if name.contains("-en") && COMPOUNDING_CLASSES.iter().any(is_headword) {
                        lists.wiktionary_words.insert(article.word.to_lowercase());
                    }
                }
            }
        }
        for line in text("woordenlijst-1914.txt")?.lines() {
            lists.old_words.extend(line.split([',', ' ']).next().map(str::to_lowercase));
        }
        let infinitives = text("opentaal-werkwoorden-infinitief.txt")?;
        lists.add_other_verbs(infinitives.lines(), &participles, particles);
        for (verb, participle) in participles {
            let verb = lists.separable.get(&verb).unwrap_or(&verb);
            if let Some(forms) = lists.verbs.get_mut(verb) {
                add_form(forms, Slot::Participle, &participle);
            }
        }
        lists.hide(hidden);
        for (singular, noun) in &lists.nouns {
            for (_, plural) in noun.forms.iter().filter(|(slot, _)| *slot == Slot::Plural) {
                lists.singulars.entry_ref(plural).or_insert_with(|| singular.clone());
            }
        }
        Ok(lists)
    }

    /// Adds the verbs without a table of forms. A `ge` behind its particle shows that one is separable.
    fn add_other_verbs<'a>(
        &mut self,
        infinitives: impl Iterator<Item = &'a str>,
        participles: &'a [(String, String)],
        particles: &[String],
    ) {
        let participle_of: HashMap<&str, &str> = participles.iter().map(|it| (&*it.0, &*it.1)).collect();
        let with_participle = participles.iter().map(|(verb, _)| verb.as_str());
        for verb in
            infinitives.chain(with_participle).filter(|verb| verb.ends_with('n') && is_single_word(verb))
        {
            if self.verbs.contains_key(verb)
                || self.separable.contains_key(verb)
                || !self.spellings.contains(verb)
            {
                continue;
            }
            let marked = particles.iter().find_map(|particle| {
                let simple = verb.strip_prefix(particle)?;
                let participle = participle_of.get(simple)?;
                let shows = participle.starts_with("ge") || !AMBIGUOUS_PREFIXES.contains(&particle.as_str());
                (shows && self.spellings.contains(&format!("{particle}{participle}")))
                    .then(|| format!("{particle}_{simple}"))
            });
            // Where a particle is possible but not shown, raw text must decide.
            let may_be_separable =
                particles.iter().any(|it| verb.strip_prefix(it).is_some_and(|rest| rest.len() > 4));
            match marked {
                Some(marked) => {
                    self.verbs.insert(marked.clone(), Paradigm::new());
                    self.separable.insert(verb.to_owned(), marked);
                }
                None if !may_be_separable => _ = self.verbs.insert(verb.to_owned(), Paradigm::new()),
                None => {}
            }
        }
    }

    fn hide(&mut self, hidden: &HashSet<String>) {
        for word in hidden {
            for (_, form) in self.nouns.remove(word).unwrap_or_default().forms {
                self.spellings.remove(&form);
            }
            self.spellings.remove(word);
            self.wiktionary_words.remove(word);
            self.old_words.remove(word);
            self.adjectives.remove(word);
            self.verbs.remove(self.separable.get(word).unwrap_or(word));
        }
    }

    fn read_articles(&mut self, table: &str) {
        for (article, word) in table.lines().filter_map(|line| line.split_once('\t')) {
            if matches!(article, "de" | "het" | "de/het") && is_single_word(word) {
                self.nouns
                    .entry(word.to_owned())
                    .or_default()
                    .offer_gender(article != "het", article != "de");
            }
        }
    }

    fn read_plurals(&mut self, table: &str) {
        for (plural, singular) in crate::tools::eval::lexicon::plural_pairs(table) {
            if is_single_word(singular) {
                add_form(&mut self.nouns.entry(singular.to_owned()).or_default().forms, Slot::Plural, plural);
            }
        }
    }

    fn read_article(&mut self, article: &Article, participles: &mut Vec<(String, String)>) {
        let word = &article.word;
        for sense in &article.senses {
            if let Some(verb) = sense.def.strip_prefix("past participle of ").filter(|it| is_single_word(it))
            {
                participles.push((verb.to_owned(), word.clone()));
            }
            if sense.pos == "eigennaam" && !SMALL_PLACES.iter().any(|start| sense.def.starts_with(start)) {
                self.names.insert(capitalise(word));
                if sense.def.contains("male given name") {
                    self.given_names.insert(capitalise(word));
                }
            }
        }
        if !article.senses_as("werkwoord").is_empty() {
            self.read_verb(article);
        }
        // Wiktionary's headwords have lost their capitals, so OpenTaal must confirm them.
        if !self.spellings.contains(word) {
            return;
        }
        if !article.senses_as("zelfstandig naamwoord").is_empty() {
            self.read_noun(article);
        }
        if !article.senses_as("bijvoeglijk naamwoord").is_empty() {
            let forms = self.adjectives.entry(word.clone()).or_default();
            let inflected = article.forms_labelled("feminine, indefinite, masculine").next();
            match inflected {
                Some(same) if same == word => forms.push((Slot::PositiveE, String::new())),
                _ => inflected.into_iter().for_each(|form| add_form(forms, Slot::PositiveE, form)),
            }
        }
    }

    fn read_noun(&mut self, article: &Article) {
        let senses = article.senses_as("zelfstandig naamwoord");
        let is_neutral = |sense: &Sense| !sense.has("informal") && !sense.has("colloquial");
        let has = |label: &str| senses.iter().any(|sense| sense.has(label) && is_neutral(sense));
        let letters = article.gender.as_deref().unwrap_or_default();
        let noun = self.nouns.entry(article.word.clone()).or_default();
        noun.offer_gender(
            has("masculine") || has("feminine") || has("common-gender") || letters.contains(['m', 'v']),
            has("neuter") || letters.contains('n'),
        );
        let has_plural = noun.forms.iter().any(|(slot, _)| *slot == Slot::Plural);
        for plural in article.forms_labelled("plural") {
            if !has_plural || self.spellings.contains(plural) {
                add_form(&mut noun.forms, Slot::Plural, plural);
            }
        }
        for diminutive in article.forms_labelled("diminutive, neuter").filter(|it| it.ends_with("je")) {
            add_form(&mut noun.forms, Slot::Diminutive, diminutive);
        }
    }

    fn read_verb(&mut self, article: &Article) {
        let word = &article.word;
        let Some(kind) = article.forms_labelled("table-tags").next() else { return };
        if !word.ends_with('n') || article.forms_labelled("infinitive").next() != Some(word) {
            return;
        }
        let apart = article.forms_labelled("first-person, main-clause, present").next();
        let verb = match apart.and_then(|words| words.split_once(' ')) {
            Some((_, particle)) => {
                let Some(simple) = word.strip_prefix(particle).filter(|it| is_single_word(it)) else {
                    return;
                };
                self.separable.insert(word.clone(), format!("{particle}_{simple}"));
                format!("{particle}_{simple}")
            }
            // The list cuts tables short, so this one may have lost the form that shows its particle.
            None if kind.contains("separable") => return,
            None => word.clone(),
        };
        let forms = self.verbs.entry(verb).or_default();
        if let Some(stem) = article.forms_labelled("first-person, present, singular").next() {
            add_form(forms, Slot::Stem, stem);
        }
        if !kind.contains("strong") && !kind.contains("irregular") {
            for past in article.forms_labelled("first-person, past, singular").filter(|it| it.ends_with('e'))
            {
                add_form(forms, Slot::PastSingular, past);
                add_form(forms, Slot::PastPlural, &format!("{past}n"));
            }
        }
    }

    /// The standard spelling of a loan word that no list has as it stands.
    pub fn loan_spelling(&self, word: &str) -> Option<String> {
        loan_spellings(word)
            .into_iter()
            .find(|it| self.spellings.contains(it) && !self.spellings.contains(word))
    }

    /// Whether a noun is a listed word before another noun, whose gender and plurals it has.
    pub fn is_regular_compound(&self, word: &str, noun: &ListedNoun) -> bool {
        word.char_indices().skip(2).map(|(at, _)| word.split_at(at)).any(|(modifier, head)| {
            let Some(known) = self.nouns.get(head).filter(|_| head.len() > 2) else { return false };
            let mut stems = ["", "s", "e", "en"].into_iter().filter_map(|link| modifier.strip_suffix(link));
            let follows =
                |form: &str| known.forms.iter().any(|(_, own)| form.strip_prefix(modifier) == Some(own));
            (modifier.ends_with('-') || stems.any(|stem| stem.len() > 2 && self.spellings.contains(stem)))
                && (noun.gender().is_none() || noun.gender() == known.gender())
                && noun.forms.iter().all(|(slot, form)| *slot != Slot::Plural || follows(form))
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn read(articles: &[&str]) -> WordLists {
        let mut lists = WordLists::default();
        lists.spellings.extend(["glorp", "tuin"].map(String::from));
        for article in articles {
            lists.read_article(&serde_json::from_str(article).unwrap(), &mut Vec::new());
        }
        lists
    }

    #[test]
    fn a_separable_verb_is_keyed_with_its_particle() {
        let lists =
            read(&[r#"{"word": "afsnurpen", "senses": [{"pos": "werkwoord", "tags": [], "def": "to"}],
            "forms": ["separable weak (table-tags)", "afsnurpen (infinitive)",
            "snurp af (first-person, main-clause, present)", "afsnurpte (first-person, past, singular)"]}"#]);
        assert!(lists.verbs["af_snurpen"].contains(&(Slot::PastPlural, "afsnurpten".into())));
    }

    #[test]
    fn obsolete_senses_give_no_gender_and_compounds_follow_their_head() {
        let lists = read(&[r#"{"word": "glorp", "forms": ["glorpen (plural)"], "senses": [
            {"pos": "zelfstandig naamwoord", "tags": ["neuter"], "def": "a thing"},
            {"pos": "zelfstandig naamwoord", "tags": ["masculine", "obsolete"], "def": "a man"}]}"#]);
        assert_eq!(lists.nouns["glorp"].gender(), Some(Gender::Neuter));
        let with =
            |plural: &str| ListedNoun { forms: vec![(Slot::Plural, plural.into())], ..Default::default() };
        assert!(lists.is_regular_compound("tuinglorp", &with("tuinglorpen")));
        assert!(!lists.is_regular_compound("tuinglorp", &with("tuinglorps")));
    }
}
