"""Load test: 50 connections for a minute, with both workers busy. It fails on any error.

python -m benchmarks.load [seconds]
"""

import asyncio
import itertools
import json
import statistics
import sys
import tempfile
import time
from collections import defaultdict
from contextlib import contextmanager
from pathlib import Path

from benchmarks.measure import duration, table
from tests.service.cases import ENDLESS_JOB, FIT, PAIR, SMALL_JOB, under_way
from tests.support.service import Service

CONNECTIONS = 50
WEIBULL_PAIR = PAIR | {"strength": {"family": "weibull", "shape": 20, "scale": 700}}


@contextmanager
def running_service(workers):
    with tempfile.TemporaryDirectory() as folder:
        service = Service(Path(folder), workers=workers)
        try:
            yield service.start()
        finally:
            service.stop()


def message(path, body=None, headers=""):
    content = "" if body is None else json.dumps(body)
    start = f"{'GET' if body is None else 'POST'} {path} HTTP/1.1\r\nHost: localhost\r\n{headers}"
    return f"{start}Content-Length: {len(content)}\r\n\r\n{content}".encode()


async def _converse(port, turns, deadline, outcomes):
    """A bare client, since a full one would take more of the machine than the service."""
    reader, writer = await asyncio.open_connection("127.0.0.1", port)
    while (started := time.perf_counter()) < deadline:
        name, request = next(turns)
        writer.write(request)
        head = await asyncio.wait_for(reader.readuntil(b"\r\n\r\n"), 60)
        body = await reader.readexactly(int(head.split(b"content-length: ")[1].split()[0]))
        is_good = head.startswith(b"HTTP/1.1 20") and b'"status":"failed"' not in body
        outcomes[name].append((time.perf_counter() - started, is_good))
    writer.close()


def bombard(port, requests, connections, seconds):
    """Send the `(name, message)` pairs in turn. Gives each name's `(seconds, is_good)` pairs."""
    outcomes, turns = defaultdict(list), itertools.cycle(requests)
    deadline = time.perf_counter() + seconds

    async def everyone():
        await asyncio.gather(
            *(_converse(port, turns, deadline, outcomes) for _ in range(connections))
        )

    asyncio.run(everyone())
    return outcomes


def _mix(running):
    usual = [
        ("Calculator", message("/v1/reliability", WEIBULL_PAIR)),
        ("Calculator", message("/v1/reliability", PAIR)),
        ("Batch of 20", message("/v1/reliability/batch", {"cases": [WEIBULL_PAIR] * 20})),
        ("`reliability` analysis", message("/v1/analyses/reliability", WEIBULL_PAIR)),
        ("`fit` analysis", message("/v1/analyses/fit", FIT)),
        ("Get an analysis", message(f"/v1/analyses/{running['id']}")),
        ("List 20 analyses", message("/v1/analyses?limit=20")),
    ]
    queued = message("/v1/analyses/simulation", SMALL_JOB, "Prefer: respond-async\r\n")
    return [*usual * 10, ("Queue a small `simulation`", queued)]


def main(seconds=60.0):
    with running_service(workers=2) as service:
        huge = [under_way(service, ENDLESS_JOB) for _ in range(2)]
        outcomes = bombard(service.port, _mix(huge[0]), CONNECTIONS, seconds)
        assert all(service.get(each)["status"] == "running" for each in huge)
        service.run("simulation", SMALL_JOB)
        failed = service.client.get("/v1/analyses?status=failed").json()["items"]
        complaints = [each for each in service.log_entries() if each["level"] != "info"]
    rows, errors = [], len(failed) + len(complaints)
    for name, results in outcomes.items():
        cuts = statistics.quantiles([time for time, _ in results], n=100, method="inclusive")
        bad = sum(not is_good for _, is_good in results)
        rows.append([name, len(results), bad, duration(cuts[49]), duration(cuts[98])])
        errors += bad
    table(["Request", "Count", "Errors", "Median", "99th percentile"], rows)
    if errors:
        sys.exit(f"{errors} errors. {failed[:3]} {complaints[:3]}")


if __name__ == "__main__":
    main(*map(float, sys.argv[1:]))
