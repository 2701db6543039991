#!/usr/bin/env python3
"""Measure the tokenizer on the `# text` lines of a CoNLL-U file with Lassy's sentence ids.

Tokens are scored a sentence a line. Sentence boundaries are scored on the lines joined per paragraph, both
with and without the ends of paragraphs, which are given away.
"""

import argparse
import gzip
import itertools
import subprocess
import textwrap
from dataclasses import dataclass, field
from pathlib import Path


@dataclass
class Sentence:
    paragraph: str = ""
    text: str = ""
    tokens: list[str] = field(default_factory=list)


def read_sentences(path: Path) -> list[Sentence]:
    data = path.read_bytes()
    sentences = []
    for block in (gzip.decompress(data) if path.suffix == ".gz" else data).decode().strip().split("\n\n"):
        sentence = Sentence()
        for line in block.splitlines():
            name, _, value = line.partition(" = ")
            if name == "# sent_id":
                sentence.paragraph = value.partition(".s.")[0]
            elif name == "# text":
                sentence.text = value
            elif line.partition("\t")[0].isdigit():
                sentence.tokens.append(line.split("\t")[1])
        sentences.append(sentence)
    return sentences


def tokenize(binary: str, kind: str, text: str) -> list[list[str]]:
    command = [binary, "tokenize", "--input", kind]
    lines = subprocess.run(command, input=text, capture_output=True, encoding="utf-8", check=True).stdout
    unescaped = {"\\[": "[", "\\]": "]"}
    return [
        [unescaped.get(token, token) for token in line.partition("|")[2].split()]
        for line in lines.splitlines()
    ]


def ends(pieces: list[str]) -> list[int]:
    """Where each piece ends, counted in characters that are not white space."""
    return list(itertools.accumulate(len("".join(piece.split())) for piece in pieces))


def report(name: str, gold: set[object], system: set[object]) -> None:
    shared = len(gold & system)
    print(
        f"{name:40} F {200 * shared / (len(gold) + len(system)):6.2f}  gold {len(gold)}  "
        f"missed {len(gold) - shared}  wrong {len(system) - shared}"
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("conllu", type=Path)
    parser.add_argument("--binary", default="target/release/ontleed")
    arguments = parser.parse_args()
    sentences = read_sentences(arguments.conllu)

    def spans(lines: list[list[str]]) -> set[object]:
        return {
            (number, *span)
            for number, line in enumerate(lines)
            for span in itertools.pairwise([0, *ends(line)])
        }

    texts = [sentence.text for sentence in sentences]
    found = tokenize(arguments.binary, "lines", "\n".join(texts))
    report("tokens", spans([sentence.tokens for sentence in sentences]), spans(found))

    groups = itertools.groupby(sentences, lambda sentence: sentence.paragraph)
    paragraphs = [" ".join(sentence.text for sentence in group) for _, group in groups]
    gold, given = set(ends(texts)), set(ends(paragraphs))
    layouts = {
        "boundaries": "\n\n".join(paragraphs),
        "boundaries, no blank lines": "\n".join(paragraphs),
        "boundaries, wrapped at 72": "\n\n".join(textwrap.fill(paragraph, 72) for paragraph in paragraphs),
    }
    for name, text in layouts.items():
        system = set(ends(["".join(tokens) for tokens in tokenize(arguments.binary, "text", text)]))
        report(name, set(gold), set(system))
        if name == "boundaries":
            report("boundaries inside paragraphs", set(gold - given), set(system - given))


if __name__ == "__main__":
    main()
