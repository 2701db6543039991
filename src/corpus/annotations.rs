//! The input annotations that need no help from the parser: `@skip`, `@alt`, `@folia` and `@phantom`.
//! The others are passed on, with the positions of the sentence that the parser gets.

use crate::parser::Parse;
use crate::text::{Annotation, AnnotationKind, Sentence};
use crate::tree::{Daughter, Node, NodeId, Tree, Word};

/// The parser sees this much of a token, which bounds the work of looking one up.
const MAX_TOKEN_BYTES: usize = 200;

pub(super) fn parse_annotated(sentence: &Sentence, parse: &mut impl FnMut(&Sentence) -> Parse) -> Parse {
    if sentence.annotations.is_empty() && sentence.forms().all(|form| form.len() <= MAX_TOKEN_BYTES) {
        return parse(sentence);
    }
    let is_skipped = marked(sentence, &AnnotationKind::Skip);
    let (skipped, kept): (Vec<usize>, Vec<usize>) =
        (0..sentence.tokens.len()).partition(|&at| is_skipped[at]);
    let mut parse_part = |positions: &[usize]| {
        let part = part(sentence, positions);
        if positions.is_empty() { Parse::refused(&part) } else { parse(&part) }
    };
    let mut answer = parse_part(&kept);
    // Skipped words are parsed apart, only for their tags and lemmas.
    let skipped_words = parse_part(&skipped).tree.words;
    let skipped: Vec<(usize, Word)> = skipped.into_iter().zip(skipped_words).collect();
    for tree in answer.readings.iter_mut().map(|reading| &mut reading.tree).chain([&mut answer.tree]) {
        restore(tree, sentence, &kept, &skipped);
    }
    answer
}

/// Turns a tree over the `kept` tokens into one for the whole sentence.
fn restore(tree: &mut Tree, sentence: &Sentence, kept: &[usize], skipped: &[(usize, Word)]) {
    for node in &mut tree.nodes {
        node.word = node.word.map(|position| kept[position]);
    }
    for (position, word) in skipped.iter().cloned() {
        if let Some(parser) = &mut tree.parser {
            parser.skips += usize::from(word.form.chars().any(char::is_alphanumeric));
        }
        tree.words.insert(position, word);
        let node = tree.nodes.len();
        tree.nodes.push(Node { word: Some(position), ..Node::default() });
        tree.nodes[Tree::TOP].daughters.push(Daughter { rel: "--".into(), node });
    }
    for (word, token) in tree.words.iter_mut().zip(&sentence.tokens) {
        word.form.clone_from(&token.form);
    }
    for annotation in &sentence.annotations {
        if let AnnotationKind::Tagged { lemma, postag } = &annotation.kind {
            let word = &mut tree.words[annotation.span.start];
            (word.lemma, word.postag) = (lemma.clone(), postag.clone());
        }
    }
    remove_words(tree, &marked(sentence, &AnnotationKind::Phantom));
    tree.sort_daughters();
}

fn marked(sentence: &Sentence, kind: &AnnotationKind) -> Vec<bool> {
    let mut is_marked = vec![false; sentence.tokens.len()];
    for annotation in sentence.annotations.iter().filter(|annotation| annotation.kind == *kind) {
        is_marked[annotation.span.clone()].fill(true);
    }
    is_marked
}

/// The tokens at these positions, as the parser is to see them.
fn part(sentence: &Sentence, positions: &[usize]) -> Sentence {
    let shortened = |&position: &usize| {
        let form = &sentence.tokens[position].form;
        &form[..form.floor_char_boundary(MAX_TOKEN_BYTES)]
    };
    let mut part = Sentence::from_tokens(&sentence.key, positions.iter().map(shortened));
    let moved = |old: usize| positions.partition_point(|&position| position < old);
    for Annotation { span, kind } in &sentence.annotations {
        let span = moved(span.start)..moved(span.end);
        match kind {
            _ if span.is_empty() => {}
            AnnotationKind::Skip | AnnotationKind::Phantom | AnnotationKind::Tagged { .. } => {}
            AnnotationKind::Alternative(other) => {
                // Of several candidates, `~a~b`, the first is taken.
                let first =
                    other.strip_prefix('~').and_then(|rest| rest.split('~').find(|it| !it.is_empty()));
                first.unwrap_or(other).clone_into(&mut part.tokens[span.start].form);
            }
            _ => part.annotations.push(Annotation { span, kind: kind.clone() }),
        }
    }
    part
}

/// Also removes the phrases that this empties, and collapses those that it leaves with one daughter.
fn remove_words(tree: &mut Tree, is_removed: &[bool]) {
    if !is_removed.contains(&true) {
        return;
    }
    let mut pruner =
        Pruner { old: &tree.nodes, is_removed, copies: vec![None; tree.nodes.len()], new: Vec::new() };
    pruner.new.push(Node::default());
    let daughters = pruner.daughters(Tree::TOP);
    pruner.new[Tree::TOP] = Node { cat: "top".into(), word: None, daughters };
    tree.nodes = pruner.new;
    let mut is_removed = is_removed.iter();
    tree.words.retain(|_| is_removed.next() == Some(&false));
}

struct Pruner<'a> {
    old: &'a [Node],
    is_removed: &'a [bool],
    /// For each old node that was visited, the new node if anything is left of it.
    copies: Vec<Option<Option<NodeId>>>,
    new: Vec<Node>,
}

impl Pruner<'_> {
    fn daughters(&mut self, id: NodeId) -> Vec<Daughter> {
        let old = self.old;
        old[id]
            .daughters
            .iter()
            .filter_map(|it| Some(Daughter { rel: it.rel.clone(), node: self.copy(it.node)? }))
            .collect()
    }

    fn copy(&mut self, id: NodeId) -> Option<NodeId> {
        if let Some(copy) = self.copies[id] {
            return copy;
        }
        self.copies[id] = Some(None);
        let word = self.old[id].word.filter(|&position| !self.is_removed[position]);
        let word =
            word.map(|position| self.is_removed[..position].iter().filter(|&&removed| !removed).count());
        let daughters = self.daughters(id);
        let copy = if word.is_none() && daughters.len() <= 1 {
            daughters.first().map(|only| only.node)
        } else {
            self.new.push(Node { cat: self.old[id].cat.clone(), word, daughters });
            Some(self.new.len() - 1)
        };
        self.copies[id] = Some(copy);
        copy
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::output::Format;
    use crate::text::read_tokens;
    use crate::tree::ParserInfo;

    /// Parses with a parser that knows one sentence.
    fn parsed(line: &str) -> Tree {
        let mut parse = |sentence: &Sentence| {
            let mut parse = Parse::refused(sentence);
            if sentence.forms().eq(["de", "kat", "slaapt"]) {
                parse.tree =
                    Tree::from_brackets("(top (--/smain (su/np (det de) (hd kat)) (hd slaapt slapen)))");
                parse.tree.parser = Some(ParserInfo { cats: 1, skips: 0, confidence: None });
            }
            parse
        };
        parse_annotated(&read_tokens("1", line).0, &mut parse).tree
    }

    #[test]
    fn skipped_words_keep_their_place_under_the_top() {
        let tree = parsed("de [ @skip eh , ] kat slaapt");
        let expected = "1\t(top (-- 1=eh) (-- 2=,) (--/smain (su/np (det 0=de) (hd 3=kat)) (hd 4=slaapt)))\n";
        assert_eq!(Format::Brackets.render(&tree), expected);
        assert_eq!(tree.parser.unwrap().skips, 1);
    }

    #[test]
    fn a_phantom_leaves_no_trace() {
        let tree = parsed("[ @phantom de ] kat slaapt");
        assert_eq!(Format::Brackets.render(&tree), "1\t(top (--/smain (su 0=kat) (hd 1=slaapt)))\n");
    }

    #[test]
    fn alt_changes_what_is_parsed_and_folia_what_is_written() {
        let tree = parsed("de [ @folia poes N(soort) kat ] [ @alt ~slaapt~slapen slaap ]");
        assert!(tree.forms().eq(["de", "kat", "slaap"]));
        assert_eq!(
            [&tree.words[1].lemma, &tree.words[1].postag, &tree.words[2].lemma],
            ["poes", "N(soort)", "slapen"]
        );
    }

    #[test]
    fn other_annotations_move_with_their_words() {
        let part = part(&read_tokens("1", "[ @skip nou ] [ @np de kat ] slaapt").0, &[1, 2, 3]);
        assert_eq!(
            part.annotations,
            [Annotation { span: 0..2, kind: AnnotationKind::Constituent(Some("np".into())) }]
        );
    }
}
