"""A spaCy component. It needs the extra `ontleed[spacy]`.

>>> import spacy
>>> nlp = spacy.blank("nl")
>>> _ = nlp.add_pipe("ontleed")
>>> [token.dep_ for token in nlp("De kat slaapt.")]
['det', 'nsubj', 'ROOT', 'punct']
"""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from itertools import tee
from typing import Literal

from spacy.language import Language
from spacy.tokens import Doc, Span

from ._native import Node, Parser, Tree

# The key in `Doc.spans` under which the noun chunks are kept, so that they are stored with the document.
NOUN_CHUNKS = "noun_chunks"
# Phrases, and the nouns, pronouns and names that are a whole phrase.
_NOUN_PHRASES = """//node[@cat = "np" or @rel = ("su", "obj1", "obj2", "app", "predc", "cnj", "se", "me")
    and (@lcat = "np" or node[@rel = "mwp"]/@lcat = "np")]"""


@dataclass
class _Token:
    """A word, or white space that is more than the one space after a word."""

    start: int
    end: int
    # The position of its head among all tokens.
    head: int
    relation: str = "dep"
    lemma: str = ""
    pos: str = "SPACE"
    tag: str = "_SP"
    features: str = ""


class Component:
    """Replaces a document's tokens by ontleed's, with lemmas, tags, UD heads, noun chunks and entities."""

    def __init__(self, parser: Parser) -> None:
        self.parser = parser

    def __call__(self, doc: Doc) -> Doc:
        return _annotated(doc, self.parser.parse(doc.text))

    def pipe(self, docs: Iterable[Doc], *, batch_size: int = 0) -> Iterator[Doc]:
        """Parses on all cores. It reads ahead as far as it needs, whatever the batch size."""
        originals, for_text = tee(docs)
        return map(_annotated, originals, self.parser.pipe(doc.text for doc in for_text))


@Language.factory("ontleed", default_config={"preset": None, "timeout": None}, retokenizes=True)
def make_component(
    nlp: Language, name: str, preset: Literal["fast", "default", "accurate"] | None, timeout: float | None
) -> Component:
    return Component(Parser(preset=preset, timeout=timeout))


def _annotated(original: Doc, trees: list[Tree]) -> Doc:
    text = original.text
    tokens: list[_Token] = []
    places = [_add_sentence(tree, text, tokens) for tree in trees]
    _add_white_space(text, len(text), tokens)
    if places and places[0][0] > 0:
        # White space before the first word has no earlier token to depend on.
        tokens[0].head = places[0][0]
    starts = [token.start for token in tokens[1:]] + [len(text)]
    doc = Doc(
        original.vocab,
        words=[text[token.start : token.end] for token in tokens],
        spaces=[token.end < start for token, start in zip(tokens, starts, strict=False)],
        lemmas=[token.lemma or text[token.start : token.end] for token in tokens],
        pos=[token.pos for token in tokens],
        tags=[token.tag for token in tokens],
        morphs=[token.features for token in tokens],
        heads=[token.head for token in tokens],
        deps=[token.relation for token in tokens],
        user_data=original.user_data,
    )
    entities, chunks = [], []
    for tree, place in zip(trees, places, strict=True):
        entities += [Span(doc, place[it.begin], place[it.end - 1] + 1, it.label) for it in tree.entities]
        chunks += [Span(doc, place[first], place[last] + 1, "NP") for first, last in _noun_chunks(tree)]
    doc.set_ents(entities)
    doc.spans[NOUN_CHUNKS] = chunks
    doc.noun_chunks_iterator = _stored_noun_chunks  # type: ignore[attr-defined]
    doc._context = original._context
    return doc


def _add_sentence(tree: Tree, text: str, tokens: list[_Token]) -> list[int]:
    """Gives the position of each of the tree's words among the tokens."""
    rows = [line.split("\t") for line in tree.to_conllu().splitlines() if line[:1].isdigit()]
    place = []
    for word, (_, _, lemma, pos, tag, features, _, relation, *_) in zip(tree.words, rows, strict=True):
        start, end = word.offsets or (0, 0)
        _add_white_space(text, start, tokens)
        place.append(len(tokens))
        relation = "ROOT" if relation == "root" else relation
        tokens.append(_Token(start, end, len(tokens), relation, lemma, pos, tag, features.strip("_")))
    for position, row in zip(place, rows, strict=True):
        if head := int(row[6]):
            tokens[position].head = place[head - 1]
    return place


def _add_white_space(text: str, until: int, tokens: list[_Token]) -> None:
    """spaCy keeps all of the text: one space belongs to the word before it, and the rest is a token."""
    start = tokens[-1].end + text[tokens[-1].end : until].startswith(" ") if tokens else 0
    if start < until:
        tokens.append(_Token(start, until, head=max(len(tokens) - 1, 0)))


def _noun_chunks(tree: Tree) -> list[tuple[int, int]]:
    """The first and last position of each noun phrase up to its head, without those inside another."""
    spans = set()
    for node in tree.query(_NOUN_PHRASES):
        head = next((daughter for daughter in node.daughters if daughter.relation == "hd"), node)
        spans.add((min(_positions(node)), max(_positions(head))))
    chunks: list[tuple[int, int]] = []
    for first, last in sorted(spans, key=lambda span: (span[0], -span[1])):
        if not chunks or first > chunks[-1][1]:
            chunks.append((first, last))
    return chunks


def _positions(node: Node) -> Iterator[int]:
    waiting = [node]
    while waiting:
        below = waiting.pop()
        waiting += below.daughters
        if below.word:
            yield below.word.position


def _stored_noun_chunks(part: Doc | Span) -> Iterator[tuple[int, int, int]]:
    span = part[:]
    for chunk in span.doc.spans[NOUN_CHUNKS]:
        if span.start <= chunk.start and chunk.end <= span.end:
            yield chunk.start, chunk.end, chunk.label
