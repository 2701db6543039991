//! The input annotations that need no help from the parser: `@skip`, `@alt`, `@mwu_alt`, `@folia` and
//! `@phantom`. The others are passed on, with the positions of the sentence that the parser gets.

use std::ops::Range;

use super::{Parse, Status};
use crate::base::sentence::{Annotation, AnnotationKind, Sentence};
use crate::base::tree::{Daughter, Node, NodeId, Tree, Word};

/// The parser sees this much of a token, which bounds the work of looking one up.
const MAX_TOKEN_BYTES: usize = 200;
/// Each further candidate costs a parse, so a sentence tries only this many.
const MOST_CANDIDATES: usize = 16;

/// Whether the parser gets the sentence just as it is.
pub(super) fn is_plain(sentence: &Sentence) -> bool {
    sentence.annotations.is_empty()
        && sentence.forms().all(|form| form.len() <= MAX_TOKEN_BYTES && !form.starts_with('~'))
}

pub(super) fn parse_annotated(sentence: &Sentence, parse: &mut impl FnMut(&Sentence) -> Parse) -> Parse {
    if is_plain(sentence) {
        return parse(sentence);
    }
    let mut is_hidden = marked(sentence, &AnnotationKind::Skip);
    let units = stand_ins(sentence, &mut is_hidden);
    let (hidden, kept): (Vec<usize>, Vec<usize>) = (0..sentence.tokens.len()).partition(|&at| is_hidden[at]);
    let mut parse_part =
        |part: &Sentence| if part.tokens.is_empty() { Parse::refused(part) } else { parse(part) };
    let mut visible = part(sentence, &kept);
    for (unit, word) in &units {
        (*word).clone_into(&mut visible.tokens[kept.partition_point(|&at| at < unit.start)].form);
    }
    let mut answer = with_best_candidates(visible, &mut parse_part);
    // The words that the parser did not see are parsed apart, only for their tags and lemmas.
    let hidden_words = parse_part(&part(sentence, &hidden)).tree.words;
    let hidden: Vec<(usize, Word)> = hidden.into_iter().zip(hidden_words).collect();
    let words_of = |(unit, _): (Range<usize>, &str)| {
        let forms = sentence.tokens[unit.clone()].iter().map(|token| shortened(&token.form));
        (unit.start, parse_part(&Sentence::from_tokens(&sentence.key, forms)).tree.words)
    };
    let units: Vec<(usize, Vec<Word>)> = units.into_iter().map(words_of).collect();
    for tree in answer.readings.iter_mut().map(|reading| &mut reading.tree).chain([&mut answer.tree]) {
        restore(tree, &kept, &hidden);
        units.iter().for_each(|(start, words)| expand_unit(tree, *start, words));
        rewrite_words(tree, sentence);
    }
    answer
}

/// The spans of `@mwu_alt`, each with the word that is parsed in its place. Their later words become hidden.
fn stand_ins<'a>(sentence: &'a Sentence, is_hidden: &mut [bool]) -> Vec<(Range<usize>, &'a str)> {
    let mut units: Vec<(Range<usize>, &str)> = Vec::new();
    for Annotation { span, kind } in &sentence.annotations {
        if let AnnotationKind::Unit(Some(word)) = kind
            && !is_hidden[span.clone()].contains(&true)
            && units.last().is_none_or(|(earlier, _)| earlier.end <= span.start)
        {
            is_hidden[span.start + 1..span.end].fill(true);
            units.push((span.clone(), shortened(word)));
        }
    }
    units
}

/// Parses with the first word of each `~a~b`, and keeps each other one that gives a surer parse.
fn with_best_candidates(mut sentence: Sentence, parse: &mut impl FnMut(&Sentence) -> Parse) -> Parse {
    let mut others = Vec::new();
    for (position, token) in sentence.tokens.iter_mut().enumerate() {
        let candidates =
            token.form.strip_prefix('~').unwrap_or_default().split('~').filter(|it| !it.is_empty());
        if let [first, rest @ ..] = &candidates.map(String::from).collect::<Vec<_>>()[..]
            && !rest.is_empty()
        {
            token.form.clone_from(first);
            others.extend(rest.iter().map(|other| (position, other.clone())));
        }
    }
    let merit =
        |parse: &Parse| (parse.status == Status::Full, parse.tree.parser.and_then(|info| info.confidence));
    let mut best = parse(&sentence);
    for (position, other) in others.into_iter().take(MOST_CANDIDATES) {
        if best.status == Status::Timeout {
            break;
        }
        let earlier = std::mem::replace(&mut sentence.tokens[position].form, other);
        let rival = parse(&sentence);
        if merit(&rival) > merit(&best) {
            best = rival;
        } else {
            sentence.tokens[position].form = earlier;
        }
    }
    best
}

/// Turns the leaf at `start` into a unit of `words`, whose later leaves hang under the top node.
fn expand_unit(tree: &mut Tree, start: usize, words: &[Word]) {
    let leaf = |position: usize| tree.nodes.iter().position(|node| node.word == Some(position));
    let leaves: Vec<NodeId> = (start..start + words.len()).filter_map(leaf).collect();
    let [first, ref later @ ..] = leaves[..] else { return };
    if later.is_empty() {
        return;
    }
    tree.nodes[Tree::TOP].daughters.retain(|daughter| !later.contains(&daughter.node));
    let parts = [tree.nodes.len()].into_iter().chain(later.iter().copied());
    let daughters = parts.map(|node| Daughter { rel: "mwp".into(), node }).collect();
    let leaf = std::mem::replace(&mut tree.nodes[first], Node { cat: "mwu".into(), word: None, daughters });
    tree.nodes.push(leaf);
    for (word, part) in tree.words[start..].iter_mut().zip(words) {
        *word = Word { confidences: std::mem::take(&mut word.confidences), ..part.clone() };
    }
    if let Some(parser) = &mut tree.parser {
        parser.skips =
            parser.skips.saturating_sub(words[1..].iter().filter(|word| counts_as_skip(word)).count());
    }
}

fn counts_as_skip(word: &Word) -> bool {
    word.form.chars().any(char::is_alphanumeric)
}

fn shortened(form: &str) -> &str {
    &form[..form.floor_char_boundary(MAX_TOKEN_BYTES)]
}

/// Turns a tree over the `kept` tokens into one for the whole sentence.
fn restore(tree: &mut Tree, kept: &[usize], skipped: &[(usize, Word)]) {
    for node in &mut tree.nodes {
        node.word = node.word.map(|position| kept[position]);
    }
    for relaxed in &mut tree.relaxed {
        (relaxed.begin, relaxed.end) = (kept[relaxed.begin], kept[relaxed.end - 1] + 1);
    }
    for (position, word) in skipped.iter().cloned() {
        if let Some(parser) = &mut tree.parser {
            parser.skips += usize::from(counts_as_skip(&word));
        }
        tree.words.insert(position, Word { confidences: Vec::new(), ..word });
        let node = tree.nodes.len();
        tree.nodes.push(Node { word: Some(position), ..Node::default() });
        tree.nodes[Tree::TOP].daughters.push(Daughter { rel: "--".into(), node });
    }
}

/// Puts back the forms of the input, and what it says of its words.
fn rewrite_words(tree: &mut Tree, sentence: &Sentence) {
    for (word, token) in tree.words.iter_mut().zip(&sentence.tokens) {
        word.form.clone_from(&token.form);
    }
    for annotation in &sentence.annotations {
        if let AnnotationKind::Tagged { lemma, postag } = &annotation.kind {
            let word = &mut tree.words[annotation.span.start];
            (word.lemma, word.postag, word.plain_lemma) = (lemma.clone(), postag.clone(), None);
        }
        if let AnnotationKind::Frame(frame) = &annotation.kind {
            for word in &mut tree.words[annotation.span.clone()] {
                word.attributes.retain(|(name, _)| name != "frame");
                word.attributes.push(("frame".into(), frame.clone()));
            }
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
    let forms = positions.iter().map(|&position| shortened(&sentence.tokens[position].form));
    let mut part = Sentence::from_tokens(&sentence.key, forms);
    let moved = |old: usize| positions.partition_point(|&position| position < old);
    for Annotation { span, kind } in &sentence.annotations {
        let span = moved(span.start)..moved(span.end);
        match kind {
            _ if span.is_empty() => {}
            AnnotationKind::Skip | AnnotationKind::Phantom | AnnotationKind::Tagged { .. } => {}
            AnnotationKind::Alternative(other) => {
                shortened(other).clone_into(&mut part.tokens[span.start].form)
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
    let moved = |position: usize| is_removed[..position].iter().filter(|&&removed| !removed).count();
    tree.relaxed.retain_mut(|relaxed| {
        (relaxed.begin, relaxed.end) = (moved(relaxed.begin), moved(relaxed.end));
        relaxed.begin < relaxed.end
    });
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
    use crate::base::tree::ParserInfo;
    use crate::formats::output::Format;
    use crate::formats::text::read_tokens;

    /// Parses with a parser that knows one sentence.
    fn parsed(line: &str) -> Tree {
        let mut parse = |sentence: &Sentence| {
            let mut parse = Parse::refused(sentence);
            if sentence.forms().eq(["de", "kat", "slaapt"]) {
                parse.status = Status::Full;
                parse.tree =
                    Tree::from_brackets("(top (--/smain (su/np (det de) (hd kat)) (hd slaapt slapen)))");
                parse.tree.parser = Some(ParserInfo { cats: 1, ..ParserInfo::default() });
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
    fn of_several_candidates_the_one_that_parses_is_taken() {
        for line in ["de kat [ @alt ~slapen~slaapt slaap ]", "de ~kast~kat slaapt"] {
            assert_eq!(parsed(line).words[2].lemma, "slapen");
        }
    }

    #[test]
    fn a_unit_takes_the_place_of_the_word_that_it_is_like() {
        let tree = parsed("de [ @mwu_alt kat felis catus ] slaapt");
        let expected =
            "1\t(top (--/smain (su/np (det 0=de) (hd/mwu (mwp 1=felis) (mwp 2=catus))) (hd 3=slaapt)))\n";
        assert_eq!(Format::Brackets.render(&tree), expected);
        assert!(tree.parser.unwrap().is_spanning());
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
