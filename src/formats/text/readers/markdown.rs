//! The prose of a Markdown file: no code, link targets, pictures or front matter.

use pulldown_cmark::{BrokenLink, Event, LinkType, Options, Parser, Tag, TagEnd};

use super::html::Scanner;
use super::{Passages, Reader};
use crate::Result;
use crate::base::input::Lines;
use crate::base::input::decode::MAX_LINE_BYTES;

/// The parser takes a whole text, so it gets the file in parts of about this size, cut between blocks.
const PART_BYTES: usize = 1 << 14;
const SHORTEST_FENCE: usize = 3;
const FRONT_MATTER_FENCES: [&str; 2] = ["---", "+++"];

pub(super) struct MarkdownReader {
    lines: Lines,
    part: String,
    /// The marks that end the code or front matter that is being passed over.
    fence: Option<String>,
    html: Scanner,
}

impl MarkdownReader {
    pub fn new(lines: Lines) -> Self {
        Self { lines, part: String::new(), fence: None, html: Scanner::default() }
    }

    /// Fenced code is dropped here and not by the parser, so that no part starts inside it.
    fn is_fenced(&mut self, line: &str, number: usize) -> Result<bool> {
        let line = line.trim();
        if let Some(fence) = &self.fence {
            let is_closed = line.starts_with(fence) && line.chars().all(|c| fence.contains(c));
            self.fence.take_if(|_| is_closed);
            return Ok(true);
        }
        let info = line.trim_start_matches(if line.starts_with('`') { '`' } else { '~' });
        let marks = &line[..line.len() - info.len()];
        if marks.len() >= SHORTEST_FENCE && !info.contains('`') {
            self.fence = Some(marks.to_owned());
        } else if number == 1 && FRONT_MATTER_FENCES.contains(&line) {
            let next = self.lines.preview(1)?;
            let is_setting = next.lines().next().is_some_and(|next| next.contains([':', '=']));
            self.fence = is_setting.then(|| line.to_owned());
        }
        Ok(self.fence.is_some())
    }

    fn parse_part(&mut self, passages: &mut Passages) {
        let options = Options::ENABLE_TABLES
            | Options::ENABLE_STRIKETHROUGH
            | Options::ENABLE_TASKLISTS
            | Options::ENABLE_HEADING_ATTRIBUTES
            | Options::ENABLE_OLD_FOOTNOTES;
        // The target of `[text][label]` may be defined in another part; `[sic]` is no link.
        let any_target =
            |link: BrokenLink| (link.link_type != LinkType::Shortcut).then(|| ("".into(), "".into()));
        let mut hidden_depth = 0usize;
        for event in Parser::new_with_broken_link_callback(&self.part, options, Some(any_target)) {
            match event {
                Event::Start(Tag::CodeBlock(_) | Tag::Image { .. }) => hidden_depth += 1,
                Event::End(TagEnd::CodeBlock | TagEnd::Image) => hidden_depth -= 1,
                _ if hidden_depth > 0 => {}
                Event::Start(tag) if !is_inline(tag.to_end()) => passages.end_paragraph(),
                Event::End(tag) if !is_inline(tag) => passages.end_paragraph(),
                Event::Text(text) | Event::Code(text) => passages.add_text(&text),
                Event::Html(html) | Event::InlineHtml(html) => self.html.feed(&html, passages),
                Event::SoftBreak => passages.add_text(" "),
                Event::HardBreak => passages.break_line(),
                _ => {}
            }
        }
        self.part.clear();
    }

    fn read_line(&mut self, passages: &mut Passages) -> Result<bool> {
        let Some(line) = self.lines.next().transpose()? else { return Ok(false) };
        let starts_block = self.part.ends_with("\n\n") && !line.text.starts_with(char::is_whitespace);
        if self.part.len() > if starts_block { PART_BYTES } else { MAX_LINE_BYTES } {
            self.parse_part(passages);
        }
        if !self.is_fenced(&line.text, line.number)? && !line.text.trim().is_empty() {
            self.part.push_str(&line.text);
        }
        if !line.is_cut {
            self.part.push('\n');
        }
        Ok(true)
    }
}

impl Reader for MarkdownReader {
    fn read(&mut self, passages: &mut Passages) -> Result<bool> {
        let has_more = self.read_line(passages);
        if !matches!(has_more, Ok(true)) {
            self.parse_part(passages);
            if let Some(fence) = &self.fence {
                tracing::warn!(
                    "{}: a {fence} is never closed, so what follows it is left out",
                    self.lines.name()
                );
            }
        }
        has_more
    }
}

fn is_inline(tag: TagEnd) -> bool {
    matches!(tag, TagEnd::Emphasis | TagEnd::Strong | TagEnd::Strikethrough | TagEnd::Link)
}
