"""Parses text files, or trains a spline filter on them, on a Dask cluster.

Each file is one task. Tasks can be repeated without harm, so Dask can replace a worker that is lost.
All workers must see the same files under the same paths.
"""

import argparse
import functools
import gzip
import uuid
from collections.abc import Sequence
from pathlib import Path

from distributed import Client

from . import FilterCounts, Parser, Sentence, tokenize


@functools.cache
def _parser(filter: str | None, timeout: float | None) -> Parser:
    """One parser for each worker process, shared by its threads."""
    return Parser(filter=filter, timeout=timeout)


def _sentences(shard: Path) -> list[Sentence]:
    data = gzip.decompress(shard.read_bytes()) if shard.suffix == ".gz" else shard.read_bytes()
    try:
        sentences = tokenize(data.decode("utf-8-sig"))
    except UnicodeDecodeError as error:
        raise ValueError(f"{shard} is not UTF-8 at byte {error.start}") from None
    for sentence in sentences:
        sentence.key = f"{shard.name}.{sentence.key}"
    return sentences


def _parse_shard(shard: Path, target: Path, filter: str | None, timeout: float | None) -> None:
    parser = _parser(filter, timeout)
    # Renamed only when complete, so that a killed worker leaves nothing that looks like a result.
    partial = target.with_name(f".{target.name}.{uuid.uuid4().hex}")
    with gzip.open(partial, "wt", encoding="utf-8", compresslevel=6) as output:
        output.writelines(parser.parse_sentence(sentence).to_xml() for sentence in _sentences(shard))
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


def parse(
    client: Client,
    shards: Sequence[Path],
    out_dir: Path,
    *,
    filter: str | None = None,
    timeout: float | None = 5.0,
) -> list[Path]:
    """Writes `out_dir/NAME.xml.gz` for each shard that has none yet, and returns all those paths."""
    targets = {out_dir.resolve() / f"{shard.name}.xml.gz": shard.resolve() for shard in shards}
    if len(targets) < len(shards):
        raise ValueError("the shards must have different file names")
    out_dir.mkdir(parents=True, exist_ok=True)
    missing = [(shard, target) for target, shard in targets.items() if not target.exists()]
    client.gather([client.submit(_parse_shard, *paths, filter, timeout, pure=False) for paths in missing])
    return list(targets)


def train_filter(
    client: Client, shards: Sequence[Path], output: Path, *, kind: str = "prefix", timeout: float | None = 5.0
) -> None:
    """Counts the splines of each shard, merges the counts eight at a time, and writes the filter."""
    parts = [client.submit(_count_shard, shard.resolve(), timeout, pure=False) for shard in shards]
    while len(parts) > 1:
        parts = [client.submit(_merge, *parts[start : start + 8]) for start in range(0, len(parts), 8)]
    FilterCounts.from_bytes(_merge(*client.gather(parts))).write_filter(kind, output)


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
        if options.task == "parse":
            parse(client, options.shards, options.output, filter=options.filter, timeout=options.timeout)
        else:
            train_filter(client, options.shards, options.output, kind=options.kind, timeout=options.timeout)


if __name__ == "__main__":
    # Imported by its own name, so that tasks are pickled as references that workers can import.
    from ontleed import cluster

    cluster.main()
