//! The shipped network.

use std::time::Instant;

use super::*;

const SENTENCE: [&str; 7] = ["De", "buurman", "heeft", "twee", "fietsen", "gekocht", "."];

#[test]
fn a_plain_sentence_gets_its_tags_lemmas_and_both_heads_of_its_subject() {
    let network = Network::embedded(Size::Full).unwrap();
    let scores = network.scorer().score(&SENTENCE);
    assert_eq!(scores.lemmas, ["de", "buurman", "hebben", "twee", "fiets", "kopen", "."]);
    assert_eq!(network.tags()[usize::from(scores.tags[4][0].0)], "N(soort,mv,basis)");
    assert_eq!(network.frames()[usize::from(scores.frames[2][0].0)], "vc:perfect");
    let triples = scores.best_arcs().map(|arc| network.triple(arc));
    let mut found: Vec<_> = triples.map(|triple| (triple.dependent, triple.head, triple.rel)).collect();
    found.sort_unstable();
    let expected = [
        (0, Some(1), "det"),
        (1, Some(2), "su"),
        (1, Some(5), "su"),
        (2, None, "--"),
        (3, Some(4), "det"),
        (4, Some(5), "obj1"),
        (5, Some(2), "vc"),
        (6, None, "--"),
    ];
    assert_eq!(found, expected);
}

#[test]
fn scores_do_not_depend_on_earlier_sentences() {
    let network = Network::embedded(Size::Full).unwrap();
    let mut scorer = network.scorer();
    scorer.score(&["Ja"; 12]);
    assert_eq!(scorer.score_until(&["Nee"; 9], Some(Instant::now())), None);
    assert_eq!(scorer.score(&SENTENCE), network.scorer().score(&SENTENCE));
}

#[test]
fn every_token_of_any_sentence_gets_an_answer() {
    let (network, huge) = (Network::embedded(Size::Full).unwrap(), "İ".repeat(5000));
    let long: Vec<&str> = SENTENCE.into_iter().cycle().take(1000).collect();
    for forms in [&[][..], &["", "🙂", "\0", &huge, "中文"], &long] {
        let scores = network.scorer().score(forms);
        assert_eq!([scores.tags.len(), scores.frames.len(), scores.lemmas.len()], [forms.len(); 3]);
        assert!(scores.tags.iter().chain(&scores.frames).all(|classes| (1..=8).contains(&classes.len())));
        let dependents = scores.arcs.chunk_by(|a, b| a.dependent == b.dependent);
        assert!(dependents.map(|arcs| usize::from(arcs[0].dependent)).eq(0..forms.len()));
        assert!(scores.arcs.iter().all(|arc| arc.probability > 0.0 && arc.probability <= 1.0));
    }
}

#[test]
fn a_network_is_refused_with_other_vectors_or_impossible_sizes() {
    let refusal = |change: fn(&mut Stored)| {
        let (mut stored, grammar): (Stored, _) = FORMAT.decode("", EMBEDDED_NETWORK).unwrap();
        change(&mut stored);
        Network::load("n.bin", &FORMAT.encode(grammar, &stored)).err().unwrap().to_string()
    };
    assert!(refusal(|stored| stored.vectors += 1).starts_with("n.bin: trained with other word vectors"));
    assert!(refusal(|stored| stored.shape.state *= 2).contains("malformed"));
    assert!(refusal(|stored| stored.classes.labels.clear()).contains("malformed"));
    assert!(refusal(|stored| stored.layers.truncate(3)).contains("malformed"));
}

#[test]
fn sentences_get_the_same_scores_together_as_alone() {
    let network = Network::embedded(Size::Small).unwrap();
    let sentences =
        [3, 7, 0, 1, 150, 7].map(|length| SENTENCE.into_iter().cycle().take(length).collect::<Vec<_>>());
    let alone = sentences.each_ref().map(|forms| network.scorer().score(forms));
    assert_eq!(network.scorer().score_all(&sentences), alone);
}
