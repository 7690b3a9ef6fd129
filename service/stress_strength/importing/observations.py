"""From the cells of the chosen columns to observations: an interval and a count for each row."""

import re
from dataclasses import dataclass

import numpy as np

from stress_strength.compute.arrays import Array
from stress_strength.compute.distributions.family import LARGEST
from stress_strength.importing import limits
from stress_strength.importing.decimal_mark import detect_decimal_mark
from stress_strength.importing.findings import Findings
from stress_strength.importing.numbers import Form, Side, form_of, stands_for_number
from stress_strength.importing.odd_rows import unlabelled_summaries
from stress_strength.importing.options import DecimalMark, Options
from stress_strength.importing.refusals import Choice, FileError, quoted
from stress_strength.importing.roles import Roles
from stress_strength.importing.status import read_status
from stress_strength.importing.table import Column, Table
from stress_strength.importing.vocabulary import QUANTITY, key

_OPEN = r"|\*|-|n/?a|null|none"
_OPEN_BELOW = re.compile(rf"{_OPEN}|-(inf|infinity|∞)", re.I)
_OPEN_ABOVE = re.compile(rf"{_OPEN}|\+?(inf|infinity|∞)", re.I)


@dataclass(frozen=True)
class Observations:
    """Equal ends are an exact value, and an infinite end is open."""

    lower: Array
    upper: Array
    counts: Array
    times: Array | None = None


def open_ends(lower: Array, upper: Array) -> tuple[Array, Array]:
    """The ends, infinite where they were NaN."""
    return np.where(np.isnan(lower), -np.inf, lower), np.where(np.isnan(upper), np.inf, upper)


def read_observations(
    table: Table, roles: Roles, options: Options, findings: Findings
) -> Observations:
    _leave_out_valueless(table, roles, findings)
    numeric = [column for column in roles.used() if column is not roles.status_column]
    mark = options.decimal or detect_decimal_mark(table, numeric, findings)
    findings.detected.decimal = mark
    if roles.column:
        lower, upper = _values(table, roles.column, mark, findings)
    else:
        lower, upper = _intervals(table, *roles.measured(), mark=mark)
    if roles.status_column:
        sides = read_status(table, roles.status_column, options.censored_value, findings)
        lower, upper = _censored(table, roles.status_column, lower, upper, sides)
    counts = _counts(table, roles.count_column, mark)
    times = _times(table, roles.time_column, lower == upper, mark) if roles.time_column else None
    kept = counts > 0
    table.leave_out("zero_count", np.flatnonzero(~kept).tolist(), findings)
    if not kept.any():
        raise FileError(f"Every count in column {roles.count_column} is 0, so there is no data.")
    findings.detected.rows_read = len(set(table.row_numbers))
    return Observations(
        lower[kept], upper[kept], counts[kept], None if times is None else times[kept]
    )


def _leave_out_valueless(table: Table, roles: Roles, findings: Findings) -> None:
    first, *others = roles.measured()
    empty = [index for index, cell in enumerate(first.cells) if cell == ""]
    empty = [index for index in empty if all(other.cells[index] == "" for other in others)]
    if len(empty) == len(first.cells):
        raise FileError(f"Column {first} is empty. Set `column` to another.", option="column")
    table.leave_out("no_value", empty, findings)


def _numbers(
    table: Table,
    column: Column,
    mark: DecimalMark,
    open_end: re.Pattern[str] | None = None,
    bounds: bool = False,
) -> Array:
    """The column's numbers, with NaN for an open end. `bounds` allows cells such as ">500"."""
    forms: dict[str, Form | None] = {}
    for shape in dict.fromkeys(column.shapes):
        form = forms[shape] = form_of(shape)
        if not (open_end and open_end.fullmatch(shape)):
            _check_form(table, column, shape, form, mark, bounds)
    numbers = np.array(
        [
            form.read(cell, mark) if (form := forms[shape]) else np.nan
            for cell, shape in zip(column.cells, column.shapes, strict=True)
        ]
    )
    if (overflow := np.abs(numbers) > LARGEST).any():
        raise table.bad_cell(int(overflow.argmax()), column, f"is beyond ±{LARGEST:g}.")
    return numbers


def _check_form(
    table: Table, column: Column, shape: str, form: Form | None, mark: DecimalMark, bounds: bool
) -> None:
    option = None
    if "9" not in shape and shape and not stands_for_number(shape):
        _refuse_word(table, column, column.shapes.index(shape))
    if form is None or (form.side != "exact" and not bounds):
        fault = "is not a number. Correct it, or delete the row."
    elif mark not in form.marks:
        option = "decimal"
        fault = f"is not a number with {quoted(mark)} as decimal mark. Correct it or set `decimal`."
    elif form.unit != column.unit and (form.unit or column.unit_is_in_cells):
        if not column.unit and shape == column.shapes[0]:
            column.unit, column.unit_is_in_cells = form.unit, True
            return
        fault = "is not in the same unit as the rest of the column. Give all values in one unit."
    else:
        return
    raise table.bad_cell(column.shapes.index(shape), column, fault, option)


def _refuse_word(table: Table, column: Column, index: int) -> None:
    """A word in the first row, or one that names a quantity, may be the true header."""
    if index == 0 or key(column.cells[index]) in QUANTITY:
        row = table.row_numbers[index]
        second = " If a second table begins here, give each a file of its own." * (index > 1)
        raise table.bad_cell(
            index,
            column,
            f"is not a number. Correct it, or set `header_row` to {row} if it is the header."
            + second,
            option="header_row",
            choices=[Choice(str(row), f"{quoted(column.cells[index])} is the column's name")],
        )


def _values(
    table: Table, column: Column, mark: DecimalMark, findings: Findings
) -> tuple[Array, Array]:
    values = _numbers(table, column, mark, bounds=True)
    kept = len(values) - unlabelled_summaries(table, column, values, findings)
    table.leave_out("summary", range(kept, len(values)), findings)
    values = values[:kept]
    sides = {shape: form.side for shape in column.tally if (form := form_of(shape))}
    if set(sides.values()) == {"exact"}:
        return values, values
    return _censored(table, column, values, values, [sides[shape] for shape in column.shapes])


def _intervals(table: Table, *ends: Column, mark: DecimalMark) -> tuple[Array, Array]:
    lower = _numbers(table, ends[0], mark, _OPEN_BELOW)
    upper = _numbers(table, ends[1], mark, _OPEN_ABOVE)
    for wrong, fault in (
        (np.isnan(lower) & np.isnan(upper), "leaves both ends open. Give at least one."),
        (lower > upper, f"is above the upper end in column {ends[1]}. Correct one of them."),
    ):
        if wrong.any():
            raise table.bad_cell(int(wrong.argmax()), ends[0], fault)
    return open_ends(lower, upper)


def _censored(
    table: Table, column: Column, lower: Array, upper: Array, sides: list[Side]
) -> tuple[Array, Array]:
    above = np.array([side == "above" for side in sides])
    below = np.array([side == "below" for side in sides])
    spans = lower != upper
    clash = spans & ((above & np.isfinite(upper)) | (below & np.isfinite(lower)))
    if clash.any():
        raise table.bad_cell(
            int(clash.argmax()),
            column,
            "marks the row as censored, which does not fit its ends. "
            "Give a censored row one value, or equal ends.",
        )
    return np.where(below, -np.inf, lower), np.where(above, np.inf, upper)


def _counts(table: Table, column: Column | None, mark: DecimalMark) -> Array:
    if column is None:
        return np.ones(len(table.row_numbers))
    counts = _numbers(table, column, mark)
    wrong = (counts < 0) | (counts != np.floor(counts)) | (counts > limits.OBSERVATIONS)
    if wrong.any():
        raise table.bad_cell(
            int(wrong.argmax()),
            column,
            f"is not a count from 0 to {limits.OBSERVATIONS:,}. Correct it, "
            "or set `count_column` to none if the column holds something else.",
            option="count_column",
        )
    return counts


def _times(table: Table, column: Column, exact: Array, mark: DecimalMark) -> Array:
    if column.share_of_numbers == 0:
        fault = "is not a number. Give the time elapsed, such as hours or miles, and not a date."
        raise table.bad_cell(0, column, fault, option="time_column")
    if not exact.all():
        raise FileError(
            f"Row {table.row_numbers[int(exact.argmin())]} is censored or an interval, but a "
            "series over time needs exact values. Remove such rows, or leave out `time_column`.",
            option="time_column",
            row=table.row_numbers[int(exact.argmin())],
        )
    return _numbers(table, column, mark)
