"""Measures lexical acquisition and domain adaptation, on base models that lack what is to be learned.

    learning.py base|acquire|adapt WORK [DATA]     DATA is ../shared/data by default

`base` comes first, and takes about ten minutes of one core. Its network, lexicon and selection model have not
seen train/helpdesk, nor 300 lemmas: the lexicon drops those, and the network's trees have nonsense for them.
The word vectors and the preferences are the shipped ones, from raw text. ONTLEED names the binary.
"""

import codecs
import gzip
import os
import random
import re
import shutil
import subprocess
import sys
from html import unescape
from pathlib import Path

ONTLEED = os.environ.get("ONTLEED", "target/release/ontleed")
DOMAIN = "helpdesk.xml.gz"
HIDDEN = 300
ADAPTATION_TREES = 300
DOCUMENT_END = "</alpino_ds>"


def ontleed(*arguments: str | Path) -> str:
    return subprocess.check_output([ONTLEED, *arguments], text=True)


def read(path: Path) -> str:
    return gzip.decompress(path.read_bytes()).decode()


def write(path: Path, text: str) -> None:
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_bytes(gzip.compress(text.encode(), compresslevel=1))


def nonsense(word: str) -> str:
    """Keeps the ending, as an unknown word would have one."""
    return "q" + codecs.encode(word[:-2], "rot13") + word[-2:]


def mask_trees(xml: str, lemmas: set[str]) -> str:
    def mask(leaf: re.Match[str]) -> str:
        if leaf[1] not in lemmas:
            return leaf[0]
        return re.sub(r'\b(word|lemma)="(\w+)"', lambda it: f'{it[1]}="{nonsense(it[2])}"', leaf[0])

    return re.sub(r'<node [^>]*\blemma="([^"]*)"[^>]*>', mask, xml)


def mask_conllu(text: str, lemmas: set[str]) -> str:
    rows = [line.split("\t") for line in text.splitlines()]
    for row in rows:
        if len(row) > 2 and row[2] in lemmas:
            row[1:3] = map(nonsense, row[1:3])
    return "".join("\t".join(row) + "\n" for row in rows)


def base(work: Path, data: Path) -> None:
    treebanks = sorted(path for path in (data / "treebank/train").iterdir() if path.name != DOMAIN)
    # The rules of `acquire` were adjusted on the first 300 lemmas, so those are not taken.
    used, more = (
        set(ontleed("lexicon", "sample-lemmas", count, *treebanks).split()) for count in ("300", "900")
    )
    lemmas = set(random.Random(1).sample(sorted(more - used), HIDDEN))
    copy, models, rounds = work / "data", work / "base", work / "rounds"
    for path in [*treebanks, data / "alpino-output/novels.xml.gz"]:
        write(copy / path.relative_to(data), mask_trees(read(path), lemmas))
    write(copy / "ud/train.conllu.gz", mask_conllu(read(data / "ud/train.conllu.gz"), lemmas))
    (work / "lemmas.txt").write_text("".join(lemma + "\n" for lemma in sorted(lemmas)))
    for folder in (models, rounds):
        folder.mkdir(exist_ok=True)
        shutil.copy("models/vectors.bin", folder)
    shutil.copytree(data / "raw", copy / "raw", dirs_exist_ok=True, copy_function=shutil.copyfile)
    only_trees = ["--fold", "0", "--supervised-passes", "12", "--fold-passes", "0", "--raw-words", "0"]
    ontleed("network", "train", "--data", copy, "--work", rounds, *only_trees)
    shutil.copy(rounds / "supervised0.bin", models / "network.bin")
    ontleed(
        "lexicon", "build", "--data", copy, "--hide-lemmas", work / "lemmas.txt", "-o", models / "lexicon.bin"
    )
    trees = sorted((copy / "treebank/train").iterdir())
    ontleed("train", "selection", *trees, "--fold", "0", *parser(models), "-o", models / "selection.bin")


def parser(models: Path) -> list[str | Path]:
    return ["--models", models, "--filter", "none"]


def acquire(work: Path, data: Path) -> None:
    texts = [data / "raw" / name for name in ("tokenized", "wikipedia.txt.gz", "tatoeba.txt.gz")]
    for sentences in ("0", "20"):
        ontleed(
            "acquire", *texts, *parser(work / "base"), "--sentences", sentences, "-o", work / "acquired.txt"
        )
        print(f"--sentences {sentences}")
        print(ontleed("lexicon", "measure-acquired", work / "acquired.txt", work / "lemmas.txt"), flush=True)


def adapt(work: Path, data: Path) -> None:
    trees = [
        tree.strip() + DOCUMENT_END + "\n"
        for tree in read(data / "treebank/train" / DOMAIN).split(DOCUMENT_END)[:-1]
    ]
    random.Random(1).shuffle(trees)
    corrected, rest, text = work / "corrected.xml.gz", work / "rest.xml.gz", work / "rest.txt"
    write(corrected, "".join(trees[:ADAPTATION_TREES]))
    write(rest, "".join(trees[ADAPTATION_TREES:]))
    sentences = re.findall(r'<sentence sentid="([^"]*)">([^<]*)<', read(rest))
    lines = (re.sub(r"(?<= )[][](?= )", r"\\\g<0>", f" {unescape(tokens)} ") for _, tokens in sentences)
    text.write_text("".join(f"{key}|{line}\n" for (key, _), line in zip(sentences, lines, strict=True)))
    shutil.rmtree(work / "adapted", ignore_errors=True)
    ontleed("train", "adapt", corrected, *parser(work / "base"), "-o", work / "adapted")
    for name in ("base", "adapted"):
        ontleed("parse", "--input", "tokens", text, *parser(work / name), "-q", "-o", work / f"{name}.xml")
    print(ontleed("eval", rest, work / "adapted.xml", "--against", work / "base.xml"))


def main() -> None:
    commands = {command.__name__: command for command in (base, acquire, adapt)}
    if len(sys.argv) < 3 or sys.argv[1] not in commands:
        sys.exit(__doc__)
    commands[sys.argv[1]](Path(sys.argv[2]), Path(sys.argv[3] if len(sys.argv) > 3 else "../shared/data"))


if __name__ == "__main__":
    main()
