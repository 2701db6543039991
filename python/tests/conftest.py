"""What the tests of the command line share. ONTLEED names the binary."""

import os
import subprocess
from collections.abc import Callable, Iterator
from pathlib import Path

import pytest


@pytest.fixture(scope="session")
def binary() -> Path:
    return Path(os.environ.get("ONTLEED", Path(__file__).parents[2] / "target/release/ontleed")).resolve()


@pytest.fixture
def start_server() -> Iterator[Callable[..., int]]:
    """Starts a command that announces its address on its first line, and gives the port."""
    servers: list[subprocess.Popen[str]] = []

    def start(*command: str | Path) -> int:
        server = subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True)
        servers.append(server)
        assert server.stdout
        return int(server.stdout.readline().strip("/\n").rsplit(":", 1)[1])

    yield start
    for server in servers:
        server.kill()
        server.communicate()
