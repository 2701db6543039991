//! Counts what each lemma combines with in trees.

use std::collections::BTreeMap;

use super::decide::{Count, Evidence};
use crate::base::tree::{Node, NodeId, Tree};
use crate::dutch::lexicon::frames_of;
use crate::dutch::valency::{Property, class_of, core_of, idiom, lexeme, preposition_in, stored_frame};

#[derive(Clone, Copy)]
pub(super) enum Trust {
    Corrected,
    Parsed,
}

impl Count {
    fn add(&mut self, trust: Trust) {
        match trust {
            Trust::Corrected => self.corrected += 1,
            Trust::Parsed => self.parsed += 1,
        }
    }
}

pub(super) struct Observer<'a> {
    particles: &'a [String],
    evidence: BTreeMap<String, Evidence>,
}

/// A word with the phrase that it heads, which is an empty one if it has no dependents.
pub(in crate::training) struct Use<'t> {
    pub tree: &'t Tree,
    pub word: usize,
    phrase: &'t Node,
    pub frame: &'t str,
    /// The head word and its frame, of the phrase that has this one as its `vc`.
    governor: Option<(usize, &'t str)>,
}

impl<'a> Observer<'a> {
    pub fn new(particles: &'a [String]) -> Self {
        Self { particles, evidence: BTreeMap::new() }
    }

    pub fn finish(self) -> BTreeMap<String, Evidence> {
        self.evidence
    }

    pub fn add(&mut self, tree: &Tree, trust: Trust) {
        for argument in tree.nodes.iter().filter(|node| node.cat != "pp").flat_map(|node| &node.daughters) {
            if ["su", "obj1"].contains(&argument.rel.as_str()) {
                self.add_argument(tree, argument.node, trust);
            }
        }
        Use::all(tree, &frames_of(tree)).for_each(|used| self.add_use(&used, trust));
    }

    fn add_argument(&mut self, tree: &Tree, node: NodeId, trust: Trust) {
        let head = tree.head_word(node).map(|head| &tree.words[head]);
        let Some(noun) = head.filter(|head| head.postag.starts_with("N(soort,ev")) else { return };
        let evidence = self.evidence.entry(lexeme("n", &noun.lemma)).or_default();
        evidence.as_argument.add(trust);
        if tree.nodes[node].daughter("det").is_none() {
            evidence.properties.entry(Property::Bare).or_default().add(trust);
        }
    }

    fn add_use(&mut self, used: &Use, trust: Trust) {
        let word = &used.tree.words[used.word];
        let Some(class) = class_of(&word.postag) else { return };
        let mut core: Vec<&str> = core_of(used.frame).collect();
        let mut lemma = word.lemma.clone();
        for part in used.phrase.daughters.iter().filter(|daughter| daughter.rel == "svp") {
            let (Some(form), part) = (used.head_form(part.node), &used.tree.nodes[part.node]) else {
                continue;
            };
            if part.cat == "pp" {
                self.evidence.entry(idiom(&form, &word.lemma)).or_default().sightings.add(trust);
            } else if part.word.is_some()
                && self.particles.contains(&form)
                && let Some(at) = core.iter().position(|element| *element == "svp")
            {
                core.remove(at);
                lemma =
                    format!("{form}_{}", word.lemma.strip_prefix(&format!("{form}_")).unwrap_or(&word.lemma));
                break;
            }
        }
        let evidence = self.evidence.entry(lexeme(class, &lemma)).or_default();
        evidence.sightings.add(trust);
        // A verb shows its whole frame only where it is finite or active under another verb, or has a subject.
        let is_passive = used.auxiliary() == Some(Property::Passive);
        let is_whole =
            class != "ww" || word.postag.starts_with("WW(pv") || used.phrase.daughter("su").is_some();
        if is_whole {
            evidence.uses.add(trust);
        }
        if is_whole || (is_passive && core.contains(&"obj1")) {
            evidence.frames.entry(stored_frame(&core, used.frame)).or_default().add(trust);
        }
        used.prepositions().for_each(|it| evidence.prepositions.entry(it).or_default().add(trust));
        for property in used.properties().into_iter().flatten() {
            evidence.properties.entry(property).or_default().add(trust);
        }
    }
}

impl<'t> Use<'t> {
    /// The words outside multi-word units. `frames` are those of the tree's words.
    pub fn all(tree: &'t Tree, frames: &'t [String]) -> impl Iterator<Item = Self> {
        static BARE: Node = Node { cat: String::new(), word: None, daughters: Vec::new() };
        let (mut phrases, mut governors) = (vec![&BARE; tree.words.len()], vec![None; tree.words.len()]);
        for node in &tree.nodes {
            let Some(head) = node.daughter("hd").and_then(|head| tree.nodes[head].word) else { continue };
            phrases[head] = node;
            if let Some(governed) = node.daughter("vc").and_then(|complement| tree.head_word(complement)) {
                governors[governed] = Some((head, frames[head].as_str()));
            }
        }
        let free = frames.iter().enumerate().filter(|(_, frame)| !frame.starts_with("mw"));
        free.map(move |(word, frame)| Self {
            tree,
            word,
            phrase: phrases[word],
            frame,
            governor: governors[word],
        })
    }

    /// The head words of its dependents in a relation, in small letters.
    pub fn heads_of(&self, rel: &str) -> impl Iterator<Item = String> {
        let dependents = self.phrase.daughters.iter().filter(move |daughter| daughter.rel == rel);
        dependents.filter_map(|dependent| self.head_form(dependent.node))
    }

    /// Those of its prepositional objects.
    pub fn prepositions(&self) -> impl Iterator<Item = String> {
        self.heads_of("pc").map(|form| preposition_in(&form).to_owned())
    }

    fn head_form(&self, node: NodeId) -> Option<String> {
        Some(self.tree.words[self.tree.head_word(node)?].form.to_lowercase())
    }

    fn tag(&self) -> &str {
        &self.tree.words[self.word].postag
    }

    fn properties(&self) -> [Option<Property>; 5] {
        let with = |rel, property| self.phrase.daughter(rel).map(|_| property);
        [
            self.auxiliary(),
            self.kind_of_clause(),
            self.place_of_infinitive(),
            with("ld", Property::Ld),
            with("me", Property::Me),
        ]
    }

    pub fn auxiliary(&self) -> Option<Property> {
        let (governor, frame) = self.governor?;
        // An infinitive stands in for the participle of a verb that governs another: *hij is komen eten*.
        let stands_in = self.tag().starts_with("WW(inf") && self.phrase.daughter("vc").is_some();
        let is_perfect = frame.contains("vc:perfect") || stands_in;
        match self.tree.words[governor].lemma.as_str() {
            "hebben" if is_perfect => Some(Property::Hebben),
            "zijn" if is_perfect => Some(Property::Zijn),
            "worden" if self.tag().starts_with("WW(vd") => Some(Property::Passive),
            _ => None,
        }
    }

    fn kind_of_clause(&self) -> Option<Property> {
        let complement = self.phrase.daughter("vc")?;
        let clause = self.tree.nodes[complement].daughter("cnj").unwrap_or(complement);
        match (self.tree.nodes[clause].cat.as_str(), self.head_form(clause)?.as_str()) {
            ("oti", _) => Some(Property::Om),
            ("whsub", _) => Some(Property::Wh),
            ("cp", "dat") => Some(Property::Dat),
            ("cp", "of") => Some(Property::Of),
            _ => None,
        }
    }

    /// Where the verb stands last in its clause, the place of its te-infinitive's dependents shows what kind it is.
    fn place_of_infinitive(&self) -> Option<Property> {
        let (tree, is_last) = (self.tree, ["ssub", "inf", "ppart"].contains(&self.phrase.cat.as_str()));
        let marked = &tree.nodes[self.phrase.daughter("vc").filter(|_| is_last)?];
        let te = tree.head_word(marked.daughter("cmp").filter(|_| marked.cat == "ti")?)?;
        if matches!(self.auxiliary(), Some(Property::Hebben | Property::Zijn))
            && self.tag().starts_with("WW(inf")
        {
            return Some(Property::Cluster);
        }
        let body = &tree.nodes[marked.daughter("body")?];
        let is_own = |node: NodeId| self.phrase.daughters.iter().all(|shared| shared.node != node);
        let objects =
            body.daughters.iter().filter(|it| ["obj1", "obj2", "se"].contains(&&*it.rel) && is_own(it.node));
        match objects.filter_map(|object| tree.head_word(object.node)).min()? {
            object if object < self.word => Some(Property::Cluster),
            object if object < te => Some(Property::Extraposition),
            _ => None,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_particle_verb_gets_its_own_frame_preposition_and_auxiliary() {
        let tree = Tree::from_brackets(
            "(top (--/smain (su#1 0=Zij) (hd 1=heeft hebben WW(pv,tgw,met-t)) (vc/ppart (su#1) (pc 2=ernaar) \
             (svp 3=uit uit VZ(fin)) (hd 4=gekeken uit_kijken WW(vd,vrij,zonder)))))",
        );
        let particles = ["uit".to_owned()];
        let mut observer = Observer::new(&particles);
        observer.add(&tree, Trust::Corrected);
        let evidence = &observer.finish()["ww uitkijken"];
        assert!(evidence.frames.keys().eq(["pc"]) && evidence.prepositions.keys().eq(["naar"]));
        assert!(evidence.properties.keys().eq(&[Property::Hebben]));
    }
}
