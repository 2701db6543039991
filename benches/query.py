"""Compares `ontleed query` with lxml on everyday treebank queries: the hits, and the CPU time with reading.

query.py TREES...     files of alpino_ds documents, plain or gzipped; the first 10,000 trees are searched

lxml reads the trees once, and that time is added to each of its queries. ONTLEED names the binary.
"""

import gzip
import os
import re
import resource
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from lxml import etree

ONTLEED = os.environ.get("ONTLEED", "target/release/ontleed")
TREES = 10_000
QUERIES = {
    "subjects": '//node[@rel="su"]',
    "phrases": "//node[.//node]",
    "objects of a verb": '//node[@rel="obj1" and ../node[@rel="hd" and @lemma="geven"]]',
    "shared noun phrases": '//node[@rel="su" and @index=//node[@cat="np"]/@index]',
    "shared with a plural": '//node[@rel="su" and @index=//node[@cat="np" and .//node[@getal="mv"]]/@index]',
    "passives": '//node[@cat="ppart" and node[@rel="obj1"]/@index = ../node[@rel="su"]/@index]',
    "subject after the verb": '//node[@cat="smain"]/node[@rel="su" and @begin > ../node[@rel="hd"]/@begin]',
    "red order": '//node[@cat="ssub" and node[@rel="hd"]/@begin < node[@cat="ppart"]/node[@rel="hd"]/@begin]',
    "extraposed relatives": '//node[@cat="rel" and @begin > ../node[@rel="hd"]/@end + 1]',
    "three conjuncts": '//node[@cat="conj" and count(node[@rel="cnj"]) > 2]',
    "nested clauses": '//node[@cat="ssub" and ancestor::node[@cat="ssub"]]',
    "nouns without determiner": '//node[@cat="np" and not(node[@rel="det"]) and node[@rel="hd" and @pt="n"]]',
    "separated particles": '//node[@rel="svp" and @begin != ../node[@rel="hd"]/@end]',
    "stranded prepositions": '//node[@cat="pp" and node[@rel="obj1"]/@end < node[@rel="hd"]/@begin]',
    "compounds": '//node[@pt="n" and contains(@lemma, "_")]',
    "long words": '//node[string-length(@word) > 15 and not(starts-with(@postag, "SPEC"))]',
    "heads and markers": '//node[@cat="cp"]/node[@rel="cmp"] | //node[@cat="oti"]//node[@rel="hd"]',
    "last modifiers": '//node[@cat="np"]/node[@rel="mod"][last()][preceding-sibling::node[@rel="hd"]]',
    "word after te": '//node[@word and @begin = //node[@word="te"]/@end]',
    "clusters": '//node[@rel="vc" and node[@rel="vc"]/node[@rel="hd" and @wvorm="inf"]][not(../@rel="vc")]',
}

Hits = list[tuple[str, str]]


def read_documents(paths: list[Path]) -> list[bytes]:
    texts = (
        gzip.decompress(path.read_bytes()) if path.suffix == ".gz" else path.read_bytes() for path in paths
    )
    return [found for text in texts for found in re.findall(rb"<alpino_ds.*?</alpino_ds>", text, re.S)][
        :TREES
    ]


def children_time() -> float:
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime


def with_ontleed(query: str, corpus: Path) -> tuple[Hits, float]:
    before = children_time()
    output = subprocess.check_output([ONTLEED, "query", "--jobs", "1", query, corpus], text=True)
    rows = (line.split("\t") for line in output.splitlines())
    return [(key, id) for key, _, id in rows], children_time() - before


def with_lxml(query: str, trees: list[etree._Element]) -> tuple[Hits, float]:
    start = time.process_time()
    compiled = etree.XPath(query)
    found = [(tree, ids) for tree in trees if (ids := compiled(tree))]
    seconds = time.process_time() - start
    return [(tree.xpath("string(sentence/@sentid)"), str(id)) for tree, ids in found for id in ids], seconds


def main() -> None:
    documents = read_documents([Path(path) for path in sys.argv[1:]])
    # Each tree is dropped at once, as in a search: keeping them all would make lxml's reading slower.
    start = time.process_time()
    for document in documents:
        etree.fromstring(document)
    reading = time.process_time() - start
    trees = [etree.fromstring(document) for document in documents]
    print(f"{len(trees)} trees; lxml reads them in {reading:.2f} s\nquery\thits\tontleed\tlxml\tratio")
    our_total = their_total = 0.0
    with tempfile.TemporaryDirectory() as folder:
        corpus = Path(folder) / "trees.xml"
        corpus.write_bytes(b"\n".join(documents))
        for name, query in QUERIES.items():
            hits, ours = with_ontleed(f"({query})/@id", corpus)
            expected, theirs = with_lxml(f"({query})/@id", trees)
            if hits != expected:
                sys.exit(f"{name}: {len(hits)} hits, and lxml has {len(expected)} other ones")
            our_total, their_total = our_total + ours, their_total + reading + theirs
            print(f"{name}\t{len(hits)}\t{ours:.2f}\t{reading + theirs:.2f}\t{(reading + theirs) / ours:.1f}")
    print(f"in all\t\t{our_total:.2f}\t{their_total:.2f}\t{their_total / our_total:.1f}")


if __name__ == "__main__":
    main()
