"""Measures `train adapt` on a base that has never seen the domain, train/helpdesk.

    adapting.py base WORK [DATA]                            DATA is ../shared/data by default
    adapting.py default|methods WORK/plain|WORK/self-trained [DATA]

`base` comes first, and makes those two bases in about ten minutes of one core. `default` runs `train adapt`
as a user would, and `methods` compares all its methods. Both learn from the same 300 trees and test on the
others. ONTLEED names the binary.
"""

import json
import os
import random
import re
import resource
import shutil
import subprocess
import sys
from html import unescape
from pathlib import Path

from development import read

ONTLEED = os.environ.get("ONTLEED", "target/release/ontleed")
DOMAIN = "helpdesk.xml.gz"
ADAPTATION_TREES = 300
# The base's network never sees the first of every so many trees of a file.
FOLDS = 4
BASE_RECIPE = ["--fold", "0", "--supervised-passes", "14", "--fold-passes", "7", "--raw-words", "1100000"]


def ontleed(*arguments: str | Path) -> str:
    return subprocess.check_output([ONTLEED, *arguments], text=True)


def parser(models: Path) -> list[str | Path]:
    """The shipped filters have seen the domain."""
    return ["--models", models, "--filter", "none"]


def trees_in(path: Path) -> list[str]:
    return re.findall(r"<alpino_ds.*?</alpino_ds>", read(path), re.S)


def write_trees(path: Path, trees: list[str]) -> Path:
    """Also writes their sentences beside them, as `key|tokens` lines."""
    path.write_text("".join(tree + "\n" for tree in trees))
    sentences = re.findall(r'<sentence sentid="([^"]*)">([^<]*)<', "".join(trees))
    lines = (f"{key}| {unescape(tokens)} \n" for key, tokens in sentences)
    path.with_suffix(".txt").write_text(re.sub(r"(?<= )[][](?= )", r"\\\g<0>", "".join(lines)))
    return path


def other_treebanks(data: Path) -> list[Path]:
    return sorted(path for path in (data / "treebank/train").iterdir() if path.name != DOMAIN)


def base(work: Path, data: Path) -> None:
    """Makes anew every model that parsing without a filter depends on, but for the word vectors."""
    copy, models, rounds = work / "data", work / "common", work / "rounds"
    for folder in (copy / "treebank/train", models, rounds):
        folder.mkdir(parents=True, exist_ok=True)
    for path in [*data.iterdir(), data / "treebank/dev", *other_treebanks(data)]:
        link = copy / path.relative_to(data)
        if not link.exists():
            link.symlink_to(path.resolve())
    for folder in (models, rounds):
        shutil.copy("models/vectors.bin", folder)
    ontleed("network", "train", "--data", copy, "--work", rounds, *BASE_RECIPE)
    ontleed("lexicon", "build", "--data", copy, "-o", models / "lexicon.bin")
    ontleed("train", "valency", "--data", copy, "-o", models / "valency.bin")
    ontleed("train", "preferences", data / "alpino-output/novels.xml.gz", "-o", models / "preferences.bin")
    unseen: list[str | Path] = [*other_treebanks(data), "--fold", "0"]
    for name, network in (("plain", "supervised0.bin"), ("self-trained", "fold0.bin")):
        own = work / name / "base"
        shutil.copytree(models, own, dirs_exist_ok=True)
        shutil.copy(rounds / network, own / "network.bin")
        ontleed("train", "selection", *unseen, *parser(own), "-o", own / "selection.bin")


class Split:
    def __init__(self, work: Path, data: Path) -> None:
        self.work = work
        trees = trees_in(data / "treebank/train" / DOMAIN)
        random.Random(1).shuffle(trees)
        self.corrected = write_trees(work / "corrected.xml", trees[:ADAPTATION_TREES])
        # The second test shows what is forgotten.
        rest = write_trees(work / "rest.xml", trees[ADAPTATION_TREES:])
        self.tests = [rest, data / "treebank/dev/news.xml.gz"]
        self.texts = [rest.with_suffix(".txt"), data / "treebank/dev/news.txt"]
        self.raw: list[str | Path] = ["--raw", self.texts[0], "--input", "tokens"]
        print("method\tca\tchange\tp\tca on news\tchange\tp\tseconds")
        self.measure("base", 0)

    def adapt(self, name: str, *options: str | Path) -> None:
        folder = self.work / name
        shutil.rmtree(folder, ignore_errors=True)
        before = processor_time()
        arguments: list[str | Path] = [*parser(self.work / "base"), *options, "-j", "1", "-o", folder]
        print(ontleed("train", "adapt", self.corrected, *arguments), end="", file=sys.stderr)
        self.measure(name, processor_time() - before)

    def measure(self, name: str, seconds: float) -> None:
        cells = [name]
        for number, (gold, text) in enumerate(zip(self.tests, self.texts, strict=True)):
            parsed, of_base = (self.work / f"{it}-{number}.xml" for it in (name, "base"))
            ontleed("parse", "--input", "tokens", text, *parser(self.work / name), "-q", "-o", parsed)
            figures = json.loads(ontleed("eval", gold, parsed, "--against", of_base, "--json"))
            test = figures["significance"]
            cells += [f"{figures['ca']:.2f}", f"{test['difference']:+.2f}", f"{test['p']:.4f}"]
        print(*cells, f"{seconds:.0f}", sep="\t", flush=True)


def processor_time() -> float:
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime


def default(work: Path, data: Path) -> None:
    Split(work, data).adapt("default")


def methods(work: Path, data: Path) -> None:
    split = Split(work, data)
    unseen = [tree for path in other_treebanks(data) for tree in trees_in(path)[::FOLDS]]
    general: list[str | Path] = ["--general", write_trees(work / "general.xml", unseen)]
    rows: list[tuple[str, str, list[str | Path]]] = [
        ("trees", "trees", []),
        ("trees+general", "trees", general),
        ("combination", "combination", []),
        ("auxiliary", "auxiliary", []),
        ("self-training", "self-training", general + split.raw),
        ("correspondences", "correspondences", general + split.raw),
        ("fine-tuning", "fine-tuning", []),
        ("fine-tuning+general", "fine-tuning", general),
        ("raw-fine-tuning", "raw-fine-tuning", split.raw),
    ]
    for name, method, options in rows:
        split.adapt(name, "--no-check", "--method", method, *options)


def main() -> None:
    commands = {command.__name__: command for command in (base, default, methods)}
    if len(sys.argv) < 3 or sys.argv[1] not in commands:
        sys.exit(__doc__)
    commands[sys.argv[1]](Path(sys.argv[2]), Path(sys.argv[3] if len(sys.argv) > 3 else "../shared/data"))


if __name__ == "__main__":
    main()
