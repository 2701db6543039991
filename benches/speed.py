"""Measures speed, memory and the spline filter on dev/news, beside Frog if it is installed.

    speed.py [DATA]     the data folder; ../shared/data by default

ONTLEED names the binary. Run it on an idle machine. Every run is a new process that sees each sentence
once, and the best of a few runs counts. Needs Linux.
"""

import json
import os
import shutil
import statistics
import subprocess
import sys
import tempfile
import time
from dataclasses import dataclass
from pathlib import Path
from typing import Any

ONTLEED = os.environ.get("ONTLEED", "target/release/ontleed")
RUNS = 3
LONG_SENTENCE = 300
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


class Bench:
    def __init__(self, data: Path, scratch: Path) -> None:
        self.text = data / "treebank/dev/news.txt"
        self.gold = data / "treebank/dev/news.xml.gz"
        self.scratch = scratch
        self.sentences = [line.split("|", 1)[1] for line in self.text.read_text().splitlines()]
        self.tokens = sum(len(sentence.split()) for sentence in self.sentences)

    def write(self, name: str, lines: list[str]) -> Path:
        path = self.scratch / name
        path.write_text("".join(line + "\n" for line in lines))
        return path

    def parse(self, options: str, text: Path | None = None, jobs: int = 1) -> Run:
        log, trees = self.scratch / "log", self.scratch / "trees.xml"
        command = [ONTLEED, "parse", "--input", "tokens", str(text or self.text), "--jobs", str(jobs)]
        command += ["--log", str(log), "-o", str(trees), *options.split()]

        def once() -> Run:
            spent = cost(command)
            entries = [json.loads(line) for line in log.read_text().splitlines()]
            return Run(spent, entries, trees.read_text().split(DOCUMENT_END)[:-1])

        return min((once() for _ in range(RUNS)), key=lambda run: run.cost.wall)

    def accuracy(self, trees: list[str]) -> str:
        system = self.write("system.xml", [tree + DOCUMENT_END for tree in trees])
        figures = json.loads(subprocess.check_output([ONTLEED, "eval", self.gold, system, "--json"]))
        return f"CA {figures['ca']:.2f}  spanning {figures['spanning']:.1f}"

    def frog(self) -> float | None:
        """Tokens per CPU second, without its start-up."""
        if not shutil.which("frog"):
            return None

        def seconds(sentences: list[str]) -> float:
            files = ["-t", str(self.write("frog.txt", sentences)), "-o", str(self.scratch / "frog.out")]
            return cost(["frog", "--skip=tacn", "-n", "--threads=1", *files]).cpu

        return self.tokens / (seconds(self.sentences) - seconds(self.sentences[:1]))

    def presets(self) -> Run:
        frog = self.frog()
        print(f"Frog: {frog:.0f} tokens per CPU second" if frog else "Frog is not installed")
        runs = {preset: self.parse(f"--preset {preset}") for preset in ("fast", "default", "accurate")}
        for preset, run in runs.items():
            speed = self.tokens / run.cost.cpu
            ratio = f" ({speed / frog:.1f} times Frog)" if frog else ""
            print(f"{preset}: {speed:.0f} tokens per CPU second{ratio}, {run.cost.megabytes:.0f} MB", end="")
            print(f"  {self.accuracy(run.trees)}")
        return runs["default"]

    def threads(self, one: Run) -> None:
        two = self.parse("", jobs=2)
        print(
            f"two threads: {one.cost.wall / two.cost.wall:.2f} times one, {two.cost.megabytes:.0f} MB", end=""
        )
        print(f", output {'identical' if one.trees == two.trees else 'DIFFERENT'}")

    def filters(self) -> None:
        runs = {
            kind: self.parse(f"--filter {kind}") for kind in "none prefix fourgram trigram bigram".split()
        }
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
        for limit in (1, 5, 20, 50, 250):
            run = self.parse(f"--filter none --timeout {limit}ms", text)
            struck = sum(entry["status"] == "timeout" for entry in run.log)
            overrun = max(entry["ms"] for entry in run.log) - limit
            print(f"time-out {limit} ms at {LONG_SENTENCE} tokens: struck {struck} of {len(run.log)}", end="")
            print(f", worst overrun {overrun:.1f} ms, {run.total('tokens') / len(run.log):.0f} tokens kept")


def main() -> None:
    with tempfile.TemporaryDirectory() as scratch:
        bench = Bench(Path(sys.argv[1] if len(sys.argv) > 1 else "../shared/data"), Path(scratch))
        bench.threads(bench.presets())
        bench.filters()
        bench.start_up()
        bench.overruns()


if __name__ == "__main__":
    main()
