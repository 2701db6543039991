"""Measures the conversions against a reference.

    conversion.py trees ALPINO_OUTPUT.xml.gz    UD and Alpino's attributes, from Alpino's own trees
    conversion.py tokens TREEBANK.conllu.gz     UD from parsing a UD treebank's tokens

ONTLEED names the binary. The rules were developed on the odd-numbered trees (the first, third, ...)
of the sonar sample, so `trees` also reports the even-numbered ones alone.
"""

import gzip
import os
import re
import subprocess
import sys
import tempfile
from collections.abc import Sequence
from pathlib import Path
from xml.etree import ElementTree

ONTLEED = os.environ.get("ONTLEED", "target/release/ontleed")
ATTRIBUTES = (
    "root sense pos lcat frame sc stype neclass infl tense num rnum gen per case def wh special aform vform"
).split()

Row = list[str]
Leaf = dict[str, str]


def read(path: str) -> str:
    data = Path(path).read_bytes()
    return (gzip.decompress(data) if path.endswith(".gz") else data).decode()


def ontleed(*arguments: str, text: str) -> str:
    with tempfile.NamedTemporaryFile("w", encoding="utf-8") as file:
        file.write(text)
        file.flush()
        return subprocess.check_output([ONTLEED, *arguments, file.name], encoding="utf-8")


def sentences(conllu: str) -> list[list[Row]]:
    blocks = ([line.split("\t") for line in block.split("\n")] for block in conllu.strip().split("\n\n"))
    return [[row for row in block if row[0].isdigit()] for block in blocks]


def documents(xml: str) -> list[ElementTree.Element]:
    return [ElementTree.fromstring(text) for text in re.findall(r"<alpino_ds.*?</alpino_ds>", xml, re.DOTALL)]


def leaves(document: ElementTree.Element) -> list[Leaf]:
    words = (dict(node.attrib) for node in document.iter("node") if "word" in node.attrib)
    return sorted(words, key=lambda word: int(word["begin"]))


def share(matches: Sequence[bool]) -> str:
    return f"{100 * sum(matches) / len(matches):.1f}" if matches else "-"


def report_ud(name: str, gold: list[list[Row]], system: list[list[Row]]) -> None:
    """Scores as the CoNLL 2018 task does: punctuation counts, relation subtypes do not."""
    pairs = [pair for both in zip(gold, system, strict=True) for pair in zip(*both, strict=True)]
    figures = {
        "LAS": [g[6] == s[6] and g[7].split(":")[0] == s[7].split(":")[0] for g, s in pairs],
        "UAS": [g[6] == s[6] for g, s in pairs],
        "UPOS": [g[3] == s[3] for g, s in pairs],
        "features": [g[5] == s[5] for g, s in pairs],
        "lemmas": [g[2] == s[2] for g, s in pairs],
    }
    print(f"{name}: {len(pairs)} words,", ", ".join(f"{key} {share(hits)}" for key, hits in figures.items()))


def agreement(name: str, gold: list[list[Leaf]], system: list[list[Leaf]]) -> list[bool]:
    """Compares the words on which either side has the attribute."""
    pairs = (pair for both in zip(gold, system, strict=True) for pair in zip(*both, strict=True))
    return [g.get(name) == s.get(name) for g, s in pairs if name in g or name in s]


def measure_trees(path: str) -> None:
    originals = documents(read(path))
    gold_ud = [sentences(document.findtext("conllu", ""))[0] for document in originals]
    gold_leaves = [leaves(document) for document in originals]
    for document in originals:
        for node in document.iter("node"):
            node.attrib = {name: value for name, value in node.attrib.items() if name not in ATTRIBUTES}
    stripped = "\n".join(ElementTree.tostring(document, encoding="unicode") for document in originals)
    if all(gold_ud):
        converted = sentences(ontleed("convert", "--format", "conllu", text=stripped))
        report_ud("all trees", gold_ud, converted)
        report_ud("even-numbered trees", gold_ud[1::2], converted[1::2])
    restored = [
        leaves(document) for document in documents(ontleed("convert", "--format", "xml", text=stripped))
    ]
    print(f"{'attribute':10}{'words':>7}{'all':>7}{'even':>7}")
    for name in ATTRIBUTES:
        overall = agreement(name, gold_leaves, restored)
        unseen = agreement(name, gold_leaves[1::2], restored[1::2])
        print(f"{name:10}{len(overall):7}{share(overall):>7}{share(unseen):>7}")


def measure_tokens(path: str) -> None:
    gold = sentences(read(path))
    escapes = {"[": "\\[", "]": "\\]"}
    lines = (" ".join(escapes.get(row[1], row[1]) for row in rows) for rows in gold)
    text = "".join(f"{number}|{line}\n" for number, line in enumerate(lines, 1))
    report_ud(path, gold, sentences(ontleed("parse", "--input", "tokens", "--format", "conllu", text=text)))


if __name__ == "__main__":
    match sys.argv[1:]:
        case ["trees", path]:
            measure_trees(path)
        case ["tokens", path]:
            measure_tokens(path)
        case _:
            sys.exit(__doc__)
