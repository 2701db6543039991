//! Making `lexicon.bin` from the written entries, the treebank, word lists and raw text.

mod capitals;
mod endings;
mod evidence;
mod induce;
mod listed;
mod lists;
mod phrases;
mod raw;
mod splitter;

use std::fs;
use std::path::{Path, PathBuf};
use std::str::FromStr;

use hashbrown::HashSet;
use xxhash_rust::xxh3::{Xxh3, xxh3_64};

use crate::base::input;
use crate::base::tree::Tree;
use crate::dutch::lexicon::Lexicon;
use crate::dutch::lexicon::inflect::{Class, Inflector, Slot};
use crate::dutch::lexicon::packed::Index;
use crate::dutch::lexicon::paradigms::Found;
use crate::dutch::lexicon::source::{Kind, Source};
use crate::dutch::lexicon::spelling::is_capitalised;
use crate::training::development::DevelopmentSentences;
use crate::{Error, Result};
use evidence::Evidence;
use induce::Induction;
use lists::WordLists;

/// Rarer words of raw text would double the file. Short ones are kept, as evidence for parts of compounds.
const MIN_STORED_FREQUENCY: u32 = 3;
const SHORT_WORD: usize = 8;
const SHORT_LISTED_WORD: usize = 7;

pub(crate) struct BuildOptions {
    /// The folder with `treebank/train`, `ud`, `alpino-output`, `lexical` and `raw`.
    pub data: PathBuf,
    /// The folder of written entries.
    pub written: PathBuf,
    /// Open-class lemmas to leave out, with their forms, whichever source has them.
    pub hidden_lemmas: Vec<String>,
    /// A part of the training trees to leave out.
    pub held_out: Option<Fold>,
    /// The keys of further training trees to leave out.
    pub left_out: HashSet<String>,
}

/// One of several parts of a treebank, written `0/10`. A tree's key decides its part.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Fold {
    number: u64,
    of: u64,
}

impl Fold {
    pub fn contains(self, tree: &Tree) -> bool {
        xxh3_64(tree.key.as_bytes()) % self.of == self.number
    }
}

impl FromStr for Fold {
    type Err = String;

    fn from_str(text: &str) -> std::result::Result<Self, String> {
        let numbers = text.split_once('/').and_then(|(number, of)| number.parse().ok().zip(of.parse().ok()));
        let fold = numbers.map(|(number, of)| Self { number, of }).filter(|fold| fold.number < fold.of);
        fold.ok_or_else(|| "write a fold as K/N with K from 0 to N-1, such as 0/10".to_owned())
    }
}

/// Builds a lexicon. The same files always give the same bytes.
pub(crate) fn build(options: &BuildOptions) -> Result<Lexicon> {
    let (mut source, written_fingerprint) = read_written(&options.written)?;
    let hidden: HashSet<&str> = options.hidden_lemmas.iter().map(String::as_str).collect();
    source
        .entries
        .retain(|entry| !matches!(entry.kind, Kind::Inflecting(_)) || !hidden.contains(&*entry.lemma));
    let is_left_out = |tree: &Tree| {
        options.left_out.contains(&tree.key) || options.held_out.is_some_and(|fold| fold.contains(tree))
    };
    let development = DevelopmentSentences::read(&options.data)?;
    let hidden_words: HashSet<String> = hidden.iter().map(|lemma| lemma.replace('_', "")).collect();
    let lists = WordLists::read(&options.data.join("lexical"), &source.particles, &hidden_words)?;
    let evidence = Evidence::read(&options.data, &is_left_out, &hidden, &development, &lists)?;
    let (mut counts, mut capitals) = raw::count(&options.data, &development)?;
    for word in lists.spellings.iter().filter(|word| !is_capitalised(word)) {
        counts.words.entry_ref(word).or_default().is_listed = true;
    }
    lists.names.iter().for_each(|name| capitals.add_name(name));
    let frequent = counts.words.iter().filter(|(word, contexts)| {
        contexts.total >= MIN_STORED_FREQUENCY
            || word.len() <= if contexts.total > 0 { SHORT_WORD } else { SHORT_LISTED_WORD }
    });
    let mut lexicon = Lexicon {
        written_fingerprint,
        inflector: inflector_of(&source),
        frequencies: Index::new(frequent.map(|(word, _)| (word, counts.magnitude(word).into()))),
        endings: endings::table(&evidence)?,
        particle_joins: evidence.particle_joins(),
        ..Lexicon::default()
    };

    let inflector = lexicon.inflector.clone();
    let induction = Induction::new(&source, &evidence, &lists, &counts, &inflector);
    let mut acquired = induction.acquire();
    acquired.retain(|found| !hidden_words.contains(&found.word.replace('_', "")));
    // The splitter learns from a lexicon that knows the acquired words, and then gives them their lemmas.
    lexicon.words = induction.with_acquired(&acquired, |found| found.word.clone()).finish("lexicon")?;
    lexicon.headwords = splitter::headwords(&lexicon, &lists);
    lexicon.splitter = splitter::train(&lexicon, &evidence);
    let has_gender = |word: &str| lists.nouns.get(word).is_some_and(|noun| noun.gender().is_some());
    for found in acquired.iter_mut().filter(|found| !has_gender(&found.word)) {
        lexicon.take_gender_of_head(found);
    }
    let lemma_of = |found: &Found| match lists.loan_spelling(&found.word) {
        Some(word) => lexicon.lemma_of(&Found { word, class: found.class, paradigm: Vec::new() }),
        None => lexicon.lemma_of(found),
    };
    let words = induction.with_acquired(&acquired, lemma_of);
    lexicon.words = words.finish("lexicon")?;
    lexicon.units = phrases::units(&source, &evidence, &lexicon);
    // The model must not trust the habits too much, so the trees add to them only after it is fitted.
    lexicon.capitals.habits = capitals.habits(&counts);
    lexicon.capitals.weights = capitals::fit(&lexicon, &evidence.trees);
    evidence.trees.iter().for_each(|tree| capitals.add_text(&tree.forms().collect::<Vec<_>>().join(" ")));
    lexicon.capitals.habits = capitals.habits(&counts);
    Ok(lexicon)
}

/// The written entries, and a hash of their files.
pub(crate) fn read_written(folder: &Path) -> Result<(Source, u64)> {
    let (mut source, mut hasher) = (Source::default(), Xxh3::new());
    for file in files_in(folder, ".txt")? {
        let text = input::read_to_string(&file)?;
        source.read(&file.display().to_string(), &text)?;
        // By line, so that a checkout with other line ends has the same hash.
        text.lines().for_each(|line| hasher.update(format!("{line}\n").as_bytes()));
    }
    Ok((source, hasher.digest()))
}

fn inflector_of(source: &Source) -> Inflector {
    let mut inflector = Inflector::default();
    inflector.add_particles(&source.particles);
    for entry in source.entries.iter().filter(|entry| !entry.given.is_empty()) {
        let citation = match entry.kind {
            Kind::Inflecting(Class::Noun(_)) => Slot::Singular,
            Kind::Inflecting(Class::Adjective) => Slot::Positive,
            _ => Slot::Infinitive,
        };
        inflector
            .irregular
            .entry((citation, entry.word.clone()))
            .or_default()
            .extend(entry.given.iter().cloned());
    }
    inflector
}

/// The files of a folder that have `marker` in their name, sorted. There must be one.
fn files_in(folder: &Path, marker: &str) -> Result<Vec<PathBuf>> {
    let fault = |source| Error::io(folder.display(), source);
    let entries = fs::read_dir(folder).map_err(fault)?.map(|entry| Ok(entry.map_err(fault)?.path()));
    let mut files = entries.collect::<Result<Vec<PathBuf>>>()?;
    let is_wanted = |name: &str| name.trim_end_matches(".gz").ends_with(marker);
    files.retain(|file| file.file_name().is_some_and(|name| is_wanted(&name.to_string_lossy())));
    files.sort();
    if files.is_empty() {
        return Err(Error::format(folder.display(), format!("no {marker} files here")));
    }
    Ok(files)
}
