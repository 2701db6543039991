"""Shows how well the parser's confidence fits its accuracy, for dependencies and for sentences.

    confidence.py GOLD...           treebanks, whose sentences it parses
    confidence.py --fit GOLD...     training files: fits a correction on the trees that training leaves out

ONTLEED names the binary. Punctuation under the top node counts for a sentence, as it does in CA, but not
as a dependency.
"""

import argparse
import json
import math
import os
import statistics
import subprocess
from pathlib import Path
from typing import Any, NamedTuple

ONTLEED = os.environ.get("ONTLEED", "target/release/ontleed")
HELD_OUT_EVERY = 40
BINS = 10
DOUBTFUL_SHARE = 0.1
LEAST_DOUBT = 0.002
FITTING_ROUNDS = 300


class Dependency(NamedTuple):
    confidence: float
    is_right: bool


class Sentence(NamedTuple):
    confidence: float
    right: int
    most: int
    dependencies: list[Dependency]


def json_lines(*words: str | Path, text: str | None = None) -> list[dict[str, Any]]:
    command = [ONTLEED, *words, "--format", "jsonl"]
    output = subprocess.run(command, input=text, text=True, capture_output=True, check=True).stdout
    return [json.loads(line) for line in output.splitlines()]


def compare(gold: dict[str, Any], parsed: dict[str, Any]) -> Sentence:
    def named(triple: dict[str, Any]) -> tuple[object, ...]:
        return triple["head"], triple["head_rel"], triple["rel"], triple["dependent"]

    def is_punctuation(triple: dict[str, Any]) -> bool:
        return triple["head"] is None and parsed["tokens"][triple["dependent"]]["postag"] == "LET()"

    wanted, triples = set(map(named, gold["triples"])), parsed["triples"]
    rated = [triple for triple in triples if "confidence" in triple and not is_punctuation(triple)]
    return Sentence(
        parsed["confidence"] or 0.0,
        len(wanted & set(map(named, triples))),
        max(len(wanted), len(triples)),
        [Dependency(triple["confidence"], named(triple) in wanted) for triple in rated],
    )


def parse(treebank: Path, every: int, options: list[str]) -> list[Sentence]:
    gold = json_lines("convert", treebank)[::every]
    escaped = {"[": "\\[", "]": "\\]"}
    lines = (" ".join(escaped.get(it["word"], it["word"]) for it in tree["tokens"]) for tree in gold)
    parsed = json_lines("parse", "--input", "tokens", *options, text="".join(f"x|{it}\n" for it in lines))
    return [compare(*pair) for pair in zip(gold, parsed, strict=True)]


def report(name: str, sentences: list[Sentence]) -> None:
    dependencies = sorted(dependency for sentence in sentences for dependency in sentence.dependencies)
    gaps = [0.0] * BINS
    for confidence, is_right in dependencies:
        gaps[min(int(confidence * BINS), BINS - 1)] += confidence - is_right
    doubtful = dependencies[: int(DOUBTFUL_SHARE * len(dependencies))]
    found = sum(not it.is_right for it in doubtful) / sum(not it.is_right for it in dependencies)
    most = sum(it.most for it in sentences)
    correlation = statistics.correlation(
        [it.confidence for it in sentences], [it.right / it.most for it in sentences]
    )
    cells = [
        f"{100 * sum(it.confidence * it.most for it in sentences) / most:.1f}",
        f"{100 * sum(it.right for it in sentences) / most:.1f}",
        f"{correlation:.2f}",
        f"{100 * sum(map(abs, gaps)) / len(dependencies):.1f}",
        f"{100 * found:.0f}%",
    ]
    print("|", " | ".join([name, *cells]), "|")


def log_odds(probability: float) -> float:
    bounded = min(max(probability, LEAST_DOUBT), 1 - LEAST_DOUBT)
    return math.log(bounded / (1 - bounded))


def fit(sentences: list[Sentence]) -> None:
    """Logistic regression, one weight at a time. Weights of 1, 0 and 0 change nothing."""
    rows = []
    for sentence in filter(lambda it: it.dependencies, sentences):
        mean = log_odds(statistics.mean(it.confidence for it in sentence.dependencies))
        rows += [((log_odds(it.confidence), mean, 1.0), it.is_right) for it in sentence.dependencies]
    weights = [1.0, 0.0, 0.0]
    for turn in range(FITTING_ROUNDS):
        at, slope, curvature = turn % len(weights), 0.0, 0.0
        for values, is_right in rows:
            expected = 1 / (1 + math.exp(-sum(a * b for a, b in zip(weights, values, strict=True))))
            slope += (is_right - expected) * values[at]
            curvature += expected * (1 - expected) * values[at] ** 2
        weights[at] += slope / curvature
    print("dependency {:.2f}, sentence {:.2f}, bias {:.2f}".format(*weights))


def main() -> None:
    arguments = argparse.ArgumentParser(description="Further options go to `ontleed parse`.")
    arguments.add_argument("--fit", action="store_true")
    arguments.add_argument("treebanks", type=Path, nargs="+")
    given, options = arguments.parse_known_args()
    if given.fit:
        fit([sentence for path in given.treebanks for sentence in parse(path, HELD_OUT_EVERY, options)])
        return
    print("| Set | Expected CA | CA | Correlation | Calibration error | Errors in the least sure tenth |")
    for path in given.treebanks:
        report(path.name.split(".")[0], parse(path, 1, options))


if __name__ == "__main__":
    main()
