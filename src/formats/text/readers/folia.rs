//! The text of a FoLiA document. It may stand at several levels at once: on a paragraph, on its sentences and on
//! their words. The finest level counts.

use super::passages::push_collapsed;
use super::xml::{Element, Vocabulary};
use super::{Content, GivenToken, Passages};

/// Elements whose text is not the current text of the document, or repeats a part of it.
const LEFT_OUT: [&str; 15] = [
    "metadata",
    "original",
    "suggestion",
    "alt",
    "altlayers",
    "morphology",
    "phonology",
    "str",
    "hiddenw",
    "desc",
    "comment",
    "foreign-data",
    "gap",
    "wref",
    "ref",
];
/// Their content counts as that of the element around them.
const TRANSPARENT: [&str; 3] = ["correction", "new", "current"];

#[derive(Default)]
pub(super) struct Folia {
    /// The open elements outside `<t>`, outermost first.
    levels: Vec<Level>,
    /// How many elements are open from the current `<t>` down.
    depth_in_text: usize,
    open_sentences: usize,
    /// The words since the last passage.
    tokens: Vec<GivenToken>,
    bytes: usize,
}

struct Level {
    key: Option<String>,
    text: String,
    has_space_after: bool,
    /// Whether an element inside it has given its text.
    is_covered: bool,
}

impl Folia {
    fn give(&mut self, key: Option<String>, content: Content, passages: &mut Passages) {
        passages.push(key, Vec::new(), content);
        self.levels.iter_mut().for_each(|level| level.is_covered = true);
        self.bytes = 0;
    }

    fn give_tokens(&mut self, key: Option<String>, passages: &mut Passages) {
        let tokens = std::mem::take(&mut self.tokens);
        self.give(key, Content::Tokens(tokens), passages);
    }
}

impl Vocabulary for Folia {
    const NAME: &'static str = "FoLiA";
    const REQUIRED: &'static [&'static str] = &["FoLiA"];

    fn open(&mut self, element: &Element, passages: &mut Passages) -> bool {
        let is_other_text = || element.attribute("class").is_some_and(|class| class != "current");
        match element.name {
            name if LEFT_OUT.contains(&name) || name == "t-hbr" => return false,
            name if self.depth_in_text > 0 => {
                self.depth_in_text += 1;
                if matches!(name, "br" | "t-whitespace" | "t-hspace") {
                    self.text(" ", passages);
                }
            }
            "t" if is_other_text() => return false,
            "t" => self.depth_in_text = 1,
            name if TRANSPARENT.contains(&name) => {}
            name => {
                if name == "s" && self.open_sentences == 0 && !self.tokens.is_empty() {
                    self.give_tokens(None, passages);
                }
                self.open_sentences += usize::from(name == "s");
                self.levels.push(Level {
                    key: if name == "s" { element.attribute("id") } else { None },
                    text: String::new(),
                    has_space_after: name != "w" || !element.has("space", "no"),
                    is_covered: false,
                });
            }
        }
        true
    }

    fn close(&mut self, name: &str, passages: &mut Passages) {
        if self.depth_in_text > 0 {
            self.depth_in_text -= 1;
            return;
        }
        let Some(level) = self.levels.pop_if(|_| !TRANSPARENT.contains(&name)) else { return };
        self.open_sentences -= usize::from(name == "s");
        // Annotations, such as `<pos>` in a word, end no passage; nor does a sentence quoted inside another.
        let is_structure =
            !level.text.is_empty() || matches!(name, "s" | "p" | "head" | "utt" | "item" | "text");
        if name == "w" {
            self.tokens.extend(GivenToken::new(&level.text, level.has_space_after));
        } else if self.open_sentences > 0 || !is_structure {
            // The sentence around it gives the text.
        } else if !self.tokens.is_empty() {
            self.give_tokens(level.key, passages);
        } else if !level.is_covered && !level.text.is_empty() {
            let content = if name == "s" { Content::Sentence(level.text) } else { Content::Text(level.text) };
            self.give(level.key, content, passages);
        }
    }

    fn text(&mut self, text: &str, _: &mut Passages) {
        if let Some(level) = self.levels.last_mut().filter(|_| self.depth_in_text > 0) {
            push_collapsed(&mut level.text, text);
            self.bytes += text.len();
        }
    }

    fn held_bytes(&self) -> usize {
        self.bytes + size_of_val(self.tokens.as_slice())
    }
}
