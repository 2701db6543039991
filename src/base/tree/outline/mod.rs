//! What a sentence is generated from: a dependency structure without word order or word forms.

mod canonical;

use crate::base::tree::{Daughter, NodeId, Tree, Word, names, part_of_speech, tag_features};
use crate::{Error, Result};

/// A dependency structure without word order or word forms, which can be edited and
/// [generated from](crate::Worker::generate).
///
/// Its nodes have the [numbers](crate::Node::id) that they have in the tree that it was made from. After an edit,
/// verbs, determiners and adjectives change their form if they must, to agree again.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Outline {
    pub(crate) key: String,
    /// Node 0 is the top node. A removed node stays, without a mother.
    pub(crate) nodes: Vec<OutlineNode>,
    /// Whether forms that the tags prescribe may change for the sake of agreement.
    pub(crate) mends_agreement: bool,
}

/// A leaf (with a `word`) or a phrase.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct OutlineNode {
    /// Empty if any will do.
    pub cat: String,
    pub word: Option<OutlineWord>,
    pub daughters: Vec<Daughter>,
}

#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct OutlineWord {
    pub lemma: String,
    /// A CGN tag that may lack features, or be empty.
    pub postag: String,
    /// Whether `lemma` is one of Alpino's roots, such as `bel_op`.
    pub is_root: bool,
    /// Whether a user has chosen its agreement, which the other words then follow.
    pub is_pinned: bool,
    /// What a [faithful](Outline::faithful) outline remembers of the sentence.
    pub form: Option<String>,
    pub position: Option<usize>,
}

/// The attributes of a tag that say how a word agrees with others.
const AGREEMENT: [&str; 3] = ["pvagr", "buiging", "npagr"];

/// A tag without the features of these attributes.
pub(crate) fn tag_without(postag: &str, attributes: &[&str]) -> String {
    let kept = tag_features(postag).filter(|(attribute, _)| !attributes.contains(attribute));
    tag_with(postag, kept.map(|(_, value)| value))
}

pub(crate) fn tag_with<'a>(postag: &str, features: impl Iterator<Item = &'a str>) -> String {
    format!("{}({})", postag.split('(').next().unwrap_or_default(), features.collect::<Vec<_>>().join(","))
}

impl From<&Tree> for Outline {
    /// Keeps the relations, categories, lemmas and tags, and nothing else.
    fn from(tree: &Tree) -> Self {
        let mut outline = Self::faithful(tree);
        for word in outline.nodes.iter_mut().filter_map(|node| node.word.as_mut()) {
            (word.form, word.position) = (None, None);
        }
        outline
    }
}

impl Outline {
    /// An outline that also remembers how the tree's words were spelled, and the order of its conjuncts. Use it to
    /// rewrite a sentence: lemmas do not tell *kat en muis* from *muis en kat*.
    pub fn faithful(tree: &Tree) -> Self {
        let word_at = |position: usize| {
            let word = &tree.words[position];
            // A capital that is due to the word's place must not move with it.
            let is_before_capital = |it: &Word| it.form == "'s" || !it.form.contains(char::is_alphanumeric);
            let opens = tree.words[..position].last().is_none_or(is_before_capital);
            let is_small = word.lemma.starts_with(|it: char| !it.is_uppercase());
            let has_one_capital = word.form.chars().skip(2).all(|it| !it.is_uppercase());
            let form = if opens && is_small && has_one_capital {
                word.form.to_lowercase()
            } else {
                word.form.clone()
            };
            OutlineWord {
                lemma: if word.lemma.is_empty() { word.form.clone() } else { word.lemma.clone() },
                postag: word.postag.clone(),
                form: Some(form),
                position: Some(position),
                ..OutlineWord::default()
            }
        };
        let nodes = tree.nodes.iter().map(|node| OutlineNode {
            cat: node.cat.clone(),
            word: node.word.map(word_at),
            daughters: node.daughters.clone(),
        });
        Self { key: tree.key.clone(), nodes: nodes.collect(), mends_agreement: false }
    }

    /// The key of the sentence.
    pub fn key(&self) -> &str {
        &self.key
    }

    /// Drops a node from every phrase that it is in, with all that only it holds.
    pub fn remove(&mut self, node: usize) -> Result<()> {
        if node == Tree::TOP || node >= self.nodes.len() {
            return Err(Error::Usage(format!("node {node} is not below the top of this tree")));
        }
        self.nodes.iter_mut().for_each(|mother| mother.daughters.retain(|daughter| daughter.node != node));
        self.mends_agreement = true;
        Ok(())
    }

    /// Puts another word in a leaf, in the same number, tense or degree. Write a particle verb as `op_bellen`.
    pub fn set_lemma(&mut self, leaf: usize, lemma: &str) -> Result<()> {
        if lemma.trim().is_empty() {
            return Err(Error::Usage("a lemma cannot be empty".into()));
        }
        let word = self.edit(leaf)?;
        let old = std::mem::replace(&mut word.lemma, lemma.trim().to_owned());
        word.postag = match part_of_speech(&word.postag) {
            // Nearly all their features belong to the word itself.
            "vnw" | "lid" => tag_with(&word.postag, std::iter::empty()),
            _ => tag_without(&word.postag, &["genus"]),
        };
        word.is_root = false;
        // A particle that stands apart goes with the old verb.
        if let Some((particle, _)) = old.split_once('_') {
            let is_particle = |node: &OutlineNode| node.word.as_ref().is_some_and(|it| it.lemma == particle);
            let phrases = self.nodes.iter().filter(|node| node.daughter(names::HEAD) == Some(leaf));
            let parts = phrases.flat_map(|phrase| &phrase.daughters).filter(|it| it.rel == "svp");
            let particles: Vec<_> =
                parts.map(|it| it.node).filter(|&it| is_particle(&self.nodes[it])).collect();
            particles.into_iter().try_for_each(|particle| self.remove(particle))?;
        }
        Ok(())
    }

    /// Gives a leaf a feature of the CGN tag set in place of its counterpart: `mv` for `ev`, `verl` for `tgw`.
    pub fn set_feature(&mut self, leaf: usize, feature: &str) -> Result<()> {
        let postag = self.leaf(leaf)?.postag.clone();
        let alone = tag_with(&postag, [feature].into_iter());
        let Some((attribute, _)) = tag_features(&alone).next().filter(|(_, value)| *value == feature) else {
            return Err(Error::Usage(format!(
                "`{feature}` is not a feature of CGN tags, such as mv, verl or dim"
            )));
        };
        let word = self.edit(leaf)?;
        // A diminutive has another gender, and a past tense other persons.
        let stale = [attribute, "genus", "pvagr"];
        let kept = tag_features(&postag).filter(|(own, _)| !stale.contains(own));
        word.postag = tag_with(&postag, kept.map(|(_, value)| value).chain([feature]));
        word.is_pinned |= AGREEMENT.contains(&attribute);
        Ok(())
    }

    /// Gives a leaf another CGN tag, which may lack features: `N(mv)`, `WW`.
    pub fn set_postag(&mut self, leaf: usize, postag: &str) -> Result<()> {
        if part_of_speech(postag) == "na" {
            return Err(Error::Usage(format!("`{postag}` is not a CGN tag, such as N(soort,mv) or WW")));
        }
        let word = self.edit(leaf)?;
        word.is_pinned = tag_features(postag).any(|(attribute, _)| AGREEMENT.contains(&attribute));
        postag.clone_into(&mut word.postag);
        Ok(())
    }

    fn leaf(&mut self, leaf: NodeId) -> Result<&mut OutlineWord> {
        let word = self.nodes.get_mut(leaf).and_then(|node| node.word.as_mut());
        word.ok_or_else(|| Error::Usage(format!("node {leaf} is not a word of this tree")))
    }

    fn edit(&mut self, leaf: NodeId) -> Result<&mut OutlineWord> {
        self.leaf(leaf)?;
        self.mends_agreement = true;
        let word = self.leaf(leaf)?;
        word.form = None;
        Ok(word)
    }

    /// The punctuation marks under the top node.
    pub(crate) fn punctuation(&self) -> impl Iterator<Item = &str> {
        let below_top = self.nodes.iter().take(1).flat_map(|top| &top.daughters);
        below_top
            .filter_map(|it| self.nodes[it.node].word.as_ref())
            .filter(|it| it.is_punctuation())
            .map(|it| &*it.lemma)
    }
}

impl OutlineWord {
    fn is_punctuation(&self) -> bool {
        match part_of_speech(&self.postag) {
            "na" => !self.lemma.contains(char::is_alphanumeric),
            class => class == "let",
        }
    }
}

impl OutlineNode {
    pub fn daughter(&self, rel: &str) -> Option<NodeId> {
        self.daughters.iter().find(|daughter| daughter.rel == rel).map(|daughter| daughter.node)
    }
}
