//! The pattern of `partok`'s keys, such as `%D.p.%p.s.%04l|`.

use std::path::Path;

use crate::formats::output::put;
use crate::{Error, Result};

const PLACE_LETTERS: &str = "abcxyz";
const OTHER_LETTERS: &str = "PFBDplL%";
const WIDEST_FIELD: usize = 999;

/// Offsets count from 0, and lines and columns from 1.
#[derive(Default)]
pub(super) struct Place {
    pub offset: usize,
    pub line: usize,
    pub column: usize,
}

/// Where a sentence comes from.
pub(super) struct Origin<'a> {
    pub path: &'a Path,
    pub label: &'a str,
    pub paragraph: usize,
    pub in_paragraph: usize,
    pub in_output: usize,
    pub start: Place,
    /// Just after its last character.
    pub end: Place,
}

/// A `%` with its letter, and the literal text before it.
struct Field {
    before: String,
    letter: char,
    width: usize,
    /// `0` pads with zeros, and `-` aligns to the left.
    flag: Option<char>,
}

pub(super) struct Template {
    fields: Vec<Field>,
    ending: String,
}

impl Template {
    pub fn read(template: &str) -> Result<Self> {
        let (mut fields, mut rest) = (Vec::new(), template);
        while let Some((before, specification)) = rest.split_once('%') {
            let fault = || Error::Usage(format!("-t {template}: `%{specification}` starts no known field"));
            let flag = specification.chars().next().filter(|first| matches!(first, '0' | '-'));
            let digits = &specification[usize::from(flag.is_some())..];
            let from_letter = digits.trim_start_matches(|c: char| c.is_ascii_digit());
            let width = digits[..digits.len() - from_letter.len()].parse().unwrap_or(0).min(WIDEST_FIELD);
            let is_known = |&letter: &char| PLACE_LETTERS.contains(letter) || OTHER_LETTERS.contains(letter);
            let letter = from_letter.chars().next().filter(is_known).ok_or_else(fault)?;
            fields.push(Field { before: before.to_owned(), letter, width, flag });
            rest = &from_letter[1..];
        }
        Ok(Self { fields, ending: rest.to_owned() })
    }

    pub fn has_places(&self) -> bool {
        self.fields.iter().any(|field| PLACE_LETTERS.contains(field.letter))
    }

    pub fn fill(&self, origin: &Origin) -> String {
        let mut key = String::new();
        for &Field { ref before, letter, width, flag } in &self.fields {
            let value = match letter {
                'P' => origin.path.display().to_string(),
                'F' => origin.path.file_name().unwrap_or_default().display().to_string(),
                'B' => origin.path.file_stem().unwrap_or_default().display().to_string(),
                'D' => origin.label.to_owned(),
                'p' => origin.paragraph.to_string(),
                'l' => origin.in_paragraph.to_string(),
                'L' => origin.in_output.to_string(),
                'a' => origin.start.offset.to_string(),
                'b' => origin.start.line.to_string(),
                'c' => origin.start.column.to_string(),
                'x' => origin.end.offset.to_string(),
                'y' => origin.end.line.to_string(),
                'z' => origin.end.column.to_string(),
                other => other.to_string(),
            };
            match flag {
                Some('0') => put!(key, "{before}{value:0>width$}"),
                Some(_) => put!(key, "{before}{value:<width$}"),
                None => put!(key, "{before}{value:>width$}"),
            }
        }
        key + &self.ending
    }
}
