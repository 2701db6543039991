//! The compiled table from word forms to their readings.

use std::borrow::Cow;
use std::collections::BTreeMap;
use std::fmt;

use hashbrown::HashMap;
use serde::{Deserialize, Serialize};

use super::packed::{Index, Numbers, Strings};
use crate::{Error, Result};

/// Where a reading or a unit comes from, from the most to the least trustworthy.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub(crate) enum Origin {
    /// A file given with `--lexicon`.
    User,
    /// The files in `lexicon/`.
    Written,
    /// Seen in the treebank.
    Induced,
    /// Another form of a lemma of the treebank.
    Inflected,
    /// A paradigm that was found in raw text.
    Acquired,
    /// A known word behind a modifier or a particle.
    Compound,
    /// A known word with other capitals or diacritics.
    Respelled,
    /// A name, judged by its capital.
    Name,
    /// A number, or a pattern with one.
    Number,
    /// Judged by its shape alone.
    Guessed,
}

impl Origin {
    /// The name that models know it by.
    pub fn name(self) -> &'static str {
        match self {
            Self::User => "user",
            Self::Written | Self::Induced => "normal",
            Self::Inflected => "inflected",
            Self::Acquired => "acquired",
            Self::Compound => "compound",
            Self::Respelled => "variant",
            Self::Name => "name",
            Self::Number => "number_expression",
            Self::Guessed => "guessed",
        }
    }
}

/// One thing that a word can be.
#[derive(Clone, Debug)]
pub(crate) struct Reading<'a> {
    pub tag: &'a str,
    pub lemma: Cow<'a, str>,
    pub frames: Frames<'a>,
    pub origin: Origin,
}

/// The frames of a lemma, most frequent first.
#[derive(Clone, Copy)]
pub(crate) struct Frames<'a> {
    packed: &'a [u32],
    names: &'a Strings,
}

impl<'a> Frames<'a> {
    /// Each frame with its count in the treebank, which is 0 if it is only written or presumed.
    pub fn iter(self) -> impl Iterator<Item = (&'a str, u32)> {
        let unpack =
            move |packed: &u32| (self.names.get((packed >> COUNT_BITS) as usize), packed & MAX_COUNT);
        self.packed.iter().map(unpack)
    }
}

impl fmt::Debug for Frames<'_> {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.debug_map().entries(self.iter()).finish()
    }
}

const COUNT_BITS: u32 = 18;
const MAX_COUNT: u32 = (1 << COUNT_BITS) - 1;
const LEXEME_BITS: u32 = 19;
const TAG_BITS: u32 = 9;
const DOUBTFUL: u32 = 1 << 30;
const LAST_OF_FORM: u32 = 1 << 31;
const STORED_ORIGINS: [Origin; 4] = [Origin::Written, Origin::Induced, Origin::Inflected, Origin::Acquired];

#[derive(Default, Serialize, Deserialize)]
pub(crate) struct Table {
    /// Gives the position of a form's first record.
    forms: Index,
    /// From the lowest bit up: lexeme, tag, origin (two bits), [`DOUBTFUL`], [`LAST_OF_FORM`].
    records: Numbers,
    tags: Strings,
    lemmas: Strings,
    /// For each lexeme, the position in `frame_lists` of its number of frames, which the frames follow.
    frames_at: Numbers,
    frame_lists: Numbers,
    frame_names: Strings,
    #[serde(skip)]
    is_users: bool,
}

/// A reading in a [`Table`].
#[derive(Clone, Copy)]
pub(crate) struct Record<'a> {
    table: &'a Table,
    packed: u32,
}

impl Table {
    pub fn owned_by_user(self) -> Self {
        Self { is_users: true, ..self }
    }

    /// The frames of a form's first record, or none.
    pub fn presumed_frames(&self, form: &str) -> Frames<'_> {
        self.records(form).next().map_or(Frames { packed: &[], names: &self.frame_names }, Record::frames)
    }

    /// The records of a form, most frequent first.
    pub fn records<'a>(&'a self, form: &str) -> impl Iterator<Item = Record<'a>> + Clone + use<'a> {
        self.records_from(self.forms.get(form))
    }

    /// Shows each record with its form.
    pub fn for_each_record<'a>(&'a self, mut visit: impl FnMut(&str, Record<'a>)) {
        self.forms.for_each(|form, at| self.records_from(Some(at)).for_each(|record| visit(form, record)));
    }

    fn records_from(&self, first: Option<u64>) -> impl Iterator<Item = Record<'_>> + Clone {
        let rest = first.map_or(&[][..], |at| self.records.slice(at as usize, self.records.0.len()));
        let length = rest.iter().position(|packed| packed & LAST_OF_FORM != 0).map_or(0, |last| last + 1);
        rest[..length].iter().map(move |&packed| Record { table: self, packed })
    }
}

impl<'a> Record<'a> {
    fn lexeme(self) -> usize {
        (self.packed & ((1 << LEXEME_BITS) - 1)) as usize
    }

    pub fn tag(self) -> &'a str {
        self.table.tags.get((self.packed >> LEXEME_BITS & ((1 << TAG_BITS) - 1)) as usize)
    }

    pub fn lemma(self) -> &'a str {
        self.table.lemmas.get(self.lexeme())
    }

    pub fn origin(self) -> Origin {
        let stored = STORED_ORIGINS[(self.packed >> (LEXEME_BITS + TAG_BITS) & 3) as usize];
        if self.table.is_users { Origin::User } else { stored }
    }

    /// Whether this is a reading. The others only say which lemma the treebank has for a doubtful tag.
    pub fn is_trusted(self) -> bool {
        self.packed & DOUBTFUL == 0
    }

    pub fn frames(self) -> Frames<'a> {
        let table = self.table;
        let at = table.frames_at.0.get(self.lexeme()).map_or(0, |&at| at as usize);
        let length = table.frame_lists.0.get(at).map_or(0, |&length| length as usize);
        Frames { packed: table.frame_lists.slice(at + 1, at + 1 + length), names: &table.frame_names }
    }

    pub fn reading(self, origin: Origin) -> Reading<'a> {
        Reading { tag: self.tag(), lemma: Cow::Borrowed(self.lemma()), frames: self.frames(), origin }
    }
}

/// What shares its frames: a lemma with its open class, or with its whole tag if the class is closed.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Lexeme {
    pub lemma: String,
    pub class: String,
}

impl Lexeme {
    pub fn new(lemma: &str, tag: &str) -> Self {
        let open = ["WW(", "ADJ(", "N(soort", "N(eigen"].into_iter().find(|class| tag.starts_with(class));
        Self { lemma: lemma.to_owned(), class: open.unwrap_or(tag).to_owned() }
    }
}

/// A reading on its way into a [`Table`].
#[derive(Clone, Debug)]
pub(crate) struct Draft {
    pub tag: String,
    pub lemma: String,
    pub origin: Origin,
    pub count: u32,
    pub trusted: bool,
}

#[derive(Clone, Default)]
pub(crate) struct TableBuilder {
    pub forms: BTreeMap<String, Vec<Draft>>,
    pub frames: HashMap<Lexeme, BTreeMap<String, u32>>,
}

impl TableBuilder {
    /// Adds a trusted reading that has no count.
    pub fn add(&mut self, form: &str, tag: &str, lemma: &str, origin: Origin) {
        self.merge(form, Draft { tag: tag.into(), lemma: lemma.into(), origin, count: 0, trusted: true });
    }

    pub fn merge(&mut self, form: &str, new: Draft) {
        let drafts = self.forms.entry(form.to_owned()).or_default();
        match drafts.iter_mut().find(|old| old.tag == new.tag && old.lemma == new.lemma) {
            Some(old) => {
                old.count += new.count;
                old.trusted |= new.trusted;
                old.origin = old.origin.min(new.origin);
            }
            None => drafts.push(new),
        }
    }

    pub fn add_frame(&mut self, lexeme: Lexeme, frame: &str, count: u32) {
        *self.frames.entry(lexeme).or_default().entry(frame.to_owned()).or_default() += count;
    }

    /// The table; `name` is for the error when there is more than its numbers can hold.
    pub fn finish(&self, name: &str) -> Result<Table> {
        let mut table = Table::default();
        let (mut tags, mut lexemes, mut frame_ids) = (HashMap::new(), HashMap::new(), HashMap::new());
        let mut lists: HashMap<Vec<u32>, u32> = HashMap::new();
        let mut positions = Vec::with_capacity(self.forms.len());
        let no_complements = BTreeMap::from([(String::new(), 0)]);
        for (form, drafts) in self.forms.iter().filter(|(_, drafts)| !drafts.is_empty()) {
            positions.push((form, table.records.0.len() as u64));
            let mut drafts: Vec<&Draft> = drafts.iter().collect();
            drafts.sort_by_key(|draft| (std::cmp::Reverse(draft.count), draft.origin));
            for (rank, draft) in drafts.iter().enumerate() {
                let tag = *tags.entry(&draft.tag).or_insert_with(|| table.tags.push(&draft.tag)) as u32;
                let lexeme = Lexeme::new(&draft.lemma, &draft.tag);
                let lexeme = *lexemes.entry(lexeme).or_insert_with_key(|lexeme| {
                    let mut frames: Vec<_> =
                        self.frames.get(lexeme).unwrap_or(&no_complements).iter().collect();
                    frames.sort_by_key(|&(_, &count)| std::cmp::Reverse(count));
                    let pack = |(frame, count): (&String, &u32)| {
                        let id = *frame_ids.entry_ref(frame).or_insert_with(|| table.frame_names.push(frame));
                        (id as u32) << COUNT_BITS | MAX_COUNT.min(*count)
                    };
                    let list = frames.into_iter().map(pack).collect();
                    table.frames_at.0.push(*lists.entry(list).or_insert_with_key(|list| {
                        let at = table.frame_lists.0.len() as u32;
                        table.frame_lists.0.push(list.len() as u32);
                        table.frame_lists.0.extend(list);
                        at
                    }));
                    table.lemmas.push(&lexeme.lemma) as u32
                });
                let origin =
                    STORED_ORIGINS.iter().position(|&origin| origin == draft.origin).unwrap_or(0) as u32;
                let doubt = if draft.trusted { 0 } else { DOUBTFUL };
                let last = if rank + 1 == drafts.len() { LAST_OF_FORM } else { 0 };
                table.records.0.push(lexeme | (tag | origin << TAG_BITS) << LEXEME_BITS | doubt | last);
            }
        }
        let frame_ids: HashMap<String, usize> = frame_ids;
        let sizes = [("lemmas", lexemes.len(), LEXEME_BITS), ("tags", tags.len(), TAG_BITS)];
        for (what, size, bits) in sizes.into_iter().chain([("frames", frame_ids.len(), 32 - COUNT_BITS)]) {
            if size > 1 << bits {
                return Err(Error::format(
                    name,
                    format!("more than {} different {what}; split it", 1 << bits),
                ));
            }
        }
        table.forms = Index::new(positions);
        Ok(table)
    }
}
