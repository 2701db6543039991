use proptest::prelude::*;

use super::category::Extractor;
use super::heap::{ANY, Cell, Heap, STRUCTURED};
use super::*;

/// The types of a sort with three leaves, all of which have two features of the same sort.
const TYPES: [Types; 7] = [1, 2, 4, 3, 5, 6, ANY];

#[derive(Clone, Debug)]
enum Constraint {
    Has(Vec<usize>, Types),
    Shares(Vec<usize>, Vec<usize>),
}

fn extract(heap: &Heap, root: usize) -> Category {
    let mut extractor = Extractor::default();
    assert!(extractor.extract(heap, root, &mut Vec::new()));
    extractor.category
}

/// The structure with those of the constraints that do not clash with earlier ones.
fn structure(constraints: Vec<Constraint>) -> Category {
    let mut heap = Heap::default();
    heap.push(Cell::FREE);
    let follow = |heap: &mut Heap, path: &[usize]| {
        path.iter().fold(0, |at, slot| heap.features(at, ANY, 2).unwrap() + slot)
    };
    for constraint in constraints {
        let before = heap.checkpoint();
        let holds = match constraint {
            Constraint::Has(path, types) => {
                let at = follow(&mut heap, &path);
                heap.restrict(at, types | STRUCTURED)
            }
            Constraint::Shares(left, right) => {
                let (left, right) = (follow(&mut heap, &left), follow(&mut heap, &right));
                heap.unify(left, right)
            }
        };
        if !holds {
            heap.undo(before);
        }
    }
    extract(&heap, 0)
}

fn structures() -> impl Strategy<Value = Category> {
    let path = || prop::collection::vec(0..2usize, 0..4);
    let has =
        (path(), prop::sample::select(&TYPES[..])).prop_map(|(path, types)| Constraint::Has(path, types));
    let shares = (path(), path()).prop_map(|(left, right)| Constraint::Shares(left, right));
    prop::collection::vec(prop_oneof![3 => has, 1 => shares], 0..6).prop_map(structure)
}

fn unified(left: &Category, right: &Category) -> Option<Category> {
    let mut heap = Heap::default();
    let (left, right) = (heap.load(&left.cells), heap.load(&right.cells));
    heap.unify(left, right).then(|| extract(&heap, left))
}

proptest! {
    #![proptest_config(crate::base::testing::seeded(2000))]

    #[test]
    fn unification_is_commutative(a in structures(), b in structures()) {
        prop_assert_eq!(unified(&a, &b), unified(&b, &a));
    }

    #[test]
    fn unification_is_associative(a in structures(), b in structures(), c in structures()) {
        let left_first = unified(&a, &b).and_then(|ab| unified(&ab, &c));
        prop_assert_eq!(left_first, unified(&b, &c).and_then(|bc| unified(&a, &bc)));
    }

    #[test]
    fn unification_is_idempotent(a in structures()) {
        prop_assert_eq!(unified(&a, &a), Some(a));
    }

    #[test]
    fn an_undone_unification_leaves_no_trace(a in structures(), b in structures()) {
        let mut heap = Heap::default();
        let (left, right) = (heap.load(&a.cells), heap.load(&b.cells));
        let (cells, checkpoint) = (heap.cells.clone(), heap.checkpoint());
        heap.unify(left, right);
        heap.undo(checkpoint);
        prop_assert_eq!(heap.cells, cells);
    }

    #[test]
    fn the_quick_check_refuses_nothing_that_unifies(a in structures(), b in structures()) {
        prop_assert!(unified(&a, &b).is_none() || a.quick_check().admits(&b.quick_check()));
    }
}

const TYPE_LINES: &str = "grammar test start s
type sign > s, nominal, verbal
type nominal > np, gerund
type verbal > vp, gerund
type number > sg, pl
type agreement > agreeing
list signs of sign
feature num: number for agreeing
feature agr: agreement for nominal, verbal
feature args: signs for verbal
";

fn compiled(text: &str) -> Result<Grammar> {
    Grammar::compile(&[("types.gram", TYPE_LINES), ("rules.gram", text)])
}

fn message(text: &str) -> String {
    compiled(text).err().map(|error| error.to_string()).unwrap_or_default()
}

/// The categories of a word, described.
fn categories(text: &str) -> Vec<String> {
    let grammar = compiled(text).unwrap();
    let mut found = Vec::new();
    for (_, programs) in grammar.lexical_programs("", "", 0) {
        Machine::default().apply(&programs, [(&Category::word(), 0)], |outcome| {
            found.push(grammar.describe(outcome.category))
        });
    }
    found
}

#[test]
fn two_types_meet_in_their_common_subtype() {
    assert_eq!(categories("lexical word: W:nominal { W = verbal }"), ["gerund"]);
}

#[test]
fn each_alternative_gives_a_category() {
    let text = "principle takes(W, List) { W.args = List }
        lexical word: W:vp { either { takes(W, []) } or { W = np } or { takes(W, [np | _]) } }";
    assert_eq!(categories(text), ["vp{args: []}", "vp{args: [_ | _]}"]);
}

#[test]
fn a_clash_is_reported_with_its_line_and_path() {
    let text = "rule r: M:s -> N:np, V:vp {\n N.agr.num = sg\n V.agr.num = pl\n N.agr = V.agr\n}";
    assert_eq!(message(text), "rules.gram:4: `r` can never apply: N.agr.num cannot be both sg and pl");
}

#[test]
fn faults_name_their_place() {
    let faults = [
        ("\nrule r: M:s -> N:noun {}", "rules.gram:2: `noun` is not a type of `sign`"),
        ("rule r: M:s -> N:np {\n N.case = sg }", "rules.gram:2: there is no feature `case`"),
        (
            "rule r: M:s -> N:np {\n N.args = [] }",
            "rules.gram:2: `r` can never apply: N cannot be both np and verbal",
        ),
        ("rule r: M:s -> N:np { agree(N) }", "rules.gram:1: there is no principle `agree`"),
        ("rule r: M:s -> N:np { N.agr = N }", "rules.gram:1: N is a `sign`, but is used as a `agreement`"),
        (
            "rule r: M:s -> N:np {\n\n N = }",
            "rules.gram:3: expected a type, a variable, a list or `{`, found `}`",
        ),
        ("rule r: M:s -> N:np { example \"open }", "rules.gram:1: this quotation never ends"),
        ("principle p { p } rule r: M:s -> N:np { p }", "rules.gram:1: `p` expands without end"),
        ("rule r: M:s -> N:np {}\nrule q: M:np -> S:s {}", "can apply to its own result"),
        ("type a > b\ntype b > a", "rules.gram:1: type `a` inherits from itself"),
        ("rule r: M:s -> N:np {} rule r: M:s -> N:vp {}", "rules.gram:1: `r` is declared twice"),
    ];
    for (text, expected) in faults {
        assert!(message(text).contains(expected), "{text}: {}", message(text));
    }
}

#[test]
fn deep_nesting_is_refused_without_overflowing_the_stack() {
    assert!(message(&format!("template t = {}", "[".repeat(100_000))).contains("nested deeper than"));
}

#[test]
fn comments_and_examples_do_not_change_the_fingerprint() {
    let fingerprint = |text: &str| compiled(text).unwrap().fingerprint;
    let plain = fingerprint("rule r: M:s -> N:np {}");
    assert_eq!(plain, fingerprint("# A comment\n\nrule r: M:s -> N:np { example \"a\" }"));
    assert_ne!(plain, fingerprint("rule r: M:s -> N:vp {}"));
}

#[test]
fn the_precompiled_grammar_is_in_step_with_its_files() {
    let (precompiled, sources) = (Grammar::embedded().unwrap(), Grammar::from_embedded_sources().unwrap());
    assert_eq!(precompiled.fingerprint, sources.fingerprint, "run `ontleed train all --only grammar`");
}

#[test]
fn fuzz_grammar_reader() {
    let samples = [
        include_str!("../../../tests/grammars/english/english.gram").to_owned(),
        format!("{TYPE_LINES} template one(X) = [X]  principle p(A, B) {{ either {{ A.args = one(np) }} or {{ share vp A B except agr }} }}
            rule r(T in np, vp): M:vp -> D:T, H:vp {{ p(M, H); D = ~s & {{agr.num: sg}}; note n }}
            lexical w: W:vp for WW(pv) words \"a* b\" framed {{ W.args = [] }}  inflection W:vp for WW {{ W.agr.num = pl }}"),
    ];
    let words = [
        "{",
        "}",
        " either { ",
        " or ",
        "[",
        " | ",
        " & ",
        ".agr",
        ".dt",
        " += a: ",
        "phrase ",
        " node ",
        "type ",
        "list ",
        "_",
        "Word",
    ];
    crate::base::testing::fuzz(&samples.each_ref().map(|sample| sample.as_bytes()), &words, |bytes| {
        if let Err(error) = Grammar::compile(&[("fuzz.gram", String::from_utf8_lossy(bytes))]) {
            assert!(error.to_string().starts_with("fuzz.gram:"));
        }
    });
}

#[test]
fn otherwise_is_tried_only_if_no_alternative_holds() {
    let word = |alternatives: &str| {
        categories(&format!("lexical word: W:vp {{ either {alternatives} otherwise {{ W.args = [_] }} }}"))
    };
    assert_eq!(word("{ W = np } or { W.args = [] }"), ["vp{args: []}"]);
    assert_eq!(word("{ W = np } or { W = s }"), ["vp{args: [_ | _]}"]);
}

#[test]
fn a_rule_admits_the_daughters_that_only_its_otherwise_takes() {
    let text =
        "relaxation odd cost 1.5  rule r: M:s -> D:np | vp { either { D = np } otherwise { relax odd } }";
    let grammar = compiled(text).unwrap();
    assert_eq!(grammar.relaxations, [Relaxation { name: "odd".into(), cost: 1.5 }]);
    assert_ne!(grammar.rules[0].daughters[0].check.types & grammar.sign_type("vp").unwrap(), 0);
}

#[test]
fn a_relaxation_is_declared_once_and_with_a_cost() {
    assert_eq!(
        message("rule r: M:s -> N:np { relax odd }"),
        "rules.gram:1: no file says `relaxation odd cost N`"
    );
    assert!(message("relaxation odd cost 1 relaxation odd cost 2").contains("`odd` is declared twice"));
    for cost in ["inf", "nan", "1e9", "101", "1.2.3", ""] {
        assert!(message(&format!("relaxation odd cost {cost}")).contains("expected a cost"), "{cost}");
    }
}

#[test]
fn principles_may_have_the_names_of_the_newer_keywords() {
    let text =
        "principle relax {} principle otherwise {} principle tree(W) { W.args = [] } principle relaxing {}
        lexical word: W:vp { relax otherwise either { W = vp } otherwise example \"a\" relaxing tree(W) }";
    assert_eq!(categories(text), ["vp{args: []}"]);
}

#[test]
fn lemmas_and_properties_select_words() {
    let text = "lexical one: W:vp lemmas \"be have\" except lemmas \"have\" {}  lexical two: W:vp lacking \"passive\" {}";
    let grammar = compiled(text).unwrap();
    let types =
        |lists| Vec::from_iter(grammar.lexical_programs("", "", lists).into_iter().map(|(index, _)| index));
    let lists = &grammar.word_lists;
    assert_eq!(["be", "have", "go"].map(|lemma| types(lists.with_lemma(lemma))), [vec![0], vec![], vec![]]);
    let (condition, bit) = &lists.conditions()[0];
    assert_eq!((condition.property.as_str(), condition.holds, types(*bit)), ("passive", false, vec![1]));
}
