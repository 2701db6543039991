use super::*;
use crate::base::tree::{Entity, EntityClass};
use crate::dutch::entities::Recogniser;
use crate::dutch::entities::gazetteer::{Fact, name_key, word_key};
use crate::network::Size;

#[test]
fn labels_become_spans_and_a_faulty_line_is_named() {
    let sentences = read_labelled("a.tsv", "Jan\tB-PER\nBos\tI-PER\nEva\tB-PER\n\n\nJa\tO").unwrap();
    assert!(sentences[0].entities.iter().map(|it| it.begin..it.end).eq([0..2, 2..3]));
    assert_eq!(sentences[1].forms, ["Ja"]);
    assert!(read_labelled("a.tsv", "Ja\tO\nJan\tB-MAN").err().unwrap().to_string().starts_with("a.tsv:2: "));
}

#[test]
fn the_written_lists_give_whole_names_and_their_parts() {
    let mut gazetteer = Gazetteer::default();
    facts::add_lists(&mut gazetteer, &Path::new(env!("CARGO_MANIFEST_DIR")).join("lexicon/names")).unwrap();
    let facts = |name: &str| gazetteer.facts(name_key(name.split(' ').map(word_key)));
    assert!(facts("rode kruis").has(Fact::ListedAs(EntityClass::Organisation)));
    assert!(facts("kruis").has(Fact::ListedIn(EntityClass::Organisation)) && !facts("kruis").is_name());
    assert!(facts("eva").has(Fact::GivenName) && facts("kruis rode").is_empty());
}

#[test]
fn the_context_is_learned_and_the_same_seed_gives_the_same_file() {
    let names = ["Bralo", "Kimmel", "Dorvat", "Snoeda", "Welpo", "Tarnik", "Olbers", "Prenda"];
    let sentences_with =
        |name| format!("Zij\tO\nkust\tO\n{name}\tB-PER\n\nWij\tO\nwonen\tO\nin\tO\n{name}\tB-LOC\n\n");
    let sentences = read_labelled("a.tsv", &names.map(sentences_with).concat()).unwrap();
    let network = Network::embedded(Size::Small).unwrap();
    let scores: Vec<Scores> = sentences.iter().map(|it| network.scorer().score(&it.forms())).collect();
    let model = || learn(&sentences, &scores, Gazetteer::default(), &network, &Recipe::default());
    assert!(model() == model());

    let model = Recogniser::load("model", &model(), &network).unwrap();
    let find = |forms: &[&str]| model.find(forms, &network, &network.scorer().score(forms), None);
    assert_eq!(find(&["Zij", "kust", "Grumel"]), [Entity { begin: 2, end: 3, class: EntityClass::Person }]);
    assert_eq!(
        find(&["Wij", "wonen", "in", "Grumel"]),
        [Entity { begin: 3, end: 4, class: EntityClass::Location }]
    );
}
