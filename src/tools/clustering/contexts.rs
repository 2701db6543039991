//! The pairs of words that are clustered, and their counts.

use hashbrown::HashMap;

use crate::base::tree::Tree;

/// An index into [`PairCounts::words`].
pub(super) type WordId = u32;

/// Stands for both ends of a sentence, and for the top of a tree.
pub(super) const BOUNDARY: WordId = 0;
/// After a relation, this asks for the object of the preposition in that relation.
const THROUGH_PREPOSITION: &str = "/obj1";

pub(crate) enum Context {
    Bigrams,
    /// A head and its dependent, in one of these relations; in any if there are none.
    Dependencies(Vec<String>),
}

/// Two positions in a sentence. `None` is the boundary.
#[derive(Debug, PartialEq)]
pub(crate) struct Link {
    ends: [Option<usize>; 2],
    /// Which of the chosen relations it has.
    pub relation: Option<usize>,
}

impl Context {
    pub fn links(&self, tree: &Tree) -> Vec<Link> {
        let Self::Dependencies(relations) = self else {
            let length = tree.words.len();
            let ends = |next: usize| [next.checked_sub(1), (next < length).then_some(next)];
            return (0..=length).map(|next| Link { ends: ends(next), relation: None }).collect();
        };
        let mut links = Vec::new();
        tree.visit_triples(|triple, _, daughter| {
            let mut add =
                |dependent, relation| links.push(Link { ends: [triple.head, Some(dependent)], relation });
            let relation = relations.iter().position(|name| name == triple.rel);
            if relation.is_some() || relations.is_empty() {
                add(triple.dependent, relation);
            }
            let phrase = &tree.nodes[daughter];
            let is_second_order = |name: &String| name.strip_suffix(THROUGH_PREPOSITION) == Some(triple.rel);
            if phrase.cat == "pp"
                && let Some(relation) = relations.iter().position(is_second_order)
                && let Some(object) = phrase.daughter("obj1").and_then(|object| tree.head_word(object))
            {
                add(object, Some(relation));
            }
        });
        hang_under_top(&mut links, tree.words.len());
        links
    }
}

/// Gives each head that depends on nothing a pair with the boundary. A word that was only ever a head would share no
/// side of a pair with one that was only a dependent, and merging the two would seem to lose nothing.
fn hang_under_top(links: &mut Vec<Link>, words: usize) {
    let mut is_in_place = vec![[false; 2]; words];
    for (place, end) in links.iter().flat_map(|link| link.ends.into_iter().enumerate()) {
        if let Some(word) = end {
            is_in_place[word][place] = true;
        }
    }
    let loose = (0..words).filter(|&word| is_in_place[word] == [true, false]);
    links.extend(loose.map(|word| Link { ends: [None, Some(word)], relation: None }));
}

pub(crate) struct PairCounts {
    ids: HashMap<String, WordId>,
    /// Each word with the number of its tokens that are in a pair.
    pub(super) words: Vec<(String, u64)>,
    pub(super) pairs: HashMap<[WordId; 2], u64>,
}

impl Default for PairCounts {
    fn default() -> Self {
        Self { ids: HashMap::new(), words: vec![(String::new(), 0)], pairs: HashMap::new() }
    }
}

impl PairCounts {
    /// Counts one sentence.
    pub fn add(&mut self, words: &[String], links: &[Link]) {
        let mut ids = vec![None; words.len()];
        for link in links {
            let id = |end: Option<usize>| {
                end.map_or(BOUNDARY, |at| *ids[at].get_or_insert_with(|| self.count_token(&words[at])))
            };
            let pair = link.ends.map(id);
            *self.pairs.entry(pair).or_default() += 1;
        }
    }

    fn count_token(&mut self, word: &str) -> WordId {
        let id = *self.ids.entry_ref(word).or_insert_with(|| {
            self.words.push((word.to_owned(), 0));
            (self.words.len() - 1) as WordId
        });
        self.words[id as usize].1 += 1;
        id
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const TREE: &str =
        "(top (--/smain (su#1 Jan) (hd wil) (vc/inf (su#1) (ld/pp (hd naar) (obj1 huis)) (hd gaan))))";

    fn pairs(context: &Context) -> String {
        let tree = Tree::from_brackets(TREE);
        let form = |end: Option<usize>| end.map_or("#", |at| &tree.words[at].form);
        let mut pairs: Vec<_> =
            context.links(&tree).iter().map(|link| link.ends.map(form).join("-")).collect();
        pairs.sort();
        pairs.join(" ")
    }

    #[test]
    fn bigrams_include_both_ends_of_the_sentence() {
        assert_eq!(pairs(&Context::Bigrams), "#-Jan Jan-wil gaan-# huis-gaan naar-huis wil-naar");
    }

    #[test]
    fn a_shared_word_has_a_pair_with_each_head() {
        assert_eq!(
            pairs(&Context::Dependencies(Vec::new())),
            "#-wil gaan-Jan gaan-naar naar-huis wil-Jan wil-gaan"
        );
    }

    #[test]
    fn chosen_relations_can_pass_a_preposition_and_hang_under_the_top() {
        assert_eq!(
            pairs(&Context::Dependencies(vec!["vc".into(), "ld/obj1".into()])),
            "#-wil gaan-huis wil-gaan"
        );
    }

    #[test]
    fn a_token_counts_once_however_many_pairs_it_is_in() {
        let (tree, mut counts) = (Tree::from_brackets(TREE), PairCounts::default());
        let words: Vec<String> = tree.forms().map(String::from).collect();
        counts.add(&words, &Context::Dependencies(vec!["su".into()]).links(&tree));
        assert_eq!(counts.words[1..], [("wil".into(), 1), ("Jan".into(), 1), ("gaan".into(), 1)]);
    }
}
