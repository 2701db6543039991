//! The text format of `lexicon/` and of users' files. `docs/lexicon.md` describes it.

use std::collections::BTreeMap;

use unicode_normalization::UnicodeNormalization;

use super::inflect::{Class, Gender, Paradigm, Slot};
use super::patterns::{Element, Shape};
use crate::dutch::valency::{Statement, read_heading};
use crate::{Error, Result};

/// The first line of a lexicon file.
pub(crate) const HEADER: &str = "ontleed lexicon 1";

const TAG_CLASSES: [&str; 12] =
    ["N", "WW", "ADJ", "BW", "VZ", "VG", "LID", "VNW", "TW", "TSW", "SPEC", "LET"];
const UNIT_CLASSES: [&str; 9] = ["prep", "adj", "adv", "det", "aanhet", "comp", "coord", "fixed", "name"];
const FRAME_ELEMENTS: [&str; 17] = [
    "sup",
    "se",
    "obj2",
    "obj1",
    "pobj1",
    "me",
    "pc",
    "ld",
    "predc",
    "svp",
    "hdf",
    "vc:inf",
    "vc:ti",
    "vc:ahi",
    "vc:perfect",
    "vc:passive",
    "vc:clause",
];

/// What the entries of a section are.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Kind {
    Inflecting(Class),
    /// Forms that have each of these tags, and no other forms.
    Tagged(Vec<String>),
    Unit(String),
    Set(String),
    Particles,
    /// Statements about the valency of words of this class.
    Valency(&'static str),
}

#[derive(Clone, Debug)]
pub(crate) struct Entry {
    pub kind: Kind,
    /// The dictionary form as it is spelled, but with the `_` of a particle verb.
    pub word: String,
    pub lemma: String,
    pub given: Paradigm,
    pub frames: FrameList,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct FrameList {
    pub frames: Vec<String>,
    /// Whether the treebank may not add to them.
    pub complete: bool,
}

#[derive(Clone, Debug)]
pub(crate) struct UnitEntry {
    pub elements: Vec<Element>,
    pub frames: Vec<String>,
}

/// The contents of one or more lexicon files.
#[derive(Default)]
pub(crate) struct Source {
    pub entries: Vec<Entry>,
    pub units: Vec<UnitEntry>,
    pub particles: Vec<String>,
    pub valency: Vec<Statement>,
    sets: BTreeMap<String, Vec<String>>,
}

type Fault<T> = std::result::Result<T, String>;

impl Source {
    pub fn read(&mut self, file: &str, text: &str) -> Result<()> {
        let text: String = text.trim_start_matches('\u{feff}').replace("\r\n", "\n").nfc().collect();
        let lines = text.split(['\n', '\r']).map(without_comment).zip(1..);
        let mut lines = lines.filter(|(line, _)| !line.is_empty());
        let (header, number) = lines.next().unwrap_or(("", 1));
        let header = header.split_whitespace().collect::<Vec<_>>().join(" ");
        if !header.eq_ignore_ascii_case(HEADER) {
            let message = match header.strip_prefix("ontleed lexicon ") {
                Some(version) => {
                    format!("lexicon format {version}, and this ontleed reads 1; upgrade ontleed")
                }
                None => format!("a lexicon file starts with the line `{HEADER}`"),
            };
            return Err(Error::syntax(file, number, message));
        }
        let mut section = None;
        lines.try_for_each(|(line, number)| {
            self.read_line(line, &mut section).map_err(|message| Error::syntax(file, number, message))
        })
    }

    fn read_line(&mut self, line: &str, section: &mut Option<(Kind, FrameList)>) -> Fault<()> {
        if let Some((Kind::Valency(class), _)) = section.as_ref().filter(|_| !line.starts_with('[')) {
            self.valency.extend(Statement::read(class, line)?);
            return Ok(());
        }
        let (body, frames) = match line.split_once('|') {
            Some((body, frames)) => (body.trim(), Some(frame_list(frames)?)),
            None => (line, None),
        };
        if let Some(heading) = body.strip_prefix('[') {
            let heading = heading.strip_suffix(']').ok_or("a heading ends with `]`")?;
            *section = Some((kind(heading)?, frames.unwrap_or_default()));
            return Ok(());
        }
        let (kind, shared) = section.as_ref().ok_or("an entry needs a heading above it, such as `[verb]`")?;
        let frames = frames.as_ref().unwrap_or(shared);
        let mut words = Vec::new();
        for word in body.split_whitespace() {
            let ends_entry = word.ends_with(',');
            words.extend(Some(word.strip_suffix(',').unwrap_or(word)).filter(|word| !word.is_empty()));
            if ends_entry {
                self.add(kind, &std::mem::take(&mut words), frames)?;
            }
        }
        self.add(kind, &words, frames)
    }

    fn add(&mut self, kind: &Kind, words: &[&str], frames: &FrameList) -> Fault<()> {
        let Some((&first, others)) = words.split_first() else { return Ok(()) };
        let (word, lemma) = first.split_once('=').unwrap_or((first, first));
        if word.is_empty() || lemma.is_empty() || word.starts_with('_') || word.ends_with('_') {
            return Err(format!("`{first}` lacks a word beside its `=` or `_`"));
        }
        let mut entry = Entry {
            kind: kind.clone(),
            word: word.to_owned(),
            lemma: lemma.to_owned(),
            given: Vec::new(),
            frames: frames.clone(),
        };
        match kind {
            Kind::Unit(class) => return self.add_unit(class, words, frames),
            Kind::Inflecting(class) => {
                entry.given = given_forms(*class, others)?;
                if *class != Class::Verb {
                    entry.word = word.replace('_', "");
                }
            }
            // The lemma of an abbreviation may have several words.
            Kind::Tagged(_) if first.contains('=') => entry.lemma = [&[lemma], others].concat().join(" "),
            Kind::Tagged(tags) if !others.is_empty() && tags[0].starts_with("N(eigen") => {
                return self.add_unit("mwu:name", words, frames);
            }
            _ if !others.is_empty() => {
                return Err(format!("`{}` is several words; put commas between entries", words.join(" ")));
            }
            Kind::Tagged(_) | Kind::Valency(_) => {}
            Kind::Set(name) => self.sets.entry(name.clone()).or_default().push(word.to_owned()),
            Kind::Particles => self.particles.push(word.to_owned()),
        }
        if matches!(kind, Kind::Inflecting(_) | Kind::Tagged(_)) {
            self.entries.push(entry);
        }
        Ok(())
    }

    fn add_unit(&mut self, class: &str, words: &[&str], frames: &FrameList) -> Fault<()> {
        let elements = words.iter().map(|word| self.element(word)).collect::<Fault<Vec<Element>>>()?;
        if words.len() < 2 && !elements[0].repeats {
            return Err(format!("`{}` is one word, and a unit has several", words[0]));
        }
        let full = |frame: &String| format!("{class} {frame}").trim_end().to_owned();
        let mut frames: Vec<String> = frames.frames.iter().map(full).collect();
        if frames.is_empty() {
            frames.push(if class == "mwu:prep" { "mwu:prep obj1" } else { class }.to_owned());
        }
        self.units.push(UnitEntry { elements, frames });
        Ok(())
    }

    fn element(&self, text: &str) -> Fault<Element> {
        let (text, tag) = match text.rsplit_once(':') {
            Some((text, tag)) if tag.ends_with(')') => (text, Some(checked_tag(tag)?)),
            _ => (text, None),
        };
        let Some((name, count)) = text.strip_prefix('<').and_then(|rest| rest.split_once('>')) else {
            return Ok(Element { shape: Shape::Word(text.to_owned()), tag, optional: false, repeats: false });
        };
        let set = self.sets.get(name).map(|words| Shape::OneOf(words.clone()));
        let shape = set.or(Shape::named(name)).ok_or(format!("no `[set {name}]` comes before `<{name}>`"))?;
        if !["", "?", "+", "*"].contains(&count) {
            return Err(format!("only `?`, `+` or `*` can follow `<{name}>`"));
        }
        Ok(Element {
            shape,
            tag,
            optional: ["?", "*"].contains(&count),
            repeats: ["+", "*"].contains(&count),
        })
    }
}

fn without_comment(line: &str) -> &str {
    let starts_comment = |&(at, _): &(usize, &str)| at == 0 || line[..at].ends_with(char::is_whitespace);
    line[..line.match_indices('#').find(starts_comment).map_or(line.len(), |(at, _)| at)].trim()
}

fn kind(heading: &str) -> Fault<Kind> {
    let name = |genus: &str| Kind::Tagged(vec![format!("N(eigen,ev,basis,{genus},stan)")]);
    let words: Vec<&str> = heading.split_whitespace().collect();
    if let Some(class) = read_heading(&words) {
        return Ok(Kind::Valency(class));
    }
    Ok(match words[..] {
        ["verb"] => Kind::Inflecting(Class::Verb),
        ["adjective"] => Kind::Inflecting(Class::Adjective),
        ["noun", "de"] => Kind::Inflecting(Class::Noun(Gender::Common)),
        ["noun", "het"] => Kind::Inflecting(Class::Noun(Gender::Neuter)),
        ["noun"] => Kind::Inflecting(Class::Noun(Gender::Both)),
        ["name", "de"] => name("zijd"),
        ["name", "het"] => name("onz"),
        ["name"] => name("genus"),
        ["adverb"] => Kind::Tagged(vec!["BW()".to_owned()]),
        ["particles"] => Kind::Particles,
        ["set", name] => Kind::Set(name.to_owned()),
        ["unit", class] if UNIT_CLASSES.contains(&class) => Kind::Unit(format!("mwu:{class}")),
        ["unit", ..] => return Err(format!("the class of a unit is one of {}", UNIT_CLASSES.join(", "))),
        [first, ..] if first.contains('(') => {
            Kind::Tagged(words.into_iter().map(checked_tag).collect::<Fault<_>>()?)
        }
        _ => {
            let known =
                "verb, noun de, noun het, noun, adjective, adverb, name, unit CLASS, valency or a CGN tag";
            return Err(format!("unknown heading `[{heading}]`; use {known}"));
        }
    })
}

fn checked_tag(tag: &str) -> Fault<String> {
    match tag.split_once('(') {
        Some((class, features)) if TAG_CLASSES.contains(&class) && features.ends_with(')') => {
            Ok(tag.to_owned())
        }
        _ => Err(format!("`{tag}` is not a CGN tag, such as VZ(init); write it without spaces")),
    }
}

fn frame_list(text: &str) -> Fault<FrameList> {
    let listed = text.trim().strip_prefix("only ");
    let frame = |frame: &str| {
        let mut elements: Vec<&str> = frame.split_whitespace().collect();
        if elements == ["-"] {
            return Ok(String::new());
        }
        match elements.iter().find(|element| !FRAME_ELEMENTS.contains(element)) {
            Some(unknown) => {
                Err(format!("`{unknown}` is no complement; use {}, or -", FRAME_ELEMENTS.join(" ")))
            }
            None if elements.is_empty() => Err("an empty frame is written `-`".to_owned()),
            None => Ok(in_frame_order(&mut elements)),
        }
    };
    Ok(FrameList {
        frames: listed.unwrap_or(text).split(';').map(frame).collect::<Fault<_>>()?,
        complete: listed.is_some(),
    })
}

/// The frame that has these complements.
pub(crate) fn in_frame_order(elements: &mut [&str]) -> String {
    elements.sort_by_key(|element| FRAME_ELEMENTS.iter().position(|known| known == element));
    elements.join(" ")
}

/// The cells that the forms after a dictionary form fill, in their order.
pub(crate) fn listed_slots(class: Class) -> &'static [Slot] {
    match class {
        Class::Verb => &[Slot::PastSingular, Slot::PastPlural, Slot::Participle, Slot::Stem, Slot::PresentT],
        Class::Noun(_) => &[Slot::Plural, Slot::Diminutive],
        Class::Adjective => &[Slot::PositiveE, Slot::Comparative, Slot::Superlative],
    }
}

fn given_forms(class: Class, cells: &[&str]) -> Fault<Paradigm> {
    let slots = listed_slots(class);
    if cells.len() > slots.len() || (class == Class::Verb && [1, 2].contains(&cells.len())) {
        let expected = match class {
            Class::Verb => {
                "a verb takes none, or past singular, past plural and participle, then perhaps two present forms"
            }
            Class::Noun(_) => "a noun takes a plural and a diminutive at most",
            Class::Adjective => {
                "an adjective takes the form with -e, a comparative and a superlative at most"
            }
        };
        return Err(format!("forms `{}`: {expected}; put commas between entries", cells.join(" ")));
    }
    let forms =
        slots.iter().zip(cells).flat_map(|(&slot, cell)| cell.split('/').map(move |form| (slot, form)));
    Ok(forms.map(|(slot, form)| (slot, if form == "-" { "" } else { form }.to_owned())).collect())
}
