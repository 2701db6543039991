"""Parses ten million words in one run, and reports speed and peak memory after each million.

long_run.py [DATA] [OPTION...]     the data folder (../shared/data by default), then options for `parse`

The raw texts are shuffled together, so that every million is the same mix. A shared machine changes speed
by itself, so a fresh process parses the last million too, at the same time.
ONTLEED names the binary, and TREES a file to keep the trees in. Needs Linux.
"""

import gzip
import json
import os
import random
import re
import subprocess
import sys
import tempfile
from pathlib import Path

ONTLEED = os.environ.get("ONTLEED", "target/release/ontleed")
STRETCH = 1_000_000
STRETCHES = 10
# Further sentences keep the parser running while it is measured for the last time.
SPARE = 3000


def corpus_lines(raw: Path) -> list[str]:
    """`key|tokens` lines with ten million words, and the spare ones."""
    texts = sorted(raw.glob("*.txt.gz"))
    lines = subprocess.check_output([ONTLEED, "tokenize", *texts], text=True).splitlines()
    sentences = [line.split("|", 1)[1] for line in lines]
    for path in sorted(raw.glob("tokenized/*.txt.gz")):
        sentences += gzip.decompress(path.read_bytes()).decode().splitlines()
    random.Random(1).shuffle(sentences)
    words = count = 0
    while words < STRETCH * STRETCHES:
        words += sum(any(map(str.isalnum, token)) for token in sentences[count].split())
        count += 1
    return [f"{number}|{sentence}\n" for number, sentence in enumerate(sentences[: count + SPARE])]


def usage(pid: int) -> tuple[float, float]:
    """CPU seconds, and peak megabytes."""
    fields = Path(f"/proc/{pid}/stat").read_text().split()
    peak = re.findall(r"VmHWM:\s*(\d+)", Path(f"/proc/{pid}/status").read_text())
    return (int(fields[13]) + int(fields[14])) / os.sysconf("SC_CLK_TCK"), int(peak[0]) / 1024


def main() -> None:
    data = Path(sys.argv[1] if len(sys.argv) > 1 else "../shared/data")
    lines = corpus_lines(data / "raw")
    ends = [(len(lines) - SPARE) * (stretch + 1) // STRETCHES for stretch in range(STRETCHES)]
    with tempfile.TemporaryDirectory() as scratch:
        corpus, last = Path(scratch) / "corpus.txt", Path(scratch) / "last.txt"
        corpus.write_text("".join(lines))
        last.write_text("".join(lines[ends[-2] : ends[-1]]))
        command = [ONTLEED, "parse", "--input", "tokens", "--quiet", "--log"]
        options = [*sys.argv[2:], "-o"]
        trees = os.environ.get("TREES", f"{scratch}/trees.xml.zst")
        whole = [*command, "/dev/stdout", *options, trees, str(corpus)]
        with subprocess.Popen(whole, stdout=subprocess.PIPE) as parser:
            assert parser.stdout is not None
            tokens, cpu_before, number = 0, 0.0, 0
            for number, line in enumerate(parser.stdout, 1):
                entry = json.loads(line)
                if entry["key"] != str(number - 1):
                    sys.exit(f"sentence {number - 1} is missing")
                tokens += entry["tokens"]
                if number in ends:
                    cpu, peak = usage(parser.pid)
                    speed = tokens / (cpu - cpu_before)
                    print(f"{number} sentences: {speed:.0f} tokens per CPU second, {peak:.0f} MB", flush=True)
                    last_tokens, tokens, cpu_before = tokens, 0, cpu
                if number == ends[-2]:
                    fresh = subprocess.Popen(
                        [*command, os.devnull, *options, f"{scratch}/last.xml.zst", last]
                    )
        spent = os.wait4(fresh.pid, 0)[2]
        print(f"a fresh process: {last_tokens / (spent.ru_utime + spent.ru_stime):.0f} tokens per CPU second")
        print(f"{number} of {len(lines)} sentences answered, in order")


if __name__ == "__main__":
    main()
