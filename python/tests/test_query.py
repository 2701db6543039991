"""`ontleed query` against libxml2 (XPath 1) and Saxon (XPath 2), on generated queries.

QUERIES sets how many of each are tried.
"""

import os
import random
import re
import subprocess

import pytest
from lxml import etree
from saxonche import PySaxonProcessor

QUERIES = int(os.environ.get("QUERIES", "150"))
TEXT = """De buurvrouw die naast ons woont, wil haar oude fiets morgen aan mijn broer verkopen.
Wie heeft de ramen opengezet en de verwarming uitgedraaid? Omdat het regende, bleven wij binnen.
Ada de Wit belt elke zondag haar moeder op, maar schrijft nooit."""
AXES = "child descendant descendant-or-self self parent ancestor ancestor-or-self following following-sibling"
AXES += " preceding preceding-sibling"
VALUES = {
    "rel": "su hd mod det obj1 vc cnj --",
    "cat": "np smain pp inf conj",
    "pt": "n ww lid vz",
    "word": "de haar wil",
}


class Generator:
    """Random expressions that mean the same in the version of XPath that is asked for and in ours."""

    def __init__(self, version, seed):
        self.version, self.random = version, random.Random(seed)

    def one_of(self, depth, plain, nested, nested_in_version_2=()):
        choices = [*plain, *nested, *(nested_in_version_2 if self.version == 2 else ())] if depth else plain
        return re.sub(
            r"\{(\w+)\}", lambda part: getattr(self, part[1])(max(depth - 1, 0)), self.random.choice(choices)
        )

    def axis(self, _):
        return self.random.choice(AXES.split())

    def order(self, _):
        return self.random.choice(["=", "!=", "<", "<=", ">", ">="])

    def equality(self, _):
        name = self.random.choice(list(VALUES))
        return f'@{name} {self.random.choice(["=", "=", "!="])} "{self.random.choice(VALUES[name].split())}"'

    def position(self, _):
        # Saxon would compare these attributes as strings.
        name = self.random.choice(["@begin", "@end", "@id", "../@begin", "../@end"])
        return f"number({name})" if self.version == 2 else name

    def number(self, depth):
        plain = ["1", "2", "10", "{position}", "string-length(@word)"]
        nested = ["count({path})", "({number} + {number})", "({number} mod 3)", "sum({path}/@end)"]
        return self.one_of(depth, plain, nested, ["count(distinct-values({path}/@rel))", "abs({number} - 9)"])

    def path(self, depth):
        plain = [
            "node",
            "../node",
            ".//node",
            "{axis}::node",
            "{axis}::node[1]",
            "{axis}::node[last()]",
            "//node",
        ]
        nested = [
            "{axis}::node[{test}]",
            "node[{test}]",
            "{path}/{axis}::node[{test}][2]",
            "({path} | {path})",
        ]
        nested += ["({path})[position() {order} {number}]", "{path}//node[{test}]", "//node[{test}]"]
        later = [
            "({path} except {path})",
            "({path} intersect {path})",
            "(if ({test}) then {path} else {path})",
        ]
        return self.one_of(depth, plain, nested, [*later, "(for $n in {path} return $n/node[{test}])/."])

    def test(self, depth):
        plain = [
            "{equality}",
            "{equality}",
            "@index",
            "{position} {order} {position}",
            'contains(@word, "e")',
        ]
        plain += ["starts-with(@lemma, substring(@word, 1, 3))", 'translate(@rel, "dh", "x") = "x"']
        nested = [
            "{path}",
            "not({test})",
            "({test} and {test})",
            "({test} or {test})",
            "{number} {order} {number}",
        ]
        nested += ["@index = {path}/@index", "{path}/@rel = {path}/@rel"]
        later = ["(some $n in {path} satisfies $n/@rel = @rel)", "(every $n in {path} satisfies $n[{test}])"]
        later += [
            'matches(@word, "^[dh].*r?$", "i")',
            '@rel = ("su", "hd")',
            "(({path})[1] << .)",
            "empty({path})",
        ]
        return self.one_of(depth, plain, nested, later)

    def query(self):
        return (
            self.one_of(
                4, [], ["//node[{test}]", "//node[{equality}]/{axis}::node[{test}]", "//node[{test}][{test}]"]
            )
            + "/@id"
        )


@pytest.fixture(scope="module")
def corpus(binary, tmp_path_factory):
    path = tmp_path_factory.mktemp("corpus") / "trees.xml"
    subprocess.run([binary, "parse", "--quiet", "-o", path], input=TEXT, text=True, check=True)
    return path


def documents(corpus):
    return re.findall(r"<alpino_ds.*?</alpino_ds>", corpus.read_text(), re.S)


def check_against(reference, version, binary, corpus):
    with_hits = 0
    for seed in range(QUERIES):
        query = Generator(version, seed).query()
        run = subprocess.run([binary, "query", "-j1", query, corpus], capture_output=True, text=True)
        assert (run.returncode, run.stderr) == (0, ""), query
        hits = [(row[0], row[2]) for row in (line.split("\t") for line in run.stdout.splitlines())]
        assert hits == [(str(key), id) for key, ids in enumerate(reference(query), 1) for id in ids], query
        with_hits += bool(hits)
    assert with_hits > QUERIES / 2


def test_xpath_1_gives_the_hits_of_libxml2(binary, corpus):
    trees = [etree.fromstring(document).getroottree() for document in documents(corpus)]
    check_against(lambda query: [tree.xpath(query) for tree in trees], 1, binary, corpus)


def test_xpath_2_gives_the_hits_of_saxon(binary, corpus):
    saxon = PySaxonProcessor(license=False)
    trees = [saxon.parse_xml(xml_text=document, encoding="UTF-8") for document in documents(corpus)]
    xpath = saxon.new_xpath_processor()

    def reference(query):
        for tree in trees:
            xpath.set_context(xdm_item=tree)
            yield xpath.evaluate_single(f'string-join({query}, " ")').string_value.split()

    check_against(reference, 2, binary, corpus)
