"""Rows in or under a table that are not observations: means, totals and closing remarks."""

import re

from stress_strength.importing import vocabulary
from stress_strength.importing.findings import Findings
from stress_strength.importing.numbers import as_text, has_digit, is_number
from stress_strength.importing.table import Column, Table
from stress_strength.importing.units import split_unit
from stress_strength.importing.vocabulary import key, mentions

MOST_AT_THE_END = 12
MOST_SHAPES = 5_000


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
    while start > max(1, len(table.row_numbers) - MOST_AT_THE_END):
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
    rarest = sorted(column.tally, key=column.tally.__getitem__)[:MOST_SHAPES]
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
    for index in reversed(range(len(table.row_numbers))[-MOST_AT_THE_END:]):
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
    if len(table.columns) == 1 or start < 2 or len(labels) - start > MOST_AT_THE_END:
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
