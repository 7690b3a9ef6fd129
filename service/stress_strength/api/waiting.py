"""Following an analysis until it ends: for `Prefer: wait` and for server-sent events."""

import asyncio
import math
import re
import time
from collections.abc import AsyncGenerator
from contextlib import aclosing, suppress
from uuid import UUID

from anyio import to_thread
from fastapi import Request
from sqlalchemy import RowMapping

from stress_strength.api.dependencies import Services, no_analysis
from stress_strength.api.records import analysis_json
from stress_strength.problems import ProblemError
from stress_strength.storage import analyses
from stress_strength.storage.database import OUTAGES

LONGEST_WAIT = 60
_LOOK_SECONDS = 5  # changes are announced at once; this covers a missed announcement
_WAIT = re.compile(r'(?:^|[,;])\s*wait\s*=\s*"?(\d+(?:\.\d+)?)')


def preferred_wait(request: Request, default: float) -> float:
    """In seconds. As RFC 7240 asks, a preference that makes no sense is ignored."""
    prefer = ",".join(request.headers.getlist("prefer")).lower()
    if wait := _WAIT.search(prefer):
        return min(float(wait[1]), LONGEST_WAIT)
    return 0 if "respond-async" in prefer else default


async def load(services: Services, analysis_id: UUID) -> RowMapping:
    def read() -> RowMapping | None:
        with services.database().connect() as connection:
            return analyses.get(connection, analysis_id)

    if (row := await to_thread.run_sync(read)) is None:
        raise no_analysis()
    return row


async def _follow(
    services: Services, row: RowMapping, seconds: float
) -> AsyncGenerator[RowMapping, None]:
    """The analysis at each change, until it ends or is deleted, or time or the server runs out."""
    deadline, watcher = time.monotonic() + seconds, services.watcher
    with watcher.changes(row["id"]) as changed:
        changed.set()  # it may have changed since it was read
        while row["status"] in analyses.UNFINISHED and not watcher.is_closing:
            if (left := deadline - time.monotonic()) <= 0:
                return
            with suppress(TimeoutError):
                await asyncio.wait_for(changed.wait(), min(left, _LOOK_SECONDS))
            changed.clear()
            try:
                row = await load(services, row["id"])
            except (ProblemError, *OUTAGES) as error:
                # An accepted analysis outlasts an outage, and its caller must learn its id.
                if isinstance(error, ProblemError) and error.status == 404:
                    return
            yield row


async def wait(services: Services, row: RowMapping, seconds: float) -> RowMapping:
    async for later in _follow(services, row, seconds):
        row = later
    return row


async def events(services: Services, row: RowMapping) -> AsyncGenerator[bytes, None]:
    yield b"data: %s\n\n" % analysis_json(row)
    async with aclosing(_follow(services, row, math.inf)) as changes:
        async for later in changes:
            # The comment keeps proxies from closing a quiet stream.
            yield b": waiting\n\n" if later == row else b"data: %s\n\n" % analysis_json(later)
            row = later
