"""Measures `train select`.

    selecting.py finding|training [DATA]     DATA is ../shared/data by default

The first sentences of a treebank are the target. `finding` hides the rest of it among the other treebanks,
and counts how much of the selection comes from it. `training` selects from the other treebanks alone, trains
a network on the selected trees and on random ones, and tests each on the rest. ONTLEED names the binary.
"""

import json
import random
import re
import shutil
import sys
import tempfile
from pathlib import Path

from adapting import ontleed, trees_in, write_trees

DOMAINS = ("helpdesk", "fiction", "questions")
MEASURES = ("words", "topics")
TARGET_SENTENCES = 100
SELECTED = 500
PART_SIZE = 10
TRAINING_DOMAINS = ("helpdesk", "fiction")
# Trees differ in length, so all selections get the same number of words.
TRAINING_WORDS = 20_000
RANDOM_DRAWS = 3
RECIPE = ["--fold", "0", "--supervised-passes", "12", "--fold-passes", "0", "--raw-words", "0"]


def split(folder: Path, domain: str, work: Path) -> tuple[Path, Path, list[Path]]:
    """The text of the target, the rest of its treebank, and the other treebanks."""
    own = folder / f"{domain}.xml.gz"
    trees = trees_in(own)
    target = write_trees(work / "target.xml", trees[:TARGET_SENTENCES]).with_suffix(".txt")
    rest = write_trees(work / "rest.xml", trees[TARGET_SENTENCES:])
    return target, rest, sorted(path for path in folder.iterdir() if path != own)


def select(pool: list[Path], target: Path, measure: str, *more: str | Path) -> str:
    options = ["--input", "tokens", "--measure", measure, "--part-size", str(PART_SIZE), "--format", "json"]
    return ontleed("train", "select", *pool, "--target", target, *options, *more)


def finding(folder: Path, work: Path) -> None:
    in_pool = sum(len(trees_in(path)) for path in folder.iterdir()) - TARGET_SENTENCES
    print("target", "random", *MEASURES, sep="\t")
    for domain in DOMAINS:
        target, rest, others = split(folder, domain, work)
        shares = [len(trees_in(rest)) / in_pool]
        for measure in MEASURES:
            parts = json.loads(select([*others, rest], target, measure, "--sentences", str(SELECTED)))
            shares.append(sum(part["sentences"] for part in parts if part["file"] == str(rest)) / SELECTED)
        print(domain, *(f"{100 * share:.0f}" for share in shares), sep="\t")


def train_and_test(name: str, ranked: list[str], test: Path, work: Path) -> None:
    """Trains a network on the first trees."""
    trees, words = [], 0
    for tree in ranked:
        if words >= TRAINING_WORDS:
            break
        trees.append(tree)
        words += len(re.findall(r' word="', tree))
    folder = work / name
    (folder / "treebank/train").mkdir(parents=True)
    # A pass takes all trees of a file with this name.
    write_trees(folder / "treebank/train/news.xml", trees)
    shutil.copy("models/vectors.bin", folder)
    ontleed("network", "train", "--data", folder, "--work", folder, *RECIPE)
    figures = ontleed("network", "measure", test, "--network", folder / "supervised0.bin")
    print(f"{name}, {len(trees)} trees: {figures}", end="", flush=True)


def training(folder: Path, work: Path) -> None:
    for domain in TRAINING_DOMAINS:
        target, rest, pool = split(folder, domain, work)
        for measure in MEASURES:
            select(pool, target, measure, "--sentences", str(TRAINING_WORDS // 4), "-o", work / "ranked.xml")
            train_and_test(f"{domain}-{measure}", trees_in(work / "ranked.xml"), rest, work)
        trees = [tree for path in pool for tree in trees_in(path)]
        for seed in range(RANDOM_DRAWS):
            shuffled = random.Random(seed).sample(trees, len(trees))
            train_and_test(f"{domain}-random-{seed}", shuffled, rest, work)


def main() -> None:
    commands = {command.__name__: command for command in (finding, training)}
    if len(sys.argv) < 2 or sys.argv[1] not in commands:
        sys.exit(__doc__)
    data = Path(sys.argv[2] if len(sys.argv) > 2 else "../shared/data")
    with tempfile.TemporaryDirectory() as work:
        commands[sys.argv[1]](data / "treebank/train", Path(work))


if __name__ == "__main__":
    main()
