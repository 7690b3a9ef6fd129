"""The body of a file as named columns, each row with the number it has in the file."""

import re
import unicodedata
from collections import Counter
from collections.abc import Collection, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise
from typing import TypeVar

from stress_strength.importing.findings import Findings, Reason, named_rows
from stress_strength.importing.header import Heading, find_heading, is_empty, is_spoilt_number
from stress_strength.importing.numbers import (
    Cell,
    Row,
    as_text,
    form_of,
    is_number,
    shapes,
    stands_for_number,
)
from stress_strength.importing.options import Options
from stress_strength.importing.refusals import Choice, FileError, check_size, quoted, shortened
from stress_strength.importing.units import split_unit, unit_in_cell
from stress_strength.importing.vocabulary import SUMMARY, key, mentions

T = TypeVar("T")
EVERY_NUMBER = Choice("*", "Every number belongs to one sample")


class Column:
    def __init__(self, number: int, title: str, unit: str | None, cells: list[Cell]) -> None:
        self.number = number
        self.title = title
        name, unit_in_title = split_unit(title)
        self.name = key(name)
        self.unit = unit or unit_in_title
        self.unit_is_in_cells = False
        self.cells = cells
        self.shapes = shapes(cells)

    @cached_property
    def tally(self) -> Counter[str]:
        """How often each shape occurs, empty cells apart."""
        tally = Counter(self.shapes)
        del tally[""]
        return tally

    @cached_property
    def share_of_numbers(self) -> float:
        numbers = sum(count for shape, count in self.tally.items() if form_of(shape))
        return numbers / max(1, self.tally.total())

    @property
    def label(self) -> str:
        return self.title or str(self.number)

    def __str__(self) -> str:
        return quoted(self.title) if self.title else str(self.number)

    def remove(self, indices: list[int]) -> None:
        self.cells, self.shapes = _without(self.cells, indices), _without(self.shapes, indices)
        vars(self).pop("tally", None)
        vars(self).pop("share_of_numbers", None)


@dataclass
class Table:
    columns: list[Column]
    row_numbers: list[int]

    def row(self, index: int) -> Row:
        return tuple(column.cells[index] for column in self.columns)

    def leave_out(self, reason: Reason, indices: Collection[int], findings: Findings) -> None:
        if not indices:
            return
        ordered = sorted(indices)
        findings.leave_out(reason, [self.row_numbers[i] for i in ordered], self.row(ordered[0]))
        self.row_numbers = _without(self.row_numbers, ordered)
        for column in self.columns:
            column.remove(ordered)

    def bad_cell(
        self,
        index: int,
        column: Column,
        fault: str,
        option: str | None = None,
        choices: Sequence[Choice] = (),
    ) -> FileError:
        row, cell = self.row_numbers[index], as_text(column.cells[index])
        return FileError(
            f"Row {row}, column {column}: {quoted(cell) if cell else 'an empty cell'} {fault}",
            option=option,
            choices=choices,
            row=row,
            column=column.label,
        )


def _without(items: list[T], ordered: list[int]) -> list[T]:
    kept: list[T] = []
    for before, index in zip([-1, *ordered], [*ordered, len(items)], strict=True):
        kept += items[before + 1 : index]
    return kept


def build_table(
    rows: list[Row], options: Options, findings: Findings, columns_before: int = 0
) -> Table:
    heading = find_heading(rows, options.header_row)
    _report_heading(rows, heading, findings)
    names = () if heading.names is None else rows[heading.names]
    units = () if heading.units is None else rows[heading.units]
    numbers = _body_row_numbers(rows, heading, findings)
    if not numbers:
        raise FileError("The file has no rows of data. Send a table with at least one number.")
    body = [rows[number - 1] for number in numbers]
    if options.column == EVERY_NUMBER.value or _is_one_line_of_values(body, names):
        return _as_one_column(body, numbers, names)
    width = max(map(len, body))
    check_size(rows=0, cells=width * len(body), columns=width)
    if findings.detected.separator is not None:
        _check_widths(body, numbers, names, findings.detected.separator)
    columns = [
        Column(
            columns_before + index + 1,
            _title(names, index),
            unit_in_cell(_title(units, index)),
            [row[index] if index < len(row) else "" for row in body],
        )
        for index in range(max(width, min(len(names), width + 20)))
    ]
    return Table([column for column in columns if column.title or column.tally], numbers)


def _title(names: Row, index: int) -> str:
    title = " ".join(as_text(names[index]).split()) if index < len(names) else ""
    return unicodedata.normalize("NFC", shortened(re.sub(r"^# (?=\w)", "", title), 200))


def _report_heading(rows: list[Row], heading: Heading, findings: Findings) -> None:
    detected = findings.detected
    detected.header_row = None if heading.names is None else heading.names + 1
    detected.unit_row = None if heading.units is None else heading.units + 1
    above = [
        index + 1
        for index in range(heading.start)
        if index not in (heading.names, heading.units) and not is_empty(rows[index])
    ]
    findings.leave_out("above_table", above, rows[above[0] - 1] if above else ())
    if with_numbers := [number for number in above if any(map(is_number, rows[number - 1]))]:
        findings.warn(
            "numbers_above_table",
            f"The numbers in {named_rows(with_numbers)} stand above the header and were left out. "
            "If they are data, set `header_row`.",
        )


def _body_row_numbers(rows: list[Row], heading: Heading, findings: Findings) -> list[int]:
    end = len(rows)
    while end > heading.start and is_empty(rows[end - 1]):
        end -= 1
    headers = [rows[index] for index in (heading.names, heading.units) if index is not None]
    # Over its statistics, a test machine repeats the header with another first cell.
    ends = [row[1:] for row in headers if len(row) > 2 and not any(map(is_number, row))]
    ends = [end for end in ends if not is_empty(end)]
    body, empty, repeated, comments = [], [], [], []
    for number in range(heading.start + 1, end + 1):
        row = rows[number - 1]
        if row.count("") == len(row):
            empty.append(number)
        elif (row in headers and not all(map(is_number, row))) or (ends and row[1:] in ends):
            repeated.append(number)
        else:
            body.append(number)
            if isinstance(row[0], str) and row[0][:1] == "#" and _is_comment(row[0]):
                comments.append(number)
    findings.leave_out("empty", empty)
    findings.leave_out("repeated_header", repeated, headers[0] if headers else ())
    if not comments or len(comments) == len(body):
        return body
    findings.leave_out("note", comments, rows[comments[0] - 1])
    return sorted(set(body) - set(comments))


def _is_comment(cell: str) -> bool:
    """#12 and #A7 are labels, and #N/A is a spreadsheet's error."""
    return re.match(r"#(?:$|[ #]|[A-Za-z][a-z]+ |\d+[.,]\d)", cell) is not None


def _is_one_line_of_values(body: list[Row], names: Row) -> bool:
    cells = [cell for cell in body[0] if cell != ""]
    if len(body) > 1 or len(names) - names.count("") > 1:
        return False
    numbers = [is_number(cell) or is_spoilt_number(cell) for cell in cells[:4]]
    return sum(numbers) >= (2 if numbers[0] else 3)


def _as_one_column(body: list[Row], numbers: list[int], names: Row) -> Table:
    """Values typed along a line, perhaps after a name, or in a block as papers print them."""
    cells = [cell for row in body for cell in row if cell != ""]
    check_size(rows=len(cells), cells=0, columns=0)
    rows = [number for number, row in zip(numbers, body, strict=True) for c in row if c != ""]
    if len(body) == 1 and len(cells) > 1 and not names and _is_name(cells[0]):
        names, cells, rows = (cells[0],), cells[1:], rows[1:]
    title = _title(names, 0) if len(names) - names.count("") == 1 else ""
    return Table([Column(1, title, None, cells)], rows)


def _is_name(cell: Cell) -> bool:
    return not (is_number(cell) or is_spoilt_number(cell) or stands_for_number(cell))


def _check_widths(body: list[Row], numbers: list[int], names: Row, separator: str) -> None:
    """A stray separator moves the cells after it into the wrong columns."""
    widths = Counter(map(len, body))
    usual = widths.most_common(1)[0][0]
    expected = len(names) or usual
    if set(widths) == {expected}:
        return
    for number, row in zip(numbers, body, strict=True):
        if len(row) == expected or (not names and is_empty(row[expected:]) and separator != " "):
            continue
        spills = not is_empty(row[expected:]) or (len(row) > max(usual, expected) and _cut(row))
        # Spaces leave no trace of an empty cell, so a short row cannot be lined up.
        ragged = spills or (separator == " " and any(map(is_number, row)))
        if ragged and not mentions(row[0], SUMMARY):
            raise _ragged(number, row, expected, has_header=bool(names))


def _ragged(number: int, row: Row, expected: int, *, has_header: bool) -> FileError:
    fault = (
        f"Row {number} has {len(row)} cell{'s' * (len(row) > 1)} where "
        f"{'the header has' if has_header else 'other rows have'} {expected}. Give each row the "
        "same cells, with quotation marks around any that holds the separator"
    )
    if has_header or not all(is_number(cell) for cell in row if cell != ""):
        return FileError(f"{fault}, or set `separator`.", option="separator", row=number)
    return FileError(
        f"{fault}. If every number belongs to one sample, set `column` to *.",
        option="column",
        choices=[EVERY_NUMBER],
        row=number,
    )


def _cut(row: Row) -> bool:
    return any(is_number(left) and is_number(right) for left, right in pairwise(row))
