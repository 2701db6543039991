//! The programs in Alpino's `Tokenization` folder, as filters over lines.

use std::path::PathBuf;

use super::batch::print;
use super::input::token_line;
use super::partok::Partok;
use crate::base::choice::choice;
use crate::base::input::{Files, Lines, clean};
use crate::dutch::tokenizer::Tokenizer;
use crate::{Error, Result};

choice! {
    #[derive(Clone, Copy, Debug, PartialEq)]
    pub(crate) enum Tool {
        Tok = "tok",
        Tokenize = "tokenize.sh",
        TokenizeNoBreaks = "tokenize_no_breaks.sh",
        Partok = "partok",
        ParagraphPerLine = "paragraph_per_line",
        AddKey = "add_key",
        NumberSents = "number_sents",
    }
}

/// Runs a tool on the files among its arguments, or on standard input.
pub(crate) fn run_tool(tool: Tool, arguments: &[String]) -> Result<()> {
    if tool == Tool::Partok {
        return run_partok(arguments);
    }
    let (mut filter, paths) = Filter::new(tool, arguments)?;
    for stream in Files::new(&paths, |_| true)? {
        for line in Lines::new(stream?, None)? {
            print(&filter.feed(&clean(&line?.text)))?;
        }
        print(&filter.end_paragraph())?;
    }
    Ok(())
}

fn run_partok(arguments: &[String]) -> Result<()> {
    let (mut partok, paths) = Partok::new(arguments)?;
    for stream in Files::new(&paths, |_| true)? {
        let stream = stream?;
        partok.start_file(stream.path.as_deref());
        for line in Lines::new(stream, None)? {
            print(&partok.feed(&line?))?;
        }
        print(&partok.end_paragraph())?;
    }
    Ok(())
}

struct Filter {
    tool: Tool,
    tokenizer: Tokenizer,
    escapes_brackets: bool,
    splits_sentences: bool,
    paragraph: String,
    /// The last paragraph and sentence number that `add_key` or `number_sents` wrote.
    key: (usize, usize),
}

impl Filter {
    fn new(tool: Tool, arguments: &[String]) -> Result<(Self, Vec<PathBuf>)> {
        let mut filter = Self {
            tool,
            tokenizer: Tokenizer::default(),
            escapes_brackets: tool != Tool::Tok,
            splits_sentences: tool != Tool::TokenizeNoBreaks,
            paragraph: String::new(),
            key: (0, 0),
        };
        let mut paths = Vec::new();
        for argument in arguments {
            match (tool, argument.as_str()) {
                (Tool::Tokenize | Tool::TokenizeNoBreaks, "-e") => filter.escapes_brackets = false,
                (Tool::Tokenize, "-n") => filter.splits_sentences = false,
                (_, option) if option.len() > 1 && option.starts_with('-') => {
                    return Err(Error::Usage(format!("the option {option} is not supported")));
                }
                _ => paths.push(argument.into()),
            }
        }
        Ok((filter, paths))
    }

    /// The output that this line completes.
    fn feed(&mut self, line: &str) -> String {
        let line = line.trim_end();
        match self.tool {
            Tool::ParagraphPerLine => self.gather(line),
            _ if line.is_empty() => String::new(),
            Tool::AddKey => {
                self.key.0 += 1;
                format!("{}|{line}\n", self.key.0)
            }
            Tool::NumberSents => {
                let (number, sentence) = split_number(line);
                self.key = number.map_or((self.key.0.max(1), self.key.1 + 1), |paragraph| (paragraph, 1));
                format!("{}-{}|{sentence}\n", self.key.0, self.key.1)
            }
            _ => {
                let (_, text) = split_number(line);
                format!("{}{}\n", &line[..line.len() - text.len()], self.sentences(text).join("\n"))
            }
        }
    }

    fn gather(&mut self, line: &str) -> String {
        self.paragraph.extend([line, "\n"]);
        let is_closed = line.ends_with(['.', ':', ';', '!', '?']);
        if line.is_empty() || is_closed { self.end_paragraph() } else { String::new() }
    }

    fn end_paragraph(&mut self) -> String {
        let paragraph = std::mem::take(&mut self.paragraph);
        if paragraph.trim().is_empty() {
            return String::new();
        }
        paragraph.split_whitespace().collect::<Vec<_>>().join(" ") + "\n"
    }

    fn sentences(&self, text: &str) -> Vec<String> {
        let text = if self.tool == Tool::Tok { text.to_owned() } else { resolve_entities(text) };
        let sentences = if self.splits_sentences {
            self.tokenizer.sentences(&text)
        } else {
            vec![self.tokenizer.sentence("", &text)]
        };
        sentences.iter().map(|sentence| token_line(sentence, self.escapes_brackets)).collect()
    }
}

/// The paragraph number that `add_key` put before a line, and the rest.
fn split_number(line: &str) -> (Option<usize>, &str) {
    line.split_once('|')
        .and_then(|(number, rest)| Some((Some(number.parse().ok()?), rest)))
        .unwrap_or((None, line))
}

pub(super) fn resolve_entities(text: &str) -> String {
    let mut pieces = text.split('&');
    let mut resolved = pieces.next().unwrap_or_default().to_owned();
    for piece in pieces {
        match piece.split_once(';').and_then(|(name, rest)| Some((entity(name)?, rest))) {
            Some((characters, rest)) => resolved.extend([&characters, rest]),
            None => resolved.extend(["&", piece]),
        }
    }
    resolved
}

/// XML's own entities, character numbers and accented letters; the tokenizer composes the accents.
fn entity(name: &str) -> Option<String> {
    const ACCENTS: [(&str, char); 6] = [
        ("grave", '\u{300}'),
        ("acute", '\u{301}'),
        ("circ", '\u{302}'),
        ("tilde", '\u{303}'),
        ("uml", '\u{308}'),
        ("cedil", '\u{327}'),
    ];
    if let Some((letter, accent)) = name.split_at_checked(1)
        && let Some((_, mark)) = ACCENTS.iter().find(|(known, _)| *known == accent)
    {
        return Some(format!("{letter}{mark}"));
    }
    match name {
        "nbsp" => Some(" ".to_owned()),
        "euro" => Some("€".to_owned()),
        _ => quick_xml::escape::unescape(&format!("&{name};")).ok().map(String::from),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn run(tool: Tool, arguments: &[&str], input: &str) -> String {
        let arguments: Vec<String> = arguments.iter().map(|&argument| argument.to_owned()).collect();
        let (mut filter, _) = Filter::new(tool, &arguments).unwrap();
        input.lines().map(|line| filter.feed(line)).collect::<String>() + &filter.end_paragraph()
    }

    #[test]
    fn the_chain_of_four_numbers_paragraphs_and_sentences() {
        let tools = [Tool::ParagraphPerLine, Tool::AddKey, Tool::Tokenize, Tool::NumberSents];
        let input = "Het regent. Wij\nblijven thuis.\n\nJammer!".to_owned();
        let output = tools.into_iter().fold(input, |text, tool| run(tool, &[], &text));
        assert_eq!(output, "1-1|Het regent .\n1-2|Wij blijven thuis .\n2-1|Jammer !\n");
    }

    #[test]
    fn tokenize_resolves_entities_and_escapes_brackets() {
        assert_eq!(run(Tool::Tokenize, &[], "Caf&eacute; &amp; bar [sic]"), "Café & bar \\[ sic \\]\n");
        assert_eq!(run(Tool::Tokenize, &["-e", "-n"], "Ja. Nee [sic]"), "Ja . Nee [ sic ]\n");
    }
}
