"""The hidden rows and error cells of an xls file, which the spreadsheet library does not give."""

import struct
from collections.abc import Iterator
from dataclasses import dataclass, field

_BEGIN, _END, _SHEET, _ROW, _CONSTANT, _FORMULA = 0x809, 0x0A, 0x85, 0x208, 0x205, 0x06
_NO_SECTOR = 0xFFFFFFFA  # and above
_SMALL_STREAM, _SMALL_SECTOR = 4096, 64


@dataclass
class Marks:
    """Rows and columns count from 0."""

    hidden_rows: list[int] = field(default_factory=list)
    error_cells: set[tuple[int, int]] = field(default_factory=set)


def marks_of_sheets(data: bytes) -> list[Marks]:
    """One for each sheet of any type, in the workbook's order."""
    stream = _workbook_stream(data)
    starts = [_numbers(body[:4])[0] for kind, body in _records(stream, 0) if kind == _SHEET]
    return [_marks(stream, start) for start in starts]


def _marks(stream: bytes, start: int) -> Marks:
    marks = Marks()
    for kind, body in _records(stream, start):
        if kind == _ROW and body[12] & 0x20:
            marks.hidden_rows.append(struct.unpack_from("<H", body)[0])
        elif (kind == _CONSTANT and body[7]) or (
            kind == _FORMULA and body[6] == 2 and body[12:14] == b"\xff\xff"
        ):
            marks.error_cells.add(struct.unpack_from("<HH", body))
    return marks


def _records(stream: bytes, at: int) -> Iterator[tuple[int, bytes]]:
    """To the end of the part that begins here. A chart is a part within its sheet."""
    depth = 0
    while at + 4 <= len(stream):
        kind, size = struct.unpack_from("<HH", stream, at)
        depth += (kind == _BEGIN) - (kind == _END)
        if depth <= 0:
            return
        if depth == 1:
            yield kind, stream[at + 4 : at + 4 + size]
        at += 4 + size


def _workbook_stream(data: bytes) -> bytes:
    """The file is a small file system, with a table that chains its sectors into streams."""
    size = 1 << data[30]
    sectors = data[size:]
    directory_at, _, _, small_table_at, _, more_at, more = _numbers(data[48:76])
    places = _numbers(data[76:512])
    for _ in range(min(more, len(sectors) // size)):
        *further, more_at = _numbers(sectors[more_at * size :][:size])
        places += further
    table = _numbers(b"".join(sectors[at * size : (at + 1) * size] for at in places))
    directory = _chain(sectors, size, table, directory_at)
    entries = [directory[at : at + 128] for at in range(0, len(directory), 128)]
    names = [entry[:64].decode("utf-16-le", "replace").split("\0")[0].lower() for entry in entries]
    entry = entries[names.index("workbook" if "workbook" in names else "book")]
    first, length = _numbers(entry[116:124])
    if length >= _SMALL_STREAM:
        return _chain(sectors, size, table, first)
    small_sectors = _chain(sectors, size, table, _numbers(entries[0][116:120])[0])
    small_table = _numbers(_chain(sectors, size, table, small_table_at))
    return _chain(small_sectors, _SMALL_SECTOR, small_table, first)


def _chain(sectors: bytes, size: int, table: list[int], at: int) -> bytes:
    parts: list[bytes] = []
    while at < _NO_SECTOR and len(parts) < len(table):
        parts.append(sectors[at * size : (at + 1) * size])
        at = table[at]
    return b"".join(parts)


def _numbers(data: bytes) -> list[int]:
    return list(struct.unpack_from(f"<{len(data) // 4}I", data))
