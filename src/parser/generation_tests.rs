use std::sync::LazyLock;

use super::{Generation, Options, Parser};
use crate::base::tree::Tree;
use crate::base::tree::outline::Outline;
use crate::dutch::generation::Coverage;
use crate::dutch::tokenizer::Tokenizer;

static PARSER: LazyLock<Parser> = LazyLock::new(|| Parser::new(&Options::default()).unwrap());

/// The XML of `(--/smain (su kat N) (hd slapen WW))`. A leaf has a lemma and may have a tag, and `su#1` has an index.
fn xml(brackets: &str) -> String {
    let mut xml = String::from(r#"<alpino_ds><node cat="top""#);
    let mut attributes = ["lemma", "postag"].iter();
    let mut is_in_tag = true;
    for item in brackets.split_whitespace() {
        let closed = item.matches(')').count() - item.trim_start_matches('(').matches('(').count();
        let item = &item[..item.len() - closed];
        if let Some(label) = item.strip_prefix('(') {
            let (label, index) = label.split_once('#').unwrap_or((label, ""));
            let (rel, cat) = label.split_once('/').unwrap_or((label, ""));
            xml += &format!(
                r#"{}<node rel="{rel}" cat="{cat}" index="{index}""#,
                if is_in_tag { ">" } else { "" }
            );
            (attributes, is_in_tag) = (["lemma", "postag"].iter(), true);
        } else {
            xml += &format!(r#" {}="{item}""#, attributes.next().unwrap());
        }
        for _ in 0..closed {
            xml += if std::mem::take(&mut is_in_tag) { "/>" } else { "</node>" };
        }
    }
    xml + if is_in_tag { "/></alpino_ds>" } else { "</node></alpino_ds>" }
}

fn generated(brackets: &str, count: usize) -> Generation {
    PARSER.worker().generate(&Outline::from_xml(&xml(brackets)).unwrap(), count).unwrap()
}

fn best(brackets: &str) -> String {
    generated(brackets, 1).texts().remove(0)
}

fn parsed(text: &str) -> Tree {
    PARSER.worker().parse(&Tokenizer::default().sentence("1", text)).tree
}

/// The sentence after an edit of the leaf with this form.
fn edited(text: &str, form: &str, edit: impl Fn(&mut Outline, usize) -> crate::Result<()>) -> String {
    let tree = parsed(text);
    let leaf = tree.nodes.iter().position(|node| node.word.is_some_and(|word| tree.words[word].form == form));
    let mut outline = Outline::faithful(&tree);
    edit(&mut outline, leaf.unwrap()).unwrap();
    PARSER.worker().generate(&outline, 1).unwrap().texts().remove(0)
}

#[test]
fn agreement_supplies_what_the_tags_leave_open() {
    let clause = |subject: &str| best(&format!("(--/smain (hd slapen WW) {subject})"));
    assert_eq!(clause("(su ik VNW)"), "Ik slaap.");
    assert_eq!(clause("(su/np (hd kind N(mv)) (mod klein ADJ) (det de LID))"), "De kleine kinderen slapen.");
    assert_eq!(clause("(su/np (hd kind N) (mod klein ADJ) (det een LID))"), "Een klein kind slaapt.");
    assert_eq!(clause("(su/np (hd hond) (det elk))"), "Elke hond slaapt.");
}

#[test]
fn words_are_spelled_from_their_lemmas() {
    for (lemma, tag, form) in [
        ("verzekering_maatschappij", "N(soort,mv,basis)", "Verzekeringsmaatschappijen"),
        ("verzekering_fiets", "N(mv)", "Verzekeringsfietsen"),
        ("EU_boek", "N(mv)", "EU-boeken"),
        ("rok", "N(mv)", "Rokken"),
        ("redding", "N(mv)", "Reddingen"),
        ("gegevens", "N(soort,mv,basis)", "Gegevens"),
        ("boom", "N(dim)", "Boompje"),
        ("goed", "ADJ(vrij,comp)", "Beter"),
        ("snel", "ADJ(sup,mv-n)", "Snelsten"),
        ("op_bellen", "WW(vd,vrij,zonder)", "Opgebeld"),
        ("grompelen", "WW(vd)", "Gegrompeld"),
        ("drie", "TW(rang,prenom,stan)", "Derde"),
        ("Anna", "N(eigen,ev,basis,gen)", "Anna's"),
    ] {
        assert_eq!(best(&format!("(-- {lemma} {tag})")), format!("{form}."));
    }
}

#[test]
fn the_next_word_chooses_between_spellings() {
    let phrase = |noun: &str| best(&format!("(--/pp (hd te VZ(versm)) (obj1 {noun} N(ev)))"));
    assert_eq!(["beschikking", "onrechte"].map(phrase), ["Ter beschikking.", "Ten onrechte."]);
}

#[test]
fn a_clause_that_is_joined_from_parts_has_its_verb_second() {
    let clause = "(--/smain (su#1 hij VNW) (hd hebben WW(verl,ev)) (x gisteren BW) \
        (vc/ppart (su#1) (hd kopen WW) (obj1/np (det een LID) (hd fiets N))))";
    let generation = generated(clause, 1);
    let forms: Vec<&str> = generation.sentences[0].forms().collect();
    assert_eq!((generation.coverage, forms[1], forms.len()), (Coverage::Fragments, "had", 7), "{forms:?}");
}

#[test]
fn a_particle_stands_apart_where_it_must() {
    assert_eq!(best("(--/smain (su hij VNW) (hd op_bellen WW) (obj1 ons VNW))"), "Hij belt ons op.");
    let tries =
        "(--/smain (su#1 hij VNW) (hd proberen WW) (vc/ti (cmp te) (body/inf (su#1) (hd op_staan WW))))";
    assert_eq!(best(tries), "Hij probeert op te staan.");
}

#[test]
fn the_other_orders_are_those_of_the_grammar() {
    let clause = "(--/smain (su/np (det de) (hd kat N(ev))) (hd slapen WW(tgw)) (mod vandaag BW))";
    let mut texts = generated(clause, 20).texts();
    assert_eq!(texts[0], best(clause));
    texts.sort();
    assert_eq!(texts, ["De kat slaapt vandaag.", "Vandaag slaapt de kat."]);
}

#[test]
fn the_order_of_daughters_has_no_effect() {
    let list =
        |[a, b]: [&str; 2]| generated(&format!("(--/conj (cnj {a} N) (crd en) (cnj {b} N))"), 4).texts();
    assert_eq!(list(["kaas", "brood"]), list(["brood", "kaas"]));
}

#[test]
fn a_clash_that_the_input_prescribes_is_reported() {
    let clash = "(--/smain (su wij VNW) (hd slapen WW(pv,tgw,met-t)))";
    let generation = generated(clash, 1);
    assert_eq!((generation.coverage, generation.relaxed), (Coverage::Relaxed, vec!["agreement".to_owned()]));
    let options = Options { strict: true, ..Options::default() };
    let strict =
        Parser::new(&options).unwrap().worker().generate(&Outline::from_xml(&xml(clash)).unwrap(), 1);
    assert_eq!(strict.unwrap().coverage, Coverage::Fragments);
}

#[test]
fn the_parts_of_what_the_grammar_cannot_realise_are_joined() {
    let generation = generated(
        "(--/smain (su/np (hd huis N) (mod groot ADJ) (det het)) (hd vallen WW(verl,ev)) (x hier))",
        3,
    );
    assert_eq!(generation.coverage, Coverage::Fragments);
    assert!(generation.texts()[0].to_lowercase().contains("het grote huis"), "{generation:?}");
    assert_eq!(generation.sentences[0].tokens.len(), 6);
    assert_eq!(generated("", 1).texts(), [""]);
}

#[test]
fn a_tree_that_is_too_large_or_too_slow_keeps_all_its_words() {
    let list: String =
        (1..=200).map(|number| format!("(cnj/np (det de) (hd kat N) (app {number} TW)) ")).collect();
    let outline = Outline::from_xml(&xml(&format!("(--/conj {list} (crd en))"))).unwrap();
    let options = Options { max_steps: Some(10), ..Options::default() };
    for (parser, coverage) in
        [(&*PARSER, Coverage::Fragments), (&Parser::new(&options).unwrap(), Coverage::Timeout)]
    {
        let generation = parser.worker().generate(&outline, 1).unwrap();
        let words = generation.sentences[0].forms().filter(|form| form.contains(char::is_alphanumeric));
        assert_eq!((generation.coverage, words.count()), (coverage, 601));
    }
}

#[test]
fn roots_and_attributes_of_an_abstract_tree_choose_the_forms() {
    let document = r#"<alpino_adt version="1.3"><node cat="top" rel="top"><node cat="sv1" rel="--">
        <node rel="hd" cat="sv1" pos="verb" root="bel_op" sense="bel_op" tense="past" stype="ynquestion"/>
        <node rel="su" cat="np"><node rel="det" pos="det" root="de"/>
          <node rel="hd" pos="noun" root="kind_DIM" rnum="pl"/>
          <node rel="mod" pos="adj" root="groot" aform="super"/></node>
        <node rel="obj1" cat="np" pos="name" root="Jan Smit"/></node></node></alpino_adt>"#;
    let generation = PARSER.worker().generate(&Outline::from_xml(document).unwrap(), 1).unwrap();
    assert_eq!(generation.texts(), ["Belden de grootste kindjes Jan Smit op?"]);
}

#[test]
fn a_paraphrase_corrects_a_slip_and_keeps_the_rest() {
    for (text, corrected) in [
        ("De kinderen slaapt.", "De kinderen slapen."),
        ("De trein heeft gearriveerd.", "De trein is gearriveerd."),
        ("Jij loop altijd te hard.", "Jij loopt altijd te hard."),
        ("Ik koop de huis.", "Ik koop het huis."),
        ("Morgen komen de buren!", "Morgen komen de buren!"),
        ("Jan drinkt bier en Piet een wijntje.", "Jan drinkt bier en Piet een wijntje."),
        ("Als het regent, blijven wij thuis.", "Als het regent, blijven wij thuis."),
        ("Het regent dus hij blijft thuis.", "Het regent, dus hij blijft thuis."),
        ("Hoe langer zij wacht, hoe bozer zij wordt.", "Hoe langer zij wacht, hoe bozer zij wordt."),
        ("Ik heb thee gezet en Anna koffie.", "Ik heb thee gezet en Anna koffie."),
        ("Ik hoor dat de bus vol is en de trein leeg.", "Ik hoor dat de bus vol is en de trein leeg."),
    ] {
        assert_eq!(PARSER.worker().paraphrase(&parsed(text), 1).unwrap().texts(), [corrected]);
    }
}

#[test]
fn no_paraphrase_exchanges_conjuncts() {
    let texts = PARSER.worker().paraphrase(&parsed("Wij eten vandaag kaas en brood."), 10).unwrap().texts();
    assert!(
        texts.len() > 1 && texts.iter().all(|text| text.to_lowercase().contains("kaas en brood")),
        "{texts:?}"
    );
}

#[test]
fn no_paraphrase_seems_to_exchange_who_does_what() {
    let paraphrases = |text| PARSER.worker().paraphrase(&parsed(text), 5).unwrap().texts();
    assert_eq!(paraphrases("Het kind heeft het paard gezien."), ["Het kind heeft het paard gezien."]);
    assert!(!paraphrases("Jan geeft Marie een boek.").contains(&"Marie geeft Jan een boek.".to_owned()));
    assert!(paraphrases("Ik heb dat paard gezien.").contains(&"Dat paard heb ik gezien.".to_owned()));
}

#[test]
fn the_grammar_does_not_allow_these_orders() {
    for (text, order) in [
        ("Jan geeft Marie een boek.", "Jan geeft een boek Marie."),
        ("Jan heeft Marie een boek gegeven.", "Jan heeft een boek Marie gegeven."),
        ("Jan drinkt bier en Piet een wijntje.", "Bier drinkt Jan en Piet een wijntje."),
        ("Jan drinkt bier en Piet een wijntje.", "Jan drinkt bier en een wijntje Piet."),
        ("Ik denk dat hij zal komen.", "Hij denk ik dat zal komen."),
        ("Besloten werd de school te sluiten.", "De school werd besloten te sluiten."),
    ] {
        let texts = PARSER.worker().generate_all_orders(&Outline::from(&parsed(text)), 40).unwrap().texts();
        assert!(texts.iter().any(|it| it == text) && texts.iter().all(|it| it != order), "{texts:?}");
    }
}

#[test]
fn an_adjective_stays_before_its_noun_where_that_needs_a_relaxation() {
    let phrase = "(--/np (det een) (mod groot ADJ(prenom,basis,zonder)) (hd tafel N(ev)))";
    assert_eq!(best(phrase), "Een groot tafel.");
}

#[test]
fn other_words_follow_an_edit() {
    let plural = |outline: &mut Outline, leaf| outline.set_feature(leaf, "mv");
    assert_eq!(edited("Het kleine kind slaapt.", "kind", plural), "De kleine kinderen slapen.");
    assert_eq!(edited("Zij leest een dik boek.", "boek", plural), "Zij leest dikke boeken.");
    assert_eq!(edited("Wij lopen.", "lopen", |it, leaf| it.set_feature(leaf, "verl")), "Wij liepen.");
    assert_eq!(
        edited("Dit huis is oud.", "huis", |it, leaf| it.set_lemma(leaf, "woning")),
        "Deze woning is oud."
    );
    assert_eq!(edited("Hij vergist zich.", "Hij", |it, leaf| it.set_lemma(leaf, "ik")), "Ik vergis me.");
    assert_eq!(
        edited("Hij belt ons op.", "belt", |it, leaf| it.set_lemma(leaf, "uit_lachen")),
        "Hij lacht ons uit."
    );
    assert_eq!(edited("Morgen komt hij.", "Morgen", Outline::remove), "Hij komt.");
    assert_eq!(edited("Anna en Piet slapen.", "Anna", Outline::remove), "Piet slaapt.");
}

#[test]
fn an_edit_that_makes_no_sense_is_refused() {
    let tree = parsed("Hij slaapt.");
    let (mut outline, leaf) =
        (Outline::from(&tree), tree.nodes.iter().position(|it| it.word == Some(0)).unwrap());
    assert!(outline.remove(Tree::TOP).is_err() && outline.remove(99).is_err());
    assert!(outline.set_lemma(Tree::TOP, "kat").is_err() && outline.set_lemma(leaf, " ").is_err());
    assert!(outline.set_feature(leaf, "plural").is_err() && outline.set_postag(leaf, "noun").is_err());
    assert_eq!(outline, Outline::from(&tree));
}
