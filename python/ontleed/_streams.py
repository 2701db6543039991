"""Working through many texts or trees without holding them all."""

import os
from collections import deque
from collections.abc import Iterable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor

from ._native import Node, Parser, Tree, Treebank, tokenize

# Enough to keep a thread busy while the caller handles a result.
_SENTENCES_AHEAD_PER_THREAD = 64


def pipe(parser: Parser, texts: Iterable[str], jobs: int | None) -> Iterator[list[Tree]]:
    """What `Parser.pipe` does. Sentences are the unit of work, so that one long text uses all cores too."""
    if isinstance(texts, str):
        raise TypeError("pipe takes several texts; give one text to parse")
    jobs = jobs or os.cpu_count() or 1
    threads = ThreadPoolExecutor(jobs)
    waiting: deque[list[Future[Tree]]] = deque()
    ahead = 0
    try:
        for text in texts:
            waiting.append([threads.submit(parser.parse_sentence, sentence) for sentence in tokenize(text)])
            # An empty text counts as one sentence, so that a run of them is not read to its end at once.
            ahead += len(waiting[-1]) or 1
            while ahead > jobs * _SENTENCES_AHEAD_PER_THREAD:
                ahead -= len(waiting[0]) or 1
                yield [future.result() for future in waiting.popleft()]
        for of_text in waiting:
            yield [future.result() for future in of_text]
    finally:
        threads.shutdown(cancel_futures=True)


def query(xpath: str, trees: Iterable[Tree] | str | os.PathLike[str]) -> Iterator[tuple[Tree, Node]]:
    """Each node that an XPath expression finds, with its tree. `trees` may be the path of a treebank."""
    for tree in Treebank(trees) if isinstance(trees, str | os.PathLike) else trees:
        for node in tree.query(xpath):
            yield tree, node
