"""A program that was written against this release. It must keep working unchanged: never edit it."""

import sys
import tempfile
from pathlib import Path

import ontleed

stored = Path(__file__).parent
parser = ontleed.Parser(
    timeout=600.0,
    max_steps=1_000_000,
    preset="default",
    filter=stored / "own.filter",
    grammar=None,
    models=stored / "models",
    lexicons=[stored / "words.lex"],
)
first, second = parser.parse("Wij deployen de versie. De kat slaapt.")
assert (first.key, second.key, first.status) == ("1", "2", "full")
verb = first.words[1]
assert (verb.position, verb.form, verb.lemma, verb.offsets) == (1, "deployen", "deployen", (4, 12))
assert verb.postag.startswith("WW(pv")
subject = next(dependency for dependency in second.dependencies if dependency.relation == "su")
assert (subject.head.form, subject.head_relation, subject.dependent.form) == ("slaapt", "hd", "kat")
clause = second.top.daughters[0]
assert (clause.relation, clause.category, clause.word) == ("--", "smain", None) and clause.id != second.top.id
assert "<alpino_ds" in first.to_xml() and "\troot\t" in first.to_conllu() and "<svg" in first.to_svg()

(sentence,) = ontleed.tokenize("Het regent.")
sentence.key = "weer"
assert sentence.tokens == ["Het", "regent", "."] and parser.parse_sentence(sentence).key == "weer"

counts = ontleed.FilterCounts.from_bytes((stored / "own.counts").read_bytes())
counts.merge(ontleed.FilterCounts.from_bytes(counts.to_bytes()))
fresh = ontleed.FilterCounts()
fresh.add(ontleed.Parser(filter="none"), ontleed.Sentence(["Het", "waait"], key="wind"))
with tempfile.TemporaryDirectory() as folder:
    for each in (counts, fresh):
        each.write_filter("bigram", Path(folder) / "own.filter", threshold=0)
        assert ontleed.Parser(filter=Path(folder) / "own.filter").parse("Het waait.")[0].status == "full"

try:
    ontleed.Parser(lexicons=[stored / "absent.lex"])
    sys.exit("a missing file must raise OSError")
except OSError:
    print("ontleed", ontleed.__version__, "runs the program")
