//! Making any text safe inside each format.

use std::fmt::{self, Display, Formatter};

/// Text for XML, SVG or HTML, as content or in double quotes. What XML cannot hold becomes U+FFFD.
pub(crate) struct Xml<'a>(pub &'a str);

/// One field of a CSV row. Text that a spreadsheet would take for a formula gets an apostrophe before it.
pub(crate) struct Csv<'a>(pub &'a str);

/// Text that stays on its line and cannot steer a terminal.
pub(crate) struct Printable<'a>(pub &'a str);

pub(super) fn write_replaced(
    out: &mut impl fmt::Write,
    text: &str,
    replacement: impl Fn(char) -> Option<&'static str>,
) -> fmt::Result {
    let mut done = 0;
    for (at, c) in text.char_indices() {
        if let Some(replacement) = replacement(c) {
            out.write_str(&text[done..at])?;
            out.write_str(replacement)?;
            done = at + c.len_utf8();
        }
    }
    out.write_str(&text[done..])
}

pub(super) fn in_xml(c: char) -> Option<&'static str> {
    Some(match c {
        '&' => "&amp;",
        '<' => "&lt;",
        '>' => "&gt;",
        '"' => "&quot;",
        '\t' => "&#9;",
        '\n' => "&#10;",
        '\r' => "&#13;",
        '\0'..='\x1f' | '\u{fffe}' | '\u{ffff}' => "\u{fffd}",
        _ => return None,
    })
}

pub(super) fn in_line(c: char) -> Option<&'static str> {
    c.is_control().then_some("\u{fffd}")
}

impl Display for Xml<'_> {
    fn fmt(&self, formatter: &mut Formatter) -> fmt::Result {
        write_replaced(formatter, self.0, in_xml)
    }
}

impl Display for Printable<'_> {
    fn fmt(&self, formatter: &mut Formatter) -> fmt::Result {
        write_replaced(formatter, self.0, in_line)
    }
}

impl Display for Csv<'_> {
    fn fmt(&self, formatter: &mut Formatter) -> fmt::Result {
        let quote = if self.0.contains([',', ';', '\t', '"', '\n', '\r']) { "\"" } else { "" };
        let is_formula = self.0.trim_start().strip_prefix(['=', '+', '-', '@']).is_some_and(|rest| {
            // The relation `--` is no formula.
            rest.contains(|c: char| c != '-')
        });
        let guard = if is_formula { "'" } else { "" };
        write!(formatter, "{quote}{guard}{}{quote}", self.0.replace('"', "\"\""))
    }
}
