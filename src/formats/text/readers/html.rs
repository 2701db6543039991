//! The visible text of an HTML page. Pages are rarely well-formed and only their text matters, so no tree is built:
//! a tag ends the paragraph unless it is known to stand inside one.

use std::borrow::Cow;

use encoding_rs::WINDOWS_1252;

use super::{Passages, Reader};
use crate::base::input::Lines;
use crate::{Error, Result};

const INLINE: [&str; 37] = [
    "a", "abbr", "acronym", "b", "bdi", "bdo", "big", "cite", "code", "data", "del", "dfn", "em", "font",
    "i", "img", "ins", "kbd", "label", "mark", "math", "nobr", "q", "s", "samp", "script", "small", "span",
    "strike", "strong", "sub", "sup", "svg", "time", "tt", "u", "wbr",
];
/// Elements whose content is neither markup nor text of the page.
const RAW: [&str; 6] = ["script", "style", "title", "textarea", "iframe", "noscript"];
/// Menus, controls and drawings.
const HIDDEN: [&str; 6] = ["nav", "button", "select", "template", "svg", "math"];

pub(super) struct HtmlReader {
    lines: Lines,
    scanner: Scanner,
    line: usize,
}

impl HtmlReader {
    pub fn new(lines: Lines) -> Self {
        Self { lines, scanner: Scanner::default(), line: 0 }
    }
}

impl Reader for HtmlReader {
    fn read(&mut self, passages: &mut Passages) -> Result<bool> {
        let Some(mut line) = self.lines.next().transpose()? else {
            let fault =
                |open| Error::syntax(self.lines.name(), self.line, format!("the file ends inside {open}"));
            return self.scanner.unclosed().map(fault).map_or(Ok(false), Err);
        };
        self.line = line.number;
        if !line.is_cut {
            line.text.push('\n');
        }
        self.scanner.feed(&line.text, passages);
        Ok(true)
    }
}

#[derive(Default)]
enum State {
    #[default]
    Text,
    Tag(Tag),
    Comment,
    /// Inside the [`RAW`] element of this name.
    Raw(String),
}

struct Tag {
    name: String,
    is_end: bool,
    /// The mark that opened the attribute value that is being read.
    quote: Option<char>,
    /// The last character that is no white space.
    last: char,
}

/// An element whose text is left out.
struct Hidden {
    name: String,
    /// How many elements of that name are open.
    depth: usize,
}

/// Takes HTML in pieces, which may end inside a tag or a comment.
#[derive(Default)]
pub(super) struct Scanner {
    state: State,
    hidden: Option<Hidden>,
    is_preformatted: bool,
}

impl Scanner {
    pub fn feed(&mut self, mut rest: &str, passages: &mut Passages) {
        while !rest.is_empty() {
            (self.state, rest) = match std::mem::take(&mut self.state) {
                State::Text => self.read_text(rest, passages),
                State::Tag(mut tag) => match tag.read_attributes(rest) {
                    Some(after) => (self.apply(tag, passages), after),
                    None => (State::Tag(tag), ""),
                },
                State::Comment => {
                    rest.split_once("-->").map_or((State::Comment, ""), |it| (State::Text, it.1))
                }
                State::Raw(name) => match find_end_tag(rest, &name) {
                    Some(at) => (State::Text, &rest[at..]),
                    None => (State::Raw(name), ""),
                },
            };
        }
    }

    /// What hides the rest of the text by not being closed.
    fn unclosed(&self) -> Option<String> {
        match (&self.state, &self.hidden) {
            (State::Comment, _) => Some("a comment".into()),
            (State::Tag(_), _) => Some("a tag".into()),
            (State::Raw(name), _) | (_, Some(Hidden { name, .. })) => Some(format!("<{name}>")),
            (State::Text, None) => None,
        }
    }

    fn read_text<'a>(&self, rest: &'a str, passages: &mut Passages) -> (State, &'a str) {
        let starts_markup = |c: char| c.is_ascii_alphabetic() || "/!?".contains(c);
        let start =
            rest.match_indices('<').map(|(at, _)| at).find(|at| rest[at + 1..].starts_with(starts_markup));
        self.add_text(&rest[..start.unwrap_or(rest.len())], passages);
        let Some(markup) = start.map(|at| &rest[at + 1..]) else { return (State::Text, "") };
        if markup.starts_with("!--") {
            // The dashes stay, since `<!-->` is a whole comment.
            return (State::Comment, &markup[1..]);
        }
        if let Some(data) = markup.strip_prefix("![CDATA[") {
            return (State::Text, data);
        }
        let named = markup.strip_prefix('/').unwrap_or(markup);
        let length = named.find(|c: char| c.is_whitespace() || c == '>' || c == '/').unwrap_or(named.len());
        let (name, is_end) = (named[..length].to_ascii_lowercase(), markup.starts_with('/'));
        (State::Tag(Tag { name, is_end, quote: None, last: ' ' }), &named[length..])
    }

    fn add_text(&self, text: &str, passages: &mut Passages) {
        if self.hidden.is_some() {
            return;
        }
        for line in text.replace("]]>", "").split_inclusive('\n') {
            passages.add_text(&decode_references(&with_semicolons(line)));
            if self.is_preformatted && line.ends_with('\n') {
                passages.break_line();
            }
        }
    }

    fn apply(&mut self, Tag { name, is_end, last, .. }: Tag, passages: &mut Passages) -> State {
        let opens = !is_end && last != '/';
        if opens && RAW.contains(&name.as_str()) {
            return State::Raw(name);
        }
        if let Some(hidden) = &mut self.hidden {
            if hidden.name == name {
                hidden.depth = hidden.depth + usize::from(opens) - usize::from(is_end);
            }
            self.hidden.take_if(|hidden| hidden.depth == 0);
            return State::Text;
        }
        // Word's `<st1:place>` and its `<![if ..]>` stand inside a paragraph too.
        let is_inline = INLINE.contains(&name.as_str()) || name.contains(':') || name.starts_with(['!', '?']);
        match name.as_str() {
            "br" => passages.break_line(),
            _ if is_inline => {}
            _ => passages.end_paragraph(),
        }
        if name == "pre" {
            self.is_preformatted = opens;
        }
        let is_footnote_mark =
            name == "sup" && passages.paragraph().ends_with(['.', ',', ';', ':', '!', '?']);
        let is_program = name == "code" && self.is_preformatted;
        if opens && (HIDDEN.contains(&name.as_str()) || is_footnote_mark || is_program) {
            self.hidden = Some(Hidden { name, depth: 1 });
        }
        State::Text
    }
}

impl Tag {
    /// What follows the tag, if it ends in this piece.
    fn read_attributes<'a>(&mut self, rest: &'a str) -> Option<&'a str> {
        for (at, c) in rest.char_indices().filter(|(_, c)| !c.is_whitespace()) {
            match (self.quote, c) {
                (Some(quote), _) if quote == c => self.quote = None,
                (None, '"' | '\'') if self.last == '=' => self.quote = Some(c),
                (None, '>') => return Some(&rest[at + 1..]),
                _ => {}
            }
            self.last = c;
        }
        None
    }
}

fn find_end_tag(text: &str, name: &str) -> Option<usize> {
    let is_named =
        |after: &str| after.get(..name.len()).is_some_and(|found| found.eq_ignore_ascii_case(name));
    text.match_indices("</").find(|(at, opening)| is_named(&text[at + opening.len()..])).map(|(at, _)| at)
}

/// Old pages write `&nbsp` and `&eacute` without the semicolon, which browsers allow for the characters of Latin-1.
fn with_semicolons(text: &str) -> String {
    let mut pieces = text.split('&');
    let mut mended = pieces.next().unwrap_or_default().to_owned();
    for piece in pieces {
        let (name, after) =
            piece.split_at(piece.find(|c: char| !c.is_ascii_alphanumeric()).unwrap_or(piece.len()));
        let is_latin = || {
            let decoded = html_escape::decode_html_entities(&format!("&{name};")).into_owned();
            matches!(decoded.parse(), Ok('&' | '<' | '>' | '"' | '\u{a0}'..='\u{ff}'))
        };
        mended.extend([
            "&",
            name,
            if !after.starts_with([';', '=']) && is_latin() { ";" } else { "" },
            after,
        ]);
    }
    mended
}

/// Resolves `&eacute;` and `&#233;`. As in browsers, `&#146;` and its neighbours are characters of Windows-1252.
pub(super) fn decode_references(text: &str) -> Cow<'_, str> {
    let is_control = |c: char| ('\u{80}'..='\u{9f}').contains(&c);
    let decoded = html_escape::decode_html_entities(text);
    if decoded.is_ascii() || !decoded.contains(is_control) {
        return decoded;
    }
    let as_windows = |c: char| WINDOWS_1252.decode_without_bom_handling(&[c as u8]).0.chars().next();
    decoded.chars().filter_map(|c| if is_control(c) { as_windows(c) } else { Some(c) }).collect()
}
