"""Parses text files, or trains a spline filter on them, on a Dask cluster.

Each file is one task. Tasks can be repeated without harm, so Dask can replace a worker that is lost.
All workers must see the same files under the same paths.
"""

import argparse
import functools
import gzip
import sys
import uuid
import zlib
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from distributed import Client, Future, wait

from . import FilterCounts, Parser, Sentence, tokenize


class UnreadableShardsError(ValueError):
    """Some files could not be read. It is raised after all the others have been done."""


@functools.cache
def _parser(filter: str | None, timeout: float | None) -> Parser:
    """One parser for each worker process, shared by its threads."""
    return Parser(filter=filter, timeout=timeout)


def _sentences(shard: Path) -> list[Sentence]:
    try:
        data = gzip.decompress(shard.read_bytes()) if shard.suffix == ".gz" else shard.read_bytes()
        text = data.decode("utf-8-sig")
    except UnicodeDecodeError as error:
        raise UnreadableShardsError(f"{shard} is not UTF-8 at byte {error.start}") from None
    except (OSError, EOFError, zlib.error) as error:
        raise UnreadableShardsError(f"{shard} cannot be read: {error}") from None
    if "\0" in text:
        raise UnreadableShardsError(f"{shard} is not UTF-8 text: it holds zero bytes")
    sentences = tokenize(text)
    for sentence in sentences:
        sentence.key = f"{shard.name}.{sentence.key}"
    return sentences


def _parse_shard(shard: Path, target: Path, filter: str | None, timeout: float | None) -> None:
    parser, sentences = _parser(filter, timeout), _sentences(shard)
    # Renamed only when complete, so that a killed worker leaves nothing that looks like a result.
    partial = target.with_name(f".{target.name}.{uuid.uuid4().hex}")
    with gzip.open(partial, "wt", encoding="utf-8", compresslevel=6) as output:
        output.writelines(parser.parse_sentence(sentence).to_xml() for sentence in sentences)
    partial.replace(target)


def _count_shard(shard: Path, timeout: float | None) -> bytes:
    counts, parser = FilterCounts(), _parser("none", timeout)
    for sentence in _sentences(shard):
        counts.add(parser, sentence)
    return counts.to_bytes()


def _merge(*parts: bytes) -> bytes:
    total = FilterCounts()
    for part in parts:
        total.merge(FilterCounts.from_bytes(part))
    return total.to_bytes()


def _faults(tasks: "Sequence[Future[Any]]") -> list[str]:
    """Waits for all tasks, and gives the messages about unreadable files. Other errors are raised."""
    wait(tasks)
    errors = [error for task in tasks if (error := task.exception()) is not None]
    for error in errors:
        if not isinstance(error, UnreadableShardsError):
            raise error
    return [str(error) for error in errors]


def parse(
    client: Client,
    shards: Sequence[Path],
    out_dir: Path,
    *,
    filter: str | None = None,
    timeout: float | None = 5.0,
) -> list[Path]:
    """Writes `out_dir/NAME.xml.gz` for each shard that has none yet, and returns all those paths.

    Raises `UnreadableShardsError` at the end if some shards could not be read.
    """
    targets = {out_dir.resolve() / f"{shard.name}.xml.gz": shard.resolve() for shard in shards}
    if len(targets) < len(shards):
        raise ValueError("the shards must have different file names")
    out_dir.mkdir(parents=True, exist_ok=True)
    missing = [(shard, target) for target, shard in targets.items() if not target.exists()]
    tasks = [client.submit(_parse_shard, *paths, filter, timeout, pure=False) for paths in missing]
    if faults := _faults(tasks):
        raise UnreadableShardsError("\n".join(faults))
    return list(targets)


def train_filter(
    client: Client, shards: Sequence[Path], output: Path, *, kind: str = "prefix", timeout: float | None = 5.0
) -> None:
    """Counts the splines of each shard, merges the counts eight at a time, and writes the filter.

    Raises `UnreadableShardsError` at the end if some shards could not be read. The filter is then that of
    the others.
    """
    if output.exists() and any(shard.exists() and shard.samefile(output) for shard in shards):
        raise ValueError(f"{output} is part of the input; write elsewhere")
    parts = [client.submit(_count_shard, shard.resolve(), timeout, pure=False) for shard in shards]
    faults = _faults(parts)
    parts = [part for part in parts if part.exception() is None]
    while len(parts) > 1:
        parts = [client.submit(_merge, *parts[start : start + 8]) for start in range(0, len(parts), 8)]
    if parts or not faults:
        FilterCounts.from_bytes(_merge(*client.gather(parts))).write_filter(kind, output)
    if faults:
        raise UnreadableShardsError("\n".join(faults))


def main() -> None:
    command_line = argparse.ArgumentParser(prog="python -m ontleed.cluster", description=__doc__)
    command_line.add_argument("task", choices=["parse", "train-filter"])
    command_line.add_argument("shards", nargs="+", type=Path, help="UTF-8 text files, plain or .gz")
    command_line.add_argument(
        "-o", "--output", required=True, type=Path, help="the folder or filter to write"
    )
    command_line.add_argument("--scheduler", help="its address (default: start a cluster on this machine)")
    command_line.add_argument(
        "--timeout", type=float, default=5.0, help="seconds for a sentence (default: 5)"
    )
    command_line.add_argument("--filter", help="the filter to parse with")
    command_line.add_argument("--kind", default="prefix", choices=["prefix", "fourgram", "trigram", "bigram"])
    options = command_line.parse_args()
    local = {} if options.scheduler else {"dashboard_address": None}
    with Client(options.scheduler, **local) as client:
        try:
            if options.task == "parse":
                parse(client, options.shards, options.output, filter=options.filter, timeout=options.timeout)
            else:
                train_filter(
                    client, options.shards, options.output, kind=options.kind, timeout=options.timeout
                )
        except ValueError as error:
            sys.exit(str(error))


if __name__ == "__main__":
    # Imported by its own name, so that tasks are pickled as references that workers can import.
    from ontleed import cluster

    cluster.main()
