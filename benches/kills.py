"""Kills `ontleed parse` at twenty random moments for each kind of output, and resumes it each time.

kills.py [KIND...]     the kinds to try, such as xml.gz; all by default

In the end the output and the log must hold every sentence once, as those of an unbroken run do. Python's own
libraries read them, and the `zstd` program. One stop in four is a SIGTERM, after which the file must be
readable at once. ONTLEED names the binary. Needs Linux.
"""

import gzip
import json
import os
import random
import signal
import subprocess
import sys
import tempfile
import time
import zipfile
from pathlib import Path
from xml.etree import ElementTree

ONTLEED = os.environ.get("ONTLEED", "target/release/ontleed")
KILLS = 20
SENTENCES = 800
# It makes records as large as those of real sentences at little cost, so a compressed file has many parts.
PADDING = "##META text vulling = " + "ab" * 3000 + "\n"
KINDS = {
    "xml": [],
    "conllu": [],
    "jsonl": [],
    "xml.gz": [],
    "xml.zst": [],
    "zip": [],
    "folder": [],
    "wrapped.xml": ["--wrap"],
    "n-best.xml": ["--n-best", "3"],
    "n-best.xml.gz": ["--n-best", "3"],
    "n-best.zip": ["--n-best", "3"],
    "n-best.folder": ["--n-best", "3"],
}


def contents(path: Path) -> list[tuple[str, bytes]]:
    """The names and uncompressed bytes of the files that an output holds."""
    if path.is_dir():
        return sorted((file.name, file.read_bytes()) for file in path.iterdir())
    if path.suffix == ".zip":
        with zipfile.ZipFile(path) as archive:
            return [(member.filename, archive.read(member)) for member in archive.infolist()]
    if path.suffix == ".zst":
        return [("", subprocess.check_output(["zstd", "-dc", path]))]
    if path.name.endswith("wrapped.xml"):
        ElementTree.parse(path)
    return [("", gzip.decompress(path.read_bytes()) if path.suffix == ".gz" else path.read_bytes())]


def command(kind: str, corpus: Path, output: Path) -> list[str]:
    target = ["--out-dir" if kind.endswith("folder") else "-o", str(output), "--log", f"{output}.log"]
    options = ["--input", "tokens", "--timeout", "none", "--jobs", "1", "--quiet", *KINDS[kind]]
    return [ONTLEED, "parse", str(corpus), *options, *target]


def logged_keys(output: Path) -> list[str]:
    return [json.loads(line)["key"] for line in Path(f"{output}.log").read_text().splitlines()]


def stop_at(arguments: list[str], log: Path, log_bytes: int, chance: random.Random) -> int:
    """Stops a run a moment after its log has grown to this size, and gives its exit status."""
    started = time.time()
    process = subprocess.Popen(arguments, stderr=subprocess.DEVNULL)
    while process.poll() is None:
        if log.exists() and log.stat().st_mtime > started and log.stat().st_size >= log_bytes:
            time.sleep(chance.uniform(0, 0.002))
            process.send_signal(chance.choice([signal.SIGKILL] * 3 + [signal.SIGTERM]))
            break
        time.sleep(0.001)
    return process.wait()


def try_kind(kind: str, corpus: Path, folder: Path) -> bool:
    whole, broken, chance = folder / f"whole.{kind}", folder / f"broken.{kind}", random.Random(kind)
    subprocess.run(command(kind, corpus, whole), check=True)
    resume, stops = [*command(kind, corpus, broken), "--resume"], 0
    # The last part is left for the final run, so that no run ends before it is stopped.
    last_moment = Path(f"{whole}.log").stat().st_size * 3 // 4
    for moment in sorted(chance.sample(range(last_moment), KILLS)):
        status = stop_at(resume, Path(f"{broken}.log"), moment, chance)
        stops += status < 0
        if status == -signal.SIGTERM:
            contents(broken)
    subprocess.run(resume, check=True)
    keys = [f"k{number}" for number in range(SENTENCES)]
    is_right = contents(broken) == contents(whole) and logged_keys(broken) == keys
    print(f"{kind:15} {stops} stops  {'every sentence once' if is_right else 'WRONG'}", flush=True)
    return is_right


def main() -> None:
    with tempfile.TemporaryDirectory() as scratch:
        corpus = Path(scratch) / "corpus.txt"
        corpus.write_text(PADDING + "".join(f"k{n}|Ik zie {n} katten .\n" for n in range(SENTENCES)))
        results = [try_kind(kind, corpus, Path(scratch)) for kind in sys.argv[1:] or KINDS]
    sys.exit(0 if all(results) else 1)


if __name__ == "__main__":
    main()
