//! Writing proposals as a lexicon file.

use super::names::Name;
use super::sightings::Uses;
use super::valency::{frames, statements};
use crate::dutch::lexicon::paradigms::Found;
use crate::dutch::lexicon::source::{HEADER, listed_slots};
use crate::dutch::lexicon::{Class, Gender, Lexicon, Slot};
use crate::dutch::valency::lexeme;

/// Where the comments start.
const ENTRY_WIDTH: usize = 60;

pub(super) struct Proposal {
    pub found: Found,
    pub lemma: String,
    pub occurrences: u32,
    pub uses: Uses,
}

struct Text<'a> {
    lines: Vec<String>,
    heading: String,
    sentences: &'a [String],
}

impl Text<'_> {
    fn add(&mut self, heading: &str, line: String) {
        if self.heading != heading {
            self.lines.push(format!("\n[{heading}]"));
            heading.clone_into(&mut self.heading);
        }
        self.lines.push(line);
    }

    fn add_with_example(&mut self, heading: &str, entry: &str, count: u32, example: Option<usize>) {
        let example = example.map_or(String::new(), |number| format!(": {}", self.sentences[number]));
        self.add(heading, format!("{entry:<ENTRY_WIDTH$} # {count}{example}"));
    }
}

/// The words and names must be sorted by their classes. Their examples are among `sentences`.
pub(super) fn lexicon_file(
    lexicon: &Lexicon,
    words: &[Proposal],
    names: &[Name],
    sentences: &[String],
) -> String {
    let remark = "# Proposed from a corpus. Each comment has the word's count and an example.";
    let mut text =
        Text { lines: vec![HEADER.to_owned(), remark.to_owned()], heading: String::new(), sentences };
    for word in words {
        let heading = match word.found.class {
            Class::Verb => "verb".to_owned(),
            Class::Noun(gender) => with_article("noun", gender),
            Class::Adjective => "adjective".to_owned(),
        };
        text.add_with_example(&heading, &entry(lexicon, word), word.occurrences, word.uses.example);
    }
    for name in names {
        text.add_with_example(&with_article("name", name.gender), &name.text, name.count, Some(name.example));
    }
    for Proposal { found, lemma, uses, .. } in words {
        let (heading, class) = match found.class {
            Class::Verb => ("valency", "ww"),
            Class::Noun(_) => ("valency noun", "n"),
            Class::Adjective => ("valency adjective", "adj"),
        };
        let known = lexicon.valencies.get(&lexeme(class, lemma)).unwrap_or_default();
        let statements = statements(uses, &frames(found.class, uses), &known);
        if !statements.is_empty() && !lemma.contains(' ') {
            text.add(heading, format!("{lemma} | {}", statements.join("; ")));
        }
    }
    text.lines.join("\n") + "\n"
}

fn with_article(heading: &str, gender: Gender) -> String {
    match gender {
        Gender::Common => format!("{heading} de"),
        Gender::Neuter => format!("{heading} het"),
        Gender::Both => heading.to_owned(),
    }
}

fn entry(lexicon: &Lexicon, Proposal { found, lemma, uses, .. }: &Proposal) -> String {
    let has_own_lemma = *lemma != found.word && !lemma.contains(' ');
    let mut parts = vec![if has_own_lemma { format!("{}={lemma}", found.word) } else { found.word.clone() }];
    let cell = |paradigm: &[(Slot, String)], slot: Slot| {
        let forms: Vec<&str> =
            paradigm.iter().filter(|(own, _)| *own == slot).map(|(_, form)| &**form).collect();
        if forms.is_empty() { "-".to_owned() } else { forms.join("/") }
    };
    // The main forms are for the reader; the others are there if the inflector would not find them again.
    let (slots, by_rule) = (listed_slots(found.class), lexicon.inflect(&found.word, found.class));
    let last_odd = slots.iter().rposition(|&slot| cell(&found.paradigm, slot) != cell(&by_rule, slot));
    let listed = last_odd.map_or(0, |last| last + 1).max(if found.class == Class::Verb { 3 } else { 1 });
    parts.extend(slots[..listed].iter().map(|&slot| cell(&found.paradigm, slot)));
    let frames: Vec<&str> =
        frames(found.class, uses).iter().map(|&it| if it.is_empty() { "-" } else { it }).collect();
    parts.extend((!frames.is_empty()).then(|| format!("| {}", frames.join("; "))));
    parts.join(" ")
}
