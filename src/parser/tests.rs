use super::*;
use crate::base::store::Format;
use crate::base::testing::fuzz;
use crate::engine::filter::{Counts, Filter, Kind, Table};
use crate::engine::recovery::{Model, Preferences};
use crate::training::PreferenceCounts;

fn sentence(text: &str) -> Sentence {
    Sentence::from_tokens("1", text.split(' '))
}

const TEXTS: [&str; 4] = [
    "De gemeente wil de oude brug over het kanaal volgend jaar laten slopen .",
    "Volgens de wethouder , die gisteren terugkwam , is daar geen geld voor .",
    "van van de de omdat omdat",
    "Wie heeft de sleutel en het slot meegenomen ?",
];

#[test]
fn a_tree_does_not_depend_on_what_was_parsed_before() {
    let parser = Parser::new(&Options::default()).unwrap();
    let mut worker = parser.worker();
    for text in TEXTS.iter().chain(TEXTS.iter().rev()) {
        let (warm, cold) = (worker.parse(&sentence(text)), parser.worker().parse(&sentence(text)));
        assert_eq!((warm.tree, warm.steps), (cold.tree, cold.steps));
    }
}

#[test]
fn any_budget_gives_one_leaf_for_each_token_and_says_if_it_ran_out() {
    for max_steps in [0, 1, 10, 50, 200] {
        let parser = Parser::new(&Options { max_steps: Some(max_steps), ..Options::default() }).unwrap();
        let parse = parser.worker().parse(&sentence(TEXTS[0]));
        let mut leaves: Vec<usize> = parse.tree.nodes.iter().filter_map(|node| node.word).collect();
        leaves.sort_unstable();
        assert!(leaves.into_iter().eq(0..14));
        assert_eq!(parse.status == Status::Timeout, parse.steps >= max_steps);
        assert!(max_steps > 10 || !parse.tree.parser.unwrap().is_spanning());
    }
}

#[test]
fn the_counts_describe_the_tree_and_joined_fragments_stay_known_as_such() {
    let mut joined = 0;
    for max_steps in [10, 50, 100, 200] {
        let parser = Parser::new(&Options { max_steps: Some(max_steps), ..Options::default() }).unwrap();
        for text in TEXTS {
            let parse = parser.worker().parse(&sentence(text));
            let info = Tree::from_xml(&parse.tree.to_xml()).unwrap().parser.unwrap();
            let parts = parse.tree.query("/alpino_ds/node/node/node[@rel='dp']").unwrap().len();
            let under_top = parse.tree.query("/alpino_ds/node/node[not(@pt='let')]").unwrap().len();
            // A `du` that the grammar builds itself is one part.
            assert!([1, parts].contains(&info.cats) && info.skips == under_top - 1, "{text}");
            assert_eq!(info.is_fragmentary, parse.tree.parser.unwrap().is_fragmentary);
            joined += usize::from(info.is_one_piece() && !info.is_spanning());
        }
    }
    assert!(joined > 0);
}

#[test]
fn fragments_are_reported_as_such() {
    let parse =
        Parser::new(&Options::default()).unwrap().worker().parse(&sentence("omdat de de hij komt slaapt de"));
    assert_eq!(parse.status, Status::Fragments);
    assert!(!parse.tree.parser.unwrap().is_spanning());
}

#[test]
fn constructions_that_the_network_hardly_knows_get_their_dependencies() {
    let parser = Parser::new(&Options::default()).unwrap();
    for (text, head, rel, dependent) in [
        ("Slapen zal hij niet kunnen .", "kunnen", "vc", "Slapen"),
        ("Betalen heeft zij niet willen .", "willen", "vc", "Betalen"),
        ("Zonder betalen mag je niet .", "Zonder", "obj1", "betalen"),
        ("Zwemmen kan gevaarlijk zijn .", "kan", "su", "Zwemmen"),
        ("De aanleg van en het toezicht op de dijk kosten geld .", "van", "obj1", "dijk"),
    ] {
        let (tree, forms) = (parser.worker().parse(&sentence(text)).tree, Vec::from_iter(text.split(' ')));
        let is_wanted = |it: &crate::base::tree::Triple| {
            (it.head.map(|at| forms[at]), it.rel, forms[it.dependent]) == (Some(head), rel, dependent)
        };
        assert!(tree.triples().iter().any(is_wanted) && tree.relaxed.is_empty(), "{text}");
    }
}

#[test]
fn a_short_sentence_has_strict_readings_that_the_network_rules_out() {
    let parser = Parser::new(&Options { strict: true, n_best: 20, ..Options::default() }).unwrap();
    let readings = parser.worker().parse(&sentence("Waarom weet ik niet .")).readings;
    let has = |query: &str| readings.iter().any(|it| !it.tree.query(query).unwrap().is_empty());
    assert!(has("//node[@cat='whq']") && has("//node[@rel='vc' and @word='Waarom']"));
}

#[test]
fn the_shipped_models_belong_to_the_shipped_grammar() {
    let grammar = crate::engine::grammar::Grammar::embedded().unwrap();
    for bytes in resources::FILTERS {
        assert_eq!(Table::load("f", bytes).unwrap().provenance.grammar, grammar.name);
    }
}

#[test]
fn fuzz_parser() {
    let parser =
        Parser::new(&Options { n_best: 3, derivations: true, max_steps: Some(20_000), ..Options::default() })
            .unwrap();
    let mut worker = parser.worker();
    fuzz(
        &TEXTS.map(|text| &text.as_bytes()[..24]),
        &[" , ", " en ", " \" ", " ( ", " er ", " te ", " Jan "],
        |bytes| {
            let text = String::from_utf8_lossy(bytes);
            let tokens: Vec<&str> =
                text.split_whitespace().filter(|token| token.len() < 40).take(8).collect();
            let Parse { tree, status, .. } =
                worker.parse(&Sentence::from_tokens("1", tokens.iter().copied()));
            assert_eq!(status == Status::Refused, tokens.is_empty());
            assert_eq!(tree.yields()[Tree::TOP], Vec::from_iter(0..tokens.len()));
        },
    );
}

/// The checksum stops damage, so it is put right here, to reach the code behind it.
#[test]
fn fuzz_model_loaders() {
    let parser = Parser::new(&Options::default()).unwrap();
    let mut counts = crate::FilterCounts::default();
    counts.add(&mut parser.worker(), &sentence(TEXTS[3])).unwrap();
    let mut pairs = PreferenceCounts::default();
    pairs.add(&parser.worker().parse(&sentence(TEXTS[0])).tree);
    let samples = [
        counts.to_bytes(),
        counts.0.table(Kind::Prefix, 0).to_bytes(),
        Model::untrained().to_bytes(0),
        pairs.preferences(1).to_bytes(),
    ];
    fuzz(&samples.each_ref().map(Vec::as_slice), &[], |bytes| {
        let bytes = Format::resealed(bytes);
        _ = Counts::load("f", &bytes).map(|counts| counts.table(Kind::Bigram, 0));
        _ = Model::load("f", &bytes);
        _ = Preferences::load("f", &bytes).map(|preferences| preferences.strength(1, 2, 3));
        if let Ok(filter) =
            Table::load("f", &bytes).and_then(|table| Filter::new("f", table, &parser.grammar))
        {
            filter.finish(filter.start((0..2).map(crate::engine::grammar::GoalId::new)));
        }
    });
}

fn annotated(line: &str) -> Tree {
    let parser = Parser::new(&Options::default()).unwrap();
    parser.worker().parse(&crate::formats::text::read_tokens("1", line).0).tree
}

#[test]
fn a_frame_in_the_input_chooses_the_tag() {
    assert!(annotated("Zij wil fietsen .").words[2].postag.starts_with("WW"));
    assert!(annotated("Zij wil [ @posflt noun fietsen ] .").words[2].postag.starts_with("N(soort"));
    let word = annotated("Zij wil [ @postag noun(de,count,pl) fietsen ] .").words.swap_remove(2);
    assert_eq!((&*word.postag, &*word.lemma), ("N(soort,mv,basis)", "fiets"));
    assert!(word.attributes.contains(&("frame".into(), "noun(de,count,pl)".into())));
}

#[test]
fn a_bracket_is_held_to_its_category() {
    let spans = |category| {
        annotated(&format!("Hij slaapt [ @{category} in de tuin ] .")).parser.unwrap().is_spanning()
    };
    assert_eq!(["pp", "x", "rel"].map(spans), [true, true, false]);
}

#[test]
fn a_main_clause_among_fragments_is_labelled_as_one() {
    let tree = annotated("Hij slaapt [ @rel in de tuin ] .");
    assert!(tree.nodes.iter().any(|node| node.cat == "smain"));
}
