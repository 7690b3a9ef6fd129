"""What the service adds to the computing: HTTP, the queue, and large bodies. Linux only.

python -m benchmarks.serving [calculator] [jobs] [sizes]
"""

import json
import re
import statistics
import sys
import tempfile
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numpy as np
import psutil
from fastapi import FastAPI

from benchmarks.load import WEIBULL_PAIR, bombard, message, running_service
from benchmarks.measure import duration, table
from tests.service.cases import PAIR, SMALL_JOB
from tests.support.service import Process, free_port, until

WAIT = {"Prefer": "wait=60"}

empty_app = FastAPI()


@empty_app.post("/v1/reliability")
async def nothing():
    return {}


def _processor_time(process):
    return sum(psutil.Process(process.process.pid).cpu_times()[:2])


def _cost(server, port, body):
    """The server's processor time for one request, which the client's share cannot distort."""
    before = _processor_time(server)
    [results] = bombard(port, [("", message("/v1/reliability", body))], 16, 2).values()
    assert all(is_good for _, is_good in results)
    return (_processor_time(server) - before) / len(results)


def calculator():
    port = free_port()
    arguments = ["-m", "uvicorn", f"{__spec__.name}:empty_app", "--port", port, "--no-access-log"]
    with running_service(workers=0) as service, tempfile.TemporaryDirectory() as folder:
        empty = Process(Path(folder, "log"), *arguments, command=[sys.executable]).start()
        try:
            until(lambda: "running on" in empty.log())
            cases = {
                "An empty FastAPI route, with no log": (empty, port, PAIR),
                "Calculator, closed form": (service, service.port, PAIR),
                "Calculator, quadrature": (service, service.port, WEIBULL_PAIR),
            }
            rounds = [[_cost(*case) for case in cases.values()] for _ in range(5)]
        finally:
            empty.stop()
    costs = np.min(rounds, axis=0)
    rows = (
        [name, f"{1 / cost:.0f}", f"{costs[0] / cost:.2f}"]
        for name, cost in zip(cases, costs, strict=True)
    )
    table(["Route", "Requests a second of one core", "Ratio"], rows)


def _job_seconds(service, body):
    started = time.perf_counter()
    reply = service.client.post("/v1/analyses/simulation", json=body, headers=WAIT)
    assert reply.json()["status"] == "succeeded"
    return time.perf_counter() - started


def jobs():
    rows = []
    for workers in (1, 2):
        with running_service(workers) as service:
            until(lambda: service.log().count("Worker ready") == workers)  # noqa: B023
            trivial = statistics.median(_job_seconds(service, SMALL_JOB) for _ in range(50))
            large = min(_job_seconds(service, SMALL_JOB | {"samples": 10**9}) for _ in range(2))
            memory = max(_peak_memory(worker.pid) for worker in service.workers())
            rows.append([workers, duration(trivial), duration(large), memory])
    table(["Workers", "A trivial job", "1e9 samples", "A worker's peak, MB"], rows)


def _peak_memory(pid):
    return int(re.search(r"VmHWM:\s*(\d+)", Path(f"/proc/{pid}/status").read_text())[1]) // 1024


def _large_requests():
    values = (600 * np.random.default_rng(1).weibull(10, 1_000_000)).tolist()
    for count in (1000, 10_000, 100_000):
        yield f"Batch of {count:,}", "/v1/reliability/batch", {"cases": [WEIBULL_PAIR] * count}
    for count in (10_000, 100_000, 1_000_000):
        body = {"family": "weibull", "sample": {"values": values[:count]}}
        yield f"Fit of {count:,} values", "/v1/analyses/fit", body


def _strain(name, path, body):
    with running_service(workers=1) as service, ThreadPoolExecutor() as pool:
        until(lambda: "Worker ready" in service.log())
        pids = [service.process.pid, service.workers()[0].pid]
        resting = [_peak_memory(pid) for pid in pids]
        content, started, stall = json.dumps(body), time.perf_counter(), 0.0
        sending = pool.submit(service.client.post, path, content=content, headers=WAIT)
        while not sending.done():
            stall = max(stall, service.client.get("/healthz").elapsed.total_seconds())
            time.sleep(0.01)
        seconds = time.perf_counter() - started
        assert sending.result().status_code in (200, 201)
        growth = [_peak_memory(pid) - rest for pid, rest in zip(pids, resting, strict=True)]
    return [name, duration(seconds), *growth, duration(stall)]


def sizes():
    header = ["Request", "Time", "API, more MB", "Worker, more MB", "Slowest `/healthz` meanwhile"]
    table(header, (_strain(*request) for request in _large_requests()))


def main(*names):
    parts = {"calculator": calculator, "jobs": jobs, "sizes": sizes}
    for name in names or parts:
        parts[name]()


if __name__ == "__main__":
    main(*sys.argv[1:])
