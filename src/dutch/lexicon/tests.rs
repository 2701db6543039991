//! The embedded lexicon, as the later stages see it.

use std::path::Path;
use std::sync::LazyLock;

use proptest::prelude::*;

use super::*;
use crate::base::tree::{Daughter, Node, Tree, Word};
use crate::training::Acquisition;
use crate::training::lexicon as build;

static LEXICON: LazyLock<Lexicon> = LazyLock::new(|| Lexicon::embedded().unwrap());

const COMMON: &str = "N(soort,ev,basis,zijd,stan)";
const NEUTER: &str = "N(soort,ev,basis,onz,stan)";
const PLURAL: &str = "N(soort,mv,basis)";
const PARTICIPLE: &str = "WW(vd,vrij,zonder)";
const PRESENT_T: &str = "WW(pv,tgw,met-t)";

fn reading<'a>(lexicon: &'a Lexicon, form: &str, tag: &str) -> Option<Reading<'a>> {
    lexicon.readings(form, false).into_iter().find(|reading| reading.tag == tag)
}

fn frames(lexicon: &Lexicon, form: &str, tag: &str) -> Vec<String> {
    reading(lexicon, form, tag).unwrap().frames.iter().map(|(frame, _)| frame.to_owned()).collect()
}

fn with_entries(entries: &str) -> crate::Result<Lexicon> {
    let mut lexicon = Lexicon::embedded()?;
    lexicon.add_user_text("mine.txt", &format!("ontleed lexicon 1\n{entries}"))?;
    Ok(lexicon)
}

fn has_unit(lexicon: &Lexicon, sentence: &str, words: &str, frame: &str) -> bool {
    let forms: Vec<&str> = sentence.split(' ').collect();
    lexicon.units(&forms).into_iter().any(|unit| unit.frame == frame && forms[unit.span].join(" ") == words)
}

/// A clause whose words all depend on the second, each with its tag and relation.
fn clause(words: &[(&str, &str, &str)]) -> Tree {
    let daughters = words.iter().zip(1..).map(|(&(_, _, rel), node)| Daughter { rel: rel.into(), node });
    let mut nodes = vec![Node { cat: "smain".into(), word: None, daughters: daughters.collect() }];
    nodes.extend((0..words.len()).map(|position| Node { word: Some(position), ..Node::default() }));
    let word = |&(form, tag, _): &(&str, &str, &str)| Word {
        form: form.into(),
        postag: tag.into(),
        ..Word::default()
    };
    Tree { words: words.iter().map(word).collect(), nodes, ..Tree::default() }
}

#[test]
fn the_model_is_in_step_with_the_written_entries() {
    let (_, fingerprint) =
        build::read_written(&Path::new(env!("CARGO_MANIFEST_DIR")).join("lexicon")).unwrap();
    assert_eq!(LEXICON.written_fingerprint, fingerprint, "lexicon/ changed: run `ontleed lexicon build`");
}

#[test]
fn paradigms_follow_spelling_stress_and_the_irregular_words() {
    let noun = Class::Noun(Gender::Both);
    let cases = [
        (Class::Verb, "leven", "leef leeft leefde leefden geleefd levend"),
        (Class::Verb, "wandelen", "wandel wandelde gewandeld"),
        (Class::Verb, "verdelen", "verdeel verdeelde verdeeld"),
        (Class::Verb, "kopiëren", "kopieer kopieerde gekopieerd"),
        (Class::Verb, "eisen", "eist eiste geëist"),
        (Class::Verb, "bekijken", "bekeek bekeken"),
        (Class::Verb, "uit_zwemmen", "uitzwem uitzwom uitgezwommen"),
        (noun, "raadslid", "raadsleden"),
        (noun, "duif", "duiven duifje"),
        (noun, "auto", "auto's autootje"),
        (noun, "koning", "koningen koninkje"),
        (Class::Adjective, "duur", "dure duurder duurste"),
        (Class::Adjective, "reëel", "reële"),
        (Class::Adjective, "goed", "goede beter best"),
    ];
    for (class, word, forms) in cases {
        let paradigm = LEXICON.inflect(word, class);
        for form in forms.split(' ') {
            assert!(paradigm.iter().any(|(_, own)| own == form), "{word} lacks {form}: {paradigm:?}");
        }
    }
}

#[test]
fn known_words_have_their_own_gender_number_and_verb_form_only() {
    let cases = [
        ("huis", NEUTER, COMMON),
        ("tafel", COMMON, NEUTER),
        ("kinderen", PLURAL, NEUTER),
        ("gebeurd", PARTICIPLE, PRESENT_T),
        ("gebeurt", PRESENT_T, PARTICIPLE),
        ("loopt", PRESENT_T, "WW(pv,tgw,ev)"),
        ("het", "LID(bep,stan,evon)", "ADJ(vrij,basis,zonder)"),
        ("de", "LID(bep,stan,rest)", "SPEC(vreemd)"),
        ("dat", "VNW(betr,pron,stan,vol,3,ev)", "VNW(betr,pron,stan,vol,persoon,getal)"),
    ];
    for (form, right, wrong) in cases {
        assert!(reading(&LEXICON, form, right).is_some(), "{form} is {right}");
        assert!(reading(&LEXICON, form, wrong).is_none(), "{form} is not {wrong}");
    }
}

#[test]
fn other_words_are_respelled_taken_apart_or_guessed() {
    let cases = [
        ("HUIZEN", PLURAL, "huis", Origin::Respelled),
        ("wérkt", PRESENT_T, "werken", Origin::Respelled),
        ("tuinkabouterverzameling", COMMON, "tuin_kabouter_verzameling", Origin::Compound),
        ("weggeschaatst", PARTICIPLE, "weg_schaatsen", Origin::Compound),
        ("drieënzestigste", "TW(rang,prenom,stan)", "drieënzestig", Origin::Number),
        ("8.215,75", "TW(hoofd,vrij)", "8.215,75", Origin::Number),
        ("Zwalbroek", "N(eigen,ev,basis,onz,stan)", "Zwalbroek", Origin::Name),
        ("gefnorkeld", PARTICIPLE, "fnorkelen", Origin::Guessed),
    ];
    for (form, tag, lemma, origin) in cases {
        let found = reading(&LEXICON, form, tag).map(|reading| (reading.lemma.into_owned(), reading.origin));
        assert_eq!(found, Some((lemma.to_owned(), origin)), "{form}");
    }
}

#[test]
fn a_lemma_has_the_standard_spelling_and_the_parts_that_compounds_have() {
    const ADJECTIVE: &str = "ADJ(prenom,basis,met-e,stan)";
    let cases = [
        ("radikale", ADJECTIVE, "radicaal"),
        ("konklusies", PLURAL, "conclusie"),
        ("Zuidfranse", ADJECTIVE, "Zuid-Frans"),
        ("ipv", "SPEC(afk)", "in plaats van"),
        ("okt.", "SPEC(afk)", "oktober"),
        ("NIJMEGEN", "N(eigen,ev,basis,onz,stan)", "Nijmegen"),
        ("roeiclubgenoten", PLURAL, "roei_club_genoot"),
        ("scheepjes", "N(soort,mv,dim)", "schip"),
        ("bezempje", "N(soort,ev,dim,onz,stan)", "bezem"),
        ("damkampioen", PLURAL, "dam_kampioen"),
    ];
    for (form, tag, lemma) in cases {
        assert_eq!(LEXICON.lemma(form, tag, false, None), lemma);
    }
    for form in ["wisselkoersverlies", "wereldhandelscentrum", "stamcellijn"] {
        assert!(!LEXICON.lemma(form, NEUTER, false, None).contains("__"), "{form}");
    }
}

#[test]
fn a_particle_verb_has_its_frames_joined_and_apart() {
    assert!(frames(&LEXICON, "opbelt", PRESENT_T).contains(&"obj1".to_owned()));
    assert!(frames(&LEXICON, "belt", PRESENT_T).contains(&"obj1 svp".to_owned()));
    assert!(LEXICON.particle_verb_frames("op", "bellen").is_some());
    assert!(LEXICON.particle_verb_frames("tegemoet", "bellen").is_none());
    assert!(!frames(&LEXICON, "zult", PRESENT_T).contains(&"vc:clause".to_owned()));
}

#[test]
fn a_separated_particle_joins_the_lemma_and_a_fixed_verb_does_not() {
    let lemma = |verb: &str, part: &str, tag: &str| {
        let mut tree =
            clause(&[("Jan", "SPEC(deeleigen)", "su"), (verb, PRESENT_T, "hd"), (part, tag, "svp")]);
        LEXICON.lemmatise(&mut tree);
        tree.words.swap_remove(1).lemma
    };
    assert_eq!(lemma("belt", "op", "VZ(fin)"), "op_bellen");
    assert_eq!(lemma("geeft", "zien", "WW(inf,vrij,zonder)"), "geven");
}

#[test]
fn units_come_from_phrases_and_patterns() {
    let sentence = "In plaats van Els van der Wiel kwam hij op 7 mei 2031 om half negen voor € 12,50";
    let units = [
        ("In plaats van", "mwu:prep obj1"),
        ("Els van der Wiel", "mwu:name"),
        ("7 mei 2031", "mwu:name"),
        ("half negen", "mwu:name"),
        ("€ 12,50", "mwu:name"),
    ];
    for (words, frame) in units {
        assert!(has_unit(&LEXICON, sentence, words, frame), "{words}");
    }
    assert!(!has_unit(&LEXICON, "Slaapt Jan", "Slaapt Jan", "mwu:name"));
}

#[test]
fn a_users_entries_are_inflected_and_come_first() {
    let entries = "[verb]\naf_fnorken | pc obj1\nslapen | vc:ti\n[noun het]\nfnork fnorkeren  # a note\n\
                   [unit prep]\nten faveure van\n[name]\nde Gele fnork";
    let lexicon = with_entries(entries).unwrap();
    let joined = reading(&lexicon, "afgefnorkt", PARTICIPLE).unwrap();
    assert_eq!((&*joined.lemma, joined.origin), ("af_fnorken", Origin::User));
    assert_eq!(frames(&lexicon, "afgefnorkt", PARTICIPLE), ["obj1 pc"]);
    assert_eq!(frames(&lexicon, "fnorkt", PRESENT_T), ["obj1 pc svp"]);
    assert_eq!(lexicon.lemma("fnorkeren", PLURAL, false, None), "fnork");
    let extended = frames(&lexicon, "slaapt", PRESENT_T);
    assert!(extended.contains(&"vc:ti".to_owned()) && extended.contains(&String::new()));
    assert!(has_unit(&lexicon, "ten faveure van hem", "ten faveure van", "mwu:prep obj1"));
    assert!(has_unit(&lexicon, "in de Gele fnork", "de Gele fnork", "mwu:name"));
}

#[test]
fn faults_in_a_file_name_their_line() {
    let cases = [
        ("bellen", "mine.txt:2: an entry needs a heading"),
        ("[werkwoord]", "mine.txt:2: unknown heading"),
        ("[verb]\nbellen | object", "mine.txt:3: `object` is no complement"),
        ("[verb]\n\nbellen lopen", "mine.txt:4: forms `lopen`"),
        ("[unit name]\n<kleur> <number>", "mine.txt:3: no `[set kleur]`"),
    ];
    for (entries, start) in cases {
        let message = with_entries(entries).err().unwrap().to_string();
        assert!(message.starts_with(start), "{message}");
    }
    let newer = Lexicon::default().add_user_text("mine.txt", "ontleed lexicon 2").unwrap_err();
    assert!(newer.to_string().contains("upgrade"));
}

#[test]
fn a_corpus_yields_entries_that_read_back() {
    let mut counts = Counts::default();
    counts.add_text(
        "Hij probeert te snurpen. Wij snurpen graag. Hij snurpt brood. Zij heeft gesnurpt. Hij snurpte. \
         Het glorp is weg. Ik zie een glorp. Dit glorp van mij. De glorpen zijn op. \
         Dat is fnuizig. Een fnuizige man zag de fnuizige hond.",
    );
    let mut acquisition = Acquisition::new(&LEXICON, &counts, 3, &[]);
    assert!(acquisition.sample(&["Hij", "snurpt", "brood"], 1));
    assert!(!acquisition.sample(&["Wij", "snurpen"], 1));
    let mut parse =
        clause(&[("Jan", "SPEC(deeleigen)", "su"), ("snurpt", PRESENT_T, "hd"), ("brood", NEUTER, "obj1")]);
    LEXICON.lemmatise(&mut parse);
    acquisition.observe(&parse);

    let mut lexicon = Lexicon::embedded().unwrap();
    lexicon.add_user_text("acquired.txt", &acquisition.to_text()).unwrap();
    let expected =
        [("snurpten", "WW(pv,verl,mv)"), ("glorp", NEUTER), ("fnuiziger", "ADJ(vrij,comp,zonder)")];
    for (form, tag) in expected {
        assert_eq!(reading(&lexicon, form, tag).map(|reading| reading.origin), Some(Origin::User), "{form}");
    }
    assert!(reading(&lexicon, "glorp", COMMON).is_none());
    assert_eq!(frames(&lexicon, "snurpt", PRESENT_T), ["obj1"]);

    // A word that the parses never take as proposed is dropped.
    let refuting = clause(&[("glorp", PRESENT_T, "hd")]);
    (0..5).for_each(|_| acquisition.observe(&refuting));
    assert!(!acquisition.to_text().contains("\nglorp"));
}

proptest! {
    #[test]
    fn any_token_has_a_reading_and_a_lemma(form in "(ge|op|[A-ZÉİß])?[a-zëéïǅ'’_. 0-9-]{0,9}(en|tje|de|e|s|ste)?|\\PC{0,6}") {
        let readings = LEXICON.readings(&form, form.len() % 2 == 0);
        prop_assert!(!readings.is_empty());
        for tag in [PLURAL, PARTICIPLE, PRESENT_T, "N(soort,mv,dim)", "N(eigen,mv,basis)", "ADJ(prenom,comp,met-e,stan)", "TW(rang,prenom,stan)", ""] {
            let lemma = LEXICON.lemma(&form, tag, false, None);
            prop_assert_eq!(lemma.is_empty(), form.is_empty());
        }
        for class in [Class::Verb, Class::Noun(Gender::Both), Class::Adjective] {
            prop_assert!(form.is_empty() || !LEXICON.inflect(&form, class).is_empty() || form.ends_with('_'));
        }
        prop_assert!(LEXICON.units(&[&form, &form]).iter().all(|unit| unit.tags.len() == unit.span.len()));
    }
}

#[test]
fn fuzz_lexicon_loader() {
    crate::base::testing::fuzz_large_file(&LEXICON.to_bytes(), |bytes| _ = Lexicon::load("f", bytes));
}
