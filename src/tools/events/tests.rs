//! Trees are written out here, so that these tests do not depend on the parser's models.

use super::graph::Polarity;
use super::*;
use crate::base::store::Format;
use crate::base::testing::fuzz;
use crate::base::tree::Tree;
use crate::network::vectors::Vectors;

const DOG: &str = "hond hond N(soort,ev)";
const CAT: &str = "kat kat N(soort,ev)";
const MAN: &str = "man man N(soort,ev)";
const BITES: &str = "bijt bijten WW(pv,tgw)";
const BITTEN: &str = "gebeten bijten WW(vd,vrij)";
const BARKS: &str = "blaft blaffen WW(pv,tgw)";
const NOT: &str = "(mod niet niet BW())";

fn graph(clause: &str) -> Graph {
    Graph::of(&Tree::from_brackets(&format!("(top {clause})")), &Vectors::embedded().unwrap())
}

/// The dependencies as `head role dependent`, with `!` before a negated word.
fn shown(clause: &str) -> String {
    let concepts = graph(clause).concepts;
    let name = |id: usize| {
        format!("{}{}", if concepts[id].polarity == Polarity::Negated { "!" } else { "" }, concepts[id].lemma)
    };
    let links =
        (0..concepts.len()).flat_map(|head| concepts[head].dependents.iter().map(move |link| (head, link)));
    let mut links: Vec<_> =
        links.map(|(head, it)| format!("{} {} {}", name(head), it.role, name(it.other))).collect();
    links.sort();
    links.join(", ")
}

fn active(subject: &str, object: &str, more: &str) -> String {
    format!("(--/smain (su {subject}) (hd {BITES}) (obj1 {object}) {more})")
}

fn passive(subject: &str, agent: &str) -> String {
    format!(
        "(--/smain (su#1 {subject}) (hd wordt worden WW(pv,tgw))
            (vc/ppart (obj1#1) (mod/pp (hd door door VZ(init)) (obj1 {agent})) (hd {BITTEN})))"
    )
}

fn is_mention(event: &str, sentence: &str) -> bool {
    Model::embedded().unwrap().probability(&graph(event), &graph(sentence)) >= DECISION_THRESHOLD
}

#[test]
fn a_passive_has_the_graph_of_the_active_clause() {
    assert_eq!(shown(&active(DOG, MAN, "")), "bijten obj1 man, bijten su hond");
    assert_eq!(shown(&passive(MAN, DOG)), "bijten obj1 man, bijten su hond");
    assert_eq!(shown(&format!("(--/np (mod {BITTEN}) (hd {MAN}))")), "bijten obj1 man");
}

#[test]
fn a_shared_subject_and_an_antecedent_belong_to_each_verb() {
    let joined = format!(
        "(--/conj (cnj/smain (su#1 {DOG}) (hd {BARKS})) (crd en en VG(neven)) (cnj/smain (su#1) (hd {BITES})))"
    );
    let relative = format!(
        "(--/smain (su/np (hd {DOG}) (mod/rel (rhd#1 die die VNW(betr,pron)) (body/ssub (su#1) (hd {BARKS}))))
            (hd {BITES}))"
    );
    assert_eq!([shown(&joined), shown(&relative)], ["bijten su hond, blaffen su hond"; 2]);
}

#[test]
fn it_is_the_counted_that_act() {
    let many = format!("(--/smain (su/np (hd duizenden duizend TW(hoofd,nom)) (mod {DOG})) (hd {BARKS}))");
    let three = format!("(--/smain (su/np (det drie drie TW(hoofd,prenom)) (hd {DOG})) (hd {BARKS}))");
    assert_eq!(shown(&many), "blaffen su hond, hond mod duizend");
    assert_eq!(shown(&three), "blaffen su hond, hond mod 3");
}

#[test]
fn negation_reaches_the_verb_from_its_subject_and_from_a_modal() {
    let none = format!("(--/smain (su/np (det geen geen VNW(onbep,det)) (hd {DOG})) (hd {BARKS}))");
    let neither =
        format!("(--/smain (su/conj (cnj {DOG}) (crd noch noch VG(neven)) (cnj {CAT})) (hd {BARKS}))");
    let cannot =
        format!("(--/smain (su#1 {DOG}) (hd kan kunnen WW(pv,tgw)) {NOT} (vc/inf (su#1) (hd {BARKS})))");
    assert_eq!(shown(&none), "!blaffen su !hond");
    assert_eq!(shown(&neither), "!blaffen su !hond, !blaffen su !kat");
    assert_eq!(shown(&cannot), "!blaffen su hond, !kunnen su hond, !kunnen vc !blaffen");
}

#[test]
fn a_finite_clause_is_denied_by_not_true_but_not_by_not_knowing() {
    let clause = format!("(cmp dat dat VG(onder)) (body/ssub (su {DOG}) (hd {BARKS}))");
    let unknown = format!("(--/smain (su {MAN}) (hd weet weten WW(pv,tgw)) {NOT} (vc/cp {clause}))");
    let untrue =
        format!("(--/smain (hd is zijn WW(pv,tgw)) {NOT} (predc waar waar ADJ(vrij)) (su/cp {clause}))");
    assert_eq!(shown(&unknown), "!weten su man, !weten vc blaffen, blaffen su hond");
    assert_eq!(shown(&untrue), "!blaffen mod !waar, !blaffen su hond");
}

#[test]
fn the_built_in_classifier_minds_roles_and_negation() {
    let event = active(DOG, MAN, "");
    assert!(is_mention(&event, &event) && is_mention(&event, &passive(MAN, DOG)));
    assert!(is_mention(&active(DOG, MAN, NOT), &active(DOG, MAN, NOT)));
    let by_another = format!(
        "(--/conj (cnj/smain (su {DOG}) (hd {BARKS})) {})",
        active(CAT, MAN, "").replace("--", "cnj")
    );
    for sentence in [active(MAN, DOG, ""), passive(DOG, MAN), active(DOG, MAN, NOT), by_another] {
        assert!(!is_mention(&event, &sentence), "{sentence}");
    }
}

#[test]
fn a_name_matches_its_short_forms_and_no_other_name() {
    let barks = |name: &str| {
        let parts: String =
            name.split(' ').map(|part| format!("(mwp {part} {part} SPEC(deeleigen)) ")).collect();
        format!("(--/smain (su/mwu {parts}) (hd {BARKS}))")
    };
    let found = ["Bos", "JB", "Piet Bos", "Jan Smit"].map(|name| is_mention(&barks("Jan Bos"), &barks(name)));
    assert_eq!(found, [true, true, false, false]);
}

#[test]
fn a_noun_matches_its_verb_but_neither_its_opposite_nor_its_subject_alone() {
    let event = "(--/np (hd stijging stijging N(soort,ev)) (mod/pp (hd van van VZ(init)) (obj1 prijs prijs N(soort,ev))))";
    let clause =
        |verb: &str| format!("(--/smain (su prijzen prijs N(soort,mv)) (hd {verb} {verb} WW(pv,tgw)))");
    assert!(is_mention(event, &clause("stijgen")));
    assert!(!is_mention(&clause("stijgen"), &clause("dalen")));
    assert!(!is_mention(
        &clause("stijgen"),
        "(--/np (mod hoge hoog ADJ(prenom)) (hd prijzen prijs N(soort,mv)))"
    ));
}

#[test]
fn fuzz_a_stored_classifier() {
    let weights = [("word".to_owned(), 1.5), ("role swapped".to_owned(), -2.0)].into_iter().collect();
    let bytes = Model { set: FeatureSet::Words, weights }.to_bytes();
    let loaded = Model::load("own.bin", &bytes).unwrap();
    assert_eq!(
        (loaded.set, loaded.weight("role swapped"), loaded.weight("pair")),
        (FeatureSet::Words, -2.0, 0.0)
    );
    let event = graph(&active(DOG, MAN, ""));
    fuzz(&[&bytes], &[], |bytes| {
        if let Ok(model) = Model::load("own.bin", &Format::resealed(bytes)) {
            assert!((0.0..=1.0).contains(&model.probability(&event, &event)));
        }
    });
}
