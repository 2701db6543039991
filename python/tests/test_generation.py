import pytest

import ontleed


@pytest.fixture(scope="module")
def parser() -> ontleed.Parser:
    return ontleed.Parser()


def test_a_paraphrase_corrects_agreement(parser: ontleed.Parser) -> None:
    (tree,) = parser.parse("De kinderen slaapt.")
    generation = parser.paraphrase(tree)
    assert (generation.texts, generation.status) == (["De kinderen slapen."], "full")
    assert generation.tokens == [["De", "kinderen", "slapen", "."]]


def test_other_words_follow_an_edit(parser: ontleed.Parser) -> None:
    (tree,) = parser.parse("Het kleine kind slaapt.")
    outline = ontleed.Outline(tree)
    (noun,) = tree.query('//node[@lemma="kind"]')
    outline.set_feature(noun, "mv")
    assert parser.generate(outline).texts == ["De kleine kinderen slapen."]
    with pytest.raises(ValueError, match="not a word"):
        outline.set_lemma(tree.top.id, "kat")


def test_the_compressor_of_the_manual(parser: ontleed.Parser) -> None:
    (tree,) = parser.parse("Gisteren heeft de oude buurman in de stad een rode fiets gekocht.")
    outline = ontleed.Outline(tree, faithful=True)
    for modifier in tree.query('//node[@rel="mod" and not(@lemma="niet" or @lemma="nooit")]'):
        outline.remove(modifier)
    assert parser.generate(outline).texts == ["De buurman heeft een fiets gekocht."]
