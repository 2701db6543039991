//! What the targets in `fuzz/` do with their bytes. A target fails by panicking; an error is a good answer.

use std::fs;
use std::path::PathBuf;
use std::sync::LazyLock;

use crate::base::choice::Choice;
use crate::base::sentence::Sentence;
use crate::base::store::Format as Envelope;
use crate::base::tree::Tree;
use crate::dutch::entities::Recogniser;
use crate::dutch::lexicon::Lexicon;
use crate::dutch::tokenizer::Tokenizer;
use crate::engine::filter::{Counts, Filter, Kind, Table};
use crate::engine::grammar::{GoalId, Grammar};
use crate::engine::recovery::{Model, Preferences};
use crate::formats::output::Format;
use crate::formats::text::{InputFormat, Sentences, read_tokens};
use crate::network::Network;
use crate::parser::{Options, Parser, Status};

/// Long enough for the sets of positions that wrap around at 64.
const MOST_TOKENS: usize = 70;
const MOST_STEPS: u64 = 20_000;
const EXTENSIONS: [&str; 16] = [
    "txt", "html", "md", "xml", "conllu", "srt", "vtt", "csv", "tsv", "jsonl", "docx", "zip", "tar", "gz",
    "zst", "xz",
];
/// The models that are too large to be an input. An input changes some of their bytes instead.
const LARGE_MODELS: [&[u8]; 3] = [
    include_bytes!("../../models/network-small.bin"),
    include_bytes!("../../models/lexicon.bin"),
    include_bytes!("../../models/entities.bin"),
];
const SAMPLE_WORDS: [&str; 5] = ["De", "Gentse", "fietsenmakers", "bellen", "op"];

static PARSER: LazyLock<Parser> = LazyLock::new(|| {
    let options = Options { n_best: 3, derivations: true, max_steps: Some(MOST_STEPS), ..Options::default() };
    Parser::new(&options).expect("the embedded models load")
});

/// Shows the bytes to a reader that takes a path.
fn with_file(extension: &str, bytes: &[u8], read: impl FnOnce(PathBuf)) {
    let path = std::env::temp_dir().join(format!("ontleed-fuzz-{}.{extension}", std::process::id()));
    fs::write(&path, bytes).expect("a writable temporary folder");
    read(path.clone());
    _ = fs::remove_file(path);
}

/// Any input file. The first byte chooses its extension.
pub fn text(bytes: &[u8]) {
    let Some((&choice, bytes)) = bytes.split_first() else { return };
    with_file(EXTENSIONS[usize::from(choice) % EXTENSIONS.len()], bytes, |path| {
        let sentences = Sentences::open(&[path], InputFormat::Auto, None, Tokenizer::default());
        for sentence in sentences.into_iter().flatten().flatten() {
            assert!(sentence.forms().all(|form| !form.is_empty()));
        }
    });
}

/// A treebank, which is then written in every format.
pub fn trees(bytes: &[u8]) {
    with_file("xml", bytes, |path| {
        Tree::read_all(&path).into_iter().flatten().flatten().for_each(write_all_formats)
    });
}

fn write_all_formats(mut tree: Tree) {
    Format::Xml.complete(&mut tree);
    Format::ALL.iter().for_each(|format| _ = format.render(&tree));
    let again = Tree::from_xml(&Format::Xml.render(&tree)).expect("what we write, we read");
    assert_eq!((again.words.len(), again.triples().len()), (tree.words.len(), tree.triples().len()));
}

/// A grammar file.
pub fn grammar(bytes: &[u8]) {
    _ = Grammar::compile(&[("fuzz.gram", String::from_utf8_lossy(bytes))]);
}

/// A user's lexicon file.
pub fn lexicon(bytes: &[u8]) {
    let mut lexicon = Lexicon::default();
    with_file("lex", bytes, |path| _ = lexicon.add_user_file(&path));
    String::from_utf8_lossy(bytes).split_whitespace().for_each(|word| _ = lexicon.readings(word, false));
}

/// A line of tokens with Alpino's annotations, through the whole parser.
pub fn sentence(bytes: &[u8]) {
    let text = String::from_utf8_lossy(bytes);
    let sentence: Sentence =
        read_tokens("1", &text.split_whitespace().take(MOST_TOKENS).collect::<Vec<_>>().join(" ")).0;
    let parse = PARSER.worker().parse(&sentence);
    if !sentence.tokens.is_empty() {
        assert_ne!(parse.status, Status::Refused);
        assert!(parse.tree.yields()[Tree::TOP].iter().copied().eq(0..parse.tree.words.len()));
        write_all_formats(parse.tree);
    }
}

/// A filter, counts, a selection model, an event classifier or preferences. The checksum is put right, to reach the
/// code behind it.
pub fn small_models(bytes: &[u8]) {
    let bytes = Envelope::resealed(bytes);
    if let Ok(mut counts) = Counts::load("f", &bytes) {
        _ = counts.merge("f", &counts.clone());
        counts.table(Kind::Bigram, 0);
    }
    _ = Model::load("f", &bytes);
    _ = crate::tools::events::Model::load("f", &bytes);
    _ = Preferences::load("f", &bytes).map(|preferences| preferences.strength(1, 2, 3));
    if let Ok(filter) = Table::load("f", &bytes).and_then(|table| Filter::new("f", table, &PARSER.grammar)) {
        filter.finish(filter.start((0..2).map(GoalId::new)));
    }
}

/// Changes to a large model. The first byte chooses the model; then come offsets of three bytes, each with a new byte.
pub fn large_models(bytes: &[u8]) {
    let Some((&choice, changes)) = bytes.split_first() else { return };
    let mut model = LARGE_MODELS[usize::from(choice) % LARGE_MODELS.len()].to_vec();
    for &[high, middle, low, byte] in changes.as_chunks().0 {
        let at = u32::from_be_bytes([0, high, middle, low]) as usize % model.len();
        model[at] = byte;
    }
    let model = Envelope::resealed(&model);
    if let Ok(network) = Network::load("f", &model) {
        network.scorer().score(&SAMPLE_WORDS);
    }
    if let Ok(lexicon) = Lexicon::load("f", &model) {
        SAMPLE_WORDS.iter().for_each(|word| _ = lexicon.readings(word, false));
    }
    _ = Recogniser::load("f", &model, &PARSER.network);
}

/// An XPath expression, on a small tree.
pub fn xpath(bytes: &[u8]) {
    static TREE: LazyLock<Tree> = LazyLock::new(|| {
        PARSER.worker().parse(&Sentence::from_tokens("1", ["Zij", "wil", "de", "kat", "zien"])).tree
    });
    _ = TREE.query(&String::from_utf8_lossy(bytes));
}

/// A request to the server, up to its sentences.
pub fn request(bytes: &[u8]) {
    super::server::read_whole_request(bytes);
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_target_takes_a_sound_input() {
        let long =
            "De man die gisteren de trein miste , vertelde dat hij te laat was opgestaan en ".repeat(6);
        sentence(long.as_bytes());
        let xml = PARSER.worker().parse(&Sentence::from_tokens("1", SAMPLE_WORDS)).tree.to_xml();
        trees(xml.as_bytes());
        text(b"\x01<p>Het regent.</p>");
        grammar(include_bytes!("../../tests/grammars/english/english.gram"));
        lexicon(include_bytes!("../../tests/released/fc64dce/words.lex"));
        small_models(include_bytes!("../../tests/released/fc64dce/own.counts"));
        (0..LARGE_MODELS.len() as u8).for_each(|model| large_models(&[model, 0, 0, 40, 1]));
        xpath(b"//node[@rel = 'su']");
        request(b"POST /parse HTTP/1.1\r\nHost: localhost\r\nContent-Length: 2\r\n\r\nJa");
    }
}
