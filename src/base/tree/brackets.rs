//! Trees for tests, written in the `brackets` output format.

use hashbrown::HashMap;

use super::{Daughter, Node, NodeId, Tree, Word};

impl Tree {
    /// Reads `(top (--/smain (su#1 0=Jan) (hd 1=wil) (vc/inf (su#1) (hd 2=slapen))))`. The key is `1`.
    ///
    /// Positions may be left out if the words stand in order, and a lemma and a tag may follow a word:
    /// `(hd wil willen WW(pv,tgw,ev))`.
    pub(crate) fn from_brackets(text: &str) -> Self {
        let mut tree = Tree { key: "1".into(), ..Tree::default() };
        let mut open: Vec<NodeId> = Vec::new();
        let mut indexed: HashMap<&str, NodeId> = HashMap::new();
        for item in text.split_whitespace() {
            let inner_brackets = item.trim_start_matches('(').matches('(').count();
            let closed = item.matches(')').count() - inner_brackets;
            let item = &item[..item.len() - closed];
            if let Some(label) = item.strip_prefix('(') {
                let (label, index) =
                    label.split_once('#').map_or((label, None), |(label, index)| (label, Some(index)));
                let (rel, cat) =
                    label.split_once('/').unwrap_or((label, if open.is_empty() { label } else { "" }));
                let fresh = tree.nodes.len();
                let id = index.map_or(fresh, |index| *indexed.entry(index).or_insert(fresh));
                tree.nodes.resize(fresh.max(id + 1), Node::default());
                tree.nodes[id].cat.push_str(cat);
                if let Some(&mother) = open.last() {
                    tree.nodes[mother].daughters.push(Daughter { rel: rel.into(), node: id });
                }
                open.push(id);
            } else if !item.is_empty() {
                tree.add_to_leaf(*open.last().expect("a word stands inside brackets"), item);
            }
            open.truncate(open.len() - closed);
        }
        assert!(open.is_empty(), "unclosed bracket in {text}");
        tree.sort_daughters();
        tree
    }

    fn add_to_leaf(&mut self, leaf: NodeId, item: &str) {
        let Some(position) = self.nodes[leaf].word else {
            let numbered =
                item.split_once('=').and_then(|(position, form)| Some((position.parse().ok()?, form)));
            let (position, form) = numbered.unwrap_or((self.words.len(), item));
            self.words.resize(self.words.len().max(position + 1), Word::default());
            self.words[position].form = form.replace("-LRB-", "(").replace("-RRB-", ")");
            self.nodes[leaf].word = Some(position);
            return;
        };
        let word = &mut self.words[position];
        *(if word.lemma.is_empty() { &mut word.lemma } else { &mut word.postag }) = item.to_owned();
    }
}
