"""A parser for Dutch that writes CGN/Lassy dependency trees.

>>> (tree,) = Parser().parse("De kat slaapt.")
>>> [word.form for word in tree.words]
['De', 'kat', 'slaapt', '.']
"""

from ._native import Dependency, Entity, FilterCounts, Node, Parser, Sentence, Tree, Word, __version__, tokenize

__all__ = [
    "Dependency",
    "Entity",
    "FilterCounts",
    "Node",
    "Parser",
    "Sentence",
    "Tree",
    "Word",
    "__version__",
    "tokenize",
]
