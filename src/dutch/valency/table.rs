//! The valencies of all lemmas: the stored model, and users' statements on top of it.

use std::collections::BTreeMap;
use std::path::Path;

use hashbrown::HashMap;
use serde::{Deserialize, Serialize};

use super::{Choices, Properties, Statement, Valency, class_of};
use crate::Result;
use crate::base::store::{ANY_GRAMMAR, Format, read_file};
use crate::dutch::lexicon::inflect::Class;
use crate::dutch::lexicon::packed::{Index, Numbers, Strings};
use crate::dutch::lexicon::source::{Kind, Source};

pub(crate) const VALENCY_FILE: &str = "valency.bin";

const FORMAT: Format = Format { kind: *b"VALE", version: 1, name: "valency model" };
/// Stands for an open choice among the stored lists.
const OPEN: &str = "*";

/// Many lemmas have the same valency, so each different one is stored once, under a number.
#[derive(Default, Serialize, Deserialize)]
pub(crate) struct Valencies {
    /// By [`lexeme`](super::lexeme).
    numbers: Index,
    /// The attested properties in the low half, and those that are ruled out in the high half.
    properties: Numbers,
    frames: Strings,
    prepositions: Strings,
    #[serde(skip)]
    stated: HashMap<String, Valency<'static>>,
}

impl Valencies {
    pub fn new(valencies: &BTreeMap<String, Valency>) -> Self {
        let (mut table, mut known, mut numbers) = (Self::default(), HashMap::new(), Vec::new());
        for (lexeme, valency) in valencies {
            let properties = u32::from(valency.attested.0) | u32::from(valency.ruled_out.0) << u16::BITS;
            let [frames, prepositions] =
                [&valency.frames, &valency.prepositions].map(|choices| choices.0.as_deref().unwrap_or(OPEN));
            let number = *known.entry((properties, frames, prepositions)).or_insert_with(|| {
                table.properties.0.push(properties);
                table.frames.push(frames);
                table.prepositions.push(prepositions)
            });
            numbers.push((lexeme, number as u64));
        }
        Self { numbers: Index::new(numbers), ..table }
    }

    /// The `valency.bin` of a folder of models if it has one, or else the embedded one.
    pub fn open(models: Option<&Path>) -> Result<Self> {
        match models.map(|folder| folder.join(VALENCY_FILE)).filter(|file| file.exists()) {
            Some(file) => Self::load(&file.display().to_string(), &read_file(&file)?),
            None => Self::load("the embedded valency.bin", include_bytes!("../../../models/valency.bin")),
        }
    }

    pub fn load(file: &str, bytes: &[u8]) -> Result<Self> {
        Ok(FORMAT.decode(file, bytes)?.0)
    }

    /// Users' statements are not part of it.
    pub fn to_bytes(&self) -> Vec<u8> {
        FORMAT.encode(ANY_GRAMMAR, self)
    }

    /// `None` for an unknown word. A known one may still be open in every respect.
    pub fn get(&self, lexeme: &str) -> Option<Valency<'_>> {
        fn choices(text: &str) -> Choices<'_> {
            Choices((text != OPEN).then_some(text.into()))
        }
        if let Some(stated) = self.stated.get(lexeme) {
            return Some(stated.clone());
        }
        let number = usize::try_from(self.numbers.get(lexeme)?).ok()?;
        let properties = *self.properties.0.get(number)?;
        Some(Valency {
            attested: Properties(properties as u16),
            ruled_out: Properties((properties >> u16::BITS) as u16),
            frames: choices(self.frames.get(number)),
            prepositions: choices(self.prepositions.get(number)),
        })
    }

    /// Adds what a user's file says. Frames that it gives are allowed with any preposition, unless it names some.
    pub fn add_user_source(&mut self, source: &Source) {
        for (class, entry) in
            source.entries.iter().filter_map(|entry| Some((class_of_kind(&entry.kind)?, entry)))
        {
            let listed = &entry.frames;
            let valency =
                self.state(&Statement::of_frames(class, &entry.lemma, &listed.frames, listed.complete));
            if listed.frames.iter().any(|frame| frame.split_whitespace().any(|element| element == "pc")) {
                valency.prepositions = Choices::default();
            }
        }
        source.valency.iter().for_each(|statement| _ = self.state(statement));
    }

    fn state(&mut self, statement: &Statement) -> &mut Valency<'static> {
        let mut valency = self.get(&statement.lexeme).unwrap_or_default().into_owned();
        statement.apply_to(&mut valency);
        self.stated.entry(statement.lexeme.clone()).insert(valency).into_mut()
    }
}

/// The class of the entries under a heading, if they have a valency.
pub(crate) fn class_of_kind(kind: &Kind) -> Option<&'static str> {
    match kind {
        Kind::Inflecting(Class::Verb) => Some("ww"),
        Kind::Inflecting(Class::Adjective) => Some("adj"),
        Kind::Inflecting(Class::Noun(_)) => Some("n"),
        Kind::Tagged(tags) => tags.iter().find_map(|tag| class_of(tag)),
        _ => None,
    }
}
