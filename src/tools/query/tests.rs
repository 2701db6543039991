use super::*;
use crate::formats::output::Format;
use crate::formats::treebank::Document;

fn matches(xpath: &str, attributes: &[String]) -> Matches {
    let tree = Tree::from_brackets(
        "(top (--/smain (su/np#1 (det de) (hd kat kat)) (hd wil willen) (vc/inf (su#1) (hd eten))))",
    );
    let document = Document {
        xml: Format::Xml.render(&tree).split_once('\n').unwrap().1.to_owned(),
        file: "a.xml".into(),
        line: 1,
        fallback_key: String::new(),
    };
    let xpath = Macros::open(&[]).unwrap().expand(xpath).unwrap();
    Search::new(&xpath, attributes).unwrap().run(&document).unwrap()
}

fn values(xpath: &str) -> Vec<String> {
    matches(xpath, &[]).values
}

#[test]
fn a_match_shows_its_words_also_through_an_index() {
    assert_eq!(values("//node[@rel = ('su', 'vc')]"), ["de kat", "eten", "de kat"]);
    assert_eq!(matches("//node[@rel = 'su']", &["rel".into(), "@cat".into()]).values, ["su\tnp", "su\tnp"]);
}

#[test]
fn attributes_and_computed_values_show_themselves() {
    assert_eq!(values("//node[matches(@word, '^w')]/@lemma, count(//node[@word])"), ["willen", "4"]);
}

#[test]
fn a_match_or_its_attribute_stands_between_the_other_words() {
    let found = matches("//node[@word='wil']/@lemma, //node[@rel='vc']/node[@rel='su']", &[]);
    let shown: Vec<_> = found.contexts.iter().map(|&context| found.in_context(context)).collect();
    assert_eq!((found.key.as_str(), &shown[0]), ("1", &["de kat", "wil", "eten"].map(String::from)));
    assert_eq!(shown[1], ["", "de kat", "wil eten"]);
}

#[test]
fn the_built_in_macros_see_through_an_index() {
    assert_eq!(values("//node[%is_copy%]/../@cat"), ["inf"]);
    assert_eq!(values("//node[@cat='np']/%coindexed%/../@cat"), ["inf"]);
    assert_eq!(values("//node[@rel='vc']/node/%resolved%/(@cat, @word)"), ["np", "eten"]);
    assert_eq!(values("//node[node[@rel='su']/%head_word%/@lemma = 'kat']/@cat"), ["smain", "inf"]);
}

#[test]
fn a_tree_gives_its_matching_nodes_in_their_places() {
    let tree = Tree::from_brackets("(top (--/smain (su#1 Jan) (hd wordt) (vc/ppart (obj1#1) (hd gezien))))");
    let found = tree.query("//node[%resolved%/@word = 'Jan']").unwrap();
    assert!(
        found
            .iter()
            .map(|node| (node.relation(), node.word().unwrap().form()))
            .eq([("su", "Jan"), ("obj1", "Jan")])
    );
    assert!(tree.query("//@word").is_err() && tree.query("//node[").is_err());
}

#[test]
fn the_rest_of_xpath_3_goes_to_the_general_engine() {
    let xpath = "filter(//node, function($n) { $n/@cat = 'np' }), map { 'a': 7 }('a')";
    assert!(Search::new(xpath, &[]).unwrap().is_slow());
    assert_eq!(values(xpath), ["de kat", "7"]);
}

#[test]
fn a_faulty_expression_is_a_usage_error_that_shows_the_place() {
    let Err(Error::Usage(message)) = Search::new("//node[@cat=] | //x", &[]) else {
        panic!("it is accepted")
    };
    assert!(message.contains("at `] | //x`"), "{message}");
}
