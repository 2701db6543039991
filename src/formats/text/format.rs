//! The formats that text comes in, and how a file shows its own.

use super::InputKind;
use super::readers::{Fields, cue_times, is_text_name};
use crate::base::choice::choice;
use crate::base::input::{Lines, split_extension};
use crate::{Error, Result};

/// How many lines may come before the one that gives the format away, such as the comments above a root element.
const MAX_PREAMBLE_LINES: usize = 200;
const CONLLU_COLUMNS: usize = 10;
const CONLLU_COMMENTS: [&str; 5] = ["sent_id", "text =", "newdoc", "newpar", "global.columns"];
/// The elements that a page, or a part of one, starts with.
const HTML_ROOTS: [&str; 14] = [
    "html", "head", "body", "meta", "title", "main", "article", "section", "div", "p", "h1", "h2", "ul",
    "table",
];

choice! {
    /// What the input is.
    #[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
    pub(crate) enum InputFormat {
        /// What the name or the content of each file shows; else running text
        #[default]
        Auto = "auto",
        /// Running text
        Text = "text",
        /// A sentence a line, not tokenized
        Lines = "lines",
        /// A sentence a line, tokenized, with or without `key|` before it
        Tokens = "tokens",
        /// A web page
        Html = "html",
        /// Markdown
        Markdown = "markdown",
        /// TEI XML
        Tei = "tei",
        /// FoLiA XML, with its own tokens and ids
        Folia = "folia",
        /// CoNLL-U, with its own tokens and ids
        Conllu = "conllu",
        /// SubRip subtitles
        Srt = "srt",
        /// WebVTT subtitles
        Vtt = "vtt",
        /// A Word document
        Docx = "docx",
        /// A table with commas or semicolons
        Csv = "csv",
        /// A table with tabs
        Tsv = "tsv",
        /// JSON objects, one a line or in an array
        Jsonl = "jsonl",
    }
}

impl From<InputKind> for InputFormat {
    fn from(kind: InputKind) -> Self {
        match kind {
            InputKind::Text => Self::Text,
            InputKind::Lines => Self::Lines,
            InputKind::Tokens => Self::Tokens,
        }
    }
}

impl InputFormat {
    /// The format that the extension of a file stands for, else the one that its first lines show. It reads past the
    /// first line only if that looks like markup, so that a pipe of plain text is answered line by line.
    pub(super) fn detect(lines: &mut Lines, fields: &Fields) -> Result<Self> {
        let extension = split_extension(lines.name()).1;
        if let Some(format) = Self::of_extension(&extension) {
            return Ok(format);
        }
        let start = lines.preview(1)?;
        let first = start.trim_start().lines().next().unwrap_or("").trim_end();
        Ok(match first.chars().next() {
            Some('<') => return of_markup(lines, first, extension == "xml"),
            Some('{' | '[') if is_json(first, lines)? => Self::Jsonl,
            _ if first.split_whitespace().next() == Some("WEBVTT") => Self::Vtt,
            _ if is_subrip(first, lines)? => Self::Srt,
            _ if is_conllu(first, lines)? => Self::Conllu,
            _ if fields.text.is_some() || is_table_header(first) => Self::Csv,
            _ if extension != "txt" && is_markdown(start.trim_start()) => Self::Markdown,
            _ => Self::Text,
        })
    }

    fn of_extension(extension: &str) -> Option<Self> {
        Some(match extension {
            "html" | "htm" | "xhtml" => Self::Html,
            "md" | "markdown" | "rmd" | "qmd" => Self::Markdown,
            "tei" => Self::Tei,
            "folia" => Self::Folia,
            "conllu" | "conll" => Self::Conllu,
            "srt" => Self::Srt,
            "vtt" => Self::Vtt,
            "docx" => Self::Docx,
            "csv" => Self::Csv,
            "tsv" | "tab" => Self::Tsv,
            "jsonl" | "ndjson" | "json" => Self::Jsonl,
            _ => return None,
        })
    }
}

/// A line such as `<jan> hallo` is text. XML of another kind is refused, since its markup would be parsed as words.
fn of_markup(lines: &mut Lines, first: &str, is_named_xml: bool) -> Result<InputFormat> {
    let has_preamble = first.starts_with("<?") || first.starts_with("<!");
    let start = if has_preamble { lines.preview(MAX_PREAMBLE_LINES)? } else { first.to_owned() };
    let root = root_element(&start).unwrap_or_default();
    let is_html = HTML_ROOTS.contains(&root.to_lowercase().as_str())
        || first.to_lowercase().starts_with("<!doctype html");
    let message = match root {
        "TEI" | "TEI.2" | "teiCorpus" | "teiCorpus.2" => return Ok(InputFormat::Tei),
        "FoLiA" => return Ok(InputFormat::Folia),
        _ if is_html => return Ok(InputFormat::Html),
        _ if start.contains("<alpino_ds") || root == "treebank" => {
            "these are trees, not text; `ontleed convert` and `ontleed query` read them".to_owned()
        }
        _ if is_named_xml || first.starts_with("<?xml") => {
            format!("XML of an unknown kind (<{root}>); `--input html` reads all the text between its tags")
        }
        _ => return Ok(InputFormat::Text),
    };
    Err(Error::format(lines.name(), message))
}

/// The name of the first element, without its namespace prefix.
fn root_element(mut xml: &str) -> Option<&str> {
    loop {
        xml = xml.split_once('<')?.1;
        if let Some(comment) = xml.strip_prefix("!--") {
            xml = comment.split_once("-->")?.1;
        } else if xml.starts_with(char::is_alphabetic) {
            return xml.split(|c: char| c.is_whitespace() || c == '>' || c == '/').next()?.rsplit(':').next();
        }
    }
}

fn is_json(first: &str, lines: &mut Lines) -> Result<bool> {
    let is_only_brackets = first.chars().all(|c| "[{ ".contains(c));
    let start = if is_only_brackets { lines.preview(3)? } else { first.to_owned() };
    let object = start.trim_start().trim_start_matches('[').trim_start().strip_prefix('{');
    let after_name = object.and_then(|members| members.trim_start().strip_prefix('"')?.split_once('"'));
    Ok(after_name.is_some_and(|(_, after)| after.trim_start().starts_with(':')))
}

fn is_subrip(first: &str, lines: &mut Lines) -> Result<bool> {
    if first.parse::<u32>().is_err() {
        return Ok(cue_times(first).is_some());
    }
    Ok(filled_lines(&lines.preview(2)?).nth(1).and_then(cue_times).is_some())
}

fn is_conllu(first: &str, lines: &mut Lines) -> Result<bool> {
    let is_first_word = |line: &str| line.starts_with('1') && line.split('\t').count() == CONLLU_COLUMNS;
    let Some(comment) = first.strip_prefix('#') else { return Ok(is_first_word(first)) };
    if !comment.contains(" = ")
        && !CONLLU_COMMENTS.iter().any(|known| comment.trim_start().starts_with(known))
    {
        return Ok(false);
    }
    Ok(filled_lines(&lines.preview(MAX_PREAMBLE_LINES)?)
        .find(|line| !line.starts_with('#'))
        .is_some_and(is_first_word))
}

fn filled_lines(text: &str) -> impl Iterator<Item = &str> {
    text.split(['\n', '\r']).filter(|line| !line.trim().is_empty())
}

/// `id,tekst` is a header; `woord, zin, tekst` is prose.
fn is_table_header(line: &str) -> bool {
    let has_text_column = |delimiter: char| {
        let is_text = |cell: &str| is_text_name(cell.trim_matches('"'));
        let is_spaced = line.split(delimiter).any(|cell| cell.starts_with(' '));
        line.contains(delimiter) && !is_spaced && line.split(delimiter).any(is_text)
    };
    line.starts_with("sep=") || ['\t', ';', ','].into_iter().any(has_text_column)
}

/// Plain text may have `#` before a heading too, so it takes other marks as well.
fn is_markdown(start: &str) -> bool {
    let has_heading = start.starts_with('#') && start.trim_start_matches('#').starts_with(' ');
    (has_heading || start.starts_with("---")) && ["](", "**", "```"].iter().any(|mark| start.contains(mark))
}
