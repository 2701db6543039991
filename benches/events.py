"""Compares event classifiers with and without dependency features, both trained on the same pairs.

events.py [DATA]     DATA is ../shared/data by default

ONTLEED names the binary.
"""

import json
import os
import random
import subprocess
import sys
import tempfile
from pathlib import Path

from development import development_sentences, letters, read

ONTLEED = os.environ.get("ONTLEED", "target/release/ontleed")
CONTRASTS = Path(__file__).parent.parent / "tests/event-pairs.tsv"
CLASSIFIERS = {"dependencies": "--afresh", "words": "--without-dependencies"}
RESAMPLES = 2000

# Whether a pair is a mention, and whether the classifier says so.
Answers = list[tuple[bool, bool]]


def match(*arguments: str | Path) -> str:
    return subprocess.check_output([ONTLEED, "match", *arguments], text=True)


def answers(classifier: Path, pairs: Path) -> Answers:
    labels = [line.startswith("1") for line in read(pairs).splitlines()]
    found = [float(line) >= 0.5 for line in match("--classifier", classifier, "--pairs", pairs).split()]
    return list(zip(labels, found, strict=True))


def scores(answers: Answers) -> tuple[float, float, float]:
    right = sum(label and found for label, found in answers)
    mentions, found = (sum(column) for column in zip(*answers, strict=True))
    return 100 * right / found, 100 * right / mentions, 200 * right / (mentions + found)


def interval(first: Answers, second: Answers) -> tuple[float, float]:
    """Where 95% of the differences in F lie, by a paired bootstrap."""
    generator, differences = random.Random(1), []
    for _ in range(RESAMPLES):
        sample = generator.choices(range(len(first)), k=len(first))
        differences.append(scores([first[at] for at in sample])[2] - scores([second[at] for at in sample])[2])
    differences.sort()
    return differences[RESAMPLES // 40], differences[-RESAMPLES // 40]


def main() -> None:
    data = Path(sys.argv[1] if len(sys.argv) > 1 else "../shared/data")
    held_out = development_sentences(data)
    rows = read(data / "events/train.tsv.gz").splitlines()
    rows = [row for row in rows if held_out.isdisjoint(map(letters, row.split("\t")[1:]))]
    with tempfile.TemporaryDirectory() as folder:
        pairs = Path(folder) / "train.tsv"
        pairs.write_text("".join(row + "\n" for row in rows))
        for name, option in CLASSIFIERS.items():
            report = match("--train", pairs, option, "-o", Path(folder) / name, "--format", "json")
            print(f"cross-validated, {name}: {json.loads(report)[0]}")
        for test in (data / "events/dev.tsv.gz", CONTRASTS):
            results = {name: answers(Path(folder) / name, test) for name in CLASSIFIERS}
            for name, result in results.items():
                print(
                    "{}, {}: precision {:.1f}, recall {:.1f}, F {:.1f}".format(
                        test.name, name, *scores(result)
                    )
                )
            print("the difference in F is from {:.1f} to {:.1f}".format(*interval(*results.values())))


if __name__ == "__main__":
    main()
