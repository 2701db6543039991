"""Starts `ontleed serve` on loopback, and has eight clients send it one sentence a request.

    load.py SENTENCES.txt [REQUESTS]     a sentence a line, with or without `key|`; 5,000 requests by default

ONTLEED names the binary. Memory is read from /proc, so this needs Linux. Fails on any error.
"""

import http.client
import os
import statistics
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

ONTLEED = os.environ.get("ONTLEED", "target/release/ontleed")
CLIENTS = 8
ROUNDS = 5
TIME_LIMIT_SECONDS = 600


def client(port: int, sentences: list[str], deadline: float) -> list[float]:
    """The latency of each request, in milliseconds."""
    connection = http.client.HTTPConnection("127.0.0.1", port, timeout=60)
    latencies = []
    for sentence in sentences:
        start = time.monotonic()
        if start > deadline:
            raise TimeoutError(f"not done in {TIME_LIMIT_SECONDS} seconds")
        connection.request("POST", "/parse?input=lines", sentence.encode())
        response = connection.getresponse()
        body = response.read()
        latencies.append(1000 * (time.monotonic() - start))
        if response.status != 200 or not body.endswith(b"</alpino_ds>\n"):
            raise RuntimeError(f"status {response.status} for {sentence!r}: {body[:200]!r}")
    connection.close()
    return latencies


def resident_megabytes(process: int) -> float:
    pages = int(Path(f"/proc/{process}/statm").read_text().split()[1])
    return pages * os.sysconf("SC_PAGE_SIZE") / 1e6


def measure(port: int, process: int, requests: list[str]) -> None:
    latencies: list[float] = []
    start = time.monotonic()
    with ThreadPoolExecutor(CLIENTS) as threads:
        for number in range(ROUNDS):
            part = requests[len(requests) * number // ROUNDS : len(requests) * (number + 1) // ROUNDS]
            shares = (part[first::CLIENTS] for first in range(CLIENTS))
            for future in [
                threads.submit(client, port, share, start + TIME_LIMIT_SECONDS) for share in shares
            ]:
                latencies += future.result()
            print(f"after {len(latencies)} requests: {resident_megabytes(process):.0f} MB resident")
    rate = len(latencies) / (time.monotonic() - start)
    median, slow = statistics.median(latencies), statistics.quantiles(latencies, n=100)[98]
    print(f"no errors; {rate:.0f} requests a second; median {median:.1f} ms; 99th percentile {slow:.1f} ms")


def main(path: str, count: str = "5000") -> None:
    lines = Path(path).read_text(encoding="utf-8").splitlines()
    sentences = [line.split("|", 1)[-1] for line in lines if line.strip()]
    requests = [sentences[number % len(sentences)] for number in range(int(count))]
    with subprocess.Popen([ONTLEED, "serve", "--port", "0"], stdout=subprocess.PIPE, text=True) as server:
        try:
            assert server.stdout
            address = server.stdout.readline().strip("/\n") or sys.exit("the server did not start")
            measure(int(address.rsplit(":", 1)[1]), server.pid, requests)
        finally:
            server.kill()


if __name__ == "__main__":
    if len(sys.argv) not in (2, 3):
        sys.exit(__doc__)
    main(*sys.argv[1:])
