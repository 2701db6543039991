//! `partok`: running text to tokenized sentences, each with a key that says where it came from.

mod template;
#[cfg(test)]
mod tests;

use std::path::{Path, PathBuf};

use hashbrown::HashMap;

use self::template::{Origin, Place, Template};
use super::input::token_line;
use super::tokenization::resolve_entities;
use crate::base::input::decode::Line;
use crate::dutch::tokenizer::Tokenizer;
use crate::formats::output::put;
use crate::{Error, Result};

const USUAL_TEMPLATE: &str = "%D.p.%p.s.%l|";
const PIPE_NAME: &str = "(stdin)";

/// Gives the length in bytes of the marker with which a line starts a list item.
type MarkerLength = Box<dyn Fn(&str) -> Option<usize>>;

struct Options {
    label: Option<String>,
    template: Template,
    reads_comments: bool,
    reads_labels: bool,
    reads_metadata: bool,
    escapes_brackets: bool,
    counts_bytes: bool,
    /// Without it the tokenizer decides what a line break means, and knows the usual list items.
    own_markers: Option<MarkerLength>,
    drops_markers: bool,
}

/// A line of the paragraph that is being gathered.
struct GatheredLine {
    text: String,
    number: usize,
    /// Of its start in the file, in the unit that the options ask for.
    offset: usize,
    /// The length in bytes of its marker, if it starts a list item.
    marker: Option<usize>,
}

pub(super) struct Partok {
    options: Options,
    tokenizer: Tokenizer,
    path: PathBuf,
    label: String,
    paragraph: Vec<GatheredLine>,
    /// The last paragraph number under each label.
    paragraph_numbers: HashMap<String, usize>,
    sentences_written: usize,
    /// Where the last line's text ends: as the reader counts, and as the options ask.
    end_of_line: Option<(usize, usize)>,
}

impl Partok {
    /// Also gives the files among the arguments.
    pub fn new(arguments: &[String]) -> Result<(Self, Vec<PathBuf>)> {
        let mut options = Options {
            label: None,
            template: Template::read(USUAL_TEMPLATE)?,
            reads_comments: true,
            reads_labels: true,
            reads_metadata: true,
            escapes_brackets: true,
            counts_bytes: false,
            own_markers: None,
            drops_markers: false,
        };
        let (mut paths, mut arguments) = (Vec::new(), arguments.iter());
        while let Some(argument) = arguments.next() {
            let mut value =
                || arguments.next().ok_or_else(|| Error::Usage(format!("{argument} takes a value")));
            match argument.as_str() {
                "-b" => options.counts_bytes = true,
                "-c" => options.reads_comments = false,
                "-d" => options.label = Some(value()?.clone()),
                "-e" => options.escapes_brackets = false,
                "-i" => options.own_markers = Some(markers_matching(value()?)?),
                "-j" => options.drops_markers = true,
                "-l" => options.reads_labels = false,
                "-m" => options.reads_metadata = false,
                "-t" => options.template = Template::read(value()?)?,
                option if option.len() > 1 && option.starts_with('-') => {
                    return Err(Error::Usage(format!("the option {option} is not supported")));
                }
                path => paths.push(path.into()),
            }
        }
        let (tokenizer, path, label, paragraph, paragraph_numbers, sentences_written, end_of_line) =
            Default::default();
        Ok((
            Self {
                options,
                tokenizer,
                path,
                label,
                paragraph,
                paragraph_numbers,
                sentences_written,
                end_of_line,
            },
            paths,
        ))
    }

    /// `None` is standard input.
    pub fn start_file(&mut self, path: Option<&Path>) {
        self.path = path.unwrap_or(Path::new(PIPE_NAME)).to_owned();
        let base_name = || self.path.file_stem().unwrap_or_default().to_string_lossy().into_owned();
        self.label = self.options.label.clone().unwrap_or_else(base_name);
        self.end_of_line = None;
    }

    /// The output that this line completes.
    pub fn feed(&mut self, line: &Line) -> String {
        let (offset, text) = (self.offset_of(line), line.text.trim_end());
        let is_metadata =
            text.get(.."##META".len()).is_some_and(|start| start.eq_ignore_ascii_case("##META"));
        if is_metadata && self.options.reads_metadata {
            // Later readers know the marker only in capitals.
            return format!("{}##META{}\n", self.end_paragraph(), &text["##META".len()..]);
        }
        if text.starts_with('%') && self.options.reads_comments {
            return format!("{}{text}\n", self.end_paragraph());
        }
        let label = text.strip_suffix('|').filter(|label| !label.is_empty() && !label.contains('|'));
        if let Some(label) = label.filter(|_| self.options.reads_labels) {
            let output = self.end_paragraph();
            label.trim().clone_into(&mut self.label);
            return output;
        }
        if text.is_empty() {
            return self.end_paragraph();
        }
        let marker =
            self.options.own_markers.as_ref().map_or_else(|| usual_marker(text), |length| length(text));
        self.paragraph.push(GatheredLine { text: text.to_owned(), number: line.number, offset, marker });
        String::new()
    }

    /// A line end is one character, whether it is one byte or two.
    fn offset_of(&mut self, line: &Line) -> usize {
        let offset = self.end_of_line.map_or(0, |(as_read, as_asked)| {
            let line_end = line.offset.saturating_sub(as_read);
            as_asked + if self.options.counts_bytes { line_end } else { line_end.min(1) }
        });
        self.end_of_line =
            Some((line.offset + line.text.chars().count(), offset + self.length(line.text.chars())));
        offset
    }

    fn length(&self, characters: impl Iterator<Item = char>) -> usize {
        characters.map(|character| if self.options.counts_bytes { character.len_utf8() } else { 1 }).sum()
    }

    pub fn end_paragraph(&mut self) -> String {
        let (lines, mut output) = (std::mem::take(&mut self.paragraph), String::new());
        let paragraph = self.paragraph_numbers.get(&self.label).unwrap_or(&0) + 1;
        let mut in_paragraph = 0;
        for item in lines.chunk_by(|_, next| next.marker.is_none()) {
            for sentence in self.tokenizer.sentences(&self.text_of(item)) {
                (in_paragraph, self.sentences_written) = (in_paragraph + 1, self.sentences_written + 1);
                let offsets = || sentence.tokens.iter().filter_map(|token| token.offsets.as_ref());
                let key = self.options.template.fill(&Origin {
                    path: &self.path,
                    label: &self.label,
                    paragraph,
                    in_paragraph,
                    in_output: self.sentences_written,
                    start: self.place(item, offsets().next().map_or(0, |first| first.start)),
                    end: self.place(item, offsets().next_back().map_or(0, |last| last.end)),
                });
                put!(output, "{key}{}\n", token_line(&sentence, self.options.escapes_brackets));
            }
        }
        if in_paragraph > 0 {
            self.paragraph_numbers.insert(self.label.clone(), paragraph);
        }
        output
    }

    /// The lines of a list item, or of the text before one, with one character between them.
    fn text_of(&self, lines: &[GatheredLine]) -> String {
        let mut text = String::new();
        for line in lines {
            let (marker, rest) =
                line.text.split_at(line.marker.filter(|_| self.options.drops_markers).unwrap_or(0));
            text.extend(marker.chars().map(|_| ' '));
            text.extend([rest, if self.options.own_markers.is_some() { " " } else { "\n" }]);
        }
        // Resolving entities would shift the offsets.
        if self.options.template.has_places() { text } else { resolve_entities(&text) }
    }

    /// Where the character with this number in [`Self::text_of`] stands in the file.
    fn place(&self, lines: &[GatheredLine], mut character: usize) -> Place {
        for line in lines {
            let length = line.text.chars().count();
            if character <= length {
                let before = self.length(line.text.chars().take(character));
                return Place { offset: line.offset + before, line: line.number, column: before + 1 };
            }
            character -= length + 1;
        }
        Place::default()
    }
}

/// An indented `1.`, `2)`, `*` or `-`, followed by a space.
fn usual_marker(line: &str) -> Option<usize> {
    let item = Some(line.trim_start()).filter(|item| item.len() < line.len())?;
    let after_number =
        Some(item.trim_start_matches(|c: char| c.is_ascii_digit())).filter(|rest| rest.len() < item.len());
    let rest =
        after_number.map_or_else(|| item.strip_prefix(['*', '-']), |rest| rest.strip_prefix(['.', ')']))?;
    rest.starts_with(char::is_whitespace).then_some(line.len() - rest.len())
}

/// The empty pattern matches no line.
fn markers_matching(pattern: &str) -> Result<MarkerLength> {
    if pattern.is_empty() {
        return Ok(Box::new(|_| None));
    }
    #[cfg(feature = "xpath")]
    {
        let regex = regexml::Regex::xpath(&format!("^(?:{pattern})"), "");
        let regex = regex
            .map_err(|fault| Error::Usage(format!("-i {pattern} is no regular expression: {fault:?}")))?;
        Ok(Box::new(move |line| {
            Some(line.len() - regex.replace_all(line, "").ok()?.len()).filter(|&length| length > 0)
        }))
    }
    #[cfg(not(feature = "xpath"))]
    Err(Error::Usage("this build has no regular expressions; build it with the feature `xpath`".into()))
}
