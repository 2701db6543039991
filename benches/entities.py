#!/usr/bin/env python3
"""Measure named entities on a file with a token, a tab and a label such as B-PER a line.

An entity is right if its span and its class are. Further arguments go to `ontleed parse`.
"""

import argparse
import gzip
import json
import os
import subprocess
from pathlib import Path
from typing import NamedTuple

CLASSES = ["PER", "LOC", "ORG", "MISC"]


class Entity(NamedTuple):
    sentence: int
    begin: int
    end: int
    label: str


def read_labelled(path: Path) -> tuple[list[list[str]], set[Entity]]:
    data = path.read_bytes()
    blocks = (gzip.decompress(data) if path.suffix == ".gz" else data).decode().strip().split("\n\n")
    sentences: list[list[str]] = []
    entities: list[Entity] = []
    for number, block in enumerate(blocks):
        rows = [line.split("\t") for line in block.splitlines()]
        sentences.append([form for form, _ in rows])
        for position, (_, label) in enumerate(rows):
            place, _, name = label.partition("-")
            last = entities[-1] if entities else None
            if place == "I" and last and (last.sentence, last.end, last.label) == (number, position, name):
                entities[-1] = last._replace(end=position + 1)
            elif place != "O":
                entities.append(Entity(number, position, position + 1, name))
    return sentences, set(entities)


def found_by(binary: str, sentences: list[list[str]], options: list[str]) -> set[Entity]:
    escapes = {"[": "\\[", "]": "\\]"}
    lines = [" ".join(escapes.get(form, form) for form in forms) for forms in sentences]
    text = "".join(f"{number}|{line}\n" for number, line in enumerate(lines))
    command = [binary, "parse", "--input", "tokens", "--format", "jsonl", *options]
    output = subprocess.run(command, input=text.encode(), stdout=subprocess.PIPE, check=True).stdout
    return {
        Entity(int(record["key"]), entity["begin"], entity["end"], entity["class"])
        for record in map(json.loads, output.splitlines())
        for entity in record["entities"]
    }


def report(name: str, gold: set[Entity], found: set[Entity]) -> None:
    right = 100 * len(gold & found)
    print(
        f"{name:6} gold {len(gold):5}  precision {right / max(len(found), 1):5.1f}  "
        f"recall {right / max(len(gold), 1):5.1f}  F {2 * right / max(len(gold) + len(found), 1):5.1f}"
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("labelled", type=Path)
    parser.add_argument("--binary", default=os.environ.get("ONTLEED", "target/release/ontleed"))
    parser.add_argument("--lower-case", action="store_true", help="take all capitals out of the text first")
    arguments, options = parser.parse_known_args()
    sentences, gold = read_labelled(arguments.labelled)
    if arguments.lower_case:
        sentences = [[form.lower() for form in forms] for forms in sentences]
    found = found_by(arguments.binary, sentences, options)
    for label in CLASSES:
        report(label, {it for it in gold if it.label == label}, {it for it in found if it.label == label})
    report("all", gold, found)
    report("spans", {it._replace(label="") for it in gold}, {it._replace(label="") for it in found})


if __name__ == "__main__":
    main()
