#!/usr/bin/env python3
"""Compare the reversible model with the two directional ones, as tables 2 and 3 of de Kok et al. (2011) do.

usage: reversible.py GOLD DIRECTIONAL [REVERSIBLE]

DIRECTIONAL is the folder `directional` that the stage `reversible` leaves in its work folder. REVERSIBLE is a
folder of models, by default the embedded ones. ONTLEED names the binary. The random and the oracle row choose
among the reversible model's best candidates. Each p is that of an approximate randomization test.
"""

import json
import random
import statistics
import sys
import tempfile
import xml.etree.ElementTree as ET
from collections import defaultdict
from importlib import import_module
from pathlib import Path

from generation import ontleed, realisation

score = import_module("score")

CANDIDATES = "20"
SHUFFLES = 10_000


def without_rank(key: str) -> str:
    return key.rsplit("-", 1)[0]


def compare_parses(gold: str, directional: list[str], reversible: list[str], folder: Path) -> None:
    documents = dict(score.documents(gold))
    text, first, second, ranked = (folder / name for name in ("text.txt", "1.xml", "2.xml", "ranked.xml"))
    words = {key: [word.attrib["word"] for word in score.leaves(it)] for key, it in documents.items()}
    text.write_text("".join(f"{key}|{' '.join(forms)}\n" for key, forms in words.items()))
    runs = {
        first: directional,
        second: reversible,
        ranked: [*reversible, "--n-best", CANDIDATES],
    }
    for output, arguments in runs.items():
        ontleed(
            "parse",
            "--quiet",
            "--input",
            "tokens",
            text,
            "--output",
            output,
            *arguments,
        )

    def counts(gold_tree: ET.Element, parse: ET.Element) -> tuple[int, int, int]:
        expected, produced = (
            score.Tree(gold_tree).triples(),
            score.Tree(parse).triples(),
        )
        return (expected & produced).total(), expected.total(), produced.total()

    readings = defaultdict(list)
    for key, parse in score.documents(str(ranked)):
        readings[without_rank(key)].append(counts(documents[without_rank(key)], parse))
    chance = random.Random(0)
    drawn = [chance.choice(it) for it in readings.values()]
    best = [max(it, key=lambda row: row[0] / max(*row, 1)) for it in readings.values()]
    print("parsing: CA, F")
    for name, rows in (("random", drawn), ("oracle", best)):
        shared, expected, produced = map(sum, zip(*rows, strict=True))
        print(f"  {name} {100 * shared / sum(map(max, rows)):.2f} {200 * shared / (expected + produced):.2f}")
    figures = json.loads(ontleed("eval", gold, second, "--against", first, "--json"))
    print(f"  directional {figures['against']['ca']:.2f} {figures['against']['f']:.2f}")
    print(f"  reversible {figures['ca']:.2f} {figures['f']:.2f}, p = {figures['significance']['p']:.2f}")


def significance(first: list[float], second: list[float]) -> float:
    differences = [a - b for a, b in zip(first, second, strict=True) if a != b]
    chance, observed = random.Random(0), abs(sum(differences))
    shuffled = (sum(it * chance.choice((-1, 1)) for it in differences) for _ in range(SHUFFLES))
    return (1 + sum(abs(it) >= observed - 1e-9 for it in shuffled)) / (1 + SHUFFLES)


def compare_sentences(gold: str, directional: list[str], reversible: list[str], folder: Path) -> None:
    trees = folder / "trees.xml"
    trees.write_text(realisation.strip(gold))
    written = {
        key: realisation.plain([word.attrib["word"] for word in score.leaves(document)])
        for key, document in realisation.sample(gold)
    }

    def scores(*arguments: str) -> list[list[float]]:
        """For each tree, the GTM score of each of its sentences."""
        found = defaultdict(list)
        for line in ontleed("generate", trees, *arguments).splitlines():
            key, tokens = line.split("|", 1)
            key = without_rank(key) if "--n-best" in arguments else key
            found[key].append(realisation.gtm(written[key], realisation.plain(tokens.split())))
        return list(found.values())

    chance, ranked = random.Random(0), scores(*reversible, "--all-orders", "--n-best", CANDIDATES)
    rows = {
        "random": [chance.choice(it) for it in ranked],
        "oracle": [max(it) for it in ranked],
        "directional": [it[0] for it in scores(*directional)],
        "reversible": [it[0] for it in ranked],
    }
    print("generation: GTM, exact")
    for name, row in rows.items():
        print(f"  {name} {100 * statistics.mean(row):.2f} {100 * row.count(1.0) / len(row):.2f}")
    print(f"  p = {significance(rows['directional'], rows['reversible']):.2f}")


def main(gold: str, directional: str, reversible: str | None = None) -> None:
    models = ["--models", directional], ["--models", reversible] if reversible else []
    with tempfile.TemporaryDirectory() as folder:
        compare_parses(gold, *models, Path(folder))
        compare_sentences(gold, *models, Path(folder))


if __name__ == "__main__":
    main(*sys.argv[1:])
