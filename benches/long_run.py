"""Parses ten million words in one run, and reports speed and peak memory after each million.

long_run.py [DATA] [OPTION...]     the data folder (../shared/data by default), then options for `parse`

The raw texts are shuffled together, so that every million is the same mix.
ONTLEED names the binary. Needs Linux.
"""

import gzip
import json
import os
import random
import re
import subprocess
import sys
import tempfile
import time
from pathlib import Path

ONTLEED = os.environ.get("ONTLEED", "target/release/ontleed")
STRETCH = 1_000_000
STRETCHES = 10


def write_corpus(raw: Path, target: Path) -> int:
    """Writes `key|tokens` lines, and returns their number."""
    texts = sorted(raw.glob("*.txt.gz"))
    lines = subprocess.check_output([ONTLEED, "tokenize", *texts], text=True).splitlines()
    sentences = [line.split("|", 1)[1] for line in lines]
    for path in sorted(raw.glob("tokenized/*.txt.gz")):
        sentences += gzip.decompress(path.read_bytes()).decode().splitlines()
    random.Random(1).shuffle(sentences)
    words = count = 0
    with target.open("w") as out:
        while words < STRETCH * STRETCHES:
            out.write(f"{count}|{sentences[count]}\n")
            words += sum(any(map(str.isalnum, token)) for token in sentences[count].split())
            count += 1
    return count


def usage(pid: int) -> tuple[float, float]:
    """CPU seconds, and peak megabytes."""
    fields = Path(f"/proc/{pid}/stat").read_text().split()
    peak = re.findall(r"VmHWM:\s*(\d+)", Path(f"/proc/{pid}/status").read_text())
    return (int(fields[13]) + int(fields[14])) / os.sysconf("SC_CLK_TCK"), int(peak[0]) / 1024


def main() -> None:
    data = Path(sys.argv[1] if len(sys.argv) > 1 else "../shared/data")
    with tempfile.TemporaryDirectory() as scratch:
        corpus = Path(scratch) / "corpus.txt"
        count = write_corpus(data / "raw", corpus)
        # The parser waits for more input at the end, so that it can still be measured then.
        command = [ONTLEED, "parse", "--input", "tokens", "-o", os.devnull, "--log", "/dev/stdout", "--quiet"]
        with subprocess.Popen(
            [*command, *sys.argv[2:], corpus, "-"], stdin=subprocess.PIPE, stdout=subprocess.PIPE
        ) as parser:
            assert parser.stdout is not None
            tokens, cpu_before, start = 0, 0.0, time.monotonic()
            for number in range(count):
                entry = json.loads(parser.stdout.readline())
                if not entry["key"].endswith(str(number)):
                    sys.exit(f"sentence {number} is missing")
                tokens += entry["tokens"]
                if (number + 1) * STRETCHES // count > number * STRETCHES // count:
                    cpu, peak = usage(parser.pid)
                    speed = tokens / (cpu - cpu_before)
                    print(
                        f"{number + 1} sentences: {speed:.0f} tokens per CPU second, {peak:.0f} MB",
                        flush=True,
                    )
                    tokens, cpu_before = 0, cpu
        print(f"all {count} sentences answered in order, in {time.monotonic() - start:.0f} s")


if __name__ == "__main__":
    main()
