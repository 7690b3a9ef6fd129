"""Which column holds what."""

import re
from dataclasses import dataclass
from itertools import pairwise

from stress_strength.importing import vocabulary
from stress_strength.importing.decoding import tidy
from stress_strength.importing.findings import Findings
from stress_strength.importing.header import is_spoilt_number
from stress_strength.importing.numbers import as_text, has_digit, stands_for_number
from stress_strength.importing.options import NONE, Options
from stress_strength.importing.refusals import Choice, FileError, listed, quoted
from stress_strength.importing.status import holds_flags, holds_status_words, mentions_censoring
from stress_strength.importing.table import EVERY_NUMBER, Column, Table
from stress_strength.importing.unused_columns import (
    may_tell_failures,
    take_unit_from_cells,
    warn_of_remarks,
)
from stress_strength.importing.vocabulary import key, mentions

_OPTIONS = (
    "column",
    "time_column",
    "status_column",
    "count_column",
    "lower_column",
    "upper_column",
)


@dataclass
class Roles:
    """Named as the options are. There is a `column`, or else both ends of an interval."""

    column: Column | None = None
    time_column: Column | None = None
    status_column: Column | None = None
    count_column: Column | None = None
    lower_column: Column | None = None
    upper_column: Column | None = None

    def used(self) -> list[Column]:
        return [column for column in vars(self).values() if column]

    def measured(self) -> list[Column]:
        return [column for column in (self.column, self.lower_column, self.upper_column) if column]


def assign_roles(table: Table, options: Options, findings: Findings) -> Roles:
    roles = _given(table, options)
    if options.status_column is None:
        roles.status_column = _detect_status(table, roles, options)
    if options.count_column is None:
        roles.count_column = _detect_count(table, roles)
    if not roles.column:
        _detect_measured(table, roles, options)
    for option, column in vars(roles).items():
        setattr(findings.detected, option, column and column.label)
    unused = _free(table, roles)
    findings.detected.unused_columns = [column.label for column in unused][:100]
    if roles.column:
        take_unit_from_cells(table, roles.column, unused)
    for column in unused:
        warn_of_remarks(table, column, findings)
    _warn_of_unused(unused, roles, options, findings)
    if options.column is None and roles.column and _is_no_measurement(roles.column):
        findings.warn(
            "doubtful_column",
            f"The values come from column {roles.column}, the only one with numbers, "
            "but its name suggests labels or counts.",
        )
    if options.header_row is None:
        _check_header(table, roles, findings)
    return roles


def _free(table: Table, roles: Roles) -> list[Column]:
    used = roles.used()
    return [column for column in table.columns if column not in used]


def _given(table: Table, options: Options) -> Roles:
    roles = Roles()
    for option in _OPTIONS:
        name = getattr(options, option)
        if name is None or (option != "column" and name.casefold() == NONE):
            continue
        if option == "column" and name == EVERY_NUMBER.value:
            name = "1"
        column = _find(table, name, option)
        if column in roles.used():
            raise FileError(
                f"Column {column} is named by two options. Give `{option}` another column.",
                option=option,
            )
        setattr(roles, option, column)
    if roles.column and (roles.lower_column or roles.upper_column):
        raise FileError(
            "Give either `column`, or `lower_column` and `upper_column`, but not both.",
            option="column",
        )
    return roles


def _find(table: Table, name: str, option: str) -> Column:
    wanted = " ".join(tidy(name).split())
    columns = table.columns
    found = (
        [column for column in columns if column.title == wanted]
        or [column for column in columns if column.title.casefold() == wanted.casefold()]
        or [column for column in columns if str(column.number) == wanted]
        or [c for c in columns if key(wanted) in {key(c.title), c.name} - {""}]
    )
    if len(found) == 1:
        return found[0]
    if found:
        raise _ask(f"Several columns are called {quoted(name)}.", option, found, table)
    raise _ask(f"There is no column {quoted(name)}.", option, columns, table)


def _ask(cause: str, option: str, columns: list[Column], table: Table, *more: Choice) -> FileError:
    titles = [column.title for column in table.columns]
    choices = []
    for column in columns:
        unique = column.title and titles.count(column.title) == 1
        first = ", ".join(as_text(cell)[:20] for cell in column.cells[:3] if cell != "")
        label = column.title if unique else f"{column.title} column {column.number}: {first}"
        choices.append(Choice(column.title if unique else str(column.number), label.strip()))
    choices += more
    return FileError(
        f"{cause} Set `{option}` to one of {listed(choice.value for choice in choices)}.",
        option=option,
        choices=choices,
    )


def _is_numeric(column: Column) -> bool:
    """Generous, so that a column with many bad cells is not passed over for another."""
    if column.share_of_numbers >= 0.2:
        return True
    cells = column.cells[:20]
    spoilt = any(is_spoilt_number(cell) or stands_for_number(cell) for cell in cells)
    return spoilt and mentions(column.name, vocabulary.QUANTITY - {"time", "zeit", "last"})


def _whole_numbers(column: Column) -> list[int]:
    cells = [as_text(cell) for cell in column.cells[:1000] if has_digit(cell)]
    cells = [re.sub(r"[.,]0{0,2}$", "", cell) for cell in cells]
    return [int(c) for c in cells] if all(c.isdecimal() and len(c) < 19 for c in cells) else []


def _counts_up(column: Column) -> bool:
    numbers = _whole_numbers(column)
    return bool(numbers) and numbers[0] <= 1 and all(b == a + 1 for a, b in pairwise(numbers))


def _is_label(column: Column) -> bool:
    """Serial numbers and dates are numbers, but nobody's measurements."""
    if column.name in vocabulary.DATE:
        return True
    if column.unit or not set(column.name.split()) <= vocabulary.IDENTIFIER:
        return False
    if mentions(column.name, frozenset({"id", "no", "nr", "#", "serial", "specimen"})):
        return bool(_whole_numbers(column))
    return _counts_up(column)


def _is_no_measurement(column: Column) -> bool:
    return bool(column.title) and (_is_label(column) or column.name in vocabulary.COUNT)


def _detect_status(table: Table, roles: Roles, options: Options) -> Column | None:
    free = [column for column in _free(table, roles) if column.tally]
    if len(free) + len(roles.measured()) < 2:
        free = []
    named = [
        column
        for column in free
        if {column.name, key(column.title.split("(")[0])} & vocabulary.STATUS
        and (not _is_numeric(column) or holds_flags(column))
    ]
    found = [column for column in free if holds_status_words(column)]
    found = [column for column in named if column in found or holds_flags(column)] + [
        column for column in found if column not in named
    ] or named
    none = Choice(NONE, "No column says which values are censored")
    if len(found) > 1:
        raise _ask("Several columns may hold the status.", "status_column", found, table, none)
    if not found and options.censored_value not in (None, NONE):
        cause = "`censored_value` is given, but no column is plainly the status."
        raise _ask(cause, "status_column", free, table)
    return found[0] if found else None


def _detect_count(table: Table, roles: Roles) -> Column | None:
    numeric = [column for column in _free(table, roles) if _is_numeric(column)]
    found = [column for column in numeric if column.name in vocabulary.COUNT and not column.unit]
    if not found or len(numeric) + len(roles.measured()) < 2:
        return None
    none = Choice(NONE, "Each row is one observation")
    if len(found) > 1:
        raise _ask("Several columns may hold counts.", "count_column", found, table, none)
    if len(table.row_numbers) > 3 and _counts_up(found[0]):
        cause = f"Column {found[0]} may hold counts, or only number the rows."
        raise _ask(cause, "count_column", found, table, none)
    return found[0]


def _detect_measured(table: Table, roles: Roles, options: Options) -> None:
    free = _free(table, roles)
    numeric = [column for column in free if _is_numeric(column)]
    has_header = any(column.title for column in table.columns)
    numeric = [column for column in numeric if not (has_header and _is_label(column))] or numeric
    lower = roles.lower_column or _named(free, vocabulary.LOWER, options.lower_column)
    upper = roles.upper_column or _named(free, vocabulary.UPPER, options.upper_column)
    if roles.lower_column or roles.upper_column:
        if not (lower and upper):
            missing = "upper_column" if lower else "lower_column"
            raise _ask("An interval needs both of its ends.", missing, free, table)
        roles.lower_column, roles.upper_column = lower, upper
    elif lower and upper and numeric and set(numeric) <= {lower, upper}:
        roles.lower_column, roles.upper_column = lower, upper
    elif len(numeric) > 1:
        cause = "Several columns hold numbers."
        if lower and upper:
            cause += " For intervals, give `lower_column` and `upper_column` instead."
        raise _ask(cause, "column", numeric, table, *([] if has_header else [EVERY_NUMBER]))
    else:
        roles.column = _only(numeric, free, table)


def _named(columns: list[Column], names: frozenset[str], option: str | None) -> Column | None:
    found = [column for column in columns if column.name in names]
    return found[0] if len(found) == 1 and option is None else None


def _only(numeric: list[Column], free: list[Column], table: Table) -> Column:
    named = [column for column in free if mentions(column.name, vocabulary.QUANTITY) or column.unit]
    if numeric and _is_no_measurement(numeric[0]) and named and numeric[0] not in named:
        return named[0]  # reading it names its first bad cell
    if found := numeric or [column for column in free if column.share_of_numbers] or named:
        return found[0]
    if len(free) == 1:
        return free[0]
    raise FileError(
        f"No column holds numbers. Row {table.row_numbers[0]} was read as the cells "
        f"{listed(map(as_text, table.row(0)))}. If that is wrong, set `separator`.",
        option="separator",
    )


def _warn_of_unused(
    unused: list[Column], roles: Roles, options: Options, findings: Findings
) -> None:
    for column in unused:
        marks = (
            mentions_censoring(column)
            or (may_tell_failures(column) and column.name not in vocabulary.ASKS_VALID)
            or (holds_flags(column) and {0, 1} <= set(_whole_numbers(column)))
        )
        if marks and not roles.status_column and options.status_column is None:
            findings.warn(
                "column_not_used",
                f"Column {column} may say which values are censored, but was not used. "
                "If it does, set `status_column`.",
            )
        counts = mentions(column.name, vocabulary.COUNT | {"n", "number", "weight", "units"})
        unsettled = not roles.count_column and options.count_column is None
        blank = column.name in vocabulary.COUNT and not column.tally
        if counts and unsettled and (blank or _whole_numbers(column)) and not _counts_up(column):
            findings.warn(
                "column_not_used",
                f"Column {column} may hold counts, but each row was read as one observation. "
                "If it does, set `count_column`.",
            )


def _check_header(table: Table, roles: Roles, findings: Findings) -> None:
    """A mistyped first value in a file with no header must not pass for the column's name."""
    row = findings.detected.header_row
    for column in roles.measured():
        alone = len(table.columns) == 1 or "." in column.title or "," in column.title
        if row and alone and is_spoilt_number(column.title) and not column.unit:
            raise FileError(
                f"Row {row}, column {column.number}: {column} is not a number. Correct it, or "
                f"set `header_row` to {row} if it is the column's name.",
                option="header_row",
                choices=[Choice(str(row), f"{column} is the column's name")],
                row=row,
                column=str(column.number),
            )
