"""Stored datasets. Only `read` touches the sample, which may be millions of numbers."""

from collections.abc import Mapping, Sequence
from typing import Any, Literal
from uuid import UUID

from sqlalchemy import Connection, RowMapping, Text, cast, delete, insert, select

from stress_strength.storage.paging import Page
from stress_strength.storage.tables import datasets

_DESCRIPTION = [column for column in datasets.c if column.name not in ("sample", "series")]


def add(connection: Connection, fields: Mapping[str, Any]) -> RowMapping:
    return connection.execute(insert(datasets).returning(*_DESCRIPTION), fields).mappings().one()


def get(connection: Connection, dataset_id: UUID) -> RowMapping | None:
    query = select(*_DESCRIPTION).where(datasets.c.id == dataset_id)
    return connection.execute(query).mappings().first()


def listed(connection: Connection, page: Page) -> tuple[Sequence[RowMapping], str | None]:
    return page.fetch(connection, datasets, select(*_DESCRIPTION))


def read(connection: Connection, dataset_id: UUID, part: Literal["sample", "series"]) -> str | None:
    """The JSON as it was stored, so that it is served without being parsed."""
    return connection.scalar(
        select(cast(datasets.c[part], Text)).where(datasets.c.id == dataset_id)
    )


def remove(connection: Connection, dataset_id: UUID) -> bool:
    return bool(connection.execute(delete(datasets).where(datasets.c.id == dataset_id)).rowcount)
