//! What an outline leaves unsaid and its structure tells: the lemma of a root, the form of a verb, a particle that
//! must stand apart.

use super::forms::{features, has_feature};
use crate::base::tree::outline::{Outline, OutlineNode, OutlineWord, tag_with};
use crate::base::tree::{Daughter, NodeId, names, part_of_speech, tag_features};
use crate::dutch::lexicon::Lexicon;

/// The form that a verb has as the head of each category.
const VERB_FORMS: [(&str, &str); 6] =
    [("smain", "pv"), ("sv1", "pv"), ("ssub", "pv"), ("inf", "inf"), ("ppart", "vd"), ("ppres", "od")];
const STEM: &str = "WW(pv,tgw,ev)";

pub(super) fn complete(outline: &Outline, lexicon: &Lexicon) -> Outline {
    let mut outline = outline.clone();
    for word in outline.nodes.iter_mut().filter_map(|node| node.word.as_mut()) {
        if word.is_root && part_of_speech(&word.postag) == "ww" {
            word.lemma = verb_of_root(&word.lemma, lexicon);
        }
    }
    for phrase in 0..outline.nodes.len() {
        settle_verb_form(&mut outline, phrase);
        match outline.nodes[phrase].cat.as_str() {
            "smain" | "sv1" => separate_particle(&mut outline, phrase, lexicon),
            "ti" => separate_particle_from_te(&mut outline, phrase, lexicon),
            "np" if outline.mends_agreement => drop_article_of_plural(&mut outline, phrase),
            _ => {}
        }
    }
    outline
}

/// `op_bellen` for `bel_op`.
fn verb_of_root(root: &str, lexicon: &Lexicon) -> String {
    match root.split_once('_') {
        Some((stem, particle)) => format!("{particle}_{}", lexicon.lemma(stem, STEM, false, None)),
        None => lexicon.lemma(root, STEM, false, None),
    }
}

fn head_word(outline: &mut Outline, phrase: NodeId) -> Option<&mut OutlineWord> {
    let head = outline.nodes[phrase].daughter(names::HEAD)?;
    outline.nodes[head].word.as_mut()
}

fn settle_verb_form(outline: &mut Outline, phrase: NodeId) {
    if let Some((_, form)) = VERB_FORMS.into_iter().find(|(cat, _)| *cat == outline.nodes[phrase].cat)
        && let Some(word) = head_word(outline, phrase)
        && ["ww", "na"].contains(&part_of_speech(&word.postag))
        && tag_features(&word.postag).all(|(attribute, _)| attribute != "wvorm")
    {
        word.postag = tag_with("WW", [form].into_iter().chain(features(&word.postag)));
    }
}

/// The particle that a verb's lemma has, unless the verb is to keep its spelling.
fn particle_of(word: &OutlineWord, lexicon: &Lexicon) -> Option<String> {
    let (particle, _) = word.lemma.split_once('_').filter(|_| word.form.is_none())?;
    lexicon.inflector.particles.iter().find(|known| *known == particle).cloned()
}

fn add_node(outline: &mut Outline, node: OutlineNode) -> NodeId {
    outline.nodes.push(node);
    outline.nodes.len() - 1
}

fn separate_particle(outline: &mut Outline, phrase: NodeId, lexicon: &Lexicon) {
    let mut parts = outline.nodes[phrase].daughters.iter().filter(|daughter| daughter.rel == "svp");
    if !parts.any(|part| outline.nodes[part.node].word.is_some())
        && let Some(lemma) = head_word(outline, phrase).and_then(|word| particle_of(word, lexicon))
    {
        let word = Some(OutlineWord { lemma, postag: "VZ(fin)".into(), ..OutlineWord::default() });
        let node = add_node(outline, OutlineNode { word, ..OutlineNode::default() });
        outline.nodes[phrase].daughters.push(Daughter { rel: "svp".into(), node });
    }
}

fn separate_particle_from_te(outline: &mut Outline, phrase: NodeId, lexicon: &Lexicon) {
    let Some(at) = outline.nodes[phrase].daughters.iter().position(|it| it.rel == "body") else { return };
    let body = outline.nodes[phrase].daughters[at].node;
    if outline.nodes[body].word.as_ref().is_some_and(|word| particle_of(word, lexicon).is_some()) {
        let daughters = vec![Daughter { rel: names::HEAD.into(), node: body }];
        let infinitive = add_node(outline, OutlineNode { cat: "inf".into(), word: None, daughters });
        outline.nodes[phrase].daughters[at].node = infinitive;
    }
    separate_particle(outline, outline.nodes[phrase].daughters[at].node, lexicon);
}

/// The plural of *een huis* is *huizen*.
fn drop_article_of_plural(outline: &mut Outline, phrase: NodeId) {
    if head_word(outline, phrase).is_some_and(|it| it.form.is_none() && has_feature(&it.postag, "mv")) {
        let mut daughters = std::mem::take(&mut outline.nodes[phrase].daughters);
        let is_indefinite = |it: &OutlineWord| it.postag.starts_with("LID(onbep");
        daughters.retain(|daughter| !outline.nodes[daughter.node].word.as_ref().is_some_and(is_indefinite));
        outline.nodes[phrase].daughters = daughters;
    }
}
