//! Alpino's own leaf attributes (`root`, `pos`, `frame`, `lcat`, `sc` and so on), which its clients read.
//!
//! In Alpino they come from its lexicon. Here rules reconstruct them from a word's CGN tag, its lemma and its place in
//! the tree, and learned [`corrections`] add what only that lexicon knows.

pub(crate) mod corrections;
mod function_words;
mod modifiers;
mod names;
mod nominals;
mod stem;
#[cfg(test)]
mod tests;
mod verbs;

use self::corrections::{Correction, Corrections, KEYS};
use super::placement::Placement;
use super::tag::Tag;
use crate::base::tree::{CLASS_ATTRIBUTE, NodeId, Tree};

/// Adds Alpino's attributes to each tagged word. Attributes that a word already has are kept.
pub(crate) fn add_alpino_attributes(tree: &mut Tree) {
    add_attributes_with(tree, Corrections::embedded());
}

pub(crate) fn add_attributes_with(tree: &mut Tree, corrections: &Corrections) {
    let placement = Placement::new(tree);
    let with_attributes = |word: Site| (word.position, attributes(&word, corrections));
    let layers: Vec<_> = tagged_words(&placement).map(with_attributes).collect();
    for (position, mut layer) in layers {
        let present = &mut tree.words[position].attributes;
        layer.retain(|(name, _)| present.iter().all(|(kept, _)| kept != name));
        layer.append(present);
        *present = layer;
    }
}

/// For each word of a tree that Alpino made: the keys under which a correction to the rules could be stored, and
/// the correction that it needs. Only the genders of `known` are used.
pub(crate) fn needed_corrections(tree: &Tree, known: &Corrections) -> Vec<([u64; KEYS], Correction)> {
    let placement = Placement::new(tree);
    let needed = |word: Site| {
        let entry = entry_by_rules(&word, known);
        (
            corrections::keys(&word, &entry),
            corrections::difference(&entry, &tree.words[word.position].attributes),
        )
    };
    tagged_words(&placement).map(needed).collect()
}

fn tagged_words<'a>(placement: &'a Placement) -> impl Iterator<Item = Site<'a>> {
    let tree = placement.tree;
    let site = move |&node: &NodeId| {
        let position = tree.nodes[node].word.filter(|&position| !tree.words[position].postag.is_empty())?;
        Some(Site::new(placement, node, position))
    };
    placement.top_down.iter().filter_map(site)
}

fn entry_by_rules(word: &Site, known: &Corrections) -> Entry {
    match word.rel {
        // Every part of a multi-word unit carries the entry of the whole.
        "mwp" => unit_entry(&Site::new(word.placement, word.mother, word.position), known),
        _ => word_entry(word, known),
    }
}

fn attributes(word: &Site, corrections: &Corrections) -> Vec<(String, String)> {
    let mut entry = entry_by_rules(word, corrections);
    corrections.apply(word, &mut entry);
    let root = root(word, &entry);
    let is_verb = entry.get("pos") == Some("verb");
    let is_name = entry.get("pos") == Some("name") || entry.get("special") == Some("name");
    let is_year = entry.get("frame") == Some("np(year)");
    // A correction may have given the word another class.
    entry.attributes.retain(|(name, _)| match name.as_str() {
        "tense" | "stype" => is_verb,
        CLASS_ATTRIBUTE => is_name || is_year,
        _ => true,
    });
    let mark = word.placement.tree.words[word.position].entity;
    if let Some(mark) = mark.filter(|_| is_name && entry.get(CLASS_ATTRIBUTE).is_none()) {
        entry = entry.with(CLASS_ATTRIBUTE, mark.class.name());
    }
    if entry.get("frame").is_some_and(|frame| frame.contains("nominalized_")) {
        entry = entry.with("personalized", "true");
    }
    let sense = if is_verb { verbs::sense(word, &root) } else { root.clone() };
    entry.with("root", root).with("sense", sense).attributes
}

fn word_entry(word: &Site, known: &Corrections) -> Entry {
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
        // Inhabitants, such as *Nederlanders*, are names in CGN and nouns in Alpino.
        ("N", _) if word.tag.has("mv") && word.lemma != word.form => nominals::noun(word, known),
        _ if word.tag.is_name() && !nominals::is_time_noun(word.lemma) => names::entry(word),
        _ => nominals::noun(word, known),
    }
}

fn unit_entry(unit: &Site, known: &Corrections) -> Entry {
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
        ("su" | "obj1" | "obj2" | "app", _) | ("hd", "np") => nominals::noun(unit, known),
        ("predc", _) | ("hd", "ap") => modifiers::uninflected_adjective("pred(nonadv)", "pred"),
        _ => Entry::new("adv", "advp", "adverb"),
    }
}

fn root(word: &Site, entry: &Entry) -> String {
    let lower_case = || word.form.to_lowercase();
    match entry.get("pos").unwrap_or_default() {
        "name" | "fixed" => word.form.to_owned(),
        "num" if word.tag.has("rang") && word.form.starts_with(char::is_alphabetic) => lower_case(),
        "det" | "adj" if matches!(lower_case().as_str(), "alle" | "afgelopen") => lower_case(),
        "adj" if word.tag.has("vd") => word.lemma.to_owned(),
        _ if word.tag.class == "WW" && word.rel != "mwp" => stem::root(word.lemma, word.form),
        "noun" if word.tag.has("dim") && !word.lemma.ends_with("je") => format!("{}_DIM", word.lemma),
        "adj" if word.tag.has("grad") && word.tag.has("comp") => word.form.to_lowercase(),
        _ => word.lemma.to_owned(),
    }
}

/// The attributes of one reading of a word.
struct Entry {
    attributes: Vec<(String, String)>,
}

impl Entry {
    /// Enough for any word, so that the list never has to grow.
    const CAPACITY: usize = 13;

    fn new(pos: &'static str, lcat: &str, frame: impl Into<String>) -> Self {
        let entry = Self { attributes: Vec::with_capacity(Self::CAPACITY) };
        entry.with("pos", pos).with("lcat", lcat).with("frame", frame)
    }

    fn get(&self, name: &str) -> Option<&str> {
        self.attributes.iter().find(|(present, _)| present == name).map(|(_, value)| value.as_str())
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
