//! Categories for the phrases of joined fragments. A fragment has the category that it would start a larger
//! phrase with, which its place in the joined tree may contradict.

use crate::base::tree::NodeId;
use crate::engine::recovery::Structure;

/// The relations that a phrase has once at most.
pub(crate) const UNIQUE_RELATIONS: [&str; 2] = ["su", "obj1"];

/// The category that a `hd` gives its phrase, by the beginning of its tag. All other words head an `np`.
const CATEGORY_BY_TAG: [(&str, &str); 8] = [
    ("WW(pv", "ssub"),
    ("WW(inf,vrij", "inf"),
    ("WW(vd", "ppart"),
    ("WW(od", "ppres"),
    ("VZ", "pp"),
    ("ADJ(vrij", "ap"),
    ("ADJ(prenom", "ap"),
    ("BW", "advp"),
];

/// The category of a new phrase whose head daughter has this relation, and whose head word has this tag.
pub(crate) fn category_of(head_relation: &str, tag: &str) -> &'static str {
    match head_relation {
        "hd" => {
            CATEGORY_BY_TAG.iter().find(|(start, _)| tag.starts_with(start)).map_or("np", |&(_, cat)| cat)
        }
        "mwp" => "mwu",
        "cmp" => "cp",
        "crd" | "cnj" => "conj",
        "rhd" => "rel",
        "whd" => "whq",
        _ => "du",
    }
}

/// Makes a finite clause that is no other phrase's body a main clause, going by the place of its verb.
pub(crate) fn label_main_clauses(structure: &mut Structure) {
    let mut open: Vec<NodeId> = structure.roots();
    let mut is_seen = vec![false; structure.drafts.len()];
    while let Some(node) = open.pop() {
        let draft = &structure.drafts[node];
        match draft.cat {
            _ if std::mem::replace(&mut is_seen[node], true) => {}
            "du" | "conj" => open.extend(draft.daughters.iter().map(|&(_, daughter)| daughter)),
            "ssub" | "sv1" => {
                let is_before = |&(_, daughter): &(_, NodeId)| {
                    structure.drafts[daughter].head.position() < draft.head.position()
                };
                match draft.daughters.iter().filter(|&daughter| is_before(daughter)).count() {
                    0 => structure.drafts[node].cat = "sv1",
                    1 => structure.drafts[node].cat = "smain",
                    _ if draft.daughters.iter().skip(1).all(is_before) => {}
                    _ => structure.drafts[node].cat = "smain",
                }
            }
            _ => {}
        }
    }
}
