"""A parser for Dutch that writes CGN/Lassy dependency trees.

>>> (tree,) = Parser().parse("De kat slaapt.")
>>> [word.form for word in tree.words]
['De', 'kat', 'slaapt', '.']
"""

from ._native import (
    Dependency,
    Entity,
    FilterCounts,
    Generation,
    Node,
    Outline,
    Parser,
    Relaxed,
    Sentence,
    Tree,
    Treebank,
    Word,
    __version__,
    tokenize,
)
from ._streams import query

__all__ = [
    "Dependency",
    "Entity",
    "FilterCounts",
    "Generation",
    "Node",
    "Outline",
    "Parser",
    "Relaxed",
    "Sentence",
    "Tree",
    "Treebank",
    "Word",
    "__version__",
    "query",
    "tokenize",
]
