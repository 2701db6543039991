"""Shows how well a sentence's confidence predicts its concept accuracy.

confidence.py GOLD SYSTEM     GOLD as for `ontleed eval`; SYSTEM an XML file that `ontleed parse` wrote

ONTLEED names the binary.
"""

import json
import os
import statistics
import subprocess
import sys
from collections import Counter
from pathlib import Path

ONTLEED = os.environ.get("ONTLEED", "target/release/ontleed")
GROUPS = 5

Triples = Counter[tuple[object, ...]]


def sentences(trees: Path) -> dict[str, tuple[Triples, float | None]]:
    lines = subprocess.check_output([ONTLEED, "convert", "--format", "jsonl", trees], text=True).splitlines()
    return {
        tree["key"]: (Counter(tuple(triple.values()) for triple in tree["triples"]), tree.get("confidence"))
        for tree in map(json.loads, lines)
    }


def main() -> None:
    gold, system = (sentences(Path(path)) for path in sys.argv[1:3])
    rows = sorted(
        (confidence or 0.0, (triples & gold[key][0]).total(), max(triples.total(), gold[key][0].total()))
        for key, (triples, confidence) in system.items()
    )
    correlation = statistics.correlation([row[0] for row in rows], [right / most for _, right, most in rows])
    print(f"correlation with a sentence's CA: {correlation:.2f}")
    for group in range(GROUPS):
        part = rows[group * len(rows) // GROUPS : (group + 1) * len(rows) // GROUPS]
        accuracy = 100 * sum(row[1] for row in part) / sum(row[2] for row in part)
        print(f"confidence {part[0][0]:.3f} to {part[-1][0]:.3f}: CA {accuracy:.1f}")


if __name__ == "__main__":
    main()
