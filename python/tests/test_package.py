from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from xml.etree import ElementTree

import pytest

import ontleed


@pytest.fixture(scope="module")
def parser() -> ontleed.Parser:
    return ontleed.Parser()


def test_a_sentence_has_words_phrases_and_dependencies(parser: ontleed.Parser) -> None:
    (tree,) = parser.parse("De kat slaapt.")
    assert tree.status == "full"
    assert [word.lemma for word in tree.words] == ["de", "kat", "slapen", "."]
    assert [daughter.category for daughter in tree.top.daughters] == ["smain", None]
    (subject,) = (dependency for dependency in tree.dependencies if dependency.relation == "su")
    assert (subject.head, subject.dependent) == (tree.words[2], tree.words[1])


def test_offsets_slice_the_text(parser: ontleed.Parser) -> None:
    text = "Één café 😀 sloot.  Zo'n pech!"
    words = [word for tree in parser.parse(text) for word in tree.words]
    assert [text[slice(*word.offsets)] for word in words if word.offsets] == [word.form for word in words]


def test_a_tree_is_written_and_drawn(parser: ontleed.Parser) -> None:
    tree = parser.parse_sentence(ontleed.Sentence(["Het", "regent"], key="weer"))
    assert ElementTree.fromstring(tree.to_xml()).findtext("sentence[@sentid='weer']") == "Het regent"
    assert tree.to_conllu().startswith("# sent_id = weer\n")
    assert ElementTree.fromstring(tree._repr_svg_()).tag.endswith("svg")
    assert "regent" in str(tree)


def test_threads_share_a_parser(parser: ontleed.Parser) -> None:
    sentences = ontleed.tokenize("Wij lezen een boek. Wie komt er morgen? " * 20)
    with ThreadPoolExecutor(4) as threads:
        together = [tree.to_xml() for tree in threads.map(parser.parse_sentence, sentences)]
    assert together == [parser.parse_sentence(sentence).to_xml() for sentence in sentences]


def test_faults_raise_the_usual_exceptions(tmp_path: Path) -> None:
    with pytest.raises(FileNotFoundError, match="absent"):
        ontleed.Parser(lexicons=[tmp_path / "absent"])
    with pytest.raises(ValueError, match="timeout"):
        ontleed.Parser(timeout=-1)
    with pytest.raises(TypeError):
        ontleed.Sentence("Het regent")
    with pytest.raises(ValueError):
        ontleed.FilterCounts.from_bytes(b"not counts")


def test_entities_have_a_span_and_a_label(parser: ontleed.Parser) -> None:
    (tree,) = parser.parse("Eva Bakker werkt bij Apple.")
    assert [(it.begin, it.end, it.label) for it in tree.entities] == [(0, 2, "PER"), (4, 5, "ORG")]
    assert [word.form for word in tree.entities[0].words] == ["Eva", "Bakker"]


def test_plain_lemmas_are_dictionary_forms() -> None:
    (tree,) = ontleed.Parser(lemmas="plain").parse("Zij belt de raadsleden op.")
    assert [word.lemma for word in tree.words] == ["zij", "opbellen", "de", "raadslid", "op", "."]
    with pytest.raises(ValueError, match="lassy or plain"):
        ontleed.Parser(lemmas="short")  # type: ignore[arg-type]
