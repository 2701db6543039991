"""Repeats Bouma and Spenader's study of *zich* and *zichzelf* on a parsed corpus.

reflexives.py TREES...

Does a verb take *zichzelf* more readily as it is used less often reflexively? ONTLEED names the binary.
"""

import math
import os
import statistics
import subprocess
import sys

ONTLEED = os.environ.get("ONTLEED", "target/release/ontleed")
VERB = '//node[@rel="hd" and @pt="ww" and ../node[{}]]'
WEAK = '(@rel="se" or @rel="obj1") and @word="zich"'
STRONG = '(@rel="se" or @rel="obj1") and @word="zichzelf"'
OTHER = '@rel="obj1" and not(@word="zich" or @word="zichzelf")'
# The paper's limits.
LEAST_REFLEXIVE = 10
LEAST_USES = 50


def verbs_with(condition: str) -> dict[str, int]:
    table = subprocess.check_output(
        [ONTLEED, "query", VERB.format(condition), *sys.argv[1:], "--count-by", "lemma"], text=True
    )
    return {lemma: int(count) for count, lemma in (row.split("\t") for row in table.splitlines())}


def main() -> None:
    weak, strong, other = map(verbs_with, (WEAK, STRONG, OTHER))
    reflexive = {verb: weak[verb] + strong[verb] for verb in weak.keys() & strong.keys() & other.keys()}
    verbs = [
        verb
        for verb, uses in reflexive.items()
        if uses >= LEAST_REFLEXIVE and uses + other[verb] >= LEAST_USES
    ]
    other_directed = [math.log(other[verb] / reflexive[verb]) for verb in verbs]
    emphatic = [math.log(strong[verb] / weak[verb]) for verb in verbs]
    correlation = statistics.correlation(other_directed, emphatic)
    print(f"{sum(weak.values())} times zich, {sum(strong.values())} times zichzelf")
    print(
        f"{len(verbs)} verbs take both, and other objects: r = {correlation:.2f}, r² = {correlation**2:.2f}"
    )
    for _, verb in sorted(zip(other_directed, verbs, strict=True)):
        print(verb, weak[verb], strong[verb], other[verb], sep="\t")


if __name__ == "__main__":
    main()
