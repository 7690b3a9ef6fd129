"""Requests generated from the OpenAPI document, valid and not, find no fault."""

import sys
import threading
from pathlib import Path

from tests.support.service import UNFINISHED, execute


def cancel_long_jobs(client, done):
    """A generated job may take days, and its event stream with it."""
    while not done.wait(1):
        for status in UNFINISHED:
            for each in client.get("/v1/analyses", params={"status": status}).json()["items"]:
                client.post(f"/v1/analyses/{each['id']}/cancel")


def test_schemathesis_has_no_finding(postgres, start_service, tmp_path):
    service = start_service("--database-url", postgres.new_database())
    done = threading.Event()
    canceller = threading.Thread(target=cancel_long_jobs, args=[service.client, done])
    canceller.start()
    try:
        program = Path(sys.executable).with_name("schemathesis")
        config = Path(__file__).with_name("schemathesis.toml")
        document = f"{service.url}/openapi.json"
        execute(program, "--config-file", config, "run", document, "--checks=all", cwd=tmp_path)
    finally:
        done.set()
        canceller.join()
    assert [entry for entry in service.log_entries() if entry["level"] == "error"] == []
