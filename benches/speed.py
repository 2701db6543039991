"""Measures speed, memory and the spline filter on dev/news, beside Frog if it is installed.

    speed.py [DATA] [--rounds N] [--only PART,...]

ONTLEED names the binary. Run it on an idle machine. Every run is a new process that sees each sentence
once. What is compared takes turns, since a shared machine changes speed, and the best round of each counts.
Needs Linux.
"""

import argparse
import gzip
import json
import os
import shutil
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

ONTLEED = os.environ.get("ONTLEED", "target/release/ontleed")
PARTS = ("presets", "mixed", "threads", "filters", "unguided", "start_up", "overruns")
PRESETS = ("fast", "default", "accurate")
FILTERS = ("none", "prefix", "fourgram", "trigram", "bigram")
LONG_SENTENCE = 300
MIXED_WORDS = 50_000
# Enough of each raw text for its share of those words.
RAW_CHARACTERS = 200_000
# The setting of the papers.
UNGUIDED = "--guide none --timeout 10s"
UNGUIDED_TOKENS = 25
DOCUMENT_END = "</alpino_ds>\n"


@dataclass
class Cost:
    cpu: float
    wall: float
    megabytes: float


@dataclass
class Run:
    cost: Cost
    log: list[dict[str, Any]]
    trees: list[str]

    def total(self, key: str) -> float:
        return float(sum(entry[key] for entry in self.log))


def cost(command: list[str]) -> Cost:
    start = time.monotonic()
    process = subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
    _, status, usage = os.wait4(process.pid, 0)
    if status != 0:
        sys.exit(f"failed: {' '.join(command)}")
    return Cost(usage.ru_utime + usage.ru_stime, time.monotonic() - start, usage.ru_maxrss / 1024)


def best(runs: Iterable[Run]) -> Run:
    return min(runs, key=lambda run: run.cost.wall)


def count_tokens(sentences: list[str]) -> int:
    return sum(len(sentence.split()) for sentence in sentences)


def mixed_sentences(raw: Path) -> list[str]:
    """The first sentences of each raw text, in equal shares."""
    texts, sentences = sorted(raw.glob("**/*.txt.gz")), []
    for path in texts:
        with gzip.open(path, "rt") as file:
            text = file.read(RAW_CHARACTERS)
        if path.parent == raw:
            keyed = subprocess.check_output([ONTLEED, "tokenize"], input=text, text=True)
            text = "\n".join(line.split("|", 1)[1] for line in keyed.splitlines())
        words = 0
        for sentence in text.splitlines():
            if words < MIXED_WORDS / len(texts):
                sentences.append(sentence)
                words += sum(any(map(str.isalnum, token)) for token in sentence.split())
    return sentences


class Bench:
    def __init__(self, data: Path, scratch: Path, rounds: int) -> None:
        self.data = data
        self.rounds = range(rounds)
        self.text = data / "treebank/dev/news.txt"
        self.gold = data / "treebank/dev/news.xml.gz"
        self.scratch = scratch
        self.sentences = [line.split("|", 1)[1] for line in self.text.read_text().splitlines()]

    def write(self, name: str, lines: list[str]) -> Path:
        path = self.scratch / name
        path.write_text("".join(line + "\n" for line in lines))
        return path

    def parse(self, options: str, text: Path | None = None, jobs: int = 1) -> Run:
        log, trees = self.scratch / "log", self.scratch / "trees.xml"
        command = [ONTLEED, "parse", "--input", "tokens", str(text or self.text), "--jobs", str(jobs)]
        command += ["--log", str(log), "-o", str(trees), *options.split()]
        spent = cost(command)
        entries = [json.loads(line) for line in log.read_text().splitlines()]
        # Rounds share their trees: Linux counts this process's memory towards a child's peak.
        return Run(spent, entries, list(map(sys.intern, trees.read_text().split(DOCUMENT_END)[:-1])))

    def accuracy(self, trees: list[str], gold: Path | None = None) -> str:
        system = self.write("system.xml", [tree + DOCUMENT_END for tree in trees])
        figures = json.loads(subprocess.check_output([ONTLEED, "eval", gold or self.gold, system, "--json"]))
        return f"CA {figures['ca']:.2f}  spanning {figures['spanning']:.1f}"

    def frog_seconds(self, sentences: list[str]) -> float:
        files = ["-t", str(self.write("frog.txt", sentences)), "-o", str(self.scratch / "frog.out")]
        return cost(["frog", "--skip=tacn", "-n", "--threads=1", *files]).cpu

    def beside_frog(self, sentences: list[str], text: Path) -> dict[str, Run]:
        """Prints the speed of each preset on a file with these sentences, and gives its best run."""
        rounds: list[dict[str, Run]] = []
        frog_runs, frog_starts, tokens = [], [], count_tokens(sentences)
        for _ in self.rounds:
            if shutil.which("frog"):
                frog_runs.append(self.frog_seconds(sentences))
                frog_starts.append(self.frog_seconds(sentences[:1]))
            rounds.append({preset: self.parse(f"--preset {preset}", text) for preset in PRESETS})
        frog = tokens / (min(frog_runs) - min(frog_starts)) if frog_runs else None
        print(f"Frog: {frog:.0f} tokens per CPU second after start-up" if frog else "Frog is not installed")
        runs = {preset: best(turns[preset] for turns in rounds) for preset in PRESETS}
        for preset, run in runs.items():
            speed = tokens / run.cost.cpu
            ratio = f" ({speed / frog:.1f} times Frog)" if frog else ""
            megabytes = rounds[0][preset].cost.megabytes  # Later rounds include this script's memory.
            print(f"{preset}: {speed:.0f} tokens per CPU second{ratio}, {megabytes:.0f} MB")
        return runs

    def presets(self) -> None:
        for preset, run in self.beside_frog(self.sentences, self.text).items():
            print(f"{preset}: {self.accuracy(run.trees)}")

    def mixed(self) -> None:
        sentences = mixed_sentences(self.data / "raw")
        print(f"mixed raw text, {len(sentences)} sentences with {count_tokens(sentences)} tokens")
        self.beside_frog(sentences, self.write("mixed.txt", [f"k|{sentence}" for sentence in sentences]))

    def unguided(self) -> None:
        lines = self.text.read_text().splitlines()
        lines = [line for line in lines if len(line.split("|", 1)[1].split()) <= UNGUIDED_TOKENS]
        keys = {line.split("|", 1)[0] for line in lines}
        trees = gzip.decompress(self.gold.read_bytes()).decode().split(DOCUMENT_END)[:-1]
        short = [tree + DOCUMENT_END for tree in trees if tree.split('sentid="')[1].split('"')[0] in keys]
        text, gold = self.write("short.txt", lines), self.write("short.xml", short)
        print(f"{len(lines)} sentences of up to {UNGUIDED_TOKENS} tokens")
        settings = (f"{UNGUIDED} --filter none", f"{UNGUIDED} --filter prefix", "--guide network")
        rounds = [{options: self.parse(options, text) for options in settings} for _ in self.rounds]
        runs = {options: best(turns[options] for turns in rounds) for options in settings}
        for options, run in runs.items():
            struck = sum(entry["status"] == "timeout" for entry in run.log)
            gain = runs[settings[0]].cost.cpu / run.cost.cpu
            print(
                f"{options}: {run.cost.cpu:.1f} s ({gain:.1f} times), {run.total('steps'):.0f} steps,", end=""
            )
            print(f" {run.cost.megabytes:.0f} MB, {struck} time-outs  {self.accuracy(run.trees, gold)}")

    def threads(self) -> None:
        rounds = [(self.parse(""), self.parse("", jobs=2)) for _ in self.rounds]
        one, two = map(best, zip(*rounds, strict=True))
        print(
            f"two threads: {one.cost.wall / two.cost.wall:.2f} times one, {two.cost.megabytes:.0f} MB", end=""
        )
        print(f", output {'identical' if one.trees == two.trees else 'DIFFERENT'}")

    def filters(self) -> None:
        rounds = [{kind: self.parse(f"--filter {kind}") for kind in FILTERS} for _ in self.rounds]
        runs = {kind: best(turns[kind] for turns in rounds) for kind in FILTERS}
        for kind, run in runs.items():
            print(
                f"filter {kind}: {run.total('steps'):.0f} steps, {run.total('filtered'):.0f} refused,", end=""
            )
            print(
                f" {run.total('search_ms'):.0f} ms in chart and recovery, {run.cost.cpu:.2f} s in all", end=""
            )
            print(f"  {self.accuracy(run.trees)}")
        # The filter only where a sentence looks hard: each sentence is taken from one of the two runs.
        for length in (15, 30):
            chosen = [runs["prefix" if entry["tokens"] >= length else "none"] for entry in runs["none"].log]
            milliseconds = sum(run.log[number]["search_ms"] for number, run in enumerate(chosen))
            trees = [run.trees[number] for number, run in enumerate(chosen)]
            print(f"prefix from {length} tokens: {milliseconds:.0f} ms in chart and recovery", end="")
            print(f"  {self.accuracy(trees)}")

    def start_up(self) -> None:
        command = [ONTLEED, "parse", "--input", "tokens", str(self.write("one.txt", self.sentences[:1]))]
        median = statistics.median(cost(command).wall for _ in range(21))
        print(f"one sentence from a cold start: {1000 * median:.0f} ms")

    def overruns(self) -> None:
        words = " ".join(self.sentences).split()
        starts = range(0, 20 * LONG_SENTENCE, LONG_SENTENCE)
        text = self.write("long.txt", ["long|" + " ".join(words[at : at + LONG_SENTENCE]) for at in starts])
        for limit in (1, 5, 20, 50, 100):
            run = best(self.parse(f"--filter none --timeout {limit}ms", text) for _ in self.rounds)
            struck = sum(entry["status"] == "timeout" for entry in run.log)
            overrun = max(entry["ms"] for entry in run.log) - limit
            print(f"time-out {limit} ms at {LONG_SENTENCE} tokens: struck {struck} of {len(run.log)}", end="")
            print(f", worst overrun {overrun:.1f} ms, {run.total('tokens') / len(run.log):.0f} tokens kept")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path, nargs="?", default=Path("../shared/data"))
    parser.add_argument("--rounds", type=int, default=3)
    parser.add_argument("--only", default=",".join(PARTS), help="some of %(default)s")
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch:
        bench = Bench(arguments.data, Path(scratch), arguments.rounds)
        for part in PARTS:
            if part in arguments.only.split(","):
                getattr(bench, part)()


if __name__ == "__main__":
    main()
