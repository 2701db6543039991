//! Categories for the phrases of joined fragments. A fragment has the category that it would start a larger
//! phrase with, which its place in the joined tree may contradict.

use super::Structure;
use crate::base::tree::NodeId;

impl Structure<'_> {
    /// The category of a new phrase with this word as its `hd`.
    pub(super) fn category_over(&self, word: usize) -> &'static str {
        const BY_TAG: [(&str, &str); 8] = [
            ("WW(pv", "ssub"),
            ("WW(inf,vrij", "inf"),
            ("WW(vd", "ppart"),
            ("WW(od", "ppres"),
            ("VZ", "pp"),
            ("ADJ(vrij", "ap"),
            ("ADJ(prenom", "ap"),
            ("BW", "advp"),
        ];
        let tag = self.entries[word].map_or("", |entry| &entry.tag);
        BY_TAG.iter().find(|(start, _)| tag.starts_with(start)).map_or("np", |&(_, cat)| cat)
    }

    /// Makes a finite clause that is no other phrase's body a main clause.
    pub(super) fn label_main_clauses(&mut self) {
        let mut open: Vec<NodeId> = self.roots();
        let mut is_seen = vec![false; self.drafts.len()];
        while let Some(node) = open.pop() {
            let draft = &self.drafts[node];
            match draft.cat {
                _ if std::mem::replace(&mut is_seen[node], true) => {}
                "du" | "conj" => open.extend(draft.daughters.iter().map(|&(_, daughter)| daughter)),
                "ssub" | "sv1" => {
                    let is_before = |&(_, daughter): &(_, NodeId)| {
                        self.drafts[daughter].head.position() < draft.head.position()
                    };
                    match draft.daughters.iter().filter(|&daughter| is_before(daughter)).count() {
                        0 => self.drafts[node].cat = "sv1",
                        1 => self.drafts[node].cat = "smain",
                        _ if draft.daughters.iter().skip(1).all(is_before) => {}
                        _ => self.drafts[node].cat = "smain",
                    }
                }
                _ => {}
            }
        }
    }
}
