//! The longest sentences, on a thread with the stack that Rust gives by default.

use std::path::Path;
use std::thread;

use ontleed::{Options, Parser, Sentence, Status};

const ORDINARY_STACK_BYTES: usize = 2 << 20;
const MOST_TOKENS: usize = 1000;

/// Parses the start followed by repetitions, and writes the tree in every way that the library offers.
fn status_of(options: Options, start: &'static str, repeated: &'static str) -> Status {
    let work = move || {
        let tokens = start.split(' ').chain(repeated.split(' ').cycle()).take(MOST_TOKENS);
        let sentence = Sentence::from_tokens("1", tokens);
        let parse = Parser::new(&options).unwrap().worker().parse(&sentence);
        assert_eq!(parse.tree.words().len(), MOST_TOKENS);
        assert_eq!(parse.tree.to_xml().matches(" word=").count(), MOST_TOKENS);
        assert!(parse.tree.to_conllu(&sentence.tokens).lines().count() > MOST_TOKENS);
        assert!(parse.tree.to_svg().ends_with("</svg>\n"));
        assert!(parse.tree.to_string().lines().count() > MOST_TOKENS);
        parse.status
    };
    thread::Builder::new().stack_size(ORDINARY_STACK_BYTES).spawn(work).unwrap().join().unwrap()
}

#[test]
fn a_thousand_tokens_of_dutch_get_a_tree() {
    for (start, repeated) in [("Ik denk", "dat hij zegt"), ("Dit is het dak", "van de schuur")] {
        assert_ne!(status_of(Options::default(), start, repeated), Status::Refused);
    }
}

#[test]
fn a_derivation_may_be_thousands_of_steps_deep() {
    let mut options = Options::default();
    options.grammar = Some(Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/grammars/chain"));
    options.n_best = 2;
    assert_eq!(status_of(options, "first", "next"), Status::Full);
}
