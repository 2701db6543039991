//! The trees that examples expect, such as `(smain (su/np de kat) (hd slaapt))`.
//!
//! A pattern leaves free what it does not mention. The output of `--format brackets` is a pattern too.

use crate::base::tree::{NodeId, Tree};

/// How deep a pattern may nest.
const MAX_DEPTH: usize = 64;

pub(super) struct Pattern<'a> {
    /// A relation, a category, or both with `/` between them.
    label: &'a str,
    /// Words that are somewhere under the node.
    words: Vec<&'a str>,
    /// Each matches a different daughter.
    daughters: Vec<Pattern<'a>>,
}

impl<'a> Pattern<'a> {
    pub fn read(text: &'a str) -> Result<Self, &'static str> {
        let mut rest = text.trim_start().strip_prefix('(').ok_or("it does not start with `(`")?;
        let pattern = Self::read_node(&mut rest, 0)?;
        if rest.trim().is_empty() { Ok(pattern) } else { Err("it goes on after its last `)`") }
    }

    /// Reads from after an opening bracket to after its closing one.
    fn read_node(rest: &mut &'a str, depth: usize) -> Result<Self, &'static str> {
        let label = take_word(rest).split('#').next().unwrap_or_default();
        if label.is_empty() || depth == MAX_DEPTH {
            return Err(if label.is_empty() { "a `(` lacks its label" } else { "it is nested too deeply" });
        }
        let mut node = Self { label, words: Vec::new(), daughters: Vec::new() };
        loop {
            *rest = rest.trim_start();
            if let Some(after) = rest.strip_prefix(')') {
                *rest = after;
                return Ok(node);
            } else if let Some(after) = rest.strip_prefix('(') {
                *rest = after;
                node.daughters.push(Self::read_node(rest, depth + 1)?);
            } else if rest.is_empty() {
                return Err("a `(` is never closed");
            } else {
                let word = take_word(rest);
                let numbered = word.split_once('=').filter(|(position, _)| position.parse::<usize>().is_ok());
                node.words.push(match numbered.map_or(word, |(_, word)| word) {
                    "-LRB-" => "(",
                    "-RRB-" => ")",
                    word => word,
                });
            }
        }
    }

    /// Whether any node of the tree matches.
    pub fn occurs_in(&self, tree: &Tree) -> bool {
        let matcher = Matcher { tree, yields: tree.yields() };
        let mut daughters = tree.nodes.iter().flat_map(|node| &node.daughters);
        matcher.matches(self, "top", Tree::TOP) || daughters.any(|it| matcher.matches(self, &it.rel, it.node))
    }
}

fn take_word<'a>(rest: &mut &'a str) -> &'a str {
    let text = rest.trim_start();
    let word;
    (word, *rest) =
        text.split_at(text.find(|c: char| c.is_whitespace() || "()".contains(c)).unwrap_or(text.len()));
    word
}

struct Matcher<'t> {
    tree: &'t Tree,
    yields: Vec<Vec<usize>>,
}

impl Matcher<'_> {
    fn matches(&self, pattern: &Pattern, rel: &str, node: NodeId) -> bool {
        let cat = self.tree.nodes[node].cat.as_str();
        let is_under = |word: &&str| self.yields[node].iter().any(|&at| self.tree.words[at].form == *word);
        pattern.label.split_once('/').map_or([rel, cat].contains(&pattern.label), |both| both == (rel, cat))
            && pattern.words.iter().all(is_under)
            && self.assigns(&pattern.daughters, node, &mut Vec::new())
    }

    /// Whether each pattern matches a daughter of its own, of those that are not `taken`.
    fn assigns(&self, patterns: &[Pattern], mother: NodeId, taken: &mut Vec<usize>) -> bool {
        let Some((first, others)) = patterns.split_first() else { return true };
        self.tree.nodes[mother].daughters.iter().enumerate().any(|(index, daughter)| {
            if taken.contains(&index) || !self.matches(first, &daughter.rel, daughter.node) {
                return false;
            }
            taken.push(index);
            let fits = self.assigns(others, mother, taken);
            taken.pop();
            fits
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const TREE: &str =
        "(top (--/smain (su/np#1 (det 0=de) (hd 1=kat)) (hd 2=wil) (vc/inf (su#1) (hd 3=slapen))))";

    #[test]
    fn a_pattern_matches_what_it_mentions() {
        let occurs = |text| Pattern::read(text).unwrap().occurs_in(&Tree::from_brackets(TREE));
        for text in [TREE, "(smain (hd wil) (su/np de kat))", "(inf (su kat))", "(vc slapen)"] {
            assert!(occurs(text), "{text}");
        }
        for text in ["(ssub)", "(smain (obj1 kat))", "(smain (hd) (hd))", "(smain (hd slapen))", "(vc/ppart)"]
        {
            assert!(!occurs(text), "{text}");
        }
    }

    #[test]
    fn a_faulty_pattern_is_refused() {
        for text in ["", "smain", "(smain", "(smain))", "((su))", &"(a ".repeat(100_000)] {
            assert!(Pattern::read(text).is_err());
        }
    }
}
