"""Measures `ontleed acquire`, on base models from which the lemmas to be acquired are hidden.

    acquisition.py base|types|names|strict WORK [DATA]     DATA is ../shared/data by default

`base` comes first. It hides 300 test lemmas, and 300 others on which the settings of `acquire` are chosen.
The lexicon and the valency model drop them, and the network's trees have nonsense for them. The word vectors
and the preferences are the shipped ones, from raw text. `names` and `strict` use the entries of `types`.
ONTLEED names the binary.
"""

import codecs
import gzip
import json
import os
import random
import re
import shutil
import subprocess
import sys
from collections import Counter
from html import unescape
from pathlib import Path

from development import read

ONTLEED = os.environ.get("ONTLEED", "target/release/ontleed")
LEFT_OUT = "helpdesk.xml.gz"
HIDDEN = 300
TREE_END = "</alpino_ds>"
VALENCY_LISTS = (
    "opentaal-werkwoorden-infinitief.txt.gz",
    "wiktionary-nl.jsonl.gz",
    "simplenlg-8k.xml.gz",
    "woordenlijst-1914.txt.gz",
)


def ontleed(*arguments: str | Path) -> str:
    return subprocess.check_output([ONTLEED, *arguments], text=True)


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


def mask_words(text: str, lemmas: set[str]) -> str:
    return re.sub(r"\w+", lambda word: nonsense(word[0]) if word[0] in lemmas else word[0], text)


def parser(work: Path) -> list[str | Path]:
    return ["--models", work / "base", "--filter", "none"]


def base(work: Path, data: Path) -> None:
    treebanks = sorted(path for path in (data / "treebank/train").iterdir() if path.name != LEFT_OUT)
    tuning, more = (
        set(ontleed("lexicon", "sample-lemmas", str(count), *treebanks).split())
        for count in (HIDDEN, 3 * HIDDEN)
    )
    test = set(random.Random(1).sample(sorted(more - tuning), HIDDEN))
    hidden = tuning | test
    copy, models, rounds = work / "data", work / "base", work / "rounds"
    for path in [*treebanks, data / "alpino-output/novels.xml.gz"]:
        write(copy / path.relative_to(data), mask_trees(read(path), hidden))
    write(copy / "ud/train.conllu.gz", mask_conllu(read(data / "ud/train.conllu.gz"), hidden))
    for name in VALENCY_LISTS:
        write(work / "valency/lexical" / name, mask_words(read(data / "lexical" / name), hidden))
    for name, lemmas in {"tuning": tuning, "test": test, "hidden": hidden}.items():
        (work / f"{name}.txt").write_text("".join(lemma + "\n" for lemma in sorted(lemmas)))
    for name in ("raw", "lexical", "names", "events", "treebank/dev"):
        (copy / name).symlink_to((data / name).resolve())
    shutil.copyfile(data / "ud/dev.conllu.gz", copy / "ud/dev.conllu.gz")
    (work / "valency/treebank").symlink_to((copy / "treebank").resolve())
    for folder in (models, rounds):
        folder.mkdir()
        shutil.copy("models/vectors.bin", folder)
    ontleed("train", "valency", "--data", work / "valency", "-o", models / "valency.bin")
    only_trees = ["--fold", "0", "--supervised-passes", "12", "--fold-passes", "0", "--raw-words", "0"]
    ontleed("network", "train", "--data", copy, "--work", rounds, *only_trees)
    shutil.copy(rounds / "supervised0.bin", models / "network.bin")
    ontleed(
        "lexicon", "build", "--data", copy, "--hide-lemmas", work / "hidden.txt", "-o", models / "lexicon.bin"
    )
    trees = sorted((copy / "treebank/train").iterdir())
    ontleed("train", "selection", *trees, "--fold", "0", *parser(work), "-o", models / "selection.bin")


def types(work: Path, data: Path) -> None:
    texts = [data / "raw" / name for name in ("tokenized", "wikipedia.txt.gz", "tatoeba.txt.gz")]
    for sentences in ("0", "20"):
        ontleed("acquire", *texts, *parser(work), "--sentences", sentences, "-o", work / "acquired.txt")
        for lemmas in ("tuning", "test"):
            print(f"--sentences {sentences}, {lemmas} lemmas")
            print(ontleed("lexicon", "measure-acquired", work / "acquired.txt", work / f"{lemmas}.txt"))


def names(work: Path, data: Path) -> None:
    """Finds the acquired names in names/dev, the longest first, and compares them with its entities."""
    sections = re.findall(r"^\[name\b.*\n([^[]*)", re.sub(r" *#.*", "", read(work / "acquired.txt")), re.M)
    acquired = {tuple(line.split()) for section in sections for line in section.splitlines() if line}
    found = right = 0
    for block in read(data / "names/dev.tsv.gz").strip().split("\n\n"):
        words, marks = zip(*(line.split("\t") for line in block.splitlines()), ("", "O"), strict=True)
        start = 0
        while start < len(words):
            end = max(
                (end for end in range(start, len(words)) if words[start:end] in acquired), default=start
            )
            if end > start:
                shape = "".join(mark[0] for mark in marks[start : end + 1])
                found, right = found + 1, right + bool(re.fullmatch("BI*[BO]", shape))
            start = max(end, start + 1)
    print(f"{len(acquired)} names occur {found} times, {100 * right / found:.1f}% of them as a whole entity")


def strict(work: Path, data: Path) -> None:
    """Parses the sentences of the training trees that have a test lemma, with the words as they were."""
    lemmas = set(read(work / "test.txt").split())
    files = sorted((data / "treebank/train").iterdir())
    trees = [tree.strip() + TREE_END + "\n" for path in files for tree in read(path).split(TREE_END)[:-1]]
    trees = [tree for tree in trees if not lemmas.isdisjoint(re.findall(r'\blemma="([^"]*)"', tree))]
    gold, text, own = work / "gold.xml.gz", work / "gold.txt", work / "acquired-test.txt"
    write(gold, "".join(trees))
    sentences = re.findall(r'<sentence sentid="([^"]*)">([^<]*)<', "".join(trees))
    escaped = ((key, re.sub(r"(?<= )[][](?= )", r"\\\g<0>", f" {unescape(it)} ")) for key, it in sentences)
    text.write_text("".join(f"{key}|{tokens}\n" for key, tokens in escaped))
    header, *lines = read(work / "acquired.txt").splitlines(keepends=True)
    own.write_text(header + "".join(it for it in lines if it[0] == "[" or re.split("[ =]", it)[0] in lemmas))
    lexicons: dict[str, list[str | Path]] = {
        "none": [],
        "test": ["--lexicon", own],
        "all": ["--lexicon", work / "acquired.txt"],
    }
    before: list[bool] = []
    for name, lexicon in lexicons.items():
        parsed, log = work / f"{name}.xml", work / f"{name}.jsonl"
        options = [*parser(work), *lexicon, "--strict", "-q", "--log", log]
        ontleed("parse", "--input", "tokens", text, *options, "-o", parsed)
        full = [json.loads(line)["status"] == "full" for line in read(log).splitlines()]
        before = before or full
        changes = Counter(zip(before, full, strict=True))
        print(f"entries: {name}; {100 * sum(full) / len(full):.1f}% of {len(full)} span strictly", end="; ")
        print(f"{changes[False, True]} gained, {changes[True, False]} lost")
        print(ontleed("eval", gold, parsed), flush=True)


def main() -> None:
    commands = {command.__name__: command for command in (base, types, names, strict)}
    if len(sys.argv) < 3 or sys.argv[1] not in commands:
        sys.exit(__doc__)
    commands[sys.argv[1]](Path(sys.argv[2]), Path(sys.argv[3] if len(sys.argv) > 3 else "../shared/data"))


if __name__ == "__main__":
    main()
