"""Logs: one JSON object a line on standard error, each with the id of the request behind it."""

import json
import logging
import sys
from contextvars import ContextVar
from datetime import UTC, datetime

request_id: ContextVar[str | None] = ContextVar("request_id", default=None)


def line(level: str, message: str, fields: dict[str, object]) -> str:
    entry = {
        "time": datetime.now(UTC).isoformat(timespec="milliseconds"),
        "level": level,
        "message": message,
        "request_id": request_id.get(),
    }
    return json.dumps(entry | fields)


def fields(**values: object) -> dict[str, object]:
    """For a logging call's `extra`."""
    return {"fields": values}


class _JsonLines(logging.Formatter):
    def format(self, record: logging.LogRecord) -> str:
        more = {"logger": record.name, "pid": record.process} | getattr(record, "fields", {})
        if record.exc_info:
            more["exception"] = self.formatException(record.exc_info)
        return line(record.levelname.lower(), record.getMessage(), more)


def configure(level: str) -> None:
    handler = logging.StreamHandler(sys.stderr)
    handler.setFormatter(_JsonLines())
    logging.basicConfig(handlers=[handler], level=logging.WARNING, force=True)
    logging.captureWarnings(True)
    logging.getLogger("stress_strength").setLevel(level.upper())
    # While the database is away, the pool warns of every attempt; we say it once.
    logging.getLogger("psycopg").setLevel(logging.ERROR)
