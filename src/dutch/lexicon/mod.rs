//! What words can be: their tags, lemmas and frames.

pub(crate) mod capitals;
pub(crate) mod compound;
pub(crate) mod counts;
pub(crate) mod expand;
pub(crate) mod frames;
pub(crate) mod headwords;
pub(crate) mod inflect;
pub(crate) mod lemma;
pub(crate) mod lookup;
pub(crate) mod numbers;
pub(crate) mod overrides;
pub(crate) mod packed;
pub(crate) mod paradigms;
pub(crate) mod patterns;
pub(crate) mod plain;
pub(crate) mod source;
pub(crate) mod spelling;
pub(crate) mod table;
#[cfg(test)]
mod tests;
pub(crate) mod units;
pub(crate) mod variants;

use std::path::{Path, PathBuf};

pub(crate) use counts::Counts;
pub(crate) use frames::{UNIT_PART, frames_of};
pub(crate) use inflect::{Class, Gender, Paradigm, Slot};
pub(crate) use overrides::{Override, overrides_in};
use serde::{Deserialize, Serialize};
pub(crate) use table::{Origin, Reading};

use crate::Result;
use crate::base::store::{ANY_GRAMMAR, Format};
use crate::dutch::valency::Valencies;

pub(crate) const LEXICON_FILE: &str = "lexicon.bin";

/// Each version adds a part at the end: 2 the model of capitals, and 3 the headwords.
const FORMAT: Format = Format { kind: *b"LEXI", version: 3, name: "lexicon" };

/// Longer tokens are not taken apart, which bounds the work on any input.
pub(crate) const MAX_WORD_BYTES: usize = 80;

/// The written and the induced entries, with all that it takes to analyse the words that they lack.
#[derive(Default, Serialize, Deserialize)]
pub(crate) struct Lexicon {
    /// A hash of the files in `lexicon/` that this was built from.
    pub written_fingerprint: u64,
    pub words: table::Table,
    pub units: units::Units,
    pub inflector: inflect::Inflector,
    /// For lower-case words of raw text, the [`counts::magnitude`] of their frequency.
    pub frequencies: packed::Index,
    /// The tags of rare words, by their last letters.
    pub endings: table::Table,
    pub splitter: compound::Splitter,
    /// 1 if a separated particle joins its verb's lemma, else 0; keyed by `particle verb` and `particle`.
    pub particle_joins: packed::Index,
    /// Empty if the file is of version 1.
    #[serde(skip)]
    pub capitals: capitals::Capitals,
    /// Empty if the file is of version 1 or 2.
    #[serde(skip)]
    pub headwords: headwords::Headwords,
    /// Users' files, the last one first.
    #[serde(skip)]
    pub additions: Vec<(table::Table, units::Units)>,
    /// A model of its own, with what users' files say.
    #[serde(skip)]
    pub valencies: Valencies,
}

/// Whether a tag is not that of a name, a symbol or a foreign word.
pub(crate) fn is_ordinary(tag: &str) -> bool {
    !tag.starts_with("SPEC") && !tag.starts_with("N(eigen")
}

impl Lexicon {
    /// The lexicon that is compiled into the program.
    pub fn embedded() -> Result<Self> {
        Self::load("the embedded lexicon.bin", include_bytes!("../../../models/lexicon.bin"))
    }

    pub fn load(file: &str, bytes: &[u8]) -> Result<Self> {
        let opened = FORMAT.open(file, bytes)?;
        let malformed = |_| FORMAT.malformed(file);
        let (mut lexicon, rest): (Self, _) = postcard::take_from_bytes(opened.payload).map_err(malformed)?;
        match opened.version {
            ..=1 => {}
            2 => lexicon.capitals = postcard::from_bytes(rest).map_err(malformed)?,
            _ => (lexicon.capitals, lexicon.headwords) = postcard::from_bytes(rest).map_err(malformed)?,
        }
        Ok(lexicon)
    }

    /// The `lexicon.bin` of a folder of models if it has one, or else the embedded one, with users' files.
    pub fn open(models: Option<&Path>, user_files: &[PathBuf]) -> Result<Self> {
        let mut lexicon = match models.map(|folder| folder.join(LEXICON_FILE)).filter(|file| file.exists()) {
            Some(file) => Self::load(&file.display().to_string(), &crate::base::store::read_file(&file)?)?,
            None => Self::embedded()?,
        };
        lexicon.valencies = Valencies::open(models)?;
        user_files.iter().try_for_each(|file| lexicon.add_user_file(file))?;
        Ok(lexicon)
    }

    /// The contents of `lexicon.bin`. Users' entries are not part of it.
    pub fn to_bytes(&self) -> Vec<u8> {
        FORMAT.encode(ANY_GRAMMAR, &(self, &self.capitals, &self.headwords))
    }

    /// Adds the entries of a text file. Their readings come before all others.
    pub fn add_user_file(&mut self, path: &Path) -> Result<()> {
        self.add_user_text(&path.display().to_string(), &crate::base::input::read_to_string(path)?)
    }

    pub fn has_user_entries(&self) -> bool {
        !self.additions.is_empty()
    }

    /// The paradigm of a dictionary form, by the rules, the irregular words and word frequencies.
    pub fn inflect(&self, word: &str, class: Class) -> Paradigm {
        self.inflector.inflect(word, class, &[], &|_, form| self.frequency(form))
    }

    pub fn frequency(&self, word: &str) -> u32 {
        self.frequencies.get(word).unwrap_or(0) as u32
    }

    /// Whether this spelling is listed as something else than a name, a symbol or a foreign word.
    pub fn is_ordinary_word(&self, form: &str) -> bool {
        self.trusted_records(form).any(|record| record.origin() == Origin::User || is_ordinary(record.tag()))
    }

    /// All records of exactly this spelling, doubtful ones included; users' come first.
    pub fn records<'a>(&'a self, form: &str) -> impl Iterator<Item = table::Record<'a>> + Clone + use<'a> {
        let added: Vec<_> = self.additions.iter().flat_map(|(words, _)| words.records(form)).collect();
        added.into_iter().chain(self.words.records(form))
    }

    pub fn trusted_records<'a>(
        &'a self,
        form: &str,
    ) -> impl Iterator<Item = table::Record<'a>> + Clone + use<'a> {
        self.records(form).filter(|record| record.is_trusted())
    }
}
