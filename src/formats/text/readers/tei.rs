//! The text of a TEI edition, as its editor would have it read. Sentences and tokens are kept where it marks them.

use super::passages::push_collapsed;
use super::xml::{Element, Vocabulary};
use super::{Content, GivenToken, Passages};

/// Elements that no sentence runs into or out of.
const BLOCKS: [&str; 27] = [
    "ab",
    "argument",
    "back",
    "body",
    "byline",
    "cell",
    "closer",
    "dateline",
    "div",
    "docAuthor",
    "docDate",
    "docImprint",
    "epigraph",
    "front",
    "head",
    "item",
    "label",
    "lg",
    "opener",
    "p",
    "salute",
    "signed",
    "speaker",
    "text",
    "titlePart",
    "trailer",
    "u",
];
/// Running heads, deletions, variant readings and descriptions.
const LEFT_OUT: [&str; 12] = [
    "teiHeader",
    "fw",
    "del",
    "rdg",
    "figDesc",
    "desc",
    "gap",
    "formula",
    "index",
    "interpGrp",
    "linkGrp",
    "fs",
];
/// What a `<choice>` also has a corrected, regularised or expanded form of.
const SOURCE_FORMS: [&str; 3] = ["sic", "orig", "abbr"];
/// They interrupt a paragraph, and are read after it.
const ASIDES: [&str; 2] = ["note", "stage"];
const TOKENS: [&str; 2] = ["w", "pc"];

#[derive(Default)]
pub(super) struct Tei {
    open_texts: usize,
    open_choices: usize,
    open_asides: usize,
    open_sentences: usize,
    open_tokens: usize,
    /// The notes of the current paragraph, with blank lines between them.
    asides: String,
    sentence: Sentence,
    /// After `<lb break="no"/>`, white space does not end the word.
    is_inside_word: bool,
}

/// An `<s>` that has not ended.
#[derive(Default)]
struct Sentence {
    key: Option<String>,
    /// The tokens so far, if they are marked.
    tokens: Vec<GivenToken>,
    /// What follows those.
    text: String,
    bytes: usize,
    is_token_joined: bool,
}

impl Sentence {
    /// Text between marked tokens is split at its spaces.
    fn take_loose_words(&mut self) {
        let text = std::mem::take(&mut self.text);
        self.tokens.extend(text.split_whitespace().filter_map(|word| GivenToken::new(word, true)));
    }

    fn finish(mut self, passages: &mut Passages) {
        if self.tokens.is_empty() {
            return passages.push(self.key, Vec::new(), Content::Sentence(self.text));
        }
        self.take_loose_words();
        passages.push(self.key, Vec::new(), Content::Tokens(self.tokens));
    }
}

impl Tei {
    fn end_block(&mut self, passages: &mut Passages) {
        if self.open_asides > 0 {
            self.asides.push_str("\n\n");
        } else if self.open_sentences > 0 {
            self.sentence.text.push(' ');
        } else {
            passages.end_paragraph();
            if !self.asides.is_empty() {
                passages.push(None, Vec::new(), Content::Text(std::mem::take(&mut self.asides)));
            }
        }
    }

    fn join_word(&mut self, passages: &mut Passages) {
        self.is_inside_word = true;
        let held = match (self.open_asides, self.open_sentences) {
            (0, 0) => {
                passages.remove_ending(&["-", "¬"]);
                return;
            }
            (0, _) => &mut self.sentence.text,
            _ => &mut self.asides,
        };
        held.truncate(held.trim_end().trim_end_matches(['-', '¬']).len());
    }

    fn open_token(&mut self, element: &Element, passages: &mut Passages) {
        self.open_tokens += 1;
        if self.open_tokens > 1 {
            return;
        }
        if self.open_sentences > 0 && self.open_asides == 0 {
            self.sentence.take_loose_words();
            self.sentence.is_token_joined = element.has("join", "right");
        } else if element.name == "w" {
            self.text(" ", passages);
        }
    }
}

fn is_block(name: &str) -> bool {
    // `div1` to `div7` are divisions too.
    BLOCKS.contains(&name.trim_end_matches(|c: char| c.is_ascii_digit()))
}

impl Vocabulary for Tei {
    const NAME: &'static str = "TEI";
    const REQUIRED: &'static [&'static str] = &["text"];

    fn open(&mut self, element: &Element, passages: &mut Passages) -> bool {
        match element.name {
            name if LEFT_OUT.contains(&name) || self.open_choices > 0 && SOURCE_FORMS.contains(&name) => {
                return false;
            }
            name if ASIDES.contains(&name) => self.open_asides += 1,
            name if TOKENS.contains(&name) => self.open_token(element, passages),
            "choice" => self.open_choices += 1,
            "s" if self.open_asides == 0 => {
                if self.open_sentences == 0 {
                    self.sentence.key = element.attribute("id");
                }
                self.open_sentences += 1;
            }
            "lb" | "pb" | "cb" if element.has("break", "no") => self.join_word(passages),
            "lb" | "l" | "s" => self.text(" ", passages),
            name if is_block(name) => self.end_block(passages),
            _ => {}
        }
        self.open_texts += usize::from(element.name == "text");
        true
    }

    fn close(&mut self, name: &str, passages: &mut Passages) {
        match name {
            _ if ASIDES.contains(&name) => {
                self.end_block(passages);
                self.open_asides -= 1;
            }
            _ if TOKENS.contains(&name) => {
                self.open_tokens -= 1;
                if self.open_tokens == 0 && self.open_sentences > 0 && self.open_asides == 0 {
                    let Sentence { tokens, text, is_token_joined, .. } = &mut self.sentence;
                    tokens.extend(GivenToken::new(&std::mem::take(text), !*is_token_joined));
                }
            }
            "choice" => self.open_choices -= 1,
            "s" if self.open_asides == 0 => {
                self.open_sentences -= 1;
                if self.open_sentences == 0 {
                    std::mem::take(&mut self.sentence).finish(passages);
                }
            }
            _ if is_block(name) => self.end_block(passages),
            _ => {}
        }
        self.open_texts -= usize::from(name == "text");
    }

    fn text(&mut self, text: &str, passages: &mut Passages) {
        let text = if self.is_inside_word { text.trim_start() } else { text };
        self.is_inside_word &= text.is_empty();
        if self.open_texts == 0 {
            return;
        }
        if self.open_asides > 0 {
            push_collapsed(&mut self.asides, text);
        } else if self.open_sentences > 0 {
            self.sentence.bytes += text.len();
            push_collapsed(&mut self.sentence.text, text);
        } else {
            passages.add_text(text);
        }
    }

    fn held_bytes(&self) -> usize {
        let Sentence { tokens, text, bytes, .. } = &self.sentence;
        self.asides.len() + text.len().max(*bytes) + size_of_val(tokens.as_slice())
    }
}
