"""A table as CSV that a spreadsheet opens without running anything."""

import csv
import io
import re
from collections.abc import Iterator
from itertools import islice
from typing import Any

from stress_strength.reports.tables import Table

_ROWS_A_CHUNK = 2000
# Where a cell may begin, also for a program that splits at semicolons or tabs, and what makes a
# formula of it, also in full width.
_FORMULA_START = re.compile(r"(^|[;\t\r\n])(?=[\s\"\x00-\x1f\ufeff]*[=+\-@＝＋－＠])|^(?=[\t\r])")


class OwnFormula(str):
    """A formula that we wrote, with no users' text in it, which the spreadsheet is meant to run."""


def csv_chunks(table: Table) -> Iterator[bytes]:
    """RFC 4180 in UTF-8, with numbers in full."""
    if not _is_ascii(table):
        # Excel reads the system's code page without this mark. Scripts prefer its absence.
        yield "\ufeff".encode()
    rows: Iterator[Any] = zip(*table.columns.values(), strict=True)
    chunk: list[Any] = [table.columns]
    while chunk:
        text = io.StringIO()
        csv.writer(text).writerows(map(_cell, row) for row in chunk)
        yield text.getvalue().encode(errors="replace")
        chunk = list(islice(rows, _ROWS_A_CHUNK))


def _is_ascii(table: Table) -> bool:
    columns = (table.columns, *table.columns.values())
    return all(cell.isascii() for column in columns for cell in column if isinstance(cell, str))


def _cell(value: Any) -> Any:
    if isinstance(value, bool):
        return "true" if value else "false"
    if isinstance(value, str) and not isinstance(value, OwnFormula):
        return _FORMULA_START.sub(lambda found: f"{found[0]}'", value)
    return value
