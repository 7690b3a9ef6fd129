"""Reads a workbook from standard input, in a process of its own with a cap on memory.

The spreadsheet library lays a sheet out as a full rectangle and aborts the process when it
cannot, so one cell in the far corner of a tiny file would otherwise end the server.

Each line of output is a JSON array: ["sheet", name, hidden, rows above, columns to the left],
["rows", rows] or ["refused", cause].
"""

import io
import json
import re
import sys
import zipfile
from collections.abc import Iterator
from itertools import islice

from python_calamine import CalamineWorkbook, PasswordError, SheetTypeEnum, SheetVisibleEnum

from stress_strength.importing import limits

_ERROR_CELL = re.compile(rb'(<(?:\w+:)?c [^<>]*?)t="e"')
_NOT_CALCULATED = re.compile(
    rb'<c (r="\w+")(?: s="\d+")?(?: t="n")?><f[^<>]*(?:/>|>[^<]*</f>)(?:<v ?/>|<v></v>)?</c>'
)


def _with_errors_as_text(data: bytes) -> bytes:
    """The library gives #DIV/0! and a formula with no stored result as empty cells, which would
    be left out. As text they are refused. Reading each part also checks its declared size."""
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        changed = {}
        for name in archive.namelist():
            part = _unpacked(archive, name)
            if "worksheets/" in name and (b't="e"' in part or b"<f" in part):
                new = _ERROR_CELL.sub(rb'\1t="str"', part)
                new = _NOT_CALCULATED.sub(rb'<c \1 t="str"><v>#NOT CALCULATED</v></c>', new)
                if new != part:
                    changed[name] = new
        if not changed:
            return data
        result = io.BytesIO()
        with zipfile.ZipFile(result, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as copy:
            for name in archive.namelist():
                copy.writestr(name, changed.get(name) or _unpacked(archive, name))
        return result.getvalue()


def _unpacked(archive: zipfile.ZipFile, name: str) -> bytes:
    with archive.open(name) as part:
        return part.read(archive.getinfo(name).file_size + 1)


def _cell(value: object) -> str | float:
    return float(value) if type(value) is int or type(value) is float else str(value)


def _messages(data: bytes, wanted: str) -> Iterator[list[object]]:
    if data.startswith(b"PK"):
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            if sum(part.file_size for part in archive.infolist()) > limits.UNPACKED_BYTES:
                yield ["refused", "unpacked"]
                return
        data = _with_errors_as_text(data)
    book = CalamineWorkbook.from_filelike(io.BytesIO(data))
    sheets = [sheet for sheet in book.sheets_metadata if sheet.typ == SheetTypeEnum.WorkSheet]
    named = [sheet.name for sheet in sheets if sheet.name == wanted]
    for about in sheets:
        hidden = about.visible != SheetVisibleEnum.Visible
        sheet = None if named and about.name != wanted else book.get_sheet_by_name(about.name)
        if sheet is None or sheet.start is None:
            yield ["sheet", about.name, hidden, 0, 0]
            continue
        if sheet.height * sheet.width > limits.CELLS:
            yield ["refused", "extent"]
            return
        # iter_rows starts at the first row, but at the first column that holds something.
        yield ["sheet", about.name, hidden, *sheet.start]
        rows = islice(sheet.iter_rows(), sheet.start[0], None)
        while chunk := list(islice(rows, max(1, 20_000 // sheet.width))):
            yield ["rows", [[_cell(value) for value in row] for row in chunk]]


def main() -> None:
    if sys.platform == "linux":
        import resource

        for kind, most in (
            (resource.RLIMIT_AS, limits.WORKBOOK_MEMORY_BYTES),
            (resource.RLIMIT_CORE, 0),
        ):
            current = resource.getrlimit(kind)[0]
            if current == resource.RLIM_INFINITY or current > most:
                resource.setrlimit(kind, (most, most))
    wanted = json.loads(sys.stdin.buffer.readline())
    written = 0
    try:
        for message in _messages(sys.stdin.buffer.read(), wanted):
            # One long shared text can stand in a million cells.
            written += sys.stdout.write(json.dumps(message) + "\n")
            if written > limits.TEXT_BYTES:
                raise MemoryError
    except PasswordError:
        print(json.dumps(["refused", "password"]))
    except MemoryError:
        print(json.dumps(["refused", "extent"]))


if __name__ == "__main__":
    main()
