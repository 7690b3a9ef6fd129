"""Run a fit and a long job through the generated Python client, and print what came of them."""

import json
import sys

from generated import Client
from generated.api.analyses import create_fit, create_simulation, get_analysis
from generated.models import (
    FitRequest,
    NormalDistribution,
    SimulationAnalysis,
    SimulationRequest,
    StoredDistribution,
)

client = Client(base_url=sys.argv[1], timeout=60, raise_on_unexpected_status=True)
fit = create_fit.sync(client=client, body=FitRequest.from_dict(json.loads(sys.argv[2])))
accepted = create_simulation.sync_detailed(
    client=client,
    prefer="respond-async",
    body=SimulationRequest(
        strength=StoredDistribution(family="stored", model_id=fit.result.model_id),
        stress=NormalDistribution(family="normal", mean=450.0, sd=20.0),
        samples=20_000_000,
    ),
)
job = accepted.parsed
while job.status in ("queued", "running"):
    job = get_analysis.sync(job.id, client=client, prefer="wait=10")
assert isinstance(job, SimulationAnalysis)
outcome = {
    "mean": fit.result.distribution.mean,
    "accepted": accepted.status_code,
    "failure_probability": job.result.failure_probability,
}
print(json.dumps(outcome))
