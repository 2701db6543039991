"""Measures what the strict level accepts: real sentences, and the same sentences with their words shuffled.

strict.py SENTENCES [PARSE OPTION...]     SENTENCES has `key|tokens` lines, as treebank/dev/news.txt does

Sentences of 8 to 20 words are shuffled, with a fixed seed and without their punctuation.
ONTLEED names the binary.
"""

import json
import os
import random
import subprocess
import sys
from collections import Counter
from pathlib import Path
from typing import Any

ONTLEED = os.environ.get("ONTLEED", "target/release/ontleed")
SEED = 1
SHUFFLED_LENGTHS = range(8, 21)


def parsed(sentences: list[list[str]], options: list[str]) -> list[dict[str, Any]]:
    lines = "".join(f"{key}|{' '.join(tokens)}\n" for key, tokens in enumerate(sentences))
    command = [ONTLEED, "parse", "--quiet", "--input", "tokens", "--format", "jsonl", *options]
    return [
        json.loads(line) for line in subprocess.check_output(command, input=lines, text=True).splitlines()
    ]


def shuffled(sentences: list[list[str]]) -> list[list[str]]:
    generator = random.Random(SEED)
    without_punctuation = (
        [token for token in tokens if any(map(str.isalnum, token))] for tokens in sentences
    )
    return [
        generator.sample(words, len(words)) for words in without_punctuation if len(words) in SHUFFLED_LENGTHS
    ]


def share_full(parses: list[dict[str, Any]]) -> str:
    return f"{100 * sum(parse['status'] == 'full' for parse in parses) / len(parses):.1f}%"


def main() -> None:
    if len(sys.argv) < 2:
        sys.exit(__doc__)
    lines, options = Path(sys.argv[1]).read_text(encoding="utf-8").splitlines(), sys.argv[2:]
    real = [line.split("|", 1)[-1].split() for line in lines if line.strip()]
    for name, sentences in [("as written", real), ("shuffled", shuffled(real))]:
        strict, default = parsed(sentences, ["--strict", *options]), parsed(sentences, options)
        shares = f"{share_full(strict)} strictly, {share_full(default)} by default"
        print(f"{name}, {len(sentences)} sentences: full {shares}")
        counts = Counter(relaxed["name"] for parse in default for relaxed in parse["relaxed"])
        print("  relaxed by default:", ", ".join(f"{name} {count}" for name, count in counts.most_common()))


if __name__ == "__main__":
    main()
