"""The sentences that nothing may learn from: the same as src/training/development.rs holds out."""

import gzip
import re
from pathlib import Path


def read(path: Path) -> str:
    return gzip.decompress(path.read_bytes()).decode() if path.suffix == ".gz" else path.read_text()


def letters(sentence: str) -> str:
    """What sentences are compared by."""
    return re.sub(r"[^a-zA-Z0-9]", "", sentence).lower()


def development_sentences(data: Path) -> set[str]:
    lines = (line for path in (data / "treebank/dev").glob("*.txt") for line in read(path).splitlines())
    sentences = [line.split("|", 1)[-1] for line in lines]
    for path, word in (("ud/dev.conllu.gz", r"^\d+\t([^\t]*)"), ("names/dev.tsv.gz", r"^([^\t\n]*)\t")):
        sentences += ["".join(re.findall(word, block, re.M)) for block in read(data / path).split("\n\n")]
    sentences += re.findall(r"\t([^\t\n]*)", read(data / "events/dev.tsv.gz"))
    return set(map(letters, sentences))
