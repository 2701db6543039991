use std::collections::BTreeMap;

use super::*;
use crate::base::store::Format;
use crate::dutch::lexicon::source::Source;

fn waiting() -> Valency<'static> {
    let mut valency = Valency {
        frames: Choices::only(["", "obj2 obj1"]),
        prepositions: Choices::only(["op"]),
        ..Valency::default()
    };
    valency.ruled_out.set(Property::Me, true);
    valency
}

fn table() -> Valencies {
    let stored = Valencies::new(&BTreeMap::from([(lexeme("ww", "wachten"), waiting())])).to_bytes();
    Valencies::load("valency.bin", &stored).unwrap()
}

fn with_file(text: &str) -> crate::Result<Valencies> {
    let (mut table, mut source) = (table(), Source::default());
    source.read("mine.txt", &format!("ontleed lexicon 1\n{text}"))?;
    table.add_user_source(&source);
    Ok(table)
}

#[test]
fn a_stored_valency_comes_back() {
    assert_eq!(table().get("ww wachten"), Some(waiting()));
    assert_eq!(table().get("n wachten"), None);
}

#[test]
fn a_frame_is_judged_by_its_core() {
    let allowed = |may_omit| {
        ["", "pc ld", "se obj1", "obj1", "me", "predc"].map(|it| waiting().allows_frame(it, may_omit))
    };
    assert_eq!(allowed(false), [true, true, true, false, false, false]);
    assert_eq!(allowed(true), [true, true, true, true, false, false]);
    assert!(Valency::default().allows_frame("me predc", false));
}

#[test]
fn a_verb_may_need_its_preposition() {
    let valency = Valency { frames: Choices::only([stored_frame(&[], "pc")]), ..Valency::default() };
    assert_eq!(["pc", "", "obj1 pc"].map(|frame| valency.allows_frame(frame, false)), [true, false, false]);
}

#[test]
fn a_pronominal_adverb_holds_its_preposition() {
    assert_eq!(
        ["op", "daarop", "ermee", "waartoe", "er"].map(preposition_in),
        ["op", "op", "met", "tot", "er"]
    );
}

#[test]
fn a_user_adds_to_a_valency_or_replaces_it() {
    let table =
        with_file("[valency]\nwachten | pc met; zijn\nuit_faseren, deployen | only pc naar; no passive")
            .unwrap();
    let (waiting, new) = (table.get("ww wachten").unwrap(), table.get("ww uitfaseren").unwrap());
    assert!(waiting.prepositions.listed().eq(["op", "met"]));
    assert!(waiting.attested.has(Property::Zijn) && waiting.ruled_out.has(Property::Hebben));
    assert!(
        new.prepositions.listed().eq(["naar"])
            && new.ruled_out.has(Property::Passive)
            && new.frames.is_open()
    );
}

#[test]
fn the_frames_of_an_ordinary_entry_are_allowed() {
    let table = with_file("[verb]\nwachten | obj1 pc; me\ndeployen | only obj1").unwrap();
    let (waiting, new) = (table.get("ww wachten").unwrap(), table.get("ww deployen").unwrap());
    assert!(["", "obj1", "me"].iter().all(|frame| waiting.allows_frame(frame, false)));
    assert!(waiting.prepositions.is_open());
    assert_eq!(["obj1", ""].map(|frame| new.allows_frame(frame, false)), [true, false]);
}

#[test]
fn a_faulty_statement_names_its_line() {
    for (line, expected) in [
        ("wachten", "expected words, `|`"),
        ("wachten | worden", "`worden` is no property"),
        ("wachten | hebben zijn", "put `;` between"),
        ("wachten | pc", "followed by its prepositions"),
        ("wachten hopen | dat", "one word between the commas"),
    ] {
        let message = with_file(&format!("[valency]\n{line}")).err().unwrap().to_string();
        assert!(message.starts_with("mine.txt:3: ") && message.contains(expected), "{message}");
    }
}

#[test]
fn the_shipped_model_knows_everyday_verbs() {
    let table = Valencies::open(None).unwrap();
    let verb = |lemma| table.get(&lexeme("ww", lemma)).unwrap();
    assert!(
        verb("arriveren").ruled_out.has(Property::Hebben) && verb("dansen").ruled_out.has(Property::Zijn)
    );
    assert_eq!(["op", "van"].map(|it| verb("wachten").prepositions.allows(it)), [true, false]);
    assert_eq!(["", "obj1"].map(|it| verb("slapen").allows_frame(it, false)), [true, false]);
    assert_eq!(["se", "obj1"].map(|it| verb("vergissen").allows_frame(it, false)), [true, false]);
    assert!(
        verb("besluiten").attested.has(Property::Om) && verb("gebeuren").ruled_out.has(Property::Passive)
    );
}

#[test]
fn fuzz_valency_loader() {
    crate::base::testing::fuzz(&[&table().to_bytes()[..]], &[], |bytes| {
        if let Err(error) = Valencies::load("f", &Format::resealed(bytes)) {
            assert!(error.to_string().starts_with("f: "));
        }
    });
}

#[test]
fn a_verb_may_be_said_to_need_a_complement_or_to_take_no_object() {
    let table = with_file("[valency]\nwachten | no alone\ncrashen | no transitive").unwrap();
    let (waiting, crashing) = (table.get("ww wachten").unwrap(), table.get("ww crashen").unwrap());
    assert_eq!([false, true].map(|may_omit| waiting.allows_frame("", may_omit)), [false, true]);
    assert_eq!(["", "obj1"].map(|frame| crashing.allows_frame(frame, false)), [true, false]);
}

#[test]
fn a_clause_beside_a_predicate_stands_for_an_object() {
    let finding = Valency { frames: Choices::only(["obj1", "obj1 predc"]), ..Valency::default() };
    let allowed =
        ["pobj1 predc vc:ti", "predc vc:clause", "vc:clause"].map(|it| finding.allows_frame(it, false));
    assert_eq!(allowed, [true, true, false]);
}
