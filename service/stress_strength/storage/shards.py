"""The bookkeeping of a running analysis. Any step may be repeated, or run twice at once.

Whatever writes locks the analysis's row first, so writers take turns and cannot deadlock.
"""

from collections.abc import Sequence
from typing import Any
from uuid import UUID

from sqlalchemy import ColumnElement, Connection, RowMapping, func, insert, select, update

from stress_strength.storage.analyses import IS_UNFINISHED
from stress_strength.storage.tables import analyses, shards

Json = dict[str, Any]

_ALMOST_DONE = 0.999  # a progress of 1 is kept for success
_STATE = analyses.c[
    "kind", "status", "progress", "request_id", "shards_planned", "shards_done", "input_warnings"
]


def lock(connection: Connection, analysis_id: UUID) -> RowMapping | None:
    """The analysis's state, or None if it has ended or is deleted."""
    query = select(*_STATE).where(analyses.c.id == analysis_id, IS_UNFINISHED).with_for_update()
    return connection.execute(query).mappings().first()


def mark_running(connection: Connection, analysis_id: UUID) -> None:
    _change(connection, analysis_id, status="running", started_at=func.clock_timestamp())


def raise_progress(connection: Connection, analysis_id: UUID, progress: float) -> None:
    capped = min(progress, _ALMOST_DONE)
    _change(connection, analysis_id, progress=func.greatest(analyses.c.progress, capped))


def add(
    connection: Connection, analysis_id: UUID, first: int, inputs: Sequence[Json], weight: float
) -> None:
    rows = [
        {"analysis_id": analysis_id, "number": number, "input": shard, "weight": weight}
        for number, shard in enumerate(inputs, first)
    ]
    connection.execute(insert(shards), rows)
    _change(connection, analysis_id, shards_planned=first + len(rows))


def waiting_input(connection: Connection, analysis_id: UUID, number: int) -> Json | None:
    """None if the shard is done already."""
    query = select(shards.c.input).where(_waiting(analysis_id, number))
    found: Json | None = connection.scalar(query)
    return found


def record(
    connection: Connection, analysis_id: UUID, number: int, fraction: float, output: Json | None
) -> bool:
    """Note how far a shard is and, at its end, its output. False if it was done already."""
    waiting = _waiting(analysis_id, number)
    shard = connection.execute(select(*shards.c["weight", "progress"]).where(waiting)).first()
    if shard is None:
        return False
    fraction = max(fraction, shard.progress)
    connection.execute(update(shards).where(waiting).values(progress=fraction, output=output))
    gain = shard.weight * (fraction - shard.progress)
    _change(
        connection,
        analysis_id,
        progress=func.least(analyses.c.progress + gain, _ALMOST_DONE),
        shards_done=analyses.c.shards_done + int(output is not None),
    )
    return True


def outputs(connection: Connection, analysis_id: UUID, count: int) -> list[Json]:
    query = select(shards.c.output).where(
        shards.c.analysis_id == analysis_id, shards.c.number < count
    )
    return list(connection.scalars(query.order_by(shards.c.number)))


def _waiting(analysis_id: UUID, number: int) -> ColumnElement[bool]:
    is_it = (shards.c.analysis_id == analysis_id) & (shards.c.number == number)
    return is_it & shards.c.output.is_(None)


def _change(connection: Connection, analysis_id: UUID, **values: Any) -> None:
    connection.execute(update(analyses).where(analyses.c.id == analysis_id).values(**values))
