//! The text of a Word document, with its tracked changes accepted. Text boxes follow the paragraph that they
//! are anchored in, and footnotes the whole text.

use super::xml::{Element, Vocabulary};
use super::{Content, Passages};

/// Deleted text, properties (which have `<tab>`s of their own), formulas, and the second copy of a text box.
const LEFT_OUT: [&str; 6] = ["del", "moveFrom", "pPr", "rPr", "oMath", "Fallback"];

#[derive(Default)]
pub(super) struct Word {
    open_paragraphs: usize,
    is_in_text: bool,
    /// The text boxes of the current paragraph.
    boxes: String,
}

impl Word {
    fn add(&mut self, text: &str, passages: &mut Passages) {
        if self.open_paragraphs > 1 { self.boxes.push_str(text) } else { passages.add_text(text) }
    }
}

impl Vocabulary for Word {
    const NAME: &'static str = "a Word document";
    const REQUIRED: &'static [&'static str] = &["document"];

    fn open(&mut self, element: &Element, passages: &mut Passages) -> bool {
        match element.name {
            name if LEFT_OUT.contains(&name) => return false,
            "p" => self.open_paragraphs += 1,
            "t" => self.is_in_text = true,
            "br" | "cr" if self.open_paragraphs == 1 => passages.break_line(),
            "br" | "cr" | "tab" | "ptab" => self.add(" ", passages),
            "noBreakHyphen" => self.add("-", passages),
            _ => {}
        }
        true
    }

    fn close(&mut self, name: &str, passages: &mut Passages) {
        match name {
            "t" => self.is_in_text = false,
            "p" => {
                self.open_paragraphs -= 1;
                if self.open_paragraphs > 0 {
                    self.boxes.push_str("\n\n");
                } else if self.boxes.is_empty() {
                    passages.end_paragraph();
                } else {
                    passages.push(None, Vec::new(), Content::Text(std::mem::take(&mut self.boxes)));
                }
            }
            _ => {}
        }
    }

    fn text(&mut self, text: &str, passages: &mut Passages) {
        if self.is_in_text {
            self.add(text, passages);
        }
    }

    fn held_bytes(&self) -> usize {
        self.boxes.len()
    }
}
