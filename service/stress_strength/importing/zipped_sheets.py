"""The hidden rows and error cells of xlsx and ods files, which the spreadsheet library does not
give. Patterns find them, since parsing a large sheet a second time would triple the wait."""

import html
import io
import re
import zipfile
from collections import defaultdict
from xml.etree import ElementTree

from stress_strength.importing import limits

ERROR = "#ERROR"

_ERROR_CELL = re.compile(rb'(<(?:\w+:)?c [^<>]*?)t="e"')
_NOT_CALCULATED = re.compile(
    rb'<c (r="\w+")(?: s="\d+")?(?: t="n")?><f[^<>]*(?:/>|>[^<]*</f>)(?:<v ?/>|<v></v>)?</c>'
)
_HIDDEN = re.compile(rb' hidden="(?:1|true)"')
_ROW_TAG = re.compile(rb"<(?:\w+:)?row\b([^<>]*)>")

# Some versions of Excel store an error as the number 0, and only its text tells.
_ODS_ERROR_CELL = re.compile(
    rb'<table:table-cell (?:[^<>]*value-type="error"[^<>]*?(?=/?>)'
    rb'|[^<>]*value-type="float"[^<>]*(?=>\s*<text:p>#[A-Z]))'
)
_ODS_VALUE = re.compile(rb'\s(?:office|calcext):(?:string-value|value-type|value)="[^"]*"')
_ODS_TAG = re.compile(rb"<table:table(-row)?(\s[^<>]*)?>")


def with_errors_as_text(data: bytes) -> bytes:
    """The library gives #DIV/0! and a formula with no stored result as empty cells, which would
    be left out. As text they are refused. Reading each part also checks its declared size."""
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        changed = {}
        for name in archive.namelist():
            part = _unpacked(archive, name)
            if (new := _errors_as_text(name, part)) != part:
                changed[name] = new
        if not changed:
            return data
        result = io.BytesIO()
        with zipfile.ZipFile(result, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as copy:
            for name in archive.namelist():
                copy.writestr(name, changed.get(name) or _unpacked(archive, name))
        return result.getvalue()


def _errors_as_text(name: str, part: bytes) -> bytes:
    if "worksheets/" in name and (b't="e"' in part or b"<f" in part):
        part = _ERROR_CELL.sub(rb'\1t="str"', part)
        return _NOT_CALCULATED.sub(rb'<c \1 t="str"><v>#NOT CALCULATED</v></c>', part)
    if name == "content.xml" and (b'"error"' in part or b"<text:p>#" in part):
        as_text = f' office:value-type="string" office:string-value="{ERROR}"'.encode()
        return _ODS_ERROR_CELL.sub(lambda tag: _ODS_VALUE.sub(b"", tag[0]) + as_text, part)
    return part


def hidden_rows(data: bytes) -> dict[str, list[int]]:
    """By the name of the sheet. Rows count from 0."""
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        if "content.xml" in archive.namelist():
            return _hidden_in_ods(_unpacked(archive, "content.xml"))
        parts = _sheet_parts(archive)
        return {name: _hidden_in_xlsx(_unpacked(archive, part)) for name, part in parts.items()}


def _sheet_parts(archive: zipfile.ZipFile) -> dict[str, str]:
    paths = {path.replace("\\", "/").lower(): path for path in archive.namelist()}
    if "xl/workbook.xml" not in paths:
        return {}
    book, links = (
        ElementTree.fromstring(_unpacked(archive, paths[name]))
        for name in ("xl/workbook.xml", "xl/_rels/workbook.xml.rels")
    )
    targets = {
        link.get("Id"): "xl/" + link.get("Target", "").lower().lstrip("/").removeprefix("xl/")
        for link in links
    }
    return {
        sheet.attrib["name"]: paths[targets[link]]
        for sheet in book.iterfind(".//{*}sheet")
        for attribute, link in sheet.items()
        if attribute.endswith("}id") and targets.get(link) in paths
    }


def _hidden_in_xlsx(part: bytes) -> list[int]:
    if not _HIDDEN.search(part):
        return []
    hidden, number = [], 0
    for tag in _ROW_TAG.finditer(part):
        number = int(_attribute(tag[1], b"r") or number + 1)
        if _HIDDEN.search(tag[1]):
            hidden.append(number - 1)
    return hidden


def _hidden_in_ods(content: bytes) -> dict[str, list[int]]:
    hidden = defaultdict[str, list[int]](list)
    if b"table:visibility=" not in content:
        return hidden
    name, row = "", 0
    for tag in _ODS_TAG.finditer(content):
        is_row, attributes = tag.groups(b"")
        if not is_row:
            name, row = html.unescape(_attribute(attributes, b"table:name")), 0
            continue
        end = row + int(_attribute(attributes, b"table:number-rows-repeated") or 1)
        if _attribute(attributes, b"table:visibility") in ("collapse", "filter"):
            hidden[name] += range(row, min(end, limits.ROWS))
        row = end
    return hidden


def _attribute(attributes: bytes, name: bytes) -> str:
    found = re.search(rb'\s%b="([^"]*)"' % name, attributes)
    return found[1].decode() if found else ""


def _unpacked(archive: zipfile.ZipFile, name: str) -> bytes:
    with archive.open(name) as part:
        return part.read(archive.getinfo(name).file_size + 1)
