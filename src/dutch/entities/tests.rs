use std::borrow::Cow;

use super::*;
use crate::base::testing::fuzz_large_file;
use crate::formats::output::Format as Output;
use crate::formats::text::read_tokens;
use crate::network::Size;
use crate::{Options, Parser, Sentence, Tree};

fn described(tree: &Tree) -> String {
    let forms: Vec<&str> = tree.forms().collect();
    let entities =
        tree.entities().map(|it| format!("{}/{}", forms[it.begin..it.end].join(" "), it.class.name()));
    entities.collect::<Vec<_>>().join(", ")
}

fn parsed(parser: &Parser, line: &str) -> Tree {
    parser.worker().parse(&read_tokens("1", line).0).tree
}

#[test]
fn names_get_their_span_and_class_with_either_network() {
    let cases = [
        ("Apple opent een winkel in Utrecht .", "Apple/ORG, Utrecht/LOC"),
        (
            "Gisteren sprak wethouder Fenna van der Zwaluw met Greenpeace .",
            "Fenna van der Zwaluw/PER, Greenpeace/ORG",
        ),
        ("De Franse ploeg verloor op de Olympische Spelen .", "Franse/MISC, Olympische Spelen/MISC"),
        ("Zij woont in het dorp Klaverzande .", "Klaverzande/LOC"),
        ("Regen valt er morgen niet .", ""),
    ];
    for preset in ["default", "fast"] {
        let parser = Parser::new(&Options { preset: Some(preset.into()), ..Options::default() }).unwrap();
        for (line, expected) in cases {
            assert_eq!(described(&parsed(&parser, line)), expected, "{preset}");
        }
    }
}

#[test]
fn every_format_shows_the_entities_at_their_place_in_the_input() {
    let parser = Parser::new(&Options::default()).unwrap();
    let tree = parsed(&parser, "[ @skip Nou ] Eva Bakker werkt bij Apple .");
    let json: serde_json::Value = serde_json::from_str(&Output::Jsonl.render(&tree)).unwrap();
    let expected = r#"[{"begin":1,"end":3,"class":"PER"},{"begin":5,"end":6,"class":"ORG"}]"#;
    assert_eq!(json["entities"], serde_json::from_str::<serde_json::Value>(expected).unwrap());

    let conllu = tree.to_conllu(&[]);
    let remarks = conllu.lines().filter_map(|row| row.split('\t').nth(9));
    assert!(remarks.eq(["_", "NE=B-PER", "NE=I-PER", "_", "_", "NE=B-ORG", "_"]), "{conllu}");

    let xml = tree.to_xml();
    let apple = xml.lines().find(|line| line.contains(r#"word="Apple""#)).unwrap();
    assert!(apple.contains(r#"neclass="ORG""#) && apple.contains("(sg,'ORG')"), "{apple}");
    let file = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&file, xml).unwrap();
    assert!(crate::formats::treebank::read_trees(file.path()).unwrap()[0].entities().eq(tree.entities()));
}

#[test]
fn a_models_folder_replaces_the_model() {
    let (mut stored, _): (Stored, _) = FORMAT.decode("model", EMBEDDED).unwrap();
    // The weights of persons and places change places.
    stored.output[..2 * HIDDEN_WIDTH].rotate_left(HIDDEN_WIDTH);
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("entities.bin"), stored.to_bytes()).unwrap();
    let options = Options { models: Some(folder.path().into()), ..Options::default() };
    let sentence = Sentence::from_tokens("1", ["Zij", "woont", "in", "Utrecht"]);
    assert_eq!(described(&Parser::new(&options).unwrap().worker().parse(&sentence).tree), "Utrecht/PER");

    stored.vectors += 1;
    std::fs::write(folder.path().join("entities.bin"), stored.to_bytes()).unwrap();
    let message = Parser::new(&options).err().unwrap().to_string();
    assert!(message.contains("entities.bin: trained with other word vectors"), "{message}");
}

#[test]
fn a_network_with_its_own_vectors_leaves_the_model_the_embedded_ones() {
    let vectors = Vectors::load("none", Cow::Owned(Vectors::seal(&[]))).unwrap();
    let bytes = std::fs::read(concat!(env!("CARGO_MANIFEST_DIR"), "/models/network-small.bin")).unwrap();
    let (mut stored, _): (crate::network::Stored, _) =
        crate::network::FORMAT.decode("network", &bytes).unwrap();
    stored.vectors = vectors.fingerprint;
    let bytes = crate::network::FORMAT.encode(ANY_GRAMMAR, &stored);
    let own = Network::with_vectors("network", &bytes, vectors).unwrap();

    let (forms, usual) = (["Zij", "woont", "in", "Utrecht"], Network::embedded(Size::Small).unwrap());
    let found = Recogniser::load("model", EMBEDDED, &own).unwrap().find(
        &forms,
        &own,
        &usual.scorer().score(&forms),
        None,
    );
    assert_eq!(found, [Entity { begin: 3, end: 4, class: EntityClass::Location }]);
}

#[test]
fn a_long_list_of_names_stops_at_the_deadline() {
    let (forms, network) = (["Utrecht", ","].repeat(20), Network::embedded(Size::Small).unwrap());
    let (model, scores) =
        (Recogniser::load("model", EMBEDDED, &network).unwrap(), network.scorer().score(&forms));
    assert_eq!(model.find(&forms, &network, &scores, None).len(), 20);
    assert_eq!(model.find(&forms, &network, &scores, Some(Instant::now())), []);
}

#[test]
fn fuzz_entity_model() {
    let (forms, network) =
        (["Eva", "Bakker", "werkt", "bij", "Apple"], Network::embedded(Size::Small).unwrap());
    let scores = network.scorer().score(&forms);
    let (mut stored, _): (Stored, _) = FORMAT.decode("model", EMBEDDED).unwrap();
    // Only the first rows, to keep the rounds quick.
    let rows = 20 * (HIDDEN_WIDTH + 8);
    (stored.gazetteer, stored.sparse, stored.dense) =
        (Gazetteer::default(), &stored.sparse[..rows], &stored.dense[..rows]);
    fuzz_large_file(&stored.to_bytes(), |bytes| {
        if let Ok(model) = Recogniser::load("model", bytes, &network) {
            assert!(
                model.find(&forms, &network, &scores, None).iter().all(|entity| entity.end <= forms.len())
            );
        }
    });
}
