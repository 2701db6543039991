"""Damages the grammar, and measures how much of the damage the error miner finds.

    mining.py [DATA]     the data folder; ../shared/data by default

Twenty frequent function words lose their closed-class lexical types, and two rules go. The damage is the
sentences that had a spanning parse and lose it. A pattern among the miner's best 50 has found the damage in
its sentences, if most of its sentences are damaged. ONTLEED names the binary.
"""

import collections
import gzip
import json
import os
import re
import subprocess
import sys
import tempfile
from dataclasses import dataclass
from pathlib import Path

ONTLEED = os.environ.get("ONTLEED", "target/release/ontleed")
RULES = ("relative", "infinitival_subordinate")
CLOSED = ("VZ", "VG", "VNW", "LID")
# Every fourth by frequency. Without the commonest, such as "de", hardly any sentence would be left.
RANKS = slice(20, 100, 4)
TOP = 50


@dataclass
class Sentence:
    words: list[str]
    tags: list[str]
    spans: bool

    def has(self, pattern: list[str]) -> bool:
        places = list(zip(["<s>", *self.words, "</s>"], ["", *self.tags, ""], strict=True))
        starts = range(len(places) - len(pattern) + 1)
        return any(all(part in places[at + step] for step, part in enumerate(pattern)) for at in starts)


def parse(text: Path, grammar: Path, trees: Path) -> list[Sentence]:
    options = ["--input", "tokens", "--filter", "none", "--quiet"]
    subprocess.run([ONTLEED, "parse", text, *options, "--grammar", grammar, "-o", trees], check=True)
    sentences = []
    for line in subprocess.check_output([ONTLEED, "convert", trees, "--format", "jsonl"]).splitlines():
        tree = json.loads(line)
        tags = [f"[{re.split('[,)]', token.get('postag', ''))[0]})]" for token in tree["tokens"]]
        words = [token["word"] for token in tree["tokens"]]
        sentences.append(Sentence(words, tags, tree["status"] == "full"))
    return sentences


def function_words(sentences: list[Sentence]) -> list[str]:
    tokens = (token for sentence in sentences for token in zip(sentence.words, sentence.tags, strict=True))
    counts = collections.Counter(word.lower() for word, tag in tokens if tag[1:].startswith(CLOSED))
    return [word for word, _ in counts.most_common()[RANKS]]


def damaged(source: str, words: list[str]) -> str:
    def without_words(declaration: re.Match[str]) -> str:
        selector = declaration[0]
        if not any(tag in selector for tag in (*CLOSED, "BW")):
            return selector
        if "except" in selector:
            return re.sub(r'except\s+"', f'except "{" ".join(words)} ', selector)
        return f'{selector} except "{" ".join(words)}" '

    for rule in RULES:
        source = re.sub(rf"^rule {rule}\b.*?^}}", "", source, flags=re.M | re.S)
    return re.sub(r"^lexical [^{]*?(?=(framed |optional )?\{)", without_words, source, flags=re.M)


def report(
    words: list[str], before: list[Sentence], after: list[Sentence], patterns: list[list[str]]
) -> None:
    damage = {number for number, old in enumerate(before) if old.spans and not after[number].spans}
    found: set[int] = set()
    named: set[str] = set()
    for pattern in patterns:
        matches = {number for number, sentence in enumerate(after) if sentence.has(pattern)}
        if 2 * len(matches & damage) > len(matches):
            found |= matches & damage
            named |= {part.lower() for part in pattern}
    print(f"removed: {' '.join(words)}; rules {' and '.join(RULES)}")
    print(f"{len(damage)} of {len(after)} sentences are damaged")
    print(f"the best {TOP} patterns find {100 * len(found) / len(damage):.1f}% of them")
    print(f"words that they do not name: {' '.join(word for word in words if word not in named) or 'none'}")


def main() -> None:
    data = Path(sys.argv[1] if len(sys.argv) > 1 else "../shared/data")
    with tempfile.TemporaryDirectory() as folder:
        text, grammar, trees = (Path(folder) / name for name in ("text.txt", "grammar", "trees.xml.zst"))
        text.write_bytes(gzip.decompress((data / "raw/tokenized/news.txt.gz").read_bytes()))
        before = parse(text, Path("grammar"), trees)
        words = function_words(before)
        grammar.mkdir()
        for source in Path("grammar").glob("*.gram"):
            (grammar / source.name).write_text(damaged(source.read_text(), words))
        after = parse(text, grammar, trees)
        rows = subprocess.check_output([ONTLEED, "mine", trees, "--json", "--top", str(TOP)]).splitlines()
        report(words, before, after, [json.loads(row)["pattern"].split() for row in rows])


if __name__ == "__main__":
    main()
