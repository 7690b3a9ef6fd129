"""Time and memory as requests grow tenfold, and how long others wait meanwhile. Linux only."""

import json
import re
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numpy as np

from benchmarks.load import WEIBULL_PAIR, running_service
from benchmarks.measure import duration, table
from tests.support.service import until

WAIT = {"Prefer": "wait=60"}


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


def main():
    header = ["Request", "Time", "API, more MB", "Worker, more MB", "Slowest `/healthz` meanwhile"]
    table(header, (_strain(*request) for request in _large_requests()))


if __name__ == "__main__":
    main()
