//! The text column of a CSV or TSV file.
//!
//! Rows are split here, and not by a CSV library, because corpora in TSV are seldom quoted while their sentences
//! do start with quotation marks. A cell counts as quoted only if it also ends as one.

use std::collections::VecDeque;

use super::fields::{Chosen, MetadataMaker};
use super::{Content, Fields, MAX_RECORD_BYTES, Passages, Reader};
use crate::base::input::decode::Line;
use crate::base::input::{Lines, clean};
use crate::{Error, Result};

/// In order of preference.
const DELIMITERS: [char; 4] = ['\t', ';', ',', '|'];
/// For a table of one column, where a comma is part of the text.
const NO_DELIMITER: char = '\n';
/// How many lines are searched for the header, which may have titles and empty rows above it.
const MAX_HEADER_LINES: usize = 30;
const MAX_COLUMNS: usize = 1 << 14;

pub(super) struct TableReader {
    rows: Rows,
    fields: Fields,
    layout: Option<Layout>,
    metadata: MetadataMaker,
    warns_of_short_rows: bool,
}

struct Layout {
    delimiter: char,
    names: Vec<String>,
    chosen: Chosen,
}

/// A line, split in one of the possible ways.
struct Split {
    /// Counted from 0.
    line: usize,
    delimiter: char,
    cells: Vec<String>,
}

impl TableReader {
    pub fn new(lines: Lines, fields: Fields) -> Self {
        let rows = Rows { lines, ahead: VecDeque::new() };
        Self { rows, fields, layout: None, metadata: MetadataMaker::default(), warns_of_short_rows: true }
    }

    /// Reads up to and including the header. `None` for an empty file.
    fn find_layout(&mut self) -> Result<Option<Layout>> {
        let mut splits: Vec<Split> = Vec::new();
        let (mut header, mut bytes) = (None, 0);
        for line in 0..MAX_HEADER_LINES {
            let Some(text) = self.rows.peek(line)?.filter(|_| bytes < MAX_RECORD_BYTES) else { break };
            bytes += text.len();
            let earlier = splits.len();
            splits.extend(DELIMITERS.map(|delimiter| Split {
                line,
                delimiter,
                cells: split_names(text, delimiter),
            }));
            let headers =
                (earlier..splits.len()).filter(|&at| self.is_header(&splits[at], &splits[..earlier]));
            header = headers.rev().max_by_key(|&at| splits[at].cells.len());
            if header.is_some() {
                break;
            }
        }
        let is_filled = |split: &Split| split.cells.iter().any(|cell| !cell.is_empty());
        let is_only_name = |split: &Split| matches!(&split.cells[..], [name] if self.fields.accepts(name));
        let only_name = || splits.iter().position(is_only_name);
        let commonest = || commonest_shape(&splits).or_else(|| splits.iter().position(is_filled));
        let named = header.or_else(only_name);
        let Some(at) = named.or_else(commonest) else { return Ok(None) };
        let Split { line, delimiter, mut cells } = splits.swap_remove(at);
        // A column that is chosen by its number needs no header.
        let is_numbered = self.fields.text.as_ref().is_some_and(|text| text.parse::<usize>().is_ok());
        let has_header =
            named.is_some() || !is_numbered || cells.iter().any(|cell| super::is_text_name(cell));
        if !has_header {
            cells.fill(String::new());
        }
        for (number, name) in (1..).zip(&mut cells).filter(|(_, name)| name.is_empty()) {
            *name = format!("column{number}");
        }
        let chosen = self.fields.choose(&cells, "column").map_err(|message| {
            Error::syntax(
                self.rows.lines.name(),
                line + 1,
                message + ", or by its number if there is no header",
            )
        })?;
        self.rows.ahead.drain(..if has_header { line + 1 } else { 0 });
        Ok(Some(Layout {
            delimiter: if cells.len() == 1 { NO_DELIMITER } else { delimiter },
            names: cells,
            chosen,
        }))
    }

    /// A row of data may have `tekst` as a value. It has numbers too, and a row like it above it.
    fn is_header(&self, split: &Split, earlier: &[Split]) -> bool {
        let is_alike =
            |other: &Split| other.delimiter == split.delimiter && other.cells.len() == split.cells.len();
        let has_number = split.cells.iter().any(|cell| cell.starts_with(|c: char| c.is_ascii_digit()));
        let is_data =
            has_number && earlier.iter().any(|it| is_alike(it) && !it.cells.contains(&String::new()));
        let is_name = |cell: &String| self.fields.accepts(cell) && cell.parse::<usize>().is_err();
        split.cells.len() > 1 && split.cells.iter().any(is_name) && !is_data
    }
}

impl Reader for TableReader {
    fn read(&mut self, passages: &mut Passages) -> Result<bool> {
        let Some(Layout { delimiter, names, chosen }) = &self.layout else {
            self.layout = self.find_layout()?;
            return Ok(self.layout.is_some());
        };
        let Some((number, mut cells)) = self.rows.next_row(*delimiter)? else { return Ok(false) };
        let (file, columns) = (self.rows.lines.name(), names.len());
        let filled = cells.iter().rposition(|cell| !cell.trim().is_empty()).map_or(0, |last| last + 1);
        // Files that were joined repeat their header.
        let is_header = cells.len() == columns && clean(&cells[chosen.text]).trim() == names[chosen.text];
        if filled > columns {
            let message =
                format!("{filled} cells for {columns} columns; a cell with {delimiter:?} in it needs quotes");
            passages.fault(Error::syntax(file, number, message));
        } else if filled > 0 && cells.len() <= chosen.text {
            if std::mem::take(&mut self.warns_of_short_rows) {
                tracing::warn!(
                    "{file}:{number}: rows that end before `{}` are passed over",
                    names[chosen.text]
                );
            }
        } else if filled > 0 && !is_header {
            let text = std::mem::take(&mut cells[chosen.text]);
            let key = chosen.key.and_then(|at| cells.get_mut(at)).map(std::mem::take);
            let others =
                names.iter().zip(&cells).map(|(name, value)| ["text", name.as_str(), value.as_str()]);
            passages.push(key, self.metadata.make(file, others), Content::Text(text));
        }
        Ok(true)
    }
}

/// The first of the largest group of lines that one delimiter splits into equally many cells.
fn commonest_shape(splits: &[Split]) -> Option<usize> {
    let shape = |split: &Split| (split.delimiter, split.cells.len());
    let frequency = |at: usize| splits.iter().filter(|other| shape(other) == shape(&splits[at])).count();
    let is_row = |&at: &usize| splits[at].cells.iter().filter(|cell| !cell.is_empty()).count() > 1;
    (0..splits.len()).filter(is_row).rev().max_by_key(|&at| frequency(at))
}

fn split_names(line: &str, delimiter: char) -> Vec<String> {
    let (line, mut names) = (clean(line), Vec::new());
    let mut rest = Some(&*line);
    while let Some(text) = rest.filter(|_| names.len() < MAX_COLUMNS) {
        let mut name = String::new();
        rest = match opened(text).map(|inside| read_quoted(inside, delimiter, &mut name)) {
            Some(Quoted::Closed(after)) => after,
            _ => read_bare(text, delimiter, &mut name),
        };
        names.push(name.trim().to_owned());
    }
    names
}

struct Rows {
    lines: Lines,
    ahead: VecDeque<Line>,
}

impl Rows {
    fn peek(&mut self, index: usize) -> Result<Option<&str>> {
        while self.ahead.len() <= index
            && let Some(line) = self.lines.next().transpose()?
        {
            self.ahead.push_back(line);
        }
        Ok(self.ahead.get(index).map(|line| line.text.as_str()))
    }

    /// The number of its first line, and its cells.
    fn next_row(&mut self, delimiter: char) -> Result<Option<(usize, Vec<String>)>> {
        self.peek(0)?;
        let Some(Line { mut text, number, .. }) = self.ahead.pop_front() else { return Ok(None) };
        let (mut cells, mut left, mut bytes) = (Vec::new(), Some(text.len()), 0);
        while let Some(length) = left {
            if cells.len() == MAX_COLUMNS || bytes > MAX_RECORD_BYTES {
                let message = format!("{}, or has over {MAX_COLUMNS} cells", super::too_large("row"));
                return Err(Error::syntax(self.lines.name(), number, message));
            }
            let (rest, mut cell) = (&text[text.len() - length..], String::new());
            left = match opened(rest).map(|inside| read_quoted(inside, delimiter, &mut cell)) {
                Some(Quoted::Closed(after)) => after.map(str::len),
                Some(Quoted::Open) if let Some((last_line, left)) = self.read_on(delimiter, &mut cell)? => {
                    text = last_line;
                    left
                }
                _ => read_bare(rest, delimiter, &mut cell).map(str::len),
            };
            bytes += cell.len();
            cells.push(cell);
        }
        Ok(Some((number, cells)))
    }

    /// Takes the further lines of a quoted cell if it ends as one. Gives the last, and the length of its other cells.
    fn read_on(&mut self, delimiter: char, cell: &mut String) -> Result<Option<(String, Option<usize>)>> {
        let mut index = 0;
        // An empty line costs memory too.
        while cell.len() + index * size_of::<Line>() <= MAX_RECORD_BYTES
            && let Some(line) = self.peek(index)?
        {
            let start = cell.len();
            cell.push('\n');
            match read_quoted(line, delimiter, cell) {
                // These are the rows of an unquoted file, in which a quotation takes several sentences.
                _ if delimiter == '\t' && cell[start..].contains('\t') => break,
                Quoted::Open => index += 1,
                Quoted::Closed(after) => {
                    let left = after.map(str::len);
                    return Ok(self.ahead.drain(..=index).next_back().map(|last| (last.text, left)));
                }
                Quoted::Bare => break,
            }
        }
        Ok(None)
    }
}

enum Quoted<'a> {
    /// With the further cells of the line, if there are any.
    Closed(Option<&'a str>),
    /// The line ends inside the quotes.
    Open,
    /// Text follows the closing mark, so the marks are part of the cell.
    Bare,
}

fn opened(cell: &str) -> Option<&str> {
    cell.trim_start_matches(' ').strip_prefix('"')
}

fn read_quoted<'a>(mut inside: &'a str, delimiter: char, cell: &mut String) -> Quoted<'a> {
    while let Some((text, after)) = inside.split_once('"') {
        cell.push_str(text);
        let Some(more) = after.strip_prefix('"') else {
            return match after.trim_start_matches(' ').strip_prefix(delimiter) {
                None if !after.trim().is_empty() => Quoted::Bare,
                further => Quoted::Closed(further),
            };
        };
        cell.push('"');
        inside = more;
    }
    cell.push_str(inside);
    Quoted::Open
}

/// Gives the further cells of the line, if there are any.
fn read_bare<'a>(text: &'a str, delimiter: char, cell: &mut String) -> Option<&'a str> {
    let (content, further) = text.split_once(delimiter).unzip();
    content.unwrap_or(text).clone_into(cell);
    further
}
