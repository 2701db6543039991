//! The named entities of a tree. Each word carries its own mark, so they survive when words are added or removed.

use super::Tree;

/// The leaf attribute in which Alpino's XML has the class.
pub(crate) const CLASS_ATTRIBUTE: &str = "neclass";

/// A leaf attribute of our own, such as `B-PER` for the first word of a person's name and `I-PER` for a later one.
const MARK_ATTRIBUTE: &str = "entity";

/// What a name refers to, in the classes of CoNLL-2002.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum EntityClass {
    /// `PER`
    Person,
    /// `LOC`
    Location,
    /// `ORG`
    Organisation,
    /// `MISC`: events, titles and products, and words made from a name, such as *Vlaamse* and *EU-top*.
    Miscellaneous,
}

/// A run of words that names something.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Entity {
    /// The position of the first word, counted from 0.
    pub begin: usize,
    /// The position after the last word.
    pub end: usize,
    /// What it names.
    pub class: EntityClass,
}

/// A word's part in an entity.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct EntityMark {
    pub class: EntityClass,
    pub is_first: bool,
}

impl EntityClass {
    /// Stored models number the classes in this order.
    pub(crate) const ALL: [Self; 4] = [Self::Person, Self::Location, Self::Organisation, Self::Miscellaneous];

    /// `PER`, `LOC`, `ORG` or `MISC`.
    pub fn name(self) -> &'static str {
        match self {
            Self::Person => "PER",
            Self::Location => "LOC",
            Self::Organisation => "ORG",
            Self::Miscellaneous => "MISC",
        }
    }

    pub(crate) fn named(name: &str) -> Option<Self> {
        Self::ALL.into_iter().find(|class| class.name() == name)
    }
}

impl Entity {
    /// The entities that the marks of a sentence's words spell out.
    pub(crate) fn from_marks(marks: impl Iterator<Item = Option<EntityMark>>) -> Vec<Self> {
        let mut entities: Vec<Self> = Vec::new();
        for (position, mark) in marks.enumerate() {
            let Some(EntityMark { class, is_first }) = mark else { continue };
            match entities.last_mut() {
                Some(last) if !is_first && last.end == position && last.class == class => last.end += 1,
                _ => entities.push(Self { begin: position, end: position + 1, class }),
            }
        }
        entities
    }
}

impl Tree {
    /// The named entities, from left to right. They never overlap.
    pub fn entities(&self) -> impl Iterator<Item = Entity> {
        Entity::from_marks(self.words.iter().map(|word| word.entity)).into_iter()
    }

    pub(crate) fn mark_entities(&mut self, entities: &[Entity]) {
        for &Entity { begin, end, class } in entities {
            for position in begin..end {
                self.words[position].entity = Some(EntityMark { class, is_first: position == begin });
            }
        }
    }

    /// Puts the marks in attributes, from which [`Self::mark_entities_from_attributes`] restores them exactly.
    pub(crate) fn spell_out_entities(&mut self) {
        for word in &mut self.words {
            let spelled =
                |mark: EntityMark| format!("{}-{}", if mark.is_first { 'B' } else { 'I' }, mark.class.name());
            word.attributes.extend(word.entity.map(|mark| (MARK_ATTRIBUTE.to_owned(), spelled(mark))));
        }
    }

    /// Marks the entities of a tree that was read from XML. That has classes but no boundaries, so neighbours
    /// of one class are one entity, unless just one of them is in a multi-word unit or they are in different ones.
    pub(crate) fn mark_entities_from_attributes(&mut self) {
        let mut units = vec![None; self.words.len()];
        for (id, node) in self.nodes.iter().enumerate() {
            let parts = node.daughters.iter().filter(|daughter| daughter.rel == "mwp");
            parts
                .filter_map(|part| self.nodes[part.node].word)
                .for_each(|position| units[position] = Some(id));
        }
        for (position, word) in self.words.iter_mut().enumerate() {
            let mark = |(name, value): &(String, String)| {
                let (place, class) = value.split_once('-').filter(|_| name == MARK_ATTRIBUTE)?;
                Some(EntityMark { class: EntityClass::named(class)?, is_first: place == "B" })
            };
            if let Some(found) = word.attributes.iter().find_map(mark) {
                word.entity = Some(found);
                word.attributes.retain(|(name, _)| name != MARK_ATTRIBUTE);
                continue;
            }
            let class = word.attributes.iter().find(|(name, _)| name == CLASS_ATTRIBUTE);
            let is_first = position == 0 || units[position] != units[position - 1];
            word.entity = class
                .and_then(|(_, class)| EntityClass::named(class))
                .map(|class| EntityMark { class, is_first });
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn person(begin: usize, end: usize) -> Entity {
        Entity { begin, end, class: EntityClass::Person }
    }

    fn tree() -> Tree {
        Tree::from_brackets("(top (--/sv1 (hd Ziet) (su/mwu (mwp Jan) (mwp Bos)) (obj1 Marie)))")
    }

    #[test]
    fn neighbours_of_one_class_stay_apart() {
        let mut tree = tree();
        tree.mark_entities(&[person(1, 3), person(3, 4)]);
        assert!(tree.entities().eq([person(1, 3), person(3, 4)]));
    }

    #[test]
    fn the_units_of_a_read_tree_give_the_boundaries() {
        let mut tree = tree();
        for (word, class) in tree.words.iter_mut().zip(["year", "PER", "PER", "PER"]) {
            word.attributes.push((CLASS_ATTRIBUTE.into(), class.into()));
        }
        tree.mark_entities_from_attributes();
        assert!(tree.entities().eq([person(1, 3), person(3, 4)]));
    }
}
