"""The Dask program on a local cluster of two workers, one of which is killed in the middle of a task."""

import gzip
import os
import signal
from collections.abc import Iterator
from pathlib import Path

import pytest
from distributed import Client, LocalCluster

import ontleed
from ontleed import cluster

SUBJECTS = ["De kat", "Een buurman", "Mijn zus", "Het kind", "De bakker", "Onze hond"]
TEXT = "{0} slaapt. {0} ziet een vogel in de tuin. {0} heeft gisteren niets gegeten.\n"


def die_on_next_shard() -> None:
    """Runs on one worker, and makes it kill itself when a task opens a shard."""

    def die(shard: Path) -> list[ontleed.Sentence]:
        os.kill(os.getpid(), signal.SIGKILL)
        return []

    cluster._sentences = die


@pytest.fixture
def client() -> Iterator[Client]:
    with (
        LocalCluster(n_workers=2, threads_per_worker=1, host="127.0.0.1", dashboard_address=None) as local,
        Client(local) as client,
    ):
        doomed = min(client.nthreads())
        client.run(die_on_next_shard, workers=[doomed])
        yield client
        assert doomed not in client.nthreads()


@pytest.fixture
def shards(tmp_path: Path) -> list[Path]:
    paths = [tmp_path / f"part{number}.txt" for number in range(12)]
    for path, subject in zip(paths, SUBJECTS * 2, strict=True):
        path.write_text(TEXT.format(subject), encoding="utf-8")
    return paths


def test_every_shard_is_parsed_once(client: Client, shards: list[Path], tmp_path: Path) -> None:
    for shard, output in zip(shards, cluster.parse(client, shards, tmp_path / "out"), strict=True):
        xml = gzip.decompress(output.read_bytes()).decode()
        assert xml.count("</alpino_ds>") == 3
        assert f'sentid="{shard.name}.3"' in xml


def test_the_merged_filter_is_that_of_one_process(client: Client, shards: list[Path], tmp_path: Path) -> None:
    cluster.train_filter(client, shards, tmp_path / "merged", timeout=None)
    counts, parser = ontleed.FilterCounts(), ontleed.Parser(filter="none")
    for sentence in ontleed.tokenize("".join(shard.read_text(encoding="utf-8") for shard in shards)):
        counts.add(parser, sentence)
    counts.write_filter("prefix", tmp_path / "single")
    assert (tmp_path / "merged").read_bytes() == (tmp_path / "single").read_bytes()
    assert ontleed.Parser(filter=tmp_path / "merged").parse("De kat slaapt.")[0].status == "full"


def test_an_unreadable_shard_is_reported_after_the_rest_is_done(
    client: Client, shards: list[Path], tmp_path: Path
) -> None:
    faulty = [tmp_path / "torn.gz", tmp_path / "absent.txt"]
    faulty[0].write_bytes(gzip.compress(b"De kat slaapt.")[:-12])
    with pytest.raises(cluster.UnreadableShardsError, match=r"(?s)torn\.gz.*absent\.txt"):
        cluster.parse(client, faulty + shards, tmp_path / "out")
    assert len(list((tmp_path / "out").glob("*.xml.gz"))) == len(shards)
    with pytest.raises(cluster.UnreadableShardsError, match=r"torn\.gz"):
        cluster.train_filter(client, faulty + shards, tmp_path / "filter")
    assert ontleed.Parser(filter=tmp_path / "filter").parse("De kat slaapt.")[0].status == "full"
    with pytest.raises(ValueError, match="part of the input"):
        cluster.train_filter(client, shards, shards[0])
