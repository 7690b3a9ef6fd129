"""Rows in or under a table that are not observations: means, totals and closing remarks."""

import re

import numpy as np

from stress_strength.compute.arrays import Array, quiet
from stress_strength.importing import vocabulary
from stress_strength.importing.findings import Findings, named_rows
from stress_strength.importing.numbers import as_text, has_digit, is_number, shape
from stress_strength.importing.table import Column, Table
from stress_strength.importing.units import split_unit
from stress_strength.importing.vocabulary import key, mentions

_MOST_AT_THE_END = 12
_MOST_SHAPES = 5_000


def leave_out_labelled(table: Table, status: str | None, findings: Findings) -> None:
    """Leave out the rows whose first cell says what they are. `status` may name a column."""
    table.leave_out("note", _closing_remarks(table), findings)
    labelled = [
        column
        for column in table.columns
        if column.name not in vocabulary.STATUS and key(status or "-") not in {column.name} - {""}
    ]
    found = {index for column in table.columns for index in _plainly_labelled(table, column)}
    found |= _labelled_at_the_end(table, labelled, found)
    found |= _after_a_summary(table, found)
    found |= _under_a_label(table, found)
    if len(found) < len(table.row_numbers):
        table.leave_out("summary", found, findings)


def _first_filled(table: Table, index: int) -> Column:
    return next(column for column in table.columns if column.cells[index] != "")


def _closing_remarks(table: Table) -> list[int]:
    """Lone sentences under the table. In a single column, only an empty row sets them apart."""
    start = len(table.row_numbers)
    while start > max(1, len(table.row_numbers) - _MOST_AT_THE_END):
        first, *others = table.row(start - 1)
        words = as_text(first).split()
        if any(cell != "" for cell in others) or len(words) < 2 or not words[0][0].isalpha():
            break
        if is_number(words[-1]) and len(words) == 2 and not words[0].endswith(":"):
            break  # "about 512" is a bad value, and "Specimen 7" lacks one
        start -= 1
    remarks = list(range(start, len(table.row_numbers)))
    apart = bool(remarks) and table.row_numbers[start] > table.row_numbers[start - 1] + 1
    return remarks if apart or table.columns[0].share_of_numbers == 0 else []


def _plainly_labelled(table: Table, column: Column) -> list[int]:
    rarest = sorted(column.tally, key=column.tally.__getitem__)[:_MOST_SHAPES]
    labels = {
        label
        for label in rarest
        if len(label.split()) <= 5
        and mentions(label, vocabulary.SUMMARY)
        and not re.fullmatch(r"[\w-]*9", label)  # SD-1 is a specimen
        # A label on most rows is a kind of observation, such as "mean stress".
        if column.tally[label] == 1 or column.tally[label] < len(column.cells) / 3
    }
    if not labels:
        return []
    found = (index for index, label in enumerate(column.shapes) if label in labels)
    anywhere = column.name in vocabulary.STATUS
    return [index for index in found if anywhere or _first_filled(table, index) is column]


def _labelled_at_the_end(table: Table, labelled: list[Column], plain: set[int]) -> set[int]:
    """Labels such as "Max" and "s" count only in a closing block, or among serial numbers."""
    block: set[int] = set()
    among_serials = False
    for index in reversed(range(len(table.row_numbers))[-_MOST_AT_THE_END:]):
        column = _first_filled(table, index)
        label = column.shapes[index]
        if index not in plain:
            known = key(split_unit(label)[0]) in vocabulary.PERHAPS_SUMMARY
            if not known or column not in labelled or column.tally[label] > 1:
                break
            among_serials |= all(map(has_digit, column.cells[: min(index, 2)]))
        block.add(index)
    return block if len(block) > 1 or among_serials else set()


def _after_a_summary(table: Table, found: set[int]) -> set[int]:
    """Closing rows with words where the data has serial numbers, once one of them is a summary."""
    labels = table.columns[0].cells
    start = len(labels)
    while start > 0 and labels[start - 1] != "" and not has_digit(labels[start - 1]):
        start -= 1
    if len(table.columns) == 1 or start < 2 or len(labels) - start > _MOST_AT_THE_END:
        return set()
    first = min((index for index in found if index >= start), default=len(labels))
    return set(range(first, len(labels)))


def _under_a_label(table: Table, found: set[int]) -> set[int]:
    """In a single column, "Mean" stands on one line and its figure on the next."""
    last = len(table.row_numbers) - 1
    return {
        index + 1
        for index in found
        if index < last
        and (index + 1 == last or index + 2 in found)
        and not any(map(has_digit, table.row(index)))
    }


def unlabelled_summaries(table: Table, column: Column, values: Array, findings: Findings) -> int:
    """How many of the last rows differ from the rest and hold statistics of it.

    This catches a total with no label, or with one in any language. A row that gives only one
    of the two signs is kept, with a warning.
    """
    odd = _odd_rows_at_the_end(table, column)
    for count in range(odd, 0, -1):
        rest = values[:-count]
        found = [_statistics_met(rest, values[i], column.cells[i]) for i in range(-count, 0)]
        if all(found) and set().union(*found) & {"mean", "sum"}:
            return count
    doubted = table.row_numbers[-odd:] if odd else []
    if not odd and len(values) > 3:
        met = _statistics_met(values[:-1], values[-1], column.cells[-1])
        apart = table.row_numbers[-1] > table.row_numbers[-2] + 1
        if ("sum" in met and values.min() > 0) or ("mean" in met and apart):
            doubted = table.row_numbers[-1:]
    if doubted:
        findings.warn(
            "possible_summary_row",
            f"Read {named_rows(doubted)} as data, but the end of the table looks unlike the "
            "rest. Remove any row that holds a total, a mean or a limit.",
        )
    return 0


def _odd_rows_at_the_end(table: Table, used: Column) -> int:
    most = 0
    for column in table.columns:
        if column is used:
            continue
        kinds = [_kind(cell) for cell in column.shapes[-200:]]
        odd = next(n for n, kind in enumerate(reversed(kinds)) if kind == kinds[0])
        head = kinds[: len(kinds) - odd]
        if len(set(head)) > 1 or len(head) < 3 or odd > _MOST_AT_THE_END:
            continue
        # Only names and serial numbers are a sign. Remarks come and go, and "Z" may lead to "A1".
        names = column is table.columns[0] or column.name in vocabulary.IDENTIFIER
        changed = kinds[0] == "digits" or kinds[-1] == "empty"
        if (names and changed) or mentions(column.cells[-1], vocabulary.SUMMARY):
            most = max(most, odd)
    return most


def _kind(cell_shape: str) -> str:
    return "digits" if "9" in cell_shape else "words" if cell_shape else "empty"


@quiet
def _statistics_met(values: Array, figure: float, cell: str | float) -> set[str]:
    """The statistics of `values` that round to the figure as it is written in the cell."""
    written = shape(as_text(cell)).replace(",", ".")
    decimals = written.rpartition(".")[2].count("9") if "." in written else 0
    tolerance = 0.51 * 10.0**-decimals + 1e-12 * abs(figure)
    statistics = {
        "mean": values.mean(),
        "sum": values.sum(),
        "sd": values.std(ddof=1),
        "population sd": values.std(),
        "median": np.median(values),
        "minimum": values.min(),
        "maximum": values.max(),
        "count": len(values),
    }
    return {name for name, value in statistics.items() if abs(value - figure) <= tolerance}
