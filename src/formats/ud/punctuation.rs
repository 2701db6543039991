//! Attaching punctuation, which CGN trees leave under the top node.
//!
//! The UD guidelines ask that paired marks hang from the head of what they enclose, and any other mark
//! from the highest word of the subordinate unit next to it, without crossing another dependency.

use super::Dependency;
use crate::base::tree::Word;

#[derive(Clone, Copy, PartialEq)]
enum Mark {
    /// Not punctuation.
    None,
    Single,
    Opening,
    Closing,
}

fn closes(opening: &str, closing: &str) -> bool {
    match opening {
        "(" => closing == ")",
        "[" => closing == "]",
        "{" => closing == "}",
        "«" => closing == "»",
        "“" | "„" => closing == "”",
        "‘" => closing == "’",
        "`" | "'" => closing == "'",
        "``" | ",," => closing == "''",
        "\"" => closing == opening,
        _ => false,
    }
}

pub(super) fn attach(words: &[Word], dependencies: &mut [Dependency]) {
    let mark =
        |dependency: &Dependency| if dependency.relation == "punct" { Mark::Single } else { Mark::None };
    let marks = dependencies.iter().map(mark).collect();
    let mut sentence = Punctuated { words, dependencies, marks };
    for position in 0..words.len() {
        if sentence.marks[position] == Mark::Single
            && let Some(closing) = sentence.partner(position)
        {
            sentence.attach_pair(position, closing);
        }
    }
    let spans = sentence.spans();
    for position in 0..words.len() {
        if sentence.marks[position] == Mark::Single {
            sentence.attach_single(position, &spans);
        }
    }
}

struct Punctuated<'a> {
    words: &'a [Word],
    dependencies: &'a mut [Dependency],
    marks: Vec<Mark>,
}

impl Punctuated<'_> {
    /// The word itself, its head, and so on up to the root.
    fn ancestors(&self, word: usize) -> impl Iterator<Item = usize> {
        std::iter::successors(Some(word), |&word| self.dependencies[word].head)
    }

    /// For each word, the first and last word below it, unpaired punctuation aside.
    fn spans(&self) -> Vec<(usize, usize)> {
        let mut spans: Vec<_> = (0..self.words.len()).map(|word| (word, word)).collect();
        for word in (0..self.words.len()).filter(|&word| self.marks[word] != Mark::Single) {
            for ancestor in self.ancestors(word) {
                spans[ancestor] = (spans[ancestor].0.min(word), spans[ancestor].1.max(word));
            }
        }
        spans
    }

    fn partner(&self, opening: usize) -> Option<usize> {
        let form = &self.words[opening].form;
        let mut nested = 0;
        for later in (opening + 1..self.words.len()).filter(|&later| self.marks[later] == Mark::Single) {
            if closes(form, &self.words[later].form) {
                if nested == 0 {
                    return Some(later);
                }
                nested -= 1;
            } else if self.words[later].form == *form {
                nested += 1;
            }
        }
        None
    }

    fn attach_pair(&mut self, opening: usize, closing: usize) {
        let inside = opening + 1..closing;
        let mut heads = inside.clone().filter(|&word| {
            self.marks[word] == Mark::None
                && self.dependencies[word].head.is_none_or(|head| !inside.contains(&head))
        });
        let Some(first) = heads.next() else { return };
        let last = heads.next_back().unwrap_or(first);
        for (position, mark, head) in [(opening, Mark::Opening, first), (closing, Mark::Closing, last)] {
            self.marks[position] = mark;
            self.dependencies[position].head = Some(head);
        }
    }

    fn attach_single(&mut self, position: usize, spans: &[(usize, usize)]) {
        let is_final = matches!(self.words[position].form.as_str(), "." | "?" | "!");
        let left = self.neighbour((0..position).rev(), Mark::Opening);
        let right = self.neighbour(position + 1..self.words.len(), Mark::Closing);
        let left = left.map(|word| self.climb(word, |word| word < position, |word| spans[word].1 < position));
        let right = right.filter(|_| !is_final || left.is_none());
        let right =
            right.map(|word| self.climb(word, |word| word > position, |word| spans[word].0 > position));
        let head = match (left, right) {
            (Some(left), Some(right)) if self.ancestors(left).any(|word| word == right) => Some(left),
            _ => right.or(left),
        };
        if head.is_some() {
            self.dependencies[position].head = head;
        }
    }

    /// The nearest word on one side, unless a bracket is in the way.
    fn neighbour(&self, mut side: impl Iterator<Item = usize>, barrier: Mark) -> Option<usize> {
        let nearest = side.find(|&word| self.marks[word] == Mark::None || self.marks[word] == barrier)?;
        (self.marks[nearest] == Mark::None).then_some(nearest)
    }

    /// The highest ancestor that can be reached through phrases that lie wholly on one side of a mark.
    fn climb(
        &self,
        mut word: usize,
        on_side: impl Fn(usize) -> bool,
        wholly: impl Fn(usize) -> bool,
    ) -> usize {
        while let Some(head) = self.dependencies[word].head
            && on_side(head)
            && wholly(word)
        {
            word = head;
        }
        word
    }
}
