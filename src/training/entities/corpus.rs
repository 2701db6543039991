//! Sentences with their entities, in the format of CoNLL-2002: a token, a tab and a label such as `B-PER` a line.

use crate::base::tree::{Entity, EntityClass, EntityMark};
use crate::{Error, Result};

pub(crate) struct Labelled {
    pub forms: Vec<String>,
    pub entities: Vec<Entity>,
}

impl Labelled {
    pub fn forms(&self) -> Vec<&str> {
        self.forms.iter().map(String::as_str).collect()
    }
}

pub(crate) fn read_labelled(file: &str, text: &str) -> Result<Vec<Labelled>> {
    let (mut sentences, mut forms, mut marks) = (Vec::new(), Vec::new(), Vec::new());
    for (line, number) in text.lines().chain([""]).zip(1..) {
        if !line.trim().is_empty() {
            let (form, mark) = read_line(line).ok_or_else(|| {
                Error::syntax(
                    file,
                    number,
                    "expected a token, a tab, and O or a label such as B-PER or I-LOC",
                )
            })?;
            forms.push(form.to_owned());
            marks.push(mark);
        } else if !forms.is_empty() {
            let entities = Entity::from_marks(marks.drain(..));
            sentences.push(Labelled { forms: std::mem::take(&mut forms), entities });
        }
    }
    Ok(sentences)
}

fn read_line(line: &str) -> Option<(&str, Option<EntityMark>)> {
    let (form, label) = line.trim().rsplit_once(char::is_whitespace)?;
    let mark = match label.split_once('-') {
        None if label == "O" => None,
        Some((place @ ("B" | "I"), class)) => {
            Some(EntityMark { class: EntityClass::named(class)?, is_first: place == "B" })
        }
        _ => return None,
    };
    Some((form.trim_end(), mark))
}
