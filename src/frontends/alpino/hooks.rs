//! The lines that Alpino prints about an analysis.

use super::Settings;
use super::arguments::Hook;
use crate::base::tree::{NodeId, Tree, Triple, Word, part_of_speech};
use crate::formats::alpino_attributes::add_alpino_attributes;
use crate::formats::output::put;
use crate::formats::text::escape_token;
use crate::parser::{Parse, Status};

/// Gives the tree the attributes that the settings ask for.
pub(super) fn complete(tree: &mut Tree, settings: &Settings) {
    add_alpino_attributes(tree);
    // Clients such as alpino-api add a metadata block of their own, and a document may have only one.
    if let Some(parser) = &mut tree.parser {
        (parser.confidence, parser.is_fragmentary) = (None, false);
    }
    if !settings.writes_frames && !matches!(settings.hook, Hook::Dependencies | Hook::Frames) {
        tree.parser = None;
        for word in &mut tree.words {
            word.attributes.retain(|(name, _)| !matches!(name.as_str(), "frame" | "lcat" | "sense" | "his"));
        }
    }
}

/// Alpino's word for why there is no analysis at all, not even in fragments.
pub(super) fn failure(parse: &Parse) -> Option<&'static str> {
    match parse.status {
        Status::Refused => Some("failure"),
        Status::Timeout if parse.readings.is_empty() => Some("time_out"),
        _ => None,
    }
}

/// The `Q#` line, with the score or the [`failure`].
pub(super) fn quality_line(tree: &Tree, name: &str, outcome: Result<f32, &str>) -> String {
    let sentence = field(&tree.forms().collect::<Vec<_>>().join(" "));
    let pieces = tree.parser.map_or(1, |parser| parser.cats + parser.skips).max(1);
    match outcome {
        // Alpino's scores are costs.
        Ok(score) => format!("Q#{name}|{sentence}|1|{pieces}|{:?}", 0.0 - score),
        Err(reason) => format!("Q#{name}|{sentence}|{reason}|-1|-1"),
    }
}

/// The words of each fragment in a pair of brackets.
pub(super) fn fragments(tree: &Tree) -> String {
    let is_split = tree.parser.is_some_and(|parser| parser.cats > 1);
    let yields = tree.yields();
    let mut starts = vec![0];
    for top in tree.nodes[Tree::TOP].daughters.iter().filter(|_| is_split) {
        let parts = tree.nodes[top.node].daughters.iter().filter(|part| part.rel == "dp");
        starts.extend(parts.skip(1).filter_map(|part| yields[part.node].first()));
    }
    starts.push(tree.words.len());
    starts.sort_unstable();
    starts.dedup();
    let forms: Vec<&str> = tree.forms().collect();
    let fragments = starts.windows(2).map(|bounds| format!("[{}]", forms[bounds[0]..bounds[1]].join(" ")));
    fragments.collect::<Vec<_>>().join(" ")
}

/// What the hooks that write lines print.
pub(super) fn lines(hook: Hook, tree: &Tree, name: &str) -> String {
    let mut text = String::new();
    let describe = match hook {
        Hook::Triples => |item: &Item| format!("{}/[{},{}]", item.root, item.begin, item.end),
        Hook::TriplesWithFrames => {
            |item: &Item| format!("{}/[{},{}]|{}", item.root, item.begin, item.end, item.pos)
        }
        Hook::Dependencies => |item: &Item| {
            let Item { root, form, begin, end, pos, frame } = item;
            format!("{root}|{form}|{begin}|{end}|{pos}|{pos}|{frame}")
        },
        Hook::Postags | Hook::PartsOfSpeech => {
            for (begin, word) in tree.words.iter().enumerate() {
                let (form, lemma) = (field(&word.form), field(&word.lemma));
                let tag = if hook == Hook::Postags { &word.postag } else { part_of_speech(&word.postag) };
                put!(text, "{name}|{form}|{begin}|{}|{tag}|{lemma}\n", begin + 1);
            }
            return text;
        }
        Hook::Frames => {
            let (cats, skips) = tree.parser.map_or((1, 0), |parser| (parser.cats, parser.skips));
            let mut position = 0;
            while position < tree.words.len() {
                let Item { form, frame, begin, end, root, .. } = Item::unit_at(tree, Some(position));
                let history = attribute(&tree.words[position], "his").unwrap_or("normal");
                put!(
                    text,
                    "FRAME#{form}|{frame}|{name}|{begin}|{end}|{history}|normal|{root}|{skips}|{cats}\n"
                );
                position = end.max(position + 1);
            }
            return text;
        }
        Hook::XmlFile { .. } | Hook::XmlDump | Hook::Syntax | Hook::Nothing => return text,
    };
    for triple in sorted_triples(tree).into_iter().filter(|triple| triple.rel != "mwp") {
        let head = describe(&Item::unit_at(tree, triple.head));
        let dependent = describe(&Item::unit_at(tree, Some(triple.dependent)));
        put!(text, "{head}|{}/{}|{dependent}|{name}\n", triple.head_rel, triple.rel);
    }
    text
}

/// An indented derivation as labelled brackets. On a line, two spaces separate a lexical type from its words.
pub(super) fn syntax(derivation: &str, name: &str) -> String {
    let (mut items, mut open) = (Vec::new(), Vec::new());
    for line in derivation.lines() {
        let content = line.trim_start();
        let indent = line.len() - content.len();
        while open.pop_if(|outer| *outer >= indent).is_some() {
            items.push("]".to_owned());
        }
        open.push(indent);
        let (label, words) = content.split_once("  ").unwrap_or((content, ""));
        items.push(format!("[ @{}", label.replace(' ', ",")));
        items.extend(words.split_whitespace().map(|word| field(&escape_token(word))));
    }
    format!("{name}|{}{}\n", items.join(" "), " ]".repeat(open.len()))
}

/// The output of `-treebank_triples`, in which the parts of a multi-word unit stay apart.
pub(super) fn treebank_triples(tree: &Tree, file: &str) -> String {
    let describe = |position: Option<usize>| {
        let item = Item::new(tree, position.as_slice());
        format!("{}:{}/[{},{}]", item.pos, item.root, item.begin, item.end)
    };
    let mut text = String::new();
    for Triple { head, head_rel, rel, dependent } in sorted_triples(tree) {
        put!(text, "{}|{head_rel}/{rel}|{}|{file}\n", describe(head), describe(Some(dependent)));
    }
    text
}

fn sorted_triples(tree: &Tree) -> Vec<Triple<'_>> {
    let mut triples = tree.triples();
    triples.sort_unstable();
    triples
}

/// One end of a dependency: a word, a multi-word unit, or the top node.
struct Item {
    root: String,
    form: String,
    begin: usize,
    end: usize,
    pos: String,
    frame: String,
}

impl Item {
    /// The word, or the whole unit that it heads.
    fn unit_at(tree: &Tree, position: Option<usize>) -> Self {
        let is_its_unit = |&node: &NodeId| tree.nodes[node].cat == "mwu" && tree.head_word(node) == position;
        match (0..tree.nodes.len()).find(is_its_unit) {
            Some(unit) => {
                let parts = tree.nodes[unit].daughters.iter().filter_map(|part| tree.nodes[part.node].word);
                Self::new(tree, &parts.collect::<Vec<_>>())
            }
            None => Self::new(tree, position.as_slice()),
        }
    }

    fn new(tree: &Tree, positions: &[usize]) -> Self {
        let join = |value: fn(&Word) -> &str| {
            let values: Vec<&str> = positions.iter().map(|&position| value(&tree.words[position])).collect();
            if values.is_empty() { "none".to_owned() } else { field(&values.join(" ")) }
        };
        let of_first = |name| {
            field(positions.first().and_then(|&first| attribute(&tree.words[first], name)).unwrap_or("none"))
        };
        Self {
            root: join(|word| attribute(word, "root").unwrap_or(&word.form)),
            form: join(|word| &word.form),
            begin: positions.first().copied().unwrap_or(0),
            end: positions.last().map_or(0, |last| last + 1),
            pos: of_first("pos"),
            frame: of_first("frame"),
        }
    }
}

fn attribute<'a>(word: &'a Word, wanted: &str) -> Option<&'a str> {
    word.attributes.iter().find(|(name, _)| name == wanted).map(|(_, value)| value.as_str())
}

/// Bars separate the fields.
fn field(text: &str) -> String {
    text.replace('|', "__")
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::base::tree::ParserInfo;

    fn example() -> Tree {
        let mut tree = Tree::from_brackets(
            "(top (--/smain (su/mwu (mwp Ada Ada SPEC(deeleigen)) (mwp Smit Smit SPEC(deeleigen)))
                            (hd slaapt slapen WW(pv,tgw,met-t))))",
        );
        add_alpino_attributes(&mut tree);
        tree
    }

    #[test]
    fn a_unit_is_one_item_except_in_treebank_triples() {
        let expected = "none/[0,0]|--/--|slaap/[2,3]|k\nslaap/[2,3]|hd/su|Ada Smit/[0,2]|k\n";
        assert_eq!(lines(Hook::Triples, &example(), "k"), expected);
        assert!(
            treebank_triples(&example(), "k.xml").contains("name:Ada/[0,1]|mwp/mwp|name:Smit/[1,2]|k.xml\n")
        );
    }

    #[test]
    fn dependencies_have_sixteen_fields_and_tags_six() {
        let fields = |hook| {
            lines(hook, &example(), "k").lines().map(|line| line.split('|').count()).collect::<Vec<_>>()
        };
        assert_eq!(fields(Hook::Dependencies), [16, 16]);
        assert_eq!(fields(Hook::Postags), [6, 6, 6]);
        assert_eq!(fields(Hook::Frames), [10, 10]);
        assert!(lines(Hook::PartsOfSpeech, &example(), "k").ends_with("k|slaapt|2|3|ww|slapen\n"));
    }

    #[test]
    fn a_derivation_becomes_brackets() {
        let derivation = "clause\n  subject\n    name  Ada Smit\n  verb  slaapt\n";
        assert_eq!(
            syntax(derivation, "k"),
            "k|[ @clause [ @subject [ @name Ada Smit ] ] [ @verb slaapt ] ]\n"
        );
    }

    #[test]
    fn the_status_lines_count_fragments() {
        let mut tree = Tree::from_brackets("(top (--/du (dp a|b) (dp/np (det de) (hd kat))))");
        tree.parser = Some(ParserInfo { cats: 2, ..ParserInfo::default() });
        assert_eq!(fragments(&tree), "[a|b] [de kat]");
        assert_eq!(quality_line(&tree, "k", Ok(1.5)), "Q#k|a__b de kat|1|2|-1.5");
        assert_eq!(quality_line(&tree, "k", Err("failure")), "Q#k|a__b de kat|failure|-1|-1");
    }
}
