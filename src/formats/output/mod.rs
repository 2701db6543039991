//! Writing trees. Every writer appends one whole record to a string, and gives the same bytes for the same tree.

mod brackets;
mod drawing;
mod escape;
mod json;
mod svg;
mod table;
mod triples;
mod xml;

pub(crate) use escape::{Csv, Printable, Xml};
pub(crate) use json::{entities, rounded};
pub(crate) use svg::write_svg;
pub(crate) use table::{Cell, Table, TableFormat};
pub(crate) use xml::{COLLECTION_END, COLLECTION_START, XML_DECLARATION, write_xml};

use crate::base::choice::choice;
use crate::base::sentence::Token;
use crate::base::tree::Status;
use crate::base::tree::Tree;
use crate::formats::alpino_attributes::add_alpino_attributes;
use crate::formats::ud::{sentence_id, to_conllu};

choice! {
    #[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
    pub(crate) enum Format {
        /// Alpino's XML, one document after another
        #[default]
        Xml = "xml",
        /// Alpino's dependency triples, one a line
        Triples = "triples",
        /// Universal Dependencies
        Conllu = "conllu",
        /// A JSON object a line
        Jsonl = "jsonl",
        /// Labelled brackets, a sentence a line
        Brackets = "brackets",
        /// A drawing for the terminal
        Tree = "tree",
        /// A picture
        Svg = "svg",
        /// The rules that built the tree, and their splines
        Derivation = "derivation",
    }
}

/// A tree, with what is known of its origin.
#[derive(Clone, Copy)]
pub(crate) struct Record<'a> {
    pub tree: &'a Tree,
    /// The tokens of its words, for their offsets; or empty.
    pub tokens: &'a [Token],
    pub status: Option<Status>,
}

impl<'a> From<&'a Tree> for Record<'a> {
    fn from(tree: &'a Tree) -> Self {
        Self { tree, tokens: &[], status: None }
    }
}

impl Format {
    /// Adds what this format shows and a parse lacks: for XML, Alpino's own attributes.
    pub fn complete(self, tree: &mut Tree) {
        if self == Self::Xml {
            add_alpino_attributes(tree);
        }
    }

    pub fn write(self, record: Record, out: &mut String) {
        match self {
            Self::Xml => write_xml(record.tree, out),
            Self::Triples => triples::write(record.tree, out),
            Self::Conllu => out.push_str(&to_conllu(record.tree, record.tokens)),
            Self::Jsonl => json::write(record, out),
            Self::Brackets => brackets::write(record.tree, out),
            Self::Tree => drawing::write(record.tree, out),
            Self::Svg => write_svg(record.tree, out),
            Self::Derivation => {
                put!(out, "{}: \n", Printable(&record.tree.key));
                record.tree.comments.iter().for_each(|line| put!(out, "{}\n", Printable(line)));
                out.push('\n');
            }
        }
    }

    pub fn render<'a>(self, record: impl Into<Record<'a>>) -> String {
        let mut out = String::new();
        self.write(record.into(), &mut out);
        out
    }

    pub fn extension(self) -> &'static str {
        match self {
            Self::Xml => "xml",
            Self::Triples => "triples",
            Self::Conllu => "conllu",
            Self::Jsonl => "json",
            Self::Brackets | Self::Tree | Self::Derivation => "txt",
            Self::Svg => "svg",
        }
    }

    /// The format that a file with this extension should have.
    pub fn of_extension(extension: &str) -> Option<Self> {
        Some(match extension {
            "xml" => Self::Xml,
            "triples" => Self::Triples,
            "conllu" | "conll" => Self::Conllu,
            "jsonl" | "ndjson" | "json" => Self::Jsonl,
            "brackets" => Self::Brackets,
            "tree" => Self::Tree,
            "svg" => Self::Svg,
            "derivation" => Self::Derivation,
            _ => return None,
        })
    }

    /// Whether a whole record of this format has this key.
    pub fn has_key(self, record: &str, key: &str) -> bool {
        match self {
            Self::Xml => record.contains(&format!(" sentid=\"{}\"", Xml(key))),
            Self::Svg => record.contains(&format!("<title>{}</title>", Xml(key))),
            Self::Jsonl => record.starts_with(&format!("{}{},", self.opening(key), serde_json::json!(key))),
            Self::Conllu => record.contains(&format!("# sent_id = {}\n", sentence_id(key))),
            Self::Triples | Self::Brackets | Self::Tree | Self::Derivation => {
                record.starts_with(&self.opening(key))
            }
        }
    }

    /// How the record with this key starts.
    pub fn opening(self, key: &str) -> String {
        match self {
            Self::Xml => "<?xml".into(),
            Self::Triples => String::new(),
            Self::Conllu => "# ".into(),
            Self::Jsonl => "{\"key\":".into(),
            Self::Brackets => format!("{}\t", Printable(key)),
            Self::Tree | Self::Derivation => format!("{}: ", Printable(key)),
            Self::Svg => "<svg".into(),
        }
    }

    /// How every record ends, and no earlier line of it; `None` if the format does not show that.
    pub fn terminator(self) -> Option<&'static str> {
        match self {
            Self::Xml => Some("</alpino_ds>\n"),
            Self::Triples => None,
            Self::Jsonl | Self::Brackets => Some("\n"),
            Self::Conllu | Self::Tree | Self::Derivation => Some("\n\n"),
            Self::Svg => Some("</svg>\n"),
        }
    }
}

/// What logs and JSON call a status.
pub(crate) fn status_name(status: Status) -> &'static str {
    match status {
        Status::Full => "full",
        Status::Fragments => "fragments",
        Status::Timeout => "timeout",
        Status::Refused => "refused",
    }
}

/// `write!` for a `String`, which cannot fail.
macro_rules! put {
    ($out:expr, $($argument:tt)*) => {{
        use std::fmt::Write as _;
        _ = write!($out, $($argument)*);
    }};
}
pub(crate) use put;

#[cfg(test)]
mod tests;
