//! The words are made up, and the trees are written out, so that these tests do not depend on the network.

use super::*;
use crate::base::tree::{Entity, EntityClass};
use crate::dutch::valency::Property;

const SHE: &str = "Zij zij VNW(pers,pron)";
const BREAD: &str = "(obj1 brood brood N(soort,ev,basis,onz,stan))";
const ON_IT: &str = "(pc erop erop BW())";

fn tree(phrase: &str) -> Tree {
    Tree::from_brackets(&format!("(top {phrase})"))
}

/// `verb` has a form, a lemma and a tag.
fn finite(verb: &str, complements: &str) -> Tree {
    tree(&format!("(--/smain (su {SHE}) (hd {verb}) {complements})"))
}

fn perfect(auxiliary: &str, participle: &str, complements: &str) -> Tree {
    tree(&format!(
        "(--/smain (su#1 {SHE}) (hd {auxiliary} WW(pv,tgw,ev))
            (vc/ppart (su#1) {complements} (hd {participle} WW(vd,vrij,zonder))))"
    ))
}

/// The file that is proposed for these trees, each of which occurs three times.
fn proposed(trees: &[Tree], suspects: &[&str]) -> String {
    let (lexicon, mut counts) = (Lexicon::embedded().unwrap(), CorpusCounts::default());
    let corpus = || trees.iter().cycle().take(3 * trees.len());
    corpus().for_each(|tree| counts.add(&tree.forms().collect::<Vec<_>>()));
    let mut acquisition = Acquisition::new(&lexicon, counts, 3, suspects);
    corpus().for_each(|tree| acquisition.observe(tree));
    acquisition.to_text()
}

/// The lines without their comments and the header.
fn entries(text: &str) -> Vec<&str> {
    let lines = text.lines().skip(1).filter_map(|line| line.split('#').next());
    lines.map(str::trim).filter(|line| !line.is_empty()).collect()
}

fn counted(text: &str) -> CorpusCounts {
    let mut counts = CorpusCounts::default();
    text.lines().for_each(|line| counts.add(&line.split_whitespace().collect::<Vec<_>>()));
    counts
}

#[test]
fn counts_alone_give_paradigms_and_a_sample() {
    let counts = counted(
        "Hij probeert te snurpen . Wij snurpen graag . Hij snurpt brood . Zij heeft gesnurpt . Hij snurpte .
         Het glorp is weg . Ik zie een glorp . Dit glorp van mij . De glorpen zijn op .
         Dat is fnuizig . Een fnuizige man zag de fnuizige hond .",
    );
    let lexicon = Lexicon::embedded().unwrap();
    let acquisition = Acquisition::new(&lexicon, counts, 3, &[]);
    assert_eq!(
        entries(&acquisition.to_text()),
        [
            "[verb]",
            "snurpen snurpte snurpten gesnurpt",
            "[noun het]",
            "glorp glorpen",
            "[adjective]",
            "fnuizig fnuizige"
        ]
    );
    let mut sample = acquisition.sample(1);
    let sentences: [&[&str]; 4] = [&["Hij", "snurpt"], &["Zij", "snurpt"], &["Hij", "slaapt"], &[]];
    assert_eq!(sentences.map(|forms| sample.takes(forms)), [true, false, false, false]);
}

#[test]
fn the_forms_of_a_verb_count_together_for_the_sample() {
    let lexicon = Lexicon::embedded().unwrap();
    let takes = |text| Acquisition::new(&lexicon, counted(text), 3, &[]).sample(1).takes(&["Hij", "vlogt"]);
    assert_eq!(["hij vlogt", "hij vlogt en vlogde en heeft gevlogd"].map(takes), [false, true]);
}

#[test]
fn a_strong_verb_gets_its_forms_frames_preposition_and_auxiliary() {
    let trees = [
        finite("knijft knijven WW(pv,tgw,met-t)", ON_IT),
        finite("kneef kneven WW(pv,verl,ev)", ON_IT),
        perfect("is zijn", "gekneven kneven", ""),
    ];
    let text = proposed(&trees, &[]);
    assert_eq!(
        entries(&text),
        ["[verb]", "knijven kneef kneven gekneven | pc; -", "[valency]", "knijven | zijn; pc op"]
    );
    let mut lexicon = Lexicon::embedded().unwrap();
    lexicon.add_user_text("acquired.txt", &text).unwrap();
    assert_eq!(lexicon.lemma("kneven", "WW(pv,verl,mv)", false, None), "knijven");
    assert!(lexicon.valencies.get("ww knijven").unwrap().ruled_out.has(Property::Hebben));
}

#[test]
fn a_particle_that_stands_apart_counts_for_the_particle_verb() {
    let trees = [
        finite("snurpt uit_snurpen WW(pv,tgw,met-t)", &format!("{BREAD} (svp uit uit VZ(fin))")),
        perfect("heeft hebben", "uitgesnurpt uit_snurpen", BREAD),
    ];
    assert_eq!(
        entries(&proposed(&trees, &[])),
        [
            "[verb]",
            "uit_snurpen uitsnurpte uitsnurpten uitgesnurpt | obj1",
            "[valency]",
            "uit_snurpen | hebben"
        ]
    );
}

#[test]
fn a_determiner_outweighs_the_gender_of_the_tag() {
    let noun = tree("(--/np (det het het LID(bep,stan,evon)) (hd glorp glorp N(soort,ev,basis,zijd,stan)))");
    assert_eq!(entries(&proposed(&[noun], &[])), ["[noun het]", "glorp glorpen"]);
}

#[test]
fn a_new_word_does_not_take_the_form_of_a_known_one() {
    let trees = [
        finite("wiste wissen WW(pv,verl,ev)", BREAD),
        perfect("heeft hebben", "gewist wissen", BREAD),
        perfect("heeft hebben", "afgewist af_wissen", BREAD),
        finite("afwas af_wissen WW(pv,verl,ev)", BREAD),
    ];
    let mut lexicon = Lexicon::embedded().unwrap();
    lexicon.add_user_text("acquired.txt", &proposed(&trees, &[])).unwrap();
    assert_eq!(
        ["was", "wist"].map(|form| lexicon.lemma(form, "WW(pv,verl,ev)", false, None)),
        ["zijn", "weten"]
    );
}

#[test]
fn a_known_word_is_proposed_only_as_a_suspect() {
    let trees = [finite("slaapt slapen WW(pv,tgw,met-t)", BREAD)];
    assert_eq!(entries(&proposed(&trees, &[])), [""; 0]);
    assert_eq!(entries(&proposed(&trees, &["slaapt"])), ["[verb]", "slapen sliep sliepen geslapen | obj1"]);
}

#[test]
fn a_name_is_proposed_unless_it_is_often_part_of_a_longer_one() {
    let named = |name: &str, class| {
        let parts = name.split(' ').map(|part| format!("(mwp {part} {part} SPEC(deeleigen))"));
        let object = match name.contains(' ') {
            true => format!("(obj1/mwu {})", parts.collect::<Vec<_>>().join(" ")),
            false => format!("(obj1 {name} {name} N(eigen,ev,basis,onz,stan))"),
        };
        let mut tree = finite("ziet zien WW(pv,tgw,met-t)", &object);
        tree.mark_entities(&[Entity { begin: 2, end: tree.words.len(), class }]);
        tree
    };
    let trees = [
        named("Fenna van Glorpum", EntityClass::Person),
        named("Glorpum", EntityClass::Location),
        named("Snurpenveen", EntityClass::Location),
        named("Amsterdam", EntityClass::Location),
    ];
    assert_eq!(entries(&proposed(&trees, &[])), ["[name het]", "Snurpenveen", "[name]", "Fenna van Glorpum"]);
}
