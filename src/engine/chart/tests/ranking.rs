//! The guide and the beam, against listing and scoring every derivation.

use proptest::prelude::*;
use xxhash_rust::xxh3::xxh3_64_with_seed;

use super::*;
use crate::engine::recovery::{Application, Judge, Recovery, Structure};

/// Ambiguous in the attachment of prepositional phrases, the scope of a conjunction, and the class of "fish".
const GRAMMAR: &str = r#"
    grammar attachment start s via dt
    type sign > s, np, vp, v, p, pp, and
    feature dt: node for sign
    lexical noun: W:np words "cats fish" { phrase W.dt = np(hd: Word) }
    lexical verb: W:v words "eat fish" { phrase W.dt = clause(hd: Word) }
    lexical preposition: W:p words "with" { phrase W.dt = pp(hd: Word) }
    lexical conjunction: W:and words "and" { phrase W.dt = conj(crd: Word) }
    rule subject: M:s -> N:np, V:vp { M.dt = V.dt; M.dt += su: N.dt }
    rule object: M:vp -> V:v, N:np { M.dt = V.dt; M.dt += obj: N.dt }
    rule intransitive: M:vp -> V:v { M.dt = V.dt }
    rule prepositional: M:pp -> P:p, N:np { M.dt = P.dt; M.dt += obj: N.dt }
    rule modified(T in np, vp): M:T -> H:T, P:pp { M.dt = H.dt; M.dt += mod: P.dt }
    rule coordination: M:np -> A:np, C:and, B:np { M.dt = C.dt; M.dt += cnj: A.dt; M.dt += cnj: B.dt }
"#;
const LABELS: [&str; 6] = ["--/--", "hd/su", "hd/obj", "hd/mod", "crd/cnj", "crd/mod"];

/// Room for every set of head words in these sentences.
const WIDE: Limits = Limits { regret: 1000.0, per_item: 32, ..Limits::NONE };

fn sentences() -> impl Strategy<Value = String> {
    let links =
        prop::collection::vec(prop::sample::select(&["with cats", "with fish", "and fish"][..]), 0..4);
    let start = prop::sample::select(&["cats eat fish", "fish fish fish", "cats and fish fish cats"][..]);
    (start, links).prop_map(|(start, links)| [&[start], &links[..]].concat().join(" "))
}

/// A number between 0 and 1 that depends only on its arguments.
fn random(seed: u64, value: u64) -> f32 {
    (xxh3_64_with_seed(&value.to_le_bytes(), seed) % 999 + 1) as f32 / 1001.0
}

/// Lists every possible dependency, each with a random probability.
fn random_guide(grammar: &Grammar, length: u16, seed: u64) -> Guide {
    let mut arcs = Vec::new();
    for (dependent, head) in (0..length).flat_map(|word| (0..length).map(move |head| (word, head))) {
        let head = Some(head).filter(|&head| head != dependent);
        for label in if head.is_some() { 1..LABELS.len() as u16 } else { 0..1 } {
            arcs.push(Arc { head, dependent, label, probability: random(seed, arcs.len() as u64) });
        }
    }
    Guide::from_arcs(&arcs, &Labels::new(grammar, &LABELS.map(String::from)), &vec![false; length.into()])
}

fn guided<'a>(grammar: &'a Grammar, sentence: &'a str, guide: &Guide, limits: Limits) -> Parsed<'a> {
    let mut parse = parsed(grammar, sentence, None);
    let search =
        Search { lattice: &parse.lattice, guide: Some((guide, limits)), filter: None, bottom_up: false };
    parse.chart.parse(&search, &mut Budget::default());
    parse
}

struct RandomJudge(u64);

impl Judge for RandomJudge {
    fn word(&mut self, entry: usize, lexical_type: usize) -> f32 {
        random(self.0, (entry * 100 + lexical_type) as u64)
    }

    fn dependency(&mut self, dependency: Dependency) -> f32 {
        random(self.0 ^ 1, dependency.bits())
    }

    fn rule(&mut self, application: &Application) -> f32 {
        random(self.0 ^ 2, (application.seam * 100 + application.rule.index()) as u64)
    }
}

struct GainJudge<'a>(&'a Guide);

impl Judge for GainJudge<'_> {
    fn word(&mut self, _: usize, _: usize) -> f32 {
        0.0
    }

    fn dependency(&mut self, dependency: Dependency) -> f32 {
        self.0.gain(dependency)
    }

    fn rule(&mut self, _: &Application) -> f32 {
        0.0
    }
}

/// The score of every derivation, best first.
fn all_scores(parse: &Parsed, judge: impl Judge) -> Vec<f32> {
    let mut recovery = Recovery::new(parse.grammar, &parse.chart, judge);
    let mut scores: Vec<f32> =
        parse.derivations().iter().map(|derivation| recovery.score(derivation)).collect();
    scores.sort_by(|a, b| b.total_cmp(a));
    scores
}

fn is_close(a: f32, b: f32) -> bool {
    (a - b).abs() < 1e-3
}

proptest! {
    #![proptest_config(crate::base::testing::seeded(60))]

    #[test]
    fn the_beam_finds_the_best_of_all_derivations(sentence in sentences(), seed: u64, beam in 1..6usize) {
        let grammar = compiled(GRAMMAR);
        let parse = guided(&grammar, &sentence, &Guide::neutral(sentence.split(' ').count()), WIDE);
        let expected = all_scores(&parse, RandomJudge(seed));
        let mut recovery = Recovery::new(&grammar, &parse.chart, RandomJudge(seed));
        let found = recovery.best(beam, &mut Budget::default()).unwrap();
        prop_assert!(!found.is_empty() && found.len() == beam.min(expected.len()));
        for ((derivation, score), expected) in found.iter().zip(expected) {
            prop_assert!(is_close(*score, expected) && is_close(recovery.score(derivation), expected));
        }
    }

    #[test]
    fn a_guide_with_wide_limits_loses_no_derivation(sentence in sentences(), seed: u64, goes_by_links: bool) {
        let grammar = compiled(GRAMMAR);
        let unguided = parsed(&grammar, &sentence, None);
        let guide = random_guide(&grammar, unguided.lattice.len() as u16, seed);
        let limits = Limits { link_cost: goes_by_links.then_some(WIDE.regret), ..WIDE };
        let parse = guided(&grammar, &sentence, &guide, limits);
        prop_assert_eq!(parse.readings(), unguided.readings());
        let (_, best) = Derivation::best_by_guide(&parse.chart, &guide).unwrap();
        prop_assert!(is_close(best, all_scores(&unguided, GainJudge(&guide))[0]));
    }

    #[test]
    fn the_expected_tree_survives_the_tightest_limits(sentence in sentences(), choice: prop::sample::Index) {
        let grammar = compiled(GRAMMAR);
        let all = parsed(&grammar, &sentence, None);
        let tree_of = |parse: &Parsed, derivation: &Derivation| {
            Structure::new(&grammar, &parse.chart, &parse.lattice, std::slice::from_ref(derivation)).tree()
        };
        let expected = tree_of(&all, choice.get(&all.derivations()));
        let guide = Guide::from_tree(&expected, &grammar, &all.lattice.optional);
        let parse = guided(&grammar, &sentence, &guide, Limits { regret: 0.01, link_cost: Some(0.01), ..WIDE });
        let (best, _) = Derivation::best_by_guide(&parse.chart, &guide).unwrap();
        prop_assert_eq!(tree_of(&parse, &best), expected);
        prop_assert!(all.derivations().len() < 5 || parse.derivations().len() < all.derivations().len());
    }
}
