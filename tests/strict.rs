//! The strict level, relaxations and valency, through the shipped parser.

mod common;

use std::fs;
use std::path::Path;

use common::{error_of, output_of};
use ontleed::{Node, Options, Parse, Parser, Sentence, Status};

fn parser(change: impl FnOnce(&mut Options)) -> Parser {
    let mut options = Options::default();
    change(&mut options);
    Parser::new(&options).unwrap()
}

fn parse(parser: &Parser, text: &str) -> Parse {
    parser.worker().parse(&Sentence::from_tokens("1", text.split(' ')))
}

/// A grammar whose only relaxation is a clash in number.
const ANIMALS: &str = r#"grammar animals start s via dt
type sign > s, np, vp
type number > sg, pl
feature dt: node for sign
feature num: number for np, vp
relaxation agreement cost 2
rule clause: M:s -> N:np, V:vp {
  either { N.num = V.num } otherwise { relax agreement }
  phrase M.dt = smain(hd: V.dt)
  M.dt += su: N.dt
  example "cats sleep" tree "(smain (su cats) (hd sleep))"
  example "cats sleeps" relaxing "agreement"
  reject "cats sleeps"
}
lexical cats: W:np words "cats" { W = {dt: Word, num: pl} }
lexical sleep: W:vp words "sleep" { W = {dt: Word, num: pl} }
lexical sleeps: W:vp words "sleeps" { W = {dt: Word, num: sg} }
"#;

fn with_grammar(text: &str) -> tempfile::TempDir {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("animals.gram"), text).unwrap();
    folder
}

#[test]
fn a_relaxation_is_reported_and_survives_xml() {
    let folder = with_grammar(ANIMALS);
    let run = |arguments: &str, input: &str| output_of(folder.path(), arguments, input);
    let reported = r#""relaxed":[{"name":"agreement","begin":1,"end":3}]"#;
    let xml = run("parse --grammar . --input tokens --log log.jsonl", "[ @skip eh ] cats sleeps\n");
    assert!(run("convert --format jsonl -", &xml).contains(reported));
    assert!(fs::read_to_string(folder.path().join("log.jsonl")).unwrap().contains(reported));
    let strict = run("parse --grammar . --input tokens --format jsonl --strict", "cats sleeps\n");
    assert!(strict.contains(r#""status":"fragments""#) && strict.contains(r#""relaxed":[]"#));
}

#[test]
fn examples_are_held_to_their_level_and_their_tree() {
    assert!(output_of(with_grammar(ANIMALS).path(), "grammar check --grammar .", "").contains("pass"));
    for (old, new, expected) in [
        ("(su cats)", "(obj1 cats)", "should have the tree"),
        ("(su cats)", "(su cats", "has a faulty tree"),
        (r#" relaxing "agreement""#, "", "has no strict analysis"),
        (r#"sleeps" relaxing"#, r#"sleep" relaxing"#, "has no analysis that relaxes"),
        (r#"reject "cats sleeps""#, r#"reject "cats sleep""#, "should be rejected"),
    ] {
        let message =
            error_of(with_grammar(&ANIMALS.replace(old, new)).path(), "grammar check --grammar .", "");
        assert!(message.contains(expected), "{message}");
    }
}

#[test]
fn a_clash_leaves_the_tags_true() {
    let clash = parse(&parser(|_| {}), "De kinderen slaapt .");
    assert!(clash.tree.words().any(|word| word.postag() == "N(soort,mv,basis)"));
    assert!(clash.relaxed.iter().map(|relaxed| &relaxed.name).eq(["agreement"]));
}

#[test]
fn the_strict_parser_follows_the_lexicon() {
    let strict = parser(|options| options.strict = true);
    for (good, bad) in [
        ("De kinderen slapen .", "De kinderen slaapt ."),
        ("De buurman leest een boek .", "De buurman slaapt een boek ."),
        ("Wij nodigen de buren uit .", "Wij nodigen de buren af ."),
        ("De school beschikt over een zwembad .", "De school beschikt naar een zwembad ."),
        ("De gasten zijn laat aangekomen .", "De gasten hebben laat aangekomen ."),
        ("Ik denk onder de douche .", "Ik denk vaak naar mijn oude school ."),
    ] {
        assert_eq!(
            [good, bad].map(|text| parse(&strict, text).status),
            [Status::Full, Status::Fragments],
            "{bad}"
        );
    }
}

#[test]
fn word_salad_is_fragments_at_both_levels() {
    for strict in [false, true] {
        let salad = parse(
            &parser(|options| options.strict = strict),
            "tafel blauw gisteren fiets onder water snel kaas",
        );
        assert_eq!(salad.status, Status::Fragments);
    }
}

#[test]
fn a_user_can_widen_a_valency() {
    let folder = tempfile::tempdir().unwrap();
    let file = folder.path().join("mine.txt");
    fs::write(&file, "ontleed lexicon 1\n[valency]\nbeschikken | pc naar\n").unwrap();
    let strict = parser(|options| (options.strict, options.lexicons) = (true, vec![file]));
    assert_eq!(parse(&strict, "De school beschikt naar een zwembad .").status, Status::Full);
}

#[test]
fn further_readings_leave_the_first_alone_and_exchange_subject_and_object() {
    let (one, several) = (parser(|_| {}), parser(|options| options.n_best = 3));
    let text = "de mannen kussen de vrouwen";
    let readings = parse(&several, text).readings;
    assert_eq!(readings[0].tree, parse(&one, text).tree);
    assert!(readings.is_sorted_by(|a, b| a.score >= b.score));
    for subject in ["mannen", "vrouwen"] {
        let mut dependencies = readings[..2].iter().flat_map(|reading| reading.tree.dependencies());
        assert!(dependencies.any(|it| it.relation == "su" && it.dependent.form() == subject));
    }
}

fn has_double_argument(node: Node) -> bool {
    let count = |relation| node.daughters().filter(|daughter| daughter.relation() == relation).count();
    count("su") > 1 || count("obj1") > 1 || node.daughters().any(has_double_argument)
}

#[test]
fn no_phrase_has_two_subjects_or_two_objects() {
    let parser = parser(|_| {});
    for text in
        ["De man de vrouw ziet ziet het kind de hond de kat .", "Hij zij leest het boek de krant omdat ."]
    {
        assert!(!has_double_argument(parse(&parser, text).tree.top()), "{text}");
    }
}

#[test]
fn a_question_word_finds_its_verb_in_a_clause_below() {
    let arguments = "parse --strict --input tokens --format brackets";
    let tree = output_of(Path::new("."), arguments, "Wie denk je dat ik gezien heb ?\n");
    assert!(tree.contains("(whd#1 0=Wie)") && tree.contains("(vc/ppart (obj1#1)"), "{tree}");
}
