//! Finding the text in files of other formats than plain text. Every reader streams, and gives [`Passage`]s.

mod conllu;
mod fields;
mod folia;
mod html;
mod json;
mod markdown;
mod passages;
mod subtitles;
mod table;
mod tei;
#[cfg(test)]
mod tests;
mod word;
mod xml;

pub(crate) use fields::Fields;
pub(super) use fields::is_text_name;
pub(super) use passages::{Content, GivenToken, Passage, Passages};
pub(super) use subtitles::cue_times;

use self::xml::XmlReader;
use super::InputFormat;
use crate::Result;
use crate::base::input::Lines;

/// The most that is held in memory as one piece: a row, a JSON object, a given sentence or a piece of XML.
const MAX_RECORD_BYTES: usize = 8 << 20;

pub(super) trait Reader: Send {
    /// Reads a little further, and says whether there is more. An error ends the file; a fault that the reader can
    /// get past goes to [`Passages::fault`].
    fn read(&mut self, passages: &mut Passages) -> Result<bool>;
}

/// The reader for a format. The lines come back for plain text, which needs none.
pub(super) fn open(
    format: InputFormat,
    lines: Lines,
    fields: &Fields,
) -> std::result::Result<Box<dyn Reader>, Box<Lines>> {
    let whole = |lines: Lines| lines.whole(MAX_RECORD_BYTES);
    Ok(match format {
        InputFormat::Auto | InputFormat::Text | InputFormat::Lines | InputFormat::Tokens => {
            return Err(Box::new(lines));
        }
        InputFormat::Html => Box::new(html::HtmlReader::new(lines)),
        InputFormat::Markdown => Box::new(markdown::MarkdownReader::new(lines)),
        InputFormat::Tei => Box::new(XmlReader::new(lines, tei::Tei::default())),
        InputFormat::Folia => Box::new(XmlReader::new(lines, folia::Folia::default())),
        InputFormat::Docx => Box::new(XmlReader::new(lines, word::Word::default())),
        InputFormat::Conllu => Box::new(conllu::ConlluReader::new(whole(lines))),
        InputFormat::Srt | InputFormat::Vtt => Box::new(subtitles::SubtitleReader::new(whole(lines))),
        InputFormat::Csv | InputFormat::Tsv => {
            Box::new(table::TableReader::new(whole(lines), fields.clone()))
        }
        InputFormat::Jsonl => Box::new(json::JsonReader::new(lines, fields.clone())),
    })
}

fn too_large(what: &str) -> String {
    format!("this {what} is larger than {} MB", MAX_RECORD_BYTES >> 20)
}
