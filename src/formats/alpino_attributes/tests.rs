use super::{add_alpino_attributes, stem};
use crate::base::tree::Tree;
use crate::formats::examples::passive;

/// The attribute's value on each word, `_` where it is absent.
fn values(mut tree: Tree, name: &str) -> String {
    add_alpino_attributes(&mut tree);
    let values = tree.words.iter().map(|word| {
        word.attributes.iter().find(|(present, _)| present == name).map_or("_", |(_, value)| value.as_str())
    });
    values.collect::<Vec<_>>().join(" ")
}

#[test]
fn every_word_gets_a_root_a_class_and_a_category() {
    assert_eq!(values(passive(), "root"), "het huis_DIM word door Anna knap_op .");
    assert_eq!(values(passive(), "pos"), "det noun verb prep name verb punct");
    assert_eq!(values(passive(), "lcat"), "detp np smain pp np ppart punct");
    assert_eq!(values(passive(), "stype"), "_ _ declarative _ _ _ _");
    assert_eq!(values(passive(), "neclass"), "_ _ _ _ PER _ _");
}

#[test]
fn a_frame_names_the_complements_in_the_tree() {
    let question = Tree::from_brackets(
        "(top (--/sv1 (hd Belde op_bellen WW(pv,verl,ev)) (su hij hij VNW(pers,pron,nomin,vol,3,ev,masc))
         (obj1 artsen arts N(soort,mv,basis)) (svp op op VZ(fin))))",
    );
    assert_eq!(
        values(question.clone(), "frame"),
        "verb(hebben,past(sg),part_transitive(op)) pronoun(nwh,thi,sg,de,nom,def) noun(de,count,pl) particle(op)"
    );
    assert_eq!(values(question, "stype"), "ynquestion _ _ _");
}

#[test]
fn the_parts_of_a_unit_share_one_frame() {
    let phrase = Tree::from_brackets(
        "(top (--/pp (hd/mwu (mwp ten te VZ(versm)) (mwp koste kost N(soort)) (mwp van van VZ(init)))
         (obj1 alles alles VNW(onbep,pron))))",
    );
    assert_eq!(values(phrase.clone(), "pos"), "prep prep prep noun");
    assert!(values(phrase, "frame").starts_with("preposition([ten,koste,van],[]) preposition([ten,"));
}

#[test]
fn attributes_that_are_present_stay() {
    let mut tree = passive();
    tree.words[4].attributes = vec![("neclass".into(), "ORG".into()), ("his".into(), "name".into())];
    add_alpino_attributes(&mut tree);
    let once = tree.clone();
    add_alpino_attributes(&mut tree);
    assert_eq!(tree, once);
    assert_eq!(values(tree.clone(), "neclass"), "_ _ _ _ ORG _ _");
    assert_eq!(values(tree, "his"), "_ _ _ _ name _ _");
}

#[test]
fn roots_follow_the_spelling_rules() {
    let roots = "lopen:loop bakken:bak leven:leef reizen:reis eten:eet gaan:ga zijn:ben wandelen:wandel \
                 spelen:speel vervelen:verveel parkeren:parkeer luisteren:luister duwen:duw tekenen:teken \
                 creëren:creëer eindigen:eindig voor_komen:kom_voor en: x:x";
    for (lemma, root) in roots.split(' ').filter_map(|pair| pair.split_once(':')) {
        assert_eq!(stem::root(lemma, lemma), root);
    }
    assert_eq!(stem::root("spijkeren", "gespijkerd"), "spijker");
}
