"""Running a kind of analysis in this process, with JSON between the steps as in the service."""

import json

from stress_strength.analyses.kind import Context
from stress_strength.analyses.kinds import all_kinds


def run(name, body):
    kind = all_kinds()[name]
    request = kind.request.model_validate(body)
    request = kind.request.model_validate_json(request.model_dump_json(exclude_none=True))
    parts = []
    while (batch := kind.plan(request, parts)) is not None:
        outputs = [kind.run_shard(request, shard, Context()) for shard in batch.shards]
        parts += json.loads(json.dumps(outputs, allow_nan=False))
    return json.loads(kind.run(request, parts, Context()).model_dump_json())
