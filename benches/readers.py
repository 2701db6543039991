"""Measures how reading scales with the size of a file, and how soon input past the limits is refused.

readers.py [SENTENCES]     the sentences in a usual file: 10,000 by default, the length of a novel

Each format is read at that size and at ten times that size. Every run has a cap on its memory and CPU time,
and time is CPU time. ONTLEED names the binary. Needs Linux, GNU time and the `zstd` program.
"""

import bz2
import gzip
import io
import json
import lzma
import os
import resource
import subprocess
import sys
import tarfile
import tempfile
import zipfile
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from pathlib import Path

ONTLEED = os.environ.get("ONTLEED", "target/release/ontleed")
MAX_MEGABYTES = 2048
MAX_SECONDS = 30
TOO_MANY_MEGABYTES = 100

Sentences = list[str]


def each(template: str, sentences: Iterable[str]) -> str:
    return "".join(template.format(text, number) for number, text in enumerate(sentences, 1))


def zipped(name: str, text: str) -> bytes:
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        archive.writestr(name, text)
    return buffer.getvalue()


def tarred(data: bytes) -> bytes:
    buffer, member = io.BytesIO(), tarfile.TarInfo("een lange naam " * 10 + ".txt")
    member.size = len(data)
    with tarfile.open(fileobj=buffer, mode="w") as archive:
        archive.addfile(member, io.BytesIO(data))
    return buffer.getvalue()


def plain(sentences: Sentences) -> bytes:
    return each("{0}\n", sentences).encode()


def folia(sentences: Sentences) -> str:
    words = (each("<w><t>{0}</t></w>", text.split()) for text in sentences)
    return "<FoLiA><text>" + each('<s xml:id="s.{1}">{0}</s>\n', words) + "</text></FoLiA>"


def conllu(sentences: Sentences) -> str:
    return each(
        "# sent_id = {1}\n{0}\n", (each("{1}\t{0}" + "\t_" * 8 + "\n", it.split()) for it in sentences)
    )


def word(paragraphs: str) -> bytes:
    return zipped("word/document.xml", f"<w:document><w:body>{paragraphs}</w:body></w:document>")


def trees(sentences: Sentences) -> str:
    nodes = (
        "".join(f'<node begin="{at}" rel="--" word="{form}"/>\n' for at, form in enumerate(text.split()))
        for text in sentences
    )
    return each('<alpino_ds><node cat="top" rel="top">\n{0}</node></alpino_ds>\n', nodes)


FORMATS: dict[str, Callable[[Sentences], str | bytes]] = {
    "txt": plain,
    "html": lambda sentences: "<html><body>" + each('<p class="a">{0}</p>', sentences),
    "md": lambda sentences: each("*{0}*\n\n", sentences),
    "tei.xml": lambda sentences: "<TEI><text>" + each("<p>{0}</p>\n", sentences) + "</text></TEI>",
    "folia.xml": folia,
    "conllu": conllu,
    "srt": lambda sentences: each("{1}\n00:00:01,000 --> 00:00:02,000\n{0}\n\n", sentences),
    "vtt": lambda sentences: "WEBVTT\n\n" + each("00:01.000 --> 00:02.000\n{0}\n\n", sentences),
    "docx": lambda sentences: word(each("<w:p><w:r><w:t>{0}</w:t></w:r></w:p>", sentences)),
    "csv": lambda sentences: "bron,tekst\n" + each('krant,"{0}"\n', sentences),
    "tsv": lambda sentences: "bron\ttekst\n" + each("krant\t{0}\n", sentences),
    "jsonl": lambda sentences: each("{0}\n", (json.dumps({"text": text}) for text in sentences)),
    "txt.gz": lambda sentences: gzip.compress(plain(sentences), 1),
    "txt.zst": lambda sentences: subprocess.check_output(["zstd", "-c"], input=plain(sentences)),
    "txt.bz2": lambda sentences: bz2.compress(plain(sentences), 1),
    "txt.xz": lambda sentences: lzma.compress(plain(sentences), preset=0),
    "tar": lambda sentences: tarred(plain(sentences)),
    "zip": lambda sentences: zipped("a.txt", each("{0}\n", sentences)),
    "trees.xml": trees,
}

# A start, and what is repeated after it until the file is far past a limit.
TOO_LARGE = {
    "html": ("<p>Ja.<!--", "tekst "),
    "tei.xml": ("<TEI><text><p>", "tekst "),
    "deep.tei.xml": ("<TEI><text>", "<p>"),
    "folia.xml": ("<FoLiA><s>", "<w><t>ja</t></w>"),
    "conllu": ("", "2\tja\n"),
    "srt": ("", "tekst "),
    "csv": ("id,tekst\n1,", "tekst "),
    "wide.csv": ("id,tekst\n", "a," * 100_000 + "\n"),
    "jsonl": ('{"text": "', "tekst "),
    "deep.jsonl": ("", '{"a":'),
    "docx": ("<w:p><w:t>", "tekst "),
    "trees.xml": ("<alpino_ds>", "<node/>\n"),
}


@dataclass
class Cost:
    seconds: float
    megabytes: float
    status: int
    lines: int
    message: str


def set_caps() -> None:
    resource.setrlimit(resource.RLIMIT_DATA, (MAX_MEGABYTES << 20,) * 2)
    resource.setrlimit(resource.RLIMIT_CPU, (MAX_SECONDS,) * 2)


def measure(path: Path, content: str | bytes) -> Cost:
    """GNU time reports the memory: a child of this script would count the script's own."""
    path.write_bytes(content.encode() if isinstance(content, str) else content)
    reading = ["convert", "--format", "brackets"] if "trees" in path.name else ["tokenize"]
    report, output = path.with_name("report"), path.with_name("output")
    timed = ["/usr/bin/time", "-f", "%M", "-o", str(report), ONTLEED, *reading, str(path)]
    before = resource.getrusage(resource.RUSAGE_CHILDREN)
    with output.open("wb") as lines:
        run = subprocess.run(timed, stdout=lines, stderr=subprocess.PIPE, preexec_fn=set_caps, check=False)
    after = resource.getrusage(resource.RUSAGE_CHILDREN)
    seconds = after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime
    count = sum(not line.startswith(b"##META") for line in output.read_bytes().splitlines())
    message = run.stderr.decode().partition("\n")[0].rpartition(": ")[2]
    path.unlink()
    return Cost(seconds, int(report.read_text().split()[-1]) / 1024, run.returncode, count, message)


def main() -> None:
    usual = int(sys.argv[1]) if len(sys.argv) > 1 else 10_000
    sentences = [f"De {n} katten van de buren slapen overdag in het café beneden." for n in range(usual * 10)]
    is_right = True
    with tempfile.TemporaryDirectory() as scratch:
        print("format       seconds   at 10x  factor       MB   at 10x")
        for name, save in FORMATS.items():
            small, large = (
                measure(Path(scratch) / f"a.{name}", save(sentences[:n])) for n in (usual, usual * 10)
            )
            is_right &= (small.status, small.lines, large.status, large.lines) == (0, usual, 0, usual * 10)
            times = f"{small.seconds:8.2f} {large.seconds:8.2f} {large.seconds / small.seconds:7.1f}"
            print(f"{name:11} {times} {small.megabytes:8.0f} {large.megabytes:8.0f}", flush=True)
        print(f"\n{TOO_MANY_MEGABYTES} MB of    seconds       MB  message")
        for name, (start, repeated) in TOO_LARGE.items():
            text = start + repeated * ((TOO_MANY_MEGABYTES << 20) // len(repeated))
            cost = measure(Path(scratch) / f"a.{name}", word(text) if name == "docx" else text)
            is_right &= cost.status == 1
            print(f"{name:12} {cost.seconds:7.2f} {cost.megabytes:8.0f}  {cost.message}", flush=True)
    sys.exit(0 if is_right else "some file was misread, or not refused")


if __name__ == "__main__":
    main()
