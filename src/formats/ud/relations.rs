//! From CGN relations to UD relations.

use super::heads::{Auxiliary, Structure};
use super::morphology::word_class;
use crate::base::tree::NodeId;
use crate::formats::placement::Place;
use crate::formats::tag::Tag;

const MONTHS: [&str; 12] = [
    "januari",
    "februari",
    "maart",
    "april",
    "mei",
    "juni",
    "juli",
    "augustus",
    "september",
    "oktober",
    "november",
    "december",
];

impl Structure<'_> {
    /// The head and relation of a daughter that does not head its mother, whose head is `head`.
    pub fn attachment(&self, node: NodeId, place: Place, head: usize) -> (usize, &'static str) {
        if place.rel == "crd" {
            return self.coordinator(node, place.mother, head);
        }
        if self.is_orphan(place) {
            return (head, "orphan");
        }
        (head, self.relation(node, place))
    }

    pub fn relation(&self, node: NodeId, Place { mother, rel }: Place) -> &'static str {
        match rel {
            "--" | "dp" if self.cat(node).is_empty() && self.tag(node).class == "LET" => "punct",
            "--" | "dp" | "sat" | "tag" | "nucl" => "parataxis",
            "su" => self.subject(node, mother),
            "sup" | "pobj1" => "expl",
            "se" => "expl:pv",
            "obj1" if self.cat(mother) == "pp" => "nsubj",
            "obj1" => "obj",
            "obj2" if self.cat(self.first_conjunct(node)) == "pp" => "obl",
            "obj2" => "iobj",
            "predc" => "xcomp",
            "vc" => self.verbal_complement(node, mother),
            "svp" => "compound:prt",
            "hd" => self.function_word(mother),
            "hdf" => "case",
            "cmp" | "dlink" => "mark",
            "cnj" => "conj",
            "mwp" if self.is_name(mother) => "flat",
            "mwp" => "fixed",
            "app" => "appos",
            "det" => self.determiner(node),
            "obcomp" => "advcl",
            "predm" if self.cat(node).is_empty() && self.tag(node).class != "ADJ" => "advmod",
            "predm" => "advcl",
            "pc" => self.prepositional_object(node),
            "mod" if self.is_nominal(mother) => self.nominal_modifier(node),
            "mod" if self.cat(mother) == "detp" && self.tag(mother).has("grad") => self.adverbial(node),
            "mod" | "me" if matches!(self.cat(mother), "pp" | "detp") => "amod",
            "me" if self.tag(mother).class == "BW" => "nmod",
            "mod" if self.is_agent(node, mother) => "obl:agent",
            "me" if self.cat(mother) == "np" => "nmod",
            "mod" | "ld" | "me" | "rhd" | "whd" => self.adverbial(node),
            _ => "dep",
        }
    }

    /// A conjunction belongs to the conjunct after it.
    fn coordinator(&self, node: NodeId, mother: NodeId, head: usize) -> (usize, &'static str) {
        let position = self.head(node);
        let conjuncts = self.placement.daughters(mother).filter(|&(rel, _)| rel == "cnj");
        let heads = conjuncts.filter_map(|(_, conjunct)| self.head(conjunct));
        match heads.clone().filter(|&conjunct| Some(conjunct) > position).min() {
            Some(next) if next == head && heads.count() > 1 => (next, "cc:preconj"),
            next => (next.unwrap_or(head), "cc"),
        }
    }

    /// Whether this is a remnant of a clause whose main verb is gapped.
    fn is_orphan(&self, Place { mother, rel }: Place) -> bool {
        matches!(self.cat(mother), "smain" | "ssub" | "sv1" | "inf" | "ppart")
            && !matches!(rel, "hd" | "svp")
            && self.is_gapped(mother)
    }

    fn is_gapped(&self, mut clause: NodeId) -> bool {
        while let Some(daughter) = self.head_daughter(clause) {
            match self.placement.place(daughter).map_or("", |place| place.rel) {
                "vc" | "body" => clause = daughter,
                "hd" | "cnj" | "nucl" | "dp" | "mwp" => return false,
                "predc" => return self.auxiliary(clause).is_none(),
                _ => return self.cat(clause) != "pp",
            }
        }
        false
    }

    fn subject(&self, node: NodeId, clause: NodeId) -> &'static str {
        match (self.is_clause(node), self.is_passive(clause)) {
            (true, _) => "csubj",
            (false, true) => "nsubj:pass",
            (false, false) => "nsubj",
        }
    }

    fn is_passive(&self, mut clause: NodeId) -> bool {
        while let Some(auxiliary) = self.auxiliary(clause) {
            match (auxiliary, self.placement.daughter(clause, "vc")) {
                (Auxiliary::Passive, _) => return true,
                (Auxiliary::TenseOrMood, Some(complement)) => clause = self.first_conjunct(complement),
                _ => break,
            }
        }
        false
    }

    fn is_clause(&self, node: NodeId) -> bool {
        let cat = self.cat(self.first_conjunct(node));
        matches!(
            cat,
            "cp" | "ti" | "oti" | "whsub" | "whrel" | "whq" | "ssub" | "smain" | "sv1" | "svan" | "inf"
        )
    }

    fn is_nominal(&self, phrase: NodeId) -> bool {
        self.cat(self.first_conjunct(phrase)) == "np"
    }

    fn verbal_complement(&self, node: NodeId, mother: NodeId) -> &'static str {
        let mut clause = self.first_conjunct(node);
        if self.cat(mother) == "np" {
            return "acl";
        }
        while matches!(self.cat(clause), "oti" | "ti" | "ahi")
            && let Some(body) = self.placement.daughter(clause, "body")
        {
            clause = self.first_conjunct(body);
        }
        let is_controlled =
            self.shared_daughter(clause, "su").is_some() && self.placement.daughter(clause, "su").is_none();
        let is_controlled = is_controlled && matches!(self.cat(clause), "inf" | "ppart");
        if is_controlled { "xcomp" } else { "ccomp" }
    }

    fn function_word(&self, phrase: NodeId) -> &'static str {
        match self.auxiliary(phrase) {
            Some(Auxiliary::Copula) => "cop",
            Some(Auxiliary::Passive) => "aux:pass",
            Some(Auxiliary::TenseOrMood) => "aux",
            None if self.shared_daughter(phrase, "predc").is_some() => "mark",
            None => "case",
        }
    }

    /// Names and dates have no head of their own; other multi-word units are fixed expressions.
    fn is_name(&self, unit: NodeId) -> bool {
        let parts = self.placement.daughters(unit).filter_map(|(_, part)| self.head(part));
        parts.map(|position| &self.placement.tree.words[position]).enumerate().any(|(rank, word)| {
            Tag::new(&word.postag).is_name()
                || rank > 0 && word.form.starts_with(char::is_uppercase)
                || MONTHS.contains(&word.lemma.as_str())
        })
    }

    fn determiner(&self, node: NodeId) -> &'static str {
        let tag = self.tag(node);
        if tag.has("bez") || tag.has("gen") && tag.class == "N" {
            return "nmod:poss";
        }
        match (self.cat(self.first_conjunct(node)), word_class(tag)) {
            ("mwu", _) if tag.is_name() => "nmod:poss",
            ("np" | "ap", _) => "nmod",
            ("detp", _) if tag.has("grad") => "nmod",
            ("mwu", _) => "det",
            (_, "NUM" | "SYM") => "nummod",
            ("", "NOUN" | "PROPN") => "nmod",
            _ => "det",
        }
    }

    fn prepositional_object(&self, node: NodeId) -> &'static str {
        let phrase = self.first_conjunct(node);
        if let Some(clause) = self.placement.daughter(phrase, "vc") {
            return if matches!(self.cat(clause), "ti" | "oti") { "xcomp" } else { "ccomp" };
        }
        match self.adverbial(node) {
            "obl" => "obl:arg",
            other => other,
        }
    }

    fn nominal_modifier(&self, node: NodeId) -> &'static str {
        let phrase = self.first_conjunct(node);
        let class = word_class(self.tag(node));
        match self.cat(phrase) {
            "rel" | "whrel" => "acl:relcl",
            "pp" if self.has_clausal_object(phrase) => "acl",
            "cp" if matches!(class, "NOUN" | "PROPN") && !self.has_clausal_object(phrase) => "nmod",
            "pp" | "np" | "mwu" => "nmod",
            _ if phrase != node => "nmod",
            "ap" | "advp" => "amod",
            "" => match class {
                "NUM" => "nummod",
                "ADJ" | "ADV" | "VERB" | "ADP" => "amod",
                "PRON" if self.tag(node).has("met-e") => "amod",
                _ => "nmod",
            },
            _ => "acl",
        }
    }

    fn has_clausal_object(&self, phrase: NodeId) -> bool {
        self.shared_daughter(phrase, "predc").is_some()
            || self.head_daughter(phrase).is_some_and(|object| self.is_clause(object))
    }

    fn is_agent(&self, node: NodeId, mother: NodeId) -> bool {
        self.cat(mother) == "ppart"
            && self.head_lemma(self.first_conjunct(node)) == "door"
            && self.shared_daughter(mother, "su").is_none()
            && self.placement.place(mother).is_some_and(|place| matches!(place.rel, "vc" | "cnj"))
            && !self.has_clausal_object(node)
    }

    fn adverbial(&self, node: NodeId) -> &'static str {
        let phrase = self.first_conjunct(node);
        let class = word_class(self.tag(node));
        match self.cat(phrase) {
            "pp" if self.has_clausal_object(phrase) => "advcl",
            "pp" | "np" | "mwu" => "obl",
            "" | "ap" | "advp" | "detp" if phrase != node => "obl",
            "ap" | "advp" if self.shared_daughter(phrase, "me").is_some() => "obl",
            "" | "ap" | "advp" | "detp" => match class {
                "ADJ" | "ADV" => "advmod",
                "PRON" if self.tag(node).has("grad") => "advmod",
                "NUM" => "nummod",
                _ => "obl",
            },
            _ => "advcl",
        }
    }
}
