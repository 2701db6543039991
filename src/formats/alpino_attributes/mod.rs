//! Alpino's own leaf attributes (`root`, `pos`, `frame`, `lcat`, `sc` and so on), which its clients read.
//!
//! In Alpino they come from its lexicon. Here they are reconstructed from a word's CGN tag, its lemma and
//! its place in the tree, so distinctions that only that lexicon makes (count or mass) take a default.

mod function_words;
mod modifiers;
mod names;
mod nominals;
mod stem;
#[cfg(test)]
mod tests;
mod verbs;

use super::placement::Placement;
use super::tag::Tag;
use crate::base::tree::{CLASS_ATTRIBUTE, NodeId, Tree};

/// Adds Alpino's attributes to each tagged word. Attributes that a word already has are kept.
pub(crate) fn add_alpino_attributes(tree: &mut Tree) {
    let placement = Placement::new(tree);
    let mut layers = Vec::with_capacity(tree.words.len());
    for &node in &placement.top_down {
        if let Some(position) = tree.nodes[node].word
            && !tree.words[position].postag.is_empty()
        {
            layers.push((position, attributes(&placement, node, position)));
        }
    }
    for (position, mut layer) in layers {
        let present = &mut tree.words[position].attributes;
        layer.retain(|(name, _)| present.iter().all(|(kept, _)| kept != name));
        layer.append(present);
        *present = layer;
    }
}

fn attributes(placement: &Placement, leaf: NodeId, position: usize) -> Vec<(String, String)> {
    let word = Site::new(placement, leaf, position);
    let entry = match placement.place(leaf) {
        // Every part of a multi-word unit carries the entry of the whole.
        Some(place) if place.rel == "mwp" => unit_entry(&Site::new(placement, place.mother, position)),
        _ => word_entry(&word),
    };
    let root = root(&word, &entry);
    let mut attributes = entry.attributes;
    if let Some(mark) = placement.tree.words[position].entity {
        attributes.retain(|(name, _)| name != CLASS_ATTRIBUTE);
        attributes.push((CLASS_ATTRIBUTE.to_owned(), mark.class.name().to_owned()));
    }
    let sense = if entry.pos == "verb" { verbs::sense(&word, &root) } else { root.clone() };
    attributes.extend([("root".to_owned(), root), ("sense".to_owned(), sense)]);
    attributes
}

fn word_entry(word: &Site) -> Entry {
    match (word.tag.class, word.rel) {
        ("LET", _) => function_words::punctuation(word),
        (_, "svp") if word.tag.class != "WW" => function_words::particle(word),
        (_, "hdf") => function_words::particle(word),
        (_, "cmp" | "dlink") => function_words::complementizer(word),
        (_, "crd") => function_words::conjunction(word),
        ("VG", _) if word.tag.has("neven") => function_words::conjunction(word),
        ("VG", _) => function_words::complementizer(word),
        ("VZ", _) => function_words::preposition(word),
        ("TSW", _) => Entry::new("tag", "advp", "tag"),
        ("WW", _) if verbs::is_verbal(word) => verbs::entry(word),
        ("WW" | "ADJ", _) => modifiers::adjective(word),
        ("BW", _) => modifiers::adverb(word),
        ("VNW", _) if word.tag.has("adv-pron") => modifiers::adverb(word),
        ("VNW", _) if word.tag.has("grad") && word.lemma != "enkel" => modifiers::quantity(word),
        ("VNW" | "LID", _) => nominals::pronoun_or_determiner(word),
        ("TW", _) => nominals::number(word),
        _ if word.tag.is_name() && !nominals::is_time_noun(word.lemma) => names::entry(word),
        _ => nominals::noun(word),
    }
}

fn unit_entry(unit: &Site) -> Entry {
    let has = |test: fn(Tag) -> bool| unit.parts().any(|part| test(Tag::new(&part.postag)));
    let first = unit.parts().next().map_or_else(Tag::default, |part| Tag::new(&part.postag));
    match (unit.rel, unit.mother_cat) {
        ("svp", _) => Entry::new("fixed", "fixed", format!("fixed_part({})", unit.spelling())),
        ("hdf", _) => function_words::particle(unit),
        ("cmp" | "dlink", _) => function_words::complementizer(unit),
        ("crd", _) => function_words::conjunction(unit),
        ("hd", "pp") => function_words::preposition(unit),
        _ if unit.parts().any(|part| nominals::is_time_noun(&part.lemma)) && has(|tag| tag.class == "TW") => {
            Entry::new("noun", "np", "tmp_np").with("special", "tmp")
        }
        _ if has(|tag| tag.is_name() || tag.has("vreemd")) => names::entry(unit),
        _ if first.class == "TW" => nominals::number(unit),
        ("det", _) => Entry::new("det", "detp", "determiner(pron)").with("infl", "pron"),
        ("su" | "obj1" | "obj2" | "app", _) | ("hd", "np") => nominals::noun(unit),
        ("predc", _) | ("hd", "ap") => modifiers::uninflected_adjective("pred(nonadv)", "pred"),
        _ => Entry::new("adv", "advp", "adverb"),
    }
}

fn root(word: &Site, entry: &Entry) -> String {
    match entry.pos {
        "name" | "fixed" => word.form.to_owned(),
        "adj" if word.tag.has("vd") => word.lemma.to_owned(),
        _ if word.tag.class == "WW" && word.rel != "mwp" => stem::root(word.lemma, word.form),
        "noun" if word.tag.has("dim") && !word.lemma.ends_with("je") => format!("{}_DIM", word.lemma),
        "adj" if word.tag.has("grad") && word.tag.has("comp") => word.form.to_lowercase(),
        _ => word.lemma.to_owned(),
    }
}

/// The attributes of one reading of a word.
struct Entry {
    pos: &'static str,
    attributes: Vec<(String, String)>,
}

impl Entry {
    /// Enough for any word, so that the list never has to grow.
    const CAPACITY: usize = 13;

    fn new(pos: &'static str, lcat: &str, frame: impl Into<String>) -> Self {
        let entry = Self { pos, attributes: Vec::with_capacity(Self::CAPACITY) };
        entry.with("pos", pos).with("lcat", lcat).with("frame", frame)
    }

    fn with(mut self, name: &str, value: impl Into<String>) -> Self {
        self.attributes.push((name.to_owned(), value.into()));
        self
    }

    fn with_some(self, name: &str, value: Option<impl Into<String>>) -> Self {
        match value {
            Some(value) => self.with(name, value),
            None => self,
        }
    }
}

/// A word or multi-word unit in its place in the tree.
struct Site<'a> {
    placement: &'a Placement<'a>,
    node: NodeId,
    position: usize,
    form: &'a str,
    lemma: &'a str,
    tag: Tag<'a>,
    rel: &'a str,
    mother: NodeId,
    mother_cat: &'a str,
}

impl<'a> Site<'a> {
    fn new(placement: &'a Placement<'a>, node: NodeId, position: usize) -> Self {
        let (mother, rel) =
            placement.place(node).map_or((Tree::TOP, "top"), |place| (place.mother, place.rel));
        let word = &placement.tree.words[position];
        let lemma = if word.lemma.is_empty() { &word.form } else { &word.lemma };
        let (tag, mother_cat) = (Tag::new(&word.postag), &placement.tree.nodes[mother].cat);
        Self { placement, node, position, form: &word.form, lemma, tag, rel, mother, mother_cat }
    }

    /// The sister with this relation, if the word is the head of its phrase.
    fn dependent(&self, rel: &str) -> Option<NodeId> {
        if self.rel == "hd" { self.placement.tree.nodes[self.mother].daughter(rel) } else { None }
    }

    /// The largest phrase that the word heads, or else the word itself.
    fn phrase(&self) -> NodeId {
        if self.rel == "hd" { self.mother } else { self.node }
    }

    fn rel_of(&self, node: NodeId) -> &'a str {
        self.placement.place(node).map_or("top", |place| place.rel)
    }

    fn mother_of(&self, node: NodeId) -> NodeId {
        self.placement.place(node).map_or(Tree::TOP, |place| place.mother)
    }

    /// The category of a node, or of its first conjunct.
    fn cat_of(&self, node: NodeId) -> &'a str {
        let nodes = &self.placement.tree.nodes;
        &nodes[nodes[node].daughter("cnj").unwrap_or(node)].cat
    }

    /// The lemma of the word that heads a node.
    fn lemma_of(&self, node: NodeId) -> &'a str {
        let tree = self.placement.tree;
        let node = tree.nodes[node].daughter("cnj").unwrap_or(node);
        tree.head_word(node).map_or("", |position| &tree.words[position].lemma)
    }

    fn parts(&self) -> impl Iterator<Item = &'a crate::base::tree::Word> {
        let tree = self.placement.tree;
        let node = &tree.nodes[self.node];
        let parts = node.daughters.iter().filter_map(|part| tree.nodes[part.node].word);
        node.word.into_iter().chain(parts).map(|position| &tree.words[position])
    }

    /// The word as a Prolog atom, or the unit as a list of them.
    fn spelling(&self) -> String {
        let atoms: Vec<String> = self.parts().map(|part| atom(&part.form.to_lowercase())).collect();
        match <[String; 1]>::try_from(atoms) {
            Ok([word]) => word,
            Err(atoms) => format!("[{}]", atoms.join(",")),
        }
    }
}

fn atom(word: &str) -> String {
    if word.starts_with(char::is_lowercase) && word.chars().all(char::is_alphanumeric) {
        word.to_owned()
    } else {
        format!("'{}'", word.replace('\\', "\\\\").replace('\'', "\\'"))
    }
}
