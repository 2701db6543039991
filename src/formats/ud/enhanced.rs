//! Enhanced dependencies: the basic tree, with what our shared nodes and conjuncts add to it.
//!
//! There are no empty nodes, so the remnants of a gapped verb stay `orphan`.

use super::Dependency;
use super::heads::Structure;
use crate::base::tree::{NodeId, Tree};
use crate::formats::placement::Place;

/// The relations that name their preposition, subordinator or conjunction, with the relations of those markers.
const MARKED: [(&str, &[&str]); 6] = [
    ("nmod", &["case"]),
    ("obl", &["case"]),
    ("obl:arg", &["case"]),
    ("acl", &["mark", "case"]),
    ("advcl", &["mark", "case"]),
    ("conj", &["cc"]),
];

/// The Dutch treebanks give these relations to the first conjunct only.
const NOT_INHERITED: [&str; 5] = ["conj", "ref", "parataxis", "acl", "ccomp"];

/// An edge into a word. `None` is the root.
pub(super) type Edge = (Option<usize>, String);

/// For each word its edges, ordered by head.
pub(super) fn edges(structure: &Structure, basic: &[Dependency]) -> Vec<Vec<Edge>> {
    let mut dependents = vec![Vec::new(); basic.len()];
    for (word, dependency) in basic.iter().enumerate() {
        dependency.head.inspect(|&head| dependents[head].push(word));
    }
    let mut graph = Graph { structure, basic, dependents, edges: vec![Vec::new(); basic.len()] };
    for (word, dependency) in basic.iter().enumerate() {
        let relation = graph.marked(word, dependency.relation);
        graph.edges[word].push((dependency.head, relation));
    }
    graph.add_shared_nodes();
    graph.resolve_relative_pronouns();
    graph.spread_over_conjuncts();
    graph.edges.iter_mut().for_each(|edges| edges.sort());
    graph.edges
}

struct Graph<'a> {
    structure: &'a Structure<'a>,
    basic: &'a [Dependency],
    /// For each word, its dependents in the basic tree.
    dependents: Vec<Vec<usize>>,
    edges: Vec<Vec<Edge>>,
}

impl Graph<'_> {
    fn tree(&self) -> &Tree {
        self.structure.placement.tree
    }

    /// Adds an edge, unless the word has one from that head already.
    fn add(&mut self, word: usize, head: usize, relation: String) {
        if head != word && self.edges[word].iter().all(|&(known, _)| known != Some(head)) {
            self.edges[word].push((Some(head), relation));
        }
    }

    /// The relation with the lemma of its marker, such as `obl:in` or `nmod:ten_opzichte_van`.
    fn marked(&self, word: usize, relation: &str) -> String {
        let kinds =
            MARKED.iter().find(|&&(marked, _)| marked == relation).map_or(&[][..], |&(_, kinds)| kinds);
        let with_relation = |head: usize, kinds: &'static [&str]| {
            self.dependents[head]
                .iter()
                .copied()
                .filter(move |&below| kinds.contains(&self.basic[below].relation))
        };
        // A conjunct in the middle of a list has the conjunction of a later one.
        let first_conjunct = self.basic[word].head.filter(|_| relation == "conj");
        let later = first_conjunct
            .into_iter()
            .flat_map(|first| with_relation(first, &["conj"]))
            .filter(|&it| it > word);
        let marker = [word].into_iter().chain(later).find_map(|marked| with_relation(marked, kinds).next());
        let Some(marker) = marker else { return relation.to_owned() };
        let parts = [marker].into_iter().chain(with_relation(marker, &["fixed"]));
        let lemmas: Vec<String> = parts.map(|part| self.tree().words[part].lemma.to_lowercase()).collect();
        // The format allows only letters there.
        let is_word = |lemma: &String| !lemma.is_empty() && lemma.chars().all(char::is_lowercase);
        if lemmas.iter().all(is_word) {
            format!("{relation}:{}", lemmas.join("_"))
        } else {
            relation.to_owned()
        }
    }

    /// Gives a node that has several mothers an edge from each.
    fn add_shared_nodes(&mut self) {
        let structure = self.structure;
        let placement = &structure.placement;
        for &mother in &placement.top_down {
            for daughter in &placement.tree.nodes[mother].daughters {
                let (node, rel) = (daughter.node, daughter.rel.as_str());
                let is_elsewhere = placement.place(node).is_some_and(|place| place.mother != mother);
                if is_elsewhere
                    && !matches!(rel, "rhd" | "whd" | "hd")
                    && let (Some(word), Some(head)) = (structure.head(node), structure.head(mother))
                {
                    let relation = self.shared_relation(node, Place { mother, rel }, head);
                    self.add(word, head, self.marked(word, relation));
                }
            }
        }
    }

    fn shared_relation(&self, node: NodeId, place: Place, head: usize) -> &'static str {
        let structure = self.structure;
        let is_passive_object = place.rel == "obj1"
            && structure.cat(place.mother) == "ppart"
            && structure.shared_daughter(place.mother, "su").is_none();
        let first_conjunct =
            self.basic[head].head.filter(|_| self.basic[head].relation == "conj").unwrap_or(head);
        match structure.relation(node, place) {
            _ if is_passive_object => "nsubj:pass",
            "nsubj" | "nsubj:pass" if self.basic[first_conjunct].relation == "xcomp" => "nsubj:xsubj",
            relation => relation,
        }
    }

    /// The noun that a relative clause modifies takes over the roles of the pronoun, which then refers to it.
    fn resolve_relative_pronouns(&mut self) {
        let structure = self.structure;
        for &clause in structure.placement.top_down.iter().filter(|&&node| structure.cat(node) == "rel") {
            let pronoun = structure.shared_daughter(clause, "rhd").and_then(|phrase| structure.head(phrase));
            let verb = structure.head(clause).filter(|&verb| self.basic[verb].relation == "acl:relcl");
            if let (Some(pronoun), Some(noun)) = (pronoun, verb.and_then(|verb| self.basic[verb].head))
                && Some(pronoun) != verb
                && pronoun != noun
                && matches!(self.tree().words[pronoun].postag.split('(').next(), Some("VNW" | "BW"))
            {
                let roles = std::mem::replace(&mut self.edges[pronoun], vec![(Some(noun), "ref".to_owned())]);
                for (head, relation) in roles {
                    head.inspect(|&head| self.add(noun, head, relation));
                }
            }
        }
    }

    /// A later conjunct has the heads of the first too.
    fn spread_over_conjuncts(&mut self) {
        for (word, dependency) in self.basic.iter().enumerate().filter(|(_, it)| it.relation == "conj") {
            let inherited = dependency.head.map(|first| self.edges[first].clone()).unwrap_or_default();
            for (head, relation) in inherited {
                if let Some(head) =
                    head.filter(|_| !NOT_INHERITED.iter().any(|start| relation.starts_with(start)))
                {
                    self.add(word, head, relation);
                }
            }
        }
    }
}
