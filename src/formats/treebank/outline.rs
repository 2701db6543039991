//! Reading the generator's input: an `alpino_ds` document that needs no positions or words, or an `alpino_adt` one.

use super::Document;
use crate::Result;
use crate::base::tree::outline::{Outline, OutlineNode, OutlineWord, tag_with};
use crate::base::tree::{Daughter, Tree, Word, names};

/// Alpino's parts of speech that stand for one of CGN. Under the others, the grammar chooses among a root's readings.
const PARTS_OF_SPEECH: [(&str, &str, Option<&str>); 6] = [
    ("verb", "WW", None),
    ("noun", "N", None),
    ("name", "N", Some("eigen")),
    ("adj", "ADJ", None),
    ("pron", "VNW", None),
    ("prep", "VZ", None),
];

/// An attribute of Alpino's, its value, and the features of a CGN tag that say the same.
const FEATURES: [(&str, &str, &[&str]); 14] = [
    ("rnum", "sg", &["ev"]),
    ("rnum", "pl", &["mv"]),
    ("tense", "present", &["pv", "tgw"]),
    ("tense", "past", &["pv", "verl"]),
    ("tense", "subjunctive", &["pv", "conj"]),
    ("stype", "imparative", &["pv", "tgw", "ev"]),
    ("aform", "base", &["basis"]),
    ("aform", "compar", &["comp"]),
    ("aform", "super", &["sup"]),
    ("wk", "yes", &["red"]),
    ("refl", "refl", &["obl"]),
    ("pron", "true", &["gen"]),
    ("personalized", "true", &["mv-n"]),
    ("iets", "true", &["met-s"]),
];

/// The sentence types that choose a final mark.
const MARKS: [(&str, &str); 3] = [("ynquestion", "?"), ("whquestion", "?"), ("topic_drop", ".")];
const DIMINUTIVE: &str = "_DIM";

impl Document {
    /// Checks that every index has an antecedent, and that there is no cycle.
    pub fn outline(&self) -> Result<Outline> {
        let tree = self.unordered_tree()?;
        let mut outline = Outline::from(&tree);
        for (node, original) in outline.nodes.iter_mut().zip(&tree.nodes) {
            let word = original.word.map(|position| &tree.words[position]);
            if let Some(rooted) = word.filter(|word| word.lemma.is_empty()).and_then(from_root) {
                node.word = Some(rooted);
            }
        }
        let has_type = |wanted| tree.words.iter().any(|word| attribute(word, "stype") == Some(wanted));
        if let Some((_, mark)) = MARKS.into_iter().find(|(stype, _)| has_type(stype)) {
            let word = Some(OutlineWord { lemma: mark.into(), ..OutlineWord::default() });
            let daughter = Daughter { rel: names::UNDER_TOP.into(), node: outline.nodes.len() };
            outline.nodes.push(OutlineNode { word, ..OutlineNode::default() });
            outline.nodes[Tree::TOP].daughters.push(daughter);
        }
        Ok(outline)
    }
}

fn attribute<'a>(word: &'a Word, name: &str) -> Option<&'a str> {
    word.attributes.iter().find(|(own, _)| own == name).map(|(_, value)| value.trim())
}

fn from_root(word: &Word) -> Option<OutlineWord> {
    let root = ["root", "sense"].iter().find_map(|name| attribute(word, name).filter(|it| !it.is_empty()))?;
    let plain = root.strip_suffix(DIMINUTIVE).filter(|plain| !plain.is_empty());
    let (_, class, own) =
        PARTS_OF_SPEECH.into_iter().find(|(pos, ..)| attribute(word, "pos") == Some(pos)).unwrap_or_default();
    let asked = FEATURES.iter().filter(|(name, value, _)| attribute(word, name) == Some(value));
    let features = asked.flat_map(|(.., features)| *features).copied().chain(own).chain(plain.map(|_| "dim"));
    let postag = if word.postag.is_empty() { tag_with(class, features) } else { word.postag.clone() };
    Some(OutlineWord {
        lemma: plain.unwrap_or(root).to_owned(),
        postag,
        is_root: true,
        ..OutlineWord::default()
    })
}
