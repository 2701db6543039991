#!/usr/bin/env python3
"""Generate from a treebank's trees without their order, and score the result against what was written.

usage: generation.py GOLD [ARGUMENTS OF ontleed generate]

ONTLEED names the binary. Prints the scores, the statuses, the median time and the peak memory.
"""

import json
import os
import resource
import statistics
import subprocess
import sys
import tempfile
from collections import Counter
from importlib import import_module
from pathlib import Path

ROOT = Path(__file__).parents[1]
BINARY = os.environ.get("ONTLEED", str(ROOT / "target/release/ontleed"))

sys.path.append(str(ROOT / "../shared/tools"))
realisation = import_module("realisation")


def ontleed(*arguments: str | Path) -> str:
    return subprocess.run([BINARY, *arguments], stdout=subprocess.PIPE, text=True, check=True).stdout


def main(gold: str, *arguments: str) -> None:
    with tempfile.TemporaryDirectory() as folder:
        trees, log = Path(folder, "trees.xml"), Path(folder, "log.jsonl")
        trees.write_text(realisation.strip(gold))
        print(
            realisation.score(
                gold,
                ontleed("generate", "--jobs", "1", trees, "--log", log, *arguments),
            )
        )
        entries = [json.loads(line) for line in log.read_text().splitlines()]
    print(dict(Counter(entry["status"] for entry in entries)))
    megabytes = resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss // 1024
    print(f"median {statistics.median(entry['ms'] for entry in entries):.1f} ms, {megabytes} MB")


if __name__ == "__main__":
    main(*sys.argv[1:])
