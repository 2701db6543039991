//! Dependency triples in Alpino's notation: `head/[0,1]|hd/su|dependent/[1,2]|key`.

use super::escape::{in_line, write_replaced};
use super::put;
use crate::base::tree::Tree;

pub(super) fn write(tree: &Tree, out: &mut String) {
    // Alpino shows a bar inside a field as `__`.
    let field = |out: &mut String, text: &str| {
        _ = write_replaced(out, text, |c| if c == '|' { Some("__") } else { in_line(c) });
    };
    let word = |out: &mut String, position: usize| {
        let word = &tree.words[position];
        field(out, if word.lemma.is_empty() { &word.form } else { word.shown_lemma() });
        put!(out, "/[{position},{}]|", position + 1);
    };
    for triple in tree.sorted_triples() {
        match triple.head {
            Some(head) => word(out, head),
            None => out.push_str("none/[0,0]|"),
        }
        put!(out, "{}/{}|", triple.head_rel, triple.rel);
        word(out, triple.dependent);
        field(out, &tree.key);
        out.push('\n');
    }
}
