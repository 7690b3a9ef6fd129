"""Time and memory to upload a million rows. Run: python -m benchmarks.datasets"""

import tempfile
import threading
import time
from pathlib import Path

import numpy as np
import psutil

from tests.importing.helpers import xlsx
from tests.support.service import Service

ROWS = 1_000_000


def files():
    values = np.random.default_rng(1).normal(1500, 100, ROWS).round(2).tolist()
    yield "CSV, one column", "strength\n" + "\n".join(map(str, values))
    german = str.maketrans(",.", ".,")
    rows = (
        f"S{i};01.02.2024;{f'{value:,.2f}'.translate(german)};{'FS'[i % 9 == 0]}"
        for i, value in enumerate(values)
    )
    yield "CSV, four columns, 1.234,56", "Probe;Datum;Kraft (N);Status\n" + "\n".join(rows)
    yield "xlsx, two columns", xlsx(Data=[["Specimen", "Strength"], *enumerate(values)])


def cpu_seconds(process):
    return sum(process.cpu_times()[:4])  # with the children that have ended


def measure(service, content):
    """Uploads while another client keeps asking for /healthz."""
    server, replies = psutil.Process(service.process.pid), []
    upload = threading.Thread(
        target=lambda: replies.append(service.client.post("/v1/datasets", content=content))
    )
    started, cpu, memory, longest = time.perf_counter(), cpu_seconds(server), 0, 0
    upload.start()
    while upload.is_alive():
        asked = time.perf_counter()
        service.client.get("/healthz")
        longest = max(longest, time.perf_counter() - asked)
        memory = max(memory, server.memory_info().rss)
        upload.join(0.1)
    assert replies[0].json()["summary"]["count"] == ROWS
    return (
        f"{len(content) / 1e6:.0f} MB | {time.perf_counter() - started:.1f} s | "
        f"{cpu_seconds(server) - cpu:.1f} s | {memory / 1e6:.0f} MB | {longest:.1f} s"
    )


def main():
    print("| File | Size | Elapsed | CPU | Server's memory | Longest wait of another request |")
    for name, content in files():
        with tempfile.TemporaryDirectory() as folder:
            Path(folder).chmod(0o755)
            service = Service(Path(folder), workers=0).start()
            try:
                print(f"| {name} | {measure(service, content)} |", flush=True)
            finally:
                service.stop()


if __name__ == "__main__":
    main()
