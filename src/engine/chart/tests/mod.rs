mod ranking;
mod reference;

use proptest::prelude::*;

use super::*;
use crate::dutch::proposals::Proposals;
use crate::engine::filter::{Counts, Filter, Kind, Spline};
use crate::engine::grammar::Grammar;
use crate::engine::lattice::Lattice;
use crate::engine::recovery::Derivation;

const ENGLISH: &str = include_str!("../../../../tests/grammars/english/english.gram");
const ELVIS: &str = include_str!("../../../../tests/grammars/elvis/elvis.gram");

fn compiled(text: &str) -> Grammar {
    Grammar::compile(&[("test.gram", text)]).unwrap()
}

struct Parsed<'a> {
    grammar: &'a Grammar,
    chart: Chart<'a>,
    lattice: Lattice<'a>,
    budget: Budget,
}

fn parsed<'a>(grammar: &'a Grammar, sentence: &'a str, filter: Option<&Filter>) -> Parsed<'a> {
    let lattice = Proposals::from_grammar(grammar, &sentence.split(' ').collect::<Vec<_>>()).lattice(0.0);
    let (mut chart, mut budget) = (Chart::new(grammar), Budget::default());
    chart.parse(&Search { lattice: &lattice, guide: None, filter, bottom_up: false }, &mut budget);
    Parsed { grammar, chart, lattice, budget }
}

impl Parsed<'_> {
    fn unpack(&self, item: ItemId) -> Vec<Derivation> {
        let mut all = Vec::new();
        for edge in self.chart.forest.edges(item) {
            let extend = |rows: Vec<Vec<Derivation>>, daughter: ItemId| {
                let choices = self.unpack(daughter);
                rows.iter()
                    .flat_map(|row| {
                        choices.iter().map(move |choice| [row, std::slice::from_ref(choice)].concat())
                    })
                    .collect()
            };
            all.extend(
                edge.daughters().fold(vec![Vec::new()], extend).into_iter().map(|daughters| Derivation {
                    item,
                    edge,
                    daughters,
                }),
            );
        }
        all
    }

    fn derivations(&self) -> Vec<Derivation> {
        self.chart.forest.roots.iter().flat_map(|&root| self.unpack(root)).collect()
    }

    fn bracketed(&self, derivation: &Derivation) -> String {
        let daughters = derivation
            .daughters
            .iter()
            .map(|daughter| self.bracketed(daughter))
            .collect::<Vec<_>>()
            .join(" ");
        match derivation.edge.source {
            Source::Word { lexical_type, .. } => {
                self.grammar.lexical_types[usize::from(lexical_type)].name.clone()
            }
            _ if self.chart.forest.item(derivation.item).unfinished.is_some() => daughters,
            Source::Rule { rule, .. } => {
                format!("({} {daughters})", self.grammar.rules[usize::from(rule)].name)
            }
        }
    }

    fn readings(&self) -> Vec<String> {
        let mut readings: Vec<String> =
            self.derivations().iter().map(|derivation| self.bracketed(derivation)).collect();
        readings.sort();
        readings
    }

    fn splines(&self, derivation: &Derivation) -> Vec<Spline> {
        derivation.splines(self.grammar, &self.chart, &self.lattice)
    }

    /// A filter, for `grammar`, that has seen one derivation.
    fn filter(&self, derivation: &Derivation, kind: Kind, grammar: &Grammar) -> Filter {
        let mut counts = Counts::new(self.grammar);
        counts.add(self.grammar, &self.splines(derivation), self.lattice.len());
        Filter::new("test", counts.table(kind, 0), grammar).unwrap()
    }
}

#[test]
fn the_sample_sentence_has_its_two_readings() {
    let expected = [
        "(r1 (r3 l1) (r2 (r7 l2 (r4 l3 l4)) (r6 l5 (r3 l6))))",
        "(r1 (r3 l1) (r7 l2 (r5 (r4 l3 l4) (r6 l5 (r3 l6)))))",
    ];
    assert_eq!(parsed(&compiled(ENGLISH), "I see a man at home", None).readings(), expected);
}

#[test]
fn a_chain_of_prepositional_phrases_has_a_catalan_number_of_readings() {
    let grammar = compiled(ENGLISH);
    let mut catalan: u128 = 1;
    for n in 1..=40 {
        let sentence = format!("a man{}", " at home".repeat(n));
        // The verb is one more place to attach to.
        catalan = catalan * (4 * n as u128 + 2) / (n as u128 + 2);
        assert_eq!(
            parsed(&grammar, &format!("I see {sentence}"), None).chart.forest.count_derivations(),
            catalan
        );
    }
}

#[test]
fn the_wine_that_elvis_drank_has_five_splines() {
    let grammar = compiled(ELVIS);
    let parse = parsed(&grammar, "De wijn die Elvis dronk", None);
    let [derivation] = &parse.derivations()[..] else { panic!("one reading is expected") };
    let splines: Vec<String> =
        parse.splines(derivation).iter().map(|spline| spline.display(&grammar)).collect();
    let expected = [
        "(top,[finish,top_cat,max_xp(np),np_det_n,det])",
        "(n,[finish,n_n_rel,noun])",
        "(rel,[finish,rel_arg(np),rel_pron])",
        "(vp,[finish,vp_vpx,vpx_vproj,vp_arg_v(np),np_pn,pn])",
        "(vproj,[finish,vproj_vc,vc_v,verb])",
    ];
    assert_eq!(splines, expected);
}

#[test]
fn a_filter_refuses_the_steps_that_it_has_not_seen() {
    let (grammar, sentence) = (compiled(ENGLISH), "I see a man at home");
    let all = parsed(&grammar, sentence, None);
    for derivation in all.derivations() {
        let filtered = parsed(&grammar, sentence, Some(&all.filter(&derivation, Kind::Prefix, &grammar)));
        assert_eq!(filtered.readings(), [all.bracketed(&derivation)]);
        assert!(filtered.budget.filtered > 0 && filtered.budget.steps < all.budget.steps);
    }
}

#[test]
fn a_rule_that_is_newer_than_the_filter_is_not_blocked() {
    let old = compiled(ENGLISH);
    let parse = parsed(&old, "I see a man", None);
    let new = compiled(&format!("{ENGLISH} rule r8: M:vp -> V:v {{}}"));
    let filter = parse.filter(&parse.derivations()[0], Kind::Prefix, &new);
    assert_eq!(parsed(&new, "I see", Some(&filter)).readings(), ["(r1 (r3 l1) (r8 l2))"]);
    assert!(parsed(&new, "I see a man at home", Some(&filter)).readings().is_empty());
}

#[test]
fn counts_of_two_versions_of_a_grammar_merge_into_a_filter_for_both() {
    // The new rule comes first, so that the goals get other numbers.
    let new = compiled(&ENGLISH.replace("rule r1:", "rule r0: M:n -> A:n, B:v {} rule r1:"));
    let old = compiled(ENGLISH);
    let counts_of = |grammar: &Grammar, sentence: &str| {
        let (parse, mut counts) = (parsed(grammar, sentence, None), Counts::new(grammar));
        counts.add(grammar, &parse.splines(&parse.derivations()[0]), parse.lattice.len());
        counts
    };
    let mut counts = counts_of(&old, "I see a man");
    counts.merge("new", &counts_of(&new, "a man see I")).unwrap();
    let filter = Filter::new("both", counts.table(Kind::Prefix, 0), &old).unwrap();
    for (sentence, readings) in [("I see a man", 1), ("a man see I", 1), ("I see a man at home", 0)] {
        assert_eq!(parsed(&old, sentence, Some(&filter)).readings().len(), readings, "{sentence}");
    }
    assert!(counts.merge("other", &Counts::new(&compiled(ELVIS))).is_err());
}

#[test]
fn a_filter_for_another_grammar_is_refused_with_the_remedy() {
    let table = Counts::new(&compiled(ELVIS)).table(Kind::Bigram, 0);
    let message = Filter::new("f.bin", table, &compiled(ENGLISH)).err().unwrap().to_string();
    assert!(message.starts_with("f.bin: ") && message.contains("ontleed filter train"), "{message}");
}

/// Small grammars with agreement, disjunction, and rules of one to three daughters.
fn grammars() -> impl Strategy<Value = Grammar> {
    let kind = || prop::sample::select(&["a", "b", "c", "a | b"][..]);
    let bodies = [
        "",
        "M.f = D0.f",
        "D0.f = x",
        "M.f = y",
        "D0.f = Last.f; M.f = x",
        "either { M.f = x } or { M.f = y; D0.f = y }",
    ];
    let rules = prop::collection::vec(
        (kind(), prop::collection::vec(kind(), 1..=3), prop::sample::select(bodies.to_vec())),
        2..7,
    );
    rules.prop_filter_map("unary rules form a cycle", |rules| {
        let mut text = String::from(
            "grammar random start a  type sign > a, b, c  type value > x, y  feature f: value for sign
             lexical p: W:a words \"p q\" { W.f = x }  lexical q: W:b words \"q\" {}  lexical r: W:c words \"r p\" { W.f = y }",
        );
        for (number, (mother, daughters, body)) in rules.into_iter().enumerate() {
            let body = body.replace("Last", &format!("D{}", daughters.len() - 1));
            let daughters: Vec<String> = daughters.iter().enumerate().map(|(index, kind)| format!("D{index}:{kind}")).collect();
            text += &format!("\nrule r{number}: M:{mother} -> {} {{ {body} }}", daughters.join(", "));
        }
        Grammar::compile(&[("random.gram", text)]).ok()
    })
}

fn sentences() -> impl Strategy<Value = String> {
    prop::collection::vec(prop::sample::select(&["p", "q", "r"][..]), 1..=4).prop_map(|words| words.join(" "))
}

proptest! {
    #![proptest_config(crate::base::testing::seeded(300))]

    #[test]
    fn the_forest_holds_exactly_the_reference_derivations(grammar in grammars(), sentence in sentences()) {
        let parse = parsed(&grammar, &sentence, None);
        let mut expected = reference::derivations(&grammar, &parse.lattice);
        expected.sort();
        prop_assert_eq!(parse.chart.forest.count_derivations(), expected.len() as u128);
        prop_assert_eq!(parse.readings(), expected);
    }

    #[test]
    fn a_filter_keeps_the_derivation_that_it_was_trained_on(grammar in grammars(), sentence in sentences(), choice: prop::sample::Index) {
        let parse = parsed(&grammar, &sentence, None);
        let derivations = parse.derivations();
        for kind in Kind::ALL.into_iter().filter(|_| !derivations.is_empty()) {
            let best = choice.get(&derivations);
            let filtered = parsed(&grammar, &sentence, Some(&parse.filter(best, kind, &grammar)));
            prop_assert!(filtered.readings().contains(&parse.bracketed(best)));
        }
    }
}
