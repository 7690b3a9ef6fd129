"""Which character parts the cells of a text file.

Commas and spaces also occur inside numbers, so each counts as a separator only where something
shows that it is one.
"""

import csv
import re
from collections import Counter

from stress_strength.importing.numbers import form_of, has_digit, is_number, shape
from stress_strength.importing.options import NONE, DecimalMark
from stress_strength.importing.refusals import Choice, FileError, quoted
from stress_strength.importing.units import is_symbol, split_unit
from stress_strength.importing.vocabulary import COUNT, IDENTIFIER, QUANTITY, STATUS, key, mentions

_NAMES = {"comma": ",", "semicolon": ";", "tab": "\t", "\\t": "\t", "space": " ", "pipe": "|"}
COMMA_AND_SPACE = ", "
# A word, a quoted text, or either with a unit in brackets after it.
_TOKEN = re.compile(r'"([^"]*)"|([^ \t]+(?: [(\[][^()\[\]]{0,30}[)\]])?)')


def named_separator(name: str) -> str:
    separator = _NAMES.get(name.casefold(), name)
    if name.casefold() in (NONE, COMMA_AND_SPACE):
        return name.casefold()
    if len(separator) != 1 or separator.isalnum() or separator in '"\r\n\0.+-':
        raise FileError(
            f"{quoted(name)} cannot be the `separator`. "
            "Give one character, or comma, semicolon, tab, space, pipe or none.",
            option="separator",
            choices=[Choice(word, word) for word in (*_NAMES, NONE) if word.isalpha()],
        )
    return separator


def split_line(line: str, separator: str) -> list[str]:
    if separator == NONE:
        return [line.strip().strip('"').strip()]
    if separator == COMMA_AND_SPACE:
        return [cell.strip() for cell in line.rstrip(", ").split(separator)]
    if separator == " ":
        return [text or word for text, word in _TOKEN.findall(line)]
    cells = next(csv.reader([line], delimiter=separator, skipinitialspace=True), [])
    return [cell.strip() for cell in cells]


def detect_separator(lines: list[str], decimal: DecimalMark | None) -> str:
    """The separator of these lines, none of which is empty, or `NONE` for a single column."""
    lines = [line for line in lines if not line.startswith("# ")] or lines
    data = [line for line in lines if has_digit(line)]
    usual = [separator for separator in "\t;|" if _splits(data, separator)]
    best = max(usual, key=lambda separator: _digits_in_numbers(data, separator), default=None)
    if best:
        outdone = _digits_in_numbers(data, ",") > _digits_in_numbers(data, best)
        loose = any(re.search(r"\D,|,\D", line) for line in data)
        return "," if outdone and loose and _splits(data, ",") else best
    _refuse_two_kinds_of_comma(data)
    for separator in ", ":
        if _separates(lines, separator, decimal):
            return separator
    return NONE


def _refuse_two_kinds_of_comma(data: list[str]) -> None:
    """In "512,4, 498,7" only the commas before a space may be meant to part the values."""
    cells = [cell for line in data for cell in split_line(line, COMMA_AND_SPACE) if "," in cell]
    listed = all(COMMA_AND_SPACE in line or line.endswith(",") for line in data)
    if cells and listed and COMMA_AND_SPACE in data[0] and all(map(is_number, cells)):
        raise FileError(
            f"{quoted(cells[0])} may be one number or two. Set `separator` to "
            f"{quoted(COMMA_AND_SPACE)} (a comma and a space) if it is one, or else to comma.",
            option="separator",
            choices=[
                Choice(COMMA_AND_SPACE, f"{cells[0]} is one number"),
                Choice("comma", "Every comma parts cells"),
            ],
        )


def _splits(data: list[str], separator: str) -> bool:
    """Whether it parts most rows. Titles are at the top, so it asks the last ones."""
    last = data[-20:]
    rows = [line for line in last if any(map(is_number, re.split(r'\s*[\t;|,"]\s*', line)))] or last
    return sum(len(split_line(line, separator)) > 1 for line in rows) > len(rows) / 2


def _digits_in_numbers(data: list[str], separator: str) -> int:
    cells = (cell for line in data for cell in split_line(line, separator))
    return sum(shape(cell).count("9") for cell in cells if is_number(cell))


def _separates(lines: list[str], separator: str, decimal: DecimalMark | None) -> bool:
    rows = [split_line(line, separator) for line in lines]
    numeric = [index for index, cells in enumerate(rows) if any(map(is_number, cells))]
    parted = [index for index in numeric if len(rows[index]) > 1]
    if not parted:
        return False
    doubtful = [index for index in parted if _is_inside_numbers(lines[index], separator, decimal)]
    if len(doubtful) <= len(parted) / 2:
        # A title such as "Batch 7" does not make a table of one column.
        side_by_side = any(all(map(is_number, rows[index])) for index in parted)
        return separator == "," or side_by_side or len(parted) > len(numeric) / 2
    first = doubtful[0]
    header = _header_above(lines[:first], separator)
    if any(len(rows[index]) == 1 and index > first for index in numeric):
        return separator == "," and _is_header(header or "", len(rows[first]))
    return _settle(header, [lines[index] for index in doubtful], separator, decimal)


def _header_above(lines: list[str], separator: str) -> str | None:
    """The last of the lines, or the one before if the last holds only units."""
    if len(lines) > 1:
        cells = [cell.strip("()[]") for cell in split_line(lines[-1], separator)]
        if len(cells) > 1 and all(not cell or is_symbol(cell) for cell in cells):
            return lines[-2]
    return lines[-1] if lines else None


def _is_inside_numbers(line: str, separator: str, decimal: DecimalMark | None) -> bool:
    """Whether the line can be read with every such character as part of a number."""
    if separator == "," and re.search(r",(?!\d)", line):
        return False
    whole = form_of(shape(line.strip()))
    forms = [whole]
    if separator == "," and not whole:
        forms = [form_of(shape(word)) for word in line.split() if "," in word]
    return all(form and (decimal is None or decimal in form.marks) for form in forms)


def _is_header(line: str, width: int) -> bool:
    cells = split_line(line, ",")
    if len(cells) != width:
        return False
    if is_symbol(cells[-1].strip("()[]")):
        return width > 2 or key(cells[0]) in IDENTIFIER
    # Unlike the data, "Strength, batch 2" has a space after its comma.
    return ", " not in re.sub('"[^"]*"', "", line) or key(cells[-1]) in COUNT | QUANTITY | STATUS


def _settle(
    header: str | None, data: list[str], separator: str, decimal: DecimalMark | None
) -> bool:
    """For lines such as 512,4 that hold either one number or two."""
    rows = [split_line(line, separator) for line in data]
    width = Counter(map(len, rows)).most_common(1)[0][0]
    if separator == "," and decimal == ",":
        return False
    if header is not None:
        if separator == "," and _is_header(header, width):
            return True
        if _names_one_column(header.strip(), separator, width):
            return False
    elif separator == "," and not _may_be_columns(data, rows):
        return False
    if separator == " " and _counts_up(rows):
        return True
    name = "comma" if separator == "," else "space"
    raise FileError(
        f"In {quoted(data[0].strip())} a {name} may part two cells or be part of a number. "
        f"Set `separator` to {name} if it parts cells, or else to {_instead(data, separator)}.",
        option="separator",
        choices=[
            Choice(name, f"A {name} parts cells"),
            Choice(_instead(data, separator), f"A {name} is part of the number"),
        ],
    )


def _names_one_column(header: str, separator: str, width: int) -> bool:
    name, unit = split_unit(header)
    # "Stress,MPa" is a name with its unit, but "Stress,N" may be stress and life.
    if (
        unit
        and header.startswith(",", len(name))
        and (len(unit) == 1 or not mentions(name, QUANTITY))
    ):
        return ", " in header
    return len(split_line(name, separator)) != width


def _instead(data: list[str], separator: str) -> str:
    return "space" if separator == "," and not is_number(data[0].strip()) else NONE


def _may_be_columns(data: list[str], rows: list[list[str]]) -> bool:
    """Without a header, 512,4 is one number unless the lines look like a table in some way."""
    forms = [form_of(shape(line.strip())) for line in data]
    if all(form and form.ambiguous for form in forms):
        return False  # the question about the decimal mark comes later, and says more
    if all(form and "," in form.marks for form in forms):
        flags = len(rows) > 2 and {cells[-1] for cells in rows} == {"0", "1"}
        return flags or _counts_up(rows)
    if all(forms):
        return len(rows) == 1 or len({cells[0] for cells in rows}) == len(rows)
    return not all(is_number(word) for line in data for word in line.split())


def _counts_up(rows: list[list[str]]) -> bool:
    firsts = [cells[0] for cells in rows]
    return len(rows) > 2 and firsts in [
        [str(i + start) for i in range(len(rows))] for start in (0, 1)
    ]
