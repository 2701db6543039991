//! Tables of results, for a terminal, a spreadsheet or a program.

use super::{Csv, Printable, put};
use crate::base::choice::choice;

choice! {
    #[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
    pub(crate) enum TableFormat {
        /// Plain columns
        #[default]
        Text = "text",
        /// Comma-separated values with a header, for a spreadsheet
        Csv = "csv",
        /// JSON, with an object for each row
        Json = "json",
    }
}

#[derive(Clone, Copy)]
pub(crate) enum Cell<'a> {
    Text(&'a str),
    Count(u64),
    /// A finite number, with the decimals that it needs.
    Number(f64),
    /// A number, and how many decimals it is shown with.
    Decimal(f64, usize),
}

/// Renders a table row by row, so that it can be written while it grows.
pub(crate) struct Table {
    format: TableFormat,
    columns: Vec<String>,
    has_rows: bool,
    has_header: bool,
}

impl Table {
    pub fn new(format: TableFormat, columns: impl IntoIterator<Item: Into<String>>) -> Self {
        Self {
            format,
            columns: columns.into_iter().map(Into::into).collect(),
            has_rows: false,
            has_header: true,
        }
    }

    /// For a list that other programs read as plain lines, or count with `wc -l`.
    pub fn without_text_header(self) -> Self {
        Self { has_header: self.format != TableFormat::Text, ..self }
    }

    /// What comes before the rows.
    pub fn start(&self) -> String {
        match self.format {
            TableFormat::Json => "[".into(),
            _ if !self.has_header => String::new(),
            _ => self.line(self.columns.iter().map(|name| Cell::Text(name))),
        }
    }

    pub fn row<'a>(&mut self, cells: impl IntoIterator<Item = Cell<'a>>) -> String {
        if self.format != TableFormat::Json {
            return self.line(cells);
        }
        let member =
            |(name, cell): (&String, Cell)| format!("{}:{}", serde_json::json!(name), self.show(cell));
        let members: Vec<String> = self.columns.iter().zip(cells).map(member).collect();
        let comma = if std::mem::replace(&mut self.has_rows, true) { "," } else { "" };
        format!("{comma}\n{{{}}}", members.join(","))
    }

    /// What comes after the rows.
    pub fn end(&self) -> &'static str {
        if self.format == TableFormat::Json { "\n]\n" } else { "" }
    }

    /// The whole table at once.
    pub fn with_rows<'a>(mut self, rows: impl IntoIterator<Item: IntoIterator<Item = Cell<'a>>>) -> String {
        let rows: String = rows.into_iter().map(|cells| self.row(cells)).collect();
        self.start() + &rows + self.end()
    }

    fn line<'a>(&self, cells: impl IntoIterator<Item = Cell<'a>>) -> String {
        let (mut line, separator) = (String::new(), if self.format == TableFormat::Csv { "," } else { "\t" });
        for (column, cell) in cells.into_iter().enumerate() {
            put!(line, "{}{}", if column == 0 { "" } else { separator }, self.show(cell));
        }
        line + "\n"
    }

    fn show(&self, cell: Cell) -> String {
        match (cell, self.format) {
            (Cell::Text(text), TableFormat::Text) => Printable(text).to_string(),
            (Cell::Text(text), TableFormat::Csv) => Csv(text).to_string(),
            (Cell::Text(text), TableFormat::Json) => serde_json::json!(text).to_string(),
            (Cell::Count(count), _) => count.to_string(),
            (Cell::Number(number), _) => number.to_string(),
            (Cell::Decimal(number, _), TableFormat::Json) if !number.is_finite() => "null".into(),
            (Cell::Decimal(number, decimals), _) => format!("{number:.decimals$}"),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn render(format: TableFormat, texts: &[&str]) -> String {
        let rows = texts.iter().map(|text| [Cell::Decimal(-0.5, 2), Cell::Text(text)]);
        Table::new(format, ["n", "zin"]).with_rows(rows)
    }

    #[test]
    fn csv_is_quoted_and_holds_no_formula() {
        let csv = render(TableFormat::Csv, &["= 1 + 1", "- Ja , \"nee\"", "--"]);
        assert_eq!(csv, "n,zin\n-0.50,'= 1 + 1\n-0.50,\"'- Ja , \"\"nee\"\"\"\n-0.50,--\n");
    }

    #[test]
    fn json_is_one_array_of_any_length() {
        let read =
            |texts| serde_json::from_str::<serde_json::Value>(&render(TableFormat::Json, texts)).unwrap();
        assert_eq!(read(&[]), serde_json::json!([]));
        assert_eq!(
            read(&["=\"", "b"]),
            serde_json::json!([{"n": -0.5, "zin": "=\""}, {"n": -0.5, "zin": "b"}])
        );
    }
}
