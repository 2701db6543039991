#!/usr/bin/env python3
"""Generate from a treebank's trees without their order, and score the result against what was written.

usage: generation.py GOLD [ARGUMENTS OF ontleed generate]

ONTLEED names the binary. Prints the scores of the first sentence, of a random one and of the best one
among the candidates, with the statuses, the median time and the peak memory of a run
without --n-best.
"""

import json
import os
import random
import resource
import statistics
import subprocess
import sys
import tempfile
from collections import Counter, defaultdict
from importlib import import_module
from pathlib import Path

ROOT = Path(__file__).parents[1]
BINARY = os.environ.get("ONTLEED", str(ROOT / "target/release/ontleed"))
CANDIDATES = 20

sys.path.append(str(ROOT / "../shared/tools"))
realisation = import_module("realisation")


def generate(trees: Path, *arguments: str) -> str:
    command = [BINARY, "generate", "--jobs", "1", str(trees), *arguments, *sys.argv[2:]]
    return subprocess.run(command, stdout=subprocess.PIPE, text=True, check=True).stdout


def main(gold: str) -> None:
    with tempfile.TemporaryDirectory() as folder:
        trees, log = Path(folder, "trees.xml"), Path(folder, "log.jsonl")
        trees.write_text(realisation.strip(gold))
        print("model", realisation.score(gold, generate(trees, "--log", str(log))))
        entries = [json.loads(line) for line in log.read_text().splitlines()]
        print(dict(Counter(entry["status"] for entry in entries)))
        megabytes = resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss // 1024
        print(f"median {statistics.median(entry['ms'] for entry in entries):.1f} ms, {megabytes} MB")
        candidates = defaultdict(list)
        for line in generate(trees, "--n-best", str(CANDIDATES)).splitlines():
            key, tokens = line.split("|", 1)
            candidates[key.rsplit("-", 1)[0]].append(tokens)

    chance, drawn, best = random.Random(0), [], []
    for key, document in realisation.sample(gold):
        written = realisation.plain([word.attrib["word"] for word in realisation.leaves(document)])
        scored = [(realisation.gtm(written, realisation.plain(it.split())), it) for it in candidates[key]]
        drawn.append(f"{key}|{chance.choice(scored)[1]}")
        best.append(f"{key}|{max(scored)[1]}")
    print("random", realisation.score(gold, "\n".join(drawn)))
    print("oracle", realisation.score(gold, "\n".join(best)))


if __name__ == "__main__":
    main(sys.argv[1])
