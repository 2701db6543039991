import ontleed

CLASH = "De kinderen slaapt."


def test_a_relaxed_parse_says_where() -> None:
    (tree,) = ontleed.Parser().parse(CLASH)
    assert tree.status == "full"
    assert [(relaxed.name, relaxed.begin, relaxed.end) for relaxed in tree.relaxed] == [("agreement", 0, 3)]


def test_a_strict_parser_relaxes_nothing() -> None:
    good, bad = ontleed.Parser(strict=True).parse(f"De kinderen slapen. {CLASH}")
    assert (good.status, good.relaxed, bad.status) == ("full", [], "fragments")


def test_a_parser_without_the_guide_relaxes_only_when_it_must() -> None:
    good, bad = ontleed.Parser(guide="none").parse(f"De kinderen slapen. {CLASH}")
    assert (good.status, good.relaxed, good.confidence) == ("full", [], None)
    assert bad.relaxed
