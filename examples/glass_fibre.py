"""From strength data to a failure probability, across a restart of the service.

Run it where stress-strength is installed: python examples/glass_fibre.py [SEED]
It starts a service of its own in a temporary folder, and needs nothing but the standard library.
"""

import json
import socket
import subprocess
import sys
import tempfile
import time
import urllib.error
import urllib.request
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

DATA = Path(__file__).parent / "data" / "glass_fibre.csv"
STRESS = {"family": "normal", "mean": 0.8, "sd": 0.1}

Call = Callable[..., Any]


@contextmanager
def service(folder: Path) -> Iterator[Call]:
    """Run the service, and give a function that calls it."""
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        port = probe.getsockname()[1]
    opener = urllib.request.build_opener(urllib.request.ProxyHandler({}))

    def call(path: str, body: Any = None) -> Any:
        data = None if body is None else json.dumps(body).encode()
        headers = {"Content-Type": "application/json", "Prefer": "wait=10"}
        with opener.open(
            urllib.request.Request(f"http://127.0.0.1:{port}{path}", data, headers)
        ) as reply:
            return json.load(reply)

    options = [
        "--port",
        str(port),
        "--data-dir",
        str(folder),
        "--workers",
        "2",
        "--log-level",
        "warning",
    ]
    process = subprocess.Popen(
        [sys.executable, "-m", "stress_strength", "serve", *options], stdout=subprocess.DEVNULL
    )
    try:
        while not _is_ready(call):
            if process.poll() is not None:
                sys.exit("The service did not start.")
            time.sleep(0.2)
        yield call
    finally:
        process.terminate()
        process.wait()


def _is_ready(call: Call) -> bool:
    try:
        call("/readyz")
    except (urllib.error.URLError, ConnectionError):
        return False
    return True


def analyse(call: Call, kind: str, body: dict[str, Any]) -> Any:
    analysis = call(f"/v1/analyses/{kind}", body)
    while analysis["status"] in ("queued", "running"):
        analysis = call(f"/v1/analyses/{analysis['id']}")
    if analysis["status"] != "succeeded":
        sys.exit(f"The {kind} ended {analysis['status']}: {analysis['error']}")
    return analysis["result"]


def main(seed: int) -> None:
    sample = {"values": [float(line) for line in DATA.read_text().split()[1:]]}
    with tempfile.TemporaryDirectory() as scratch:
        # Under root, Postgres runs as another user, who must be able to pass through here.
        Path(scratch).chmod(0o711)
        with service(Path(scratch) / "data") as call:
            request = {"sample": sample, "family": "weibull", "estimate_location": True}
            fit = analyse(call, "fit", request | {"optimizer": "jaya", "seed": seed})
        with service(Path(scratch) / "data") as call:
            pair = {"strength": {"family": "stored", "model_id": fit["model_id"]}, "stress": STRESS}
            exact = call("/v1/reliability", pair)
            simulated = analyse(call, "simulation", pair | {"samples": 20_000_000, "seed": seed})
    summary = {
        "strength": fit["distribution"],
        "log_likelihood": fit["log_likelihood"],
        "failure_probability": exact["failure_probability"],
        "simulated": simulated["failure_probability"],
        "standard_error": simulated["standard_error"],
    }
    print(json.dumps(summary, indent=2))


if __name__ == "__main__":
    main(int(sys.argv[1]) if sys.argv[1:] else 1)
