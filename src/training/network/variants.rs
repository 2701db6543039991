//! Other kinds of text, derived from corrected trees, so that they come with their right analysis.

use crate::base::sentence::first_word;
use crate::base::tree::{Node, NodeId, Tree};
use crate::dutch::lexicon::spelling::{capitalise, is_capitalised, is_vowel, lowercase};
use crate::dutch::lexicon::{Class, Slot, inflect::Inflector};

const STEM: &str = "WW(pv,tgw,ev)";
/// Longer sentences are seldom titles or commands.
const LONGEST_SHORT_SENTENCE: usize = 16;
const CHAT: [(&str, &str); 10] = [
    ("ik", "k"),
    ("het", "t"),
    ("hem", "m"),
    ("een", "n"),
    ("mijn", "mn"),
    ("even", "ff"),
    ("niet", "nie"),
    ("inderdaad", "idd"),
    ("misschien", "mss"),
    ("gewoon", "gwn"),
];
/// Words whose final s was written `sch`. Spelling does not show which those are.
const WITH_SCH: [&str; 10] = ["mens", "bos", "vis", "vlees", "wens", "fles", "vers", "fris", "vals", "Frans"];

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Variant {
    LowerCase,
    TitleCase,
    /// Lower case, with clipped function words.
    Chat,
    /// An approximation of the spelling of before 1947.
    OldSpelling,
    Imperative,
}

impl Variant {
    pub const ALL: [Self; 5] =
        [Self::LowerCase, Self::TitleCase, Self::Chat, Self::OldSpelling, Self::Imperative];

    /// The share of the derived trees that a pass takes. The parser respells most words itself, so the
    /// network needs only enough of those variants to cope with the rest.
    pub fn weight(self) -> f32 {
        match self {
            Self::LowerCase => 0.08,
            Self::TitleCase | Self::Chat | Self::OldSpelling => 0.02,
            Self::Imperative => 0.5,
        }
    }

    /// `None` if the tree has no such variant, or is one already.
    pub fn of(self, tree: &Tree) -> Option<Tree> {
        let is_short = tree.words.len() <= LONGEST_SHORT_SENTENCE;
        match self {
            Self::LowerCase => with_forms(tree, |form, _| form.to_lowercase()),
            Self::TitleCase => with_forms(tree, |form, _| capitalise(form)).filter(|_| is_short),
            Self::Chat => with_forms(tree, in_chat).filter(|_| is_short),
            Self::OldSpelling => with_forms(tree, in_old_spelling),
            Self::Imperative => imperative(tree).filter(|_| is_short),
        }
    }
}

fn with_forms(tree: &Tree, respell: impl Fn(&str, &str) -> String) -> Option<Tree> {
    let mut variant = tree.clone();
    variant.words.iter_mut().for_each(|word| word.form = respell(&word.form, &word.postag));
    (variant != *tree).then_some(variant)
}

fn in_chat(form: &str, tag: &str) -> String {
    let word = form.to_lowercase();
    match CHAT.iter().find(|(standard, _)| *standard == word && !tag.starts_with("TW")) {
        Some((_, clipped)) => (*clipped).to_owned(),
        None if word == "zijn" && tag.starts_with("VNW") => "zn".to_owned(),
        None => word,
    }
}

fn in_old_spelling(form: &str, tag: &str) -> String {
    let is_adjective_of_place = tag.starts_with("ADJ") && is_capitalised(form);
    if WITH_SCH.contains(&form) || (is_adjective_of_place && form.ends_with('s')) {
        return format!("{form}ch");
    }
    if let Some(stem) = form.strip_suffix("se").filter(|_| is_adjective_of_place) {
        return format!("{stem}sche");
    }
    if form == "zo" || form == "tussen" {
        return form.replace('o', "oo").replace("ss", "ssch");
    }
    // An o in an open last syllable before -e or -en was often doubled: `groote`, `boomen`.
    let stem = form.strip_suffix("en").or(form.strip_suffix('e')).filter(|_| Slot::of(tag).is_some());
    match stem.and_then(|stem| stem.rsplit_once('o')) {
        Some((start, coda))
            if coda.len() == 1
                && !coda.starts_with(is_vowel)
                && !start.ends_with(is_vowel)
                && !is_capitalised(form) =>
        {
            format!("{start}o{}", &form[start.len()..])
        }
        _ => form.to_owned(),
    }
}

/// Makes a command of a main clause that starts with its subject and whose finite verb has an object:
/// `Hij schilt de appels` gives `Schil de appels`.
fn imperative(tree: &Tree) -> Option<Tree> {
    let is_phrase = |node: &NodeId| tree.nodes[*node].word.is_none();
    let mut phrases = tree.nodes[Tree::TOP].daughters.iter().map(|it| it.node).filter(is_phrase);
    let clause =
        phrases.next().filter(|&node| tree.nodes[node].cat == "smain" && phrases.next().is_none())?;
    let node = &tree.nodes[clause];
    let (subject, verb) = (node.daughter("su")?, tree.head_word(clause)?);
    let is_simple =
        node.daughter("obj1").is_some() && ["vc", "se", "sup"].iter().all(|rel| node.daughter(rel).is_none());
    let subject_words = &tree.yields()[subject];
    let opens_with_subject = first_word(tree.forms()) == Some(0) && subject_words.iter().copied().eq(0..verb);
    let infinitive = tree.words[verb].lemma.rsplit('_').next()?;
    let is_action =
        !["hebben", "zijn", "krijgen", "kunnen", "moeten", "mogen", "willen", "weten", "kosten", "bevatten"]
            .contains(&infinitive);
    if !is_simple || !opens_with_subject || !is_action || !tree.words[verb].postag.starts_with("WW(pv") {
        return None;
    }
    // The form that the sentence has shows which of the possible stems is right.
    let written = lowercase(&tree.words[verb].form);
    let paradigm = Inflector::default()
        .inflect(infinitive, Class::Verb, &[], &|_, form| u32::from(form == written) * 10);
    let (_, stem) = paradigm.into_iter().find(|(slot, _)| *slot == Slot::Stem)?;

    let mut command = without_first_words(tree, verb)?;
    command
        .nodes
        .iter_mut()
        .filter(|node| node.cat == "smain" && node.daughter("su").is_none())
        .for_each(|node| node.cat = "sv1".into());
    (command.words[0].form, command.words[0].postag) = (capitalise(&stem), STEM.to_owned());
    Some(command)
}

/// `None` if a node that goes has several mothers.
fn without_first_words(tree: &Tree, count: usize) -> Option<Tree> {
    let is_kept: Vec<bool> =
        tree.yields().iter().map(|words| words.last().is_some_and(|&last| last >= count)).collect();
    let mut dropped: Vec<NodeId> = tree
        .nodes
        .iter()
        .flat_map(|node| &node.daughters)
        .map(|it| it.node)
        .filter(|&node| !is_kept[node])
        .collect();
    dropped.sort_unstable();
    if dropped.windows(2).any(|pair| pair[0] == pair[1]) {
        return None;
    }
    let new_id = |old: NodeId| is_kept[..old].iter().filter(|&&kept| kept).count();
    let copy = |node: &Node| {
        let mut copy = Node { word: node.word.map(|position| position - count), ..node.clone() };
        copy.daughters.retain(|daughter| is_kept[daughter.node]);
        copy.daughters.iter_mut().for_each(|daughter| daughter.node = new_id(daughter.node));
        copy
    };
    let nodes =
        tree.nodes.iter().zip(&is_kept).filter(|(_, kept)| **kept).map(|(node, _)| copy(node)).collect();
    Some(Tree { nodes, words: tree.words[count..].to_vec(), ..tree.clone() })
}

#[cfg(test)]
mod tests {
    use super::*;

    fn statement(verb: &str) -> Tree {
        Tree::from_brackets(&format!(
            "(top (--/smain (su/np (det Mijn mijn VNW(bez)) (hd oom)) (hd {verb} WW(pv,tgw,met-t)) \
             (obj1/np (det de) (mod grote groot ADJ(prenom)) (mod Spaanse Spaans ADJ(prenom)) (hd vis))) (-- .))"
        ))
    }

    fn text(variant: Variant, tree: &Tree) -> Option<String> {
        variant.of(tree).map(|tree| tree.forms().collect::<Vec<_>>().join(" "))
    }

    #[test]
    fn respelled_variants_keep_the_analysis() {
        let tree = statement("bakt bakken");
        for (variant, expected) in [
            (Variant::LowerCase, "mijn oom bakt de grote spaanse vis ."),
            (Variant::TitleCase, "Mijn Oom Bakt De Grote Spaanse Vis ."),
            (Variant::Chat, "mn oom bakt de grote spaanse vis ."),
            (Variant::OldSpelling, "Mijn oom bakt de groote Spaansche visch ."),
        ] {
            assert_eq!(text(variant, &tree).as_deref(), Some(expected));
            assert_eq!(variant.of(&tree).unwrap().nodes, tree.nodes);
        }
        assert_eq!(Variant::LowerCase.of(&Variant::LowerCase.of(&tree).unwrap()), None);
    }

    #[test]
    fn a_command_has_the_stem_and_no_subject() {
        let tree = statement("fileert fileren");
        assert_eq!(text(Variant::Imperative, &tree).as_deref(), Some("Fileer de grote Spaanse vis ."));
        let command = Variant::Imperative.of(&tree).unwrap();
        assert!(command.nodes.iter().any(|node| node.cat == "sv1"));
        let of_verb = command.triples().into_iter().filter(|triple| triple.head == Some(0));
        assert!(of_verb.map(|triple| (triple.rel, triple.dependent)).eq([("obj1", 4)]));
        assert_eq!(Variant::Imperative.of(&statement("heeft hebben")), None);
    }
}
