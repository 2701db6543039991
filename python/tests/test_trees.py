"""Storing, reading and searching trees, parsing many texts, and the spaCy component."""

import itertools
import pickle

import pytest
import spacy

import ontleed

TEXT = "De Vlaamse minister belde Jan Peeters in Gent. Zij wil hem morgen spreken."


@pytest.fixture(scope="module")
def parser():
    return ontleed.Parser()


def test_a_pickled_tree_is_the_same_in_every_view(parser):
    def views(tree):
        entities = [(entity.begin, entity.end, entity.label) for entity in tree.entities]
        confidences = [tree.confidence] + [dependency.confidence for dependency in tree.dependencies]
        return tree.key, tree.status, confidences, tree.words, entities, tree.to_xml(), tree.to_conllu()

    trees = parser.parse(TEXT)
    assert list(map(views, pickle.loads(pickle.dumps(trees)))) == list(map(views, trees))
    assert 0.5 < trees[0].confidence <= 1 and trees[0].entities
    assert all(0 < dependency.confidence <= 1 for dependency in trees[0].dependencies)


def test_trees_are_read_from_xml_and_from_files(parser, tmp_path):
    trees = parser.parse(TEXT)
    read = ontleed.Tree.from_xml(trees[1].to_xml())
    assert (str(read), read.status, read.confidence) == (str(trees[1]), None, trees[1].confidence)
    (tmp_path / "trees.xml").write_text("".join(tree.to_xml() for tree in trees))
    assert [tree.key for tree in ontleed.Treebank(tmp_path)] == ["1", "2"]
    found = ontleed.query('//node[@rel="su" and ../node[@lemma="spreken"]]', tmp_path / "trees.xml")
    assert [(tree.key, node.word.form) for tree, node in found] == [("2", "Zij")]
    with pytest.raises(ValueError, match="XPath"):
        read.query("//node[")
    with pytest.raises(ValueError):
        ontleed.Tree.from_xml("geen XML")


def test_pipe_keeps_the_order_and_reads_only_as_far_as_it_needs(parser):
    texts = [TEXT, "", "Het regent."]
    assert [list(map(str, trees)) for trees in parser.pipe(texts, jobs=2)] == [
        list(map(str, parser.parse(it))) for it in texts
    ]
    assert len(next(parser.pipe(itertools.repeat("Ja."), jobs=1))) == 1
    with pytest.raises(TypeError):
        next(parser.pipe(TEXT))


def test_the_spacy_component_fills_a_document_and_keeps_its_text():
    nlp = spacy.blank("nl")
    nlp.add_pipe("ontleed")
    text = " De oude burgemeester van Gent kocht  twee fietsen.\n\nZij rijdt er graag op. "
    doc = nlp(text)
    assert doc.text == text and len(list(doc.sents)) == 2
    verb = next(token for token in doc if token.text == "kocht")
    assert (verb.lemma_, verb.pos_, verb.dep_) == ("kopen", "VERB", "ROOT")
    assert [token.text for token in verb.children if token.dep_ in ("nsubj", "obj")] == [
        "burgemeester",
        "fietsen",
    ]
    assert [chunk.text for chunk in doc.noun_chunks] == [
        "De oude burgemeester",
        "Gent",
        "twee fietsen",
        "Zij",
    ]
    assert [(entity.text, entity.label_) for entity in doc.ents] == [("Gent", "LOC")]
    piped = list(nlp.pipe([(text, 1), ("", 2), ("  ", 3)], as_tuples=True))
    assert [(doc.text, number) for doc, number in piped] == [(text, 1), ("", 2), ("  ", 3)]
