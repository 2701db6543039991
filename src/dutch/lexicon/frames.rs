//! Reading a word's frame off a tree. With its CGN tag, the frame selects the word's lexical types.
//!
//! A frame is a list of elements separated by spaces, such as `obj1 pc` or `vc:ti`; most words have the
//! empty frame. The first word of a multi-word unit starts its frame with the unit's class, such as
//! `mwu:prep obj1`, and the other words of the unit have the frame [`UNIT_PART`].

use crate::base::tree::{Daughter, Node, NodeId, Tree};

/// The frame of every word of a multi-word unit but the first.
pub(crate) const UNIT_PART: &str = "mwp";

/// The relations that a head selects, in the order in which frames list them.
const COMPLEMENTS: [&str; 12] =
    ["sup", "se", "obj2", "obj1", "pobj1", "me", "pc", "ld", "predc", "svp", "hdf", "vc"];

/// The frame of each word of the tree.
pub(crate) fn frames_of(tree: &Tree) -> Vec<String> {
    let mut mothers: Vec<Vec<(&str, NodeId)>> = vec![Vec::new(); tree.nodes.len()];
    for (id, node) in tree.nodes.iter().enumerate() {
        for daughter in &node.daughters {
            mothers[daughter.node].push((&daughter.rel, id));
        }
    }
    let mut frames = vec![String::new(); tree.words.len()];
    for (id, node) in tree.nodes.iter().enumerate() {
        // Coordinated complementizers are complementizers themselves: *indien en voor zover*.
        let place = mothers[id].first();
        let of_whole = place.filter(|(rel, _)| *rel == "cnj").and_then(|&(_, whole)| mothers[whole].first());
        let place = of_whole.filter(|(rel, _)| *rel == "cmp").or(place);
        let role = place.map(|&(rel, mother)| (rel, &tree.nodes[mother]));
        let mut elements = Vec::new();
        if let Some(("hd", phrase)) = role {
            elements = complements(tree, phrase);
        }
        if node.cat == "mwu" {
            let parts: Vec<usize> =
                node.daughters.iter().filter_map(|part| tree.nodes[part.node].word).collect();
            let Some((&first, others)) = parts.split_first() else { continue };
            elements.insert(0, unit_class(tree, &parts, role));
            frames[first] = elements.join(" ");
            for &part in others {
                frames[part] = UNIT_PART.to_owned();
            }
        } else if let Some(position) = node.word
            && !matches!(role, Some(("mwp", _)))
        {
            frames[position] = elements.join(" ");
        }
    }
    frames
}

fn complements<'a>(tree: &Tree, phrase: &'a Node) -> Vec<&'a str> {
    let name = |daughter: &'a Daughter| match daughter.rel.as_str() {
        "vc" => verbal_complement(tree, daughter.node),
        rel => rel,
    };
    let with_rel = |rel: &'static str| phrase.daughters.iter().filter(move |daughter| daughter.rel == rel);
    COMPLEMENTS.into_iter().flat_map(with_rel).map(name).collect()
}

fn verbal_complement(tree: &Tree, id: NodeId) -> &'static str {
    let first_conjunct = |id: NodeId| tree.nodes[id].daughter("cnj").unwrap_or(id);
    let node = &tree.nodes[first_conjunct(first_conjunct(id))];
    let tag = node.word.map_or("", |position| &tree.words[position].postag);
    match node.cat.as_str() {
        "inf" => "vc:inf",
        "ti" => "vc:ti",
        "ahi" => "vc:ahi",
        "ppart" if node.daughter("su").is_some() => "vc:perfect",
        "ppart" => "vc:passive",
        _ if tag.starts_with("WW(inf") => "vc:inf",
        _ if tag.starts_with("WW(vd") => "vc:passive",
        _ => "vc:clause",
    }
}

/// What a multi-word unit behaves like, judged by its place in the tree.
fn unit_class(tree: &Tree, parts: &[usize], role: Option<(&str, &Node)>) -> &'static str {
    let (rel, cat) = role.map_or(("--", "top"), |(rel, mother)| (rel, mother.cat.as_str()));
    let tag = |position: usize| tree.words[position].postag.as_str();
    let is_name = parts.iter().all(|&part| tag(part).starts_with("SPEC") || tag(part).starts_with("N(eigen"));
    match (rel, cat) {
        ("hd", "pp") => "mwu:prep",
        ("hd", "ap" | "ppart" | "ppres") => "mwu:adj",
        ("hd", "advp") => "mwu:adv",
        ("hd", "detp") | ("det", _) => "mwu:det",
        ("cmp", "ahi") => "mwu:aanhet",
        ("cmp", _) => "mwu:comp",
        ("crd" | "dlink", _) => "mwu:coord",
        ("svp" | "hdf", _) => "mwu:fixed",
        ("hd" | "su" | "obj1" | "obj2" | "app" | "se", _) => "mwu:name",
        _ if is_name => "mwu:name",
        ("predc", _) => "mwu:adj",
        _ => "mwu:adv",
    }
}
