"""Measures Brown clusters against word classes that the clustering has not seen.

    word_clusters.py parse|measure WORK [DATA]     DATA is ../shared/data by default

`parse` comes first: it writes a million parsed words of raw text, without the development sets, to WORK.
ONTLEED names the binary.
"""

import os
import re
import subprocess
import sys
from collections import Counter, defaultdict
from html import unescape
from pathlib import Path

from development import development_sentences, letters, read

ONTLEED = os.environ.get("ONTLEED", "target/release/ontleed")
TEXTS = ("news", "eindhoven", "wikipedia")
TREES = "trees.xml.zst"
KINDS = {
    "bigrams": ["--context", "bigrams"],
    "dependencies": [],
    "det,mod": ["--relations", "det,mod"],
}
SIZES = ("200", "1000")
# Each class is read off a word's tag in the corrected trees.
CLASSES = {
    "part of speech": r"^[A-Z]+",
    "gender": r"(?<=^N\(soort,ev,basis,)\w+",
    "verb form": r"(?<=^WW\()\w+",
}


def parse(work: Path, data: Path) -> None:
    held_out = development_sentences(data)
    lines = (line for name in TEXTS for line in read(data / f"raw/tokenized/{name}.txt.gz").splitlines())
    work.mkdir(parents=True, exist_ok=True)
    text = work / "tokens.txt"
    text.write_text("".join(line + "\n" for line in lines if letters(line) not in held_out))
    subprocess.check_call(
        [ONTLEED, "parse", "--input", "tokens", "--preset", "fast", text, "-o", work / TREES]
    )


def word_classes(data: Path) -> dict[str, dict[str, str]]:
    """For each kind of class, the class of each word, by its most frequent tag."""
    tags: dict[str, Counter[str]] = defaultdict(Counter)
    for path in sorted((data / "treebank/train").iterdir()):
        for leaf in re.findall(r"<node [^>]*\bword=[^>]*>", read(path)):
            attributes = dict(re.findall(r'\b(word|postag)="([^"]*)"', leaf))
            tags[unescape(attributes["word"])][attributes.get("postag", "")] += 1
    usual = {word: counts.most_common(1)[0][0] for word, counts in tags.items()}
    return {
        name: {word: found[0] for word, tag in usual.items() if (found := re.search(pattern, tag))}
        for name, pattern in CLASSES.items()
    }


def accuracy(clusters: dict[str, str], classes: dict[str, str]) -> float:
    """How often the other words of its cluster tell a word's class. Tiny clusters gain nothing."""
    members: dict[str, Counter[str]] = defaultdict(Counter)
    for word, name in classes.items():
        members[clusters[word]][name] += 1
    overall, right = Counter(classes.values()), 0
    for counts in members.values():
        for own, count in counts.items():
            votes = {name: (counts[name] - (name == own), total) for name, total in overall.items()}
            right += count * (max(votes, key=votes.__getitem__) == own)
    return 100 * right / len(classes)


def measure(work: Path, data: Path) -> None:
    classes, runs = word_classes(data), {}
    for size in SIZES:
        for kind, options in KINDS.items():
            paths = work / f"{kind}-{size}.paths"
            subprocess.check_call(
                [ONTLEED, "cluster", work / TREES, "--clusters", size, *options, "-o", paths]
            )
            rows = (line.split("\t") for line in paths.read_text().splitlines())
            runs[f"{size} {kind}"] = {word: path for path, word, _ in rows}
    shared = set.intersection(*map(set, runs.values()))
    classes = {
        name: {word: it for word, it in words.items() if word in shared} for name, words in classes.items()
    }
    print("clusters", "words", *(f"{name} ({len(words)})" for name, words in classes.items()), sep="\t")
    for name, clusters in {"1": dict.fromkeys(shared, ""), **runs}.items():
        print(
            name, len(clusters), *(f"{accuracy(clusters, words):.1f}" for words in classes.values()), sep="\t"
        )


def main() -> None:
    commands = {command.__name__: command for command in (parse, measure)}
    if len(sys.argv) < 3 or sys.argv[1] not in commands:
        sys.exit(__doc__)
    commands[sys.argv[1]](Path(sys.argv[2]), Path(sys.argv[3] if len(sys.argv) > 3 else "../shared/data"))


if __name__ == "__main__":
    main()
