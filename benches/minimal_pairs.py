"""Scores the strict parser on minimal pairs, by phenomenon.

minimal_pairs.py PAIRS.tsv [--failures] [PARSE OPTION...]

A pair is told apart if the good sentence gets the status `full` and its twin does not.
ONTLEED names the binary.
"""

import argparse
import json
import os
import subprocess
import tempfile
from collections import defaultdict
from pathlib import Path
from typing import NamedTuple

ONTLEED = os.environ.get("ONTLEED", "target/release/ontleed")


class Pair(NamedTuple):
    phenomenon: str
    good: str
    bad: str


class Verdict(NamedTuple):
    accepts_good: bool
    rejects_bad: bool


def read_pairs(path: Path) -> list[Pair]:
    lines = path.read_text(encoding="utf-8").splitlines()
    return [Pair(*line.split("\t")) for line in lines if line and not line.startswith("#")]


def licensed(sentences: list[str], options: list[str]) -> list[bool]:
    """For each sentence, whether the strict parser spans it."""
    with tempfile.TemporaryDirectory() as folder:
        log = Path(folder) / "log.jsonl"
        command = [
            ONTLEED,
            "parse",
            "--strict",
            "--quiet",
            "--input",
            "tokens",
            "--log",
            str(log),
            *options,
        ]
        subprocess.run(
            command,
            input="\n".join(sentences).encode(),
            stdout=subprocess.DEVNULL,
            check=True,
        )
        return [json.loads(line)["status"] == "full" for line in log.read_text().splitlines()]


def table_row(name: str, verdicts: list[Verdict]) -> str:
    counts = (
        sum(verdict.accepts_good for verdict in verdicts),
        sum(verdict.rejects_bad for verdict in verdicts),
        sum(all(verdict) for verdict in verdicts),
    )
    shares = " | ".join(f"{100 * count / len(verdicts):.1f}" for count in counts)
    return f"| {name} | {len(verdicts)} | {shares} |"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("pairs", type=Path)
    parser.add_argument(
        "--failures",
        action="store_true",
        help="list the sentences that are judged wrongly",
    )
    arguments, options = parser.parse_known_args()
    pairs = read_pairs(arguments.pairs)
    spans = licensed([sentence for pair in pairs for sentence in (pair.good, pair.bad)], options)

    by_phenomenon: dict[str, list[Verdict]] = defaultdict(list)
    for pair, good_spans, bad_spans in zip(pairs, spans[::2], spans[1::2], strict=True):
        by_phenomenon[pair.phenomenon].append(Verdict(good_spans, not bad_spans))
        if arguments.failures and not good_spans:
            print("refused", pair.good, sep="\t")
        if arguments.failures and bad_spans:
            print("accepted", pair.bad, sep="\t")

    print("| Phenomenon | Pairs | Good accepted | Bad refused | Told apart |\n|---|---|---|---|---|")
    for phenomenon, verdicts in by_phenomenon.items():
        print(table_row(phenomenon, verdicts))
    print(
        table_row(
            "all",
            [verdict for verdicts in by_phenomenon.values() for verdict in verdicts],
        )
    )


if __name__ == "__main__":
    main()
