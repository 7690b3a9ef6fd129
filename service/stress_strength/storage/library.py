"""Stored models and datasets, as requests refer to them."""

from collections.abc import Callable
from typing import Any
from uuid import UUID

from sqlalchemy import Engine, select

from stress_strength.storage.tables import datasets, models


class StoredLibrary:
    """For one request. Each thing is read once, however often the request names it."""

    def __init__(self, database: Callable[[], Engine]) -> None:
        self._database = database  # called only if something is looked up
        self._models: dict[UUID, dict[str, Any] | None] = {}
        self._datasets: dict[UUID, dict[str, Any] | None] = {}

    def model(self, model_id: UUID) -> dict[str, Any] | None:
        if model_id not in self._models:
            with self._database().connect() as connection:
                query = select(models.c.content).where(models.c.id == model_id)
                self._models[model_id] = connection.scalar(query)
        return self._models[model_id]

    def dataset(self, dataset_id: UUID) -> dict[str, Any] | None:
        if dataset_id not in self._datasets:
            query = select(*datasets.c["unit", "sample", "series"]).where(
                datasets.c.id == dataset_id
            )
            with self._database().connect() as connection:
                row = connection.execute(query).mappings().first()
            self._datasets[dataset_id] = dict(row) if row else None
        return self._datasets[dataset_id]
