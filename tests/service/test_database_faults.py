"""Postgres crashes and stays away for a minute; then it is restarted; then it freezes."""

import signal
import time
from concurrent.futures import ThreadPoolExecutor

from tests.service.cases import (
    PAIR,
    SHARDED_JOB,
    SMALL_JOB,
    problem,
    undisturbed_result,
)
from tests.support.service import until


def test_an_outage_gives_503_and_then_all_recovers_unaided(postgres, start_service):
    service = start_service("--database-url", postgres.new_database())
    client = service.client

    def begun():
        return [each for each in client.get("/v1/analyses").json()["items"] if each["progress"]]

    with ThreadPoolExecutor() as pool:
        options = {"json": SHARDED_JOB, "headers": {"Prefer": "wait=30"}}
        waiting = pool.submit(client.post, "/v1/analyses/simulation", **options)
        [analysis] = until(begun)
        postgres.stop(signal.SIGQUIT)
        try:
            back_at = time.monotonic() + 60
            while time.monotonic() < back_at:
                for refused in (
                    client.get("/readyz"),
                    client.get(f"/v1/analyses/{analysis['id']}"),
                    client.post("/v1/analyses/simulation", json=SMALL_JOB),
                ):
                    problem(refused, 503)
                    assert int(refused.headers["retry-after"]) > 0
                assert client.get("/healthz").status_code == 200
                assert client.post("/v1/reliability", json=PAIR).status_code == 200
                assert "stress_strength_database_up 0.0" in client.get("/metrics").text
                time.sleep(5)
        finally:
            postgres.start()
    # The caller whose analysis had been accepted was told so, and not to try again.
    assert (waiting.result().status_code, waiting.result().json()["id"]) == (202, analysis["id"])
    until(lambda: client.get("/readyz").is_success)
    assert service.ended(analysis)["result"] == undisturbed_result()
    assert len(client.get("/v1/analyses").json()["items"]) == 1

    postgres.stop()
    postgres.start()
    time.sleep(1)
    until(lambda: client.get("/readyz").is_success)
    assert service.run("simulation", SMALL_JOB)

    with postgres.frozen():
        until(lambda: "It does not answer" in service.log())
        problem(client.get("/readyz"), 503)
    until(lambda: client.get("/readyz").is_success)
    assert service.run("simulation", SMALL_JOB)
    assert "A worker died" not in service.log()
    assert postgres.password not in service.log()
