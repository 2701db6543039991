//! Splits grammar text into tokens.

use std::fmt;

use crate::{Error, Result};

#[derive(Clone, Debug, PartialEq)]
pub(super) enum Token {
    /// Starts with a small letter or a digit: a keyword, type, feature, principle or rule.
    Name(String),
    /// Starts with a capital or an underscore.
    Variable(String),
    Text(String),
    Mark(&'static str),
    End,
}

const MARKS: [&str; 19] =
    ["->", "+=", "+?", "+>", "{", "}", "(", ")", "[", "]", ",", ":", ";", ".", "=", "|", "&", "~", ">"];

impl Token {
    pub fn is_name(&self, wanted: &str) -> bool {
        matches!(self, Self::Name(name) if name == wanted)
    }
}

impl fmt::Display for Token {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::Name(name) | Self::Variable(name) => write!(f, "`{name}`"),
            Self::Text(text) => write!(f, "\"{text}\""),
            Self::Mark(mark) => write!(f, "`{mark}`"),
            Self::End => f.write_str("the end of the file"),
        }
    }
}

/// The tokens with their line numbers, closed by [`Token::End`].
pub(super) fn tokens(file: &str, text: &str) -> Result<Vec<(Token, usize)>> {
    let mut tokens = Vec::new();
    let (mut rest, mut line) = (text, 1);
    while let Some(first) = rest.chars().next() {
        let length = if first.is_whitespace() {
            first.len_utf8()
        } else if first == '#' {
            rest.find('\n').unwrap_or(rest.len())
        } else if first == '"' {
            let (text, length) =
                quoted(rest).ok_or_else(|| Error::syntax(file, line, "this quotation never ends"))?;
            tokens.push((Token::Text(text), line));
            length
        } else if first.is_alphanumeric() || first == '_' {
            let name = rest[..name_length(rest)].to_owned();
            let length = name.len();
            let is_variable = first.is_uppercase() || first == '_';
            tokens.push((if is_variable { Token::Variable(name) } else { Token::Name(name) }, line));
            length
        } else if let Some(mark) = MARKS.into_iter().find(|mark| rest.starts_with(mark)) {
            tokens.push((Token::Mark(mark), line));
            mark.len()
        } else {
            return Err(Error::syntax(file, line, format!("unexpected character {first:?}")));
        };
        line += rest[..length].matches('\n').count();
        rest = &rest[length..];
    }
    tokens.push((Token::End, line));
    Ok(tokens)
}

/// A hyphen belongs to a name (`met-t`) unless it starts an arrow.
fn name_length(text: &str) -> usize {
    let ends = |&(at, c): &(usize, char)| {
        !(c.is_alphanumeric() || c == '_' || (c == '-' && !text[at..].starts_with("->")))
    };
    text.char_indices().find(ends).map_or(text.len(), |(at, _)| at)
}

/// The contents of the quotation at the start of `text`, and its length with the quotes.
fn quoted(text: &str) -> Option<(String, usize)> {
    let mut contents = String::new();
    let mut characters = text.char_indices().skip(1);
    loop {
        match characters.next()? {
            (at, '"') => return Some((contents, at + 1)),
            (_, '\\') => contents.push(characters.next()?.1),
            (_, c) => contents.push(c),
        }
    }
}
