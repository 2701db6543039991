//! A program that was written against this release. It must keep working unchanged: never edit it.

use std::path::Path;
use std::time::Duration;

use ontleed::{
    Dependency, Error, FilterCounts, Node, Options, Parse, Parser, Reading, Sentence, Status, Token,
    Tokenizer, Tree, Word, Worker,
};

fn is_shareable<T: Send + Sync>(_: &T) {}

pub fn run(stored: &Path, scratch: &Path) -> ontleed::Result<()> {
    let mut options = Options::default();
    options.grammar = None;
    options.models = Some(stored.join("models"));
    options.lexicons = vec![stored.join("words.lex")];
    options.filter = Some(stored.join("own.filter").display().to_string());
    options.preset = Some("default".to_owned());
    options.timeout = Some(Duration::from_secs(600));
    options.max_steps = Some(1_000_000u64);
    options.n_best = 2usize;
    options.derivations = true;
    let parser = Parser::new(&options.clone())?;
    is_shareable(&parser);
    let mut worker: Worker<'_> = parser.worker();

    let mut tokenizer = Tokenizer::default();
    tokenizer.add_abbreviation("vers.");
    assert_eq!(tokenizer.sentence("kort", "Zie vers. twee").tokens.len(), 3);
    let sentences: Vec<Sentence> = tokenizer.sentences("Wij deployen de versie. De kat slaapt.");
    let token: &Token = &sentences[0].tokens[1];
    assert_eq!((sentences[1].key.as_str(), token.form.as_str()), ("2", "deployen"));
    assert_eq!(token.offsets, Some(4usize..12));

    let Parse { tree, status, elapsed, items, steps, filtered, readings, .. } = worker.parse(&sentences[0]);
    assert!(
        !matches!(status, Status::Fragments | Status::Timeout | Status::Refused) && status == Status::Full
    );
    let _: (Duration, u64, u64, u64) = (elapsed, items, steps, filtered);
    let Reading { tree: best, score, derivation, splines, .. } = &readings[0];
    assert!(
        *best == tree && f32::is_finite(*score) && derivation.contains("deployen") && !splines.is_empty()
    );

    let tree: Tree = tree;
    let verb: Word<'_> = tree.words().nth(1).unwrap();
    assert_eq!((tree.key(), verb.position(), verb.form(), verb.lemma()), ("1", 1, "deployen", "deployen"));
    assert!(verb.postag().starts_with("WW(pv") && tree.words().len() == 5);
    let subject: Dependency<'_> = tree.dependencies().find(|dependency| dependency.relation == "su").unwrap();
    assert_eq!((subject.head.map(Word::form), subject.head_relation), (Some("deployen"), "hd"));
    assert_eq!(subject.dependent.form(), "Wij");
    let clause: Node<'_> = tree.top().daughters().next().unwrap();
    assert_eq!((clause.relation(), clause.category()), ("--", Some("smain")));
    assert!(clause.word().is_none() && clause.id() != tree.top().id());
    assert!(tree.to_xml().contains("<alpino_ds") && tree.to_svg().contains("<svg"));
    assert!(tree.to_conllu(&sentences[0].tokens).contains("\troot\t") && tree.to_string().contains("smain"));

    let mut counts = FilterCounts::from_bytes(&std::fs::read(stored.join("own.counts")).unwrap())?;
    counts.merge(&FilterCounts::from_bytes(&counts.to_bytes())?)?;
    counts.write_filter("trigram", 0, &scratch.join("stored.filter"))?;
    let mut fresh = FilterCounts::default();
    fresh.add(&mut worker, &Sentence::from_tokens("wind", ["Het", "waait"]))?;
    fresh.write_filter("prefix", 0, &scratch.join("fresh.filter"))?;

    options.lexicons = vec![stored.join("absent.lex")];
    match Parser::new(&options).err() {
        Some(Error::Io { file, source, .. }) => {
            assert!(file.ends_with("absent.lex") && source.raw_os_error().is_some())
        }
        Some(Error::Syntax { file, line, message, .. }) => panic!("{file}:{line}: {message}"),
        Some(Error::Format { file, message, .. }) => panic!("{file}: {message}"),
        Some(Error::Usage(message)) => panic!("{message}"),
        _ => panic!("a missing file must be an error"),
    }
    Ok(())
}
