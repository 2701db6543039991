"""Measures the conversions against a reference.

    conversion.py trees ALPINO_OUTPUT.xml.gz        UD from Alpino's own trees, against the UD that they hold
    conversion.py tokens TREEBANK.conllu.gz         UD from parsing a UD treebank's tokens
    conversion.py attributes ALPINO_OUTPUT.xml.gz   Alpino's attributes, from parsing its last 900 sentences

ONTLEED names the binary. The UD rules were developed on the odd-numbered trees (the first, third, ...)
of the sonar sample, so `trees` also reports the even-numbered ones alone.
"""

import gzip
import json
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
# Nothing is learned from so many last trees of the news sample.
KEPT_APART = 900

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


def report_ud(name: str, gold: str, system: str) -> None:
    """Scores as the CoNLL 2018 task does: punctuation counts, relation subtypes do not."""
    with tempfile.NamedTemporaryFile("w", encoding="utf-8", suffix=".conllu") as file:
        file.write(gold)
        file.flush()
        attachments = json.loads(ontleed("eval", "--json", file.name, text=system))
    both = zip(sentences(gold), sentences(system), strict=True)
    pairs = [pair for rows in both for pair in zip(*rows, strict=True)]
    columns = {"UPOS": 3, "features": 5, "lemmas": 2}
    figures = [f"{key.upper()} {attachments[key]:.1f}" for key in ("las", "uas", "elas")]
    figures += [
        f"{key} {share([g[column] == s[column] for g, s in pairs])}" for key, column in columns.items()
    ]
    print(f"{name}: {len(pairs)} words,", ", ".join(figures))


def agreement(name: str, gold: list[list[Leaf]], system: list[list[Leaf]]) -> list[bool]:
    """Compares the words on which either side has the attribute."""
    pairs = (pair for both in zip(gold, system, strict=True) for pair in zip(*both, strict=True))
    return [g.get(name) == s.get(name) for g, s in pairs if name in g or name in s]


def parse(tokenized: list[list[str]], output_format: str) -> str:
    escapes = {"[": "\\[", "]": "\\]"}
    lines = (" ".join(escapes.get(form, form) for form in forms) for forms in tokenized)
    text = "".join(f"{number}|{line}\n" for number, line in enumerate(lines, 1))
    return ontleed("parse", "--quiet", "--input", "tokens", "--format", output_format, text=text)


def measure_trees(path: str) -> None:
    originals = documents(read(path))
    for name, chosen in [("all trees", originals), ("even-numbered trees", originals[1::2])]:
        gold = "".join(document.findtext("conllu", "").strip() + "\n\n" for document in chosen)
        xml = "\n".join(ElementTree.tostring(document, encoding="unicode") for document in chosen)
        report_ud(name, gold, ontleed("convert", "--format", "conllu", text=xml))


def measure_tokens(path: str) -> None:
    gold = read(path)
    report_ud(path, gold, parse([[row[1] for row in rows] for rows in sentences(gold)], "conllu"))


def measure_attributes(path: str) -> None:
    gold = [leaves(document) for document in documents(read(path))[-KEPT_APART:]]
    parsed = documents(parse([[leaf["word"] for leaf in words] for words in gold], "xml"))
    ours = [leaves(document) for document in parsed]
    for name in ATTRIBUTES:
        agrees = agreement(name, gold, ours)
        print(f"{name:10}{len(agrees):7}{share(agrees):>7}")


if __name__ == "__main__":
    match sys.argv[1:]:
        case ["trees", path]:
            measure_trees(path)
        case ["tokens", path]:
            measure_tokens(path)
        case ["attributes", path]:
            measure_attributes(path)
        case _:
            sys.exit(__doc__)
