use super::*;
use crate::base::testing::fuzz;

const XML: &str = r#"<alpino_ds>
  <node id="0" cat="smain" rel="top" begin="8" end="12">
    <node id="1" cat="np" rel="su" index="1" begin="8" end="10">
      <node id="2" rel="det" word="Één" begin="8" end="9"/>
      <node id="3" rel='hd' word="A&amp;B" lemma="kat" begin="9" end="10"/>
    </node>
    <node id="4" rel="hd" word="wil" begin="10" end="11"/>
    <node id="5" cat="inf" rel="vc" begin="8" end="12">
      <node id="6" rel="su" index="1" begin="8" end="10"/><!-- leeg -->
      <node id="10" rel="hd" word="eten" begin="11" end="12"></node>
    </node>
  </node>
  <sentence>Één <![CDATA[A&B]]> wil&#32;eten</sentence>
</alpino_ds>"#;

/// The items with spaces between them; an element as its `id`.
fn value(xpath: &str) -> Result<String, String> {
    let (dom, compiled) = (Dom::read(XML).unwrap(), XPath::new(xpath).map_err(|fault| fault.reason)?);
    let items = compiled.evaluate(&dom)?;
    let shown = |item: &Item| match item.node().ok().and_then(|node| dom.attribute(node, "id")) {
        Some(id) => id.to_owned(),
        None => item.text(&dom).into_owned(),
    };
    Ok(items.iter().map(shown).collect::<Vec<_>>().join(" "))
}

#[track_caller]
fn check(cases: &[(&str, &str)]) {
    for &(xpath, expected) in cases {
        assert_eq!(value(xpath).as_deref(), Ok(expected), "{xpath}");
    }
}

#[test]
fn every_axis_gives_its_nodes_in_document_order() {
    check(&[
        ("//node[.//node]", "0 1 5"),
        ("//node[@id=5]/node", "6 10"),
        ("//node[@id=1]/descendant-or-self::node", "1 2 3"),
        ("//node[@word]/..", "0 1 5"),
        ("//node[@id=3]/ancestor::node", "0 1"),
        ("//node[@id=3]/@word/ancestor-or-self::*[@id]", "0 1 3"),
        ("//node[@id=3]/following::node", "4 5 6 10"),
        ("//node[@id=6]/preceding::node", "1 2 3 4"),
        ("//node[@id=1]/following-sibling::*", "4 5"),
        ("//node[@id=5]/preceding-sibling::node", "1 4"),
        ("//node[@id=4]/@*", "4 hd wil 10 11"),
        ("//node/self::node[@cat='np'] | //comment() | /*/sentence/text()", "1  leeg  Één A&B wil eten"),
        ("count(/), name(/*)", "1 alpino_ds"),
    ]);
}

#[test]
fn positions_count_along_the_axis() {
    check(&[
        ("//node[1]", "0 1 2 6"),
        ("(//node)[last()]", "10"),
        ("//node[@word][position() = 2]", "3"),
        ("//node[@id=10]/ancestor::node[1]", "5"),
        ("//node[@id=5]/preceding-sibling::node[1]", "4"),
        ("//node[count(../node)]", "0 3 5 10"),
    ]);
}

#[test]
fn positions_and_indices_compare_as_numbers() {
    check(&[
        ("//node[@begin > ../@begin]", "3 4 10"),
        ("//node[@end gt '9' and @word]", "3 4 10"),
        ("//node[@id < //node[@word='eten']/@id][@id > 4]", "5 6"),
        ("max(//@id), //node[@word < 'b']", "10 3"),
        ("//node[@cat > 1], number(//node/@begin)", "8"),
    ]);
}

#[test]
fn variables_quantifiers_and_sequences_work() {
    check(&[
        ("//node[@rel='su' and @index = //node[@cat='np']/@index]", "1 6"),
        ("//node[some $d in node, $e in $d/node satisfies $e/@rel = 'det']", "0"),
        ("//node[@cat][every $d in node satisfies $d/@word]", "1"),
        ("for $n in //node[@index] return count(//node[@index = $n/@index and @id <= $n/@id])", "1 2"),
        ("let $w := //@word return if (count($w) > 3) then $w[last()] else ()", "eten"),
        ("//node[@rel = ('det', 'vc')], (3 to 4) ! (. * -2)", "2 5 -6 -8"),
        ("(//node[@rel='hd'] except //node[@cat='np']/node) intersect //node[. >> //node[@id=5]]", "10"),
        ("//node[@cat]/(@cat || ':' || count(node)) (: a (: nested :) comment :)", "smain:3 np:2 inf:2"),
        ("1 + 2 * 3 - 7 idiv 2 + 7 mod 4 div 2", "5.5"),
    ]);
}

#[test]
fn the_usual_functions_work_on_dutch_letters() {
    check(&[
        ("//node[matches(@word, '^é\\w+$', 'i')], //node[ends-with(@word, 'en')]", "2 10"),
        ("lower-case(//@word), string-length(//@word), substring('ideeën', 4, 2)", "één 3 eë"),
        ("replace('op_bellen', '(.*)_(.*)', '$2 $1'), tokenize('a_b', '_')", "bellen op a b"),
        (
            "translate('één dag', 'é ', 'e'), normalize-space(' a  b '), concat('it''s', 1, true())",
            "eendag a b it's1true",
        ),
        ("substring-before('a_b', '_'), substring-after('a_b', 'x') = ''", "a true"),
        ("string-join(distinct-values(//@rel), '+'), index-of(//@rel, 'su')", "top+su+det+hd+vc 2 7"),
        ("sum(//@index), avg((1, 2)), round(-2.5), reverse(subsequence(1 to 9, 2, 2))", "2 1.5 -2 3 2"),
    ]);
}

#[test]
fn values_compare_however_they_are_spelled() {
    check(&[
        ("//node[@rel='hd' and @lemma=('hond', 'kat')], //node[@word='A&B']", "3 3"),
        ("//node[@id=3][not(@lemma='hond')][@lemma!='hond'][(@lemma='hond') = false()]", "3"),
        ("//node[@id='03'], count(//node[@lemma='hond'])", "3 0"),
    ]);
}

#[test]
fn faults_are_explained_and_depth_is_bounded() {
    let nested = |depth: usize| format!("{}1{}", "(".repeat(depth), ")".repeat(depth));
    check(&[(&nested(100), "1"), (&vec!["@a"; 5000].join(" or "), "false")]);
    for (xpath, reason) in [
        ("//node[", "a step or a value"),
        ("//node[$x]", "not bound"),
        ("contains(1)", "no function `contains` with 1"),
        ("1 to 1e15", "over 10000000 items"),
        ("matches('a', '(')", "regular expression"),
        ("1/node", "no node"),
    ] {
        assert!(value(xpath).is_err_and(|message| message.contains(reason)), "{xpath}");
    }
    for xpath in [nested(10_000), "/a".repeat(10_000), "1+".repeat(10_000)] {
        assert!(value(&xpath).is_err_and(|message| message.contains("nested")));
    }
}

#[test]
fn fuzz_expressions_and_documents() {
    let samples = [
        "//node[@rel='su' and (some $d in ../node satisfies $d/@begin > 2)]/@*",
        "substring(//@word, 1 div 0)",
    ];
    fuzz(&samples.map(str::as_bytes), &["[", "::", "(:", "//", " | ", "last()", "é"], |bytes| {
        _ = value(&String::from_utf8_lossy(bytes));
    });
    let everything =
        XPath::new("//@*/(following::node() | preceding::*)[1], string(/), //node()/preceding-sibling::*")
            .unwrap();
    fuzz(&[XML.as_bytes()], &["<", "</node>", "<!--", "'", "&", "é"], |bytes| {
        if let Some(dom) = Dom::read(&String::from_utf8_lossy(bytes)) {
            everything.evaluate(&dom).unwrap();
        }
    });
}
