"""The training sentences, as `ontleed network export` writes them."""

import json
from dataclasses import dataclass
from pathlib import Path
from typing import Any

EXAMPLES_FORMAT = "ontleed teacher examples"
EXAMPLES_VERSION = 1


class FileError(Exception):
    """A file cannot be used. The message names it."""


@dataclass(frozen=True)
class Classes:
    """What the teacher chooses from. Targets and scores are positions in these lists."""

    tags: list[str]
    frames: list[str]
    # The edits that turn a form into its lemma. Only the Rust side interprets them.
    edits: list[dict[str, Any]]
    labels: list[str]


@dataclass(frozen=True)
class Example:
    """A sentence with its targets. `None` is unknown, and a word that is its own head depends on the top."""

    source: str
    held_out: bool
    forms: list[str]
    tags: list[int | None]
    frames: list[int | None]
    edits: list[int | None]
    first_heads: list[int | None]
    # The dependent, the head and the label of every dependency.
    links: list[tuple[int, int, int | None]]
    # Each word's head and relation in Universal Dependencies.
    ud: list[tuple[int, str] | None]


def read_examples(path: Path) -> tuple[Classes, list[Example]]:
    line_number = 1
    try:
        with path.open(encoding="utf-8") as lines:
            header = json.loads(lines.readline())
            if (header["format"], header["version"]) != (EXAMPLES_FORMAT, EXAMPLES_VERSION):
                raise FileError(f"{path}: expected {EXAMPLES_FORMAT} of version {EXAMPLES_VERSION}")
            classes = Classes(**header["classes"])
            examples = []
            for line in lines:
                line_number += 1
                examples.append(Example(**json.loads(line)))
    except (ValueError, KeyError, TypeError) as error:
        raise FileError(f"{path}:{line_number}: not a line of `ontleed network export`") from error
    return classes, examples


def ud_relations(examples: list[Example]) -> list[str]:
    return sorted({target[1] for example in examples for target in example.ud if target})
