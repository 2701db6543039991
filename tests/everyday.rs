//! Words and spellings from outside the newspapers, through the public interface.

use std::sync::LazyLock;

use ontleed::{Lemmas, Options, Parse, Parser, Sentence, Status};

static PARSER: LazyLock<Parser> = LazyLock::new(|| Parser::new(&Options::default()).unwrap());

fn parse_with(parser: &Parser, text: &str) -> Parse {
    let parse = parser.worker().parse(&Sentence::from_tokens("1", text.split(' ')));
    assert!(parse.tree.words().map(|word| word.form()).eq(text.split(' ')), "{text}");
    parse
}

fn assert_lemmas(cases: &[(&str, usize, &str)]) {
    for &(text, position, lemma) in cases {
        assert_eq!(parse_with(&PARSER, text).tree.words().nth(position).unwrap().lemma(), lemma, "{text}");
    }
}

fn has_dependency(parse: &Parse, head: &str, relation: &str, dependent: &str) -> bool {
    parse.tree.dependencies().any(|it| {
        (it.head.map(|word| word.form()), it.relation, it.dependent.form())
            == (Some(head), relation, dependent)
    })
}

fn relaxations(parse: &Parse) -> Vec<(&str, usize)> {
    parse.relaxed.iter().map(|relaxed| (relaxed.name.as_str(), relaxed.begin)).collect()
}

#[test]
fn rare_forms_get_the_lemma_of_a_real_word() {
    assert_lemmas(&[
        ("Er zit een wormpje in de appel .", 3, "worm"),
        ("Ik erger mij aan die truttigheden .", 5, "truttigheid"),
        ("Wij zaten in een cafeetje .", 4, "café"),
        ("Wij willen iets groters .", 3, "groot"),
        ("Dit brood is muffer dan dat .", 3, "muf"),
        ("Hij heeft het bericht ge-cc'd .", 4, "cc'en"),
        ("Zij ruziet nooit .", 1, "ruziën"),
        ("De wond zwol snel op .", 2, "op_zwellen"),
        ("Ik hoor dat zij vanavond optreedt .", 5, "op_treden"),
    ]);
}

#[test]
fn the_context_chooses_between_homographs() {
    assert_lemmas(&[
        ("Ik was mijn handen met zeep .", 1, "wassen"),
        ("Ik was mijn sleutels kwijt .", 1, "zijn"),
        ("Ik las mijn boek .", 1, "lezen"),
        ("De cijfers wezen op herstel .", 2, "wijzen"),
        ("De graven op het kerkhof zijn oud .", 1, "graf"),
        ("De graven en hertogen voerden oorlog .", 1, "graaf"),
    ]);
}

#[test]
fn a_noun_can_be_an_imperative() {
    for (text, object) in [("Schil de aardappels .", "aardappels"), ("pauzeer de muziek", "muziek")] {
        let verb = text.split(' ').next().unwrap();
        assert!(has_dependency(&parse_with(&PARSER, text), verb, "obj1", object), "{text}");
    }
    assert_lemmas(&[("Week van de smaak", 0, "week")]);
}

#[test]
fn a_past_with_gij_has_its_own_tag_and_is_standard() {
    let parse = parse_with(&PARSER, "Gij naamt de trein .");
    let verb = parse.tree.words().nth(1).unwrap();
    assert_eq!((verb.lemma(), verb.postag()), ("nemen", "WW(pv,verl,met-t)"));
    assert_eq!(relaxations(&parse), []);
}

#[test]
fn a_filled_pause_stands_outside_its_phrase_and_leaves_the_parse_full() {
    let parse = parse_with(&PARSER, "Ik wil een eh kopje thee");
    assert_eq!(parse.status, Status::Full);
    assert!(has_dependency(&parse, "kopje", "det", "een"));
    assert!(parse.tree.top().daughters().any(|it| it.word().is_some_and(|word| word.postag() == "TSW()")));
    assert!(parse.tree.to_xml().contains("skips=\"0\""));
    assert_eq!(relaxations(&parse), [("filled_pause", 3)]);
}

#[test]
fn deviant_spellings_are_relaxations_and_ligatures_are_not() {
    let text = "Hĳ woont ff in rotterdam";
    assert_eq!(relaxations(&parse_with(&PARSER, text)), [("spelling", 2), ("spelling", 4)]);
    let mut options = Options::default();
    options.strict = true;
    let strict = parse_with(&Parser::new(&options).unwrap(), text);
    let lemmas: Vec<&str> = strict.tree.words().map(|word| word.lemma()).collect();
    assert_eq!((lemmas[0], lemmas[2], relaxations(&strict)), ("hij", "ff", vec![]));
}

#[test]
fn plain_lemmas_reach_the_formats_and_leave_alpinos_root_alone() {
    let mut options = Options::default();
    options.lemmas = Lemmas::Plain;
    let tree = parse_with(&Parser::new(&options).unwrap(), "Zij belt de raadsleden op .").tree;
    assert!(tree.words().map(|word| word.lemma()).eq(["zij", "opbellen", "de", "raadslid", "op", "."]));
    assert!(tree.to_conllu(&[]).contains("\traadsleden\traadslid\t"));
    let xml = tree.to_xml();
    assert!(xml.contains("lemma=\"opbellen\"") && xml.contains("root=\"bel_op\""), "{xml}");
}
