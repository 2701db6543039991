"""What users may count on: programs of earlier releases keep working, and so does any ordinary thread."""

import subprocess
import sys
import threading
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest

import ontleed

TESTS = Path(__file__).parents[2] / "tests"
ORDINARY_STACK_BYTES = 2 << 20


@pytest.mark.parametrize(
    "program", sorted(TESTS.glob("released/*/program.py")), ids=lambda it: it.parent.name
)
def test_a_program_of_a_release_still_runs(program: Path) -> None:
    assert "runs the program" in subprocess.check_output([sys.executable, program], text=True)


@pytest.mark.parametrize(
    ("grammar", "tokens"),
    [
        (None, ["Ik", "denk"] + ["dat", "hij", "zegt"] * 333),
        (TESTS / "grammars/chain", ["first"] + ["next"] * 999),
    ],
    ids=["dutch", "deepest"],
)
def test_a_thousand_tokens_parse_on_an_ordinary_thread(grammar: Path | None, tokens: list[str]) -> None:
    def parse() -> tuple[str, int, int]:
        tree = ontleed.Parser(grammar=grammar).parse_sentence(ontleed.Sentence(tokens[:1000]))
        return tree.status, len(tree.dependencies), tree.to_xml().count(" word=")

    usual_size = threading.stack_size(ORDINARY_STACK_BYTES)
    try:
        with ThreadPoolExecutor(1) as thread:
            status, dependencies, leaves = thread.submit(parse).result()
    finally:
        threading.stack_size(usual_size)
    assert status != "refused" and dependencies >= 1000 and leaves == 1000
