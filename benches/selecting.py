"""Measures how well `train select` finds the trees of a domain among all training trees.

selecting.py [DATA]     DATA is ../shared/data by default

The first sentences of a treebank are the target, and the rest of it joins the other treebanks in the pool.
ONTLEED names the binary.
"""

import json
import os
import re
import subprocess
import sys
import tempfile
from html import unescape
from pathlib import Path

from development import read

ONTLEED = os.environ.get("ONTLEED", "target/release/ontleed")
DOMAINS = ("helpdesk", "fiction", "questions")
TARGET_SENTENCES = 100
SELECTED = 500
PART_SIZE = 10


def own_share(pool: list[Path], target: Path, measure: str) -> float:
    """The percentage of the selected sentences that come from the last treebank."""
    options = ["--part-size", str(PART_SIZE), "--sentences", str(SELECTED), "--format", "json"]
    arguments: list[str | Path] = [
        *pool,
        "--target",
        target,
        "--input",
        "lines",
        "--measure",
        measure,
        *options,
    ]
    parts = json.loads(subprocess.check_output([ONTLEED, "train", "select", *arguments]))
    return 100 * sum(int(part["sentences"]) for part in parts if part["file"] == str(pool[-1])) / SELECTED


def main() -> None:
    folder = Path(sys.argv[1] if len(sys.argv) > 1 else "../shared/data") / "treebank/train"
    treebanks = {
        path: re.findall(r"<alpino_ds.*?</alpino_ds>", read(path), re.S) for path in sorted(folder.iterdir())
    }
    in_pool = sum(map(len, treebanks.values())) - TARGET_SENTENCES
    print("target\trandom\twords\ttopics")
    with tempfile.TemporaryDirectory() as work:
        target, rest = Path(work) / "target.txt", Path(work) / "rest.xml"
        for domain in DOMAINS:
            own = folder / f"{domain}.xml.gz"
            first, others = treebanks[own][:TARGET_SENTENCES], treebanks[own][TARGET_SENTENCES:]
            target.write_text(unescape("\n".join(re.findall(r"<sentence[^>]*>([^<]*)", "".join(first)))))
            rest.write_text("\n".join(others))
            pool = [*(path for path in treebanks if path != own), rest]
            shares = [own_share(pool, target, measure) for measure in ("words", "topics")]
            print(domain, *(f"{share:.0f}" for share in [100 * len(others) / in_pool, *shares]), sep="\t")


if __name__ == "__main__":
    main()
