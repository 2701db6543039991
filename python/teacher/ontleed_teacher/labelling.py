"""Writing the teacher's scores for a file of sentences, in the format that ontleed reads."""

import json
from collections.abc import Iterator
from dataclasses import asdict, dataclass
from itertools import islice
from pathlib import Path

from .batches import Splitter, piece_count
from .examples import FileError
from .model import Teacher
from .scoring import score

SCORES_FORMAT = "ontleed teacher scores"
SCORES_VERSION = 1
# Enough sentences to fill batches of one length, and few enough that a kill loses little.
SENTENCES_AT_A_TIME = 1000
# The encoder has no positions for more.
MOST_PIECES = 512


@dataclass(frozen=True)
class _Sentence:
    key: str
    forms: list[str]


def label(teacher: Teacher, sentences_file: Path, scores_file: Path) -> None:
    """Scores the `key|tokens` lines that `scores_file` does not have yet. Overlong sentences are left out."""
    splitter = Splitter(teacher.recipe.encoder)
    header = _json_line(
        {"format": SCORES_FORMAT, "version": SCORES_VERSION, "classes": asdict(teacher.classes)}
    )
    sentences = (
        it for it in _sentences(sentences_file) if piece_count(splitter.split(it.forms)) <= MOST_PIECES
    )
    _pass_over_finished(scores_file, header, sentences)
    with scores_file.open("ab") as output:
        if output.tell() == 0:
            output.write(header)
        while chunk := list(islice(sentences, SENTENCES_AT_A_TIME)):
            all_scores = score(teacher, splitter, [sentence.forms for sentence in chunk])
            for sentence, scores in zip(chunk, all_scores, strict=True):
                output.write(_json_line(vars(sentence) | vars(scores)))
            output.flush()


def _sentences(path: Path) -> Iterator[_Sentence]:
    with path.open("rb") as lines:
        for number, line in enumerate(lines, 1):
            try:
                *key, tokens = line.decode("utf-8-sig").split("|", 1)
            except UnicodeDecodeError as error:
                raise FileError(f"{path}:{number}: not UTF-8; `ontleed tokenize` writes that") from error
            # Alpino's notation puts a backslash before a bracket that is a word.
            forms = [token[1:] if token in ("\\[", "\\]") else token for token in tokens.split()]
            if forms:
                yield _Sentence(key[0] if key else str(number), forms)


def _pass_over_finished(scores_file: Path, header: bytes, sentences: Iterator[_Sentence]) -> None:
    """Takes the sentences that an earlier run scored, and cuts off a line that it left unfinished."""
    if not scores_file.exists() or scores_file.stat().st_size == 0:
        return
    with scores_file.open("r+b") as lines:
        if lines.readline() != header:
            raise FileError(f"{scores_file}: exists, and has other contents than this teacher's scores")
        finished = len(header)
        for number, line in enumerate(lines, 2):
            if line.endswith(b"\n"):
                sentence = next(sentences, None)
                if not sentence or not line.startswith(_json_line(vars(sentence)).removesuffix(b"}\n")):
                    raise FileError(f"{scores_file}:{number}: made from other sentences; choose a new file")
                finished += len(line)
        lines.truncate(finished)


def _json_line(value: object) -> bytes:
    return json.dumps(value, ensure_ascii=False, separators=(",", ":")).encode() + b"\n"
