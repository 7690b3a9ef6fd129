"""Columns that were not read, but may change what the values mean."""

from stress_strength.importing import vocabulary
from stress_strength.importing.findings import Findings, named_rows
from stress_strength.importing.numbers import as_text
from stress_strength.importing.refusals import listed, quoted
from stress_strength.importing.table import Column, Table
from stress_strength.importing.units import is_symbol, unit_in_cell
from stress_strength.importing.vocabulary import key

_MOST_SHAPES = 500
_FAILED = frozenset(word for word in vocabulary.FAILED if len(word) > 3)
_NOT = frozenset({"no", "not", "non", "pas", "kein", "nicht", "ohne", "without"})


def take_unit_from_cells(table: Table, values: Column, unused: list[Column]) -> None:
    """From a column of units beside the values. Units that differ are refused."""
    for column in unused:
        named, beside = column.name in vocabulary.UNIT, column.number == values.number + 1
        if not (named or (beside and not column.title)) or not 0 < len(column.tally) <= 20:
            continue
        units = {cell: unit_in_cell(as_text(cell)) for cell in dict.fromkeys(column.cells) if cell}
        if not all(unit and is_symbol(unit) for unit in units.values()):
            continue
        if not named and all(len(unit or "") == 1 for unit in units.values()):
            continue  # F and A are as likely to be labels
        first = (beside and values.unit) or next(iter(units.values()))
        for cell, unit in units.items():
            if unit != first:
                fault = f"differs from the unit {quoted(first)}. Give all values in one unit."
                raise table.bad_cell(column.cells.index(cell), column, fault)
        if beside:
            values.unit = first


def may_tell_failures(column: Column) -> bool:
    """Whether it answers yes or no, or says of only some rows that they failed."""
    if len(column.tally) > _MOST_SHAPES:
        return False
    entries = {key(shape) for shape in set(column.shapes)}
    if len(entries) > 1 and entries <= vocabulary.YES | vocabulary.NO | {""}:
        return bool(entries & vocabulary.YES)
    return len({_says(entry, _FAILED) for entry in entries}) > 1 or (
        len(entries) > 1 and any(_says(entry, _FAILED) and _says(entry, _NOT) for entry in entries)
    )


def warn_of_remarks(table: Table, column: Column, findings: Findings) -> None:
    """Of rows that are called invalid, and of strengths and stresses in one column."""
    if len(column.tally) > _MOST_SHAPES:
        return
    entries = {shape: key(shape) for shape in column.tally}
    asks_valid = column.name in vocabulary.ASKS_VALID
    invalid = {
        shape
        for shape, entry in entries.items()
        if _says(entry, vocabulary.INVALID) or (asks_valid and entry in vocabulary.NO)
    }
    if invalid:
        found = [index for index, shape in enumerate(column.shapes) if shape in invalid]
        findings.warn(
            "column_not_used",
            f"Read {named_rows([table.row_numbers[index] for index in found])} as data, although "
            f"column {column} says {quoted(column.cells[found[0]])}. "
            "Remove any row that does not belong to the sample.",
        )
    sides = [shape for shape, entry in entries.items() if entry in vocabulary.SIDES]
    if len({entries[shape] for shape in sides}) > 1:
        findings.warn(
            "column_not_used",
            f"Column {column} holds {listed(sides)}, but all rows were read as one sample. "
            "Upload each quantity by itself.",
        )


def _says(entry: str, phrases: frozenset[str]) -> bool:
    return any(f" {phrase} " in f" {entry} " for phrase in phrases)
